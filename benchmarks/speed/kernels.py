"""What one fibre and one member cost in an iteration, and whether the fibres' loops are vector code."""

import re
from typing import Any

import numba
import numpy as np

import femcore as fc
from femcore.assembly.nonlinear.behaviour import Action, Motion
from femcore.materials.laws.fibres import Fibres, Patch
from femcore.materials.laws.sweep import sweep_of
from femcore.solvers.nonlinear.course import Course
from femcore.solvers.registry import Run
from femcore.units import Units

from . import fibre, hinged
from .common import Answers, Options, quickest

LAWS = (
    fc.KentPark("Kent-Park", 30),
    fc.Mander("Mander", 30),
    fc.Bilinear("bilinear", 200e3, 420, 0.01),
    fc.MenegottoPinto("Menegotto-Pinto", 200e3, 420),
    fc.ReinforcingSteel("reinforcing", 200e3, 420, 550),
)
_SECTIONS, _FIBRES = 1000, 96


def _vector_width(sweep: Any) -> int:
    """The most numbers in one multiplication. A kernel from the cache shows no code, so it is compiled again."""
    fresh = numba.jit(**sweep.targetoptions)(sweep.py_func)
    fresh.compile(sweep.signatures[0])
    return max(map(int, re.findall(r"fmul[a-z ]*<(\d+) x double>", fresh.inspect_llvm(sweep.signatures[0]))), default=1)


def _fibre(law: Any) -> Answers:
    """Bent so that some fibres yield, or are on their envelope, and no shortcut applies."""
    uniaxial, y = law.uniaxial(Units.parse("N, mm")), np.linspace(-1, 1, _FIBRES)
    sections = Fibres([[Patch(uniaxial, y, 0 * y, 1 + 0 * y)]], np.zeros(_SECTIONS, np.int64))
    strains = np.tile((0.0, 0.0, 0.004), (_SECTIONS, 1))
    nanoseconds = 1e6 * quickest(lambda: sections.respond(strains)) / sections.count
    return {"ns": nanoseconds, "vector_width": _vector_width(sweep_of(uniaxial.kind)[0])}


def _member(model: fc.Model, drift: float) -> float:
    """From the joints' motion to their forces, with the building leaning and its joints kept from turning."""
    case: Any = model.cases["GRAVITY"]
    system = Course(case, Run(model)).leg([Action({})])
    moved, forces = np.zeros((2, *system.start.shape))
    moved[:, 0] = drift * system.mesh.xyz[:, 2]
    ((_, frames),) = system.varying
    return 1e6 * quickest(lambda: frames.respond(Motion(moved, system.levels), forces)) / len(frames.nodes)


def on_femcore(options: Options) -> Answers:
    if options.warm_up:
        return {}
    return {
        "fibre": {law.name: _fibre(law) for law in LAWS},
        "member_ns": {
            "hinges rigid": _member(hinged.build(hinged.PLAN), 1e-4),
            "every column yielding": _member(hinged.build(hinged.PLAN), 0.01),
            "560 fibres": _member(fibre.build(fibre.PLAN), 1e-3),
        },
    }
