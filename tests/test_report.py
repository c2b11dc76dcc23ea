"""What the page says."""

import csv
import io
import math
import re
import string
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import beam, building
from matplotlib.figure import Figure
from python_calamine import CalamineWorkbook
from reports import NAMES, Page, awkwardly_named, every_kind, portal, pushed

import femcore as fc
from femcore.codes import tbdy2018
from femcore.codes.assessment import Assessment
from femcore.codes.checks import Source, at_most, not_checked
from femcore.errors import FemcoreWarning, InputError
from femcore.examples import existing, risky, seven_storey
from femcore.report.blocks import Listing
from femcore.report.cells import columns
from femcore.report.words import Words, catalogue


@pytest.fixture
def page(tmp_path):
    def write(results, **options):
        fc.write_report(results, tmp_path / "page.html", **options)
        return Page(tmp_path / "page.html")

    return write


def test_a_cantilevers_numbers(page):
    tables = page(portal().run()).tables
    extremes = {row[1]: row[3:] for row in tables["results-1", "Extreme values"] if row[0] != "reaction"}
    assert extremes["U1"] == ["0", "", f"{10 * 3**3 / (3 * 2e4):g}", "B"]
    assert extremes["M3"][2:] == ["30", "AB · 0"]
    period = float(tables["results-2", "Periods and effective masses"][0][1])
    assert period == pytest.approx(2 * math.pi * math.sqrt(10 * 3**3 / (3 * 2e4)), abs=1e-4)
    assert [float(cell) for cell in tables["results-3", "Capacity curve"][-1][:3]] == [12, 0.12, 100]
    # It yields at 0.045 m, so its hinge has turned by 0.025: past the first limit only.
    assert tables["results-3", "Number of hinges in each state"][-1] == ["12", *"01000100"]


def test_every_kind_of_case_in_both_languages(page):
    results = every_kind().run(workers=1)
    english, turkish = page(results), page(results, lang="tr")
    anchors = {name: f"results-{index}" for index, name in enumerate(results, 1)}
    for name, caption in {
        "G": "Extreme values",
        "MODAL": "Periods and effective masses",
        "EX": "Largest storey drifts and shears",
        "G-EX": "Base reactions",
        "PUSH": "Capacity curve",
        "BUILD": "Base reactions",
        "B": "Buckling factors",
        "QUAKE": "Extreme values",
        "IDA": "Runs",
        "SWEEP": "Extreme values",
    }.items():
        assert (
            len(english.tables[anchors[name], caption]) == len(turkish.tables[anchors[name], Words("tr")(caption)]) > 0
        )
    assert ("G − 0.3·EX" in english.texts, "left out" in english.text) == (True, False)
    lowest = english.tables[anchors["EX"], "Largest storey drifts and shears"][-1]
    assert float(lowest[-2]) == pytest.approx(results["EX"].base_reactions()["FX"][0], rel=1e-3)
    untranslated = {text for text in set(english.texts) & set(turkish.texts) if re.search("[a-z]{4}", text)}
    assert untranslated <= {"page", "modal", "Model", "Plan", "A1@Base", "A2@Base", "B1@Base", "B2@Base", "Base"}
    assert any("Taban kesme kuvveti" in drawing.decode() for drawing in turkish.drawings)


def test_a_model_of_links_with_ritz_vectors(page):
    model = fc.Model("kN, m", active="UX").add(
        [
            fc.Joint("T"),
            fc.JointMass("T", 10),
            fc.LinkSection("K", u1=400, u2=400, u3=400),
            fc.Link("L", None, "T", "K"),
        ],
        fc.Ritz(modes=1, loads=["X", fc.RitzLoad(links="L")]),
    )
    (mode,) = page(model.run()).tables["results-1", "Periods and effective masses"]
    assert float(mode[1]) == pytest.approx(2 * math.pi * math.sqrt(10 / 400), abs=1e-4)


def test_failures_are_on_top_with_their_converged_steps(page):
    model = portal().add(fc.NonlinearStatic("TOO MUCH", {"H": 12}), fc.Combination("SUM", ["H", "TOO MUCH"]))
    with pytest.warns(FemcoreWarning):
        found = page(model.run())
    assert "Cases finished: 3. Failed: 2." in found.texts[: found.texts.index("INCOMPLETE")]
    assert [row[0] for row in found.tables["warnings", "Cases that failed"]] == ["TOO MUCH", "SUM"]
    assert "This case failed. What follows is only its converged steps." in found.texts
    assert "TOO MUCH" not in [row[0] for row in next(rows for key, rows in found.tables.items() if key[0] == "results")]


