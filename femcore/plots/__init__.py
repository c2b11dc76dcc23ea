"""Figures, on matplotlib. Each function takes an ``ax`` and returns it; without one it makes a pyplot figure.

Those that draw the structure take a ``view``: ``"3d"``, ``"plan"``, ``"xz"``, ``"yz"``, or an azimuth and an elevation
in degrees. ``at`` cuts a plan or an elevation at a storey, a grid line or a coordinate.
"""

from femcore.plots.agreement import compared_periods, comparison
from femcore.plots.contours import shell_contours
from femcore.plots.curves import energy, history, hysteresis
from femcore.plots.damages import damage
from femcore.plots.diagrams import frame_forces
from femcore.plots.drift_checks import drifts
from femcore.plots.profiles import storey_profile
from femcore.plots.pushovers import capacity
from femcore.plots.sections import interaction, interaction_surface, moment_curvature, section
from femcore.plots.shapes import animate_mode, deformed, mode
from femcore.plots.spectra import scaled_suite, spectrum
from femcore.plots.states import hinges
from femcore.plots.structure import model
from femcore.plots.tables import table
from femcore.plots.words import lang

__all__ = [
    "animate_mode",
    "capacity",
    "compared_periods",
    "comparison",
    "damage",
    "deformed",
    "drifts",
    "energy",
    "frame_forces",
    "hinges",
    "history",
    "hysteresis",
    "interaction",
    "interaction_surface",
    "lang",
    "mode",
    "model",
    "moment_curvature",
    "scaled_suite",
    "section",
    "shell_contours",
    "spectrum",
    "storey_profile",
    "table",
]
