"""The manual's examples, and those in docstrings, run; its links lead somewhere; what is made for it is current."""

import doctest
import importlib
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from manual import PAGES, ROOT, anchors, blocks, follow, links

import femcore as fc
from femcore.assembly.structure import FAMILIES
from femcore.benchmarks.verification import PROBLEMS
from femcore.model.record import KINDS

DOCS = ROOT / "docs"
SOURCES = [
    path for folder in ("femcore", "elements", "materials", "solvers") for path in sorted((ROOT / folder).rglob("*.py"))
]
as_a_reader = pytest.mark.filterwarnings("error::femcore.FemcoreWarning")
"""A reader sees every warning, also those that other tests ignore."""
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.fixture
def undisturbed(monkeypatch):
    """Pages open figures, and one adds an element and a case to femcore."""
    matplotlib.use("Agg")
    monkeypatch.setattr(plt, "show", lambda: None)
    families = list(FAMILIES)
    yield
    plt.close("all")
    FAMILIES[:] = families
    for table, classes in list(KINDS.items()):
        for kind in [kind for kind, cls in classes.items() if cls.__module__ == "page"]:
            del classes[kind]
        if not classes:
            del KINDS[table]


@pytest.fixture
def make():
    return lambda name: importlib.import_module(f"docs.make.{name}")


@as_a_reader
@every_page
def test_page(page, femcore, undisturbed):
    follow(page.read_text(encoding="utf-8"), femcore)


@every_page
def test_links(page):
    broken = [
        (file, anchor) for file, anchor in links(page) if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_the_index_has_every_page():
    listed = {file for file, _ in links(DOCS / "README.md")}
    assert [page.name for page in PAGES if page.name != "README.md" and page not in listed] == []


def test_the_reference_is_current(make):
    pages = make("reference").PAGES
    stale = [name for name, text in pages.items() if (DOCS / "reference" / name).read_text(encoding="utf-8") != text()]
    assert stale == [], "run: python -m docs.make"


def test_the_reference_has_every_public_name():
    text = "".join(page.read_text(encoding="utf-8") for page in (DOCS / "reference").glob("*.md"))
    forms = ("| {} |", "`{}(", "`{}`", "### {}\n", "## femcore.{}\n")
    assert [name for name in fc.__all__ if not any(form.format(name) in text for form in forms)] == []


def test_the_table_of_problems_is_current(make):
    verification, text = make("verification"), (DOCS / "verification.md").read_text(encoding="utf-8")
    assert list(verification.rows_of(text)) == sorted(PROBLEMS), "run: python -m docs.make verification"
    assert verification.renewed(text.replace("\n| 16 | ", "\n| 16 | stale "), [16]) == text


def test_the_pictures_are_those_that_the_script_draws(make, tmp_path, undisturbed):
    make("figures").draw_all(tmp_path)
    shown = {file.name for page in PAGES for file, _ in links(page) if file.parent == DOCS / "images"}
    assert {path.name for path in tmp_path.iterdir()} == shown


def test_the_tutorial_says_what_comes_out(femcore):
    text = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    found = dict(reversed(blocks(text)))
    Path("building.toml").write_text(found["toml"], encoding="utf-8")
    model = fc.read("building.toml")
    results = model.run()
    assert results["Q"].base_reactions().value("FZ") == pytest.approx(3000)
    assert f"{results.table('storey-masses').value('MassX', Storey='S2'):.0f} t here" in text
    assert "{:.2f} s and {:.2f} s".format(*results["MODAL"].periods) in text
    assert model.assess().conclusion() == found["text"].strip()


@pytest.mark.parametrize(
    "path", [path for path in SOURCES if ">>>" in path.read_text(encoding="utf-8")], ids=lambda path: path.stem
)
def test_docstrings(path):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("femcore.")
    outcome = doctest.testmod(importlib.import_module(f"femcore.{name}"))
    assert outcome.attempted
    assert not outcome.failed
