"""The regulations' formulas beside the values printed in the three published studies, with their slips corrected."""

import numpy as np
import pytest
from pytest import approx

import femcore as fc
from femcore.codes import measures, tbdy2018, tdy2007, ts498, ts500
from femcore.codes.checks import Verdict, at_least, at_most, overall
from femcore.codes.combinations import seismic_combinations
from femcore.codes.rules import Rules
from femcore.codes.tbdy2018 import strength, tables
from femcore.codes.tbdy2018.site import Classes
from femcore.codes.tdy2007.tables import RULES
from femcore.examples import precast_hall, seven_storey, tower
from femcore.examples.published import Check
from femcore.solvers.spectrum.modal_rules import cqc_correlation

IZMIR, KONYA, HALL = precast_hall.SITE, tower.SITE, 632.3407
REDUCED = IZMIR.spectrum("DD2", R=3, D=2)


def printed(ours, values, percent=0.0):
    """To the printed digits, or within a percentage."""
    checks = [Check("", one, value, percent) for one, value in zip(np.ravel(ours), values.split(), strict=True)]
    assert [(check.ours, check.target) for check in checks if not check.passed] == []


@pytest.mark.parametrize(
    ("site", "level", "values"),
    [
        (IZMIR, "DD1", "1.000 1.825 1.863 0.866875 0.093 0.465"),
        (IZMIR, "DD2", "1.104 2.112 1.09296 0.515328 0.094 0.471"),
        (IZMIR, "DD3", "1.4872 2.4 0.5814952 0.2352 0.081 0.404"),
        (IZMIR, "DD4", "1.572 2.4 0.44802 0.1776 0.079 0.396"),
        (KONYA, "DD1", "1.223 1.5 0.84645 0.2235 0.053 0.264"),
        (KONYA, "DD2", "1.3 1.5 0.4004 0.1095 0.055 0.273"),
        (KONYA, "DD3", "1.3 1.5 0.1313 0.042 0.064 0.320"),
        (KONYA, "DD4", "1.3 1.5 0.091 0.030 0.066 0.330"),
    ],
)
def test_site_factors(site, level, values):
    row = next(iter(site.summary().where(Level=level)))
    printed([row[name] for name in ("FS", "F1", "SDS", "SD1", "TA", "TB")], values)


def test_vertical_spectrum_has_the_published_corners():
    for site, corners in (
        (IZMIR, "0.031 0.155 0.031 0.157 0.027 0.135 0.026 0.132"),
        (KONYA, "0.018 0.088 0.018 0.091 0.021 0.107 0.022 0.110"),
    ):
        periods, found = np.arange(1, 20_000) * 1e-5, []
        for level in ("DD1", "DD2", "DD3", "DD4"):
            spectrum = site.spectrum(level, vertical=True)
            found += list(periods[spectrum(periods) > 0.8 * spectrum.SDS * (1 - 1e-12)][[0, -1]])
        printed(found, corners)


@pytest.mark.parametrize(
    ("level", "values"),
    [
        ("DD1", "0.33858 0.62710 0.84645 0.22350 0.07450 0.02095"),
        ("DD2", "0.16016 0.29193 0.40040 0.10950 0.03650 0.01027"),
        ("DD3", "0.05252 0.08946 0.13130 0.04200 0.01400 0.00394"),
        ("DD4", "0.03640 0.06124 0.09100 0.03000 0.01000 0.00281"),
    ],
)
def test_elastic_spectra(level, values):
    printed(KONYA.spectrum(level)([0, 0.03, 0.2, 1, 3, 8]), values)


def test_reduced_spectrum():
    periods = [0, 0.023575, 0.04715, 0.0943, 0.188599, 0.282899, 0.377198, 0.471498, 0.53756, 0.669686, 0.801812]
    values = "0.218592 0.293233171 0.36432 0.4968 0.4554 0.420369231 0.390342857 0.36432 0.319547356 0.256502305"
    # The periods are printed to six decimals.
    printed(REDUCED(periods), f"{values} 0.214234867", 1e-3)
    printed(REDUCED([0.933937, 1, 1.05, 1.8]), "0.183926714 0.171776 0.163596190 0.095431111", 1e-4)


