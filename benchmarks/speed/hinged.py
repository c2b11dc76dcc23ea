"""Twelve storeys with rigid floors and a bilinear hinge at each end of 948 members, shaken for 1,000 steps."""

import math
from typing import Any

import femcore as fc

from .common import (
    BEAM,
    COLUMN,
    MODULUS,
    SHEAR_MODULUS,
    Answers,
    Options,
    concrete,
    opensees_joints,
    rectangle,
    section_of,
)
from .frames import STEPS, Plan, opensees_gravity, opensees_shake, shake

TOLERANCES = {"peak_roof": 0.005}
PLAN, WEIGHT, MASS, HARDENING = Plan(12, 5, 4), 235.0, 720.0, 0.002
INERTIA = MASS * (30**2 + 24**2) / 12
MEMBERS = {"column": (0.6, 0.6, 3.0, 700.0), "beam": (0.3, 0.6, 6.0, 250.0)}
"""Width, depth, length and yield moment."""


def _spring(name: str) -> float:
    width, depth, length, _ = MEMBERS[name]
    return float(100 * MODULUS * section_of(depth, width).i33 / length)


def build(plan: Plan) -> fc.Model:
    """Each spring is a partial fixity in series with a rigid-plastic hinge."""
    axes = {"column": ("M2", "M3"), "beam": ("M3",)}
    fixity = {name: dict.fromkeys(moments, _spring(name)) for name, moments in axes.items()}
    model = plan.model(
        WEIGHT,
        {name: {"release_i": ends, "release_j": ends, "divide_at_joints": False} for name, ends in fixity.items()},
        "rigid",
    ).add(concrete())
    for name, (width, depth, _, strength) in MEMBERS.items():
        backbone = [(0, strength), (1, strength + _spring(name) * HARDENING / (1 - HARDENING))]
        model.add(rectangle(name, width, depth))
        for moment in axes[name]:
            model.add(fc.Hinge(f"{name} {moment}", moment, backbone), fc.FrameHinges(name, f"{name} {moment}"))
    for z in plan.levels():
        model.add(fc.Joint(f"centre {z}", 16.5, 12, z), fc.JointMass(f"centre {z}", ux=MASS, uy=MASS, rz=INERTIA))
    return model


def on_femcore(options: Options) -> Answers:
    plan = Plan(2, 5, 4) if options.warm_up else PLAN
    return shake(build(plan), f"centre {3 * plan.storeys}", 20 if options.warm_up else options.steps or STEPS)


def on_opensees(ops: Any, options: Options) -> Answers:
    """The springs are end sections of weight 1/L in a force-based element, which adds no equations."""
    plan, joint, rigid, inner = PLAN, opensees_joints(ops, "PDelta"), 3, 0.5 / math.sqrt(3)
    ops.uniaxialMaterial("Elastic", rigid, 1e14)
    for tag, (name, (width, depth, length, strength)) in zip((COLUMN, BEAM), MEMBERS.items(), strict=True):
        shape = section_of(depth, width)
        ops.section("Elastic", tag, MODULUS, shape.area, shape.i22, shape.i33, SHEAR_MODULUS, shape.torsion)
        ops.uniaxialMaterial("Steel01", tag, strength, _spring(name), HARDENING)
        ops.section("Aggregator", 10 + tag, rigid, "P", tag if tag == COLUMN else rigid, "Mz", tag, "My", rigid, "T")
        points = (
            (10 + tag, tag, tag, 10 + tag),
            (0.0, 0.5 - inner, 0.5 + inner, 1.0),
            (1 / length, 0.5, 0.5, 1 / length),
        )
        ops.beamIntegration("UserDefined", tag, 4, *(value for values in points for value in values))
    for tag, (i, j, column) in enumerate(plan.members(), 1):
        ops.element("forceBeamColumn", tag, joint(*i), joint(*j), *[COLUMN if column else BEAM] * 2)
    for z in plan.levels():
        centre = joint(16.5, 12, z)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.mass(centre, MASS, MASS, 0.0, 0.0, 0.0, INERTIA)
        ops.rigidDiaphragm(3, centre, *(joint(*point) for point in plan.joints() if point[2] == z))
    system = "Umfpack" if options.peer == "xara" else "Mumps"
    opensees_gravity(ops, plan, joint, WEIGHT, system)
    return opensees_shake(ops, options, centre, system, "KrylovNewton")
