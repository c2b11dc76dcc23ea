"""How large an input may be. Each limit is far above real use, and is checked before the memory is taken.

docs/limits.md lists them.
"""

from typing import NamedTuple

from femcore.errors import InputError

LARGEST_NUMBER, SMALLEST_POSITIVE = 1e30, 1e-30
"""A stiffness or a section's property is a product of several numbers, which must neither overflow nor vanish."""
LARGEST_COUNT = 1_000_000_000


class Limit(NamedTuple):
    """The ``most`` of ``what`` that femcore takes, and the ``cure`` for more."""

    most: int
    what: str
    cure: str

    @property
    def complaint(self) -> str:
        return f"it has over {self.most:,} {self.what}, which is femcore's limit; {self.cure}"

    def check(self, count: float, place: object = "") -> None:
        """``place`` is the file or the record that has so many."""
        if not count <= self.most:
            raise InputError(f"{place}: {self.complaint}" if place else self.complaint)


FILE_BYTES = Limit(1_000_000_000, "bytes, as it is or unpacked", "export only what is needed")
SHEET_CELLS = Limit(50_000_000, "cells up to a sheet's last row and column", "delete any stray cell far from the table")
NESTING = Limit(32, "levels of nested lists, tables or keys", "check its brackets")

GRID_LINES = Limit(1_000, "grid lines in one direction", "use fewer")
STOREYS = Limit(1_000, "storeys", "use fewer")
GRID_POINTS = Limit(1_000_000, "grid points on all its storeys", "use fewer grid lines or storeys")
MODEL_SIZE = Limit(100_000_000, "metres between its joints", "check their coordinates and the units")

MEMBER_PARTS = Limit(100_000, "elements or stations in one member", "check the unit of its max_length and spacing")
ELEMENTS = Limit(5_000_000, "frame elements, or as many shell elements", "check the divisions and the mesh sizes")
STATIONS = Limit(50_000_000, "stations in all members", "check the stations and their spacing")
BARS = Limit(10_000, "bars or hoop legs in one section", "check their counts and spacings")
FIBRE_DIVISIONS = Limit(1_000, "fibres across one section or wall element", "use fewer")

MODES = Limit(10_000, "modes", "ask for fewer")
STATIC_STEPS = Limit(1_000_000, "steps in one static case", "give fewer steps or targets")
TIME_STEPS = Limit(20_000_000, "time steps, or points of one function", "give a longer dt or a shorter duration")
KEPT_VALUES = Limit(2_000_000_000, "values of one history in memory", "keep fewer rows, or run it with an output file")
