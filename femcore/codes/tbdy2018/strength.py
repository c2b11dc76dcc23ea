"""The formulas of chapter 7 for columns, beams and walls of high ductility. They are in N, mm and MPa."""

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats
from femcore.codes.ts500 import Strengths

AXIAL_RATIOS = {"column": 0.40, "wall": 0.35}
"""The most N/(Ac·fck) under G + Q + E (7.3.1.2, 7.6.1.1)."""
LIGHT_LOAD = 0.05
"""Of Ac·fc: up to this, concrete takes no shear where the earthquake gives over half of it (7.3.7.6, 7.4.5.3)."""
SHEAR_BOUNDS = {False: 1.2, True: 1.4}
"""Times D, the most that a wall's earthquake shear is raised by, by whether it is coupled (7.6.6.3)."""


def shear_cap(fck: ArrayLike, area: ArrayLike, coupled: ArrayLike = False) -> Floats:
    """The most shear that a web may take, whatever its steel (Eqs. 7.7, 7.10 and 7.18)."""
    return np.asarray(np.where(coupled, 0.65, 0.85) * np.multiply(area, np.sqrt(fck)))


def wall_shear_strength(strengths: Strengths, area: ArrayLike, steel_ratio: ArrayLike) -> Floats:
    """Vr of Eq. 7.17, from the area of the legs along the shear and their ratio of horizontal web steel."""
    return np.asarray(np.multiply(0.65 * strengths.fctd + np.multiply(strengths.fywd, steel_ratio), area))


def critical_height(height: float, length: ArrayLike) -> Floats:
    """The least Hcr of Eq. 7.15, in the unit of the wall's height and length."""
    return np.asarray(np.minimum(np.maximum(length, height / 6), np.multiply(length, 2)))
