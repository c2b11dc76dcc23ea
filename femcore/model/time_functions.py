"""Functions of time, which the loads of a history follow."""

import itertools
from dataclasses import KW_ONLY
from typing import Annotated, Any, ClassVar

import numpy as np

from femcore import limits
from femcore.arrays import Floats, floats
from femcore.model.fields import Count, Name, Numbers, Positive, StoredAs, one_of
from femcore.model.record import Record, record
from femcore.motions.motion import Motion


@record()
class TimeFunction(Record):
    """Linear between its points, zero before them, and zero after them unless it holds its last value.

    As a ground acceleration it is in ``unit``: ``"g"``, or ``"model"`` for length/s² and rad/s². On a load pattern it
    is a plain factor.
    """

    table: ClassVar[str] = "histories"
    name: Name
    _: KW_ONLY
    unit: Annotated[str, one_of("g", "model")] = "g"

    def points(self) -> tuple[Floats, Floats]:
        """Times and values. A time that is given twice is a jump."""
        raise self.error("this is a base class; use one of its kinds")

    @property
    def holds(self) -> bool:
        return False


@record("histories", "table")
class TimeSeries(TimeFunction):
    """``values`` every ``dt`` seconds from t = 0, or at ``times``. With ``hold``, the last value stays."""

    values: Annotated[Any, StoredAs(tuple[float, ...])]
    dt: Positive | None = None
    _: KW_ONLY
    times: Numbers = ()
    hold: bool = False

    def __post_init__(self) -> None:
        if (self.dt is None) == (not self.times):
            raise self.error("give either dt or times")
        if len(self.values) < 2 or len(self.times) not in (0, len(self.values)):
            raise self.error(f"there are {len(self.values)} values; give at least two, and one for each time")
        for earlier, later in itertools.pairwise(self.times):
            if later < earlier:
                raise self.error(f"the time {later:g} follows {earlier:g}; list the times in rising order")
        if self.times and self.times[0] == self.times[-1]:
            raise self.error("all its times are the same; give rising times")

    @classmethod
    def of(cls, name: str, motion: Motion) -> "TimeSeries":
        """A ground motion as a function of a model."""
        if not isinstance(motion, Motion):
            raise cls(name, (0, 0), 1).error(f"give one Motion, not {motion!r:.60}")
        return cls(name, motion.acceleration.tolist(), motion.dt)

    def points(self) -> tuple[Floats, Floats]:
        return self.dt * np.arange(len(self.values)) if self.dt else floats(self.times), floats(self.values)

    @property
    def holds(self) -> bool:
        return self.hold


@record("histories", "sine")
class Sine(TimeFunction):
    """``amplitude``·sin(2π·t/``period`` + ``phase``) for some ``cycles``, drawn with ``steps`` lines a cycle."""

    period: Positive
    cycles: Positive
    amplitude: float = 1.0
    _: KW_ONLY
    phase: float = 0.0
    """In degrees: 90 gives a cosine."""
    steps: Count = 120

    def __post_init__(self) -> None:
        if self.steps < 4:
            raise self.error("give at least 4 steps a cycle")
        limits.TIME_STEPS.check(self.cycles * self.steps, self.label)

    def points(self) -> tuple[Floats, Floats]:
        turns = np.linspace(0, self.cycles, max(round(self.cycles * self.steps), 2) + 1)
        return turns * self.period, self.amplitude * np.sin(2 * np.pi * turns + np.radians(self.phase))


@record("histories", "ramp")
class Ramp(TimeFunction):
    """Rises to ``amplitude`` in ``rise`` seconds, and stays there. With no rise it is a step."""

    rise: Positive | None = None
    amplitude: float = 1.0

    def points(self) -> tuple[Floats, Floats]:
        return floats([0, self.rise or 0]), floats([0, self.amplitude])

    @property
    def holds(self) -> bool:
        return True
