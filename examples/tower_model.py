"""The structure, loads and mass of the tower."""

import itertools
from collections.abc import Iterator

import femcore as fc

_Point = tuple[float, float]
LINES, CORE = range(0, 49, 8), (16, 24, 32)
WALLS = {
    name: [((16, back), (24, back)), ((24, back), (32, back)), *(((x, back), (x, tip)) for x in CORE)]
    for name, back, tip in (("P1", 16, 22), ("P2", 32, 26))
}
WALL_AREA, GYRATION_SQUARED = 2 * 16.875, 408.0


def storey(number: int, storeys: int) -> tuple[float, float, float]:
    """Its height, the side of its columns, and its published weight in kN."""
    side, weight = (1.1, 33_940.0) if number <= 6 else (0.9, 32_698.3) if number <= 16 else (0.8, 32_182.7)
    return (5.0, side, 37_029.0) if number <= 2 else (3.5, side, 34_918.0 if number == storeys else weight)


def _in_core(point: _Point) -> bool:
    return all(16 <= place <= 32 for place in point)


def _beams(number: int, z: float, side: float) -> Iterator[fc.Frame]:
    for line, (start, end) in itertools.product(LINES, itertools.pairwise(LINES)):
        for ends in (((start, line), (end, line)), ((line, start), (line, end))):
            if not all(map(_in_core, ends)):
                name, offsets = (
                    "B{}-{}/{}-{}".format(*ends[0], *ends[1]),
                    [side / 2 * (not _in_core(at)) for at in ends],
                )
                section = "BEAM" if all(offsets) else "BEAM AT CORE"
                yield fc.Frame(
                    f"{name}@S{number}", (*ends[0], z), (*ends[1], z), section, offsets=offsets, clear_weight=True
                )
    for x in CORE:
        yield fc.Frame(f"L{x}@S{number}", (x, 22, z), (x, 26, z), "LINK")


def _embedded(number: int, z: float) -> Iterator[fc.Frame]:
    """A beam in a wall's plane goes on 2 m into it, ten times as stiff, or its end would turn almost freely."""
    stiff = fc.Modifiers(10, 10, 10, 10, 10, 10, mass=0, weight=0)
    stubs = [("BEAM", (x, y), (x + step, y)) for y in (16, 32) for x, step in ((16, 2), (32, -2))]
    stubs += [("BEAM", (x, y), (x, y + step)) for x in CORE for y, step in ((16, 2), (32, -2))]
    stubs += [("LINK", (x, y), (x, y + step)) for x in CORE for y, step in ((22, -2), (26, 2))]
    for index, (section, start, end) in enumerate(stubs):
        name, group = f"E{index}@S{number}", f"{section} in walls"
        yield fc.Frame(name, (*start, z), (*end, z), section, modifiers=stiff, groups=group, stations=2)


def _panels(number: int, z: float, group: str) -> Iterator[fc.Shell]:
    for (x0, x1), (y0, y1) in itertools.product(itertools.pairwise(LINES), repeat=2):
        if _in_core((x0, y0)) and _in_core((x1, y1)):
            if y0 != 16:
                continue
            y0, y1 = 22, 26
        corners = [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)]
        yield fc.Shell(f"F{x0}-{y0}@S{number}", corners, "SLAB", groups=group)


def _standing(number: int, bottom: float, top: float, side: float, rows: int) -> Iterator[fc.Frame | fc.Shell]:
    for x, y in itertools.product(LINES, LINES):
        if not _in_core((x, y)):
            yield fc.Frame(f"C{x}-{y}@S{number}", (x, y, bottom), (x, y, top), f"C{100 * side:.0f}", stations=2)
    for pier, legs in WALLS.items():
        for index, (start, end) in enumerate(legs, 1):
            corners = [(*start, bottom), (*end, bottom), (*end, top), (*start, top)]
            divisions = (4 if start[1] == end[1] else 3, rows)
            yield fc.Shell(f"{pier}/{index}@S{number}", corners, "WALL", divisions=divisions, groups=pier)


