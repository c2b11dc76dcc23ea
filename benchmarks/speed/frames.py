"""What the nonlinear workloads share: a regular frame on 6 m bays and 3 m storeys, its gravity and its shaking."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

import femcore as fc
from femcore.arrays import Floats

from .common import Answers, Options, prepare

STEPS, DT, MASS_DAMPING = 1000, 0.01, 0.4
Point = tuple[int, int, int]


class Plan(NamedTuple):
    storeys: int
    bays_x: int
    bays_y: int

    def levels(self) -> range:
        return range(3, 3 * self.storeys + 1, 3)

    def joints(self) -> Iterator[Point]:
        """Those above the ground."""
        lines = (range(0, 6 * bays + 1, 6) for bays in (self.bays_x, self.bays_y))
        return ((x, y, z) for z, x, y in itertools.product(self.levels(), *lines))

    def members(self) -> Iterator[tuple[Point, Point, bool]]:
        """The ends of each, and whether it is a column."""
        for x, y, z in self.joints():
            yield (x, y, z - 3), (x, y, z), True
            yield from (((x - dx, y - dy, z), (x, y, z), False) for dx, dy in ((6, 0), (0, 6)) if x >= dx and y >= dy)

    def model(self, weight: float, options: dict[str, Any] | None = None, diaphragm: Any = "none") -> fc.Model:
        """With the sections "column" and "beam", in groups of those names, and the case GRAVITY."""
        columns, beams = ({"groups": name, **(options or {}).get(name, {})} for name in ("column", "beam"))
        model = fc.Model("kN, m").add(
            fc.Grid(range(0, 6 * self.bays_x + 1, 6), range(0, 6 * self.bays_y + 1, 6)),
            fc.Storeys([3] * self.storeys, diaphragm=diaphragm),
            [fc.Columns("column", **columns), fc.Beams("beam", **beams), fc.Support("Base")],
            fc.NonlinearStatic("GRAVITY", geometry="chord", second_order_on="column", steps=5),
        )
        above = fc.Group("above", joints=[model.joint_at(*point) for point in self.joints()])
        return model.add(above, fc.Pattern("GRAVITY"), fc.JointLoad("GRAVITY", "above", fz=-weight))


def ground(steps: int, phase: float) -> Floats:
    """Twelve sines under an envelope, in m/s²."""
    times, waves = DT * np.arange(steps + 2), np.arange(12)
    shaking = np.sin(2 * np.pi * 0.3 * 1.35**waves * times[:, None] + phase * waves**2).sum(axis=1)
    return np.asarray(0.06 * 9.81 * (times / 4) ** 2 * np.exp(2 - times / 2) * shaking)


def shake(model: fc.Model, roof: str, steps: int) -> Answers:
    model.add(
        [fc.TimeSeries(axis, ground(steps, phase), dt=DT, unit="model") for axis, phase in (("X", 1), ("Y", 2))],
        fc.NonlinearHistory(
            "SHAKE",
            {"X": "X", "Y": "Y"},
            steps=steps,
            damping=fc.Damping(mass=MASS_DAMPING),
            after="GRAVITY",
            keep={"displacements": roof},
            envelopes=(),
        ),
    )
    result = model.run()["SHAKE"]
    moved = result.quantity("displacements-history").values[:, 0, :2]
    return {
        "peak_roof": np.abs(moved).max(axis=0).tolist(),
        "last_roof": moved[-1].tolist(),
        "effort": result.facts["effort"],
    }


def opensees_gravity(ops: Any, plan: Plan, joint: Callable[..., int], weight: float, system: str) -> None:
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for point in plan.joints():
        ops.load(joint(*point), 0.0, 0.0, -weight, 0.0, 0.0, 0.0)
    prepare(ops, system, "Newton")
    ops.integrator("LoadControl", 0.2)
    ops.analysis("Static")
    if ops.analyze(5):
        raise RuntimeError("the peer did not converge under gravity")
    ops.loadConst("-time", 0.0)
    ops.wipeAnalysis()


def opensees_shake(ops: Any, options: Options, roof: int, system: str, algorithm: str) -> Answers:
    for axis in (1, 2):
        ops.timeSeries("Path", 10 + axis, "-dt", DT, "-values", *ground(options.steps or STEPS, axis).tolist())
        ops.pattern("UniformExcitation", 10 + axis, axis, "-accel", 10 + axis)
    ops.rayleigh(MASS_DAMPING, 0.0, 0.0, 0.0)
    prepare(ops, system, algorithm)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    moved = []
    for _ in range(options.steps or STEPS):
        if ops.analyze(1, DT):
            ops.algorithm("NewtonLineSearch" if algorithm == "KrylovNewton" else "KrylovNewton")
            if ops.analyze(10, DT / 10):
                raise RuntimeError("the peer did not converge")
            ops.algorithm(algorithm)
        moved.append(ops.nodeDisp(roof)[:2])
    return {"peak_roof": np.abs(moved).max(axis=0).tolist(), "last_roof": moved[-1]}
