"""What resists shear in each member, and its strength."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.assembly import cages
from femcore.codes import ts500
from femcore.codes.building.members import WALL
from femcore.codes.capacities import characteristic_strength, web_of
from femcore.codes.performance.ends import Ends
from femcore.materials.bars import bar_areas
from femcore.model.polygons import FlangedWall
from femcore.model.reinforcement import Reinforcement
from femcore.model.sections import Prismatic, Rectangle

TS500_CONCRETE = 0.8 * 0.65
"""Vc over fct·bw·d, with no axial force."""
CRUSHING = 0.22
"""The most shear, over fc and the web's area."""
_THIN = 0.05
"""A wall has no web in a direction that has less than this share of the other's."""
_CRUSHING_STRESS = 600.0
"""Es·εcu of TS 500, in MPa."""


def _legs(section: Prismatic) -> tuple[Floats, Floats]:
    """The length and the area of a wall's legs, along axes 2 and 3."""
    if isinstance(section, FlangedWall):
        chords = floats([np.subtract(leg.end, leg.start) for leg in section.legs])
        lengths = chords**2 / np.hypot(*chords.T)[:, None]
        return lengths.sum(axis=0), floats([leg.thickness for leg in section.legs]) @ lengths
    if isinstance(section, Rectangle):
        along = np.arange(2) == np.argmax((section.depth, section.width))
        return floats(along * max(section.depth, section.width)), floats(along * section.shape.area)
    return floats([math.nan] * 2), floats([math.nan] * 2)


