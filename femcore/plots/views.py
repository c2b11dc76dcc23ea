"""From where a structure is seen, and which part of it."""

from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np

from femcore.arrays import Flags, Floats, floats
from femcore.errors import InputError, unknown
from femcore.model.grids import Grid
from femcore.model.model import Model
from femcore.plots.geometry import Geometry
from femcore.plots.words import say

Sight: TypeAlias = str | tuple[float, float] | None
Cut: TypeAlias = str | float | None

FLAT = {"yz": 0, "xz": 1, "plan": 2}
"""The axis along which each flat view looks."""
_ANGLES = {"3d": (-58.0, 20.0), "yz": (0.0, 0.0), "xz": (-90.0, 0.0), "plan": (-90.0, 90.0)}


@dataclass(frozen=True)
class View:
    """The eye's ``azimuth`` from +X and its ``elevation`` are in degrees. A flat view has a ``normal`` axis."""

    azimuth: float
    elevation: float
    normal: int | None = None
    cut: float | None = None
    tolerance: float = 0.0
    caption: str = ""

    @property
    def axes(self) -> Floats:
        """The directions to the right, up, and towards the eye."""
        turn, rise = np.radians((self.azimuth, self.elevation))
        right = (-np.sin(turn), np.cos(turn), 0.0)
        towards = (np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise))
        return floats(np.vstack((right, np.cross(towards, right), towards)).round(15))

    def shows(self, points: Floats) -> Flags:
        """Which objects, shaped (objects, points, 3), lie wholly in the cut."""
        if self.cut is None:
            return np.ones(len(points), bool)
        return np.asarray((np.abs(points[..., self.normal] - self.cut) <= self.tolerance).all(axis=1))


def _named_cuts(model: Model, normal: int) -> dict[str, float]:
    if normal == 2:
        return {storey.name: storey.elevation for storey in model.levels()}
    return {
        grid.name + line: grid.origin[normal] + place
        for grid in model.all(Grid)
        if not grid.angle
        for line, place in zip((grid.x_lines, grid.y_lines)[normal], (grid.x, grid.y)[normal], strict=True)
    }


def _cut_view(geometry: Geometry, name: str, at: str | float) -> View:
    normal, tolerance, unit = FLAT[name], geometry.selection.tolerance, geometry.model.units.length
    named, letter = _named_cuts(geometry.model, normal), "XYZ"[normal]
    if isinstance(at, str) and at not in named:
        kind = "storey" if normal == 2 else "grid line"
        raise InputError(f"{unknown(kind, at, named)} (at can also be a value of {letter})")
    cut, places = named[at] if isinstance(at, str) else float(at), geometry.xyz[:, normal]
    nearest = places[np.abs(places - cut).argmin()]
    if not abs(nearest - cut) <= tolerance:
        raise InputError(f"no joint is at {letter} = {cut:g}; the nearest are at {nearest:g}")
    caption = f"{letter} = {round(cut, 9) + 0.0:g} {unit}"
    if isinstance(at, str):
        caption = f"{at if normal == 2 else say('line {name}', name=at)} ({caption})"
    return View(*_ANGLES[name], normal, cut, tolerance, caption)


def own_plane(geometry: Geometry, points: Floats | None = None) -> str | None:
    """The flat view that shows a plane model whole, and whatever other ``points`` are drawn with it."""
    every = geometry.xyz if points is None else np.vstack((geometry.xyz, points.reshape(-1, 3)))
    thin = np.ptp(every, axis=0) <= geometry.selection.tolerance
    return next((name for name in ("xz", "yz", "plan") if thin[FLAT[name]]), None)


def chosen_view(geometry: Geometry, view: Sight, at: Cut, points: Floats | None = None) -> View:
    """With no ``view``, a storey is seen in plan, a grid line in elevation, and a plane model in its plane."""
    if view is None and isinstance(at, str):
        view = next((name for name in ("plan", "xz", "yz") if at in _named_cuts(geometry.model, FLAT[name])), "plan")
    view = (own_plane(geometry, points) or "3d") if view is None else view
    if isinstance(view, str) and view not in _ANGLES:
        raise InputError(unknown("view", view, _ANGLES))
    if isinstance(view, str) and view in FLAT:
        return View(*_ANGLES[view], FLAT[view]) if at is None else _cut_view(geometry, view, at)
    if at is not None:
        raise InputError("at cuts a flat view; give view='plan', 'xz' or 'yz' with it")
    angles = _ANGLES[view] if isinstance(view, str) else view
    if np.shape(angles) != (2,) or not all(isinstance(angle, Real) and np.isfinite(angle) for angle in angles):
        raise InputError(f"a view is '3d', 'plan', 'xz', 'yz', or an azimuth and an elevation, not {view!r:.40}")
    return View(*angles)
