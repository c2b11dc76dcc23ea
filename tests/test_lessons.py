"""Each lesson and custom analysis runs, draws its figure, and shows what it says that it does."""

import importlib
import pkgutil
import sys
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import assert_close

from femcore.examples import custom, lessons

pytestmark = pytest.mark.filterwarnings("error::femcore.FemcoreWarning")
"""A reader sees every warning, also those that other tests ignore."""
SCRIPTS = {
    module.name: f"{package.__name__}.{module.name}"
    for package in (lessons, custom)
    for module in pkgutil.iter_modules(package.__path__)
}


@pytest.fixture
def script(request, tmp_path, monkeypatch):
    """The script that the test is named after, once it has run."""
    name = request.node.name.removeprefix("test_")
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)
    sys.modules.pop(SCRIPTS[name], None)
    module = importlib.import_module(SCRIPTS[name])
    assert Path(f"{name}.png").exists()
    assert all(ax.has_data() for ax in module.figure.axes)
    yield module
    plt.close("all")


def test_every_script_has_a_test_and_is_in_the_manual():
    page = (Path(__file__).parent.parent / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert [name for name in SCRIPTS if f"test_{name}" not in globals() or f"/{name}.py)" not in page] == []


def test_resonance(script):
    assert script.peaks == pytest.approx({0.05: 10, 0.1: 5, 0.25: 2}, rel=0.003)


def test_response_spectrum(script):
    # The built-in spectrum may miss a peak by 1.2 %.
    np.testing.assert_allclose(script.A, script.motion.spectrum(script.periods).psa, rtol=0.013)
    assert script.A[0] == pytest.approx(script.motion.pga, rel=0.05)
    fitted = script.periods >= 0.1
    np.testing.assert_allclose(script.A[fitted], script.design(script.periods[fitted]), rtol=0.1)


def test_modes(script):
    assert_close(script.modal.modes()["SumUX"][[0, -1]], [0.87953, 1], 1e-5)
    roof, base, top = (share[0] for share in script.shares.values())
    assert roof > 0.98 > base > 0.6 > top


def test_modal_combination(script):
    along, across = (np.abs(script.history[force]).max() for force in ("FX", "FY"))
    srss, cqc = (script.results[rule].base_reactions() for rule in ("SRSS", "CQC"))
    assert srss.value("FX") < 0.7 * along
    assert srss.value("FY") > 5 * across
    assert (cqc.value("FX"), cqc.value("FY")) == pytest.approx((along, across), rel=0.2)


def test_torsion(script):
    rigid, real, turned = (script.found[key] for key in list(script.found)[:3])
    assert_close(rigid, np.full(6, rigid[0]))
    assert real[2] > 10 * real[0]
    assert_close(turned, np.linspace(turned[0], turned[-1], 6))
    assert 1.9 < turned[-1] / turned.mean() < 2


def test_stability(script):
    grown = {key for key, peak in script.peaks.items() if peak > 1 + 1e-9}
    assert grown == {("Central difference", 0.33), ("Central difference", 0.57), ("Linear acceleration", 0.57)}


def test_ductility(script):
    means = script.demands.mean(axis=1)
    np.testing.assert_allclose(means[np.array(script.periods) >= 0.5], script.R, rtol=0.2)
    assert means[0] > 2 * script.R


def test_section_to_pushover(script):
    curve, height = script.curve, script.HEIGHT
    elastic = curve.effective_yield.curvature * height**2 / 3
    plastic = (curve.ultimate.curvature - curve.effective_yield.curvature) * script.HINGE * height
    assert script.capacity["BaseShear"].max() == pytest.approx(curve.ultimate.moment / height, rel=0.005)
    # To within a step of 1 mm, and the column's shear strain.
    assert script.sways[[0, -1]] == pytest.approx([elastic, elastic + plastic], abs=0.0015)
    assert script.sways[-1] / script.sways[0] < curve.ductility / 2


def test_parameter_study(script):
    gains = -np.diff(script.study["Drift"])
    assert (gains > 0).all()
    assert (np.diff(gains) < 0).all()


def test_own_material(script):
    stresses = script.laws[1].drive([0.005, 0.05, 0.045, 0.02, 0.002, -0.05, -0.02, 0]).stress
    assert_close(stresses, [80, 150, 70, 50, 32, -150, -50, 0])
    assert abs(script.moved["Self-centring"][-1]) < 0.001 < 0.02 < abs(script.moved["Yielding"][-1])


def test_stepping(script):
    assert script.path["Drift"][-2] < 0.02 <= script.path["Drift"][-1]
    assert script.path["Roof"][-1] < 0.5
    assert script.path["Hinges"][0] == 0 < script.path["Hinges"][-1]
