"""Where and how members and walls yield. These records act in nonlinear cases only."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, field
from itertools import pairwise
from typing import Annotated, Any, ClassVar, TypeAlias

from pydantic import BeforeValidator, Field

from femcore.limits import FIBRE_DIVISIONS
from femcore.model.fields import FORCES, Fraction, Name, Names, NotNegative, Numbers, Pair, Positive, StoredAs, one_of
from femcore.model.laws import Hysteresis, HysteresisField
from femcore.model.record import Record, record
from femcore.model.reinforcement import ROLES

Backbone: TypeAlias = Annotated[
    Any,
    StoredAs(tuple[tuple[NotNegative, NotNegative], ...]),
    BeforeValidator(lambda value: [(0, value)] if isinstance(value, int | float) else value),
]
"""Magnitudes of plastic deformation and force from point B on, or one strength for perfect plasticity."""
Limits: TypeAlias = Annotated[Sequence[float], StoredAs(tuple[NotNegative, ...]), Field(max_length=3)]


@record()
class HingeType(Record):
    """Any kind of hinge. :class:`FrameHinges` puts it in members."""

    table: ClassVar[str] = "hinges"
    name: Name


@record()
class _Lumped(HingeType):
    _: KW_ONLY
    hysteresis: HysteresisField = field(default_factory=Hysteresis)
    limits: Limits = ()
    """Up to three rising acceptance limits on the plastic deformation, such as IO, LS and CP."""
    beyond: Annotated[str, one_of("auto", "drop", "extend")] = "auto"
    """After the last point the force drops to nothing, or the last slope goes on. ``"auto"`` drops it if the
    backbone has lost strength."""

    def _check(self, backbone: Sequence[Sequence[float]], limits: Sequence[float]) -> None:
        if not backbone or backbone[0][0] != 0 or backbone[0][1] == 0:
            raise self.error("a backbone starts at yield, with (0, strength); its deformations are plastic ones")
        if any(b[0] < a[0] or (b[0] == a[0] and b[1] > a[1]) for a, b in pairwise(backbone)):
            raise self.error("the backbone's deformations must rise, or stay the same where the force drops")
        if list(limits) != sorted(limits):
            raise self.error("the acceptance limits must rise")
        if self.hysteresis.rule == "elastic" and isinstance(self, InteractingHinge):
            raise self.error("an interacting hinge cannot have the elastic rule")


@record("hinges", "single")
class Hinge(_Lumped):
    """A hinge in one section ``force``, rigid until it yields. ``negative`` is the other sense's backbone.

    >>> Hinge("BEAM", "M3", [(0, 250), (0.02, 275), (0.02, 50), (0.05, 50)], limits=(0.005, 0.015, 0.02)).force
    'M3'
    """

    force: Annotated[str, one_of(*FORCES)]
    backbone: Backbone
    negative: Backbone | None = None
    _: KW_ONLY
    negative_limits: Limits | None = None

    def __post_init__(self) -> None:
        self._check(self.backbone, self.limits)
        self._check(self.backbone if self.negative is None else self.negative, self.negative_limits or ())


@record("hinges", "interacting")
class InteractingHinge(_Lumped):
    """Yields on the convex hull of the points (P, M2, M3) of ``surface``, and flows normal to it.

    The ``backbone`` scales the surface's moments by the largest plastic rotation so far, √((θ2/ratio2)² + θ3²).
    ``symmetric`` mirrors the points in both moments.
    """

    surface: Annotated[Any, StoredAs(tuple[tuple[float, float, float], ...])]
    backbone: Backbone = ((0.0, 1.0),)
    _: KW_ONLY
    symmetric: bool = False
    ratio2: Positive = 1.0

    def __post_init__(self) -> None:
        self._check(self.backbone, self.limits)


@record("hinges", "section")
class SectionHinge(HingeType):
    """A hinge in M3, M2 or P-M2-M3 that is worked out from each member's section, or from ``section``.

    Its backbone is the idealised moment-curvature curve under the axial force ``P``, tension positive, over a
    ``length`` that is by default half the depth in each direction. At failure it drops to the share ``residual`` of
    its yield moment. ``limits`` are up to three pairs of strains, of the concrete and of the steel.
    """

    refers: ClassVar[dict[str, str]] = {"section": "sections"}
    force: Annotated[str, one_of("M3", "M2", "P-M2-M3")] = "M3"
    _: KW_ONLY
    P: float | None = None
    length: Positive | None = None
    section: Name | None = None
    residual: Fraction = 0.2
    limits: Annotated[Any, StoredAs(tuple[tuple[Positive, Positive], ...]), Field(max_length=3)] = ()
    hysteresis: HysteresisField | None = None

    def __post_init__(self) -> None:
        if self.force == "P-M2-M3" and self.P is None:
            raise self.error("give the axial force P that sets its rotation capacity; compression is negative")
        if any(list(strains) != sorted(strains) for strains in zip(*self.limits, strict=True)):
            raise self.error("the strains of the acceptance limits must rise")


@record("hinges", "fibre")
class FibreHinge(HingeType):
    """The fibres of the member's section, or of ``section``, in place of its elastic properties over a ``length``."""

    refers: ClassVar[dict[str, str]] = {"section": "sections"}
    length: Positive
    section: Name | None = None


