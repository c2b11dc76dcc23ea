"""Wind loads by TS 498 (1997), from published summaries of it. The edition of 2021 was not checked."""

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.assembly.selection import Selection
from femcore.errors import InputError, unknown
from femcore.model.loads import FloorForce
from femcore.model.model import Model

__all__ = ["wind_loads", "wind_pressure"]

HEIGHTS = (8.0, 20.0, 100.0)
PRESSURES = (0.5, 0.8, 1.1, 1.3)
"""q in kN/m², up to each height in metres, and above the last."""
SHAPE_FACTORS = {"building": 1.2, "tower": 1.6}
"""Cp of the windward and leeward faces together."""
_TOWER = 5
"""A tower is at least this many times as tall as it is wide."""


def wind_pressure(heights: ArrayLike) -> Floats:
    """q in kN/m², at heights above the ground in metres.

    >>> wind_pressure([8, 9, 101]).tolist()
    [0.5, 0.8, 1.3]
    """
    return np.asarray(floats(PRESSURES)[np.searchsorted(HEIGHTS, np.asarray(heights, float))])


def _force_up_to(heights: Floats) -> Floats:
    """The integral of q."""
    steps = floats([0, *HEIGHTS, np.inf])
    return floats(np.clip(heights[:, None] - steps[:-1], 0, np.diff(steps)) @ PRESSURES)


def wind_loads(
    model: Model, pattern: str, direction: str, *, Cp: float | None = None, ground: str | None = None
) -> list[FloorForce]:
    """On each floor, from half of the storey under it and half of that over it, at the middle of the face.

    A storey's width is that of the joints at its top. ``ground`` is a level, by default the lowest.
    """
    levels, selection, metre = model.levels(), Selection(model, []), model.units.metre
    names, axis = [level.name for level in levels], "XY".find(direction.upper())
    if len(direction) != 1 or axis < 0:
        raise InputError(unknown("direction", direction, "XY"))
    if ground is not None and ground not in names:
        raise InputError(unknown("storey", ground, names))
    if len(levels := levels[names.index(ground) if ground else 0 :]) < 2:
        raise InputError("wind acts on the storeys above the ground; add them")
    z = (floats([level.elevation for level in levels]) - levels[0].elevation) / metre
    plans = [selection.xyz[selection.find("joints", [level.name], level), :2] for level in levels[1:]]
    widths = floats([np.ptp(plan[:, 1 - axis]) for plan in plans]) / metre
    factor = Cp or SHAPE_FACTORS["tower" if z[-1] >= _TOWER * np.average(widths, weights=np.diff(z)) else "building"]
    middles = _force_up_to((z[1:] + z[:-1]) / 2)
    lower, upper = widths * (middles - _force_up_to(z[:-1])), widths * (_force_up_to(z[1:]) - middles)
    forces = 1e3 * model.units.newton * factor * (upper + np.r_[lower[1:], 0])
    return [
        FloorForce(
            pattern, level.name, fx=force * (1 - axis), fy=force * axis, at=((plan.min(0) + plan.max(0)) / 2).tolist()
        )
        for level, plan, force in zip(levels[1:], plans, forces.tolist(), strict=True)
    ]
