"""What is inside a section: bars, hoops and fibres. All sizes are in the model's units.

A point is (y, z), along local axes 2 and 3. It is measured from the middle of a standard shape's depth and width, and
in a ``Polygon`` or ``FlangedWall`` from the origin of the section's own points.
"""

import numbers
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Annotated, Any, ClassVar, TypeAlias

from pydantic import BeforeValidator, Field

from femcore import limits
from femcore.model.fields import Count, Name, NotNegative, Pair, Positive, StoredAs, one_of
from femcore.model.polygons import Outline, enclosed
from femcore.model.record import Record, record

ROLES = ("cover", "core", "bar", "steel")


def _rows(value: Any) -> Any:
    """One row of numbers stands for a list of one."""
    try:
        return [value] if isinstance(value[0], numbers.Number) else value
    except (TypeError, LookupError):
        return value


def _both(value: Any) -> Any:
    return (value, value) if isinstance(value, numbers.Number) else value


_Legs: TypeAlias = Annotated[int, Field(ge=2, le=limits.BARS.most)]
_Divisions: TypeAlias = Annotated[int, Field(ge=1, le=limits.FIBRE_DIVISIONS.most)]
Bars: TypeAlias = Annotated[Any, StoredAs(tuple[tuple[Count, Positive], ...]), BeforeValidator(_rows)]
"""A count and a diameter, or a list of such pairs."""
Sized: TypeAlias = Annotated[Any, StoredAs(tuple[tuple[float, float, Positive], ...]), BeforeValidator(_rows)]
"""Rows of y, z and a size."""


@record()
class Hoops(Record):
    """Transverse steel, at a ``spacing`` between centres.

    ``legs`` counts those that run along axis 2 and along axis 3, the hoop's own two included; in a boundary zone,
    along the wall and across it. ``steel`` is that of the bars unless it is given.
    """

    diameter: Positive
    spacing: Positive
    legs: Annotated[Any, StoredAs(tuple[_Legs, _Legs]), BeforeValidator(_both)] = (2, 2)
    _: KW_ONLY
    spiral: bool = False
    steel: Name | None = None

    def __post_init__(self) -> None:
        if self.spacing < self.diameter:
            raise self.error("the spacing is less than the diameter; give the diameter first")


@record()
class Caged(Record):
    """Bars inside the hoops: ``bars`` all round, or rows at the ``top`` and ``bottom`` and on each of the ``sides``."""

    _: KW_ONLY
    bars: Bars = ()
    top: Bars = ()
    bottom: Bars = ()
    sides: Bars = ()
    hoops: Hoops | None = None

    @property
    def in_rows(self) -> bool:
        return bool(self.top or self.bottom or self.sides)

    def __post_init__(self) -> None:
        limits.BARS.check(sum(count for count, _ in (*self.bars, *self.top, *self.bottom, *self.sides)), self.label)
        if self.bars and self.in_rows:
            raise self.error("give either bars, which go all round, or top, bottom and sides")


@record()
class Cage(Caged):
    """Bars and hoops in part of a section. The cover is measured in from ``outline``."""

    outline: Outline

    def __post_init__(self) -> None:
        super().__post_init__()
        enclosed(self, self.outline)


@record()
class BoundaryZones(Record):
    """A cage at each end and junction of a wall, reaching ``length`` from the end, or from the junction's far face.

    ``bars`` are those of one end. A larger zone gets more of them, at about the same spacing.
    """

    length: Positive
    bars: Bars
    hoops: Hoops | None = None

    def __post_init__(self) -> None:
        if not self.bars:
            raise self.error("give the count and diameter of the bars in one zone")


@record("reinforcement")
class Reinforcement(Caged):
    """The steel in the section of this ``name``. ``cover`` is clear, to the hoops or else to the bars.

    ``steel`` names a grade, a material or a law. ``web`` is the diameter and spacing of bars on every face outside the
    cages, and ``loose`` lists y, z and diameter of any others. A jacket is cast ``around`` another section, whose
    origin is at ``offset``. ``divisions`` cut the depth and width into fibres. ``core_law`` and ``cover_law`` are
    used as they are, in place of the concrete's law and its confined version.
    """

    refers: ClassVar[dict[str, str]] = {
        "name": "sections",
        "around": "sections",
        "core_law": "laws",
        "cover_law": "laws",
    }
    name: Name
    steel: Name
    cover: NotNegative
    _: KW_ONLY
    boundary: BoundaryZones | None = None
    cages: Annotated[Sequence[Cage], StoredAs(tuple[Cage, ...])] = ()
    web: Annotated[Any, StoredAs(tuple[Positive, Positive] | None)] = None
    loose: Sized = ()
    around: Name | None = None
    offset: Pair = (0.0, 0.0)
    divisions: Annotated[Any, StoredAs(tuple[_Divisions, _Divisions] | None), BeforeValidator(_both)] = None
    displace: bool = True
    """Whether the bars' area is taken out of the concrete."""
    core_law: Name | None = None
    cover_law: Name | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.bars or self.in_rows or self.boundary or self.cages or self.web or self.loose or self.around):
            raise self.error("it has no bars; give bars, top and bottom, boundary, cages, web or loose")


@record("fibres")
class Fibres(Record):
    """Fibres of one law, as rows of y, z and area.

    They are added to a section that has ``Reinforcement``. Any other section is then made of its ``Fibres`` alone.
    """

    refers: ClassVar[dict[str, str]] = {"section": "sections"}
    section: Name
    law: Name
    points: Sized
    role: Annotated[str, one_of(*ROLES)] | None = None
    """What their strains are reported as: by default cover if the law is a concrete's, and otherwise steel."""

    def __post_init__(self) -> None:
        if not self.points:
            raise self.error("give at least one fibre, as y, z and area")
