"""The teaching kit, against closed forms and the step tables of Chopra's Dynamics of Structures, 4th ed."""

import math

import numpy as np
import pytest
import scipy.linalg
from helpers import E, assert_close, beam, building, steel

import femcore as fc
from femcore import teaching
from femcore.teaching import CentralDifference, Newmark, Oscillator, PiecewiseExact

PULSE = 10 * np.sin(np.pi * np.minimum(np.arange(11), 6) / 6)
BOOK = {"mass": 0.2533, "stiffness": 10, "units": "kip, in"}
YIELDING = {
    "u": "0.0437 0.2326 0.6121 1.1143 1.6214 1.9891 2.0951 1.9240 1.5602",
    "v": "0.8733 2.9057 4.6833 5.3624 4.7792 2.5742 -0.4534",
}
# The tables were read in transcriptions, in the verification scripts of OpenSees and of hekatan-struct.
# Left out are rows that they cut short, and the velocities of 5.4, where one has two digits swapped.
EXAMPLES = {
    "5.1": (PiecewiseExact(), None, {"u": "0.0318 0.2274 0.6336 1.1339 1.4896 1.4480 0.9037 0.0579 -0.7577 -1.2432"}),
    "5.2": (
        CentralDifference(),
        None,
        {"u_next": "0.1914 0.6293 1.1825 1.5808 1.5412 0.9141 -0.0247 -0.8968 -1.3726 -1.2940"},
    ),
    "5.3": (
        Newmark(),
        None,
        {
            "u": "0.0437 0.2326 0.6121 1.0825 1.4309 1.4231 0.9622 0.1908 -0.6044 -1.1442",
            "v": "0.8733 2.9057 4.6833 4.7260 2.2421 -2.3996 -6.8192 -8.6092 -7.2932 -3.5026",
            "a": "17.4666 23.1801 12.3719 -11.5175 -38.1611 -54.6722 -33.6997 -2.1211 28.4423 47.3701",
        },
    ),
    "5.4": (
        Newmark(beta=1 / 6),
        None,
        {
            "u": "0.0300 0.2193 0.6166 1.1130 1.4782 1.4625 0.9514 0.1273 -0.6954 -1.2208",
            "a": "17.9904 23.6566 12.1372 -12.7305 -39.9425 -56.0447 -33.0689 0.4892 31.9491 50.1114",
        },
    ),
    "5.5": (Newmark(), 7.5, YIELDING),
    "5.6": (Newmark(modified=True), 7.5, YIELDING),
}


@pytest.mark.parametrize("example", EXAMPLES)
def test_chopras_step_tables(example):
    method, strength, columns = EXAMPLES[example]
    steps = Oscillator(**BOOK, strength=strength).respond(PULSE, 0.1, method)
    for name, text in columns.items():
        printed = np.array(text.split(), float)
        # The book carries four decimals through its steps.
        assert_close(steps[name][1 : len(printed) + 1], printed, 1e-4)


def test_the_exact_constants_are_those_of_table_5_2_1():
    z, w, k, dt = 0.05, math.sqrt(10 / 0.2533), 10, 0.1
    root, decay = math.sqrt(1 - z**2), math.exp(-z * w * dt)
    sin, cos = math.sin(w * root * dt), math.cos(w * root * dt)
    ours = Oscillator(**BOOK).constants(dt)
    assert ours["A"] == pytest.approx(decay * (z / root * sin + cos))
    assert ours["B'"] == pytest.approx(decay * (cos - z / root * sin))
    assert ours["D'"] == pytest.approx((1 - ours["A"]) / (k * dt))


def test_modified_newton_takes_more_iterations_only_while_yielding():
    full, kept = (Oscillator(**BOOK, strength=7.5).respond(PULSE, 0.1, Newmark(modified=m)) for m in (False, True))
    assert full["Iterations"][1:5].tolist() == [1, 1, 1, 2]
    assert kept["Iterations"][3] == 1 < full["Iterations"][4] < kept["Iterations"][4]


@pytest.mark.parametrize("damping", [0, 0.1, 1, 2])
def test_free_vibration(damping):
    steps = Oscillator(2 * math.pi, damping).free(0.3, -0.5)
    exact = [scipy.linalg.expm(np.array([[0, 1], [-1, -2 * damping]]) * t) @ (0.3, -0.5) for t in steps["Time"]]
    assert_close(np.column_stack((steps["u"], steps["v"])), exact, 1e-8)


