"""Histories, energies and loops."""

import numpy as np
from matplotlib.axes import Axes

from femcore.errors import InputError, unknown
from femcore.motions.motion import Motion
from femcore.plots import panels
from femcore.plots.series import check_table, draw_curves
from femcore.plots.steps import case_caption
from femcore.plots.words import figures, say, with_unit
from femcore.results.case import CaseResult
from femcore.results.table import Table

_MOTION_UNITS = {"acceleration": "g", "velocity": "m/s", "displacement": "m"}
_PAIRS = (("Plastic", "Force"), ("Displacement", "BaseShear"))


def _motion_table(motion: Motion, measure: str) -> Table:
    if measure not in _MOTION_UNITS:
        raise InputError(unknown("measure", measure, _MOTION_UNITS))
    columns = {"Record": [motion.name] * motion.points, "Time": motion.times, measure.title(): getattr(motion, measure)}
    return Table(columns, {"Time": "s", measure.title(): _MOTION_UNITS[measure]})


def _mark_peak(ax: Axes, first: int) -> None:
    points = np.vstack([line.get_xydata() for line in ax.lines[first:]])
    time, value = points[np.nan_to_num(np.abs(points[:, 1])).argmax()]
    ax.plot(time, value, "o", color=panels.INK, markersize=3, gid="peak")
    side = -1 if time > points[:, 0].mean() else 1
    text = say("{value} at {time} s", value=figures(value), time=figures(time))
    style = {"ha": "left" if side > 0 else "right", "va": "bottom" if value > 0 else "top", "fontsize": panels.SMALL}
    ax.annotate(text, (time, value), (4 * side, 1 if value > 0 else -1), textcoords="offset points", **style)  # type: ignore[arg-type]
    ax.margins(x=0, y=0.1)


def history(source: Table | Motion, *columns: str, ax: Axes | None = None) -> Axes:
    """Columns of a table against time, with the peak marked; or a ground motion.

    A motion's column is ``"acceleration"``, ``"velocity"`` or ``"displacement"``.
    """
    if isinstance(source, Motion):
        if len(columns) > 1:
            raise InputError(f"{', '.join(columns)} have different units; plot them apart")
        source, columns = _motion_table(source, columns[0] if columns else "acceleration"), ()
    check_table(source, "results['QUAKE'].history('base-reactions')")
    if "Time" not in source.columns:
        raise InputError("the table has no column Time; take it from a history's history(), which has every step")
    ax = panels.chart(ax, (7.5, 3.4))
    first = len(ax.lines)
    _mark_peak(draw_curves(ax, source, "Time", columns, linewidth=0.9), first)
    return ax


def energy(source: CaseResult | Table, *, ax: Axes | None = None) -> Axes:
    """A history's input energy, the parts that it goes into, and the error of their balance."""
    table = source.table("energy") if isinstance(source, CaseResult) else source
    check_table(table, "results['QUAKE'].energy()")
    ax = draw_curves(ax, table, "Time", ("Input", "Kinetic", "Damping", "Internal", "Error"))
    ax.margins(x=0)
    if isinstance(source, CaseResult):
        panels.title(ax, case_caption(source))
    return ax


def _joined(deformations: Table, x: str, forces: Table, y: str) -> Table:
    """The two columns in one table, if their rows are the same steps of the same number of objects."""
    steps = next((name for name in ("Time", "Step") if name in deformations.columns and name in forces.columns), None)
    labels = [name for name in forces.columns if name in deformations.columns and forces[name].dtype == object]
    if steps is None or not all(np.array_equal(deformations[name], forces[name]) for name in (steps, *labels)):
        raise InputError("the two tables must have the same steps and objects; pick one object in each with where()")
    kept = {name: deformations[name] for name in deformations.columns if deformations[name].dtype == object}
    units = {x: deformations.units.get(x, ""), y: forces.units.get(y, "")}
    return Table(kept | {x: deformations[x], y: forces[y]}, units)


def _hinge_units(ax: Axes, table: Table) -> None:
    """A hinge's units depend on its component, so its table has none."""
    turning = {name in ("T", "M2", "M3") for name in table["Component"]}
    if len(turning) > 1:
        raise InputError("the hinges mix forces and moments; pick one kind with where(Component=...)")
    names = (say("Plastic rotation"), say("Moment")) if True in turning else (say("Plastic deformation"), say("Force"))
    units = [table.system.label(own) if table.system else "" for own in (("rad", "F·L") if True in turning else "LF")]
    panels.name_axes(ax, *map(with_unit, names, units))


def hysteresis(
    table: Table, x: str | None = None, y: str | None = None, *, forces: Table | None = None, ax: Axes | None = None
) -> Axes:
    """The column ``y`` against ``x``, step by step; by default a hinge's force against its plastic deformation.

    ``y`` is taken from ``forces`` if that is given, as for a link, whose forces and deformations are two tables.
    """
    check_table(table, "results['QUAKE'].history('hinges').where(Frame='B1', Station=0)")
    if x is None or y is None:
        if x or y or not (pairs := [pair for pair in _PAIRS if set(pair) <= set(table.columns)]):
            raise InputError(f"name both x and y; the columns are {', '.join(table.columns)}")
        x, y = pairs[0]
    if "Step" in table.columns and set(table["Step"]) <= {"Max", "Min"}:
        raise InputError("the table has only extremes; keep it in the case, and take it from history()")
    ax = draw_curves(ax, table if forces is None else _joined(table, x, forces, y), x, [y], "Time", "Step", linewidth=1)
    if (x, y) == _PAIRS[0]:
        _hinge_units(ax, table)
    ax.axhline(0, color=panels.GREY, linewidth=0.6, zorder=1)
    ax.axvline(0, color=panels.GREY, linewidth=0.6, zorder=1)
    return ax
