"""Each warning comes when it should and not otherwise, and each measure of error can fail."""

import importlib

import numpy as np
import pytest
from helpers import assert_close, beam, building, chain

import femcore as fc
from femcore.assembly.frames.family import Frames
from femcore.examples import EXAMPLES
from femcore.solvers.history import oscillators
from femcore.solvers.inspection import inspect
from femcore.solvers.run import Run

pytestmark = pytest.mark.filterwarnings("ignore::femcore.FemcoreWarning")
NOISE = fc.TimeSeries("NOISE", 0.2 * np.random.default_rng(0).standard_normal(200), 0.01)


def warned(model, *extra):
    results = model.copy().add(extra).run()
    assert not results.failures
    return results.warnings()


def only(warnings, *phrases):
    assert len(warnings) == 1, warnings
    assert all(phrase in warnings[0] for phrase in phrases), warnings


def loaded(storeys=2, **options):
    loads = [fc.Pattern("G", self_weight=1), fc.LineLoad("G", "Beams", 20), fc.Pattern("W")]
    return building(storeys, **options).add(loads, fc.FloorForce("W", f"S{storeys}", fx=100, fy=30))


def hinged():
    return loaded().add(fc.Hinge("H", "M3", [(0, 90), (0.05, 110)]), fc.FrameHinges("Beams", "H"))


def test_every_static_result_has_its_equilibrium_error_in_the_file_and_the_summary(femcore):
    hinged().add(
        [fc.Static("G"), fc.Static("W"), fc.Static("A", acceleration=(1, 2, 0)), fc.Combination("C", ["G", "W"])],
        [fc.ByPart("B", "G", [fc.Part("S1", "W")]), fc.Staged("BUILD", by_storey="G")],
        [fc.NonlinearStatic("N", "G", geometry="p-delta"), fc.Pushover("P", "X", 0.05, after="N", steps=5)],
        [fc.NonlinearStatic("BIG", "W", geometry="large", after="N"), fc.Static("AFTER", "W", after="N")],
    ).save("a.toml")
    code, out, err = femcore("run", "a.toml")
    assert code == 0 and "Equilibrium errors" in out and "warning" not in err
    errors = {name: case.equilibrium_error for name, case in fc.read_results("a.h5").items()}
    assert len(errors) == 10 and all(0 < error < 1e-6 for error in errors.values()), errors
    assert errors["C"] == errors["B"] == max(errors["G"], errors["W"])


@pytest.mark.parametrize("case", [fc.Static("L"), fc.NonlinearStatic("L")])
@pytest.mark.parametrize("load", [fc.SupportMovement("L", "I", uz=0.01, ry=0.003), fc.FrameTemperature("L", "F", 30)])
def test_a_motion_without_forces_is_in_balance(case, load):
    model = beam(3.3).add(load)
    model.remove(model.cases["L"])
    assert model.add(case).run()["L"].equilibrium_error < 1e-9


def test_a_wrong_stiffness_shows_in_the_equilibrium_error(monkeypatch):
    right = Frames.stiffness
    monkeypatch.setattr(Frames, "stiffness", lambda self: right(self)._replace(values=1.25 * right(self).values))
    results = beam(1).add(fc.JointLoad("L", "J", fx=10)).run()
    # The member carries 8 of the 10 at the tip, and of the reaction.
    assert results["L"].equilibrium_error == pytest.approx(0.2 * np.sqrt(2))
    only(results.warnings(), "case 'L'", "out of balance by 28.28%", "'J' in UX")


def test_a_loose_tolerance_shows_in_the_equilibrium_error():
    def pushed(force, **options):
        section = [fc.Rectangle("RC", "C30", 0.4, 0.4), fc.Reinforcement("RC", "B420C", 0.03, bars=(8, 0.02))]
        model = beam(3, section="RC").add(section, fc.FibreMember("F"), fc.JointLoad("L", "J", fx=-force, fz=20))
        return model.add(fc.NonlinearStatic("N", "L", steps=1, **options)).run("N")["N"]

    # The last iteration may land anywhere within the tolerance, so several loads are tried.
    worst = max((pushed(force, tolerance=1e-2) for force in range(1000, 4001, 500)), key=lambda r: r.equilibrium_error)
    only(worst.notes, "out of balance", "smaller tolerance")
    assert pushed(4000).equilibrium_error < 1e-6


