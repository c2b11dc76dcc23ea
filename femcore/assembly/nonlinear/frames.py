"""Frames with hinges, fibres and second-order effects.

Each response is a chain on the basic forces q and their tangent k: the geometry gives the deformations, the elastic
core answers them, the fibres and then the hinges relieve that answer, and the geometry takes it back to the nodes.
"""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints, matrix_products
from femcore.assembly.equations import Equations
from femcore.assembly.family import Family, Output, Response, Tangent
from femcore.assembly.frames.elastic import ElasticFrames
from femcore.assembly.frames.family import Frames
from femcore.assembly.nonlinear.behaviour import FLOOR, Behaviour, Motion, Setting
from femcore.assembly.nonlinear.cautions import note_held_lengths, note_turned_loads
from femcore.assembly.nonlinear.fibre_members import SECTION_FORCES, FibreLayout, FibreMembers
from femcore.assembly.nonlinear.frame_damping import FrameDamping
from femcore.assembly.nonlinear.frame_results import FrameResults, TangentFrames
from femcore.assembly.nonlinear.geometry import SmallRotations, frame_geometry
from femcore.assembly.nonlinear.hinge_places import Placed, placed_hinges
from femcore.assembly.nonlinear.hinges import Hinges
from femcore.assembly.nonlinear.kinks import Kinks
from femcore.assembly.nonlinear.spans import Span, Spans
from femcore.elements import mapping
from femcore.elements.frame import elastic_core
from femcore.elements.frame.basic import M2, M3


def _lumped_hinges(frames: ElasticFrames) -> Placed:
    return placed_hinges(frames.mesh, fibre=False)


