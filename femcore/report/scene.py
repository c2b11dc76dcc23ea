"""The data of the 3D view: a mesh, and the shapes and hinge states of its cases. ``assets/viewer.js`` reads it."""

import base64
import zlib
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.codes.assessment import PLACES, Assessment
from femcore.model.nonlinear_cases import Staged
from femcore.plots.damages import state_colour, worst_states
from femcore.plots.geometry import Geometry, rows_of
from femcore.plots.grades import hinge_grades
from femcore.plots.shapes import Shape
from femcore.plots.staging import standing
from femcore.report.cases import SHAPES
from femcore.report.cells import significant
from femcore.report.definitions import kind_of
from femcore.report.extremes import magnitudes_only, spread
from femcore.report.wireframe import Wireframe
from femcore.results.case import FINISHED, CaseResult, stored
from femcore.results.hdf5 import OnDisk
from femcore.results.quantity import ENVELOPE, Quantity
from femcore.results.results import Results

_LEVELS = 2000
"""A displacement is rounded to this share of the largest in its shape, which is far less than a pixel."""
_POINTS_A_CASE = 120_000
"""Bounds the file's size: a case keeps as many steps as have this many points in all."""
_FEWEST_STEPS, _MOST_STEPS = 6, 400
_NO_SHAPE = "These extremes do not occur together, so this is not a shape that the structure takes."


def _packed(values: Any, dtype: str) -> str:
    return base64.b64encode(zlib.compress(np.ascontiguousarray(values, dtype).tobytes())).decode()


def _picked(case: CaseResult, name: str, most: int) -> Quantity:
    """Evenly spaced steps of a history, of which only those are read from disk."""
    source = stored(case)[name]
    whole = source if isinstance(source, OnDisk) else case.quantity(name)
    steps = spread(len(whole.steps), most)
    values = np.concatenate([whole.read(s, s + 1) for s in steps]) if isinstance(whole, OnDisk) else whole.values[steps]
    return Quantity(whole.layout, [whole.steps[step] for step in steps], values)


class Scene:
    def __init__(self, results: Results, say: Callable[[str], str]) -> None:
        self._results, self._say, self._geometry = results, say, Geometry.of(results)
        self._wire, self._index = Wireframe(self._geometry), self._geometry.index
        self._most = int(np.clip(_POINTS_A_CASE // len(self._wire.points), _FEWEST_STEPS, _MOST_STEPS))
        self._absent = cache(self._not_standing)

    def _supports(self) -> list[int]:
        held = (case.quantity("reactions") for case in self._results.values() if "reactions" in case.tables)
        return sorted({self._index[name] for reactions in held for name in reactions.layout.rows["Joint"]})

    def _not_standing(self, case: str, step: Any) -> dict[str, str]:
        """A flag for each line, face and link that has not been built by then, or has been removed."""
        if not (built := standing(self._results.model, case, step)):
            return {}
        flags = (built["frames"][self._wire.member], built["shells"][self._geometry.shell], built["links"])
        return {"absent": _packed(~np.concatenate(flags), "u1")}

    def _step(self, label: str, shape: Shape) -> dict[str, Any]:
        moved, largest = np.nan_to_num(self._wire.spread(shape.nodes, shape.bars)), shape.largest
        rounded = np.round(moved.T * (_LEVELS / largest if largest else 0))
        moves = _packed(np.diff(rounded, prepend=0), "<i2")
        return {"label": label, "largest": largest, "scale": shape.scale(None), "moves": moves}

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
                order = np.argsort(rows_of(kept.layout.rows["Joint"], self._index))
                for time, moved in zip(kept.steps, kept.values[:, order, :3], strict=True):
                    yield self._step(f"t = {time:g} s", Shape(self._geometry, moved, moved[self._geometry.bars], ""))
                return

    def _case(self, case: CaseResult) -> dict[str, Any]:
        moved, record = case.quantity("mesh-displacements"), self._results.model.cases.get(case.name)
        count, shapes = len(moved.steps), case.kind in SHAPES
        chosen = list(range(min(count, self._most))) if shapes else spread(count, self._most)
        steps = [
            self._step(self._label(case, index, moved.steps[index]), Shape.at(self._geometry, case, index))
            for index in chosen
        ]
        for step, index in zip(steps, chosen, strict=True):
            step |= self._absent(case.name, moved.steps[index] if isinstance(record, Staged) else None)
        status = "failed" if case.name in self._results.failures else case.status
        tags = [self._say(word) for word in (kind_of(record), status) if word and word != FINISHED]
        bounds = tuple(moved.steps) == ENVELOPE or magnitudes_only(case, moved)
        found = {"name": case.name, "kind": ", ".join(tags), "steps": steps, "shapes": shapes}
        found |= {"runs": case.kind == "nonlinear" and count > 1, "remark": self._say(_NO_SHAPE) * bounds}
        if "hinges" in case.tables and not shapes and case.kind != "suite":
            places, grades = hinge_grades(case.quantity("hinges"))
            grades = np.broadcast_to(grades.max(axis=0), grades.shape) if bounds else grades
            found["hinges"] = self._wire.places(places)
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

    def _damage(self, centre: Floats) -> Iterator[dict[str, Any]]:
        """The assessed members in each state, as lines of their own."""
        if PLACES not in self._results.model_tables:
            return
        ends, states, worst = worst_states(Assessment(self._results))
        groups = [
            {
                "name": self._say(state),
                "colour": state_colour(state),
                "xyz": _packed(own.reshape(-1, 3).T - centre, "<f4"),
            }
            for rank, state in enumerate(states)
            if len(own := ends[worst == rank])
        ]
        yield {"name": self._say("Damage states"), "steps": [], "damage": groups}

    def data(self) -> dict[str, Any]:
        xyz = self._wire.points.T
        centre = (xyz.min(axis=1, keepdims=True) + xyz.max(axis=1, keepdims=True)) / 2
        return {
            "unit": self._results.units.length,
            "levels": _LEVELS,
            "xyz": _packed(xyz - centre, "<f4"),
            "frames": _packed(self._wire.lines, "<i4"),
            "members": _packed(self._wire.member, "<i4"),
            "names": list(self._results.model.frames),
            "shells": _packed(self._geometry.faces, "<i4"),
            "outlines": _packed(self._geometry.outlines, "<i4"),
            "links": _packed(self._geometry.links, "<i4"),
            "supports": self._supports(),
            "cases": [*self._damage(centre), *self._cases()],
        }
