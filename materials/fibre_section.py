"""A section of fibres that follow their laws' envelopes, so that its forces depend on its deformation alone.

A deformation is (e0, k2, k3) and gives the strain e0 - y·k3 - z·k2. Forces are (P, M2, M3), with tension positive.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints, pointers
from femcore.jit import helper, kernel

CONCRETE_ROLES = ("cover", "core")
_ACCURACY = 2e-5
"""Of a tabulated envelope, as a share of its strength."""
_FIRST_STRIDE, _LONGEST_STRIDE, _FURTHEST = 1e-6, 2e-4, 0.03
"""Axial strains by which balance is sought: too short to step over a concrete's peak."""
_MOMENTS = 8
_BUCKET, _BUCKETS = 1e-5, 4000
"""An envelope is indexed in this many equal steps of strain each side of zero, so that no fibre need search it."""


class Envelope(NamedTuple):
    """Stress under monotonic strain, straight between points and level beyond them."""

    strains: Floats
    stresses: Floats

    @classmethod
    def of(cls, stress: Callable[[Floats], Floats]) -> "Envelope":
        """Tabulate a law, halving intervals until its curves, corners and jumps are all resolved."""
        side = np.geomspace(1e-6, 2.0, 150)
        strains = np.r_[-side[::-1], 0.0, side]
        stresses = stress(strains)
        allowed = _ACCURACY * np.abs(stresses[np.abs(strains) < 0.02]).max()
        for _ in range(20):
            middles = (strains[:-1] + strains[1:]) / 2
            found = stress(middles)
            poor = np.flatnonzero(np.abs(found - (stresses[:-1] + stresses[1:]) / 2) > allowed)
            if not len(poor):
                break
            strains, stresses = np.insert(strains, poor + 1, middles[poor]), np.insert(stresses, poor + 1, found[poor])
        level = np.diff(stresses) == 0
        kept = ~np.r_[False, level[:-1] & level[1:], False]
        return cls(strains[kept], stresses[kept])

    def slopes(self) -> Floats:
        """After each point."""
        return floats(np.r_[np.diff(self.stresses) / np.diff(self.strains), 0.0])

    def buckets(self) -> Ints:
        """The interval in which each bucket starts. The first holds all that is below it too."""
        starts = np.r_[-np.inf, _BUCKET * np.arange(1 - _BUCKETS, _BUCKETS)]
        return ints(np.clip(np.searchsorted(self.strains, starts) - 1, 0, len(self.strains) - 2))


class Part(NamedTuple):
    """Fibres of one envelope, the points at which their strain is judged, and the strains at which they fail."""

    envelope: Envelope
    y: Floats
    z: Floats
    area: Floats
    role: str
    extremes: Floats
    yield_strain: float = math.inf
    crushing_strain: float = math.inf
    rupture_strain: float = math.inf


class _Packed(NamedTuple):
    fibres: Floats
    fibre_starts: Ints
    strains: Floats
    stresses: Floats
    slopes: Floats
    point_starts: Ints
    buckets: Ints


@helper
def _resultant(section: _Packed, e0: float, k2: float, k3: float) -> tuple[float, float, float]:
    axial = m2 = m3 = 0.0
    fibres, strains, stresses, slopes = section.fibres, section.strains, section.stresses, section.slopes
    for part in range(len(section.fibre_starts) - 1):
        first, buckets = section.point_starts[part], section.buckets[part]
        least, greatest = strains[first], strains[section.point_starts[part + 1] - 1]
        for fibre in range(section.fibre_starts[part], section.fibre_starts[part + 1]):
            y, z = fibres[fibre, 0], fibres[fibre, 1]
            strain = min(max(e0 - y * k3 - z * k2, least), greatest)
            low = first + buckets[min(max(int(strain * (1 / _BUCKET) + _BUCKETS), 0), 2 * _BUCKETS - 1)]
            while strains[low + 1] < strain:
                low += 1
            force = (stresses[low] + (strain - strains[low]) * slopes[low]) * fibres[fibre, 2]
            axial, m2, m3 = axial + force, m2 - force * z, m3 - force * y
    return axial, m2, m3


@kernel
def _resultants(section: _Packed, deformations: Floats, forces: Floats) -> None:
    for row in range(len(deformations)):
        e0, k2, k3 = deformations[row, 0], deformations[row, 1], deformations[row, 2]
        forces[row, 0], forces[row, 1], forces[row, 2] = _resultant(section, e0, k2, k3)


