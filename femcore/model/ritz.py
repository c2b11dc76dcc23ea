"""Load-dependent Ritz vectors."""

from dataclasses import KW_ONLY, field
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from femcore.model.cases import GROUND_DIRECTIONS, Modal
from femcore.model.fields import Count, Name, Names, StoredAs, one_of
from femcore.model.histories import ground_or_pattern
from femcore.model.record import Record, record


@record()
class RitzLoad(Record):
    """A starting load: a ``direction`` of the ground, a ``pattern``, or the laws and dashpots of some ``links``.

    It gives at most ``cycles`` vectors, and no more once its dynamic participation has reached ``target``.
    """

    refers: ClassVar[dict[str, str]] = {"pattern": "patterns"}
    direction: Annotated[str, one_of(*GROUND_DIRECTIONS)] | None = None
    _: KW_ONLY
    pattern: Name | None = None
    links: Names = ()
    cycles: Count | None = None
    target: Annotated[float, Field(gt=0, le=1)] | None = None
    angle: ClassVar[float] = 0.0

    def __post_init__(self) -> None:
        if sum(map(bool, (self.direction, self.pattern, self.links))) != 1:
            raise self.error("give one of a direction, a pattern or links")


def _ritz_loads(value: Any) -> Any:
    loads = value if isinstance(value, list | tuple) else [value]
    return [ground_or_pattern(load) if isinstance(load, str) else load for load in loads]


@record("cases", "ritz")
class Ritz(Modal):
    """Up to ``modes`` vectors that ``loads`` excite: directions, patterns or :class:`RitzLoad` records.

    They serve wherever modes do. ``mass_ratio`` is the target of the directions that have none.
    """

    loads: Annotated[Any, StoredAs(tuple[RitzLoad, ...]), BeforeValidator(_ritz_loads)] = field(
        default_factory=lambda: (RitzLoad("X"), RitzLoad("Y"))
    )

    def __post_init__(self) -> None:
        if not self.loads:
            raise self.error("give at least one load, such as 'X'")
