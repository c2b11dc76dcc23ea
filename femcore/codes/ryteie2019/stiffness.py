"""The existing moduli, and a factor on the bending stiffness of each member."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.building.members import CONCRETE_MODULI, COUPLING, WALL, is_concrete
from femcore.codes.capacities import characteristic_strength
from femcore.codes.performance.ends import Ends
from femcore.model.cases import ModifierSet
from femcore.model.materials import Material
from femcore.model.model import Model, put
from femcore.model.sections import Modifiers
from femcore.model.shells import ShellModifiers

_SHEAR_MODULUS = 0.4
_LEAST_CRACKED = 0.1
"""A modifier of the model's from this up to 1 stands for cracking, and is replaced. Any other has its own purpose."""
_FRAME_BENDING, _SHELL_BENDING = ("i22", "i33"), ("f11", "f22", "m11", "m22", "m12")


def with_existing_moduli(model: Model, factor: float) -> Model:
    """A copy with Ecm = factor·√fcm in MPa. A concrete that was made rigid, or nearly void, stays so."""
    model, units = model.copy(), model.units
    used = {
        getattr(section, "material", None)
        for name in ("sections", "shell_sections")
        for section in model.records(name).values()
    }
    for name in sorted(name for name in used if name and is_concrete(model, name)):
        material, strength = model.material(name), characteristic_strength(model, name)
        own = material.settled(units)
        if math.isfinite(strength) and CONCRETE_MODULI[0] <= own.E / units.mpa <= CONCRETE_MODULI[1]:
            modulus = factor * math.sqrt(strength * units.mpa)
            kept: dict[str, Any] = {"unit_weight": own.unit_weight, "density": own.density, "alpha": own.alpha}
            put(model, Material(name, modulus, G=_SHEAR_MODULUS * modulus, grade=material.grade, **kept))
    return model


def _replacing(factor: float, names: tuple[str, ...], *own: Any) -> dict[str, float]:
    given = {name: math.prod(getattr(part, name, 1.0) for part in own) for name in names}
    return {name: factor / value if _LEAST_CRACKED <= value < 1 else factor for name, value in given.items()}


def by_role(ends: Ends, factors: Mapping[str, float]) -> Floats:
    return floats([factors[role] for role in ends.roles])


def modifier_set(name: str, ends: Ends, factors: Floats, roles: Mapping[str, float]) -> ModifierSet:
    """Gives each member its factor, and the other concrete beams and walls that of their role."""
    building, mesh, spans = ends.building, ends.building.mesh, ends.spans.owner
    frames, shells = (
        floats([roles.get(role, np.nan) for role in own]) for own in (building.frame_roles, building.shell_roles)
    )
    frames[mesh.frames.member[spans >= 0]] = factors[spans[spans >= 0]]
    in_piers = np.zeros(len(frames), bool)
    for pier, factor in zip(ends.piers, factors[ends.is_pier], strict=True):
        # A pier bends in its plane by the axial stiffness of its shells and frames.
        shells[pier.shells], frames[pier.frames], in_piers[pier.frames] = factor, factor, True
    of_frames, of_shells = dict[str, Modifiers](), dict[str, ShellModifiers]()
    for row in np.flatnonzero(np.isfinite(frames) & building.concrete[0]):
        frame, names = mesh.members.records[row], _FRAME_BENDING + ("area",) * bool(in_piers[row])
        own = frame.modifiers, building.model.sections[frame.section].modifiers
        of_frames[frame.name] = Modifiers(**_replacing(frames[row], names, *own))
    for row in np.flatnonzero(building.shells(WALL, COUPLING) & building.concrete[1]):
        shell, section = mesh.surfaces.records[row], mesh.surfaces.sections[row]
        of_shells[shell.name] = ShellModifiers(
            **_replacing(shells[row], _SHELL_BENDING, shell.modifiers, section.modifiers)
        )
    return ModifierSet(name, of_frames, of_shells)


def refuse_shared(ends: Ends) -> None:
    """Storeys of a column or wall that are to have their own stiffness cannot be parts of one frame or shell."""
    spans, frames = ends.spans.owner, ends.building.mesh.frames.member
    inside = np.flatnonzero(spans >= 0)
    pairs = np.unique(np.column_stack((frames[inside], spans[inside])), axis=0)
    shared = np.zeros(len(ends), bool)
    shared[pairs[np.bincount(pairs[:, 0])[pairs[:, 0]] > 1, 1]] = True
    uses = np.bincount(np.concatenate([np.zeros(0, int), *(pier.shells for pier in ends.piers)]))
    shared[ends.is_pier] = [uses[pier.shells].max() > 1 for pier in ends.piers]
    ends.refuse(
        shared & ends.upright,
        "are parts of frames or shells that go on past a floor or a beam, so they cannot have their own stiffness; "
        "divide those there",
    )
