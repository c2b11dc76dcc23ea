"""The strengthening measures of TDY 2007, beside their formulas."""

import math
import subprocess
import sys

import numpy as np
import pytest
from existing import frame, wall_section
from sections_by_strips import Strips
from test_existing import assess, procedure, shaken

import femcore as fc
from femcore.codes.tdy2007.existing.tables import LEVELS
from femcore.examples import existing as example
from femcore.model.model import put

FCT, DEPTH = 350 * math.sqrt(20), 0.5 - 0.03 - 0.01 - 0.01
CARBON = {"E": 230e6, "thickness": 0.00017, "rupture_strain": 0.02, "corner_radius": 0.03}


def foot(found, member="B1@S1"):
    (row,) = found.table("ends").where(Member=member, Direction="+X", End="I")
    return row


def jacket(**options):
    bars = fc.Reinforcement("J", "S420", 0.03, bars=(16, 0.02), hoops=fc.Hoops(0.012, 0.1, 4))
    return [fc.Rectangle("J", "C30", 0.8, 0.7), bars, fc.Jacket("Columns", "J", **options)]


def panels(**options):
    given = {"thickness": 0.25, "mesh_ratio": 0.0002, "fy": 220e3} | options
    return [fc.InfillPanel(f"I{line}", [f"A{line}", f"B{line}"], **given) for line in (1, 2)]


@pytest.mark.parametrize(
    ("measure", "gain"),
    [
        (fc.SteelCage("Columns", thickness=0.005, width=0.05, spacing=0.25, fy=235e3), 0.001 * 235e3 * DEPTH),
        (fc.FRPWrap("Columns", strips=(0.1, 0.2), plies=2, **CARBON), 2 * 0.00017 * 230e6 * 0.004 * DEPTH),
    ],
)
def test_straps_add_shear_strength_and_nothing_else(measure, gain):
    before, after = (foot(assess(frame(2, spacing=0.4).add(own))) for own in ([], measure))
    assert (after["Vr"], after["r"]) == pytest.approx((before["Vr"] + 0.9 * gain, before["r"]))


def test_a_jacket_has_nine_tenths_of_its_section():
    found, plain = assess(frame(2).add(jacket()), knowledge="comprehensive"), frame(2).add(jacket()[:2])
    for column in [own for own in plain.frames.values() if own.section == "C"]:
        plain.edit(column, section="J", modifiers=fc.Modifiers(i22=0.36, i33=0.36))
    same = assess(plain, seismic_hoops="J")
    assert [foot(found)[name] for name in ("r", "Vr", "GV")] == pytest.approx(
        [foot(same)[name] for name in ("r", "Vr", "GV")], rel=1e-6
    )
    assert foot(found)["Confined"] == "yes"


def test_a_jacket_that_stops_at_the_floors_gives_shear_strength_and_weight():
    before, after = (foot(assess(frame(2, spacing=0.4).add(own))) for own in ([], jacket(continuous=False)))
    concrete, hoops = 0.52 * 350 * 30**0.5 / 1.5 * 0.7, 4 * math.pi * 0.006**2 / 0.1 * 420e3 / 1.15
    assert after["Vr"] == pytest.approx(0.81 * min(concrete + hoops, 0.22 * 20e3 * 0.7) * (0.8 - 0.052))
    assert after["ND"] - before["ND"] == pytest.approx(25 * 6 * (0.56 - 0.2))


def test_a_full_wrap_confines_a_column():
    shape = 1 - (0.34**2 + 0.44**2) / (3 * 0.2)
    strains = {n: 0.002 * (1 + 15 * (0.5 * shape * 9 * n * 0.00017 * 0.004 * 230e6 / 20e3) ** 0.75) for n in (24, 27)}
    assert strains[24] < 0.018 < strains[27]
    rows = [foot(assess(frame(2).add(fc.FRPWrap("Columns", plies=n, **CARBON)))) for n in strains]
    assert [row["Confined"] for row in rows] == ["no", "yes"]
    wrap = fc.FRPWrap("Columns", plies=6, **CARBON)
    bare, wrapped = (foot(assess(frame(2, dead=45).add(own), "pushover", A0=0.6)) for own in ([], wrap))
    assert wrapped["Rotation"] == pytest.approx(bare["Rotation"])
    pressure, bar = 0.5 * shape * 9 * 6 * 0.00017 * 0.004 * 230e6 / 20e3, math.pi * 0.01**2
    strains, stresses = (0, 0.002, 0.002 * (1 + 15 * pressure**0.75)), (0, 20e3, 20e3 * (1 + 2.4 * pressure))
    rows = [(0.05, 3 * bar), (0.25, 2 * bar), (0.45, 3 * bar)]
    limit = Strips(0.5, 0.4, rows, lambda strain: np.interp(strain, strains, stresses)).reaching(
        wrapped["N"], strains[2], 0.06
    )
    yielding = wrapped["YieldCurvature"]
    assert wrapped["ShareOfGC"] == pytest.approx((wrapped["Curvature"] - yielding) / (limit - yielding), rel=0.01)