def test_harmonic_response_settles_to_the_steady_state():
    oscillator = Oscillator(1, 0.2, mass=3)
    steps, steady = oscillator.harmonic(5, 2, cycles=12), oscillator.steady_state([0.5, 1, math.sqrt(2)])
    settled = 5 / oscillator.stiffness * steady["Rd"][0] * np.sin(np.pi * steps["Time"] - np.radians(steady["Lag"][0]))
    assert_close(steps["u"][-200:], settled[-200:], 2e-4)
    assert (steady["Rd"][1], steady["Lag"][1], steady["TR"][2]) == pytest.approx((2.5, 90, 1))


@pytest.mark.parametrize(("period", "damping", "inches"), [(0.5, 0.02, 2.67), (1, 0.02, 5.97), (2, 0.05, 5.37)])
def test_el_centro_by_section_6_4(shared, period, damping, inches):
    (motion,) = fc.read_motions(shared / "reference/data/elcentro_1940_ns.csv")
    steps = Oscillator(period, damping, units="kip, in").shake(motion, motion.dt)
    assert np.abs(steps["u"]).max() == pytest.approx(inches, rel=0.005)


@pytest.mark.parametrize("method", [Newmark(), CentralDifference()])
def test_a_sudden_force_on_an_elastoplastic_spring(method):
    """The work of the force is stored at the first peak, so the ductility is 1/(2 − 2·p/fy)."""
    steps = Oscillator(damping=0, stiffness=40, strength=2).respond(np.full(1500, 1.6), 0.001, method)
    assert steps["u"].max() / 0.05 == pytest.approx(2.5, rel=1e-4)


def test_the_spring_is_the_bilinear_law():
    forces = np.random.default_rng(1).normal(0, 9, 400)
    steps = Oscillator(0.5, strength=2, hardening=0.1).respond(forces, 0.05)
    assert steps["fs"].max() > 2 > -2 > steps["fs"].min()
    assert_close(steps["fs"], fc.Bilinear("L", (4 * np.pi) ** 2, 2, 0.1).drive(steps["u"]).stress)


