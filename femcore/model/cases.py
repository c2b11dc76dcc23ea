"""Linear load cases and combinations."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from femcore.model.damping import Damping, DampingField
from femcore.model.fields import (
    Factors,
    Fraction,
    ModeCount,
    Name,
    Names,
    NotNegative,
    Positive,
    StoredAs,
    Vector,
    one_of,
)
from femcore.model.groups import AnyObjects
from femcore.model.record import Record, record
from femcore.model.sections import Modifiers
from femcore.model.shells import ShellModifiers

if TYPE_CHECKING:
    from femcore.model.model import Model

GROUND_DIRECTIONS = ("X", "Y", "Z", "RX", "RY", "RZ")


@record("modifier_sets")
class ModifierSet(Record):
    """Modifiers by object or group, for the cases that name this set: cracked stiffness, for example."""

    name: Name
    frames: Annotated[Mapping[str, Modifiers], StoredAs(dict[str, Modifiers])] = field(default_factory=dict)
    shells: Annotated[Mapping[str, ShellModifiers], StoredAs(dict[str, ShellModifiers])] = field(default_factory=dict)
    _: KW_ONLY
    rigid_floors: bool = False
    """Makes every diaphragm rigid, and every storey above the base that holds none."""


@record()
class Case(Record):
    """Any case or combination."""

    table: ClassVar[str] = "cases"
    name: Name

    def prerequisites(self, model: "Model") -> list[str]:
        """The cases that must run first."""
        return []


@record()
class StructuralCase(Case):
    """A case that chooses its own stiffness and mass.

    ``after`` names a nonlinear case. A linear case then has the stiffness at its end, and a nonlinear one goes on
    from there, with its loads still acting.
    """

    refers: ClassVar[dict[str, str]] = {"modifiers": "modifier_sets", "mass_source": "mass_sources", "after": "cases"}
    _: KW_ONLY
    modifiers: Name | None = None
    mass_source: Name | None = None
    after: Name | None = None

    def prerequisites(self, model: "Model") -> list[str]:
        if self.after is None:
            return []
        if not isinstance(model.cases[self.after], NonlinearCase):
            raise model.error(self, f"'{self.after}' is not a nonlinear case, so nothing can come after it")
        if self.modifiers is not None and not isinstance(self, NonlinearCase):
            raise model.error(self, f"it has the stiffness of '{self.after}'; give the modifiers to that case instead")
        return [self.after]


@record()
class NonlinearCase(StructuralCase):
    """A case in which hinges, fibres and links can yield. What is left out is as in the case that it comes after."""

    _: KW_ONLY
    geometry: Annotated[str, one_of("linear", "p-delta", "chord", "large")] | None = None
    """``"p-delta"`` includes the members' curvature and ``"chord"`` does not; ``"large"`` lets frames turn freely."""
    second_order_on: AnyObjects | None = None
    """Limits P-delta to these objects or groups."""
    tolerance: Annotated[float, Field(ge=1e-14, le=1e-2)] | None = None
    """On the unbalanced forces, beside the acting ones."""


@record()
class Loaded(StructuralCase):
    """A case under ``loads``: factors by pattern, or by default the pattern with the case's name.

    ``acceleration`` is that of the ground, in the model's units, so its forces are -m·a.
    """

    refers: ClassVar[dict[str, str]] = StructuralCase.refers | {"factors": "patterns"}
    loads: Factors | None = None
    _: KW_ONLY
    acceleration: Vector = (0.0, 0.0, 0.0)

    @property
    def factors(self) -> Mapping[str, float]:
        if self.loads is None:
            return {} if any(self.acceleration) else {self.name: 1.0}
        return dict(self.loads)


@record("cases", "static")
class Static(Loaded):
    """Linear statics under ``loads``, by default the pattern with the case's name, and a ground ``acceleration``."""


@record("cases", "modal")
class Modal(StructuralCase):
    """The lowest ``modes`` natural modes, or fewer if fewer exist.

    With ``mass_ratio`` it gives as many as it takes to reach that share of the mass in X and in Y instead.
    Each mode has joint and storey results, and with ``element_results`` also member forces.
    """

    name: Name = "MODAL"
    modes: ModeCount = 12
    _: KW_ONLY
    mass_ratio: Annotated[float, Field(gt=0, le=1)] | None = None
    element_results: bool = False


@record()
class OnModes(Case):
    """A case that uses the modes, stiffness and mass of ``modal``; the only modal case by default."""

    refers: ClassVar[dict[str, str]] = {"modal": "cases"}
    _: KW_ONLY
    modal: Name | None = None

    def prerequisites(self, model: "Model") -> list[str]:
        return [modal_case(model, self, self.modal)]


def modal_case(model: "Model", user: Case, name: str | None, other_cure: str = "") -> str:
    """The modal case with this name, or the only one."""
    choices = [case.name for case in model.all(Modal) if name in (None, case.name)]
    if len(choices) != 1:
        raise model.error(user, f"it needs one modal case; add one, or name it with 'modal'{other_cure}")
    return choices[0]


