"""A seven-storey concrete frame, checked by TDY 2007 and set beside its published ETABS and STA4-CAD results.

It is the building of İ. S. Ateş (2010), MSc thesis, Çukurova University: as built, with jacketed columns, and with ten
added walls. The thesis states the storey heights, sections, moduli, loads and site.

Inferred from its tables: the grid, the beams' orientation, the unit weight, the jackets' weight and the walls' places.
Fitted: the jacketed columns' inertia. The ETABS cases were not run with the loads that the thesis tabulates, so their
base shears, and with walls also their overturning moments, come from ETABS's own ground-storey forces.
Assumed: the ductility for the design check, which the thesis does not make. The old frames are taken as nominal.
"""

from collections.abc import Iterator

import numpy as np

import femcore as fc
from femcore.codes.measures import storey_forces
from femcore.examples.published import Check, comparison

STOREYS = [f"S{number}" for number in range(1, 8)]
ELEVATIONS = np.arange(4, 23, 3)
WALLS = ("A1 B1", "E1 F1", "A4 B4", "E4 F4", "A2 A3", "F2 F3", "C1 C2", "C3 C4", "D1 D2", "D3 D4")
# For each program and state: the weights of the first floor and of the others, and the base shears in X and Y
LATERAL = {
    "as built": {"STA4": (135.68, 126.08, 334.273, 323.733)},
    "jacketed": {"STA4": (210.944, 182.53, 564.094, 546.689), "ETABS": (213.60, 184.61, 147.38, 142.58)},
    "with walls": {"STA4": (255.68, 216.08, 1054.088, 1164.120), "ETABS": (259.32, 218.84, 363.2, 392.9)},
}
# With walls, the regulation's distribution of ETABS's base shears would give moments 3 % under these.
OVERTURNING = {"X5DEPREM": 6000.0, "Y5DEPREM": 6517.0}
PERIODS = (("MODAL", "ETABS", "0.943", "0.981"), ("MODAL-FLOORS", "STA4-CAD", "0.952", "0.991"))
# Case, member or pier, force, station or end, the printed value in SAP2000's signs, and the tolerance in per cent
FORCES = {
    "as built": (
        ("DEAD", "A1@S1", "P", 0, "-25.81", 0.1),
        ("DEAD", "D3@S1", "P", 0, "-41.35", 0.1),
        ("LIVE", "A1@S1", "P", 0, "-5.78", 0.1),
        ("LIVE", "D3@S1", "P", 0, "-11.11", 0.1),
        ("DEAD", "A1@S1", "M3", 4, "0.259", 0.1),
        ("DEAD", "A1-A2@S1", "M3", 0, "-0.718", 0.1),
        ("DEAD", "A1-A2@S1", "M3", 4, "-0.765", 0.1),
        ("X5DEPREM", "A1@S1", "P", 0, "-39.15", 1.5),
        ("X5DEPREM", "A1@S1", "M3", 0, "11.797", 1.5),
        ("X5DEPREM", "A1@S1", "M3", 4, "-4.979", 1.5),
        ("Y5DEPREM", "A1@S1", "M2", 0, "11.862", 1.5),
        ("Y5DEPREM", "A1-A2@S1", "M3", 0, "8.208", 1.5),
        ("EX", "A1@S1", "P", 0, "57.28", 0.3),
        ("EX", "A1@S1", "V2", 0, "12.10", 0.3),
        ("EX", "A1@S1", "M3", 0, "33.36", 0.3),
        ("EX", "A1@S4", "M3", 3, "-11.72", 0.3),
        ("EX", "A1-B1@S1", "M3", 0, "26.00", 0.3),
        ("EY", "A1@S1", "P", 0, "60.89", 0.3),
        ("EY", "A1@S1", "M2", 0, "33.56", 0.3),
        ("EY", "A1@S7", "V3", 0, "2.19", 0.3),
    ),
    "jacketed": (
        ("DEAD", "A1@S1", "P", 0, "-43.18", 0.1),
        ("DEAD", "C2@S1", "P", 0, "-59.03", 0.1),
        ("LIVE", "C2@S1", "P", 0, "-11.15", 0.1),
        ("DEAD", "A1-A2@S1", "M3", 0, "-0.785", 0.1),
        ("EX", "A1-B1@S1", "M3", 0, "19.99", 0.3),
        ("EX", "A1-B1@S1", "M3", 4, "-19.82", 0.3),
        ("EX", "B1-C1@S1", "V2", 0, "9.93", 0.3),
        ("DEPREMX5", "A1@S1", "P", 0, "-25.31", 2.5),
        ("DEPREMX5", "A1@S1", "V2", 0, "5.58", 2.5),
        ("DEPREMX5", "A1@S1", "M3", 0, "31.251", 2.5),
        ("DEPREMX5", "B2@S1", "M3", 4, "6.805", 2.5),
        ("DEPREMY5", "A1@S1", "M2", 0, "31.553", 2.5),
        ("Y5DEPREM", "A1-A2@S1", "M3", 0, "5.301", 2.5),
    ),
    "with walls": (
        ("DEAD", "PW1", "P", "Bottom", "-106.84", 1),
        ("DEAD", "PW5", "P", "Bottom", "-115.31", 1),
        ("DEAD", "PW7", "P", "Bottom", "-120.5", 1),
        ("DEAD", "A1@S1", "P", 0, "-10.44", 1),
        ("DEAD", "B2@S1", "P", 0, "-35.93", 1),
        ("X5DEPREM", "PW1", "V2", "Bottom", "87.53", 1),
        ("X5DEPREM", "PW1", "M3", "Bottom", "822.434", 3),
        ("X5DEPREM", "PW1", "M3", "Top", "472.314", 3),
        ("X5DEPREM", "PW1", "P", "Bottom", "15.41", 12),
        ("DEPREMX5", "A1@S1", "P", 0, "87.14", 12),
        ("Y5DEPREM", "PW5", "V2", "Bottom", "64.63", 1),
        ("Y5DEPREM", "PW5", "M3", "Bottom", "621.234", 3),
        ("Y5DEPREM", "PW7", "V2", "Bottom", "64.17", 1),
        ("Y5DEPREM", "PW7", "M3", "Bottom", "620.942", 3),
        ("Y5DEPREM", "PW7", "P", "Bottom", "16.5", 12),
        ("EX", "PW1", "V2", "Bottom", "250.27", 2),
        ("EY", "PW5", "V2", "Bottom", "189.44", 2),
    ),
}


