"""Hinges whose strength and rotation capacity come from a section's fibres."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.spatial import ConvexHull

from femcore.arrays import Floats, floats
from femcore.assembly.section_analysis import SectionAnalysis
from femcore.errors import AnalysisError
from femcore.materials.interaction import Surface
from femcore.model.frames import Frame, Insertion
from femcore.model.hinges import Hinge, HingeType, InteractingHinge, SectionHinge
from femcore.model.laws import Hysteresis
from femcore.model.model import Model
from femcore.results.sections import MomentCurvature

_ANGLES = {"M3": 0.0, "M2": 90.0}
_LEAST_DUCTILITY = 1.01
"""A section that fails before its idealised yield still needs a backbone of some length."""
_RESIDUAL_REACH = 1.5
"""The residual strength lasts to this many times the ultimate rotation."""
_SURFACE_ERROR, _MOST_CORNERS = 0.015, 160
_TIP, _TIP_ERROR, _TIP_STEP = 0.6, 0.003, 0.995
"""Past this share of the squash load, corners are drawn in by steps until no face is further outside than the error."""
_ON_A_FACE = floats([(a, b, 6 - a - b) for a in range(6) for b in range(min(7 - a, 6)) if a + b]) / 6


class _Sense:
    """One sense of bending, with curvature past the effective yield spread evenly over the hinge's length."""

    def __init__(self, hinge: SectionHinge, curve: MomentCurvature, depth: float) -> None:
        self._hinge, self._curve, self._length = hinge, curve, hinge.length or depth / 2
        self._yielding, self.strength = curve.effective_yield
        if self.strength <= 0:
            raise AnalysisError("under this axial force it has no strength in one sense; check P and the bars")
        self.ultimate = self._rotation(max(curve.ultimate.curvature, _LEAST_DUCTILITY * self._yielding))

    def _rotation(self, curvature: float) -> float:
        return max(curvature - self._yielding, 0.0) * self._length

    def backbone(self, unit: float = 1.0) -> list[tuple[float, float]]:
        peak, last = self._curve.peak, max(self._curve.ultimate.moment, 0.0)
        points, residual = [(0.0, self.strength)], min(self._hinge.residual * self.strength, last)
        if peak.moment > 1.01 * last and 0.01 < self._rotation(peak.curvature) / self.ultimate < 0.99:
            points.append((self._rotation(peak.curvature), peak.moment))
        points += [(self.ultimate, last), (self.ultimate, residual)]
        if residual:
            points.append((_RESIDUAL_REACH * self.ultimate, residual))
        return [(rotation, moment / unit) for rotation, moment in dict.fromkeys(points)]

    def limits(self) -> list[float]:
        face = "core" if "CoreStrain" in self._curve.table().columns else "cover"
        found = (self._curve.reaching(steel=steel, **{face: concrete}) for concrete, steel in self._hinge.limits)
        return [self._rotation((point or self._curve.ultimate).curvature) for point in found]


def _chosen_corners(surface: Surface, axial: float, points: Floats, scale: Floats) -> Floats:
    """The point furthest outside is added in turn."""
    angles, ways = np.arange(0, 360, 90), floats([(0, 0, 1), (0, 1, 0), (0, 0, -1), (0, -1, 0)])
    held = surface.moment_capacity(axial, angles)[:, None] * ways + (axial, 0, 0)
    corners = np.vstack((held, points[points.argmin(axis=0)], points[points.argmax(axis=0)]))
    while len(corners) < _MOST_CORNERS:
        faces = ConvexHull(corners / scale).equations
        outside = (points / scale @ (faces[:, :3].T / np.maximum(-faces[:, 3], 1e-3))).max(axis=1) - 1
        if outside.max() <= _SURFACE_ERROR:
            break
        worst, points = points[outside.argmax()], points[outside > _SURFACE_ERROR]
        # Its mirror images go in too, so that a symmetric section gets a symmetric hinge.
        images = np.unique(worst * floats([(1, 1, 1), (1, -1, 1), (1, 1, -1), (1, -1, -1)]), axis=0)
        corners = np.vstack((corners, images[np.abs(surface.ratio(*images.T) - 1) < 1e-3]))
    return floats(corners)


def _blunted(surface: Surface, corners: Floats, scale: Floats) -> Floats:
    """Near the squash load the surface is hollow, and a hull through its tip would overstate the moments there."""
    start = _TIP * surface.axial_range[0]
    while True:
        faces = ConvexHull(corners / scale).simplices
        faces = faces[corners[faces, 0].min(axis=1) < start]
        samples = _ON_A_FACE @ corners[faces]
        outside = (surface.ratio(*np.moveaxis(samples, 2, 0)) > 1 + _TIP_ERROR) & (samples[..., 0] < start)
        if not outside.any():
            return corners
        deepest = corners[faces[outside.any(axis=1)], 0].min(axis=1)
        drawn = np.isclose(corners[:, :1], deepest, rtol=1e-6, atol=0).any(axis=1)
        corners = corners * np.where(drawn, _TIP_STEP, 1.0)[:, None]


