"""Frames as a family of the structure."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, matrix_products, owner_pointers, sum_by
from femcore.assembly.family import Family, Matrices, Output, Response, Variant
from femcore.assembly.frames.bowing import Bowing, geometric_stiffness, mean_axial
from femcore.assembly.frames.chords import chord_rotations
from femcore.assembly.frames.elastic import ElasticFrames
from femcore.assembly.frames.loads import on_elements, own_on_elements
from femcore.assembly.frames.properties import MASS
from femcore.assembly.frames.shapes import Shapes
from femcore.assembly.frames.stations import Stations, stations
from femcore.elements.batch import element_products
from femcore.elements.frame.basic import section_forces
from femcore.elements.frame.deflections import with_chord_deflections
from femcore.elements.frame.flexibility import gauss_points
from femcore.elements.frame.span import lever_shares
from femcore.model.masses import LineMass, MassSource
from femcore.results.quantity import Layout, dimensions

_Made = TypeVar("_Made")


class Frames(Family):
    table = "frames"

    def __init__(self, variant: Variant) -> None:
        mesh = variant.mesh
        self._mesh, self.nodes, self.owner = mesh, mesh.frames.nodes, mesh.frames.member
        self.elastic = ElasticFrames(variant)
        self._shared: dict[object, Any] = {}
        self._load_forces, self._load_shapes = cache(self._forces_under), cache(self._shapes_under)

    def stiffness(self) -> Matrices:
        transforms = self.elastic.transforms
        return Matrices.each(transforms.swapaxes(1, 2) @ (self.elastic.stiffness @ transforms))

    def fixed_forces(self, pattern: str) -> Floats | None:
        if (loading := self.elastic.loading(pattern)) is None:
            return None
        forces = matrix_products(self.elastic.transforms.swapaxes(1, 2), loading.basic_forces)
        forces[:, 6:] += loading.far_end_forces
        return forces

    def basic_forces(self, response: Response, elements: Ints | slice = slice(None)) -> Floats:
        which = np.arange(len(self.nodes))[elements]
        strained = element_products(self.elastic.transforms, which, self.nodes[elements], response.displacements)
        forces = matrix_products(self.elastic.stiffness[elements], strained)
        for factors, loading in response.acting(self.elastic.loading):
            forces += factors * loading.basic_forces[elements]
        return forces

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        forces = matrix_products(
            self.elastic.transforms[elements].swapaxes(1, 2), self.basic_forces(response, elements)
        )
        for factors, loading in response.acting(self.elastic.loading):
            forces[:, :, 6:] += factors * loading.far_end_forces[elements]
        return forces

    @cached_property
    def bowing(self) -> Bowing:
        return Bowing(self.elastic)

    def geometric_stiffness(self, response: Response) -> Matrices:
        axial = self.basic_forces(response)[0, :, 0]
        for factors, loading in response.acting(self.elastic.loading):
            axial += factors[0, 0] * mean_axial(self.elastic, loading)
        return Matrices.each(geometric_stiffness(self.elastic, self.bowing, axial))

    def shared(self, make: Callable[[ElasticFrames], _Made]) -> _Made:
        """Something that depends only on these frames, made once for all the cases that use them."""
        if make not in self._shared:
            self._shared[make] = make(self.elastic)
        made: _Made = self._shared[make]
        return made

    def weights(self, pattern: str) -> Floats:
        if (loading := self.elastic.loading(pattern)) is None:
            return super().weights(pattern)
        element, span, values = loading.loads
        downward = -np.einsum("nek,nk->ne", values[:, :, :3], self._mesh.frames.axes[element, :, 2])
        return self._gathered(lever_shares(element, span, downward, self.elastic.lengths))

    @cached_property
    def _at_ends(self) -> Flags:
        return np.array([frame.mass_at_ends for frame in self._mesh.members.records], bool)[self.owner, None]

    def _gathered(self, lumps: Floats) -> Floats:
        """Moves the (elements, 2) masses of the members that ask for it to their joints, by the lever rule."""
        shares, count = self._mesh.frames.shares, len(self._mesh.members)
        ends = np.column_stack([(lumps * arms).sum(axis=1) for arms in (1 - shares, shares)])
        outermost = np.column_stack((np.diff(self.owner, prepend=-1), np.diff(self.owner, append=count))) != 0
        return np.where(self._at_ends, sum_by(self.owner, ends, count)[self.owner] * outermost, lumps)

    def _added_mass(self, source: MassSource) -> Floats:
        masses = self._mesh.model.all(LineMass) if source.added else []
        row, member = self._mesh.selection.assign("frames", masses)
        return sum_by(member, floats([entry.mass for entry in masses])[row], len(self._mesh.members))

    def lumped_mass(self, source: MassSource) -> Floats:
        pieces = self.elastic.properties
        given = (self._mesh, pieces.member, pieces.shares, pieces.roots[:, :, MASS] * source.elements)
        own, whole = (lever_shares(*placed(*given), self.elastic.lengths) for placed in (own_on_elements, on_elements))
        # ETABS takes the mass of the clear length, but shares it out as that of the whole length.
        clear, full = (sum_by(self.owner, lumps.sum(axis=1), len(self._mesh.members)) for lumps in (own, whole))
        ratio = clear / np.where(full > 0, full, 1.0)
        own = np.where(self._at_ends, whole * ratio[self.owner, None], own)
        added = self._added_mass(source)[self.owner] * self.elastic.lengths / 2
        return self._gathered(own + added[:, None])

    def consistent_mass(self, source: MassSource) -> Floats:
        members, everyone = self._mesh.members, np.arange(len(self.nodes))
        clear = np.array([frame.clear_weight for frame in members.records], bool)[self.owner, None]
        faces = self._mesh.frames.local(everyone, np.where(clear, members.faces[self.owner], (0.0, 1.0)))
        element, x, weight = gauss_points(*self.elastic.breaks((np.repeat(everyone, 2), faces.ravel())), 4)
        density = self.elastic.rows_at(element, x)[:, MASS] * source.elements
        density *= (x >= faces[element, 0]) & (x <= faces[element, 1])
        density += self._added_mass(source)[self.owner[element]]
        shapes = Shapes(self.elastic, element, x).functions()[:, :3]
        return sum_by(element, shapes.swapaxes(1, 2) @ (shapes * (weight * density)[:, None, None]), len(self.nodes))

    @cached_property
    def stations(self) -> Stations:
        return stations(self._mesh)

    def _forces_under(self, pattern: str) -> Floats | None:
        loading, at = self.elastic.loading(pattern), self.stations
        return None if loading is None else self.elastic.carried(loading.loads, at.element, at.x, at.side)

    def forces_at(self, basic: Floats, element: Ints, x: Floats) -> Floats:
        return section_forces(floats(basic), element, floats(x), self.elastic.lengths)

    def _station_forces(self, response: Response) -> Floats:
        forces = self.forces_at(self.basic_forces(response), self.stations.element, self.stations.x)
        for factors, carried in response.acting(self._load_forces):
            forces += factors * carried
        return forces

    @cached_property
    def shapes(self) -> tuple[Shapes, Floats]:
        shapes = Shapes(self.elastic, self.stations.element, self.stations.x)
        return shapes, floats(shapes.functions()[:, :3])

    def _shapes_under(self, pattern: str) -> Floats | None:
        loading = self.elastic.loading(pattern)
        return None if loading is None else self.shapes[0].under([loading])[0, :, :3]

    def _deflections(self, response: Response) -> Floats:
        at = self.stations
        shape = element_products(self.shapes[1], np.arange(len(at.x)), self.nodes[at.element], response.displacements)
        for factors, held in response.acting(self._load_shapes):
            shape += factors * held
        return with_chord_deflections(shape, at.share, owner_pointers(at.member, 0))

    @cached_property
    def chords(self) -> Output:
        return chord_rotations(self._mesh)

    def outputs(self) -> dict[str, Output]:
        forces, deflections = dimensions("P V2 V3", "T M2 M3", "F", "F·L"), dimensions("U1 U2 U3 D2 D3", "", "L", "")
        return {
            "frame-forces": Output(cache(lambda: Layout(self.stations.rows, forces)), self._station_forces, True),
            "frame-deflections": Output(
                cache(lambda: Layout(self.stations.rows, deflections)), self._deflections, True
            ),
            "chord-rotations": self.chords,
        }


def frame_families(variant: Variant) -> list[Family]:
    return [Frames(variant)] if len(variant.mesh.members) else []
