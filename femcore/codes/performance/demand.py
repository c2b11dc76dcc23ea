"""Single-mode pushover: the modal capacity diagram, and the structure's state at each earthquake's demand."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.nonlinear.behaviour import Action
from femcore.codes.building.members import Building
from femcore.codes.checks import Check, Source, Verdict
from femcore.codes.measures import AXES
from femcore.codes.performance.displacement import Demand, Fit, Hazard, bilinear, cracked_demand, demand_on
from femcore.codes.study import Study
from femcore.errors import AnalysisError
from femcore.model.cases import Modal
from femcore.model.model import Model
from femcore.model.nonlinear_cases import Pushover
from femcore.results.nonlinear import NonlinearResult
from femcore.results.table import Table
from femcore.solvers.modal import Modes
from femcore.solvers.nonlinear.course import Course
from femcore.solvers.nonlinear.pushover import follow

SETTLED = 1e-3
"""The demand is met when it is this near."""
SPENT = "it has no lateral strength left"
_MASS_RATIO = 0.9
_BEYOND = np.linspace(1.05, 1.25, 5)
"""Times the demand: the steps that show the diagram past it."""
_POINT_UNITS = {"Period": "s", "MassRatio": "", "Sae": "g", "Sde": "L", "ay": "g", "Ry": "", "CR": ""}
_CURVE_UNITS = {"Displacement": "L", "BaseShear": "F", "Sd": "L", "Sa": "g"}


class Direction(NamedTuple):
    axis: int
    sign: int

    def __str__(self) -> str:
        return f"{'+' if self.sign > 0 else '-'}{AXES[self.axis]}"


DIRECTIONS = tuple(Direction(axis, sign) for axis in (0, 1) for sign in (1, -1))


class DominantMode(NamedTuple):
    """The mode with the most mass along an axis, of the structure as gravity leaves it."""

    gravity: str
    modal: Modal
    axis: int
    number: int
    period: float
    mass: float
    """Effective."""
    mass_ratio: float
    """Of what is above the basement."""
    shape: Floats
    """(nodes, 6): Γ·φ."""
    roof: Floats
    """(nodes, 6): the weights that give the displacement of the roof's mass centre."""

    @property
    def roof_factor(self) -> float:
        """Γ·φ at the roof."""
        return float(np.vdot(self.roof, self.shape))


def dominant_mode(
    study: Study,
    building: Building,
    gravity: str,
    axis: int,
    mass_source: str | None = None,
    modal: Modal | None = None,
) -> DominantMode:
    """``gravity`` names the nonlinear static case that the earthquake comes after. ``modal`` gives other modes."""
    modal = modal or Modal(f"MODAL after {gravity}", mass_ratio=_MASS_RATIO, after=gravity, mass_source=mass_source)
    study[study.case(modal)]
    modes: Modes = study.run.states[modal.name]
    mesh, shapes = study.run.mesh, modes.structure.equations.spread(modes.shapes)
    masses, base = modes.inertia.masses.by_node[:, axis], building.elevations[building.base]
    above = masses * (mesh.xyz[:, 2] > base + mesh.tolerance)
    if not (shares := (shapes[:, :, axis] @ above) ** 2).max() > 1e-6 * above.sum():
        raise AnalysisError(f"no mode moves in {AXES[axis]}; give the floors mass, and make U{AXES[axis]} active")
    index, top = int(shares.argmax()), mesh.at_elevation(building.elevations[building.roof])
    factor, roof = float(modes.participation[index, axis]), np.zeros(shapes.shape[1:])
    roof[top, axis] = masses[top] if masses[top].any() else 1.0
    ratio, period = float(shares[index] / above.sum()), float(modes.periods[index])
    return DominantMode(
        gravity, modal, axis, index + 1, period, factor**2, ratio, factor * shapes[index], roof / roof.sum()
    )


class Point(NamedTuple):
    """Where one hazard leaves the structure. If there is a ``failure``, the demand was not reached."""

    hazard: Hazard
    demand: Demand
    state: NonlinearResult
    """One step: at the demand, or the last that stood."""
    path: NonlinearResult
    """Every step up to there."""
    step: int
    falling: bool
    """Whether the diagram slopes down there."""
    failure: str = ""
    collapsed: bool = False
    """Whether that failure is the structure's, and not the solver's."""


def reached_check(clause: str, direction: Direction, failure: str, collapsed: bool) -> Check:
    """A collapse fails it. A push that did not converge leaves it not checked."""
    verdict = Verdict.FAILS if collapsed else Verdict.NOT_CHECKED if failure else Verdict.PASSES
    subject = "the push reaches its demand"
    return Check(clause, subject, math.nan, math.nan, verdict, Source.CHOICE, str(direction), failure)


class Push(NamedTuple):
    points: list[Point]
    """In the order of the hazards."""
    capacity: Table
    demand: Table


class Diagram(Protocol):
    """A modal capacity diagram that grows until there is a ``failure``."""

    Sd: Floats
    Sa: Floats
    failure: str

    def advance(self, Sd: float) -> None: ...


