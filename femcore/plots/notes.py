"""Names and values written on a structure, so that none covers another."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, floats

_SIZE = 7
_LETTER, _LINE = 4.6, 9.5
"""The width of a letter and the height of a line, in points."""


class Note(NamedTuple):
    """``away`` is the direction on the page in which it stands off from its point."""

    point: Floats
    text: str
    colour: Any
    away: Floats
    upright: bool = False

    def box(self) -> Floats:
        """Its width and height, in points."""
        return floats(((len(self.text) + 1) * _LETTER, _LINE))[:: -1 if self.upright else 1]

    def shift(self) -> Floats:
        """From its point to its middle."""
        return floats(self.away / (np.abs(self.away).max() or 1) * (self.box() / 2 + 2))

    def reach(self) -> Floats:
        """From its point to two opposite corners."""
        return floats(self.shift() + np.outer((-0.5, 0.5), self.box()))

    def style(self) -> dict[str, Any]:
        backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.4}
        place = {"ha": "center", "va": "center", "rotation": 90 * self.upright, "zorder": 5}
        return place | {"color": self.colour, "fontsize": _SIZE, "bbox": backing, "gid": "note"}


def placed(notes: Sequence[Note], places: Floats) -> Iterator[tuple[Note, Floats]]:
    """Those that cover no earlier one, each with its shift from its place. All are in points."""
    taken = np.empty((0, 4))
    for note, place in zip(notes, places, strict=True):
        box, shift = note.box(), note.shift()
        if not (2 * np.abs(taken[:, :2] - place - shift) < taken[:, 2:] + box).all(axis=1).any():
            taken = np.vstack((taken, np.r_[place + shift, box]))
            yield note, shift
