"""Four buildings' stiffness, factorised by femcore, by SuperLU and, if cvxopt is installed, by CHOLMOD."""

import importlib
import importlib.util
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

import femcore as fc
from femcore.arrays import Floats, Sparse
from femcore.assembly.decoupling import plan_for
from femcore.jit import in_slices
from femcore.linalg.factor import Factor
from femcore.solvers.registry import Run

from . import tower
from .common import Answers, Options, concrete, rectangle
from .frames import Plan

_PATIENCE = 0.5
"""Seconds for which a measurement is repeated."""


def _quickest(work: Callable[[], Any]) -> float:
    """In milliseconds."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < _PATIENCE:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1e3 * min(times)


def _frame(plan: Plan, diaphragm: str) -> fc.Model:
    sections = [concrete(), rectangle("column", 0.6, 0.6), rectangle("beam", 0.3, 0.6)]
    return plan.model(1.0, diaphragm=diaphragm).add(sections)


def _cholmod(matrix: Sparse, load: Floats) -> Answers:
    """With its default ordering and its symbolic phase reused, and with none of the pattern's zeros."""
    cvxopt, cholmod = importlib.import_module("cvxopt"), importlib.import_module("cvxopt.cholmod")
    entries = sp.tril(matrix, format="coo")
    lower = cvxopt.spmatrix(entries.data, entries.row.astype(int), entries.col.astype(int))
    factor = cholmod.symbolic(lower)
    return {
        "cholmod_refactor_ms": _quickest(lambda: cholmod.numeric(lower, factor)),
        "cholmod_solve_ms": _quickest(lambda: cholmod.solve(factor, cvxopt.matrix(load))),
    }


def _reading_twice(count: int) -> float:
    """What a solve must at least take: two passes over as many values as the factor has, on the same threads."""
    values = np.ones(count)
    return 2 * _quickest(lambda: in_slices(lambda part: values[part].max(), count, 500_000))


def _compare(model: fc.Model) -> Answers:
    structure = Run(model).structure()
    equations, values, sparsity = structure.equations, structure.assembled[0], structure.sparsity
    matrix = structure.stiffness_matrix()[: equations.free, : equations.free].tocsc()
    loads = np.random.default_rng(0).standard_normal((equations.free, 8))
    ours, load = Factor(plan_for(sparsity, equations, values), values), loads[:, 0].copy()
    began = time.perf_counter()
    superlu = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    report = {
        "equations": equations.free,
        "superlu_factor_ms": 1e3 * (time.perf_counter() - began),
        "factor_ms": _quickest(lambda: Factor(plan_for(sparsity, equations, values), values)),
        "refactor_ms": _quickest(lambda: Factor(ours.symbolic, values)),
        "solve_ms": _quickest(lambda: ours.solve(load)),
        "solve_eight_ms": _quickest(lambda: ours.solve(loads)),
        "reading_twice_ms": _reading_twice(int(ours.symbolic.fronts.panel_start[-1])),
        "difference": float(np.abs(ours.solve(load) - superlu.solve(load)).max() / np.abs(superlu.solve(load)).max()),
    }
    if importlib.util.find_spec("cvxopt"):
        report |= _cholmod(matrix, load)
        report["refactor_over_cholmod"] = report["refactor_ms"] / report["cholmod_refactor_ms"]
    return report


def on_femcore(options: Options) -> Answers:
    """``factor_ms`` includes the ordering and the symbolic phase, as SuperLU's time does; ``refactor_ms`` does not."""
    if options.warm_up:
        return {}
    return {
        "fibre": _compare(_frame(Plan(6, 3, 3), "none")),
        "hinged": _compare(_frame(Plan(12, 5, 4), "rigid")),
        "26 storeys": _compare(_frame(Plan(26, 4, 4), "none")),
        "tower": _compare(tower.build(options)),
    }
