"""The objects and loads of ETABS text files, against closed forms."""

import math
import re

import numpy as np
import pytest
from etabs_files import FIXED, HEAD, MODAL, POST, frame, gaps, read
from pytest import approx

import femcore as fc

FRAME_WEIGHT = 25 * (4 * 0.24 * 4 + 0.15 * (2 * 5.4 + 2 * 3.6))


def base(model, case):
    table = model.run(case)[case].base_reactions()
    return [table.value(name) for name in ("FZ", "MX", "MY")]


def carried(model, case="Q"):
    forces = model.run(case)[case].frame_forces()
    return [np.ptp(forces["V2"][forces["Frame"] == f"B{n}@First"]) for n in "1234"]


def test_beams_stop_at_column_faces_and_weigh_their_clear_length(tmp_path):
    model = read(tmp_path, frame())
    offsets = [model.frames[f"{name}@First"].offsets for name in ("B1", "B2", "C1")]
    assert np.array(offsets) == approx(np.array([(0.3, 0.3), (0.2, 0.2), (0, 0.5)]))
    assert base(model, "G")[0] == approx(FRAME_WEIGHT)
    assert not model.notes and not gaps(model)
    turned = read(tmp_path, frame(), 'LINEASSIGN "C1" "First" ANG 90', 'LINEASSIGN "B2" "First" LENGTHOFFI 0.7')
    assert [*turned.frames["B1@First"].offsets, *turned.frames["B2@First"].offsets] == approx([0.2, 0.3, 0.7, 0])
    assert base(read(tmp_path, frame(), 'LINEASSIGN "B1" "First" SELFWEIGHTOPTION "Full Length"'), "G")[0] == approx(
        FRAME_WEIGHT + 25 * 0.15 * 0.6
    )


def test_a_cardinal_point_changes_the_stiffness_only_if_asked(tmp_path):
    load = 'POINTLOAD "1" "First" TYPE "FORCE" LC "Q" FZ -100'
    for switch, arm in (("", 0), ('TRANSFORMSTIFF "Yes"', 0.1)):
        result = read(tmp_path, POST, load, f'LINEASSIGN "C1" "First" CARDINALPT 8 {switch}').run("Q")["Q"]
        assert np.abs(result.frame_forces()["M3"]) == approx(100 * arm, abs=1e-9)


def test_modifiers_of_section_and_member_multiply(tmp_path):
    more = ('FRAMESECTION "BAR" I3MOD 0.5', 'LINEASSIGN "C1" "First" PROPMODI33 0.4')
    model = read(tmp_path, POST, *more, 'POINTLOAD "1" "First" TYPE "FORCE" LC "Q" FX 3')
    assert model.run("Q")["Q"].displacements().value("U1", Joint="1@First") == approx(64 / (2e4 * 0.2))


@pytest.mark.parametrize(
    ("load", "force", "at"),
    [
        ('TYPE "UNIFF" DIR "GRAV" FVAL 2', 12, 3),
        ('TYPE "UNIFF" DIR "2" FVAL -2', 12, 3),
        ('TYPE "TRAPF" DIR "GRAVPROJ" FSTART 0 FEND 4 RDSTART 0.5 RDEND 1', 6, 5),
        ('TYPE "POINTF" DIR "Z" FVAL -7 RDIST 0.25', 7, 1.5),
    ],
)
@pytest.mark.parametrize("line", ["B1", "L1"])
def test_loads_on_beams_and_on_null_lines_along_them(tmp_path, line, load, force, at):
    null = ('LINE "L1" LINE "1" "2" 0', 'LINEASSIGN "L1" "First" SECTION "NONE"')
    model = read(tmp_path, frame(), *null, f'LINELOAD "{line}" "First" LC "Q" {load}')
    assert base(model, "Q") == approx([force, 0, -force * at], abs=1e-9)


@pytest.mark.parametrize("floor", ["SLAB", "SKIN", "PLANK"])
@pytest.mark.parametrize(
    ("lines", "force", "x", "y"),
    [
        ('POINTLOAD "5" "First" TYPE "FORCE" LC "Q" FZ -9', 9, 2, 1),
        (
            'LINE "L1" LINE "5" "6" 0\nLINEASSIGN "L1" "First" SECTION "NONE"\n'
            'LINELOAD "L1" "First" TYPE "UNIFF" DIR "GRAV" LC "Q" FVAL 5',
            *(10, 3, 1),
        ),
        (
            'AREA "A2" AREA 3 "5" "6" "7" 0 0 0\nAREAASSIGN "A2" "First" SECTION "None"\n'
            'AREALOAD "A2" "First" TYPE "UNIFF" DIR "GRAV" LC "Q" FVAL 3',
            *(6, 10 / 3, 5 / 3),
        ),
    ],
    ids=["point", "line", "area"],
)
def test_loads_inside_a_floor_keep_their_resultant(tmp_path, floor, lines, force, x, y):
    model = read(tmp_path, frame(), f'AREAASSIGN "F1" "First" SECTION "{floor}"', lines)
    assert base(model, "Q") == approx([force, force * y, -force * x], rel=1e-6)
    assert base(model, "G")[0] == approx(FRAME_WEIGHT + 24 * 5)


