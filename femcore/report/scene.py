"""The data of the 3D view: a mesh, and the shapes and hinge states of its cases. ``assets/viewer.js`` reads it."""

import base64
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from femcore.arrays import Floats, Ints, ints
from femcore.model.nonlinear_cases import Staged
from femcore.report.cases import SHAPES
from femcore.report.cells import significant
from femcore.report.definitions import kind_of
from femcore.report.extremes import hinge_grades, magnitudes_only, spread
from femcore.results.case import FINISHED, CaseResult
from femcore.results.hdf5 import OnDisk
from femcore.results.quantity import ENVELOPE, Quantity
from femcore.results.results import Results
from femcore.results.table import Table

_LEVELS = 2000
"""A displacement is rounded to this share of the largest in its shape, which is far less than a pixel."""
_NODES_A_CASE = 120_000
"""Bounds the file's size: a case keeps as many steps as have this many nodes in all."""
_FEWEST_STEPS, _MOST_STEPS = 6, 400
_NO_SHAPE = "These extremes do not occur together, so this is not a shape that the structure takes."


def _packed(values: Any, dtype: str) -> str:
    return base64.b64encode(zlib.compress(np.ascontiguousarray(values, dtype).tobytes())).decode()


def _picked(case: CaseResult, name: str, most: int) -> Quantity:
    """Evenly spaced steps of a history, of which only those are read from disk."""
    source = case.source(name)
    whole = source if isinstance(source, OnDisk) else case.quantity(name)
    steps = spread(len(whole.steps), most)
    values = np.concatenate([whole.read(s, s + 1) for s in steps]) if isinstance(whole, OnDisk) else whole.values[steps]
    return Quantity(whole.layout, [whole.steps[step] for step in steps], values)


