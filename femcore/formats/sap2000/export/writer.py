"""From a model to a text file: each record is written, left out with a warning, or refused."""

import dataclasses
from pathlib import Path
from typing import Any

from femcore.assembly.mesh import Mesh
from femcore.errors import InputError
from femcore.files import PathLike, replacing
from femcore.formats.sap2000.export import (
    areas,
    cases,
    dynamics,
    frames,
    joints,
    loads,
    masses,
    nonlinear,
    properties,
    yielding,
)
from femcore.formats.sap2000.export.context import WRITERS, Export, UnwritableError, refuse_other_fields
from femcore.formats.sap2000.export.text import as_text
from femcore.formats.sap2000.reader import read_sap2000
from femcore.model.cases import Case, ModifierSet, StructuralCase
from femcore.model.fields import DOFS
from femcore.model.hinges import HingeType, Yielding
from femcore.model.lateral import EquivalentLoad
from femcore.model.laws import Law
from femcore.model.masses import MassSource
from femcore.model.model import Model
from femcore.model.record import Record
from femcore.model.sections import Prismatic
from femcore.model.spectra import Spectrum
from femcore.model.unsupported import Unsupported, UnsupportedCase
from femcore.solvers.run import plan
from femcore.units import Units

_FORCES = {"N": "N", "kN": "KN", "kgf": "Kgf", "tonf": "Tonf", "lb": "lb", "kip": "Kip"}
_CHANGE_NO_ANSWER = (
    "procedures",
    "pier_sections",
    "piers",
    "spandrels",
    "roofs",
    "grids",
    "modifier_sets",
    "recordings",
)
_WRITING_MODULES = (dynamics, nonlinear, yielding)
"""Imported for the writers that they register."""


def _units(units: Units) -> str:
    """Temperatures and expansions are written as they are, so their product holds in either degree."""
    customary = units.force in ("lb", "kip")
    if units.force not in _FORCES or customary != (units.length in ("in", "ft")):
        raise InputError(
            f"SAP2000 has no units {units.force}, {units.length}; build the model in others, such as kN, m"
        )
    return f"{_FORCES[units.force]}, {units.length}, {'F' if customary else 'C'}"


def _product(first: Any, second: Any) -> Any:
    if first is None:
        return second
    return type(first)(*(a * b for a, b in zip(*map(dataclasses.astuple, (first, second)), strict=True)))


def _with_one_stiffness(model: Model) -> Model:
    """SAP2000 has one set of modifiers for all cases, so a set that they all name is given to the objects."""
    used = {case.modifiers for case in model.all(StructuralCase) if case.modifiers or not case.after}
    if len(used) != 1 or (chosen := model.named(ModifierSet).get(used.pop() or "")) is None:
        return model
    if chosen.rigid_floors:
        raise model.error(chosen, "rigid_floors cannot be written; make the storeys' diaphragms rigid instead")
    selection = Mesh(model).selection
    for table, targets in (("frames", chosen.frames), ("shells", chosen.shells)):
        names = list(model.records(table))
        for target, modifiers in targets.items():
            for row in selection.find(table, [target], chosen):
                entry: Any = model.records(table)[names[row]]
                model.edit(entry, modifiers=_product(entry.modifiers, modifiers))
    for case in model.all(StructuralCase):
        model.edit(case, modifiers=None)
    model.remove(chosen)
    return model


def _write(job: Export, entry: Record) -> None:
    if type(entry) in WRITERS:
        writer, fields = WRITERS[type(entry)]
        refuse_other_fields(entry, fields)
        writer(job, entry)
    elif isinstance(entry, Spectrum):
        cases.write_points(job, entry)
    elif isinstance(entry, Prismatic):
        properties.write_prismatic(job, entry)
    elif entry.table in ("reinforcement", "fibres"):
        job.note("the bars and fibres of sections are left out")
    elif entry.table in _CHANGE_NO_ANSWER:
        job.note(f"SAP2000 has no {entry.table.replace('_', ' ')}, so they are left out")
    elif not isinstance(entry, EquivalentLoad | Unsupported | Law | HingeType):
        raise UnwritableError(
            entry.feature if isinstance(entry, UnsupportedCase) else f"the kind {type(entry).__name__}"
        )


