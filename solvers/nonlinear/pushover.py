"""Pushover: the load factor is whatever takes a joint to its target."""

import math
from collections.abc import Iterator

import numpy as np

from femcore.arrays import Floats, floats, lengths_of
from femcore.assembly.family import Output, Response
from femcore.assembly.nonlinear.behaviour import Action
from femcore.assembly.nonlinear.stages import attached_nodes
from femcore.assembly.structure import Structure
from femcore.errors import AnalysisError, ConvergenceError, MechanismError
from femcore.model.cases import Modal
from femcore.model.fields import DOFS
from femcore.model.nonlinear_cases import Pushover
from femcore.results.quantity import Layout
from femcore.results.table import Table
from femcore.solvers.modal import Modes, natural_modes
from femcore.solvers.nonlinear.course import Course, Step, march
from femcore.solvers.nonlinear.statics import Statics

_MODES = 12
_WITH_FIBRES = 1e-5
"""The tolerance. Hinges reach their answer exactly, but each further digit of a fibre's costs an iteration."""
_LONGEST_PATH = 30
"""Times the case's steps, where those do not advance the joint itself."""


def _dof(case: Pushover) -> int:
    return DOFS.index(case.direction if case.direction in DOFS else "U" + case.direction)


def _joint(case: Pushover, course: Course) -> int:
    mesh = course.run.mesh
    if case.joint is not None:
        return mesh.selection.index["joints"][case.joint]
    equations, standing = course.built.structure.equations, attached_nodes(mesh, course.built.objects)
    moving = standing & (abs(equations.weights[_dof(case) :: 6, : equations.free]).sum(axis=1) > 0)
    joints = np.flatnonzero((moving if moving[: mesh.joint_count].any() else standing)[: mesh.joint_count])
    top = joints[mesh.xyz[joints, 2] >= mesh.xyz[joints, 2].max() - mesh.tolerance]
    joint = int(top[lengths_of(mesh.xyz[top] - mesh.xyz[top].mean(axis=0)).round(9).argmin()])
    course.log.append(f"joint '{mesh.names[joint]}' is the one that is pushed")
    return joint


def _modes(case: Pushover, course: Course, structure: Structure) -> Modes:
    return natural_modes(structure, Modal(modes=_MODES, mass_source=case.mass_source), [])


def _to_unit_force(case: Pushover, course: Course, motion: Floats) -> Floats:
    forces = course.inertia(motion)
    if (total := np.vdot(forces, course.rigid_motion(np.eye(6)[_dof(case)]))) == 0:
        raise AnalysisError(f"no mass moves in {case.direction}; give masses, or loads")
    return floats(forces / total)


def _modal_shape(case: Pushover, course: Course, modes: Modes) -> Floats:
    mode = np.abs(modes.participation[:, _dof(case)]).argmax()
    return _to_unit_force(case, course, modes.structure.equations.spread(modes.shapes[:, mode, None])[0])


def _action(case: Pushover, course: Course) -> Action:
    modes: Modes | None = course.run.states[case.modal] if case.modal else None
    if modes is not None and not isinstance(modes, Modes):
        raise course.run.model.error(case, f"'{case.modal}' is not a modal case; name one")
    if case.has_own_loads:
        forces = course.shaken(case.acceleration)
        for number, factor in case.modes.items() if modes else ():
            assert modes
            if number > len(modes.roots):
                raise AnalysisError(f"'{case.modal}' has no mode {number}; ask it for more")
            shape = modes.structure.equations.spread(modes.shapes[:, number - 1, None])[0]
            forces = factor * modes.roots[number - 1] * course.inertia(shape) + (0 if forces is None else forces)
        return Action(case.factors, forces)
    if case.shape == "uniform":
        moving = (
            abs(course.built.structure.equations.weights[:, : course.built.structure.equations.free]).sum(axis=1) > 0
        )
        return Action(
            {}, _to_unit_force(case, course, course.rigid_motion(np.eye(6)[_dof(case)]) * moving.reshape(-1, 6))
        )
    start = course.system.linearised if course.system else course.built.structure
    return Action({}, _modal_shape(case, course, modes or _modes(case, course, start)))


def _capacity(statics: Statics, joint: int, dof: int) -> Output:
    system, before = statics.system, statics.system.last
    reactions = system.structure.outputs["base-reactions"]
    units = ("L", "F") if dof < 3 else ("rad", "F·L")
    layout = Layout(Table({}), {"Displacement": units[0], "BaseShear": units[1], "Factor": ""})

    def recover(response: Response) -> Floats:
        moved = response.displacements[:, joint, dof] - before.displacements[0, joint, dof]
        shear = (reactions.recover(before) - reactions.recover(response))[:, 0, dof]
        return np.column_stack((moved, shear, response.states["levels"]))[:, None]

    return Output(lambda: layout, recover)


