"""Uniaxial laws: stress against strain in a fibre, or force against deformation in a link.

Tension is positive, but strengths and strains are given as magnitudes, in the model's units.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, field, replace
from itertools import pairwise, permutations
from typing import Annotated, Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field

from femcore.arrays import Floats, floats
from femcore.errors import InputError, UnsupportedError, located
from femcore.materials.confinement import Confinement
from femcore.materials.laws.values import RULES, Rule, Uniaxial, failure_strain, multilinear_law
from femcore.model.fields import Name, NotNegative, Numbers, Positive, Ratio, StoredAs, one_of
from femcore.model.record import Record, record
from femcore.units import Units

Points: TypeAlias = Annotated[Sequence[Sequence[float]], StoredAs(tuple[tuple[NotNegative, NotNegative], ...])]
_Share: TypeAlias = Annotated[float, Field(gt=0, le=1)]


class Driven(NamedTuple):
    """A law's answer at each point of a history."""

    strain: Floats
    stress: Floats
    tangent: Floats


class StrainLimits(NamedTuple):
    """The magnitudes of strain at which a law yields, and fails in compression and in tension."""

    yielding: float = math.inf
    crushing: float = math.inf
    rupture: float = math.inf


@record()
class Law(Record):
    """Any uniaxial law. One that has a material's name is that material's law."""

    table: ClassVar[str] = "laws"
    name: Name

    def uniaxial(self, units: Units) -> Uniaxial:
        """The law as the kernels take it."""
        raise self.error("this is a base class; use one of its kinds")

    def initial_stiffness(self, units: Units) -> float:
        law = self.uniaxial(units)
        return 0.0 if getattr(self, "opening", 0) else law.modulus

    def strain_limits(self, units: Units) -> StrainLimits:
        law = self.uniaxial(units)
        return StrainLimits(law.strength / law.modulus if law.strength else math.inf)

    def confined(self, hoops: Confinement, units: Units) -> "Law":
        """The law of this material inside hoops. Only the concrete laws gain from them."""
        return self

    def drive(self, strains: ArrayLike, units: str = "N, mm") -> Driven:
        """Take the law alone through a history of strains. Only a law made from a grade needs the ``units``.

        >>> Bilinear("STEEL", 200e3, 400, 0.01).drive([0.001, 0.012, 0.0]).stress.round(6).tolist()
        [200.0, 420.0, -396.0]
        """
        from femcore.materials.laws.fibres import drive

        history = np.atleast_1d(floats(strains))
        if history.ndim != 1 or not np.isfinite(history).all():
            raise self.error("the strains must be one list of finite numbers")
        return Driven(history, *drive(self.uniaxial(Units.parse(units)), history))


@record("laws", "elastic")
class Elastic(Law):
    """Linear, with another modulus in ``compression`` if that is given."""

    E: NotNegative
    _: KW_ONLY
    compression: NotNegative | None = None

    def uniaxial(self, units: Units) -> Uniaxial:
        compression = self.E if self.compression is None else self.compression
        return Uniaxial("elastic", (self.E, compression, 0.0, 0.0), max(self.E, compression))


@record("laws", "gap")
class Gap(Law):
    """Carries compression only, once it has shortened by ``opening``."""

    stiffness: Positive
    opening: NotNegative = 0.0

    def uniaxial(self, units: Units) -> Uniaxial:
        return Uniaxial("elastic", (0.0, self.stiffness, 0.0, self.opening), self.stiffness)


@record("laws", "hook")
class Hook(Law):
    """Carries tension only, once it has stretched by ``opening``."""

    stiffness: Positive
    opening: NotNegative = 0.0

    def uniaxial(self, units: Units) -> Uniaxial:
        return Uniaxial("elastic", (self.stiffness, 0.0, self.opening, 0.0), self.stiffness)


