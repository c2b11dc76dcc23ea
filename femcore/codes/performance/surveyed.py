"""A building as it was surveyed: the strengths that it has, and what is not known of it."""

from collections.abc import Collection, Iterator

import numpy as np

from femcore.arrays import Floats
from femcore.codes.building.members import BEAM, BRACE, COLUMN, COUPLING, SLAB, Building
from femcore.codes.capacities import Capacities
from femcore.codes.checks import Check, Source, Verdict, not_checked
from femcore.codes.performance.ends import Ends
from femcore.codes.performance.walls import wall_fibres
from femcore.codes.rules import Rules
from femcore.codes.tdy2007.laws import TDY2007Concrete, TDY2007Steel
from femcore.errors import listing
from femcore.model.hinges import WallLayers
from femcore.model.laws import Law
from femcore.model.model import Model, put
from femcore.model.record import Record
from femcore.model.reinforcement import Reinforcement
from femcore.model.shells import ShellModifiers

LIMP = 1e-6
"""The share of a rigidity that stands for none."""
_MILD_STEEL = 320
"""In MPa: weaker bars follow the curve of S220, and the others that of S420."""


def _without_open_hoops(model: Model, seismic_hoops: Collection[str]) -> Model:
    """A copy in which hoops with no seismic hooks still bound a core, but add nothing to its concrete."""
    twin = model.copy()
    for name, steel in model.named(Reinforcement).items():
        hooped = any(own and own.hoops for own in (steel, steel.boundary, *steel.cages))
        material = getattr(model.sections.get(name), "material", None) if hooped else None
        put(twin, steel.with_checked(cover_law=None, core_law=None if name in seismic_hoops else material))
    return twin


def existing_capacities(model: Model, seismic_hoops: Collection[str], concrete_strain: float) -> Capacities:
    """On the curves of TDY 2007's Annex 7B, at the materials' own strengths."""

    def steel(name: str, fy: float) -> Law:
        if isinstance(own := model.named(Law).get(name), TDY2007Steel):
            return own
        return TDY2007Steel(name, "S220" if fy < _MILD_STEEL * model.units.mpa else "S420", fy=fy)

    return Capacities(_without_open_hoops(model, seismic_hoops), TDY2007Concrete, steel, concrete_strain)


def slab_modifiers(building: Building, rules: Rules) -> dict[str, ShellModifiers]:
    """Slabs cannot yield, so with their whole stiffness they would be beams of endless strength."""
    surfaces = building.mesh.surfaces
    bending = building.shells(SLAB) & np.isin(surfaces.behaviour, ("shell", "plate"))
    if not bending.any():
        return {}
    factor = rules["slab_bending"]
    return dict.fromkeys(surfaces.names[bending], ShellModifiers(m11=factor, m22=factor, m12=factor))


def rated_fibres(ends: Ends, factors: Floats) -> Iterator[Record]:
    """The fibres of the walls of shells, with each pier's factor on capacities on their areas."""
    names = ends.building.mesh.surfaces.names
    by_shell = {name: factor for pier, factor in zip(ends.piers, factors, strict=True) for name in names[pier.shells]}
    for entry in wall_fibres(ends.building, ends.capacities, ends.piers):
        if not isinstance(entry, WallLayers):
            yield entry
            continue
        for factor in dict.fromkeys(by_shell[name] for name in entry.on):
            layers = [own.with_checked(areas=tuple(factor * area for area in own.areas)) for own in entry.layers]
            yield WallLayers([name for name in entry.on if by_shell[name] == factor], layers)


def _elastic_members(building: Building, with_beams: bool) -> list[str]:
    model, frames = building.model, building.frames(BRACE)
    frames |= building.frames(BEAM, COUPLING) & ~building.concrete[0] & with_beams
    materials = [section.material for section in building.sections]
    moduli = {name: model.material(name).settled(model.units).E for name in set(materials)}
    rigidities = building.frame_sizes[:, 0] * [moduli[name] for name in materials]
    # Imported models carry line loads on frames that have next to no stiffness.
    frames &= rigidities > LIMP * rigidities.max(initial=0)
    return [*building.mesh.members.names[frames], *building.mesh.surfaces.names[building.shells(COUPLING) & with_beams]]


def unassessed(ends: Ends, clause: str, *, with_beams: bool = True) -> Iterator[Check]:
    """What resists the earthquake and is not judged keeps a building from passing.

    A method that judges no beams is not ``with_beams``, and may have them of steel or of shells.
    """
    if names := _elastic_members(ends.building, with_beams):
        reason = f"{listing(names)} stay elastic; check them yourself, and then give them the role 'other'"
        yield not_checked(clause, "braces, steel beams and spandrels of shells", reason, Source.CHOICE)
    building, members = ends.building, ends.building.mesh.members
    framed = building.storey_of(members.ends[building.frames(BEAM, COUPLING), :, 2].max(axis=1))
    if flat := [building.storeys[own] for own in np.setdiff1d(ends.storeys[ends.having(COLUMN)], framed)]:
        reason = f"{listing(flat)} have no beams, and neither the slabs nor their punching are assessed"
        yield not_checked(clause, "flat slabs", reason, Source.CHOICE)


def in_doubt(check: Check) -> Check:
    """One on the demands of analyses that fell short. It can still fail, but cannot pass."""
    if check.verdict != Verdict.PASSES:
        return check
    return check._replace(verdict=Verdict.NOT_CHECKED, note="the demand is not fully known")
