"""The HTML that notebooks show."""

from xml.etree import ElementTree

import numpy as np
import pytest

import femcore as fc
from femcore.codes.checks import at_most
from femcore.comparison.findings import Comparison, Deviation

NAME = '<b>K&1</b> "$x$" ğ'


def parsed(thing):
    return ElementTree.fromstring(thing._repr_html_())


def rows(thing):
    return [["".join(cell.itertext()) for cell in row] for row in parsed(thing).iter("tr")]


def words(thing):
    return "".join(parsed(thing).itertext())


def cantilever():
    return fc.Model("kN, m", title=NAME).add(
        fc.Rectangle("S", "C30", 0.5, 0.3),
        [fc.Joint("A"), fc.Joint("B", 4), fc.Frame(NAME, "A", "B", "S"), fc.Support("A")],
        [fc.Pattern(NAME), fc.JointLoad(NAME, "B", fz=-10), fc.Static(NAME)],
    )


def test_a_table_has_its_units_and_a_long_one_its_ends():
    table = fc.Table({"Joint": ["A", "B"], "U1": [0.5, np.nan]}, {"U1": "m"})
    assert rows(table) == [["Joint", "U1"], ["", "m"], ["A", "0.5"], ["B", "-"]]
    long = fc.Table({"N": np.arange(1000)})
    assert [row[0] for row in rows(long)] == ["N", *map(str, range(15)), "...", *map(str, range(985, 1000))]
    assert words(long).endswith("1000 rows")


def test_names_stay_text_everywhere():
    model = cantilever()
    results = model.run()
    table = results[NAME].frame_forces()
    assessment = fc.Assessment.of(NAME, results, [at_most("1", "M", 2, 1, where=NAME)], {"t": (NAME, table)}, [NAME])
    comparison = Comparison(1, [Deviation("periods", NAME, NAME, 1, 2, "s", 50)], {NAME: table}, [NAME], [NAME])
    for thing in (model, results, results[NAME], table, fc.Table({NAME: [1]}, {NAME: NAME}), assessment, comparison):
        assert NAME in words(thing)
        assert parsed(thing).find(".//b") is None
        assert all(text.count("$") < 2 for text in parsed(thing).itertext())
    assert words(assessment).startswith(f"{NAME}: FAILS")
    assert words(comparison).startswith("0 of 1 quantities")


def test_summaries():
    model = cantilever()
    assert ["joints", "2"] in rows(model)
    head, _, values = rows(model.run()[NAME])
    assert dict(zip(head, values, strict=True))["FZ"] == "10"


def test_a_failed_case_is_shown():
    model = cantilever()
    model.edit(model.all(fc.Support)[0], dofs="pinned")
    with pytest.warns(fc.FemcoreWarning):
        results = model.run()
    assert rows(results)[1][:3] == [NAME, "", "FAILED"]
