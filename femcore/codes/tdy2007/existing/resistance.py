"""How well each member is confined, and its shear strength, with any strengthening."""

import functools
import math
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, floats
from femcore.assembly import cages
from femcore.codes import ts500
from femcore.codes.building.members import COLUMN, WALL
from femcore.codes.capacities import characteristic_strength, web_of
from femcore.codes.performance.shear import CRUSHING, Webs
from femcore.codes.rules import Rules
from femcore.codes.tdy2007.existing.records import FRPWrap, Jacket, SteelCage
from femcore.codes.tdy2007.existing.setting import Existing
from femcore.codes.tdy2007.existing.strengthening import JACKET_FACTOR
from femcore.model.sections import Circle, Prismatic, Rectangle

_LIGHT_LOAD = 0.2
"""Of Ac·fcm: up to this, a column needs two thirds of the hoops of Eq. 3.1."""
_FRP_STRAIN, _FRP_GAIN, _FRP_CONFINED = 0.004, 1.2, 0.018
_LEAST_HOOP, _BEAM_SPACING = 0.008, 0.15
"""In metres (3.4.4)."""


class Wrapped(NamedTuple):
    """Concrete in a full wrap of FRP (Annex 7E)."""

    strength: float
    strain: float


def wrapped_concrete(wrap: FRPWrap, section: Prismatic, fc: float, rules: Rules) -> Wrapped | None:
    """None if the wrap does not confine this section enough to count."""
    if wrap.strips and wrap.strips[0] < wrap.strips[1]:
        return None
    if isinstance(section, Circle):
        shape, perimeter = 1.0, 4 / section.diameter
    elif isinstance(section, Rectangle):
        short, long = sorted((section.depth, section.width))
        if long > rules["frp_aspect"] * short * (1 + 1e-9):
            return None
        corners = min(2 * wrap.corner_radius, short)
        shape = 1 - ((short - corners) ** 2 + (long - corners) ** 2) / (3 * short * long)
        perimeter = 2 * (short + long) / (short * long)
    else:
        return None
    strain = min(rules["frp_confining_strain"], wrap.rupture_strain / 2)
    pressure = 0.5 * shape * perimeter * wrap.plies * wrap.thickness * strain * wrap.E / fc
    return (
        Wrapped(fc * (1 + 2.4 * pressure), 0.002 * (1 + 15 * pressure**0.75))
        if 1 + 2.4 * pressure >= _FRP_GAIN
        else None
    )


class Hooping(NamedTuple):
    share: float
    """ρs/ρsm."""
    confined: bool


