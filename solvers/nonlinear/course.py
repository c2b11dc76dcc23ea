"""The course of one nonlinear case: where it starts, its legs, and the steps that it keeps."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial, singledispatch
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.equilibrium import Equilibrium
from femcore.assembly.family import Output, Response
from femcore.assembly.nonlinear.behaviour import Action
from femcore.assembly.nonlinear.stages import chosen, everything
from femcore.assembly.structure import Structure, refuse_unsupported
from femcore.assembly.ties import rigid_motions
from femcore.errors import AnalysisError, InputError
from femcore.model.cases import Case, NonlinearCase
from femcore.model.fields import DOFS
from femcore.results.nonlinear import NonlinearResult
from femcore.results.quantity import Quantity, aligned
from femcore.solvers.nonlinear.building import structure_of
from femcore.solvers.nonlinear.statics import Statics
from femcore.solvers.nonlinear.system import Built, System
from femcore.solvers.progress import Progress
from femcore.solvers.run import Run, check, solve

_STEPS = 10
_NO_STEPS = "cannot be stepped; step a NonlinearStatic, Pushover or Staged case"


class Step(NamedTuple):
    label: str
    structure: Structure
    response: Response
    joint_loads: Floats
    progress: float
    kept: bool = True


class Course:
    def __init__(self, case: NonlinearCase, run: Run) -> None:
        self.case, self.run = case, run
        self.system: System | None = run.states[case.after] if case.after else None
        """The leg that is running, or that last did."""
        self.built = self._start()
        self.log: list[str] = []
        self.counts: list[Counter[str]] = []
        self.collapse = ""
        """Where a pushover fell down even though its joint was held, which is an answer and no failure."""
        self.extra: dict[str, Output] = {}
        """The case's own tables."""

    def _start(self) -> Built:
        case, mesh, before = self.case, self.run.mesh, self.system.built if self.system else None
        geometry = case.geometry or (before.geometry if before else "linear")
        if geometry == "linear" and case.second_order_on is not None:
            raise self.run.model.error(case, "second_order_on needs a geometry, such as 'p-delta'; give one")
        if geometry == "linear" or case.second_order_on is not None:
            leaning = chosen(mesh, () if geometry == "linear" else case.second_order_on, case)
        else:
            leaning = before.second_order if before and before.geometry != "linear" else everything(mesh)
        if before is None:
            return Built(
                self.run.model, everything(mesh), self.run.structure(case.modifiers), case.modifiers, geometry, leaning
            )
        built = before._replace(geometry=geometry, second_order=leaning, modifiers=case.modifiers or before.modifiers)
        if built.modifiers == before.modifiers:
            return built
        return built._replace(structure=structure_of(self.run, built.model, built.objects, built.modifiers)[0])

    def leg(self, actions: Sequence[Action]) -> System:
        if self.system:
            self.system.structure.release_factor()
        self.system = System(self.built, actions, self.system)
        return self.system

    def statics(self, action: Action, releases: bool = True) -> Statics:
        statics = Statics(self.leg([action]), self.case.tolerance, self.log, releases)
        self.counts.append(statics.counts)
        return statics

    def steps_for(self, system: System, asked: int | None) -> int:
        return asked or (_STEPS if system.inelastic or system.built.geometry == "large" else 1)

    def _is_at_rest(self) -> bool:
        """Whether the last leg ended in an equilibrium that is still one."""
        assert self.system
        before = self.system.built
        same = before.structure is self.built.structure and before.geometry == self.built.geometry
        return same and before.second_order is self.built.second_order and self.system.motion.pace is None

    def settle(self) -> None:
        """Release what a change of geometry or stiffness, or the end of a history, has left unbalanced."""
        if self.system and not self._is_at_rest() and (statics := self.statics(Action({}))).disturbed:
            for factor in np.linspace(0, 1, self.steps_for(statics.system, None) + 1)[1:]:
                statics.advance(factor)

    def inertia(self, motion: Floats) -> Floats:
        """(nodes, 6): mass times a motion of the nodes."""
        return floats(self.built.structure.masses(self.case.mass_source).nodal @ motion.ravel()).reshape(-1, 6)

    def rigid_motion(self, components: Floats) -> Floats:
        mesh = self.run.mesh
        return floats(
            rigid_motions(mesh.xyz - mesh.xyz.mean(axis=0)) @ components * np.isin(DOFS, mesh.model.settings.active)
        )

    def shaken(self, acceleration: Sequence[float]) -> Floats | None:
        """The forces of an acceleration of the ground."""
        return -self.inertia(self.rigid_motion(np.r_[acceleration, 0, 0, 0])) if any(acceleration) else None

    def step(self, label: str, progress: float, kept: bool = True) -> Step:
        assert self.system
        return Step(label, self.system.structure, self.system.last, self.system.joint_loads(), progress, kept)

    def facts(self) -> dict[str, Any]:
        return {"log": list(self.log), "effort": dict(sum(self.counts, Counter()))}

    def result(self, steps: Sequence[Step], status: str | None = None) -> NonlinearResult:
        legs = [list(same) for _, same in groupby(steps, lambda step: id(step.structure))]
        responses = [cache(partial(Response.joined, [step.response for step in leg])) for leg in legs]
        outputs, labels = [leg[0].structure.outputs | self.extra for leg in legs], [step.label for step in steps]

        def recover(name: str) -> Quantity:
            parts = zip(outputs, responses, strict=True)
            layout, values = aligned([(own[name].layout(), own[name].recover(response())) for own, response in parts])
            return Quantity(layout, labels, np.concatenate(values))

        tables = {name: partial(recover, name) for name in outputs[-1] if all(name in own for own in outputs)}
        falls = sum(count["relaxations"] for count in self.counts)
        snapped = f"the structure snapped to another equilibrium {falls} time{'s' * (falls > 1)}; see its log"
        notes = [snapped] if falls else []
        status, notes = ("collapsed", [*notes, self.collapse]) if self.collapse else (status, notes)
        balance = Equilibrium(self.system.reference if self.system else 0.0)
        for leg, response in zip(legs, responses, strict=True):
            balance.add(leg[0].structure, response(), floats([step.joint_loads for step in leg]))
        notes += balance.notes("give a smaller tolerance")
        facts = self.facts() | {"equilibrium_error": balance.error} | ({"status": status} if status else {})
        return NonlinearResult(self.case.name, self.run.model.units, tables, notes, facts)


