"""The tables of a history: those of any case, and those of motion."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, floats, lengths_of
from femcore.assembly.family import Output
from femcore.assembly.masses import Masses
from femcore.assembly.mesh import Mesh
from femcore.assembly.ties import rigid_motions
from femcore.elements.axes import to_local
from femcore.model.fields import DOFS
from femcore.results.quantity import Layout, dimensions
from femcore.results.table import Table

_ORDERS = (("displacements", ""), ("velocities", "/s"), ("accelerations", "/s²"))
_RESULTANTS = {"chord-resultants": "chord-rotations", "gauge-resultants": "gauges"}


@dataclass(frozen=True)
class Steps:
    """Consecutive states. Velocities and accelerations are (steps, nodes, 6), global, and relative to the ground."""

    response: Any
    velocities: Floats
    accelerations: Floats
    ground: Floats
    """(3, steps, 6): its displacement, velocity and acceleration at the origin."""

    def relative(self, order: int) -> Floats:
        return (self.velocities, self.accelerations)[order - 1] if order else floats(self.response.displacements)


class Channel(NamedTuple):
    """As an ``Output``, for :class:`Steps`."""

    layout: Callable[[], Layout]
    recover: Callable[[Steps], Floats]
    output: Output | None = None
    """The one that it is, if it needs only the response."""
    length_of: str = ""
    """The channel whose components are those of the vector that this is the length of."""


def _of_response(output: Output) -> Channel:
    return Channel(output.layout, lambda steps: output.recover(steps.response), output)


def _carried(mesh: Mesh) -> Floats:
    """(6, nodes, 6): how the nodes move with each unit motion of the ground."""
    return floats((rigid_motions(mesh.xyz) * np.isin(DOFS, mesh.model.settings.active)[:, None]).transpose(2, 0, 1))


def _joint_channels(mesh: Mesh) -> dict[str, Channel]:
    joints, turned = mesh.joint_count, mesh.turned
    carried = floats(_carried(mesh)[:, :joints])

    def layout(per: str) -> Layout:
        return Layout(Table({"Joint": mesh.names[:joints]}), dimensions("U1 U2 U3", "R1 R2 R3", "L" + per, "rad" + per))

    def recover(order: int, absolute: bool, steps: Steps) -> Floats:
        values = steps.relative(order)[:, :joints]
        if absolute:
            values = values + np.tensordot(steps.ground[order], carried, 1)
        if len(turned):
            values = values.copy()
            values[:, turned] = to_local(mesh.axes[turned], values[:, turned])
        return values

    return {
        "absolute-" * absolute + name: Channel(cache(partial(layout, per)), partial(recover, order, absolute))
        for absolute in (False, True)
        for order, (name, per) in enumerate(_ORDERS)
        if order or absolute
    }


def _storey_accelerations(mesh: Mesh, masses: Masses) -> dict[str, Channel]:
    """The absolute acceleration of each level's mass centre, or the mean of its joints' if it has no mass."""
    levels = [level for level in reversed(mesh.model.levels()) if len(mesh.at_elevation(level.elevation))]
    if not levels:
        return {}
    shares = np.zeros((3, len(mesh.xyz), len(levels)))
    for column, level in enumerate(levels):
        nodes = mesh.at_elevation(level.elevation)
        carried = masses.by_node[nodes, :3]
        weights = np.where(carried.sum(axis=0) > 0, carried, 1.0)
        shares[:, nodes, column] = (weights / weights.sum(axis=0)).T

    def means(values: Floats) -> Floats:
        return np.stack([floats(values[:, :, axis]) @ shares[axis] for axis in range(3)], axis=2)

    with_ground = means(_carried(mesh))
    layout = Layout(Table({"Storey": [level.name for level in levels]}), dict.fromkeys(("AX", "AY", "AZ"), "L/s²"))

    def recover(steps: Steps) -> Floats:
        return floats(means(steps.accelerations) + np.tensordot(steps.ground[2], with_ground, 1))

    return {"storey-accelerations": Channel(lambda: layout, recover)}


def channels(mesh: Mesh, masses: Masses, outputs: Mapping[str, Output]) -> dict[str, Channel]:
    found = {name: _of_response(output) for name, output in outputs.items()}
    return found | _joint_channels(mesh) | _storey_accelerations(mesh, masses)


def resultants(found: Mapping[str, Channel]) -> dict[str, Channel]:
    """Vector sums. Their peaks do not follow from those of their parts, so they are formed at every step."""

    def length(source: str) -> Channel:
        def layout() -> Layout:
            whole = found[source].layout()
            return Layout(whole.rows, {"R": next(iter(whole.components.values()))})

        return Channel(cache(layout), lambda steps: lengths_of(found[source].recover(steps))[..., None], None, source)

    return {name: length(source) for name, source in _RESULTANTS.items() if source in found}
