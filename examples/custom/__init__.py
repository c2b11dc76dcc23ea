"""Analyses of your own, to copy and change. Each is a script: ``python -m femcore.examples.custom.parameter_study``."""
