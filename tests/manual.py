"""Following a page of the manual as its reader would."""

import contextlib
import itertools
import math
import re
import runpy
import shlex
from pathlib import Path

import etabs_files
import numpy as np
import pytest

import femcore as fc

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SCHEDULER = "tcp://HOST:8786"
_ELSEWHERE = ("python -m pip ", "python -m venv ", "python -m docs.make", "dask ", "FEMCORE_THREADS=1 dask ")
"""CI installs the package, other tests make the manual's pages, and a local cluster stands in for Dask's commands."""
_WAVE = 0.2 * np.sin(np.linspace(0, 4 * np.pi, 41)) * np.hanning(41)


def _etabs_model(path):
    floors = [f'POINTASSIGN "{n}" "{storey}" DIAPH "D1"' for n in "1234" for storey in ("First", "Roof")]
    parts = [etabs_files.HEAD, etabs_files.frame("First", "Roof"), *floors, etabs_files.MODAL, "END"]
    path.write_text("\n".join(parts), encoding="utf-8")


def _results(path):
    """Our own stand in for the other program's, since it is the commands that are tried."""
    _etabs_model(path.with_suffix(".e2k"))
    return fc.read(path.with_suffix(".e2k")).run()


def _tutorials_model(path):
    found = blocks((ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"))
    path.write_text(next(block for language, block in found if language == "toml"), encoding="utf-8")


def _log(path):
    periods = _results(path)["Modal"].periods
    modes = [f"Found mode {n} of 2: EV= {(math.tau / period) ** 2:.7E}, f= 1" for n, period in enumerate(periods, 1)]
    path.write_text("\n".join(["CASE: Modal", *modes]))


def _peer(path, angle=180):
    values = "\n".join(f"{value:.6E}" for value in _WAVE)
    title = f"PEER NGA RECORD\nQuake, 1/1/2000, Town, {angle}\nACCELERATION TIME SERIES IN UNITS OF G"
    path.write_text(f"{title}\nNPTS= {len(_WAVE)}, DT= .0200 SEC\n{values}\n")


def _records(path):
    path.mkdir()
    for angle in (0, 90):
        _peer(path / f"TOWN{angle:03}.AT2", angle)


_READERS_FILES = {
    "building.toml": _tutorials_model,
    "*.e2k": _etabs_model,
    "tower.h5": lambda path: _results(path).save(path),
    "*.LOG": _log,
    "tower.xlsx": lambda path: _results(path)["G"].displacements().to_excel(path),
    "*.AT2": _peer,
    "*.dat": lambda path: np.savetxt(path, 981 * _WAVE),
    "records": _records,
}
"""Small stand-ins for the files that a reader brings. They are made unless the page has made its own."""


def _provide(names):
    for path in map(Path, names):
        for pattern, make in _READERS_FILES.items():
            if path.match(pattern) and not path.exists():
                make(path)


def blocks(text):
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@contextlib.contextmanager
def _cluster():
    distributed = pytest.importorskip("distributed")
    here = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **here) as cluster:
        yield cluster.scheduler_address


def _command(line, femcore):
    words, _, target = line.partition(" > ")
    program, *arguments = shlex.split(words, comments=True)
    if (program, arguments[0]) == ("python", "-m"):
        runpy.run_module(arguments[1], run_name="__main__")
        return
    assert program == "femcore", f"no test runs: {line}"
    _provide(word for before, word in itertools.pairwise(arguments) if before != "-o")
    with _cluster() if SCHEDULER in arguments else contextlib.nullcontext() as address:
        status, printed, errors = femcore(*(address if word == SCHEDULER else word for word in arguments))
    assert status == 0, f"{line}\n{printed}{errors}"
    if target:
        Path(target).write_text(printed, encoding="utf-8")


def _model_file(block):
    _provide(re.findall(r'folder = "(\w+)"', block))
    named = re.match(r"# (\S+\.toml)\n", block)
    path = Path(named[1] if named else "page.toml")
    path.write_text(block, encoding="utf-8")
    assert fc.read(path) if named else fc.read(path).run()


def follow(text, femcore):
    """Run every block in the current folder."""
    names = {"__name__": "page"}
    for language, block in blocks(text):
        if language == "python":
            exec(block, names)
        elif language == "toml":
            _model_file(block)
        elif language == "sh":
            for line in block.splitlines():
                if not line.startswith(_ELSEWHERE):
                    _command(line, femcore)
        else:
            assert language == "text", f"no test runs a block of '{language}'"


def _prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", _prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link within the project."""
    found = (link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", re.sub(r"`.*?`", "", _prose(page))))
    return [((page.parent / file).resolve() if file else page, anchor) for file, _, anchor in found]
