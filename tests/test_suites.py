"""Suites against their single runs, when runs collapse or fail, and on other processes."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from helpers import assert_close, building

import femcore as fc
from femcore.model.histories import DirectHistory
from femcore.model.record import record
from femcore.solvers.run import solve
from femcore.solvers.suites.executors import Processes
from femcore.solvers.suites.jobs import run_history

CALLS = []
COARSE = pytest.mark.filterwarnings("ignore:.*has more warnings")
"""The recordings' steps are long, to keep the runs short, and each gives a warning of its own."""


@record()
class Brittle(DirectHistory):
    """Stands for a nonlinear history: it collapses beyond a scale of 2.6, and fails on "R1" at a scale of 1."""


@solve.register
def _brittle(case: Brittle, run):
    CALLS.append(load := case.loads[0])
    if (load.function, load.scale) == ("R1 1", 1):
        raise fc.AnalysisError("it did not converge")
    result = solve.dispatch(DirectHistory)(case, run)
    result.facts["status"] = "collapsed" if load.scale > 2.6 else "finished"
    return result


def pair(seed, points=40):
    return [fc.Motion(values, 0.02) for values in np.random.default_rng(seed).normal(0, 0.1, (2, points))]


def model_with(history, recordings=2, **options):
    model = building(2).add(fc.Modal(modes=6), fc.JointMass("A1@S2", 9), history, fc.Suite("S", "H", **options))
    return model.add(fc.Recording(f"R{seed}", pair(seed), 1 + (seed == 2)) for seed in range(recordings))


def same_tables(ours, expected):
    assert ours.tables == expected.tables
    for table in expected.tables:
        assert_close(*(np.nan_to_num(result.quantity(table).values) for result in (ours, expected)))


@COARSE
def test_statistics_are_those_of_the_single_runs():
    model = model_with(fc.ModalHistory("H", keep="base-reactions"), 3, angles=(0, 90))
    for seed in range(3):
        for angle in (0, 90):
            loads = {"X": f"R{seed} 1", "Y": f"R{seed} 2"}
            model.add(fc.ModalHistory(f"{seed} {angle}", loads, angle=angle, scale=1 + (seed == 2)))
    results = model.add(fc.Combination("C", {"S": 2})).run(workers=1)
    singles, suite = [results[f"{seed} {angle}"] for seed in range(3) for angle in (0, 90)], results["S"]
    assert "H" not in results
    for table, column in (("frame-forces", "M3"), ("storey-drifts", "RatioX")):
        peaks = np.array([np.abs(single.table(table)[column]).reshape(2, -1).max(axis=0) for single in singles])
        assert_close(suite.mean(table)[column], peaks.mean(axis=0))
        assert_close(suite.maximum(table)[column], peaks.max(axis=0))
    ratios = [np.abs(single.quantity("storey-drifts").values[:, :, 4:]).max() for single in singles]
    assert suite.runs()["Drift"] == pytest.approx(ratios)
    assert suite.run(4).history("base-reactions")["FX"].max() == pytest.approx(singles[3].base_reactions()["FX"][0])
    assert results["C"].base_reactions()["FX"] == pytest.approx(suite.mean("base-reactions")["FX"] * (2, -2))


def test_intensities():
    model = model_with(fc.ModalHistory("H"), 3, intensities=(0.2, 0.5), period=0.3)
    suite = model.run(workers=1)["S"]
    own = [np.sqrt(np.prod([motion.spectrum([0.3]).psa[0] for motion in pair(seed)])) for seed in range(3)]
    assert suite.runs()["Scale"] == pytest.approx(np.outer(1 / np.array(own), (0.2, 0.5)).ravel())
    assert_close(suite.mean("displacements", 0.5)["U1"], 2.5 * suite.mean("displacements", 0.2)["U1"])
    with pytest.raises(fc.InputError, match=r"one of its levels: 0\.2, 0\.5"):
        suite.mean("displacements")


def test_collapses_and_failures_are_never_left_out_in_silence():
    model = model_with(Brittle("H"), scales=(1, 2, 3, 4), until_collapse=True, refine=2)
    with pytest.warns(fc.FemcoreWarning, match=r"1 failed \(7\); 4 collapsed .* 2 skipped.* did not converge"):
        suite = model.run(workers=1)["S"]
    runs = suite.runs().where(Recording="R0")
    assert runs["Level"].tolist() == [1, 2, 2.5, 2.75, 3, 4]
    assert runs["Status"].tolist() == ["finished"] * 3 + ["collapsed"] * 2 + ["skipped"]
    assert [(row["Stood"], row["Collapsed"], row["Failures"]) for row in suite.collapses()] == [
        (2.5, 2.75, n) for n in (0, 1)
    ]
    assert suite.base_reactions()["Step"].tolist() == ["Mean at 1 of 1/2", "Max at 1 of 1/2", "Mean at 2", "Max at 2"]
    with pytest.raises(fc.AnalysisError, match="1 of 2 runs at level 1 finished"):
        suite.mean("base-reactions", 1)
    alone = suite.mean("base-reactions", 1, of_finished=True)["FX"]
    assert alone == pytest.approx(np.abs(suite.run(1).base_reactions()["FX"]).max())


