"""All the fibre sections of a structure's frames."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from femcore.arrays import Flags, Floats, Ints, floats, gather, ints, matrix_products, sum_by
from femcore.assembly.family import Output
from femcore.assembly.fibres import FibreGroup, section_fibres
from femcore.assembly.frames.elastic import ElasticFrames
from femcore.assembly.frames.properties import compliances
from femcore.assembly.nonlinear.fibre_states import (
    STRAINS,
    continue_fibres,
    extreme_strains,
    fibres_of,
    levers,
    strains_leap,
)
from femcore.assembly.nonlinear.hinge_places import placed_hinges
from femcore.elements.frame import fibre_points as points
from femcore.elements.frame.basic import M2, M3, P, interpolation
from femcore.elements.frame.flexibility import COUPLED
from femcore.errors import UnsupportedError
from femcore.materials.laws.fibres import TANGENT
from femcore.model.hinges import FibreHinge, FibreMember
from femcore.results.quantity import Layout
from femcore.results.table import Table

SECTION_FORCES = [P, M2, M3]
_LEAST_TANGENT = 1e-5


def _lobatto(count: int) -> tuple[Floats, Floats]:
    """Places and weights on 0 to 1."""
    polynomial = legendre.Legendre.basis(count - 1)
    places = np.r_[-1, polynomial.deriv().roots().real, 1]
    return (places + 1) / 2, 1 / (count * (count - 1) * polynomial(places) ** 2)


def _points(frames: ElasticFrames) -> tuple[Ints, Floats, Floats, Any]:
    """The element, place, weight and section name of each, sorted."""
    mesh, hinges = frames.mesh, placed_hinges(frames.mesh, fibre=True)
    own = np.array([frame.section for frame in mesh.members.records], object)
    regions = [hinge for hinge in hinges.what if isinstance(hinge, FibreHinge)]
    names = np.array([hinge.section or name for hinge, name in zip(regions, own[hinges.member], strict=True)], object)
    parts = [(hinges.element, hinges.x, floats([hinge.length for hinge in regions]), names)]
    taken = np.isin(np.arange(len(own)), hinges.member)
    for entry in (entry for entry in mesh.model.all(FibreMember) if not entry.hinge_length):
        members = mesh.selection.find("frames", entry.on, entry)
        mesh.members.refuse(taken & np.isin(np.arange(len(own)), members), "it is given fibres twice; keep one record")
        taken[members], element = True, gather(mesh.frames.starts, members)[1]
        (places, weights), zones = _lobatto(entry.points), frames.ends.flexible[element]
        start, length = zones[:, :, 0].max(axis=1), zones[:, :, 1].min(axis=1) - zones[:, :, 0].max(axis=1)
        element = np.repeat(element, entry.points)
        x = (start[:, None] + np.outer(length, places)).ravel()
        parts.append((element, x, np.outer(length, weights).ravel(), own[mesh.frames.member[element]]))
    element, x, weight, names = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = np.lexsort((x, element))
    return ints(element[order]), x[order], weight[order], names[order]


def _mirrored(groups: list[FibreGroup], up: int, across: int) -> list[FibreGroup]:
    return [g._replace(y=up * g.y, z=across * g.z, extremes=g.extremes * (up, across)) for g in groups]


def _without_softening(sums: Floats, initial: Floats) -> Floats:
    """With a tangent that is positive, every correction lowers the energy, and so leads to a stable state."""
    roots = np.sqrt(initial[:, :, None] * initial[:, None])
    k = np.nan_to_num(sums[:, TANGENT] / roots)
    soft = np.flatnonzero(
        (k[:, 0, 0] < 0) | (k[:, 0, 0] * k[:, 1, 1] < k[:, 0, 1] ** 2) | (np.linalg.det(k) < _LEAST_TANGENT**2)
    )
    values, vectors = np.linalg.eigh(k[soft])
    sums = sums.copy()
    sums[soft[:, None, None], TANGENT] = (
        (vectors * np.maximum(values, _LEAST_TANGENT)[:, None]) @ vectors.swapaxes(1, 2) * roots[soft]
    )
    return sums


class FibreLayout:
    """What the legs on one set of frames share."""

    def __init__(self, frames: ElasticFrames) -> None:
        self.frames, mesh = frames, frames.mesh
        self.element, self.x, self.weight, self.names = _points(frames)
        self.side = np.where(self.x < frames.lengths[self.element] / 2, -1, 1)
        self.member = mesh.frames.member[self.element]
        turns = [frame.insertion for frame in mesh.members.records]
        signs = [(1 - 2 * turn.mirror3, 1 - 2 * turn.mirror2) if turn else (1, 1) for turn in turns]
        known: dict[tuple[str, tuple[int, int]], int] = {}
        keys = ((name, signs[member]) for name, member in zip(self.names, self.member.tolist(), strict=True))
        self.which = ints([known.setdefault(key, len(known)) for key in keys])
        self.groups = [_mirrored(section_fibres(mesh.model, name), *sign) for name, sign in known]
        compliance = compliances(frames.rows_at(self.element, self.x))
        self.elastic = compliance[:, SECTION_FORCES, None] * np.eye(3)
        self.elastic[:, 1, 2] = self.elastic[:, 2, 1] = compliance[:, COUPLED]


class FibreMembers:
    def __init__(self, layout: FibreLayout, active: Flags, previous: "FibreMembers | None") -> None:
        self.layout, frames, count = layout, layout.frames, len(layout.x)
        self.fibres = fibres_of(layout.groups, layout.which, frames.mesh.model.units)
        self.at = points.Linearised(np.zeros((count, 3)), np.zeros((count, 3)), np.zeros((count, 3, 3)))
        initial = floats(self.fibres.respond(self.at.strains)[:, TANGENT.diagonal()])
        # Fibres in one plane have no stiffness across it, and still need a flexibility there.
        initial = np.where(initial > 0, initial, initial.max(axis=1, keepdims=True))
        elements, starts = np.unique(layout.element, return_index=True)
        shares = layout.x / frames.lengths[layout.element]
        self.sections = points.Sections(
            elements, ints(np.r_[starts, count]), shares, layout.weight, layout.elastic, initial
        )
        points.linearise(self.sections, self.fibres.sums, self.at)
        self._check_lengths()
        self._levers = levers(layout.groups, layout.which)
        self.wanted, self.inelastic = np.zeros((count, 3)), np.zeros((len(frames.lengths), 6))
        self._room, self._lack, self._share = np.zeros((2, 48)), np.zeros((count, 3)), 1.0
        if previous is not None:
            self._continue(previous, active[layout.element] & previous.at.strains.any(axis=1))
        self._committed = [values.copy() for values in self.at]

    def _check_lengths(self) -> None:
        layout, frames = self.layout, self.layout.frames
        members = frames.mesh.members
        covered = sum_by(layout.member, layout.weight, len(members))
        members.refuse(covered > members.lengths * (1 + 1e-9), "its fibre hinges are longer than it is; shorten them")
        element, x, _, extra = self.compliances()
        b = interpolation(x / frames.lengths[element], frames.lengths[element])
        added = sum_by(element, b.swapaxes(1, 2) @ extra @ b, len(frames.lengths))[self.sections.element]
        growth = np.linalg.eigvals(np.eye(6) + frames.stiffness[self.sections.element] @ added).real.min(axis=1)
        frames.mesh.members.refuse(
            np.isin(np.arange(len(frames.mesh.members)), layout.member[self.sections.start[:-1]][growth <= 1e-3]),
            "its fibre hinges are too long for its elements, which would have no flexibility left; shorten the hinges, "
            "divide the member less, or raise its stiffness modifiers",
        )

    def _continue(self, previous: "FibreMembers", kept: Flags) -> None:
        changed = kept & (self.layout.names != previous.layout.names)
        if changed.any():
            name = self.layout.frames.mesh.members.names[self.layout.member[changed.argmax()]]
            raise UnsupportedError(
                f"the fibres of frame '{name}' carry stress, so its section cannot change; "
                "remove it in one stage and add it in the next"
            )
        continue_fibres(self.fibres, previous.fibres, kept)
        for own, other in zip(self.at, previous.at, strict=True):
            own[kept] = other[kept]

    def condense(self, carried: Floats, q: Floats, k: Floats) -> None:
        points.condense(self.sections, self.at, carried, q, k.reshape(len(k), -1), self._room)

    def follow(self, carried: Floats, q: Floats) -> float:
        """The size of the sections' unbalanced forces."""
        size = self.layout.frames.mesh.size
        return float(
            points.follow(self.sections, self.at, carried, q, self.wanted, self._lack, self.inelastic, size) ** 0.5
        )

    def strain(self, share: float | None) -> None:
        """Go to the strains that were last asked for. A line search takes only its share of the sections' own step."""
        self.at.strains[:] = self.wanted
        if share is not None:
            self._share = share
            self.at.strains[:] -= (1 - share) * (self._marked_wanted - self._marked.strains)
        sums = self.fibres.respond(self.at.strains)
        points.linearise(
            self.sections, sums if share is None else _without_softening(sums, self.sections.initial), self.at
        )

    def extra_deformations(self) -> Floats:
        """(points, 3): what each adds to the elastic member's, as last asked for."""
        elastic = matrix_products(self.layout.elastic, self.at.forces + self._lack)
        return floats((self.wanted - elastic) * self.layout.weight[:, None])

    def mark(self) -> None:
        self._marked, self._marked_wanted = (
            points.Linearised(*(values.copy() for values in self.at)),
            self.wanted.copy(),
        )
        self._marked_lack = self._lack.copy()

    def return_to_mark(self) -> None:
        for values, marked in zip(self.at, self._marked, strict=True):
            values[:] = marked

    def inner_work(self) -> tuple[float, float]:
        heading = (self.at.strains - self._marked.strains) * self.layout.weight[:, None] / self._share
        return float(np.vdot(heading, self._marked_lack)), float(np.vdot(heading, self._lack))

    def has_leapt(self) -> bool:
        return strains_leap(self._committed[0], self.at.strains, self._levers)

    def commit(self) -> None:
        self.fibres.commit(self.at.strains)
        self._committed = [values.copy() for values in self.at]

    def revert(self) -> None:
        for values, committed in zip(self.at, self._committed, strict=True):
            values[:] = committed

    def compliances(self) -> tuple[Ints, Floats, Ints, Floats]:
        """As for hinges: what each point adds to the elastic deformation, per unit section force."""
        layout, found = self.layout, np.zeros((len(self.layout.x), 6, 6))
        found[np.ix_(range(len(found)), SECTION_FORCES, SECTION_FORCES)] = self.at.flexibility - layout.elastic
        return layout.element, layout.x, layout.side, found * layout.weight[:, None, None]

    def _rows(self) -> Table:
        layout, mesh = self.layout, self.layout.frames.mesh
        stations = mesh.frames.share(layout.element, layout.x) * mesh.members.lengths[layout.member]
        return Table({"Frame": mesh.members.names[layout.member], "Station": stations}, {"Station": "L"})

    def trouble(self) -> list[str]:
        flexibility, rows = np.nan_to_num(self._committed[2]), self._rows()
        soft = np.flatnonzero((np.einsum("nii->ni", flexibility) < 0).any(axis=1))
        return [
            f"the fibres of frame '{rows['Frame'][p]}' at {rows['Station'][p]:.4g} are losing strength" for p in soft
        ]

    def output(self, snapshots: Any) -> dict[str, Output]:
        extremes = cache(lambda: extreme_strains(self.layout.groups, self.layout.which))
        labels = cache(lambda: Layout(self._rows(), STRAINS))
        return {"fibre-strains": Output(labels, lambda r: extremes()(snapshots(r)), True)}
