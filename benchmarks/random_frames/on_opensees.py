"""A random frame in OpenSees. Nothing here uses femcore's mechanics, not even for the members' axes."""

import itertools
import math
import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats

from .drawing import BAR, CELLS, CONCRETE, COVER, DT, MODULUS, SHEAR_MODULUS, STEEL, Brace, Frame, Member
from .on_femcore import MODES

_CODES = {"P": "P", "V2": "Vy", "V3": "Vz", "T": "T", "M2": "My", "M3": "Mz"}
_TRANSFORMATIONS = {"linear": "Linear", "chord": "PDelta", "p-delta": "PDelta", "large": "Corotational"}
_PIECES = {"p-delta": 16, "large": 16}
"""OpenSees's geometry lacks the curvature within an element, so it takes many of them."""
_RELEASE, _RIGID = 1e-4, 1e12
"""The stiffnesses that stand for none, and for no flexibility."""
_SUBSTEPS = 40
"""In each step of a history that stands for the exact one."""
_ALGORITHMS = (("Newton",), ("Newton", "-initialThenCurrent"), ("KrylovNewton",), ("ModifiedNewton", "-initial"))
"""Each starts the frame afresh, since a failed step can leave a force-based element with a wrong state."""


class PeerError(Exception):
    """OpenSees did not converge."""


def _axes(chord: Floats, angle: float) -> Floats:
    """SAP2000's: axis 2 is upward, or along X in an upright member, before it is turned."""
    first = chord / np.linalg.norm(chord)
    up = np.eye(3)[0 if math.hypot(*first[:2]) < 1e-3 else 2]
    second = up - (up @ first) * first
    second /= np.linalg.norm(second)
    second = math.cos(math.radians(angle)) * second + math.sin(math.radians(angle)) * np.cross(first, second)
    return np.array([first, second, np.cross(first, second)])


class _Built(NamedTuple):
    """A member's elements, the nodes between them, and its axes."""

    elements: list[int]
    nodes: list[int]
    axes: Floats


