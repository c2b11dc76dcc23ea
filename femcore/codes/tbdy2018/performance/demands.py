"""What an analysis asks of each member, and how the analyses are summed up."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints
from femcore.codes import measures
from femcore.codes.performance.ends import SHEARS, P
from femcore.codes.performance.hinges import HingeModel
from femcore.codes.performance.places import members_at, wall_element_members
from femcore.codes.tbdy2018.performance.sections import Sections
from femcore.results.case import CaseResult

_ROUNDING = 1e-8
"""A plastic rotation under this is none."""
_ORTHOGONAL = 0.3


class Peaks(NamedTuple):
    """Magnitudes, of one analysis or of several together."""

    rotation: Floats
    """(hinges, 2): the plastic one, and its share of the limit of GÖ."""
    strains: Floats
    """(wall sections, 3): the shortening of the core and of the cover, and the steel's strain of either sign."""
    shear: Floats
    """(members, 2, 2): at each end, along axes 2 and 3."""
    least_compression: Floats
    """(members, 2): negative if there is tension."""
    most_compression: Floats
    drift: Floats
    """(storeys, 2)"""


class Reader:
    """Reads :class:`Peaks` from results, and knows the member that each hinge and each section of a wall is in."""

    def __init__(self, sections: Sections, hinges: HingeModel, gravity: CaseResult) -> None:
        self.ends, self._hinges, self._gravity = sections.ends, hinges, gravity
        self._fibres = [name for name in ("fibre-strains", "wall-strains") if name in gravity.tables]
        self.wall_members = np.concatenate([ints([]), *map(self._wall_members, self._fibres)])
        self.tables = [
            *(name for name in ("hinges", "frame-forces", "pier-forces") if name in gravity.tables),
            *self._fibres,
            "storey-drifts",
        ]

    def _wall_members(self, table: str) -> Ints:
        rows = self._gravity.quantity(table).layout.rows
        return members_at(self.ends, rows) if table == "fibre-strains" else wall_element_members(self.ends)

    def _rotations(self, case: CaseResult) -> Floats:
        if "hinges" not in self.tables:
            return np.zeros((0, 2))
        turned = self._hinges.rotations(case)
        turned[turned < _ROUNDING] = 0
        return np.column_stack((turned.max(axis=1), (turned / self._hinges.limits[:, :, -1]).max(axis=1)))

    def _strains(self, case: CaseResult) -> Floats:
        parts = [np.zeros((0, 3))]
        for name in self._fibres:
            high, low = case.quantity(name).bounds()
            parts.append(np.column_stack((-low[:, 4], -low[:, 3], np.maximum(high[:, 5], -low[:, 6]))))
        return floats(np.maximum(np.concatenate(parts), 0))

    def __call__(self, case: CaseResult) -> Peaks:
        forces, storeys = self.ends.forces(case), self.ends.building.storeys
        drift = np.column_stack([measures.drifts(case, axis, storeys).ratio for axis in (0, 1)])
        shear, compression = np.abs(forces[..., SHEARS]).max(axis=0), -forces[..., P]
        least, most = compression.min(axis=0), np.maximum(compression.max(axis=0), 0)
        return Peaks(self._rotations(case), self._strains(case), shear, least, most, drift)


def of_runs(runs: Sequence[Peaks], critical: Callable[[Floats], Floats]) -> Peaks:
    """The means, but for the forces that must stay elastic, whose demand ``critical`` gives."""
    peaks = Peaks(*map(floats, zip(*runs, strict=True)))
    mean = Peaks(*(values.mean(axis=0) for values in peaks))
    return mean._replace(shear=critical(peaks.shear), most_compression=critical(peaks.most_compression))


def both_directions(gravity: Peaks, along_x: Sequence[Peaks], along_y: Sequence[Peaks]) -> Peaks:
    """Eq. 4.9 on what the worse sense of each push adds to gravity."""

    def combined(field: int) -> Floats:
        sign = -1 if Peaks._fields[field] == "least_compression" else 1
        x, y = (
            np.max([np.maximum(sign * (push[field] - gravity[field]), 0) for push in pushes], axis=0)
            for pushes in (along_x, along_y)
        )
        return floats(gravity[field] + sign * np.maximum(x + _ORTHOGONAL * y, y + _ORTHOGONAL * x))

    return Peaks(*map(combined, range(len(gravity))))