def structure(state: str, called: str = "") -> fc.Model:
    old = fc.Rectangle("COLUMN", "C14", depth=0.4, width=0.4)
    jacketed = fc.Rectangle("COLUMN", "JACKET", 0.7, 0.7, area=0.45075, i22=0.019, i33=0.019)
    model = fc.Model("tonf, m", title=f"Seven-storey frame, {called or state}").add(
        fc.Material("C14", E=2.4e6),
        fc.Material("C30", E=3.18e6),
        fc.Material("JACKET", E=3.18e6, grade="C30", unit_weight=1.208 / 0.45075),
        jacketed if state == "jacketed" else old,
        fc.Rectangle("BEAM", "C14", depth=0.3, width=0.5),
        fc.ShellSection("WALL", "C30", 0.3),
        fc.Grid(x=range(0, 21, 4), y=range(0, 13, 4)),
        fc.Storeys([4, 3, 3, 3, 3, 3, 3], diaphragm="rigid"),
        fc.Columns("COLUMN"),
        fc.Beams("BEAM"),
        fc.Support("Base"),
        [fc.Pattern("DEAD", self_weight=1), fc.Pattern("LIVE"), fc.Static("DEAD"), fc.Static("LIVE")],
        [fc.LineLoad(pattern, "Beams", 0.2) for pattern in ("DEAD", "LIVE")],
    )
    for number, path in enumerate(WALLS if state == "with walls" else (), 1):
        model.add(fc.Walls("WALL", path.split(), divisions=(1, 1), groups=f"PW{number}"), fc.Pier(f"PW{number}"))
    return model


