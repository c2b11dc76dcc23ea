"""The record of the procedure."""

from dataclasses import KW_ONLY
from typing import Annotated, Any, ClassVar

from femcore.codes.assessment import Assessment
from femcore.codes.design import SeismicAssessment
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.ryteie2019.tables import RULES
from femcore.codes.tbdy2018.site import LEVELS, Site
from femcore.errors import located
from femcore.model.fields import Name, Names, Positive, StoredAs, one_of
from femcore.model.model import Model
from femcore.model.record import record

_MAY_BE_ZERO = ("residual", "brittle_reach", "unloading", "energy", "axial_share", "beam_share")
_SHARES = ("residual", "brittle_reach", "unloading", "pinch_rotation", "pinch_moment", "least_softening", "damping")


@record("procedures", "ryteie2019-assessment")
class RYTEIE2019Assessment(SeismicAssessment):
    """Whether an existing concrete building is risky, by the low-, mid- or high-rise method that its size calls for.

    The model's materials have their existing strengths. The earthquake is the ``site``'s at ``level``, times ``scale``.
    """

    refers: ClassVar[dict[str, str]] = SeismicAssessment.refers | {"seismic_hoops": "sections"}
    name: Name = "RYTEIE"
    _: KW_ONLY
    site: Annotated[Any, StoredAs(Site)]
    knowledge: Annotated[str, one_of("minimum", "comprehensive")]
    level: Annotated[str, one_of(*LEVELS)] = "DD2"
    scale: Positive = 1.0
    seismic_hoops: Names = ()
    """The sections whose hoops have 135° hooks at both ends. No others confine their concrete."""
    tables_file: Name | None = None
    """Replaces the tables of chapter 4."""
    pairing: Annotated[str, one_of("shape", "order")] = "shape"
    """How the modes of a softened mid-rise building are matched with its first ones."""

    def __post_init__(self) -> None:
        super().__post_init__()
        with located(self.label):
            Rules(RULES, self.rules)
            self.site.spectrum(self.level)
        for name, value in self.rules.items():
            if not value and name not in _MAY_BE_ZERO:
                raise self.error(f"the rule '{name}' is 0; give a positive value")
            if value > 1 and name in _SHARES:
                raise self.error(f"the rule '{name}' is {value:g}; give a share, up to 1")

    def assess(self, model: Model, started: Started = None) -> Assessment:
        from femcore.codes.ryteie2019.procedure import assess

        return assess(self, model, started)
