"""Laws as plain values, which load without the compiler, and the packing of a multilinear backbone into them."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.errors import InputError

RULES = ("elastic", "kinematic", "isotropic", "origin-oriented", "peak-oriented", "takeda", "pinching")
ELASTIC_RULE, KINEMATIC, ISOTROPIC, ORIGIN_ORIENTED, PEAK_ORIENTED = range(5)
RULE, UNLOADING, PINCH_STRAIN, PINCH_STRESS, ENERGY, POINTS, HEADER = range(7)
STRAIN, STRESS, PLASTIC, SLOPE_DROP = range(4)
"""The lines of each sense's table. Point 0 is the origin, and point 1 is yield."""
HARDENING_SEGMENTS = 8
"""The most that the kinematic rule can remember."""


class Uniaxial(NamedTuple):
    """A law with its values, in the model's units."""

    kind: Hashable
    """The name of a built-in law, or a user's function and the length of its state."""
    parameters: tuple[float, ...]
    modulus: float
    """The stiffness of its stiffest elastic branch."""
    strength: float = 0.0
    """A typical stress; zero if it has none."""


class Rule(NamedTuple):
    name: str = "kinematic"
    unloading: float = 0.0
    """The unloading stiffness is the initial one over the ductility to this power."""
    pinch: tuple[float, float] = (1.0, 1.0)
    energy: float = 0.0
    """The work that exhausts the strength, in units of yield stress times yield strain; zero for no such loss."""


def _closed(points: Sequence[Sequence[float]], count: int) -> Floats:
    """From the origin, with the last slope continued to ``count`` points, and never below zero."""
    curve = [(0.0, 0.0), *((x, y) for x, y in points)]
    while len(curve) < count:
        (x0, y0), (x1, y1) = curve[-2:]
        slope = (y1 - y0) / (x1 - x0)
        curve.append((x1 - y1 / slope, 0.0) if slope < 0 < y1 else (2 * x1, y1 + max(slope, 0.0) * x1))
    return floats(curve).T


def failure_strain(points: Sequence[Sequence[float]]) -> float:
    """Where a backbone, with its last slope continued, first falls to nothing."""
    strain, stress = _closed(points, len(points) + 2)[:, 2:]
    return float(strain[stress == 0].min(initial=np.inf))


def _sense_table(points: Sequence[Sequence[float]], count: int, rule: str) -> Floats:
    strain, stress = _closed(points, count)
    if rule == "elastic":
        return np.stack((strain, stress, 0 * strain, 0 * strain))
    if stress[1] <= 0:
        raise InputError("its first force is zero in one sense, which only the elastic rule allows")
    plastic = np.concatenate(([0, 0], (strain - stress * strain[1] / stress[1])[2:]))
    if (np.diff(plastic[1:]) <= 1e-12 * strain[2:]).any():
        raise InputError("every segment after the first must be less steep than it; or use the elastic rule")
    hardening = np.diff(stress[1:]) / np.diff(plastic[1:])
    hardening *= np.logical_and.accumulate(hardening >= 0)
    drop = np.concatenate(([0, 0], -np.diff(hardening), hardening[-1:]))
    drop[np.abs(drop) < 1e-9 * np.abs(drop).max()] = 0
    if rule == "kinematic" and drop[2 + HARDENING_SEGMENTS : -1].any():
        raise InputError(f"the kinematic rule takes at most {HARDENING_SEGMENTS} hardening segments; use fewer points")
    return np.stack((strain, stress, plastic, drop))


def multilinear_law(positive: Sequence[Sequence[float]], negative: Sequence[Sequence[float]], rule: Rule) -> Uniaxial:
    """Each sense's points are magnitudes of strain and stress, after the origin."""
    count = max(len(positive), len(negative)) + 3
    tables = [_sense_table(points, count, rule.name).ravel() for points in (positive, negative)]
    work = (positive[0][0] * positive[0][1] + negative[0][0] * negative[0][1]) / 2
    header = (min(RULES.index(rule.name), PEAK_ORIENTED), rule.unloading, *rule.pinch, rule.energy * work, count)
    modulus = max(stress / strain for strain, stress in (*positive, *negative))
    strength = max(stress for _, stress in (*positive, *negative))
    return Uniaxial("multilinear", tuple(np.concatenate((header, *tables)).tolist()), modulus, strength)
