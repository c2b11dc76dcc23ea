"""How far each hinge has gone, as the figures and the report count it."""

from typing import Any

import numpy as np

from femcore.plots import panels
from femcore.results.quantity import Quantity
from femcore.results.table import Table

STATES = ("not yielded", "B–C", "C–D", "D–E", "past E")
LEVELS = ("not yielded", "yielded", "past limit 1", "past limit 2", "past limit 3")
SEVERITY = (panels.GREY, panels.BLUE, panels.GREEN, panels.ORANGE, panels.ALARM)
"""The colour of each grade."""
INSET = 0.08
"""Hinges are drawn at least this share of the length from a joint, so that those which meet there stay apart."""


def hinge_grades(hinges: Quantity) -> tuple[Table, Any]:
    """Each hinge's place, and (steps, hinges, 2): its worst component among ``STATES`` and ``LEVELS``.

    A suite's mean lies between two grades, and counts as the worse.
    """
    rows, components = hinges.layout.rows, list(hinges.layout.components)
    first: dict[tuple[str, float], int] = {}
    owner = [first.setdefault(place, len(first)) for place in zip(rows["Frame"], rows["Station"], strict=True)]
    grades = np.zeros((len(first), len(hinges.steps), 2), np.uint8)
    state, level = (np.ceil(hinges.values[:, :, components.index(name)]).T for name in ("State", "Level"))
    own = np.stack((state, np.where(level > 0, level + 1, state > 0)), axis=2)
    np.maximum.at(grades, owner, np.minimum(own, len(LEVELS) - 1).astype(np.uint8))
    return Table.of_rows(("Frame", "Station"), list(first)), grades.swapaxes(0, 1)
