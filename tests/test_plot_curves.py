"""Charts of tables, spectra, sections, comparisons and assessments."""

import ast
import string
from pathlib import Path

import existing
import numpy as np
import pytest
import reports
from drawn import axes, curves, labels, legend, limits, paths, points, title
from pytest import approx

import femcore as fc
from femcore import plots
from femcore.codes.checks import at_most
from femcore.codes.tbdy2018.site import Site
from femcore.comparison.findings import Comparison, Deviation
from femcore.plots.drift_checks import second_order
from femcore.plots.turkish import TURKISH
from femcore.results.results import with_cases

SPECTRUM = fc.TBDY2018Spectrum("DD2", SS=1.0, S1=0.3, site="ZC")
SITE = Site("ZD", DD2=(0.6, 0.18), DD3=(0.25, 0.07))


@pytest.fixture(scope="module")
def pushed():
    return (
        existing.frame(3, y=[0])
        .add(
            [fc.Pattern("E"), fc.FloorForce("E", ["S1", "S2", "S3"], fx=-10), fc.Static("E"), fc.Modal(modes=3)],
            [fc.Hinge("H", "M3", [(0, 90), (0.1, 90)]), fc.FrameHinges("Columns", "H")],
            [fc.Pushover("PUSH", "X", 0.1, steps=10), fc.Pushover("CYCLE", "X", [0.1, -0.1], steps=20)],
        )
        .run()
    )


@pytest.fixture(scope="module")
def shaken():
    """An undamped oscillator of period 1 s under a sudden, steady 0.1 g."""
    model = fc.Model("kN, m", active="UX").add(
        [fc.Joint("TOP"), fc.JointMass("TOP", 1), fc.Modal(modes=1)],
        [fc.LinkSection("K", u1=4 * np.pi**2), fc.Link("L", "TOP", section="K", axis1=(1, 0, 0))],
        fc.TimeSeries("STEP", [0.1] * 81, 0.01),
        fc.ModalHistory("Q", {"X": "STEP"}, damping=0, keep=["displacements", "link-forces", "link-deformations"]),
    )
    return model.run()["Q"]


def test_storey_shears_step_up_from_the_roof(pushed):
    ax = pushed["E"].storey_forces().plot(limit=25, ax=axes())
    (shear,) = curves(ax).values()
    assert shear == approx(np.array([[-10, 2], [-10, 1], [-20, 1], [-20, 0], [-30, 0], [-30, -1]]))
    assert dict(zip(ax.get_yticks(), (t.get_text() for t in ax.get_yticklabels()), strict=True))[2] == "S3"
    assert (labels(ax), limits(ax)) == (("FX (kN)", "Storey"), [-25])


def test_an_envelopes_sides_share_a_colour_and_the_legend_covers_no_curve():
    sides = (("Max", 1.0), ("Min", -1.0))
    rows = [(storey, step, sign * x, sign) for storey, x in (("S2", 3), ("S1", 2)) for step, sign in sides]
    ax = fc.Table.of_rows(("Storey", "Step", "RatioX", "RatioY"), rows).plot(limit=4, ax=axes())
    drawn = [line for line in ax.lines if line.get_gid() in ("curve", "other side")]
    assert [line.get_xdata().tolist() for line in drawn] == [[3, 2], [-3, -2], [1, 1], [-1, -1]]
    assert drawn[0].get_color() == drawn[1].get_color() != drawn[2].get_color()
    assert (legend(ax), limits(ax)) == (["Drift ratio in X", "Drift ratio in Y", "limit 4"], [4, -4])
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().y0 > max(line.get_window_extent().y1 for line in drawn)


def test_a_history_with_its_peak(shaken):
    ax, static = shaken.history("displacements").plot(ax=axes()), 0.980665 / (4 * np.pi**2)
    ((time, moved),) = (own.T for own in curves(ax).values())
    assert moved == approx(-static * (1 - np.cos(2 * np.pi * time)))
    assert points(ax, "peak")[0] == approx([0.5, -2 * static])
    assert labels(ax) == ("Time (s)", "U1 (m)")


def test_energy_balances(shaken):
    ax = plots.energy(shaken, ax=axes())
    drawn = {name: own[:, 1] for name, own in curves(ax).items()}
    assert drawn["Kinetic"].max() == approx(0.980665**2 / (8 * np.pi**2), rel=1e-3)
    assert drawn["Input"] == approx(drawn["Kinetic"] + drawn["Internal"] + drawn["Error"])
    assert labels(ax) == ("Time (s)", "Energy (kN·m)")


