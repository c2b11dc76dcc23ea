"""The page in headless Chromium. Each test also fails on a console message, a dialog or a request."""

import base64
import io
import os
import shutil
from collections import Counter
from contextlib import contextmanager

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from playwright.sync_api import expect, sync_playwright
from reports import NAMES, awkwardly_named, every_kind, portal, pushed

import femcore as fc
from femcore.plots.damages import state_colour
from femcore.plots.grades import SEVERITY

FLAGS = "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"


@pytest.fixture(scope="module")
def browser():
    if not (program := os.environ.get("FEMCORE_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("install Chromium, or name it in FEMCORE_BROWSER, to test the report in a browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=[f"--{flag}" for flag in FLAGS.split()])
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    fc.write_report(portal().run(), folder / "cantilever.html")
    fc.write_report(every_kind().run(workers=1), folder / "frame.html")
    fc.write_report(awkwardly_named().run(), folder / "names.html", lang="tr")
    return folder


@contextmanager
def opened(browser, path):
    page, events = browser.new_page(viewport={"width": 1200, "height": 1100}, offline=True), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(what))
    page.on("request", lambda request: request.url.startswith((path.as_uri(), "data:")) or events.append(request.url))
    page.goto(path.as_uri())
    page.wait_for_selector("canvas[aria-busy=false]")
    yield page
    page.close()
    assert events == []


@pytest.fixture
def cantilever(browser, folder):
    with opened(browser, folder / "cantilever.html") as page:
        yield page


@pytest.fixture
def frame(browser, folder):
    with opened(browser, folder / "frame.html") as page:
        yield page


def pixels(page):
    """The canvas once it is redrawn, without the axes in its corner."""
    page.wait_for_selector("canvas[aria-busy=false]")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    address = page.evaluate("document.querySelector('canvas').toDataURL()")
    image = imread(io.BytesIO(base64.b64decode(address.split(",")[1])))
    image[-100:, :100] = 0
    return image


def box(page):
    """The left, top, width and height of what is drawn."""
    rows, columns = np.nonzero(pixels(page)[..., 3] > 0.3)
    return np.array([columns.min(), rows.min(), np.ptp(columns), np.ptp(rows)])


def lean(page):
    """How far the top of what is drawn lies to the right of its foot, over its height."""
    rows, columns = np.nonzero(pixels(page)[..., 3] > 0.3)
    top, foot = (columns[np.abs(rows - row) < 2].mean() for row in (rows.min(), rows.max()))
    return (top - foot) / (np.ptp(rows) - 8)


def has_colour(page, colour):
    image = pixels(page)
    return (np.abs(image - (*to_rgb(colour), 1)).max(axis=2) < 0.004).sum() > 20


def choose(page, start):
    (label,) = [text for text in page.locator("#case option").all_text_contents() if text.startswith(start)]
    page.select_option("#case", label=label)
    page.wait_for_selector("canvas[aria-busy=false]")


def drag(page, across, down):
    place = page.locator("canvas").bounding_box()
    page.mouse.move(place["x"] + 200, place["y"] + 200)
    page.mouse.down()
    page.mouse.move(place["x"] + 200 + across, place["y"] + 200 + down, steps=3)
    page.mouse.up()


def test_a_shape_is_drawn_at_the_scale_that_is_stated(cantilever):
    cantilever.click("[data-view=xz]")
    assert lean(cantilever) == pytest.approx(0, abs=0.005)
    choose(cantilever, "H (")
    cantilever.uncheck("#ghost")
    expect(cantilever.locator("#shown")).to_have_text(
        "H (linear static) · largest displacement 0.0045 m · drawn at ×50"
    )
    assert lean(cantilever) == pytest.approx(50 * 0.0045 / 3, abs=0.005)
    cantilever.fill("#scale", "0.3")
    expect(cantilever.locator("#shown")).to_contain_text("×100")
    assert lean(cantilever) == pytest.approx(100 * 0.0045 / 3, abs=0.005)


def test_named_views_have_the_buildings_proportions(frame):
    for view, ratio in (("xz", 5 / 6), ("yz", 4 / 6), ("plan", 5 / 4)):
        frame.click(f"[data-view={view}]")
        assert np.divide(*box(frame)[2:]) == pytest.approx(ratio, rel=0.02)


def test_turning_moving_and_zooming(frame):
    first = pixels(frame)
    frame.click("[data-view=xz]")
    before = box(frame)
    drag(frame, -196, 0)
    assert box(frame)[2] == pytest.approx(before[2] * 4 / 5, rel=0.02), "a quarter turn shows the other side"
    frame.click("[data-view=xz]")
    frame.keyboard.down("Shift")
    drag(frame, 40, 10)
    frame.keyboard.up("Shift")
    assert box(frame) - before == pytest.approx([40, 10, 0, 0], abs=1)
    frame.get_by_label("Zoom out").click()
    assert box(frame)[2] == pytest.approx(0.8 * before[2], rel=0.01)
    frame.get_by_label("Zoom in").click()
    assert box(frame)[2] == pytest.approx(before[2], abs=1)
    frame.hover("canvas")
    frame.mouse.wheel(0, 300)
    assert box(frame)[2] < 0.8 * before[2]
    frame.click("[data-view='3d']")
    assert np.array_equal(pixels(frame), first)
    frame.press("canvas", "ArrowLeft")
    assert not np.array_equal(pixels(frame), first)


