import numpy as np
import pytest
from scipy.spatial import ConvexHull
from sections_by_strips import Strips
from test_reinforcement import sample

import femcore as fc
from femcore.assembly.section_hinges import hull_corners, section_hinge
from femcore.benchmarks.verification.sections import tower_sections


def test_a_beams_hinge_has_each_senses_strength_and_limits():
    # The tower's beam: My, and (φu - φy)·h/2 from the separate calculation of its verification problem
    hinge = section_hinge(tower_sections(), fc.SectionHinge("H", limits=[(0.00608, 0.032)]), "B7")
    assert (hinge.backbone[0], hinge.negative[0]) == (
        pytest.approx((0, 607e6), 0.005),
        pytest.approx((0, 645e6), 0.005),
    )
    expected = (0.0611 - 0.00572) * 0.3, (0.0612 - 0.00577) * 0.3
    assert (*hinge.limits, *hinge.negative_limits) == pytest.approx(expected, rel=0.005)
    assert hinge.backbone[-1][1] == pytest.approx(0.2 * 607e6, rel=0.005)
    assert hinge.hysteresis.rule == "peak-oriented"


def test_a_steel_hinge_follows_the_closed_form_about_its_weak_axis():
    model = fc.Model("N, mm").add(fc.Bilinear("S355", 200e3, 400), fc.Rectangle("S", "S355", 200, 100))
    hinge = section_hinge(model, fc.SectionHinge("H", "M2", length=80, residual=0), "S")
    plastic, rotation = 400 * 200 * 100**2 / 4, (0.1 - 1.48 * 0.002) / 50 * 80
    expected = [(0, 74 / 75 * plastic), (rotation, plastic), (rotation, 0)]
    assert np.array(hinge.backbone) == pytest.approx(np.array(expected), rel=2e-3)


@pytest.mark.parametrize(("name", "axial"), [("column", -1.5e6), ("angle", -2e6), ("core", -1e7)])
def test_an_interacting_hinge_is_close_to_the_sections_surface(name, axial):
    model, random = sample(name), np.random.default_rng(0)
    hinge = section_hinge(model, fc.SectionHinge("H", "P-M2-M3", P=axial, limits=[(0.003, 0.01), (0.006, 0.03)]), "S")
    surface, corners = fc.SectionAnalysis(model, "S").surface, np.array(hinge.surface)
    assert len(corners) < 170
    scale = np.abs(corners).max(axis=0)
    faces, demands = ConvexHull(corners / scale).equations, random.normal(size=(2000, 3)) * (0.3, 1, 1) - (0.3, 0, 0)
    ratios = (demands @ faces[:, :3].T / -faces[:, 3]).max(axis=1) / surface.ratio(*(demands * scale).T)
    assert np.percentile(ratios, [5, 95]) == pytest.approx([1, 1], abs=0.03)
    assert hinge.backbone[0] == (0, 1)
    assert 0 < hinge.limits[0] < hinge.limits[1] < hinge.backbone[-2][0]


@pytest.mark.parametrize(("depth", "width", "bar"), [(0.4, 0.4, 0.028), (0.6, 0.6, 0.014), (1.2, 0.25, 0.016)])
def test_an_interacting_hinge_does_not_overstate_a_rectangle(depth, width, bar):
    """Against strips of unconfined concrete, from near the bars' pull to near the squash load."""
    model = fc.Model("kN, m").add(fc.TDY2007Concrete("C20"), fc.TDY2007Steel("S420"))
    model.add(fc.Rectangle("S", "C20", depth, width))
    model.add(fc.Reinforcement("S", "S420", 0.03, top=(3, bar), bottom=(3, bar)))
    area, inset = 3 * np.pi * bar**2 / 4, 0.03 + bar / 2
    strips = Strips(depth, width, [(inset, area), (depth - inset, area)])
    forces = np.linspace(-0.7 * 2 * area * 420e3, 0.7 * (20e3 * depth * width + 2 * area * 420e3), 15)
    moments = [[strips.state(N, strips.reaching(N, face, 0.01))[0] for N in forces] for face in (0.002, 0.0025, 0.003)]
    expected = np.max(moments, axis=0)
    faces = ConvexHull(hull_corners(fc.SectionAnalysis(model, "S", concrete_strain=0.003).surface, 0.0)).equations
    upper = faces[faces[:, 2] > 1e-9]
    excess = ((np.outer(forces, upper[:, 0]) - upper[:, 3]) / upper[:, 2]).min(axis=1) - expected
    assert excess.max() < 0.01 * expected.max()
    assert np.median(excess) > -0.015 * expected.max()


def test_mistakes_are_named():
    with pytest.raises(fc.InputError, match="give the axial force"):
        fc.SectionHinge("H", "P-M2-M3")
    with pytest.raises(fc.InputError, match=r"SectionHinge 'H'.*cannot carry"):
        section_hinge(sample("column"), fc.SectionHinge("H", P=-1e9), "S")


def pushed(model, yielding, axial, direction, target, **options):
    """A cantilever 3 m high. Its axis 2 is along X, and its axis 3 along Y."""
    model.add(fc.Joint("A"), fc.Joint("B", z=3000), fc.Frame("AB", "A", "B", "S", **options), fc.Support("A"), yielding)
    model.add(fc.Pattern("N"), fc.JointLoad("N", "B", fz=axial), fc.NonlinearStatic("N"), fc.Pattern("H"))
    model.add(fc.JointLoad("H", "B", **{f"f{direction.lower()}": 1}))
    model.add(fc.Pushover("H", direction, target, joint="B", loads="H", after="N"))
    return model.run()["H"].capacity()["Factor"] * 3000


@pytest.mark.parametrize(("target", "mirrored", "angle"), [(400, False, 0), (-400, False, 180), (400, True, 180)])
def test_a_member_reaches_its_sections_moment_in_each_sense(target, mirrored, angle):
    model = sample("beam", top=(2, 14)).add(fc.SectionHinge("M"))
    peak = fc.SectionAnalysis(model, "S").moment_curvature(0, angle).peak.moment
    moments = pushed(model, fc.FrameHinges("AB", "M", at=0), 0, "X", target, insertion=fc.Insertion(mirror3=mirrored))
    assert np.abs(moments).max() == pytest.approx(peak, rel=0.015)
    assert moments[-1] == pytest.approx(0, abs=1e-3 * peak)


@pytest.mark.parametrize(("direction", "angle", "axial"), [("X", 0, -1.5e6), ("Y", 90, -1.5e6), ("X", 0, -3e5)])
def test_a_columns_strength_follows_its_axial_force(direction, angle, axial):
    model = sample("column").add(fc.SectionHinge("M", "P-M2-M3", P=-1.5e6))
    strength = fc.SectionAnalysis(model, "S").moment_curvature(axial, angle).effective_yield.moment
    moments = pushed(model, fc.FrameHinges("AB", "M", at=0), axial, direction, 400)
    assert moments.max() == pytest.approx(strength, rel=0.02)
    assert moments[-1] < 0.02 * strength


def test_a_fibre_member_agrees_with_its_sections_curve():
    model = sample("column")
    peak = fc.SectionAnalysis(model, "S").moment_curvature(-1.5e6).peak.moment
    assert pushed(model, fc.FibreMember("AB"), -1.5e6, "X", 60).max() == pytest.approx(peak, rel=0.02)
