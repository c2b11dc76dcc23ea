"""A new school of three storeys, assessed by chapter 5 of TBDY 2018: by pushover, or by 22 nonlinear histories.

Frames take the earthquake along X, and two walls take most of it along Y. The target is the advanced one of a school
in DTS 1a, controlled damage (KH) under the DD-1 earthquake. The site, sizes and bars are assumed, and the ground
motions are artificial.
"""

from collections.abc import Iterator
from itertools import pairwise

import femcore as fc
from femcore.codes.tbdy2018 import Site
from femcore.model.record import Record

SITE = Site("ZC", DD1=(1.3, 0.36), DD2=(0.7, 0.19), DD3=(0.27, 0.07))
PAIRS, DURATION, STEP = 11, 10.0, 0.02
GRID = fc.Grid([0, 6, 12], [0, 5, 8, 13])
WALLS = {"W1": ("A2", "A3"), "W2": ("C2", "C3")}


def _sections() -> list[Record]:
    zones = fc.BoundaryZones(0.6, (10, 0.018), fc.Hoops(0.01, 0.08, (2, 4)))
    return [
        fc.Rectangle("COLUMN", "C30", 0.55, 0.55),
        fc.Reinforcement("COLUMN", "B420C", 0.025, bars=(12, 0.022), hoops=fc.Hoops(0.01, 0.1, legs=4)),
        fc.Rectangle("BEAM", "C30", 0.55, 0.35),
        fc.Reinforcement("BEAM", "B420C", 0.025, top=(5, 0.02), bottom=(4, 0.02), hoops=fc.Hoops(0.01, 0.1)),
        fc.Rectangle("WALL", "C30", 3.0, 0.3),
        fc.Reinforcement("WALL", "B420C", 0.025, boundary=zones, web=(0.012, 0.15)),
        fc.ShellSection("PANEL", "C30", 0.3),
        fc.ShellSection("SLAB", "C30", 0.15, "load-only"),
    ]


def _walls(model: fc.Model) -> Iterator[Record]:
    """Each element is 1.75 m high, about half the wall's length, which is the gauge of its strains."""
    for name, points in WALLS.items():
        start, end = (GRID.points()[point] for point in points)
        for under, over in pairwise(model.levels()):
            corners = [
                (*start, under.elevation),
                (*end, under.elevation),
                (*end, over.elevation),
                (*start, over.elevation),
            ]
            yield fc.Shell(f"{name}/{over.name}", corners, "PANEL", divisions=(2, 2), groups=name)
        yield fc.Pier(name)
    yield fc.PierSection(list(WALLS), "WALL")


def structure(storeys: int = 3) -> fc.Model:
    model = fc.Model("kN, m", title="A new school").add(
        GRID, fc.Storeys([3.5] * storeys, diaphragm="rigid"), _sections()
    )
    free = [point for point in GRID.points() if not any(point in ends for ends in WALLS.values())]
    model.add(fc.Columns("COLUMN", at=free, offsets=(0, 0.55)), fc.Beams("BEAM", offsets=(0.275, 0.275)))
    model.add(list(_walls(model)), fc.Slabs("SLAB"), fc.Support("Base"))
    model.add(fc.Pattern("G", self_weight=1), fc.AreaLoad("G", "Slabs", 2.5))
    return model.add(fc.Pattern("Q"), fc.AreaLoad("Q", "Slabs", 3.5))


def recordings(duration: float = DURATION) -> Iterator[fc.Recording]:
    spectrum = SITE.spectrum("DD1")
    for number in range(1, PAIRS + 1):
        pair = fc.artificial_pair(spectrum, seed=number, duration=duration, dt=STEP, periods=(0.06, 1.5))
        yield fc.Recording(f"EQ{number}", pair, event=f"artificial {number}")


def build(method: str = "pushover") -> fc.Model:
    procedure = fc.TBDY2018Assessment(site=SITE, BKS=1, method=method, dead="G", live="Q", occupancy="school")
    return structure().add(recordings() if method == "history" else [], fc.Modal(modes=9), procedure)


def report(_: fc.Results, assessment: fc.Assessment, method: str = "pushover") -> dict[str, fc.Table]:
    return {}