def _incomplete_patterns(job: Export) -> dict[str, str]:
    """What each lacks. A model that lacks part of its structure or mass cannot be written at all."""
    weighed = {pattern for source in job.model.all(MassSource) for pattern in source.patterns}
    for entry in job.model.all(Unsupported):
        if entry.stops_everything or entry.mass or weighed.intersection(entry.patterns):
            raise job.model.error(entry, f"{entry.feature} was not read, so it cannot be written; remove this record")
    return {pattern: entry.feature for entry in job.model.all(Unsupported) for pattern in entry.patterns}


def _write_cases(job: Export, incomplete: dict[str, str]) -> None:
    stopped = {case: entry.feature for entry in job.model.all(Unsupported) for case in entry.cases}
    left_out: set[str] = set()
    for case in plan(job.model):
        reasons = [f"the case '{name}' that it needs" for name in case.prerequisites(job.model) if name in left_out]
        reasons += [
            incomplete[pattern]
            for pattern in getattr(case, "factors", getattr(case, "patterns", ()))
            if pattern in incomplete
        ]
        written = len(job.rows)
        try:
            for reason in filter(None, [stopped.get(case.name), *reasons]):
                raise UnwritableError(reason)
            _write(job, case)
        except UnwritableError as feature:
            del job.rows[written:]
            left_out.add(case.name)
            job.note(f"case '{case.name}' is left out, since {feature} cannot be written")


def _filled(model: Model) -> Export:
    job = Export(_with_one_stiffness(model.copy()))
    incomplete = _incomplete_patterns(job)
    job.add("PROGRAM CONTROL", ProgramName="SAP2000", Version="22.0.0", CurrUnits=_units(model.units))
    job.add("ACTIVE DEGREES OF FREEDOM", **{dof: dof in model.settings.active for dof in DOFS})
    job.add("COORDINATE SYSTEMS", Name="GLOBAL", Type="Cartesian", X=0, Y=0, Z=0, AboutZ=0, AboutY=0, AboutX=0)
    job.add("PREFERENCES - DIMENSIONAL", MergeTol=job.mesh.tolerance)
    properties.write_materials(job)
    areas.lay_out_areas(job)
    for entry in job.model:
        written = len(job.rows)
        try:
            if not isinstance(entry, Case):
                _write(job, entry)
        except UnwritableError as feature:
            if not isinstance(entry, Yielding):
                raise job.refusal(entry, feature) from None
            del job.rows[written:]
            job.nonlinear_gaps.append(str(feature))
            job.note(f"{entry.label} is left out, since {feature} cannot be written")
    for pattern, feature_name in incomplete.items():
        job.note(f"pattern '{pattern}' is written without {feature_name}")
    loads.write_derived_loads(job, [pattern for pattern in job.mesh.patterns if pattern not in incomplete])
    masses.write_masses(job)
    _write_cases(job, incomplete)
    for step in (joints.write_supports, joints.write_groups, frames.write_divisions, joints.write_added_joints):
        step(job)
    return job


def _size(mesh: Mesh) -> tuple[int, int, int]:
    return len(mesh.xyz), len(mesh.frames.member), sum(len(owners) for owners, _ in mesh.shells)


def write_sap2000(model: Model, path: PathLike) -> list[str]:
    """Gives the warnings. The file is read back, and kept only if it has the model's mesh."""
    job = _filled(model)
    with replacing(path) as scratch:
        scratch.write_text(as_text(Path(path).name, job.rows), encoding="utf-8", newline="")
        if (found := _size(Mesh(read_sap2000(scratch, Model)))) != _size(job.mesh):
            raise InputError(
                f"in SAP2000's terms the model has {found} nodes, frame and shell elements, and not {_size(job.mesh)}; "
                "give members that touch a common joint, or move them apart"
            )
    return job.notes