def test_every_history_has_its_energy_error_in_the_file_and_the_summary(femcore):
    shaking = {"loads": {"X": "NOISE"}, "duration": 0.5, "dt": 0.005}
    loaded().add(
        [fc.Modal(modes=6), NOISE, fc.LineMass("Beams", 2), fc.Recording("R", "NOISE")],
        [fc.ModalHistory("M", **shaking), fc.DirectHistory("D", **shaking), fc.FastHistory("F", **shaking)],
        [fc.NonlinearHistory("N", **shaking), fc.Suite("S", "M"), fc.Combination("C", ["M", "D"], "envelope")],
    ).save("a.toml")
    code, out, err = femcore("run", "a.toml", "--workers", 1)
    assert code == 0 and "Energy errors" in out and "warning" not in err
    results = fc.read_results("a.h5")
    assert all(0 < results[name].energy_error < 0.01 for name in "MDFNSC")
    assert results["S"].runs()["EnergyError"].tolist() == [results["S"].energy_error]


@pytest.mark.parametrize("dashpot", [0, 40])
@pytest.mark.parametrize("dt", [0.003, 0.5])
def test_the_modal_energy_balance_is_exact_at_any_step_and_fails_with_wrong_steps(monkeypatch, dashpot, dt):
    model = chain([2, 1, 1e-6], [900, 500, 800]).add(
        [fc.LinkSection("D", damping=(0, dashpot, 0, 0, 0, 0)), fc.Link("D", j="1", section="D")],
        [fc.Modal(modes=3), NOISE, fc.ModalHistory("H", {"X": "NOISE"}, dt=dt, duration=3)],
    )
    assert model.run()["H"].energy_error < 1e-9
    right = oscillators.Oscillators.march
    monkeypatch.setattr(oscillators.Oscillators, "march", lambda *given: 1.1 * right(*given))
    assert any("energy balance is off" in note for note in model.run()["H"].notes)


def test_ill_conditioning():
    def with_arm(factor):
        arm = [fc.Joint("K", 6), fc.Frame("ARM", "J", "K", "S", modifiers=fc.Modifiers(i33=factor))]
        return warned(beam(5), arm, fc.JointLoad("L", "K", fz=-1))

    assert with_arm(1e5) == []
    assert all(phrase in with_arm(3e9)[0] for phrase in ("ill-conditioned", "'K'", "constraints"))


@pytest.mark.parametrize("kind", [fc.ResponseSpectrum, fc.ModalHistory, fc.FastHistory, fc.DirectHistory])
def test_too_little_mass_in_the_modes(kind):
    model = loaded(4).add(fc.LineMass("Beams", 3), NOISE, fc.TabulatedSpectrum("NOISE", [1], [0.5]))
    case = kind("E", {"X": "NOISE"}, **({} if kind is fc.ResponseSpectrum else {"dt": 0.005, "steps": 60}))
    only(warned(model, fc.Modal(modes=3), case), "case 'E'", "of the mass in X", "more modes")
    assert warned(model, fc.Modal(modes=9), case) == []


@pytest.mark.parametrize("kind", [fc.ModalHistory, fc.FastHistory, fc.DirectHistory, fc.NonlinearHistory])
def test_a_coarse_step(kind):
    """The period is 0.1 s."""
    model = beam(2).add(fc.JointMass("J", uz=7500 * (0.1 / 2 / np.pi) ** 2), fc.Modal(modes=1))
    model.add(fc.Ramp("JOLT", amplitude=0.1), fc.Sine("SLOW", 2, 1, 0.1, steps=100))

    def coarse(function, dt):
        return [note for note in warned(model, kind("H", {"Z": function}, dt=dt, duration=1)) if "coarse" in note]

    only(coarse("JOLT", 0.02), "case 'H'", "period of 0.1 s", "'JOLT' in Z", "dt of 0.005")
    assert coarse("JOLT", 0.01) == coarse("SLOW", 0.02) == []


def test_a_coarse_step_in_free_vibration():
    model = beam(2).add(fc.JointMass("J", uz=2))
    start = {"initial": fc.InitialState("J", "UZ", velocity=1), "steps": 10, "damping": 0}
    only(warned(model, fc.DirectHistory("H", dt=0.02, **start)), "the initial state")
    assert warned(model, fc.DirectHistory("H", dt=0.005, **start)) == []


def test_separate_parts():
    model = loaded(diaphragm="none").add(fc.Static("G"), fc.Joint("FOOT", 20), fc.Joint("HEAD", 20, 0, 3))
    model.add(fc.Frame("ALONE", "FOOT", "HEAD", "COLUMN"))
    only(warned(model), "2 parts", "'FOOT'", "join them")
    assert warned(model, fc.Diaphragm("D", ["HEAD", "C1@S1"])) == []
    assert warned(model, fc.Frame("TIE", "HEAD", "C1@S1", "BEAM")) == []


@pytest.mark.parametrize("diaphragm", ["none", "rigid"])
def test_a_member_that_stops_short_of_another(diaphragm):
    def ending(y, *extra):
        rib = [fc.Joint("END", 2, y, 3), fc.Frame("RIB", (2, 0, 3), "END", "BEAM")]
        return warned(loaded(diaphragm=diaphragm), fc.Static("G"), rib, *extra)

    only(ending(3.98), "'END'", "'A2-B2@S1'", "share a joint")
    assert ending(4) == ending(3.5) == ending(3.98, fc.Support("END", "UZ")) == []


