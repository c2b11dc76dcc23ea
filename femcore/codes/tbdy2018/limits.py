"""The limits on deformation of 5.8.1, and the yield rotation and stiffness of 5.4.5."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.materials.confinement import Confinement

LEVELS = ("SH", "KH", "GÖ")
"""Limited damage, controlled damage and collapse prevention."""
STATES = (*LEVELS, "beyond GÖ")
UNCONFINED = 0.0035
_KH = 0.75
ROTATION_SHARES = (0.0, _KH, 1.0)
"""The plastic rotation that each level allows, as a share of that of GÖ."""
_SH_CONCRETE, _SH_STEEL = 0.0025, 0.0075


class StrainLimits(NamedTuple):
    """Each has those of SH, KH and GÖ."""

    concrete: Floats
    steel: Floats


def confinement_index(hoops: Confinement, fce: float) -> float:
    """ωwe (Eqs. 5.4c to 5.4e). The hoops have their expected strength."""
    return hoops.arching * min(hoops.ratios) * hoops.ties.strength / fce


def strain_limits(index: float, steel_rupture: float, *, circular: bool = False) -> StrainLimits:
    """Eqs. 5.4, 5.5, 5.7 and 5.8, from ωwe and εsu. Unconfined concrete has an index of zero.

    >>> strain_limits(0.06043, 0.08).concrete.round(5).tolist()
    [0.0025, 0.01, 0.01333]
    """
    concrete, steel = min(UNCONFINED + (0.07 if circular else 0.04) * math.sqrt(index), 0.018), 0.4 * steel_rupture
    return StrainLimits(floats([_SH_CONCRETE, _KH * concrete, concrete]), floats([_SH_STEEL, _KH * steel, steel]))


def rotation_limits(
    yield_curvature: ArrayLike, last_curvature: ArrayLike, depth: ArrayLike, shear_span: ArrayLike, bar: ArrayLike
) -> Floats:
    """(..., 3): the plastic rotations of SH, KH and GÖ (Eqs. 5.6 to 5.8), with Lp of half the ``depth``."""
    length, plastic = np.divide(depth, 2), np.maximum(np.subtract(last_curvature, yield_curvature), 0)
    spread = length * np.maximum(1 - 0.5 * np.divide(length, shear_span), 0)
    return floats(
        np.multiply.outer(2 / 3 * (plastic * spread + 4.5 * np.multiply(last_curvature, bar)), ROTATION_SHARES)
    )


def yield_rotation(
    yield_curvature: ArrayLike, depth: ArrayLike, shear_span: ArrayLike, bar: ArrayLike, fye: ArrayLike, fce: ArrayLike
) -> Floats:
    """θy of a beam or column (Eq. 5.3): bending, shear and the slip of its bars. The strengths are in MPa."""
    slip = np.multiply(bar, fye) / (8 * np.sqrt(fce))
    shear = 0.0015 * (1 + 1.5 * np.divide(depth, shear_span))
    return np.asarray(np.multiply(yield_curvature, np.divide(shear_span, 3) + slip) + shear)


def effective_stiffness(moment: ArrayLike, rotation: ArrayLike, shear_span: ArrayLike) -> Floats:
    """(EI)e of Eq. 5.2."""
    return np.asarray(np.multiply(moment, shear_span) / np.multiply(3, rotation))


def critical_demand(peaks: Floats) -> Floats:
    """Of a force that must stay elastic in a tall building, from each run's peak (13.6.4).

    >>> float(critical_demand(np.array([9.0, 10.0, 11.0])))
    12.0
    """
    mean = peaks.mean(axis=0)
    return np.asarray(np.clip(mean + peaks.std(axis=0, ddof=min(len(peaks) - 1, 1)), 1.2 * mean, 1.5 * mean))
