import math

import numpy as np
import pytest
from helpers import assert_close

import femcore as fc
from femcore.materials.laws import elementary
from femcore.materials.laws.fibres import Fibres, Patch
from femcore.units import Units

UNITS = Units.parse("N, mm")
HARDENING = [(0.002, 400), (0.006, 480), (0.1, 600)]
WEAKER = [(0.0015, 300), (0.005, 340), (0.1, 420)]
SOFTENING = [(0.002, 400), (0.008, 480), (0.016, 100), (0.1, 100)]
RULES = ("elastic", "kinematic", "isotropic", "origin-oriented", "peak-oriented", "takeda", "pinching")
SEEDS = range(12)


def cubic(strain, parameters, state):
    return parameters[0] * strain + parameters[1] * strain**3, parameters[0] + 3 * parameters[1] * strain**2, state


LAWS = [
    fc.Elastic("elastic", 200e3, compression=50e3),
    fc.Gap("gap", 200e3, 0.002),
    fc.Hook("hook", 200e3, 0.002),
    fc.Bilinear("bilinear", 200e3, 400, 0.02, compression=300),
    fc.Wen("wen", 200e3, 400, 0.02, 3),
    fc.MenegottoPinto("menegotto-pinto", 200e3, 400),
    fc.ReinforcingSteel("reinforcing", 200e3, 420, 550),
    fc.ReinforcingSteel("rupturing", 200e3, 420, 550, 0.004, 0.016),
    fc.KentPark("kent-park", 30),
    fc.KentPark("kent-park in tension", 30, ft=3),
    fc.Mander("mander", 30),
    fc.Mander("mander in tension", 40, 0.005, 0.015, ft=3),
    fc.UserLaw("user", cubic, (200e3, 1e8)),
    *(fc.Multilinear(f"{rule} hardening", HARDENING, WEAKER, rule) for rule in RULES),
    *(fc.Multilinear(f"{rule} softening", SOFTENING, None, rule) for rule in RULES),
    fc.Multilinear("degrading", HARDENING, WEAKER, fc.Hysteresis("pinching", energy=100)),
]
every_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)


def turning_points(seed, reach=0.02, turns=24):
    """Cycles that grow, with small reversals among them."""
    random, points = np.random.default_rng(seed), [0.0]
    for size in np.linspace(0.05, 1, turns) * reach:
        small = random.random() < 0.35
        points.append(points[-1] + 0.08 * reach * random.uniform(-1, 1) if small else size * random.uniform(-1, 1))
    return np.array(points)


def divided(points, steps):
    return np.interp(np.arange(1, (len(points) - 1) * steps + 1) / steps, range(len(points)), points)


def work(driven):
    strain, stress = np.r_[0, driven.strain], np.r_[0, driven.stress]
    return np.cumsum(np.diff(strain) * (stress[1:] + stress[:-1]) / 2)


def after(law, points, strain):
    return law.drive([*points, strain]).stress[-1]


@every_law
def test_tangent_is_the_slope_of_the_stress(law):
    uniaxial, step = law.uniaxial(UNITS), 1e-9
    springs = Fibres([[Patch.single(uniaxial)]], np.zeros(len(SEEDS), int))
    for strains in np.transpose([divided(turning_points(seed), 7) for seed in SEEDS]):
        rows = np.outer(strains, (1, 0, 0))
        below, here, above = (springs.respond(rows + np.array([shift, 0, 0])).copy() for shift in (-step, 0, step))
        assert here[:, 3] == pytest.approx((above - below)[:, 0] / (2 * step), abs=1e-5 * uniaxial.modulus)
        springs.commit(rows)


@every_law
def test_stress_does_not_depend_on_the_size_of_steps(law):
    for seed in SEEDS:
        points = turning_points(seed)
        coarse, fine = law.drive(points[1:]).stress, law.drive(divided(points, 30)).stress[29::30]
        assert coarse == pytest.approx(fine, abs=1e-5 * np.abs(fine).max())


@every_law
def test_stress_has_no_jumps_and_no_energy_is_created(law):
    stiffest = 3.3e5 if law.name == "user" else law.uniaxial(UNITS).modulus
    for seed in SEEDS:
        driven = law.drive(divided(turning_points(seed), 100))
        slopes = np.diff(driven.stress) / np.diff(driven.strain)
        assert slopes.max() <= 1.0001 * stiffest
        assert slopes.min() >= -2 * stiffest
        # The trapezoidal rule errs by up to E·step²/8 at each corner.
        assert work(driven).min() >= -stiffest * np.diff(driven.strain).max() ** 2


@every_law
def test_standing_still_changes_nothing(law):
    path = divided(turning_points(0), 5)
    assert law.drive(path.repeat(2)).stress[1::2] == pytest.approx(law.drive(path).stress, abs=1e-7)


@every_law
def test_first_tangent_is_the_elastic_one(law):
    expected = 0 if law.name in ("gap", "hook") else law.uniaxial(UNITS).modulus
    assert law.drive(0.0).tangent[0] == pytest.approx(expected)


