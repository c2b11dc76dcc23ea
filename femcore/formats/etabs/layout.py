"""From plan labels and storeys to joints in space. An object is named by its label and storey: ``B12@Story3``."""

import itertools
from typing import NamedTuple

import numpy as np

from femcore import limits
from femcore.arrays import floats
from femcore.assembly.proximity import first_at_same_place
from femcore.errors import located, unknown
from femcore.formats.etabs.statements import Statement, Statements
from femcore.model.groups import Storey
from femcore.model.joints import Joint
from femcore.model.model import Model
from femcore.spelling import folded


class Drawn(NamedTuple):
    """A line, area or link. ``kind`` is its type in lower case, such as ``column`` or ``panel``."""

    name: str
    kind: str
    joints: tuple[str, ...]
    row: Statement


def _storeys(statements: Statements) -> list[tuple[Statement, float]]:
    """From the base up. They are listed from the top, with heights, down to one with an elevation."""
    rows = statements["STORY"][::-1]
    for row in rows:
        row.ignore("MASTERSTORY SIMILARTO SPLICE.* TOWER COLOR GUID")
    if any(row.has("ELEV") and not row.has("HEIGHT") for row in rows[1:]):
        raise rows[-1].error("the model has several towers, which femcore does not read; draw them in one tower")
    heights = [row.ignore("ELEV").number("HEIGHT") for row in rows[1:]]
    for row, height in zip(rows[1:], heights, strict=True):
        if height <= 0:
            raise row.error(f"the storey '{row.subject}' has the height {height:g}; give a positive one")
    return list(zip(rows, itertools.accumulate(heights, initial=rows[0].ignore("HEIGHT").number("ELEV")), strict=True))


class Layout:
    """Adds the storeys and the joints to the model. A point is a joint only on the storeys that use it."""

    def __init__(self, statements: Statements, model: Model) -> None:
        self._statements, self._levels = statements, list[Storey]()
        for row, elevation in _storeys(statements):
            self._levels.append(Storey(row.subject, elevation))
            with located(row.place):
                model.add(self._levels[-1], origin=row.place)
        self._index = {folded(level.name): index for index, level in enumerate(self._levels)}
        self._index |= {level.name: index for index, level in enumerate(self._levels)}
        self.tolerance = model.settings.tolerance or 1e-3 * model.units.metre
        self._used: dict[str, tuple[Statement, float]] = {}
        lines = [self._line(row) for row in statements.each("LINEASSIGN", 2)]
        areas = [self._area(row) for row in statements.each("AREAASSIGN", 2)]
        links = [self._link(row) for row in statements.each("LINK")]
        for row in (*statements["POINTASSIGN"], *statements["POINTLOAD"]):
            self._point(row, row.subject, row.text("2"))
        self.aliases = self._add_joints(model)
        """The joint that each point on each storey is."""
        self.lines, self.areas, self.links = (
            {drawn.name: drawn._replace(joints=tuple(self.aliases[name] for name in drawn.joints)) for drawn in objects}
            for objects in (lines, areas, links)
        )

    def storey(self, row: Statement, name: str, below: int = 0) -> Storey:
        if (index := self._index.get(name, self._index.get(folded(name)))) is None:
            raise row.error(unknown("storey", name, [level.name for level in self._levels]))
        if not 0 <= index - below < len(self._levels):
            raise row.error(f"it reaches {below} storeys below '{name}', where there is none; correct its storey")
        return self._levels[index - below]

    def is_storey(self, name: str) -> bool:
        return folded(name) in self._index

    def name(self, row: Statement, label: str = "", storey: str = "") -> str:
        """Of the object that an assignment or a load is on."""
        return f"{label or row.subject}@{self.storey(row, storey or row.text('2')).name}"

    def joint(self, row: Statement, label: str = "", storey: str = "") -> str:
        if (name := self.name(row, label, storey)) not in self.aliases:
            raise row.error(unknown("joint", name, self.aliases))
        return self.aliases[name]

    def _plan(self, keyword: str, label: str, user: Statement) -> Statement:
        if not (rows := self._statements.about(keyword, label)):
            raise user.error(unknown(keyword, label, [key for (key,) in self._statements.grouped(keyword)]))
        if any(row.fields != rows[0].fields for row in rows):
            raise rows[-1].error(f"{keyword} '{label}' is also at {rows[0].place}; keep one")
        return rows[0]

    def _point(self, user: Statement, label: str, storey: str, below: int = 0) -> str:
        level = self.storey(user, storey, below)
        if (name := f"{label}@{level.name}") not in self._used:
            self._used[name] = self._plan("POINT", label, user), level.elevation
        return name

    def _line(self, row: Statement) -> Drawn:
        plan, storey = self._plan("LINE", row.subject, row), row.text("2")
        ends = (self._point(row, plan.text(label), storey, plan.count(below, 0)) for label, below in ("35", "46"))
        return Drawn(self.name(row), plan.word("2"), tuple(ends), row)

    def _area(self, row: Statement) -> Drawn:
        plan = self._plan("AREA", row.subject, row)
        if (count := plan.count("3")) < 3:
            raise plan.error(f"the area '{plan.subject}' has {count} points; it needs at least three")
        corners = (
            self._point(row, plan.text(str(4 + index)), row.text("2"), plan.count(str(4 + count + index), 0))
            for index in range(count)
        )
        return Drawn(self.name(row), plan.word("2"), tuple(corners), row)

    def _link(self, row: Statement) -> Drawn:
        ends = [key for key in ("POINT1", "POINT2") if row.has(key)]
        joints = tuple(self._point(row, row.text(f"{key} 2"), row.text(key)) for key in ends)
        return Drawn(row.subject, "link", joints, row)

    def _add_joints(self, model: Model) -> dict[str, str]:
        """Points within the tolerance of each other are one joint, which has the name of the first."""
        names, rows = list(self._used), [row for row, _ in self._used.values()]
        xyz = floats([(*row.numbers("2 3", None), z - row.number("4", 0)) for row, z in self._used.values()], 3)
        if len(xyz):
            limits.MODEL_SIZE.check(np.ptp(xyz, axis=0).max() / model.units.metre, self._statements.source)
        first = first_at_same_place(xyz, self.tolerance).tolist()
        for index, same in enumerate(first):
            if index == same:
                model.add(Joint(names[index], *xyz[index].tolist()), origin=rows[index].place)
        return {name: names[same] for name, same in zip(names, first, strict=True)}
