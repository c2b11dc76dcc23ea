import warnings

import numpy as np
import pytest
from helpers import assert_close, building
from nonlinear import HEIGHT, E, I, cantilever, ellipsoid, reinforced, softening_frame
from scipy.integrate import solve_ivp

import femcore as fc

TIMES = np.arange(0, 3, 0.01)
WAVES = [
    fc.TimeSeries(name, 0.4 * np.sin(TIMES) * np.sin(w * TIMES + 2 * np.sin(3 * TIMES)), 0.01)
    for name, w in (("A", 9), ("B", 14))
]
RAYLEIGH = fc.Damping.rayleigh((1.0, 0.15))


@pytest.mark.parametrize(
    "options",
    [
        {"damping": RAYLEIGH},
        {"damping": RAYLEIGH, "alpha": -0.1, "angle": 30},
        {"damping": 0.05},
        {"damping": RAYLEIGH, "initial": fc.InitialState("S2", "UX", displacement=0.01, velocity=0.1)},
    ],
    ids=["Rayleigh", "HHT", "modal", "initial"],
)
def test_what_stays_elastic_moves_as_in_a_linear_history(options):
    model = building(2).add(
        WAVES, fc.LineMass("Beams", 3), fc.Modal(modes=18), fc.Pattern("W"), fc.LineLoad("W", "Columns", 20, "Y")
    )
    model.add(fc.ShellSection("WALL", "C30", 0.1), fc.Shell("W", [(0, 0, 0), (0, 4, 0), (0, 4, 3), (0, 0, 3)], "WALL"))
    model.add(fc.Hinge("H", "M3", 1e5), fc.FrameHinges("ALL", "H"))
    common = {"loads": {"X": "A", "Y": "B", "Z": "B", "W": "A"}, "steps": 80, "keep": "displacements", **options}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(not damped|energy balance|keep them together)")
        results = model.add(fc.DirectHistory("L", **common), fc.NonlinearHistory("N", **common)).run()
    for table, tolerance in (
        ("displacements-history", 1e-4),
        ("storey-accelerations", 1e-3),
        ("frame-forces", 0.03),
        ("energy", 1e-2),
    ):
        assert_close(results["N"].quantity(table).values, results["L"].quantity(table).values, tolerance)


def test_a_suddenly_loaded_plastic_oscillator_stops_where_the_work_balances():
    model = cantilever(settings={"active": "XZ"}).add(
        fc.JointMass("B", ux=50), fc.Hinge("H", "M3", 120), fc.FrameHinges("AB", "H", at=0)
    )
    model.add(
        fc.JointLoad("P", "B", fx=30),
        fc.Ramp("ON"),
        fc.NonlinearHistory("H", {"P": "ON"}, dt=0.001, duration=0.5, damping=0),
    )
    found = model.run()["H"]
    assert found.displacements().value("U1", Joint="B", Step="Max") == pytest.approx(
        2 * 40 * HEIGHT**3 / (3 * E * I), rel=1e-3
    )
    assert found.energy_error < 1e-6


@pytest.mark.parametrize("damping", [RAYLEIGH, fc.Damping(0.05)], ids=["Rayleigh", "modal"])
def test_damping_adds_no_moment_to_a_yielded_hinge_however_stiff_its_spring(damping):
    peaks = []
    for ratio in (100, 10_000):
        model = cantilever(settings={"active": "XZ"}, release_i={"M3": ratio * 6 * E * I / HEIGHT}).add(
            [
                fc.JointMass("B", ux=50),
                fc.Hinge("H", "M3", 120),
                fc.FrameHinges("AB", "H", at=0),
                fc.Modal(modes=1),
                *WAVES,
            ],
            fc.NonlinearHistory("H", {"X": "A"}, damping=damping),
        )
        found = model.run()["H"]
        assert np.abs(found.reactions()["M2"]).max() == pytest.approx(120)
        assert found.energy_error < 1e-3
        peaks.append(np.abs(found.displacements()["U1"]).max())
    assert peaks[0] == pytest.approx(peaks[1], rel=0.01)


