"""The nonlinear procedures of TBDY 2018: what must not change a verdict, what cannot pass, and what is refused."""

import math
from dataclasses import replace

import numpy as np
import pytest
from existing import STEP, frame, loads, sections, short_pairs, wall_section, walled_frame
from helpers import assert_close

import femcore as fc
from femcore.codes.tbdy2018 import Site
from femcore.codes.tbdy2018.limits import STATES
from femcore.report.words import Words
from femcore.solvers.nonlinear.statics import Statics
from femcore.solvers.suites import solver

pytestmark = pytest.mark.usefixtures("one_process")


def site(scale=1.0):
    """On rock, where the spectrum is in proportion to the map's values."""
    levels = {"DD1": 1.5, "DD2": 1.0, "DD3": 0.4}
    return Site("ZA", **{level: (1.25 * scale * share, 0.5 * scale * share) for level, share in levels.items()})


def assess(model, method="pushover", scale=1.0, **options):
    given = {"site": site(scale), "dead": "G", "live": "Q", "occupancy": "housing"}
    return model.assess(fc.TBDY2018Assessment(method=method, **given | options))


def shaken(model, count=11, points=None):
    pairs = ([fc.Motion(own.acceleration[:points], own.dt) for own in pair] for pair in short_pairs()[:count])
    return model.add(fc.Recording(f"R{n}", pair, event=f"E{n}") for n, pair in enumerate(pairs))


def verdicts(found, *clauses):
    return set(found.checks.where(Clause=list(clauses))["Verdict"])


def test_more_hazard_never_improves_anything():
    found = [assess(frame(2, dead=15), scale=scale, target="SH") for scale in (0.1, 0.9, 1.3)]
    members = [own.table("members") for own in found]
    for column in ("ShareOfGÖ", "ShearRatio"):
        assert (np.diff([own[column] for own in members], axis=0) >= 0).all()
    for own in members:
        shares = own["ShareOfGÖ"]
        assert list(own["State"]) == [STATES[int(share > 0) + (share > 0.75) + (share > 1)] for share in shares]
    assert [own.verdict for own in found] == ["passes", "FAILS", "FAILS"]
    (row,) = found[1].table("storeys").where(Storey="S1", Role="beam")
    states = list(members[1].where(Storey="S1", Role="beam")["State"])
    assert [row[name] for name in ("SH", "KH", "GÖ", "Beyond")] == [states.count(state) / 4 for state in STATES]


def test_mirroring_the_plan_or_changing_the_units_changes_nothing():
    plans = ({"x": (0, 4, 10)}, {"x": (0, 4, 10), "units": "N, mm"}, {"x": (0, 6, 10)})
    first, scaled, mirrored = (assess(frame(2, dead=15, **plan)).table("members") for plan in plans)
    assert first["ShareOfGÖ"].max() > 0.2
    for column in ("ShareOfGÖ", "ShearRatio"):
        assert_close(scaled[column], first[column], 1e-3)
        for member, image in (("A1@S1", "C1@S1"), ("B2@S1", "B2@S1"), ("A1-B1@S1", "B1-C1@S1")):
            assert mirrored.value(column, Member=image) == pytest.approx(first.value(column, Member=member), abs=2e-3)


def test_a_beams_shear_strength_with_material_factors():
    found = assess(frame(1, dead=5), rules={"concrete_factor": 1.5, "steel_factor": 1.15}, scale=0.02)
    depth, hoops = 0.5 - 0.046, 2 * math.pi * 0.004**2 / 0.1
    expected = (0.8 * 0.65 * 350 * math.sqrt(26) / 1.5 * 0.3 + hoops * 504e3 / 1.15) * depth
    assert found.table("members").value("ShearStrength", Member="A1-B1@S1") == pytest.approx(expected)


def test_concrete_takes_no_shear_in_a_beam_that_the_earthquake_governs():
    found = assess(frame(1, x=(0, 2), y=(0, 2), dead=5, spacing=0.6), scale=3)
    expected = 2 * math.pi * 0.004**2 / 0.6 * 504e3 * (0.5 - 0.046)
    assert found.table("members").value("ShearStrength", Member="A1-B1@S1") == pytest.approx(expected)
    assert "FAILS" in verdicts(found, "5.8.1.5")


def test_a_new_building_may_not_yield_under_gravity():
    assert verdicts(assess(frame(1, dead=75), scale=0.02), "5.2.2.2") == {"FAILS"}


def test_a_pinned_beam_that_gravity_breaks_at_midspan_is_found():
    """It has about 90 kN·m for the 105 that it needs."""
    model = frame(1, dead=27)
    model.edit(model.frames["A1-B1@S1"], release_i="M3", release_j="M3")
    with pytest.raises(fc.AnalysisError, match="does not stand"):
        assess(model, scale=0.02)


