"""Lessons in structural dynamics. Each is a script: ``python -m femcore.examples.lessons.resonance``."""