@pytest.mark.parametrize(
    "yielding",
    [
        [fc.FibreMember("ALL", 4)],
        [
            fc.InteractingHinge("H", ellipsoid(800, 6000, 150, 200), [(0, 1), (0.05, 1.1)], hysteresis="takeda"),
            fc.FrameHinges("ALL", "H"),
        ],
        [
            fc.FibreMember("ALL", hinge_length=0.25),
            fc.ShellSection("W", "C30", 0.2),
            fc.Shell("W", [(0, 0, 0), (0, 1, 0), (0, 1, 3), (0, 0, 3)], "W"),
            fc.WallFibres("W", "C30", "B420C", 0.01),
        ],
    ],
    ids=["fibres", "interacting", "wall"],
)
def test_a_building_yields_under_three_components_and_its_energy_balances(yielding):
    model = fc.Model("kN, m").add(
        reinforced(), fc.Grid([0, 5], [0, 4]), fc.Storeys([3, 3]), fc.Columns("RC"), fc.Beams("RC"), fc.Support("Base")
    )
    model.add(
        yielding,
        WAVES,
        fc.Pattern("G"),
        fc.LineLoad("G", "Beams", 30),
        fc.MassSource(patterns="G"),
        fc.NonlinearStatic("G", geometry="p-delta"),
    )
    model.add(
        fc.NonlinearHistory("H", {"X": "A", "Y": "B", "Z": "B"}, steps=150, scale=1.5, damping=RAYLEIGH, after="G")
    )
    results = model.add(fc.NonlinearStatic("AFTER", {}, after="H")).run()
    energy = results["H"].energy()
    assert results["H"].energy_error < 0.01
    assert energy["Internal"][-1] > 0.1 * energy["Input"][-1] and energy["Damping"][-1] > 0.05 * energy["Input"][-1]
    assert results["AFTER"].base_reactions()["FZ"] == pytest.approx([30 * 36])


def test_an_interacting_hinge_that_weakens_from_its_yield_on_needs_no_cut_steps():
    hinge = fc.InteractingHinge("H", [(p, 120, 120) for p in (-1e5, 1e5)], [(0, 1), (0.2, 0)], symmetric=True)
    model = cantilever(settings={"active": "XZ"}).add(fc.JointMass("B", ux=50), hinge, fc.FrameHinges("AB", "H", at=0))
    model.add(fc.JointLoad("P", "B", fx=30), fc.Ramp("ON"))
    found = model.add(fc.NonlinearHistory("H", {"P": "ON"}, dt=0.01, duration=0.5, damping=0)).run()["H"]
    assert found.hinges()["Reached"].max() > 0
    assert "cut steps" not in found.facts["effort"]


def test_a_collapse_is_reported_as_one_and_nothing_can_follow_it():
    model = softening_frame(4, rule="pinching").add(WAVES, fc.NonlinearStatic("NEXT", {}, after="H"))
    model.add(fc.NonlinearHistory("H", {"X": "A"}, scale=12, damping=RAYLEIGH, after="G"))
    with pytest.warns(fc.FemcoreWarning) as caught:
        results = model.run()
    assert (results["H"].status, list(results.failures)) == ("collapsed", ["NEXT"])
    assert any("drift between joints" in str(warning.message) for warning in caught)
    assert np.abs(results["H"].storey_drifts()["RatioX"]).max() == pytest.approx(0.1, abs=0.02)


def isolated(*laws, **section):
    """A ton on one link, with its weight in the pattern G."""
    return fc.Model("kN, m").add(
        [
            fc.Joint("M"),
            fc.JointMass("M", 1),
            fc.Support("M", "RX RY RZ"),
            *laws,
            fc.LinkSection("L", **section),
            fc.Link("L", j="M", section="L"),
        ],
        [fc.Pattern("G"), fc.JointLoad("G", "M", fz=-10), fc.NonlinearStatic("G"), fc.Modal(modes=3), *WAVES],
    )


def test_a_sliding_pendulum_loses_a_fixed_amplitude_each_swing_along_any_line():
    model = isolated(fc.FrictionPendulum("F", 1e4, 0.05, 2.5), u1=1e6, laws={"U2": "F", "U3": "F"})
    thrown = [fc.InitialState("M", "UX", velocity=0.6), fc.InitialState("M", "UY", velocity=0.8)]
    found = (
        model.add(fc.NonlinearHistory("H", initial=thrown, dt=0.004, duration=2.6, damping=0, after="G"))
        .run()["H"]
        .displacements()
    )
    first = np.hypot(0.125, 1 / 2) - 0.125
    assert found["U1"] == pytest.approx([0.6 * first, -0.6 * (first - 0.25)], abs=5e-4)
    assert found["U2"] == pytest.approx(found["U1"] * 4 / 3, rel=1e-3)


def test_a_rubber_bearing_is_wens_law_along_a_line_and_yields_on_a_circle():
    model = isolated(fc.RubberBearing("R", 1000, 10, 0.1), u1=1e6, laws={"U2": "R", "U3": "R"}).add(
        fc.Pattern("H"), fc.JointLoad("H", "M", fx=0.6, fy=0.8)
    )
    curve = (
        model.add(fc.Pushover("H", "X", [0.03, -0.02, 0.06], joint="M", loads="H", steps=20)).run("H")["H"].capacity()
    )
    assert curve["Factor"] == pytest.approx(
        fc.Wen("W", 1000, 10, 0.1).drive(curve["Displacement"] / 0.6).stress, abs=1e-3
    )


