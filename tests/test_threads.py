"""The same input gives the same results, to rounding, on one thread or two."""

import collections

import numpy as np
import pytest
from helpers import assert_close, building

import femcore as fc
from femcore import jit

NOISE = fc.TimeSeries("NOISE", 0.2 * np.random.default_rng(0).standard_normal(100), 0.01)


def on_one_and_two(monkeypatch, model, tables):
    """The tables of each run, and the modules whose work went to a second thread."""
    pool, found, shared = jit._pool(0), [], collections.Counter()

    class Counting:
        def submit(self, work, item):
            shared[work.__module__.rpartition(".")[2]] += 1
            return pool.submit(work, item)

    monkeypatch.setattr(jit, "_pool", lambda process: Counting())
    for threads in "12":
        assert not shared
        monkeypatch.setenv("FEMCORE_THREADS", threads)
        results = model.run()
        found.append({key: results[key[0]].quantity(key[1]).values for key in tables})
    return *found, set(shared)


def test_a_linear_building(monkeypatch):
    model = building(8, range(0, 31, 6), range(0, 21, 5), "none").add(
        [fc.ShellSection("SLAB", "C30", 0.15), fc.Slabs("SLAB", mesh_size=1.5)],
        [fc.Pattern("G", self_weight=1), fc.Static("G"), fc.Modal(modes=24), fc.TabulatedSpectrum("S", [1], [0.5])],
        [fc.ResponseSpectrum("E", {"X": "S", "Y": "S"}, eccentricity=0.05), NOISE],
        fc.ModalHistory("M", {"X": "NOISE"}, envelopes=["displacements", "frame-forces"]),
        fc.DirectHistory("D", {"Y": "NOISE"}, steps=10, envelopes=["displacements", "frame-forces"]),
    )
    tables = [(case, table) for case in "GEMD" for table in ("displacements", "frame-forces")]
    one, two, shared = on_one_and_two(monkeypatch, model, [*tables, ("MODAL", "modes"), ("E", "shell-forces")])
    assert shared >= {"factor", "batch", "extremes", "slabs"}
    for key in one:
        assert_close(two[key], one[key], 1e-8)


@pytest.mark.filterwarnings("ignore:.*too coarse")
def test_a_yielding_building(monkeypatch):
    steel = fc.Reinforcement("COLUMN", "B420C", 0.03, bars=(12, 0.016), divisions=60)
    model = building(2, (0, 5, 11), (0, 4, 9)).add(
        [steel, fc.FibreMember("Columns"), fc.LineMass("Beams", 3), NOISE, fc.Pattern("G", self_weight=1)],
        [fc.NonlinearStatic("G", geometry="p-delta", steps=1), fc.Pushover("P", "X", 0.04, after="G", steps=5)],
        fc.NonlinearHistory("H", {"X": "NOISE"}, after="G", steps=10, scale=5, damping=fc.Damping(mass=1)),
    )
    tables = [(case, table) for case in "PH" for table in ("displacements", "frame-forces", "fibre-strains")]
    one, two, shared = on_one_and_two(monkeypatch, model, tables)
    assert "fibres" in shared
    for key in one:
        assert_close(two[key], one[key], 1e-9)
