"""Checking a model without running its cases."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from femcore.assembly.floors import storey_masses
from femcore.assembly.structure import Structure
from femcore.errors import AnalysisError, UnsupportedError
from femcore.model.cases import ModifierSet
from femcore.model.masses import MassSource
from femcore.model.model import Model
from femcore.model.unsupported import Unsupported, UnsupportedCase
from femcore.results.table import Table
from femcore.solvers.run import Run, plan
from femcore.solvers.static import static_response


class Inspection(NamedTuple):
    tables: dict[str, Table]
    notes: list[str]
    faults: list[str]
    """What would make a case fail."""


def _counts(run: Run) -> Table:
    structure, model = run.structure(), run.model
    counts = {table: len(model.records(table)) for table in (*run.mesh.selection.index, "storeys", "patterns", "cases")}
    counts["storeys"] = len(model.levels()[1:])
    counts["nodes"] = len(run.mesh.xyz)
    counts["elements"] = sum(len(family.nodes) for family in structure.families if family.table)
    counts["equations"] = structure.equations.free
    return Table({name.capitalize(): [count] for name, count in counts.items()})


def _masses(run: Run) -> dict[str, Table]:
    structure, rows = run.structure(), {}
    sources: list[str | None] = [*run.model.named(MassSource)]
    for source in sources or [None]:
        with suppress(UnsupportedError):
            rows[source or "elements and added"] = structure.masses(source).by_node[:, :3].sum(axis=0)
    columns = {f"Mass{axis}": [row[index] for row in rows.values()] for index, axis in enumerate("XYZ")}
    tables = {"Mass": Table({"Source": list(rows), **columns}, dict.fromkeys(columns, run.model.units.label("F·s²/L")))}
    if run.model.levels():
        with suppress(UnsupportedError):
            tables["Storey masses"] = storey_masses(run.mesh, structure.masses())
    return tables if rows else {}


def _unsupported(model: Model) -> list[str]:
    faults = []
    entries: list[Unsupported | UnsupportedCase] = [*model.all(Unsupported), *model.all(UnsupportedCase)]
    for entry in entries:
        if isinstance(entry, UnsupportedCase):
            stops = f"case '{entry.name}'"
        else:
            users = [f"pattern '{name}'" for name in entry.patterns] + [f"case '{name}'" for name in entry.cases]
            stops = ", ".join(users + ["what uses mass"] * entry.mass) or "every case"
        origin = model.origin(entry)
        faults.append(f"{origin}{': ' * bool(origin)}{entry.feature} is not supported, which stops {stops}")
    return faults


def _instabilities(structure: Structure) -> Iterator[str]:
    try:
        structure.respond(np.zeros((structure.equations.count, 1)))
    except AnalysisError as error:
        if not isinstance(error, UnsupportedError):
            yield str(error)
        return
    for pattern in structure.mesh.patterns:
        try:
            with suppress(UnsupportedError):
                static_response(structure, {pattern: 1.0})
        except AnalysisError as error:
            yield f"in pattern '{pattern}', {error}"


def inspect(model: Model) -> Inspection:
    run = Run(model)
    run.check_input(plan(run.model))
    tables = {f"Model in {model.units}": _counts(run), **_masses(run)}
    if lateral := run.lateral_loads():
        tables["Lateral loads"] = lateral["lateral-loads"]
    faults = _unsupported(run.model) + list(_instabilities(run.structure()))
    for name in run.model.named(ModifierSet):
        faults += [
            f"with the modifiers '{name}', {fault}"
            for fault in _instabilities(run.structure(name))
            if fault not in faults
        ]
    return Inspection(tables, run.mesh.notes, faults)
