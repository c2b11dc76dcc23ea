import numpy as np
import pytest
from nonlinear import BACKBONE, HEIGHT, E, I, basis, cantilever, ellipsoid, random_path, system_of, tangent_error, walk
from scipy.spatial import ConvexHull

import femcore as fc

RULES = ["kinematic", "isotropic", "takeda", "peak-oriented", "origin-oriented", fc.Hysteresis("pinching", energy=300)]
SIZES = [0.03, 0.03, 3e-4, 0.008, 0.008, 0.001]


def pushed(model, target, steps=40, direction="X", **load):
    model.add(
        fc.JointLoad("P", "B", **load or {"fx": 1}),
        fc.Pushover("P", direction, target, joint="B", loads="P", steps=steps),
    )
    return model.run()["P"]


def test_a_hinge_is_rigid_until_it_yields_and_then_follows_its_backbone():
    model = cantilever().add(
        fc.Hinge("H", "M3", BACKBONE, limits=(0.005, 0.015, 0.05)), fc.FrameHinges("AB", "H", at=0)
    )
    found = pushed(model, 0.36, 120)
    curve, hinge = found.capacity(), found.hinges()
    turn = hinge["Plastic"]
    assert curve["Displacement"] == pytest.approx(
        curve["BaseShear"] * HEIGHT**3 / (3 * E * I) + turn * HEIGHT, abs=1e-9
    )
    yielded = (turn > 0) & (turn < 0.1)
    assert hinge["Force"][yielded] == pytest.approx(np.interp(turn[yielded], *np.transpose(BACKBONE)))
    assert hinge["Force"][turn == 0].max() < 100
    assert curve["BaseShear"][-1] == pytest.approx(0, abs=1e-4)
    assert hinge["State"] == pytest.approx((turn[:, None] > (0, 0.02, 0.06, 0.1)).sum(axis=1))
    assert hinge["Level"] == pytest.approx((turn[:, None] > (0.005, 0.015, 0.05)).sum(axis=1))


def test_each_sense_has_its_own_strength_and_limits():
    hinge = fc.Hinge("H", "M3", 100, 60, limits=(1,), negative_limits=(0.001,))
    found = pushed(cantilever().add(hinge, fc.FrameHinges("AB", "H", at=0)), [0.05, -0.05], 10)
    assert (found.hinges()["Force"].max(), found.hinges()["Force"].min()) == pytest.approx((100, -60))
    assert found.hinges()["Level"][[10, -1]].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("force", "direction", "load", "strength"),
    [("P", "Z", "fz", 50), ("V2", "X", "fx", 50), ("V3", "Y", "fy", 50), ("T", "RZ", "mz", 50), ("M2", "Y", "fy", 25)],
)
def test_any_section_force_can_yield(force, direction, load, strength):
    model = cantilever().add(fc.Hinge("H", force, 50), fc.FrameHinges("AB", "H", at=1 / 3))
    assert pushed(model, 0.1, 5, direction, **{load: 1}).capacity()["Factor"][-1] == pytest.approx(strength)


def test_a_hinge_at_the_face_carries_span_loads():
    model = basis(active="XZ").add(
        fc.Frame("AB", (0, 0, 0), (7, 0, 0), "S", offsets=(0.5, 0.5), rigid_zone=1),
        [fc.Support("ALL"), fc.LineLoad("P", "AB", 40), fc.Hinge("H", "M3", 100), fc.FrameHinges("AB", "H")],
        fc.NonlinearStatic("P"),
    )
    found = model.run()["P"]
    assert found.frame_forces()["M3"][[0, 2, 4]] == pytest.approx([-100, 40 * 36 / 8 - 100, -100])
    assert found.hinges()["Plastic"] == pytest.approx([-(40 * 6**3 / 24 - 100 * 3) / (E * I)] * 2)
    assert found.reactions()["F3"] == pytest.approx([140, 140])


def portal(hinge):
    return basis(active="XZ").add(
        [fc.Joint("A"), fc.Joint("B", z=4), fc.Joint("C", 4, 0, 4), fc.Joint("D", 8, 0, 4), fc.Joint("E", 8)],
        [fc.Frame(ends, *ends, "S") for ends in ("AB", "BC", "CD", "ED")],
        [fc.Support(["A", "E"]), hinge, fc.FrameHinges("ALL", "H")],
    )


