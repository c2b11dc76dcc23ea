"""Draws lines, faces and marks that lie in space on ordinary axes, in parallel projection."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from femcore.arrays import Flags, Floats, floats, lengths_of
from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.geometry import Geometry
from femcore.plots.notes import Note, placed
from femcore.plots.rulers import draw_rulers
from femcore.plots.views import View
from femcore.plots.words import figures, literal, with_unit

_FADING = ((0, 1600, 3400), (0.45, 0.65, 0.92))
"""For so many lines, how much of its colour one that is deep inside the structure loses."""


class Canvas:
    """Points are shaped (objects, points, 3). What is outside the view's cut is left out.

    ``home`` is where the objects stand undeformed, and decides that; by default it is the points themselves.
    """

    def __init__(self, ax: Axes, geometry: Geometry, view: View) -> None:
        self.ax, self.geometry, self.view = ax, geometry, view
        self._drawn = [geometry.xyz[view.shows(geometry.xyz[:, None])]]
        self._notes: list[Note] = []
        self._keys: dict[str, Line2D] = {}

    def seen(self, points: Floats) -> Floats:
        """Across the page, up it, and towards the eye."""
        return floats(points @ self.view.axes.T)

    @property
    def weight(self) -> float:
        """The width of a member's line: thinner where there are many."""
        count = self.view.shows(self.geometry.members.ends).sum()
        return float(np.clip(22 / np.sqrt(count + 1), 0.45, 1.6))

    def include(self, points: Floats) -> None:
        """Leave room for these points."""
        self._drawn.append(points.reshape(-1, 3))

    def _kept(self, points: Floats, home: Floats | None) -> Flags:
        kept = self.view.shows(points if home is None else home) & np.isfinite(points).all(axis=(1, 2))
        self.include(points[kept])
        return kept

    def _add(self, kind: str, points: Floats, **style: Any) -> Collection:
        made = (LineCollection if kind == "lines" else PolyCollection)(self.seen(points)[..., :2], **style)  # type: ignore[arg-type]
        return self.ax.add_collection(made, autolim=False)

    def _faded(self, points: Floats, colour: str) -> Floats:
        """The more lines there are, the sooner those behind the nearest ones at their place on the page fade."""
        seen, bay = self.seen(points.mean(axis=1)), self.geometry.bay
        cell = np.unique(np.floor(seen[:, :2] / (1.5 * bay)) @ (1, 1e6), return_inverse=True)[1]
        nearest = np.full(cell.max() + 1, -np.inf)
        np.maximum.at(nearest, cell, seen[:, 2])
        behind = np.clip(((nearest[cell] - seen[:, 2]) / bay - 2) / 2.5, 0, 1)
        colours = np.tile(to_rgba_array(colour), (len(points), 1))
        colours[:, 3] = 1 - behind * np.interp(len(points), *_FADING)
        return floats(colours)

    def lines(
        self,
        name: str,
        points: Floats,
        colour: str,
        width: float,
        home: Floats | None = None,
        *,
        fade: bool = False,
        zorder: int = 2,
    ) -> None:
        """With ``fade`` those further off are paler, which gives a crowded frame its depth."""
        if len(points := points[self._kept(points, home)]):
            points = points[np.argsort(self.seen(points.mean(axis=1))[:, 2], kind="stable")] if fade else points
            colours = self._faded(points, colour) if fade else colour
            self._add("lines", points, colors=colours, linewidths=width, gid=name, capstyle="round", zorder=zorder)

    def faces(
        self,
        name: str,
        points: Floats,
        colours: Any,
        home: Floats | None = None,
        inked: Flags | None = None,
        **style: Any,
    ) -> None:
        """From the back to the front. ``colours`` are one for all, or one for each; ``inked`` ones have an edge."""
        if len(kept := np.flatnonzero(self._kept(points, home))):
            order = kept[np.argsort(self.seen(points[kept].mean(axis=1))[:, 2], kind="stable")]
            fills = np.broadcast_to(to_rgba_array(colours), (len(points), 4))[order]
            if inked is not None:
                style |= {"edgecolors": np.outer(inked[order], to_rgba_array(panels.GREY)), "linewidths": 0.4}
            self._add("faces", points[order], facecolors=fills, gid=name, **{"linewidths": 0, "zorder": 1} | style)

    def _plot(self, points: Floats, **style: Any) -> None:
        self.ax.plot(*self.seen(points)[:, :2].T, **style)

    def marks(self, name: str, points: Floats, home: Floats | None = None, label: str = "", **style: Any) -> None:
        """``points`` and ``home`` are shaped (marks, 3)."""
        kept = self._kept(points[:, None], None if home is None else home[:, None])
        if kept.any():
            self._plot(points[kept], linestyle="none", gid=name, **{"zorder": 3} | style)
            if label:
                self.key(label, linestyle="none", **style | {"markersize": 6})

    def arrows(self, name: str, tips: Floats, vectors: Floats, colour: str, home: Floats, heads: int = 1) -> None:
        """Each ends at its tip. One that points at the eye is a ring, and one that points away a cross."""
        across = np.cross(vectors, self.view.axes[2])
        end_on = lengths_of(across) <= 0.05 * lengths_of(vectors)
        for marker, own in (("o", vectors @ self.view.axes[2] > 0), ("x", vectors @ self.view.axes[2] < 0)):
            self.marks(
                name,
                tips[end_on & own],
                home[end_on & own],
                marker=marker,
                fillstyle="none",
                color=colour,
                markersize=4,
            )
        tips, vectors, across = tips[~end_on], vectors[~end_on], across[~end_on]
        barb = np.minimum(0.3, 0.07 * self.geometry.bay / lengths_of(vectors))[:, None]
        path = [tips - vectors]
        for head in reversed(range(heads)):
            tip = tips - head * barb * vectors
            path += [tip, tip - barb * (vectors - 0.4 * across), tip, tip - barb * (vectors + 0.4 * across), tip]
        self.lines(name, np.stack(path, axis=1), colour, min(self.weight, 0.9), home[~end_on, None])

    def notes(
        self, points: Floats, texts: Sequence[str], colour: Any, home: Floats | None = None, away: Floats | None = None
    ) -> None:
        """Each stands on its point, or beside it in the direction ``away``. ``colour`` may be one for each."""
        colours = np.broadcast_to(to_rgba_array(colour), (len(points), 4))
        sides = np.zeros((len(points), 2)) if away is None else self.seen(away)[:, :2]
        kept = np.flatnonzero(self.view.shows((points if home is None else home)[:, None]))
        self._notes += [Note(points[row], texts[row], colours[row], sides[row]) for row in kept.tolist()]

    def names(self, ends: Floats, texts: Sequence[str], colour: str, side: int) -> None:
        """Along lines, on one ``side`` of them or the other."""
        for row in np.flatnonzero(self.view.shows(ends)).tolist():
            run, rise, _ = np.abs(self.seen(ends[row, 1] - ends[row, 0]))
            away = floats((-side, 0) if rise > 2 * run else (0, side))
            self._notes.append(Note(ends[row].mean(axis=0), texts[row], colour, away, rise > 2 * run))

    def key(self, label: str, **style: Any) -> None:
        """An entry for the legend."""
        self._keys[label] = Line2D([], [], label=panels.entry(label), **style)

    def colour_scale(self, colours: ScalarMappable, label: str) -> None:
        scale = self.ax.inset_axes((1.1 if self.ax.name == "3d" else 1.04, 0.1, 0.04, 0.8))
        self.ax.figure.colorbar(
            colours, cax=scale, label=literal(label), format=FuncFormatter(lambda value, _: figures(value))
        )
        scale.tick_params(labelsize=panels.SMALL)

    def _write(self, point: Floats, text: str, **style: Any) -> None:
        self.ax.text(*self.seen(point)[:2], text, **style)  # type: ignore[call-arg]

    def _leave_room_for_notes(self) -> None:
        if self._notes:
            spans = np.ptp(self.seen(np.vstack(self._drawn))[:, :2], axis=0)
            length_per_point = 1.2 * (spans / floats(panels.size_in_points(self.ax))).max()
            reach = floats([note.reach() for note in self._notes]) * length_per_point
            self.include(floats([note.point for note in self._notes])[:, None] + reach @ self.view.axes[:2])

    def _write_notes(self, points_per_length: float) -> None:
        places = self.seen(floats([note.point for note in self._notes], 3))[:, :2] * points_per_length
        for note, shift in placed(self._notes, places):
            point = note.point + shift / points_per_length @ self.view.axes[:2]
            self._write(point, literal(note.text), **note.style())

    def _frame(self, drawn: Floats) -> float:
        """Set the limits and scales, and give the points on paper for a unit of length."""
        ax, unit = self.ax, self.geometry.model.units.length
        if self.view.normal is None:
            ax.set_axis_off()
            drawn = np.vstack((drawn, draw_rulers(ax, self.view, self.geometry.xyz, unit)))
        else:
            panels.name_axes(ax, *(with_unit(axis, unit) for axis in "XYZ" if axis != "XYZ"[self.view.normal]))
            ax.spines[["top", "right"]].set_visible(False)
        flat = self.seen(drawn)[:, :2]
        longest = np.ptp(flat, axis=0).max() or self.geometry.size
        spans = np.maximum(np.ptp(flat, axis=0) + 0.08 * longest, 0.3 * longest)
        middle = (flat.min(axis=0) + flat.max(axis=0)) / 2
        across, up = np.column_stack((middle - spans / 2, middle + spans / 2))
        if self.view.normal is None:
            # The axes keep their whole room, so that the layout leaves enough for the rulers' words.
            ax.update_datalim(np.column_stack((across, up)))
            ax.set(xmargin=0, ymargin=0, aspect="equal", adjustable="datalim")
            ax.autoscale_view()
        else:
            ax.set(xlim=across, ylim=up, aspect="equal")
        return float((floats(panels.size_in_points(ax)) / spans).min())

    def finish(self, *title: str, heading: str = "") -> Axes:
        """``heading`` is the legend's."""
        self._leave_room_for_notes()
        self._write_notes(self._frame(np.vstack(self._drawn)) * (0.85 if self._keys else 0.95))
        panels.title(self.ax, *title, self.view.caption)
        panels.legend(self.ax, list(self._keys.values()), beside=True, heading=heading)
        return self.ax