def test_a_mode_swings_both_ways_and_stops(cantilever):
    choose(cantilever, "MODAL")
    cantilever.click("[data-view=xz]")
    cantilever.uncheck("#ghost")
    expect(cantilever.locator("#shown")).to_contain_text("Mode 1 · T = 0.4215 s")
    still = lean(cantilever)
    cantilever.click("#play")
    expect(cantilever.locator("#play")).to_have_text("Stop")
    assert any(lean(cantilever) / still < -0.5 for _ in range(300))
    cantilever.click("#play")
    assert [lean(cantilever), lean(cantilever)] == [still, still]
    cantilever.select_option("#step", index=1)
    assert lean(cantilever) == pytest.approx(0, abs=0.005), "the second mode is axial"


def test_hinges_take_their_colours_step_by_step(cantilever):
    expect(cantilever.locator("#hinges")).to_be_hidden()
    choose(cantilever, "PUSH")
    legend = cantilever.locator(".legend:visible")
    expect(legend).to_contain_text("B–C 1")
    assert has_colour(cantilever, SEVERITY[1])
    cantilever.select_option("#hinges", label="by limits passed")
    expect(legend).to_contain_text("past limit 1 1")
    assert [has_colour(cantilever, colour) for colour in SEVERITY[1:3]] == [False, True]
    cantilever.select_option("#hinges", label="hidden")
    assert (has_colour(cantilever, SEVERITY[2]), legend.count()) == (False, 0)
    cantilever.select_option("#hinges", label="by state")
    cantilever.select_option("#step", label="Step 4")
    expect(legend).to_contain_text("not yielded 1")
    assert not has_colour(cantilever, SEVERITY[1])
    cantilever.click("#play")
    cantilever.wait_for_function("document.getElementById('step').selectedIndex > 4")


def test_every_case_is_drawn(frame):
    seen = set()
    for index in range(count := frame.locator("#case option").count()):
        frame.select_option("#case", index=index)
        seen.add(pixels(frame).tobytes())
    assert (count, len(seen) >= 10) == (12, True)
    choose(frame, "EX")
    expect(frame.locator("#shown")).to_contain_text("do not occur together")
    choose(frame, "QUAKE (modal time history, in time")
    expect(frame.locator("#shown")).to_contain_text("t = ")


def test_what_is_hidden_or_not_built_is_not_drawn(frame):
    whole = pixels(frame)[..., 3].sum()
    frame.uncheck("#surfaces")
    assert pixels(frame)[..., 3].sum() < whole / 2
    choose(frame, "BUILD")
    frame.click("[data-view=xz]")
    frame.fill("#scale", "-1")
    frame.select_option("#hinges", label="hidden")
    frame.select_option("#step", index=0)
    outline = box(frame)[3]
    frame.uncheck("#ghost")
    assert box(frame)[3] == pytest.approx(outline / 2, rel=0.03)


def test_members_take_the_colours_of_their_states(browser, folder):
    fc.write_report(assessment := pushed(), folder / "assessed.html")
    states = Counter(assessment.table("members")["State"])
    with opened(browser, folder / "assessed.html") as page:
        expect(page.locator("#checks")).to_contain_text("KH controlled damage")
        choose(page, "Damage states")
        assert set(page.locator("#damage li").all_text_contents()) == {f"{state} {n}" for state, n in states.items()}
        assert all(has_colour(page, state_colour(state)) for state in states)
        choose(page, "Undeformed")
        expect(page.locator("#damage")).to_be_hidden()


def test_names_are_text(browser, folder):
    with opened(browser, folder / "names.html") as page:
        assert page.locator("h1").text_content() == NAMES[1]
        assert page.locator(".case > summary h3").all_text_contents() == NAMES
        assert page.locator("#case optgroup option").all_text_contents() == [f"{n} (doğrusal statik)" for n in NAMES]
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        page.click("[data-view=xz]")
        left, top, width, height = box(page).tolist()
        page.hover("canvas", position={"x": left + width / 2, "y": top + height - 40})
        expect(page.locator("#pointed")).to_have_text(NAMES[0])
        choose(page, NAMES[1])
        expect(page.locator("#shown")).to_contain_text(NAMES[1])


def test_folding_links_and_print(frame):
    assert frame.evaluate("[...document.links].every((link) => document.querySelector(link.hash))")
    frame.click("#fold")
    assert frame.locator("details[open]").count() == 0
    frame.click("nav >> text=G-EX")
    expect(frame.locator("details[open] h3").first).to_be_in_viewport()
    frame.click("#unfold")
    assert frame.locator("details:not([open])").count() == 0
    frame.evaluate("() => { window.print = () => (document.title = 'printed'); }")
    frame.click("#print")
    assert frame.title() == "printed"
    frame.emulate_media(media="print")
    frame.set_viewport_size({"width": 688, "height": 1000})
    assert frame.evaluate("document.documentElement.scrollWidth") <= 688, "everything fits between A4's margins"
    assert frame.locator("nav:visible, button:visible, select:visible").count() == 0
    assert frame.pdf().startswith(b"%PDF")