@pytest.mark.parametrize(
    ("checks", "tone", "words"),
    [
        ([at_most("4.9.1", "drift", 1, 2)], "good", ("passes", "sağlıyor")),
        ([at_most("4.9.1", "drift", 1, 2, Source.UNCONFIRMED)], "unsure provisional", ("passes", "sağlıyor")),
        ([at_most("4.9.1", "drift", 3, 2)], "bad", ("FAILS", "SAĞLAMIYOR")),
        ([at_most("4.9.1", "drift", 1, 2), not_checked("13.6", "creep", "")], "unsure", ("INCOMPLETE", "EKSİK")),
    ],
)
def test_the_verdict_is_the_assessments(page, checks, tone, words):
    assessment = Assessment.of("Rules", beam(3).run(), checks, {}, ["It is assumed."])
    for lang, word in zip(("en", "tr"), words, strict=True):
        found = page(assessment, lang=lang)
        assert re.search(rf'banner {tone}" href="#checks">.*?<b>(.*?)</b>', found.html, re.DOTALL)[1] == word
        assert (Words(lang)("PROVISIONAL") in found.texts) == ("provisional" in tone)
        assert (Words(lang)("Clauses that fail: 4.9.1.") in found.text) == (tone == "bad")
        assert (Words(lang)("Clauses not checked: 13.6.") in found.text) == (tone == "unsure")
        assert {"4.9.1", "It is assumed."} <= set(found.texts)


def test_a_value_that_fails_never_reads_as_its_limit():
    table = fc.Table({"Value": [0.400004, 0.25], "Limit": [0.4, 0.25]})
    values, limits = ([text for text, _ in column.cells] for column in columns(Listing("", table), str))
    assert (values, limits) == (["0.400004", "0.25"], ["0.4", "0.25"])


def test_printed_numbers_keep_their_figures():
    random = np.random.default_rng(1)
    for _ in range(200):
        values = (
            10 ** random.uniform(-9, 9) * 10 ** random.uniform(0, random.uniform(0, 6), 5) * random.choice([-1, 1], 5)
        )
        for aligned in (False, True):
            (column,) = columns(Listing("", fc.Table({"A": values}), aligned=aligned), str)
            errors = np.abs([float(text) for text, _ in column.cells] - values)
            assert (errors <= 5.1e-4 * (np.abs(values).max() if aligned else np.abs(values))).all()


SITE = tbdy2018.Site("ZC", DD2=(0.88, 0.24), DD3=(0.35, 0.1))
WALL = [fc.ShellSection("WALL", "C30", 0.3), fc.Walls("WALL", ["A1", "A2"], divisions=(2, 2))]


def designed(kind, *records, **options):
    return building().add(fc.Pattern("G", 1), records).assess(kind(dead="G", **options))


@pytest.mark.parametrize(
    "assess",
    [
        lambda: designed(fc.TBDY2018Design, WALL, site=SITE, system="A11", system_y="A15"),
        lambda: designed(fc.TDY2007Design, zone=1, site="Z2", system="frames", ductility="high"),
        pushed,
        lambda: risky.build("mid-rise").assess(),
        lambda: existing.build().assess(),
    ],
)
def test_assessments_are_in_turkish(assess):
    found, words = assess(), Words("tr")
    phrases = [found.title, *found.checks["Check"], *found.headings.values(), *found.notes]
    for table in map(found.table, found.headings):
        phrases += [name for name in table.columns if re.search("[a-z]{3}", name)]
        phrases += [text for name in ("Meaning", "State", "Role") if name in table.columns for text in table[name]]
    assert {phrase for phrase in phrases if words(phrase) == phrase} <= {"SH", "KH", "GÖ", "ΣMDEV / Mo"}


def test_translations_keep_their_slots():
    def slots(text):
        return {name for _, name, _, _ in string.Formatter().parse(text) if name}

    assert [english for english, turkish in catalogue("tr").items() if slots(english) != slots(turkish)] == []
    assert set(catalogue("en")) <= set(catalogue("tr"))
    assert Words("tr")("case 'wall': 9 modes were asked for, but only 2 exist").startswith("'wall' yük durumu: 9 mod")


def test_names_stay_as_they_are(page):
    found = page(awkwardly_named().run(), lang="tr")
    assert [row[0] for row in found.tables["model", "Kullanılan çubuk kesitleri"]] == NAMES
    assert not any(name in found.html for name in NAMES[:3])
    drawn = {text for drawing in found.drawings for text in ElementTree.fromstring(drawing).itertext()}
    assert {f"{name}." for name in NAMES[:4]} <= drawn


