"""What the records of the seismic procedures share."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import Annotated, Any, ClassVar

from femcore.codes.procedure import Procedure
from femcore.errors import unknown
from femcore.model.fields import Count, Factors, Fraction, Name, Names, NotNegative, Pair, Positive, StoredAs, one_of
from femcore.model.record import record

IRREGULARITIES = {
    "A1": "torsion",
    "A2": "floor openings",
    "A3": "projections in plan",
    "B1": "weak storey",
    "B2": "soft storey",
    "B3": "discontinuous columns or walls",
}
OCCUPANCIES = (
    "housing",
    "office",
    "hotel",
    "hospital",
    "car park",
    "school",
    "dormitory",
    "assembly",
    "shop",
    "storage",
)
_FROM_THE_ANALYSIS = ("A1", "B1", "B2")


@record()
class SeismicProcedure(Procedure):
    """``dead``, ``live``, ``snow`` and ``soil`` name the load patterns of each kind."""

    refers: ClassVar[dict[str, str]] = {"patterns": "patterns", "mass_source": "mass_sources"}
    _: KW_ONLY
    dead: Names
    live: Names = ()
    snow: Names = ()
    soil: Names = ()
    occupancy: Annotated[str, one_of(*OCCUPANCIES)] | None = None
    """Gives the share of the live load that is mass."""
    live_shares: Factors = field(default_factory=dict)
    """That share, for the live patterns that do not follow the occupancy."""
    mass_source: Name | None = None
    """Replaces the regulation's mass."""
    basement: Name | None = None
    """The level on top of a rigid basement."""
    roof: Name | None = None
    """The level up to which the height is measured, if there is a light penthouse on it."""
    roles: Annotated[Mapping[str, Any], StoredAs(dict[str, Names])] = field(default_factory=dict)
    """Objects or groups by role, where that is not the one found from their geometry."""
    rules: Annotated[Mapping[str, float], StoredAs(dict[str, NotNegative])] = field(default_factory=dict)
    """Replace numbers of the regulation, by the names in the assessment's table ``rules``."""

    def __post_init__(self) -> None:
        if not self.dead:
            raise self.error("name the dead load patterns")
        if twice := [name for name in self.patterns if self.patterns.count(name) > 1]:
            raise self.error(f"pattern '{twice[0]}' is named twice; keep one")
        self._check_names("live pattern", self.live_shares, self.live)
        if not all(0 <= share <= 1 for share in self.live_shares.values()):
            raise self.error("live_shares must be from 0 to 1")
        if set(self.live) - set(self.live_shares) and not (self.occupancy or self._needs_no_live_share):
            raise self.error(f"give the occupancy, which sets the live load's share: {', '.join(OCCUPANCIES)}")

    @property
    def _needs_no_live_share(self) -> bool:
        return False

    def _check_names(self, kind: str, given: Iterable[str], known: Collection[str]) -> None:
        for name in given:
            if name not in known:
                raise self.error(unknown(kind, name, known))

    @property
    def patterns(self) -> tuple[str, ...]:
        return (*self.dead, *self.live, *self.snow, *self.soil)

    def shares(self, live: float, snow: float, dead: float = 1.0) -> dict[str, float]:
        """The factor on each pattern of weight, where the occupancy gives the share ``live``."""
        shares = dict.fromkeys(self.dead, dead) | dict.fromkeys(self.live, live) | dict(self.live_shares)
        return shares | dict.fromkeys(self.snow, snow)


@record()
class SeismicAssessment(SeismicProcedure):
    """The performance of a reinforced building. These options are for the methods that run nonlinear histories."""

    refers: ClassVar[dict[str, str]] = SeismicProcedure.refers | {"recordings": "recordings"}
    _: KW_ONLY
    recordings: Names = ()
    """By default, all of the model's."""
    scaling: Annotated[str, one_of("simple", "matched", "none")] = "simple"
    """The records are scaled to the spectrum, have been matched to it, or are checked as they are."""
    dt: Positive | None = None
    """By default, each record's own."""

    def refuse_history_options(self, reason: str) -> None:
        """For a method that would ignore them."""
        if self.recordings or self.dt or self.scaling != "simple":
            raise self.error(f"recordings, scaling and dt are for histories, and {reason}; leave them out")


@record()
class SeismicDesign(SeismicProcedure):
    """The linear design of a new building."""

    refers: ClassVar[dict[str, str]] = SeismicProcedure.refers | {"modifiers": "modifier_sets"}
    _: KW_ONLY
    modifiers: Name | None = None
    """A modifier set that replaces the regulation's stiffness."""
    method: Annotated[str, one_of("modal", "equivalent")] = "modal"
    modes: Count | None = None
    """By default, as many as the regulation needs."""
    periods: Annotated[Mapping[str, float], StoredAs(dict[str, Positive])] = field(default_factory=dict)
    """Replace the dominant periods, by direction."""
    eccentricity: Fraction = 0.05
    eccentricity_by: Annotated[str, one_of("modal", "static")] = "modal"
    irregularities: Annotated[Mapping[str, bool], StoredAs(dict[str, bool])] = field(default_factory=dict)
    """Whether each is present, where the model does not tell."""
    infill_areas: Annotated[Mapping[str, Sequence[float]], StoredAs(dict[str, Pair])] = field(default_factory=dict)
    """By storey: the plan area of the infill walls along X and along Y, for B1."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_names("direction", self.periods, ("X", "Y"))
        self._check_names("irregularity", self.irregularities, IRREGULARITIES)
        if any(min(areas) < 0 for areas in self.infill_areas.values()):
            raise self.error("infill_areas cannot be negative")
        for kind in _FROM_THE_ANALYSIS:
            if self.irregularities.get(kind) is False:
                raise self.error(f"{kind} is computed, and cannot be declared absent; leave it out")

    @property
    def _needs_no_live_share(self) -> bool:
        return bool(self.mass_source)
