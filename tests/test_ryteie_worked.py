"""A frame of two storeys and one bay, worked step by step as a plane frame by the stiffness method.

Only the sections' flexural strengths come from femcore, whose section analysis has its own tests.
"""

import functools
import math

import numpy as np
import pytest
from existing import MID_RISE, SITE, risk, sections
from helpers import assert_close
from scipy.linalg import eigh

import femcore as fc

pytestmark = pytest.mark.filterwarnings("ignore:the dead patterns have no self-weight")

H, L, DEAD, LIVE, K = 3.0, 5.0, 60.0, 20.0, 0.9
E = 5000 * math.sqrt(20) * 1e3
COLUMNS = {"A1@S1": (0, 2), "B1@S1": (1, 3), "A1@S2": (2, 4), "B1@S2": (3, 5)}
BEAMS = [(2, 3), (4, 5)]
SIZE = 10
"""Each floor's sway, and then the rise and the anticlockwise turn of each of the four free joints."""
MASS = (DEAD + 0.3 * LIVE) * L / 9.80665


def model(bar):
    built = fc.Model("kN, m").add(sections(spacing=0.2, column_bar=bar), fc.Grid([0, L], [0, 4]))
    built.add(fc.Storeys([H, H], diaphragm="rigid"), fc.Columns("C"), fc.Support("Base"))
    built.add(fc.Beams("B", along="X", groups="loaded"), fc.Beams("B", along="Y"))
    return built.add(
        fc.Pattern("G"), fc.LineLoad("G", "loaded", DEAD), fc.Pattern("Q"), fc.LineLoad("Q", "loaded", LIVE)
    )


@functools.cache
def surface(name, bar):
    laws = fc.TDY2007Concrete("C20"), fc.TDY2007Steel("S420")
    return fc.SectionAnalysis(fc.Model("kN, m").add(sections(spacing=0.2, column_bar=bar), laws), name).surface


def motion(joint):
    """(3, SIZE): its sway, rise and turn."""
    rows = np.zeros((3, SIZE))
    if joint >= 2:
        rows[0, joint // 2 - 1], rows[1, 2 * joint - 2], rows[2, 2 * joint - 1] = 1, 1, 1
    return rows


def bending(width, factor, length):
    """End moments from the end rotations against the chord, with shear deformation."""
    rigidity, shear = factor * E * width * 0.5**3 / 12, 0.4 * E * width * 0.5 * 5 / 6
    return np.linalg.inv(length / (6 * rigidity) * np.array([[2, -1], [-1, 2]]) + 1 / (shear * length))


def column_turns(i, j):
    return np.array([motion(i)[2], motion(j)[2]]) + (motion(j)[0] - motion(i)[0]) / H


def beam_turns(i, j):
    return np.array([motion(i)[2], motion(j)[2]]) - (motion(j)[1] - motion(i)[1]) / L


class Frame:
    def __init__(self, softening=(1, 1, 1, 1)):
        self.turns = np.array([column_turns(*ends) for ends in COLUMNS.values()])
        self.moments = np.array(
            [bending(0.4, 0.5 * f, H) @ turns for f, turns in zip(softening, self.turns, strict=True)]
        )
        stretch = np.array([motion(j)[1] - motion(i)[1] for i, j in COLUMNS.values()])
        self.axial = E * 0.2 / H * stretch
        self.drifts = np.array([motion(j)[0] - motion(i)[0] for i, j in COLUMNS.values()]) / H
        self.beams = np.array([bending(0.3, 0.3, L) @ beam_turns(*ends) for ends in BEAMS])
        self.stiffness = np.einsum("mei,mej->ij", self.turns, self.moments) + stretch.T @ self.axial
        self.stiffness += sum(beam_turns(*ends).T @ own for ends, own in zip(BEAMS, self.beams, strict=True))
        flexibility = np.linalg.inv(self.stiffness)[:, :2]
        self.roots, sways = eigh(np.linalg.inv(flexibility[:2]), MASS * np.eye(2))
        self.shapes = flexibility @ sways * MASS * self.roots * (MASS * sways.sum(axis=0))
        self.periods = 2 * np.pi / np.sqrt(self.roots)

    def gravity(self, load):
        fixed = np.array([1, -1]) * load * L**2 / 12
        forces = -sum(load * L / 2 * motion(j)[1] + fixed[end] * motion(j)[2] for b in BEAMS for end, j in enumerate(b))
        moved = np.linalg.solve(self.stiffness, forces)
        return moved, self.beams @ moved + fixed

    def peak(self, rows, displacements):
        parts, r = rows @ self.shapes * displacements, self.periods[1] / self.periods[0]
        rho = 8 * 0.05**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * 0.05**2 * r * (1 + r) ** 2)
        return np.sign(parts[..., 0]) * np.sqrt((parts**2).sum(axis=-1) + 2 * rho * parts.prod(axis=-1))