@record()
class Yielding(Record):
    """Anything that makes objects nonlinear."""

    table: ClassVar[str] = "yielding"
    on: Names


@record("yielding", "hinges")
class FrameHinges(Yielding):
    """Puts a hinge in frames, ``at`` shares of the clear length: by default at both faces."""

    refers: ClassVar[dict[str, str]] = {"hinge": "hinges"}
    hinge: Name
    at: Numbers = (0.0, 1.0)

    def __post_init__(self) -> None:
        if not self.at or not all(0 <= share <= 1 for share in self.at):
            raise self.error("'at' takes shares of the clear length, from 0 to 1")


@record("yielding", "limits")
class AxialLimits(Yielding):
    """The largest axial forces that frames carry: 0 makes a bar go slack. It takes up the slack again on reversal."""

    _: KW_ONLY
    tension: NotNegative | None = None
    compression: NotNegative | None = None

    def __post_init__(self) -> None:
        if self.tension is None and self.compression is None:
            raise self.error("give a limit in tension or in compression")


@record("yielding", "fibres")
class FibreMember(Yielding):
    """Makes frames force-based fibre members, with Lobatto ``points`` in each element.

    With a ``hinge_length`` the fibres act over that length at each face instead, which keeps softening independent
    of the mesh (Scott and Fenves 2006), and the rest stays elastic.
    """

    points: Annotated[int, Field(ge=3, le=10)] = 5
    _: KW_ONLY
    hinge_length: Positive | None = None


@record("yielding", "wall")
class WallFibres(Yielding):
    """Gives upright shells vertical fibres of ``concrete`` and ``steel`` (laws or grades), for their elastic F22.

    ``ratio`` is the steel's share of the area. The ``boundary`` lengths, at the start and end of each shell's axis 1,
    have their own concrete and ratio.
    """

    concrete: Name
    steel: Name
    ratio: Fraction
    _: KW_ONLY
    boundary: Pair = (0.0, 0.0)
    boundary_concrete: Name | None = None
    boundary_ratio: Fraction | None = None
    fibres: Annotated[int, Field(ge=2, le=FIBRE_DIVISIONS.most)] = 16
    """Across each element, and across each boundary zone in it."""

    def __post_init__(self) -> None:
        if min(self.boundary) < 0:
            raise self.error("a boundary length is negative; correct it")


@record()
class WallLayer(Record):
    """The ``areas`` of one law in equal lengths of a wall, from the start of its axis 1."""

    law: Name
    role: Annotated[str, one_of(*ROLES)]
    areas: Annotated[Any, StoredAs(tuple[NotNegative, ...]), Field(min_length=1)]


@record("yielding", "wall-layers")
class WallLayers(Yielding):
    """As :class:`WallFibres`, with any concrete and steel anywhere along each shell."""

    layers: Annotated[Sequence[WallLayer], StoredAs(tuple[WallLayer, ...]), Field(min_length=1)]