def test_floors_pass_their_load_one_way_or_two(tmp_path):
    sets = ('SHELLUNIFORMLOADSET "U" LOADPAT "Q" VALUE 1', 'AREALOAD "F1" "First" TYPE "UNIFLOADSET" "U"')
    bare = [f'LINEASSIGN "B{n}" "First" LENGTHOFFI 0 LENGTHOFFJ 0' for n in "1234"]
    for options, shares in (('"SKIN"', [8, 4, 8, 4]), ('"PLANK"', [0, 12, 0, 12]), ('"PLANK" ANG 90', [12, 0, 12, 0])):
        model = read(tmp_path, frame(), *bare, *sets, f'AREAASSIGN "F1" "First" SECTION {options}')
        assert carried(model) == approx(shares, abs=1e-9)


def test_a_membrane_on_columns_alone_loads_them(tmp_path):
    columns = "\n".join(line for line in frame().split("\n") if '"BEAM"' not in line)
    assert base(read(tmp_path, columns, 'AREAASSIGN "F1" "First" SECTION "SKIN"'), "G")[0] == approx(96 + 120)


@pytest.mark.parametrize(
    ("options", "elements"),
    [("", 20), ('OBJMESHTYPE "NOAUTOMESH"', 1), ('OBJMESHTYPE "MESHN1XN2" MESHFLOORN1 3 MESHFLOORN2 2', 6)],
)
def test_floor_meshes(tmp_path, options, elements):
    model = read(tmp_path, frame(), f'AREAASSIGN "F1" "First" SECTION "SLAB" {options}')
    assert len(model.run("G").table("mesh-shells")) == elements


@pytest.mark.parametrize(
    ("lines", "slab"),
    [
        ('AREAASSIGN "A1" "First" OPENING "Yes"', 20 * 5),
        (
            'SHELLPROP "DROP" PROPTYPE "Slab" MATERIAL "C" MODELINGTYPE "ShellThin" SLABTYPE "Drop" SLABTHICKNESS 0.4\n'
            'AREAASSIGN "A1" "First" SECTION "DROP"',
            20 * 5 + 4 * 10,
        ),
        (
            'SHELLPROP "SLAB" SLABTYPE "Waffle" OVERALLDEPTH 0.5 SLABRIBWIDTHTOP 0.2 SLABRIBWIDTHBOTTOM 0.1 '
            "SLABRIBSPACING1 0.6 SLABRIBSPACING2 0.6",
            24 * 25 * (0.5 - 0.3 * 0.75**2),
        ),
        (
            'SHELLPROP "DECK" PROPTYPE "Deck" DECKTYPE "Filled" CONCMATERIAL "C" DECKSLABDEPTH 0.08 DECKRIBDEPTH 0.06 '
            "DECKRIBWIDTHTOP 0.2 DECKRIBWIDTHBOTTOM 0.1 DECKRIBSPACING 0.3 DECKUNITWEIGHT 0.1\n"
            'AREAASSIGN "F1" "First" SECTION "DECK"',
            24 * (25 * 0.11 + 0.1),
        ),
    ],
    ids=["opening", "drop", "waffle", "deck"],
)
@pytest.mark.filterwarnings("ignore:.*orthotropic plate")
def test_the_weight_of_floors(tmp_path, lines, slab):
    model = read(tmp_path, frame(), 'AREAASSIGN "F1" "First" SECTION "SLAB"', lines)
    assert base(model, "G")[0] == approx(FRAME_WEIGHT + slab)


def test_a_wall_is_one_element_and_its_pier_carries_the_load(tmp_path):
    wall = [f'POINTASSIGN "{n}" "Base" {FIXED}' for n in "12"] + ['AREAASSIGN "W1" "First" SECTION "WALL" PIER "P1"']
    results = read(tmp_path, *wall, 'POINTLOAD "1" "First" TYPE "FORCE" LC "Q" FX 10').run("Q")
    assert len(results.table("mesh-shells")) == 1
    assert abs(results.table("pier-forces").value("M3", Location="Bottom")) == approx(40)
    meshed = read(tmp_path, *wall, 'AREAASSIGN "W1" "First" OBJMESHTYPE "AUTOMESH"').run("G")
    assert (len(meshed.table("mesh-shells")), len(meshed.table("reactions"))) == (20, 6)