@pytest.mark.parametrize(("vertical", "collapse"), [(0.25, 4 * 100 / 4), (1, 6 * 100 / 8), (3, 4 * 100 / 12)])
@pytest.mark.parametrize("interacting", [False, True])
def test_a_portal_reaches_the_load_of_its_sway_combined_or_beam_mechanism(vertical, collapse, interacting):
    box = [(p, m2, m3) for p in (-1e5, 1e5) for m2 in (-100, 100) for m3 in (-100, 100)]
    model = portal(fc.InteractingHinge("H", box) if interacting else fc.Hinge("H", "M3", 100))
    model.add(fc.JointLoad("P", "B", fx=1), fc.JointLoad("P", "C", fz=-vertical))
    direction, joint, target = ("Z", "C", -0.1) if vertical > 2 else ("X", "B", 0.1)
    curve = model.add(fc.Pushover("P", direction, target, joint=joint, loads="P", steps=10)).run()["P"].capacity()
    assert (curve["Factor"].max(), curve["Factor"][-1]) == pytest.approx((collapse, collapse))


def test_more_than_the_collapse_load_stops_and_keeps_its_steps(tmp_path):
    model = portal(fc.Hinge("H", "M3", 100)).add(fc.JointLoad("P", "B", fx=125), fc.NonlinearStatic("P", keep="all"))
    with pytest.warns(fc.FemcoreWarning, match=r"collapses beyond a load factor of 0\.(8|799).*joint.* 'B'"):
        results = model.run()
    results.save(tmp_path / "r.h5")
    for found in (results, fc.read_results(tmp_path / "r.h5")):
        with pytest.raises(fc.ConvergenceError, match="unfinished"):
            found["P"]
        assert found.unfinished["P"].base_reactions()["FX"][:8] == pytest.approx(-12.5 * np.arange(8))


