"""Finding the row of our results that each of another program's rows is about."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from femcore.assembly.mesh import Mesh
from femcore.formats.csi.reference import Entry, Reference
from femcore.results.table import Table
from femcore.spelling import folded

SAME_STATION = 1e-3
"""As a share of the member's length."""


def known_as(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Our spelling of each name that we have. Logs print names in capitals."""
    exact = set(known)
    loose = {folded(name): name for name in sorted(exact)}
    return {name: ours for name in names if (ours := name if name in exact else loose.get(folded(name)))}


class Pairing:
    """Objects are paired by name, and joints that meshing added by where they are."""

    def __init__(self, mesh: Mesh, reference: Reference) -> None:
        self._mesh, self._places = mesh, reference.places
        self._indexes: dict[tuple[int, tuple[str, ...]], tuple[Table, dict[tuple[str, ...], list[int]]]] = {}

    @cached_property
    def _joints_by_place(self) -> dict[str, str]:
        if not self._places:
            return {}
        distances, nodes = KDTree(self._mesh.xyz).query(list(self._places.values()))
        near = zip(self._places, distances <= self._mesh.tolerance, self._mesh.names[nodes], strict=True)
        return {theirs: ours for theirs, close, ours in near if close}

    def _choices(self, column: str, names: tuple[str, ...]) -> list[str]:
        if column != "Joint":
            return list(names)
        # Each program numbers its added joints in its own way.
        named = [name for name in names if name in self._mesh.model.joints]
        return named + [self._joints_by_place[name] for name in names if name in self._joints_by_place]

    def _index(self, rows: Table, columns: tuple[str, ...]) -> dict[tuple[str, ...], list[int]]:
        if (id(rows), columns) not in self._indexes:
            index: dict[tuple[str, ...], list[int]] = {} if columns else {(): [0]}
            for row, key in enumerate(zip(*(rows[column].tolist() for column in columns), strict=True)):
                index.setdefault(key, []).append(row)
            self._indexes[id(rows), columns] = rows, index
        return self._indexes[id(rows), columns][1]

    def rows_of(self, entry: Entry, rows: Table) -> Sequence[int]:
        """Several at a jump in a member's forces, and at a joint that several elements of one shell share."""
        index, keys = self._index(rows, tuple(entry.labels)), [tuple[str, ...]()]
        for column, names in entry.labels.items():
            keys = [(*key, name) for key in keys for name in self._choices(column, names)]
        found = next((index[key] for key in keys if key in index), [])
        if not found or "Station" not in rows.columns:
            return found
        stations = rows["Station"][found]
        gaps = np.abs(stations - entry.station)
        reach = min(gaps.min() + 0.1 * SAME_STATION * stations[-1], SAME_STATION * stations[-1])
        return [row for row, gap in zip(found, gaps.tolist(), strict=True) if gap <= reach]
