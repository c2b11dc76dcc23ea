"""The record of the linear design procedure of TDY 2007."""

from dataclasses import KW_ONLY
from typing import Annotated

from pydantic import Field

from femcore.codes.assessment import Assessment
from femcore.codes.design import SeismicDesign
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.tdy2007 import tables
from femcore.codes.tdy2007.factors import DUCTILITIES, tabulated_R
from femcore.errors import located
from femcore.model.fields import Name, Positive, one_of
from femcore.model.model import Model
from femcore.model.record import record

_IMPORTANCE = {"hospital": 1.5, "school": 1.4, "dormitory": 1.4, "assembly": 1.2}
"""Table 2.3: the occupancies whose I is over one."""


@record("procedures", "tdy2007")
class TDY2007Design(SeismicDesign):
    """Chapter 2, for a seismic ``zone``, a ``site`` class and a ``system`` of Table 2.5.

    ``A0`` and ``R`` replace the values of the tables, which are not confirmed against the regulation's text.
    """

    name: Name = "TDY"
    _: KW_ONLY
    zone: Annotated[int, Field(ge=1, le=4)]
    site: Annotated[str, one_of(*tables.CORNER_PERIODS)]
    system: Annotated[str, one_of(*tables.SYSTEMS)]
    system_y: Annotated[str, one_of(*tables.SYSTEMS)] | None = None
    """In Y, if it is not that in X."""
    ductility: Annotated[str, one_of(*DUCTILITIES)]
    importance: Annotated[float, Field(ge=1, le=1.5)] = 1.0
    A0: Positive | None = None
    R: Positive | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        with located(self.label):
            Rules(tables.RULES, self.rules)
            for system in self.systems:
                tabulated_R(system, self.ductility)
        if (needed := _IMPORTANCE.get(self.occupancy or "", 1)) > self.importance:
            raise self.error(f"Table 2.3 asks more of the occupancy '{self.occupancy}'; set importance = {needed}")

    @property
    def systems(self) -> tuple[str, str]:
        return self.system, self.system_y or self.system

    def assess(self, model: Model, started: Started = None) -> Assessment:
        from femcore.codes.tdy2007.procedure import Chapter2

        return Chapter2(self, model, started).assess()
