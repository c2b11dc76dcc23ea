"""The laws of links. Linear cases use the effective stiffness and damping instead."""

from collections.abc import Callable
from typing import Any

from femcore.formats.csi.stress_strain import LackingError
from femcore.formats.sap2000.context import Import
from femcore.formats.sap2000.links import GENERAL, directions
from femcore.formats.sap2000.nonlinear.lacking import attempt, hysteresis
from femcore.formats.tables import Row, grouped
from femcore.model.devices import FrictionPendulum, RubberBearing, ViscousDamper
from femcore.model.laws import Gap, Hook, Law, Multilinear, Wen
from femcore.model.links import LinkSection
from femcore.spelling import folded


def _values(row: Row, fields: str) -> list[float]:
    """Fields whose names begin with the kind of their direction."""
    prefix = "Trans" if row.word("DOF")[0] == "u" else "Rot"
    return [row.number(prefix + field) for field in fields.split()]


def _multilinear(name: str, rows: list[Row]) -> Law:
    fields = "Displ Force" if rows[0].get("Displ") else "Rotation Moment"
    points = sorted(tuple(row.numbers(fields, None)) for row in rows)
    if any(force for strain, force in points if not strain):
        raise LackingError("whose curve does not pass through the origin")
    positive, negative = [point for point in points if point[0] > 0], [(-u, -f) for u, f in points[::-1] if u < 0]
    if not (positive and negative):
        raise LackingError("whose curve has points on one side only")
    rule = hysteresis(rows[0], "kinematic") if "plastic" in folded(rows[0].table.name) else "elastic"
    return Multilinear(name, positive, negative, rule)


def _damper(name: str, rows: list[Row]) -> Law:
    stiffness, coefficient = _values(rows[0], "K C")
    return ViscousDamper(name, stiffness, coefficient, rows[0].number("CExp", 1))


def _wen(name: str, rows: list[Row]) -> Law:
    stiffness, strength = _values(rows[0], "K Yield")
    return Wen(name, stiffness, strength, rows[0].number("Ratio", 0), rows[0].number("YieldExp", 2))


def _rubber(name: str, rows: list[Row]) -> Law:
    stiffness, strength = _values(rows[0], "K Yield")
    return RubberBearing(name, stiffness, strength, rows[0].number("Ratio", 0))


def _slider(name: str, rows: list[Row]) -> Law:
    row = rows[0]
    if row.word("DOF") != "u1":
        friction, radius = row.numbers("Slow Fast", None), row.number("Radius", 0) or None
        return FrictionPendulum(name, row.number("TransK"), friction, radius, rate=row.number("Rate", 0))
    if row.number("TransC", 0):
        raise LackingError("with axial damping while it is in contact")
    return Gap(name, row.number("TransK"))


_LAWS: dict[str, Callable[[str, list[Row]], Law]] = {
    "gap": lambda name, rows: Gap(name, *_values(rows[0], "K Open")),
    "hook": lambda name, rows: Hook(name, *_values(rows[0], "K Open")),
    "multilinear": _multilinear,
    "multilinear plastic": _multilinear,
    "damper": _damper,
    "plastic (wen)": _wen,
    "rubber isolator": _rubber,
    "sliding isolator": _slider,
}
"""By the end of their table's name."""


def _laws(job: Import, general: Row, rows: list[Row]) -> dict[str, str]:
    laws, name = {}, general.text("Link")
    for dof, own in grouped(rows, "DOF").items():
        if own[0].flag("NonLinear") and not own[0].flag("Fixed"):
            with attempt(job, own[0], f"the link property '{name}'"):
                if (kind := folded(own[0].table.name).partition(" - ")[2]) not in _LAWS:
                    raise LackingError(f"of the type {general.text('LinkType', kind)}")
                job.model.add(law := _LAWS[kind](f"{name} {dof}", own), origin=own[0].place)
                laws[dof] = law.name
    return laws


def read_link_laws(job: Import) -> None:
    used, rows = {link.section for link in job.model.links.values()}, directions(job)
    for name, general in job.tables[GENERAL].each("Link").items():
        if name not in used or not (laws := _laws(job, general, rows.get(name, []))):
            continue
        changes: dict[str, Any] = {"laws": laws}
        if (option := general.word("StiffLOpt", "effective from zero")).startswith("nonlin"):
            changes |= dict.fromkeys(map(str.lower, laws))
        elif "zero" not in option:
            job.note(f"{general.place}: after a nonlinear case, linear cases use the tangent of '{name}' all the same")
        if any(general.numbers("PDM2I PDM2J PDM3I PDM3J")):
            job.note(f"{general.place}: shears alone carry the P-delta moment of '{name}', and none is put on its ends")
        job.model.edit(job.model.named(LinkSection)[name], **changes)
