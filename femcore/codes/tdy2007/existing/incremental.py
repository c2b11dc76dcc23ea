"""Chapter 7's incremental modal combination (7.6.6, Annex 7D), on the hinges of the other nonlinear methods."""

from collections.abc import Iterator

import numpy as np

from femcore.arrays import Floats, Sparse, floats, ints
from femcore.assembly.family import Response
from femcore.assembly.frames.stations import stations
from femcore.assembly.nonlinear.hinge_laws import surface_facets
from femcore.codes.performance.demand import DIRECTIONS, Direction, DominantMode, Reached, diagram_tables, reach
from femcore.codes.performance.displacement import bilinear
from femcore.codes.performance.increments import Increments, Linearised, Places, Yield, element_places
from femcore.codes.tdy2007.existing.joints import Joints
from femcore.codes.tdy2007.existing.levels import Damage
from femcore.codes.tdy2007.existing.nonlinear import Nonlinear
from femcore.codes.tdy2007.existing.plastic import Deformations
from femcore.codes.tdy2007.existing.records import HISTORY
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
        cure = f'model them as frames, such as MidPiers, or use method = "pushover" or "{HISTORY}"'
        existing.ends.refuse(existing.ends.is_pier, f"are shells, which have no hinges for 7.6.6; {cure}")
        super().__init__(existing, resistance, joints)
        existing.study[existing.modal.name]
        self._modes: Modes = existing.study.run.states[existing.modal.name]
        mesh, hinges = existing.study.run.mesh, self.plastic.hinges
        frames, shares = hinges.places
        struts = ints([mesh.selection.index["frames"][name] for name in existing.works.struts])
        places = element_places(self._modes, np.r_[frames, struts], np.r_[shares, np.full(len(struts), 0.5)])
        at, rows = stations(mesh), self.ends.spans.rows.ravel()
        self._system = Linearised(self._modes, self._stiffness(), places, Places(at.element[rows], at.x[rows]))
        kept = hinges.is_interacting[:, None] | (np.arange(3) == 2)
        state = self.plastic.gravity.quantity("hinges").values[-1, hinges.rows[:, None] - (2, 1, 0)] * kept[..., None]
        self._forces, self._yielded = np.pad(state[..., 0], ((0, len(struts)), (0, 0))), state[..., 1]
        self._surfaces = list(self._yield_surfaces())

    def _stiffness(self) -> Sparse:
        structure, free = self._modes.structure, self._modes.structure.equations.free
        values = structure.stiffness.values
        if self.of.design.p_delta:
            response = loaded_response(structure, Static("gravity", self.of.loads))
            values = values + structure.sparsity.summed(own.geometric_stiffness(response) for own in structure.families)
        return structure.sparsity.matrix(values)[:free, :free]

    def _yield_surfaces(self) -> Iterator[Yield]:
        """Each of a panel's two struts has half of its stiffness, and so half of its strength in either sense."""
        kinds, columns = self.plastic.hinges.kinds, dict[InteractingHinge, list[int]]()
        for row, kind in enumerate(kinds):
            if isinstance(kind, InteractingHinge):
                columns.setdefault(kind, []).append(row)
        yield from (Yield(ints(rows), surface_facets(kind)[None]) for kind, rows in columns.items())
        beams = {row: (own.backbone[0][1], -own.negative[0][1]) for row, own in enumerate(kinds) if isinstance(own, Hinge) and own.negative}
        yield Yield(ints(list(beams)), floats([0, 0, 1]) / floats(list(beams.values()), 2)[..., None])
        struts = np.repeat([panel.strength / panel.cosine / 2 for panel in self.of.works.panels], 2)
        yield Yield(len(kinds) + np.arange(len(struts)), floats([(1, 0, 0), (-1, 0, 0)]) / struts[:, None, None])

    def _start(self, mode: DominantMode, sign: int) -> Increments:
        outputs, periods = self._modes.structure.outputs, self._modes.periods

        def others(shapes: Floats) -> Floats:
            """The roof's displacement, and the panels' drifts."""
            roof = np.tensordot(shapes, mode.roof, 2)[:, None]
            if not self.panels:
                return roof
            rows = [list(outputs["gauges"].layout().rows["Gauge"]).index(name) for name in self.panels]
            return np.hstack((roof, outputs["gauges"].recover(Response(shapes, np.zeros((len(shapes), 0))))[:, rows, 0]))

        elastic = self.of.hazards[0].spectrum(periods) * periods**2
        found = Increments(self._system, mode, sign, elastic / elastic[mode.number - 1], self._surfaces, self._forces, others)
        found.shortest = elastic[mode.number - 1] * self.of.model.gravity / (2 * np.pi) ** 2
        return found

    def _pushed(self, direction: Direction) -> Iterator[Damage]:
        of, mode, points = self.of, self.mode(direction.axis), []
        diagram, hinges = _Recorded(self._start(mode, direction.sign)), len(self._yielded)
        for hazard in of.hazards:
            demand = reach(diagram, mode.period, hazard, of.model.gravity, bilinear, _STEPS)
            points.append(Reached(hazard, demand, None if diagram.failure else len(diagram.Sd) - 1))
            self.check_reached(hazard, direction, diagram.failure, bool(diagram.failure))
            plastic = self._yielded + floats(diagram.plastic)[:, :hinges]
            deformed = Deformations(plastic.max(axis=0), plastic.min(axis=0), np.full(hinges, np.inf), np.zeros((0, 3)))
            forces, drifts = self.gravity + np.reshape(diagram.sections, (-1, *self.gravity.shape)), np.abs(diagram.extra)
            found = self.reading(forces, deformed, drifts[:, 1:].max(axis=0), [direction])
            yield self.damage(hazard, str(direction), direction.axis, found)
        curve = np.column_stack((np.abs(diagram.extra)[:, 0], diagram.base_shears, diagram.Sd, diagram.Sa))
        self.add_diagram(*diagram_tables(of.model, mode, direction, curve, points))

    def damages(self) -> Iterator[Damage]:
        for direction in DIRECTIONS:
            yield from self._pushed(direction)
