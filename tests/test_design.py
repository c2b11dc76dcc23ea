"""The design procedures, beside shear buildings that are worked out here with numpy alone."""

import numpy as np
import pytest
import scipy.linalg
from helpers import building
from pytest import approx

import femcore as fc
from femcore.codes.tbdy2018 import Site, System

G, SIDE = 9.80665, 10.0
SITE = Site("ZB", DD2=(1.0, 0.5), DD3=(0.4, 0.15), DD4=(0.3, 0.1))
SDS, SD1 = 0.9, 0.4
REGULAR = {"A2": False, "A3": False}


def stack(weights, stiffnesses, height=3.0, units="kN, m", walls=0, diaphragm="rigid"):
    """Four columns whose ends cannot turn. The stiffnesses are those of a storey after Table 4.2, in kN and m."""
    model = fc.Model(units)
    m, kN = model.units.metre, 1e3 * model.units.newton
    model.add(
        fc.Material("C30", E=3e7 * kN / m**2, unit_weight=0),
        fc.Grid([0, SIDE * m], [0, SIDE * m]),
        fc.Storeys([height * m] * len(weights), diaphragm=diaphragm),
        [fc.Support("Base"), fc.Support("ALL", "RX RY"), fc.Pattern("G")],
    )
    for number, (weight, stiffness) in enumerate(zip(weights, stiffnesses, strict=True), 1):
        inertia = stiffness / 4 * height**3 / (12 * 3e7 * 0.7) * m**4
        model.add(
            fc.General(number, "C30", area=m**2, i22=inertia, i33=inertia, torsion=1e-12 * m**4),
            fc.Columns(number, storeys=f"S{number}"),
            fc.JointLoad("G", [f"{point}@S{number}" for point in ("A1", "A2", "B1", "B2")], fz=-weight / 4 * kN),
        )
    if walls:
        model.add(
            fc.ShellSection("W", "C30", 0.3 * m),
            fc.Walls("W", ["A1", "B1", "B2", "A2", "A1"][: walls + 1], storeys="S1", divisions=(1, 1)),
        )
        model.edit(model.named(fc.Storey)["S1"], diaphragm="semi-rigid")
        model.add(fc.Slabs("W", storeys="S1", divisions=(1, 1)))
    return model


def tbdy(model, **options):
    return model.assess(
        fc.TBDY2018Design(**{"site": SITE, "system": "A11", "dead": "G", "irregularities": REGULAR} | options)
    )


def tdy(model, **options):
    given = {"zone": 1, "site": "Z2", "system": "frames", "ductility": "high", "dead": "G", "irregularities": REGULAR}
    return model.assess(fc.TDY2007Design(**given | options))


def value(assessment, symbol, axis="X"):
    return assessment.table("parameters").value(axis, Symbol=symbol)


def column(assessment, name):
    return assessment.table("storeys").where(Direction="X")[name][::-1]


def shears(assessment, case):
    return assessment.results[case].storey_forces().where(Location="Bottom", Step="Max")["FX"][::-1]


def verdicts(assessment, clause):
    return list(assessment.checks.where(Clause=clause)["Verdict"])


def sae(periods):
    return SDS * np.minimum(
        np.minimum(0.4 + 3 * np.asarray(periods) * SDS / SD1, 1), SD1 / SDS / np.maximum(periods, 1e-9)
    )


def ra(periods, R, D):
    return np.minimum(D + (R - D) * np.asarray(periods) * SDS / SD1, R)


def above(values):
    return np.cumsum(np.asarray(values)[::-1], axis=0)[::-1]


def modes(weights, stiffnesses):
    k = np.r_[stiffnesses, 0.0]
    matrix = np.diag(k[:-1] + k[1:]) - np.diag(k[1:-1], 1) - np.diag(k[1:-1], -1)
    roots, shapes = scipy.linalg.eigh(matrix, np.diag(weights) / G)
    return 2 * np.pi / np.sqrt(roots), shapes * np.array(weights)[:, None] / G


def cqc(values, periods):
    b = periods[:, None] / periods
    rho = 8 * 0.05**2 * (1 + b) * b**1.5 / ((1 - b**2) ** 2 + 4 * 0.05**2 * b * (1 + b) ** 2)
    return np.sqrt(np.einsum("im,mn,in->i", values, rho, values))


