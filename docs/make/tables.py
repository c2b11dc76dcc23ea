"""The reference page of the result tables, from a run of a model that has one of everything."""

import itertools

import femcore as fc

from .markdown import page, table

_INTRODUCTION = """\
The columns of each table, with their units in a model in kN and m. [Results](../results.md) says how to read them,
and [Conventions](../conventions.md) gives their signs. A regulation's procedure adds tables of its own."""


def everything():
    return fc.Model("kN, m").add(
        [fc.Rectangle("RC", "C30", 0.4, 0.4), fc.Reinforcement("RC", "B420C", 0.03, bars=(8, 0.02))],
        [fc.Grid([0, 4], [0, 2]), fc.Storeys([3]), fc.Columns("RC"), fc.Beams("RC"), fc.Support("Base")],
        [fc.ShellSection("W", "C30", 0.2), fc.Walls("W", ["A1", "A2"], divisions=(1, 1), groups="WALL")],
        [fc.Pier("WALL"), fc.Spandrel("WALL"), fc.SectionCut("CUT", point=(0, 0, 1), normal=(0, 0, 1))],
        fc.Gauge("GAUGE", {"B1@S1": (1, 0, 0, 0, 0, 0)}),
        [fc.LinkSection("K", u1=100), fc.Link("L", j="B1@S1", section="K")],
        [fc.Hinge("H", "M3", [(0, 100), (0.02, 110)]), fc.FrameHinges("Beams", "H"), fc.FibreMember("B1@S1")],
        fc.WallFibres("WALL", "C30", "B420C", ratio=0.01),
        [fc.Pattern("G", self_weight=1), fc.Pattern("E"), fc.LateralLoad("E", "X", coefficient=0.1), fc.Static("E")],
        [fc.Ritz("MODAL", 6, ["X"]), fc.Buckling("B", "G", modes=1), fc.Pushover("P", "X", 0.0001, steps=1)],
        [fc.Sine("F", 0.2, 1, steps=80), fc.ModalHistory("H", {"X": "F"}, keep="displacements")],
        [fc.SteadyState("S", {"X": 1}, frequencies=[1], keep="displacements")],
        [fc.Recording("R", ["F"]), fc.Suite("ALL", "H", scales=[1, 2])],
    )


def _columns(found):
    groups = itertools.groupby(found.columns, lambda column: found.units.get(column, ""))
    return ", ".join(f"`{' '.join(names)}`" + f" ({unit})" * bool(unit) for unit, names in groups)


def tables_page():
    model = everything()
    results = model.run(list(model.cases), workers=1)
    found = {}
    for case, result in results.items():
        for name in result.tables:
            found.setdefault(name, (type(model.cases[case]).__name__, result.table(name)))
    found |= {name: ("", each) for name, each in results.model_tables.items()}
    titles = {"Static": "Of most cases", "Ritz": "Of modes", "ModalHistory": "Of histories", "": "Of the model"}
    titles |= {"Buckling": "Of buckling", "Pushover": "Of nonlinear cases", "SteadyState": "Of steady states"}
    parts = [_INTRODUCTION]
    for kind, rows in itertools.groupby(found.items(), lambda row: row[1][0]):
        listed = [(f"`{name}`", _columns(each)) for name, (_, each) in rows]
        parts += [f"## {titles.get(kind, f'Of a {kind.lower()}')}", table(("Table", "Columns"), listed)]
    return page("Result tables", *parts)