class Resistance:
    """Arrays are (members, 2), for the two ends, and then along the members' axes 2 and 3."""

    def __init__(self, existing: Existing) -> None:
        self._of, self._ends, self.webs = existing, existing.ends, Webs(existing.ends)
        frames, on = existing.building.mesh.members.names[self._ends.spans.frames], existing.works.on_frames
        self._measures = {place: on[name] for place, name in np.ndenumerate(frames) if name in on}
        self.wrapped = {
            place: found
            for place, own in self._measures.items()
            if isinstance(own, FRPWrap)
            and self._ends.roles[place[0]] == COLUMN
            and (found := wrapped_concrete(own, self._section(place), float(self.webs.fc[place]), existing.rules))
        }
        """By member and end."""
        self._hooping = functools.cache(self._hooping_of)

    def _section(self, place: tuple[int, ...]) -> Prismatic:
        return self._ends.shapes[self._ends.sections[place]]

    def _beam_hooping(self, name: str) -> Hooping:
        steel, metre, bounds = (
            self._of.capacities.steel[name],
            self._of.model.units.metre,
            self._ends.shapes[name].shape.bounds,
        )
        if not (hoops := steel.hoops):
            return Hooping(0.0, False)
        thinnest = min((size for rows in (steel.bars, steel.top, steel.bottom) for _, size in rows), default=math.inf)
        spacing = min((bounds.top - bounds.bottom) / 4, 8 * thinnest, _BEAM_SPACING * metre) / hoops.spacing
        size = hoops.diameter / (_LEAST_HOOP * metre)
        return Hooping(spacing * size**2 * hoops.legs[0] / 2, min(spacing, size) >= 1 - 1e-9)

    def _hooping_of(self, name: str, role: str, light: bool) -> Hooping:
        model, steel, section = self._of.model, self._of.capacities.steel[name], self._ends.shapes[name]
        cores = list(cages.cores(steel, cages.cages(section, steel)))
        if name not in self._of.hooked or not cores:
            return Hooping(0.0, False)
        if role not in (COLUMN, WALL):
            return self._beam_hooping(name)
        parts, hoops = self._of.capacities.analysis(name).parts().where(Role="core"), cores[0].hoops
        given = floats([parts["Rho2"].min(), parts["Rho3"].min()])
        given *= characteristic_strength(model, hoops.steel or steel.steel) / characteristic_strength(
            model, section.material
        )
        if role == WALL:
            return Hooping(given.mean() / 0.05, given.min() >= 0.05)
        outside = sum(core.region.buffer(core.hoops.diameter / 2, join_style="mitre").area for core in cores)
        excess = cages.outline(section).area / outside - 1
        # Eq. 3.2 for round hoops is on both directions together.
        needed = max(0.45 * excess, 0.12) / 2 if isinstance(section, Circle) else max(0.3 * excess, 0.075)
        needed *= 2 / 3 if light else 1
        bounds, widest = section.shape.bounds, self._of.rules["column_hoop_spacing"] * model.units.metre
        spacing = min(min(bounds.top - bounds.bottom, bounds.right - bounds.left) / 3, widest)
        return Hooping(given.mean() / needed, given.min() >= needed and hoops.spacing <= spacing * (1 + 1e-9))

    def axial_ratios(self, axial: Floats) -> Floats:
        """N/(Ac·fcm), positive in compression."""
        return floats(-axial / (self._ends.areas * self.webs.fc))

    def hooping(self, axial: Floats) -> tuple[Floats, Flags]:
        """ρs/ρsm under these axial forces, and whether each end counts as confined."""
        light, ends = self.axial_ratios(axial) <= _LIGHT_LOAD, self._ends
        found = [self._hooping(name, ends.roles[at[0]], bool(light[at])) for at, name in np.ndenumerate(ends.sections)]
        shares, confined = floats(found).T.reshape(2, -1, 2)
        for place, concrete in self.wrapped.items():
            confined[place] += concrete.strain > _FRP_CONFINED
        return shares, confined > 0

    def _jacket_shear(self, jacket: Jacket) -> Floats:
        """With the design strengths, and no help from the axial force."""
        model, section, steel = self._of.model, self._of.model.sections[jacket.section], self._of.capacities.steel
        assert isinstance(section, Prismatic)
        if section.name not in steel or np.isnan((web := web_of(section, steel[section.name])).width).any():
            raise model.error(jacket, f"the shear strength of '{section.name}' is not known; use a concrete Rectangle")
        hoops, mpa = steel[section.name].hoops, model.units.mpa
        names = section.material, (hoops and hoops.steel) or steel[section.name].steel
        fc, fy = (characteristic_strength(model, name) / mpa for name in names)
        strengths = ts500.Strengths(fc, fy)
        total = ts500.concrete_shear(strengths, web.width, web.depth) + ts500.hoop_shear(
            strengths, web.hoops, 1, web.depth
        )
        return floats(
            JACKET_FACTOR * mpa * np.minimum(total, CRUSHING * fc / ts500.CONCRETE_FACTOR * web.width * web.depth)
        )

    @functools.cached_property
    def _strengthened(self) -> tuple[Floats, Floats]:
        """What straps add to the hoops' shear, and what a jacket carries whatever is inside it."""
        added, least = np.zeros((2, *self.webs.depth.shape))
        for place, own in self._measures.items():
            depth = self.webs.depth[place]
            if isinstance(own, SteelCage):
                added[place] = own.thickness * own.width * depth * own.fy / own.spacing
            elif isinstance(own, FRPWrap):
                width, spacing = own.strips or (1.0, 1.0)
                if own.strips and spacing > width + depth[0] / 4:
                    raise self._of.model.error(own, "7.10.1.3 wants the gaps between its strips within d/4; close them")
                stress = own.E * min(_FRP_STRAIN, own.rupture_strain / 2)
                added[place] = 2 * own.plies * own.thickness * width / spacing * stress * depth
            elif not own.continuous:
                least[place] = self._jacket_shear(own)
        return added, least

    def shear(self, axial: Floats) -> Floats:
        """Vr, times the factor on capacities. It is infinite where shear is not checked."""
        webs, (added, least) = self.webs, self._strengthened
        plain = np.where(self._ends.having(WALL)[:, None, None], webs.wall_strength(), webs.strength(axial))
        total = np.where(
            np.isfinite(plain), np.minimum(plain + added, CRUSHING * webs.fc[..., None] * webs.area), plain
        )
        return floats(self._ends.factors[:, None, None] * np.maximum(total, least))
