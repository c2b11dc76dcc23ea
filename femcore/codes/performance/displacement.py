"""The displacement that an earthquake demands of one mode: Annex 7C of TDY 2007, and Annex 5B of TBDY 2018."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats

Fit = Callable[[Floats, Floats, float], float]
"""The yield acceleration of a capacity diagram, from its displacements, its accelerations and ω²."""
_STRAIGHT = 1e-6
_SECANT = 0.6
"""The share of the strength at which ASCE 41 takes the effective stiffness."""


class Hazard(NamedTuple):
    """An elastic ``spectrum``, in g, whose plateau ends at ``TB``."""

    name: str
    spectrum: Callable[[ArrayLike], Floats]
    TB: float


def bilinear(Sd: Floats, Sa: Floats, root: float) -> float:
    """Two lines with the diagram's area, of which the second ends where it does. Infinite while it is elastic.

    >>> bilinear(np.array([0.0, 1, 3]), np.array([0.0, 2, 3]), root=2)
    2.0
    """
    shortfall = root * Sd[-1] - Sa[-1]
    if shortfall <= _STRAIGHT * root * Sd[-1]:
        return math.inf
    return float(max(root * (2 * np.trapezoid(Sa, Sd) - Sa[-1] * Sd[-1]) / shortfall, 0.0))


def elastoplastic(Sd: Floats, Sa: Floats, root: float) -> float:
    """The same with a level second line."""
    lost = Sd[-1] ** 2 - 2 * np.trapezoid(Sa, Sd) / root
    return math.inf if lost <= _STRAIGHT * Sd[-1] ** 2 else float(max(root * (Sd[-1] - math.sqrt(lost)), 0.0))


def displacement_ratio(period: float, TB: float, strength_ratio: float) -> float:
    """CR (Eqs. 7C.3 and 7C.4), from Ry, the elastic acceleration over that at yield.

    >>> displacement_ratio(0.3, 0.6, 4)
    1.75
    """
    if period >= TB or strength_ratio <= 1:
        return 1.0
    return 1 / strength_ratio + (1 - 1 / strength_ratio) * TB / period


class Demand(NamedTuple):
    """Accelerations are in the model's units."""

    period: float
    Sae: float
    Sde: float
    ay: float
    Ry: float
    CR: float

    @property
    def Sd(self) -> float:
        return self.CR * self.Sde


def demand_on(Sd: Floats, Sa: Floats, period: float, hazard: Hazard, gravity: float, fit: Fit = bilinear) -> Demand:
    """One round of the annexes' iteration, with the diagram as far as it is given."""
    root, Sae = (2 * math.pi / period) ** 2, float(hazard.spectrum(period)) * gravity
    ay = fit(Sd, Sa, root)
    Ry = Sae / ay if ay else math.inf
    return Demand(period, Sae, Sae / root, ay, Ry, displacement_ratio(period, hazard.TB, Ry))


def secant_period(Sd: Floats, Sa: Floats) -> float:
    """Of a diagram that begins uncracked.

    >>> round(secant_period(np.array([0.0, 0.1, 1.9, 9]), np.array([0.0, 0.2, 1.8, 2])) / (2 * math.pi), 6)
    1.010363
    """
    rising = slice(Sa.argmax() + 1)
    level = _SECANT * Sa.max()
    return 2 * math.pi * math.sqrt(np.interp(level, np.maximum.accumulate(Sa[rising]), Sd[rising]) / level)


def cracked_demand(Sd: Floats, Sa: Floats, period: float, hazard: Hazard, gravity: float, fit: Fit) -> Demand:
    """The annexes expect a cracked structure. The first ``period`` of one with fibres can halve the demand."""
    periods = [period, max(period, secant_period(Sd, Sa))] if Sa.max() > 0 else [period]
    return max((demand_on(Sd, Sa, own, hazard, gravity, fit) for own in periods), key=lambda demand: demand.Sd)
