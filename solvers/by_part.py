"""Results that are taken from different cases in different parts of a structure."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from femcore.arrays import Flags
from femcore.assembly.mesh import Mesh
from femcore.model.cases import ByPart, Part
from femcore.model.cuts import Labelled, Pier, Spandrel
from femcore.model.groups import Storey
from femcore.results.case import CaseResult
from femcore.results.quantity import ENVELOPE, Quantity, aligned
from femcore.results.table import Table
from femcore.solvers.combination import combinable, largest_errors
from femcore.solvers.run import Run, solve

_TABLES = ("frames", "shells", "links")


def _objects(mesh: Mesh, owner: ByPart, names: Sequence[str]) -> dict[str, Flags]:
    selection = mesh.selection
    for name in names:
        if not any(name in selection.index[table] for table in _TABLES):
            selection.find("frames", [name], owner, may_be_empty=True)
    found = {table: np.zeros(len(selection.index[table]), bool) for table in _TABLES}
    for table, flags in found.items():
        known = [name for name in names if name in selection.index[table] or name in selection.groups]
        flags[selection.find(table, known, owner, may_be_empty=True)] = True
    return found


class _Region:
    """Which rows of a table one part holds."""

    def __init__(self, mesh: Mesh, owner: ByPart, part: Part) -> None:
        self._mesh, self._part, storeys = mesh, part, mesh.model.named(Storey)
        self._storeys = [name for name in part.on if name in storeys]
        self._objects = _objects(mesh, owner, part.on)
        self._members = _objects(mesh, owner, [name for name in part.on if name not in storeys])
        self._owner = owner

    def _nodes(self, supports: bool) -> Flags:
        mesh, inside = self._mesh, np.zeros(len(self._mesh.xyz), bool)
        elevations = [-np.inf, *(level.elevation + mesh.tolerance for level in mesh.model.levels())]
        for index, level in enumerate(mesh.model.levels()):
            if level.name in self._storeys:
                inside |= (mesh.xyz[:, 2] > elevations[index]) & (mesh.xyz[:, 2] <= elevations[index + 1])
        if supports and self._part.supports:
            inside[mesh.frames.nodes[self._members["frames"][mesh.frames.member]]] = True
            for owner, nodes in mesh.shells:
                inside[nodes[self._members["shells"][owner]]] = True
        return inside

    def _holds(self, entry: Labelled) -> bool:
        own = _objects(self._mesh, self._owner, [*entry.frames, *entry.shells, *entry.links] or [entry.name])
        return any((own[table] & self._members[table]).any() for table in _TABLES)

    def rows(self, table: str, labels: Table) -> Flags:
        mesh, levels = self._mesh, self._mesh.model.levels()
        if not labels.columns:
            return np.array([bool(levels) and levels[0].name in self._storeys])
        first = labels.columns[0]
        if first == "Joint":
            chosen = set(mesh.names[self._nodes(supports=table == "reactions")])
        elif (objects := f"{first.lower()}s") in _TABLES:
            chosen = set(mesh.selection.names(objects, self._objects[objects]))
        else:
            resultants: list[Labelled] = [*mesh.model.all(Pier if first == "Pier" else Spandrel)]
            chosen = {entry.name for entry in resultants if first != "Storey" and self._holds(entry)}
        inside = np.array([name in chosen for name in labels[first]], bool)
        return inside | np.isin(labels["Storey"], self._storeys) if "Storey" in labels.columns else inside


def _spliced(rest: CaseResult, parts: Sequence[tuple[_Region, CaseResult, float]], table: str) -> Quantity:
    quantities = [rest.quantity(table), *(result.quantity(table) for _, result, _ in parts)]
    steps = tuple(quantities[0].steps)
    alike = all(tuple(quantity.steps) == steps for quantity in quantities) and table != "cut-forces"
    layout, (values, *others) = aligned(
        [(q.layout, q.values.copy() if alike else np.stack(q.bounds())) for q in quantities]
    )
    for (region, _, factor), other in zip(parts, others, strict=True):
        if table == "cut-forces":
            values = np.stack((np.maximum(values[0], factor * other[0]), np.minimum(values[1], factor * other[1])))
        else:
            rows = region.rows(table, layout.rows)
            values[:, rows] = factor * other[:, rows]
    return Quantity(layout, steps if alike else ENVELOPE, values)


@solve.register
def _by_part(case: ByPart, run: Run) -> CaseResult:
    parts = [(_Region(run.mesh, case, part), run.results[part.case], part.factor) for part in case.parts]
    tables = {table: partial(_spliced, run.results[case.case], parts, table) for table in combinable(case, run)}
    return CaseResult(case.name, run.model.units, tables, facts=largest_errors(case, run))
