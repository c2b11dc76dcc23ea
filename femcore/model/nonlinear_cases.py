"""Nonlinear static cases, staged construction and buckling."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from femcore import limits
from femcore.model.cases import Loaded, NonlinearCase
from femcore.model.fields import (
    DOFS,
    Count,
    Dofs,
    Factors,
    ModeCount,
    Name,
    Numbers,
    Releases,
    StoredAs,
    Vector,
    one_of,
)
from femcore.model.groups import AnyObjects
from femcore.model.record import Record, record
from femcore.model.sections import Modifiers
from femcore.model.shells import ShellModifiers

if TYPE_CHECKING:
    from femcore.model.model import Model


@record("cases", "nonlinear-static")
class NonlinearStatic(Loaded, NonlinearCase):
    """Applies ``loads`` in full: factors by pattern, or by default the pattern with the case's name."""

    _: KW_ONLY
    steps: Count | None = None
    """By default ten, or one where nothing can yield."""
    keep: Annotated[str, one_of("last", "all")] = "last"


@record("cases", "pushover")
class Pushover(NonlinearCase):
    """Pushes ``joint`` by ``target`` in ``direction``. Several targets make a cyclic protocol.

    The forces are ``loads``, a ground ``acceleration`` and the inertia forces of ``modes``, in sum; or else have a
    ``shape`` and add up to one unit of force. The joint is by default the one nearest the middle of the top.
    """

    refers: ClassVar[dict[str, str]] = NonlinearCase.refers | {
        "factors": "patterns",
        "joint": "joints",
        "modal": "cases",
    }
    direction: Annotated[str, one_of("X", "Y", "Z", *DOFS)]
    target: Numbers
    """Displacements from where the case starts."""
    _: KW_ONLY
    joint: Name | None = None
    loads: Factors | None = None
    acceleration: Vector = (0.0, 0.0, 0.0)
    modes: Annotated[Mapping[int, float], StoredAs(dict[Count, float])] = field(default_factory=dict)
    """A factor on ω²·M·φ for each numbered mode of ``modal``."""
    modal: Name | None = None
    shape: Annotated[str, one_of("modal", "uniform", "adaptive")] | None = None
    """Mass times the mode with most mass in the direction, which is the default; mass alone; or mass times that mode
    of the tangent stiffness, renewed at each step."""
    control: Annotated[str, one_of("displacement", "conjugate", "arc-length")] = "displacement"
    """What each step advances: the joint, the displacement that does work with the loads, or the length of the path."""
    follow_loads: bool = False
    """Turns the targets round if the forces move the joint against the first, since CSI's targets are magnitudes."""
    steps: Count = 100
    """To the largest target. Every leg of a protocol has steps of at most that size."""

    def __post_init__(self) -> None:
        if not any(self.target):
            raise self.error("give a target displacement that is not zero")
        travel = sum(abs(end - start) for start, end in itertools.pairwise((0, *self.target)))
        limits.STATIC_STEPS.check(self.steps * travel / max(map(abs, self.target)), self.label)
        if self.shape and self.has_own_loads:
            raise self.error("give either a shape, or loads, an acceleration and modes")
        if self.modes and self.modal is None:
            raise self.error("name the case that has these modes with 'modal'")
        if self.control != "displacement" and len(self.target) > 1:
            raise self.error("a cyclic protocol needs displacement control")

    @property
    def factors(self) -> Mapping[str, float]:
        return dict(self.loads or {})

    @property
    def has_own_loads(self) -> bool:
        return bool(self.loads or self.modes or any(self.acceleration))

    def prerequisites(self, model: "Model") -> list[str]:
        return super().prerequisites(model) + ([self.modal] if self.modal else [])


@record()
class Change(Record):
    """New properties for frames or shells, or new ``supports`` for joints. What is left out stays as it is.

    The objects keep the forces that they have, except where a release or the loss of a support frees them.
    """

    on: AnyObjects
    _: KW_ONLY
    section: Name | None = None
    modifiers: Modifiers | None = None
    shell_modifiers: ShellModifiers | None = None
    release_i: Releases | None = None
    """``()`` makes the end continuous."""
    release_j: Releases | None = None
    supports: Annotated[Any, StoredAs(Annotated[str, one_of("free")] | Dofs | None)] = None
    """The directions that are held from now on, where the joints now are, or ``"free"``."""


@record()
class StageLoad(Record):
    """The part of ``loads`` that is ``on`` these objects, as far as they have been built."""

    refers: ClassVar[dict[str, str]] = {"loads": "patterns"}
    loads: Factors
    on: AnyObjects = ("ALL",)


@record()
class Stage(Record):
    """Removes, adds and changes objects, in that order, and then loads them."""

    refers: ClassVar[dict[str, str]] = {"loads": "patterns", "loads_on_added": "patterns"}
    name: Name
    _: KW_ONLY
    add: AnyObjects = ()
    remove: AnyObjects = ()
    changes: Annotated[Sequence[Change], StoredAs(tuple[Change, ...])] = ()
    loads: Factors = field(default_factory=dict)
    """On all that stands."""
    loads_on_added: Factors = field(default_factory=dict)
    """On what this stage adds, such as its own weight."""
    partial_loads: Annotated[Sequence[StageLoad], StoredAs(tuple[StageLoad, ...])] = ()


@record("cases", "staged")
class Staged(NonlinearCase):
    """Construction in ``stages``, from nothing, or from what stands ``after`` another case.

    ``by_storey`` gives the loads that each storey brings as it is built, from the base up, before any other stages.
    """

    refers: ClassVar[dict[str, str]] = NonlinearCase.refers | {"by_storey": "patterns"}
    stages: Annotated[Sequence[Stage], StoredAs(tuple[Stage, ...])] = ()
    _: KW_ONLY
    by_storey: Factors | None = None
    steps: Count | None = None
    """In each stage; by default ten, or one where nothing can yield."""

    def __post_init__(self) -> None:
        if not self.stages and self.by_storey is None:
            raise self.error("give stages, or the loads that each storey brings with by_storey")
        if len({stage.name for stage in self.stages}) < len(self.stages):
            raise self.error("two stages have one name; rename one")


@record("cases", "buckling")
class Buckling(Loaded):
    """The lowest factors on ``loads`` at which the structure buckles; with ``reversed``, of either sign."""

    modes: ModeCount = 6
    _: KW_ONLY
    reversed: bool = False
