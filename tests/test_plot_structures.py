"""Figures of the structure, against closed forms."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from drawn import area, axes, labels, legend, notes, paths, points, title
from pytest import approx

import femcore as fc
from femcore import plots

EI, SPAN, LOAD = 2e4, 6.0, 10.0


def beam(*supports, end=(SPAN, 0, 0), active="XZ", direction="gravity", **options):
    return fc.Model("kN, m", active=active).add(
        fc.Material("M", 2e8, 0.25),
        fc.General("S", "M", area=1, i33=EI / 2e8, i22=EI / 2e8, torsion=1e-4),
        [fc.Joint("A"), fc.Joint("B", *end), fc.Frame("AB", "A", "B", "S", **options)],
        [fc.Support(joint, dofs) for joint, dofs in zip("AB", supports, strict=False)],
        [fc.Pattern("W"), fc.LineLoad("W", "AB", LOAD, direction), fc.Static("W")],
    )


def building(storeys=2, x=(0, 6, 12), y=(0, 5), **settings):
    return fc.Model("kN, m", **settings).add(
        fc.Rectangle("RC", "C30", 0.5, 0.4),
        [fc.Grid(x, y), fc.Storeys([3] * storeys), fc.Columns("RC"), fc.Beams("RC"), fc.Support("Base")],
        [fc.Pattern("G"), fc.LineLoad("G", "Beams", LOAD), fc.Static("G"), fc.Modal(modes=3)],
    )


def test_matplotlib_loads_only_for_a_plot_and_pyplot_only_without_an_ax():
    script = """
import sys, femcore as fc
table = fc.Table({"Time": [0.0, 1.0], "U": [0.0, 2.0]}); fc.Model()._repr_html_()
assert "matplotlib" not in sys.modules
from matplotlib.figure import Figure
assert table.plot(ax=Figure().add_subplot()).lines[0].get_ydata()[1] == 2
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_plans_and_elevations_hold_what_lies_in_their_cut():
    model = building()
    plan = plots.model(model, at="S1", labels="frames", ax=axes())
    assert (len(paths(plan, "frames")), len(np.unique(points(plan, "crossings"), axis=0))) == (7, 6)
    assert labels(plan) == ("X (m)", "Y (m)")
    assert sorted(notes(plan)) == sorted(name for name in model.frames if "-" in name and name.endswith("@S1"))
    line = plots.model(model, at="B", ax=axes())
    assert (labels(line), title(line)) == (("Y (m)", "Z (m)"), "line B (X = 6 m)")
    assert points(line, "frames").max(axis=0) == approx([5, 6])
    assert points(line, "fixed") == approx(np.array([[0, 0], [5, 0]]))


def test_the_3d_view_is_right_handed_and_has_scales():
    ax = plots.model(beam("fixed", end=(1, 2, 3), active="UX UY UZ RX RY RZ"), view=(0, 30), ax=axes())
    assert paths(ax, "frames")[0][1] == approx([2, 3 * np.cos(np.pi / 6) - 0.5])
    assert {"X (m)", "Y (m)", "Z (m)"} <= {text.get_text() for text in ax.texts}


def test_3d_axes_get_3d_lines():
    ax = plots.frame_forces(building().run("G"), view="3d", ax=axes(projection="3d"))
    ax.figure.draw_without_rendering()
    assert ax.get_zlabel() == "Z (m)"
    assert len(paths(ax, "undeformed")) == 26


def test_supports_are_told_apart_in_the_active_directions():
    ax = plots.model(beam("UX UZ", "UZ"), ax=axes())
    assert legend(ax) == ["pinned", "partly held"]
    assert points(ax, "partly held") == approx(np.array([[SPAN, 0]]))
    assert legend(plots.model(beam("UX UZ RY"), ax=axes())) == ["fixed"]


def test_loads_point_their_way_and_add_up():
    model = beam("fixed").add(
        fc.LineLoad("W", "AB", 5), fc.JointLoad("W", "B", fx=7), fc.FrameTemperature("W", "AB", 20)
    )
    ax = plots.model(model, loads="W", ax=axes())
    assert all(arrow[0, 1] > 0 and arrow[-1, 1] == 0 for arrow in paths(ax, "loads F/L"))
    (push,) = paths(ax, "loads F")
    assert push[0, 0] < SPAN
    assert push[-1] == approx([SPAN, 0])
    assert sorted(notes(ax)) == ["15", "7"]
    assert legend(ax) == ["fixed", "load (kN)", "load (kN/m)", "not drawn: FrameTemperature"]