class FirstAnalysis:
    """Under +X."""

    def __init__(self, bar, scale, from_design):
        frame = self.frame = Frame()
        self.sde = scale * SITE.spectrum("DD2")(frame.periods) * 9.80665 / frame.roots
        self.rest = frame.gravity(DEAD + 0.3 * LIVE)[0]
        quake, held = frame.peak(frame.moments, self.sde), frame.moments @ self.rest
        self.elastic = held + quake
        self.compression = -(frame.axial @ self.rest + frame.peak(frame.axial, self.sde) / 6)
        own = K * surface("C", bar).moment_capacity(-self.compression)[:, None] * np.ones(2)
        self.own = own
        self.m = np.abs(self.elastic) / own
        # Sway to +X makes each beam sag at its left end, and hog at its right.
        if from_design:
            beams = np.abs(frame.gravity(1.4 * DEAD + 1.6 * LIVE)[1]) * (1 / 3, 1)
        else:
            beams = np.tile(K * surface("B", bar).moment_capacity(0, [0, 180]), (2, 1))
        shared, size = np.full((4, 2), np.inf), np.abs(quake)
        for side in (0, 1):
            both = size[side, 1] + size[2 + side, 0]
            shared[side, 1], shared[2 + side, 0] = beams[0, side] * np.array([size[side, 1], size[2 + side, 0]]) / both
            shared[2 + side, 1] = beams[1, side]
        self.hinging = ["/".join("KiM" if end else "KoM" for end in ends) for ends in shared <= own]
        self.hinge = np.minimum(shared, own)
        bound = np.abs(held.sum(axis=1) + frame.peak(frame.moments.sum(axis=1), self.sde) / 2)
        depth, legs = 500 - 30 - 10 - 500 * bar, 3 * math.pi * 10**2 / 4
        gain = 1 + 0.07 * self.compression / 0.2 / 1e3
        strength = K * (0.5 * 0.35 * math.sqrt(20) * 400 * depth * gain + legs * 420 * depth / 200) / 1e3
        self.Ve, self.Vr = np.minimum(self.hinge.sum(axis=1), bound) / H, strength
        self.shear_ratio = self.Ve / self.Vr
        assert (self.shear_ratio < 1.1).all()
        hoops = (legs / 200 / (500 - 60 - 10) - 0.0005) / 0.0055
        load = np.clip((self.compression / (20e3 * 0.2) - 0.1) / 0.5, 0, 1)
        self.m_limit = (1 - load) * (2 + 3 * hoops) + load * (1 + 1.5 * hoops)
        self.limit = (1 - load) * (0.01 + 0.02 * hoops) + load * (0.005 + 0.0025 * hoops)

    def storeys(self, frame, failed):
        stress = (-self.frame.axial @ self.rest / (20e3 * 0.2)).reshape(2, 2).mean(axis=1)
        rows = frame.moments.sum(axis=1).reshape(2, 2, SIZE)
        shears, whole = np.abs(frame.peak(rows, self.sde)), np.abs(frame.peak(rows.sum(axis=1), self.sde))
        share = np.minimum((shears * failed.reshape(2, 2)).sum(axis=1) / whole, 1)
        return share, 0.35 * np.minimum((0.65 - stress) / 0.55, 1)


def compare(assessment, first, columns, share, limit):
    members = assessment.table("member-directions").where(Direction="+X")
    members = members.take([list(members["Member"]).index(name) for name in COLUMNS])
    assert list(members["Hinging"]) == first.hinging
    assert set(members["Class"]) == {"B"}
    columns = columns | {"NK": first.compression, "Mp": first.own[:, 0], "Ve": first.Ve, "Vr": first.Vr}
    for name, expected in {"m": first.m.max(axis=1), "ShearRatio": first.shear_ratio, **columns}.items():
        np.testing.assert_allclose(members[name], expected, rtol=1e-5, err_msg=name)
    storeys = assessment.table("storeys").where(Direction="+X")
    np.testing.assert_allclose(storeys["Share"][::-1], share, atol=1e-4)
    assert_close(storeys["Limit"][::-1], limit)
    assert assessment.checks["Verdict"][0] == ("FAILS" if (share > limit).any() else "passes")


@pytest.mark.parametrize(("bar", "scale", "failures"), [(0.02, 0.5, 0), (0.012, 1.0, 3)])
def test_the_low_rise_method(bar, scale, failures):
    first = FirstAnalysis(bar, scale, from_design=True)
    frame = first.frame
    drift = np.abs(frame.drifts @ first.rest + frame.peak(frame.drifts, first.sde))
    failed = (first.m.max(axis=1) > first.m_limit) | (drift > first.limit)
    assert failed.sum() == failures
    columns = {"Drift": drift, "mLimit": first.m_limit, "Limit": first.limit}
    shares = first.storeys(frame, failed)
    compare(risk(model(bar), scale=scale, seismic_hoops=["C", "B"]), first, columns, *shares)


@pytest.mark.parametrize(("bar", "scale", "failures"), [(0.02, 0.5, 0), (0.012, 1.8, 2)])
def test_the_mid_rise_method(bar, scale, failures):
    first = FirstAnalysis(bar, scale, from_design=False)
    reached = np.where(first.m > 1, first.hinge, np.abs(first.elastic))
    softening = reached.sum(axis=1) / np.abs(first.elastic).sum(axis=1)
    assert softening.min() < 0.9
    second = Frame(softening)
    rotation = np.abs(second.turns @ first.rest + second.peak(second.turns, first.sde)).max(axis=1)
    failed = rotation > 1.4 * first.limit
    assert failed.sum() == failures
    assessment = risk(model(bar), scale=scale, seismic_hoops=["C", "B"], rules=MID_RISE)
    shares = first.storeys(second, failed)
    compare(assessment, first, {"Softening": softening, "Rotation": rotation, "Limit": 1.4 * first.limit}, *shares)
    modes = assessment.table("softened-modes").where(Direction="+X", Period=second.periods[0])
    assert_close(modes["Sa"], first.sde[0] * second.roots[0] / 9.80665, 1e-6)
