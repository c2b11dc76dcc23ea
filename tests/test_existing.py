"""Chapter 7 of TDY 2007: its performance levels, what must not change a verdict, and what it refuses."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from existing import ends_of, frame, loads, sections, wall_section

import femcore as fc
from femcore.codes.tdy2007.existing.levels import Shares, level_of
from femcore.codes.tdy2007.existing.tables import LEVELS, ZONES
from femcore.errors import ConvergenceError
from femcore.solvers.nonlinear.statics import Statics

STATIC = ["modal", "pushover", "incremental"]
DEMAND = {"modal": "r", "pushover": "ShareOfGC", "incremental": "ShareOfGC"}


def procedure(method="modal", **options):
    given = {"zone": 1, "site": "Z3", "knowledge": "moderate", "dead": "G", "live": "Q", "occupancy": "housing"}
    if method == "history":
        given["scaling"] = "none"
    return fc.TDY2007Assessment(method=method, **given | options)


def assess(model, method="modal", **options):
    return model.assess(procedure(method, **options))


def shaken(model, count=3, size=0.3):
    times = np.arange(0, 1.2, 0.02)
    pulses = (size * np.sin(2 * np.pi * times / (0.5 + 0.1 * n)) for n in range(count))
    return model.add(fc.Recording(f"R{n}", [fc.Motion(own, 0.02, name=f"R{n}")]) for n, own in enumerate(pulses))


SOUND = Shares(0, 0, 0, 0, 0, 0, 0, 0, 0)


@pytest.mark.parametrize(
    ("changes", "top", "level"),
    [
        ({"BeamsPastMN": 0.1, "WorstBeam": 1}, False, 0),
        ({"BeamsPastMN": 0.11, "WorstBeam": 1}, False, 1),
        ({"WorstColumn": 1}, False, 1),
        ({"BeamsPastGV": 0.3, "WorstBeam": 2}, False, 1),
        ({"BeamsPastGV": 0.31, "WorstBeam": 2}, False, 2),
        ({"ColumnsPastGV": 0.199, "WorstColumn": 2}, False, 1),
        ({"ColumnsPastGV": 0.2, "WorstColumn": 2}, False, 2),
        ({"ColumnsPastGV": 0.4, "WorstColumn": 2}, True, 1),
        ({"ColumnsPastGV": 0.41, "WorstColumn": 2}, True, 2),
        ({"WorstWall": 2}, False, 2),
        ({"ColumnsBothEnds": 0.3, "WorstColumn": 1}, False, 1),
        ({"ColumnsBothEnds": 0.31, "WorstColumn": 1}, False, 3),
        ({"BeamsPastGC": 0.2, "WorstBeam": 3}, False, 2),
        ({"BeamsPastGC": 0.21, "WorstBeam": 3}, False, 3),
        ({"WorstColumn": 3}, False, 3),
        ({"Brittle": 1}, False, 2),
    ],
)
def test_the_levels_of_7_7(changes, top, level):
    shares = SOUND._replace(**changes)
    assert level_of(shares, shares, top) == LEVELS[level]


def test_the_shares_count_the_members():
    found = assess(frame(2, x=(0, 3, 9)), A0=0.22)
    ends = found.table("ends").where(Direction="+X", Storey="S1")
    zones = {name: max(map(ZONES.index, ends.where(Member=name)["Zone"])) for name in ends["Member"]}
    along = [zones[f"{a}{n}-{b}{n}@S1"] for a, b in ("AB", "BC") for n in (1, 2)]
    (row,) = found.table("storeys").where(Direction="+X", Storey="S1")
    assert len(set(along)) > 1
    assert [row[f"BeamsPast{name}"] for name in ("MN", "GV", "GC")] == [
        0.25 * sum(z > n for z in along) for n in range(3)
    ]


@pytest.mark.parametrize("method", [*STATIC, "history"])
def test_more_hazard_never_improves_anything(method):
    model, targets = shaken(frame(2, spacing=0.2)), dict.fromkeys(("50%", "10%", "2%"), "life safety")
    found = assess(model, method, A0=0.45, targets=targets)
    zones = np.reshape([ZONES.index(own) for own in found.table("members")["Zone"]], (3, -1))
    assert (np.diff(zones, axis=0) >= 0).all()
    assert zones[0].sum() < zones[-1].sum()
    brittle = np.reshape(found.table("members")["State"] == "brittle", (3, -1))
    assert (brittle[1:] >= brittle[:-1]).all()
    # These pulses fall short of 2.9, so a history's level is known only if it is collapse.
    levels = [["not known", *LEVELS].index(level) for level in found.table("performance")["Level"]]
    assert levels == sorted(levels)
    assert levels[0] < levels[-1]


@pytest.mark.parametrize("method", STATIC)
def test_mirroring_the_plan_or_changing_the_units_changes_nothing(method):
    plans = ({"x": (0, 4, 10)}, {"x": (0, 4, 10), "units": "N, mm"}, {"x": (0, 6, 10)})
    first, scaled, mirrored = (assess(frame(2, **plan), method, seismic_hoops="C") for plan in plans)
    ours, theirs = (own.table("ends")[DEMAND[method]] for own in (first, scaled))
    assert ours == pytest.approx(theirs, rel=1e-3, abs=1e-6)
    for member, image in (("A1@S1", "C1@S1"), ("B2@S1", "B2@S1"), ("A1-B1@S1", "B1-C1@S1")):
        ours = first.table("ends").where(Member=member, Direction="+X")[DEMAND[method]]
        theirs = mirrored.table("ends").where(Member=image, Direction="-X")[DEMAND[method]]
        # A section's faceted surface is symmetric only to within its facets.
        assert sorted(ours) == pytest.approx(sorted(theirs), rel=0.01, abs=1e-3)
    assert len({tuple(own.table("performance")["Level"]) for own in (first, scaled, mirrored)}) == 1


@pytest.mark.parametrize("method", STATIC[:2])
def test_a_quarter_turn_swaps_the_directions(method):
    plain, turned = (assess(frame(2, angle=angle), method).table("ends") for angle in (0, 90))
    assert plain.where(Direction="+X")[DEMAND[method]] == pytest.approx(
        turned.where(Direction="+Y")[DEMAND[method]], rel=1e-4, abs=1e-6
    )


def test_skew_beams_count_in_both_directions():
    found = assess(frame(2, angle=45), A0=0.25)
    for direction in ("+X", "-Y"):
        beams = found.table("ends").where(Role="beam", Storey="S1", Direction=direction)
        past = set(beams["Member"][beams["Zone"] != "minimum"])
        assert found.table("storeys").value("BeamsPastMN", Storey="S1", Direction=direction) == 0.25 * len(past) > 0


def walled(kind, storeys=3):
    model = fc.Model("kN, m").add(
        [sections(), wall_section(), fc.ShellSection("SHEET", "C20", 0.25)],
        [fc.Grid([0, 4, 7, 11], [0, 5]), fc.Storeys([3] * storeys, diaphragm="rigid"), fc.Support("Base")],
        [fc.Columns("C", at=["A1", "A2", "D1", "D2"]), fc.Beams("B")],
    )
    for name, path in (("P1", ["B1", "C1"]), ("P2", ["B2", "C2"])):
        if kind == "shells":
            model.add(fc.Walls("SHEET", path, groups=name), fc.Pier(name), fc.PierSection(name, "W"))
        else:
            model.add(fc.MidPiers("SHEET", path))
            model.add(replace(wall_section()[1], name=f"SHEET {'~'.join(path)}"))
    return model.add(loads())


@pytest.mark.parametrize(("method", "column"), [("modal", "r"), ("pushover", "Rotation")])
def test_a_wall_of_shells_fares_as_one_that_is_a_frame(method, column):
    options = {"A0": 0.3, "rules": {"method_torsion": 2}}
    shells, frames = (assess(walled(kind), method, **options).table("ends") for kind in ("shells", "frames"))
    (ours,), (theirs,) = (
        own.where(Member=name, Direction="+X", End="I") for own, name in ((shells, "P1@S1"), (frames, "B1~C1@S1"))
    )
    assert (ours[column], ours["Ve"], ours["Vr"]) == pytest.approx(
        (theirs[column], theirs["Ve"], theirs["Vr"]), rel=0.1
    )
    assert ours["Vr"] == pytest.approx(0.9 * 0.75 * (0.65 * 350 * 20**0.5 + 420e3 * 2 * np.pi * 0.005**2 / 0.25**2))


def test_the_fibres_of_a_wall_of_shells_yield_in_a_history():
    found = assess(shaken(walled("shells", 2), size=0.5), "history")
    (row,) = found.table("ends").where(Member="P1@S1", Direction="X", End="I")
    assert row["SteelStrain"] > 0.0021
    assert row["ShareOfMN"] == pytest.approx(max(row["SteelStrain"] / 0.01, row["CoverStrain"] / 0.0035))


def test_a_squat_wall_is_brittle_once_it_yields():
    states = [
        assess(walled("frames", 2), A0=A0).table("members").where(Member="B1~C1@S1")["State"] for A0 in (0.05, 0.4)
    ]
    assert states == ["minimum", "brittle"]


@pytest.mark.parametrize("method", [*STATIC[1:], "history"])
def test_a_collapse_never_passes(method):
    model = shaken(frame(1, height=6.0, column_bar=0.012), size=2.5)
    model.add(fc.JointLoad("G", "S1", fz=-600))
    with warnings.catch_warnings(action="ignore", category=fc.FemcoreWarning):
        found = assess(model, method, A0=1.5, targets={"2%": "collapse prevention"})
    assert (found.verdict, found.table("performance")["Level"]) == ("FAILS", "collapse")
    assert any(row["Verdict"] == "FAILS" and row["Clause"].startswith("7.6") for row in found.checks)


def test_a_push_that_does_not_converge_never_passes(monkeypatch):
    advance = Statics.advance

    def stuck(statics, target):
        if statics.control is not None and target > 0.004:
            raise ConvergenceError("no equilibrium was found")
        advance(statics, target)

    monkeypatch.setattr(Statics, "advance", stuck)
    with pytest.warns(fc.FemcoreWarning, match="it stopped"):
        found = assess(frame(2), "pushover")
    assert (found.verdict, found.table("performance")["Level"]) == ("NOT CHECKED", "not known")
    assert set(found.table("demand")["Reached"]) == {"no"}
    assert {*found.table("members")["State"], *found.table("storeys")["Level"]} == {"not known"}
    assert not any(row["Verdict"] == "passes" for row in found.checks if row["Clause"].startswith("7.7"))


def test_records_that_fall_short_give_no_level():
    found = assess(shaken(frame(1), size=0.01), "history")
    assert (found.verdict, found.table("performance")["Level"]) == ("NOT CHECKED", "not known")
    assert list(found.table("records")["Factor"]) == [1, 1, 1]


def test_a_target_under_that_of_table_7_7_cannot_pass():
    assert assess(frame(1), A0=0.01, targets={"10%": "immediate occupancy"}).passes
    assert assess(frame(1), A0=0.01, targets={"10%": "collapse prevention"}).verdict == "FAILS"


def test_either_part_of_a_column_that_a_landing_cuts_carries_its_shear():
    model = frame(1).add(fc.Frame("LANDING", (0, 0, 2), (5, 0, 2), "B"))
    ends = ends_of(model)
    short = ends.upright & (ends.heights.min(axis=1) > 1)
    assert not (short & ends.crossing(0)).any()
    assert list(ends.names[ends.carrying(0, short)]) == ["A1@S1/1", "B1@S1/1"]


def test_a_beam_that_gravity_breaks_has_collapsed():
    found = assess(frame(1, dead=110), A0=0.01)
    assert np.isinf(found.table("ends").where(Member="A1-B1@S1")["r"]).all()
    assert found.table("performance")["Level"] == "collapse"
    with pytest.raises(ConvergenceError, match="does not stand under its gravity load"):
        assess(frame(1, dead=110), "pushover")


def test_what_stays_elastic_keeps_a_building_from_passing():
    model = frame(1).add(fc.Frame("BRACE", "A1@Base", "B1@S1", "B"))
    assert assess(model, A0=0.01).verdict == "NOT CHECKED"
    assert assess(model, A0=0.01, roles={"other": "BRACE"}).passes


def test_the_use_sets_the_targets():
    found = assess(frame(1), occupancy="school").table("performance")
    assert list(zip(found["Hazard"], found["Target"], strict=True)) == [("10%", LEVELS[0]), ("2%", LEVELS[1])]


def without_bars():
    model = frame(1)
    model.remove(model.named(fc.Reinforcement)["B"])
    return model


def twisted():
    return frame(2).add(
        fc.Rectangle("BIG", "C20", 1.6, 1.6),
        replace(sections()[1], name="BIG"),
        fc.Frame("CORE", (-3, -3, 0), (-3, -3, 3), "BIG"),
    )


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (without_bars, {}, "'A1-B1@S1'.* have no reinforcement.*'B'"),
        (lambda: frame(9), {"method": "pushover"}, "7.6.5.2: the number of storeys is 9"),
        (lambda: frame(8, height=3.5), {"method": "equivalent"}, "7.5.1.1: the height in m is 28"),
        (twisted, {"method": "equivalent"}, "7.5.1.1: the torsional irregularity"),
        (lambda: frame(2), {"method": "pushover", "rules": {"pushover_mass": 0.95}}, "7.6.5.2: the dominant mode's"),
        (lambda: shaken(frame(1), 2), {"method": "history"}, "7.6.7.2, needs 3 different records, and it has 2"),
        (frame, {"occupancy": "hospital", "knowledge": "limited"}, "7.2.2 does not accept"),
        (frame, {"targets": {"5%": "life safety"}}, "unknown hazard '5%'"),
        (frame, {"seismic_hoops": "COLUMN"}, "unknown section 'COLUMN'"),
        (frame, {"method": "pushover", "dt": 0.01}, "are for histories, and the method is 'pushover'"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(fc.InputError, match=message):
        assess(model(), **options)
