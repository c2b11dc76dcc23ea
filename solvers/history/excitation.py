"""The loads of a history at any time, and the times of its steps."""

import math

import numpy as np
from numpy.typing import ArrayLike

from femcore import limits
from femcore.arrays import Floats, floats
from femcore.assembly.masses import Masses
from femcore.assembly.structure import Structure
from femcore.model.histories import History, HistoryLoad
from femcore.model.model import Model
from femcore.model.time_functions import Ramp, TimeFunction
from femcore.solvers.history.signal import Signal
from femcore.solvers.loading import Loading


def _signal(model: Model, case: History, load: HistoryLoad) -> Signal:
    function = model.named(TimeFunction)[load.function]
    in_g = function.unit == "g" and load.direction is not None
    if in_g and str(load.direction).startswith("R"):
        raise model.error(case, f"'{function.name}' is in g, and cannot turn the ground; give it unit = 'model'")
    times, values = function.points()
    return Signal(
        times * load.time_scale + load.arrival,
        values * case.scale * load.scale * (model.gravity if in_g else 1),
        function.holds,
    )


def _finest_step(function: TimeFunction) -> float:
    """Infinite for a function whose points suggest no step."""
    gaps = np.diff(function.points()[0])
    return math.inf if isinstance(function, Ramp) else float(f"{gaps[gaps > 0].min():.10g}")


class Timeline:
    """The functions of a case's loads, scaled and in the model's units, and its ``steps`` of ``dt``."""

    def __init__(self, model: Model, case: History) -> None:
        if not (case.loads or case.initial):
            raise model.error(case, "give at least one load, such as {'X': 'the name of a function'}")
        self.signals = [_signal(model, case, load) for load in case.loads]
        functions = [model.named(TimeFunction)[load.function] for load in case.loads]
        steps = [_finest_step(each) * load.time_scale for each, load in zip(functions, case.loads, strict=True)]
        self.dt = case.dt or min(steps, default=math.inf)
        ends = [
            signal.times[-1] for signal, function in zip(self.signals, functions, strict=True) if not function.holds
        ]
        duration = case.duration or max(ends, default=0.0)
        if self.dt == math.inf or not (case.steps or duration > 0):
            raise model.error(case, "its loads do not set its step and its end; give dt, and duration or steps")
        count = case.steps or duration / self.dt
        if count > limits.TIME_STEPS.most:
            raise model.error(case, f"at steps of {self.dt:g} s, {limits.TIME_STEPS.complaint}")
        self.steps = max(math.ceil(count - 1e-6), 1)

    @property
    def duration(self) -> float:
        return self.steps * self.dt

    def factors(self, times: ArrayLike, after: bool = False) -> Floats:
        """(times, loads). At a jump, the value just before it; with ``after``, and at t = 0, the value just after."""
        instants = floats(times)
        return floats([signal.at(instants, after) for signal in self.signals], len(instants)).T

    def rates(self, times: ArrayLike) -> Floats:
        """The slopes of :meth:`factors`."""
        instants = floats(times)
        return floats([signal.slopes(instants) for signal in self.signals], len(instants)).T


class Excitation(Timeline, Loading):
    """At time t the forces on all equations are ``forces @ factors(t)[0]``, and likewise the ``moved`` supports."""

    def __init__(self, case: History, structure: Structure, masses: Masses) -> None:
        Timeline.__init__(self, structure.model, case)
        Loading.__init__(self, structure, masses, case.loads, case.angle)

    def ground(self, times: Floats) -> Floats:
        """(3, times, 6): the ground's displacement, velocity and acceleration at the origin."""
        states = np.zeros((3, len(times), 6))
        for signal, motion in zip(self.signals, self.motions, strict=True):
            if motion.any():
                states += floats([*signal.integrals(times)[::-1], signal.at(times)])[:, :, None] * motion
        return states

    def skipped_points(self) -> list[str]:
        """A note for step-by-step methods, which see the loads only at their steps."""
        notes = []
        times = self.dt * np.arange(self.steps + 1)
        for load, signal in zip(self.loads, self.signals, strict=True):
            own = signal.times[(signal.times > 0) & (signal.times < self.duration)]
            exact = signal.at(own)
            missed = np.abs(np.interp(own, times, signal.at(times)) - exact).max(initial=0)
            if missed > 0.1 * np.abs(exact).max(initial=0) > 0:
                notes.append(
                    f"steps of {self.dt:g} s miss points of '{load.function}' by up to "
                    f"{missed / np.abs(exact).max():.0%} of its peak; give a smaller dt, or resample it"
                )
        return notes