def test_a_links_loop_comes_from_two_tables(shaken):
    ax = plots.hysteresis(
        shaken.history("link-deformations"), "U1", "P", forces=shaken.history("link-forces"), ax=axes()
    )
    ((stretch, force),) = (own.T for own in curves(ax).values())
    assert force == approx(4 * np.pi**2 * stretch)
    assert (np.ptp(force), labels(ax)) == (approx(2 * 0.980665), ("U1 (m)", "P (kN)"))


def test_a_hinges_loop(pushed):
    ax = pushed["CYCLE"].hinges().where(Frame="A1@S1", Station=0).plot(ax=axes())
    (loop,) = curves(ax).values()
    assert (loop[:, 1].min(), loop[:, 1].max()) == approx((-90, 90), rel=1e-3)
    assert labels(ax) == ("Plastic rotation (rad)", "Moment (kN·m)")


def test_a_motion():
    ax = plots.history(fc.Motion([0.1] * 11, 0.1, "steady"), "velocity", ax=axes())
    assert curves(ax)["steady"][-1] == approx([1, 0.980665])
    assert ax.get_ylabel() == "Velocity (m/s)"


def test_a_capacity_curve_with_a_point_on_it_and_one_beyond(pushed):
    ax = plots.capacity(pushed["PUSH"], point=0.095, ax=axes())
    # Four hinges of 90 kN·m in a storey of 3 m.
    assert points(ax, "performance point")[0] == approx([0.095, 120], rel=1e-3)
    assert labels(ax) == ("Displacement (m)", "Base shear (kN)")
    beyond = plots.capacity(pushed["PUSH"], point=0.2, ax=axes())
    assert legend(beyond) == ["PUSH", "demand: 0.2 m, not reached"]
    assert not len(points(beyond, "performance point"))


def test_other_tables_find_their_form(pushed):
    assert curves(pushed["MODAL"].modes().plot("Period", ax=axes()))["MODAL"][:, 0].tolist() == [1, 2, 3]
    along = pushed["E"].frame_forces().where(Frame="A1@S1").plot(ax=axes())
    assert labels(along) == ("Station (m)", "M3 (kN·m)")
    bars = pushed["E"].reactions().plot("F1", ax=axes())
    assert sum(bar.get_width() for bar in bars.patches) == approx(30)
    assert [text.get_text() for text in bars.get_yticklabels()] == ["A1@Base", "B1@Base"]
    named = fc.Table({"Name": ["_a", "_a", "$b$", "$b$"], "X": [0.0, 1, 0, 1], "Y": [1.0, 2, 3, 4]})
    assert legend(named.plot("Y", x="X", ax=axes())) == [" _a", r"\$b\$"]


def test_a_spectrum_keeps_its_corners():
    ax = plots.spectrum(SPECTRUM, periods=[5.0], ax=axes())
    period, value = curves(ax)["DD2"].T
    assert np.interp([0, 0.075, 0.375], period, value) == approx([0.48, 1.2, 1.2])
    assert value[period > 0.375] == approx(0.45 / period[period > 0.375])
    assert period[-1] > 5
    assert labels(ax) == ("Period (s)", "Spectral acceleration (g)")


def test_a_scaled_suite_touches_its_bound():
    noise = np.random.default_rng(1).normal(size=(3, 2, 400))
    pairs = [[fc.Motion(values, 0.02, f"R{n}") for values in pair] for n, pair in enumerate(noise)]
    ax = plots.scaled_suite(fc.tbdy2018_scaling(pairs, SPECTRUM, 1.0), ax=axes())
    (period, bound), mean = points(ax, "bound").T, points(ax, "mean")
    assert (period[0], period[-1]) == approx((0.2, 1.5))
    assert bound == approx(1.3 * SPECTRUM(period))
    assert (np.interp(period, *mean.T) / bound).min() == approx(1, abs=0.01)
    assert np.mean(paths(ax, "records"), axis=0) == approx(mean)


@pytest.fixture(scope="module")
def beam():
    """With twice as much steel on top as below."""
    return fc.SectionAnalysis(existing.frame(), "B")


def test_a_sections_bars_are_where_they_lie_and_to_size():
    ax = plots.section(existing.frame(), "B", ax=axes())
    (bars,) = [own for own in ax.collections if own.get_gid() == "bar"]
    assert np.sign(np.sort(bars.get_offsets()[:, 1])).tolist() == [-1, -1, 1, 1, 1, 1]
    assert bars.get_widths() == approx([0.016] * 6)
    assert np.abs(points(ax, "outline")).max(axis=0) == approx([0.15, 0.25])


