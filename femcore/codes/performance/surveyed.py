"""A building as it was surveyed: the strengths and the stiffness that it has."""

from collections.abc import Collection, Iterator

import numpy as np

from femcore.arrays import Floats
from femcore.codes.building.members import SLAB, Building
from femcore.codes.capacities import Capacities
from femcore.codes.performance.ends import Ends
from femcore.codes.performance.walls import wall_fibres
from femcore.codes.rules import Rules
from femcore.codes.tdy2007.laws import TDY2007Concrete, TDY2007Steel
from femcore.model.hinges import WallLayers
from femcore.model.laws import Law
from femcore.model.model import Model, put
from femcore.model.record import Record
from femcore.model.reinforcement import Reinforcement
from femcore.model.shells import ShellModifiers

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