class _Model:
    """Joint n is node n + 1. Everything else takes the next of one series of tags."""

    def __init__(self, ops: Any, frame: Frame, algorithm: tuple[str, ...], settles: bool) -> None:
        self.ops, self.frame, self._tags = ops, frame, itertools.count(len(frame.xyz) + 1)
        self._algorithm = algorithm
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node, (point, mass) in enumerate(zip(frame.xyz.tolist(), frame.masses.tolist(), strict=True), 1):
            ops.node(node, *point, "-mass", *mass)
        self._grounds = [self._support(joint, settles) for joint in range(frame.bases)]
        self._members = [self._member(member) for member in frame.members]
        for brace in frame.braces:
            self._brace(brace)
        for joints in frame.floors:
            # A pushover controls the last joint, which OpenSees can do only if that is the one that is retained.
            ops.rigidDiaphragm(3, *(joint + 1 for joint in reversed(joints)))

    def _new(self, command: str, kind: str, *values: Any) -> int:
        getattr(self.ops, command)(kind, tag := next(self._tags), *values)
        return tag

    def _node(self, point: Floats) -> int:
        self.ops.node(tag := next(self._tags), *point.tolist())
        return tag

    def _elastic(self, stiffness: float) -> int:
        return self._new("uniaxialMaterial", "Elastic", float(stiffness))

    def _support(self, joint: int, settles: bool) -> int:
        """Gives the node at the ground end of its springs."""
        springs, ground = self.frame.springs[joint], self._node(self.frame.xyz[joint])
        held = np.isinf(springs) & ~(settles & (self.frame.settlements[joint] != 0))
        self.ops.fix(joint + 1, *held.astype(int).tolist())
        self.ops.fix(ground, *[1] * 6)
        for dof in np.flatnonzero(np.isfinite(springs) & (springs > 0)).tolist():
            spring = self._elastic(springs[dof])
            self._new("element", "zeroLength", ground, joint + 1, "-mat", spring, "-dir", dof + 1, "-doRayleigh", 1)
        return ground

    def _section(self, rigidities: dict[str, int]) -> int:
        """It is rigid in the forces that it lacks."""
        pairs = ((material, _CODES[force]) for force, material in rigidities.items())
        return self._new("section", "Aggregator", *itertools.chain.from_iterable(pairs))

    def _points(self, member: Member, length: float, part: tuple[float, float]) -> Iterator[tuple[int, float, float]]:
        """Sections, places and weights: Gauss's two in each stretch, and one of unit length for each end's springs.

        They are those of a ``part`` of the member, and all are in shares of the whole.
        """
        area, torsion, i22, i33 = member.properties
        zone = {"P": MODULUS * area, "T": SHEAR_MODULUS * torsion}
        clear = zone | {"M2": MODULUS * i22, "M3": MODULUS * i33}
        if shear := SHEAR_MODULUS * area * member.shear_share:
            clear |= {"V2": shear, "V3": shear / 2}
        zones = [member.rigid_zone * offset / length for offset in member.offsets]
        stretches = pairwise(np.clip((0, zones[0], 1 - zones[1], 1), *part).tolist())
        for (start, end), rigidities in zip(stretches, (zone, clear, zone), strict=True):
            section = self._section({force: self._elastic(value) for force, value in rigidities.items()})
            for sign in (-1, 1) if end > start else ():
                yield section, (start + end + sign * (end - start) / math.sqrt(3)) / 2, (end - start) / 2
        for end in (end for end in (0, 1) if end in part):
            if springs := {f: self._elastic(k or _RELEASE) for (at, f), k in member.springs.items() if at == end}:
                yield self._section(springs), abs(end - member.offsets[end] / length), 1 / length

    def _rule(self, member: Member, length: float, part: tuple[float, float]) -> int:
        if self.frame.kind.parts == "fibres":
            return self._fibres(member)
        sections, places, weights = zip(*self._points(member, length, part), strict=True)
        shares = np.r_[np.subtract(places, part[0]), weights] / (part[1] - part[0])
        return self._new("beamIntegration", "UserDefined", len(sections), *sections, *shares.tolist())

    def _end(self, member: Member, end: int, axes: Floats) -> int:
        """The node at which a member ends. Hinges are elements of their own between that and the joint."""
        joint = (member.i, member.j)[end]
        if not member.strengths:
            return joint + 1
        laws = [
            self._new("uniaxialMaterial", "Steel01", strength, member.springs[end, force], member.hardening)
            if (strength := member.strengths.get((end, force)))
            else self._elastic(_RIGID)
            for force in _CODES
        ]
        node, directions = self._node(self.frame.xyz[joint]), ("-dir", *range(1, 7), "-orient", *axes[:2].ravel())
        self._new("element", "zeroLength", joint + 1, node, "-mat", *laws, *directions)
        return node

    def _fibres(self, member: Member) -> int:
        concrete = self._new("uniaxialMaterial", "Concrete01", *(-value for value in CONCRETE))
        steel = self._new("uniaxialMaterial", "Steel02", *STEEL, 20.0, 0.925, 0.15)
        section = self._new("section", "Fiber", "-GJ", SHEAR_MODULUS * member.properties[1])
        y, z = member.depth / 2, member.width / 2
        self.ops.patch("rect", concrete, CELLS, CELLS, -y, -z, y, z)
        for up, across in itertools.product((1, -1), repeat=2):
            self.ops.fiber(up * (y - COVER), across * (z - COVER), math.pi * BAR**2 / 4, steel)
        return self._new("beamIntegration", "Lobatto", section, 4)

    def _member(self, member: Member) -> _Built:
        kind, ends = self.frame.kind, self.frame.xyz[[member.i, member.j]] + member.shifts
        axes, length = _axes(ends[1] - ends[0], member.angle), float(np.linalg.norm(ends[1] - ends[0]))
        # A point load gets a node, since OpenSees gives the sections' shear in z the wrong sign under one in a span.
        pieces = np.linspace(0, 1, _PIECES.get(kind.geometry, 1) + 1).tolist()
        shares = [0, member.at, 1] if member.point_load.any() else pieces
        inner = [self._node(ends[0] + share * (ends[1] - ends[0])) for share in shares[1:-1]]
        elements, (area, torsion, i22, i33) = [], member.properties
        first, last = (self._end(member, end, axes) for end in (0, 1))
        for nodes, part in zip(pairwise((first, *inner, last)), pairwise(shares), strict=True):
            arms = member.shifts * np.equal(part, (0, 1))[:, None]
            shifts = ("-jntOffset", *arms.ravel().tolist()) if arms.any() else ()
            geometry = self._new("geomTransf", _TRANSFORMATIONS[kind.geometry], *axes[2].tolist(), *shifts)
            element: tuple[Any, ...]
            if kind.parts in ("plain", "links", "hinges"):
                element = ("elasticBeamColumn", *nodes, area, MODULUS, SHEAR_MODULUS, torsion, i22, i33, geometry)
            else:
                element = ("forceBeamColumn", *nodes, geometry, self._rule(member, length, part), "-iter", 50, 1e-14)
            elements.append(self._new("element", *element))
        return _Built(elements, inner, axes)

    def _law(self, brace: Brace) -> tuple[Any, ...]:
        stiffness, strength, yielding = brace.stiffness, brace.strength, brace.strength / brace.stiffness
        backbone = strength, yielding, 3 * strength, 1.0
        laws: dict[str, tuple[Any, ...]] = {
            "bilinear": ("Steel01", strength, stiffness, 0.05),
            "menegotto-pinto": ("Steel02", strength, stiffness, 0.05, 20.0, 0.925, 0.15),
            "gap": ("ElasticPPGap", stiffness, -1e9, -yielding),
            "hook": ("ElasticPPGap", stiffness, 1e9, yielding),
            "peak-oriented": ("Hysteretic", *backbone, *(-value for value in backbone), 1.0, 1.0, 0.0, 0.0),
        }
        return laws[brace.law]

    def _brace(self, brace: Brace) -> None:
        chord, nodes = self.frame.xyz[brace.j] - self.frame.xyz[brace.i], (brace.i + 1, brace.j + 1)
        if self.frame.kind.parts == "links":
            law, across = self._new("uniaxialMaterial", *self._law(brace)), _axes(chord, 0)[1].tolist()
            self._new("element", "twoNodeLink", *nodes, "-mat", law, "-dir", 1, "-orient", *across)
        else:
            modulus = self._elastic(brace.stiffness * np.linalg.norm(chord))
            self._new("element", "Truss", *nodes, 1.0, modulus, "-doRayleigh", 1)

    def pattern(self, loads: Floats) -> None:
        self._new("pattern", "Plain", self._new("timeSeries", "Linear"))
        for node, row in enumerate(loads.tolist(), 1):
            self.ops.load(node, *row)

    def load(self) -> None:
        self.pattern(self.frame.loads)
        for joint, dof in np.argwhere(self.frame.settlements).tolist():
            self.ops.sp(joint + 1, dof + 1, self.frame.settlements[joint, dof])
        for member, (elements, nodes, axes) in zip(self.frame.members, self._members, strict=True):
            if member.line_load.any():
                self.ops.eleLoad("-ele", *elements, "-type", "-beamUniform", *(axes @ member.line_load)[[1, 2, 0]])
            if member.point_load.any():
                self.ops.load(nodes[0], *member.point_load.tolist(), 0.0, 0.0, 0.0)
        steps = 1 if self.frame.kind.parts == "any" else 5
        self.prepare("Static", "LoadControl", 1 / steps)
        for _ in range(steps):
            self.step()
        self.ops.loadConst("-time", 0.0)

    def prepare(self, analysis: str, *integrator: Any) -> None:
        ops = self.ops
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("UmfPack" if self.frame.kind.parts in ("plain", "hinges") else "BandGeneral")
        ops.test("NormDispIncr", 1e-10, 3000 if "-initial" in self._algorithm else 100)
        ops.algorithm(*self._algorithm)
        ops.integrator(*integrator)
        ops.analysis(analysis)

    def step(self, *dt: float) -> None:
        if self.ops.analyze(1, *dt):
            raise PeerError

    def displacements(self) -> Floats:
        return np.array([self.ops.nodeDisp(joint + 1) for joint in range(len(self.frame.xyz))])

    def state(self) -> tuple[Floats, Floats]:
        """The displacements and reactions."""
        self.ops.reactions()
        at_bases = np.array([self.ops.nodeReaction(joint + 1) for joint in range(self.frame.bases)])
        return self.displacements(), at_bases + np.array([self.ops.nodeReaction(node) for node in self._grounds])

    def start_forces(self) -> Floats:
        """With SAP2000's signs."""
        pairs = zip(self.frame.members, self._members, strict=True)
        firsts = [built.elements[0] for member, built in pairs if not any(member.offsets)]
        forces = [self.ops.eleResponse(element, "localForce")[:6] for element in firsts]
        return np.reshape(forces, (-1, 6)) * (-1.0, -1, -1, -1, 1, -1)

    def push(self) -> list[tuple[Floats, Floats]]:
        states = [self.state()]
        self.pattern(self.frame.pushes)
        for step in np.diff(self.frame.targets, prepend=0).tolist():
            self.prepare("Static", "DisplacementControl", len(self.frame.xyz), 1, step)
            self.step()
            states.append(self.state())
        return states

    def shake(self) -> Floats:
        frame, exact = self.frame, self.frame.kind.analysis == "modal history"
        for axis, row in enumerate(frame.ground.tolist(), 1):
            series = self._new("timeSeries", "Path", "-dt", DT, "-values", *row, row[-1])
            self._new("pattern", "UniformExcitation", axis, "-accel", series)
        self.ops.rayleigh(frame.damping[0], 0.0, frame.damping[1], 0.0)
        # HHT weights the displacements and HHT_TP, like femcore, the forces. They differ only past yield.
        method = "HHT" if frame.kind.parts == "any" else "HHT_TP"
        self.prepare("Transient", *((method, 1 + frame.alpha) if frame.alpha and not exact else ("Newmark", 0.5, 0.25)))
        if exact:
            self.ops.algorithm("Linear", "-factorOnce")
        moved = [self.displacements()]
        for _ in range(frame.ground.shape[1] - 1):
            for _ in range(_SUBSTEPS if exact else 1):
                self.step(DT / _SUBSTEPS if exact else DT)
            moved.append(self.displacements())
        return np.array(moved)


def _answers(ops: Any, frame: Frame, algorithm: tuple[str, ...]) -> dict[str, Floats]:
    found, analysis = {}, frame.kind.analysis
    if analysis != "modal history":
        model = _Model(ops, frame, algorithm, settles=True)
        model.load()
    if analysis in ("linear", "static", "pushover"):
        states = model.push() if analysis == "pushover" else [model.state()]
        found["displacements"], found["reactions"] = (np.array(part) for part in zip(*states, strict=True))
    if analysis == "linear":
        found["forces"] = model.start_forces()
        model = _Model(ops, frame, algorithm, settles=False)
        model.prepare("Static", "LoadControl", 0.0)
        found["periods"] = 2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", MODES))
    if analysis in ("linear", "modal history"):
        model = _Model(ops, frame, algorithm, settles=False)
    if analysis in ("linear", "modal history", "history"):
        found["history"] = model.shake()
    return found


def answers(ops: Any, frame: Frame) -> dict[str, Floats]:
    for algorithm in _ALGORITHMS:
        with suppress(PeerError):
            return _answers(ops, frame, algorithm)
    raise PeerError
