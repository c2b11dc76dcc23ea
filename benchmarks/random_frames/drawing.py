"""Random frames in kN and m, described without reference to either program."""

import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats

MODULUS, SHEAR_MODULUS, DT = 30e6, 12.5e6, 0.01
CONCRETE, STEEL = (30e3, 0.002, 24e3, 0.01), (420e3, 200e6, 0.01)
"""Kent and Park's strength, strain, residual and its strain; Menegotto and Pinto's yield, modulus and hardening."""
CELLS, COVER, BAR = 6, 0.05, 0.02
LAWS = ("bilinear", "menegotto-pinto", "gap", "hook", "peak-oriented")


class Kind(NamedTuple):
    """What a frame is made of and what is done to it."""

    parts: str
    """``"any"`` elastic detail, ``"plain"`` members, ``"hinges"``, ``"fibres"`` or ``"links"``."""
    geometry: str
    analysis: str
    tolerance: float
    """On each difference, as a share of the largest value of its quantity."""


KINDS = {
    "linear": Kind("any", "linear", "linear", 1e-5),
    "modal history": Kind("any", "linear", "modal history", 5e-3),
    "chord P-delta": Kind("plain", "chord", "static", 1e-6),
    "P-delta": Kind("plain", "p-delta", "static", 5e-3),
    "large rotations": Kind("plain", "large", "static", 5e-3),
    **{
        f"{parts}, {analysis}": Kind(parts, "chord", analysis, 5e-3)
        for parts in ("hinges", "fibres", "links")
        for analysis in ("pushover", "history")
    },
}


@dataclass
class Member:
    i: int
    j: int
    depth: float
    width: float
    angle: float
    shear_share: float = 0.0
    """Of the area; with none there is no shear deformation."""
    springs: dict[tuple[int, str], float] = field(default_factory=dict)
    """By end and section force; zero is a release."""
    strengths: dict[tuple[int, str], float] = field(default_factory=dict)
    """Of the springs that yield."""
    hardening: float = 0.0
    offsets: tuple[float, float] = (0.0, 0.0)
    rigid_zone: float = 0.0
    shifts: Floats = field(default_factory=lambda: np.zeros((2, 3)))
    line_load: Floats = field(default_factory=lambda: np.zeros(3))
    point_load: Floats = field(default_factory=lambda: np.zeros(3))
    """Both are along the global axes."""
    at: float = 0.5

    @property
    def properties(self) -> tuple[float, float, float, float]:
        """The area, torsion constant, I22 and I33."""
        area = self.depth * self.width
        return area, area**2 / 50, area * self.width**2 / 12, area * self.depth**2 / 12


class Brace(NamedTuple):
    """A truss bar, or a link with a law."""

    i: int
    j: int
    stiffness: float
    law: str
    strength: float


@dataclass
class Frame:
    kind: Kind
    xyz: Floats
    bases: int
    """The first so many joints are on the ground."""
    members: list[Member]
    braces: list[Brace]
    floors: list[list[int]]
    """The joints of each rigid one."""
    springs: Floats
    """(bases, 6): infinite for a support."""
    settlements: Floats
    loads: Floats
    masses: Floats
    pushes: Floats
    """The forces of a pushover, whose last joint goes through the ``targets``."""
    targets: Floats
    ground: Floats
    """(3, points): accelerations every ``DT``."""
    damping: tuple[float, float]
    alpha: float


def _add_details(member: Member, is_beam: bool, random: np.random.Generator) -> None:
    bending = MODULUS * member.properties[3] / 4
    member.shear_share = random.choice((0, random.uniform(0.1, 0.9)))
    for end, force in itertools.product((0, 1), ("M2", "M3")):
        if random.random() < 0.25:
            member.springs[end, force] = bending * random.uniform(1, 20) * (not is_beam or random.random() < 0.4)
    if is_beam and not member.springs and random.random() < 0.4:
        member.springs[int(random.integers(2)), str(random.choice(("P", "V2", "V3", "T")))] = 0.0
    if random.random() < 0.4:
        member.offsets = random.uniform(0.05, 0.4), random.uniform(0.05, 0.4)
        member.rigid_zone = 1.0 if member.springs else random.random()
    if random.random() < 0.3:
        member.shifts = random.uniform(-0.2, 0.2, (2, 3))
    member.line_load = random.normal(0, 10, 3) * (random.random() < 0.6)
    member.point_load, member.at = random.normal(0, 30, 3) * (random.random() < 0.4), random.uniform(0.25, 0.75)


def _add_hinges(member: Member, is_beam: bool, random: np.random.Generator) -> None:
    inertias, member.hardening = (
        dict(zip(("M2", "M3"), member.properties[2:], strict=True)),
        random.uniform(0.002, 0.02),
    )
    for end, force in itertools.product((0, 1), ("M3",) if is_beam else inertias):
        member.springs[end, force] = 10 * MODULUS * inertias[force]
        member.strengths[end, force] = MODULUS * inertias[force] * random.uniform(1e-3, 2e-3)


def _member(kind: Kind, i: int, j: int, is_beam: bool, random: np.random.Generator) -> Member:
    angle = random.uniform(-180, 180) * (random.random() < 0.6)
    member = Member(i, j, random.uniform(0.35, 0.6), random.uniform(0.3, 0.5), angle)
    if kind.parts == "any":
        _add_details(member, is_beam, random)
    elif kind.parts == "hinges":
        _add_hinges(member, is_beam, random)
    return member


