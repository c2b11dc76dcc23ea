"""The low-rise method of chapter 4, and the mid-rise method of chapter 5."""

from typing import Any

import numpy as np

from femcore.arrays import Floats, Ints, floats, lengths_of
from femcore.codes.building.members import WALL
from femcore.codes.checks import at_most
from femcore.codes.performance.demand import DIRECTIONS, Direction
from femcore.codes.performance.ends import M3, MOMENTS, Ends
from femcore.codes.ryteie2019 import stiffness, storeys
from femcore.codes.ryteie2019.classes import Classified, Classifier
from femcore.codes.ryteie2019.setting import Setting
from femcore.codes.ryteie2019.spectral import Spectral, paired
from femcore.errors import listing
from femcore.results.table import Table
from femcore.solvers.modal import Modes

_OPPOSING = 1 / 3
"""Of a beam's design moment, its strength in the other sense."""


def member_rotations(ends: Ends, rotations: Floats) -> Floats:
    """From (members, 2) chord rotations: the greater of a column's or a beam's, and that at the foot of a wall."""
    return floats(np.where(ends.having(WALL), rotations[np.arange(len(ends)), ends.lower], rotations.max(axis=1)))


def softening(elastic: Floats, hinge_moments: Floats, m: Floats) -> Floats:
    """EIeff over (EI)e: Ve/Va, from the (members, 2, 2) end moments.

    The ends' magnitudes are added. That is the ratio of the shears in double curvature, and it stays the secant
    stiffness in single curvature, where the shears can both be near zero.

    >>> softening(np.array([[[0, 450], [0, -300]]]), np.array([[[0, 180], [0, -120]]]), np.full((1, 2), 2.5)).tolist()
    [0.4]
    """
    reached = np.where((m > 1)[..., None], hinge_moments, elastic)
    plastic, whole = (lengths_of(np.abs(moments).sum(axis=1)) for moments in (reached, elastic))
    return floats(np.divide(plastic, whole, out=np.ones(len(whole)), where=whole > 0))