def test_a_column_that_is_nearly_squashed_fails_without_turning():
    model = frame(1, dead=5, height=2).add(fc.JointLoad("G", "S1", fz=-0.92 * 26e3 * 0.2))
    found = assess(model, scale=0.005)
    assert found.table("members")["Rotation"].max() == 0
    assert [row["Clause"] for row in found.checks if row["Verdict"] != "passes"] == ["TS 500, 7.4.1"]


def test_a_push_that_does_not_converge_never_passes(monkeypatch):
    advance = Statics.advance

    def stuck(statics, target):
        if statics.control is not None and target > 0.002:
            raise fc.ConvergenceError("no equilibrium was found")
        advance(statics, target)

    monkeypatch.setattr(Statics, "advance", stuck)
    with pytest.warns(fc.FemcoreWarning, match="it stopped"):
        found = assess(frame(1, dead=15))
    assert (found.verdict, verdicts(found, "5B.3", "5.8.1", "5.8.1.5")) == ("NOT CHECKED", {"NOT CHECKED"})
    assert set(found.table("members")["State"]) == {"not known"}
    assert np.isnan(found.table("storeys")["SH"]).all()


def test_one_lost_run_in_22_never_passes(monkeypatch):
    def failing_once(run, case, real=solver.run_history):
        if case.angle and case.loads[0].function.startswith("R3"):
            raise fc.ConvergenceError("no equilibrium")
        return real(run, case)

    monkeypatch.setattr(solver, "run_history", failing_once)
    with pytest.warns(fc.FemcoreWarning, match="no equilibrium"):
        found = assess(shaken(frame(1, dead=15), points=30), "history", 0.02)
    assert found.checks.value("Value", Clause="5.7.2") == 1
    assert (found.verdict, verdicts(found, "5.7.2", "5.8.1", "5.8.1.5")) == ("NOT CHECKED", {"NOT CHECKED"})


def test_a_collapse_fails():
    model = shaken(frame(1, dead=15), points=8).add(fc.Recording("BLOW", [fc.Motion(np.full(40, 2.0), STEP)] * 2))
    with pytest.warns(fc.FemcoreWarning, match="collapsed"):
        found = assess(model, "history", 0.01, scaling="none")
    assert (found.verdict, verdicts(found, "5.7.2")) == ("FAILS", {"FAILS"})
    assert "passes" not in verdicts(found, "5.8.1", "5.8.1.5")


def test_records_that_fall_short_never_pass():
    found = assess(shaken(frame(1, dead=15), points=8), "history", scaling="none")
    assert (found.verdict, verdicts(found, "2.5.2.1", "5.8.1")) == ("NOT CHECKED", {"NOT CHECKED"})


def test_a_lower_target_or_a_steel_beam_keeps_it_from_passing():
    model = frame(1, dead=15)
    assert verdicts(assess(model, scale=0.02, target="GO"), "Table 3.4") == {"FAILS"}
    model.add(fc.Rectangle("STEEL", "S355", 0.2, 0.05))
    model.edit(model.frames["A1-B1@S1"], section="STEEL")
    assert assess(model, scale=0.02).verdict == "NOT CHECKED"


def two_walls(shells):
    """They are along X, and take nearly all of the earthquake."""
    model = fc.Model("kN, m").add(
        [sections(), wall_section(), fc.ShellSection("SHEET", "C20", 0.25), fc.Support("Base")],
        [fc.Grid([0, 5, 8, 13], [0, 5]), fc.Storeys([3.5] * 2, diaphragm="rigid")],
        [fc.Columns("C", at=["A1", "A2", "D1", "D2"]), fc.Beams("B")],
    )
    for name, path in (("P1", ["B1", "C1"]), ("P2", ["B2", "C2"])):
        if shells:
            model.add(fc.Walls("SHEET", path, groups=name), fc.Pier(name), fc.PierSection(name, "W"))
        else:
            model.add(fc.MidPiers("SHEET", path), replace(wall_section()[1], name=f"SHEET {'~'.join(path)}"))
    return model.add(loads(dead=25))


@pytest.mark.parametrize("shells", [True, False])
def test_a_wall_is_judged_by_its_strains_at_the_demand_of_its_cracked_stiffness(shells):
    found = assess(two_walls(shells), scale=1.2)
    wall = found.table("members").where(Role="wall", Storey="S1").take(slice(1))
    assert wall["SteelStrain"] > 504 / 200e3
    assert wall["ShareOfGÖ"] == pytest.approx(wall["SteelStrain"] / 0.032)
    steel = 2 * np.pi * 0.005**2 / 0.25**2
    assert wall["ShearStrength"] == pytest.approx(3 * 0.25 * (0.65 * 350 * 26**0.5 + 504e3 * steel))
    curve, (demand,) = found.table("capacity").where(Direction="+X"), found.table("demand").where(Direction="+X")
    level = 0.6 * demand["Sa"]
    secant = 2 * math.pi * math.sqrt(np.interp(level, curve["Sa"], curve["Sd"]) / (9.80665 * level))
    assert demand["Period"] == pytest.approx(secant)
    assert secant > 1.2 * found.table("parameters").value("X", Symbol="Tp")
    assert demand["Sde"] == pytest.approx(1.2 * 9.80665 * (secant / 2 / math.pi) ** 2)


