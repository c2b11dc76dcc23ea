"""How a block of numbers is arranged: one series along the rows, or a component in each column."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from femcore import limits
from femcore.arrays import Floats, Ints, floats
from femcore.errors import FemcoreWarning, InputError, unknown
from femcore.formats.records.labels import Label
from femcore.formats.records.numbers import Block
from femcore.formats.records.units import NotAcceleration

LAYOUTS = ("rows", "columns")
_JITTER = 0.3
"""Of a step: how far rounding may move a printed time. One missing row moves some time by half a step or more."""
_ENOUGH_ROWS = 20


@dataclass(frozen=True, eq=False)
class Samples:
    """``values`` is shaped (points, components). ``times`` are in seconds, and ``lines`` says where each is."""

    values: Floats
    labels: Sequence[Label]
    lines: Ints
    times: Floats | None = None


def _rises(column: Floats) -> bool:
    """As times do and accelerations do not. A few faults are let pass here, to be reported by their line."""
    return len(column) > 2 and bool(np.mean(np.diff(column) > 0) > 0.95)


def _counts(column: Floats) -> bool:
    return len(column) > 2 and column[0] in (0, 1) and bool((np.diff(column) == 1).all())


def _runs_along_rows(table: Floats) -> bool:
    """Neighbours in time are alike, so a row starts either as the last one ended or as it started."""
    if len(table) >= _ENOUGH_ROWS and (spread := table.std(axis=0)).all():
        scores = (table - table.mean(axis=0)) / spread
        along = np.mean((scores[1:, 0] - scores[:-1, -1]) ** 2)
        down = np.mean((scores[1:, [0, -1]] - scores[:-1, [0, -1]]) ** 2)
        if min(along, down) < 0.5 * max(along, down):
            return bool(along < down)
    raise InputError(
        f"cannot tell whether the {table.shape[1]} columns are components or one series that runs along the rows; "
        "give the layout, 'columns' or 'rows'"
    )


def _layout(block: Block, labels: Sequence[Label], count: int | None) -> str:
    table, total = block.full_rows(), len(block.values)
    if labels or block.width == 1:
        return "columns"
    if count is not None and count <= total < count + block.width:
        return "rows"
    if block.width > 2 and block.width % 2 == 0 and _rises(table[:, ::2].ravel()):
        return "rows"
    if count == len(table) or _rises(table[:, 0]):
        return "columns"
    if count is not None or len(block.widths) == 1:
        return "rows"
    block.check_rows(short_end=True)
    return "rows" if _runs_along_rows(table) else "columns"


def _from_rows(block: Block, count: int | None) -> Samples:
    if count is None or len(block.values) != count:
        block.check_rows(short_end=True)
    values, lines = block.values, np.repeat(block.lines, block.widths)
    if block.width % 2 == 0 and len(values) != count and _rises(values[::2]):
        if len(values) % 2:
            raise InputError(f"line {lines[-1]}: the last time has no value; the file is cut short, so get it again")
        return Samples(values[1::2, None], [Label()], lines[::2], values[::2])
    if count is not None and 0 < len(values) - count < block.widths[-1] and not values[count:].any():
        values = values[:count]  # Zeros fill the last line.
    return Samples(values[:, None], [Label()], lines)


def _clock(table: Floats, labels: Sequence[Label], columns: Sequence[int]) -> int | None:
    """The column of times. Past the first, a heading is not enough, since T also names a transverse component."""
    if labels[columns[0]].kind == "time" or _rises(table[:, columns[0]]):
        return columns[0]
    return next((column for column in columns if labels[column].kind == "time" and _rises(table[:, column])), None)


def _from_columns(block: Block, headings: Sequence[Label]) -> Samples:
    block.check_rows(short_end=False)
    table, labels = block.full_rows(), list(headings) or [Label()] * block.width
    if any(label.kind == "spectrum" for label in labels):
        raise NotAcceleration.holding("a spectrum")
    columns, times = list(range(block.width)), None
    if block.width > 1 and labels[0].kind != "time" and _counts(table[:, 0]):
        columns.pop(0)
    if len(columns) > 1 and (clock := _clock(table, labels, columns)) is not None:
        times = table[:, clock] / (1000 if labels[clock].unit.lower() in ("ms", "msec") else 1)
        columns.remove(clock)
    kept = [column for column in columns if labels[column].kind not in ("velocity", "displacement")]
    if not kept:
        raise NotAcceleration.holding(f"a {labels[columns[0]].kind}")
    if len(table) >= _ENOUGH_ROWS and (rising := [column for column in kept if _rises(table[:, column])]):
        raise InputError(f"column {rising[0] + 1} only rises, as times do; keep one column of times, before the values")
    return Samples(table[:, kept], [labels[column] for column in kept], block.lines, times)


def arrange(block: Block, labels: Sequence[Label], count: int | None, layout: str | None) -> Samples:
    """The accelerations in a block, of which the header announces ``count`` for each component."""
    if layout not in (None, *LAYOUTS):
        raise InputError(unknown("layout", layout, LAYOUTS))
    along_rows = (layout or _layout(block, labels, count)) == "rows"
    samples = _from_rows(block, count) if along_rows else _from_columns(block, labels)
    if count is not None and (found := len(samples.values)) != count:
        cure = "the file is cut short, so get it again" if found < count else "mend the count, or get the file again"
        raise InputError(f"the header announces {count} points and there are {found}; {cure}")
    return samples


def _even_step(times: Floats) -> float | None:
    """The plainest step, or rate, that gives the printed times; or ``None`` if they are uneven."""
    elapsed, steps = times - times[0], np.arange(len(times))
    mean = elapsed[-1] / steps[-1]
    if (scatter := np.abs(elapsed - mean * steps).max()) > _JITTER * mean:
        return None
    rounded = [float(f"{mean:.{digits}g}") for digits in range(1, 18)]
    rounded.insert(2, 1 / max(round(1 / mean), 1))
    return next(dt for dt in rounded if np.abs(elapsed - dt * steps).max() <= 2 * scatter + 1e-9 * mean)


def evenly_spaced(samples: Samples, times: Floats, dt: float | None, name: str) -> tuple[Floats, float]:
    """The values and their step. Uneven times are interpolated only if ``dt`` is asked for."""
    gaps = np.diff(times)
    if gaps.min() <= 0:
        row = int((gaps <= 0).argmax()) + 1
        raise InputError(
            f"line {samples.lines[row]}: the time {times[row]:g} follows {times[row - 1]:g}; make times rise"
        )
    if step := _even_step(times):
        return samples.values, step
    row = int(np.abs(gaps - np.median(gaps)).argmax()) + 1
    uneven = f"line {samples.lines[row]}: the step is {gaps[row - 1]:g} s, where most are {np.median(gaps):g} s"
    if dt is None:
        raise InputError(f"{uneven}; restore any missing rows, or give dt to interpolate at an even step")
    limits.TIME_STEPS.check((times[-1] - times[0]) / dt)
    warnings.warn(f"{name}: {uneven}; it is interpolated every {dt:g} s", FemcoreWarning, stacklevel=4)
    wanted = times[0] + dt * np.arange(int((times[-1] - times[0]) / dt + 1e-6) + 1)
    return floats([np.interp(wanted, times, column) for column in samples.values.T]).T, dt
