"""The tables of chapter 7, as a thesis restates them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.codes.checks import Source
from femcore.codes.rules import Rule

LIMITS = ("MN", "GV", "GC")
MINIMUM, SIGNIFICANT, ADVANCED, COLLAPSED = range(4)
ZONES = ("minimum", "significant", "advanced", "collapse")
"""A section's damage, by how many of the limits it has passed (7.3)."""
OCCUPANCY, SAFETY, PREVENTION, COLLAPSE = LEVELS = (
    "immediate occupancy",
    "life safety",
    "collapse prevention",
    "collapse",
)
KNOWLEDGE = {"limited": 0.75, "moderate": 0.9, "comprehensive": 1.0}
"""Table 7.1."""
HAZARDS = {"50%": 0.5, "10%": 1.0, "2%": 1.5}
"""Factors on the spectrum, by the probability of exceedance in 50 years (7.8)."""
TARGETS = {
    "needed after an earthquake": {"10%": OCCUPANCY, "2%": SAFETY},
    "long, dense occupancy": {"10%": OCCUPANCY, "2%": SAFETY},
    "short, dense occupancy": {"50%": OCCUPANCY, "10%": SAFETY},
    "hazardous contents": {"10%": OCCUPANCY, "2%": PREVENTION},
    "other": {"10%": SAFETY},
}
"""Table 7.7."""
IMPORTANT_USES = tuple(TARGETS)[:2]
_USES = {
    "hospital": "needed after an earthquake",
    "school": "long, dense occupancy",
    "dormitory": "long, dense occupancy",
    "assembly": "short, dense occupancy",
}

_SHEARS = (0.65, 1.3)
_BEAMS = [
    [[(2.5, 4, 6), (2, 3, 5)], [(2, 3, 5), (1.5, 2.5, 4)]],
    [[(3, 7, 10), (2.5, 5, 8)], [(3, 5, 7), (2.5, 4, 5)]],
]
_COLUMNS = [
    [[(2, 3.5, 5), (1.5, 2.5, 3.5)], [(1.5, 2, 3), (1, 1.5, 2)]],
    [[(3, 6, 8), (2.5, 5, 6)], [(2, 4, 6), (1.5, 2.5, 3.5)]],
]
"""Unconfined and confined; then by the steel's balance or the axial ratio; then by the shear stress."""
_CRUSHED = 0.7
WALL_RATIOS = floats([(2, 4, 6), (3, 6, 8)])
"""Table 7.4, unconfined and confined."""
INFILL_RATIOS, INFILL_DRIFTS = floats([1, 2, 2]), floats([0.0015, 0.0035, 0.0035])
"""Table 7.5. It has no collapse limit, so a panel past the safety limit counts as collapsed."""
DRIFTS = floats([0.01, 0.03, 0.04])
"""Table 7.6."""
STEEL_STRAINS = (0.01, 0.04, 0.06)
MASONRY = {"hollow brick": (1000, 1.0, 0.15), "solid brick": (1000, 2.0, 0.25), "aerated concrete": (1000, 1.5, 0.2)}
"""Ed, fd and τd of Eq. 7F.5, in MPa. They are unconfirmed."""

RULES = {
    "method_storeys": Rule(8, "7.5.1.1, 7.6.5.2", "most storeys for a single load pattern", Source.SECONDARY),
    "method_torsion": Rule(1.4, "7.5.1.1, 7.6.5.2", "ηb that it must stay under", Source.SECONDARY),
    "equivalent_height": Rule(25, "7.5.1.1", "greatest height for the equivalent load, in m", Source.SECONDARY),
    "pushover_mass": Rule(0.7, "7.6.5.2", "least share of the mass in the dominant mode", Source.SECONDARY),
    "confined_joint": Rule(0.6, "Eq. 3.12", "a confined joint's strength over bj·h·fcm", Source.UNCONFIRMED),
    "other_joint": Rule(0.45, "Eq. 3.13", "that of any other joint", Source.UNCONFIRMED),
    "column_hoop_spacing": Rule(0.1, "3.3.4.1", "greatest spacing of confining hoops, in m", Source.UNCONFIRMED),
    "slab_bending": Rule(0.01, "7.4", "factor on the bending of slabs, which cannot yield", Source.CHOICE),
    "damping": Rule(0.05, "7.6.7", "damping ratio of the nonlinear runs", Source.CHOICE),
    "mean_of_records": Rule(7, "7.6.7.2", "records from which the mean response holds", Source.UNCONFIRMED),
    "frp_aspect": Rule(2, "7E.2", "greatest ratio of the sides of a column that FRP confines", Source.UNCONFIRMED),
    "frp_confining_strain": Rule(0.004, "7E.3", "greatest strain of confining FRP", Source.UNCONFIRMED),
    "infill_storeys": Rule(3, "7.10.4", "most storeys of a building with strengthened infill", Source.SECONDARY),
}


def use_of(use: str | None, occupancy: str | None) -> str:
    """The row of Table 7.7: that which is given, or else that which the occupancy implies."""
    return use or _USES.get(occupancy or "", "other")


def _interpolated(table: Sequence[Any], span: tuple[float, float], *keys: ArrayLike) -> Floats:
    from scipy.interpolate import RegularGridInterpolator  # Slow to import, and every command imports this module.

    axes = ((0, 1), span, _SHEARS)
    clipped = [np.clip(floats(key), *axis) for key, axis in zip(keys, axes, strict=True)]
    return floats(RegularGridInterpolator(axes, floats(table))(np.stack(np.broadcast_arrays(*clipped), axis=-1)))


def beam_ratios(confined: ArrayLike, balance: ArrayLike, shear: ArrayLike) -> Floats:
    """(..., 3): Table 7.2, from (ρ - ρ')/ρb and Ve/(bw·d·fctm)."""
    return _interpolated(_BEAMS, (0, 0.5), confined, balance, shear)


def column_ratios(confined: ArrayLike, axial: ArrayLike, shear: ArrayLike) -> Floats:
    """(..., 3): Table 7.3, from NK/(Ac·fcm) and Ve/(bw·d·fctm).

    >>> column_ratios(True, 0.25, 0.975).round(9).tolist()
    [[2.25, 4.375, 5.875]]
    """
    found = _interpolated(_COLUMNS, (0.1, 0.4), confined, axial, shear)
    return floats(np.where(floats(axial)[..., None] > _CRUSHED, 1.0, found))


def concrete_strains(hoops: float) -> tuple[float, float, float]:
    """Eqs. 7.8 to 7.10, from ρs/ρsm. The first is at the section's face, and the others at the edge of its core.

    >>> [round(strain, 6) for strain in concrete_strains(0.5)]
    [0.0035, 0.0085, 0.011]
    """
    return 0.0035, 0.0035 + 0.01 * min(hoops, 1), 0.004 + 0.014 * min(hoops, 1)


def cracked_factor(axial: ArrayLike) -> Floats:
    """EIe/EI0 of a column or a wall (7.4.13), from ND/(Ac·fcm).

    >>> round(float(cracked_factor(0.25)), 9)
    0.6
    """
    return np.asarray(np.interp(np.asarray(axial, float), (0.1, 0.4), (0.4, 0.8)))