@singledispatch
def march(case: NonlinearCase, course: Course) -> Iterator[Step]:
    """Each converged step of a static case, as it is reached."""
    raise InputError(f"{case.label} {_NO_STEPS}")


def stepping(case: Case, run: Run) -> Iterator[NonlinearResult]:
    refuse_unsupported(run.model, lambda entry: case.name in entry.cases)
    if not isinstance(case, NonlinearCase):
        raise InputError(f"{case.label} {_NO_STEPS}")
    course = Course(case, run)
    for step in march(case, course):
        yield course.result([step])
    run.states[case.name] = course.system


def alone(case: NonlinearCase) -> NonlinearCase:
    """The case as it can be checked before those that it comes after have run."""
    return case.with_checked(after=None, geometry=case.geometry or ("chord" if case.after else None))


@check.register
def _check(case: NonlinearCase, run: Run) -> None:
    """Building a leg checks the hinges, fibres and loads."""
    course = Course(alone(case), run)
    course.leg([Action(getattr(case, "factors", {}))])


@solve.register
def _marched(case: NonlinearCase, run: Run) -> NonlinearResult:
    course, steps, progress = Course(case, run), [], Progress(case.name, run.shows_progress)
    before = course.system
    try:
        for step in march(case, course):
            steps += [step] * step.kept
            progress.update(step.progress)
    except (AnalysisError, KeyboardInterrupt) as error:
        if course.system and course.system is not before and course.system.last.states:
            if not steps or course.system.last is not steps[-1].response:
                steps.append(course.step("last", 1.0))
            run.results[case.name] = course.result(steps, "stopped")
        raise error
    finally:
        progress.close()
    assert course.system
    course.system.structure.release_factor()
    run.states[case.name] = course.system
    return course.result(steps)
