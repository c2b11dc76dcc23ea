"""Chapter 5 of TBDY 2018 on a tower's column and beam, whose values come from a separate calculation in layers."""

import math

import numpy as np
import pytest
from existing import STEP, short_pairs
from oscillator import peak_oriented_peak

import femcore as fc
from femcore.codes.performance.displacement import Hazard, demand_on, elastoplastic
from femcore.codes.tbdy2018 import Site, limits

G, E, AXIAL = 9.80665, 41e6, 10000.0
SITE = Site("ZC", DD2=(1.2, 0.4))
SDS, SD1 = 1.2 * 1.2, 1.5 * 0.4
MASS = AXIAL / (1 + 0.2 * SDS) / G
COLUMN, BEAM = (1.1, 1.1, 2.2, 0.03), (0.6, 0.8, 3.6, 0.02)
SECTIONS = [
    # Depth, width, Ls and db; and then My, φy, φu, θy, (EI)e/EI and θp of GÖ
    (COLUMN, 7509, 0.00424, 0.0363, 0.00664, 0.166, 0.0135),
    (COLUMN, 11134, 0.00456, 0.0398, 0.00695, 0.235, 0.0149),
    (COLUMN, 13956, 0.00448, 0.0453, 0.00687, 0.298, 0.0172),
    (BEAM, 607, 0.00572, 0.0611, 0.00956, 0.129, 0.0143),
    ((*BEAM[:3], 0.017), 645, 0.00577, 0.0612, 0.00949, 0.138, 0.0138),
]
MY, *_, SHARE, LIMIT = SECTIONS[1][1:]
PRINTED = 0.005
"""The values have three digits."""


@pytest.mark.parametrize(("sizes", "moment", "yielding", "last", "rotation", "share", "plastic"), SECTIONS)
def test_the_yield_rotation_the_stiffness_and_the_limits(sizes, moment, yielding, last, rotation, share, plastic):
    depth, width, span, bar = sizes
    assert limits.yield_rotation(yielding, depth, span, bar, 504, 78) == pytest.approx(rotation, rel=PRINTED)
    gross = E * width * depth**3 / 12
    assert limits.effective_stiffness(moment, rotation, span) / gross == pytest.approx(share, rel=PRINTED)
    expected = [0, 0.75 * plastic, plastic]
    assert limits.rotation_limits(yielding, last, depth, span, bar) == pytest.approx(expected, rel=PRINTED)


@pytest.mark.parametrize(
    ("index", "circular", "concrete"),
    [(0, False, 0.0035), (0.00416, False, 0.00608), (0.01, True, 0.0105), (0.2, False, 0.018)],
)
def test_the_limits_on_strain(index, circular, concrete):
    found = limits.strain_limits(index, 0.08, circular=circular)
    assert found.concrete == pytest.approx([0.0025, 0.75 * concrete, concrete], rel=1e-4)
    assert found.steel == pytest.approx([0.0075, 0.024, 0.032])


def test_a_critical_force_is_the_mean_and_a_deviation_within_bounds():
    peaks = np.array([[9.0, 7, 1], [10, 10, 10], [11, 13, 19]])
    assert limits.critical_demand(peaks) == pytest.approx([12, 13, 15])


@pytest.mark.parametrize(("period", "Ry", "CR", "Sd"), [(0.2, 4.152, 1.243, 0.01046), (3.67, 1, 1, 0.2038)])
def test_the_demand_of_annex_5b(period, Ry, CR, Sd):
    spectrum, root = Site("ZC", DD1=(0.692, 0.149)).spectrum("DD1"), (2 * math.pi / period) ** 2
    diagram = np.array([0, 2 / root, 1]), np.array([0, 2.0, 2.0])
    found = demand_on(*diagram, period, Hazard("DD1", spectrum.elastic, spectrum.TB), 9.81, elastoplastic)
    assert (max(found.Ry, 1), found.CR, found.Sd) == pytest.approx((Ry, CR, Sd), rel=5e-4)


def tower_frame(height, beams):
    """Four columns, each under ``AXIAL`` in Eq. 5.1. The beams are 7.2 m long."""
    return fc.Model("kN, m").add(
        fc.Material("C60", E=E, nu=0.2, unit_weight=0),
        fc.Rectangle("C21", "C60", 1.1, 1.1),
        fc.Reinforcement("C21", "B420C", 0.032, bars=(44, 0.03), hoops=fc.Hoops(0.016, 0.1, legs=6)),
        fc.Rectangle("B7", "C60", 0.6, 0.8),
        fc.Reinforcement("B7", "B420C", 0.02, top=[(5, 0.014), (5, 0.02)], bottom=(7, 0.02), hoops=fc.Hoops(0.01, 0.1)),
        [fc.Grid([0, 7.2], [0, 7.2]), fc.Storeys([height], diaphragm="rigid"), fc.Columns("C21"), beams],
        [fc.Support("Base"), fc.Pattern("G"), fc.JointLoad("G", "S1", fz=-MASS * G)],
    )


def cantilevers():
    """Their height is their shear span, which is that of the separate calculation."""
    return tower_frame(2.2, fc.Beams("B7", release_i="M2 M3 T", release_j="M2 M3"))