@lru_cache(64)
def hull_corners(surface: Surface, axial: float) -> Floats:
    """Few points whose hull is just inside the surface, since a hinge searches its faces at every step.

    The strengths about each axis at the force ``axial`` are among them.
    """
    points = surface.convex_points()
    scale = np.ptp(points, axis=0) / 2
    corners = _blunted(surface, _chosen_corners(surface, axial, points, scale), scale)
    found = floats(corners[ConvexHull(corners / scale).vertices])
    found.flags.writeable = False
    return found


def _senses(hinge: SectionHinge, analysis: SectionAnalysis, force: str, axial: float) -> list[_Sense]:
    depth = analysis.extent[force == "M2"]
    return [_Sense(hinge, analysis.moment_curvature(axial, _ANGLES[force] + turn), depth) for turn in (0, 180)]


def _rule(hinge: SectionHinge, analysis: SectionAnalysis) -> Hysteresis:
    return hinge.hysteresis or Hysteresis("peak-oriented" if analysis.has_concrete else "kinematic")


def _single(hinge: SectionHinge, analysis: SectionAnalysis, axial: float) -> Hinge:
    positive, negative = _senses(hinge, analysis, hinge.force, axial)
    return Hinge(
        hinge.name,
        hinge.force,
        positive.backbone(),
        negative.backbone(),
        hysteresis=_rule(hinge, analysis),
        limits=positive.limits(),
        negative_limits=negative.limits(),
        beyond="drop",
    )


def _interacting(hinge: SectionHinge, analysis: SectionAnalysis, axial: float) -> InteractingHinge:
    """One backbone serves every direction, so each axis gives its less ductile sense."""
    senses = [_senses(hinge, analysis, force, axial) for force in ("M3", "M2")]
    about3, about2 = (min(pair, key=lambda sense: sense.ultimate) for pair in senses)
    ratio2 = about2.ultimate / about3.ultimate
    limits = [floats(sense.limits()) / ratio for pair, ratio in zip(senses, (1, ratio2), strict=True) for sense in pair]
    return InteractingHinge(
        hinge.name,
        hull_corners(analysis.surface, axial).tolist(),
        about3.backbone(about3.strength),
        ratio2=ratio2,
        hysteresis=_rule(hinge, analysis),
        limits=np.min(limits, axis=0).tolist(),
        beyond="drop",
    )


def section_hinge(model: Model, hinge: SectionHinge, section: str) -> Hinge | InteractingHinge:
    """What ``hinge`` stands for in a member of this section."""
    analysis = SectionAnalysis(model, hinge.section or section)
    try:
        return (_single if hinge.force in _ANGLES else _interacting)(hinge, analysis, hinge.P or 0.0)
    except AnalysisError as error:
        raise model.error(hinge, f"in section '{hinge.section or section}': {error}") from None


class _Request:
    """Equal for models with the same sections and materials, such as those of a suite's runs or of later stages."""

    def __init__(self, model: Model, hinge: SectionHinge, section: str) -> None:
        self.arguments = model, hinge, section
        tables = ("sections", "reinforcement", "fibres", "materials", "laws")
        self._key = (model.units, hinge, section, *(tuple(model.records(name).values()) for name in tables))

    def __hash__(self) -> int:
        return hash(self._key[:3])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Request) and self._key == other._key


@lru_cache(512)
def _remembered(request: _Request) -> Hinge | InteractingHinge:
    hinge = section_hinge(*request.arguments)
    del request.arguments
    return hinge


def _mirrored(hinge: Hinge | InteractingHinge, about2: bool, about3: bool) -> Hinge | InteractingHinge:
    if isinstance(hinge, InteractingHinge):
        return replace(hinge, surface=(floats(hinge.surface) * (1, 1 - 2 * about2, 1 - 2 * about3)).tolist())
    if not (about2 if hinge.force == "M2" else about3):
        return hinge
    limits = hinge.negative_limits or ()
    return replace(hinge, backbone=hinge.negative, negative=hinge.backbone, limits=limits, negative_limits=hinge.limits)


def member_hinges(model: Model, hinge: SectionHinge, frames: Sequence[Frame]) -> list[HingeType]:
    """Members of one section share one record, which is worked out once."""
    turns = [frame.insertion or Insertion() for frame in frames]
    keys = [
        (hinge.section or frame.section, turn.mirror2, turn.mirror3) for frame, turn in zip(frames, turns, strict=True)
    ]
    plain = {name: _remembered(_Request(model, hinge, name)) for name in dict.fromkeys(key[0] for key in keys)}
    found = {key: _mirrored(plain[key[0]], *key[1:]) for key in set(keys)}
    return [found[key] for key in keys]
