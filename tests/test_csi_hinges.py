"""Hinges that SAP2000 and ETABS take from the section: scale factors, laws, bars and fibres."""

import math

import etabs_files
import pytest
from pytest import approx
from test_etabs_nonlinear import PUSH as ETABS_LOAD
from test_etabs_nonlinear import largest_shear, push
from test_sap2000_nonlinear import ASSIGNED, PUSH, STIFFNESS, hinge
from test_sap2000_tables import EI, LENGTH, read

import femcore as fc

__all__ = ["read"]
pytestmark = pytest.mark.filterwarnings("ignore::femcore.FemcoreWarning")
STEEL = {
    "MATERIAL PROPERTIES 03A - STEEL DATA": "Material=ÇELİK Fy=2E5 Fu=3E5 EffFy=2.2E5 SSCurveOpt=Simple "
    "SSHysType=Kinematic SHard=0.1 SMax=0.2 SRup=0.25 FinalSlope=-0.1"
}
OWN = "UseYldForce=Yes UseYldDispl=Yes"
MODULI = ("AS3=0", "AS3=0 Z33=0.001 Z22=0.0005")
CONCRETE = {
    "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES": "Material=C E1=3E7 U12=0.2\nMaterial=R E1=2E8 U12=0.3",
    "MATERIAL PROPERTIES 03B - CONCRETE DATA": "Material=C Fc=30000 SSCurveOpt=Mander SFc=0.002 SCap=0.005",
    "MATERIAL PROPERTIES 03E - REBAR DATA": "Material=R Fy=4E5 Fu=6E5 SSCurveOpt=Simple SHard=0.01 SCap=0.09",
    "REBAR SIZES": f"RebarID=20d Area={math.pi * 1e-4}\nRebarID=10d Area={math.pi * 0.25e-4}",
    "FRAME SECTION PROPERTIES 01 - GENERAL": "SectionName=RC Material=C Shape=Rectangular t3=0.6 t2=0.4",
}
COLUMN = CONCRETE | {
    "FRAME SECTION PROPERTIES 02 - CONCRETE COLUMN": "SectionName=RC RebarMatL=R RebarMatC=R ReinfConfig=Rectangular "
    "LatReinf=Ties Cover=0.03 NumBars3Dir=3 NumBars2Dir=5 BarSizeL=20d BarSizeC=10d SpacingC=0.1 NumCBars2=3 "
    "NumCBars3=4 ReinfType=Check"
}
BEAM = CONCRETE | {
    "FRAME SECTION PROPERTIES 03 - CONCRETE BEAM": "SectionName=RC RebarMatL=R TopCover=0.05 BotCover=0.06 "
    "TopLeftArea=0.002 BotLeftArea=0.001 TopRghtArea=0.0015 BotRghtArea=0.0008"
}
IN_CONCRETE = ('AnalSect="Kiriş 1"', "AnalSect=RC")
FIBRE = ASSIGNED | {"HINGES DEF 13 - FIBER - GENERAL": "HingeName=H DefType=Default LengthType=Relative SSRelLen=0.1"}


def only_hinge(model):
    (placed,) = model.all(fc.FrameHinges)
    return model.records("hinges")[placed.hinge]


def last_shear(model):
    return model.run("N")["N"].capacity()["BaseShear"][-1]


def test_a_steel_hinge_is_scaled_by_its_plastic_moment_and_yield_rotation(read):
    model = read(PUSH | STEEL | hinge(f"FDType=Moment-Rot {OWN}"), MODULI, ("TargetDispl=0.05", "TargetDispl=0.04"))
    hardening = 100 / (5 * 200 * LENGTH / (6 * EI))
    force = (0.04 + LENGTH * 200 / hardening) / (1 / STIFFNESS + LENGTH**2 / hardening)
    assert last_shear(model) == approx(-force, rel=1e-5)
    assert any("not the expected one" in note for note in model.notes)


@pytest.mark.parametrize(
    ("force", "general", "strength", "deformation"),
    [
        ("Moment M2", f"FDType=Moment-Rot {OWN}", 100, 100 * LENGTH / (6 * EI)),
        ("Moment M3", f"FDType=Moment-Curve {OWN} SSAbsLen=0.3", 200, 0.3 * 200 / EI),
        ("Moment M3", "FDType=Moment-Rot UseYldForce=Yes MRPosRoSF=0.01 MRNegRoSF=0.01", 200, 0.01),
        ("Axial P", f"FDType=Force-Displ {OWN}", 2000, 0.001 * LENGTH),
        ("Axial P", f"FDType=Stress-Strain {OWN} SSAbsLen=0.3", 2000, 0.001 * 0.3),
    ],
)
def test_each_kind_of_scale_factor(read, force, general, strength, deformation):
    found = only_hinge(read(PUSH | STEEL | hinge(general), MODULI, ("Moment M3", force)))
    assert [*found.backbone[1], *found.negative[1]] == approx([5 * deformation, 1.5 * strength] * 2)


