"""Each member's damage state and shear ratio, each storey's shares, and the checks of 5.8 and 13.6.5."""

from collections.abc import Iterator

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints
from femcore.codes.building.members import COLUMN, COUPLING, WALL
from femcore.codes.checks import UNKNOWN, Check, Source, at_most
from femcore.codes.measures import ratio
from femcore.codes.performance.ends import Ends
from femcore.codes.performance.shear import TS500_CONCRETE, Webs
from femcore.codes.rules import Rules
from femcore.codes.tbdy2018 import limits, strength
from femcore.codes.tbdy2018.limits import LEVELS, STATES
from femcore.codes.tbdy2018.performance.demands import Peaks
from femcore.codes.tbdy2018.performance.sections import Sections
from femcore.results.table import Table

_UNCONFINED = limits.strain_limits(0.0, 0.0).concrete
_CRUSHING = 0.9


def _largest(values: Floats, members: Ints, count: int) -> Floats:
    """Of each member's rows; not a number for one that has none."""
    found = np.full((count, *values.shape[1:]), np.nan)
    np.fmax.at(found, members, values)
    return found


def shear_strength(ends: Ends, webs: Webs, rules: Rules, demand: Peaks, gravity: Peaks, coupled: Flags) -> Floats:
    """(members, 2, 2), by chapter 7 under the least compression."""
    mpa, least = ends.building.model.units.mpa, demand.least_compression
    light = least <= strength.LIGHT_LOAD * ends.areas * webs.fc
    concrete = np.where(light[..., None] & (demand.shear > 2 * gravity.shear), 0, TS500_CONCRETE)
    cap = strength.shear_cap(webs.fc[..., None] / mpa, webs.area, coupled[:, None, None]) * mpa
    frames = webs.strength(-least, concrete, (rules["shear_gain"], rules["shear_loss"]), cap)
    return floats(np.where(ends.having(WALL)[:, None, None], webs.wall_strength(cap), frames))


def crushing(ends: Ends, webs: Webs, demand: Peaks) -> Iterator[Check]:
    """A hinge that is squashed need not turn, so no limit on its rotation would show it."""
    if (own := ends.having(COLUMN)).any():
        ratios = (demand.most_compression / (ends.areas * webs.fc))[own].max(axis=1)
        yield at_most("TS 500, 7.4.1", "N/(Ac·fce) of columns", ratios, _CRUSHING, Source.CHOICE, ends.names[own])


class Verdicts:
    """``hinge_members`` and ``wall_members`` give the member of each row of the demand's rotations and strains."""

    def __init__(
        self, sections: Sections, demand: Peaks, capacity: Floats, hinge_members: Ints, wall_members: Ints
    ) -> None:
        self._ends, count = sections.ends, len(sections.ends)
        self.rotation, self.rotation_share = _largest(demand.rotation, hinge_members, count).T
        own = [sections.limits(name).strains for name in self._ends.sections[wall_members, 0]]
        core, cover, steel = demand.strains.T
        # Where there is a core its edge is judged, since the cover may spall.
        concrete = np.where(core > 0, core, cover)
        bounds = np.where(core[:, None] > 0, floats([limit.concrete for limit in own], 3), _UNCONFINED)
        shares = np.stack((concrete[:, None] / bounds, steel[:, None] / floats([limit.steel for limit in own], 3)), 1)
        self.strains = _largest(np.column_stack((concrete, steel)), wall_members, count)
        self.strain_shares = _largest(shares, wall_members, count)
        """(members, concrete and steel, levels)"""
        passed = (self.rotation_share[:, None] > limits.ROTATION_SHARES) | (self.strain_shares > 1).any(axis=1)
        self.state = ints(passed.sum(axis=1))
        ratios = np.where(demand.shear > 0, ratio(demand.shear, capacity), 0).reshape(count, -1)
        worst = np.arange(count), ratios.argmax(axis=1)
        self.shear, self.capacity, self.shear_ratio = (
            values.reshape(count, -1)[worst] for values in (demand.shear, capacity, ratios)
        )

    def checks(self, target: str, clause: str, shear_source: Source) -> Iterator[Check]:
        ends, level = self._ends, LEVELS.index(target)
        for role in dict.fromkeys(ends.roles):
            own = ends.having(role)
            names = ends.names[own]
            if role == WALL:
                for material, shares in zip(("concrete", "steel"), self.strain_shares[own, :, level].T, strict=True):
                    yield at_most(
                        clause, f"{material} strain of walls over its limit of {target}", shares, 1, where=names
                    )
            else:
                subject = f"plastic rotation of {role}s over its limit of GÖ, for {target}"
                yield at_most(clause, subject, self.rotation_share[own], limits.ROTATION_SHARES[level], where=names)
            source = Source.COPY if role == WALL else shear_source
            check = at_most("5.8.1.5", f"shear of {role}s over its strength", self.shear_ratio[own], 1, source, names)
            yield (
                check._replace(note="diagonal bars are not counted") if role == COUPLING and check.value > 1 else check
            )

    def members(self, known: bool) -> Table:
        """If the demand is not ``known`` in full, neither is any state but the last."""
        force = self._ends.building.model.units.force
        columns = self._ends.labels() | {
            "Rotation": self.rotation,
            "ConcreteStrain": self.strains[:, 0],
            "SteelStrain": self.strains[:, 1],
            "ShareOfGÖ": np.fmax(self.rotation_share, self.strain_shares[:, :, -1].max(axis=1)),
            "Shear": self.shear,
            "ShearStrength": self.capacity,
            "ShearRatio": self.shear_ratio,
            "State": np.array(STATES if known else [*[UNKNOWN] * len(LEVELS), STATES[-1]], object)[self.state],
        }
        table = Table(columns, {"Rotation": "rad", "Shear": force, "ShearStrength": force})
        return table.take(np.argsort(-self._ends.storeys, kind="stable"))

    def storeys(self, known: bool) -> Table:
        ends, rows = self._ends, []
        for storey, name in reversed(list(enumerate(ends.building.storeys))):
            for role in dict.fromkeys(ends.roles):
                if (own := ends.having(role) & (ends.storeys == storey)).any():
                    shares = np.bincount(self.state[own], minlength=len(STATES)) / own.sum()
                    shares[:-1] *= 1 if known else np.nan
                    rows.append((name, role, own.sum(), *shares, self.shear_ratio[own].max()))
        return Table.of_rows(("Storey", "Role", "Members", *LEVELS, "Beyond", "ShearRatio"), rows)
