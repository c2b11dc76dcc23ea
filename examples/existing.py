"""The seven-storey frame assessed by chapter 7 of TDY 2007: as built, with jacketed columns, and with ten added walls.

The frame, its loads, its C14 concrete and S220 bars, its site and the measures' sizes are those of İ. S. Ateş (2010),
MSc thesis, Çukurova University. The thesis gives no reinforcement, so its verdicts cannot be compared. Assumed here:

  columns   40 × 40 cm: 8 bars of 16 mm, hoops of 8 mm at 20 cm without seismic hooks
  beams     50 cm wide, 30 cm deep: 4 bars of 16 mm on top and 3 below, the same hoops
  jackets   70 × 70 cm, C30 and S420: 16 bars of 20 mm through the floors, hoops of 12 mm at 10 cm with 4 legs
  walls     30 cm, C30 and S420, with the two columns: 14 bars of 22 mm at each end, a web of 12 mm at 15 cm
  survey    comprehensive knowledge
"""

from dataclasses import replace

import femcore as fc
from femcore.examples.seven_storey import WALLS, structure
from femcore.model.record import Record

_COMPARED = ("modal", "pushover", "incremental")


def _jackets() -> list[Record]:
    return [
        fc.Rectangle("JACKETED", "C30", 0.7, 0.7),
        fc.Reinforcement("JACKETED", "S420", 0.03, bars=(16, 0.02), hoops=fc.Hoops(0.012, 0.1, 4), around="COLUMN"),
        fc.Jacket("Columns", "JACKETED"),
    ]


def _walls() -> list[Record]:
    zones = fc.BoundaryZones(0.9, (14, 0.022), fc.Hoops(0.01, 0.1, (3, 6)))
    return [
        fc.Rectangle("NEW WALL", "C30", 4.4, 0.3),
        fc.Reinforcement("NEW WALL", "S420", 0.03, boundary=zones, web=(0.012, 0.15)),
        *(fc.AddedWall(f"PW{number}", path.split(), "NEW WALL") for number, path in enumerate(WALLS, 1)),
    ]


def _records() -> list[fc.Recording]:
    spectrum = fc.TDY2007Spectrum("ZONE-2", A0=0.3, site="Z2")
    motions = (
        fc.artificial_motion(spectrum, seed=seed, duration=25, dt=0.02, periods=(0.2, 3.5)) for seed in (1, 2, 3)
    )
    return [fc.Recording(f"EQ{number}", [motion]) for number, motion in enumerate(motions, 1)]


def build(state: str = "as built", method: str = "modal") -> fc.Model:
    hoops = fc.Hoops(0.008, 0.2)
    return structure("as built", state).add(
        fc.Reinforcement("COLUMN", "S220", 0.025, bars=(8, 0.016), hoops=hoops),
        fc.Reinforcement("BEAM", "S220", 0.025, top=(4, 0.016), bottom=(3, 0.016), hoops=hoops),
        {"as built": [], "jacketed": _jackets(), "with walls": _walls()}[state],
        _records() if method == "history" else [],
        fc.TDY2007Assessment(
            zone=2, site="Z2", knowledge="comprehensive", method=method, dead="DEAD", live="LIVE", occupancy="housing"
        ),
    )


def report(
    _: fc.Results, assessment: fc.Assessment, state: str = "as built", method: str = "modal"
) -> dict[str, fc.Table]:
    if state != "as built":
        return {"Before and after": assessment.table("strengthening")}
    model, rows = build(), []
    (procedure,) = model.all(fc.TDY2007Assessment)
    for name in _COMPARED if method in _COMPARED else [method]:
        found = assessment if name == method else model.assess(replace(procedure, method=name))
        states = list(found.table("members")["State"])
        counts = map(states.count, ("minimum", "significant", "advanced", "collapse", "brittle"))
        rows.append((name, found.table("performance")["Level"][0], *counts))
    columns = ("Method", "Level", "Minimum", "Significant", "Advanced", "Collapse", "Brittle")
    return {"The level, and the members in each state": fc.Table.of_rows(columns, rows)}