def test_incremental_analysis_of_a_yielding_oscillator():
    """A sudden, constant load moves an elastic-plastic spring by Fy/(2·(Fy − F)) times its yield displacement."""
    model = fc.Model("kN, m", active="XZ", gravity=10).add(
        [fc.Joint("A"), fc.Joint("B", z=1), fc.Support("A"), fc.Support("B", "UZ RY"), fc.JointMass("B", 1)],
        [fc.Bilinear("Y", 100, 1), fc.LinkSection("L", laws={"U2": "Y"}), fc.Link("L", "A", "B", "L")],
        [fc.Ramp("STEP", amplitude=0.1), fc.Recording("R", "STEP")],
        fc.NonlinearHistory("H", dt=0.002, duration=1, damping=0),
        fc.Suite("S", "H", scales=(0.4, 0.6, 0.75)),
    )
    assert model.run(workers=2)["S"].runs()["Displacement"] == pytest.approx([0.008, 0.0125, 0.02], rel=1e-3)


@pytest.mark.filterwarnings("ignore:case 'S'")
def test_it_resumes_and_notices_changes(tmp_path):
    def calls():
        CALLS.clear()
        model.run(output=tmp_path / "r.h5", workers=1)
        return [(load.function, load.scale) for load in CALLS]

    model = model_with(Brittle("H"), scales=(1, 3))
    assert len(calls()) == 4
    assert calls() == [("R1 1", 1)]
    model.add(fc.Recording("NEW", pair(7)), fc.Static("OTHER", acceleration=(1, 0, 0)))
    assert calls() == [("R1 1", 1), ("NEW 1", 1), ("NEW 1", 3)]
    next((tmp_path / "r.h5.runs").iterdir()).write_bytes(b"damaged")
    assert len(calls()) == 2
    model.edit(model.sections["BEAM"], depth=0.6)
    assert len(calls()) == 6


def test_command_with_a_folder_of_records_on_local_processes(femcore, tmp_path):
    (tmp_path / "quakes").mkdir()
    for seed in range(2):
        rows = np.column_stack((0.02 * np.arange(40), *(motion.acceleration for motion in pair(seed))))
        np.savetxt(tmp_path / f"quakes/{seed}.csv", rows, delimiter=",", header="time (s),NS (g),EW (g)", comments="")
    model = model_with(fc.DirectHistory("H"), 0, angles=(0, 45))
    model.save("m.toml")
    with (tmp_path / "m.toml").open("a") as file:
        file.write('\n[[recordings]]\nkind = "folder"\nfolder = "quakes"\n')
    status, printed, _ = femcore("run", "m.toml", "--workers", 2)
    assert (status, printed.count("finished")) == (0, 4)
    same_tables(fc.read_results("m.h5")["S"], fc.read("m.toml").run(workers=1)["S"])
    assert fc.read_results("m.h5")["S"].run(2).time == pytest.approx(0.78)
    assert "Mean" in femcore("table", "m.h5", "storey-drifts", "--case", "S")[1]


def test_a_failed_run_sets_the_exit_status(femcore, monkeypatch):
    def failing(run, case):
        if case.loads[0].function == "SECOND":
            raise fc.AnalysisError("it did not converge")
        return run_history(run, case)

    monkeypatch.setattr("femcore.solvers.suites.solver.run_history", failing)
    model = model_with(fc.DirectHistory("H", damping=0, dt=0.02, steps=5), 1)
    model.add(fc.TimeSeries("SECOND", [0, 1], 0.02), fc.Recording("BAD", "SECOND")).save("m.toml")
    status, _, errors = femcore("run", "m.toml", "--workers", 1)
    assert status == 3
    assert "1 failed (2)" in errors
    assert "1 failed (2)" in femcore("table", "m.h5", "base-reactions")[2]


def test_a_process_that_dies_costs_only_its_run():
    with Processes(1) as pool:
        with pytest.raises(fc.AnalysisError, match="died twice"):
            pool.submit(partial(os._exit, 1)).result()
        assert pool.submit(partial(print, "this does not reach the answers")).result() is None
        assert pool.submit(abs, -2).result() == 2


@COARSE
def test_dask_with_a_worker_killed_midway(tmp_path):
    distributed = pytest.importorskip("distributed")
    model = model_with(fc.DirectHistory("H", duration=20, envelopes="storey-drifts"), 4, angles=(0, 90))
    here = {"host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **here) as cluster, ThreadPoolExecutor(1) as thread:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny"]
        command += ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard", f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen([*command, f"--name=w{n}"], stderr=subprocess.DEVNULL) for n in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=60)
            running = thread.submit(model.run, output=tmp_path / "r.h5", scheduler=cluster.scheduler_address)
            busy = []
            while not busy and not running.done():
                time.sleep(0.005)
                if any(tmp_path.glob("r.h5.runs/[!.]*")):
                    busy = [state.name for state in list(cluster.scheduler.workers.values()) if state.processing]
            workers[int(busy[0][1])].kill()
            suite = running.result(120)["S"]
            assert len(cluster.scheduler.workers) == 1
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert set(suite.runs()["Status"]) == {"finished"}
    same_tables(suite, model.run(workers=1)["S"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"recordings": 0}, "no recording"),
        ({"scales": (2, 1)}, "rising order"),
        ({"intensities": 1}, "give the period"),
        ({"angles": (0, 0)}, "each once"),
        ({"refine": 2}, "needs until_collapse"),
        ({"directions": "X, W"}, "unknown direction"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(fc.InputError, match=message):
        model_with(fc.ModalHistory("H"), **options).run()
