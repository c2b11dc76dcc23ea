import csv
import io
import signal
import subprocess
import sys

import h5py
import numpy as np
import pytest
from helpers import beam, building, chain

import femcore as fc


@pytest.fixture(scope="module")
def results():
    model = building().add(
        [fc.Pattern("Öz/ağırlık", 1), fc.Static("Öz/ağırlık"), fc.Modal(modes=6), fc.TDY2007Spectrum("S", 0.4, "Z2")],
        [fc.ResponseSpectrum("E", {"X": "S"}), fc.Combination("=G+E", ["Öz/ağırlık", "E"])],
        [fc.Pattern("W"), fc.Static("W"), fc.Unsupported("wind", patterns="W")],
    )
    with pytest.warns(fc.FemcoreWarning, match="wind"):
        return model.run()


def test_a_file_holds_everything(results, tmp_path):
    results.save(tmp_path / "r.h5")
    again = fc.read_results(tmp_path / "r.h5")
    assert (list(again), again.tables) == (list(results), results.tables)
    for name in results.tables:
        assert again.table(name).to_csv() == results.table(name).to_csv()
    assert np.array_equal(again["MODAL"].periods, results["MODAL"].periods)
    assert set(map(repr, again.model)) == set(map(repr, results.model))
    with pytest.raises(fc.UnsupportedError, match="wind"):
        again["W"]


INTERRUPTED = """
import os, resource, signal, sys
import femcore as fc
from femcore.results import hdf5

SHAKING = fc.Sine("Q", 1, 2, 0.1), fc.ModalHistory("H", {"X": "Q"}, dt=0.001, keep=["displacements"])
results = fc.read_results("r.h5")
if sys.argv[1] == "kill":
    hdf5._put_layouts = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
else:
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]),) * 2)
try:
    results.save("r.h5") if sys.argv[2] == "save" else results.model.add(SHAKING).run("H", "r.h5")
except fc.InputError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")
@pytest.mark.parametrize(("share", "work"), [(None, "save"), (0.1, "save"), (0.99, "save"), (2, "run")])
def test_a_kill_or_a_disk_that_fills_leaves_the_earlier_file(results, tmp_path, share, work):
    """A limit on a file's size makes HDF5's own writes fail, as a full disk does."""
    results.save(tmp_path / "r.h5")
    before = (tmp_path / "r.h5").read_bytes()
    command = [sys.executable, "-B", "-c", INTERRUPTED, str(round(share * len(before))) if share else "kill", work]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (tmp_path / "r.h5").read_bytes() == before
    if share:
        assert (done.returncode, done.stderr) == (0, "")
        assert "unchanged" in done.stdout and not list(tmp_path.rglob(".femcore-*"))
    else:
        assert done.returncode == -signal.SIGKILL


def test_newer_and_damaged_files_are_refused(results, tmp_path):
    path = tmp_path / "r.h5"
    results.save(path)
    whole = path.read_bytes()
    with h5py.File(path, "r+") as file:
        file.attrs["version"] = 99
    with pytest.raises(fc.InputError, match="newer femcore"):
        fc.read_results(path)
    value = whole.index(results["MODAL"].periods[0].tobytes())
    for damaged in (whole[: len(whole) // 2], whole[:value] + b"\0\0" + whole[value + 2 :]):
        path.write_bytes(damaged)
        with pytest.raises(fc.InputError, match="not a whole"):
            fc.read_results(path)


def test_csv_has_full_precision_and_keeps_names_as_text(results):
    table = results.table("displacements", "=G+E")
    rows = list(csv.DictReader(io.StringIO(table.to_csv())))
    assert [float(row["U1"]) for row in rows] == table["U1"].tolist()
    assert rows[0]["Case"] == "'=G+E"
    assert table.to_pandas().shape == (len(rows), 9)


def test_an_ambiguous_value_is_refused():
    forces = beam(4).add(fc.PointLoad("L", "F", 1)).run()["L"].frame_forces()
    with pytest.raises(fc.InputError, match="2 rows with different V2"):
        forces.value("V2", Station=2)


def test_a_value_that_is_not_finite_hides_no_other():
    table = fc.Table({"Name": ["A", "A", "B", "C"], "T": [1.0, 2.0, np.nan, np.inf]}, {"T": "s"})
    assert table.where(T=2)["Name"].tolist() == ["A"]
    assert table.text().split()[3:7] == ["A", "1", "A", "2"]
    with pytest.raises(fc.InputError, match="2 rows with different T"):
        table.value("T", Name="A")
    with pytest.raises(fc.InputError, match="holds numbers"):
        table.where(T="A")


def test_a_storey_with_no_joints_has_no_drift_and_not_one_of_zero():
    model = chain([1], [400]).add(fc.Storey("Base", 0), fc.Storey("Roof", 1.5), fc.Modal(modes=1))
    model.add(fc.Sine("Q", 1, 1, 0.1), fc.Recording("R", "Q"), fc.ModalHistory("H", dt=0.01), fc.Suite("S", "H"))
    with pytest.warns(fc.FemcoreWarning, match="'Roof', so they have no drifts"):
        results = model.run("S", workers=1)
    assert np.isnan(results["S"].runs().value("Drift"))
    with pytest.raises(fc.InputError, match="no row"):
        results["S"].storey_drifts().value("DX", Storey="Roof")


def test_results_do_not_replace_a_model_and_a_bad_place_is_refused_before_the_run(results, tmp_path):
    with pytest.raises(fc.InputError, match="end the name in"):
        results.save(tmp_path / "model.toml")
    with pytest.raises(fc.InputError, match="no folder"):
        fc.Model().run(output=tmp_path / "none" / "r.h5")
