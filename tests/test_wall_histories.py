"""Fibre walls in nonlinear histories."""

import numpy as np
import pytest
from helpers import assert_close
from nonlinear import reinforced

import femcore as fc
from femcore.solvers.nonlinear.wall_balance import WallBalance

TIMES = np.arange(0, 1.5, 0.01)


def wall(fibres, mass):
    """2 long and 9 high, with a mass at each corner of its top."""
    model = fc.Model("kN, m", active="XZ").add(reinforced(), fc.ShellSection("W", "C30", 0.25), fibres)
    model.add(fc.Shell("W", [(0, 0, 0), (2, 0, 0), (2, 0, 9), (0, 0, 9)], "W", divisions=(2, 6)))
    model.add(fc.Group("Foot", z=(0, 0)), fc.Group("Top", z=(9, 9)), fc.Support("Foot"))
    return model.add(fc.JointMass("Top", mass), fc.Pattern("G"), fc.JointLoad("G", "Top", fz=-400))


def test_stiffness_proportional_damping_takes_its_share_of_each_cycle():
    model = wall([fc.Elastic("E", 30e6), fc.WallFibres("W", "E", "E", 0.01)], 20)
    model.add(fc.NonlinearStatic("G"), fc.Modal(modes=1, after="G"))
    period = model.run("MODAL")["MODAL"].periods[0]
    kick = {"initial": fc.InitialState("Top", "UX", velocity=0.1), "dt": period / 100, "steps": 300}
    damping, corner = fc.Damping(stiffness=0.03 * period / np.pi), model.joint_at(0, 0, 9)
    model.add(fc.NonlinearHistory("H", damping=damping, keep={"displacements": corner}, **kick))
    sway = model.run("H")["H"].quantity("displacements-history").values[:, 0, 0]
    assert np.log(sway[100:200].max() / sway[200:].max()) / (2 * np.pi) == pytest.approx(0.03, rel=0.01)


def test_balancing_the_walls_first_saves_iterations_and_changes_no_answer(monkeypatch):
    model = wall(fc.WallFibres("W", "C30", "B420C", 0.006), 20).add(
        fc.TimeSeries("A", 0.5 * np.sin(2 * TIMES) * np.sin(7 * TIMES), 0.01), fc.NonlinearStatic("G")
    )
    damping = fc.Damping.rayleigh((1.0, 0.15))
    model.add(fc.NonlinearHistory("H", {"X": "A"}, after="G", damping=damping, tolerance=1e-7))
    eased = model.run("H")["H"]
    monkeypatch.setattr(WallBalance, "of", lambda system: None)
    plain = model.run("H")["H"]
    assert plain.table("wall-strains")["SteelMax"].max() > 0.003
    for table in ("displacements", "wall-strains"):
        assert_close(eased.quantity(table).values, plain.quantity(table).values, 1e-4)
    assert eased.facts["effort"]["iterations"] < plain.facts["effort"]["iterations"]