@pytest.mark.parametrize(
    ("SDS", "height", "BKS", "classes"),
    [
        (1.093, 8, 3, ("1", 7, 1)),
        (1.093, 13, 3, ("1", 6, 1)),
        (0.4, 94, 3, ("3", 1, 1)),
        (0.4, 90.5, 3, ("3", 2, 1)),
        (0.399, 119, 3, ("3", 1, 1)),
        (0.75, 70, 1, ("1a", 2, 1.5)),
        (0.5, 70.01, 2, ("2", 1, 1.2)),
        (0.33, 10.5, 3, ("3", 8, 1)),
        (0.329, 105, 1, ("4a", 2, 1.5)),
        (0.1, 91, 3, ("4", 3, 1)),
    ],
)
def test_classes(SDS, height, BKS, classes):
    found = tbdy2018.classify(SDS, height, BKS)
    assert (found.design_class, found.BYS, found.importance) == classes


def test_the_halls_base_shears_and_scaling():
    empirical = tbdy2018.empirical_period(0.1, 8)
    printed([1.4 * empirical, 1.4 * tbdy2018.empirical_period(0.1, 13)], "0.666 0.958")
    printed(REDUCED.elastic([0.666, 0.534, 0.883, 0.557, 0.692]), "0.774 0.965 0.584 0.925 0.745")
    coefficients = [tbdy2018.base_shear_coefficient(REDUCED, period) for period in (0.666, 0.534, 0.883, 0.557)]
    printed(coefficients, "0.257922 0.321678 0.194537 0.308395")
    printed(HALL * np.array(coefficients), "163.09 203.41 123.01 195.01")
    printed(HALL * tbdy2018.base_shear_coefficient(REDUCED, 100), "27.645")
    printed(HALL * tbdy2018.base_shear_coefficient(REDUCED, 0.996, empirical), "163.09", 0.01)
    shears = ((152.2573, 163.09), (96.5961, 203.41), (96.5961, 163.09))
    printed([measures.scale_factor(*pair, 0.8) for pair in shears], "1.00 1.68 1.35")
    printed(tbdy2018.vertical_coefficient(REDUCED.SDS), "0.72864")


def test_the_halls_published_modes_give_its_base_shears():
    for periods, shares, shear in (
        (
            [0.691951, 0.666944, 0.625668, 0.524046, 0.437724],
            [0.940051, 0.003246, 0.04079, 0.00611, 0.001504],
            "152.2573",
        ),
        (
            [0.996051, 0.904745, 0.534826, 0.483994, 0.416971],
            [0.660692, 0.003729, 0.082519, 0.005512, 0.239289],
            "96.5961",
        ),
    ):
        # The listed modes lack 0.8 % of the mass.
        modal = HALL * REDUCED(periods) * shares
        printed(np.sqrt(modal @ cqc_correlation(2 * np.pi / np.array(periods), np.full(5, 0.05)) @ modal), shear, 0.8)


def test_the_halls_drift_limits():
    weight = tbdy2018.drift_coefficient(IZMIR, 0.666)
    printed([weight, *IZMIR.spectrum("DD3")([0.666, 0.534])], "0.456 0.353 0.440")
    printed(800 * tbdy2018.drift_limit("separated") / 2 / weight, "14.023", 0.01)
    plateau = tbdy2018.drift_coefficient(IZMIR, 0.3)
    printed(
        [plateau, *tbdy2018.drift_limit("tight") * np.array([1300, 500, 800]) / plateau],
        "0.532 19.548 7.518 12.029",
        0.01,
    )
    extremes = np.array(
        [(2.99, 2.71), (3.02, 2.78), (1.22, 1.05), (1.22, 1.0), (0.24, 0.18), (0.035, 0.025), (3.95, 2.5)]
    )
    printed(measures.torsion_ratio(*extremes.T), "1.05 1.04 1.07 1.10 1.14 1.17 1.22")
    printed(
        [*measures.stability_indices([0.0285], [HALL], [163.09], [8]), tbdy2018.stability_limit(3, 2)], "0.014 0.16"
    )


