"""Grids, and generators that lay storeys, columns and beams on them.

A generator is replaced by ordinary records when it is added, so the grid and the storeys must be added before it.
"""

import itertools
import math
import string
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Any

from femcore import limits
from femcore.errors import unknown
from femcore.model.fields import Name, Names, Numbers, Pair, one_of
from femcore.model.frames import Frame, FrameOptions
from femcore.model.groups import FloorAction, Storey
from femcore.model.record import Record, field_names, record

if TYPE_CHECKING:
    from femcore.model.model import Model


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + string.ascii_uppercase[index % 26]


@record("grids")
class Grid(Record):
    """Lines at ``x``, named A, B, C…, and at ``y``, named 1, 2, 3…; they cross at points such as ``"B3"``.

    The grid is turned by ``angle`` degrees about its ``origin``. A second grid needs a ``name``, which goes in front
    of the names of what is laid on it.
    """

    x: Numbers
    y: Numbers = (0.0,)
    _: KW_ONLY
    name: str = ""
    origin: Pair = (0.0, 0.0)
    angle: float = 0.0

    def __post_init__(self) -> None:
        for lines in (self.x, self.y):
            limits.GRID_LINES.check(len(lines), self.label)
            if not lines or any(after <= before for before, after in itertools.pairwise(lines)):
                raise self.error("x and y are the coordinates of the lines, not spacings; list them in rising order")

    @property
    def x_lines(self) -> list[str]:
        return [_letters(index) for index in range(len(self.x))]

    @property
    def y_lines(self) -> list[str]:
        return [str(index + 1) for index in range(len(self.y))]

    def points(self) -> dict[str, tuple[float, float]]:
        """The plan position of every crossing."""
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return {
            letter + number: (self.origin[0] + x * cos - y * sin, self.origin[1] + x * sin + y * cos)
            for letter, x in zip(self.x_lines, self.x, strict=True)
            for number, y in zip(self.y_lines, self.y, strict=True)
        }


@record("storeys", "stack")
class Storeys(Record):
    """Levels ``"Base"``, ``"S1"``, ``"S2"``… from storey ``heights``, listed upward."""

    heights: Numbers
    _: KW_ONLY
    base: float = 0.0
    diaphragm: FloorAction = "none"

    def entries(self, model: "Model") -> Iterator[Record]:
        if not self.heights or min(self.heights) <= 0:
            raise self.error("give each storey a positive height")
        limits.STOREYS.check(len(self.heights), self.label)
        yield Storey("Base", self.base)
        for number, height in enumerate(itertools.accumulate(self.heights), 1):
            yield Storey(f"S{number}", self.base + height, self.diaphragm)


@record()
class OnGrid(Record):
    """A generator that repeats on ``storeys`` (all by default) of a ``grid``."""

    section: Name
    _: KW_ONLY
    storeys: Names = ()
    grid: str = ""

    def chosen(self, kind: str, wanted: Iterable[str], known: Iterable[str]) -> list[str]:
        """The wanted names, or all the known ones if none is given."""
        names = list(known)
        for name in wanted:
            if name not in names:
                raise self.error(unknown(kind, name, names))
        return list(wanted) or names

    def find_grid(self, model: "Model") -> Grid:
        grids = model.named(Grid)
        if self.grid not in grids:
            raise self.error(unknown("grid", self.grid, grids) if self.grid else "add a Grid before it")
        return grids[self.grid]

    def levels(self, model: "Model") -> list[tuple[Storey, Storey]]:
        """The level under, and the level over, each chosen storey."""
        pairs = {top.name: (bottom, top) for bottom, top in itertools.pairwise(model.levels())}
        if not pairs:
            raise self.error("add the storeys before it")
        chosen, grid = self.chosen("storey", self.storeys, pairs), self.find_grid(model)
        limits.GRID_POINTS.check(len(chosen) * len(grid.x) * len(grid.y), self.label)
        return [pairs[name] for name in chosen]

    def joint(self, model: "Model", point: str, plan: tuple[float, float], level: Storey) -> str:
        return model.place((*plan, level.elevation), f"{self.grid}{point}@{level.name}")

    def options(self, shared: type, group: str, level: Storey) -> dict[str, Any]:
        """The fields of ``shared`` for one object, which joins ``group`` and that group's share of the storey."""
        options = {name: getattr(self, name) for name in field_names(shared)}
        return options | {"groups": (group, f"{group}@{level.name}", *options["groups"])}


@record("frames", "columns")
class Columns(OnGrid, FrameOptions):
    """Columns ``at`` grid points (all by default), named as ``"B3@S2"``, in groups ``"Columns"``, ``"Columns@S2"``."""

    at: Names = ()

    def entries(self, model: "Model") -> Iterator[Record]:
        points = self.find_grid(model).points()
        for bottom, top in self.levels(model):
            for point in self.chosen("grid point", self.at, points):
                i, j = (self.joint(model, point, points[point], level) for level in (bottom, top))
                options = self.options(FrameOptions, "Columns", top)
                yield Frame(f"{self.grid}{point}@{top.name}", i, j, self.section, **options)


@record("frames", "beams")
class Beams(OnGrid, FrameOptions):
    """Beams on grid ``lines`` (all by default), named as ``"A3-B3@S2"``, in groups ``"Beams"`` and ``"Beams@S2"``.

    ``along`` keeps only those in the grid's X or Y direction, and ``at`` those with both ends among these points.
    """

    lines: Names = ()
    _: KW_ONLY
    along: Annotated[str, one_of("X", "Y", "XY")] = "XY"
    at: Names = ()

    def entries(self, model: "Model") -> Iterator[Record]:
        grid = self.find_grid(model)
        points = grid.points()
        kept = set(self.chosen("grid point", self.at, points))
        runs = {number: [letter + number for letter in grid.x_lines] for number in grid.y_lines if "X" in self.along}
        runs |= {letter: [letter + number for number in grid.y_lines] for letter in grid.x_lines if "Y" in self.along}
        for _, level in self.levels(model):
            for line in self.chosen("grid line", self.lines, runs):
                for start, end in filter(kept.issuperset, itertools.pairwise(runs[line])):
                    i, j = (self.joint(model, point, points[point], level) for point in (start, end))
                    options = self.options(FrameOptions, "Beams", level)
                    yield Frame(f"{self.grid}{start}-{end}@{level.name}", i, j, self.section, **options)
