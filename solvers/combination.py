"""Combinations of cases."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from femcore.arrays import Floats
from femcore.errors import AnalysisError, listing
from femcore.model.cases import ByPart, Case, Combination, NonlinearCase
from femcore.model.hinges import Yielding
from femcore.model.histories import FastHistory, History
from femcore.model.links import LinkSection
from femcore.model.model import Model
from femcore.model.nonlinear_cases import NonlinearStatic, Pushover, Staged
from femcore.model.suites import Suite
from femcore.results.case import ERRORS, CaseResult, ModalResult, stored
from femcore.results.nonlinear import BucklingResult
from femcore.results.quantity import ENVELOPE, PEAK, SINGLE, STATISTICS, Quantity, aligned
from femcore.solvers.run import Run, solve


def _joined(rule: str, highs: Floats, lows: Floats) -> tuple[Floats, Floats]:
    if rule == "add":
        return highs.sum(axis=0), lows.sum(axis=0)
    if rule == "envelope":
        return highs.max(axis=0), lows.min(axis=0)
    if rule == "range":
        return np.maximum(highs, 0).sum(axis=0), np.minimum(lows, 0).sum(axis=0)
    total = np.linalg.norm(np.maximum(highs, -lows), ord=1 if rule == "absolute" else 2, axis=0)
    return total, -total


def _combined(rule: str, terms: Sequence[tuple[CaseResult, float]], table: str) -> Quantity:
    quantities = [result.quantity(table) for result, _ in terms]
    layout, extremes = aligned([(quantity.layout, np.stack(quantity.bounds())) for quantity in quantities])
    bounds = np.array(extremes) * np.array([factor for _, factor in terms])[:, None, None, None]
    high, low = _joined(rule, bounds.max(axis=1), bounds.min(axis=1))
    if rule == "add" and not any(tuple(quantity.steps) in (PEAK, ENVELOPE, STATISTICS) for quantity in quantities):
        return Quantity(layout, SINGLE, high[None])
    return Quantity(layout, ENVELOPE, np.stack((high, low)))


def combinable(case: Case, run: Run) -> list[str]:
    """The tables that all of a case's prerequisites have."""
    results = [run.results[name] for name in case.prerequisites(run.model)]
    for result in results:
        if isinstance(result, ModalResult | BucklingResult):
            raise run.model.error(
                case, f"'{result.name}' gives shapes, not a response; combine a spectrum case instead"
            )
        if len(result.facts.get("levels", ())) > 1:
            raise run.model.error(case, f"the suite '{result.name}' has several levels; combine one that has just one")
        if result.early_end:
            raise AnalysisError(f"it needs case '{result.name}', but {result.early_end}")
    return [table for table in run.structure().outputs if all(table in stored(result) for result in results)]


def largest_errors(case: Case, run: Run) -> dict[str, float]:
    """The equilibrium and energy errors of a case that only joins others are the largest of theirs."""
    facts = [run.results[name].facts for name in case.prerequisites(run.model)]
    found = {error: [own[error] for own in facts if error in own] for error in ERRORS}
    return {error: max(values) for error, values in found.items() if values}


def _nonlinear_cases(model: Model, name: str) -> list[Case]:
    """Those whose results a case holds. Stages of a structure that stays linear do superpose."""
    case = model.cases[name]
    if isinstance(case, Combination | ByPart | Suite):
        parts = [case.case] if isinstance(case, Suite) else case.prerequisites(model)
        return [found for part in parts for found in _nonlinear_cases(model, part)]
    if isinstance(case, Staged | NonlinearStatic) and case.after is None and case.geometry in (None, "linear"):
        can_yield = model.all(Yielding) or any(section.laws for section in model.all(LinkSection))
        return [case] if can_yield else []
    return [case] if isinstance(case, NonlinearCase | FastHistory) else []


def _superposition_doubts(case: Combination, run: Run) -> list[str]:
    """Linear cases may be added to one nonlinear state of rest, as live load is to a staged dead load."""
    terms = [(name, factor, held) for name, factor in case.cases if (held := _nonlinear_cases(run.model, name))]
    scaled = any(factor != 1 for _, factor, _ in terms)
    moving = any(isinstance(each, History | Pushover) for *_, held in terms for each in held)
    added = case.rule != "envelope" and (len(terms) > 1 or (moving and len(case.cases) > 1))
    if not (scaled or added):
        return []
    return [
        f"it {'adds' if added else 'scales'} the nonlinear results of {listing(name for name, *_ in terms)}, which do "
        "not superpose and hold the loads before them too; put the factored loads in one nonlinear case"
    ]


@solve.register
def _combination(case: Combination, run: Run) -> CaseResult:
    terms = [(run.results[name], factor) for name, factor in case.cases]
    tables = {table: partial(_combined, case.rule, terms, table) for table in combinable(case, run)}
    return CaseResult(case.name, run.model.units, tables, _superposition_doubts(case, run), largest_errors(case, run))
