"""Chapter 7 of TDY 2007 on frames that are small enough to work through step by step, apart from femcore."""

import math

import numpy as np
import pytest
from existing import frame
from scipy.optimize import brentq
from sections_by_strips import Strips

import femcore as fc
from femcore.codes.tdy2007.existing import tables

G, E, H, L, LOAD, KNOWN = 9.80665, 28e6, 3.0, 5.0, 40.0, 0.9
BAR, HOOP, FCT = math.pi * 0.02**2 / 4, math.pi * 0.008**2 / 4, 350 * math.sqrt(20)
INSET = 0.03 + 0.008 + 0.01
COLUMN = Strips(0.4, 0.4, [(INSET, 3 * BAR), (0.2, 2 * BAR), (0.4 - INSET, 3 * BAR)])
SAGGING, HOGGING = (Strips(0.5, 0.3, [(INSET, a * BAR), (0.5 - INSET, b * BAR)]) for a, b in ((3, 2), (2, 3)))
FACETS = 0.015
"""The error of a faceted surface, and of the hinge that is its hull."""


def portal(spacing=0.15, **beams):
    """Two portals in X, whose beams alone are loaded."""
    hoops = fc.Hoops(0.008, spacing)
    return fc.Model("kN, m").add(
        fc.Material("C20", E=E, nu=0.2, unit_weight=0),
        [fc.Rectangle("C", "C20", 0.4, 0.4), fc.Reinforcement("C", "S420", 0.03, bars=(8, 0.02), hoops=hoops)],
        fc.Rectangle("B", "C20", 0.5, 0.3),
        fc.Reinforcement("B", "S420", 0.03, top=(3, 0.02), bottom=(2, 0.02), hoops=hoops),
        [fc.Grid([0, L], [0, 4]), fc.Storeys([H], diaphragm="rigid"), fc.Columns("C"), fc.Beams("B", **beams)],
        [fc.Support("Base"), fc.Pattern("G", self_weight=1), fc.LineLoad("G", ["A1-B1@S1", "A2-B2@S1"], LOAD)],
    )


def assess(model, **options):
    given = {"zone": 1, "site": "Z3", "knowledge": "moderate", "dead": "G", "A0": 0.8} | options
    return model.assess(fc.TDY2007Assessment(**given))


def end(found, member, name="I", direction="+X"):
    (row,) = found.table("ends").where(Member=member, End=name, Direction=direction)
    return row


def bending(depth, width, length):
    """A cracked Timoshenko member's end moments for a unit rotation of one end."""
    EI = 0.4 * E * width * depth**3 / 12
    shear = 12 * EI / (E / 2.4 * 5 / 6 * width * depth * length**2)
    return EI / length * (4 + shear) / (1 + shear), EI / length * (2 - shear) / (1 + shear)


def shear_strength(width, depth, N=0.0, spacing=0.15):
    d, stress = depth - INSET, N / (width * depth) / 1e3
    return KNOWN * (0.8 * 0.65 * FCT * width * d * (1 + 0.07 * stress) + 2 * HOOP / spacing * 420e3 * d)


class Worked:
    """One portal by slope-deflection. Moments are magnitudes, at the foot and the top of a column."""

    def __init__(self, factor=1.0):
        (near, far), (a, b) = bending(0.4, 0.4, H), bending(0.5, 0.3, L)
        self.gravity = np.array([far, near]) * LOAD * L**2 / 12 / (near + a - b)
        # The columns' stretch turns the beam's chord.
        beam = 1 / (1 / (a + b) + 4 * H / (E * 0.16 * L**2))
        moments = (near + far) / H * (1 - np.array([far, near]) / (near + beam))
        self.period = 2 * math.pi * math.sqrt(LOAD * L / G / (2 * moments.sum() / H))
        self.shear = factor * 0.8 * 2.5 * LOAD * L
        self.drift = self.shear / (2 * moments.sum())
        self.moments = moments * self.drift * H
        self.ND, self.NE = LOAD * L / 2, 2 * self.moments[1] / L

    def column(self, side, at):
        """r, NK and MK of the windward (-1) or the leeward (1) column, at its foot (0) or its top (1)."""
        MD, ME, NE = side * self.gravity[at], self.moments[at], side * self.NE
        t = brentq(lambda t: KNOWN * COLUMN.capacity((self.ND + t * NE) / KNOWN) - MD - t * ME, 0.05, 1.5)
        return 1 / t, self.ND + t * NE, MD + t * ME


