"""The elastic behaviour of all frame elements, in their basic systems."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, ints, matrix_products
from femcore.assembly.family import Variant
from femcore.assembly.frames.ends import PLANES, Ends
from femcore.assembly.frames.loads import span_loads, temperatures
from femcore.assembly.frames.pieces import SAME_SHARE
from femcore.assembly.frames.properties import EXPANSION, compliances, member_properties
from femcore.elements.frame import flexibility as flex
from femcore.elements.frame.basic import M2, M3, P, basic_transforms, far_end_forces
from femcore.elements.frame.flexibility import COUPLED, Points
from femcore.elements.frame.span import SpanLoads, carried_forces, joined
from femcore.model.record import FAR_APART


class Loading(NamedTuple):
    """One pattern's effect on the elements while their joints are held."""

    loads: SpanLoads
    temperatures: Floats
    free_deformations: Floats
    """Those of the loads and temperatures with no basic force."""
    basic_forces: Floats
    far_end_forces: Floats


class ElasticFrames:
    """Flexibility, releases and stiffness under one set of modifiers."""

    def __init__(self, variant: Variant) -> None:
        mesh, modifier_set, self._floors = variant.mesh, variant.modifier_set, variant.surface_loads
        self.mesh, self.elements, self.lengths = mesh, mesh.frames, mesh.frames.lengths
        self.tolerances = 2 * SAME_SHARE * self.elements.member_lengths
        self.properties, self.ends = member_properties(mesh, modifier_set), Ends(mesh)
        limp = np.logical_or.reduceat(self.properties.roots[:, 0, :6] == 0, self.properties.starts[:-1])
        self.releases = self.ends.releases(limp[self.elements.member])
        self.transforms = basic_transforms(self.elements.axes, self.elements.arms, self.lengths)
        self.flexibility = flex.flexibilities(self.points(), self.lengths)
        self.bases = flex.release_bases(self.releases, self.lengths)
        try:
            self.stiffness = flex.basic_stiffnesses(self.flexibility, self.bases, self.releases.active)
        except np.linalg.LinAlgError:
            worst = np.linalg.cond(self.flexibility).argmax()
            raise mesh.model.error(mesh.members.records[self.elements.member[worst]], FAR_APART) from None
        self._loadings: dict[str, Loading | None] = {}

    def breaks(self, *extra: tuple[Ints, Floats]) -> tuple[Ints, Floats]:
        """The places where properties jump or kink, and the elements' ends, with some ``extra`` ones."""
        everyone, properties = np.arange(len(self.lengths)), self.properties
        inner = np.flatnonzero(properties.shares[:, 0] > 0)
        holder = self.elements.find(properties.member[inner], properties.shares[inner, 0])
        zones = self.ends.flexible.reshape(-1, 4)
        zoned = np.flatnonzero((zones != self.lengths[:, None] * (0, 1, 0, 1)).any(axis=1))
        parts = [
            (everyone, 0 * self.lengths),
            (everyone, self.lengths),
            (holder, self.elements.local(holder, properties.shares[inner, 0])),
            (np.repeat(zoned, 4), zones[zoned].ravel()),
            *extra,
        ]
        return ints(np.concatenate([part[0] for part in parts])), np.concatenate([part[1] for part in parts])

    def rows_at(self, element: Ints, x: Floats) -> Floats:
        """The section properties at these places."""
        share = self.elements.share(element, x)
        return self.properties.at(self.properties.find(self.elements.member[element], share), share[:, None])[:, 0]

    def points(self, *extra: tuple[Ints, Floats]) -> Points:
        """Integration points that respect the breaks, followed by the partial-fixity springs."""
        element, x, weight = flex.gauss_points(*self.breaks(*extra), 3)
        rows = self.rows_at(element, x)
        compliance = compliances(rows)
        for (moment, shear, _), zones in zip(PLANES, self.ends.flexible.swapaxes(0, 1), strict=True):
            rigid = np.flatnonzero((x < zones[element, 0]) | (x > zones[element, 1]))
            compliance[rigid[:, None], (moment, shear, COUPLED)] = 0
        gauss = Points(element, x, weight, compliance, np.zeros(len(x), np.int64), rows[:, EXPANSION])
        return Points(*(np.concatenate(pair) for pair in zip(gauss, self.ends.spring_points(), strict=True)))

    def carried(self, loads: SpanLoads, element: Ints, x: Floats, side: Ints) -> Floats:
        """sp at these places. A point load at one of them counts where ``side`` is -1, and not where it is 1."""
        return carried_forces(loads, len(self.lengths), element, x, x - side * self.tolerances[element])

    def load_strains(self, loads: SpanLoads, heat: Floats, points: Points) -> Floats:
        """Section strains from span loads and temperatures, with no basic force."""
        strain = flex.strains(points.compliance, self.carried(loads, points.element, points.x, points.side))
        if heat.any():
            ends, share = heat[self.elements.member[points.element]], self.elements.share(points.element, points.x)
            rise = ends[:, 0] + share[:, None] * (ends[:, 1] - ends[:, 0])
            strain[:, (P, M3, M2)] += points.expansion[:, None] * rise * (1, -1, -1)
        return strain

    def balancing(self, forces: Floats) -> Floats:
        """The basic forces that cancel section forces at the releases, which are listed as by ``as_points``."""
        (at, slot), unbalanced = self.releases.as_points(), np.zeros((len(self.lengths), 6))
        unbalanced[at.element, slot] = forces[np.arange(len(slot)), self.releases.component[at.element, slot]]
        return -matrix_products(self.bases, unbalanced)

    def under(self, loads: SpanLoads, heat: Floats) -> Loading | None:
        if not (len(loads.element) or heat.any()):
            return None
        points = self.points((np.repeat(loads.element, 2), loads.span.ravel()))
        free = flex.integrated(points, self.load_strains(loads, heat, points), self.lengths)
        at = self.releases.as_points()[0]
        balancing = self.balancing(self.carried(loads, at.element, at.x, at.side))
        basic = balancing - matrix_products(self.stiffness, free + matrix_products(self.flexibility, balancing))
        everyone = np.arange(len(self.lengths))
        far = self.carried(loads, everyone, self.lengths, np.full(len(everyone), -1))
        return Loading(loads, heat, free, basic, far_end_forces(self.elements.axes, self.elements.arms, far))

    def loading(self, pattern: str) -> Loading | None:
        """None if the pattern has no load on a frame."""
        if pattern not in self._loadings:
            loads = joined([span_loads(self.mesh, self.properties, pattern), self._floors.passed(pattern).on_frames])
            self._loadings[pattern] = self.under(loads, temperatures(self.mesh, pattern))
        return self._loadings[pattern]
