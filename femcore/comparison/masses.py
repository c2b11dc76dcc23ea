"""Comparing the total mass, and those of storeys and diaphragms."""

import math
from collections.abc import Iterator

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.floors import floors, storey_masses
from femcore.assembly.structure import Structure
from femcore.comparison.findings import Comparison, Deviation, worst_of
from femcore.formats.csi.reference import FloorMass, Reference
from femcore.model.constraints import Diaphragm
from femcore.model.masses import MassSource
from femcore.units import Units

_LENGTHS, _FORCES = ("m", "mm", "cm", "in", "ft"), ("kN", "N", "kgf", "tonf", "lb", "kip")


def _deviation(quantity: str, where: str, ours: float, theirs: float, scale: float, units: Units) -> Deviation:
    percent = 100 * abs(ours - theirs) / (scale or abs(ours) or 1)
    return Deviation(quantity, "", where, float(ours), theirs, units.label("F·s²/L"), float(percent))


def _diaphragms(structure: Structure) -> dict[str, FloorMass]:
    model, mesh, masses = structure.mesh.model, structure.mesh, structure.masses()
    names = [entry.name for entry in model.all(Diaphragm)]
    names += [level.name for level in model.levels() if level.diaphragm != "none"]
    return {
        name: FloorMass(masses.by_node[floor.nodes, 0].sum(), (*floor.centre, mesh.xyz[floor.nodes, 2].mean()))
        for name, floor in floors(mesh, masses).items()
        if name in names
    }


def _gaps(theirs: Floats, ours: dict[str, FloorMass]) -> Floats:
    """A floor's level identifies it better than its centre in plan does."""
    apart = theirs[:, None] - floats([floor.centre for floor in ours.values()])
    return floats(np.linalg.norm(apart * (0.1, 0.1, 1), axis=2))


def _in_our_units(
    theirs: list[FloorMass], ours: dict[str, FloorMass], units: Units, found: Comparison
) -> tuple[Floats, Floats]:
    """The masses and centres, from the units in which they come nearest to ours."""
    masses, centres = floats([floor.mass for floor in theirs]), floats([floor.centre for floor in theirs])
    lengths = {name: units.metre / Units("N", name).metre for name in _LENGTHS}
    length = min(lengths, key=lambda name: _gaps(centres * lengths[name], ours).min(axis=1).sum())
    sizes = {name: units.newton / Units(name, "m").newton / lengths[length] for name in _FORCES}
    ratio = abs(masses.sum()) / sum(floor.mass for floor in ours.values())
    force = min(sizes, key=lambda name: abs(math.log(ratio * sizes[name])))
    found.notes.append(f"an .OUT file states no units; its diaphragms fit {force} and {length} best")
    return masses * sizes[force], centres * lengths[length]


def _floors(structure: Structure, theirs: list[FloorMass], found: Comparison) -> Iterator[Deviation]:
    model, ours = structure.mesh.model, _diaphragms(structure)
    levels = {level.name: level.elevation for level in model.levels()}
    if not any(floor.mass for floor in ours.values()):
        found.notes.append("the reference has diaphragm masses, but the model has no diaphragm with mass")
        return
    if named := [floor for floor in theirs if floor.storey in levels]:
        masses = floats([floor.mass for floor in named])
        centres = floats([(*floor.centre[:2], levels[floor.storey]) for floor in named])
    elif unnamed := [floor for floor in theirs if not floor.storey]:
        masses, centres = _in_our_units(unnamed, ours, model.units, found)
    else:
        return
    for index, mass in zip(_gaps(centres, ours).argmin(axis=1), masses.tolist(), strict=True):
        name = list(ours)[index]
        yield _deviation("diaphragm-masses", name, ours[name].mass, mass, masses.max(), model.units)


def compare_masses(structure: Structure, reference: Reference, found: Comparison) -> None:
    model = structure.mesh.model
    for source, theirs in reference.total_mass.items():
        ours = structure.masses(source if source in model.named(MassSource) else None).by_node[:, 0].sum()
        found.found.append(_deviation("total-mass", source, ours, theirs, theirs, model.units))
    if reference.storey_masses and model.levels():
        largest = max(reference.storey_masses.values())
        found.found += worst_of(
            _deviation("storey-masses", name, row["MassX"], reference.storey_masses[name], largest, model.units)
            for row in storey_masses(structure.mesh, structure.masses())
            if (name := row["Storey"]) in reference.storey_masses
        )
    if reference.floor_masses:
        found.found += worst_of(_floors(structure, reference.floor_masses, found))