def test_a_concrete_beam_has_the_strength_of_the_bars_at_that_end(read):
    tables = PUSH | BEAM | hinge("FDType=Moment-Rot UseYldForce=Yes MRPosRoSF=1 MRNegRoSF=1")
    for at, areas in ((0, (0.001, 0.002)), (1, (0.0008, 0.0015))):
        found = only_hinge(read(tables, IN_CONCRETE, ("RelDist=0", f"RelDist={at}")))
        # The rectangular stress block, which leaves out the bars in compression.
        block = [4e5 * a * (d - 4e5 * a / (1.7 * 3e4 * 0.4)) for a, d in zip(areas, (0.54, 0.55), strict=True)]
        assert [found.backbone[0][1], found.negative[0][1]] == approx(block, rel=0.02)


@pytest.mark.parametrize(
    ("name", "change", "strains", "stresses"),
    [
        ("R", ("", ""), [0.001, 0.01, 0.03, 0.09, 0.1], [2e5, 4e5, 5e5, 6e5, 4e5]),
        ("R", ("Opt=Simple", "Opt=Park"), [0.01, 0.05, 0.09], [4e5, 5.773e5, 6e5]),
        ("C", ("", ""), [-0.002, -0.004, -0.0045, -0.005], [-3e4, -2.4e4, -1.2e4, 0]),
        ("C", ("Opt=Mander", "Opt=Simple"), [-0.001, -0.002, -0.005], [-2.25e4, -3e4, -2.4e4]),
        ("R", ("Opt=Simple", 'Opt="User Defined"'), [0.001, 0.006], [2e5, 4.5e5]),
    ],
)
def test_stress_strain_curves(read, name, change, strains, stresses):
    points = ((-0.01, -3e5), (-0.001, -2e5), (0, 0), (0.002, 4e5), (0.01, 5e5))
    user = {
        "MATERIAL PROPERTIES 04 - USER STRESS-STRAIN CURVES": "\n".join(
            f"Material=R Strain={strain} Stress={stress}" for strain, stress in points
        )
    }
    law = read(COLUMN | user, IN_CONCRETE, change).records("laws")[name]
    assert law.drive(strains, "kN, m").stress == approx(stresses, rel=0.01, abs=1)


def test_a_fibre_hinge_is_that_of_the_same_column_from_a_script(read):
    model = read(PUSH | COLUMN | FIBRE, IN_CONCRETE, ("TargetDispl=0.05", "TargetDispl=0.015"))
    twin = fc.Model("kN, m").add(
        [fc.Material("C", 3e7, 0.2), fc.Rectangle("RC", "C", 0.6, 0.4), model.records("laws")["R"]],
        fc.Mander("C", 3e4, 0.002, 0.004, E=3e7, spalling_strain=0.005),
        fc.Reinforcement(
            "RC", "R", 0.03, top=(3, 0.02), bottom=(3, 0.02), sides=(3, 0.02), hoops=fc.Hoops(0.01, 0.1, (3, 4))
        ),
        [fc.Joint("1"), fc.Joint("2", y=LENGTH), fc.Frame("1", "1", "2", "RC"), fc.Support("1")],
        [fc.FibreHinge("H", 0.25), fc.FrameHinges("1", "H", at=0), fc.Pattern("P"), fc.JointLoad("P", "2", fz=-1)],
        fc.Pushover("N", "Z", -0.015, joint="2", loads="P"),
    )
    assert last_shear(model) == approx(last_shear(twin), rel=1e-5)


def test_a_users_fibres_yield_together(read):
    rows = "\n".join(
        f"HingeName=H Area=0.001 Coord2={y} Coord3={z} Material=ÇELİK" for y in (-0.1, 0.1) for z in (-0.03, 0.03)
    )
    tables = PUSH | STEEL | FIBRE | {"HINGES DEF 14 - FIBER - FIBER DATA": rows}
    assert last_shear(read(tables, ("DefType=Default", "DefType=User"))) == approx(-0.004 * 2e5 * 0.1 / LENGTH)