def test_local_axes_of_a_column():
    ax = plots.model(beam("fixed", end=(0, 0, 3)), local_axes=True, ax=axes())
    directions = [np.sign((own[-1] - own[0]).round(9)).tolist() for n in "12" for own in paths(ax, f"axis {n}")]
    assert directions == [[0, 1], [1, 0]]
    # Axis 3 is +Y, which points into the page.
    assert [line.get_marker() for line in ax.lines if line.get_gid() == "axis 3"] == ["x"]


@pytest.mark.parametrize("divisions", [1, 3])
@pytest.mark.parametrize(
    ("supports", "options", "shape"),
    [
        (("fixed", "fixed"), {}, lambda t: t**2 * (1 - t) ** 2 / 24),
        (("pinned", "pinned"), {}, lambda t: (t - 2 * t**3 + t**4) / 24),
        (("fixed", "fixed"), {"release_i": "M3", "release_j": "M3"}, lambda t: (t - 2 * t**3 + t**4) / 24),
        (("fixed", "fixed"), {"release_i": "M3"}, lambda t: (t - 3 * t**3 + 2 * t**4) / 48),
        (("fixed", "fixed"), {"release_j": "M3"}, lambda t: t**2 * (3 - 5 * t + 2 * t**2) / 48),
        (("fixed",), {}, lambda t: t**2 * (6 - 4 * t + t**2) / 24),
    ],
)
def test_deflected_beams_follow_the_elastic_line(supports, options, shape, divisions):
    results = beam(*supports, divisions=divisions, stations=7, **options).run()
    x, z = points(plots.deformed(results, scale=20, ax=axes()), "frames").T
    assert z == approx(-20 * LOAD * SPAN**4 / EI * shape(x / SPAN), abs=1e-9)


def test_a_beam_bends_about_axis_2_as_well():
    results = beam("fixed", active="UX UY RZ", direction="Y").run()
    ax = plots.deformed(results, scale=5, ax=axes())
    x, y = points(ax, "frames").T
    assert labels(ax) == ("X (m)", "Y (m)")
    assert y == approx(5 * LOAD * x**2 * (6 * SPAN**2 - 4 * SPAN * x + x**2) / (24 * EI))
    assert title(ax) == "W, displacements × 5, largest 0.081 m"


def test_a_mode_and_its_animation(tmp_path):
    results = beam("fixed", end=(0, 0, 4)).add(fc.JointMass("B", ux=2), fc.Modal(modes=1)).run("MODAL")
    ax = plots.mode(results, ax=axes())
    x, z = points(ax, "frames").T
    assert x / x[-1] == approx((z / 4) ** 2 * (3 - z / 4) / 2)
    assert title(ax) == f"MODAL, mode 1, T = {2 * np.pi * np.sqrt(2 * 4**3 / (3 * EI)):.3g} s"
    moving, tips = axes(), []
    animation = plots.animate_mode(results, frames=4, ax=moving)
    animation.save(tmp_path / "m.gif", dpi=20, progress_callback=lambda *_: tips.append(paths(moving, "frames")))
    assert [only[-1, 0] / x[-1] for (only,) in tips] == approx([1, 0, -1, 0])


def test_moments_lie_on_the_stretched_side():
    ax = plots.frame_forces(beam("fixed", "fixed").run(), ax=axes())
    sagging, hogging = points(ax, "positive edge"), points(ax, "negative edge")
    assert sagging[sagging[:, 1].argmin(), 0] == approx(SPAN / 2)
    assert hogging[:, 1].max() == approx(-2 * sagging[:, 1].min())
    assert (sagging[:, 1].max(), hogging[:, 1].min()) == approx((0, 0))
    assert (sorted(notes(ax)), title(ax)) == (["15", "−30"], "W, M3 (kN·m), −30 to 15")


