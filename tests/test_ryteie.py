"""RYTEİE 2019: its single values, its limits, and the properties of the linear methods."""

import numpy as np
import pytest
from existing import MID_RISE, frame, loads, risk, ryteie, sections, walled_frame
from helpers import assert_close

import femcore as fc
from femcore.codes.rules import Rules
from femcore.codes.ryteie2019 import hinges, tables
from femcore.codes.ryteie2019.setting import height_class

METHODS = pytest.mark.parametrize("rules", [{}, MID_RISE], ids=["low", "mid"])
NUMBERS = ("AxialRatio", "ShearRatio", "m", "Limit", "Ratio")


def test_single_values():
    shipped = tables.read_tables()
    assert shipped.storeys.at(0.375) == pytest.approx(0.175)
    assert_close(shipped.columns.A.at([0.35], [0])[:, 0], [3.75, 0.02375])
    assert_close(shipped.walls.A_confined.at([0, 1], [2, 0]), [[3.5, 3.5], [0.015, 0.020]])
    ratios = [0.7, 0.71, 1.1, 1.11]
    assert ["".join(shipped.column_classes.of(ratios, confined)) for confined in (True, False)] == ["ABBB", "BBBC"]
    rigidity = 0.3 * 5000 * 20**0.5 * 1e3 * 0.3 * 0.6**3 / 12
    assert rigidity == pytest.approx(36_224, abs=1)
    np.testing.assert_allclose(hinges.Rotations.of(200, 2.5, rigidity, 1.4 * 0.030), [0.00460, 0.03740], atol=5e-6)


def test_backbones():
    rules = Rules(tables.RULES)
    assert hinges.backbone("A", 0.005, 0.03, rules) == [(0, 1), (0.03, 1), (0.06, 0)]
    assert hinges.backbone("C", 0.005, 0.003, rules) == [(0, 1), (0.006, 0)]
    assert hinges.backbone("B", 0.005, 0.0, rules) == [(0, 1), (0.01, 0)]
    other = Rules(tables.RULES, {"brittle_reach": 0, "residual": 0.2})
    assert hinges.backbone("C", 0.005, 0.003, other) == [(0, 1), (0.01, 0.2), (1.01, 0.2)]
    assert [hinges.hysteresis(kind, rules).rule for kind in "ABC"] == ["peak-oriented", "pinching", "origin-oriented"]


@pytest.mark.parametrize(
    ("height", "storeys", "expected"),
    [(30, 10, "low"), (30.1, 8, "mid"), (28, 11, "mid"), (50, 17, "mid"), (51, 12, "high"), (48, 18, "high")],
)
def test_the_class_of_a_building(height, storeys, expected):
    assert height_class(height, storeys, Rules(tables.RULES)) == f"{expected}-rise"


def test_the_building_chooses_its_method():
    assert risk(frame(11)).table("outcome")["Chapter"] == 5
    with pytest.raises(fc.InputError, match=r"54 m, 18 storeys.*chapter 6 needs 11 different pairs.*has 0"):
        risk(frame(18))


def test_with_no_member_past_its_capacity_the_second_analysis_is_the_first():
    assessment = risk(frame(), scale=0.1, rules=MID_RISE)
    members = assessment.table("member-directions").where(Direction="+X")
    assert members["m"].max() < 1 == members["Softening"].min()
    assert "softened-modes" not in assessment.headings
    gravity, quake = (assessment.results[case].quantity("chord-rotations").values[0, :16] for case in ("G+nQ", "EX"))
    both = [np.hypot(gravity[:, 0], gravity[:, 1] + sign * quake[:, 1]).reshape(-1, 2) for sign in (1, -1)]
    worst = assessment.table("member-directions").where(Direction=["+X", "-X"])["Rotation"].reshape(2, -1)
    assert_close(worst.max(axis=0), np.max(both, axis=(0, 2)))