def flat(points, sign=1):
    return [sign * value for strain, stress in points for value in (stress, strain)]


def hysteretic(across, up, unloading):
    return ("Hysteretic", *flat(HARDENING), *flat(WEAKER, -1), across, up, 0.0, 0.0, unloading)


def backbone(rule, negative=WEAKER):
    return fc.Multilinear("L", HARDENING, negative, rule)


CURVE = [(-strain, -stress) for strain, stress in WEAKER[::-1]] + [(0, 0), *HARDENING]
PEERS = [
    (fc.Bilinear("L", 200e3, 400, 0.02), ("Steel01", 400, 200e3, 0.02)),
    (fc.Bilinear("L", 200e3, 400, compression=300), ("ElasticPP", 200e3, 0.002, -0.0015)),
    (fc.MenegottoPinto("L", 200e3, 400, 0.02, r0=18), ("Steel02", 400, 200e3, 0.02, 18, 0.925, 0.15)),
    (fc.KentPark("L", 30, 0.002, 6, 0.012), ("Concrete01", -30, -0.002, -6, -0.012)),
    (fc.Mander("L", 40, 0.005, 0.03, E=27e3), ("Concrete04", -40, -0.005, -0.03, 27e3)),
    (fc.Gap("L", 200e3, 0.002), ("ElasticPPGap", 200e3, -1e9, -0.002)),
    (backbone("kinematic", None), ("MultiLinear", *np.ravel(HARDENING))),
    (backbone("elastic"), ("ElasticMultiLinear", "-strain", *np.array(CURVE)[:, 0], "-stress", *np.array(CURVE)[:, 1])),
    (backbone("origin-oriented", None), ("OriginCentered", *flat(HARDENING))),
    (backbone("peak-oriented"), hysteretic(1.0, 1.0, 0.0)),
    (fc.Multilinear("L", [(0.002, 400), (0.102, 1400)], None, "isotropic"), ("Hardening", 2e5, 400, 2e5 / 19, 0)),
]


def in_opensees(peer, path):
    ops = pytest.importorskip("openseespy.opensees")
    ops.wipe()
    ops.uniaxialMaterial(peer[0], 1, *(value if isinstance(value, str) else float(value) for value in peer[1:]))
    ops.testUniaxialMaterial(1)
    return np.array([ops.setStrain(strain) or ops.getStress() for strain in path.tolist()])


@pytest.mark.parametrize(("law", "peer"), PEERS, ids=[peer[0] for _, peer in PEERS])
def test_follows_opensees(law, peer):
    for seed in SEEDS:
        path = divided(turning_points(seed), 40)
        assert_close(law.drive(path).stress, in_opensees(peer, path))


@pytest.mark.parametrize(("rule", "pinch"), [("takeda", (1, 1)), ("pinching", (0.5, 0.25))])
def test_softer_unloading_follows_opensees_in_small_steps(rule, pinch):
    # Hysteretic keeps one modulus through the step that crosses zero stress, and so errs by up to E times that step.
    for seed in SEEDS:
        fine = divided(turning_points(seed), 2000)
        theirs = in_opensees(hysteretic(*pinch, 0.4), fine)[49::50]
        ours = backbone(rule).drive(fine[49::50]).stress
        assert np.abs(ours - theirs).max() <= 200e3 * np.abs(np.diff(fine)).max()


@pytest.mark.parametrize(("exponent", "curve"), [(1, lambda x: 1 - np.exp(-x)), (2, np.tanh)])
def test_wen_loads_on_its_closed_form_and_unloads_elastically(exponent, curve):
    law, ductility = fc.Wen("L", 100, 2, 0.1, exponent), np.linspace(0.3, 6, 9)
    stress = 0.1 * 2 * ductility + 0.9 * 2 * curve(ductility)
    assert law.drive(0.02 * ductility).stress == pytest.approx(stress, rel=1e-5)
    assert after(law, [0.12], 0.11) == pytest.approx(stress[-1] - 1, rel=1e-5)


def test_concrete_cracks_softens_and_closes():
    law = fc.KentPark("L", 30, ft=3, open_strain=0.0011)
    assert law.drive([5e-5, 1e-4, 6e-4, 3e-4, 0.002, 6e-4, -0.001]).stress == pytest.approx(
        [1.5, 3, 1.5, 0.75, 0, 0, -22.5]
    )


def test_annex_5a_laws():
    # Eqs. 5A.1 and 5A.7, evaluated separately
    concrete = fc.TBDY2018Concrete("C60", expected=True).drive([-0.001, -0.002, -0.0035, -0.00425, -0.005])
    assert concrete.stress == pytest.approx([-44.14, -78, -9.14, -4.57, 0], abs=0.005)
    for sign in (1, -1):
        steel = fc.TBDY2018Steel("B420C", expected=True).drive(sign * np.array([0.002, 0.005, 0.02, 0.032, 0.08, 0.09]))
        assert sign * steel.stress == pytest.approx([400, 504, 542.5, 574, 630, 0])


