"""The results of each case, and one table of them all."""

from collections.abc import Iterator
from math import nan
from typing import Any

import numpy as np

from femcore.model.cases import ByPart, Case, Combination
from femcore.model.nonlinear_cases import Staged
from femcore.plots.grades import STATES, hinge_grades
from femcore.report.blocks import Block, Facts, Listing, Notes, Section, Verbatim
from femcore.report.cells import TONES, significant
from femcore.report.definitions import definition, kind_of
from femcore.report.extremes import extremes, hinge_counts, peak, spread, storey_peaks
from femcore.report.figures import case_figures
from femcore.results.case import FINISHED, CaseResult
from femcore.results.results import Results
from femcore.results.table import Table

SHAPES = ("modal", "buckling")
"""The kinds of case whose responses have no size of their own."""
_FEW_CASES, _MOST_OPEN, _MOST_FINAL, _MOST_STEPS = 8, 24, 12, 12
_ALL = slice(None)


def _plain(case: CaseResult, name: str) -> Table:
    """Without the columns that only repeat the case."""
    table = case.table(name)
    return table.select(*(c for c in table.columns if c != "Case" and not (c == "Step" and len(set(table[c])) == 1)))


def _modes(case: CaseResult) -> Iterator[Block]:
    modes = case.table("modes")
    shares = {name: 100 * modes[name] for name in ("UX", "UY", "UZ", "RZ", "SumUX", "SumUY", "SumUZ", "SumRZ")}
    shown = {name.replace("Sum", "Σ"): values for name, values in shares.items() if values.max(initial=0) > 1e-6}
    columns = {name: modes[name] for name in ("Mode", "Period", "Frequency")} | shown
    yield Listing("Periods and effective masses", Table(columns, modes.units | dict.fromkeys(shown, "%")), aligned=True)
    if "load-participation" in case.tables:
        yield Listing("Load participation", _plain(case, "load-participation"))


def _steps(case: CaseResult, record: Case | None) -> Iterator[Block]:
    """A nonlinear static case as it went."""
    name = "capacity" if "capacity" in case.tables else "base-reactions"
    table, staged = case.table(name), isinstance(record, Staged)
    table = table.select(*(column for column in table.columns if column != "Case"))
    strongest = [int(np.abs(table["BaseShear"]).argmax())] if name == "capacity" else []
    rows = spread(len(table), len(table) if staged else _MOST_STEPS, strongest)
    remark = f"{len(rows)} of {len(table)} steps are listed." * (len(rows) < len(table))
    caption = "Capacity curve" if strongest else "Base reactions"
    yield Listing(caption, table.take(rows), aligned=True, remark=remark)
    if "hinges" in case.tables:
        counts = hinge_counts(hinge_grades(case.quantity("hinges"))[1])
        yield Listing("Number of hinges in each state", Table({"Step": table["Step"], **counts}).take(rows))


def _suite(case: CaseResult, record: Case | None) -> Iterator[Block]:
    runs = _plain(case, "runs")
    columns = {"DriftRatio" if name == "Drift" else name: runs[name] for name in runs.columns}
    yield Listing("Runs", Table(columns, runs.units), prose=("Status",))
    if not np.isnan(case.table("collapses")["Collapsed"]).all():
        yield Listing("Collapses", _plain(case, "collapses"))


def _linear(case: CaseResult, record: Case | None) -> Iterator[Block]:
    if "base-reactions" in case.tables:
        yield Listing("Base reactions", _plain(case, "base-reactions"), prose=("Step",), aligned=True, digits=5)
    if "hinges" in case.tables:
        counts = hinge_counts(hinge_grades(case.quantity("hinges"))[1].max(axis=0, keepdims=True))
        yield Listing("Number of hinges in each state", Table(counts))


def _groups(case: CaseResult) -> list[tuple[str, slice]]:
    """The steps that are summed up together. Each statistic of a suite stands alone."""
    steps = next((case.quantity(name).steps for name in ("base-reactions", "displacements") if name in case.tables), ())
    if case.kind != "suite":
        return [("", _ALL)]
    return [(str(step), slice(index, index + 1)) for index, step in enumerate(steps)]


def _governing(case: CaseResult) -> Iterator[Block]:
    over = "Over all steps." if case.kind in ("nonlinear", "history", "steady-state") else ""
    for label, steps in _groups(case)[-2:]:
        if "storey-drifts" in case.tables:
            yield Listing("Largest storey drifts and shears", storey_peaks(case, steps), (), True, remark=label or over)
        yield Listing("Extreme values", extremes(case, steps), ("Result",), remark=label or over)