def spread(shear, weights, storeys=None):
    moments, top = np.asarray(weights) * np.arange(1, len(weights) + 1), 0.0075 * (storeys or len(weights))
    return above(shear * (1 - top) * moments / moments.sum()) + shear * top


WEIGHTS, STIFFNESSES = [3000.0, 2800, 2000], np.array([9e4, 8e4, 6e4])


@pytest.mark.parametrize("BKS", [3, 1])
def test_modal_method(BKS):
    found, importance = tbdy(stack(WEIGHTS, STIFFNESSES), modes=9, BKS=BKS), {3: 1, 1: 1.5}[BKS]
    periods, inertia = modes(WEIGHTS, STIFFNESSES)
    modal = cqc(above(inertia) * inertia.sum(axis=0) * G * sae(periods) / ra(periods, 8 / importance, 3), periods)
    capped = 1.4 * 0.1 * 9**0.75
    assert periods[0] > capped
    equivalent = sum(WEIGHTS) * sae(capped) * importance / 8
    scale = max(0.8 * equivalent / modal[0], 1)
    assert [value(found, name) for name in ("Tp", "Vt", "VtE", "beta tE")] == approx(
        [periods[0], modal[0], equivalent, scale]
    )
    assert shears(found, "EX") == approx(scale * modal)
    assert shears(found, "DEX") == approx(3 * scale * modal)
    assert column(found, "Theta") == approx(above(WEIGHTS) / STIFFNESSES / 3)
    # Lumped at the corners, the mass twists at the period of its sway, and the torque adds e/a of the drift.
    weight = 0.15 * 0.8 / SD1
    assert column(found, "DriftCheck") == approx(weight * 8 / importance * 1.05 * scale * modal / STIFFNESSES / 3)


def test_equivalent_load_has_its_cap_and_least_shear_for_forces_only():
    soft = STIFFNESSES / 2
    found, period = tbdy(stack(WEIGHTS, soft), method="equivalent"), modes(WEIGHTS, soft)[0][0]
    assert shears(found, "EX") / value(found, "beta II") == approx(
        spread(sum(WEIGHTS) * sae(1.4 * 0.1 * 9**0.75) / 8, WEIGHTS)
    )
    assert column(found, "Drift") == approx(1.05 * spread(sum(WEIGHTS) * sae(period) / 8, WEIGHTS) / soft)
    assert found.table("irregularities").value("Value", Type="A1") == approx(1.05)
    least = tbdy(stack(WEIGHTS, soft), method="equivalent", Ct=1, periods={"X": 5})
    assert value(least, "VtE") == approx(0.04 * SDS * sum(WEIGHTS))
    assert value(tbdy(stack(WEIGHTS, soft), method="equivalent", empirical_period=True), "T") == approx(0.1 * 9**0.75)


def test_second_order_effects_raise_the_forces():
    soft = STIFFNESSES / 5
    found, theta = tbdy(stack(WEIGHTS, soft), method="equivalent"), sum(WEIGHTS) / soft[0] / 3
    factor = 0.88 + 0.5 * 8 * theta / 3
    assert factor > 1
    assert shears(found, "EX")[0] == approx(factor * value(found, "VtE"))
    assert (verdicts(found, "4.9.2.3"), verdicts(found, "4.9.1.3"), found.passes) == (
        ["passes"] * 2,
        ["FAILS"] * 2,
        False,
    )
    assert verdicts(tbdy(stack(WEIGHTS, soft / 10)), "4.9.2.3") == ["FAILS"] * 2


def test_combinations_and_foundation():
    model = stack([1000], [5e4]).add(fc.Pattern("Q"), fc.Pattern("S"))
    model.add(fc.JointLoad("Q", "S1", fz=-100), fc.JointLoad("S", "S1", fz=-10))
    found = tbdy(model, live="Q", snow="S", occupancy="shop", method="equivalent")
    shear, vertical = value(found, "VtE"), 0.3 * 2 / 3 * SDS * 1000
    assert value(found, "W") == approx(1000 + 0.6 * 400 + 0.3 * 40)
    for case, factor in (("DESIGN", 1), ("DESIGN-D", 3), ("FOUNDATION", 0.6 * 3)):
        base = found.results[case].base_reactions()
        assert base["FX"] == approx([factor * shear, -factor * shear])
        assert base["FZ"] == approx([max(1408 + vertical, 1400 + 1.6 * 440), 900 - vertical])
    assert found.results["G+Q+0.2S+0.3EZ+EX+0.3EY"].base_reactions()["FY"][0] == approx(0.3 * shear)