def _joints(storeys: int, lines: tuple[int, int], level_floors: bool, random: np.random.Generator) -> Floats:
    """(levels, lines in X, lines in Y, 3). Some frames have upright columns, and the others have no two parallel."""
    z, x, y = np.meshgrid(
        3.2 * np.arange(storeys + 1), 5.0 * np.arange(lines[0]), 4.0 * np.arange(lines[1]), indexing="ij"
    )
    shifts = random.uniform(-0.5, 0.5, (*z.shape, 3)) * (1, 1, 0.6 * (not level_floors))
    if random.random() < 0.25:
        shifts[..., :2] = shifts[0, ..., :2]
    return np.asarray(np.stack((x, y, z), axis=-1) + shifts)


def _supports(kind: Kind, count: int, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Springs and settlements. The first base is fixed, and a rotation of another may be free."""
    springs = np.full((count, 6), np.inf)
    if kind.parts != "any":
        return springs, np.zeros(springs.shape)
    chance = random.random((count - 1, 6))
    springs[1:] = np.where(chance < 0.25, 10 ** random.uniform(4, 6, chance.shape), np.inf)
    springs[1:, 3:5][chance[:, 3:5] > 0.9] = 0
    return springs, random.normal(0, 1e-3, springs.shape) * np.isinf(springs) * (random.random(springs.shape) < 0.2)


def _braces(kind: Kind, number: Floats, random: np.random.Generator) -> list[Brace]:
    if kind.parts not in ("any", "links"):
        return []
    pairs = [(level[0, 0], above[at]) for level, above in itertools.pairwise(number) for at in ((1, 0), (0, 1))]
    return [
        Brace(int(i), int(j), random.uniform(2e4, 1e5), str(random.choice(LAWS)), random.uniform(30, 120))
        for i, j in pairs
        if kind.parts == "links" or random.random() < 0.4
    ]


def _joint_loads(kind: Kind, count: int, storeys: int, random: np.random.Generator) -> Floats:
    if kind.parts == "any":
        return random.normal(0, 30, (count, 6))
    loads = np.pad(random.normal(0, 3, (count, 3)), ((0, 0), (0, 3)))
    loads[:, 2] = -random.uniform(100, 300, count)
    if kind.analysis == "static":
        # About a third of the buckling load; and for large rotations, drifts of some per cent.
        loads[:, 2] *= 25 / storeys
        loads[:, :2] = (loads[:, :2] + 3) * (100 / storeys if kind.geometry == "large" else 10)
    return loads


def _ground(kind: Kind, random: np.random.Generator) -> Floats:
    times = DT * np.arange(31 if kind.parts == "any" else 81)
    waves = np.sin(2 * np.pi * random.uniform(0.7, 6, (3, 4, 1)) * times) * random.normal(0, 3, (3, 4, 1))
    return np.asarray(waves.sum(axis=1) * [[1], [1], [0.3]])


def draw(name: str, seed: int) -> Frame:
    kind, random = KINDS[name], np.random.default_rng([seed, list(KINDS).index(name)])
    storeys = int(random.integers(1, 4 if kind.analysis == "linear" else 3))
    lines = int(random.integers(2, 4 if kind.analysis == "linear" else 3)), 2
    rigid = kind.parts != "fibres" and kind.geometry != "large" and random.random() < 0.4
    xyz = _joints(storeys, lines, rigid, random).reshape(-1, 3)
    number, bases = np.arange(len(xyz)).reshape(-1, *lines), lines[0] * lines[1]
    rows = ((number[:-1], number[1:]), (number[1:, :-1], number[1:, 1:]), (number[1:, :, :-1], number[1:, :, 1:]))
    members = [
        _member(kind, *random.permutation(pair).tolist(), is_beam=row > 0, random=random)  # type: ignore[misc]
        for row, (starts, ends) in enumerate(rows)
        for pair in zip(starts.ravel(), ends.ravel(), strict=True)
    ]
    above = (np.arange(len(xyz)) >= bases)[:, None]
    masses = random.uniform(5, 20, (len(xyz), 1)) * np.r_[1, 1, random.integers(2, size=4)] * above
    reach = 0.015 * 3.2 * storeys / 10
    return Frame(
        kind,
        xyz,
        bases,
        members,
        _braces(kind, number, random),
        [level.ravel().tolist() for level in number[1:]] * rigid,
        *_supports(kind, bases, random),
        loads=_joint_loads(kind, len(xyz), storeys, random) * above,
        masses=masses,
        pushes=masses[:, :1] * xyz[:, 2:] * (1, random.uniform(-0.5, 0.5), 0, 0, 0, 0),
        targets=reach * np.r_[1:11, 9:-6:-1],
        ground=_ground(kind, random),
        damping=(random.uniform(0, 1), random.uniform(0, 2e-3) * (kind.parts == "any")),
        # With a rigid floor, OpenSees's HHT_TP is some per cent off its own HHT even in an elastic frame.
        alpha=random.choice((0, -random.uniform(0, 0.3))) * (kind.parts == "any" or not rigid),
    )