def _tables(case: CaseResult, record: Case | None) -> Iterator[Block]:
    if case.kind == "modal":
        yield from _modes(case)
    elif case.kind == "buckling":
        yield Listing("Buckling factors", _plain(case, "buckling"))
    else:
        yield from {"nonlinear": _steps, "suite": _suite}.get(case.kind, _linear)(case, record)
        yield from _governing(case)


def _facts(case: CaseResult, record: Case | None) -> Facts:
    facts = definition(record)
    if "time" in case.facts:
        facts["Time reached"] = f"{case.facts['time']:g} s"
    if "equilibrium_error" in case.facts:
        facts["Error of equilibrium"] = f"{case.equilibrium_error:.1e}"
    if "energy_error" in case.facts:
        facts["Error of the energy balance"] = significant(100 * case.facts["energy_error"], 2) + " %"
    return Facts(facts)


def _broken(case: CaseResult) -> list[str]:
    """A structure may find an equilibrium without some of its hinges, and the case then finishes like any other."""
    if "hinges" not in case.tables or case.kind in (*SHAPES, "suite"):
        return []
    count = hinge_counts(hinge_grades(case.quantity("hinges"))[1])[STATES[-1]].max()
    return [f"Hinges past E, the end of their backbone: {count}."] * bool(count)


def _section(results: Results, case: CaseResult, anchor: str, folded: bool) -> Section:
    record, failure = results.model.cases.get(case.name), results.failures.get(case.name)
    status = "failed" if failure else case.status
    stopped = ["This case failed. What follows is only its converged steps.", str(failure)] if failure else []
    blocks = [
        Notes("", stopped or [case.early_end] * bool(case.early_end), "bad"),
        Notes("", [*case.notes, *_broken(case)], "unsure"),
        _facts(case, record),
        *(() if folded else case_figures(results, case)),
        *_tables(case, record),
        Notes("The solver's log", case.facts.get("log", ())),
    ]
    tags = {kind_of(record): ""} | ({} if status == FINISHED else {status: TONES.get(status, "unsure")})
    return Section(Verbatim(case.name), blocks, anchor, tags, folded)


def _peaks(case: CaseResult, name: str, steps: slice, components: slice) -> Any:
    count = len(range(6)[components])
    return peak(case.quantity(name).values[steps, :, components], (0, 1)) if name in case.tables else [nan] * count


def _overview(results: Results) -> Listing:
    rows = []
    for name, case in results.items():
        for label, steps in _groups(case) if case.kind not in SHAPES else ():
            forces, moved = (_peaks(case, table, steps, slice(3)) for table in ("base-reactions", "mesh-displacements"))
            ratios = 100 * np.array(_peaks(case, "storey-drifts", steps, slice(4, 6)))
            status = "" if case.status == FINISHED else case.status
            rows.append((name, kind_of(results.model.cases.get(name)), status, label, *forces, *moved, *ratios))
    units = dict.fromkeys(("FX", "FY", "FZ"), results.units.force)
    units |= dict.fromkeys(("UX", "UY", "UZ"), results.units.length) | {"RatioX": "%", "RatioY": "%"}
    table = Table.of_rows(("Case", "Kind", "Status", "Step", *units), rows, units)
    caption = "Largest base reactions, displacements and drift ratios"
    return Listing(caption, table, ("Kind", "Status", "Step"), aligned=True, remark="Magnitudes, over all steps.")


def _unfolded(results: Results, cases: list[CaseResult]) -> list[CaseResult]:
    """Of many cases: the analyses, linear ones last, and the final combinations if those are few."""
    if len(cases) <= _FEW_CASES:
        return cases
    sums = {name: own for name, own in results.model.cases.items() if isinstance(own, Combination | ByPart)}
    parts = {name: own.prerequisites(results.model) for name, own in sums.items() if name in results}
    # A sum whose parts were not kept, such as a procedure's EX, is all that the reader has of them.
    sums = {name: own for name, own in sums.items() if any(part in results for part in parts.get(name, ()))}
    used = {part for own in parts.values() for part in own}
    analyses = sorted((case for case in cases if case.name not in sums), key=lambda case: not case.kind)
    final = [case for case in cases if case.name in sums and case.name not in used]
    return analyses[:_MOST_OPEN] + final * (len(final) <= _MOST_FINAL)


def case_blocks(results: Results, anchor: str) -> Iterator[Block]:
    yield _overview(results)
    shown = _unfolded(results, cases := [*results.values(), *results.unfinished.values()])
    for index, case in enumerate(cases, 1):
        yield _section(results, case, f"{anchor}-{index}", case not in shown)
