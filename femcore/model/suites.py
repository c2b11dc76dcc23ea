"""Suites: one history, run for many recordings, orientations and scales."""

import itertools
from collections.abc import Iterable
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field, PlainValidator

from femcore.model.cases import Case
from femcore.model.fields import Name, Names, NotNegative, Numbers, Positive, spelling, words
from femcore.model.histories import History
from femcore.model.record import Record, record
from femcore.model.time_functions import TimeSeries
from femcore.motions.motion import Motion
from femcore.motions.pairs import check_pair

if TYPE_CHECKING:
    from femcore.model.model import Model


def _components(value: Any) -> tuple[str | Motion, ...]:
    parts = tuple(value) if isinstance(value, list | tuple) else (value,)
    if not 1 <= len(parts) <= 3 or not all(isinstance(part, str | Motion) for part in parts):
        raise ValueError("it should be one to three motions, or names of functions")
    return parts


def _directions(value: Any) -> tuple[str, ...]:
    return tuple(spelling(word, "XYZ", "direction") for word in words(value))


@record("recordings")
class Recording(Record):
    """The ``components`` of one ground motion, horizontal first: motions, or the names of time functions."""

    refers: ClassVar[dict[str, str]] = {"components": "histories"}
    name: Name
    components: Annotated[Any, PlainValidator(_components)]
    scale: Positive = 1.0
    _: KW_ONLY
    event: str = ""
    """The earthquake, which regulations ask for; by default that of its motions."""

    def entries(self, model: "Model") -> Iterable[Record]:
        if len(self.components) > 1 and all(isinstance(part, Motion) for part in self.components[:2]):
            check_pair(*self.components[:2])
        names = []
        for number, part in enumerate(self.components, 1):
            names.append(f"{self.name} {number}" if isinstance(part, Motion) else part)
            if isinstance(part, Motion):
                yield TimeSeries.of(names[-1], part)
        events = [self.event, *(part.event for part in self.components if isinstance(part, Motion))]
        yield self.with_checked(components=tuple(names), event=next(filter(None, events), ""))


@record("cases", "suite")
class Suite(Case):
    """The history ``case`` under each of ``recordings`` (by default all), at each angle and each level.

    The levels are ``scales``, or ``intensities`` in g to which every recording is scaled. The components act in
    ``directions``, in place of the history's own ground motions; a history that only suites use needs no loads.
    """

    refers: ClassVar[dict[str, str]] = {"case": "cases", "recordings": "recordings"}
    case: Name
    recordings: Names = ()
    _: KW_ONLY
    angles: Numbers = (0.0,)
    scales: Numbers = ()
    intensities: Numbers = ()
    period: NotNegative | None = None
    """An intensity is the geometric mean of the horizontal components' 5 % spectra at this period; 0 is the PGA."""
    directions: Annotated[Any, PlainValidator(_directions)] = ("X", "Y", "Z")
    """Components beyond these are left out."""
    until_collapse: bool = False
    """Each recording and angle climbs the levels, and stops at its first collapse."""
    refine: Annotated[int, Field(ge=0, le=20)] = 0
    """How many more runs halve the gap below that collapse."""

    def __post_init__(self) -> None:
        if self.scales and self.intensities:
            raise self.error("give either scales or intensities")
        if self.intensities and self.period is None:
            raise self.error("give the period of its intensities, or 0 for the peak ground acceleration")
        if any(later <= earlier for earlier, later in itertools.pairwise((0, *self.levels))):
            raise self.error("list its scales or intensities in rising order, above zero")
        for what in ("angles", "directions", "recordings"):
            given = getattr(self, what)
            if len(set(given)) < len(given) or not (given or what == "recordings"):
                raise self.error(f"give its {what}, each once")
        if self.refine and not self.until_collapse:
            raise self.error("refine needs until_collapse")

    @property
    def levels(self) -> tuple[float, ...]:
        return tuple(self.scales or self.intensities or (1.0,))

    def history(self, model: "Model") -> History:
        if not isinstance(found := model.cases[self.case], History):
            raise model.error(self, f"'{self.case}' is not a time history; name one")
        return found

    def prerequisites(self, model: "Model") -> list[str]:
        return self.history(model).prerequisites(model)


def templates(model: "Model") -> set[str]:
    """The histories that have no load of their own, and are there for suites."""
    histories = (suite.history(model) for suite in model.all(Suite))
    return {history.name for history in histories if not (history.loads or history.initial)}