def _protocol(case: Pushover) -> Floats:
    size, points = max(map(abs, case.target)) / case.steps, [np.zeros(1)]
    for target in case.target:
        count = math.ceil(abs(target - points[-1][-1]) / size - 1e-9)
        points += [np.linspace(points[-1][-1], target, count + 1)[1:]] * (count > 0)
    return floats(np.concatenate(points)[1:])


def _by_displacement(case: Pushover, statics: Statics, monitor: Floats) -> Iterator[float]:
    statics.control, targets = monitor, _protocol(case)
    for index, target in enumerate(targets):
        statics.advance(float(target))
        yield (index + 1) / len(targets)


def _along_path(case: Pushover, statics: Statics, monitor: Floats) -> Iterator[float]:
    """Steps as long as the first, along the load or along the last step (Riks 1979). The joint controls the last."""
    (target,), system = case.target, statics.system
    translation = system.equations.dof[: system.free] < 3
    heading = statics.rate() * target / case.steps / (monitor @ statics.rate())
    length = float(np.linalg.norm(heading * translation))
    conjugate = statics.push / (statics.push @ heading)
    furthest, unloading = 0.0, False
    for _ in range(_LONGEST_PATH * case.steps):
        start = statics.z[:-1]
        if monitor @ (start + heading) / target >= 1 - 1e-9:
            statics.control = monitor
            statics.advance(target)
            yield 1.0
            return
        along = heading * translation / (length * np.linalg.norm(heading * translation))
        if unloading:
            statics.control = monitor
            statics.advance(statics.position() + target * min(1 / case.steps, 1 - statics.position() / target))
        else:
            statics.control = conjugate if case.control == "conjugate" else along
            statics.advance(statics.position() + 1)
        heading, reached = statics.z[:-1] - start, float(monitor @ statics.z[:-1] / target)
        # At a sharp corner the path can turn onto the elastic unloading, which a true snap-back is not.
        unloading = reached < furthest and (unloading or statics.is_positive())
        furthest = max(furthest, reached)
        yield reached
    raise ConvergenceError(
        f"the joint has reached only {monitor @ statics.z[:-1]:.5g} in {_LONGEST_PATH * case.steps} steps; "
        "push a joint that goes on moving"
    )


def _adapt(case: Pushover, course: Course, statics: Statics) -> bool:
    """Once the tangent is no longer positive it has no modes, and the shape stays as it is."""
    try:
        statics.reshape(_modal_shape(case, course, _modes(case, course, statics.system.tangent_structure())))
    except MechanismError:
        course.log.append(f"the shape of the forces is kept from a displacement of {statics.position():.5g} on")
        return False
    return True


def follow(statics: Statics, monitor: Floats, tolerance: float | None = None) -> None:
    """Make a leg a pushover of the displacement ``monitor``·x."""
    statics.monitor = monitor
    if statics.system.has_fibres:
        statics.tolerance = tolerance or _WITH_FIBRES


@march.register
def _pushed(case: Pushover, course: Course) -> Iterator[Step]:
    course.settle()
    joint, dof = _joint(case, course), _dof(case)
    statics = course.statics(_action(case, course), releases=False)
    equations, where = statics.system.equations, f"joint '{course.run.mesh.names[joint]}' in {DOFS[dof]}"
    monitor = floats(equations.weights[[6 * joint + dof]].toarray()[0, : equations.free])
    if not monitor.any():
        raise course.run.model.error(case, f"{where} is held, so cannot be pushed; name another")
    sizes = np.abs(statics.rate() / equations.scale[: equations.free])
    if not abs(monitor @ statics.rate()) * (1 if dof < 3 else course.run.mesh.size) > 1e-9 * sizes.max():
        raise AnalysisError(f"its forces do not move {where}; check the loads and the direction")
    if case.follow_loads and monitor @ statics.rate() * next(filter(None, case.target)) < 0:
        case = case.with_checked(target=tuple(-target for target in case.target))
    follow(statics, monitor, case.tolerance)
    course.extra["capacity"] = _capacity(statics, joint, dof)
    yield (step := course.step("0", 0.0))
    adapting, path = case.shape == "adaptive", _by_displacement if case.control == "displacement" else _along_path
    try:
        for number, progress in enumerate(path(case, statics, monitor), 1):
            yield (step := course.step(str(number), progress))
            adapting = adapting and progress < 1 and _adapt(case, course, statics)
    except ConvergenceError as error:
        if not statics.ran_away:
            raise
        course.collapse = str(error)
        yield course.step("last", 1.0, statics.system.last is not step.response)
