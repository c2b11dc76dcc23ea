"""Four buildings' stiffness, factorised by femcore, by SuperLU and, if cvxopt is installed, by CHOLMOD."""

import importlib
import importlib.util
import time

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

import femcore as fc
from femcore.arrays import Floats, Sparse
from femcore.assembly.decoupling import plan_for
from femcore.jit import bare_kernel, in_slices
from femcore.linalg import tiles
from femcore.linalg.factor import Factor
from femcore.linalg.lanes import WIDTH
from femcore.solvers.registry import Run

from . import tower
from .common import Answers, Options, concrete, quickest, rectangle
from .frames import Plan

_MOST_FOR_SUPERLU = 100_000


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
        "cholmod_refactor_ms": quickest(lambda: cholmod.numeric(lower, factor)),
        "cholmod_solve_ms": quickest(lambda: cholmod.solve(factor, cvxopt.matrix(load))),
    }


@bare_kernel
def _total(values: Floats, start: int, stop: int) -> float:
    first = second = tiles.zeros()
    for at in range(start, stop - 2 * WIDTH + 1, 2 * WIDTH):
        tiles.fetch_after(values, at)
        tiles.fetch_after(values, at + WIDTH)
        first, second = first + tiles.read(values, at), second + tiles.read(values, at + WIDTH)
    return float(tiles.sum_of(first + second))


def _reading_rate(count: int) -> float:
    """GB/s of a bare pass over so many floats, on as many threads as can help."""
    values = np.ones(count)
    milliseconds = quickest(lambda: in_slices(lambda part: _total(values, part.start, part.stop), count, 500_000))
    return values.nbytes / milliseconds / 1e6


def _superlu(matrix: Sparse, load: Floats) -> Answers:
    """In symmetric mode, with minimum degree. Its time includes the ordering."""
    began = time.perf_counter()
    factor = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return {
        "superlu_factor_ms": 1e3 * (time.perf_counter() - began),
        "superlu_solve_ms": quickest(lambda: factor.solve(load)),
    }


def _compare(model: fc.Model) -> Answers:
    structure = Run(model).structure()
    equations, values, sparsity = structure.equations, structure.assembled[0], structure.sparsity
    matrix = structure.stiffness_matrix()[: equations.free, : equations.free].tocsc()
    loads = np.random.default_rng(0).standard_normal((equations.free, WIDTH))
    ours, load = Factor(plan_for(sparsity, equations, values), values), loads[:, 0].copy()
    stored, solve_ms = int(ours.symbolic.fronts.panel_start[-1]), quickest(lambda: ours.solve(load))
    report = {
        "equations": equations.free,
        "factor_ms": quickest(lambda: Factor(plan_for(sparsity, equations, values), values)),
        "refactor_ms": quickest(lambda: Factor(ours.symbolic, values)),
        "solve_ms": solve_ms,
        "solve_eight_ms": quickest(lambda: ours.solve(loads)),
        "solve_gb_per_s": 2 * 8 * stored / solve_ms / 1e6,
        "reading_gb_per_s": _reading_rate(stored),
        "residual": float(np.linalg.norm(matrix @ ours.solve(load) - load) / np.linalg.norm(load)),
    }
    if equations.free <= _MOST_FOR_SUPERLU:
        report |= _superlu(matrix, load)
    if importlib.util.find_spec("cvxopt"):
        report |= _cholmod(matrix, load)
        report["refactor_over_cholmod"] = report["refactor_ms"] / report["cholmod_refactor_ms"]
    return report


def on_femcore(options: Options) -> Answers:
    """``factor_ms`` includes the ordering and the symbolic phase; ``refactor_ms`` does not.

    A solve reads the factor twice. ``reading_gb_per_s`` is for an array of the factor's size, which the processor's
    cache may hold, and ``memory_gb_per_s`` for one that it cannot.
    """
    if options.warm_up:
        return {}
    return {
        "memory_gb_per_s": _reading_rate(100_000_000),
        "hinged": _compare(_frame(Plan(12, 5, 4), "rigid")),
        "26 storeys": _compare(_frame(Plan(26, 4, 4), "none")),
        "tower": _compare(tower.build(Options(mesh=2))),
        "tower, 1 m mesh": _compare(tower.build(Options(mesh=1))),
    }
