"""The nonlinear history."""

import numpy as np

from femcore.arrays import floats
from femcore.assembly.nonlinear.behaviour import Action
from femcore.errors import AnalysisError, ConvergenceError
from femcore.model.histories import NonlinearHistory
from femcore.results.history import HistoryResult
from femcore.solvers.history.direct import integration_doubts
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.history.recorder import Recorder
from femcore.solvers.history.selection import Selection
from femcore.solvers.history.start import given_state
from femcore.solvers.inertia import Inertia
from femcore.solvers.nonlinear.collapse import CollapseWatch
from femcore.solvers.nonlinear.course import Course, alone
from femcore.solvers.nonlinear.dynamics import Dynamics
from femcore.solvers.nonlinear.reporter import Reporter
from femcore.solvers.nonlinear.system import System
from femcore.solvers.run import Run, check, solve
from femcore.solvers.viscous import ModalDamping

_BLOCK = 1000


def shaken_leg(case: NonlinearHistory, course: Course) -> tuple[System, Excitation]:
    linear = course.built.structure
    excitation = Excitation(case, linear, linear.masses(case.mass_source))
    system = course.leg([Action({load.pattern: 1.0} if load.pattern else {}) for load in case.loads])
    ground = [not load.pattern for load in case.loads]
    system.loads[:, ground] = system.pushes[:, ground] = excitation.forces[:, ground]
    return system, excitation


@check.register
def _check(case: NonlinearHistory, run: Run) -> None:
    if case.newmark[1] * 2 < case.newmark[0] * (1 - 1e-12):
        raise run.model.error(case, "a nonlinear history must be stable at any step; give a beta of gamma/2 or more")
    system, excitation = shaken_leg(case, Course(alone(case), run))
    Selection(case, excitation, system.structure.outputs)


def _integrate(case: NonlinearHistory, dynamics: Dynamics, excitation: Excitation, reporter: Reporter) -> str:
    """Gives what collapsed, if anything did."""
    system, watch = dynamics.system, CollapseWatch(dynamics.system, case.collapse_drift)
    dynamics.start(given_state(case, system.structure, dynamics.mass))
    reporter.add()
    for first in range(1, excitation.steps + 1, _BLOCK):
        times = excitation.dt * np.arange(first, min(first + _BLOCK, excitation.steps + 1))
        for time, levels in zip(times.tolist(), floats(excitation.factors(times)), strict=True):
            for _ in dynamics.advance(time, levels):
                reporter.add()
                if fallen := watch.found(system.motion.displacements):
                    return fallen
    return ""


@solve.register
def _history(case: NonlinearHistory, run: Run) -> HistoryResult:
    course = Course(case, run)
    course.settle()
    system, excitation = shaken_leg(case, course)
    if not system.free:
        raise AnalysisError("nothing can move; remove a support")
    excitation.refuse_dragged(springs=bool(case.damping.stiffness or system.viscous))
    modal = ModalDamping(run, case, case.damping, case.modal, excitation.masses)
    notes = integration_doubts(case, excitation, system.structure, Inertia(system.structure, excitation.masses), modal)
    system.structure.stiffness.solve(system.pushes[: system.free])
    dynamics = Dynamics(case, system, excitation, modal)
    course.counts.append(dynamics.counts)
    with Recorder(case, run, excitation, system.structure.outputs) as recorder:
        recorder.notes += notes
        reporter = Reporter(dynamics, excitation, recorder)
        try:
            fallen = _integrate(case, dynamics, excitation, reporter)
        except ConvergenceError:
            reporter.flush()
            run.results[case.name] = recorder.result("stopped")
            raise
        reporter.finish()
        recorder.notes += [fallen] * bool(fallen)
        result = recorder.result("collapsed") if fallen else recorder.result()
    result.facts |= course.facts()
    system.structure.release_factor()
    run.states[case.name] = system
    return result
