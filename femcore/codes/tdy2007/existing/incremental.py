"""Chapter 7's incremental modal combination (7.6.6, Annex 7D), on the hinges of the other nonlinear methods."""

import functools
from collections.abc import Iterator

import numpy as np

from femcore.arrays import Floats, Ints, Sparse, floats, ints
from femcore.assembly.family import Response
from femcore.assembly.frames.stations import stations
from femcore.assembly.nonlinear.hinge_laws import surface_facets
from femcore.assembly.resultants import pier_cuts
from femcore.assembly.section_hinges import hull_corners
from femcore.codes.performance.demand import DIRECTIONS, Direction, DominantMode, Reached, diagram_tables, reach
from femcore.codes.performance.displacement import bilinear
from femcore.codes.performance.ends import M2, M3, P
from femcore.codes.performance.increments import Increments, Linearised, Yield
from femcore.codes.performance.straining import Straining, in_cuts, in_frames, leaning_stiffness
from femcore.codes.tdy2007.existing.joints import Joints
from femcore.codes.tdy2007.existing.levels import Damage
from femcore.codes.tdy2007.existing.nonlinear import Nonlinear
from femcore.codes.tdy2007.existing.plastic import Deformations
from femcore.codes.tdy2007.existing.resistance import Resistance
from femcore.codes.tdy2007.existing.setting import Existing
from femcore.model.cases import Static
from femcore.model.hinges import Hinge, InteractingHinge
from femcore.solvers.modal import Modes
from femcore.solvers.static import loaded_response

_STEPS = 40


class _Recorded:
    """The increments as a diagram, with the state at each of its points."""

    def __init__(self, increments: Increments) -> None:
        self.increments, self.Sd, self.Sa, self.failure = increments, increments.Sd, increments.Sa, ""
        self.sections, self.plastic, self.extra = [increments.sections], [increments.plastic.copy()], [increments.extra]
        self.base_shears = [0.0]

    def advance(self, Sd: float) -> None:
        own = self.increments
        own.advance(Sd)
        self.Sd, self.Sa, self.failure = own.Sd, own.Sa, own.failure
        self.sections.append(own.sections)
        self.plastic.append(own.plastic.copy())
        self.extra.append(own.extra)
        self.base_shears.append(own.base_shear)


