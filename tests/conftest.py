import os
import sys
from pathlib import Path

import pytest

from femcore.cli import main

# The processes that share the tests inherit this. Their BLAS threads would otherwise spin against one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """Other people's models and results, which are not part of this project."""
    folder = os.environ.get("FEMCORE_SHARED")
    if not folder or not Path(folder, "corpus").is_dir():
        pytest.skip("set FEMCORE_SHARED to the folder that holds corpus/ to compare with real files")
    return Path(folder)


@pytest.fixture(scope="session")
def sap(shared):
    return shared / "corpus" / "sap2000"


@pytest.fixture
def one_process(monkeypatch):
    monkeypatch.setattr("femcore.solvers.suites.solver.thread_count", lambda: 1)


@pytest.fixture
def femcore(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["femcore", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit:
            main()
        return exit.value.code, *capsys.readouterr()

    return call