def test_a_school_is_not_checked_as_an_ordinary_building():
    model = stack([1000], [5e4])
    with pytest.raises(fc.InputError, match="set BKS = 1"):
        tbdy(model, occupancy="school")
    with pytest.raises(fc.InputError, match="set BKS = 2"):
        fc.TBDY2018Assessment(site=SITE, dead="G", occupancy="assembly")
    with pytest.raises(fc.InputError, match=r"set importance = 1\.4"):
        tdy(model, occupancy="school")
    assert tbdy(model, occupancy="school", BKS=1).table("classes").value("I") == 1.5


def test_two_parts_by_equivalent_load():
    found = tbdy(
        stack(WEIGHTS, STIFFNESSES * 6),
        system="A11",
        lower_system=System("B11", "MAB3"),
        lower_top="S1",
        method="equivalent",
    )
    period = modes(WEIGHTS, STIFFNESSES * 6)[0][0]
    elastic, upper, lower = spread(sum(WEIGHTS) * sae(period), WEIGHTS), ra(period, 8, 3), ra(period, 5, 2.5)
    passed, own = elastic[1] / upper, (elastic[0] - elastic[1]) / lower
    assert shears(found, "EX") == approx([passed + own, *elastic[1:] / upper])
    assert shears(found, "DEX") == approx([0.6 * 3 * passed + 2.5 * own, *3 * elastic[1:] / upper])
    members = found.results["EX"].frame_forces().where(Frame=["A1@S1", "A1@S2"], Station=0, Step="Max")
    assert members["V2"] == approx(1.05 / 4 * np.array([passed + own, passed]))


def test_two_parts_by_modes():
    """By Eqs. 4.4 to 4.6 as they are written, for each mode."""
    found = tbdy(stack(WEIGHTS, STIFFNESSES), lower_system=System("B11", "MAB3"), lower_top="S1", modes=9)
    periods, inertia = modes(WEIGHTS, STIFFNESSES)
    elastic, upper = above(inertia) * inertia.sum(axis=0) * G * sae(periods), ra(periods, 8, 3)
    passed = elastic[1] / elastic[0]
    own = (1 - passed) * upper / ra(periods, 5, 2.5)
    scale = value(found, "beta tE")
    assert shears(found, "EX")[1:] == approx(scale * cqc(elastic / upper, periods)[1:])
    assert shears(found, "EX")[0] == approx(scale * cqc(elastic / upper * (passed + own), periods)[0])
    assert shears(found, "DEX")[0] == approx(scale * cqc(elastic / upper * (0.6 * 3 * passed + 2.5 * own), periods)[0])


BASEMENT = {"weights": [8000.0, *WEIGHTS], "stiffnesses": [1e5, *STIFFNESSES], "walls": 4}


def test_basement_by_two_equivalent_loads():
    found = tbdy(stack(**BASEMENT), basement="S1", method="equivalent")
    upper, own = spread(sum(WEIGHTS) * sae(1.4 * 0.1 * 9**0.75) / 8, WEIGHTS), 8000 * 0.4 * SDS / 1.5
    assert shears(found, "EX") == approx([upper[0] + own, *upper])
    assert shears(found, "DEX") == approx([0.6 * 3 * upper[0] + 1.5 * own, *3 * upper])
    assert found.results["FOUNDATION"].base_reactions()["FX"][0] == approx(shears(found, "DEX")[0])
    assert (found.table("classes")["HN"][0], found.table("roles").value("Shells", Role="basement wall")) == (9, 4)


def test_basement_by_modes():
    two, one = (
        tbdy(stack(**BASEMENT), basement="S1", basement_by=by, rigid_run=False, Ct=0.05)
        for by in ("two cases", "one case")
    )
    period = two.results["MODAL lower"].periods[two.results["MODAL lower"].modes()["UX"].argmax()]
    own = 8000 * sae(period) / ra(period, 2.5, 1.5)
    assert shears(two, "EX")[0] == approx(value(two, "Vt") + own, rel=1e-3)
    assert shears(two, "EX")[1] == approx(0.8 * value(two, "VtE"))
    assert shears(one, "EX")[1:] == approx(shears(two, "EX")[1:], rel=0.02)
    # The basement's own mode is far from the others, so that one case joins what two cases add.
    assert shears(one, "EX")[0] == approx(np.hypot(value(one, "Vt"), own), rel=0.03)


