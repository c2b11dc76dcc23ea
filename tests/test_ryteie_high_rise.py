"""The high-rise method of RYTEİE 2019, on buildings that the tests' rules make high-rise from one storey up."""

import functools
import math

import numpy as np
import pytest
from existing import HIGH_RISE, SITE, frame, risk, ryteie, sections, walled_frame
from helpers import assert_close
from oscillator import peak_oriented_peak

import femcore as fc
from femcore.codes.ryteie2019.procedure import hinged_model
from femcore.solvers.suites import solver

E = 5000 * math.sqrt(20) * 1e3
STEP = 0.02

pytestmark = pytest.mark.usefixtures("one_process")


@functools.cache
def pair(seed):
    return fc.artificial_pair(SITE.spectrum("DD2"), seed=seed, duration=2.5, dt=STEP, periods=(0.1, 1), tolerance=0.3)


def shaken(model, seeds=(1, 2), **options):
    model = model.copy().add(fc.Recording(f"EQ{seed}", pair(seed)) for seed in seeds)
    return risk(model, **{"rules": HIGH_RISE} | options)


def strength(name, axial=0.0, angle=0):
    model = fc.Model("kN, m").add(sections(), fc.TDY2007Concrete("C20"), fc.TDY2007Steel("S420"))
    return fc.SectionAnalysis(model, name).surface.moment_capacity(axial, angle)


def test_four_cantilevers_worked_as_one_oscillator():
    weight, height = 300.0, 3.0
    model = fc.Model("kN, m").add(sections(), fc.Grid([0, 5], [0, 4]), fc.Storeys([height], diaphragm="rigid"))
    model.add(
        fc.Columns("C"), fc.Support("Base"), fc.Pattern("G"), fc.Pattern("Q"), fc.JointLoad("G", "S1", fz=-weight)
    )
    model.add(fc.Recording(f"EQ{seed}", (pair(seed)[0], pair(seed)[1].scaled(1e-3))) for seed in (1, 2))
    assessment = risk(
        model, rules=HIGH_RISE, seismic_hoops=["C", "B"], knowledge="comprehensive", scale=0.6, dt=STEP / 4
    )
    mass, area = weight / 9.80665, 0.2
    stiffness = [
        1 / (height**3 / (3 * 0.3 * E * i) + height / (0.4 * E * area * 5 / 6))
        for i in (0.4 * 0.5**3 / 12, 0.5 * 0.4**3 / 12)
    ]
    circular = np.sqrt(np.array(stiffness) / mass)
    low, high = circular[1] / 1.5, 5 * circular[0]
    damping = 0.05 * low * high / (low + high), 0.05 / (low + high)
    yielding = strength("C", -weight) / height
    peaks = [
        peak_oriented_peak(
            mass, stiffness[0], yielding, weight / height, damping, 9.80665 * scale * pair(seed)[0].acceleration, STEP
        )
        for seed, scale in zip((1, 2), assessment.table("runs")["Scale"][::2], strict=True)
    ]
    assert min(peaks) > 1.5 * yielding / stiffness[0]
    members, storeys = (assessment.table(name).where(Direction="0°") for name in ("member-directions", "storeys"))
    assert set(members["Class"]) == {"A"}
    assert_close(members["Limit"], 1.4 * 0.035)
    assert_close(members["Rotation"], np.mean(peaks) / height, 0.03)
    assert_close(storeys["Drift"], np.mean(peaks) / height, 0.03)


def test_the_stiffness_and_the_hinges_of_chapter_6():
    model = frame(1, dead=250)
    procedure = ryteie(seismic_hoops=["C", "B"], scale=0.01)
    hinged = hinged_model(procedure, model)
    placed = {name: hinged.records("hinges")[own.hinge] for own in hinged.all(fc.FrameHinges) for name in own.on}
    axial = (250 + 0.3 * 10 + 25 * 0.15) * 4.5 + 25 * 0.2 * 3
    factor, limit = 0.2 + axial / 4000, 1.4 * (0.035 - 0.0225 * (axial / 4000 - 0.1) / 0.5)
    assert hinged.named(fc.ModifierSet)["RYTEIE effective"].frames["A1@S1"].i33 == pytest.approx(factor)
    plastic = limit - 0.9 * strength("C", -axial) * 1.5 / (3 * factor * E * 0.4 * 0.5**3 / 12)
    column = placed["A1@S1"]
    np.testing.assert_allclose(column.backbone, [(0, 0.9), (plastic, 0.9), (2 * plastic, 0)], rtol=2e-3)
    assert column.hysteresis.rule == "peak-oriented"
    beam, hogging = placed["A1-B1@S1"], 0.9 * strength("B", angle=180)
    plastic = 1.4 * 0.006 - hogging * 2.5 / (3 * 0.3 * E * 0.3 * 0.5**3 / 12)
    np.testing.assert_allclose(beam.negative, [(0, hogging), (2 * plastic, 0)], rtol=1e-3)
    assert beam.hysteresis.rule == "origin-oriented"