@pytest.mark.parametrize("rule", ["kinematic", "peak-oriented", "origin-oriented"])
def test_a_hinged_cantilever_cycles_as_the_law_of_its_whole_deflection(rule):
    model = cantilever().add(
        fc.Hinge("H", "M3", [(0, 90), (0.1, 150)], hysteresis=rule), fc.FrameHinges("AB", "H", at=0)
    )
    curve = pushed(model, [0.02, -0.03, 0.01, -0.01, 0.05, 0], 25).capacity()
    stiffness = 3 * E * I / HEIGHT**3
    law = fc.Multilinear("L", [(30 / stiffness, 30), (0.3 + 50 / stiffness, 50)], hysteresis=rule)
    assert curve["BaseShear"] == pytest.approx(law.drive(curve["Displacement"]).stress, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_an_interacting_hinge_stays_on_its_surface_and_flows_normal_to_it(seed):
    surface = np.array(ellipsoid())
    system = system_of(cantilever().add(fc.InteractingHinge("H", surface.tolist()), fc.FrameHinges("AB", "H")))
    planes, hinges, before, flows = ConvexHull(surface).equations, system.behaviours[0].hinges, np.zeros((2, 3)), 0
    for _ in walk(system, random_path(np.random.default_rng(seed), [0.03, 0.03, 0.003, 0.01, 0.01, 0.001])):
        forces, plastic = hinges.now.force.reshape(2, 3), hinges.past.deformation.reshape(2, 3).copy()
        for force, flow in zip(forces, plastic - before, strict=True):
            outside = (planes[:, :3] @ force + planes[:, 3]).max()
            assert outside < 1e-6
            if np.abs(flow).max() > 1e-10:
                flows += 1
                assert outside > -1e-6
                assert force @ flow == pytest.approx((surface @ flow).max(), rel=1e-6)
        before = plastic
    assert flows > 30


def test_axial_force_sets_the_moment_of_an_interacting_hinge_and_the_backbone_scales_it():
    diamond = [(1000, 0, 0), (-3000, 0, 0), (-1000, 0, 200), (-1000, 100, 0)]
    hinge = fc.InteractingHinge("H", diamond, [(0, 1), (0.02, 1.2), (0.05, 0.3), (0.1, 0.3)], symmetric=True)
    model = cantilever(settings={"active": "XZ"}).add(
        hinge, fc.FrameHinges("AB", "H", at=0), fc.Pattern("G"), fc.JointLoad("G", "B", fz=-2000)
    )
    model.add(fc.NonlinearStatic("G"), fc.JointLoad("P", "B", fx=1))
    rows = model.add(fc.Pushover("P", "X", 0.25, joint="B", loads="P", after="G", steps=50)).run()["P"].hinges()
    moment = rows.where(Component="M3")
    yielded = moment["Plastic"] > 1e-9
    scale = np.interp(moment["Plastic"][yielded], (0, 0.02, 0.05), (1, 1.2, 0.3))
    assert moment["Force"][yielded] == pytest.approx(100 * scale, rel=1e-5)
    assert moment["State"][-1] == 3


@pytest.mark.parametrize("rule", ["peak-oriented", "origin-oriented"])
def test_an_interacting_hinge_in_one_plane_degrades_as_a_single_one(rule):
    box = [(p, 100, 100) for p in (-1e5, 1e5)]
    hinges = fc.InteractingHinge("H", box, symmetric=True, hysteresis=rule), fc.Hinge("H", "M3", 100, hysteresis=rule)
    models = (cantilever().add(hinge, fc.FrameHinges("AB", "H", at=0)) for hinge in hinges)
    ours, single = (pushed(model, [0.02, -0.03, 0.01, -0.01, 0.05, 0], 25).capacity()["BaseShear"] for model in models)
    assert ours == pytest.approx(single, abs=1e-3)


@pytest.mark.parametrize("rule", ["peak-oriented", "origin-oriented"])
def test_an_interacting_hinge_counts_its_whole_rotation_after_a_reversal(rule):
    box, backbone = [(p, 100, 100) for p in (-1e5, 1e5)], [(0, 1), (0.01, 1), (0.1, 0.5)]
    hinge = fc.InteractingHinge("H", box, backbone, symmetric=True, hysteresis=rule)
    rows = pushed(cantilever().add(hinge, fc.FrameHinges("AB", "H", at=0)), [0.03, -0.1], 40).hinges()
    *_, last = rows.where(Component="M3")
    assert last["Reached"] == pytest.approx(abs(last["Plastic"]))
    # What reloading has given is counted a step late, and a step takes 0.6 % of the strength.
    assert abs(last["Force"]) == pytest.approx(100 * np.interp(abs(last["Plastic"]), *np.transpose(backbone)), rel=3e-3)


@pytest.mark.parametrize("rule", RULES, ids=str)
@pytest.mark.parametrize("interacting", [False, True])
def test_the_tangent_of_a_hinged_member_is_its_forces_slope(rule, interacting):
    model = cantilever(offsets=(0.2, 0.3), rigid_zone=0.5).add(fc.LineLoad("P", "AB", 10, "X"))
    if interacting:
        relative = (np.array(BACKBONE) / (1, 100)).tolist()
        model.add(fc.InteractingHinge("H", ellipsoid(), relative, hysteresis=rule), fc.FrameHinges("AB", "H"))
    for force in () if interacting else ("M2", "M3"):
        model.add(fc.Hinge(force, force, BACKBONE, hysteresis=rule), fc.FrameHinges("AB", force))
    system, path = system_of(model, loads={"P": 1}), random_path(np.random.default_rng(1), SIZES, 4, 4)
    for _, ahead in zip(walk(system, path, 1.0), path[1:], strict=False):
        assert tangent_error(system, ahead, 1e-8, 1.0) < 1e-4


def test_a_slack_bar_takes_up_its_load_again_and_a_limit_caps_it():
    model = cantilever(settings={"active": "UZ"}).add(
        fc.AxialLimits("AB", tension=600, compression=0), fc.Spring("B", uz=1e5)
    )
    curve = pushed(model, [1e-3, -1e-3, 1e-3], 10, "Z", fz=1).capacity()
    bar = np.clip(E * 0.2 / HEIGHT * curve["Displacement"], 0, 600)
    assert curve["Factor"] == pytest.approx(bar + 1e5 * curve["Displacement"], abs=1e-3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fc.Hinge("H", "M3", [(0.001, 100)]), "starts at yield"),
        (lambda: fc.Hinge("H", "M3", [(0, 100), (0.02, 110), (0.01, 20)]), "must rise"),
        (lambda: fc.Hinge("H", "M3", 100, limits=(2, 1)), "limits must rise"),
        (lambda: fc.InteractingHinge("H", [(0, 1, 0), (1, 0, 0), (0, -1, 0), (-1, 0, 0)]), "no volume"),
        (lambda: fc.InteractingHinge("H", [(1, 1, 1), (2, 1, 1), (1, 2, 1), (1, 1, 2)]), "inside"),
    ],
)
def test_a_wrong_hinge_is_named(make, message):
    with pytest.raises(fc.InputError, match=f"'H'.*{message}"):
        pushed(cantilever().add(make(), fc.FrameHinges("AB", "H")), 0.1)


@pytest.mark.parametrize("load", [33.4, 40])
def test_no_load_above_the_collapse_load_is_carried(load):
    model = cantilever().add(
        fc.Hinge("H", "M3", 100), fc.FrameHinges("AB", "H"), fc.JointLoad("P", "B", fx=load), fc.NonlinearStatic("P")
    )
    with pytest.warns(fc.FemcoreWarning, match="failed"):
        assert 99 < model.run().unfinished["P"].frame_forces()["M3"][0] <= 100.0001


def test_a_linear_case_after_a_mechanism_is_refused():
    model = cantilever().add(fc.Hinge("H", "M3", 100), fc.FrameHinges("AB", "H"), fc.Static("MORE", "P", after="P"))
    with pytest.warns(fc.FemcoreWarning, match="'MORE' failed.*mechanism"):
        pushed(model, 0.1, 2)