def irregular(mirror=1, units="kN, m", seed=0):
    """Skew bays, turned columns, and T beams."""
    model, random = fc.Model(units), np.random.default_rng(seed)
    metre, kilonewton = model.units.metre, 1e3 * model.units.newton
    column, bars, _, steel = sections(metre, spacing=0.2, column_bar=0.014)
    model.add(column, bars, fc.TSection("B", "C20", *(metre * np.array([0.5, 0.8, 0.12, 0.3]))), steel)
    model.add(fc.Storeys([3 * metre] * 3, diaphragm="rigid"))
    plan = (np.array([(0, 0), (5, 0), (9, 0), (9, 4), (5, 4), (0, 4)]) + random.uniform(-1, 1, (6, 2))) * (mirror, 1)
    angles = mirror * random.uniform(0, 180, 6)
    for level in range(3):
        under, over = ([tuple(metre * np.r_[point, 3 * z]) for point in plan] for z in (level, level + 1))
        model.add(fc.Frame(f"C{n}.{level}", under[n], over[n], "C", angle=angles[n]) for n in range(6))
        pairs = [*((n, (n + 1) % 6) for n in range(6)), (1, 4)]
        model.add(fc.Frame(f"B{i}{j}.{level}", over[i], over[j], "B", groups="Beams") for i, j in pairs)
    return model.add(fc.Support("Base"), loads(metre, kilonewton))


def assert_same(ours, theirs, tolerance):
    assert ours.verdict == theirs.verdict
    for column in NUMBERS:
        np.testing.assert_allclose(ours.table("members")[column], theirs.table("members")[column], rtol=tolerance)
    for column in ("Class", "Hinging", "State"):
        assert list(ours.table("members")[column]) == list(theirs.table("members")[column])
    np.testing.assert_allclose(np.sort(ours.checks["Value"]), np.sort(theirs.checks["Value"]), atol=tolerance)


@METHODS
def test_mirroring_the_plan_or_changing_the_units_changes_nothing(rules):
    options = {"rules": rules, "scale": 1.8 if rules else 1}
    plain = risk(irregular(), **options)
    assert len(set(plain.table("member-directions")["State"])) == 2
    assert_same(risk(irregular(mirror=-1), **options), plain, 1e-5)
    assert_same(risk(irregular(units="kip, in"), **options), plain, 1e-5)


@METHODS
def test_more_hazard_never_improves_a_verdict(rules):
    found = [risk(irregular(seed=2), scale=scale, rules=rules) for scale in (0.3, 0.6, 1.2, 2)]
    risky = [own.verdict == "FAILS" for own in found]
    assert risky == sorted(risky)
    assert set(risky) == {False, True}
    assert (np.diff([own.table("members")["Ratio"].max() for own in found]) > 0).all()


def test_columns_are_confined_only_by_close_hooked_hoops():
    def classes(spacing, hooked):
        return set(risk(frame(1, spacing=spacing), seismic_hoops=hooked).table("members")["Class"])

    assert classes(0.1, "C") == {"A"}
    assert classes(0.1, "B") == classes(0.11, "C") == {"B"}


def test_a_walls_ends_are_confined_only_by_hooked_hoops():
    walls = [risk(walled_frame(False), scale=0.1, seismic_hoops=own).table("members") for own in ((), "S A1~B1")]
    assert [own.value("Limit", Member="A1~B1@S1") for own in walls] == pytest.approx([0.015, 0.030])


def test_what_stays_elastic_keeps_a_building_from_passing():
    braced = frame(1).add(fc.Frame("BRACE", "A1@Base", "B1@S1", "B"))
    assert risk(braced, scale=0.1).table("outcome")["Outcome"] == "not known"
    assert risk(braced, scale=0.1, roles={"other": "BRACE"}).passes


def test_slabs_do_not_stiffen_the_frame():
    def period(behaviour):
        corners = ["A1@S1", "B1@S1", "B2@S1", "A2@S1"]
        model = frame(1).add(fc.ShellSection("S", "C20", 0.2, behaviour=behaviour), fc.Shell("SLAB", corners, "S"))
        return risk(model).table("parameters").value("X", Symbol="T")

    assert period("shell") == pytest.approx(period("membrane"), rel=0.01)


def test_records_are_refused_where_they_would_not_be_run():
    with pytest.raises(fc.InputError, match="are for histories, and this building is low-rise"):
        risk(frame(1), dt=0.01)


def test_short_columns_with_few_hoops_are_of_class_c():
    model = frame(2, height=1.2, dead=150, spacing=0.4, column_bar=0.028)
    members = risk(model, scale=2).table("members").where(Storey="S1")
    assert set(members["Class"]) == {"C"}
    assert set(members["Limit"]) == {0.005}


