"""What fibre members and fibre walls share: taking over a state, and reporting strains."""

from collections.abc import Sequence

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats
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
_EXTREMES = ((("cover",), -1), (("core",), -1), (("bar", "steel"), 1), (("bar", "steel"), -1))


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


def extreme_strains(layouts: Sequence[Sequence[FibreGroup]], which: Ints, strains: Floats) -> Floats:
    """The columns of ``STRAINS``, from (steps, sections, 3). A part that a section lacks has zero."""
    table = np.concatenate((strains, np.zeros((*strains.shape[:2], len(_EXTREMES)))), axis=2)
    order = np.argsort(which, kind="stable")
    for groups, rows in zip(
        layouts, np.split(order, np.searchsorted(which[order], range(1, len(layouts)))), strict=True
    ):
        for column, (roles, sense) in enumerate(_EXTREMES):
            if points := [group.extremes for group in groups if group.role in roles]:
                y, z = np.concatenate(points).T
                table[:, rows, 3 + column] = sense * (strains[:, rows] @ (sense * floats([1 + 0 * y, -z, -y]))).max(
                    axis=2
                )
    return table
