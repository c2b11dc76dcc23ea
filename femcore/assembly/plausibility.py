"""Values that no building has, and that a slip in the units or a sign gives. The limits are wide, and in SI."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from femcore.arrays import Floats
from femcore.errors import listing
from femcore.model.cases import Case, ResponseSpectrum
from femcore.model.histories import History
from femcore.model.loads import AreaLoad, LineLoad, Load, Pattern, PointLoad
from femcore.model.masses import MassSource
from femcore.model.materials import Elasticity
from femcore.model.model import Model
from femcore.model.sections import Prismatic
from femcore.model.shells import ShellSection
from femcore.model.spectra import Spectrum
from femcore.model.suites import Recording, Suite
from femcore.model.time_functions import TimeFunction

_CURE = "check the units"
_MODULI = (250.0, 1e6)
"""MPa: from poor masonry to five times steel's."""
_UNIT_WEIGHTS = (1.0, 120.0)
"""kN/m³: up to lead's."""
_DENSE = (15e3, 5.0)
"""Nothing with this modulus weighs less than this; such a weight is a density in t/m³."""
_SECTIONS, _THICKNESSES, _STOREYS = (1e-3, 8.0), (4e-4, 6.0), (1.0, 50.0)
"""Metres: the side of a square of the same area, the thickness, and the tallest storey."""
_MOST_MASS = 6.0
"""Times that of all the downward loads."""
_GROUND, _SPECTRA = (1e-4, 4.0), (1e-3, 8.0)
"""Peaks, in g."""
_LONGEST_PERIOD, _PERIODS_PER_METRE = 10.0, (1e-3, 0.1)


def _outside(values: Mapping[str, float], limits: tuple[float, float], subject: str, unit: str) -> Iterator[str]:
    """One note for all that are outside the limits. ``subject`` has a place for their names. Zero is never a slip."""
    if odd := {name: value for name, value in values.items() if value and not limits[0] <= value <= limits[1]}:
        low, high = f"{min(odd.values()):.3g}", f"{max(odd.values()):.3g}"
        yield f"{subject.format(listing(odd))} is {low if low == high else f'{low} to {high}'} {unit}; {_CURE}"


def _real_materials(model: Model, names: Iterable[str]) -> dict[str, Elasticity]:
    """Beside a plausible material, a weightless one with an odd modulus is a device, such as a rigid arm's."""
    found = {name: model.material(name).settled(model.units) for name in names}
    plausible = {name for name, material in found.items() if _MODULI[0] <= material.E / model.units.mpa <= _MODULI[1]}
    return {name: material for name, material in found.items() if material.unit_weight or name in (plausible or found)}


def _material_doubts(model: Model, materials: Mapping[str, Elasticity]) -> Iterator[str]:
    units = model.units
    moduli = {name: material.E / units.mpa for name, material in materials.items()}
    weights = {name: each.unit_weight / units.mpa * 1e3 * units.metre for name, each in materials.items()}
    yield from _outside(moduli, _MODULI, "the modulus of material {}", "MPa")
    dense = {name: weights.pop(name) for name, modulus in moduli.items() if modulus > _DENSE[0]}
    yield from _outside(weights, _UNIT_WEIGHTS, "the unit weight of material {}", "kN/m³")
    yield from _outside(dense, (_DENSE[1], _UNIT_WEIGHTS[1]), "the unit weight of material {}", "kN/m³")
    ratios = {name: m.density * units.gravity / m.unit_weight for name, m in materials.items() if m.unit_weight}
    yield from _outside(ratios, (0.5, 2), "the density of material {}", "times its unit weight over g")


def _sign_doubts(model: Model) -> Iterator[str]:
    """Other programs take a weight as negative along Z. Here that lifts the structure, and lessens its mass."""
    weights = {pattern.name for pattern in model.all(Pattern) if pattern.self_weight > 0}
    weights |= {name for source in model.all(MassSource) for name, factor in source.patterns.items() if factor > 0}
    lifting = dict.fromkeys(
        load.pattern
        for load in model.all(Load)
        if load.pattern in weights and isinstance(load, AreaLoad | LineLoad | PointLoad)
        if load.direction == "gravity" and not getattr(load, "moment", False) and np.sum(load.value) < 0
    )
    if lifting:
        yield f"pattern {listing(lifting)} has negative gravity loads, which act upward; a weight is positive"


