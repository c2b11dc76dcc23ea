import warnings

import numpy as np
import pytest
from nonlinear import basis, softening_frame

import femcore as fc


def run_quietly(model):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(snapped to another|collapse)")
        return model.run()


@pytest.mark.parametrize("seed", [None, *range(20)])
def test_a_softening_frame_is_pushed_past_half_its_strength(seed):
    shape = "modal" if seed is None else ("modal", "uniform")[seed % 2]
    found = run_quietly(softening_frame(8, seed).add(fc.Pushover("PUSH", "X", 0.9, shape=shape, after="G")))["PUSH"]
    curve = found.capacity()
    assert found.status == "collapsed" or curve["Displacement"][-1] == pytest.approx(0.9)
    assert np.abs(found.displacements()["R2"]).max() < 0.5
    assert curve["BaseShear"][curve["BaseShear"].argmax() :].min() < 0.5 * curve["BaseShear"].max()
    assert curve["BaseShear"] == pytest.approx(curve["Factor"], abs=1e-5 * curve["Factor"].max())
    assert found.hinges()["State"].max() >= 3
    assert np.abs(found.displacements()["R2"]).max() < 1


def springs(*laws):
    """A chain of links along X, with a unit mass at each joint."""
    model = basis(active="UX").add(fc.Joint("0"), fc.Support("0"))
    for number, law in enumerate(laws, 1):
        model.add(
            law,
            fc.Joint(str(number), number),
            fc.JointMass(str(number), 1),
            fc.LinkSection(law.name, laws={"U1": law.name}),
        )
        model.add(fc.Link(law.name, str(number - 1), str(number), law.name))
    return model.add(fc.JointLoad("P", str(len(laws)), fx=1))


BRITTLE = fc.Multilinear("A", [(0.01, 100), (0.03, 20), (1, 20)]), fc.Elastic("B", 2000)


def test_a_snap_back_is_jumped():
    found = run_quietly(springs(*BRITTLE).add(fc.Pushover("P", "X", 0.1, joint="2", loads="P", steps=9)))["P"]
    moved = found.capacity()["Displacement"]
    assert found.capacity()["Factor"] == pytest.approx(np.where(moved < 0.06, moved / 0.0006, 20), abs=1e-3)


def test_the_last_step_before_a_fall_is_in_equilibrium_with_its_own_loads():
    with pytest.warns(fc.FemcoreWarning, match="collapses"):
        found = springs(*BRITTLE).add(fc.NonlinearStatic("P", {"P": 150}, steps=2)).run().unfinished["P"]
    assert found.equilibrium_error < 1e-6


@pytest.mark.parametrize("steps", [7, 20, 50])
def test_arc_length_passes_a_sharp_snap_back_on_the_springs_own_lines(steps):
    """At the corner it may take the softening branch or the unloading one, from which the joint then pushes on."""
    case = fc.Pushover("P", "X", 0.1, joint="2", loads="P", control="arc-length", steps=steps)
    curve = run_quietly(springs(*BRITTLE).add(case))["P"].capacity()
    stretch, force = curve["Displacement"] - curve["Factor"] / 2000, curve["Factor"]
    assert (force <= np.interp(stretch, (0, 0.01, 0.03), (0, 100, 20)) + 1e-4).all()
    assert (curve["Displacement"][-1], force[-1]) == pytest.approx((0.1, 20))


def test_conjugate_control_follows_the_loads_and_ends_at_the_joint():
    model = springs(fc.Bilinear("A", 1e4, 100, 0.1), fc.Elastic("B", 2000)).add(fc.JointLoad("P", "1", fx=1))
    curve = (
        model.add(fc.Pushover("P", "X", 0.1, joint="2", loads="P", control="conjugate", steps=10)).run()["P"].capacity()
    )
    force = curve["Factor"]
    assert curve["Displacement"] == pytest.approx(np.maximum(2 * force / 1e4, (2 * force - 90) / 1e3) + force / 2000)
    assert curve["Displacement"][-1] == pytest.approx(0.1)


