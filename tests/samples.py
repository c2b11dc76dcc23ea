"""One small file of each format that femcore reads, with the way to read it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import etabs_files
import test_compare
import test_etabs_nonlinear
import test_etabs_tables
import test_mesh_files
import test_record_files
import test_sap2000
import test_sap2000_dynamics

import femcore as fc
from femcore.codes.ryteie2019.tables import SHIPPED, read_tables
from femcore.formats.csi.function_files import read_numbers
from femcore.formats.csi.result_tables import read_reference
from femcore.formats.shape_files import ShapeLibrary
from femcore.units import Units

KEPT = max(path for path in (Path(__file__).parent / "releases").iterdir() if (path / "model.toml").is_file())
UNITS = Units("kN", "m")
TOML = """version = 1
units = "kip, in"
active = "XZ"
sections = [{ kind = "rectangle", name = "Kiriş", material = "C30", depth = 20.5, width = 12, modifiers.i33 = 0.3 }]
grids = [{ x = [0, 200.5] }]
storeys = [{ kind = "stack", heights = [140, 120], diaphragm = "rigid" }]
supports = [{ on = "Base", dofs = "pinned" }]
patterns = [{ name = "Öz ağırlık", self_weight = 1 }]
loads = [{ kind = "line", pattern = "Öz ağırlık", on = "Beams", value = 1.5e-1, direction = "gravity" }]

[[frames]]
kind = "columns"
section = "Kiriş"

[[frames]]
kind = "beams"
section = "Kiriş"
release_i = "M3"

[[cases]]
kind = "static"
name = "Öz ağırlık"
"""
SHAPES = "name,kind,unit,depth,width,flange,web,area\nMINE,i,mm,303.4,165,10.2,6.5,5130\nOTHER,pipe,in,4.5,,,0.25,\n"
LOG = """ E I G E N   M O D A L   A N A L Y S I S
 CASE: Modal
 NUMBER OF FRAME/CABLE/TENDON ELEMENTS = 1
 Found mode      1  of      2:  EV= 2.3437500E+02,  f=     2.436553,  T=     0.410416
 Found mode      2  of      2:  EV= 4.6875000E+02,  f=     3.445806,  T=     0.290208
 A N A L Y S I S   C O M P L E T E
"""
FUNCTION = "Zaman (s)  İvme\n0.00  0.0\n0.01  1.5E-01\n0.02  -2.5E-01\n0.03  0.125\n"


class Sample(NamedTuple):
    text: str
    read: Callable[[Path], object]


def _reference(path):
    return read_reference([path], UNITS)


def _etabs():
    floor = 'AREAASSIGN "F1" "First" SECTION "SKIN" DIAPH "D1"\nAREAASSIGN "W1" "First" SECTION "WALL" PIER "P1"'
    text = test_etabs_tables.TEXT.replace('AREAASSIGN "F1" "First" SECTION "SLAB" DIAPH "D1"', floor)
    parts = (etabs_files.HEAD, etabs_files.frame(), text, etabs_files.MODAL, test_etabs_nonlinear.HINGE, "END\n")
    return "\n".join(parts)


def _etabs_tables():
    return "".join(f"TABLE: {name}\n" + "\n".join(rows) + "\n" for name, rows in test_etabs_tables.TABLES.items())


def _sap2000_history():
    function = 'TABLE: "FUNCTION - TIME HISTORY - USER"\n Name=F Time=0 Value=0\n Name=F Time=0.5 Value=1\n'
    return f"{test_sap2000_dynamics.OSCILLATOR}{test_sap2000_dynamics.HISTORY}\n{function}END TABLE DATA\n"


SAMPLES = {
    "model.toml": Sample(TOML, fc.read),
    "model.s2k": Sample(test_sap2000.CANTILEVER, fc.read),
    "history.s2k": Sample(_sap2000_history(), fc.read),
    "model.e2k": Sample(_etabs(), fc.read),
    "tables.csv": Sample(_etabs_tables(), fc.read),
    "results.csv": Sample(test_compare.ETABS, _reference),
    "run.log": Sample(LOG, _reference),
    "function.txt": Sample(FUNCTION, lambda path: read_numbers(path, 1)),
    "peer.at2": Sample(test_record_files.peer(), fc.read_motions),
    "esm.asc": Sample(test_record_files.esm(), fc.read_motions),
    "record.csv": Sample(test_record_files.CSV, fc.read_motions),
    "shapes.csv": Sample(SHAPES, lambda path: ShapeLibrary(path.parent).section("S", "S275", "MINE", UNITS)),
    "mesh.msh": Sample(test_mesh_files.GMSH, lambda path: fc.read_mesh(path, "kN, m")),
    "rules.toml": Sample(SHIPPED.read_text(encoding="utf-8"), read_tables),
}
