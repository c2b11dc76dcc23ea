import subprocess
import sys

import pytest
from helpers import beam, building

import femcore as fc
from femcore.benchmarks.verification import PROBLEMS, Check, Problem

HEADERS = {
    "modes": "Case,Mode,Period,Frequency,UX,UY,UZ,RX,RY,RZ,SumUX",
    "displacements": "Joint,Case,Step,U1,U2,U3,R1,R2,R3",
    "reactions": "Joint,Case,Step,F1,F2,F3,M1,M2,M3",
    "base-reactions": "Case,Step,FX,FY,FZ,MX,MY,MZ",
    "frame-forces": "Frame,Station,Case,Step,P,V2,V3,T,M2,M3",
    "storey-drifts": "Storey,Case,Step,DX,DY",
}


def test_run_then_table(femcore):
    building().add(fc.Pattern("G", 1), fc.Static("G"), fc.Modal(modes=3)).save("b.toml")
    status, out, err = femcore("run", "b.toml")
    assert (status, "Modes of MODAL" in out, "Running G" in err) == (0, True, True)
    for table, header in HEADERS.items():
        assert femcore("table", "b.h5", table, "--csv")[1].startswith(header)
    assert femcore("table", "b.h5", "base-reactions", "--case", "G", "--csv")[1].splitlines()[1].startswith("G,,")
    assert femcore("table", "b.h5", "mode") == (2, "", "error: unknown table 'mode'; did you mean 'modes'?\n")
    assert femcore("check", "b.toml")[0] == 0


def test_a_failed_case_leaves_the_others_saved(femcore):
    beam(3).add(fc.Modal()).save("b.toml")
    status, _, err = femcore("run", "b.toml", "-o", "out.h5")
    assert (status, "case 'MODAL' failed: nothing that can move has mass" in err) == (3, True)
    assert list(fc.read_results("out.h5")) == ["L"]


def test_check_names_a_mechanism(femcore):
    beam(3, "pinned").save("b.toml")
    status, _, err = femcore("check", "b.toml")
    assert (status, "joint 'J' in U" in err) == (3, True)


@pytest.mark.parametrize(
    "arguments", [("run", "none.toml"), ("check", "a.txt"), ("table", "none.h5", "modes"), ("demo", "x")]
)
def test_bad_input_is_one_line(femcore, arguments):
    status, _, err = femcore(*arguments)
    assert (status, err.count("\n"), err.startswith("error: ")) == (2, 1, True)


def test_the_commands_are_listed_without_loading_numpy():
    script = "import sys, femcore.cli; assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_verify_reports_a_miss(femcore, monkeypatch):
    assert femcore("verify", 2)[0] == 0
    monkeypatch.setitem(PROBLEMS, 2, Problem(2, "", "", lambda: [Check("x", 1.0, "2.0")]))
    status, out, _ = femcore("verify", 2)
    assert (status, "OUT OF TOLERANCE" in out) == (1, True)