def test_friction_grows_with_speed_and_with_the_weight():
    model = isolated(fc.FrictionPendulum("F", 1e5, (0.04, 0.1), rate=2), u1=1e6, laws={"U2": "F", "U3": "F"})
    model.add(
        fc.NonlinearHistory(
            "H",
            initial=fc.InitialState("M", "UX", velocity=1),
            dt=0.005,
            duration=1,
            damping=0,
            after="G",
            keep=["link-forces", "velocities"],
        )
    )
    found = model.run()["H"]
    assert found.history("link-forces")["V2"][2:] == pytest.approx(
        10 * (0.1 - 0.06 * np.exp(-2 * found.history("velocities")["U1"][2:])), rel=1e-4
    )


@pytest.mark.parametrize(("exponent", "stiffness"), [(0.3, 1e5), (0.3, 50), (1.8, 50)])
def test_a_damper_follows_its_differential_equation(exponent, stiffness):
    model = isolated(fc.ViscousDamper("D", stiffness, 1.5, exponent), u1=1e4, u2=0, u3=40, laws={"U2": "D"}).add(
        fc.Spring("M", ux=40)
    )
    common = {
        "loads": {"X": "A"},
        "damping": 0,
        "dt": 0.0025,
        "duration": 2,
        "keep": ["displacements", "link-forces"],
        "keep_every": 4,
    }
    results = model.add(fc.NonlinearHistory("N", **common), fc.FastHistory("F", **common)).run()

    def rates(time, state):
        creep = np.sign(state[2]) * abs(state[2] / 1.5) ** (1 / exponent)
        return (
            state[1],
            -model.gravity * np.interp(time, TIMES, WAVES[0].values) - 40 * state[0] - state[2],
            stiffness * (state[1] - creep),
        )

    exact = solve_ivp(rates, (0, 2), [0, 0, 0], "LSODA", TIMES[:201], rtol=1e-6, atol=1e-8).y
    for case in "NF":
        assert_close(results[case].history("displacements")["U1"], exact[0], 0.003)
        assert_close(results[case].history("link-forces")["V2"], exact[2], 0.03)
        assert results[case].energy()["Damping"][-1] > 0.3 * results[case].energy()["Input"][-1]


@pytest.mark.parametrize(
    "section",
    [
        {"laws": {"U2": "RUBBER", "U3": "RUBBER"}, "u2": 1000, "u3": 1000},
        {"laws": {"U2": "SLIDER", "U3": "SLIDER"}, "u2": 300, "u3": 300},
        {"laws": {"U2": "STOP"}, "u2": 0, "u3": 5000, "damping": (0, 50, 50, 0, 0, 0)},
        {"u2": 2000, "u3": 2000},
    ],
    ids=["rubber", "pendulum", "gap", "linear"],
)
def test_fast_and_direct_histories_agree_on_an_isolated_building(section):
    model = building(2, (0, 5)).add(
        WAVES,
        fc.RubberBearing("RUBBER", 8000, 30),
        fc.FrictionPendulum("SLIDER", 2e4, (0.05, 0.08), 2, rate=20),
        fc.Gap("STOP", 2e4, 0.02),
    )
    model.remove(*model.all(fc.Support))
    feet = [name for name, joint in model.joints.items() if joint.z == 0]
    model.add(
        fc.LinkSection("L", u1=2e6, r1=1e5, r2=1e5, r3=1e5, **section),
        [fc.Link(name, j=name, section="L") for name in feet],
        fc.Spring(feet, ux=200),
    )
    model.add(
        fc.Pattern("G", self_weight=1),
        fc.LineLoad("G", "Beams", 20),
        fc.MassSource(elements=False, patterns="G"),
        fc.NonlinearStatic("G"),
        fc.Modal(modes=30),
    )
    common = {"loads": {"X": "A", "Y": "B"}, "duration": 2, "scale": 0.7, "damping": 0.02}
    model.add(fc.FastHistory("F", preload="G", **common), fc.NonlinearHistory("N", after="G", dt=0.002, **common))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(only|keep them together)")
        results = model.run()
    for table in ("displacements", "link-forces", "frame-forces", "reactions", "storey-forces"):
        assert_close(results["F"].quantity(table).values, results["N"].quantity(table).values, 0.015)
    assert results["F"].energy_error < 0.01


def test_a_fast_history_refuses_hinges():
    model = cantilever().add(
        fc.JointMass("B", 1), fc.Modal(modes=3), fc.AxialLimits("AB", tension=0), WAVES, fc.FastHistory("F", {"X": "A"})
    )
    with pytest.warns(fc.FemcoreWarning, match="only links"):
        assert list(model.run().failures) == ["F"]
