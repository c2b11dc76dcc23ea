"""Each mode's part in the results of a linear case (Chopra, Dynamics of Structures, sections 12.8 to 13.1)."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.family import Response
from femcore.errors import InputError, listing
from femcore.model.cases import Modal, ResponseSpectrum, Static
from femcore.model.histories import ModalHistory
from femcore.motions.arguments import finite
from femcore.results.case import CaseResult
from femcore.results.drifts import storey_drifts
from femcore.results.quantity import Quantity
from femcore.solvers.history.kinematics import Steps, channels
from femcore.solvers.history.superposition import Superposition
from femcore.solvers.modal import Modes, natural_modes
from femcore.solvers.run import Run
from femcore.solvers.spectrum.solver import SpectrumAnalysis
from femcore.solvers.static import loaded_response

REST = "Rest"
"""The step that holds what no mode does."""
_STATIC_MODES = 12


class _Parts(NamedTuple):
    """``tables`` recover their values from ``states``, which has a step for each label."""

    tables: Mapping[str, Any]
    states: Response | Steps
    labels: list[str]
    notes: list[str]
    whole_drifts: Callable[[], Floats] | None = None
    """Of the joints, where that is not the sum of the steps."""


def _numbers(modes: Modes) -> list[str]:
    return [str(number + 1) for number in range(len(modes.roots))]


def _of_static(case: Static, run: Run, count: int) -> _Parts:
    structure = run.structure_for(case)
    modes = natural_modes(structure, Modal(modes=count, mass_source=case.mass_source), [])
    whole = loaded_response(structure, case)
    # The modes are orthonormal in the mass, so this is φᵀ·p/ω².
    momentum = structure.equations.gather(floats(modes.inertia.masses.nodal @ whole.displacements.ravel())[None])
    amplitudes = modes.shapes.T @ momentum[: len(modes.shapes), 0]
    weights = np.block([[np.diag(amplitudes), np.zeros((len(amplitudes), 1))], [-amplitudes, np.ones(1)]])
    parts = Response.joined([modes.response, whole]).mixed(weights)
    return _Parts(structure.outputs, parts, [*_numbers(modes), REST], [])


def _of_spectrum(case: ResponseSpectrum, modes: Modes, direction: str | None) -> _Parts:
    analysis, outputs = SpectrumAnalysis(case, modes), modes.structure.outputs
    by_direction = analysis.amplitudes()
    chosen = [name for name in by_direction if direction is None or name == str(direction).upper()]
    if len(chosen) != 1:
        raise case.error(f"give one of its directions, {listing(by_direction)}, as 'direction'")
    notes = analysis.notes + ["the modes' parts leave out its accidental torsion"] * bool(case.eccentricity)
    parts = modes.response.mixed(np.diag(by_direction[chosen[0]]))
    return _Parts(outputs, parts, _numbers(modes), notes, lambda: analysis.quantity(outputs["joint-drifts"]).values)


def _state_at(history: Superposition, case: ModalHistory, time: float | None) -> tuple[Floats, Floats]:
    dt, duration = history.excitation.dt, history.excitation.duration
    for block in history.blocks() if time is not None else ():
        if len(found := np.flatnonzero(np.abs(block.times - finite("time", time)) < 1e-4 * dt)):
            return block.times[found], block.states[found]
    raise case.error(f"give the 'time' of one of its steps: a multiple of {dt:g} s, up to {duration:g}")


def _of_history(case: ModalHistory, modes: Modes, time: float | None) -> _Parts:
    history, count = Superposition(case, modes), len(modes.roots)
    instant, state = _state_at(history, case, time)
    times = np.repeat(instant, count + 1)
    # Each step has one mode's state. The loads' own terms, which every step would have, stay in the last alone.
    weights = history.basis.weights(times, state * np.eye(count + 1, count)[:, None])
    for part in weights:
        part[:-1] -= part[-1]
    ground = history.excitation.ground(times)
    ground[:, :-1] = 0
    velocities, accelerations = (np.tensordot(part, history.basis.shapes, 1) for part in weights[1:])
    steps = Steps(history.basis.response.mixed(weights[0]), velocities, accelerations, ground)
    tables = channels(modes.structure.mesh, modes.inertia.masses, modes.structure.outputs)
    return _Parts(tables, steps, [*_numbers(modes), REST], history.notes)


def _parts(run: Run, name: str, options: Mapping[str, Any]) -> _Parts:
    kinds = {Static: "modes", ResponseSpectrum: "direction", ModalHistory: "time"}
    case = run.model.cases.get(name)
    if case is not None and type(case) not in kinds:
        raise case.error("it is no sum of modes; name a Static, ResponseSpectrum or ModalHistory case")
    case = run.prepared(name)
    for option, value in options.items():
        if value is not None and option != kinds[type(case)]:
            raise InputError(f"{case.label} takes '{kinds[type(case)]}', and not '{option}'")
    run.refuse_unsupported(case)
    if isinstance(case, Static):
        return _of_static(case, run, _STATIC_MODES if options["modes"] is None else options["modes"])
    modes = run.states[case.prerequisites(run.model)[0]]
    if isinstance(case, ResponseSpectrum):
        return _of_spectrum(case, modes, options["direction"])
    assert isinstance(case, ModalHistory)
    return _of_history(case, modes, options["time"])


def contributions(run: Run, name: str, modes: int | None, direction: str | None, time: float | None) -> CaseResult:
    """Every table of a case, with a step for each mode."""
    parts = _parts(run, name, {"modes": modes, "direction": direction, "time": time})

    def quantity(table: str) -> Quantity:
        return Quantity(parts.tables[table].layout(), parts.labels, parts.tables[table].recover(parts.states))

    def drifts() -> Quantity:
        joints = quantity("joint-drifts")
        return storey_drifts(joints, parts.whole_drifts() if parts.whole_drifts else joints.values.sum(axis=0)[None])

    tables: dict[str, Callable[[], Quantity]] = {table: partial(quantity, table) for table in parts.tables}
    if "joint-drifts" in tables:
        tables["storey-drifts"] = drifts
    return CaseResult(name, run.model.units, tables, list(dict.fromkeys(parts.notes)))