def test_a_diaphragm_takes_the_joints_in_its_area_on_each_storey(tmp_path):
    floors = [f'AREAASSIGN "F1" "{storey}" SECTION "None" DIAPH "D1"' for storey in ("First", "Roof")]
    points = ('POINTASSIGN "5" "First" MASSUXUY 2', 'POINTASSIGN "3" "Roof" DIAPH "DISCONNECTED"')
    model = read(tmp_path, frame("First", "Roof"), *floors, *points)
    assert {entry.name: sorted(name[0] for name in entry.on) for entry in model.all(fc.Diaphragm)} == {
        "D1@First": list("12345"),
        "D1@Roof": list("124"),
    }


def test_mass_is_lateral_and_comes_from_the_chosen_loads(tmp_path):
    source = ('MASSSOURCE "M" INCLUDEELEMENTS "No" INCLUDELOADS "Yes" ISDEFAULT "Yes"', 'MASSSOURCELOAD "M" "Q" 0.5')
    model = read(tmp_path, POST, MODAL, *source, 'POINTLOAD "1" "First" TYPE "FORCE" LC "Q" FZ -196.133')
    assert model.run("Modal")["Modal"].periods == approx(2 * math.pi * np.sqrt(10 * 64 / 3 / np.array([1e4, 2e4])))


def test_springs_and_links(tmp_path):
    lines = """
    POINTSPRING "K" STIFFNESSOPTION "USERDEFINED" UX 100
    POINTASSIGN "1" "First" SPRINGPROP "K"
    POINTASSIGN "2" "First" RESTRAINT "UX UY UZ RX RY RZ"
    LINKPROP "LP" TYPE "LINEAR"
    LINKPROP "LP" DOF "U1"
    LINKPROP "LP" U1STIFF 200
    LINK "K1" POINT1 "First" "1" POINT2 "First" "2"
    LINKASSIGN "K1" PROPERTY "LP"
    POINTLOAD "1" "First" TYPE "FORCE" LC "Q" FX 1
    """
    moved = read(tmp_path, POST, lines).run("Q")["Q"].displacements().value("U1", Joint="1@First")
    assert moved == approx(1 / (3 * 2e4 / 64 + 300))
    raft = """
    ACTIVEDOF "UZ RX RY"
    AREASPRING "SOIL" U3 1000 NONLINEAROPT3 "Compression Only"
    AREAASSIGN "F1" "Base" SECTION "SLAB" SPRINGPROP "SOIL"
    LOADCASE "N" TYPE "Nonlinear Static" INITCOND "NONE" LOADPAT "G" SF 1
    """
    model = read(tmp_path, raft)
    assert model.run("G")["G"].displacements()["U3"] == approx(-0.005)
    assert gaps(model) == {"the compression only spring 'SOIL'": ("N",)}


@pytest.mark.parametrize(
    ("shape", "area", "i33", "weight"),
    [
        ('SHAPE "IPE300" FILE "Euro"', 53.81e-4, 8356e-8, None),
        ('SHAPE "Steel Pipe" D 0.2 T 0.01', math.pi * 0.0019, math.pi / 4 * (0.1**4 - 0.09**4), None),
        ('SHAPE "Steel Double Channel" D 0.2 B 0.22 TF 0.01 TW 0.01 DIS 0.02', 0.0076, (0.0016 - 0.18**4) / 12, None),
        (
            'SHAPE "Filled Steel Tube" D 0.3 B 0.3 TF 0.01 TW 0.01 FILLMATERIAL "C"',
            *(0.09 - 0.85 * 0.28**2, (0.3**4 - 0.85 * 0.28**4) / 12, 78 * 0.09 - 53 * 0.28**2),
        ),
        (
            'SHAPE "SD Section"\nSDSECTION "X" TYPE "FRAME" NUMSHAPES 2 ANGLE 90\n'
            'SDSECTION "X" SHAPE 1 MATERIAL "S" SHAPETYPE "CONCRETE RECTANGULAR" D 0.6 B 0.2 XC 0 YC 0\n'
            'SDSECTION "X" SHAPE 2 MATERIAL "S" SHAPETYPE "CONCRETE RECTANGULAR" D 0.2 B 0.4 XC 0.3 YC 0',
            *(0.2, (0.2 * 0.6**3 + 0.4 * 0.2**3) / 12, None),
        ),
    ],
    ids=["library", "pipe", "double", "filled", "drawn"],
)
def test_section_shapes(tmp_path, shape, area, i33, weight):
    model = read(tmp_path, POST.replace("BAR", "X"), f'FRAMESECTION "X" MATERIAL "S" {shape}')
    assert (model.sections["X"].shape.area, model.sections["X"].shape.i33) == approx((area, i33), rel=1e-3)
    assert base(model, "G")[0] == approx(4 * (weight or 78 * area), rel=1e-3)