@record("laws", "bilinear")
class Bilinear(Law):
    """Yields at ``fy``, or at ``compression`` in that sense, and hardens kinematically at ``hardening`` times E."""

    E: Positive
    fy: Positive
    hardening: Ratio = 0.0
    _: KW_ONLY
    compression: Positive | None = None

    def uniaxial(self, units: Units) -> Uniaxial:
        return Uniaxial("bilinear", (self.E, self.fy, self.compression or self.fy, self.hardening), self.E, self.fy)


@record("laws", "wen")
class Wen(Law):
    """Bilinear with a smooth yield, which is sharper for a larger ``exponent``."""

    stiffness: Positive
    strength: Positive
    hardening: Ratio = 0.0
    exponent: Annotated[float, Field(ge=1, le=1000)] = 2.0

    def uniaxial(self, units: Units) -> Uniaxial:
        values = (self.stiffness, self.strength, self.hardening, self.exponent)
        return Uniaxial("wen", values, self.stiffness, self.strength)


@record("laws", "menegotto-pinto")
class MenegottoPinto(Law):
    """Steel with the Bauschinger effect. ``r0``, ``cr1`` and ``cr2`` shape the bend, as in OpenSees's Steel02."""

    E: Positive
    fy: Positive
    hardening: Ratio = 0.01
    _: KW_ONLY
    r0: Annotated[float, Field(ge=1, le=1000)] = 20.0
    cr1: Ratio = 0.925
    cr2: Positive = 0.15

    def uniaxial(self, units: Units) -> Uniaxial:
        values = (self.E, self.fy, self.hardening, self.r0, self.cr1, self.cr2)
        return Uniaxial("menegotto-pinto", values, self.E, self.fy)


@record("laws", "reinforcing-steel")
class ReinforcingSteel(Law):
    """A plateau at ``fy`` up to ``hardening_strain``, then a parabola to ``fu`` at ``ultimate_strain``.

    The bar ruptures over the next tenth of that strain.
    """

    E: Positive
    fy: Positive
    fu: Positive
    hardening_strain: Positive = 0.008
    ultimate_strain: Positive = 0.08

    def __post_init__(self) -> None:
        if self.fu < self.fy or not self.fy / self.E <= self.hardening_strain < self.ultimate_strain:
            raise self.error("it needs fu ≥ fy, and fy/E ≤ hardening_strain < ultimate_strain")

    def uniaxial(self, units: Units) -> Uniaxial:
        values = (self.E, self.fy, self.fu, self.hardening_strain, self.ultimate_strain)
        return Uniaxial("reinforcing", values, self.E, self.fy)

    def strain_limits(self, units: Units) -> StrainLimits:
        return StrainLimits(self.fy / self.E, self.ultimate_strain, self.ultimate_strain)


@record()
class Concrete(Law):
    """Concrete that unloads by Karsan and Jirsa's rule.

    With a tensile strength ``ft`` it softens linearly to nothing at ``open_strain``, by default ten times the
    cracking strain.
    """

    _: KW_ONLY
    ft: NotNegative = 0.0
    open_strain: Positive | None = None

    def _concrete(
        self, kind: str, modulus: float, strength: float, peak: float, ultimate: float, last: float
    ) -> Uniaxial:
        open_strain = self.open_strain or 10 * self.ft / modulus
        if self.ft and open_strain <= self.ft / modulus:
            raise self.error("open_strain must be more than the cracking strain")
        values = modulus, strength, peak, ultimate, self.ft, open_strain, last
        return Uniaxial(kind if self.ft else f"cracked {kind}", values, modulus, strength)


