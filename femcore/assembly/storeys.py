"""Storey results: drifts between the joints of successive levels, and the forces that pass through each storey."""

import itertools
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats
from femcore.assembly.connectivity import connected
from femcore.assembly.cuts import Cut, Cuts, ends_among
from femcore.assembly.family import Family, Output, Response
from femcore.assembly.mesh import Mesh
from femcore.assembly.proximity import first_at_same_place
from femcore.errors import listing
from femcore.results.quantity import Layout, dimensions
from femcore.results.table import Table


def _standing(mesh: Mesh, elements: Iterable[Ints]) -> Flags:
    """The nodes that have an element going down from them."""
    standing = np.zeros(len(mesh.xyz), bool)
    for nodes in elements:
        heights = mesh.xyz[nodes, 2]
        standing[nodes[heights > heights.min(axis=1, keepdims=True) + mesh.tolerance]] = True
    return standing


def _drift_pairs(mesh: Mesh, families: Sequence[Family]) -> tuple[Ints, Ints, Ints]:
    """Level, top and bottom: each column or wall joint at a level, with the nearest level joint straight under it.

    A storey with no such pair, because its columns lean, uses the ends of its members.
    """
    level, standing = np.full(len(mesh.xyz), -1), _standing(mesh, (family.nodes for family in families))
    for index, storey in enumerate(mesh.model.levels()):
        level[mesh.at_elevation(storey.elevation)] = index
    attached = np.zeros(len(mesh.xyz), bool)
    for family in families:
        heights = mesh.xyz[family.nodes, 2]
        attached[family.nodes[np.ptp(heights, axis=1) > mesh.tolerance]] = True
    nodes = np.flatnonzero((level >= 0) & attached)
    _, plan = np.unique(mesh.xyz[nodes, :2], axis=0, return_inverse=True)
    places = mesh.xyz[nodes[np.unique(plan, return_index=True)[1]], :2]
    plan = first_at_same_place(places, mesh.tolerance)[plan.ravel()] if len(nodes) else nodes
    order = np.lexsort((level[nodes], plan))
    bottom, top = nodes[order[:-1]], nodes[order[1:]]
    kept = (np.diff(plan[order]) == 0) & (level[top] > level[bottom]) & standing[top]
    bottom, top = bottom[kept], top[kept]
    ends = np.take_along_axis(mesh.members.joints, np.argsort(level[mesh.members.joints], axis=1), axis=1)
    leaning = (level[ends[:, 0]] >= 0) & (np.diff(level[ends])[:, 0] > 0) & ~np.isin(level[ends[:, 1]], level[top])
    bottom, top = np.r_[bottom, ends[leaning, 0]], np.r_[top, ends[leaning, 1]]
    order = np.lexsort((top, -level[top]))
    return level[top[order]], top[order], bottom[order]


def _drift_output(mesh: Mesh, families: Sequence[Family]) -> Output:
    pairs = cache(lambda: _drift_pairs(mesh, families))

    def layout() -> Layout:
        level, top, bottom = pairs()
        storeys = np.array([storey.name for storey in mesh.model.levels()], object)
        heights = mesh.xyz[top, 2] - mesh.xyz[bottom, 2]
        rows = Table({"Storey": storeys[level], "Joint": mesh.names[top], "Height": heights}, {"Height": "L"})
        return Layout(rows, {"DX": "L", "DY": "L"})

    built = cache(lambda: _standing(mesh, (family.standing_nodes() for family in families))[pairs()[1], None])

    def recover(response: Response) -> Floats:
        moved = response.displacements
        return floats((moved[:, pairs()[1], :2] - moved[:, pairs()[2], :2]) * built())

    return Output(cache(layout), recover)


def _tied_heights(mesh: Mesh, bodies: Sequence[Ints]) -> tuple[Floats, Floats]:
    """For each node, the lowest and the highest of those that constraints tie it to."""
    body = connected(len(mesh.xyz), bodies)
    low, high = np.full(len(body), np.inf), np.full(len(body), -np.inf)
    np.minimum.at(low, body, mesh.xyz[:, 2])
    np.maximum.at(high, body, mesh.xyz[:, 2])
    return low[body], high[body]


def _storey_cuts(mesh: Mesh, families: Sequence[Family], bodies: Sequence[Ints]) -> tuple[Cuts, Flags]:
    """A cut passes round any constraint at its level. Also gives the cuts that a constraint makes impossible."""
    (low, high), cuts, bridged = _tied_heights(mesh, bodies), [], []
    spans = [[(z[family.nodes].min(axis=1), z[family.nodes].max(axis=1)) for family in families] for z in (high, -low)]
    for under, over in reversed(list(itertools.pairwise(mesh.model.levels()))):
        for z, ranges, level, sign in zip((high, -low), spans, (over, under), (1.0, -1.0), strict=True):
            limit = sign * level.elevation - mesh.tolerance
            crossing = [np.flatnonzero((least < limit) & (most >= limit)) for least, most in ranges]
            ends = ends_among(families, crossing, (z >= limit).take)
            cuts.append(Cut(ends, floats([0, 0, level.elevation]), np.eye(3), np.full(6, sign)))
        bridged += 2 * [((high >= over.elevation - mesh.tolerance) & (low <= under.elevation + mesh.tolerance)).any()]
    return Cuts(mesh, families, cuts), np.array(bridged)


def _note_bare_levels(mesh: Mesh) -> None:
    """ETABS lets a floor lie anywhere above or below its storey, which then has nothing to drift."""
    top, storeys = mesh.xyz[:, 2].max() - mesh.tolerance, itertools.pairwise(mesh.model.levels())
    built = [over for under, over in storeys if under.elevation < top]
    if bare := [level.name for level in built if not len(mesh.at_elevation(level.elevation))]:
        note = (
            f"no joint is at the level of the storeys {listing(bare)}, so they have no drifts; put them at the floors"
        )
        mesh.note(note)


def storey_outputs(mesh: Mesh, families: Sequence[Family], bodies: Sequence[Ints]) -> dict[str, Output]:
    levels = mesh.model.levels()
    for under, over in itertools.pairwise(levels):
        if over.elevation - under.elevation <= 2 * mesh.tolerance:
            raise mesh.model.error(over, f"it is at the elevation of '{under.name}'; remove one")
    if len(levels) < 2:
        return {}
    _note_bare_levels(mesh)
    cuts = cache(lambda: _storey_cuts(mesh, families, bodies))

    def layout() -> Layout:
        storeys = np.repeat([level.name for level in levels[:0:-1]], 2)
        rows = Table({"Storey": storeys, "Location": ["Top", "Bottom"] * (len(levels) - 1)})
        return Layout(rows.take(~cuts()[1]), dimensions("FX FY FZ", "MX MY MZ", "F", "F·L"))

    forces = Output(cache(layout), lambda response: cuts()[0].recover(response)[:, ~cuts()[1]])
    return {"joint-drifts": _drift_output(mesh, families), "storey-forces": forces}