@record()
class SpectrumLoad(Record):
    """A spectrum that acts along or about one axis, turned by ``angle`` degrees about Z."""

    refers: ClassVar[dict[str, str]] = {"spectrum": "spectra", "shaken": "mass_sources"}
    direction: Annotated[str, one_of(*GROUND_DIRECTIONS)]
    spectrum: Name
    scale: float = 1.0
    angle: float = 0.0
    _: KW_ONLY
    shaken: Name | None = None
    """A mass source with part of the modes' mass. Only that part's inertia loads the structure."""


def _spectrum_loads(value: Any) -> Any:
    if isinstance(value, Mapping):
        return [{"direction": direction, "spectrum": spectrum} for direction, spectrum in value.items()]
    return [value] if isinstance(value, SpectrumLoad) else value


@record("cases", "spectrum")
class ResponseSpectrum(OnModes):
    """Peak response to ``loads``: spectra by direction, as ``{"X": "DD2"}``, or a list of :class:`SpectrumLoad`."""

    loads: Annotated[Any, StoredAs(tuple[SpectrumLoad, ...]), BeforeValidator(_spectrum_loads)]
    _: KW_ONLY
    angle: float = 0.0
    """Turns every load about Z, in degrees."""
    scale: float = 1.0
    damping: DampingField = field(default_factory=lambda: Damping(0.05))
    modes_by: Annotated[str, one_of("CQC", "SRSS", "absolute", "GMC", "ten-percent", "double-sum")] = "CQC"
    directions_by: Annotated[str, one_of("SRSS", "absolute", "CQC3")] = "SRSS"
    secondary: Fraction = 1.0
    """With ``"absolute"``, the factor on all but the largest direction: 0.3 gives the 30 % rule."""
    rigid_frequencies: Annotated[Sequence[float], StoredAs(tuple[NotNegative, NotNegative])] = (1.0, 0.0)
    """Gupta's f1 and f2 in Hz, between which modes turn from periodic to rigid. f2 = 0 means that none does."""
    rigid_by: Annotated[str, one_of("SRSS", "absolute")] = "SRSS"
    duration: Positive | None = None
    """The strong-motion duration for ``"double-sum"``."""
    eccentricity: NotNegative = 0.0
    """Accidental eccentricity, as a share of each floor's size across the force."""
    eccentricity_by: Annotated[str, one_of("modal", "static")] = "modal"
    """Each mode's own floor forces twist the floors, or the combined ones do, as in SAP2000."""

    def __post_init__(self) -> None:
        if not self.loads:
            raise self.error("give at least one load, such as {'X': 'the name of a spectrum'}")
        if self.modes_by == "double-sum" and self.duration is None:
            raise self.error("the double sum needs the strong-motion 'duration'")
        if self.directions_by == "CQC3":
            quadratic = self.modes_by in ("CQC", "SRSS", "GMC") and self.rigid_by == "SRSS"
            if not quadratic or (self.eccentricity and self.eccentricity_by == "modal"):
                raise self.error(
                    "CQC3 needs modes by CQC, SRSS or GMC, rigid_by SRSS, and a static eccentricity if any"
                )
        low, high = self.rigid_frequencies
        if high and not 0 < low < high:
            raise self.error("rigid_frequencies must be 0 < f1 < f2, or have f2 = 0")


def _factored(value: Any) -> Any:
    """Pairs of name and factor, since an envelope may hold one case twice, with opposite signs."""
    if isinstance(value, Mapping):
        return list(value.items())
    terms = value if isinstance(value, list | tuple) else [value]
    return [(term, 1.0) if isinstance(term, str | int) else term for term in terms]


@record("cases", "combination")
class Combination(Case):
    """Factored cases or other combinations, joined by a ``rule``.

    ``"add"`` sums them, taking a spectrum with both signs; ``"envelope"`` takes their extremes; ``"absolute"`` and
    ``"SRSS"`` join their magnitudes; ``"range"`` sums only those that make each extreme worse.
    """

    refers: ClassVar[dict[str, str]] = {"names": "cases"}
    cases: Annotated[Any, StoredAs(tuple[tuple[Name, float], ...]), BeforeValidator(_factored)]
    rule: Annotated[str, one_of("add", "envelope", "absolute", "SRSS", "range")] = "add"

    def __post_init__(self) -> None:
        if not self.cases:
            raise self.error("give at least one case")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.cases)

    def prerequisites(self, model: "Model") -> list[str]:
        return list(self.names)


@record()
class Part(Record):
    """The frames, shells or storeys ``on`` which a ``case`` holds, times a ``factor``.

    With ``supports`` it holds for the reactions at their joints too.
    """

    refers: ClassVar[dict[str, str]] = {"case": "cases"}
    on: Names
    case: Name
    factor: Positive = 1.0
    _: KW_ONLY
    supports: bool = False


@record("cases", "by-part")
class ByPart(Case):
    """The results of ``case``, except in ``parts`` of the structure that take another's. The last part wins.

    The parts are not in equilibrium with each other. A section cut gets the extremes of all the cases.
    """

    refers: ClassVar[dict[str, str]] = {"case": "cases"}
    case: Name
    parts: Annotated[Sequence[Part], StoredAs(tuple[Part, ...])]

    def prerequisites(self, model: "Model") -> list[str]:
        return [self.case, *(part.case for part in self.parts)]
