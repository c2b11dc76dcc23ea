"""One kind of result in one case, as an array with labelled axes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.results.table import Table
from femcore.units import Units

SINGLE = ("",)
"""The steps of a case that has one value."""
PEAK = ("Max",)
"""The steps of a case whose value is a magnitude that can have either sign."""
ENVELOPE = ("Max", "Min")
STATISTICS = ("Mean", "Max")
"""The steps of a suite, of which a combination takes the mean with either sign."""
_STEP_TYPES = {"Step": object, "Time": float, "Frequency": float}
_STEP_UNITS = {"Time": "s", "Frequency": "Hz"}


def dimensions(translations: str, rotations: str, force: str, moment: str) -> dict[str, str]:
    """Components by dimension: each of the first names has the third, and each of the second the fourth."""
    return dict.fromkeys(translations.split(), force) | dict.fromkeys(rotations.split(), moment)


def even_times(count: int, interval: float) -> Any:
    """The steps of a history, without the rounding that would print 0.3 as 0.30000000000000004."""
    return np.round(interval * np.arange(count), 10 - int(np.log10(interval)))


@dataclass(frozen=True, eq=False)
class Layout:
    """The rows and components of a result, which cases share."""

    rows: Table
    """The labels of the rows; no columns if there is just one row."""
    components: Mapping[str, str]
    """Each component's dimension, written in F and L."""
    step_name: str = "Step"

    @property
    def shape(self) -> tuple[int, int]:
        """Of one step's values."""
        return len(self.rows) if self.rows.columns else 1, len(self.components)

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def labels(self, steps: Sequence[Any]) -> Any:
        """The steps as a column."""
        return np.array(steps, _STEP_TYPES.get(self.step_name, int))


@dataclass(frozen=True)
class Quantity:
    """``values`` is shaped (steps, rows, components)."""

    layout: Layout
    steps: Sequence[Any]
    values: Floats

    def table(self, case: str, units: Units) -> Table:
        steps, count = self.values.shape[:2]
        rows, components = self.layout.rows, self.layout.components
        labels = self.layout.labels(self.steps)
        columns = {name: np.tile(rows[name], steps) for name in rows.columns}
        columns |= {"Case": np.full(steps * count, case, object), self.layout.step_name: np.repeat(labels, count)}
        columns |= {name: self.values[:, :, index].flatten() for index, name in enumerate(components)}
        known = _STEP_UNITS | rows.units | dict(components)
        labelled = {name: units.label(unit) for name, unit in known.items() if name in columns}
        return Table(columns, labelled, system=units)

    def bounds(self) -> tuple[Floats, Floats]:
        """The highest and lowest value that a combination may take from this case."""
        if tuple(self.steps) in (PEAK, STATISTICS):
            return self.values[0], -self.values[0]
        if tuple(self.steps) == ENVELOPE:
            return self.values[0], self.values[1]
        return self.values[-1], self.values[-1]


def aligned(parts: Sequence[tuple[Layout, Floats]]) -> tuple[Layout, list[Floats]]:
    """Values on the same rows. Only supports come and go, so a row that a part lacks is a reaction of zero."""
    first = parts[0][0]
    if all(layout is first for layout, _ in parts) or list(first.rows.columns) != ["Joint"]:
        return first, [values for _, values in parts]
    rows = {name: row for row, name in enumerate(dict.fromkeys(n for layout, _ in parts for n in layout.rows["Joint"]))}
    filled = [np.zeros((len(values), len(rows), values.shape[2])) for _, values in parts]
    for whole, (layout, values) in zip(filled, parts, strict=True):
        whole[:, [rows[name] for name in layout.rows["Joint"]]] = values
    return Layout(Table({"Joint": list(rows)}), first.components), filled
