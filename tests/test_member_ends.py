import math

import numpy as np
import pytest
from existing import ends_of, frame, sections, wall_section
from helpers import assert_close, building

import femcore as fc
from femcore.codes.performance import gauges, hinging
from femcore.codes.performance.shear import Webs

SPECTRUM = fc.TBDY2018Spectrum("DD2", SS=1.2, S1=0.35, site="ZC")


def shaken(model):
    model.add(SPECTRUM, fc.MassSource(elements=False, patterns="G"), fc.Static("G"))
    return model.add(fc.Modal(modes=6, element_results=True), fc.ResponseSpectrum("E", {"X": "DD2"})).run()


def drawn(*beams):
    """Three columns in line, under these beams."""
    model = fc.Model("kN, m").add(sections(), fc.Grid([0, 4, 10]), fc.Storeys([3]), fc.Columns("C"), fc.Support("Base"))
    model.add(fc.Frame(name, (i, 0, 3), (j, 0, 3), "B", groups="Beams") for name, i, j in beams)
    return model.add(fc.Pattern("G"), fc.LineLoad("G", "Beams", 20), fc.Static("G"))


def test_members_run_from_support_to_support_however_they_are_drawn():
    ways = [
        drawn(("L", 0, 4), ("R", 4, 10)),
        drawn(("W", 0, 10)),
        drawn(("a", 0, 1), ("b", 1, 7), ("c", 7, 10)),
    ]
    found = [ends_of(model) for model in ways]
    assert [list(ends.names[3:]) for ends in found] == [["L", "R"], ["W/1", "W/2"], ["a..b", "b..c"]]
    plain = found[0].forces(ways[0].run()["G"])
    for model, ends in zip(ways, found, strict=True):
        assert_close(ends.lengths, [3, 3, 3, 4, 6])
        assert_close(ends.forces(model.run()["G"]), plain)


def test_members_without_reinforcement_are_named():
    with pytest.raises(fc.InputError, match=r"'A1@S1'.* no reinforcement.*'COLUMN', 'BEAM'"):
        ends_of(building())


def walled(shells):
    model = fc.Model("kN, m").add(wall_section(), fc.Grid([-1.5, 1.5]), fc.Storeys([3] * 4))
    if shells:
        model.add(fc.ShellSection("S", "C20", 0.25), fc.Walls("S", ["A1", "B1"], mesh_size=0.5))
        return model.add(fc.Support("Base"), fc.Pier("Walls"), fc.PierSection("Walls", "W"))
    model.add(fc.Frame(f"W{n}", (0, 0, 3 * n), (0, 0, 3 * n + 3), "W") for n in range(4))
    return model.add(fc.Support("Base"))


def test_a_wall_of_shells_is_the_same_member_as_a_wall_of_frames():
    found = []
    for shells in (False, True):
        model = walled(shells).add(fc.Static("A", acceleration=(-1, 0, 0)))
        ends = ends_of(model)
        result = model.add(gauges.member_gauges(ends, "m")).run()["A"]
        found.append((ends.forces(result)[0, :, 0], result.quantity("gauges").values[0], Webs(ends).wall_strength()))
        assert_close(ends.line_extents, [(0, 12)] * 4)
    assert_close(found[1][0], found[0][0], 0.03)
    assert_close(found[1][1], found[0][1], 0.03)
    assert_close(found[1][2][..., 0], found[0][2][..., 0])
    steel = 2 * math.pi * 0.01**2 / 4 / 0.25 / 0.25
    assert_close(found[0][2][..., 0], 0.75e3 * (0.65 * 0.35 * math.sqrt(20) + steel * 420))


def test_wall_shells_need_a_pier_and_its_section():
    model = walled(True)
    model.remove(*model.all(fc.PierSection))
    with pytest.raises(fc.InputError, match=r"Walls@S1.*PierSection"):
        ends_of(model)
    model.remove(*model.all(fc.Pier))
    with pytest.raises(fc.InputError, match="in no pier"):
        ends_of(model)


def test_chord_gauges_are_the_table_of_chord_rotations():
    model = frame(angle=25)
    for member in model.frames.values():
        model.edit(member, offsets=(0.2, 0.3), rigid_zone=0.5)
    results = shaken(model.add(gauges.member_gauges(ends_of(model), "m")))
    for case in ("G", "E"):
        ours = results[case].quantity("gauges").values.reshape(-1, 3, 2)[:, :2]
        assert_close(ours.reshape(-1, 2), results[case].quantity("chord-rotations").values[0])


