"""Storey measures that the regulations share. Arrays have a row for each storey, from the bottom up."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.errors import InputError
from femcore.results.case import CaseResult
from femcore.results.table import Table

__all__ = [
    "rayleigh_period",
    "separation",
    "softness_ratios",
    "stability_indices",
    "storey_forces",
    "strength_ratios",
    "torsion_factor",
    "torsion_ratio",
]

AXES = ("X", "Y")


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Infinite, or not a number, where the denominator is zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.divide(np.asarray(numerator, float), denominator))


def by_storey(table: Table, column: str, storeys: Sequence[str]) -> Floats:
    """The greatest magnitude among each storey's rows; not a number if it has none."""
    names, sizes = table["Storey"], np.abs(table[column])
    return floats([sizes[own].max() if (own := names == storey).any() else np.nan for storey in storeys])


class Drifts(NamedTuple):
    largest: Floats
    mean: Floats
    """Of the two extremes."""
    ratio: Floats
    """The largest drift over height."""


def drifts(case: CaseResult, axis: int, storeys: Sequence[str]) -> Drifts:
    table = case.storey_drifts()
    return Drifts(*(by_storey(table, prefix + AXES[axis], storeys) for prefix in ("D", "Mean", "Ratio")))


def shears(case: CaseResult, axis: int, storeys: Sequence[str]) -> Floats:
    """At the bottom of each storey."""
    table = case.storey_forces()
    return by_storey(table.take(table["Location"] == "Bottom"), f"F{AXES[axis]}", storeys)


def torsion_ratio(largest: ArrayLike, smallest: ArrayLike) -> Floats:
    """ηb, from a storey's two extreme drifts with their signs.

    >>> round(float(torsion_ratio(2.99, 2.71)), 2)
    1.05
    """
    return ratio(np.maximum(np.abs(largest), np.abs(smallest)), np.abs(np.add(largest, smallest)) / 2)


def torsion_factor(eta: ArrayLike, exponent: float = 2) -> Floats:
    """(ηb/1.2)², on the accidental eccentricity. The regulations give none past ηb = 2, so it stays at that value."""
    return np.asarray((np.clip(np.nan_to_num(np.asarray(eta, float), nan=2.0), 1.2, 2.0) / 1.2) ** exponent)


def softness_ratios(mean_drifts: ArrayLike, heights: ArrayLike) -> Floats:
    """ηk: each storey's mean drift ratio over the lesser of its neighbours'; zero if there is only one storey."""
    own = ratio(mean_drifts, heights)
    padded = np.r_[np.inf, own, np.inf]
    return ratio(own, np.minimum(padded[:-2], padded[2:]))


def strength_ratios(areas: ArrayLike, infill: ArrayLike = 0.0, infill_share: float = 0.15) -> Floats:
    """ηc: each storey's shear area over that of the one above. Infill counts only where there is no more below."""
    own = floats(areas)
    walls = np.broadcast_to(np.asarray(infill, float), own.shape)
    share = infill_share * (walls[:-1] <= walls[1:])
    ratios = ratio(own[:-1] + share * walls[:-1], own[1:] + share * walls[1:])
    return np.concatenate((ratios, np.full((1, *own.shape[1:]), np.inf)))


def stability_indices(mean_drifts: ArrayLike, weights: ArrayLike, shears: ArrayLike, heights: ArrayLike) -> Floats:
    """θ, from each storey's own weight and the drift and shear of one case."""
    carried = np.cumsum(floats(weights)[::-1])[::-1]
    return np.where(carried > 0, ratio(carried * np.asarray(mean_drifts), np.multiply(shears, heights)), 0.0)


def rayleigh_period(masses: ArrayLike, forces: ArrayLike, displacements: ArrayLike) -> float:
    """From the floors' masses, and their displacements under some forces."""
    moved = floats(displacements)
    return 2 * math.pi * math.sqrt((floats(masses) @ moved**2) / (floats(forces) @ moved))


def storey_forces(base_shear: float, weights: ArrayLike, elevations: ArrayLike) -> Floats:
    """By weight times height above the base, with 0.0075·N of the shear at the top.

    >>> storey_forces(100, [1, 1], [1, 3]).round(3).tolist()
    [24.625, 75.375]
    """
    moments = floats(weights) * floats(elevations)
    top = top_share(len(moments))
    return floats(base_shear * ((1 - top) * moments / moments.sum() + top * np.eye(len(moments))[-1]))


def top_share(storeys: int) -> float:
    """ΔFN over the base shear: Eq. 4.22 of TBDY 2018, and Eq. 2.8 of TDY 2007."""
    return 0.0075 * storeys


def scale_factor(modal_shear: float, equivalent_shear: float, share: float) -> float:
    """What raises a modal base shear to a ``share`` of the equivalent one. It never lowers it."""
    if modal_shear <= 0:
        raise InputError(f"the modal base shear is {modal_shear:g}, so it cannot be scaled; give its magnitude")
    return max(1.0, share * equivalent_shear / modal_shear)


def separation(first: ArrayLike, second: ArrayLike, heights: ArrayLike, R: float, *, aligned: bool = True) -> Floats:
    """The gap between two blocks, from their mean reduced floor displacements. All are in metres.

    ``R`` is R/I in TBDY 2018 (4.9.3). For TDY 2007 (2.10.3) it is R, and the rule is unconfirmed.

    >>> separation([0.002, 0.03], [0.002, 0.04], [6, 12], R=8).round(3).tolist()
    [0.03, 0.1]
    """
    least = 0.03 + 0.01 * np.ceil(np.maximum(floats(heights) - 6, 0) / 3 - 1e-9)
    return floats(np.maximum((0.25 if aligned else 0.5) * R * np.hypot(first, second), least))
