"""Single-mode pushover and its displacement demand, beside oscillators and shear buildings in closed form."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

import femcore as fc
from femcore.codes.building.members import Building
from femcore.codes.performance.demand import dominant_mode, pushed
from femcore.codes.performance.displacement import Hazard, bilinear, elastoplastic
from femcore.codes.study import Study

G, HEIGHT = 9.80665, 3.0


def hazard(factor=1.0, site="Z3", TB=0.6):
    return Hazard(f"x{factor}", fc.TDY2007Spectrum("S", 0.4 * factor, site), TB)


def stick(stiffnesses, masses, backbone, weight=0.0):
    """A shear building, whose lowest storey yields in shear."""
    model = fc.Model("kN, m", active=["UX", "UZ"]).add(
        fc.Material("M", E=1e6, nu=0.2, unit_weight=0),
        fc.Storeys([HEIGHT] * len(masses)),
        fc.Joint("0"),
        fc.Support("0"),
    )
    for n, (k, m) in enumerate(zip(stiffnesses, masses, strict=True), 1):
        inertia = k * HEIGHT**3 / 12e6
        model.add(
            fc.General(f"S{n}", "M", area=1e3, i33=inertia, i22=inertia, torsion=1),
            fc.Joint(str(n), z=n * HEIGHT),
            fc.Frame(f"C{n}", str(n - 1), str(n), f"S{n}"),
            fc.JointMass(str(n), ux=m),
        )
    model.add(fc.Hinge("H", "V2", backbone), fc.FrameHinges("C1", "H", at=0.5))
    model.add(fc.Pattern("G"), fc.JointLoad("G", "1", fz=-weight - 1e-9))
    return model.add(fc.NonlinearStatic("G", geometry="chord"))


def push(model, hazards, sign=1, **options):
    study = Study(model)
    return pushed(study, dominant_mode(study, Building(model), "G", 0), sign, hazards, **options)


def oscillator(period, backbone, weight=0.0):
    return stick([(2 * np.pi / period) ** 2], [1.0], backbone, weight)


@pytest.mark.parametrize("fit", [bilinear, elastoplastic])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_elastoplastic_oscillator_has_the_demand_of_annex_7c(fit, sign):
    found = push(oscillator(0.3, [(0, G / 4), (1, G / 4)]), [hazard()], sign, fit=fit, steps=200)
    row, scale = next(iter(found.demand)), G / 9.81
    assert (row["Period"], row["MassRatio"], row["Sde"]) == pytest.approx((0.3, 1, 0.022364 * scale), rel=5e-5)
    assert (row["Ry"], row["CR"], row["Sd"]) == pytest.approx((4, 1.75, 0.039137 * scale), rel=1e-3)
    assert found.points[0].state.displacements().value("U1", Joint="1") == pytest.approx(sign * row["Sd"])


def test_a_hardening_shear_building_is_pushed_to_each_demand():
    k, m, strength, hardening = np.array([9e4, 6e4]), np.array([60.0, 40.0]), 250.0, 5e3
    roots, shapes = eigh([[k.sum(), -k[1]], [-k[1], k[1]]], np.diag(m))
    shape, period = shapes[:, 0] * (shapes[:, 0] @ m), 2 * np.pi / np.sqrt(roots[0])
    mass, ay = shape @ m, strength / (shape @ m)
    model = stick(k, m, [(0, strength), (1, strength + hardening)])
    found = push(model, [hazard(1.5), hazard(0.1), hazard()], steps=200)
    for row, point, factor in zip(found.demand, found.points, (1.5, 0.1, 1), strict=True):
        Ry = max(factor * G / ay, 1)
        roof = shape[1] * (1 + (Ry - 1) * 0.6 / period) / Ry * factor * G / roots[0]
        shear = brentq(lambda V: V / mass / roots[0] * shape[1] + max(V - strength, 0) / hardening - roof, 0, 1e4)  # noqa: B023
        assert (row["Displacement"], row["BaseShear"]) == pytest.approx((roof, shear), rel=1.5e-3)
        assert row["MassRatio"] == pytest.approx(mass / m.sum())
        assert point.state.base_reactions()["FX"] == pytest.approx(-row["BaseShear"])
    assert found.capacity["Sd"][-1] == pytest.approx(1.25 * found.demand["Sd"][0], rel=1.5e-3)


def test_a_long_period_has_the_elastic_displacement():
    row = next(iter(push(oscillator(1.0, [(0, 1), (1, 1)]), [hazard()]).demand))
    assert row["Sd"] == pytest.approx(0.6**0.8 * G / (2 * np.pi) ** 2, rel=1e-8)


@pytest.mark.parametrize(("backbone", "weight"), [([(0, 2), (0.02, 2), (0.03, 0)], 0), ([(0, 1), (1, 1)], 40)])
def test_a_structure_that_falls_first_does_not_reach_its_demand(backbone, weight):
    found = push(oscillator(0.3, backbone, weight), [hazard(0.05), hazard(3)])
    assert [bool(point.failure) for point in found.points] == [False, True]
    assert list(found.demand["Reached"]) == ["yes", "no"]
    assert np.isnan(found.demand["BaseShear"][1])
