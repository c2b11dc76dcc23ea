"""Nonlinear static, staged, buckling and nonlinear history cases."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from femcore.assembly.nonlinear.stages import ELEMENTS, chosen
from femcore.assembly.selection import TABLES
from femcore.formats.sap2000.dynamics import DIRECT, MODAL
from femcore.formats.sap2000.export.cases import STRUCTURAL, add_damping, add_loads, define
from femcore.formats.sap2000.export.context import Export, Fields, UnwritableError, named, refuse_other_fields, writes
from femcore.formats.sap2000.export.dynamics import HISTORY, add_history, add_integration, damping_modes, write_function
from femcore.formats.sap2000.export.joints import add_group
from femcore.formats.sap2000.nonlinear.cases import APPLICATION, GEOMETRY, PARAMETERS
from femcore.formats.sap2000.nonlinear.stages import DATA, DEFINITIONS
from femcore.formats.sap2000.properties import FRAME_MODIFIERS
from femcore.formats.sap2000.static_loads import STATIC
from femcore.model.cases import Modal, NonlinearCase
from femcore.model.fields import DOFS, LOCAL_DOFS, dof_index
from femcore.model.histories import FastHistory, HistoryLoad, NonlinearHistory
from femcore.model.nonlinear_cases import Buckling, Change, NonlinearStatic, Pushover, Stage, Staged
from femcore.model.time_functions import Ramp
from femcore.solvers.modal import natural_modes
from femcore.solvers.nonlinear.loading import all_stages
from femcore.solvers.static import static_response

_NONLINEAR = f"{STRUCTURAL} geometry tolerance"


def _geometry(job: Export, case: Any) -> str:
    while case.geometry is None and case.after:
        case = job.model.cases[case.after]
    theirs = {ours: name for name, ours in GEOMETRY.items()}
    if case.geometry not in (None, *theirs):
        raise UnwritableError(f"the geometry '{case.geometry}'")
    return theirs[case.geometry or "linear"]


def _define(job: Export, case: NonlinearCase, kind: str, saved: int | None = None, **fields: object) -> None:
    for feature in job.nonlinear_gaps:
        raise UnwritableError(feature)
    define(job, case, kind, **fields)
    table = f"{DIRECT} 5 - NONLINEAR PARAMETERS" if kind == "NonDirHist" else PARAMETERS
    states = named("ResultsSave MinNumState MaxNumState", ("Multiple States", saved, 2 * saved)) if saved else {}
    job.add(table, Case=case.name, GeoNonLin=_geometry(job, case), **states)


@writes(NonlinearStatic, f"{_NONLINEAR} loads acceleration steps keep")
def _in_full(job: Export, case: NonlinearStatic) -> None:
    _define(job, case, "NonStatic", (case.steps or 10) if case.keep == "all" else None)
    add_loads(job, STATIC, case.name, case.factors, case.acceleration)
    job.add(APPLICATION, Case=case.name, LoadApp="Full Load")


def _modal_pattern(job: Export, case: Pushover, dof: int) -> tuple[str, float]:
    """A new pattern of a mode's forces, and how they move the joint. SAP2000's own modes have no known sign."""
    modal = job.model.cases.get(case.modal or "")
    modes = natural_modes(job.structure, modal if isinstance(modal, Modal) else Modal(mass_source=case.mass_source), [])
    shape = modes.structure.equations.spread(modes.shapes[:, [np.abs(modes.participation[:, dof]).argmax()]])[0]
    forces, name = (modes.inertia.masses.nodal @ shape.ravel()).reshape(-1, 6), f"{case.name} shape"
    total = forces[:, dof].sum()
    job.add("LOAD PATTERN DEFINITIONS", LoadPat=name, DesignType="Other", SelfWtMult=0)
    for node in np.flatnonzero(forces.any(axis=1)):
        values = named("F1 F2 F3 M1 M2 M3", forces[node] / total)
        job.add("JOINT LOADS - FORCE", Joint=job.joint(node), LoadPat=name, CoordSys="GLOBAL", **values)
    job.note(f"case '{case.name}' pushes with joint forces in the shape of a mode of the unloaded structure")
    return name, float(shape[job.mesh.selection.index["joints"][case.joint or ""], dof] / total)


def _pushing(job: Export, case: Pushover, dof: int) -> tuple[Mapping[str, float], Any, float]:
    """The factors and the ground's acceleration, and how they move the joint."""
    if not case.has_own_loads and case.shape != "uniform":
        pattern, moved = _modal_pattern(job, case, dof)
        return {pattern: 1.0}, np.zeros(3), moved
    ground = np.array(case.acceleration) if case.has_own_loads else -np.eye(6)[dof, :3]
    inertia = job.structure.masses(case.mass_source).inertia(np.zeros(3))[:, :3] @ ground
    response = static_response(job.structure, case.factors, -inertia)
    return case.factors, ground, response.displacements[0, job.mesh.selection.index["joints"][case.joint or ""], dof]


