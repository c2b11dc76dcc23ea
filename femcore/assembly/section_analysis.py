"""The analysis of one section: its moment-curvature curves and its interaction surface."""

import functools
import math
from collections.abc import Hashable, Sequence

import numpy as np

from femcore.arrays import Floats, floats, ints
from femcore.assembly.fibres import FibreGroup, section_fibres
from femcore.errors import AnalysisError, InputError, located
from femcore.materials.bending import Bending
from femcore.materials.fibre_section import Envelope, FibreSection, Part
from femcore.materials.interaction import limiting_forces
from femcore.materials.laws.fibres import Fibres, Patch
from femcore.materials.laws.values import Uniaxial
from femcore.model.model import Model
from femcore.results.sections import InteractionSurface, MomentCurvature
from femcore.results.table import Table
from femcore.units import Units

DIVISIONS = 48
"""Across a compact section."""
_CONCRETE_YIELD = 0.002
_ENDLESS = 0.1
"""The strain at which a law that never fails is taken to."""


@functools.lru_cache(maxsize=256)
def _envelope(law: Uniaxial) -> Envelope:
    def stress(strains: Floats) -> Floats:
        springs = Fibres([[Patch.single(law)]], ints(np.zeros(len(strains))))
        return springs.respond(floats(np.outer(strains, (1, 0, 0))))[:, 0]

    return Envelope.of(stress)


@functools.lru_cache(maxsize=16)
def _surface_of(fibres: Hashable) -> list[InteractionSurface]:
    """A place to keep it, as a building is often assessed again with the same sections."""
    return []


def fibre_section(groups: Sequence[FibreGroup], units: Units) -> FibreSection:
    """These fibres on their laws' envelopes."""
    return FibreSection(
        [Part(_envelope(group.law.uniaxial(units)), *group[1:6], *group.law.strain_limits(units)) for group in groups]
    )


def _check_positive(**strains: float) -> None:
    for name, strain in strains.items():
        if not strain > 0:
            raise InputError(f"{name} is {strain:g}, but a limiting strain is given as a positive number")


class SectionAnalysis:
    """One section of a model, finely divided into fibres that follow their laws' envelopes.

    Tension is positive. An ``angle`` is in degrees from +M3, which compresses the +2 side, towards +M2. The nominal
    strength is where the concrete's face reaches ``concrete_strain`` or the steel ``steel_strain``.

    >>> import femcore as fc
    >>> model = fc.Model("kN, m").add(
    ...     fc.Rectangle("C1", "C30", 0.5, 0.5),
    ...     fc.Reinforcement("C1", "B420C", 0.03, bars=(12, 0.02), hoops=fc.Hoops(0.01, 0.1, legs=4)),
    ... )
    >>> SectionAnalysis(model, "C1").moment_curvature(P=-1500).failure
    'the core crushes'
    """

    def __init__(self, model: Model, section: str, *, concrete_strain: float = 0.0035, steel_strain: float = 0.01):
        _check_positive(concrete_strain=concrete_strain, steel_strain=steel_strain)
        self._label, self._units = f"section '{section}'", model.units
        self._groups = section_fibres(model, section, DIVISIONS)
        self._section = fibre_section(self._groups, model.units)
        self._nominal = self._section.limits(concrete_strain, concrete_strain, steel_strain)

    @property
    def extent(self) -> tuple[float, float]:
        """The section's depth and width."""
        depth, width = np.ptp(self._section.extremes, axis=0).tolist()
        return depth, width

    @property
    def has_concrete(self) -> bool:
        return bool(self._section.is_concrete.any())

    def _yield_limits(self) -> Floats:
        steel = floats([(part.yield_strain, part.yield_strain) for part in self._section.parts])
        shares = self._section.limits(_CONCRETE_YIELD, _CONCRETE_YIELD, 1.0)
        return floats(np.where(self._section.is_concrete[:, None], shares, shares * steel))

    def _failure_limits(self) -> Floats:
        parts = self._section.parts
        limits = np.minimum([(part.crushing_strain, part.rupture_strain) for part in parts], _ENDLESS)
        limits[self._section.is_concrete, 1] = math.inf
        # A section with a core outlives its cover.
        if any(part.role == "core" for part in parts):
            limits[[part.role == "cover" for part in parts]] = math.inf
        return floats(limits)

    def moment_curvature(
        self, P: float = 0.0, angle: float = 0.0, *, free: bool = False, residual: float = 0.8
    ) -> MomentCurvature:
        """Bend it under the axial force ``P`` until it fails, or its moment falls to ``residual`` times the peak.

        ``angle`` is the direction of the curvature. With ``free`` it is that of the moment, and the neutral axis turns
        as it must.
        """
        if not math.isfinite(P + angle) or not 0 <= residual < 1:
            raise InputError("P and angle must be finite numbers, and residual from 0 to under 1")
        marks = self._yield_limits(), self._nominal
        try:
            states, failure = Bending(self._section, P, angle, free).trace(self._failure_limits(), marks, residual)
        except AnalysisError as error:
            raise AnalysisError(f"{self._label}: {error}") from None
        return MomentCurvature(self._section, states, marks, failure, self._units)

    @functools.cached_property
    def surface(self) -> InteractionSurface:
        """The P-M2-M3 surface of the nominal strength."""
        limits = np.minimum(self._nominal, self._failure_limits())
        arrays = [limits, *(own for group in self._groups for own in (group.y, group.z, group.area, group.extremes))]
        key = (
            self._units,
            *(group.law.uniaxial(self._units) for group in self._groups),
            *(own.tobytes() for own in arrays),
        )
        if not (kept := _surface_of(key)):
            with located(self._label):
                kept.append(InteractionSurface(limiting_forces(self._section, limits), self._units))
        return kept[0]

    def parts(self) -> Table:
        """The area of each law, and how each core is confined."""
        hoops = [group.confinement for group in self._groups]
        columns = {
            "Role": [group.role for group in self._groups],
            "Law": [group.law.name for group in self._groups],
            "Area": [group.area.sum() for group in self._groups],
            "Strength": [group.law.uniaxial(self._units).strength for group in self._groups],
            "UltimateStrain": [min(part.crushing_strain, part.rupture_strain) for part in self._section.parts],
            "ke": [found.effectiveness if found else 0.0 for found in hoops],
            "Rho2": [found.ratios[0] if found else 0.0 for found in hoops],
            "Rho3": [found.ratios[1] if found else 0.0 for found in hoops],
            "Pressure": [found.pressure if found else 0.0 for found in hoops],
        }
        stress = self._units.label("F/L²")
        return Table(columns, {"Area": self._units.label("L²"), "Strength": stress, "Pressure": stress})


def bends_alike(analysis: SectionAnalysis, first: float, second: float) -> bool:
    """Whether bending at these two angles gives one curve."""
    return bool(np.allclose(analysis._section.profile(first), analysis._section.profile(second), rtol=0, atol=1e-7))
