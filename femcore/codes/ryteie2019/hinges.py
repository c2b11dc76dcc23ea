"""The stiffness and the lumped hinges of chapter 6."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.building.members import COLUMN, COUPLING, WALL
from femcore.codes.performance.hinges import HingeModel, Shape
from femcore.codes.performance.surveyed import rated_fibres
from femcore.codes.performance.walls import reinforced_piers
from femcore.codes.rules import Rules
from femcore.codes.ryteie2019 import stiffness
from femcore.codes.ryteie2019.classes import Classified
from femcore.codes.ryteie2019.setting import Setting
from femcore.model.laws import Hysteresis
from femcore.model.record import Record

_COLUMN_STIFFNESS, _COLUMN_BOUNDS = 0.2, (0.3, 0.7)
_DEEP_COUPLING = 2
"""A coupling beam of less ln/h pinches, whatever its class."""
_FAR = 1.0
"""The rotation up to which a residual strength lasts."""
_LEAST_YIELD = 1e-6
"""A section that cannot carry NK has no θy, and its backbone still needs a length."""


class Rotations(NamedTuple):
    yielding: Floats
    plastic: Floats

    @classmethod
    def of(cls, strength: Floats, shear_span: Floats, rigidity: Floats, limit: Floats) -> "Rotations":
        """θy = My·ls/(3·(EI)e), and θp up to the ``limit`` on chord rotation."""
        yielding = np.asarray(strength * shear_span / (3 * rigidity))
        return cls(yielding, np.maximum(limit - yielding, 0))


def backbone(kind: str, yielding: float, plastic: float, rules: Rules) -> Shape:
    """Plastic rotations and shares of My. Without a plastic rotation, the strength is lost over 2·θy."""
    plateau, reach = (0.0, rules["brittle_reach"]) if kind == "C" else (plastic, 1.0)
    end, residual = 2 * (reach * plastic + (1 - reach) * yielding if plastic else yielding), rules["residual"]
    return [(0.0, 1.0), *[(plateau, 1.0)] * bool(plateau), (end, residual), *[(end + _FAR, residual)] * bool(residual)]


def hysteresis(kind: str, rules: Rules) -> Hysteresis:
    if kind != "B":
        return Hysteresis("peak-oriented" if kind == "A" else "origin-oriented")
    pinch = rules["pinch_rotation"], rules["pinch_moment"]
    return Hysteresis("pinching", unloading=rules["unloading"], pinch=pinch, energy=rules["energy"] or None)


def stiffness_factors(setting: Setting, gravity: Floats) -> Floats:
    """(EI)e over Ecm·I0, from the forces under G + nQ."""
    columns = np.clip(_COLUMN_STIFFNESS + setting.axial_ratios(gravity), *_COLUMN_BOUNDS)
    return floats(np.where(setting.ends.having(COLUMN), columns, stiffness.by_role(setting.ends, setting.role_factors)))


class _Hinges:
    def __init__(self, setting: Setting, found: Classified, factors: Floats) -> None:
        self._setting, self._found, ends, model = setting, found, setting.ends, setting.model
        self.model = HingeModel(ends, f"{setting.design.name} hinge")
        gross = {
            name: model.material(section.material).settled(model.units).E
            * floats([section.shape.i22, section.shape.i33])
            for name, section in ends.shapes.items()
        }
        self._rigidity = ends.by_section(gross) * factors[:, None, None]
        spans = np.where(ends.having(WALL), ends.line_extents[:, 1] - ends.heights.min(axis=1), ends.lengths / 2)
        spans, factor = spans[:, None, None], setting.rules["rotation_factor"]
        self._beam_strengths = setting.knowledge * ends.beam_capacities
        self._beams = Rotations.of(self._beam_strengths, spans, self._rigidity[..., 1:], factor * found.beam_limits)
        senses = [[ends.moment_capacity(found.axial, sign * axis) for axis in np.eye(2)] for sign in (1, -1)]
        strengths = setting.knowledge * np.moveaxis(np.max(senses, axis=0), 0, 2)
        self._upright = Rotations.of(strengths, spans, self._rigidity, factor * found.drift_limit[:, None, None])

    def _shapes(self, rotations: Rotations, member: int, end: int) -> list[Shape]:
        pairs = zip(
            np.maximum(rotations.yielding[member, end], _LEAST_YIELD), rotations.plastic[member, end], strict=True
        )
        return [backbone(self._found.classes[member], *pair, self._setting.rules) for pair in pairs]

    def beam(self, member: int, end: int) -> None:
        setting, kind, ends = self._setting, self._found.classes[member], self._setting.ends
        deep = (
            ends.roles[member] == COUPLING
            and ends.lengths[member] < _DEEP_COUPLING * setting.webs.extent[member, end, 0]
        )
        self.model.bending(
            member,
            self._beam_strengths[member, end].tolist(),
            self._beams.plastic[member, end, :, None].tolist(),
            self._shapes(self._beams, member, end),
            hysteresis=hysteresis("B" if deep and kind == "A" else kind, setting.rules),
            at=[end],
        )

    def column(self, member: int, end: int) -> None:
        """One backbone serves both axes: a wall's is that in its plane, and a column's is stretched to suit each."""
        setting, ends = self._setting, self._setting.ends
        shapes, plastic = self._shapes(self._upright, member, end), self._upright.plastic[member, end]
        reaches = [next(rotation for rotation, share in (*shape, (_FAR, 0)) if share < 1) for shape in shapes]
        if ends.roles[member] == WALL:
            axis, ratio2 = int(self._rigidity[member, end].argmax()), 1.0
        else:
            axis, ratio2 = 1, reaches[0] / reaches[1]
        self.model.interacting(
            member,
            [float(plastic[axis])],
            [(rotation, setting.knowledge * share) for rotation, share in shapes[axis]],
            ratio2=ratio2,
            hysteresis=hysteresis(self._found.classes[member], setting.rules),
            at=[end],
        )


def yielding(setting: Setting, found: Classified, factors: Floats) -> list[Record]:
    """A hinge at each end of each member of frames that is not released, and fibres in the walls of shells."""
    ends, hinges = setting.ends, _Hinges(setting, found, factors)
    free = np.where(ends.upright[:, None], ends.pinned.all(axis=2), ends.pinned[..., 1])
    for member, end in np.argwhere(~free & ~ends.is_pier[:, None]).tolist():
        (hinges.column if ends.upright[member] else hinges.beam)(member, end)
    piers = reinforced_piers(setting.building, setting.capacities)
    return [*hinges.model.records(), *rated_fibres(ends, np.full(len(piers), setting.knowledge))]