class _Pusher:
    """The load is λ·Γ·M·φ, so λ is the modal acceleration (Eq. 7.1), and each step moves the roof's mass centre."""

    def __init__(self, study: Study, mode: DominantMode, case: Pushover, sign: int) -> None:
        self.course = Course(case, study.run)
        self.course.settle()
        self._statics = self.course.statics(Action({}, sign * self.course.inertia(mode.shape)), releases=False)
        system = self._statics.system
        self._statics.control = system.gather(sign * mode.roof / mode.roof_factor)[: system.free]
        follow(self._statics, system.gather(mode.roof)[: system.free])
        self.steps, self.Sd, self.Sa, self.failure = [self.course.step("0", 0.0)], np.zeros(1), np.zeros(1), ""
        self.collapsed = False

    def advance(self, Sd: float) -> None:
        try:
            self._statics.advance(Sd)
        except AnalysisError as error:
            self.failure, self.collapsed = str(error), bool(self._statics.ran_away)
            return
        self.steps.append(self.course.step(str(len(self.steps)), 0.0))
        self.Sd, self.Sa = np.r_[self.Sd, Sd], np.r_[self.Sa, self._statics.z[-1]]
        if self.Sa[-1] <= SETTLED * self.Sa.max():
            self.failure, self.collapsed = SPENT, True

    def point(self, hazard: Hazard, demand: Demand) -> Point:
        status = "stopped" if self.failure else None
        state, path = (self.course.result(steps, status) for steps in (self.steps[-1:], list(self.steps)))
        falling = len(self.Sa) > 1 and bool(self.Sa[-1] < self.Sa[-2] * (1 - 1e-6))
        return Point(hazard, demand, state, path, len(self.steps) - 1, falling, self.failure, self.collapsed)


def reach(
    diagram: Diagram, period: float, hazard: Hazard, gravity: float, fit: Fit, steps: int, cracks: bool = False
) -> Demand:
    """The demand depends on the diagram up to itself alone, so it is closed in on from below, with no second push."""
    estimate, fixed = cracked_demand if cracks else demand_on, period >= hazard.TB and not cracks
    while True:
        demand, here = estimate(diagram.Sd, diagram.Sa, period, hazard, gravity, fit), diagram.Sd[-1]
        gap, longest = demand.Sd - here, demand.Sd / steps
        if diagram.failure or gap <= (1e-9 if fixed else SETTLED) * demand.Sd:
            return demand
        diagram.advance(here + min(longest, gap if fixed else gap / 2))


class Reached(NamedTuple):
    """A demand, and the diagram's step that meets it, if one does."""

    hazard: Hazard
    demand: Demand
    step: int | None


def diagram_tables(
    model: Model, mode: DominantMode, direction: Direction, curve: Floats, points: Iterable[Reached]
) -> tuple[Table, Table]:
    """``capacity`` and ``demand``, from rows of the roof's displacement, the base shear, Sd and Sa."""
    g, label, rows = model.gravity, model.units.label, []
    units = {name: unit if unit in ("g", "s") else label(unit) for name, unit in (_POINT_UNITS | _CURVE_UNITS).items()}
    curve = curve / (1, 1, 1, g)
    for hazard, demand, step in points:
        at = (demand.Sd * abs(mode.roof_factor), math.nan, demand.Sd, math.nan) if step is None else curve[step]
        yielding = (demand.ay / g, demand.Ry) if math.isfinite(demand.ay) else (math.nan, math.nan)
        values = (demand.period, mode.mass_ratio, demand.Sae / g, demand.Sde, *yielding, demand.CR, *at)
        rows.append((str(direction), hazard.name, *values, "no" if step is None else "yes"))
    return (
        Table.of_rows(("Direction", *_CURVE_UNITS), [(str(direction), *row) for row in curve], units),
        Table.of_rows(("Direction", "Hazard", *units, "Reached"), rows, units),
    )


def pushed(
    study: Study,
    mode: DominantMode,
    sign: int,
    hazards: Sequence[Hazard],
    *,
    fit: Fit = bilinear,
    steps: int = 40,
    cracks: bool = False,
    modifiers: str | None = None,
) -> Push:
    """Push with the mode's inertia forces through each hazard's demand, and some way past the last.

    A push that fails or collapses does not raise: its points say so. The study gets the case ``PUSH +X`` or the like,
    whose result is the state at the largest demand. Tables hold magnitudes, from the state under gravity.
    A structure that ``cracks`` as it is pushed has the demand of its secant stiffness.
    """
    direction, gravity = Direction(mode.axis, sign), study.model.gravity
    order = sorted(hazards, key=lambda hazard: float(hazard.spectrum(mode.period)))
    elastic = demand_on(np.zeros(1), np.zeros(1), mode.period, order[-1], gravity).Sde
    case = Pushover(
        f"PUSH {direction}",
        AXES[mode.axis],
        [sign * elastic * mode.roof_factor],
        after=mode.gravity,
        modifiers=modifiers,
        mass_source=mode.modal.mass_source,
    )
    study[mode.gravity]
    study.announce(case)
    pusher = _Pusher(study, mode, case, sign)
    found = {own.name: pusher.point(own, reach(pusher, mode.period, own, gravity, fit, steps, cracks)) for own in order}
    last = found[order[-1].name]
    for Sd in floats(_BEYOND * last.demand.Sd):
        if not pusher.failure:
            pusher.advance(Sd)
    study.record(case.with_checked(target=sign * last.demand.Sd * mode.roof_factor), last.state)
    points = [found[hazard.name] for hazard in hazards]
    curve = np.column_stack((pusher.Sd * abs(mode.roof_factor), pusher.Sa * mode.mass, pusher.Sd, pusher.Sa))
    reached = (Reached(own.hazard, own.demand, None if own.failure else own.step) for own in points)
    return Push(points, *diagram_tables(study.model, mode, direction, curve, reached))
