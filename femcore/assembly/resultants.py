"""Piers, spandrels and section cuts."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints, lengths_of, sum_by
from femcore.assembly.connectivity import connected
from femcore.assembly.cuts import Cut, Cuts, ends_among, parted
from femcore.assembly.family import Family, Output, Variant
from femcore.assembly.frames.members import end_sections
from femcore.assembly.mesh import Mesh
from femcore.assembly.shells.planar import sides
from femcore.elements.axes import joint_axes, line_axes
from femcore.model.cuts import Labelled, Pier, SectionCut, Spandrel
from femcore.results.quantity import Layout, dimensions
from femcore.results.table import Table

_FRAME_SIGNS = floats([1, 1, 1, 1, -1, 1])
_TABLES = ("shells", "frames", "links")
_Chosen = list[Ints]
"""For each family, which of its elements."""
_OnCut = Callable[[Ints], Flags]
"""Which of some nodes are on a cut."""


def _chosen(mesh: Mesh, families: Sequence[Family], entry: Labelled) -> _Chosen:
    names = {table: getattr(entry, table) for table in _TABLES}
    if any(names.values()):
        objects = {table: mesh.selection.find(table, names[table], entry, not names[table]) for table in _TABLES}
    else:
        group = "ALL" if isinstance(entry, SectionCut) and entry.name not in mesh.selection.groups else entry.name
        objects = {table: mesh.selection.members(table, group) for table in _TABLES}
    chosen = [np.flatnonzero(np.isin(family.owner, objects.get(family.table, []))) for family in families]
    if not any(map(len, chosen)):
        raise mesh.model.error(
            entry, "it holds no element; list its shells or frames, or put them in a group of its name"
        )
    return chosen


def main_direction(chords: Floats) -> float:
    """The plan angle, over -90° and up to 90°, that has the greatest length."""
    angles = 90 - (90 - np.degrees(np.arctan2(chords[:, 1], chords[:, 0]))).round(6) % 180
    values, group = np.unique(angles, return_inverse=True)
    totals = sum_by(group, lengths_of(chords[:, :2]), len(values)) * (1 - 1e-9 * np.abs(values))
    return float(values[totals.argmax()]) if len(values) else 0.0


class _Walls:
    def __init__(self, mesh: Mesh, families: Sequence[Family]) -> None:
        self._mesh, self._families, self._levels = mesh, families, mesh.model.levels()

    def _nodes(self, chosen: _Chosen) -> Ints:
        return np.concatenate([family.nodes[rows].ravel() for family, rows in zip(self._families, chosen, strict=True)])

    def _faces(self, chosen: _Chosen, on: _OnCut) -> tuple[Floats, Floats, Floats]:
        """The centre, area and chord of each shell edge and frame end that has only nodes ``on`` a cut."""
        mesh, parts = self._mesh, [(floats([], 3), floats([]), floats([], 3))]
        for family, rows in zip(self._families, chosen, strict=True):
            if not len(rows):
                continue
            owner, nodes = family.owner[rows], family.nodes[rows]
            at = parted(on(nodes))
            if family.table == "shells":
                element, side = np.nonzero(sides(at).all(axis=2))
                ends = mesh.xyz[sides(nodes)[element, side]]
                thickness = floats([mesh.surfaces.sections[shell].thickness for shell in owner[element]])
                parts.append(
                    (ends.mean(axis=1), thickness * lengths_of(ends[:, 1] - ends[:, 0]), ends[:, 1] - ends[:, 0])
                )
            elif family.table == "frames":
                element, end = np.nonzero(at)
                sections = [
                    end_sections(mesh.model, mesh.members.records[m].section)[e]
                    for m, e in zip(owner[element], end, strict=True)
                ]
                centres = mesh.xyz[nodes[element, end]] + mesh.frames.arms[rows[element], end]
                parts.append(
                    (
                        centres,
                        floats([s.shape.area for s in sections]),
                        1e-9 * mesh.size * mesh.members.axes[owner[element], 1],
                    )
                )
        centres, areas, chords = (np.concatenate(part) for part in zip(*parts, strict=True))
        return centres, areas, chords

    def _extreme(self, nodes: Ints, direction: Floats) -> _OnCut:
        """The cut through those of the nodes that lie furthest in a direction."""
        xyz = self._mesh.xyz
        limit = (xyz[nodes] @ direction).max() - self._mesh.tolerance
        return lambda asked: np.asarray(xyz[asked] @ direction >= limit)

    def _end_cuts(self, chosen: _Chosen, axes: Floats) -> Iterator[Cut]:
        """At the start and the end of the chosen elements along axis 1, with a frame's signs."""
        nodes = self._nodes(chosen)
        for sign in (-1, 1):
            on = self._extreme(nodes, sign * axes[0])
            centres, areas, _ = self._faces(chosen, on)
            origin = areas @ centres / areas.sum() if areas.any() else self._mesh.xyz[nodes[on(nodes)]].mean(axis=0)
            yield Cut(ends_among(self._families, chosen, on), origin, axes, sign * _FRAME_SIGNS)

    def piers(self, pier: Pier) -> Iterator[tuple[tuple[str, ...], Cut]]:
        mesh, chosen, found = self._mesh, _chosen(self._mesh, self._families, pier), False
        storeys = [(over.name, under.elevation, over.elevation) for under, over in itertools.pairwise(self._levels)]
        heights = [mesh.xyz[family.nodes[rows], 2] for family, rows in zip(self._families, chosen, strict=True)]
        spans = [(z.min(axis=1) + mesh.tolerance, z.max(axis=1) - mesh.tolerance, np.ptp(z, axis=1)) for z in heights]
        for name, low, high in reversed(storeys or [("", -np.inf, np.inf)]):
            own = [
                rows[(top > low) & (foot < high) & (height > mesh.tolerance)]
                for rows, (foot, top, height) in zip(chosen, spans, strict=True)
            ]
            if len(nodes := self._nodes(own)):
                found, base = True, self._extreme(nodes, floats([0, 0, -1]))
                angle = main_direction(self._faces(own, base)[2]) if pier.angle is None else pier.angle
                bottom, top = self._end_cuts(own, line_axes(floats([[0, 0, 1]]), floats([angle]))[0])
                yield from (((pier.name, name, "Top"), top), ((pier.name, name, "Bottom"), bottom))
        if not found:
            raise mesh.model.error(pier, "none of its elements stands in a storey; check them, or add storeys")

    def _pieces(self, chosen: _Chosen) -> Iterator[_Chosen]:
        """The connected parts, from the top down."""
        xyz, nodes = self._mesh.xyz, self._nodes(chosen)
        piece = connected(len(xyz), (family.nodes[rows] for family, rows in zip(self._families, chosen, strict=True)))
        for label in dict.fromkeys(piece[nodes[np.argsort(-xyz[nodes, 2], kind="stable")]]):
            yield [
                rows[piece[family.nodes[rows, 0]] == label] for family, rows in zip(self._families, chosen, strict=True)
            ]

    def spandrels(self, spandrel: Spandrel) -> Iterator[tuple[tuple[str, ...], Cut]]:
        mesh, seen = self._mesh, set()
        for own in self._pieces(_chosen(mesh, self._families, spandrel)):
            points = mesh.xyz[self._nodes(own)]
            middle = (points[:, 2].min() + points[:, 2].max()) / 2 + mesh.tolerance
            level = min(self._levels, key=lambda storey: abs(storey.elevation - middle), default=None)
            if (storey := level.name if level else "") in seen:
                raise mesh.model.error(spandrel, "it has two separate pieces in one storey; give each its own name")
            seen.add(storey)
            longest = np.linalg.svd(points[:, :2] - points[:, :2].mean(axis=0), full_matrices=False)[2][:1]
            angle = np.radians(main_direction(longest))
            left, right = self._end_cuts(own, line_axes(floats([[np.cos(angle), np.sin(angle), 0]]), np.zeros(1))[0])
            yield from (((spandrel.name, storey, "Left"), left), ((spandrel.name, storey, "Right"), right))


