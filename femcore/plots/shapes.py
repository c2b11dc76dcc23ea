"""Deformed shapes and modes."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Floats, lengths_of
from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.bending import bar_movements, straight
from femcore.plots.bodies import draw_body, draw_ghost
from femcore.plots.canvas import Canvas, canvas_on
from femcore.plots.geometry import Geometry
from femcore.plots.steps import Step, check_results, chosen_case, is_peak, step_caption, step_index
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import figures, say
from femcore.results.case import CaseResult
from femcore.results.results import Results

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation

_TABLE = "mesh-displacements"
_SHARE_OF_SIZE = 0.08
"""The largest displacement as drawn, beside the structure."""


class Shape(NamedTuple):
    """The translations of the nodes, and of points along the bars."""

    geometry: Geometry
    nodes: Floats
    bars: Floats
    caption: str

    @classmethod
    def of(cls, results: Results, case: CaseResult, step: Step) -> "Shape":
        quantity = case.quantity(_TABLE)
        index = step_index(case, quantity, step)
        return cls.at(Geometry.in_step(results, case.name, quantity.steps[index]), case, index)

    @classmethod
    def at(cls, geometry: Geometry, case: CaseResult, index: int) -> "Shape":
        quantity = case.quantity(_TABLE)
        moved = quantity.values[index]
        # Extremes do not occur together, and a member that has yielded does not follow its joints' rotations.
        if is_peak(quantity, index) or (case.kind == "nonlinear" and "frame-deflections" not in case.tables):
            bars = moved[geometry.bars, :3]
        elif "frame-deflections" in case.tables and case.kind not in ("modal", "buckling"):
            stations = case.quantity("frame-deflections")
            bars = bar_movements(geometry, moved, (stations.layout.rows, stations.values[index, :, 1:3]))
        else:
            bars = bar_movements(geometry, moved)
        return cls(geometry, moved[:, :3], bars, step_caption(case, quantity, index))

    @property
    def largest(self) -> float:
        return float(np.nanmax(lengths_of(np.vstack((self.nodes, self.bars.reshape(-1, 3))))))

    def scale(self, given: float | None) -> float:
        """By default a round number. What mostly sags or lifts stays within its storey."""
        if given is not None and not math.isfinite(given):
            raise InputError(f"scale is {given}; give the number by which displacements are multiplied")
        if given is not None or not self.largest:
            return 1.0 if given is None else given
        vertical = np.abs(self.bars[..., 2]).max(initial=np.abs(self.nodes[:, 2]).max()) > 0.9 * self.largest
        room = _SHARE_OF_SIZE * self.geometry.size
        wanted = (min(room, 0.35 * self.geometry.bay) if vertical else room) / self.largest
        power = 10.0 ** math.floor(math.log10(wanted))
        return power * max(step for step in (1, 1.5, 2, 3, 4, 5, 7.5) if step * power <= wanted * (1 + 1e-9))

    def canvas(self, ax: Axes | None, view: Sight, at: Cut, scale: float) -> Canvas:
        geometry = self.geometry
        reach = np.vstack((geometry.xyz + scale * self.nodes, self.curves(scale).reshape(-1, 3)))
        canvas = canvas_on(ax, geometry, chosen_view(geometry, view, at, reach))
        draw_ghost(canvas)
        return canvas

    def curves(self, scale: float) -> Floats:
        return straight(self.geometry.xyz[self.geometry.bars], self.bars.shape[1]) + scale * self.bars

    def draw(self, canvas: Canvas, scale: float, colour: str = panels.BLUE) -> None:
        draw_body(canvas, self.geometry.xyz + scale * self.nodes, colour, self.curves(scale))


def deformed(
    results: Results,
    case: str | None = None,
    *,
    step: Step = None,
    scale: float | None = None,
    view: Sight = None,
    at: Cut = None,
    ax: Axes | None = None,
) -> Axes:
    """The displacements of a case, ``scale`` times their size, over the undeformed structure."""
    chosen = chosen_case(results, case, _TABLE)
    shape = Shape.of(results, chosen, step)
    scale = shape.scale(scale)
    canvas = shape.canvas(ax, view, at, scale)
    shape.draw(canvas, scale)
    largest = say("largest {value}", value=f"{figures(shape.largest)} {results.units.length}")
    return canvas.finish(shape.caption, say("displacements × {factor}", factor=figures(scale)), largest)


def _mode(results: Results, wanted: int, name: str | None) -> Shape:
    check_results(results)
    having = [own for kind in ("modal", "buckling") for own in results if results[own].kind == kind]
    if name is None and not having:
        raise InputError("these results have no modes; add a Modal or Buckling case and run it")
    case = results[having[0] if name is None else name]
    if case.name not in having:
        raise InputError(f"case '{name}' has no modes; name a modal or buckling case, or use deformed()")
    count = len(case.quantity(_TABLE).steps)
    if wanted not in range(1, count + 1):
        raise InputError(f"case '{case.name}' has modes 1 to {count}, and no mode {wanted!r}")
    shape, row = Shape.of(results, case, int(wanted)), int(wanted) - 1
    if case.kind == "buckling":
        return shape._replace(caption=f"{shape.caption}, {say('factor {value}', value=figures(case.factors[row]))}")
    return shape._replace(caption=f"{shape.caption}, T = {figures(case.periods[row])} s")


def mode(
    results: Results,
    number: int = 1,
    case: str | None = None,
    *,
    scale: float | None = None,
    view: Sight = None,
    at: Cut = None,
    ax: Axes | None = None,
) -> Axes:
    """A mode of vibration or of buckling, counted from 1; by default of the first modal case."""
    shape = _mode(results, number, case)
    scale = shape.scale(scale)
    canvas = shape.canvas(ax, view, at, scale)
    shape.draw(canvas, scale)
    return canvas.finish(shape.caption)


def animate_mode(
    results: Results,
    number: int = 1,
    case: str | None = None,
    *,
    frames: int = 24,
    scale: float | None = None,
    view: Sight = None,
    at: Cut = None,
    ax: Axes | None = None,
) -> "FuncAnimation":
    """One cycle of a mode, in a second and a half. Keep what is returned, and ``save("mode.gif")`` or show it."""
    from matplotlib.animation import FuncAnimation

    if frames < 2:
        raise InputError(f"an animation needs at least two frames, not {frames}")
    shape = _mode(results, number, case)
    amplitude = shape.scale(scale)
    canvas = shape.canvas(ax, view, at, amplitude)
    before = set(canvas.ax.get_children())
    shape.draw(canvas, amplitude)
    shape.draw(canvas, -amplitude)
    moving = set(canvas.ax.get_children()) - before
    canvas.finish(shape.caption)

    def show(frame: int) -> list[Axes]:
        while moving:
            moving.pop().remove()
        still = set(canvas.ax.get_children())
        shape.draw(canvas, amplitude * math.cos(2 * math.pi * frame / frames))
        moving.update(set(canvas.ax.get_children()) - still)
        return [canvas.ax]

    show(0)
    return FuncAnimation(canvas.ax.figure.figure, show, frames, interval=1500 / frames)