@pytest.fixture(scope="module", params=["modal", "equivalent"])
def linear(request):
    return assess(portal(), method=request.param)


def test_the_period_and_the_earthquake(linear):
    worked, row = Worked(), end(linear, "B1@S1")
    assert 0.15 < worked.period < 0.6
    assert linear.table("parameters")["X"][0] == pytest.approx(worked.period)
    expected = worked.gravity[0], worked.moments[0], worked.ND, worked.NE, worked.drift
    assert [row[name] for name in ("MD", "ME", "ND", "NE", "Drift")] == pytest.approx(expected)


@pytest.mark.parametrize(("member", "side"), [("A1@S1", -1), ("B1@S1", 1)])
def test_a_column_by_annex_7a(linear, member, side):
    (r, NK, foot), (_, _, top) = (Worked().column(side, at) for at in (0, 1))
    beam = KNOWN * (HOGGING if side > 0 else SAGGING).capacity(0)
    Ve, row = (foot + (beam if top >= 1.2 * beam else top)) / H, end(linear, member)
    assert [row[name] for name in ("r", "NK", "MK", "Ve")] == pytest.approx([r, NK, foot, Ve], rel=FACETS)
    assert row["Vr"] == pytest.approx(shear_strength(0.4, 0.4, NK), rel=1e-3)
    assert NK / (0.16 * 20e3) < 0.1
    assert Ve / (0.4 * (0.4 - INSET) * FCT) < 0.65
    assert [row[name] for name in ("Confined", "MN", "GV", "GC")] == ["no", 2, 3.5, 5]
    assert row["Zone"] == tables.ZONES[sum(r > limit for limit in (2, 3.5, 5))]


def test_a_beam_and_its_joint(linear):
    worked, (sagging, hogging) = Worked(), (KNOWN * own.capacity(0) for own in (SAGGING, HOGGING))
    MD, ME, d = worked.gravity[1], worked.moments[1], 0.5 - INSET
    first, second = (end(linear, "A1-B1@S1", name) for name in "IJ")
    assert (first["r"], second["r"]) == pytest.approx((ME / (sagging + MD), ME / (hogging - MD)), rel=FACETS)
    Ve = LOAD * L / 2 + (sagging + hogging) / L
    assert (second["Ve"], second["Vr"]) == pytest.approx((Ve, shear_strength(0.3, 0.5)), rel=5e-3)
    balance = BAR / (0.3 * d) / (0.85 * 0.85 * 20 / 420 * 600 / 1020)
    across, down = balance / 0.5, (Ve / (0.3 * d * FCT) - 0.65) / 0.65
    assert second["GV"] == pytest.approx(
        np.outer((1 - across, across), (1 - down, down)).ravel() @ (4, 3, 3, 2.5), rel=2e-3
    )
    joint = linear.table("joints").where(Joint="B1@S1")
    assert (joint["Ve"], joint["Vr"]) == pytest.approx((1.25 * 420e3 * 3 * BAR, KNOWN * 0.45 * 0.4 * 0.4 * 20e3))


def test_few_hoops_make_a_beam_brittle_only_if_the_earthquake_can_break_it():
    assert LOAD * L / 2 < shear_strength(0.3, 0.5, spacing=1.0) < LOAD * L / 2 + Worked().NE
    strong, weak = (assess(portal(1.0), A0=A0) for A0 in (0.8, 0.1))
    assert [own.table("members").where(Member="A1-B1@S1")["State"] for own in (strong, weak)] == ["brittle", "minimum"]
    assert (strong.passes, weak.passes) == (False, True)


def cantilevers():
    """Pinned beams leave four cantilevers under a constant axial force."""
    model = portal(release_i="M2 M3", release_j="M2 M3")
    model.remove(*model.all(fc.LineLoad))
    return model.add(fc.JointLoad("G", "S1", fz=-150))


def cantilever_period():
    near, far = bending(0.4, 0.4, H)
    return 2 * math.pi * math.sqrt(150 / G / ((near - far**2 / near) / H**2))