def test_an_infill_is_the_strut_of_annex_7f():
    bare, found = (assess(frame(1).add(own), "equivalent") for own in ([], panels()))
    length, height = 4.5, 2.5
    diagonal, modulus = math.hypot(length, height), fc.Material("C20").settled(frame().units).E
    relative = (1e6 * 0.25 * 2 * length * height / diagonal**2 / (4 * modulus * 0.4 * 0.5**3 / 12 * height)) ** 0.25
    width, strength = 0.175 * (3 * relative) ** -0.4 * diagonal, length * 0.25 * (150 + 44)
    stiffness = width * 0.25 * 1e6 / diagonal * 25 / 34
    (row,) = found.table("infill").where(Panel="I1@S1", Direction="+X")
    assert (row["Width"], row["Vd"]) == pytest.approx((width, strength))
    # The columns' stretch takes a little of the drift from the struts.
    assert row["r"] == pytest.approx(stiffness * 3 * row["Drift"] / strength, rel=0.01)
    assert foot(found)["ND"] == pytest.approx(foot(bare)["ND"])
    assert row["r"] < 1
    assert 0.0015 < row["Drift"] < 0.0035
    assert (row["State"], found.table("storeys")["WorstWall"][0]) == ("significant", "significant")


@pytest.mark.parametrize("method", ["pushover", "incremental"])
def test_struts_add_their_strength_to_a_push(method):
    options = {"A0": 1.0, "p_delta": False}
    bare, filled = (assess(frame(1).add(own), method, **options).table("demand") for own in ([], panels()))
    # They also lighten the windward columns.
    assert filled["BaseShear"][0] - bare["BaseShear"][0] == pytest.approx(2 * 4.5 * 0.25 * 194, rel=0.08)


def test_struts_act_in_a_history():
    found = assess(shaken(frame(1)).add(panels()), "history", scaling="none")
    runs, drifts = found.table("runs").where(Angle=0), found.table("infill").where(Direction="X")["Drift"]
    assert drifts == pytest.approx(runs["Drift"].max(), rel=1e-3)


def test_added_walls_take_their_columns_and_show_the_change():
    walls = [fc.AddedWall(f"W{line}", [f"B{line}", f"C{line}"], "W") for line in (1, 2)]
    model = frame(3, x=(0, 4, 7, 11)).add(wall_section(3.5), walls)
    put(model, fc.Rectangle("W", "C20", 3.5, 0.3))
    found = assess(model, A0=0.2)
    before, after = (set(found.table(name)["Member"]) for name in ("members-before", "members"))
    assert {"B1@S1", "B1-C1@S2"} <= before - after
    assert after - before == {f"W{line}@S{storey}" for line in (1, 2) for storey in (1, 2, 3)}
    (periods,) = found.table("strengthening").where(Quantity="period in X, s")
    assert float(periods["After"]) < float(periods["Before"]) / 2
    assert len(model.shells) == 0
    alone = assess(frame(3, x=(0, 4, 7, 11)), A0=0.2)
    assert np.array_equal(found.table("members-before")["State"], alone.table("members")["State"])


@pytest.mark.parametrize(
    ("storeys", "measures", "message"),
    [
        (4, panels(), "7.10.4 allows it in buildings of up to 3 storeys"),
        (2, panels(storeys="S2"), "continuous from the foundation"),
        (1, panels(thickness=0.1), "under 30 thicknesses"),
        (1, [fc.InfillPanel("I", ["A1", "B2"], 0.3)], "no beam runs over it"),
        (1, [fc.InfillPanel("I", ["A1", "Z9"], 0.3)], "unknown grid point 'Z9'"),
        (1, [*wall_section(), fc.AddedWall("W", ["A1", "B1"], "W")], "does not have the shape of pier 'W'"),
        (1, [*wall_section(), fc.AddedWall("W", [(1, 0), (4, 0)], "W")], r"no joint at \(1, 0\)"),
        (1, [fc.Jacket("Columns", "B")], "smaller than 'A1@S1'"),
        (1, [fc.Jacket("Beams", "C")], "are no columns"),
        (1, [*jacket(), fc.FRPWrap("A1@S1", **CARBON)], "has another measure"),
        (1, [fc.FRPWrap("Beams", strips=(0.1, 0.4), **CARBON)], "within d/4"),
    ],
)
def test_refusals(storeys, measures, message):
    with pytest.raises(fc.InputError, match=message):
        assess(frame(storeys).add(measures))


def test_from_a_model_file(tmp_path):
    model = frame(2).add(jacket(), panels(), procedure("pushover", targets={"10%": "life safety"}))
    model.save(tmp_path / "old.toml")
    command = [sys.executable, "-m", "femcore", "assess", "old.toml"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    saved = fc.Assessment(fc.read_results(tmp_path / "old.h5"))
    assert "Before and after strengthening" in printed
    assert saved.table("strengthening").to_csv() == model.assess().table("strengthening").to_csv()
    assert "PUSH -Y" in saved.results


def test_the_walls_of_the_example_bring_it_to_its_target():
    found = example.build("with walls").assess()
    (levels,) = found.table("strengthening").where(Quantity="level")
    assert LEVELS.index(levels["After"]) <= LEVELS.index("life safety") < LEVELS.index(levels["Before"])
    assert found.passes