def test_a_basement_must_be_rigid():
    with pytest.raises(fc.InputError, match=r"3\.3\.1\.1.*sides"):
        tbdy(stack(**BASEMENT | {"walls": 2}), basement="S1")
    model = stack(**BASEMENT | {"weights": [5e6, *WEIGHTS]})
    with pytest.raises(fc.InputError, match=r"3\.3\.1\.1.*period"):
        tbdy(model, basement="S1")


def test_torsion_amplifies_the_eccentricity():
    model = stack([2000], [8e4]).add(fc.JointLoad("G", ["A2@S1", "B2@S1"], fz=-1000))
    found = tbdy(model, method="equivalent", rigid_run=False)
    # The mass centre is 2.5 m off. An edge drifts by 1 + e·5/r² of the mean, with r² = 50.
    eta = 1 + (2.5 + 0.5) / 10
    assert found.table("irregularities").value("Value", Type="A1") == approx(eta)
    edge = found.results["EX"].frame_forces().value("V2", Frame="A2@S1", Step="Max")
    assert edge == approx(value(found, "VtE") / 4 * (1 + (2.5 + 0.5 * (eta / 1.2) ** 2) / 10))
    assert value(tbdy(model), "gamma E") == 0.9


def test_flexible_floors_give_beams_their_own_forces_and_columns_the_worse():
    model = stack([2000], [8e4], diaphragm="none")
    model.add(
        fc.General("TIE", "C30", area=0.05, i22=1e-3, i33=1e-3, torsion=1e-3),
        fc.Beams("TIE"),
        fc.JointLoad("G", "A1@S1", fz=-400),
    )
    found, plain = (tbdy(model, method="equivalent", eccentricity=e) for e in (0.05, 0))
    ours, theirs = (own.results["EX"].frame_forces().where(Step="Max") for own in (found, plain))
    assert ours.value("P", Frame="A1-B1@S1") == approx(theirs.value("P", Frame="A1-B1@S1"))
    assert ours.value("P", Frame="A1-B1@S1") > 1
    rigid = model.copy()
    rigid.edit(rigid.named(fc.Storey)["S1"], diaphragm="rigid")
    tied = tbdy(rigid, method="equivalent").results["EX"].frame_forces().where(Step="Max")
    for name in ("A1@S1", "B2@S1"):
        assert ours.value("V2", Frame=name) == approx(max(table.value("V2", Frame=name) for table in (theirs, tied)))
    assert verdicts(plain, "4.5.10.2") == ["FAILS"]


def test_tdy2007():
    periods, inertia = modes(WEIGHTS, STIFFNESSES / 0.7)
    shape = np.minimum(np.minimum(1 + 10 * periods, 2.5), 2.5 * (0.4 / periods) ** 0.8)
    modal = cqc(
        above(inertia) * inertia.sum(axis=0) * G * 0.4 * 1.4 * shape / np.minimum(1.5 + 6.5 * periods / 0.15, 8),
        periods,
    )
    fictive = above(np.multiply(WEIGHTS, [1, 2, 3]))
    moved = np.cumsum(fictive / STIFFNESSES * 0.7)
    rayleigh = 2 * np.pi * np.sqrt(WEIGHTS @ moved**2 / G / (np.multiply(WEIGHTS, [1, 2, 3]) @ moved))
    shear = sum(WEIGHTS) * 0.4 * 1.4 * 2.5 * (0.4 / rayleigh) ** 0.8 / 8
    found = tdy(stack(WEIGHTS, STIFFNESSES), importance=1.4, modes=9, irregularities=REGULAR | {"B3": True})
    assert [value(found, name) for name in ("T1", "Vt", "VtB")] == approx([rayleigh, shear, modal[0]])
    assert shears(found, "EX") == approx(modal)
    plateau = tdy(stack(WEIGHTS, STIFFNESSES), importance=1.4, modes=9, periods={"X": 0.3})
    assert shears(plateau, "EX") == approx(modal / modal[0] * 0.8 * sum(WEIGHTS) * 0.4 * 1.4 * 2.5 / 8)
    assert value(found, "beta") == 0.9
    assert verdicts(found, "2.3.2.4") == ["NOT CHECKED"]
    static = tdy(stack(WEIGHTS, STIFFNESSES), importance=1.4, method="equivalent")
    assert column(static, "DriftCheck") == approx(8 * 1.05 * spread(shear, WEIGHTS) / STIFFNESSES * 0.7 / 3)
    assert static.results["EX+e"].base_reactions()["FX"][0] == approx(-shear)