@METHODS
def test_a_column_that_cannot_carry_its_load_is_over_its_limit(rules):
    assessment = risk(frame(dead=1300), scale=0.01, rules=rules)
    assert np.isinf(assessment.table("members").where(Storey="S1")["Ratio"]).all()
    assert "risky (provisional): FAILS" in assessment.conclusion()


@METHODS
def test_a_wall_of_shells_agrees_with_one_of_frames(rules):
    frames, shells = (risk(walled_frame(kind), rules=rules) for kind in (False, True))
    ours, theirs = (own.table("member-directions").where(Role="wall", Direction="+X") for own in (shells, frames))
    assert list(ours["Class"]) == list(theirs["Class"])
    assert set(ours["Hinging"]) == {"KoM/KoM"}
    # The beams meet a shell's edge, and the mid-pier's rigid arms.
    for column in ("m", "ShearRatio", "Ratio"):
        assert ours[column][0] == pytest.approx(theirs[column][0], rel=0.15)


def test_only_the_low_rise_method_does_without_the_beams_bars():
    model = frame()
    whole = risk(model)
    model.remove(model.named(fc.Reinforcement)["B"])
    assert_same(risk(model), whole, 1e-12)
    with pytest.raises(fc.InputError, match=r"'A1-B1@S1'.*no reinforcement.*'B'"):
        risk(model, rules=MID_RISE)
    model.remove(model.named(fc.Reinforcement)["C"])
    with pytest.raises(fc.InputError, match=r"'A1@S1'.*no reinforcement.*sections 'C' Reinf"):
        risk(model)


def test_the_models_own_cracking_and_moduli_are_replaced():
    model = frame().add(fc.Material("C20", E=3e7))
    model.edit(model.sections["C"], modifiers=fc.Modifiers(i22=0.7, i33=0.7))
    assert_same(risk(model), risk(frame()), 1e-9)


def test_a_column_of_one_frame_through_two_storeys():
    model = frame()
    model.remove(model.frames["A1@S2"])
    model.edit(model.frames["A1@S1"], j="A1@S2")
    assert_close(np.sort(risk(model).table("members")["Ratio"]), np.sort(risk(frame()).table("members")["Ratio"]))
    with pytest.raises(fc.InputError, match=r"'A1@S1/1', 'A1@S1/2'.*divide"):
        risk(model, rules=MID_RISE)


def test_verdicts_are_provisional_until_the_user_confirms_the_tables(femcore, tmp_path):
    shipped = risk(frame())
    assert set(shipped.checks["Source"]) == {"UNCONFIRMED"}
    assert set(shipped.checks["Note"]) == {"provisional"}
    for name in ("outcome", "storeys", "members", "member-directions"):
        assert set(shipped.table(name)["Tables"]) == {"provisional"}
    assert "not risky (provisional): passes" in shipped.conclusion()
    text = tables.SHIPPED.read_text(encoding="utf-8").replace("confirmed = false", "confirmed = true")
    (tmp_path / "mine.toml").write_text(text.replace("[[2.0, 5.0], [1.0, 2.5]]", "[[1, 1], [1, 1]]"), encoding="utf-8")
    procedure = ryteie(tables_file="mine.toml")
    frame().add(procedure).save(tmp_path / "model.toml")
    output = femcore("assess", str(tmp_path / "model.toml"), "-o", str(tmp_path / "out.h5"))[1]
    assert "low-rise building, risky: FAILS" in output
    assert "provisional" not in output.replace(str(tmp_path), "")
    assert set(fc.Assessment(fc.read_results(tmp_path / "out.h5")).table("members")["mLimit"]) == {1}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[5.0], [2.5]]", "[[5.0]]", "is not 2 rows of 1"),
        ("rows = [0.1, 0.6]", "rows = [0.6, 0.1]", "rising order"),
        ("[walls.B]", "[walls.D]", "unknown key 'D'"),
        ('["B", "B", "C"]', '["B", "C"]', "one class more"),
        ("gain = 0.07", "gain = 0,07", "not valid TOML"),
        ("[[0.005]]", "[[-0.005]]", "columns.C.drift"),
    ],
)
def test_a_faulty_file_of_tables_is_explained(tmp_path, old, new, message):
    path = tmp_path / "mine.toml"
    path.write_text(tables.SHIPPED.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(fc.InputError, match=f"mine.toml.*{message}"):
        tables.read_tables(path)