class Webs:
    """Arrays in the model's units. Those by direction are (members, 2, 2): each end, along the member's axes 2 and 3.

    A wall's ``depth`` is the length of its legs, and its ``steel`` the horizontal bars on both faces.
    """

    def __init__(self, ends: Ends, gains: tuple[float, float] = (1, 1), factors: tuple[float, float] = (1, 1)) -> None:
        """``gains`` multiply the strengths of the concrete and of the steel, and ``factors`` divide fct and fyw."""
        self._ends, self._units, model = ends, ends.building.model.units, ends.building.model
        self._concrete_factor = factors[0]
        self._steel = {name: ends.capacities.steel[name] for name in ends.shapes}
        walls = ends.having(WALL)

        def strengths(section: Prismatic, steel: Reinforcement) -> list[float]:
            names = section.material, steel.steel, (steel.hoops and steel.hoops.steel) or steel.steel
            return [gains[part > 0] * characteristic_strength(model, name) for part, name in enumerate(names)]

        found = ends.by_section({name: strengths(shape, self._steel[name]) for name, shape in ends.shapes.items()})
        self.fc, self.fy = found[..., 0], found[..., 1]
        """(members, 2)"""
        self.fyw: Floats = np.where(walls[:, None], self.fy, found[..., 2]) / factors[1]
        self.fct: Floats = ts500.Strengths(self.fc / self._units.mpa, 0, factors[0], 1).fctd * self._units.mpa
        plain = self.along_axes({name: web_of(shape, self._steel[name]) for name, shape in ends.shapes.items()})
        self.width, self.depth, self.steel = np.where(walls[:, None, None], self._of_walls(), np.moveaxis(plain, 2, 0))
        """The web's width, its depth to the outer bars, and the area of its steel on a unit length."""
        ends.refuse(
            np.isnan(self.width).any(axis=(1, 2)) & ends.reinforced,
            "have a shape whose shear strength is not known; use a Rectangle, Circle, TSection or LSection, and for a "
            "wall a Rectangle or FlangedWall",
        )
        ends.refuse(
            np.isnan(self.steel).any(axis=(1, 2)) & ends.reinforced,
            "have no horizontal bars; give their Reinforcement a 'web', or their PierSection 'horizontal'",
        )
        self.extent = self.along_axes(
            {n: np.ptp(cages.outline(s).exterior.coords, axis=0) for n, s in ends.shapes.items()}
        )
        """The section's whole size."""

    def along_axes(self, values: dict[str, ArrayLike]) -> Floats:
        """(members, 2, ..., 2), from values along each section's own axes 2 and 3."""
        own = self._ends.by_section(values)
        swapped = self._ends.turns[:, :, 0, 0] == 0
        own[swapped] = own[swapped][..., ::-1]
        return own

    def _of_walls(self) -> Floats:
        ends = self._ends
        lengths, areas = np.moveaxis(self.along_axes({name: _legs(shape) for name, shape in ends.shapes.items()}), 2, 0)
        bars = ends.by_section({name: steel.web or (math.nan, 1.0) for name, steel in self._steel.items()})
        for row, pier in zip(np.flatnonzero(ends.is_pier), ends.piers, strict=True):
            lengths[row], areas[row] = pier.lengths, pier.web_areas
            bars[row] = (pier.given and pier.given.horizontal) or bars[row]
        lengths = np.where(areas <= _THIN * areas.max(axis=2, keepdims=True), 0, lengths)
        widths = np.where(lengths == 0, 0, areas / np.where(lengths == 0, 1, lengths))
        steel = 2 * math.pi * bars[..., :1] ** 2 / 4 / bars[..., 1:]
        return np.stack(np.broadcast_arrays(widths, lengths, steel))

    @property
    def area(self) -> Floats:
        """bw·d, by direction."""
        return floats(self.width * self.depth)

    def strength(
        self,
        axial: ArrayLike,
        concrete: Floats | float = TS500_CONCRETE,
        gains: tuple[float, float] = ts500.AXIAL_GAINS,
        cap: ArrayLike | None = None,
    ) -> Floats:
        """Vr of TS 500, by direction, under ``axial`` (members, 2).

        ``concrete`` multiplies fct·bw·d, and ``cap`` replaces 0.22·fc·bw·d. It is infinite across a wall's thickness
        and across a beam, where shear is not checked.
        """
        mpa = self._units.mpa
        stress = (-np.asarray(axial) / self._ends.areas / mpa)[..., None]
        strengths = ts500.Strengths(self.fc[..., None] / mpa, self.fyw[..., None] / mpa, self._concrete_factor, 1)
        own = ts500.concrete_shear(strengths, self.width, self.depth, stress, gains) * concrete / TS500_CONCRETE
        return self._capped((own + ts500.hoop_shear(strengths, self.steel, 1, self.depth)) * mpa, cap)

    def wall_strength(self, cap: ArrayLike | None = None) -> Floats:
        """Ach·(0.65·fct + ρsh·fyw), by direction."""
        return self._capped(0.65 * self.fct[..., None] * self.area + self.steel * self.depth * self.fyw[..., None], cap)

    def _capped(self, strengths: Floats, cap: ArrayLike | None) -> Floats:
        found = np.minimum(strengths, CRUSHING * self.fc[..., None] * self.area if cap is None else cap)
        found[~self._ends.upright, :, 1] = np.inf
        return floats(np.where(self.area > 0, found, np.inf))

    def stress_ratio(self, shears: Floats) -> Floats:
        """V/(bw·d·fct), by direction; zero where there is no web."""
        return floats(np.abs(shears) / np.where(self.area > 0, self.area * self.fct[..., None], np.inf))

    @cached_property
    def bar_areas(self) -> Floats:
        """(members, 2, 2): the bars in the bottom half of each end's section, and in the top half."""

        def halves(section: Prismatic, steel: Reinforcement) -> Floats:
            bars = cages.bars(section, steel, cages.cages(section, steel))
            low, _, high, _ = cages.outline(section).bounds
            # Bars about the middle of the depth are in neither half.
            side = (bars[:, 0] - (low + high) / 2) / (high - low)
            return floats(bar_areas(bars) @ np.column_stack((side < -0.1, side > 0.1)))

        found = self._ends.by_section({name: halves(s, self._steel[name]) for name, s in self._ends.shapes.items()})
        return floats(np.where(self._ends.turns[:, :, :1, 0] < 0, found[..., ::-1], found))

    def steel_balance(self, sagging: ArrayLike) -> Floats:
        """(members, 2): (ρ - ρ')/ρb of the beams, where ``sagging`` says which ends are under +M3."""
        fc, fy = self.fc / self._units.mpa, self.fy / self._units.mpa
        block = np.clip(0.85 - 0.006 * (fc - 25), 0.70, 0.85)
        balanced = 0.85 * block * fc / fy * _CRUSHING_STRESS / (_CRUSHING_STRESS + fy)
        excess = -np.diff(self.bar_areas)[..., 0] * np.where(sagging, 1, -1)
        return floats(excess / np.where(self.area[..., 0] > 0, self.area[..., 0], np.inf) / balanced)
