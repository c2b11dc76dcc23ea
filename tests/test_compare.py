"""``femcore compare``, with references written from closed forms."""

import math

import pytest
from pytest import approx

import femcore as fc
from femcore.benchmarks.pairs import __main__ as pairs

EI, WEAK, LENGTH, LOAD, MASS = 2e4, 0.5, 4.0, 3.0, 2.0
SWAY = LOAD * LENGTH**4 / (8 * EI)
PERIODS = {axis: 2 * math.pi * math.sqrt(MASS * LENGTH**3 / (3 * EI * f)) for axis, f in (("X", 1), ("Y", WEAK))}


def column(**options):
    """A cantilever with a uniform load along X and a mass on top."""
    return fc.Model("kN, m").add(
        fc.Material("M", 2e8, 0.25),
        fc.General("S", "M", area=1, i33=EI / 2e8, i22=WEAK * EI / 2e8, torsion=1e-4),
        fc.Joint("1@Base"),
        fc.Joint("1@Roof", z=LENGTH),
        fc.Storey("Base", 0),
        fc.Storey("Roof", LENGTH, "rigid"),
        fc.Frame("C1@Roof", "1@Base", "1@Roof", "S", **options),
        fc.Support("1@Base"),
        fc.JointMass("1@Roof", ux=MASS, uy=MASS),
        fc.Pattern("Wind"),
        fc.LineLoad("Wind", "C1@Roof", LOAD, "X"),
        fc.Static("Wind"),
        fc.Modal("Modal", 2),
        fc.Combination("Either", [("Wind", 1), ("Wind", -2)], "envelope"),
    )