@pytest.mark.parametrize(
    ("method", "damping"),
    [(CentralDifference(), 0.1), (Newmark(beta=1 / 6), 0), (Newmark(0.7, 0.2), 0.1), (Newmark(0.4, 0.25), 0.05)],
)
def test_the_limit_of_stability_is_where_the_steps_start_to_grow(method, damping):
    oscillator, limit = Oscillator(1, damping), method.longest_step(damping)
    assert np.abs(oscillator.free(1, 0, 3000 * limit, 0.97 * limit, method)["u"][-50:]).max() < 1.01
    with pytest.warns(fc.FemcoreWarning, match="unstable"):
        assert np.abs(oscillator.free(1, 0, 1000 * limit, 1.03 * limit, method)["u"][-50:]).max() > 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Oscillator(), "either a period or a stiffness"),
        (lambda: Oscillator(1, -0.1), "damping is -0.1"),
        (lambda: Oscillator(1, hardening=0.1), "needs a strength"),
        (lambda: Oscillator(1).respond([0, 1], 0.1, "newmark"), "give PiecewiseExact"),
        (lambda: Oscillator(1).respond([0, math.nan], 0.1), "forces is nan"),
        (lambda: Oscillator(1, strength=1).free(1, method=PiecewiseExact()), "linear spring"),
        (lambda: Oscillator(1).shake(fc.Motion([0, 1, 0], 0.01), 0.02), "skip samples"),
        (lambda: Newmark(beta=0), "beta is 0"),
        (lambda: teaching.shear_building([1, 2], [1, 2, 3]), "2 masses, 3 stiffnesses"),
        (lambda: teaching.shear_building(1, [1, 0]), "above zero"),
        (lambda: teaching.matrices(beam(4)).K["J UX", "J U9"], "did you mean"),
        (lambda: teaching.matrices(beam(4)).condensed(), "no row is kept"),
        (lambda: teaching.element_matrices(beam(4, divisions=3), "F"), "has 3 elements"),
        (lambda: teaching.element_matrices(beam(4), "G"), "unknown object"),
        (lambda: teaching.element_matrices(beam(4), "F", table="frame"), "did you mean 'frames'"),
        (lambda: teaching.contributions(teaching.shear_building(1, 1), "MODAL"), "no sum of modes"),
        (lambda: teaching.contributions(beam(4), "L", time=1), "takes 'modes'"),
        (lambda: teaching.contributions(beam(4), "LL"), "did you mean 'L'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(fc.InputError, match=message):
        call()


def test_a_uniform_shear_building_has_the_closed_form_periods():
    periods = teaching.shear_building(2, [300] * 5, [4, 3, 3, 3, 2]).run()["MODAL"].periods
    assert_close(periods, np.pi / (math.sqrt(150) * np.sin(np.arange(1, 10, 2) * np.pi / 22)))


def test_a_shear_building_has_its_storey_shears_and_overturning_moment():
    model = teaching.shear_building(1, [50, 20], [4, 3])
    pushed = model.add(fc.Pattern("P"), fc.JointLoad("P", ["1", "2"], fx=10), fc.Static("P")).run("P")["P"]
    assert_close(pushed.frame_forces().where(Station=0)["V2"], [20, 10])
    assert pushed.base_reactions().value("MY") == pytest.approx(-110)


def test_the_matrices_of_a_shear_building():
    model = teaching.shear_building([2, 1], [200, 100])
    found = teaching.matrices(model, 0.05)
    assert found.K.rows == ["1 UX", "2 UX"]
    assert_close(found.K, [[300, -100], [-100, 100]])
    assert_close(found.M, np.diag([2, 1]))
    assert repr(found.K).split() == "Row 1 UX 2 UX 1 UX 300 -100 2 UX -100 100".split()  # noqa: SIM905
    # Two modes leave only one classical matrix with these ratios.
    rayleigh = fc.Damping.rayleigh(tuple(model.run()["MODAL"].periods))
    assert_close(found.C, rayleigh.mass * found.M.values + rayleigh.stiffness * found.K.values)
    assert_close(teaching.matrices(model, rayleigh).C, found.C)


def test_a_frames_matrices_in_its_own_axes():
    model = steel().add(fc.Joint("I"), fc.Joint("J", 2, 3, 6), fc.Frame("F", "I", "J", "S"), fc.LineMass("F", 60))
    found, EI, L = teaching.element_matrices(model, "F", local=True, consistent=True), E * 1e-4, 7
    bending = [found.K["I U2", other] for other in ("I U2", "I R3", "J U2", "J R3")]
    assert_close(bending, EI / L**3 * np.array([12, 6 * L, -12, 6 * L]))
    assert_close([found.M["I U2", other] for other in ("I U2", "I R3", "J U2", "J R3")], [156, 22 * L, 54, -13 * L])
    assert teaching.element_matrices(model, "F").M["J UZ", "J UZ"] == pytest.approx(210)


def test_the_elements_of_any_kind_add_up_to_the_structure():
    model = steel().add(
        [fc.Joint("A"), fc.Joint("B", 2), fc.Joint("C", 2, 1, 1), fc.Joint("D", 0, 1, 1), fc.Joint("E", 3, 3, 3)],
        [fc.ShellSection("T", "C30", 0.1), fc.Shell("Q", ["A", "B", "C", "D"], "T"), fc.Frame("F", "C", "E", "S")],
        [fc.LinkSection("K", u1=5e4, u2=1e4, damping=(3, 2, 0, 0, 0, 0)), fc.Link("N", "E", "D", "K")],
    )
    whole = teaching.matrices(model)
    for name in "KMC":
        total = np.zeros((30, 30))
        for part in (getattr(teaching.element_matrices(model, each), name) for each in "QFN"):
            rows = [whole.K.rows.index(label) for label in part.rows]
            total[np.ix_(rows, rows)] += part
        assert_close(total, getattr(whole, name))
    assert teaching.element_matrices(model, "N", local=True).C["E U1", "D U1"] == pytest.approx(-3)
    assert teaching.element_matrices(model, "Q", local=True).K["A U1", "A U3"] == pytest.approx(0, abs=1e-3)


def test_condensing_a_cantilever_to_its_tip():
    tip = teaching.matrices(beam(4)).condensed("J UZ")
    assert tip.K["J UZ", "J UZ"] == pytest.approx(3 * E * 1e-4 / 4**3)
    assert tip.T["J RY", "J UZ"] == pytest.approx(-1.5 / 4)
    with pytest.raises(fc.MechanismError, match="keep more"):
        teaching.element_matrices(beam(4), "F").condensed("J UZ")


def test_condensing_the_rows_without_mass_keeps_the_periods():
    model = building(2).add(fc.MassSource(vertical=False), fc.Modal(modes=6))
    small = teaching.matrices(model).condensed()
    assert_close(2 * np.pi / np.sqrt(scipy.linalg.eigvalsh(small.K, small.M)), model.run()["MODAL"].periods)


@pytest.fixture(scope="module")
def mixed():
    """Uneven in plan, with every kind of element and resultant."""
    return building(2).add(
        [fc.ShellSection("W", "C30", 0.2), fc.Walls("W", ["A1", "A2"], groups="CORE", mesh_size=2), fc.Pier("CORE")],
        [fc.LinkSection("K", u1=5e4), fc.Link("N", "B1@Base", "C1@S1", "K"), fc.LineMass("Beams", 2)],
        [fc.Pattern("P"), fc.LineLoad("P", "Beams", 10), fc.FloorForce("P", "S2", fy=100), fc.Modal(modes=6)],
        [fc.TabulatedSpectrum("S", [0, 1], [1, 0.3]), fc.Sine("F", 0.3, 2)],
    )


def assert_tables(parts, combined, expected, names):
    assert {"frame-forces", "shell-stresses", "link-forces", "pier-forces", "storey-drifts"} <= set(names)
    for name in names:
        assert_close(combined(parts.quantity(name).values), expected(name), 1e-8)


def test_the_parts_of_a_static_case_add_up_in_every_table(mixed):
    model = mixed.copy().add(fc.SupportMovement("P", "C2@Base", uz=-0.01), fc.Static("P"))
    whole, parts = model.run("P")["P"], teaching.contributions(model, "P", modes=4)
    assert parts.base_reactions()["Step"].tolist() == ["1", "2", "3", "4", "Rest"]
    assert_tables(parts, lambda v: v.sum(axis=0), lambda name: whole.quantity(name).values[0], whole.tables)


def test_the_parts_of_a_history_add_up_in_every_table(mixed):
    model = mixed.copy().add(fc.ModalHistory("H", {"Y": "F", "P": "F"}, dt=0.01))
    names = [name for name in model.run("H")["H"].tables if name != "energy"]
    model.edit(model.cases["H"], keep=names)
    whole, parts = model.run("H")["H"], teaching.contributions(model, "H", time=0.35)
    assert_tables(parts, lambda v: v.sum(axis=0), lambda name: whole.quantity(f"{name}-history").values[35], names)
    with pytest.raises(fc.InputError, match=r"a multiple of 0\.01 s"):
        teaching.contributions(model, "H", time=0.356)


def test_the_parts_of_a_spectrum_case_combine_to_it_in_every_table(mixed):
    model = mixed.copy().add(fc.ResponseSpectrum("E", {"Y": "S"}, modes_by="SRSS"))
    whole, parts = model.run("E")["E"], teaching.contributions(model, "E")
    # A storey's mean drift is that of two combined drifts, and not a combination of means.
    for name in whole.tables:
        columns = [0, 1, 4, 5] if name == "storey-drifts" else slice(None)
        combined = np.linalg.norm(parts.quantity(name).values, axis=0)
        assert_close(combined[:, columns], whole.quantity(name).values[0][:, columns], 1e-8)
    model.edit(model.cases["E"], loads={"X": "S", "Y": "S"}, eccentricity=0.05)
    with pytest.raises(fc.InputError, match="one of its directions"):
        teaching.contributions(model, "E")
    with pytest.warns(fc.FemcoreWarning, match="accidental torsion"):
        assert_close(teaching.contributions(model, "E", direction="y").reactions()["F2"], parts.reactions()["F2"])


def test_each_modes_base_shear_is_its_effective_mass_times_its_acceleration():
    """The shares are those of the closed-form modes of five equal storeys (section 13.2.6)."""
    model = teaching.shear_building(2, [300] * 5).add(
        [fc.TabulatedSpectrum("S", [0], [1], unit="model"), fc.ResponseSpectrum("E", {"X": "S"})],
        [fc.Static("A", acceleration=(-1, 0, 0)), fc.Ramp("R", 1000, unit="model")],
        fc.ModalHistory("H", [fc.HistoryLoad("R", "X", scale=-1)], dt=1000, steps=2),
    )
    for case, options in (("E", {}), ("A", {}), ("H", {"time": 2000})):
        shears = teaching.contributions(model, case, **options).base_reactions()["FX"][:5]
        assert_close(np.abs(shears) / 10, [0.87953, 0.08718, 0.02422, 0.00751, 0.00157], 1e-5)