def test_the_halls_roof_loads():
    model = fc.Model("kgf, m").add(fc.Rectangle("G", "C40", 1, 0.4), fc.Joint("I"), fc.Joint("J", 18.3))
    model.add(fc.Frame("F", "I", "J", "G"), fc.Support("I", "UX UY UZ RX"), fc.Support("J", "UY UZ"))
    loads = {"own": 380, "cover": 35 * 7.51, "purlins": 61 / 1.8 * 7.51, "snow": 75 * 7.51}
    model.add([fc.Pattern(name), fc.LineLoad(name, "F", load), fc.Static(name)] for name, load in loads.items())
    forces = model.add(fc.Static("dead", ["own", "cover", "purlins"])).run().table("frame-forces")
    printed(-forces.where(Station=0)["V2"], "3477 2405 2330 5154 8212", 0.2)
    printed(forces.where(Station=9.15)["M3"], "15907 11003 10660 23578 37570", 0.2)


def test_two_parts():
    for upper, lower, values in ((691, 9173, "0.628 4.78 2.355"), (691, 9662, "0.627 4.79 2.362")):
        printed(tbdy2018.lower_part(upper / (upper + lower), 3, 5, 2, 2.5), values)
    twice = [IZMIR.spectrum("DD2", R=R, D=D)(T) for R, D, T in ((4.78, 2.355, 0.316), (4.79, 2.362, 0.3))]
    printed([*twice, *2652.8164 * np.array(twice)], "0.274596 0.279754 728.45 742.14")
    forces = measures.storey_forces(1, [2652.8164, HALL], [5, 13])
    lower = tbdy2018.lower_part(forces[1], 3, 5, 2, 2.5)
    printed([forces[1], lower.Ra, lower.D], "0.392 3.96 1.83")
    elastic = (2652.8164 + HALL) * REDUCED.elastic([0.883, 0.958])
    printed([elastic * forces[1] / 3, elastic / lower.Ra], "250.4 230.8 483.6 445.8", 0.06)
    printed(IZMIR.spectrum("DD2", R=1.5, D=1.5)([0.001, 0]), "0.296092 0.291456")


def test_the_towers_periods_and_base_shears():
    weight, Ct = (
        861_362,
        [tbdy2018.wall_Ct([0.5 * length] * count, [length] * count, 94) for length, count in ((8, 4), (6, 6))],
    )
    printed(Ct, "0.05492 0.05218")
    empirical = [tbdy2018.empirical_period(own, 94) for own in (*Ct, 0.07)]
    printed(empirical, "1.658 1.575 2.113")
    # The thesis rounds SDS to 0.400 and SD1 to 0.109.
    spectrum = fc.TBDY2018Spectrum("S", 0.4, 0.109, "ZC", FS=1, F1=1, R=5.6, D=2.5)
    printed(weight * spectrum(1.4 * np.array(empirical[:2])), "7216 7614", 0.2)
    printed([weight * tbdy2018.tall_coefficient(SDS, 94) for SDS in (0.4, 0.4004)], "13782 13796")
    printed(829_180 * tbdy2018.base_shear_coefficient(spectrum, 3.5), "13267")
    scales = [measures.scale_factor(shear, 13_782, gamma) for gamma in (0.9, 1) for shear in (4395, 2797)]
    printed(scales, "2.822 4.435 3.136 4.927")
    printed([measures.scale_factor(shear, 28_059, 0.9) for shear in (4447, 2862)], "5.679 8.824")
    assert [tbdy2018.tall_coefficient(25, height) for height in (105, 130, 155, 300)] == approx([1, 0.75, 0.5, 0.5])


def test_the_towers_drifts_and_stability():
    printed(
        [tbdy2018.drift_coefficient(KONYA, 3.67), tbdy2018.stability_limit(5.6, 2.5), tbdy2018.stability_limit(7, 2.5)],
        "0.3836 0.1071 0.0857",
    )
    weights = np.diff([861_361, 824_333, 787_304, 753_364, 719_425, 685_485, 651_546, 618_847, 0]) * -1
    heights, drifts = [5, 5, *[3.5] * 6], np.array([1.138, 2.4295, 2.131, 2.395, 2.596, 2.736, 2.8775, 2.9405]) / 1e3
    shears = [12644.26, 12060.65, 11239.07, 10542.68, 10012.32, 9652.35, 9405.49, 9197.99]
    printed(
        measures.stability_indices(drifts, weights, shears, heights),
        "0.0155 0.0332 0.0427 0.0489 0.0533 0.0555 0.0570 0.0565",
    )
    printed(measures.softness_ratios(drifts, heights)[1], "2.135")
    assert [tbdy2018.second_order_factor(theta, 7, 2.5) for theta in (0.057, 0.2)] == approx(
        [1, 0.88 + 0.5 * 7 * 0.2 / 2.5]
    )