def _published_masses(model: fc.Model, storeys: int) -> None:
    """Half of each storey's columns and walls goes to the floor below."""
    rows = [storey(number, storeys) for number in range(1, storeys + 1)]
    halves = [25 * (40 * side**2 + WALL_AREA) * height / 2 for height, side, _ in rows] + [0.0]
    for index, level in enumerate(model.levels()[1:]):
        mass = (rows[index][2] - halves[index] + halves[index + 1]) / model.gravity
        model.add(fc.JointMass(model.place((24, 24, level.elevation)), ux=mass, uy=mass, rz=GYRATION_SQUARED * mass))
    model.add(fc.MassSource("PUBLISHED", elements=False))


def _reinforcement() -> Iterator[fc.Reinforcement | fc.FlangedWall | fc.PierSection]:
    yield fc.Reinforcement("C110", "B420C", 0.032, bars=(44, 0.03), hoops=fc.Hoops(0.016, 0.1, legs=6))
    yield fc.Reinforcement("C90", "B420C", 0.032, bars=(32, 0.028), hoops=fc.Hoops(0.014, 0.1, legs=6))
    yield fc.Reinforcement("C80", "B420C", 0.032, bars=(24, 0.026), hoops=fc.Hoops(0.012, 0.1, legs=5))
    top = [(5, 0.014), (5, 0.02)]
    yield fc.Reinforcement("BEAM", "B420C", 0.02, top=top, bottom=(7, 0.02), hoops=fc.Hoops(0.01, 0.1))
    hoops = fc.Hoops(0.01, 0.1, (4, 2))
    yield fc.Reinforcement("BEAM AT CORE", "B420C", 0.02, top=(10, 0.026), bottom=(8, 0.026), hoops=hoops)
    yield fc.Reinforcement("LINK", "B420C", 0.03, top=(7, 0.026), bottom=(7, 0.026), hoops=fc.Hoops(0.014, 0.1, (4, 2)))
    lines = [[(-8, 6), (-8, 0), (8, 0), (8, 6)], [(0, 0), (0, 6)]]
    for name, zone, bars, spacing, storeys in (("E", 0.7, 16, 0.15, ()), ("E at the base", 1.25, 24, 0.1, range(1, 7))):
        zones = fc.BoundaryZones(zone, (bars, 0.02), fc.Hoops(0.012, spacing, (2, 4)))
        yield fc.FlangedWall(name, "C60", lines, 0.5)
        yield fc.Reinforcement(name, "B420C", 0.04, boundary=zones, web=(0.012, 0.2))
        yield fc.PierSection(list(WALLS), name, storeys=[f"S{number}" for number in storeys])


def structure(storeys: int, wall_rows: int = 2) -> fc.Model:
    """The walls have elements 2 m wide, and ``wall_rows`` of them in each storey."""
    model = fc.Model("kN, m", title=f"Tower of {storeys} storeys", gravity=9.81).add(
        fc.Material("C60", E=41e6),
        [fc.Rectangle(f"C{100 * side:.0f}", "C60", side, side) for side in (1.1, 0.9, 0.8)],
        [fc.Rectangle(name, "C60", depth=0.6, width=0.8) for name in ("BEAM", "BEAM AT CORE")],
        fc.Rectangle("LINK", "C60", depth=0.8, width=0.5),
        fc.ShellSection("WALL", "C60", 0.5),
        fc.ShellSection("SLAB", "C60", 0.2, "load-only"),
        fc.Storeys([storey(number, storeys)[0] for number in range(1, storeys + 1)], diaphragm="rigid"),
        [fc.Support("Base"), fc.Pier("P1"), fc.Pier("P2")],
        [fc.Pattern("G", self_weight=1), fc.Pattern("Q"), fc.Pattern("S")],
        [fc.AreaLoad("G", "Floors", 2.0 + 1.5), fc.AreaLoad("Q", "Floors", 5.0)],
        [fc.AreaLoad("G", "Roof", 4.0 + 1.5), fc.AreaLoad("Q", "Roof", 1.5), fc.AreaLoad("S", "Roof", 1.15)],
    )
    for number, (under, over) in enumerate(itertools.pairwise(model.levels()), 1):
        z, side = over.elevation, storey(number, storeys)[1]
        model.add(_standing(number, under.elevation, z, side, wall_rows), _beams(number, z, side), _embedded(number, z))
        model.add(_panels(number, z, "Roof" if number == storeys else "Floors"))
    _published_masses(model, storeys)
    return model.add(_reinforcement())
