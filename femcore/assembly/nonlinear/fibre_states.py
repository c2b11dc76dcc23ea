"""What fibre members and fibre walls share: taking over a state, and reporting strains."""

from collections.abc import Callable, Sequence

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, pointers
from femcore.assembly.fibres import FibreGroup
from femcore.jit import bare_kernel
from femcore.materials.laws.fibres import Fibres, Patch
from femcore.units import Units

STRAINS = {
    "Axial": "",
    "Curvature2": "1/L",
    "Curvature3": "1/L",
    "Cover": "",
    "Core": "",
    "SteelMax": "",
    "SteelMin": "",
}
_LONGEST_STRAIN_STEP = 0.01
_EXTREMES = (("cover",), ("core",), ("bar", "steel"), ("bar", "steel"))
_SENSES = (-1.0, -1.0, 1.0, -1.0)


def fibres_of(layouts: Sequence[Sequence[FibreGroup]], which: Ints, units: Units) -> Fibres:
    return Fibres([[Patch(g.law.uniaxial(units), g.y, g.z, g.area) for g in groups] for groups in layouts], which)


def continue_fibres(fibres: Fibres, previous: Fibres, kept: Flags) -> None:
    """Take over the state of the ``kept`` sections, which have the same fibres in both."""
    for kind, (states, sections) in fibres.states.items():
        if kind in previous.states:
            old, owners = previous.states[kind]
            if np.array_equal(sections, owners):
                np.multiply(old, kept[sections], out=states)
            else:
                states[:, kept[sections]] = old[:, kept[owners]]


def levers(layouts: Sequence[Sequence[FibreGroup]], which: Ints) -> Floats:
    """(sections, 3): the largest fibre strain per unit ε, κ2 and κ3."""
    reach = [np.abs(np.concatenate([group.extremes for group in groups])).max(axis=0) for groups in layouts]
    return floats([(1.0, z, y) for y, z in reach], 3)[which]


@bare_kernel
def strains_leap(before: Floats, after: Floats, levers: Floats) -> bool:
    for section in range(len(levers)):
        gained = had = 0.0
        for part in range(3):
            gained += abs(after[section, part] - before[section, part]) * levers[section, part]
            had += abs(before[section, part]) * levers[section, part]
        if gained > max(_LONGEST_STRAIN_STEP, had / 2):
            return True
    return False


@bare_kernel
def _fill_extremes(starts: Ints, points: Floats, which: Ints, strains: Floats, table: Floats) -> None:
    for step in range(len(strains)):
        for section in range(len(which)):
            axial, about2, about3 = strains[step, section, 0], strains[step, section, 1], strains[step, section, 2]
            table[step, section, 0], table[step, section, 1], table[step, section, 2] = axial, about2, about3
            for column in range(len(_SENSES)):
                run, sense, most = len(_SENSES) * which[section] + column, _SENSES[column], -np.inf
                for point in range(starts[run], starts[run + 1]):
                    most = max(most, sense * (axial - points[point, 1] * about2 - points[point, 0] * about3))
                table[step, section, 3 + column] = sense * most if starts[run] < starts[run + 1] else 0.0


def extreme_strains(layouts: Sequence[Sequence[FibreGroup]], which: Ints) -> Callable[[Floats], Floats]:
    """Gives the columns of ``STRAINS``, from (steps, sections, 3). A part that a section lacks has zero."""
    runs = [
        floats([point for group in groups if group.role in roles for point in group.extremes], 2)
        for groups in layouts
        for roles in _EXTREMES
    ]
    starts, points = pointers([len(run) for run in runs]), floats(np.concatenate(runs))

    def extremes(strains: Floats) -> Floats:
        table = np.empty((*strains.shape[:2], len(STRAINS)))
        _fill_extremes(starts, points, which, floats(strains), table)
        return table

    return extremes
