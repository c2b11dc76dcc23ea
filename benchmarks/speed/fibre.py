"""Six storeys of 240 force-based members, with five sections of 112 fibres each, shaken for 1,000 steps."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import femcore as fc

from .common import BEAM, COLUMN, SHEAR_MODULUS, Answers, Options, concrete, opensees_joints, section_of
from .frames import STEPS, Plan, opensees_gravity, opensees_shake, shake

TOLERANCES = {"peak_roof": 0.01}
PLAN, WEIGHT, MASS = Plan(6, 3, 3), 200.0, 20.0
SECTIONS = {"column": (0.5, 0.5, 0.022), "beam": (0.3, 0.6, 0.016)}
"""Width, depth and bar diameter."""


def _bars(width: float, depth: float, diameter: float) -> list[tuple[float, float, float]]:
    """Across, up and area of four bars a face."""
    ring = [(i, j) for i, j in itertools.product(range(4), repeat=2) if {i, j} & {0, 3}]
    return [((width - 0.1) * (i / 3 - 0.5), (depth - 0.1) * (j / 3 - 0.5), math.pi * diameter**2 / 4) for i, j in ring]


def build(plan: Plan) -> fc.Model:
    model = plan.model(WEIGHT).add(
        [concrete(), fc.KentPark("concrete", 30e3, 0.002, 24e3, 0.01), fc.MenegottoPinto("steel", 200e6, 420e3, 0.01)],
        [fc.FibreMember("ALL", points=5), fc.JointMass("above", ux=MASS, uy=MASS)],
    )
    for name, (width, depth, diameter) in SECTIONS.items():
        bars = [(up, across, diameter) for across, up, _ in _bars(width, depth, diameter)]
        model.add(
            fc.Rectangle(
                name, "concrete", depth, width, shear_area2=0, shear_area3=0, modifiers=fc.Modifiers(torsion=0.2)
            ),
            fc.Reinforcement(name, "steel", 0, loose=bars, divisions=10, displace=False),
        )
    return model


def on_femcore(options: Options) -> Answers:
    plan = Plan(2, 3, 3) if options.warm_up else PLAN
    model = build(plan)
    return shake(model, model.joint_at(0, 0, 3 * plan.storeys), 20 if options.warm_up else options.steps or STEPS)


def opensees_frame(ops: Any, system: str) -> Callable[..., int]:
    joint = opensees_joints(ops, "PDelta")
    ops.uniaxialMaterial("Concrete01", 1, -30e3, -0.002, -24e3, -0.01)
    ops.uniaxialMaterial("Steel02", 2, 420e3, 200e6, 0.01, 20.0, 0.925, 0.15)
    for tag, (width, depth, diameter) in zip((COLUMN, BEAM), SECTIONS.values(), strict=True):
        ops.section("Fiber", tag, "-GJ", 0.2 * SHEAR_MODULUS * section_of(depth, width).torsion)
        ops.patch("rect", 1, 10, 10, -width / 2, -depth / 2, width / 2, depth / 2)
        for bar in _bars(width, depth, diameter):
            ops.fiber(*bar, 2)
        ops.beamIntegration("Lobatto", tag, tag, 5)
    for tag, (i, j, column) in enumerate(PLAN.members(), 1):
        ops.element("forceBeamColumn", tag, joint(*i), joint(*j), *[COLUMN if column else BEAM] * 2)
    for point in PLAN.joints():
        ops.mass(joint(*point), MASS, MASS, 0.0, 0.0, 0.0, 0.0)
    opensees_gravity(ops, PLAN, joint, WEIGHT, system)
    return joint


def banded(options: Options) -> str:
    return "BandGeneral" if options.peer == "xara" else "BandSPD"


def on_opensees(ops: Any, options: Options) -> Answers:
    roof = opensees_frame(ops, banded(options))(0, 0, 18)
    return opensees_shake(ops, options, roof, banded(options), "Newton" if options.peer == "xara" else "KrylovNewton")