def test_moment_curvature_and_its_idealisation(beam):
    curve = beam.moment_curvature()
    ax = plots.moment_curvature(curve, ax=axes())
    assert curves(ax)["fibres"] == approx(np.column_stack((curve.curvature, curve.moment)))
    assert points(ax, "bilinear")[1:] == approx(np.array([curve.effective_yield, curve.ultimate]))
    assert labels(ax) == ("Curvature (1/m)", "Moment (kN·m)")


def test_interaction_curves_keep_their_senses(beam):
    ax = plots.interaction(beam.surface, demands=[(0, 0, -100), (0, 0, 100)], ax=axes())
    assert (points(ax, "inside").tolist(), points(ax, "outside").tolist()) == ([[-100, 0]], [[100, 0]])
    moment, axial = curves(ax)["M3"].T
    assert np.sort(moment[np.argsort(np.abs(axial))[:2]]) @ (1, 1) < -40
    assert ax.yaxis_inverted()
    (ring,) = curves(plots.interaction(beam.surface, P=0, ax=axes())).values()
    # As·fy·0.9d for four bars of 16 mm.
    assert ring[:, 0].min() == approx(-804e-6 * 420e3 * 0.9 * 0.454, rel=0.06)


def test_a_surface_takes_the_place_of_flat_axes(beam):
    flat = axes()
    figure, ax = flat.figure, plots.interaction_surface(beam.surface, demands=[(-100, 10, 20)], ax=flat)
    assert (figure.axes, ax.get_zlabel()) == ([ax], "P (kN)")
    assert np.ravel(ax.lines[0].get_data_3d()).tolist() == [20, 10, -100]
    with pytest.raises(fc.InputError, match="3D axes"):
        plots.interaction_surface(beam.surface, ax=plots.spectrum(SPECTRUM, ax=axes()))


def test_a_comparison_hides_no_deviation():
    percents = (("periods", 0.0), ("periods", 0.5), ("reactions", 7.0), ("reactions", np.nan))
    found = Comparison(1.0, [Deviation(name, "C", "", 1, 1, "", percent) for name, percent in percents])
    found.modes["M"] = fc.Table({"Mode": [1, 2], "Theirs": [1.0, 0.5], "Ours": [1.1, 0.5], "Percent": [10.0, 0]})
    ax = plots.comparison(found, ax=axes())
    assert (sorted(points(ax, "within")[:, 0]), points(ax, "over")[:, 0].tolist()) == ([1e-3, 0.5], [7, 7])
    assert ax.get_yticklabels()[int(points(ax, "over")[0, 1])].get_text() == "reactions"
    assert limits(ax) == [1]
    periods = plots.compared_periods(found, ax=axes())
    assert {line.get_label(): line.get_ydata()[0] for line in periods.lines} == {"reference": 1, "femcore": 1.1}


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    path = tmp_path_factory.mktemp("assessed") / "a.h5"
    reports.pushed().save(path)
    return fc.Assessment(fc.read_results(path))


@pytest.mark.parametrize("modal", [False, True])
def test_performance_points_lie_on_their_curves(assessed, modal):
    ax = plots.capacity(assessed, modal=modal, ax=axes())
    assert list(curves(ax)) == ["+X", "-X", "+Y", "-Y"]
    marked = points(ax, "performance point")
    assert marked[:, 0] == approx(assessed.table("demand")["Sd" if modal else "Displacement"])
    assert [np.interp(x, *own.T) for x, own in zip(marked[:, 0], curves(ax).values(), strict=True)] == approx(
        marked[:, 1]
    )


def test_members_are_coloured_where_they_stand(assessed):
    ax, model = plots.damage(assessed, view="xz", ax=axes()), assessed.results.model
    members = assessed.table("members")
    assert len(set(members["State"])) > 1
    for state in set(members["State"]):
        frames = [model.frames[name] for name in members.where(State=state)["Member"]]
        ends = [[[model.joints[name].x, model.joints[name].z] for name in frame.joints] for frame in frames]
        assert sorted(line.tolist() for line in paths(ax, state)) == sorted(ends)
        assert f"{state} ({len(frames)})" in legend(ax)
    plan = plots.damage(assessed, at="S1", ax=axes())
    assert sum(int(text.split("(")[1][:-1]) for text in legend(plan)) == 8