def test_shear_strength_and_steel_balance():
    ends = ends_of(frame(1))
    webs, depth = Webs(ends), 500 - 30 - 10 - 10
    expected = 0.52 * 0.35 * math.sqrt(20) * 400 * depth * (1 + 0.07 * 4) + 3 * math.pi * 25 / 100 * 420 * depth
    assert webs.strength(np.full((len(ends), 2), -800.0))[0, 0, 0] == pytest.approx(expected / 1e3)
    balanced = 0.85 * 0.85 * 20 / 420 * 600 / 1020
    assert webs.steel_balance(False)[-1, 0] == pytest.approx(2 * math.pi * 64 / (300 * 454) / balanced)


@pytest.mark.parametrize("angle", [0, 90])
def test_the_beams_moments_are_shared_by_the_columns(angle):
    model = frame(x=(0, 5, 10), angle=angle)
    ends, results = ends_of(model), shaken(model)
    gravity, quake = ends.forces(results["G"])[0], ends.signed_forces(results["E"], results["MODAL"], 0)
    found = hinging.hinging(ends, gravity[..., 0], (gravity + quake)[..., 4:], quake)
    row = {name: row for row, name in enumerate(ends.names)}
    (sagging, hogging), under, over = ends.beam_capacities[-1, 0], row["B1@S1"], row["B1@S2"]
    about = int(not angle)
    sizes = np.abs([quake[under, 1, 4 + about], quake[over, 0, 4 + about]])
    total = sagging if angle else sagging + hogging
    shared = np.array([found.shared[under, 1], found.shared[over, 0]])
    assert_close(np.abs(shared[:, about]), (total if not angle else hogging) * sizes / sizes.sum())
    assert np.abs(shared[:, 1 - about]).max() < 1e-6
    assert shared[0, about] * quake[under, 1, 4 + about] > 0
    assert found.carried[under].tolist() == [False, True]
    beam = row["A1-B1@S1" if not angle else "B1-B2@S1"]
    length = ends.lengths[beam]
    simple, swing = (30 + 25 * 0.15) * length / 2, (sagging + hogging) / length
    assert_close(np.sort(hinging.beam_shears(ends, gravity, quake)[beam]), [abs(simple - swing), simple + swing])


@pytest.mark.parametrize("kind", [fc.ModalHistory, fc.DirectHistory])
def test_vector_sums_have_their_true_peaks(kind):
    tables = ["chord-rotations", "chord-resultants", "gauges", "gauge-resultants"]
    model = building(1).add(fc.Modal(modes=3), fc.Sine("A", 0.3, 2), fc.Sine("B", 0.2, 3))
    model.add(fc.Gauge("roof", {"A1@S1": (1, 0, 0, 0, 0, 0)}, {"A1@S1": (0, 1, 0, 0, 0, 0)}))
    model.add(kind("H", {"X": "A", "Y": "B"}, keep=tables, envelopes=tables), kind("PLAIN", {"X": "A"}))
    results = model.run()
    for parts, whole in (tables[:2], tables[2:]):
        lengths = np.linalg.norm(results["H"].quantity(f"{parts}-history").values, axis=2)
        assert_close(results["H"].quantity(f"{whole}-history").values[..., 0], lengths)
        assert_close(results["H"].quantity(whole).values[0, :, 0], lengths.max(axis=0))
    assert "chord-resultants" not in results["PLAIN"].tables


def test_a_cantilevers_chord_rotation_in_every_kind_of_case():
    model = fc.Model("kN, m").add(fc.Material("M", 1e4, 0.2), fc.General("S", "M", area=1, i22=1, i33=1, torsion=1))
    model.add(fc.Joint("I"), fc.Joint("J", 2), fc.Frame("F", "I", "J", "S"), fc.Support("I"), fc.Pattern("L"))
    model.add(fc.JointLoad("L", "J", fz=-3), fc.Static("L"), fc.NonlinearStatic("N", "L"))
    results = model.add(fc.NonlinearStatic("NN", "L", after="N"), fc.Static("T", "L", after="N")).run()
    for case, times in (("L", 1), ("N", 1), ("NN", 2), ("T", 1)):
        assert_close(results[case].quantity("chord-rotations").values[-1, :, 1], times * np.array([-4e-4, -2e-4]))