def test_annex_7b_laws():
    steel = fc.TDY2007Steel("BARS", "S220").drive([0.011, 0.0855, 0.16], units="kN, m")
    assert steel.stress == pytest.approx([220e3, 261.25e3, 275e3])
    power = 5000 * math.sqrt(14) / (5000 * math.sqrt(14) - 7000)
    crushing = 14 * 2 * power / (power - 1 + 2**power)
    assert fc.TDY2007Concrete("OLD", 14).drive([-0.004, -0.0045]).stress == pytest.approx([-crushing, -crushing / 2])


def test_reinforcing_steel_stays_within_its_strength_and_rounds_its_reversals():
    law = fc.ReinforcingSteel("L", 200e3, 420, 550)
    for seed in SEEDS:
        assert np.abs(law.drive(divided(turning_points(seed, 0.07), 20)).stress).max() <= 550
    # The Bauschinger effect: short of yield where an elastic-plastic bar would have reached it
    assert -400 < after(law, [0.02], 0.02 - 2 * 460 / 200e3) < -150


@pytest.mark.parametrize("strain", [0.003, 0.006, 0.02, -0.02])
def test_a_tiny_reversal_does_not_change_what_follows(strain):
    law, further = fc.ReinforcingSteel("L", 200e3, 420, 550), strain * np.linspace(1, 2, 50)
    disturbed = law.drive([strain, strain * (1 - 1e-4), *further]).stress[2:]
    assert disturbed == pytest.approx(law.drive(further).stress, rel=0.005)


def test_strength_is_lost_in_proportion_to_the_work_done():
    law = fc.Multilinear("L", [(1, 1), (100, 1)], None, fc.Hysteresis("peak-oriented", energy=20))
    assert after(law, [5], -5) == pytest.approx(-(1 - 4 / 20))


@pytest.mark.parametrize("rule", RULES[1:])
def test_what_has_broken_carries_nothing(rule):
    law = fc.Multilinear("L", [(1, 1), (2, 1.1), (5, 0)], None, rule)
    assert law.drive([2, 3.5, 6, 0, -1.5, 1]).stress == pytest.approx([1.1, 0.55, 0, 0, 0, 0], abs=1e-12)


def test_a_users_law_keeps_its_state_whether_or_not_it_compiles():
    def plastic(strain, parameters, state):
        trial = parameters[0] * (strain - state[0])
        stress = min(max(trial, -parameters[1]), parameters[1])
        return stress, parameters[0] * (stress == trial), (strain - stress / parameters[0],)

    def uncompilable(strain, parameters, state):
        return plastic(strain, parameters, state)

    path = divided(turning_points(1), 5)
    for function in (plastic, uncompilable):
        stress = fc.UserLaw("L", function, (200e3, 400)).drive(path).stress
        assert stress == pytest.approx(fc.Bilinear("L", 200e3, 400).drive(path).stress, abs=1e-9)


def test_elementary_functions_match_the_c_librarys():
    import numba

    log, exp = numba.njit(lambda x: elementary.log(x)), numba.njit(lambda x: elementary.exp(x))
    for x in np.geomspace(1e-80, 1e80, 301):
        assert log(x) == pytest.approx(math.log(x), rel=1e-14, abs=1e-15)
        assert exp(math.log(x)) == pytest.approx(x, rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fc.TBDY2018Concrete("C80", expected=True).drive(0), "raise peak_strain"),
        (lambda: fc.TBDY2018Concrete("S420"), "give fc or a grade"),
        (lambda: fc.TDY2007Steel("B500C"), "unknown grade"),
        (lambda: fc.ReinforcingSteel("L", 200e3, 420, 400), "fu ≥ fy"),
        (lambda: fc.Multilinear("L", [(2, 1), (1, 2)]), "strains rise"),
        (lambda: fc.Multilinear("L", [(1, 1), (2, 3)]), "less steep"),
        (lambda: fc.Bilinear("L", 1, 1).drive([0, math.nan]), "finite"),
    ],
)
def test_bad_laws_are_refused(make, message):
    with pytest.raises(fc.InputError, match=message):
        make()


@pytest.mark.parametrize(
    "law", [fc.ReinforcingSteel("S", 200e3, 420, 550), fc.Mander("C", 30)], ids=["steel", "concrete"]
)
@pytest.mark.parametrize("seed", range(4))
def test_the_shortcut_on_a_straight_line_is_the_law_itself(law, seed):
    """A patch takes it only if all its fibres can, and a second fibre of no area is kept from that."""
    uniaxial, area = law.uniaxial(UNITS), np.array([1.0, 0.0])
    patches = [[Patch(uniaxial, np.array([0.0, y]), np.zeros(2), area)] for y in (0.0, 1.0)]
    sections = Fibres(patches, np.arange(2))
    for step, strain in enumerate(np.interp(np.arange(0, 24, 0.1), np.arange(25), turning_points(seed, 0.004))):
        strains = np.array([[strain, 0, 0.01 + 1e-3 * step]] * 2)
        quick, full = sections.respond(strains)
        assert quick == pytest.approx(full, rel=1e-9, abs=1e-9)
        sections.commit(strains)
