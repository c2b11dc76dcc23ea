"""The record of the linear design procedure of TBDY 2018."""

from dataclasses import KW_ONLY
from typing import Annotated, Any

from pydantic import Field

from femcore.codes.assessment import Assessment
from femcore.codes.design import SeismicDesign
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.tbdy2018 import tables
from femcore.codes.tbdy2018.site import Site, check_use
from femcore.codes.tbdy2018.systems import System, SystemField
from femcore.errors import located
from femcore.model.fields import Name, Names, Positive, StoredAs, one_of
from femcore.model.model import Model
from femcore.model.record import record


@record("procedures", "tbdy2018")
class TBDY2018Design(SeismicDesign):
    """Chapter 4, and for a tall building stages I and II of chapter 13.

    ``system`` is a row of Table 4.1, such as ``"A11"``, or a :class:`System`. ``site`` needs DD2 and DD3, and for a
    tall building DD4.
    """

    name: Name = "TBDY"
    _: KW_ONLY
    site: Annotated[Any, StoredAs(Site)]
    system: SystemField
    system_y: SystemField = None
    """In Y, if it is not that in X."""
    BKS: Annotated[int, Field(ge=1, le=3)] = 3
    infill: Annotated[str, one_of(*tables.DRIFT_LIMITS)] = "tight"
    """Whether brittle infill and cladding are tight against the frame, or separated from it."""
    lower_system: SystemField = None
    """That of a lower part with its own R and D (4.3.6)..."""
    lower_top: Name | None = None
    """...and the level on top of it."""
    basement_by: Annotated[str, one_of("two cases", "one case")] = "two cases"
    """4.7.5 and 4.8.5, or 4.3.6."""
    Ct: Positive | None = None
    empirical_period: bool = False
    """Takes TpA as the period of the equivalent load (4.7.3.3)."""
    rigid_run: bool = True
    """Flexible floors get their eccentricity in a second run with rigid ones (4.5.10.4), or else directly."""
    vertical: Names = ()
    """More members that take the vertical spectrum (4.4.3.1)."""
    wind: bool = False
    """Adds the wind of TS 498, which a tall building always gets."""
    staged: bool = True
    """Whether a tall building takes its dead load storey by storey, as it is built (13.4.3.1)."""

    def __post_init__(self) -> None:
        super().__post_init__()
        with located(self.label):
            Rules(tables.RULES, self.rules)
            self.site.spectrum("DD2")
            check_use(self.BKS, self.occupancy)
        if not self.system:
            raise self.error("give the system, a row of Table 4.1 such as 'A11'")
        if len({system.values.ductility for system in self.systems}) > 1:
            raise self.error("both directions must have the same level of ductility (4.3.4.2); change one system")
        if bool(self.lower_system) != bool(self.lower_top):
            raise self.error("give both lower_system and lower_top, or neither")
        if self.lower_top and self.basement:
            raise self.error("4.3.6 divides a building in two; give either a basement or a lower system")

    @property
    def systems(self) -> tuple[System, System]:
        return self.system, self.system_y or self.system

    def assess(self, model: Model, started: Started = None) -> Assessment:
        from femcore.codes.tbdy2018.procedure import assess

        return assess(self, model, started)
