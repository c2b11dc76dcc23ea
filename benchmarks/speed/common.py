"""What the workloads share."""

import functools
import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import femcore as fc
from femcore.materials import shapes

Answers: TypeAlias = dict[str, Any]
MODULUS, POISSON = 30e6, 0.2
SHEAR_MODULUS = MODULUS / (2 + 2 * POISSON)
COLUMN, BEAM = 1, 2
"""OpenSees's tags for the two geometric transformations."""
_PATIENCE = 0.5
"""Seconds for which a short measurement is repeated."""


@dataclass(frozen=True)
class Options:
    steps: int = 0
    """Of a history; by default, the workload's own."""
    mesh: float = 2.0
    peer: str = ""
    records: str = ""
    """A folder of ground motions."""
    warm_up: bool = False
    """A tiny version, which loads the compiled kernels."""


def quickest(work: Callable[[], Any]) -> float:
    """In milliseconds."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < _PATIENCE:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1e3 * min(times)


def concrete() -> fc.Material:
    return fc.Material("concrete", MODULUS, POISSON)


def rectangle(name: str, width: float, depth: float) -> fc.Rectangle:
    """With no shear deformation."""
    return fc.Rectangle(name, "concrete", depth, width, shear_area2=0, shear_area3=0)


def opensees_joints(ops: Any, column_geometry: str) -> Callable[..., int]:
    """Start a model, and give a function from coordinates to a node, which is fixed if it is on the ground."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf(column_geometry, COLUMN, 1, 0, 0)
    ops.geomTransf("Linear", BEAM, 0, 0, 1)
    tags = itertools.count(1)

    @functools.cache
    def joint(x: float, y: float, z: float) -> int:
        tag = next(tags)
        ops.node(tag, float(x), float(y), float(z))
        if z == 0:
            ops.fix(tag, 1, 1, 1, 1, 1, 1)
        return tag

    return joint


section_of = functools.cache(shapes.rectangle)


def elastic_frame(ops: Any, tag: int, i: int, j: int, width: float, depth: float, column: bool) -> None:
    shape = section_of(depth, width)
    properties = shape.area, MODULUS, SHEAR_MODULUS, shape.torsion, shape.i33, shape.i22
    ops.element("elasticBeamColumn", tag, i, j, *properties, COLUMN if column else BEAM)


def prepare(ops: Any, system: str, algorithm: str) -> None:
    """The workloads name the fastest system and algorithm that finish on each peer."""
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system(system, *(("-matrixType", 1) if system == "Mumps" else ()))
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm(algorithm)