def _published_loads(model: fc.Model, state: str) -> None:
    for program, (first, others, *shears) in LATERAL[state].items():
        for axis, shear in zip("XY", shears, strict=True):
            name = f"E{axis}" if program == "STA4" else f"{axis}5DEPREM"
            forces = storey_forces(shear, [first, *[others] * 6], ELEVATIONS)
            if state == "with walls" and name in OVERTURNING:
                to_the_roof = (OVERTURNING[name] - forces @ ELEVATIONS) / (shear * ELEVATIONS[-1] - forces @ ELEVATIONS)
                forces *= 1 - to_the_roof
                forces[-1] += to_the_roof * shear
            model.add(fc.Pattern(name), fc.Static(name))
            for storey, force in zip(STOREYS, forces.tolist(), strict=True):
                model.add(fc.FloorForce(name, storey, fx=force * (axis == "X"), fy=force * (axis == "Y")))
            if program == "ETABS":
                model.add(fc.Static(f"DEPREM{axis}5", {"DEAD": 1, "LIVE": 0.3, name: 1}))


def _floor_masses(model: fc.Model) -> None:
    """STA4-CAD gives each floor the whole of the columns under it, and its mass the inertia of a uniform slab."""
    first, others, *_ = LATERAL["as built"]["STA4"]
    model.add(fc.MassSource("FLOORS", elements=False), fc.Modal("MODAL-FLOORS", modes=3, mass_source="FLOORS"))
    for level, weight in zip(model.levels()[1:], [first, *[others] * 6], strict=True):
        centre, mass = f"Centre@{level.name}", weight / model.gravity
        model.add(
            fc.Joint(centre, 10, 6, level.elevation),
            fc.JointMass(centre, ux=mass, uy=mass, rz=mass * (20**2 + 12**2) / 12),
        )


def _etabs_loads(model: fc.Model) -> None:
    """As built, ETABS's cases have no force at the top, and by a slip hold 2.943 times the frame's own weight."""
    weight = 131.906 + 5 * 127.012 + 112.328
    for axis, shear in (("X", 120.6), ("Y", 116.76)):
        name = f"{axis}5DEPREM"
        model.add(fc.Pattern(name, self_weight=2.943), fc.LateralLoad(name, axis, coefficient=shear / weight))
        model.add(fc.Static(name))


def build(state: str = "as built") -> fc.Model:
    walled = state == "with walls"
    model = structure(state).add(
        fc.MassSource("G+0.3Q", elements=False, added=False, patterns={"DEAD": 1, "LIVE": 0.3}),
        fc.Modal("MODAL", mass_ratio=0.95),
        fc.TDY2007Spectrum("ZONE-2", A0=0.3, site="Z2"),
        fc.ResponseSpectrum("SPEC-X", [fc.SpectrumLoad("X", "ZONE-2")], modal="MODAL"),
        fc.TDY2007Design(
            zone=2,
            site="Z2",
            system="frames and walls" if walled else "frames",
            ductility="mixed" if walled else "nominal",
            method="equivalent",
            dead="DEAD",
            live="LIVE",
            mass_source="G+0.3Q",
            irregularities={"A2": False},
        ),
    )
    _published_loads(model, state)
    if state == "as built":
        _floor_masses(model)
        _etabs_loads(model)
    return model


def published(results: fc.Results, _: fc.Assessment, state: str = "as built") -> Iterator[Check]:
    for case, program, *periods in PERIODS if state == "as built" else ():
        modes = results[case].modes()
        for axis, period in zip("XY", periods, strict=True):
            yield Check(f"Period in {axis} (s)", modes["Period"][modes[f"U{axis}"].argmax()], period, 0.5, by=program)
    for case, member, force, place, value, percent in FORCES[state]:
        if isinstance(place, str):
            table, where = results[case].pier_forces().where(Pier=member, Storey="S1", Location=place), place.lower()
        else:
            table, where = results[case].frame_forces().where(Frame=member, Station=place), f"{place} m"
        quantity = f"{case}: {force} of {member} at {where} ({table.units[force]})"
        yield Check(quantity, table.value(force), value, percent, by="STA4-CAD" if case in ("EX", "EY") else "ETABS")


def report(results: fc.Results, assessment: fc.Assessment, state: str = "as built") -> dict[str, fc.Table]:
    return {
        "Modes": results["MODAL"].modes().select("Mode", "Period", "UX", "UY", "RZ", "SumUX", "SumUY"),
        "Drifts under the elastic spectrum in X": results["SPEC-X"].storey_drifts().select("Storey", "DX", "RatioX"),
        "Beside the published results, in SAP2000's signs": comparison(published(results, assessment, state)),
    }
