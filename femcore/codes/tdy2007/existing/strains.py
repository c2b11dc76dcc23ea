"""The strains that plastic deformations stand for, beside their limits (7.6.8 and 7.6.9)."""

import functools
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats
from femcore.codes.performance.curves import Curves, curvature_reaching
from femcore.codes.performance.places import wall_element_members
from femcore.codes.tdy2007.existing import tables
from femcore.codes.tdy2007.existing.plastic import Deformations
from femcore.codes.tdy2007.existing.resistance import Resistance, Wrapped
from femcore.codes.tdy2007.existing.setting import Existing
from femcore.model.laws import Hysteresis, Multilinear
from femcore.results.sections import MomentCurvature

STRAINS = ("CoverStrain", "CoreStrain", "SteelStrain")
_ANGLE_STEP = 5
"""In degrees: a hinge is read from the curve whose direction is the nearest multiple of this."""
_SAMPLES = np.linspace(0, 1, 25) ** 2
"""Where strains are read, from yield to failure."""
_UNYIELDED = 1e-9


class Strained(NamedTuple):
    """Arrays are (members, 2, ...), for the hinge that governs each half of a member."""

    used: Floats
    """The plastic curvature over that at each limit; in a wall of shells, the strain over each limit."""
    values: Floats
    """The plastic rotation, φy, φt and the ``STRAINS``."""


class _Limits(NamedTuple):
    concrete: tuple[float, ...]
    at_face: bool
    """Whether all three are on the section's face, as in a wrap."""


def _read(limits: _Limits, _: str, curve: MomentCurvature) -> list[float]:
    """φy, the plastic curvature at each limit and at failure, and the strains on the way there."""
    table, yielding = curve.table(), min(curve.effective_yield.curvature, curve.ultimate.curvature)
    has_core = "CoreStrain" in table.columns and not limits.at_face
    pairs = zip(limits.concrete, tables.STEEL_STRAINS, (False, has_core, has_core), strict=True)
    reached = floats([curvature_reaching(curve, concrete, steel, confined=core) for concrete, steel, core in pairs])
    plastic = np.maximum(np.r_[np.minimum.accumulate(reached[::-1])[::-1], curve.ultimate.curvature] - yielding, 0)
    columns = (table[name if name in table.columns else STRAINS[0]] for name in STRAINS)
    strains = [np.interp(yielding + _SAMPLES * plastic[-1], curve.curvature, np.abs(own)) for own in columns]
    return list(np.r_[yielding, plastic, *strains])


