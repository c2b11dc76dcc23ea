"""The records of chapter 7: the procedure, and the measures that strengthen a building."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, field
from typing import Annotated, Any, ClassVar

from pydantic import Field

from femcore.codes.assessment import Assessment
from femcore.codes.design import SeismicAssessment
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.tdy2007.existing import tables
from femcore.codes.tdy2007.tables import CORNER_PERIODS
from femcore.errors import located
from femcore.model.fields import Count, Name, Names, NotNegative, Pair, Positive, Ratio, StoredAs, one_of
from femcore.model.model import Model
from femcore.model.record import Record, record

MODAL, EQUIVALENT, PUSHOVER, INCREMENTAL, HISTORY = METHODS = (
    "modal",
    "equivalent",
    "pushover",
    "incremental",
    "history",
)
_Level = Annotated[str, one_of(*tables.LEVELS[:3])]
_Points = Annotated[Any, StoredAs(tuple[str | tuple[float, float], ...])]


@record("procedures", "tdy2007-assessment")
class TDY2007Assessment(SeismicAssessment):
    """Chapter 7, for a seismic ``zone``, a ``site`` class and a level of ``knowledge`` of the building.

    Sections need ``Reinforcement``, and materials their existing strengths as grades or laws. If the model has
    strengthening measures, the building is assessed before and after them, and the verdict is that after.
    """

    refers: ClassVar[dict[str, str]] = SeismicAssessment.refers | {"seismic_hoops": "sections"}
    name: Name = "TDY"
    _: KW_ONLY
    zone: Annotated[int, Field(ge=1, le=4)]
    site: Annotated[str, one_of(*CORNER_PERIODS)]
    knowledge: Annotated[str, one_of(*tables.KNOWLEDGE)]
    method: Annotated[str, one_of(*METHODS)] = MODAL
    """The first two are linear (7.5), and the others nonlinear (7.6)."""
    use: Annotated[str, one_of(*tables.TARGETS)] | None = None
    """The row of Table 7.7; by default that of the occupancy."""
    targets: Annotated[Mapping[str, str], StoredAs(dict[str, _Level])] = field(default_factory=dict)
    """Performance levels by hazard, such as ``{"10%": "life safety"}``, in place of that row."""
    A0: Positive | None = None
    seismic_hoops: Names = ()
    """The sections whose hoops have the hooks of 3.2.8. No others confine their concrete."""
    p_delta: bool = True
    """In the nonlinear methods."""
    scaling: Annotated[str, one_of("simple", "none")] = "simple"
    """The records are scaled by 2.9, or are checked as they are and stand for the 10 % hazard."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_names("hazard", self.targets, tables.HAZARDS)
        with located(self.label):
            Rules(tables.RULES, self.rules)
        use = tables.use_of(self.use, self.occupancy)
        if self.knowledge == "limited" and use in tables.IMPORTANT_USES:
            raise self.error(f"7.2.2 does not accept limited knowledge for the use '{use}'; survey it further")
        if self.method != HISTORY:
            self.refuse_history_options(f"the method is '{self.method}'")

    def assess(self, model: Model, started: Started = None) -> Assessment:
        from femcore.codes.tdy2007.existing.procedure import assess

        return assess(self, model, started)


@record()
class Measure(Record):
    """Any strengthening. Only a :class:`TDY2007Assessment` sees it: the model stays the building as it is."""

    table: ClassVar[str] = "strengthening"


@record("strengthening", "jacket")
class Jacket(Measure):
    """Encloses the columns ``on`` in a reinforced ``section``, of the outer size and the new concrete.

    If its bars are ``continuous`` through the floors, the columns have 0.9 of that section's stiffness and strengths
    (7.10.2). Otherwise they gain only its weight and 0.9 of its design shear strength (7.10.1.1).
    """

    refers: ClassVar[dict[str, str]] = {"section": "sections"}
    on: Names
    section: Name
    _: KW_ONLY
    continuous: bool = True


@record("strengthening", "steel-cage")
class SteelCage(Measure):
    """Straps of a ``thickness`` and ``width``, at a ``spacing``, add to columns' shear strength (Eq. 7.11)."""

    on: Names
    _: KW_ONLY
    thickness: Positive
    width: Positive
    spacing: Positive
    fy: Positive

    def __post_init__(self) -> None:
        if self.width > self.spacing:
            raise self.error("the straps are wider than their spacing; give it between their centres")


@record("strengthening", "frp")
class FRPWrap(Measure):
    """Fibre-reinforced polymer right round beams or columns (Annex 7E), in ``plies`` of one ``thickness``.

    ``strips`` are a width and a spacing between centres. Only a full wrap confines a column.
    """

    on: Names
    _: KW_ONLY
    E: Positive
    thickness: Positive
    rupture_strain: Annotated[float, Field(gt=0, lt=0.1)]
    plies: Count = 1
    corner_radius: NotNegative = 0.0
    strips: Pair | None = None

    def __post_init__(self) -> None:
        if self.strips and not 0 < self.strips[0] <= self.strips[1]:
            raise self.error("strips are a width, and a spacing between centres that is no less")


@record()
class _InPlan(Measure):
    """A ``path`` is of grid points, or of x and y. It stands in ``storeys``, by default all."""

    refers: ClassVar[dict[str, str]] = {"storeys": "storeys"}
    name: Name
    path: _Points
    _: KW_ONLY
    storeys: Names = ()

    def __post_init__(self) -> None:
        if len(self.path) < 2:
            raise self.error("give a path of at least two points")


@record("strengthening", "wall")
class AddedWall(_InPlan):
    """A new wall (7.10.5), whose reinforced ``section`` is a ``Rectangle`` or a ``FlangedWall`` of its shape.

    The columns on its path become part of it, so give the section their length and their bars.
    """

    refers: ClassVar[dict[str, str]] = _InPlan.refers | {"section": "sections"}
    section: Name


@record("strengthening", "infill")
class InfillPanel(_InPlan):
    """Strengthened masonry between the two columns of its ``path`` (7.10.4), as the struts of Annex 7F.

    ``E``, ``strength`` and ``shear_strength`` replace those of the ``masonry``. The plaster's mesh has the horizontal
    ratio ``mesh_ratio`` and the yield stress ``fy``. The panel's weight must be among the model's loads.
    """

    thickness: Positive
    _: KW_ONLY
    masonry: Annotated[str, one_of(*tables.MASONRY)] = "hollow brick"
    E: Positive | None = None
    strength: Positive | None = None
    shear_strength: Positive | None = None
    mesh_ratio: Ratio = 0.0
    fy: NotNegative = 0.0

    def __post_init__(self) -> None:
        if len(self.path) != 2:
            raise self.error("give the two columns of one bay as its path")
        if self.mesh_ratio and not self.fy:
            raise self.error("give the mesh's yield stress fy")
