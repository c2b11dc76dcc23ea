import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from femcore.linalg.eigen import Pencil, lowest_modes
from femcore.linalg.extremes import widen_by_mixtures
from femcore.linalg.factor import Factor


def laplacian(*sizes):
    matrix = sp.csc_array((1, 1))
    for size in sizes:
        matrix = sp.kronsum(matrix, sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(size, size)))
    return sp.csc_array(matrix)


def grid_roots(*sizes):
    roots = np.zeros(1)
    for size in sizes:
        roots = np.add.outer(roots, 2 - 2 * np.cos(np.arange(1, size + 1) * np.pi / (size + 1))).ravel()
    return np.sort(roots)


@pytest.mark.parametrize("seed", range(12))
def test_solves_random_indefinite_matrices_and_counts_their_negative_roots(seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(1, 300))
    off = sp.random_array((size, size), density=min(1, 3 / size), rng=random)
    off = off + off.T
    matrix = sp.csc_array(off + sp.diags_array((off.sum(axis=1) + 1) * random.choice([-1, 1, 1], size)))
    right = random.standard_normal((size, 3))
    factor = Factor.of(matrix, random.integers(0, size // 3 + 1, size))
    np.testing.assert_allclose(factor.solve(right), splu(matrix).solve(right), atol=1e-11)
    np.testing.assert_allclose(factor.solve(right[:, 0]), splu(matrix).solve(right[:, 0]), atol=1e-11)
    assert factor.negative == np.count_nonzero(np.linalg.eigvalsh(matrix.toarray()) < 0)


@pytest.mark.parametrize("threads", ["1", "2", "5"])
def test_large_fronts_on_any_number_of_threads(threads, monkeypatch):
    monkeypatch.setenv("FEMCORE_THREADS", threads)
    matrix = laplacian(24, 25, 26) - 0.5 * sp.eye_array(15600)
    right = np.random.default_rng(0).standard_normal(15600)
    factor = Factor.of(matrix)
    assert np.abs(matrix @ factor.solve(right) - right).max() < 1e-7
    assert factor.negative == np.count_nonzero(grid_roots(24, 25, 26) < 0.5)


@pytest.mark.parametrize("seed", range(5))
def test_root_of_a_semidefinite_matrix_has_its_rank(seed):
    random = np.random.default_rng(seed)
    root = scipy.linalg.block_diag(*(random.standard_normal((4, rank)) for rank in (1, 2, 3, 4)))
    found = Factor.of(sp.csc_array(root @ root.T), tolerance=1e-10).root()
    assert found.shape == (16, 10)
    np.testing.assert_allclose((found @ found.T).toarray(), root @ root.T, atol=1e-9)


@pytest.mark.parametrize(("sizes", "count"), [((5, 5), 25), ((12, 12, 12), 20), ((16, 16, 16), 38)])
def test_every_repeat_of_a_root_is_found(sizes, count):
    matrix = laplacian(*sizes)
    identity = sp.eye_array(matrix.shape[0], format="csr")
    pencil = Pencil(Factor.of(matrix).solve, identity, lambda shift: Factor.of(matrix - shift * identity).negative)
    roots, shapes = lowest_modes(pencil, count)
    np.testing.assert_allclose(roots, grid_roots(*sizes)[: len(roots)], rtol=1e-10)
    np.testing.assert_allclose(shapes.T @ shapes, np.eye(len(roots)), atol=1e-7)
    assert len(roots) >= count


@pytest.mark.parametrize("seed", range(12))
def test_envelopes_of_mixtures_are_those_of_the_plain_product(seed):
    random = np.random.default_rng(seed)
    terms, steps = random.choice([1, 7, 8, 30]), random.choice([1, 5, 203])
    rows = random.standard_normal((random.choice([3, 500, 4203]), terms)) * 10 ** random.uniform(-6, 6, terms)
    rows[0], rows[:, terms // 2] = 0, rows[:, terms // 2] * (seed % 2)
    rows[1] *= np.nan if seed % 4 == 3 else 1e-9
    alike = np.sin(np.outer(np.arange(2 * steps), random.uniform(0, 1, 3))) @ random.standard_normal((3, terms))
    weights = (alike + 0.02 * random.standard_normal(alike.shape)) * 10 ** random.uniform(-3, 0, terms)
    extremes = np.outer((-np.inf, np.inf), np.ones(len(rows)))
    for chunk in (0 * weights[:2], weights[:steps], weights[steps:])[seed % 3 > 0 :]:
        widen_by_mixtures(rows, chunk, extremes)
    values = np.vstack((weights, 0 * weights[: seed % 3 == 0])) @ rows.T
    sizes = np.abs(rows) @ np.abs(weights).max(axis=0) + 1e-300
    np.testing.assert_allclose(extremes / sizes, [values.max(axis=0), values.min(axis=0)] / sizes, 0, 1e-11)