def test_members_and_shells_that_overlap():
    model, slab = loaded().add(fc.Static("G"), fc.ShellSection("S", "C30", 0.15)), ["A1@S1", "B1@S1", "B2@S1", "A2@S1"]
    only(warned(model, fc.Frame("AGAIN", "A1@S1", "A1@Base", "COLUMN")), "frames 'A1@S1', 'AGAIN' overlap")
    only(warned(model, fc.Frame("LONG", "A1@S1", "C1@S1", "BEAM")), "'A1-B1@S1', 'B1-C1@S1', 'LONG' overlap")
    only(warned(model, fc.Shell("A", slab, "S"), fc.Shell("B", slab[::-1], "S")), "shells 'A', 'B' overlap")
    below = fc.Insertion(shift_i=(0, 0, -0.5), shift_j=(0, 0, -0.5), axes="global")
    assert warned(model, fc.Frame("UNDER", "A1@S1", "B1@S1", "BEAM", insertion=below)) == []
    assert warned(model, fc.Shell("A", slab, "S"), fc.Shell("B", slab, "S", offset=0.15)) == []


def column(units="kN, m", side=0.4, height=3, settings=None, **material):
    return fc.Model(units, **settings or {}).add(
        fc.Material("M", **{"E": 3e7, "nu": 0.2, "unit_weight": 25} | material),
        [fc.Rectangle("S", "M", side, side), fc.Grid([0]), fc.Storeys([height]), fc.Columns("S"), fc.Support("Base")],
        [fc.Pattern("G", self_weight=1), fc.Static("G")],
    )


@pytest.mark.parametrize(
    ("slip", "phrase"),
    [
        ({"E": 30_000}, "modulus of material 'M' is 30 MPa"),
        ({"E": 30_000, "unit_weight": 0}, "modulus of material 'M' is 30 MPa"),
        ({"E": 3e10}, "modulus of material 'M' is 3e+07 MPa"),
        ({"unit_weight": 2500}, "unit weight of material 'M' is 2.5e+03 kN/m³"),
        ({"unit_weight": 2.5}, "unit weight of material 'M' is 2.5 kN/m³"),
        ({"units": "tonf, m", "E": 3e6}, "unit weight of material 'M' is 245 kN/m³"),
        ({"density": 25}, "density of material 'M' is 9.81 times"),
        ({"side": 40}, "size of section 'S' is 40 m"),
        ({"height": 300}, "height of storey 'S1' is 300 m"),
        ({"settings": {"gravity": 981}}, "gravity is 981 m/s²"),
    ],
)
def test_slips_in_a_models_units(slip, phrase):
    assert [note for note in warned(column(**slip)) if phrase in note and "check the units" in note]


def test_sound_values_in_any_units():
    assert warned(column()) == warned(column("N, mm", 400, 3000, E=30_000, unit_weight=25e-6)) == []
    assert warned(column("kip, in", 16, 120, E=29_000, unit_weight=2.836e-4, settings={"gravity": 386.4})) == []
    assert warned(column(E=1.1e7, unit_weight=4.2)) == []
    arm = [fc.Material("RIGID", 1e11, 0.2), fc.Rectangle("ARM", "RIGID", 1, 1)]
    assert warned(column(), arm, fc.Frame("ARM", "A1@S1", (1, 0, 3), "ARM")) == []


def test_a_weight_with_a_minus_sign():
    model, live = loaded(1).add(fc.Static("G"), fc.Pattern("Q")), fc.LineLoad("Q", "Beams", -2)
    only(warned(model, fc.LineLoad("G", "Beams", -5)), "pattern 'G' has negative gravity loads")
    only(warned(model, live, fc.MassSource(elements=False, patterns={"G": 1, "Q": 0.3})), "pattern 'Q' has negative")
    assert warned(model, live, fc.LineLoad("G", "Beams", -5, "Z")) == []


def test_a_thickness_in_centimetres():
    def floor(thickness):
        return warned(loaded(1), fc.Static("G"), fc.ShellSection("SLAB", "C30", thickness), fc.Slabs("SLAB"))

    only(floor(15), "thickness of shell section 'SLAB' is 15 m")
    assert floor(0.15) == []


def test_a_weight_given_as_a_mass():
    model = loaded().add(fc.Modal(modes=3))
    only(warned(model, fc.LineMass("Beams", 20)), "times all the downward loads")
    assert warned(model, fc.LineMass("Beams", 20 / 9.81)) == []