class YieldingFrames(Behaviour):
    varies = True
    cautioned = False
    _answered: tuple[Floats, Floats] | None = None
    """The last deformations and basic forces."""

    def __init__(self, linear: Frames, setting: Setting, previous: "YieldingFrames | None") -> None:
        super().__init__(linear, setting)
        self.frames, self.elastic, count = linear, linear.elastic, len(self.nodes)
        self._kept = self.active & (previous.active if previous else False)
        self.spans: Spans = Spans(self.elastic, setting, self.active, previous.spans if previous else None, self._kept)
        self.held = np.zeros((count, 12)) if self.spans.held is None else self.spans.held.reactions
        large, before = setting.geometry == "large", previous.geometry if previous else None
        self.geometry: SmallRotations = frame_geometry(large, self.elastic, setting.start, self._kept, before)
        self.bows = setting.geometry != "chord" and bool(self.leaning.any())
        bowing = linear.bowing.stiffness * self.leaning[:, None, None] if self.bows else np.zeros((count, 6, 6))
        self._stiffness, self._bowing = self.taken(self.elastic.stiffness), np.flatnonzero(self.leaning)
        self._core = elastic_core.Core.of(self._stiffness, bowing, self.elastic.lengths * self.leaning)
        self.v, self.q, self.k = np.zeros((count, 8)), np.zeros((count, 8)), np.zeros((count, 8, 8))
        self.nodal, self.yielded = np.zeros((count, 12)), np.zeros((count, 6))
        """``yielded`` is the part of the deformations that is not the elastic core's."""
        self._add_hinges(previous)
        self._add_fibres(previous)
        self.inelastic, self.has_fibres = bool(self.hinges or self.fibres), bool(self.fibres)
        self.work = 60 * count + (3 * self.fibres.fibres.count if self.fibres else 0)
        self._with_fibres = self.fibres.sections.element if self.fibres else ints([])
        self._lumped = ~np.isin(np.arange(count), self._with_fibres)
        self._held = self.hinges.held if self.hinges else np.zeros((count, 6))
        self._add_kinks()
        self._start = self.spans.effect(lambda span: span.basic_forces, (count, 6))
        self._start.held = self._taken_over(previous)
        self._bowed = self.spans.effect(self._bowing_under, (count, 6)) if self.bows else None
        self._note_kinks()
        self._committed_kinks = self.kinks.rotations if self.kinks else None
        self._damping = FrameDamping(self._core, self._with_fibres)
        self._levels, self._committed = np.zeros(len(setting.actions)), self.yielded.copy()
        self._results: FrameResults = FrameResults(self, previous._results if previous else None)

    def _bowing_under(self, span: Span) -> Floats:
        return floats(self.frames.bowing.under(span.loading) * self.leaning[:, None])

    def _add_hinges(self, previous: "YieldingFrames | None") -> None:
        before = previous.hinges if previous else None
        placed = self.frames.shared(_lumped_hinges)
        self.hinges: Hinges | None = Hinges(self.elastic, placed, self._kept, before) if placed.what else None
        if self.hinges:
            rows = self.hinges.layout
            own = np.arange(len(rows.x)), rows.force
            self._at_hinges = self.spans.effect(
                lambda span: span.at(rows.element, rows.x, rows.side)[own], rows.x.shape
            )

    def _add_fibres(self, previous: "YieldingFrames | None") -> None:
        before = previous.fibres if previous else None
        at = self.frames.shared(FibreLayout)
        self.fibres: FibreMembers | None = FibreMembers(at, self._kept, before) if len(at.x) else None
        self._at_fibres = self.spans.effect(
            lambda span: span.at(at.element, at.x, at.side)[:, SECTION_FORCES], (len(at.x), 3)
        )

    def _add_kinks(self) -> None:
        """The places are the hinges' rows, and then P, M2 and M3 of each fibre section."""
        self.kinks: Kinks | None = None
        if not (self.bows and self.inelastic):
            return
        places = [(self.hinges.layout.element, self.hinges.layout.x, self.hinges.layout.force)] if self.hinges else []
        if self.fibres:
            at = self.fibres.layout
            places.append((np.repeat(at.element, 3), np.repeat(at.x, 3), np.tile(SECTION_FORCES, len(at.x))))
        element, x, force = (np.concatenate(part) for part in zip(*places, strict=True))
        kinks = Kinks(self.elastic, element, x, np.where(self.leaning[element] & (force >= M2), M3 - force, -1))
        if len(kinks.sites):
            self.kinks, self._sagged = kinks, self.spans.effect(kinks.sag, kinks.sites.shape)

    def _note_kinks(self) -> None:
        if self.kinks:
            parts = [self.hinges.now.deformation] if self.hinges else []
            parts += [self.fibres.extra_deformations().ravel()] if self.fibres else []
            self.kinks.rotations = np.concatenate(parts)[self.kinks.sites]

    def _taken_over(self, previous: "YieldingFrames | None") -> Floats:
        """The basic forces at no elastic deformation, such that the members keep the forces that they have."""
        if previous is None:
            return np.zeros(self.yielded.shape)
        self.geometry.deform(self.setting.start, self.v)
        if self.fibres:
            self.fibres.follow(self._at_fibres.held, floats(previous.q * self._kept[:, None]))
        self._sum_yielded()
        bent = previous.v[:, :6] - previous.yielded
        forces = (previous._start.at(previous._levels) + matrix_products(previous._stiffness, bent)) * self._kept[
            :, None
        ]
        forces += self._freed(forces)
        return floats(forces - matrix_products(self._stiffness, self.v[:, :6] - self.yielded))

    def _freed(self, forces: Floats) -> Floats:
        """The change of basic forces that leaves none at the releases, while the joints are held."""
        at, _ = self.elastic.releases.as_points()
        sections = self.frames.forces_at(forces[None], at.element, at.x)[0]
        if self.spans.held:
            sections += self.spans.held.at(at.element, at.x, at.side)
        balancing = self.elastic.balancing(sections)
        return floats(balancing - matrix_products(self.elastic.stiffness @ self.elastic.flexibility, balancing))

    def loaded(self, pattern: str) -> Floats | None:
        return None if (span := self.spans.of(pattern)) is None else span.reactions

    def _sum_yielded(self) -> None:
        parts = [part.inelastic for part in (self.hinges, self.fibres) if part]
        self.yielded = parts[0] + parts[1] if len(parts) == 2 else parts[0] if parts else self.yielded

    def _stiffen(self, elements: Ints) -> None:
        """Fill k for those of the elements that have no fibres."""
        elastic_core.stiffen(self._core, elements[self._lumped[elements]] if self.fibres else elements, self.k)

    def _relieve(self, levels: Floats, moments: Floats | None) -> float:
        """Condense the fibres and the hinges, whose sections also carry these second-order ``moments``."""
        error, at_fibres = 0.0, self._at_fibres.at(levels)
        if self.fibres:
            at_fibres = at_fibres if moments is None else at_fibres + moments[-at_fibres.size :].reshape(-1, 3)
            elastic_core.stiffen(self._core, self._with_fibres, self.k)
            self.fibres.condense(at_fibres, self.q, self.k)
        if self.hinges:
            at_hinges = self._at_hinges.at(levels)
            at_hinges = at_hinges if moments is None else at_hinges + moments[: len(at_hinges)]
            self.hinges.condense(at_hinges, self.q, self.k, self._stiffen)
            error = np.inf if self.hinges.failed >= 0 else 0.0
        if self.fibres:
            error += self.fibres.follow(at_fibres, self.q)
        self._sum_yielded()
        self._note_kinks()
        return error

    def _kink_moments(self, axial: Floats, levels: Floats) -> Floats | None:
        return self.kinks.moments(axial, self.v[:, :6] - self.yielded, self._sagged.at(levels)) if self.kinks else None

    def _answer(self, start: Floats, levels: Floats) -> float:
        """One pass down the chain, with the fibres as last linearised. Gives the unbalance inside the elements."""
        core, overshoot = self._core, self.geometry.overshoot
        elastic_core.strain(core, start, self.v, self._held, self.q)
        if self._bowed is None:
            return self._relieve(levels, None)
        bowed, given = self._bowed.at(levels), self.yielded if overshoot is None else self.yielded + overshoot
        elastic_core.bow(core, self._bowing, self.v, self._held, given, bowed, self.q)
        if self.kinks:
            self.q[:, :6] += self.kinks.basic_forces(core.axial)
        moments = self._kink_moments(core.axial, levels)
        error, stale = self._relieve(levels, moments), 0.0
        if self.inelastic or overshoot is not None:
            stale = elastic_core.bowing_error(core, self._bowing, self.v, self.yielded, bowed, self.q) ** 0.5
        if moments is not None and (now := self._kink_moments(self.q[:, 0], levels)) is not None:
            stale += float(np.linalg.norm(now - moments))
        return error + stale / self.elastic.mesh.size

    def _foresee(self, fibres: FibreMembers, start: Floats, motion: Motion) -> None:
        """Find the sections' next strains. Where only the deformations have changed, the last tangent tells them."""
        if (
            self._answered is None
            or motion.share is not None
            or self.hinges
            or self.bows
            or self._start.loaded
            or self._at_fibres.loaded
        ):
            self._answer(start, motion.levels)
        else:
            self.q[:] = self._answered[1]
            elastic_core.extrapolate(self.k, self.v, self._answered[0], self.q)
            fibres.follow(self._at_fibres.held, self.q)

    def respond(self, motion: Motion, forces: Floats) -> float:
        if self.fibres and motion.share is not None:
            self.fibres.return_to_mark()
        self.geometry.deform(motion.displacements, self.v)
        start = self._damping.begin(motion, self.geometry, self._start.at(motion.levels), self.v, self._committed)
        if self.fibres:
            self._foresee(self.fibres, start, motion)
            self.fibres.strain(motion.share)
        elif self.kinks:
            self._answer(start, motion.levels)
        error = self._answer(start, motion.levels)
        self._answered = (self.v.copy(), self.q.copy()) if self.fibres else None
        self._damping.finish(self.q)
        elastic_core.lean(self._core.chord, self.v, self.q)
        mapping.resist(self.geometry.mapping, self.q, self.nodal, forces)
        return error

    def mark(self) -> None:
        if self.fibres:
            self.fibres.mark()

    def inner_work(self) -> tuple[float, float]:
        return self.fibres.inner_work() if self.fibres else (0.0, 0.0)

    def basic_tangent(self, gains: Floats | None = None, floor: float = 0.0) -> Floats:
        """(elements, 8, 8), of the last response."""
        self._stiffen(np.arange(len(self.k)))
        k, whole = self.k.copy() if self.hinges else self.k, np.zeros(self.k.shape)
        if self.hinges:
            self.hinges.soften(k)
        elastic_core.complete(self._core, self.q, np.ones(len(k)) if gains is None else gains, floor, k, whole)
        return whole

    def tangents(self) -> Iterable[Tangent]:
        k = self.basic_tangent(self._damping.gains, FLOOR * self.inelastic)
        self._damping.stiffen(k)
        return [self.geometry.tangent(k, self.q)]

    def caution(self, equations: Equations) -> None:
        note_held_lengths(self, equations)

    def has_leapt(self) -> bool:
        return any(part.has_leapt() for part in (self.hinges, self.fibres) if part)

    def commit(self, motion: Motion) -> None:
        for part in (self.hinges, self.fibres):
            if part:
                part.commit()
        self.geometry.commit(motion.displacements)
        self._committed_kinks = self.kinks.rotations if self.kinks else None
        if self.setting.geometry == "large":
            note_turned_loads(self, motion.displacements)
        self.dissipated += self._damping.commit(self.v, self.yielded, self._committed, self.basic_tangent)
        self._levels, self._committed = motion.levels.copy(), self.yielded.copy()

    def revert(self) -> None:
        self.yielded, self._answered = self._committed.copy(), None
        if self.kinks and self._committed_kinks is not None:
            self.kinks.rotations = self._committed_kinks
        if self.fibres:
            self.fibres.revert()

    def snapshots(self) -> dict[str, Callable[[], Floats]]:
        found: dict[str, Callable[[], Floats]] = {"q": self.q.copy, "nodal": self.nodal.copy}
        if self.bows:
            found["bent"] = lambda: self.v[:, :6] - self.yielded
        if self.kinks:
            found["kinks"] = self.kinks.rotations.copy
        if self.hinges:
            found["hinges"] = self.hinges.snapshot
        if self.fibres:
            found["strains"] = self.fibres.at.strains.copy
        return found

    def trouble(self) -> list[str]:
        return [place for part in (self.hinges, self.fibres) if part for place in part.trouble()]

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        forces = self.state(response, "nodal")[:, elements] + self.held[elements]
        for factors, reactions in response.acting(self.loaded):
            forces += factors * reactions[elements]
        return floats(forces)

    def outputs(self) -> dict[str, Output]:
        found = self._results.outputs()
        for part, name in ((self.hinges, "hinges"), (self.fibres, "strains")):
            if part:
                found |= part.output(partial(self.state, name=name))
        return found

    def linearised(self) -> Family:
        return TangentFrames(self, self.basic_tangent())