@pytest.mark.parametrize(("direction", "component", "view"), [("X", "M3", "xz"), ("Y", "M2", "yz")])
@pytest.mark.parametrize("angle", [0, 180])
def test_a_column_is_stretched_on_its_windward_side(direction, component, view, angle):
    model = beam("fixed", end=(0, 0, 4), active="UX UY UZ RX RY RZ", direction=direction, angle=angle)
    ax = plots.frame_forces(model.run(), "W", component, view=view, ax=axes())
    drawn = points(ax, "negative edge" if angle else "positive edge")
    assert drawn[:, 0] / drawn[0, 0] == approx((1 - drawn[:, 1] / 4) ** 2)
    assert drawn[0, 0] < 0


def test_a_shear_diagram_changes_colour_where_it_changes_sign():
    ax = plots.frame_forces(beam("fixed", "pinned", stations=2).run(), "W", "V2", ax=axes())
    (negative,), (positive,) = paths(ax, "negative"), paths(ax, "positive")
    assert (negative[:, 0].max(), positive[:, 0].min()) == approx((5 * SPAN / 8,) * 2)
    assert area(negative) / area(positive) == approx(25 / 9)
    assert positive[:, 1].max() > 0


def test_short_members_that_carry_nothing_do_not_shrink_a_diagram():
    model = beam("fixed", "fixed")
    bare = points(plots.frame_forces(model.run(), ax=axes()), "negative edge")[:, 1].max()
    section = next(iter(model.sections))
    model.add([fc.Frame(f"STUB{n}", (-n / 8, 0, 0), (-(n + 1) / 8, 0, 0), section) for n in range(4)])
    assert points(plots.frame_forces(model.run(), ax=axes()), "negative edge")[:, 1].max() == approx(bare)


def test_an_envelope_has_both_sides():
    model = beam("pinned", "pinned").add(fc.Combination("E", [("W", 1), ("W", -0.5)], "envelope"))
    ax = plots.frame_forces(model.run(), "E", ax=axes())
    assert title(ax) == "E, envelope, M3 (kN·m), −22.5 to 45"
    assert points(ax, "positive")[:, 1].min() == approx(-2 * points(ax, "negative")[:, 1].max())


def test_a_large_structure_is_cut_where_it_is_worst_and_no_note_covers_another():
    model = building(6, (0, 6, 12, 18), (0, 5, 10)).add(fc.PointLoad("G", "B2-C2@S3", 100))
    ax = plots.frame_forces(model.run("G"), ax=axes())
    assert title(ax).endswith("Y = 5 m")
    assert len(ax.collections) < 10
    for crowded in (ax, plots.model(model, labels="joints frames", ax=axes())):
        crowded.figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in crowded.texts if text.get_gid() == "note"]
        assert len(boxes) > 10
        assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_only_what_stands_is_drawn():
    model = building(y=[0], active="XZ").add(
        fc.Staged("BUILD", by_storey="G", stages=[fc.Stage("cut", remove="A1-B1@S2")]),
        fc.Static("LATER", "G", after="BUILD"),
    )
    results = model.run(["BUILD", "LATER"])
    counts = [len(paths(plots.deformed(results, "BUILD", step=s, ax=axes()), "frames")) for s in ("S1", "S2", None)]
    assert counts == [5, 10, 9]
    assert len(paths(plots.frame_forces(results, "LATER", ax=axes()), "undeformed")) == 9


def strip(second=0.2):
    """Simply supported, with no Poisson's ratio, so that M11 is a beam's."""
    return fc.Model("kN, m").add(
        fc.Material("M", 3e7, 0.0),
        [fc.ShellSection("A", "M", 0.2), fc.ShellSection("B", "M", second)],
        [
            fc.Shell(name, [(x, 0, 0), (x + 3, 0, 0), (x + 3, 1, 0), (x, 1, 0)], name, divisions=(6, 1))
            for name, x in (("A", 0), ("B", 3))
        ],
        [fc.Group("L", x=(0, 0)), fc.Group("R", x=(6, 6)), fc.Support(["L", "R"], "pinned")],
        [fc.Pattern("W"), fc.AreaLoad("W", "ALL", LOAD), fc.Static("W")],
    )