def test_periods_that_no_building_has():
    model = building(2).add(fc.Modal(modes=3))
    only(warned(model, fc.LineMass("Beams", 20_000)), "case 'MODAL'", "first period", "check the units")
    only(warned(model, fc.MassSource(elements=False), fc.LineMass("Beams", 2e-4)), "first period")
    assert warned(model, fc.LineMass("Beams", 2)) == []


def test_amplitudes_that_no_earthquake_has():
    def checked(*records):
        return inspect(loaded().add(fc.Modal(modes=6), records)).notes

    def shaken(peak, unit="g", scale=1):
        return checked(fc.Sine("Q", 1, 1, peak, unit=unit), fc.ModalHistory("H", {"X": "Q"}, scale=scale))

    def spectrum(peak, unit="g"):
        return checked(fc.TabulatedSpectrum("Q", [1], [peak], unit), fc.ResponseSpectrum("E", {"X": "Q"}))

    only(shaken(350), "case 'H'", "'Q'", "350 g")
    only(shaken(0.5, scale=9.81), "4.91 g")
    only(shaken(3e-4, "model"), "3.06e-05 g")
    only(spectrum(11), "case 'E'", "11 g")
    suite = [fc.Sine("Q", 1, 1, 350), fc.Recording("R", "Q"), fc.ModalHistory("H"), fc.Suite("S", "H")]
    only(checked(suite), "case 'S'", "'R'")
    assert shaken(350, scale=1 / 981) == shaken(3.5, "model") == spectrum(11, "model") == []


@pytest.mark.parametrize("name", ["seven-storey-walls", "existing", "precast-hall", "tower"])
def test_the_examples_look_sound(name):
    module, *variant = EXAMPLES[name]
    assert Run(importlib.import_module(f"femcore.examples.{module}").build(*variant)).mesh.notes == []


def test_combining_nonlinear_cases():
    model = hinged().add(fc.NonlinearStatic("G"), fc.NonlinearStatic("GW", "W", after="G"), fc.Static("W"))
    only(warned(model, fc.Combination("C", ["G", "GW"])), "case 'C'", "adds", "'G', 'GW'", "one nonlinear case")
    only(warned(model, fc.Combination("C", {"G": 1.4})), "scales", "'G'")
    envelope = fc.Combination("E", ["G", "GW"], "envelope")
    only(warned(model, envelope, fc.Combination("C", ["E", "G"])), "adds")
    assert warned(model, envelope, fc.Combination("C", {"G": 1, "W": 1.3})) == []
    assert warned(loaded(), fc.Staged("G", by_storey="G"), fc.Combination("C", {"G": 1.4})) == []


def test_a_law_that_fails_early_in_one_sense():
    def noted(tension, rule="peak-oriented"):
        law = fc.Multilinear("CONCRETE", tension, [(0.001, 20), (0.002, 30), (0.006, 0)], rule)
        return warned(beam(1), law), law.drive([0.001, -0.002]).stress[-1]

    notes, stress = noted([(1e-4, 2), (5e-4, 0)])
    only(notes, "'CONCRETE'", "no compression", "failed in tension")
    assert stress == 0 and noted([(1e-4, 2), (3e-4, 1)]) == (notes, 0)
    assert noted([(1e-4, 2), (5e-4, 0)], "elastic") == noted([(1e-4, 2), (5e-4, 0.01), (1, 0.01)]) == ([], -30)


@pytest.mark.parametrize("diaphragm", ["none", "rigid"])
@pytest.mark.parametrize("rule", ["modal", "static"])
def test_accidental_torsion_after_a_partial_stage_is_that_of_what_stands(diaphragm, rule):
    def forces(model, **after):
        spectrum = fc.ResponseSpectrum("E", {"X": "S"}, eccentricity=0.05, eccentricity_by=rule)
        model.add(fc.Modal(modes=6, **after), fc.TabulatedSpectrum("S", [1], [0.5]), spectrum)
        return model.run()["E"].quantity("reactions").values

    staged = loaded(3, diaphragm=diaphragm).add(fc.Staged("B", [fc.Stage("1", add=["S1", "S2"], loads="G")]))
    assert_close(forces(staged, after="B"), forces(loaded(2, diaphragm=diaphragm)), 1e-7)


def test_a_pushovers_load_factor_does_not_multiply_what_gravity_left_unbalanced():
    model = loaded(1).add(fc.Reinforcement("COLUMN", "B420C", 0.03, bars=(12, 0.016)), fc.FibreMember("Columns"))
    model.add(fc.Pattern("SMALL"), fc.FloorForce("SMALL", "S1", fx=1e-3))
    model.add(fc.NonlinearStatic("G", geometry="p-delta"), fc.Pushover("P", "X", 0.02, loads="SMALL", after="G"))
    curve = model.run()["P"].capacity()
    assert_close(curve["BaseShear"], 1e-3 * curve["Factor"], 1e-4)
