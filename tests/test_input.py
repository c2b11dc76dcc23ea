"""Bad input, and the TOML format."""

import re

import pytest
from helpers import beam, building, solved
from test_invariants import random_frame

import femcore as fc
from femcore.examples import seven_storey
from femcore.model.record import KINDS


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fc.Joint("A", float("nan")), "Joint 'A': x is nan, but it should be a finite number"),
        (lambda: fc.Frame("F", "A", "B", "S", relese_i="M3"), "unknown key 'relese_i'; did you mean 'release_i'"),
        (lambda: fc.Frame("F", "A", "B", "S", modifiers={"i3": 1}), "unknown key 'i3'; did you mean 'i33'"),
        (lambda: fc.Frame("F", "A", "B", "S", release_i="T", release_j="T"), "T at both ends"),
        (lambda: fc.Frame("F", "A", "B", "S", release_i="V2", truss=True), "M3 at both ends and V2"),
        (lambda: fc.Frame("F", "A", (0, 1), "S"), "three finite coordinates"),
        (lambda: fc.Support("A", "UX, UW"), "unknown direction 'UW'"),
        (lambda: fc.Rectangle("S", "C30", -1, 1), "depth is -1"),
        (lambda: fc.Rectangle("S", "C30"), "'depth' is missing"),
        (lambda: fc.Material("mine", 1), "give E and nu"),
        (lambda: fc.Model("kN, furlong"), "unknown unit of length 'furlong'"),
        (lambda: fc.Grid([0, 4, 4, 4]), "not spacings"),
        (lambda: fc.Model().add(fc.Columns("S")), "add a Grid"),
        (lambda: beam(1).add(fc.Joint("I", 5)), "Joint 'I': this name is taken"),
        (lambda: solved(beam(0)), "Frame 'F': its joints are at one place"),
        (lambda: solved(beam(1, offsets=(0.5, 0.5))), "no clear length"),
        (lambda: solved(beam(1, section="s")), "Frame 'F': unknown section 's'; did you mean 'S'"),
        (lambda: solved(beam(1), fc.JointLoad("L", "j")), "did you mean 'J'"),
        (lambda: solved(beam(1), fc.JointLoad("Q", "J")), "unknown pattern 'Q'"),
        (lambda: solved(beam(3), fc.PointLoad("L", "F", 1, 2)), "set relative to false"),
        (lambda: solved(beam(3), fc.SupportMovement("L", "J", uz=1)), "neither a support nor a spring"),
        (lambda: solved(beam(3), fc.Group("G", z=9), fc.LineLoad("L", "G", 1)), "'G' holds no frames"),
        (lambda: beam(1).add(fc.Combination("A", "B"), fc.Combination("B", "A")).run(), "depends on itself"),
        (lambda: beam(1).add(fc.ResponseSpectrum("E", {"X": "none"})).run(), "unknown spectrum 'none'"),
        (lambda: beam(1).edit("J", x=2), "'J' is not a record"),
        (lambda: fc.Table({"A": [1, 2], "B": [1]}), "differ in length"),
        (lambda: beam(1).run("l"), "unknown case 'l'; did you mean 'L'"),
    ],
)
def test_message(make, message):
    with pytest.raises(fc.InputError, match=re.escape(message)):
        make()


def test_running_leaves_the_model_and_keeps_a_copy():
    model = beam(2).add(fc.JointLoad("L", "J", fz=-3))
    records, results = list(model), model.run()
    assert list(model) == records
    model.edit(model.joints["J"], x=4)
    assert results["L"].frame_forces().value("M3", Station=0) == pytest.approx(-6)
    assert results.model.joints["J"].x == 2
    assert solved(model).frame_forces().value("M3", Station=0) == pytest.approx(-12)


def test_groups_and_storeys_select():
    model = building(2).add(fc.Pattern("L"), fc.Static("L"), fc.Group("edge", y=0, z=(1, 9)))
    for target, length in (("Beams@S1", 34), ("edge", 22 + 9), ("S2", 34 + 18), (["Beams", "Beams@S1"], 68)):
        assert solved(model, fc.LineLoad("L", target, 1)).base_reactions().value("FZ") == pytest.approx(length)


@pytest.mark.parametrize("model", [seven_storey.build(), random_frame(1)[0]])
def test_toml_round_trip(model, tmp_path):
    model.save(tmp_path / "çatı.toml")
    again = fc.read(tmp_path / "çatı.toml")
    assert set(map(repr, again)) == set(map(repr, model))
    assert (again.units, again.settings) == (model.units, model.settings)


def test_every_kind_of_record_is_public():
    assert {cls.__name__ for kinds in KINDS.values() for cls in kinds.values()} - set(fc.__all__) == {"UnsupportedCase"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('joints = [\n {name = "A"}, # {\n {name = "B", x = "far"},\n]', "m.toml, line 4: Joint 'B': x is 'far'"),
        (
            '[[joints]]\nname = "A"\n[[frames]]\nname = 1\ni = "A"\nj = "a"\nsection = "S"',
            "line 4: Frame '1': unknown joint",
        ),
        ('[[sections]]\nkind = "rectangel"', "line 2: unknown kind of sections 'rectangel'; did you mean 'rectangle'"),
        ("[[joint]]", "unknown key 'joint'; did you mean 'joints'"),
        ("stories = []", "did you mean 'storeys'"),
        ("version = 99", "upgrade"),
        ("x = 1,5", "not valid TOML"),
    ],
)
def test_toml_errors_give_the_line(text, message, tmp_path):
    (tmp_path / "m.toml").write_text('units = "kN, m"\n' + text)
    with pytest.raises(fc.InputError, match=re.escape(message)):
        fc.read(tmp_path / "m.toml").run()


def test_a_setback_has_beams_only_between_its_points():
    roof = ["A1", "B1", "A2", "B2"]
    model = fc.Model("kN, m").add(fc.Grid([0, 5, 10], [0, 4]), fc.Storeys([3]), fc.Beams("BEAM", at=roof))
    assert sorted(model.frames) == ["A1-A2@S1", "A1-B1@S1", "A2-B2@S1", "B1-B2@S1"]