def test_tables_and_figures_of_ones_own(page):
    figure = Figure()
    figure.add_subplot(xlabel="my axis")
    found = page(beam(3).run(), extras={"Mine": fc.Table({"A": [1.5], "B": [True]}), "Drawn": figure}, preface="Why.")
    assert (found.tables["extras", "Mine"], b"my axis" in found.drawings[0]) == ([["1.5", "yes"]], True)
    assert "Why." in found.texts
    for options, message in (({"extras": {"A": figure.axes[0]}}, "as ax.figure"), ({"lang": "de"}, "unknown language")):
        with pytest.raises(InputError, match=message):
            page(beam(3).run(), **options)
    with pytest.raises(InputError, match="cannot report on a Model"):
        page(beam(3))


def test_command(femcore):
    portal().run().save("a.h5")
    assert femcore("report", "a.h5") == (0, "", "Wrote a.html\n")
    assert femcore("report", "a.h5", "-o", "b.html", "--lang", "tr")[0] == 0
    assert [Page(Path(name)).texts[0] for name in ("a.html", "b.html")] == ["a · Analysis report", "a · Analiz raporu"]
    for arguments in (["none.h5"], ["a.html"], ["a.h5", "-o", "a.h5"], ["a.h5", "-o", "none/a.html"]):
        status, _, err = femcore("report", *arguments)
        assert (status, err.count("\n"), err.startswith("error: ")) == (2, 1, True)
    assert list(fc.read_results("a.h5")) == ["H", "MODAL", "PUSH"]


@pytest.mark.parametrize(("theirs", "verdict"), [(0.0045, "ok"), (0.005, "OUT OF TOLERANCE")])
def test_comparison(femcore, theirs, verdict):
    portal().run("H").save("a.h5")
    Path("theirs.s2k").write_text(
        'TABLE:  "PROGRAM CONTROL"\n   ProgramName=SAP2000   Version=22.0.0   CurrUnits="KN, m, C"\n\n'
        f'TABLE:  "JOINT DISPLACEMENTS"\n   Joint=B   OutputCase=H   CaseType=LinStatic   U1={theirs:.7f}\n\n'
        "END TABLE DATA\n"
    )
    assert femcore("report", "a.h5", "--compare", "theirs.s2k")[0] == 0
    (row,) = Page(Path("a.html")).tables["comparison", "Deviations, worst first"]
    assert (row[3:5], row[-1]) == (["0.0045", str(theirs)], verdict)


def test_demo_prints_its_results_and_writes_its_report(femcore, monkeypatch):
    monkeypatch.setattr(seven_storey, "figures", lambda results, assessment: {"Its own": Figure()}, raising=False)
    assert femcore("demo", "--list")[1].startswith("seven-storey")
    status, out, err = femcore("demo")
    assert (status, "STA4-CAD" in out, "0.943" in out, err.endswith("Wrote seven-storey.html\n")) == (0, *[True] * 3)
    found = Page(Path("seven-storey.html"))
    assert {"Its own", "Regulation checks", "Results of the regulation's cases", "0.943"} <= set(found.texts)


FORMULAS = ["=1+1", "+A1", "-X", "@SUM(A1)", " =1", "a;=1", "a\r=1", "#N/A"]


def test_csv_holds_no_formula():
    ordinary = ["A1-B1@S1", "G+Q", "Kiriş; 1", "-3", "1.4G"]
    text = fc.Table({"=Name": FORMULAS + ordinary, "U1": np.full(len(FORMULAS + ordinary), -0.5)}).to_csv()
    assert text.endswith("".join(f"{name},-0.5\n" for name in ordinary))
    for delimiter in ",;":
        cells = [cell.strip() for row in csv.reader(io.StringIO(text, None), delimiter=delimiter) for cell in row]
        assert [cell for cell in cells if cell.startswith(tuple("=+-@")) and not re.fullmatch("[-.,0-9]+", cell)] == []


def test_excel_holds_text_and_numbers(femcore):
    values = [-1 / 3, math.nan, *range(len(FORMULAS) - 2)]
    names = [name.replace("\r", "\n") for name in FORMULAS]
    fc.Table({"=Name": names, "U1": values}, {"U1": "m"}).to_excel("a.xlsx")
    rows = CalamineWorkbook.from_path("a.xlsx").get_sheet_by_index(0).to_python()
    assert rows == [["=Name", "U1"], ["", "m"], *map(list, zip(names, [-1 / 3, "", *values[2:]], strict=True))]
    awkwardly_named().run().save("a.h5")
    assert femcore("table", "a.h5", "base-reactions", "--excel", "b.xlsx")[0] == 0
    rows = CalamineWorkbook.from_path("b.xlsx").get_sheet_by_index(0).to_python()
    assert [(row[0], round(row[2], 9)) for row in rows[2:]] == [(name.replace("\x01", "�"), -1) for name in NAMES]
    for arguments in (["reactions", "--excel", "a.h5"], ["--excel", "b.xlsx"], ["reactions", "--excel", "no/b.xlsx"]):
        assert femcore("table", "a.h5", *arguments)[0] == 2
