"""ETABS's model tables give the same model as its text."""

import pytest
from etabs_files import MODAL, frame, gaps, read
from helpers import FORCES, array, assert_close

import femcore as fc

CORNERS = [(0, 0), (6, 0), (6, 4), (0, 4)]
BEAMS = [(1, 2), (2, 3), (4, 3), (1, 4)]
TABLES = {
    "Program Control": ["ProgramName;Version;CurrUnits", 'ETABS;21.0.0;"kN, m, C"'],
    "Tower and Base Story Definitions": ["Tower;BSName;BSElev", ";;m", "T1;Base;0"],
    "Story Definitions": ["Tower;Name;Height", ";;mm", "T1;Roof;3000", "T1;First;4000"],
    "Diaphragm Definitions": ["Name;Rigidity Type", "D1;Rigid"],
    "Material Properties - Basic Mechanical Properties": [
        "Material;UnitWeight;E1;U12",
        ";kN/m³;MPa;",
        "C;25;30000;0.2",
    ],
    "Frame Section Property Definitions - Concrete Rectangular": [
        *("Name;Material;Depth;Width;I33 Modifier", ";;mm;mm;", "COL;C;600;400;1", "BEAM;C;500;300;0.5")
    ],
    "Slab Property Definitions": [
        *("Name;Modeling Type;Property Type;Material;Slab Thickness", ";;;;cm", "SLAB;Shell-Thin;Slab;C;20")
    ],
    "Point Object Connectivity": ["UniqueName;Story;PointBay;X;Y;Z"]
    + [f"{s}{n};{s};{n};{x};{y};{z}" for s, z in (("Base", 0), ("First", 4)) for n, (x, y) in enumerate(CORNERS, 1)],
    "Column Object Connectivity": ["Unique Name;Story;ColumnBay;UniquePtI;UniquePtJ"]
    + [f"{n};First;C{n};Base{n};First{n}" for n in "1234"],
    "Beam Object Connectivity": ["Unique Name;Story;BeamBay;UniquePtI;UniquePtJ"]
    + [f"1{n};First;B{n};First{i};First{j}" for n, (i, j) in enumerate(BEAMS, 1)],
    "Floor Object Connectivity": [
        *(
            "Unique Name;Story;FloorBay;UniquePt1;UniquePt2;UniquePt3;UniquePt4",
            "1;First;F1;First1;First2;First3;First4",
        )
    ],
    "Joint Assignments - Restraints": ["UniqueName;UX;UY;UZ;RX;RY;RZ"] + [f"Base{n}" + ";Yes" * 6 for n in "1234"],
    "Frame Assignments - Section Properties": ["UniqueName;Section Property"]
    + [f"{n};COL" for n in "1234"]
    + [f"1{n};BEAM" for n in "1234"],
    "Frame Assignments - Releases and Partial Fixity": ["UniqueName;M3I;M3J;M3I Spring", "11;Yes;Yes;500"],
    "Area Assignments - Section Properties": ["UniqueName;Section Property", "1;SLAB"],
    "Area Assignments - Diaphragms": ["UniqueName;Diaphragm", "1;D1"],
    "Load Pattern Definitions": [
        "Name;Is Auto Load;Type;Self Weight Multiplier;Auto Load",
        *("G;No;Dead;1;", "Q;No;Seismic;0;User Coefficient", "~LLRF;Yes;Other;0;"),
    ],
    "Load Pattern Definitions - Auto Seismic - User Coefficient": [
        *("Name;X Dir?;X Dir Plus Ecc?;Ecc Ratio;Top Story;Bottom Story;C;K", "Q;No;Yes;0.05;First;Base;0.1;1")
    ],
    "Frame Loads Assignments - Distributed": [
        "UniqueName;Load Pattern;Load Type;Direction;Relative Distance A;Relative Distance B;Force A;Force B",
        *(";;;;;;N/m;N/m", "12;G;Force;Gravity;0;0.5;1000;3000"),
    ],
    "Joint Loads Assignments - Force": ["UniqueName;Load Pattern;FX", "First1;G;7"],
    "Area Load Assignments - Uniform": ["UniqueName;Load Pattern;Direction;Load", "1;G;Gravity;2"],
    "Mass Source Definition": [
        *("Name;Is Default;Source Self Mass?;Source Load Patterns?;Load Pattern;Multiplier", "M;Yes;No;Yes;G;0.9")
    ],
    "Functions - Response Spectrum - User Defined": ["Name;Period;Value", "F;0;0.4", "F;1;0.2"],
    "Modal Case Definitions - Eigen": ["Name;Stiffness Type;Max Modes", "Modal;P-Delta;2"],
    "Load Case Definitions - Linear Static": ["Name;Load Type;Load Name;Load SF", "G;Load;G;1", "Q;Load;Q;1"],
    "Load Case Definitions - Response Spectrum": [
        *("Name;Load Name;Function;Trans Accel SF;Modal Case", ";;;mm/sec²;", "E;U1;F;9810;Modal")
    ],
    "Load Combination Definitions": ["Name;Type;Load Name;SF", "U;Linear Add;G;1.4", "U;;Q;1", "U;;E;0.3"],
}
TEXT = """
FRAMESECTION "BEAM" I3MOD 0.5
LINEASSIGN "B1" "First" RELEASE "M3I M3J" PARFIXM3I 500
AREAASSIGN "F1" "First" SECTION "SLAB" DIAPH "D1"
SEISMIC "Q" "User Coefficient" DIR "X+ECC" ECC 0.05 SHEARCOEFF 0.1
LINELOAD "B2" "First" TYPE "TRAPF" DIR "GRAV" LC "G" FSTART 1 FEND 3 RDSTART 0 RDEND 0.5
POINTLOAD "1" "First" TYPE "FORCE" LC "G" FX 7
AREALOAD "F1" "First" TYPE "UNIFF" DIR "GRAV" LC "G" FVAL 2
MASSSOURCE "M" INCLUDEELEMENTS "No" INCLUDELOADS "Yes"
MASSSOURCELOAD "M" "G" 0.9
FUNCTION "F" FUNCTYPE "SPECTRUM" TIMEVAL "0 0.4 1 0.2"
LOADCASE "E" TYPE "Response Spectrum" MODALCASE "Modal" ACCEL "U1" FUNC "F" SF 9.81
COMBO "U" LOADCASE "G" SF 1.4
COMBO "U" LOADCASE "Q" SF 1
COMBO "U" LOADCASE "E" SF 0.3
"""


