"""Gauges for the deformations that the regulations limit: chord rotations and drifts."""

from collections.abc import Iterator, Sequence

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints
from femcore.assembly.mesh import Mesh
from femcore.assembly.ties import rigid_motions
from femcore.codes.building.members import Building
from femcore.codes.building.piers import PierStorey
from femcore.codes.performance.ends import Ends
from femcore.model.cuts import Gauge
from femcore.results.case import CaseResult

_Motion = tuple[Ints, Floats]
"""Some nodes, and the (6, nodes, 6) weights that give the displacement and rotation of a point that they carry."""
_ROTATION_WEIGHT = 1e-3
"""Of a node's own rotation in a fit, where it matters only if the nodes are in line."""


def _gauge(mesh: Mesh, name: str, nodes: Ints, weights: Floats) -> Gauge:
    """``weights`` are (2, nodes, 6), on different nodes."""
    return Gauge(name, *(dict(zip(mesh.names[nodes], part.tolist(), strict=True)) for part in weights))


def _carried(mesh: Mesh, nodes: Ints, point: Floats) -> _Motion:
    """By the rigid motion that fits the nodes best."""
    arms = mesh.xyz[nodes] - point
    if len(nodes) == 1:
        return nodes, floats(rigid_motions(-arms)[0][:, None])
    scale = np.tile(np.repeat((1.0, _ROTATION_WEIGHT * np.abs(arms).max()), 3), len(nodes))
    fit = np.linalg.pinv(rigid_motions(arms).reshape(-1, 6) * scale[:, None]) * scale
    return nodes, floats(fit.reshape(6, -1, 6))


def _chord(mesh: Mesh, name: str, axes: Floats, length: float, start: _Motion, end: _Motion) -> Iterator[Gauge]:
    """R2 and R3 at each end, with the signs of the table ``chord-rotations``."""
    first, last = np.zeros((2, 6, len(start[0]) + len(end[0]), 6))
    first[:, : len(start[0])], last[:, len(start[0]) :] = start[1], end[1]
    slopes = np.tensordot(axes[[2, 1]], last[:3] - first[:3], 1) / length
    for label, sign, motion in (("I", -1, first), ("J", 1, last)):
        turns = np.tensordot(axes[1:] * ((-1,), (1,)), motion[3:], 1)
        yield _gauge(mesh, f"{name} {label}", np.r_[start[0], end[0]], sign * (turns - slopes))


def _pier_nodes(mesh: Mesh, pier: PierStorey, levels: Floats) -> list[Ints]:
    """Those at its bottom and at its top."""
    nodes = np.unique(np.concatenate([own[np.isin(owner, pier.shells)].ravel() for owner, own in mesh.shells]))
    z = mesh.xyz[nodes, 2]
    return [nodes[np.abs(z - z[np.abs(z - level).argmin()]) <= mesh.tolerance] for level in levels]


def _bodies(ends: Ends) -> Iterator[tuple[list[Ints], Floats]]:
    """For each member, the nodes that carry each end of its chord, and where those ends are."""
    mesh, spans = ends.building.mesh, ends.spans
    rigid = floats([frame.rigid_zone for frame in mesh.members.records])[spans.frames, None]
    inward = ((spans.faces - mesh.xyz[spans.nodes]) * ends.axes[~ends.is_pier, None, 0]).sum(axis=2, keepdims=True)
    points = spans.faces - (1 - rigid) * inward * ends.axes[~ends.is_pier, None, 0]
    yield from (([ints(nodes[:1]), ints(nodes[1:])], own) for nodes, own in zip(spans.nodes, points, strict=True))
    for pier, faces in zip(ends.piers, ends.faces[ends.is_pier], strict=True):
        nodes = _pier_nodes(mesh, pier, faces[:, 2])
        yield nodes, np.column_stack((faces[:, :2], [mesh.xyz[own[0], 2] for own in nodes]))


def member_gauges(ends: Ends, prefix: str) -> list[Gauge]:
    """Three for each member: the chord rotations at its two ends, and the drift ratio across it, along axes 2 and 3."""
    mesh, found = ends.building.mesh, list[Gauge]()
    for number, (nodes, points) in enumerate(_bodies(ends)):
        name, axes = f"{prefix} {number + 1} {ends.names[number]}", ends.axes[number]
        start, end = (_carried(mesh, own, point) for own, point in zip(nodes, points, strict=True))
        found += _chord(mesh, name, axes, float(np.linalg.norm(points[1] - points[0])), start, end)
        joints = points if ends.is_pier[number] else mesh.xyz[ends.joints[number]]
        low, high = (_carried(mesh, own, point)[1][:3] for own, point in zip(nodes, joints, strict=True))
        drift = np.tensordot(axes[1:], np.concatenate((-low, high), axis=1), 1) / np.linalg.norm(joints[1] - joints[0])
        found.append(_gauge(mesh, f"{name} drift", np.concatenate(nodes), drift))
    return found


def centre_gauges(building: Building, masses: Floats, prefix: str) -> list[Gauge]:
    """Each storey's drift ratio in X and Y, under the mass centre of its top. ``masses`` are those of the nodes."""
    mesh, found = building.mesh, list[Gauge]()
    used = np.zeros(len(mesh.xyz), bool)
    for nodes in (mesh.frames.nodes, *(nodes for _, nodes in mesh.shells)):
        used[nodes] = True
    levels = [mesh.level_nodes(level) for level in building.levels]
    for storey, name in enumerate(building.storeys):
        top = levels[storey + 1]
        centre = np.average(mesh.xyz[top, :2], axis=0, weights=masses[top] if masses[top].any() else None)
        under, over = (nodes[used[nodes]] for nodes in levels[storey : storey + 2])
        heights = building.elevations[storey : storey + 2]
        low, high = (
            _carried(mesh, own, np.r_[centre, z])[1][:2] for own, z in zip((under, over), heights, strict=True)
        )
        weights = np.concatenate((-low, high), axis=1) / np.ptp(heights)
        found.append(_gauge(mesh, f"{prefix} {name}", np.r_[under, over], weights))
    return found


def gauge_values(case: CaseResult, names: Sequence[str]) -> Floats:
    """(steps, gauges, 2)"""
    if not names:
        return np.zeros((1, 0, 2))
    quantity = case.quantity("gauges")
    rows = {name: row for row, name in enumerate(quantity.layout.rows["Gauge"])}
    return floats(quantity.values[:, [rows[name] for name in names]])