class _Linear:
    """The first analysis, which both methods share."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.ends = setting, setting.ends
        self.factors = stiffness.by_role(setting.ends, setting.role_factors)
        self.modifiers = setting.stiffness("cracked", self.factors)
        self.gravity = setting.static("G+nQ", setting.loads, self.modifiers)
        self.earthquake, self.classifier = setting.earthquake(self.modifiers), Classifier(setting, self.gravity.forces)

    def judge(self, direction: Direction, earthquake: Spectral, ratios: Floats) -> None:
        setting, label, axis = self.setting, str(direction), direction.axis
        shears, whole = earthquake.shears(axis), earthquake.storey_shears(axis)
        columns = storeys.shear_shares(setting, self.gravity.forces, shears, storeys.exceeds(ratios, 1), whole)
        storeys.report_storeys(setting, label, columns, storeys.exceeds(columns["Share"], columns["Limit"]))
        subject = f"{label}: share of a storey's shear in members over their limits"
        check = at_most("Table 4.6", subject, columns["Share"], columns["Limit"], where=setting.storeys)
        setting.findings.check(storeys.on_tables(setting, check))


def low_rise(setting: Setting) -> None:
    first, procedure, rows = _Linear(setting), setting.design, dict[str, dict[str, Any]]()
    loads = dict.fromkeys(procedure.patterns, 1.6) | dict.fromkeys(procedure.dead, 1.4)
    design = setting.static("1.4G+1.6Q", loads, first.modifiers).forces[..., M3] * ~setting.ends.upright[:, None]
    for direction in DIRECTIONS:
        label, (axis, sense) = str(direction), direction
        forces, deformations = first.earthquake.response(axis).scaled(sense)
        found = first.classifier.under(forces, design * np.where(design * forces[..., M3] >= 0, 1, -_OPPOSING))
        drift = lengths_of(first.gravity.deformations + deformations)[:, 2]
        ratios = np.maximum(found.m.max(axis=1) / found.m_limit, drift / found.drift_limit)
        first.judge(direction, first.earthquake, ratios)
        own = {"mLimit": found.m_limit, "Drift": drift, "Limit": found.drift_limit, "Ratio": ratios}
        rows[label] = storeys.class_columns(setting, found) | own
    storeys.report_members(setting, rows)
    setting.findings.notes.append("The reliefs of chapter 4 for infilled storeys and storeys of walls are not taken.")


def _softened_factors(first: _Linear, label: str, found: Classified, earthquake: Floats) -> Floats:
    setting, ends, least = first.setting, first.ends, first.setting.rules["least_softening"]
    factors = softening((first.gravity.forces + earthquake)[..., MOMENTS], found.hinge_moments, found.m)
    for wrong, bound in ((factors < least, least), (factors > 1 + 1e-9, 1)):
        if wrong.any():
            setting.findings.notes.append(f"In {label}, Ve/Va of {listing(ends.names[wrong])} is held at {bound:g}.")
    return floats(np.clip(factors, least, 1))


def _softened_modes(first: _Linear, label: str, factors: Floats) -> Modes:
    """As many as the first analysis has, or more if the mass needs them."""
    setting, name, count = first.setting, f"MODAL {label}", len(first.earthquake.modes.roots)
    modifiers = setting.stiffness(f"softened {label}", first.factors * factors)
    count = max(count, len(setting.modes(f"{name}, by mass", modifiers).roots))
    setting.keep.append(name)
    return setting.modes(name, modifiers, count)


def _report_modes(setting: Setting, label: str, after: Modes, was: Ints, periods: Floats, sde: Floats) -> None:
    modes = {"Mode": np.arange(len(was)) + 1, "Period": after.periods, "Was": was + 1, "FirstPeriod": periods}
    demands = {"Sde": sde, "Sa": sde * after.roots / setting.model.gravity}
    units = {"Period": "s", "FirstPeriod": "s", "Sde": setting.model.units.length, "Sa": "g"}
    table = Table({"Direction": [label] * len(was), **modes, **demands}, units)
    setting.findings.table("softened-modes", "The second analysis's modes, with the first's displacements", table)


def _second_analysis(first: _Linear, label: str, factors: Floats) -> Spectral:
    """Each mode of the softened building keeps the spectral displacement that it had."""
    if (factors == 1).all():
        return first.earthquake
    setting, after, pairing = first.setting, _softened_modes(first, label, factors), first.setting.design.pairing
    # What one of the new modes was may lie beyond the modes of the first analysis.
    count = 2 * len(after.roots)
    before = setting.modes(f"MODAL, {count} modes", first.modifiers, count)
    by_shape, by_order = paired(before, after), np.arange(len(after.roots))
    if not np.allclose(before.periods[by_shape], before.periods[by_order]):
        setting.findings.notes.append(f"In {label}, softening reorders the modes; they are paired by {pairing}.")
    was = by_shape if pairing == "shape" else by_order
    displacements = setting.displacements(before)[was]
    _report_modes(setting, label, after, was, before.periods[was], displacements)
    return Spectral(first.ends, after, displacements)


def mid_rise(setting: Setting) -> None:
    stiffness.refuse_shared(setting.ends)
    first, rows = _Linear(setting), dict[str, dict[str, Any]]()
    for direction in DIRECTIONS:
        label, (axis, sense) = str(direction), direction
        forces = sense * first.earthquake.response(axis).forces
        found = first.classifier.under(forces)
        factors = _softened_factors(first, label, found, forces)
        second = _second_analysis(first, label, factors)
        turns = lengths_of(first.gravity.deformations + sense * second.response(axis).deformations)[:, :2]
        rotations, limits = member_rotations(setting.ends, turns), setting.rules["rotation_factor"] * found.drift_limit
        ratios = np.where(found.crushed, np.inf, rotations / limits)
        first.judge(direction, second, ratios)
        own = {"Softening": factors, "Rotation": rotations, "Limit": limits, "Ratio": ratios}
        rows[label] = storeys.class_columns(setting, found) | own
    storeys.report_members(setting, rows)