@writes(
    Pushover, f"{_NONLINEAR} direction target joint loads acceleration modes modal shape control follow_loads steps"
)
def _pushover(job: Export, case: Pushover) -> None:
    """SAP2000's target is a magnitude, so the loads are turned to push towards ours."""
    dof = dof_index(case.direction if case.direction in DOFS else "U" + case.direction)
    if len(case.target) > 1 or case.shape == "adaptive" or case.control == "arc-length":
        raise UnwritableError("a cyclic, adaptive or arc-length pushover")
    if case.follow_loads and case.has_own_loads:
        factors, ground, sense = case.factors, np.array(case.acceleration), 1.0
    elif case.joint is None or case.modes or any(job.model.joints[case.joint].angles or ()):
        raise UnwritableError("a pushover by modes, or without a named joint in global axes")
    else:
        factors, ground, moved = _pushing(job, case, dof)
        sense = 1.0 if case.follow_loads else float(np.sign(moved * case.target[0]))
    _define(job, case, "NonStatic", case.steps, ModalCase=case.modal if case.modes else None)
    add_loads(job, STATIC, case.name, {name: sense * factor for name, factor in factors.items()}, sense * ground)
    for mode, factor in case.modes.items():
        job.add(STATIC, Case=case.name, LoadType="Mode", LoadName=f"Mode {mode}", LoadSF=factor)
    job.add(
        APPLICATION,
        **named("Case LoadApp", (case.name, "Displ Ctrl")),
        DisplType="Conjugate" if case.control == "conjugate" else "Monitored",
        **{"TargetDispl" if dof < 3 else "TargetRot": abs(case.target[0])},
        **named("MonitorDOF MonitorJt", (LOCAL_DOFS[dof], case.joint)),
    )


def _group(job: Export, case: Staged, objects: Any, tables: Sequence[str] = ELEMENTS) -> Fields:
    flags = chosen(job.mesh, objects, case, tables)
    if not any(rows.any() for rows in flags.values()):
        return {}
    add_group(job, name := job.new_name("STAGE~"), {table: job.names(table, rows) for table, rows in flags.items()})
    return {"ObjType": "Group", "ObjName": name}


def _changes(job: Export, case: Staged, change: Change) -> list[tuple[str, Fields, Fields]]:
    refuse_other_fields(change, ("on", "section", "modifiers"))
    rows = []
    if change.section:
        kind, table = ("Frame", "frames") if change.section in job.model.sections else ("Area", "shells")
        rows.append(
            ("Change Section", _group(job, case, change.on, [table]), {"ItemType": kind, "ItemName": change.section})
        )
    if change.modifiers:
        factors = named(FRAME_MODIFIERS, dataclasses.astuple(change.modifiers))
        job.add("FRAME PROPERTY MODIFIER DEFINITIONS", Name=(name := job.new_name("MODIFIERS")), **factors)
        rows.append(
            ("Change Modifiers", _group(job, case, change.on, ["frames"]), {"ItemType": "Frame", "ItemName": name})
        )
    return rows


def _stage(job: Export, case: Staged, number: int, stage: Stage) -> None:
    job.add(DEFINITIONS, Case=case.name, Stage=number, Duration=0, Output=True, OutputName=stage.name)
    rows = [
        ("Remove Structure", _group(job, case, stage.remove), {}),
        ("Add Structure", _group(job, case, stage.add), {"Age": 0}),
    ]
    rows += [row for change in stage.changes for row in _changes(job, case, change)]
    everything = {"ObjType": "Group", "ObjName": "ALL"}
    loading = [("Load Objects", everything, stage.loads), ("Load Objects If Added", everything, stage.loads_on_added)]
    loading += [("Load Objects", _group(job, case, part.on, TABLES), part.loads) for part in stage.partial_loads]
    for operation, objects, factors in loading:
        rows += [
            (operation, objects, named("LoadType LoadName LoadSF", ("Load pattern", *item))) for item in factors.items()
        ]
    for operation, objects, fields in rows:
        if objects:
            job.add(DATA, Case=case.name, Stage=number, Operation=operation, **objects, **fields)


@writes(Staged, f"{_NONLINEAR} stages by_storey steps")
def _staged(job: Export, case: Staged) -> None:
    if job.has_moved_weights:
        raise UnwritableError("stages beside floors that pass on their weight")
    _define(job, case, "StagedConst")
    for number, stage in enumerate(all_stages(case, job.mesh), 1):
        _stage(job, case, number, stage)


@writes(Buckling, f"{STRUCTURAL} loads modes acceleration reversed")
def _buckling(job: Export, case: Buckling) -> None:
    if not case.reversed:
        job.note(f"case '{case.name}' will list negative factors too, as with reversed=True")
    define(job, case, "LinBuckling")
    job.add("CASE - BUCKLING 1 - GENERAL", Case=case.name, NumBuckMode=case.modes, EigenTol=1e-9)
    add_loads(job, "CASE - BUCKLING 2 - LOAD ASSIGNMENTS", case.name, case.factors, case.acceleration)


@writes(NonlinearHistory, f"{_NONLINEAR} {HISTORY} alpha gamma beta collapse_drift")
def _history(job: Export, case: NonlinearHistory) -> None:
    _define(job, case, "NonDirHist", ModalCase=damping_modes(job, case))
    add_integration(job, case)


def _slow_ramp(job: Export, case: FastHistory) -> FastHistory:
    """A history that applies the preload, and is slow and damped enough to end at rest."""
    period = float(natural_modes(job.structure, Modal(modes=1), []).periods[0])
    ramp = Ramp(f"{case.name} preload", 10 * period)
    write_function(job, ramp)
    job.model.add(ramp)
    loads = [HistoryLoad(ramp.name, pattern=pattern, scale=factor) for pattern, factor in case.preload.items()]
    return FastHistory(ramp.name, loads, modal=case.modal, dt=period / 5, steps=100, damping=0.99)


@writes(FastHistory, f"{HISTORY} preload")
def _fast_history(job: Export, case: FastHistory) -> None:
    for feature in job.nonlinear_gaps:
        raise UnwritableError(feature)
    start, (modal,) = "Zero", case.prerequisites(job.model)
    if case.preload:
        _fast_history(job, before := _slow_ramp(job, case))
        start = before.name
    job.add(
        "LOAD CASE DEFINITIONS", Case=case.name, Type="NonModHist", InitialCond=start, ModalCase=modal, RunCase=True
    )
    add_history(job, MODAL, case, HistoryType="Transient", **add_damping(job, MODAL, 3, case.name, case.damping))