class Scene:
    def __init__(self, results: Results, say: Callable[[str], str]) -> None:
        self._results, self._say, tables = results, say, results.model_tables
        self._joints, self._frames = tables["mesh-joints"], tables["mesh-frames"]
        self._shells, self._links = tables.get("mesh-shells"), tables.get("mesh-links")
        self._index = {name: index for index, name in enumerate(self._joints["Joint"])}
        self._most = int(np.clip(_NODES_A_CASE // len(self._joints), _FEWEST_STEPS, _MOST_STEPS))
        self._first = {name: row for row, name in reversed(list(enumerate(self._frames["Frame"])))}

    def _nodes(self, table: Table | None, *columns: str, spare: str) -> Ints:
        """A joint that is left empty, as a triangle's fourth, is the ``spare`` one again."""
        if table is None:
            return np.zeros((0, len(columns)), np.int64)
        names = [np.where(table[column] == "", table[spare], table[column]) for column in columns]
        return ints([[self._index[name] for name in column] for column in names]).T

    def _supports(self) -> list[int]:
        held = (case.quantity("reactions") for case in self._results.values() if "reactions" in case.tables)
        return sorted({self._index[name] for reactions in held for name in reactions.layout.rows["Joint"]})

    def _hinge_places(self, places: Table) -> list[tuple[int, float]]:
        """Each one's element, and its share of the way along it."""
        found, names, starts, ends = [], self._frames["Frame"], self._frames["Start"], self._frames["End"]
        for name, station in zip(places["Frame"], places["Station"], strict=True):
            row = self._first[name]
            while station > ends[row] and row + 1 < len(names) and names[row + 1] == name:
                row += 1
            found.append((row, round(float((station - starts[row]) / (ends[row] - starts[row])), 3)))
        return found

    def _idle(self, case: CaseResult, step: int) -> Any:
        """The frame and shell elements that carry no force at all, as those do that are not built yet."""
        flags = []
        for table, label, name in ((self._frames, "Frame", "frame-forces"), (self._shells, "Shell", "shell-forces")):
            if table and name in case.tables:
                forces = case.quantity(name)
                working = set(forces.layout.rows[label][forces.values[step].any(axis=1)])
                flags += [owner not in working for owner in table[label]]
            else:
                flags += [False] * len(table or ())
        return flags

    def _step(self, label: str, moved: Floats) -> dict[str, Any]:
        moved = np.nan_to_num(moved[:, :3])
        largest = float(np.linalg.norm(moved, axis=1).max())
        rounded = np.round(moved.T * (_LEVELS / largest if largest else 0))
        return {"label": label, "largest": largest, "moves": _packed(np.diff(rounded, prepend=0), "<i2")}

    def _label(self, case: CaseResult, index: int, step: Any) -> str:
        if case.kind == "modal":
            return f"{self._say('Mode')} {step} · T = {significant(case.table('modes')['Period'][index])} s"
        if case.kind == "buckling":
            return f"{self._say('Mode')} {step} · λ = {significant(case.table('buckling')['Factor'][index])}"
        if case.kind == "nonlinear":
            return f"{self._say('Step')} {step}"
        return self._say(str(step))

    def _time_steps(self, case: CaseResult) -> Iterator[dict[str, Any]]:
        """If the history kept the whole mesh in global axes."""
        turned = any(any(joint.angles or ()) for joint in self._results.model.joints.values())
        for name in ["mesh-displacements-history", *["displacements-history"] * (not turned)]:
            if name in case.tables and len((kept := _picked(case, name, self._most)).layout.rows) == len(self._index):
                order = np.argsort([self._index[joint] for joint in kept.layout.rows["Joint"]])
                yield from (
                    self._step(f"t = {t:g} s", at[order]) for t, at in zip(kept.steps, kept.values, strict=True)
                )
                return

    def _case(self, case: CaseResult) -> dict[str, Any]:
        moved, record = case.quantity("mesh-displacements"), self._results.model.cases.get(case.name)
        count, shapes = len(moved.steps), case.kind in SHAPES
        chosen = list(range(min(count, self._most))) if shapes else spread(count, self._most)
        steps = [self._step(self._label(case, index, moved.steps[index]), moved.values[index]) for index in chosen]
        for step, index in zip(steps, chosen, strict=True):
            step |= {"idle": _packed(self._idle(case, index), "u1")} if isinstance(record, Staged) else {}
        status = "failed" if case.name in self._results.failures else case.status
        tags = [self._say(word) for word in (kind_of(record), status) if word and word != FINISHED]
        bounds = tuple(moved.steps) == ENVELOPE or magnitudes_only(case, moved)
        found = {"name": case.name, "kind": ", ".join(tags), "steps": steps, "shapes": shapes}
        found |= {"runs": case.kind == "nonlinear" and count > 1, "remark": self._say(_NO_SHAPE) * bounds}
        if "hinges" in case.tables and not shapes and case.kind != "suite":
            places, grades = hinge_grades(case.quantity("hinges"))
            grades = np.broadcast_to(grades.max(axis=0), grades.shape) if bounds else grades
            found["hinges"] = self._hinge_places(places)
            for step, index in zip(steps, chosen, strict=True):
                step["grades"] = _packed(grades[index], "u1")
        return found

    def _cases(self) -> Iterator[dict[str, Any]]:
        for case in [*self._results.values(), *self._results.unfinished.values()]:
            if "mesh-displacements" in case.tables:
                yield (found := self._case(case))
                if steps := list(self._time_steps(case)):
                    kind = f"{found['kind']}, {self._say('in time')}"
                    yield {"name": case.name, "kind": kind, "steps": steps, "shapes": False, "runs": True, "remark": ""}

    def data(self) -> dict[str, Any]:
        xyz = np.array([self._joints[axis] for axis in "XYZ"])
        centre = (xyz.min(axis=1, keepdims=True) + xyz.max(axis=1, keepdims=True)) / 2
        return {
            "unit": self._results.units.length,
            "levels": _LEVELS,
            "xyz": _packed(xyz - centre, "<f4"),
            "frames": _packed(self._nodes(self._frames, "I", "J", spare="J"), "<i4"),
            "names": self._frames["Frame"].tolist(),
            "shells": _packed(self._nodes(self._shells, *(f"Joint{n}" for n in "1234"), spare="Joint3"), "<i4"),
            "links": _packed(self._nodes(self._links, "I", "J", spare="J"), "<i4"),
            "supports": self._supports(),
            "cases": list(self._cases()),
        }
