"""What each member's section can take at the expected strengths: moments, rotations, strains and shear."""

import functools
import math
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats
from femcore.assembly.fibres import material_law, section_fibres
from femcore.codes.building.members import COLUMN, WALL
from femcore.codes.performance.curves import SENSES, Curves, curvature_reaching
from femcore.codes.performance.ends import Ends
from femcore.codes.performance.shear import Webs
from femcore.codes.tbdy2018 import limits
from femcore.codes.tbdy2018.limits import StrainLimits
from femcore.model.model import Model
from femcore.results.sections import MomentCurvature


class SectionLimits(NamedTuple):
    omega: float
    """ωwe of its least confined core, or zero."""
    confined: bool
    strains: StrainLimits
    bars: Floats
    """The mean diameter of the bars that each sense of bending pulls."""


def section_limits(model: Model, name: str) -> SectionLimits:
    """``model`` has the laws of the expected strengths."""
    groups, units = section_fibres(model, name), model.units
    fce = material_law(model, getattr(model.sections[name], "material", "")).uniaxial(units).strength
    bars = [group for group in groups if group.role == "bar"]
    rupture = min(group.law.strain_limits(units).rupture for group in bars)
    cores = [(limits.confinement_index(own, fce), own.circular) for group in groups if (own := group.confinement)]
    index, circular = min(cores, default=(0.0, False))
    y, z, area = np.hstack([(group.y, group.z, group.area) for group in bars])
    diameters, pulls = np.sqrt(4 * area / math.pi), np.stack((-y, y, -z, z))
    pulled = pulls >= pulls.max(axis=1, keepdims=True) - 0.25 * np.ptp(pulls, axis=1, keepdims=True)
    strains = limits.strain_limits(index, rupture, circular=circular)
    return SectionLimits(index, bool(cores), strains, pulled @ diameters / pulled.sum(axis=1))


class Bending(NamedTuple):
    """Arrays are shaped (hinged members, ends, senses), for +M3, −M3, +M2 and −M2 in the members' axes."""

    moment: Floats
    yield_curvature: Floats
    last_curvature: Floats
    shear_span: Floats
    yield_rotation: Floats
    rotation_limits: Floats
    """With a last axis for SH, KH and GÖ."""

    @property
    def stiffness(self) -> Floats:
        """(members, 2): (EI)e about axes 3 and 2, from the means of the ends and senses."""
        values = (self.moment, self.yield_rotation, self.shear_span)
        return limits.effective_stiffness(*(own.reshape(len(own), 2, 2, 2).mean(axis=(1, 3)) for own in values))


class Sections:
    """``axial`` (members, 2) is the force of gravity. Beams are taken to have none."""

    def __init__(self, ends: Ends, webs: Webs, axial: Floats) -> None:
        self.ends, self._webs, self._curves = ends, webs, Curves(ends.capacities)
        self.limits = functools.cache(functools.partial(section_limits, ends.capacities.model))
        self.hinged: Ints = np.flatnonzero(~ends.having(WALL))
        self.axial = axial * ends.upright[:, None]
        self.bending = self._bending()

    def _points(self, sense: int, section: str, curve: MomentCurvature) -> tuple[float, ...]:
        own = self.limits(section)
        last = curvature_reaching(curve, own.strains.concrete[-1], own.strains.steel[-1], confined=own.confined)
        return curve.effective_yield.moment, curve.effective_yield.curvature, last, own.bars[sense]

    def _read(self) -> Floats:
        """(hinged, ends, senses, 4). A beam does not yield about axis 2, and repeats its values there."""
        ends, rows = self.ends, self.hinged
        values, columns = np.zeros((len(rows), 2, 4, 4)), ends.having(COLUMN)[rows]
        for sense, angle in enumerate(SENSES):
            own = columns | (sense < 2)
            sections, axial = ends.sections[rows[own]].ravel().tolist(), self.axial[rows[own]].ravel()
            found = self._curves.measured(sections, angle, axial, functools.partial(self._points, sense), 4)
            values[own, :, sense], values[~own, :, sense] = found.reshape(-1, 2, 4), values[~own, :, sense % 2]
        crushed = np.isin(np.arange(len(ends)), rows[np.isnan(values).any(axis=(1, 2, 3))])
        ends.refuse(crushed, "cannot carry their gravity force; check their sections, and the loads' units")
        mirrored = np.repeat(np.einsum("neii->nei", ends.turns[rows]) < 0, 2, axis=2)
        return floats(np.take_along_axis(values, (np.arange(4) ^ mirrored)[..., None], axis=2))

    def _single_curvature(self) -> Flags:
        """(members, 2): in M3 and in M2, whether one end is released, or holds only pinned beams."""
        ends, mesh = self.ends, self.ends.building.mesh
        touching = np.concatenate([mesh.frames.nodes.ravel(), *(nodes.ravel() for _, nodes in mesh.shells)])
        resting = ends.joints[ends.pinned[..., 1] & ~ends.upright[:, None]]
        holding = np.bincount(touching, minlength=len(mesh.xyz)) - np.bincount(resting, minlength=len(mesh.xyz))
        alone = holding[ends.joints] == 1
        free = alone & (ends.heights > ends.building.elevations[0] + mesh.tolerance)
        return np.asarray((ends.pinned[..., ::-1] | free[..., None]).any(axis=1))

    def _bending(self) -> Bending:
        ends, rows, webs = self.ends, self.hinged, self._webs
        moment, yielding, last, bar = np.moveaxis(self._read(), 3, 0)
        spans = ends.lengths[:, None] * np.where(self._single_curvature(), 1, 0.5)
        depth, span = np.repeat(webs.extent[rows], 2, axis=2), np.repeat(spans[rows, None], 2, axis=2) + 0 * moment
        fye, fce = (stress[rows, :, None] / ends.building.model.units.mpa for stress in (webs.fy, webs.fc))
        rotation = limits.yield_rotation(yielding, depth, span, bar, fye, fce)
        return Bending(moment, yielding, last, span, rotation, limits.rotation_limits(yielding, last, depth, span, bar))