@pytest.mark.parametrize(
    ("drift", "carried", "shear", "theta"),
    [(1.291, 34_918, 2018.27, "0.0064"), (1.268, 520_752, 7540.92, "0.0250"), (1.7115, 34_918, 2560.55, "0.0067")],
)
def test_the_towers_upper_storeys(drift, carried, shear, theta):
    printed(measures.stability_indices([drift], [carried], [shear], [3500]), theta)


def test_the_towers_drift_ratios_and_elastic_shears():
    # The thesis rounds SD1 to 0.109.
    weight = tbdy2018.drift_coefficient(tbdy2018.Site("ZC", DD2=(0.308, 0.109 / 1.5), DD3=KONYA.DD3), 3)
    ratios = weight * np.array([5.6 * 1.425, 5.6 * 2.988, 7 * 2.8, 7 * 5.85]) / 3500
    printed([weight, *ratios], "0.3853 0.0009 0.00184 0.0022 0.0045")
    printed(861_362 * 1.25 * KONYA.spectrum("DD4")([2.093, 2.202]), "15433 14669")


@pytest.mark.parametrize(("state", "values"), [("as built", "135.68 126.08"), ("with walls", "255.68 216.08")])
def test_the_frames_storey_weights(state, values):
    """STA4-CAD takes 2.5 t/m³, and rounds the beams' weight to 0.38 t/m."""
    model = seven_storey.build(state).add(fc.LineLoad("DEAD", "Beams", 0.005), fc.Static("W", {"DEAD": 1, "LIVE": 0.3}))
    for name in ("C14", "C30"):
        model.edit(model.material(name), unit_weight=2.5)
    carried = model.run("W")["W"].storey_forces().where(Location="Bottom")["FZ"]
    printed(-np.diff(carried)[[-1, -2]], values)


def test_the_towers_members():
    c60 = ts500.Strengths(60, 420)
    printed(
        [ts500.hoop_shear(c60, 1150, 100, 1100) / 1e3, ts500.hoop_shear(c60, 1206, 100, 1060) / 1e3], "4617 4669", 0.2
    )
    printed(strength.shear_cap(60, [1100**2, 16.875e6, 800 * 560]) / 1e3, "7967 111106 2950")
    # The printed Vw follows from 79 mm² for each leg of 10 mm.
    printed([ts500.concrete_shear(c60, 800, 560) / 1e3, ts500.hoop_shear(c60, 158, 100, 560) / 1e3], "421 323")
    printed(strength.wall_shear_strength(c60, [16.875e6, 8.25e6], [0.00905, 0.00226]) / 1e3, "75588 16507", 0.1)
    printed(strength.critical_height(94, 16.5), "16.5")
    areas = np.array([800, 900, 1100]) ** 2
    printed(
        [strength.AXIAL_RATIOS["column"] * 60 * areas / 1e3, ts500.axial_limit(60, areas) / 1e3],
        "15360 19440 29040 23040 29160 43560",
    )
    printed(strength.AXIAL_RATIOS["wall"] * 60 * 8000 * 500 / 1e3, "84000")


@pytest.mark.parametrize(
    ("first", "others", "shear", "forces"),
    [
        (135.68, 126.08, 334.273, "14.932 24.282 34.689 45.095 55.502 65.909 93.865"),
        (135.68, 126.08, 323.733, "14.461 23.516 33.595 43.673 53.752 63.830 90.905"),
        (210.944, 182.53, 564.094, "26.967 40.834 58.335 75.835 93.336 110.836 157.952"),
        (210.944, 182.53, 546.689, "26.134 39.574 56.535 73.495 90.456 107.416 153.078"),
        (255.68, 216.08, 1054.088, "51.531 76.213 108.875 141.538 174.201 206.863 294.866"),
        (255.68, 216.08, 1164.120, "56.911 84.168 120.241 156.313 192.385 228.457 325.646"),
    ],
)
def test_the_frames_storey_forces(first, others, shear, forces):
    ours = measures.storey_forces(shear, [first, *[others] * 6], range(4, 23, 3))
    assert ours == approx(list(map(float, forces.split())), abs=0.001)


