"""The record of the nonlinear procedures of TBDY 2018."""

from dataclasses import KW_ONLY
from typing import Annotated, Any, ClassVar

from pydantic import Field

from femcore.codes.assessment import Assessment
from femcore.codes.design import SeismicProcedure
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.tbdy2018 import limits, site, tables
from femcore.codes.tbdy2018.site import Site
from femcore.errors import located
from femcore.model.fields import Name, Names, Positive, StoredAs, one_of
from femcore.model.model import Model
from femcore.model.record import record


@record("procedures", "tbdy2018-assessment")
class TBDY2018Assessment(SeismicProcedure):
    """Chapter 5 for a new concrete building, and for a tall one the nonlinear stages of chapter 13.

    Hinges and fibres are made from the ``Reinforcement``, at the expected strengths. ``site`` needs DD2, which gives
    the classes, and the ``level`` that is assessed.
    """

    refers: ClassVar[dict[str, str]] = SeismicProcedure.refers | {"recordings": "recordings"}
    name: Name = "TBDY"
    _: KW_ONLY
    site: Annotated[Any, StoredAs(Site)]
    BKS: Annotated[int, Field(ge=1, le=3)] = 3
    method: Annotated[str, one_of("history", "pushover")] = "history"
    level: Annotated[str, one_of(*site.LEVELS)] | None = None
    """Of the ground motion; by default the strongest that Table 3.4 asks for..."""
    target: Annotated[str, one_of(*limits.LEVELS, "GO")] | None = None
    """...and its performance level."""
    stiffness: Annotated[str, one_of("Eq. 5.2", "Table 4.2")] = "Eq. 5.2"
    """Of beams and columns, between their hinges."""
    recordings: Names = ()
    """By default, all of the model's."""
    scaling: Annotated[str, one_of("simple", "matched", "none")] = "simple"
    """The records are scaled by 2.5.2, have been matched to the spectrum (2.5.3), or are checked as they are."""
    dt: Positive | None = None
    """By default, each record's own."""

    def __post_init__(self) -> None:
        super().__post_init__()
        with located(self.label):
            Rules(tables.RULES, self.rules)
            self.site.spectrum("DD2")
            site.check_use(self.BKS, self.occupancy)

    def assess(self, model: Model, started: Started = None) -> Assessment:
        from femcore.codes.tbdy2018.performance.procedure import assess

        return assess(self, model, started)