def test_checked_drifts_against_the_regulations_limit():
    design = fc.TBDY2018Design(site=SITE, system="A11", dead="G", live="Q", occupancy="housing")
    assessment = existing.frame().assess(design)
    ax = plots.drifts(assessment, ax=axes())
    assert limits(ax) == [0.008]
    assert curves(ax)["Y"][:, 0] == approx(assessment.table("storeys").where(Direction="Y")["DriftCheck"])
    # Equation 4.36, with Ch = 0.5 for concrete.
    assert limits(second_order(assessment, ax=axes())) == approx([0.12 * 3 / (0.5 * 8)])
    with pytest.raises(fc.InputError, match="needs a pushover"):
        plots.capacity(assessment)


def test_turkish_lasts_for_its_block(pushed):
    with plots.lang("tr"):
        assert labels(plots.capacity(pushed["PUSH"], ax=axes())) == ("Yerdeğiştirme (m)", "Taban kesme kuvveti (kN)")
        assert title(plots.hinges(pushed, "PUSH", ax=axes())) == "PUSH, adım 10"
    assert title(plots.hinges(pushed, "PUSH", ax=axes())) == "PUSH, step 10"


def test_every_phrase_has_turkish_with_the_same_gaps():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in Path(plots.__file__).parent.glob("*.py")]
    calls = [n for tree in trees for n in ast.walk(tree) if isinstance(n, ast.Call) and ast.unparse(n.func) == "say"]
    assert {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)} - set(TURKISH) == set()
    for pair in TURKISH.items():
        english, turkish = ({part[1] for part in string.Formatter().parse(text)} - {None} for text in pair)
        assert english == turkish


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda r: r["E"].storey_forces().plot("FX", "MY"), "different units"),
        (lambda r: r["E"].storey_forces().plot("Location"), "no numbers"),
        (lambda r: r["E"].storey_forces().take(slice(0)).plot(), "no rows"),
        (lambda r: r["PUSH"].frame_forces().plot(), "too many"),
        (lambda r: plots.history(r["E"].reactions()), "no column Time"),
        (lambda r: plots.spectrum(SPECTRUM, ax=axes(projection="3d")), "flat"),
        (lambda r: plots.lang("de").__enter__(), "language"),
    ],
)
def test_bad_requests_say_what_to_do(pushed, draw, message):
    with pytest.raises(fc.InputError, match=message):
        draw(pushed)


def test_an_existing_buildings_drifts_and_damage():
    given = {"zone": 2, "site": "Z2", "knowledge": "comprehensive", "occupancy": "housing"}
    assessment = existing.frame(3).assess(fc.TDY2007Assessment(dead="G", live="Q", **given))
    ax, ends = plots.drifts(assessment, ax=axes()), assessment.table("ends")
    assert limits(ax) == [0.01, 0.03, 0.04]
    worst = [
        ends.where(Storey=name, Role="column", Direction=["+Y", "-Y"])["Drift"].max() for name in ("S3", "S2", "S1")
    ]
    assert curves(ax)["Y"] == approx(np.column_stack((worst, [2, 1, 0])))
    drawn, states = plots.damage(assessment, ax=axes()), list(assessment.table("members")["State"])
    assert {state: len(paths(drawn, state)) for state in states} == {state: states.count(state) for state in states}


def test_a_low_pier_does_not_upset_the_order_of_the_storeys():
    table = fc.Table({"Pier": ["LOW", "TALL", "TALL", "TALL"], "Storey": ["S1", "S3", "S2", "S1"], "P": [1.0, 2, 3, 4]})
    ax = table.plot(ax=axes())
    assert [text.get_text() for text in ax.get_yticklabels()] == ["S3", "S2", "S1"]
    assert (curves(ax)["LOW"].tolist(), curves(ax)["TALL"].tolist()) == ([[1, 0]], [[2, 2], [3, 1], [4, 0]])


def test_the_mean_and_the_worst_drift_have_their_own_limits(pushed):
    rows = [("X", "S2", 0.01, 0.02), ("X", "S1", 0.015, 0.025), ("Y", "S2", 0.02, 0.05), ("Y", "S1", 0.012, 0.03)]
    table = fc.Table.of_rows(("Direction", "Storey", "Mean", "Worst"), rows)
    checks = [at_most("", "drift ratio", table[name], limit) for name, limit in (("Mean", 0.03), ("Worst", 0.045))]
    ax = plots.drifts(fc.Assessment.of("", with_cases(pushed, {}), checks, {"drifts": ("", table)}, []), ax=axes())
    assert legend(ax)[-2:] == ["limit 0.03 (Mean)", "limit 0.045 (Worst)"]
    assert curves(ax)["Y, Worst"].tolist() == [[0.05, 1], [0.03, 0]]