def test_each_tile_has_the_colour_of_its_value_on_the_scale(tmp_path):
    strip().run(output=tmp_path / "strip.h5")
    ax = plots.shell_contours(fc.read_results(tmp_path / "strip.h5"), "W", "M11", ax=axes())
    (tiles,), (scale,) = [own for own in ax.collections if own.get_gid() == "contours"], ax.child_axes
    x = np.array([path.vertices[:4, 0].mean() for path in tiles.get_paths()])
    nodes = np.linspace(0, SPAN, 13)
    expected = scale._colorbar.mappable.to_rgba(np.interp(x, nodes, LOAD * nodes * (SPAN - nodes) / 2))
    assert tiles.get_facecolors() == approx(expected)
    assert sum(map(area, paths(ax, "contours"))) == approx(SPAN)
    assert scale.get_ylabel() == "M11 (kN·m/m)"
    assert title(ax).endswith("to 45 kN·m/m")


def test_stresses_are_not_averaged_across_a_change_of_thickness():
    results = strip(0.1).run()
    for name, thickness in (("A", 0.2), ("B", 0.1)):
        ax = plots.shell_contours(results, "W", "S11Bot", on=name, ax=axes())
        assert title(ax).endswith(f"to {6 * 45 / thickness**2:.0f} kN/m²")


def test_hinges_by_state_and_level():
    model = beam("fixed", end=(0, 0, 4)).add(
        fc.Hinge("H", "M3", [(0, 100), (0.1, 110)], limits=(0.01, 0.02, 0.05)),
        [fc.FrameHinges("AB", "H"), fc.JointMass("B", ux=1), fc.Pushover("PUSH", "X", 0.16, steps=8)],
    )
    results = model.run("PUSH")
    ax = plots.hinges(results, ax=axes())
    assert legend(ax) == ["not yielded (1)", "B–C (1)"]
    assert points(ax, "hinges 1")[0, 1] < 1 < 3 < points(ax, "hinges 0")[0, 1]
    # The plastic rotation is (0.16 − 0.027) / 4.
    assert legend(plots.hinges(results, by="Level", ax=axes())) == ["not yielded (1)", "past limit 2 (1)"]
    assert legend(plots.hinges(results, step=1, ax=axes())) == ["not yielded (2)"]


def test_names_are_not_formulas():
    name = r"$\oops{$"
    model = beam("fixed").add(fc.Joint(name, 3), fc.Static(name, "W"))
    for ax in (plots.model(model, labels="joints", ax=axes()), plots.deformed(model.run(), name, ax=axes())):
        ax.figure.draw_without_rendering()
        assert any(text.startswith(r"\$\oops{\$") for text in (*notes(ax), title(ax)))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda r: plots.model(r, at="S9"), "storey.*'S9'"),
        (lambda r: plots.model(r, view="xz", at=1.0), "nearest are at 0"),
        (lambda r: plots.model(r, view="3d", at=3), "flat view"),
        (lambda r: plots.model(r, view=(1, "a")), "azimuth"),
        (lambda r: plots.model(r, loads="Q", ax=axes()), "pattern"),
        (lambda r: plots.model(r, ax=[axes()]), "one matplotlib Axes"),
        (lambda r: plots.deformed(r), "name one of G, MODAL"),
        (lambda r: plots.deformed(r["G"]), "results of a run"),
        (lambda r: plots.mode(r, 0), "modes 1 to 3"),
        (lambda r: plots.mode(r, 1, "G"), "no modes"),
        (lambda r: plots.frame_forces(r, "G", "M4"), "component"),
        (lambda r: plots.frame_forces(r, "G", at="Base"), "no member"),
        (lambda r: plots.hinges(r), "no cases have"),
    ],
)
def test_bad_requests_say_what_to_do(draw, message):
    with pytest.raises(fc.InputError, match=message):
        draw(building().run())


@pytest.mark.parametrize("file", ["etabs/membrane_3storey/edif_membrane.$et", "sap2000/dynamo/dome.$2k"])
def test_imported_models_are_drawn_whole(shared, file):
    model = fc.read(shared / "corpus" / file)
    drawn = sum(np.linalg.norm(b - a) for a, b in paths(plots.model(model, view="plan", ax=axes()), "frames"))
    ends = [[(model.joints[n].x, model.joints[n].y) for n in frame.joints] for frame in model.frames.values()]
    assert drawn == approx(np.linalg.norm(np.diff(ends, axis=1), axis=2).sum())
