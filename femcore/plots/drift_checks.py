"""An assessment's storey drifts and second-order indices, against the regulation's limits."""

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Floats
from femcore.codes.assessment import Assessment
from femcore.codes.tdy2007.existing.tables import DRIFTS
from femcore.plots.profiles import draw_limit, legend_above, storey_profile
from femcore.plots.series import column_name, groups, value_columns
from femcore.plots.steps import assessed_table
from femcore.plots.words import say
from femcore.results.table import Table


def _limit_of(checks: Table, subject: str, values: Floats) -> float | None:
    """That of the check on this subject which found the largest of these values."""
    largest = np.nanmax(values, initial=0)
    own = [row for row in checks if subject in row["Check"] and np.isclose(row["Value"], largest, rtol=1e-9, atol=0)]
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


def _checked_limits(checks: Table, subject: str, table: Table) -> dict[float, list[str]]:
    """Each limit, with the directions or the columns for which it holds."""
    columns, limits = value_columns(table), dict[float, list[str]]()
    for column in columns:
        for name, rows in groups(table, "Storey")[1].items():
            if (limit := _limit_of(checks, subject, rows[column])) is not None:
                limits.setdefault(limit, []).append(column_name(column) if len(columns) > 1 else name)
    return limits


def _against(table: Table, limits: dict[float, list[str]], ax: Axes | None) -> Axes:
    columns = value_columns(table)
    ax = storey_profile(table, *columns, ax=ax)
    for index, (limit, names) in enumerate(limits.items()):
        draw_limit(ax, limit, index, ", ".join(dict.fromkeys(names)) * (len(limits) > 1))
    ax.set_xlabel(say("Drift ratio") if len(columns) > 1 else column_name(columns[0]))
    legend_above(ax)
    return ax


def drifts(assessment: Assessment, *, ax: Axes | None = None) -> Axes:
    """The storeys' drift ratios as the regulation checks them, against its limits."""
    table = _drift_table(assessment)
    if "ends" in assessment.headings:
        return _against(table, {float(at): [name] for at, name in zip(DRIFTS, ("MN", "GV", "GÇ"), strict=True)}, ax)
    return _against(table, _checked_limits(assessment.checks, "drift", table), ax)


def second_order(assessment: Assessment, *, ax: Axes | None = None) -> Axes:
    """A design check's θ, against its limits."""
    table = assessment.table("storeys").select("Direction", "Storey", "Theta")
    return _against(table, _checked_limits(assessment.checks, "second-order", table), ax)
