"""Incremental modal combination (Aydınoğlu 2003): a spectrum analysis between one hinge event and the next.

Combined peaks are not in equilibrium, so the nonlinear solver cannot hold this state. The structure stays the elastic
one, and each hinge that has yielded adds one unknown to it: its plastic flow along the normal of its surface.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.optimize import linear_sum_assignment

from femcore.arrays import Flags, Floats, Ints, Sparse, floats
from femcore.codes.performance.demand import SETTLED, SPENT, DominantMode
from femcore.codes.performance.straining import Straining
from femcore.linalg.eigen import Pencil, lowest_modes
from femcore.linalg.factor import Factor
from femcore.solvers.modal import Modes, aligned
from femcore.solvers.spectrum.modal_rules import cqc_correlation

_DAMPING, _SPARE_MODES = 0.05, 4
_HARDENING = 1e-5
"""Of a hinge's elastic stiffness, so that a joint whose hinges all flow is still held."""
_SHORTEST = 1 / 200
"""Of the elastic displacement so far or to come. Events that are closer than this are taken together."""
_NEAR, _CORNER = 1e-3, 1e-2
_LEADS = 0.5
"""The dominant mode gives a response its sign only if it is this share of it. In a mechanism it adds no force."""


class Yield(NamedTuple):
    """Some hinges' surfaces: n with n·(P, M2, M3) ≤ 1, shaped (1 or hinges, facets, 3)."""

    hinges: Ints
    facets: Floats


class Linearised(NamedTuple):
    """The elastic structure. Its ``stiffness``, on the free equations, may hold the geometric one."""

    modes: Modes
    stiffness: Sparse
    parts: Straining


class _Rates(NamedTuple):
    """Per unit of the dominant mode's spectral displacement."""

    root: float
    hinges: Floats
    flow: Floats
    sections: Floats
    others: Floats
    base_shear: float