def test_the_frames_base_shears():
    spectrum = fc.TDY2007Spectrum("Z2", 0.3, "Z2")
    printed(spectrum([0.952, 0.991, 0.943, 0.981]) / 0.3, "1.249 1.210 1.259 1.220")
    printed(
        [892.16 * tdy2007.base_shear_coefficient(spectrum, period, 7) for period in (0.952, 0.991)],
        "334.273 323.733",
        0.1,
    )
    weights = np.array([892.16, 1306.124, 1552.16, 888.08, 1321.26, 1572.36])
    printed(weights * tdy2007.base_shear_coefficient(spectrum, 100), "26.76 39.18 46.56 26.64 39.64 47.17")
    printed(1552.16 * tdy2007.base_shear_coefficient(spectrum, 0.34), "1164.120")
    printed(
        measures.top_share(7) * np.array([334.273, 323.733, 564.094, 546.689, 1054.088, 1164.12]),
        "17.55 17.00 29.61 28.70 55.34 61.12",
    )
    assert tdy2007.base_shear_coefficient(spectrum, 2, 14) == approx(spectrum(1.4))
    assert tdy2007.base_shear_coefficient(spectrum, 2, 14, Rules(RULES, {"capped_storeys": 14})) == approx(spectrum(2))


def test_tdy2007_behaviour_factors():
    assert tdy2007.behaviour_factor("frames and walls", "high", 0.75) == 7
    assert tdy2007.behaviour_factor("frames and walls", "high", 0.8) == approx(10 - 4 * 0.8)
    assert tdy2007.behaviour_factor("precast frames and walls", "high", 0.8) == approx(9 - 4 * 0.8)
    assert [tdy2007.behaviour_factor("frames and walls", "mixed", share) for share in (0.5, 0.7)] == approx(
        [4 + 1.5 * 0.5 * 2, 6]
    )
    heights = [
        tdy2007.equivalent_load_height(*given)
        for given in ((1, 1.5, False), (2, 2, True), (2, 2.1, False), (3, 3, True))
    ]
    assert heights == [40, 25, 0, 40]
    with pytest.raises(fc.InputError, match="no 'precast hall' of nominal"):
        tdy2007.behaviour_factor("precast hall", "nominal")


@pytest.mark.parametrize(
    ("row", "classes", "shares", "weakest", "R", "D", "passes"),
    [
        ("A15", (3, 3, 1), (0.635, 0.32, 0), 1, 7, 2.5, True),
        ("A15", (3, 1, 4), (0.6, 0.3, 0.3), 1, 7, 2.5, True),
        ("A15", (3, 1, 4), (0.6, 0.34, 0.26), 1, 5.6, 2.5, True),
        ("A15", (3, 2, 4), (0.6, 0.3, 0.16), 1, 5.6, 2.5, True),
        ("A15", (3, 3, 4), (0.76, 0.3, 0.3), 1, 6, 2.5, True),
        ("A15", (3, 3, 3), (0.39, 0.2, 0.19), 1, 7, 2.5, True),
        ("A15", (3, 3, 2), (0.39, 0.2, 0.19), 1, 7, 2.5, False),
        ("A15", (3, 3, 1), (0.39, 0.2, 0.19), 1, 7, 2.5, False),
        ("A14", (3, 3, 4), (0.6, 0.3, 0.3, 0.2), 1, 8, 2.5, False),
        ("A22", (3, 3, 5), (0.74, 0.3, 0.3), 1, 4, 2.5, False),
        ("A33", (3, 3, 7), (0.74, 0.3, 0.3), 1, 4, 2.5, True),
        ("A33", (3, 3, 6), (0.74, 0.3, 0.3), 1, 4, 2.5, False),
        ("C15", (3, 3, 4), (0.8, 0.3, 0.3, 0, True), 1, 5, 2, True),
        ("C15", (3, 3, 3), (0.8, 0.3, 0.3, 0, True), 1, 5, 2, False),
        ("A11", (3, 1, 4), (), 0.7, 8 * 1.25 * 0.7, 3, True),
        ("A11", (3, 3, 4), (0.2, 0.2, 0), 1, 8, 3, False),
        ("A13", (3, 3, 4), (), 1, 6, 2.5, False),
    ],
)
def test_conditions_on_R_and_D(row, classes, shares, weakest, R, D, passes):
    found = tbdy2018.behaviour(tbdy2018.System(row), Classes(*classes), tbdy2018.WallShares(*shares), weakest)
    assert (found.R, found.D, overall(c.verdict for c in found.checks) == Verdict.PASSES) == (approx(R), D, passes)


