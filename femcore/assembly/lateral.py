"""Equivalent lateral loads: from the mass, and the period if it is needed, to forces on nodes."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Sparse, floats
from femcore.assembly.equations import Equations
from femcore.assembly.floors import twisted_floors
from femcore.assembly.masses import Masses
from femcore.assembly.mesh import Mesh
from femcore.errors import AnalysisError, unknown
from femcore.model.groups import Storey
from femcore.model.lateral import EquivalentLoad
from femcore.model.spectra import Spectrum
from femcore.results.table import Table
from femcore.units import Units

_MOST_VECTORS, _CONVERGED = 200, 1e-7


class Lateral(NamedTuple):
    """One load as it was applied. The period is not a number where none was needed."""

    pattern: str
    direction: str
    period: float
    coefficient: float
    weight: float
    forces: Floats
    """(nodes, 6)"""


def dominant_period(solve: Callable[[Floats], Floats], mass: Sparse, ground: Floats, total: float) -> float:
    """That of the mode with the most effective mass under the load ``ground``, which is M·r.

    Lanczos vectors that start from that load reach only the modes which it excites. They stop once a converged mode
    has more of the ``total`` mass than all the unconverged ones together.
    """
    basis, images, vector = np.zeros((len(ground), 0)), np.zeros((len(ground), 0)), solve(ground[:, None])
    size = math.sqrt((vector.T @ (mass @ vector)).item())
    for _ in range(_MOST_VECTORS):
        basis = np.hstack((basis, vector / size))
        vector = solve(mass @ basis[:, -1:])
        images, inertial = np.hstack((images, vector)), mass @ basis
        for _ in range(2):
            vector = vector - basis @ (inertial.T @ vector)
        size = math.sqrt(abs((vector.T @ (mass @ vector)).item()))
        flexibilities, shapes = np.linalg.eigh(inertial.T @ images)
        effective = (ground @ basis @ shapes) ** 2 * (size * np.abs(shapes[-1]) <= _CONVERGED * flexibilities)
        if effective.max() >= total - effective.sum() or size <= 1e-12 * flexibilities[-1]:
            break
    if not effective.any():
        raise AnalysisError("the dominant mode of a lateral load was not found; give the load its period")
    return 2 * math.pi * math.sqrt(flexibilities[effective.argmax()])


def _elevation(mesh: Mesh, load: EquivalentLoad, level: float | str | None, default: float) -> float:
    if not isinstance(level, str):
        return default if level is None else level
    if level not in (storeys := mesh.model.named(Storey)):
        raise mesh.model.error(load, unknown("storey", level, storeys))
    return storeys[level].elevation


def _heights(mesh: Mesh, equations: Equations, load: EquivalentLoad) -> tuple[float, Flags]:
    """The base's elevation, and which nodes are between it and the top."""
    z, levels = mesh.xyz[:, 2], mesh.model.levels()
    lowest = z[equations.support_node].min() if len(equations.support_node) else z.min()
    base = _elevation(mesh, load, load.base, levels[0].elevation if len(levels) > 1 else lowest)
    between = (z > base + mesh.tolerance) & (z <= _elevation(mesh, load, load.top, np.inf) + mesh.tolerance)
    return base, between & np.isin(np.arange(len(z)), mesh.nodes_of(load.on, load)) if load.on else between


def _floor_levels(mesh: Mesh, masses: Masses, loaded: Flags) -> Floats:
    """The elevations of the loaded storeys or diaphragms; without any, those of the loaded nodes."""
    z = mesh.xyz[:, 2]
    floors = [z[floor.nodes].max() for floor in twisted_floors(mesh, masses) if loaded[floor.nodes].any()]
    levels = np.sort(floors or z[loaded])
    return floats(levels[np.diff(levels, prepend=-np.inf) > mesh.tolerance])


def _torques(mesh: Mesh, masses: Masses, load: EquivalentLoad, along: Floats) -> Floats:
    """The accidental torsion of the forces ``along`` the load's direction."""
    forces, floors, axis = np.zeros((len(along), 6)), twisted_floors(mesh, masses), "XY".index(load.direction)
    if not floors:
        raise mesh.model.error(load, "an eccentricity needs floors to twist; add storeys or diaphragms")
    for name in load.shifts.keys() - {floor.name for floor in floors}:
        raise mesh.model.error(load, unknown("storey or diaphragm", name, [floor.name for floor in floors]))
    for floor in floors:
        shift = load.shifts.get(floor.name, load.eccentricity * floor.width_across(np.eye(2)[axis]))
        forces[floor.nodes] += floor.shared(0, 0, (2 * axis - 1) * shift * along[floor.tributary].sum())
    return forces


def lateral_load(
    mesh: Mesh, equations: Equations, masses: Masses, given: EquivalentLoad, solve: Callable[[Floats], Floats]
) -> Lateral:
    """``solve`` is K⁻¹, which is called only for a period."""
    model, axis, free = mesh.model, "XY".index(given.direction), equations.free
    moving = masses.by_node[:, axis] * (abs(equations.weights[axis::6, :free]).sum(axis=1) > 0)
    base, between = _heights(mesh, equations, given)
    if not (mass := moving * between).any():
        raise AnalysisError(f"the lateral load of pattern '{given.pattern}' finds no mass above its base; add some")
    heights, levels = np.where(mass > 0, mesh.xyz[:, 2] - base, 0.0), _floor_levels(mesh, masses, mass > 0) - base
    load, period = given.completed(model, len(levels), levels[-1]), math.nan
    if (coefficient := load.coefficient) is None:
        ground = masses.inertia(np.zeros(3))[:free, axis]
        period = load.period or dominant_period(solve, masses.matrix[:free, :free], ground, moving.sum())
        period = min(period, load.longest_period or math.inf)
        coefficient = load.spectrum_of(model, Spectrum).accelerations([period], model.gravity).item() / model.gravity
    coefficient, weight = max(coefficient, load.least_coefficient), mass.sum() * model.gravity
    # The highest joint of a floor that is not level may have no mass.
    top = min(levels[-1], heights.max())
    spread, highest = mass * (heights / top) ** load.exponent, mass * (heights >= top - mesh.tolerance)
    shares = (1 - load.top_share) * spread / spread.sum() + load.top_share * highest / highest.sum()
    forces = np.outer(coefficient * weight * shares, np.eye(6)[axis])
    if load.eccentricity or load.shifts:
        forces += _torques(mesh, masses, load, forces[:, axis])
    return Lateral(load.pattern, load.direction, period, coefficient, weight, forces)


def lateral_table(applied: Mapping[str | None, Sequence[Lateral]], units: Units) -> dict[str, Table]:
    """The table ``lateral-loads``, if any was applied, from those of each modifier set."""
    rows = [
        (load.pattern, name or "", *load[1:5], load.coefficient * load.weight)
        for name, loads in applied.items()
        for load in loads
    ]
    if not rows:
        return {}
    names = ("Pattern", "Modifiers", "Direction", "Period", "Coefficient", "Weight", "BaseShear")
    columns = dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))
    return {"lateral-loads": Table(columns, {"Period": "s", "Weight": units.force, "BaseShear": units.force})}
