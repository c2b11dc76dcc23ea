"""From the names in a record's ``on`` to the objects that they stand for."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from femcore import limits
from femcore.arrays import Flags, Floats, Ints, floats, ints, pointers
from femcore.errors import unknown
from femcore.model.groups import Group, Storey
from femcore.model.model import Model
from femcore.model.record import Record
from femcore.model.references import singular

EVERYTHING = "ALL"
TABLES = ("joints", "frames", "shells", "links")


class Selection:
    """Numbers the objects of each table in the order added, and finds them by name, group or storey."""

    def __init__(self, model: Model, notes: list[str]) -> None:
        self._model, self._notes = model, notes
        self.index = {table: {name: row for row, name in enumerate(model.records(table))} for table in TABLES}
        self.xyz = floats([(joint.x, joint.y, joint.z) for joint in model.joints.values()], 3)
        self.size = float(np.linalg.norm(np.ptp(self.xyz, axis=0))) if len(self.xyz) else 0.0
        """The model's extent, which makes rotations comparable with translations."""
        limits.MODEL_SIZE.check(self.size / model.units.metre, "the model")
        limits.STOREYS.check(len(model.named(Storey)) - 1, "the model")
        self.size = self.size or model.units.metre
        self.tolerance = model.settings.tolerance or min(1e-3 * model.units.metre, 1e-3 * self.size)
        self._tagged: dict[str, dict[str, list[int]]] = {table: {} for table in TABLES}
        for table, tagged in self._tagged.items():
            for row, entry in enumerate(self._objects(table)):
                for group in entry.groups:
                    tagged.setdefault(group, []).append(row)
        self.groups = {EVERYTHING, *model.named(Group), *model.named(Storey)}.union(*self._tagged.values())
        self._members: dict[tuple[str, str], Ints] = {}
        self._names: dict[str, Any] = {}
        self._boxes = {"joints": (self.xyz, self.xyz)}

    def _objects(self, table: str) -> list[Any]:
        return list(self._model.records(table).values())

    def _bounds(self, table: str) -> tuple[Floats, Floats]:
        if table not in self._boxes:
            corners = [entry.joints for entry in self._objects(table)]
            xyz = self.xyz[[self.index["joints"][name] for names in corners for name in names]]
            starts = pointers([len(names) for names in corners])[:-1]
            self._boxes[table] = np.minimum.reduceat(xyz, starts), np.maximum.reduceat(xyz, starts)
        return self._boxes[table]

    def in_region(self, name: str, low: Floats, high: Floats | None = None) -> Flags:
        """Which points, or objects with these bounds, a group's box or a storey holds."""
        inside, top = np.full(len(low), name == EVERYTHING), low if high is None else high
        group, storey = self._model.named(Group).get(name), self._model.named(Storey).get(name)
        limits = [(axis, box) for axis, box in enumerate((group.x, group.y, group.z)) if box] if group else []
        if limits:
            tests = [(low[:, a] >= min(b) - self.tolerance) & (top[:, a] <= max(b) + self.tolerance) for a, b in limits]
            inside |= np.all(tests, axis=0)
        if storey:
            floor = storey.elevation - self.tolerance
            if high is not None:
                under = [level.elevation for level in self._model.levels() if level.elevation < floor]
                floor = under[-1] + self.tolerance if under else -np.inf
            inside |= (top[:, 2] > floor) & (top[:, 2] <= storey.elevation + self.tolerance)
        return inside

    def members(self, table: str, group: str) -> Ints:
        """The objects of one table in a group or storey."""
        if not self.index[table]:
            return ints([])
        if (table, group) not in self._members:
            low, high = self._bounds(table)
            inside = self.in_region(group, low, None if table == "joints" else high)
            inside[self._tagged[table].get(group, [])] = True
            listed = getattr(self._model.named(Group).get(group), table, ())
            inside[[self.index[table][name] for name in listed]] = True
            self._members[table, group] = np.flatnonzero(inside)
        return self._members[table, group]

    def find(self, table: str, names: Sequence[str], owner: Record, may_be_empty: bool = False) -> Ints:
        """The objects that these names stand for, each once."""
        index, noun, found = self.index[table], singular(table), [ints([])]
        if names and self.groups.isdisjoint(names) and -1 not in (rows := [index.get(name, -1) for name in names]):
            return ints(sorted(set(rows)))
        for name in names:
            if name in index:
                found.append(ints([index[name]]))
                note = f"'{name}' names both a {noun} and a group or storey, and is taken as the {noun}; rename one"
                if name in self.groups and note not in self._notes:
                    self._notes.append(note)
            elif name in self.groups:
                found.append(self.members(table, name))
                if not (may_be_empty or len(found[-1])):
                    raise self._model.error(owner, f"'{name}' holds no {table}; add some to it, or name others")
            else:
                raise self._model.error(owner, unknown(f"{noun} or group", name, [*index, *sorted(self.groups)]))
        if not (may_be_empty or names):
            raise self._model.error(owner, f"it names no {table}; name at least one")
        return np.unique(np.concatenate(found))

    def names(self, table: str, rows: Ints | Flags) -> tuple[str, ...]:
        if table not in self._names:
            self._names[table] = np.array(list(self.index[table]), object)
        return tuple(self._names[table][rows])

    def assign(self, table: str, records: Sequence[Any]) -> tuple[Ints, Ints]:
        """Every pair of a record and an object that it is ``on``."""
        index, groups = self.index[table], self.groups
        single = ints([index.get(r.on[0], -1) if len(r.on) == 1 and r.on[0] not in groups else -1 for r in records])
        rows, objects = [np.flatnonzero(single >= 0)], [single[single >= 0]]
        for row in np.flatnonzero(single < 0).tolist():
            objects.append(self.find(table, records[row].on, records[row]))
            rows.append(np.full(len(objects[-1]), row))
        return np.concatenate(rows), np.concatenate(objects)