@record("laws", "kent-park")
class KentPark(Concrete):
    """Kent-Scott-Park: a parabola to ``fc``, then a line to the ``residual`` stress, by default a fifth of it."""

    fc: Positive
    peak_strain: Positive = 0.002
    residual: NotNegative | None = None
    ultimate_strain: Positive = 0.006

    def __post_init__(self) -> None:
        if self.ultimate_strain <= self.peak_strain:
            raise self.error("ultimate_strain must be more than peak_strain")

    @property
    def _residual(self) -> float:
        return 0.2 * self.fc if self.residual is None else self.residual

    def uniaxial(self, units: Units) -> Uniaxial:
        modulus = 2 * self.fc / self.peak_strain
        return self._concrete("kent-park", modulus, self.fc, self.peak_strain, self.ultimate_strain, self._residual)

    def strain_limits(self, units: Units) -> StrainLimits:
        return StrainLimits(crushing=self.ultimate_strain)

    def confined(self, hoops: Confinement, units: Units) -> Law:
        """Scott, Park and Priestley (1982): K times the strength, and half of it is lost later by ε50h."""
        ratio, ties = hoops.volumetric_ratio, hoops.ties
        gain, delay = 1 + ratio * ties.strength / self.fc, 0.75 * ratio * math.sqrt(hoops.width / ties.spacing)
        peak, lost = gain * self.peak_strain, max(1 - self._residual / self.fc, 0.0)
        fall = self.ultimate_strain - self.peak_strain + 2 * lost * max(delay - (peak - self.peak_strain), 0.0)
        return replace(
            self, fc=gain * self.fc, peak_strain=peak, residual=gain * self._residual, ultimate_strain=peak + fall
        )


@record("laws", "mander")
class Mander(Concrete):
    """Mander's curve through ``fc`` at ``peak_strain``, both the confined values if it is confined.

    After ``ultimate_strain`` it falls in a line to nothing at ``spalling_strain``, by default 0.005/0.0035 times
    as far. ``E`` is 5000·√fc in MPa unless it is given.
    """

    fc: Positive
    peak_strain: Positive = 0.002
    ultimate_strain: Positive = 0.0035
    _: KW_ONLY
    E: Positive | None = None
    spalling_strain: Positive | None = None

    def uniaxial(self, units: Units) -> Uniaxial:
        modulus = self.E or 5000 * (self.fc * units.mpa) ** 0.5
        spalling = self.spalling_strain or self.ultimate_strain * 0.005 / 0.0035
        if modulus <= self.fc / self.peak_strain:
            raise self.error(f"E must be more than fc/peak_strain; raise peak_strain above {self.fc / modulus:.3g}")
        if spalling <= self.ultimate_strain:
            raise self.error("spalling_strain must be more than ultimate_strain")
        return self._concrete("mander", modulus, self.fc, self.peak_strain, self.ultimate_strain, spalling)

    def strain_limits(self, units: Units) -> StrainLimits:
        return StrainLimits(crushing=self.ultimate_strain)

    def confined(self, hoops: Confinement, units: Units) -> Law:
        """At the mean lateral pressure, and crushing when the hoops break (Paulay and Priestley 1992)."""
        pressure = hoops.pressure / self.fc
        gain = 2.254 * math.sqrt(1 + 7.94 * pressure) - 2 * pressure - 1.254
        hoop_energy = hoops.volumetric_ratio * hoops.ties.strength * hoops.ties.rupture_strain
        return replace(
            self,
            fc=gain * self.fc,
            peak_strain=self.peak_strain * (1 + 5 * (gain - 1)),
            ultimate_strain=max(0.004 + 1.4 * hoop_energy / (gain * self.fc), self.ultimate_strain),
            E=self.uniaxial(units).modulus,
            spalling_strain=None,
        )


