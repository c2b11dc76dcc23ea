"""Small reinforced buildings for the tests of the assessments."""

import functools
from dataclasses import replace

import femcore as fc
from femcore.codes.building.members import Building
from femcore.codes.capacities import Capacities
from femcore.codes.performance.ends import Ends
from femcore.codes.tbdy2018 import Site


def sections(metre=1.0, spacing=0.1, column_bar=0.02):
    return [
        fc.Rectangle("C", "C20", 0.5 * metre, 0.4 * metre),
        fc.Reinforcement(
            "C", "S420", 0.03 * metre, bars=(8, column_bar * metre), hoops=fc.Hoops(0.01 * metre, spacing * metre, 3)
        ),
        fc.Rectangle("B", "C20", 0.5 * metre, 0.3 * metre),
        fc.Reinforcement(
            "B",
            "S420",
            0.03 * metre,
            top=(4, 0.016 * metre),
            bottom=(2, 0.016 * metre),
            hoops=fc.Hoops(0.008 * metre, spacing * metre),
        ),
    ]


def loads(metre=1.0, kilonewton=1.0, dead=30.0):
    return [
        [fc.Pattern("G", self_weight=1), fc.LineLoad("G", "Beams", dead * kilonewton / metre)],
        [fc.Pattern("Q"), fc.LineLoad("Q", "Beams", 10 * kilonewton / metre)],
    ]


def frame(storeys=2, x=(0, 5), y=(0, 4), units="kN, m", angle=0.0, dead=30.0, height=3.0, **steel):
    model = fc.Model(units)
    metre, kilonewton = model.units.metre, 1e3 * model.units.newton
    return model.add(
        sections(metre, **steel),
        fc.Grid([metre * at for at in x], [metre * at for at in y], angle=angle),
        fc.Storeys([height * metre] * storeys, diaphragm="rigid"),
        [fc.Columns("C", angle=angle), fc.Beams("B"), fc.Support("Base")],
        loads(metre, kilonewton, dead),
    )


def wall_section(length=3.0):
    zones = fc.BoundaryZones(0.5, (6, 0.016), fc.Hoops(0.008, 0.1))
    return [
        fc.Rectangle("W", "C20", length, 0.25),
        fc.Reinforcement("W", "S420", 0.025, boundary=zones, web=(0.01, 0.25)),
    ]


def ends_of(model, **roles):
    capacities = Capacities(model, fc.TDY2007Concrete, lambda name, fy: fc.TDY2007Steel(name, "S420", fy=fy))
    return Ends(Building(model, roles), capacities)


SITE = Site("ZC", DD2=(1.2, 0.35))
STEP = 0.015
MID_RISE = {"low_rise_height": 1}
HIGH_RISE = {"low_rise_height": 1, "mid_rise_height": 1, "pairs": 2}


@functools.cache
def short_pairs():
    """Eleven that are as brief as still suits a building of under half a second."""
    options = {"duration": 100 * STEP, "dt": STEP, "periods": (0.05, 0.7), "tolerance": 0.5}
    return [fc.artificial_pair(SITE.spectrum("DD2"), seed=seed, **options) for seed in range(11)]


def ryteie(**options):
    given = {"site": SITE, "knowledge": "minimum", "dead": "G", "live": "Q", "occupancy": "housing"}
    return fc.RYTEIE2019Assessment(**given | options)


def risk(model, **options):
    """The assessment by RYTEİE 2019."""
    return model.assess(ryteie(**options))


def walled_frame(shells, storeys=3):
    """A wall along X between A1 and B1, in a frame of two bays."""
    model = fc.Model("kN, m").add(sections(), wall_section(), fc.Grid([0, 3, 8], [0, 4]))
    model.add(fc.Storeys([3] * storeys, diaphragm="rigid"), fc.ShellSection("S", "C20", 0.25))
    model.add(fc.Columns("C", at=["C1", "A2", "B2", "C2"]), fc.Beams("B"))
    if shells:
        model.add(fc.Walls("S", ["A1", "B1"]), fc.Pier("Walls"), fc.PierSection("Walls", "W"))
    else:
        model.add(fc.MidPiers("S", ["A1", "B1"]), replace(wall_section()[1], name="S A1~B1"))
    return model.add(fc.Support("Base"), loads(dead=15))