@pytest.fixture
def write(tmp_path):
    def to_file(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return to_file


def moment(station):
    return LOAD * (LENGTH - station) ** 2 / 2


ETABS = f"""TABLE: Joint Displacements
Story,Label,Unique Name,Output Case,Step Type,Ux,Uy
,,,,,mm,mm
Roof,1,7,Wind,,{1e3 * SWAY},0
Roof,1,7,Either,Min,{-2e3 * SWAY},0
Roof,9,8,Wind,,1,0
TABLE: Element Forces - Columns
Story,Column,UniqueName,Output Case,Station,M3
,,,,cm,N-m
Roof,C1,3,Wind,0,{1e3 * moment(0)}
Roof,C1,3,Wind,137,{1e3 * moment(1.37)}
TABLE: Story Forces
Story,Load Case/Combo,Location,VX,MY
,,,kN,kN-m
Roof,Either Max,Bottom,24,48
Roof,Either Min,Bottom,-12,-24
TABLE: Story Drifts
Story,Load Case/Combo,Direction,Drift
Roof,Either Min,X,{2 * SWAY / LENGTH}
TABLE: Story Max Over Avg Displacements
Story,Output Case,Direction,Maximum
,,,mm
Roof,Wind,X,{1e3 * SWAY}
TABLE: Base Reactions
Output Case,FX,FY,FZ,MX,MY,MZ,X,Y,Z
,kN,kN,kN,kN-m,kN-m,kN-m,m,m,m
Wind,-12,0,0,0,0,0,0,0,2
TABLE: Centers Of Mass And Rigidity
Story,Diaphragm,Mass X,XCM,YCM
,,kg,m,m
Roof,D1,2000,0,0
TABLE: Joint Velocities - Relative
Story,Label,Output Case,Ux,Uy,Uz,Rx,Ry,Rz
Roof,1,Wind,9,9,9,9,9,9
"""


def test_etabs_tables_in_their_own_units(write):
    found = fc.compare(column(), write("r.csv", ETABS), tolerance=1e-6)
    assert found.passes, found
    expected = "displacements frame-forces storey-forces storey-drifts storey-displacements base-reactions"
    assert set(found.deviations["Quantity"]) == {*expected.split(), "diaphragm-masses"}
    assert any("'9@Roof'" in note for note in found.notes)
    assert any("Joint Velocities" in note for note in found.notes)


def test_a_softer_model_is_ranked_and_explained(write):
    found = fc.compare(column(modifiers=fc.Modifiers(i33=0.8), offsets=(0.5, 0)), write("r.csv", ETABS))
    assert not found.passes
    assert found.deviations["Percent"][0] == approx(25)
    assert list(found.deviations["Percent"]) == sorted(found.deviations["Percent"], reverse=True)
    assert "1 objects have modifiers" in found.text()
    assert "end offsets differ" in found.text()


def sap_text(*tables):
    return 'TABLE: "PROGRAM CONTROL"\nCurrUnits="N, mm, C"\n' + "\n".join(tables) + "\nEND TABLE DATA\n"


def test_sap2000_text_in_the_units_that_it_states(write):
    text = sap_text(
        'TABLE: "JOINT REACTIONS"\nJoint=1@Base OutputCase=WIND CaseType=LinStatic F1=-12000 M2=-24000000',
        'TABLE: "ASSEMBLED JOINT MASSES"\nJoint=1@Roof U1=2,2\nJoint=SumAccelUX U1=2,2',
    )
    found = fc.compare(column(), write("r.s2k", text))
    assert [(entry.quantity, entry.theirs) for entry in found.over] == [("total-mass", approx(2.2))]
    assert len(found.found) == 3
    assert "mass source" in found.causes[0]


SHAPES = """TABLE: "JOINT DISPLACEMENTS"
Joint=1@Roof OutputCase=Modal StepType=Mode StepNum=1 U1=-7 U2=0 U3=0
Joint=1@Roof OutputCase=Modal StepType=Mode StepNum=2 U1=0 U2=3 U3=0"""


@pytest.mark.parametrize(("ratios", "shapes"), [(("UX=1 UY=0", "UX=0 UY=1"), ""), (("", ""), SHAPES)])
def test_modes_are_paired_by_what_they_are_and_not_by_order(write, ratios, shapes):
    rows = [
        f"OutputCase=Modal StepType=Mode StepNum={number} Period={PERIODS[axis]} {ratio}"
        for number, axis, ratio in zip((1, 2), "YX", ratios, strict=True)
    ]
    text = sap_text('TABLE: "MODAL PARTICIPATING MASS RATIOS"', *rows, shapes)
    found = fc.compare(column(), write("r.s2k", text))
    assert found.modes["Modal"]["OurMode"].tolist() == [2, 1]
    assert not found.passes


def test_buckling_factors(write):
    model = column(divisions=4).add(fc.Pattern("P"), fc.JointLoad("P", "1@Roof", fz=-1), fc.Buckling("B", "P", 1))
    euler = math.pi**2 * WEAK * EI / (2 * LENGTH) ** 2
    text = sap_text(f'TABLE: "BUCKLING FACTORS"\nOutputCase=B StepType=Mode StepNum=1 ScaleFactor={euler * 1.02}')
    assert [entry.ours for entry in fc.compare(model, write("r.s2k", text)).over] == approx([euler], rel=1e-4)


def log(factor):
    roots = [(2 * math.pi / (factor * PERIODS[axis])) ** 2 for axis in "YX"]
    modes = [f" Found mode {n} of 2:  EV= {root:.7E}, f= 1.0, T= 1.0" for n, root in enumerate(roots, 1)]
    return "\n".join([" NUMBER OF FRAME/CABLE/TENDON ELEMENTS = 4", " CASE: MODAL", *modes, ""])


def test_the_last_run_of_a_log_counts(write):
    assert fc.compare(column(), write("a.LOG", log(2) + log(1).replace(".", ",")), tolerance=1e-5).passes
    causes = " ".join(fc.compare(column(), write("a.LOG", log(1) + log(1 / 1.1))).causes)
    assert "total mass were 1.210 times" in causes
    assert "they have 4 frame elements, and we have 1" in causes


def test_the_units_of_an_out_file_are_found(write):
    text = f""" 1, CONSTR = RIGID, DOF = U1 U2 R3
        TRANSLATIONAL MASS AND MASS MOMENTS OF INERTIA
        U1 U2 U3 R1 R2 R3
        {1.05 * MASS * 1e3 / 175.12684} 1 .0 .0 .0 .0
        CENTER OF MASS
        GLOBAL U1 U2 U3
        X .0 .0 .0
        Y .0 .0 .0
        Z 157.48 157.48 157.48"""
    found = fc.compare(column(), write("a.OUT", text))
    assert found.over[0].theirs == approx(1.05 * MASS)
    assert "lb and in" in found.notes[0]


def test_rounding_is_allowed_for_and_no_more(write):
    def passes(value):
        text = f"TABLE: Joint Displacements\nJoint,OutputCase,U1\nText,Text,m\n1@Roof,Wind,{value}\n"
        return fc.compare(column(), write("r.csv", text)).passes

    assert approx(0.0048) == SWAY
    assert [passes(value) for value in ("0.005", "0.004", "0.00500")] == [True, False, False]


def test_our_own_csv_is_a_reference(write):
    results = column().run()
    files = [write(f"{n}.csv", results.table(name).to_csv()) for n, name in enumerate(("modes", "frame-forces"))]
    found = fc.compare(column(), *files, tolerance=1e-9)
    assert found.passes
    assert set(found.deviations["Quantity"]) == {"periods", "mass-ratios", "frame-forces"}


def test_exit_statuses(femcore, write, tmp_path):
    column().save(tmp_path / "m.toml")
    column().add(fc.Unsupported("a cable")).save(tmp_path / "cable.toml")
    write("a.LOG", log(1.02))
    write("other.csv", ETABS.split("TABLE: Element")[0].replace("Wind", "Snow").replace("Either", "Ice"))
    assert femcore("compare", "m.toml", "a.LOG")[0] == 1
    assert femcore("compare", "m.toml", "a.LOG", "--tolerance", "2.5")[0] == 0
    assert femcore("compare", "cable.toml", "a.LOG")[0] == 3
    for reference, message in (("other.csv", "no cases 'Snow'"), ("m.toml", "format"), ("none.LOG", "cannot read")):
        status, _, errors = femcore("compare", "m.toml", reference)
        assert (status, message in errors) == (2, True)


def test_the_table_of_pairs_is_written_into_a_page(shared, write, monkeypatch):
    monkeypatch.setattr(pairs, "PAIRS", {name: pairs.PAIRS[name] for name in ("beam", "slab")})
    page = write("page.md", "Before\n| Model | Program | Old |\n| a | b | c |\n\nAfter\n")
    pairs.main([str(shared / "corpus"), "--into", str(page)], standalone_mode=False)
    before, _, _, beam, slab, _, after = page.read_text().splitlines()
    assert (before, after, "< 0.001" in beam, "**" in slab) == ("Before", "After", True, True)