def from_tables(folder, changes=None):
    tables = {title: rows for title, rows in (TABLES | (changes or {})).items() if rows}
    text = "\n".join(line for title, rows in tables.items() for line in (f"TABLE:  {title}", *rows))
    (folder / "tables.csv").write_text(text + "\n", encoding="utf-8")
    return fc.read(folder / "tables.csv")


def test_tables_and_text_agree(tmp_path):
    models = from_tables(tmp_path), read(tmp_path, frame(), MODAL, TEXT)
    assert not models[0].notes and not gaps(models[0])
    assert_close(*(array(model.run("U")["U"].frame_forces(), FORCES) for model in models))


def test_unknown_tables_and_columns_stop_what_depends_on_them(tmp_path):
    changes = {
        "Area Load Assignments - Non-uniform": ["UniqueName;Load Pattern;A", "1;Q;2"],
        "Joint Loads Assignments - Force": ["UniqueName;Load Pattern;FX;Odd", "First1;G;7;1"],
        "Load Case Definitions - Summary": ["Name;Type", "G;Linear Static", "Push;Nonlinear Static"],
    }
    model = from_tables(tmp_path, changes)
    assert gaps(model) == {
        "the table AREA LOAD ASSIGNMENTS - NON-UNIFORM": ("Q",),
        "the field ODD of POINTLOAD": ("G",),
    }
    assert "Nonlinear Static" in model.cases["Push"].feature


@pytest.mark.parametrize(
    "title", ["Story Definitions", "Point Object Connectivity", "Frame Assignments - Section Properties"]
)
def test_a_partial_export_is_refused(tmp_path, title):
    with pytest.raises(fc.InputError, match=f"has no table {title}"):
        from_tables(tmp_path, {title: []})