class Increments:
    """A :class:`Diagram` of the dominant mode. The other modes keep their share of its elastic displacement.

    ``ratios`` are those shares, and ``forces`` (hinges, 3) those under gravity. ``others`` gives any more responses
    of shapes (modes, nodes, 6). The responses that have been added up are ``sections``, ``plastic`` and ``extra``.
    """

    def __init__(
        self,
        system: Linearised,
        mode: DominantMode,
        sign: int,
        ratios: Floats,
        surfaces: Sequence[Yield],
        forces: Floats,
        others: Callable[[Floats], Floats],
    ) -> None:
        self._system, self._mode, self._ratios = system, mode, sign * ratios
        self._surfaces, self._others = surfaces, others
        self._leader, self._gravity, self.forces = mode.number - 1, forces, forces.copy()
        self._correlation = cqc_correlation(np.sqrt(system.modes.roots), np.full(len(ratios), _DAMPING))
        self._active, self._normals = np.zeros(len(forces), bool), np.zeros(forces.shape)
        self.plastic, self.sections = np.zeros(forces.shape), np.zeros(system.parts.at_sections.shape[0])
        self.extra = 0 * others(mode.shape[None])[0]
        self.Sd, self.Sa, self.base_shear, self.failure = np.zeros(1), np.zeros(1), 0.0, ""
        self.shortest = 0.0
        self._rates: _Rates | None = None
        self._return_to_surfaces()

    def _return_to_surfaces(self) -> None:
        """A hinge on its surface flows along the mean normal of the facets that it is at."""
        before = self._normals * self._active[:, None]
        for rows, facets in self._surfaces:
            levels = (facets @ self.forces[rows, :, None])[..., 0]
            highest = levels.max(axis=1)
            self._active[rows] |= highest >= 1 - _NEAR
            near = floats(levels >= highest[:, None] * (1 - _CORNER))
            self._normals[rows] = (near[:, None] @ facets)[:, 0] / np.maximum(near.sum(axis=1, keepdims=True), 1)
            self.forces[rows] /= np.where(self._active[rows] & (highest > 0), highest, 1)[:, None]
        if not np.array_equal(before, self._normals * self._active[:, None]):
            self._rates = None

    def _modes(self, flows: Sparse) -> tuple[Floats, Floats, Floats] | None:
        """ω², shapes and flows, in the order of the elastic modes that they are most like."""
        system, first = self._system, self._system.modes
        mass, shift, free = first.inertia.matrix, first.roots[self._leader], system.stiffness.shape[0]
        resisted = flows.T @ system.parts.stiffness
        coupling, own = resisted @ system.parts.deformations, resisted @ flows
        own = own + sp.diags_array(_HARDENING * own.diagonal())

        def factor(below: float) -> Factor:
            top = system.stiffness + (shift - below) * mass
            return Factor.of(sp.block_array([[top, -coupling.T], [-coupling, own]], format="csc"))

        def solve(loads: Floats) -> Floats:
            return shifted.solve(np.concatenate((loads, np.zeros((own.shape[0], *loads.shape[1:])))))

        if (shifted := factor(0.0)).negative:
            return None
        pencil = Pencil(lambda loads: solve(loads)[:free], first.inertia.root, lambda below: factor(below).negative)
        roots, shapes = lowest_modes(pencil, min(len(first.roots) + _SPARE_MODES, pencil.rank))
        shapes = aligned(roots, shapes, first.inertia)
        order = linear_sum_assignment(-((first.shapes.T @ (mass @ shapes)) ** 2))[1]
        return roots[order] - shift, shapes[:, order], solve(mass @ shapes[:, order] * roots[order])[free:]

    def _combined(self, values: Floats, so_far: Floats | float) -> Floats:
        """CQC of (responses, modes), with the dominant mode's signs, or else those that the responses have."""
        sizes = np.sqrt(np.maximum(((values @ self._correlation) * values).sum(axis=1), 0))
        leading = values[:, self._leader]
        signs = np.where((np.abs(leading) >= _LEADS * sizes) | (so_far == 0), leading, so_far)
        return floats(np.where(signs < 0, -sizes, sizes))

    def _analysed(self) -> _Rates | None:
        system, active = self._system, np.flatnonzero(self._active)
        places = (3 * active[:, None] + np.arange(3)).ravel(), np.repeat(np.arange(len(active)), 3)
        flows = system.parts.at_hinges.T @ sp.csc_array(
            (self._normals[active].ravel(), places), (self.forces.size, len(active))
        )
        if (found := self._modes(flows)) is None:
            return None
        roots, shapes, flow = found
        participation = shapes.T @ system.modes.inertia.ground[:, self._mode.axis]
        shapes, flow = shapes * participation * self._ratios, flow * participation * self._ratios
        basic = system.parts.stiffness @ (system.parts.deformations @ shapes - flows @ flow)
        return _Rates(
            float(roots[self._leader]),
            self._combined(system.parts.at_hinges @ basic, (self.forces - self._gravity).ravel()).reshape(-1, 3),
            self._combined(flow, 1.0),
            self._combined(system.parts.at_sections @ basic, self.sections),
            self._combined(self._others(system.modes.structure.equations.spread(shapes)).T, self.extra),
            float(self._combined((roots * participation**2 * np.abs(self._ratios))[None], 1.0)[0]),
        )

    def _settled(self) -> _Rates | None:
        """Hinges that would flow backwards unload."""
        while self._rates is None:
            if (rates := self._analysed()) is None:
                return None
            unloading: Flags = rates.flow < -1e-6 * np.abs(rates.flow).max(initial=0)
            self._active[np.flatnonzero(self._active)[unloading]] = False
            self._rates = None if unloading.any() else rates
        return self._rates

    def _to_next_event(self, rates: Floats) -> float:
        nearest = np.inf
        for rows, facets in self._surfaces:
            levels, speeds = ((facets @ values[rows, :, None])[..., 0] for values in (self.forces, rates))
            nearing = (speeds > 0) & ~self._active[rows, None]
            nearest = min(nearest, ((1 - levels[nearing]) / speeds[nearing]).min(initial=np.inf))
        return float(nearest)

    def advance(self, Sd: float) -> None:
        here, Sa = self.Sd[-1], self.Sa[-1]
        while Sd - here > 1e-12 * Sd and not self.failure:
            if (rates := self._settled()) is None:
                self.failure = "it has become unstable"
                break
            step = min(max(self._to_next_event(rates.hinges), _SHORTEST * max(self.shortest, Sd)), Sd - here)
            self.plastic[self._active] += step * rates.flow[:, None] * self._normals[self._active]
            self.forces, self.sections = self.forces + step * rates.hinges, self.sections + step * rates.sections
            self.extra, self.base_shear = self.extra + step * rates.others, self.base_shear + step * rates.base_shear
            here, Sa = here + step, Sa + step * rates.root
            self._return_to_surfaces()
            self.failure = SPENT if Sa <= SETTLED * self.Sa.max() else ""
        self.Sd, self.Sa = np.r_[self.Sd, here], np.r_[self.Sa, Sa]
