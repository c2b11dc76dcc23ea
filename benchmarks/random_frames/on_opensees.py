"""A random frame in OpenSees. Nothing here uses femcore's mechanics, not even for the members' axes."""

import itertools
import math
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from femcore.arrays import Floats

from .drawing import BAR, CELLS, CONCRETE, COVER, DT, MODULUS, SHEAR_MODULUS, STEEL, Brace, Frame, Member
from .on_femcore import DIVISIONS, MODES

_CODES = {"P": "P", "V2": "Vy", "V3": "Vz", "T": "T", "M2": "My", "M3": "Mz"}
_TRANSFORMATIONS = {"linear": "Linear", "chord": "PDelta", "p-delta": "PDelta", "large": "Corotational"}
_PIECES = DIVISIONS | {"p-delta": 16}
"""OpenSees's P-delta lacks the curvature of an element, so it takes many of them."""
_RELEASE = 1e-4
"""The stiffness that stands for none."""
_SUBSTEPS = 40
"""In each step of a history that stands for the exact one."""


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


class _Model:
    """Joint n is node n + 1. Everything else takes the next of one series of tags."""

    def __init__(self, ops: Any, frame: Frame, settles: bool) -> None:
        self.ops, self.frame, self._tags = ops, frame, itertools.count(len(frame.xyz) + 1)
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
            ops.rigidDiaphragm(3, *(joint + 1 for joint in joints))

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

    def _points(self, member: Member, length: float) -> Iterator[tuple[int, float, float]]:
        """Sections, places and weights: Gauss's two in each stretch, and one of unit length for each end's springs."""
        area, torsion, i22, i33 = member.properties
        zone = {"P": MODULUS * area, "T": SHEAR_MODULUS * torsion}
        clear = zone | {"M2": MODULUS * i22, "M3": MODULUS * i33}
        if shear := SHEAR_MODULUS * area * member.shear_share:
            clear |= {"V2": shear, "V3": shear / 2}
        zones = [member.rigid_zone * offset / length for offset in member.offsets]
        stretches = itertools.pairwise((0, zones[0], member.at, 1 - zones[1], 1))
        for (start, end), rigidities in zip(stretches, (zone, clear, clear, zone), strict=True):
            section = self._section({force: self._elastic(value) for force, value in rigidities.items()})
            for sign in (-1, 1) if end > start else ():
                yield section, (start + end + sign * (end - start) / math.sqrt(3)) / 2, (end - start) / 2
        for end in (0, 1):
            if springs := {force: self._spring(member, at, force) for at, force in member.springs if at == end}:
                yield self._section(springs), abs(end - member.offsets[end] / length), 1 / length

    def _spring(self, member: Member, end: int, force: str) -> int:
        if strength := member.strengths.get((end, force)):
            return self._new("uniaxialMaterial", "Steel01", strength, member.springs[end, force], member.hardening)
        return self._elastic(member.springs[end, force] or _RELEASE)

    def _fibres(self, member: Member) -> int:
        concrete = self._new("uniaxialMaterial", "Concrete01", *(-value for value in CONCRETE))
        steel = self._new("uniaxialMaterial", "Steel02", *STEEL, 20.0, 0.925, 0.15)
        section = self._new("section", "Fiber", "-GJ", SHEAR_MODULUS * member.properties[1])
        y, z = member.depth / 2, member.width / 2
        self.ops.patch("rect", concrete, CELLS, CELLS, -y, -z, y, z)
        for up, across in itertools.product((1, -1), repeat=2):
            self.ops.fiber(up * (y - COVER), across * (z - COVER), math.pi * BAR**2 / 4, steel)
        return self._new("beamIntegration", "Lobatto", section, 4)

    def _member(self, member: Member) -> tuple[int, Floats]:
        """Gives its first element and its axes."""
        kind, ends = self.frame.kind, self.frame.xyz[[member.i, member.j]] + member.shifts
        axes, length = _axes(ends[1] - ends[0], member.angle), float(np.linalg.norm(ends[1] - ends[0]))
        shifts = ("-jntOffset", *member.shifts.ravel().tolist()) if member.shifts.any() else ()
        geometry = self._new("geomTransf", _TRANSFORMATIONS[kind.geometry], *axes[2].tolist(), *shifts)
        if kind.parts in ("plain", "links"):
            area, torsion, i22, i33 = member.properties
            inner = np.linspace(ends[0], ends[1], _PIECES.get(kind.geometry, 1) + 1)[1:-1]
            properties = area, MODULUS, SHEAR_MODULUS, torsion, i22, i33, geometry
            nodes = itertools.pairwise((member.i + 1, *map(self._node, inner), member.j + 1))
            elements = [self._new("element", "elasticBeamColumn", *pair, *properties) for pair in nodes]
            return elements[0], axes
        if kind.parts == "fibres":
            rule = self._fibres(member)
        else:
            sections, places, weights = zip(*self._points(member, length), strict=True)
            rule = self._new("beamIntegration", "UserDefined", len(sections), *sections, *places, *weights)
        nodes_and_rule = member.i + 1, member.j + 1, geometry, rule
        return self._new("element", "forceBeamColumn", *nodes_and_rule, "-iter", 50, 1e-14), axes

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
        for member, (element, axes) in zip(self.frame.members, self._members, strict=True):
            if member.line_load.any():
                self.ops.eleLoad("-ele", element, "-type", "-beamUniform", *(axes @ member.line_load)[[1, 2, 0]])
            if member.point_load.any():
                along, up, across = axes @ member.point_load
                self.ops.eleLoad("-ele", element, "-type", "-beamPoint", up, across, member.at, along)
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
        ops.system("UmfPack" if self.frame.kind.parts == "plain" else "BandGeneral")
        ops.test("NormDispIncr", 1e-10, 50)
        ops.algorithm("Newton")
        ops.integrator(*integrator)
        ops.analysis(analysis)

    def step(self, *dt: float) -> None:
        if not self.ops.analyze(1, *dt):
            return
        for algorithm in (("KrylovNewton",), ("NewtonLineSearch",), ("ModifiedNewton", "-initial")):
            self.ops.test("NormDispIncr", 1e-10, 2000)
            self.ops.algorithm(*algorithm)
            if not self.ops.analyze(1, *dt):
                self.ops.test("NormDispIncr", 1e-10, 50)
                self.ops.algorithm("Newton")
                return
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
        forces = [self.ops.eleResponse(tag, "localForce")[:6] for member, (tag, _) in pairs if not any(member.offsets)]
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
        self.prepare("Transient", *(("HHT", 1 + frame.alpha) if frame.alpha and not exact else ("Newmark", 0.5, 0.25)))
        if exact:
            self.ops.algorithm("Linear", "-factorOnce")
        moved = [self.displacements()]
        for _ in range(frame.ground.shape[1] - 1):
            for _ in range(_SUBSTEPS if exact else 1):
                self.step(DT / _SUBSTEPS if exact else DT)
            moved.append(self.displacements())
        return np.array(moved)


def answers(ops: Any, frame: Frame) -> dict[str, Floats]:
    found, analysis = {}, frame.kind.analysis
    if analysis != "modal history":
        model = _Model(ops, frame, settles=True)
        model.load()
    if analysis in ("linear", "static", "pushover"):
        states = model.push() if analysis == "pushover" else [model.state()]
        found["displacements"], found["reactions"] = (np.array(part) for part in zip(*states, strict=True))
    if analysis == "linear":
        found["forces"] = model.start_forces()
        model = _Model(ops, frame, settles=False)
        model.prepare("Static", "LoadControl", 0.0)
        found["periods"] = 2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", MODES))
    if analysis in ("linear", "modal history"):
        model = _Model(ops, frame, settles=False)
    if analysis in ("linear", "modal history", "history"):
        found["history"] = model.shake()
    return found
