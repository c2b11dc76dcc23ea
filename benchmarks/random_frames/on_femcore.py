"""A random frame in femcore."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

import femcore as fc
from femcore.arrays import Floats
from femcore.model.fields import DOFS

from .drawing import BAR, CELLS, CONCRETE, COVER, DT, MODULUS, SHEAR_MODULUS, STEEL, Brace, Frame, Member

MODES = 3
_DIVISIONS = {"p-delta": 2, "large": 4}


def _six(names: str, values: Floats) -> dict[str, Any]:
    return dict(zip(names.split(), values.tolist(), strict=True))


def _joints(frame: Frame) -> Iterator[Any]:
    for joint, point in enumerate(frame.xyz.tolist()):
        name = str(joint)
        yield fc.Joint(name, *point)
        yield fc.JointMass(name, **_six("ux uy uz rx ry rz", frame.masses[joint]))
        yield fc.JointLoad("LOAD", name, **_six("fx fy fz mx my mz", frame.loads[joint]))
        yield fc.JointLoad("PUSH", name, **_six("fx fy fz mx my mz", frame.pushes[joint]))
    for joint, (springs, moved) in enumerate(zip(frame.springs, frame.settlements, strict=True)):
        if held := [dof for dof, spring in zip(DOFS, springs, strict=True) if spring == np.inf]:
            yield fc.Support(str(joint), held)
        yield fc.Spring(str(joint), **_six("ux uy uz rx ry rz", np.nan_to_num(springs, posinf=0)))
        yield fc.SupportMovement("LOAD", str(joint), **_six("ux uy uz rx ry rz", moved))
    for number, joints in enumerate(frame.floors):
        yield fc.Diaphragm(f"floor {number}", list(map(str, joints)))


def _member(frame: Frame, name: str, member: Member) -> Iterator[Any]:
    area, torsion, i22, i33 = member.properties
    shear = area * member.shear_share
    given: dict[str, Any] = {"shear_area2": shear, "shear_area3": shear / 2, "torsion": torsion, "i22": i22, "i33": i33}
    yield fc.Rectangle(name, "concrete", member.depth, member.width, **given)
    ends = [{force: k for (end, force), k in member.springs.items() if end == side} for side in (0, 1)]
    yield fc.Frame(
        name,
        str(member.i),
        str(member.j),
        name,
        angle=member.angle,
        release_i=ends[0],
        release_j=ends[1],
        offsets=member.offsets,
        rigid_zone=member.rigid_zone,
        insertion=fc.Insertion(shift_i=member.shifts[0].tolist(), shift_j=member.shifts[1].tolist(), axes="global"),
        divisions=_DIVISIONS.get(frame.kind.geometry, 1),
        groups="members",
    )
    for axis, line, point in zip("XYZ", member.line_load, member.point_load, strict=True):
        yield from [fc.LineLoad("LOAD", name, line, axis)] * bool(line)
        yield from [fc.PointLoad("LOAD", name, point, member.at, axis)] * bool(point)
    for (end, force), strength in member.strengths.items():
        slope = member.springs[end, force] * member.hardening / (1 - member.hardening)
        yield fc.Hinge(f"{name} {end} {force}", force, [(0, strength), (1, strength + slope)])
        yield fc.FrameHinges(name, f"{name} {end} {force}", at=[end])
    if frame.kind.parts == "fibres":
        bars = [(y * (member.depth / 2 - COVER), z * (member.width / 2 - COVER), BAR) for y in (1, -1) for z in (1, -1)]
        yield fc.Reinforcement(name, "steel", 0, loose=bars, divisions=CELLS, displace=False)
        yield fc.FibreMember(name, points=4)


def _law(name: str, brace: Brace) -> Any:
    stiffness, strength, yielding = brace.stiffness, brace.strength, brace.strength / brace.stiffness
    return {
        "bilinear": fc.Bilinear(name, stiffness, strength, 0.05),
        "menegotto-pinto": fc.MenegottoPinto(name, stiffness, strength, 0.05),
        "gap": fc.Gap(name, stiffness, yielding),
        "hook": fc.Hook(name, stiffness, yielding),
        "peak-oriented": fc.Multilinear(name, [(yielding, strength), (1, 3 * strength)], None, "peak-oriented"),
    }[brace.law]


def _brace(frame: Frame, name: str, brace: Brace) -> list[Any]:
    i, j = str(brace.i), str(brace.j)
    if frame.kind.parts == "links":
        return [_law(name, brace), fc.LinkSection(name, laws={"U1": name}), fc.Link(name, i, j, name)]
    area = brace.stiffness * float(np.linalg.norm(frame.xyz[brace.j] - frame.xyz[brace.i])) / MODULUS
    return [fc.General(name, "concrete", area=area), fc.Frame(name, i, j, name, truss=True)]


def _cases(frame: Frame) -> list[Any]:
    kind, shaking = frame.kind, {axis: axis for axis in "XYZ"}
    damping = fc.Damping(mass=frame.damping[0], stiffness=frame.damping[1])
    history: dict[str, Any] = {"damping": damping, "keep": ["displacements"], "envelopes": ()}
    if kind.analysis == "linear":
        direct = fc.DirectHistory("LAST", shaking, alpha=frame.alpha, **history)
        return [fc.Static("LOAD"), fc.Modal(modes=MODES), direct]
    if kind.analysis == "modal history":
        return [fc.Modal(modes=int(np.count_nonzero(frame.masses))), fc.ModalHistory("LAST", shaking, **history)]
    cases: list[Any] = [fc.NonlinearStatic("LOAD", geometry=kind.geometry, second_order_on="members", steps=5)]
    if kind.analysis == "pushover":
        turns, roof = [frame.targets.max(), frame.targets[-1]], str(len(frame.xyz) - 1)
        cases += [fc.Pushover("LAST", "X", turns, joint=roof, loads="PUSH", steps=10, after="LOAD")]
    elif kind.analysis == "history":
        cases += [fc.NonlinearHistory("LAST", shaking, alpha=frame.alpha, after="LOAD", collapse_drift=None, **history)]
    return cases


def build(frame: Frame) -> fc.Model:
    model = fc.Model("kN, m").add(
        [fc.Material("concrete", MODULUS, G=SHEAR_MODULUS), fc.Pattern("LOAD"), fc.Pattern("PUSH")],
        [fc.KentPark("concrete", *CONCRETE), fc.MenegottoPinto("steel", STEEL[1], STEEL[0], STEEL[2])],
        [fc.TimeSeries(axis, row.tolist(), DT, unit="model") for axis, row in zip("XYZ", frame.ground, strict=True)],
        _joints(frame),
    )
    for number, member in enumerate(frame.members):
        model.add(_member(frame, f"member {number}", member))
    for number, brace in enumerate(frame.braces):
        model.add(_brace(frame, f"brace {number}", brace))
    return model.add(_cases(frame))


def _start_forces(frame: Frame, result: Any) -> Floats:
    """At the I end of each member that has no offset, where its first station is."""
    forces = result.quantity("frame-forces")
    names = forces.layout.rows["Frame"].tolist()
    rows = [names.index(f"member {number}") for number, member in enumerate(frame.members) if not any(member.offsets)]
    return np.asarray(forces.values[0, rows])


def answers(frame: Frame) -> dict[str, Floats]:
    with warnings.catch_warnings(action="ignore", category=fc.FemcoreWarning):
        results = build(frame).run()
    found, analysis = {}, frame.kind.analysis
    if analysis in ("linear", "static", "pushover"):
        result = results["LAST" if analysis == "pushover" else "LOAD"]
        found["displacements"] = result.quantity("displacements").values
        found["reactions"] = result.quantity("reactions").values
    if analysis == "linear":
        found["forces"], found["periods"] = _start_forces(frame, results["LOAD"]), results["MODAL"].periods
    if analysis in ("linear", "modal history", "history"):
        found["history"] = results["LAST"].quantity("displacements-history").values
    return found