def test_the_storeys_follow_from_the_runs():
    assessment = shaken(
        frame(2, x=(0, 5, 8), spacing=0.2), scale=1.3, rules=HIGH_RISE | {"rotation_factor": 0.75, "residual": 1}
    )
    suite, members = assessment.results["RUNS"], assessment.table("member-directions").where(Direction="90°")
    assert list(suite.runs()["Angle"]) == [0, 90, 0, 90]
    assert len(set(members["State"])) == 2
    for row in assessment.table("storeys").where(Direction="90°"):
        beams, columns = (members.where(Storey=row["Storey"], Role=role) for role in ("beam", "column"))
        shears = np.zeros(len(columns))
        for run in (suite.run(2), suite.run(4)):
            forces = [run.frame_forces().where(Frame=name) for name in columns["Member"]]
            shears += [math.hypot(np.abs(own["V2"]).max(), np.abs(own["V3"]).max()) / 2 for own in forces]
        lost = np.mean(beams["Rotation"] > beams["Limit"])
        assert row["Beams"] == lost
        assert row["Share"] == pytest.approx(shears @ (columns["Rotation"] > columns["Limit"]) / shears.sum(), abs=0.01)
        storey_limit = 0.35 * min((0.65 - row["Stress"]) / 0.55, 1)
        assert row["Limit"] == pytest.approx(np.clip((1 - 2 * lost) / 0.6, 0, 1) * storey_limit)
        assert (row["State"] == "risky") == (row["Share"] > row["Limit"] or lost > 0.5 or row["Drift"] > 0.04)


def test_more_hazard_never_improves_a_verdict_and_a_collapse_never_passes():
    model = frame(1, spacing=0.25, column_bar=0.012, dead=60)
    once = {"seeds": [1], "rules": HIGH_RISE | {"pairs": 1}}
    found = [shaken(model, scale=scale, **once) for scale in (0.2, 0.4)]
    with pytest.warns(fc.FemcoreWarning):
        found.append(shaken(model, scale=5, **once))
    assert [own.table("outcome")["Outcome"][0] for own in found] == ["not risky", "not risky", "risky"]
    assert (found[1].table("members")["Ratio"] > found[0].table("members")["Ratio"]).all()
    assert "collapsed" in found[2].table("runs")["Status"]
    assert "passes" not in found[2].checks.where(Clause="chapter 6")["Verdict"]
    assert "within limit" not in found[2].table("members")["State"]


def test_a_run_that_does_not_converge_never_leads_to_a_pass(monkeypatch):
    def failing_across(run, case, real=solver.run_history):
        if case.angle and case.loads[0].function.startswith("EQ2"):
            raise fc.ConvergenceError("no equilibrium")
        return real(run, case)

    monkeypatch.setattr(solver, "run_history", failing_across)
    with pytest.warns(fc.FemcoreWarning, match="no equilibrium"):
        assessment = shaken(frame(1), scale=0.2)
    assert "not known (provisional): INCOMPLETE" in assessment.conclusion()
    assert list(assessment.checks["Verdict"][2:]) == ["NOT CHECKED", *["passes"] * 3, *["NOT CHECKED"] * 3]


def test_the_units_change_nothing_and_nor_does_a_mirror():
    plain, other = (shaken(frame(1, x=(0, 5, 8), units=units)) for units in ("kN, m", "N, mm"))
    assert_close(other.table("member-directions")["Ratio"], plain.table("member-directions")["Ratio"], 2e-3)
    mirrored = frame(1, x=(0, 3, 8)).add(fc.Recording(f"EQ{n}", (pair(n)[0].scaled(-1), pair(n)[1])) for n in (1, 2))
    ours, theirs = (
        own.table("member-directions").where(Direction="0°") for own in (risk(mirrored, rules=HIGH_RISE), plain)
    )
    assert_close(np.sort(ours["Ratio"]), np.sort(theirs["Ratio"]), 2e-3)


def test_records_that_do_not_suit_are_refused():
    with pytest.raises(fc.InputError, match=r"chapter 6 needs 2 different pairs.*has 1"):
        shaken(frame(1).add(fc.Recording("again", pair(1))), seeds=[1])
    with pytest.raises(fc.InputError, match="'one' have one; give pairs"):
        shaken(frame(1).add(fc.Recording("one", pair(3)[0])))
    with pytest.raises(fc.InputError, match=r"2\.5\.2\.1.*scale them"):
        shaken(frame(1), scaling="none", scale=2)


def test_walls_of_frames_get_hinges_and_walls_of_shells_get_fibres():
    frames, shells = (shaken(walled_frame(kind, 2), scale=0.5) for kind in (False, True))
    assert frames.passes
    assert_close(shells.table("storeys")["Drift"], frames.table("storeys")["Drift"], 0.3)
    assert "wall-strains" in shells.results["G+nQ nonlinear"].tables
    squat = shaken(walled_frame(True, 1), scale=0.2)
    assert squat.table("members").where(Role="wall")["Class"] == "B"
    assert squat.verdict == "NOT CHECKED"
