"""Small ETABS text files."""

import femcore as fc

HEAD = """
$ PROGRAM INFORMATION
  PROGRAM "ETABS" VERSION "21.0.0"
  UNITS "KN" "M" "C"
  STORY "Roof" HEIGHT 3
  STORY "First" HEIGHT 4
  STORY "Base" ELEV 0
  DIAPHRAGM "D1" TYPE RIGID
  MATERIAL "C" TYPE "Concrete" WEIGHTPERVOLUME 25
  MATERIAL "C" SYMTYPE "Isotropic" E 3E+07 U 0.2 A 1E-05
  MATERIAL "S" SYMTYPE "Isotropic" E 2E+08 U 0.3 A 1E-05 WEIGHTPERVOLUME 78
  FRAMESECTION "COL" MATERIAL "C" SHAPE "Concrete Rectangular" D 0.6 B 0.4
  FRAMESECTION "BEAM" MATERIAL "C" SHAPE "Concrete Rectangular" D 0.5 B 0.3
  FRAMESECTION "BAR" MATERIAL "S" SHAPE "General" D 0.2 B 0.2 AREA 0.01 I33 1E-04 I22 5E-05 TORSION 2E-05
  SHELLPROP "SLAB" PROPTYPE "Slab" MATERIAL "C" MODELINGTYPE "ShellThin" SLABTYPE "Slab" SLABTHICKNESS 0.2
  SHELLPROP "SKIN" PROPTYPE "Slab" MATERIAL "C" MODELINGTYPE "Membrane" SLABTYPE "Slab" SLABTHICKNESS 0.2
  SHELLPROP "PLANK" PROPTYPE "Slab" MATERIAL "C" MODELINGTYPE "Membrane" ONEWAYLOADDIST "Yes" SLABTHICKNESS 0.2
  SHELLPROP "WALL" PROPTYPE "Wall" MATERIAL "C" MODELINGTYPE "ShellThin" WALLTHICKNESS 0.25
  POINT "1" 0 0
  POINT "2" 6 0
  POINT "3" 6 4
  POINT "4" 0 4
  POINT "5" 2 1
  POINT "6" 4 1
  POINT "7" 4 3
  POINT "8" 2 3
  LINE "B1" BEAM "1" "2" 0
  LINE "B2" BEAM "2" "3" 0
  LINE "B3" BEAM "4" "3" 0
  LINE "B4" BEAM "1" "4" 0
  LINE "C1" COLUMN "1" "1" 1
  LINE "C2" COLUMN "2" "2" 1
  LINE "C3" COLUMN "3" "3" 1
  LINE "C4" COLUMN "4" "4" 1
  AREA "F1" FLOOR 4 "1" "2" "3" "4" 0 0 0 0
  AREA "A1" AREA 4 "5" "6" "7" "8" 0 0 0 0
  AREA "W1" PANEL 4 "1" "2" "2" "1" 1 1 0 0
  LOADPATTERN "G" TYPE "Dead" SELFWEIGHT 1
  LOADPATTERN "Q" TYPE "Live" SELFWEIGHT 0
  LOADCASE "G" TYPE "Linear Static" INITCOND "PRESET"
  LOADCASE "G" LOADPAT "G" SF 1
  LOADCASE "Q" TYPE "Linear Static" INITCOND "PRESET"
  LOADCASE "Q" LOADPAT "Q" SF 1
"""
FIXED = 'RESTRAINT "UX UY UZ RX RY RZ"'
POST = f"""
  POINTASSIGN "1" "Base" {FIXED}
  LINEASSIGN "C1" "First" SECTION "BAR"
"""
"""A cantilever 4 high, with EI = 2e4 for sway along X."""
MODAL = 'LOADCASE "Modal" TYPE "Modal - Eigen" INITCOND "PRESET" MAXMODES 2'


def frame(*storeys):
    """One bay of 6 by 4."""
    lines = [f'POINTASSIGN "{n}" "Base" {FIXED}' for n in "1234"]
    for storey in storeys or ["First"]:
        lines += [f'LINEASSIGN "C{n}" "{storey}" SECTION "COL"' for n in "1234"]
        lines += [f'LINEASSIGN "B{n}" "{storey}" SECTION "BEAM" CARDINALPT 8' for n in "1234"]
    return "\n".join(lines)


def read(folder, *parts, head=HEAD, end="END"):
    (folder / "model.e2k").write_text("\n".join((head, *parts, end)), encoding="utf-8")
    return fc.read(folder / "model.e2k")


def gaps(model):
    """What is unsupported, with the patterns or cases that it stops."""
    return {entry.feature: (*entry.patterns, *entry.cases) for entry in model.all(fc.Unsupported)}
