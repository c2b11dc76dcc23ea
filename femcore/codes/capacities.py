"""The strengths of reinforced sections, at whatever material strengths a regulation asks for."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats, unique_rows
from femcore.assembly.fibres import material_law
from femcore.assembly.section_analysis import SectionAnalysis, remembering
from femcore.codes.building.members import is_concrete
from femcore.materials.catalogue import find_grade
from femcore.model.laws import Concrete, Law
from femcore.model.model import Model
from femcore.model.reinforcement import Reinforcement
from femcore.model.sections import Circle, LSection, Prismatic, Rectangle, TSection
from femcore.results.sections import InteractionSurface

NewLaw = Callable[[str, float], Law]
"""From a material's name and its characteristic strength."""
_analysis = remembering(SectionAnalysis, 12)
"""A surface takes about a second, and a building is often assessed again with other options."""


def characteristic_strength(model: Model, name: str | None) -> float:
    """fck of a concrete or fyk of a steel, from its law or its grade; not a number if it has neither."""
    if name is None or not (name in model.named(Law) or find_grade(model.material(name).grade or name)):
        return math.nan
    law = material_law(model, name)
    law = law.with_checked(expected=False) if getattr(law, "expected", False) else law
    values = law.uniaxial(model.units)
    return float(
        values.strength if isinstance(law, Concrete) else law.strain_limits(model.units).yielding * values.modulus
    )


class Web(NamedTuple):
    """What resists shear along axes 2 and 3. Each is not a number for a shape that has no plain web."""

    width: Floats
    depth: Floats
    """To the outer bars."""
    hoops: Floats
    """Their area on a unit length."""


def web_of(section: Prismatic, steel: Reinforcement) -> Web:
    hoops, bars = steel.hoops, [size for rows in (steel.bars, steel.top, steel.bottom) for _, size in rows]
    inset = steel.cover + (hoops.diameter if hoops else 0.0) + max(bars, default=0.0) / 2
    legs = floats(hoops.legs) * math.pi * hoops.diameter**2 / 4 / hoops.spacing if hoops else np.zeros(2)
    if isinstance(section, Circle):
        # The usual equivalent rectangle; only the part of a round hoop's force along the shear counts.
        return Web(np.full(2, section.diameter), np.full(2, 0.8 * section.diameter), legs * math.pi / 4)
    if isinstance(section, Rectangle | TSection | LSection):
        sides = floats([section.depth, section.width if isinstance(section, Rectangle) else section.web])
        return Web(sides[::-1], sides - inset, legs)
    return Web(*np.full((3, 2), np.nan))


def box_corners(high: Floats, low: Floats) -> Floats:
    """(8, rows, 3): every pairing of the extremes of P, M2 and M3, as a spectrum gives no signs."""
    picks = np.array(list(itertools.product((True, False), repeat=3)))[:, None]
    return floats(np.where(picks, high[:, (0, 4, 5)], low[:, (0, 4, 5)]))


class Capacities:
    """``concrete`` and ``steel`` make the laws that replace the model's, for every section with ``Reinforcement``."""

    def __init__(self, model: Model, concrete: NewLaw, steel: NewLaw) -> None:
        self.model, self._analyses = model.copy(), dict[str, SectionAnalysis]()
        self.steel: dict[str, Reinforcement] = {}
        """By section, for those whose materials have a strength."""
        laws: dict[str, Law] = {}
        for name, own in model.named(Reinforcement).items():
            material = getattr(model.sections[name], "material", None)
            makers = {own.steel: steel} | ({own.hoops.steel: steel} if own.hoops and own.hoops.steel else {})
            makers[material or ""] = concrete
            if is_concrete(model, material) and math.isfinite(sum(characteristic_strength(model, n) for n in makers)):
                laws |= {key: make(key, characteristic_strength(model, key)) for key, make in makers.items()}
                self.steel[name] = own
        self._laws = laws
        self.give_laws(self.model)

    def give_laws(self, model: Model) -> None:
        model.remove(*(law for law in model.all(Law) if law.name in self._laws))
        model.add(self._laws.values())

    def analysis(self, section: str) -> SectionAnalysis:
        if section not in self._analyses:
            self._analyses[section] = _analysis(self.model, section)
        return self._analyses[section]

    def surface(self, section: str) -> InteractionSurface:
        return self.analysis(section).surface

    def flexure(self, section: str, forces: Floats) -> Floats:
        """Demand over capacity for rows of P, M2 and M3, all three growing together."""
        rows = floats(forces, 3)
        first, same = unique_rows(np.round(rows / (1e-9 * np.abs(rows).max(initial=1e-30))))
        return floats(self.surface(section).ratio(*rows[first].T)[same].reshape(forces.shape[:-1]))

    def axial(self, section: str, forces: Floats) -> Floats:
        compression, tension = self.surface(section).axial_range
        return floats(np.maximum(forces / compression, forces / tension))