def model_doubts(model: Model) -> Iterator[str]:
    """Of the sections and materials that are in use, the storeys, gravity, and the signs of weights."""
    yield from _sign_doubts(model)
    metre = model.units.metre
    used = {frame.section for frame in model.frames.values()}
    used |= {segment.start for name in used for segment in getattr(model.sections[name], "segments", ())}
    frames = [section for section in model.all(Prismatic) if section.name in used]
    used = {shell.section for shell in model.shells.values()}
    shells = [section for section in model.all(ShellSection) if section.name in used and section.material]
    named = [*(each.material for each in frames), *(each.material for each in shells)]
    materials = _real_materials(model, dict.fromkeys(map(str, named)))
    yield from _material_doubts(model, materials)
    sides = {each.name: math.sqrt(each.shape.area) / metre for each in frames if each.material in materials}
    yield from _outside(sides, _SECTIONS, "the size of section {}", "m")
    thicknesses = {each.name: each.thickness / metre for each in shells if each.material in materials}
    yield from _outside(thicknesses, _THICKNESSES, "the thickness of shell section {}", "m")
    if len(levels := model.levels()) > 1:
        heights = np.diff([level.elevation for level in levels]) / metre
        yield from _outside(
            {levels[heights.argmax() + 1].name: heights.max()}, _STOREYS, "the height of storey {}", "m"
        )
    if abs(model.gravity / model.units.gravity - 1) > 0.05:
        yield f"gravity is {model.gravity / metre:.3g} m/s²; {_CURE}"


def mass_doubts(source: str, mass: float, loads_as_mass: float) -> Iterator[str]:
    """A weight that is given as a mass is g times too large."""
    if mass > _MOST_MASS * loads_as_mass > 0:
        ratio = mass / loads_as_mass
        yield f"{source} weighs {ratio:.3g} times all the downward loads, and mass is weight over g; {_CURE}"


def _peak_in_g(model: Model, function: str) -> float:
    found = model.named(TimeFunction)[function]
    return float(np.abs(found.points()[1]).max()) / (1 if found.unit == "g" else model.gravity)


def shaking_doubts(model: Model, case: Case) -> Iterator[str]:
    """Of a case's ground motions or spectra, as it scales them."""
    peaks, limits = {}, _GROUND
    if isinstance(case, History):
        for load in (load for load in case.loads if load.direction in ("X", "Y", "Z")):
            peaks[load.function] = _peak_in_g(model, load.function) * abs(case.scale * load.scale)
    elif isinstance(case, Suite) and not case.intensities:
        everyone = model.named(Recording)
        for recording in (everyone[name] for name in case.recordings or everyone):
            peaks[recording.name] = recording.scale * max(_peak_in_g(model, name) for name in recording.components)
    elif isinstance(case, ResponseSpectrum):
        limits, periods = _SPECTRA, np.geomspace(0.01, 10, 50)
        for load in (load for load in case.loads if load.direction in ("X", "Y", "Z")):
            ordinates = model.named(Spectrum)[load.spectrum].accelerations(periods, model.gravity)
            peaks[load.spectrum] = ordinates.max() / model.gravity * abs(case.scale * load.scale)
    return _outside(peaks, limits, "the peak acceleration of {}, as it is scaled,", "g")


def period_doubts(model: Model, periods: Floats) -> Iterator[str]:
    """Only storeys say that a model is a building, whose first period cannot be very short."""
    levels = model.levels()
    height = (levels[-1].elevation - levels[0].elevation) / model.units.metre if levels else 0.0
    shortest, longest = (share * height for share in _PERIODS_PER_METRE)
    if not shortest <= periods[0] <= max(longest, _LONGEST_PERIOD):
        yield f"the first period is {periods[0]:.3g} s; look for a loose part, or {_CURE} of mass and modulus"
