"""Chapter 7 from the model to its assessment, before and after any strengthening."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from femcore.codes.assessment import Assessment
from femcore.codes.checks import UNKNOWN, Verdict, in_doubt
from femcore.codes.procedure import Started
from femcore.codes.tdy2007.existing.incremental import AdaptiveSingleMode, IncrementalModal
from femcore.codes.tdy2007.existing.joints import Joints
from femcore.codes.tdy2007.existing.levels import Damage, Judge, Judged, Shares, worst_level
from femcore.codes.tdy2007.existing.linear import Linear
from femcore.codes.tdy2007.existing.nonlinear import SingleMode, TimeHistory
from femcore.codes.tdy2007.existing.records import (
    EQUIVALENT,
    HISTORY,
    INCREMENTAL,
    MODAL,
    PUSHOVER,
    Measure,
    TDY2007Assessment,
)
from femcore.codes.tdy2007.existing.resistance import Resistance
from femcore.codes.tdy2007.existing.setting import Existing
from femcore.codes.tdy2007.existing.tables import COLLAPSE, LEVELS, ZONES
from femcore.errors import FemcoreError
from femcore.model.model import Model
from femcore.model.references import check_references
from femcore.results.table import Table

SOUND, BRITTLE = "sound", "brittle"
_ORDER = (SOUND, UNKNOWN, *ZONES, BRITTLE)
_METHODS: dict[str, type[Linear | SingleMode | IncrementalModal | TimeHistory]] = {
    MODAL: Linear,
    EQUIVALENT: Linear,
    PUSHOVER: SingleMode,
    INCREMENTAL: IncrementalModal,
    HISTORY: TimeHistory,
}
_TITLES = {
    MODAL: "linear, by modes",
    EQUIVALENT: "linear, by the equivalent load",
    PUSHOVER: "pushover",
    INCREMENTAL: "incremental modal",
    HISTORY: "time history",
}
_STATES = np.array([*ZONES, BRITTLE], object)
_DIMENSIONS = dict.fromkeys(("MD", "ME", "MK"), "F·L") | dict.fromkeys(("ND", "NE", "NK", "N", "Ve", "Vr", "Vd"), "F")
_DIMENSIONS |= {"Width": "L", "Rotation": "rad", "YieldCurvature": "1/L", "Curvature": "1/L"}
_HEADINGS = {
    "ends": "Each end of each member; N is positive in compression",
    "joints": "Shear in the joints, in the direction that governs",
    "infill": "Strengthened infill",
    "members": "Each member's damage, in the direction that governs",
    "storeys": "Shares of the beams by number, and of the columns by shear; and the worst zones",
    "performance": "The building's performance, and that once its brittle members and joints are strengthened",
}
_NOTES = (
    "The regulation's text was not consulted: chapter 7 follows a thesis that restates it.",
    "A section's reinforcement holds along the whole member. Laps, anchorage and foundations are not assessed.",
    "The moduli are those of the model's materials; a law's strength does not change them.",
)


class Chapter7:
    """One state of the building. ``tables`` holds what was found."""

    def __init__(self, existing: Existing) -> None:
        self.existing, self._ends, resistance = existing, existing.ends, Resistance(existing)
        self._joints = Joints(existing, resistance)
        method = existing.design.method
        kind = AdaptiveSingleMode if method == PUSHOVER and self._ends.piers else _METHODS[method]
        self._method = kind(existing, resistance, self._joints)
        self._parts: dict[str, list[Table]] = {name: [] for name in _HEADINGS}
        damages, self._judge = list(self._method.damages()), Judge(existing, self._joints.storeys)
        for hazard, target in existing.targets.items():
            self._assess(hazard, target, [damage for damage in damages if damage.hazard == hazard])
        self.tables = {name: Table.stacked(parts) for name, parts in self._parts.items() if sum(map(len, parts))}

    def _add(self, name: str, columns: dict[str, Any]) -> None:
        units = {own: self.existing.model.units.label(_DIMENSIONS[own]) for own in columns if own in _DIMENSIONS}
        arrays = np.broadcast_arrays(
            *(np.array(own, object if isinstance(own, str) else None) for own in columns.values())
        )
        self._parts[name].append(Table({own: array.ravel() for own, array in zip(columns, arrays, strict=True)}, units))

    def _known(self, hazard: str, states: Any) -> Any:
        """An analysis that fell short shows that there is at least this damage, so only the worst is known."""
        states = np.asarray(states, object)
        return np.where(np.isin(states, (COLLAPSE, BRITTLE)) | (hazard not in self._method.lost), states, UNKNOWN)

    def _storey_names(self, numbers: Any) -> Any:
        return np.array(self.existing.storeys, object)[np.asarray(numbers, int)]

    def _add_details(self, damage: Damage) -> None:
        case, panels = {"Hazard": damage.hazard, "Direction": damage.direction}, self.existing.works.panels
        labels = {name: values[:, None] for name, values in self._ends.labels().items()}
        self._add("ends", labels | case | {"End": ["I", "J"]} | damage.details | {"Zone": _STATES[damage.zones]})
        columns = {"Panel": [own.name for own in panels], "Storey": self._storey_names([own.storey for own in panels])}
        columns |= case | {"Width": [own.width for own in panels], "Vd": [own.strength for own in panels]}
        self._add(
            "infill",
            columns | damage.panel_details | {"State": self._known(damage.hazard, _STATES[damage.panel_zones])},
        )

    def _add_members(self, hazard: str, damages: Sequence[Damage]) -> None:
        zones = np.array([own.zones.max(axis=1) for own in damages])
        states = np.where([own.brittle for own in damages], len(ZONES), zones)
        directions = np.array([own.direction for own in damages], object)
        columns = {"Hazard": hazard, "Direction": directions[states.argmax(axis=0)]}
        columns |= {"ShearRatio": np.max([own.shear_ratios for own in damages], axis=(0, 2))}
        columns |= {"Zone": _STATES[zones.max(axis=0)], "State": self._known(hazard, _STATES[states.max(axis=0)])}
        self._add("members", self._ends.labels() | columns)

    def _add_joints(self, hazard: str, damages: Sequence[Damage]) -> None:
        directions = np.array([own.direction for own in damages], object)
        Ve, Vr = (np.hstack(parts) for parts in zip(*(own.joints for own in damages), strict=True))
        worst = np.arange(len(Ve)), (Ve / Vr).argmax(axis=1)
        columns = {"Joint": self._joints.names, "Storey": self._storey_names(self._joints.storeys), "Hazard": hazard}
        columns |= {"Direction": directions[worst[1] // 2], "Ve": Ve[worst], "Vr": Vr[worst]}
        columns |= {"ShearRatio": (Ve / Vr)[worst]}
        self._add("joints", columns | {"State": self._known(hazard, np.where(Ve[worst] > Vr[worst], BRITTLE, SOUND))})

    def _add_storeys(self, hazard: str, judged: Sequence[Judged]) -> None:
        columns: dict[str, Any] = {"Hazard": hazard, "Direction": [own.damage.direction for own in judged]}
        columns |= {"Storey": self._storey_names([own.storey for own in judged])}
        for name, values in zip(Shares._fields, zip(*(own.shares for own in judged), strict=True), strict=True):
            columns[name] = _STATES[list(values)] if name.startswith("Worst") else values
        self._add("storeys", columns | {"Level": self._known(hazard, [own.level for own in judged])})

    def _assess(self, hazard: str, target: str, damages: Sequence[Damage]) -> None:
        judged = [storey for damage in damages for storey in self._judge.storeys(damage)]
        for damage in damages:
            self._add_details(damage)
        lost = self._method.lost.get(hazard, set())
        if damages:
            self._add_members(hazard, damages)
            self._add_joints(hazard, damages)
            self._add_storeys(hazard, judged)
            checks = self._judge.checks(hazard, target, judged)
            self.existing.findings.check(map(in_doubt, checks) if lost else checks)
        pairs = [(LEVELS[0], LEVELS[0]), *((own.level, own.level_if_ductile) for own in judged)]
        levels = [COLLAPSE if Verdict.FAILS in lost else worst_level(own) for own in zip(*pairs, strict=True)]
        levels = self._known(hazard, levels).tolist()
        row = {"Hazard": [hazard], "Target": target, "Level": levels[0], "IfNoneBrittle": levels[1]}
        self._add("performance", row)


def _worst_states(state: Chapter7, hazard: str) -> Iterator[tuple[str, str]]:
    """What each member, joint and panel is, and its state."""
    for name, noun in (("members", ""), ("joints", "joint"), ("infill", "infill panel")):
        if table := state.tables.get(name):
            rows = sorted(table.take(table["Hazard"] == hazard), key=lambda row: _ORDER.index(row["State"]))
            yield from {row[table.columns[0]]: (noun or row["Role"], row["State"]) for row in rows}.values()


def _summary(state: Chapter7, hazard: str) -> dict[str, str]:
    (row,) = state.tables["performance"].where(Hazard=hazard)
    found = {"level": row["Level"], "level if none is brittle": row["IfNoneBrittle"]}
    return found | {f"period in {name}, s": f"{state.existing.period(axis):.3f}" for axis, name in enumerate("XY")}


def _side_by_side(before: Chapter7, after: Chapter7) -> Iterator[tuple[str, str, str, str]]:
    for hazard in after.existing.targets:
        was, now = _summary(before, hazard), _summary(after, hazard)
        yield from ((hazard, name, was[name], now[name]) for name in now)
        old, new = Counter(_worst_states(before, hazard)), Counter(_worst_states(after, hazard))
        for kind, state in sorted(old | new, key=lambda key: (key[0], _ORDER.index(key[1]))):
            yield hazard, f"{kind}s: {state}", str(old[kind, state]), str(new[kind, state])


def _compare(after: Chapter7, model: Model, started: Started) -> Table | None:
    """A building that cannot be assessed as it is may still pass once it is strengthened."""
    findings = after.existing.findings
    try:
        before = Chapter7(Existing(after.existing.design, model, (), started))
    except FemcoreError as error:
        findings.notes.append(f"The building could not be assessed before its strengthening: {error}.")
        return None
    for name in ("members", "storeys"):
        if name in before.tables:
            findings.table(f"{name}-before", f"Before strengthening. {_HEADINGS[name]}", before.tables[name])
    return Table.of_rows(("Hazard", "Quantity", "Before", "After"), _side_by_side(before, after))


def assess(design: TDY2007Assessment, model: Model, started: Started) -> Assessment:
    check_references(model)
    measures = model.all(Measure)
    state = Chapter7(Existing(design, model, measures, started))
    findings, comparison = state.existing.findings, _compare(state, model, started) if measures else None
    for name, table in state.tables.items():
        findings.table(name, _HEADINGS[name], table)
    findings.places = state.existing.ends.places()
    if comparison:
        findings.table("strengthening", "Before and after strengthening", comparison)
    findings.notes += _NOTES
    return state.existing.assessment(
        f"TDY 2007, chapter 7, {_TITLES[design.method]}{', strengthened' * bool(measures)}"
    )