@pytest.mark.parametrize(
    ("tables", "change", "feature"),
    [
        (COLUMN | FIBRE, ("=Check", "=Design"), "to be designed"),
        (COLUMN | FIBRE, ("Cover=0.03", "Cover=0.3"), "no room for bars"),
        (COLUMN | FIBRE, ("Fc=30000", "Fc=much"), "not a number"),
        (COLUMN | FIBRE, ("BarSizeL=20d", "BarSizeL=21d"), "REBAR SIZES"),
        (COLUMN | FIBRE, ("Opt=Mander", "Opt=User"), "curve of the concrete"),
        (COLUMN | FIBRE, ("SCap=0.09", "SCap=0.09 UseCTDef=Yes"), "Caltrans"),
        (BEAM | FIBRE, ("RelDist=0", "RelDist=0.5"), "different bars"),
        (BEAM | hinge(f"FDType=Moment-Rot {OWN}"), ("", ""), "yield rotation of concrete"),
        (BEAM | hinge(f"FDType=Force-Displ {OWN}"), ("Moment M3", "Shear V2"), "in V2"),
    ],
)
def test_what_a_section_lacks_stops_only_nonlinear_cases(read, tables, change, feature):
    results = read(PUSH | tables, IN_CONCRETE, change).run()
    assert list(results) == ["P", "Q"]
    assert feature in str(results.failures["N"])


ETABS = """
MATERIAL "S" TYPE "Steel" FY 2E5 FU 3E5 SSTYPE "Simple" STRAINATHARDENING 0.1 STRAINATMAXSTRESS 0.2 STRAINATRUPTURE 0.3
MATERIAL "C" FC 30000 HYSTYPE "Concrete" SSTYPE "Mander" STRAINATFC 0.002 STRAINATULTIMATE 0.005
MATERIAL "R" TYPE "Rebar" E 2E8 FY 4E5 FU 6E5 SSTYPE "Simple" STRAINATHARDENING 0.01 STRAINATULTIMATE 0.09
FRAMESECTION "I" MATERIAL "S" SHAPE "Steel I/Wide Flange" D 0.3 B 0.15 TF 0.01 TW 0.006
CONCRETESECTION "COL" LONGBARMATERIAL "R" CONFINEBARMATERIAL "R" TYPE "Column" PATTERN "R-5-3" DESIGNCHECK "CHECK"
CONCRETESECTION "COL" COVER 0.03 LONGBARAREA 3.14159265E-4 CONFINEBARAREA 7.85398163E-5 CONFINEBARSPACING 0.1
CONCRETESECTION "COL" NUMCONFINEBARS2 3 NUMCONFINEBARS3 4
HINGEASSIGN "C1" "First" HINGEPROP "H" RDISTANCE 0
"""
ETABS_FIBRE = 'HINGE "H" DOF "FiberPM2M3" FROMSECTION "Yes" HINGERELLENGTH 0.1'


def etabs_post(folder, section, definition):
    post = etabs_files.POST.replace("BAR", section)
    return etabs_files.read(folder, post, ETABS, ETABS_LOAD, definition, push('LOADPAT "Q" SF 1', 0.3))


@pytest.mark.parametrize(
    ("definition", "tolerance"),
    [('HINGE "H" DOF "M3" TYPE "Moment-Rotation" "B" 0 1 "C" 50 1', 1e-4), (ETABS_FIBRE, 2e-3)],
)
def test_an_etabs_steel_post_reaches_its_plastic_moment(tmp_path, definition, tolerance):
    """The plastic modulus is summed over cells, and those on the neutral axis add nothing."""
    moment = 2e5 * (0.15 * 0.01 * 0.29 + 0.006 * 0.28**2 / 4)
    assert largest_shear(etabs_post(tmp_path, "I", definition)) == approx(-moment / 4, rel=tolerance)


def test_both_programs_give_the_same_column(read, tmp_path):
    models = etabs_post(tmp_path, "COL", ETABS_FIBRE), read(COLUMN, IN_CONCRETE)
    first, second = (
        fc.SectionAnalysis(model, name).moment_curvature(P=-1000).ultimate
        for model, name in zip(models, ("COL", "RC"), strict=True)
    )
    assert (first.curvature, first.moment) == approx((second.curvature, second.moment), rel=1e-5)


@pytest.mark.parametrize(
    ("section", "definition", "feature"),
    [
        ("BAR", ETABS_FIBRE, "no outline"),
        ("BEAM", ETABS_FIBRE, "to be designed"),
        ("I", ETABS_FIBRE.replace("Yes", "No"), "user's own"),
        ("I", 'HINGE "H" DOF "PM2M3"', "single force"),
        ("I", 'HINGE "H" DOF "P" TYPE "Force-Displacement" "B" 0 1 FORCESFP 1 MOVESFP 1', "MOVESFP"),
    ],
)
def test_what_etabs_hinges_lack_stops_only_nonlinear_cases(tmp_path, section, definition, feature):
    ((found, cases),) = etabs_files.gaps(etabs_post(tmp_path, section, definition)).items()
    assert feature in found
    assert cases == ("P",)