def tall():
    """A giant frame, whose 72 m make it tall with only two storeys."""
    hoops = fc.Hoops(0.025, 0.1, 12)
    return fc.Model("kN, m").add(
        [fc.Rectangle("C", "C50", 8, 8), fc.Reinforcement("C", "B420C", 0.05, bars=(120, 0.05), hoops=hoops)],
        fc.Rectangle("B", "C50", 8, 2),
        fc.Reinforcement("B", "B420C", 0.05, top=(18, 0.05), bottom=(18, 0.05), hoops=hoops),
        [fc.Grid([0, 30], [0, 24]), fc.Storeys([36] * 2, diaphragm="rigid"), fc.Columns("C"), fc.Beams("B")],
        [fc.Support("Base"), fc.Pattern("G"), fc.LineLoad("G", "Beams", 30), fc.Pattern("Q")],
    )


@pytest.mark.filterwarnings("ignore:the dead patterns have no self-weight")
@pytest.mark.parametrize(
    ("options", "title", "critical"),
    [
        ({}, "stage III: GÖ at DD1", lambda v: np.clip(v.mean() + v.std(ddof=1), 1.2 * v.mean(), 1.5 * v.mean())),
        ({"BKS": 1, "level": "DD3"}, "stage II: SH at DD3", lambda v: 1.4 * v.mean()),
    ],
)
def test_the_stages_of_a_tall_building_follow_from_its_runs(options, title, critical):
    found, third = assess(shaken(tall(), points=60), "history", 5, **options), not options
    suite = found.results[title[-3:]]
    runs = [suite.run(number) for number in range(1, 23)]
    words = Words("tr")
    assert [own for own in (found.title, *found.checks["Check"], *found.notes) if words(own) == own] == []
    assert found.title == f"TBDY 2018, {title}"
    assert list(suite.runs()["Angle"]) == [0, 90] * 11
    assert found.table("parameters").value("X", Symbol="ξ") == 0.025
    (column,) = found.table("members").where(Member="A1@S1")
    forces = [run.frame_forces().where(Frame="A1@S1") for run in runs]
    shears = [np.abs([own[name] for own in forces]).max(axis=1) for name in ("V2", "V3")]
    assert column["Shear"] == pytest.approx(max(map(critical, shears)))
    checks = found.checks.take(found.checks["Clause"] == "13.6.5.2")
    ratios = [[run.storey_drifts().where(Storey=name) for name in ("S1", "S2")] for run in runs]
    drifts = np.abs([[(own["RatioX"], own["RatioY"]) for own in run] for run in ratios]).max(axis=-1)
    assert list(checks["Value"]) == pytest.approx([drifts.mean(axis=0).max(), drifts.max()] * third)
    assert list(checks["Limit"]) == [0.03, 0.045] * third
    assert (found.table("members")["Rotation"].max() > 0) == third


def test_from_a_model_file(femcore):
    procedure = fc.TBDY2018Assessment(site=site(0.1), method="pushover", dead="G", stiffness="Table 4.2")
    frame(1, dead=15).add(procedure).save("frame.toml")
    status, printed, _ = femcore("assess", "frame.toml")
    saved = fc.Assessment(fc.read_results("frame.h5"))
    assert (status, saved.passes) == (0, True)
    assert saved.conclusion() in printed


def without_bars():
    model = frame(1)
    model.remove(model.named(fc.Reinforcement)["B"])
    return model


def on_a_podium():
    """Its two floors sway in separate modes."""
    core = fc.Rectangle("BIG", "C20", 2, 2), replace(sections()[1], name="BIG")
    return frame(2).add(core, fc.Frame("CORE", (2.5, 2, 0), (2.5, 2, 3), "BIG"))


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (without_bars, {}, "'A1-B1@S1'.* have no reinforcement.*'B'"),
        (lambda: frame(10), {}, "5.6.2.2.*only from BYS 5, and this building has BYS 4"),
        (lambda: walled_frame(True), {}, "5.6.2.2.*with ηb under 1.4"),
        (on_a_podium, {}, "5.6.2.2.*has 0.7 of the mass"),
        (lambda: shaken(frame(1), 10), {"method": "history"}, "5.7.2.1, needs 11 different pairs.*has 10"),
        (lambda: frame(1).add(fc.Frame("BRACE", "A1@Base", "B1@S1", "B")), {}, "'BRACE' need Annex 5C"),
        (frame, {"level": "DD3"}, "asks nothing of this building at DD3"),
        (frame, {"level": "DD4", "target": "SH"}, "DD4 is needed"),
        (frame, {"rules": {"steel_factor": 0}}, "'steel_factor' is 0.*at least 1"),
        (frame, {"dt": 0.01}, "are for histories, and the method is 'pushover'"),
        (frame, {"rules": {"infill_share": 0.1}}, "unknown rule 'infill_share'"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(fc.InputError, match=message):
        assess(model(), **options)