def assess(model, **options):
    return model.assess(fc.TBDY2018Assessment(**{"site": SITE, "dead": "G", "method": "pushover"} | options))


def test_the_hinges_are_made_from_the_reinforcement():
    hinges = assess(tower_frame(4.4, fc.Beams("B7"))).table("hinges")
    for member, sense, index, (sizes, *values) in (
        ("A1@S1", "M3", 0.06043, SECTIONS[1]),
        ("B2@S1", "M2", 0.06043, SECTIONS[1]),
        ("A1-B1@S1", "+M3", 0.00416, SECTIONS[3]),
        ("A1-B1@S1", "-M3", 0.00416, SECTIONS[4]),
    ):
        (row,) = hinges.where(Member=member, Sense=sense)
        # One stiffness serves both senses of a beam.
        values[4] = SHARE if sizes is COLUMN else (0.129 + 0.138) / 2
        names = ("ωwe", "Ls", "My", "φy", "φu", "θy", "EIe/EI", "θpGÖ")
        assert [row[name] for name in names] == pytest.approx([index, sizes[2], *values], rel=2 * PRINTED)


def cantilever_stiffness(height=2.2):
    """That of the moment at the foot over the height, and what P-delta takes from it."""
    flexibility = height**3 / (3 * SHARE * E * 1.1**4 / 12) + height / (E / 2.4 * 5 / 6 * 1.1**2)
    return 1 / flexibility, AXIAL / height


def test_four_cantilevers_are_pushed_to_the_demand_of_annex_5b():
    (elastic, leaning), found = cantilever_stiffness(), assess(cantilevers())
    root, yielding = (elastic - leaning) / MASS, MY / 2.2 / elastic
    period = 2 * math.pi / math.sqrt(root)
    Sd = Sde = SDS * G / root
    for _ in range(20):
        area = (elastic * yielding * (Sd - yielding / 2) - leaning * Sd**2 / 2) / MASS
        Ry = SDS * G / (root * (Sd - math.sqrt(Sd**2 - 2 * area / root)))
        Sd = Sde * (1 + (Ry - 1) * SD1 / SDS / period) / Ry
    (row,) = found.table("demand").where(Direction="-Y")
    shear = MY / 2.2 - leaning * Sd
    assert [row[name] for name in ("Period", "Ry", "Sd", "BaseShear")] == pytest.approx(
        [period, Ry, Sd, 4 * shear], rel=0.01
    )
    # Eq. 4.9 adds 0.3 of the same rotation from the other direction.
    rotation, (column,) = 1.3 * (Sd - yielding) / 2.2, found.table("members").where(Member="A1@S1")
    assert (column["Rotation"], column["ShareOfGÖ"]) == pytest.approx((rotation, rotation / LIMIT), rel=0.02)
    depth, hoops = 1.1 - 0.063, 6 * math.pi * 0.008**2 / 0.1
    strength = (0.8 * 0.65 * 350 * math.sqrt(78) * 1.1 * (1 + 0.07 * AXIAL / 1210) + hoops * 504e3) * depth
    assert column["ShearStrength"] == pytest.approx(min(strength, 850 * math.sqrt(78) * 1.1 * depth))
    assert rotation > LIMIT
    assert (column["State"], found.verdict) == ("beyond GÖ", "FAILS")


def test_a_diagram_that_slopes_down_gives_no_pass():
    found = assess(cantilevers(), site=Site("ZC", DD2=(0.8, 0.2)))
    assert 0 < found.table("members")["ShareOfGÖ"].max() < 0.75
    assert set(found.checks.where(Clause=["5B.3.6", "5.8.1", "5.8.1.5"])["Verdict"]) == {"NOT CHECKED"}
    assert set(found.table("members")["State"]) == {"not known"}


def test_four_cantilevers_are_shaken_as_one_oscillator(one_process):
    step, (elastic, leaning) = STEP, cantilever_stiffness()
    grounds = [first.acceleration for first, _ in short_pairs()]
    model = cantilevers().add(
        fc.Recording(f"R{n}", [fc.Motion(own, step), fc.Motion(1e-4 * own[::-1], step)], event=f"E{n}")
        for n, own in enumerate(grounds)
    )
    found = assess(model, method="history")
    circular = math.sqrt((elastic - leaning) / MASS)
    low, high = circular / 1.5, circular / 0.2
    damping = 0.1 * low * high / (low + high), 0.1 / (low + high)
    peaks = np.array(
        [
            peak_oriented_peak(MASS, elastic, MY / 2.2, leaning, damping, G * factor * ground, step)
            for factor, ground in zip(found.table("records")["Factor"], grounds, strict=True)
        ]
    )
    rotation = (peaks - MY / 2.2 / elastic).mean() / 2.2
    # Half of the runs are across X.
    (drift,) = found.table("drifts").where(Direction="X")
    assert (drift["Mean"], drift["Worst"]) == pytest.approx((peaks.mean() / 4.4, peaks.max() / 2.2), rel=0.03)
    (column,) = found.table("members").where(Member="B1@S1")
    assert (column["Rotation"], column["ShareOfGÖ"]) == pytest.approx((rotation, rotation / LIMIT), rel=0.03)