@pytest.mark.parametrize("method", ["pushover", "incremental"])
def test_a_push_to_the_demand_and_the_strains_there(method):
    found, T = assess(cantilevers(), method=method, p_delta=False, A0=0.3), cantilever_period()
    ay, Sae = KNOWN * COLUMN.capacity(150 / KNOWN) / H / 150, 0.75
    Sde = Sae * G * (T / 2 / math.pi) ** 2
    Sd = Sde * (1 + (Sae / ay - 1) * 0.6 / T) / (Sae / ay)
    (demand,) = found.table("demand").where(Direction="-X")
    assert (demand["Period"], demand["Sde"]) == pytest.approx((T, Sde))
    assert (demand["Sd"], demand["BaseShear"]) == pytest.approx((Sd, 600 * ay), rel=FACETS)
    rotation, row = (Sd - Sde * ay / Sae) / H, end(found, "A1@S1", direction="-X")
    curvature = COLUMN.yield_curvature(150) + rotation / 0.2
    _, face, steel = COLUMN.state(150, curvature)
    names = ("Rotation", "Curvature", "CoverStrain", "SteelStrain")
    assert [row[name] for name in names] == pytest.approx([rotation, curvature, face, steel], rel=2 * FACETS)
    assert steel > 0.01
    assert face - curvature * 0.034 < 0.0035
    assert (row["Zone"], found.table("performance")["Level"]) == ("significant", "life safety")


def test_p_delta_takes_its_share_of_the_strength():
    for method in ("pushover", "incremental"):
        plain, leaning = (assess(cantilevers(), method=method, p_delta=own).table("demand") for own in (False, True))
        assert leaning["Sa"] == pytest.approx(plain["Sa"] - leaning["Sd"] / H, rel=0.01)


def test_modes_that_stay_elastic_combine_as_a_spectrum_does():
    model, options = frame(3, dead=5), {"A0": 0.02, "p_delta": False}
    spectrum, steps = assess(model, **options), assess(model, method="incremental", **options)
    assert steps.table("demand")["BaseShear"][::2] == pytest.approx(
        [spectrum.table("parameters")[a][1] for a in "XY"], rel=2e-3
    )
    rows = [end(found, "B1@S1") for found in (spectrum, steps)]
    assert rows[1]["N"] == pytest.approx(rows[0]["ND"] + rows[0]["NE"], rel=1e-4)


@pytest.mark.parametrize(("count", "statistic"), [(3, np.max), (7, np.mean)])
def test_records_give_their_largest_or_their_mean(count, statistic):
    T, random = cantilever_period(), np.random.default_rng(count)
    motions = [fc.Motion(np.r_[0, 0.03 * random.standard_normal(60)], 0.004, name=str(n)) for n in range(count)]
    model = cantilevers().add(fc.Recording(own.name, [own]) for own in motions)
    found = assess(model, method="history", scaling="none", p_delta=False, rules={"damping": 0})
    peaks = []
    for motion in motions:
        u, rate, force, peak, w = 0.0, 0.0, 0.0, 0.0, 2 * math.pi / T
        for ground in np.interp(np.arange(0, 0.24, 1e-4), 0.004 * np.arange(61), motion.acceleration):
            rate -= 1e-4 * (ground * G + force)
            u += 1e-4 * rate
            force, peak = w**2 * u, max(peak, abs(w**2 * u))
        peaks.append(150 * peak / G)
    assert end(found, "A1@S1", direction="X")["Ve"] == pytest.approx(statistic(peaks), rel=0.01)
    assert found.verdict == "NOT CHECKED", "such records are too short and too weak for 2.9"


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        (tables.column_ratios(True, 0.25, 0.975), (2.25, 4.375, 5.875)),
        (tables.column_ratios(False, 0.7, 2.0), (1, 1.5, 2)),
        (tables.column_ratios(True, 0.71, 0.1), (1, 1, 1)),
        (tables.column_ratios(False, -0.2, 1.3), (1.5, 2.5, 3.5)),
        (tables.beam_ratios(True, -1, 0), (3, 7, 10)),
        (tables.beam_ratios(True, 0.5, 1.3), (2.5, 4, 5)),
        (tables.beam_ratios(False, 0.25, 0.65), (2.25, 3.5, 5.5)),
        (tables.concrete_strains(3), (0.0035, 0.0135, 0.018)),
        (tables.cracked_factor([0.05, 0.25, 0.9]), (0.4, 0.6, 0.8)),
    ],
)
def test_the_tables(limits, expected):
    assert np.ravel(limits) == pytest.approx(expected)