class TurningCanvas(Canvas):
    """On matplotlib's 3D axes, which the mouse can turn."""

    ax: Any

    def _add(self, kind: str, points: Floats, **style: Any) -> Collection:
        from mpl_toolkits.mplot3d import art3d

        made: Collection = (art3d.Line3DCollection if kind == "lines" else art3d.Poly3DCollection)(points, **style)
        self.ax.add_collection(made, autolim=False)
        return made

    def _faded(self, points: Floats, colour: str) -> Floats:
        return floats(to_rgba_array(colour))

    def _plot(self, points: Floats, **style: Any) -> None:
        self.ax.plot(*points.T, **style)

    def _write(self, point: Floats, text: str, **style: Any) -> None:
        del style["rotation"]
        self.ax.text(*point, text, **style)

    def _frame(self, drawn: Floats) -> float:
        ax, low, high = self.ax, drawn.min(axis=0), drawn.max(axis=0)
        spans = np.maximum(high - low, 0.2 * self.geometry.size)
        for axis, middle, span in zip("xyz", (low + high) / 2, spans, strict=True):
            label = with_unit(axis.upper(), self.geometry.model.units.length)
            ax.set(**{f"{axis}lim": (middle - span / 2, middle + span / 2), f"{axis}label": label})
            ax.locator_params(axis, nbins=max(2, int(6 * span / spans.max())))
        ax.computed_zorder = False
        ax.set_box_aspect(spans, zoom=0.9)
        ax.view_init(self.view.elevation, self.view.azimuth)
        return float(0.7 * min(panels.size_in_points(ax)) / spans.max())


def canvas_on(ax: Axes | None, geometry: Geometry, view: View) -> Canvas:
    if ax is None:
        width, height = np.ptp(geometry.xyz @ view.axes[:2].T, axis=0) + 0.1 * geometry.size
        ax = panels.new_axes((7.0, float(np.clip(6 * height / width + 0.8, 3, 8))))
    panels.check_axes(ax)
    if ax.name not in ("3d", "rectilinear"):
        raise InputError(f"a structure cannot be drawn on {ax.name} axes; give ordinary or 3D ones")
    return (TurningCanvas if ax.name == "3d" else Canvas)(ax, geometry, view)