@pytest.mark.parametrize(
    ("system", "classes", "height", "storeys", "clause"),
    [
        (("A11",), (3, 1, 2), 60, 20, "Table 4.1"),
        (("A11",), (3, 1, 1), 80, 25, "13.1.4"),
        (("A15",), (3, 1, 1), 80, 25, None),
        (("A22",), (3, 4, 1), 110, 30, None),
        (("A22",), (3, 3, 3), 60, 20, "Table 4.1"),
        (("A22",), (1, 2, 6), 15, 5, "4.3.4.1"),
        (("A32",), (1, 4, 8), 6, 2, "4.3.4.1"),
        (("A31",), (3, 2, 8), 6, 2, "4.3.4.3"),
        (("B15",), (3, 1, 6), 12.5, 1, "Table 4.1"),
        (("C16",), (3, 1, 7), 8, 2, "Table 4.1"),
        (("B11", "MAB1"), (3, 1, 5), 20, 6, None),
        (("B11", "MAB4"), (3, 1, 5), 20, 6, "Table 4.1"),
    ],
)
def test_scope_of_the_systems(system, classes, height, storeys, clause):
    if clause is None:
        assert tbdy2018.System(*system).permitted(Classes(*classes), height, storeys)
    else:
        with pytest.raises(fc.InputError, match=clause):
            tbdy2018.System(*system).permitted(Classes(*classes), height, storeys)


def test_every_row_that_is_named_exists():
    named = [row.instead for row in tables.SYSTEMS.values() if row.kind == "dual"]
    assert {*named, *tables.WEAKER_JOINTS, *tables.TALL_SYSTEMS, *tables.TALLER_IN_DTS_4} <= tables.SYSTEMS.keys()


def test_storey_ratios():
    assert measures.torsion_ratio(3, -1) == 3
    assert measures.torsion_factor([1.1, 1.5, 2.4]) == approx([1, 1.5625, 2.78], abs=0.003)
    assert measures.softness_ratios([3, 1, 2], [3, 2, 2]) == approx([2, 0.5, 2])
    assert measures.strength_ratios([3, 3, 3], [0, 10, 4]) == approx([3 / 4.5, 1, np.inf])
    assert measures.rayleigh_period([2], [10], [0.05]) == approx(2 * np.pi * np.sqrt(2 / 200))
    assert [tbdy2018.squat_wall_factor(height, 4) for height in (1, 4, 8, 20)] == [2, 1.5, 1, 1]
    assert measures.separation(0.03, 0.04, 12, 8, aligned=False) == approx(0.2)


def test_combinations():
    combinations = seismic_combinations(tdy2007.gravity_sums(), ["EX", "EXP", "EXN"], ["EY", "EYP", "EYN"])
    assert len({combination.name for combination in combinations}) == 32
    assert {"G": 0.9, "H": 1, "EYN": -1, "EX": 0.3} in [dict(combination.cases) for combination in combinations]


def test_wind():
    model = fc.Model("kgf, cm").add(
        fc.Rectangle("C", "C30", 40, 40), fc.Grid([0, 400], [0, 1000]), fc.Storeys([600] * 4), fc.Columns("C")
    )
    along_x, along_y = (ts498.wind_loads(model, "W", axis) for axis in "XY")
    pressures = np.array([5 * 0.5 + 0.8, 6 * 0.8, 5 * 0.8 + 1.1, 3 * 1.1]) * 1e3 / 9.80665
    assert [load.fx for load in along_x] == approx(1.2 * 10 * pressures)
    assert [load.fy for load in along_y] == approx(1.6 * 4 * pressures)
    assert along_x[0].at == (200, 500)


def test_a_missing_value_never_passes():
    assert at_most("", "", [1, np.nan], 2, where=["a", "b"]).verdict == Verdict.NOT_CHECKED
    assert at_most("", "", [3, np.nan], 2).verdict == Verdict.FAILS
    assert at_least("", "", [], 2).verdict == at_least("", "", 1, np.nan).verdict == Verdict.NOT_CHECKED
    assert at_most("", "", np.inf, 2).verdict == Verdict.FAILS
    assert overall([]) == overall([Verdict.PASSES, Verdict.NOT_CHECKED]) == Verdict.NOT_CHECKED
