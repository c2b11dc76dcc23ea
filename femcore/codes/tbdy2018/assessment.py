"""The record of the nonlinear procedures of TBDY 2018."""

from dataclasses import KW_ONLY
from typing import Annotated, Any

from pydantic import Field

from femcore.codes.assessment import Assessment
from femcore.codes.design import SeismicAssessment
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.tbdy2018 import limits, site, tables
from femcore.codes.tbdy2018.site import Site
from femcore.errors import located
from femcore.model.fields import Name, StoredAs, one_of
from femcore.model.model import Model
from femcore.model.record import record


@record("procedures", "tbdy2018-assessment")
class TBDY2018Assessment(SeismicAssessment):
    """Chapter 5 for a new concrete building, and for a tall one the nonlinear stages of chapter 13.

    Hinges and fibres are made from the ``Reinforcement``, at the expected strengths. ``site`` needs DD2, which gives
    the classes, and the ``level`` that is assessed.
    """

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

    def __post_init__(self) -> None:
        super().__post_init__()
        with located(self.label):
            Rules(tables.NONLINEAR_RULES, self.rules)
            self.site.spectrum("DD2")
            site.check_use(self.BKS, self.occupancy)
        if self.method != "history":
            self.refuse_history_options(f"the method is '{self.method}'")

    def assess(self, model: Model, started: Started = None) -> Assessment:
        from femcore.codes.tbdy2018.performance.procedure import assess

        return assess(self, model, started)
