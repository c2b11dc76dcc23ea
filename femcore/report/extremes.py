"""A case's long tables, cut down to the values that govern."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.plots.grades import LEVELS, STATES
from femcore.report.cells import NOISE, significant
from femcore.results.case import CaseResult
from femcore.results.quantity import PEAK, Quantity
from femcore.results.table import Table

RESULTS = {
    "displacements": "displacement",
    "reactions": "reaction",
    "frame-forces": "frame force",
    "frame-deflections": "frame deflection",
    "shell-forces": "shell force",
    "link-forces": "link force",
    "link-deformations": "link deformation",
    "pier-forces": "pier force",
    "spandrel-forces": "spandrel force",
    "cut-forces": "section cut",
    "storey-accelerations": "storey acceleration",
    "fibre-strains": "fibre strain",
    "wall-strains": "wall strain",
}
_ONLY = {"frame-deflections": ("D2", "D3")}


def magnitudes_only(case: CaseResult, quantity: Quantity) -> bool:
    """Whether the values are peaks that have lost their sign."""
    return case.kind == "suite" or tuple(quantity.steps) == PEAK


def peak(values: Floats, axis: int | tuple[int, ...] = 0) -> Floats:
    return np.asarray(np.abs(values).max(axis=axis, initial=0))


def _place(quantity: Quantity, row: int) -> str:
    rows = quantity.layout.rows
    labels = {name: rows[name][row] for name in rows.columns if name not in ("Element", "Location")}
    parts = (significant(value) if isinstance(value, float) else str(value) for value in labels.values())
    return " · ".join(parts)


def _rows(case: CaseResult, name: str, steps: slice) -> Iterator[tuple[Any, ...]]:
    quantity = case.quantity(name)
    values, components = quantity.values[steps], quantity.layout.components
    if not values.size:
        return
    lows, highs, signless = values.min(axis=0), values.max(axis=0), magnitudes_only(case, quantity)
    noise = NOISE * peak(values, (0, 1, 2))
    for index, (component, dimension) in enumerate(components.items()):
        if component in _ONLY.get(name, components) and not peak(values[:, :, index], (0, 1)) <= noise:
            ends = [(lows[:, index].min(), lows[:, index].argmin()), (highs[:, index].max(), highs[:, index].argmax())]
            cells = [(0.0, "") if abs(value) <= noise else (value, _place(quantity, int(row))) for value, row in ends]
            yield (
                RESULTS[name],
                component,
                case.units.label(dimension),
                *((np.nan, "") if signless else cells[0]),
                *cells[1],
            )


def extremes(case: CaseResult, steps: slice) -> Table:
    """The least and the greatest of each component over these steps, and where they are. Those at zero are left out."""
    rows = [row for name in RESULTS if name in case.tables for row in _rows(case, name, steps)]
    return Table.of_rows(("Result", "Component", "Unit", "Least", "LeastAt", "Greatest", "GreatestAt"), rows)


def storey_peaks(case: CaseResult, steps: slice) -> Table:
    """Each storey's drifts and shears: the largest magnitudes over these steps. Empty if nothing sways."""
    drifts = case.quantity("storey-drifts")
    storeys, largest = drifts.layout.rows["Storey"], peak(drifts.values[steps])
    found = dict(zip(drifts.layout.components, largest.T, strict=True))
    columns = {"Storey": storeys, **{f"Drift{axis}": found[f"D{axis}"] for axis in "XY"}}
    columns |= {f"Ratio{axis}": 100 * found[f"Ratio{axis}"] for axis in "XY"}
    if not largest[:, 4:].max(initial=0) > NOISE:
        return Table({})
    if "storey-forces" in case.tables:
        forces = case.quantity("storey-forces")
        rows, shears = forces.layout.rows, peak(forces.values[steps])
        shears[shears < NOISE * shears.max(initial=0)] = 0
        bottom = {row["Storey"]: shears[index] for index, row in enumerate(rows) if row["Location"] == "Bottom"}
        for index, axis in enumerate("XY"):
            columns[f"Shear{axis}"] = np.array([bottom[name][index] if name in bottom else np.nan for name in storeys])
    units = {"Drift": case.units.length, "Ratio": "%", "Shear": case.units.force}
    return Table(columns, {kind + axis: unit for kind, unit in units.items() for axis in "XY"})


def hinge_counts(grades: Any) -> dict[str, Any]:
    """For each step, how many hinges are in each state, and over each limit."""
    counts = {name: (grades[:, :, 0] == state).sum(axis=1) for state, name in enumerate(STATES)}
    return counts | {name: (grades[:, :, 1] >= level).sum(axis=1) for level, name in enumerate(LEVELS) if level > 1}


def spread(count: int, most: int, kept: Sequence[int] = ()) -> list[int]:
    """Up to ``most`` evenly spaced steps that end on the last, and those that must be ``kept``."""
    return sorted({*np.linspace(count - 1, 0, min(count, most)).round().astype(int).tolist(), *kept})
