"""An assessment's storey drifts, against the regulation's limits."""

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Floats
from femcore.codes.assessment import Assessment
from femcore.codes.tdy2007.existing.tables import DRIFTS
from femcore.plots.profiles import draw_limit, storey_profile
from femcore.plots.series import column_name, groups, legend_if_needed, value_columns
from femcore.plots.steps import assessed_table
from femcore.plots.words import say
from femcore.results.table import Table


def _limit_of(checks: Table, values: Floats) -> float | None:
    """That of the check which found the largest of these drifts."""
    largest = np.nanmax(values, initial=0)
    own = [row for row in checks if "drift" in row["Check"] and np.isclose(row["Value"], largest, rtol=1e-9, atol=0)]
    return float(own[0]["Limit"]) if own else None


def _member_drifts(ends: Table, assessment: Assessment) -> Table:
    """TDY 2007 limits each column's and wall's drift, so a storey has the largest of them in either sense."""
    ends, largest = ends.take(np.isfinite(ends["Drift"])), dict[tuple[str, str, str], float]()
    for hazard, direction, storey, drift in zip(
        *(ends[n] for n in ("Hazard", "Direction", "Storey", "Drift")), strict=True
    ):
        key = hazard, direction.lstrip("+-"), storey
        largest[key] = max(largest.get(key, 0.0), drift)
    heights = {storey.name: storey.elevation for storey in assessment.results.model.levels()}
    rows = [(*key, largest[key]) for key in sorted(largest, key=lambda key: -heights[key[2]])]
    return Table.of_rows(("Hazard", "Direction", "Storey", "DriftCheck"), rows)


def _drift_table(assessment: Assessment) -> Table:
    """With only the labels, and the ratios that are checked."""
    tables = {name: assessment.table(name) for name in getattr(assessment, "headings", ())}
    if "drifts" in tables:
        return tables["drifts"]
    if "ends" in tables and "Drift" in tables["ends"].columns:
        return _member_drifts(tables["ends"], assessment)
    storeys = tables.get("storeys", Table({}))
    column = "Drift" if "Drift" in storeys.columns and not storeys.units.get("Drift") else "DriftCheck"
    storeys = assessed_table(assessment, "storeys", column, "a procedure that limits the storeys' drifts")
    return Table({"Direction": storeys["Direction"], "Storey": storeys["Storey"], "DriftCheck": storeys[column]})


def drifts(assessment: Assessment, *, ax: Axes | None = None) -> Axes:
    """The storeys' drift ratios as the regulation checks them, against its limits."""
    table = _drift_table(assessment)
    columns = value_columns(table)
    ax, limits = storey_profile(table, *columns, ax=ax), dict[float, list[str]]()
    for column in columns:
        for name, rows in groups(table, "Storey")[1].items():
            if (limit := _limit_of(assessment.checks, rows[column])) is not None:
                limits.setdefault(limit, []).append(column_name(column) if len(columns) > 1 else name)
    if "ends" in assessment.headings:
        limits = {float(limit): [name] for limit, name in zip(DRIFTS, ("MN", "GV", "GÇ"), strict=True)}
    for index, (limit, names) in enumerate(limits.items()):
        draw_limit(ax, limit, index, ", ".join(dict.fromkeys(names)) * (len(limits) > 1))
    ax.set_xlabel(say("Drift ratio") if len(columns) > 1 else column_name(columns[0]))
    legend_if_needed(ax)
    return ax
