"""What moment-curvature curves give, for many members at their own axial forces."""

import contextlib
import functools
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.section_analysis import bends_alike
from femcore.codes.capacities import Capacities
from femcore.errors import AnalysisError
from femcore.results.sections import MomentCurvature

SENSES = (0.0, 180.0, 90.0, 270.0)
"""The angles of +M3, −M3, +M2 and −M2."""
Measure: TypeAlias = Callable[[str, MomentCurvature], Sequence[float]]
"""From a section's name and its curve."""
_LEVELS = 40
"""Between no axial force and the squash load. Interpolation then errs by under 0.1 % of the largest moment."""


class Curves:
    """A curve takes milliseconds, so each section has them at a ladder of axial forces, made as they are needed."""

    def __init__(self, capacities: Capacities) -> None:
        self.capacities, self._known = capacities, dict[tuple[str, float, float], MomentCurvature | None]()
        self._first_like = functools.cache(self._first_alike)

    def _first_alike(self, section: str, angle: float) -> float:
        """A symmetric section has one curve for several senses."""
        analysis = self.capacities.analysis(section)
        return next(own for own in (*SENSES, angle) if bends_alike(analysis, own, angle))

    def curve(self, section: str, angle: float, axial: float) -> MomentCurvature | None:
        """None if the section cannot bend under this force."""
        angle = self._first_like(section, angle)
        if (key := (section, angle, axial)) not in self._known:
            analysis, self._known[key] = self.capacities.analysis(section), None
            with contextlib.suppress(AnalysisError):
                found = analysis.moment_curvature(axial, angle)
                self._known[key] = found if found.effective_yield.moment > 0 else None
        return self._known[key]

    def measured(self, sections: Sequence[str], angle: float, axial: Floats, measure: Measure, size: int) -> Floats:
        """(members, ``size``): what ``measure`` reads from each member's curve. Tension is positive.

        A member that cannot bend under its force has no numbers.
        """

        @functools.cache
        def read(section: str, force: float) -> Floats:
            curve = self.curve(section, angle, force)
            return np.full(size, np.nan) if curve is None else floats(measure(section, curve))

        def interpolated(section: str, force: float) -> Floats:
            if not force:
                return read(section, 0.0)
            step = -self.capacities.surface(section).axial_range[0] / _LEVELS
            place = round(force / step, 6)
            low, high = (read(section, step * level) for level in (math.floor(place), math.ceil(place)))
            return read(section, force) if np.isnan(low + high).any() else low + (high - low) * (place % 1)

        return floats([interpolated(*row) for row in zip(sections, axial.tolist(), strict=True)], size)


def curvature_reaching(curve: MomentCurvature, concrete: float, steel: float, *, confined: bool) -> float:
    """Where the first of two strains is reached, or the section fails. ``confined`` judges the edge of its core."""
    point = curve.reaching(core=concrete, steel=steel) if confined else curve.reaching(cover=concrete, steel=steel)
    return (point or curve.ultimate).curvature