def _section_cut(mesh: Mesh, families: Sequence[Family], entry: SectionCut) -> Cut:
    chosen = _chosen(mesh, families, entry)
    if entry.joints:
        near = np.isin(np.arange(len(mesh.xyz)), mesh.nodes_of(entry.joints, entry))
        found = [np.nonzero(near[family.nodes[rows]]) for family, rows in zip(families, chosen, strict=True)]
        ends = [(rows[element], ints(corner)) for rows, (element, corner) in zip(chosen, found, strict=True)]
    else:
        normal = floats(entry.normal or ())
        near = (mesh.xyz - floats(entry.point or ())) @ normal >= -mesh.tolerance * np.linalg.norm(normal)
        ends = ends_among(families, chosen, near.take)
    if not any(len(element) for element, _ in ends):
        raise mesh.model.error(entry, "it cuts no element; move it, or turn its normal round")
    origin = floats(entry.point) if entry.point else mesh.xyz[near].mean(axis=0)
    return Cut(ends, origin, joint_axes(floats([entry.angles]))[0], np.ones(6))


def pier_cuts(mesh: Mesh, families: Sequence[Family]) -> dict[tuple[str, ...], Cut]:
    """By pier, storey and location."""
    return dict(cut for pier in mesh.model.all(Pier) for cut in _Walls(mesh, families).piers(pier))


def resultant_outputs(variant: Variant, families: Sequence[Family]) -> dict[str, Output]:
    mesh, outputs = variant.mesh, {}
    walls, frame_forces = _Walls(mesh, families), dimensions("P V2 V3", "T M2 M3", "F", "F·L")
    kinds: dict[str, list[tuple[tuple[str, ...], Cut]]] = {
        "pier": list(pier_cuts(mesh, families).items()),
        "spandrel": [cut for spandrel in mesh.model.all(Spandrel) for cut in walls.spandrels(spandrel)],
        "cut": [((entry.name,), _section_cut(mesh, families, entry)) for entry in mesh.model.all(SectionCut)],
    }
    for kind, labelled in kinds.items():
        if labelled:
            labels, cuts = zip(*labelled, strict=True)
            rows = Table(dict(zip((kind.capitalize(), "Storey", "Location"), zip(*labels, strict=True), strict=False)))
            components = dimensions("F1 F2 F3", "M1 M2 M3", "F", "F·L") if kind == "cut" else frame_forces
            outputs[f"{kind}-forces"] = Output(
                cache(partial(Layout, rows, components)), Cuts(mesh, families, cuts).recover
            )
    return outputs