class Strains:
    def __init__(self, existing: Existing, resistance: Resistance) -> None:
        self._of, self._ends, self._resistance = existing, existing.ends, resistance
        self._curves, self._lengths = Curves(existing.capacities), resistance.webs.extent / 2
        """Lp, for bending about axes 3 and 2."""

    def _wrapped_section(self, name: str, fc: float, concrete: Wrapped) -> str:
        """A copy of a section whose concrete is on the two lines of 7E.3."""
        model, own = self._of.capacities.model, f"{name} wrapped to {concrete.strain:.6g}"
        if own not in model.sections:
            lines = [(0.002, fc), (concrete.strain, concrete.strength), (1.5 * concrete.strain, 0)]
            steel = self._of.capacities.steel[name].with_checked(name=own, cover_law=own, core_law=None)
            model.add(
                model.sections[name].with_checked(name=own),
                steel,
                Multilinear(own, [(1, 1e-9 * fc)], lines, Hysteresis("elastic")),
            )
        return own

    def _section(self, place: tuple[int, int], hoops: float) -> tuple[str, _Limits]:
        name, concrete = self._ends.sections[place], self._resistance.wrapped.get(place)
        if concrete is None or concrete.strain <= (usual := tables.concrete_strains(hoops))[2]:
            return name, _Limits(tables.concrete_strains(hoops), False)
        strains = 0.004, max(0.75 * concrete.strain, usual[1]), concrete.strain
        return self._wrapped_section(name, self._resistance.webs.fc[place], concrete), _Limits(strains, True)

    def _on_curves(self, member: Ints, end: Ints, angles: Floats, axial: Floats) -> Floats:
        """What :func:`_read` gives at each of these ends, under its axial force."""
        hoops, groups = self._resistance.hooping(axial)[0], dict[tuple[float, _Limits], list[tuple[int, str]]]()
        for row, place in enumerate(zip(member.tolist(), end.tolist(), strict=True)):
            name, limits = self._section(place, float(hoops[place]))
            groups.setdefault((float(angles[row]), limits), []).append((row, name))
        found = np.zeros((len(member), 5 + len(STRAINS) * len(_SAMPLES)))
        for (angle, limits), own in groups.items():
            rows, names = map(list, zip(*own, strict=True))
            forces, measure = axial[member[rows], end[rows]], functools.partial(_read, limits)
            found[rows] = self._curves.measured(names, angle, forces, measure, found.shape[1])
        return found

    def _in_hinges(self, deformed: Deformations, sense: int, axial: Floats) -> tuple[Ints, Floats, Floats]:
        """For the hinges that have yielded in one sense of M3: their ends, and the parts of :class:`Strained`."""
        member, end = np.divmod(deformed.places, 2)
        turns = np.where(deformed.high >= -deformed.low, deformed.high, deformed.low)
        turns[:, 2] = np.maximum(deformed.high[:, 2], 0) if sense > 0 else np.minimum(deformed.low[:, 2], 0)
        # Bending about axis 2 alone belongs to the sense that M3 has mostly had.
        turns[(turns[:, 2] == 0) & (np.maximum(deformed.high, -deformed.low)[:, 2] > 0), 1] = 0
        lengths = self._lengths[member, end]
        own = np.flatnonzero(
            (np.abs(turns) > _UNYIELDED * np.column_stack((lengths[:, 0], np.ones((len(end), 2))))).any(axis=1)
        )
        member, end, turns, lengths = member[own], end[own], turns[own], lengths[own]
        bent = np.einsum("nij,nj->ni", self._ends.turns[member, end], turns[:, :0:-1] / lengths)
        size = np.hypot(*bent.T)
        plastic = np.where(self._ends.upright[member], np.minimum(size, deformed.reached[own] / lengths[:, 0]), size)
        angles = np.round(np.degrees(np.arctan2(bent[:, 1], bent[:, 0])) / _ANGLE_STEP) * _ANGLE_STEP % 360
        read = self._on_curves(member, end, angles, axial)
        with np.errstate(divide="ignore", invalid="ignore"):
            used = np.nan_to_num(plastic[:, None] / read[:, 1:4], nan=np.inf, posinf=np.inf)
            way, rotation = plastic / read[:, 4], np.hypot(turns[:, 1], turns[:, 2]) * np.nan_to_num(plastic / size)
        samples = read[:, 5:].reshape(-1, len(STRAINS), len(_SAMPLES))
        strains = [
            [np.interp(at, _SAMPLES, part, right=np.nan) for part in row] for at, row in zip(way, samples, strict=True)
        ]
        return 2 * member + end, used, np.column_stack((rotation, read[:, 0], read[:, 0] + plastic, floats(strains, 3)))

    @functools.cached_property
    def _wall_elements(self) -> tuple[Ints, Floats]:
        """The end that each element of a fibre wall is nearest, and how much higher it is than the plastic hinge."""
        ends, mesh, member = self._ends, self._of.building.mesh, wall_element_members(self._ends)
        walls = np.concatenate([pier.shells for pier in ends.piers])
        z = floats(
            [
                (own.min(), own.max())
                for owner, nodes in mesh.shells
                for own in mesh.xyz[nodes[np.isin(owner, walls)], 2]
            ]
        )
        upper = z.mean(axis=1) > ends.heights[member].mean(axis=1) + mesh.tolerance
        return 2 * member + upper, np.maximum(np.ptp(z, axis=1) / self._lengths[member, 0].max(axis=1), 1)

    def _in_walls(self, deformed: Deformations, axial: Floats) -> tuple[Ints, Floats, Floats]:
        """An element spreads the rotation over its height, so the strains of a high one are raised."""
        place, gain = self._wall_elements
        strains, hoops = deformed.walls * gain[:, None], self._resistance.hooping(axial)[0].ravel()[place]
        cover, core, steel = strains.T
        limits = floats([tables.concrete_strains(own) for own in hoops * (core > 0)])
        inner = np.where(core > 0, core, cover)
        used = np.maximum(np.column_stack((cover, inner, inner)) / limits, steel[:, None] / tables.STEEL_STRAINS)
        most = np.zeros((2 * len(self._ends), 3))
        np.maximum.at(most, place, strains)
        return place, used, np.column_stack((np.full(strains.shape, np.nan), most[place]))

    def strained(self, deformed: Deformations, axial: Floats) -> Strained:
        """Under the worst of the ``axial`` forces (trials, members, 2). A hinge that has not yielded uses nothing."""
        parts = [self._in_hinges(deformed, sense, own) for own in axial for sense in (1, -1) if len(deformed.high)]
        parts += [self._in_walls(deformed, axial.min(axis=0))] if len(deformed.walls) else []
        place, used, values = (np.concatenate(own) for own in zip(*parts, strict=True))
        most, shown = np.zeros((2 * len(self._ends), 3)), np.full((2 * len(self._ends), 6), np.nan)
        np.maximum.at(most, place, used)
        order = np.lexsort((used[:, 0], (used > 1).sum(axis=1)))
        shown[place[order]] = values[order]
        return Strained(most.reshape(-1, 2, 3), shown.reshape(-1, 2, 6))
