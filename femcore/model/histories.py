"""Time histories: what all kinds share, and the linear ones."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeAlias

from pydantic import BeforeValidator, Field

from femcore.model.cases import GROUND_DIRECTIONS, Case, NonlinearCase, OnModes, StructuralCase, modal_case
from femcore.model.damping import Damping, DampingField
from femcore.model.fields import DOFS, Count, Factors, Name, Names, Positive, StoredAs, one_of
from femcore.model.record import Record, record

if TYPE_CHECKING:
    from femcore.model.model import Model


@record()
class HistoryLoad(Record):
    """``scale`` times a function that starts at the time ``arrival``.

    It is the ground's acceleration along or about the axis ``direction``, turned by ``angle`` degrees about Z; or the
    factor of a load ``pattern``.
    """

    refers: ClassVar[dict[str, str]] = {"function": "histories", "pattern": "patterns"}
    function: Name
    direction: Annotated[str, one_of(*GROUND_DIRECTIONS)] | None = None
    _: KW_ONLY
    pattern: Name | None = None
    scale: float = 1.0
    angle: float = 0.0
    arrival: float = 0.0
    time_scale: Positive = 1.0
    """Stretches the function in time."""

    def __post_init__(self) -> None:
        if (self.direction is None) == (self.pattern is None):
            raise self.error(f"give '{self.function}' either a direction of the ground or a pattern")
        if self.pattern and self.angle:
            raise self.error(f"the pattern '{self.pattern}' cannot be turned; leave the angle out")


@record()
class InitialState(Record):
    """The displacement and velocity of joints at t = 0, in a global direction and relative to the ground."""

    on: Names
    direction: Annotated[str, one_of(*DOFS)]
    _: KW_ONLY
    displacement: float = 0.0
    velocity: float = 0.0


def ground_or_pattern(key: Any) -> dict[str, Any]:
    """What a short form of a load acts on. The ground's directions come before patterns with the same names."""
    return {"direction" if key in GROUND_DIRECTIONS else "pattern": key}


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, Record) else value


def _history_loads(value: Any) -> Any:
    if isinstance(value, Mapping) and "function" not in value:
        return [{"function": function, **ground_or_pattern(key)} for key, function in value.items()]
    return [value] if isinstance(value, Mapping | Record) else value


def _kept(value: Any) -> Any:
    tables = [value] if isinstance(value, str) else value
    return dict.fromkeys(map(str, tables), ()) if isinstance(tables, list | tuple) else tables


Kept: TypeAlias = Annotated[Any, StoredAs(dict[str, Names]), BeforeValidator(_kept)]


@record()
class History(Case):
    """Response in time to ``loads``: a list of :class:`HistoryLoad`, or functions by direction or pattern."""

    loads: Annotated[Any, StoredAs(tuple[HistoryLoad, ...]), BeforeValidator(_history_loads)] = ()
    _: KW_ONLY
    dt: Positive | None = None
    """By default, the finest step of the functions."""
    duration: Positive | None = None
    """By default, until the last function ends."""
    steps: Annotated[int, Field(ge=1)] | None = None
    """The duration as a number of steps."""
    scale: float = 1.0
    angle: float = 0.0
    """Turns every ground motion about Z, in degrees."""
    damping: DampingField = field(default_factory=lambda: Damping(0.05))
    initial: Annotated[Any, StoredAs(tuple[InitialState, ...]), BeforeValidator(_listed)] = ()
    keep: Kept = field(default_factory=dict)
    """The tables to keep step by step, each with its objects or groups, or with none for all its rows."""
    keep_every: Count = 1
    envelopes: Names | None = None
    """The tables whose extremes are taken; by default, all."""

    def __post_init__(self) -> None:
        if self.duration and self.steps:
            raise self.error("give either duration or steps")

    @property
    def patterns(self) -> Sequence[str]:
        return [load.pattern for load in self.loads if load.pattern]


@record("cases", "modal-history")
class ModalHistory(History, OnModes):
    """A linear history as a sum of modes, exact whatever the step, since the loads are linear between their points."""

    refers: ClassVar[dict[str, str]] = OnModes.refers
    _: KW_ONLY
    static_correction: Annotated[str, one_of("patterns", "all", "none")] = "patterns"
    """The loads whose part outside the modes is applied statically."""


@record("cases", "fast-history")
class FastHistory(History, OnModes):
    """Fast nonlinear analysis (FNA), for a model that is nonlinear only in its links.

    It starts at rest under the patterns of ``preload``, such as the weight that presses on sliding bearings.
    """

    refers: ClassVar[dict[str, str]] = OnModes.refers | {"preload": "patterns"}
    _: KW_ONLY
    preload: Factors = field(default_factory=dict)

    def __post_init__(self) -> None:
        History.__post_init__(self)
        if self.initial:
            raise self.error("it starts at rest; use a NonlinearHistory for an initial state")


@record()
class Integration(History, StructuralCase):
    """Direct integration by Newmark's method, or by Hilber, Hughes and Taylor's when ``alpha`` is below zero.

    Damping by mode acts on the modes of ``modal``, the only modal case by default.
    """

    refers: ClassVar[dict[str, str]] = StructuralCase.refers | {"modal": "cases"}
    _: KW_ONLY
    modal: Name | None = None
    alpha: Annotated[float, Field(ge=-1 / 3, le=0)] = 0.0
    gamma: Annotated[float, Field(ge=0.5, le=1.5)] | None = None
    beta: Annotated[float, Field(gt=0, le=1)] | None = None

    def __post_init__(self) -> None:
        History.__post_init__(self)
        if self.alpha and (self.gamma or self.beta):
            raise self.error("alpha sets gamma and beta; give either alpha or those")

    @property
    def newmark(self) -> tuple[float, float]:
        """γ and β; by default those of the average acceleration."""
        gamma = self.gamma or 0.5 - self.alpha
        return gamma, self.beta or (gamma + 0.5) ** 2 / 4

    def prerequisites(self, model: "Model") -> list[str]:
        return super().prerequisites(model) + damped_modes(model, self, self.damping, self.modal)


@record("cases", "direct-history")
class DirectHistory(Integration):
    """A linear history, step by step on all the equations."""


@record("cases", "nonlinear-history")
class NonlinearHistory(Integration, NonlinearCase):
    """Direct integration with all that can yield, usually ``after`` gravity.

    It ends as collapsed once a column or a wall leans by more than ``collapse_drift``.
    """

    _: KW_ONLY
    collapse_drift: Positive | None = 0.1


def damped_modes(model: "Model", case: Case, damping: Damping, modal: str | None) -> list[str]:
    """The modal case that a damping needs, if it is more than Rayleigh's."""
    if not damping.needs_modes:
        return []
    return [modal_case(model, case, modal, "; or give it Rayleigh damping, or none")]