@kernel
def _balance(section: _Packed, axial: float, guess: float, k2: float, k3: float, tolerance: float) -> float:
    """Walk from ``guess`` until the load is bracketed, then close in by the Illinois method."""
    near = far = guess
    near_excess = far_excess = _resultant(section, guess, k2, k3)[0] - axial
    stride = -_FIRST_STRIDE if near_excess > 0 else _FIRST_STRIDE
    while near_excess * far_excess > 0 and abs(far_excess) > tolerance:
        if abs(far - guess) > _FURTHEST:
            return math.nan
        near, near_excess, far = far, far_excess, far + stride
        far_excess = _resultant(section, far, k2, k3)[0] - axial
        stride = max(min(8 * stride, _LONGEST_STRIDE), -_LONGEST_STRIDE)
    while abs(far_excess) > tolerance and abs(far - near) > 1e-15:
        trial = far - far_excess * (far - near) / (far_excess - near_excess)
        excess = _resultant(section, trial, k2, k3)[0] - axial
        near, near_excess = (far, far_excess) if excess * far_excess < 0 else (near, near_excess / 2)
        far, far_excess = trial, excess
    return far


class FibreSection:
    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self._packed = _Packed(
            floats(np.concatenate([np.column_stack((part.y, part.z, part.area)) for part in parts])),
            pointers([len(part.y) for part in parts]),
            floats(np.concatenate([part.envelope.strains for part in parts])),
            floats(np.concatenate([part.envelope.stresses for part in parts])),
            floats(np.concatenate([part.envelope.slopes() for part in parts])),
            pointers([len(part.envelope.strains) for part in parts]),
            ints([part.envelope.buckets() for part in parts]),
        )
        self.extremes = np.concatenate([part.extremes for part in parts])
        self._extreme_starts = pointers([len(part.extremes) for part in parts])[:-1]
        self.is_concrete = np.array([part.role in CONCRETE_ROLES for part in parts])
        self.force_scale = float(np.abs(self.forces([(-0.002, 0, 0), (0.002, 0, 0)])[:, 0]).max())

    def forces(self, deformations: Floats | Sequence[Sequence[float]]) -> Floats:
        """(rows, 3)"""
        rows = floats(deformations, 3)
        forces = np.empty_like(rows)
        _resultants(self._packed, rows, forces)
        return forces

    def axial_strain(self, axial: float, k2: float, k3: float, guess: float) -> float:
        """The stable e0 nearest to ``guess`` at which the section carries this load, or NaN if it cannot."""
        return _balance(self._packed, float(axial), float(guess), float(k2), float(k3), 1e-10 * self.force_scale)

    def profile(self, angle: float) -> Floats:
        """Numbers that are alike for two directions of bending only if the section is: moments of its parts' areas."""
        way, size = floats([math.cos(math.radians(angle)), math.sin(math.radians(angle))]), np.abs(self.extremes).max()
        rows = []
        for part in self.parts:
            heights, reach = np.column_stack((part.y, part.z)) @ way / size, part.extremes @ way / size
            rows.append((*(part.area / part.area.sum() @ np.vander(heights, _MOMENTS)), reach.min(), reach.max()))
        return floats(rows)

    def strain_ranges(self, deformations: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest strain of each part, both (..., parts)."""
        strains = deformations[..., :1] - deformations[..., :0:-1] @ self.extremes.T
        least, greatest = (pick.reduceat(strains, self._extreme_starts, axis=-1) for pick in (np.minimum, np.maximum))
        return least, greatest

    def usage(self, deformations: Floats, limits: Floats) -> Floats:
        """(..., parts, 2): each part's shortening and its stretch, as shares of ``limits`` (parts, 2)."""
        least, greatest = self.strain_ranges(deformations)
        return floats(np.stack((-least, greatest), axis=-1) / limits)

    def limits(self, cover: float = math.inf, core: float = math.inf, steel: float = math.inf) -> Floats:
        """(parts, 2): on the shortening of concrete, the stretch of bars, and either in other steel."""
        by_role = {"cover": (cover, math.inf), "core": (core, math.inf), "bar": (math.inf, steel)}
        return floats([by_role.get(part.role, (steel, steel)) for part in self.parts])