def test_tdy2007_basement():
    found = tdy(stack(**BASEMENT), basement="S1", method="equivalent")
    assert shears(found, "EX")[:2] == approx([np.hypot(value(found, "Vt"), 0.4 * 8000 / 1.5), value(found, "Vt")])


def test_an_unconfirmed_rule_is_marked_and_can_be_replaced():
    model = stack(WEIGHTS, STIFFNESSES / 8)
    usual, own = tdy(model, zone=3), tdy(model, zone=3, rules={"stability_limit": 0.3}, R=7, A0=0.25)
    for found, verdict, source in ((usual, "FAILS", "UNCONFIRMED"), (own, "passes", "set by the user")):
        check = next(iter(found.checks.where(Clause="2.10.2.1")))
        assert (check["Verdict"], check["Source"]) == (verdict, source)
        assert list(found.table("rules").where(Rule=["A0", "R X"])["Source"]) == [source] * 2
    assert value(own, "R") == 7


@pytest.mark.parametrize("procedure", [tbdy, tdy])
def test_units_change_nothing(procedure):
    first, second = (procedure(stack(**BASEMENT, units=units), basement="S1") for units in ("kN, m", "kip, in"))
    assert second.checks["Value"] == approx(first.checks["Value"], rel=1e-6, nan_ok=True)
    assert shears(second, "DESIGN") * 4.4482216 == approx(shears(first, "DESIGN"), rel=1e-6)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda m: Site("ZF", DD2=(1, 0.3)), r"2\.3\.3"),
        (lambda m: Site("ZC", DD2=(0.4, 0.1), DD3=(1, 0.3)), "stronger"),
        (lambda m: tbdy(m, site=Site("ZC", DD2=(1, 0.3))), "DD3 is needed"),
        (lambda m: tbdy(m, system="A31"), "Table 4.1.*BYS|4.3.4.3"),
        (lambda m: tbdy(m, system="B11"), "joints"),
        (lambda m: tbdy(m, system_y="A32"), r"4\.3\.4\.2"),
        (lambda m: tbdy(m, dead="g"), "did you mean 'G'"),
        (lambda m: tbdy(m, live="G"), "named twice"),
        (lambda m: tbdy(m.add(fc.Pattern("Q")), live="Q"), "occupancy"),
        (lambda m: tbdy(m, rules={"gamma_E": 1}), "unknown rule"),
        (lambda m: tbdy(m, irregularities={"A1": False}), "cannot be declared absent"),
        (lambda m: tbdy(m, roles={"colum": "Columns"}), "did you mean 'column'"),
        (lambda m: tbdy(m, roles={"wall": "Colums"}), "did you mean 'Columns'"),
        (lambda m: tbdy(m, basement="S3"), "between the base and the roof"),
        (lambda m: tbdy(m, infill_areas={"S9": 1}), "unknown storey"),
        (lambda m: tbdy(stack([1000] * 15, [1e6] * 15), method="equivalent"), "Table 4.4"),
        (lambda m: tbdy(stack([1000] * 20, [1e6] * 20)), "Table 4.1.*at least 3, and it is 2"),
        (lambda m: tdy(stack([1000] * 14, [1e6] * 14), method="equivalent"), "Table 2.6"),
        (lambda m: tbdy(m.add(fc.Storey("empty", 7))), "no joint is at its elevation"),
        (lambda m: tbdy(m.add(fc.Frame("mast", "A1@S3", (0, 0, 13), "1"))), "add the storeys above"),
        (lambda m: tbdy(fc.Model(active="XZ").add(m)), "3D model"),
        (lambda m: m.assess(), "names no procedure"),
        (lambda m: fc.Assessment(m.add(fc.Static("G")).run()), "no assessment"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(fc.InputError, match=message):
        make(stack(WEIGHTS, STIFFNESSES))


def test_what_cannot_be_known_does_not_pass():
    model = stack(WEIGHTS, STIFFNESSES * 3)
    assert tbdy(model).passes
    found = tbdy(model, irregularities={})
    assert (verdicts(found, "3.6.2.2"), found.passes, "INCOMPLETE" in found.conclusion()) == (
        ["NOT CHECKED"],
        False,
        True,
    )
    assert verdicts(tbdy(model, irregularities={"A2": True, "A3": False}), "3.6.2.2") == ["FAILS"]
    with pytest.warns(fc.FemcoreWarning, match="hold only"):
        assert verdicts(tbdy(model, modes=3), "4.8.1.2") == ["FAILS"]
    with pytest.raises(fc.UnsupportedError):
        tbdy(model.copy().add(fc.Unsupported("a cable", patterns="G")))
    assert tbdy(model.add(fc.Modal(), fc.Unsupported("Ritz vectors", cases="MODAL"))).passes


def test_assess_command_saves_what_can_be_read_and_run_again(femcore):
    model = stack(**BASEMENT).add(fc.Static("EX", "G"))
    model.add(
        fc.TBDY2018Design(site=SITE, system="A11", dead="G", basement="S1", roles={"slab": "Slabs"}, periods={"Y": 0.7})
    )
    model.save("b.toml")
    status, out, err = femcore("assess", "b.toml")
    assert (status, "4.9.1.3" in out, "Running MODAL" in err) == (0, True, True)
    saved = fc.Assessment(fc.read_results("b.h5"))
    assert saved.text() == model.assess().text() == out.strip()
    assert femcore("table", "b.h5", "checks", "--csv")[1].startswith("Clause,Check,Where,Value,Limit,Verdict")
    again = saved.results.model.run("DESIGN-D")["DESIGN-D"].frame_forces()["M3"]
    assert again == approx(saved.results["DESIGN-D"].frame_forces()["M3"], abs=1e-6)
    model.add(fc.TDY2007Design(zone=1, site="Z1", system="frames", ductility="high", dead="G", basement="S1")).save(
        "b.toml"
    )
    assert femcore("assess", "b.toml")[0] == 2
    assert "TDY 2007, chapter 2" in femcore("assess", "b.toml", "--procedure", "TDY")[1]


def test_an_imported_model_takes_its_procedure_from_another_file(femcore, tmp_path):
    stack(WEIGHTS, STIFFNESSES).save("b.toml")
    text = (
        'procedures = [{kind = "tdy2007", zone = 1, site = "Z1", system = "frames", ductility = "high", dead = "%s"}]'
    )
    for units, dead, status, said in (
        ("kN, m", "G", 0, "Saved"),
        ("N, m", "G", 2, "unlike"),
        ("kN, m", "g", 2, "d.toml"),
    ):
        (tmp_path / "d.toml").write_text(f'units = "{units}"\n{text % dead}')
        found = femcore("assess", "b.toml", "--with", "d.toml")
        assert (found[0], said in found[2]) == (status, True)


def test_what_sap2000_lacks_is_not_exported_in_silence(tmp_path):
    model = stack([1000], [5e4]).add(fc.TDY2007Design(zone=1, site="Z1", system="frames", ductility="high", dead="G"))
    model.add(fc.MassSource(patterns="G"), fc.Modal(modes=3), fc.TDY2007Spectrum("S", 0.4, "Z1"))
    model.add(fc.ResponseSpectrum("PART", [fc.SpectrumLoad("X", "S", shaken="MASS")]))
    with pytest.warns(fc.FemcoreWarning) as caught:
        model.save(tmp_path / "a.s2k")
    assert all(word in str([str(warning.message) for warning in caught]) for word in ("procedures", "part of the mass"))
    model.add(fc.ModifierSet("RIGID", rigid_floors=True)).edit(model.cases["MODAL"], modifiers="RIGID")
    with pytest.raises(fc.InputError, match="rigid_floors"):
        model.save(tmp_path / "a.s2k")


def test_dead_loads_without_the_members_own_weight_give_a_warning():
    model = building(2).add(fc.Pattern("G"), fc.LineLoad("G", "Beams", 20))
    design = fc.TBDY2018Design(site=SITE, system="A11", dead="G")
    with pytest.warns(fc.FemcoreWarning, match="no self-weight"):
        model.assess(design)