@pytest.mark.parametrize(("shape", "top_share"), [("uniform", 0.5), ("modal", (5**0.5 - 1) / 2), ("adaptive", None)])
def test_the_shapes_of_the_forces(shape, top_share):
    model = springs(fc.Bilinear("A", 1000, 10, 0.01), fc.Elastic("B", 1000))
    found = model.add(fc.Pushover("P", "X", 0.1, joint="2", shape=shape, steps=20)).run()["P"]
    gains = np.diff(found.quantity("link-forces").values[:, :, 0], axis=0)
    shares = gains[:, 1] / gains[:, 0]
    if top_share:
        assert shares == pytest.approx(top_share, rel=1e-3)
    else:
        mode = np.linalg.eigh([[1010, -1000], [-1000, 1000]])[1][:, 0]
        assert shares[[0, -1]] == pytest.approx([(5**0.5 - 1) / 2, mode[1] / mode.sum()], rel=1e-3)


def test_a_push_by_a_higher_mode_and_by_acceleration():
    model = springs(fc.Elastic("A", 1000), fc.Elastic("B", 1000)).add(
        fc.Modal(modes=2),
        fc.Pushover("SECOND", "X", 0.1, joint="2", modes={2: 1}, modal="MODAL", steps=1),
        fc.Pushover("GROUND", "X", 0.3, joint="2", acceleration=(-1, 0, 0), steps=1),
    )
    results = model.run()
    assert results["SECOND"].displacements().value("U1", Joint="1", Step="1") == pytest.approx(-0.05 * (1 + 5**0.5))
    assert results["GROUND"].capacity()["Factor"][-1] == pytest.approx(100)


@pytest.mark.parametrize(
    "law",
    [
        fc.Gap("A", 1e4, 0.01),
        fc.Hook("A", 1e4, 0.01),
        fc.Wen("A", 1e4, 50, 0.05),
        fc.Multilinear("A", [(0.005, 50), (0.1, 80)], hysteresis="takeda"),
    ],
    ids=type,
)
def test_a_link_follows_its_law(law):
    curve = (
        springs(law)
        .add(fc.Pushover("P", "X", [0.02, -0.03, 0.03], joint="1", loads="P", steps=7))
        .run()["P"]
        .capacity()
    )
    assert curve["Factor"] == pytest.approx(law.drive(curve["Displacement"]).stress, abs=1e-4)


def test_a_force_closes_an_open_gap():
    found = springs(fc.Gap("A", 1e4, 0.01)).add(fc.NonlinearStatic("P", {"P": -50})).run()["P"]
    assert found.displacements().value("U1", Joint="1") == pytest.approx(-0.015)


def test_a_support_movement_yields_a_link():
    model = springs(fc.Bilinear("A", 1e4, 100), fc.Elastic("B", 1e4)).add(
        fc.Support("2"), fc.Pattern("S"), fc.SupportMovement("S", "2", ux=0.1)
    )
    found = model.add(fc.NonlinearStatic("S")).run()["S"]
    assert (found.displacements().value("U1", Joint="1"), found.reactions().value("F1", Joint="2")) == pytest.approx(
        (0.09, 100)
    )


def test_a_case_can_be_stepped_and_left():
    model, case = softening_frame(2), fc.Pushover("PUSH", "X", 0.1, after="G", steps=20)
    shears = []
    for step in model.assemble().steps(case):
        shears.append(step.capacity()["BaseShear"][0])
        if step.hinges()["State"].any():
            break
    assert 1 < len(shears) < 21
    assert shears == pytest.approx(model.add(case).run()["PUSH"].capacity()["BaseShear"][: len(shears)])


def test_the_command_line_runs_a_saved_model_and_prints_a_stopped_one(femcore):
    model = softening_frame(1, bays=1).add(
        fc.Pushover("PUSH", "X", 0.05, after="G", steps=5),
        fc.NonlinearStatic("HEAVY", {}, acceleration=(-1000, 0, 0), after="G", keep="all"),
    )
    model.save("m.toml")
    status, out, err = femcore("run", "m.toml")
    assert (status, "Capacity curve of PUSH" in out, "case 'HEAVY' failed" in err) == (3, True, True)
    assert len(femcore("table", "m.h5", "capacity", "--csv")[1].splitlines()) == 7
    status, out, err = femcore("table", "m.h5", "hinges", "--case", "HEAVY")
    assert (status, "HEAVY" in out, "stopped" in err) == (0, True, True)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (fc.Pushover("X", "X", 0.1, joint="0"), "is held"),
        (fc.Static("X", "P", after="P"), "not a nonlinear case"),
        (fc.NonlinearStatic("X", "P", geometry="p-delta", second_order_on="nothing"), "unknown object"),
    ],
)
def test_a_wrong_case_is_named(case, message):
    with pytest.raises(fc.InputError, match=f"'X'.*{message}"):
        springs(fc.Elastic("A", 1)).add(fc.Static("P"), case).run()