@record()
class Hysteresis(Record):
    """How a multilinear law or a hinge unloads and reloads.

    ``"takeda"`` and ``"pinching"`` are the peak-oriented rule with other defaults for its three options.
    """

    rule: Annotated[str, one_of(*RULES)] = "kinematic"
    _: KW_ONLY
    unloading: Annotated[float, Field(ge=0, le=1)] | None = None
    """The unloading stiffness is the initial one over the ductility to this power: 0.4 for Takeda and pinching."""
    pinch: Annotated[Sequence[float], StoredAs(tuple[_Share, _Share])] | None = None
    """The shares of the way to the earlier peak, in deformation and force, at which reloading stiffens: 0.5, 0.25."""
    energy: Positive | None = None
    """The work that exhausts the strength, over yield force times yield deformation. By default none is lost."""

    def __post_init__(self) -> None:
        if self.rule not in RULES[-3:] and (self.unloading, self.pinch, self.energy) != (None, None, None):
            raise self.error(f"the {self.rule} rule has no options; they belong to {', '.join(RULES[-3:])}")

    def settled(self) -> Rule:
        unloading = (0.4 if self.rule in ("takeda", "pinching") else 0.0) if self.unloading is None else self.unloading
        across, up = self.pinch or ((0.5, 0.25) if self.rule == "pinching" else (1.0, 1.0))
        return Rule(self.rule, unloading, (across, up), self.energy or 0.0)


HysteresisField: TypeAlias = Annotated[
    Any, StoredAs(Hysteresis), BeforeValidator(lambda value: {"rule": value} if isinstance(value, str) else value)
]
"""A :class:`Hysteresis`, or just the name of its rule."""


@record("laws", "multilinear")
class Multilinear(Law):
    """A backbone through ``points`` of strain and stress after the origin; ``negative`` has the other sense's.

    The last slope goes on beyond the last point, but not below zero stress.
    """

    points: Points
    negative: Points | None = None
    hysteresis: HysteresisField = field(default_factory=Hysteresis)

    def __post_init__(self) -> None:
        for points in (self.points, self.negative or self.points):
            if not points or any(a >= b for a, b in pairwise((0, *(point[0] for point in points)))):
                raise self.error("give points whose strains rise from above zero; leave the origin out")
        self.uniaxial(Units("N", "mm"))

    def uniaxial(self, units: Units) -> Uniaxial:
        with located(self.label):
            return multilinear_law(self.points, self.negative or self.points, self.hysteresis.settled())

    def strain_limits(self, units: Units) -> StrainLimits:
        """It fails where its backbone first falls to nothing."""
        crushing, rupture = (
            next((strain for strain, stress in points[1:] if not stress), math.inf)
            for points in (self.negative or self.points, self.points)
        )
        return StrainLimits(self.points[0][0], crushing, rupture)

    def cautions(self) -> list[str]:
        """A note if it fails in one sense before the other has its full strength, as a law meant for concrete does."""
        senses = {"tension": self.points, "compression": self.negative or self.points}
        for (weak, own), (strong, other) in permutations(senses.items(), 2):
            if self.hysteresis.rule != "elastic" and failure_strain(own) < max(other, key=lambda point: point[1])[0]:
                return [
                    f"{self.label} carries no {strong} either once it has failed in {weak}; "
                    "leave it a little strength there, or use a concrete law or the elastic rule"
                ]
        return []


@record("laws", "user")
class UserLaw(Law):
    """A law of your own: ``function(strain, parameters, state)`` returns ``(stress, tangent, state)``.

    The state is a tuple of ``states`` floats, zero at first. The function is compiled if numba can compile it.
    Files hold only its name, so a model that is read back needs the law to be replaced.
    """

    function: Callable[..., Any] | str
    parameters: Numbers = ()
    states: Annotated[int, Field(ge=1, le=100)] = 1

    def uniaxial(self, units: Units) -> Uniaxial:
        if isinstance(self.function, str):
            raise UnsupportedError(
                f"law '{self.name}' is the function '{self.function}', which a file cannot hold; "
                "replace it with a UserLaw in your script"
            )
        try:
            _, modulus, state = self.function(0.0, floats(self.parameters), (0.0,) * self.states)
            if len(state) != self.states:
                raise ValueError(f"its state has {len(state)} values, not {self.states}")
        except (TypeError, ValueError, IndexError) as error:
            raise InputError(
                f"{self.label}: it must return (stress, tangent, state), but at no strain: {error}"
            ) from error
        return Uniaxial((self.function, self.states), tuple(self.parameters), float(modulus))