class IncrementalModal(Nonlinear):
    def __init__(self, existing: Existing, resistance: Resistance, joints: Joints) -> None:
        super().__init__(existing, resistance, joints)
        existing.study[existing.modal.name]
        self._modes: Modes = existing.study.run.states[existing.modal.name]
        ends, hinges, struts = self.ends, self.plastic.hinges, len(existing.works.struts)
        piers, end = np.nonzero(self.plastic.hinged & ends.is_pier[:, None])
        self._system = Linearised(self._modes, self._stiffness(), self._straining(piers, end))
        self._places = np.r_[2 * hinges.members + (hinges.shares > 0.5), 2 * piers + end]
        self._judged = np.r_[: len(hinges.members), len(hinges.members) + struts + np.arange(len(piers))]
        """The hinges that are not the struts'."""
        forces, yielded = (self.plastic.in_hinges(self.plastic.gravity, column)[-1] for column in (0, 1))
        self._forces = np.vstack((forces, np.zeros((struts, 3)), self.gravity[piers, end][:, (P, M2, M3)]))
        self._yielded = np.pad(yielded, ((0, len(piers)), (0, 0)))
        self._surfaces = [*self._frame_surfaces(), *self._pier_surfaces(piers, len(forces) + struts)]

    def _straining(self, piers: Ints, end: Ints) -> Straining:
        structure, ends, parts = self._modes.structure, self.ends, []
        mesh, (frames, shares) = structure.mesh, self.plastic.hinges.places
        if len(mesh.members):
            struts = ints([mesh.selection.index["frames"][name] for name in self.of.works.struts])
            frames, shares = np.r_[frames, struts], np.r_[shares, np.full(len(struts), 0.5)]
            element, at, rows = mesh.frames.find(frames, shares), stations(mesh), ends.spans.rows.ravel()
            parts.append(
                in_frames(structure, (element, mesh.frames.local(element, shares)), (at.element[rows], at.x[rows]))
            )
        if ends.piers:
            known, storeys = pier_cuts(mesh, structure.families), self.of.storeys
            cuts = [known[pier.name, storeys[pier.storey], side] for pier in ends.piers for side in ("Bottom", "Top")]
            parts.append(in_cuts(structure, cuts, 2 * (piers - len(ends.spans.rows)) + end))
        return Straining.joined(parts)

    def _pier_surfaces(self, piers: Ints, first: int) -> Iterator[Yield]:
        corners = functools.cache(lambda name: hull_corners(self.of.capacities.surface(name), 0.0))
        for row, member in enumerate(piers, first):
            points = self.ends.factors[member] * corners(self.ends.sections[member, 0])
            # M3 goes with axis 2, and M2 with axis 3.
            points[:, :0:-1] = points[:, :0:-1] @ self.ends.turns[member, 0]
            yield Yield(ints([row]), surface_facets(InteractingHinge("pier", points.tolist()))[None])

    def _stiffness(self) -> Sparse:
        structure, free = self._modes.structure, self._modes.structure.equations.free
        if not self.of.design.p_delta:
            return structure.stiffness_matrix()[:free, :free]
        return leaning_stiffness(structure, loaded_response(structure, Static("gravity", self.of.loads)))[:free, :free]

    def _frame_surfaces(self) -> Iterator[Yield]:
        """Each of a panel's two struts has half of its stiffness, and so half of its strength in either sense."""
        kinds, columns = self.plastic.hinges.kinds, dict[InteractingHinge, list[int]]()
        for row, kind in enumerate(kinds):
            if isinstance(kind, InteractingHinge):
                columns.setdefault(kind, []).append(row)
        yield from (Yield(ints(rows), surface_facets(kind)[None]) for kind, rows in columns.items())
        beams = {
            row: (own.backbone[0][1], -own.negative[0][1])
            for row, own in enumerate(kinds)
            if isinstance(own, Hinge) and own.negative
        }
        yield Yield(ints(list(beams)), floats([0, 0, 1]) / floats(list(beams.values()), 2)[..., None])
        struts = np.repeat([panel.strength / panel.cosine / 2 for panel in self.of.works.panels], 2)
        yield Yield(len(kinds) + np.arange(len(struts)), floats([(1, 0, 0), (-1, 0, 0)]) / struts[:, None, None])

    def _ratios(self, elastic: Floats, mode: DominantMode) -> Floats:
        return elastic

    def _start(self, mode: DominantMode, sign: int) -> Increments:
        outputs, periods = self._modes.structure.outputs, self._modes.periods

        def others(shapes: Floats) -> Floats:
            """The roof's displacement, and the panels' drifts."""
            roof = np.tensordot(shapes, mode.roof, 2)[:, None]
            if not self.panels:
                return roof
            rows = [list(outputs["gauges"].layout().rows["Gauge"]).index(name) for name in self.panels]
            return np.hstack(
                (roof, outputs["gauges"].recover(Response(shapes, np.zeros((len(shapes), 0))))[:, rows, 0])
            )

        elastic = self.of.hazards[0].spectrum(periods) * periods**2
        ratios = self._ratios(elastic / elastic[mode.number - 1], mode)
        found = Increments(self._system, mode, sign, ratios, self._surfaces, self._forces, others)
        found.shortest = elastic[mode.number - 1] * self.of.model.gravity / (2 * np.pi) ** 2
        return found

    def _pushed(self, direction: Direction) -> Iterator[Damage]:
        of, mode, points = self.of, self.mode(direction.axis), []
        diagram = _Recorded(self._start(mode, direction.sign))
        for hazard in of.hazards:
            demand = reach(diagram, mode.period, hazard, of.model.gravity, bilinear, _STEPS)
            points.append(Reached(hazard, demand, None if diagram.failure else len(diagram.Sd) - 1))
            self.check_reached(hazard, direction, diagram.failure, bool(diagram.failure))
            plastic = self._yielded + floats(diagram.plastic)[:, self._judged]
            unbounded, no_walls = np.full(len(self._places), np.inf), np.zeros((0, 3))
            deformed = Deformations(self._places, plastic.max(axis=0), plastic.min(axis=0), unbounded, no_walls)
            forces = self.gravity + np.reshape(diagram.sections, (-1, *self.gravity.shape))
            drifts = np.abs(diagram.extra)
            found = self.reading(forces, deformed, drifts[:, 1:].max(axis=0), [direction])
            yield self.damage(hazard, str(direction), direction.axis, found)
        curve = np.column_stack((np.abs(diagram.extra)[:, 0], diagram.base_shears, diagram.Sd, diagram.Sa))
        self.add_diagram(*diagram_tables(of.model, mode, direction, curve, points))

    def damages(self) -> Iterator[Damage]:
        for direction in DIRECTIONS:
            yield from self._pushed(direction)


class AdaptiveSingleMode(IncrementalModal):
    """The pushover of a building with walls of shells, whose load follows the mode (7.6.5.3).

    Only this analysis can give such walls the hinges and the cracked stiffness of chapter 7. Fibres would be softer,
    and so take too little shear at the demand.
    """

    def _ratios(self, elastic: Floats, mode: DominantMode) -> Floats:
        return floats(np.arange(len(elastic)) == mode.number - 1)

    def damages(self) -> Iterator[Damage]:
        self.check_single_mode()
        yield from super().damages()