def test_an_auto_select_list_starts_from_its_median(tmp_path):
    names = ("IPE400", "IPE200", "IPE300")
    shapes = [f'FRAMESECTION "{name}" MATERIAL "S" SHAPE "{name}"' for name in names]
    choice = ('FRAMESECTION "X" SHAPE "Auto Select"', 'AUTOSECTION "X" "{}" "{}" "{}"'.format(*names))
    model = read(tmp_path, POST.replace("BAR", "X"), *shapes, *choice)
    assert model.frames["C1@First"].section == "IPE300" and "starting section" in model.notes[0]


@pytest.mark.parametrize(
    ("line", "feature", "stopped"),
    [
        ('FRAMESECTION "UNUSED" MATERIAL "S" SHAPE "XYZ1" ODD 1', None, ""),
        ('STEELDATA "C1" "First" ANYTHING 1', None, ""),
        ('FRAMESECTION "BAR" ODD 1', "the field ODD of FRAMESECTION", "GQ"),
        ('LINEASSIGN "C1" "First" ODD "Yes"', "the field ODD of LINEASSIGN", "GQ"),
        ('LINECURVEDATA "C1" "First" TYPE "Arc"', "the keyword LINECURVEDATA", "GQ"),
        ('POINTASSIGN "1" "First" PANELZONE "PZ"', "a panel zone", "GQ"),
        ('LINELOAD "C1" "First" TYPE "STRAIN" LC "Q" VAL 1', "a frame load of type STRAIN", "Q"),
        ('POINTLOAD "1" "First" TYPE "FORCE" LC "Q" FW 1', "the field FW of POINTLOAD", "Q"),
        ('SEISMIC "Q" "ASCE 7-16" DIR "X"', "the automatic seismic load ASCE 7-16", "Q"),
        ('TENDONLOAD "T1" "First" TRANSFERLOADPAT "Q"', "the loads of tendons", "Q"),
        ('LOADCASE "G" ODD 2', "the field ODD of LOADCASE", "G"),
    ],
)
@pytest.mark.filterwarnings("ignore::femcore.errors.FemcoreWarning")
def test_what_is_not_honoured_stops_only_the_cases_that_depend_on_it(tmp_path, line, feature, stopped):
    failures = read(tmp_path, POST, line).run().failures
    assert "".join(failures) == stopped
    for error in failures.values():
        assert feature in str(error) and re.search(r"model.e2k, line \d+", str(error))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('LINEASSIGN "C1" "Frist" SECTION "BAR"', "unknown storey 'Frist'; did you mean 'First'"),
        ('LINEASSIGN "C1" "Base" SECTION "BAR"', "1 storeys below 'Base'"),
        ('LINEASSIGN "C2" "First" SECTION "BARR"', "unknown FRAMESECTION 'BARR'"),
        ('LINEASSIGN "C2" "First" SECTION "BAR', "quotation mark"),
        ('LINEASSIGN "C1" "First" ANG 9O', "ANG is '9O'"),
        ('LINEASSIGN "C1" "First" RELEASE "M4I"', "'M4I' is not a release"),
        ('LINELOAD "C2" "First" TYPE "UNIFF" DIR "X" LC "Q" FVAL 1', "unknown line 'C2@First'"),
        ('POINTLOAD "1" "First" TYPE "FORCE" LC "R" FX 1', "unknown load pattern 'R'"),
        ('POINT "1" 5 5', "POINT '1' is also at"),
    ],
)
def test_bad_input_is_named_with_its_line(tmp_path, line, message):
    number = len("\n".join((HEAD, POST, line)).split("\n"))
    with pytest.raises(fc.InputError, match=rf"model.e2k, line {number}: .*{message}"):
        read(tmp_path, POST, line)


def test_decimal_commas_and_turkish_letters(tmp_path):
    text = re.sub(r"(?<=\d)\.(?=\d)", ",", "\n".join((HEAD, frame()))).replace("First", "Zemin Katı")
    text += '\n$ LOG\nSTARTCOMMENTS\n12" LINEASSIGN\nENDCOMMENTS\nEND\n'
    (tmp_path / "model.$et").write_bytes(text.replace("RIGID", "RİGİD").replace("\n", "\r\n").encode("cp1254"))
    model = fc.read(tmp_path / "model.$et")
    assert "C1@Zemin Katı" in model.frames and base(model, "G")[0] == approx(FRAME_WEIGHT)


def test_a_file_that_stops_short_is_refused(tmp_path):
    with pytest.raises(fc.InputError, match="stops before its END"):
        read(tmp_path, POST, end="")
