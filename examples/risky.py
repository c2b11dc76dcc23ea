"""Is an existing concrete building risky? RYTEİE 2019, on buildings whose sizes and bars are assumed.

The mid-rise one is a 12-storey frame, and the high-rise one has 18 storeys and two walls. The ground motions are
artificial, and fitted to the site's spectrum.
"""

from typing import TYPE_CHECKING

import numpy as np

import femcore as fc
from femcore.codes.ryteie2019.procedure import hinged_model
from femcore.codes.tbdy2018 import Site
from femcore.model.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SITE = Site("ZC", DD2=(1.0, 0.28))
RECORDS, DURATION, STEP = 11, 15.0, 0.02
STOREY, BEAM_DEPTH = 3.0, 0.6
_SUITE = "ALONG X"


def _column(name: str, side: float, bars: int) -> list[Record]:
    steel = fc.Reinforcement(name, "S420", 0.03, bars=(bars, 0.018), hoops=fc.Hoops(0.008, 0.15, 3))
    return [fc.Rectangle(name, "C25", side, side), steel]


def _frame(columns: dict[str, tuple[float, int, int]], without: tuple[str, ...] = ()) -> fc.Model:
    """``columns`` has the side, the count of bars and the count of storeys of each section, from the bottom up."""
    count, grid = sum(storeys for *_, storeys in columns.values()), fc.Grid([0, 6, 12], [0, 5, 10])
    model = fc.Model("kN, m").add(grid, fc.Storeys([STOREY] * count, diaphragm="rigid"))
    hoops, names = fc.Hoops(0.008, 0.15), [level.name for level in model.levels()[1:]]
    model.add(fc.Rectangle("BEAM", "C25", BEAM_DEPTH, 0.3))
    model.add(fc.Reinforcement("BEAM", "S420", 0.03, top=(5, 0.018), bottom=(3, 0.018), hoops=hoops))
    points = [point for point in grid.points() if point not in without]
    for name, (side, bars, storeys) in columns.items():
        own, names = names[:storeys], names[storeys:]
        model.add(_column(name, side, bars))
        model.add(fc.Columns(name, storeys=own, at=points, offsets=(0, BEAM_DEPTH), rigid_zone=1))
        model.add(fc.Beams("BEAM", storeys=own, offsets=(side / 2, side / 2), rigid_zone=1))
    model.add(fc.Pattern("G", self_weight=1), fc.LineLoad("G", "Beams", 20))
    return model.add(fc.Pattern("Q"), fc.LineLoad("Q", "Beams", 4))


def _procedure(name: str = "RYTEIE") -> fc.RYTEIE2019Assessment:
    return fc.RYTEIE2019Assessment(name, site=SITE, dead="G", live="Q", occupancy="housing", knowledge="comprehensive")


def _recordings() -> list[fc.Recording]:
    spectrum = SITE.spectrum("DD2")
    pairs = (
        fc.artificial_pair(spectrum, seed=seed, duration=DURATION, dt=STEP, periods=(0.2, 6)) for seed in range(RECORDS)
    )
    return [fc.Recording(f"EQ{number}", pair) for number, pair in enumerate(pairs, 1)]


def _mid_rise() -> fc.Model:
    """It has the hinges of chapter 6 too, for histories in X alone, as the method takes one direction at a time."""
    plain = _frame({"C60": (0.6, 16, 4), "C50": (0.5, 12, 4), "C40": (0.4, 8, 4)}).add(fc.Support("Base"))
    model = hinged_model(_procedure("HINGED"), plain)
    assert isinstance(model, fc.Model)
    model.edit(model.cases["HISTORY"], envelopes=["chord-resultants", "storey-drifts"])
    return model.add(_recordings(), fc.Suite(_SUITE, "HISTORY", directions="X"), _procedure())


def _high_rise() -> fc.Model:
    model = _frame({"C70": (0.7, 20, 6), "C60": (0.6, 16, 6), "C50": (0.5, 12, 6)}, without=("A2", "C2"))
    zones = fc.BoundaryZones(0.5, (10, 0.018), fc.Hoops(0.008, 0.15))
    model.add(fc.Rectangle("WALL", "C25", 0.3, 2.5))
    model.add(fc.Reinforcement("WALL", "S420", 0.025, boundary=zones, web=(0.012, 0.2)))
    model.add(fc.Columns("WALL", at=["A2", "C2"]), fc.Support("Base"))
    for beam in list(model.frames.values()):
        if beam.name.startswith(("A1-A2", "C1-C2")):
            model.edit(beam, offsets=(beam.offsets[0], 1.25))
        elif beam.name.startswith(("A2-A3", "C2-C3")):
            model.edit(beam, offsets=(1.25, beam.offsets[1]))
    return model.add(_recordings(), fc.Modal(), _procedure())


def build(size: str) -> fc.Model:
    return _mid_rise() if size == "mid-rise" else _high_rise()


def rotations(results: fc.Results, assessment: fc.Assessment) -> fc.Table:
    """For each storey, its columns' largest chord rotation under the earthquake in X."""
    members = assessment.table("member-directions").where(Direction=["+X", "-X"])
    mean, drifts = (results[_SUITE].mean(table) for table in ("chord-resultants", "storey-drifts"))
    rows = []
    for storey in dict.fromkeys(members["Storey"]):
        own = members.where(Storey=storey)
        histories = mean.where(Frame=list(own["Member"]))["R"].max()
        drift = drifts.value("RatioX", Storey=storey)
        rows.append((storey, own["Rotation"].max(), histories, drift, own["Limit"].min()))
    return fc.Table.of_rows(("Storey", "Method", "Histories", "Drift", "Limit"), rows[::-1])


def report(results: fc.Results, assessment: fc.Assessment, size: str) -> dict[str, fc.Table]:
    if size != "mid-rise":
        return {}
    title = f"The columns' largest chord rotations in X: by the method, and the mean of {RECORDS} nonlinear histories"
    return {title: rotations(results, assessment)}


def figures(results: fc.Results, assessment: fc.Assessment, size: str) -> dict[str, "Figure"]:
    from matplotlib.figure import Figure

    if size != "mid-rise":
        return {}
    table, figure = rotations(results, assessment).take(slice(None, None, -1)), Figure((5.5, 6), layout="constrained")
    axes, storeys = figure.subplots(), np.arange(1, len(table) + 1)
    for column, style, label in (
        ("Method", "o-", "Mid-rise method"),
        ("Histories", "s-", f"Mean of {RECORDS} nonlinear histories"),
        ("Limit", "k--", "Least limit"),
    ):
        axes.plot(table[column], storeys, style, label=label)
    axes.set(xlabel="Largest chord rotation of a column (rad)", ylabel="Storey", yticks=storeys, xlim=(0, None))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return {"Chord rotations by the mid-rise method and by nonlinear histories": figure}
