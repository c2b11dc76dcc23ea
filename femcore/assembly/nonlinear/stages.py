"""Stages of construction as edits of a model: what stands, with which properties, and which loads are on it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from femcore.arrays import Flags
from femcore.assembly.mesh import Mesh
from femcore.assembly.selection import TABLES
from femcore.errors import unknown
from femcore.model import loads
from femcore.model.groups import Objects
from femcore.model.joints import Support
from femcore.model.links import LinkSection
from femcore.model.masses import AreaMass, JointMass, LineMass
from femcore.model.model import Model, put, refill
from femcore.model.nonlinear_cases import Change
from femcore.model.record import Record
from femcore.model.sections import Modifiers
from femcore.model.shells import ShellModifiers, ShellSection

Chosen = dict[str, Flags]
"""Some of the objects of each table."""
ELEMENTS = TABLES[1:]
_CARRIERS: dict[str, tuple[type[Record], ...]] = {
    "joints": (loads.JointLoad, loads.SupportMovement, JointMass),
    "frames": (loads.PointLoad, loads.LineLoad, loads.FrameGravity, loads.FrameTemperature, LineMass),
    "shells": (loads.AreaLoad, loads.ShellGravity, loads.ShellTemperature, AreaMass),
    "links": (loads.LinkGravity,),
}
_GRAVITY = {"frames": loads.FrameGravity, "shells": loads.ShellGravity, "links": loads.LinkGravity}


def everything(mesh: Mesh, value: bool = True) -> Chosen:
    return {table: np.full(len(mesh.selection.index[table]), value) for table in TABLES}


def chosen(mesh: Mesh, what: Any, owner: Record, tables: Sequence[str] = ELEMENTS) -> Chosen:
    """From an :class:`Objects`, or from names that stand for objects of any of these tables."""
    found, selection = everything(mesh, False), mesh.selection
    if not isinstance(what, Objects):
        known = [name for table in tables for name in selection.index[table]] + sorted(selection.groups)
        for name in what:
            kinds = [table for table in tables if name in selection.index[table]]
            if name not in selection.groups and len(kinds) != 1:
                cure = (
                    f"'{name}' is among the {' and the '.join(kinds)}; say which with Objects({kinds[-1]}=...)"
                    if kinds
                    else ""
                )
                raise mesh.model.error(owner, cure or unknown("object or group", name, known))
    for table in tables:
        if isinstance(what, Objects):
            found[table][selection.find(table, getattr(what, table), owner, may_be_empty=True)] = True
        else:
            for name in what:
                if name in selection.groups:
                    found[table][selection.members(table, name)] = True
                elif name in selection.index[table]:
                    found[table][selection.index[table][name]] = True
    return found


def attached_nodes(mesh: Mesh, objects: Mapping[str, Flags]) -> Flags:
    attached = np.zeros(len(mesh.xyz), bool)
    attached[mesh.frames.nodes[objects["frames"][mesh.frames.member]]] = attached[
        mesh.links.joints[objects["links"]]
    ] = True
    for owner, nodes in mesh.shells:
        attached[nodes[objects["shells"][owner]]] = True
    return attached


def standing_nodes(mesh: Mesh, objects: Mapping[str, Flags]) -> Flags:
    """A node that no element uses, such as a floor's mass centre, stands with the others at its level."""
    attached, free = attached_nodes(mesh, objects), np.flatnonzero(~attached_nodes(mesh, everything(mesh)))
    attached[free] = mesh.xyz[free, 2] <= mesh.xyz[attached, 2].max(initial=-np.inf) + mesh.tolerance
    return attached | all(objects[table].all() for table in _GRAVITY)


def _on(mesh: Mesh, entry: Any, objects: Chosen) -> Iterator[Record]:
    """A load or mass, on only these objects. A point load keeps its place, which is an output station."""
    table = next((table for table, kinds in _CARRIERS.items() if isinstance(entry, kinds)), None)
    if table is None:
        yield entry
        return
    rows = mesh.selection.find(table, entry.on, entry)
    names, inside = partial(mesh.selection.names, table), objects[table][rows]
    if inside.any():
        yield entry if inside.all() else entry.with_checked(on=names(rows[inside]))
    if isinstance(entry, loads.PointLoad) and not inside.all():
        yield entry.with_checked(on=names(rows[~inside]), value=0.0)


def _absent(model: Model, objects: Chosen) -> None:
    for frame in np.array(list(model.frames.values()), object)[~objects["frames"]]:
        put(model, frame.with_checked(modifiers=(frame.modifiers or Modifiers()).with_checked(mass=0.0, weight=0.0)))
    for shell in np.array(list(model.shells.values()), object)[~objects["shells"]]:
        modifiers = (shell.modifiers or ShellModifiers()).with_checked(mass=0.0, weight=0.0)
        put(model, shell.with_checked(modifiers=modifiers, edge_constraints=False))
    for link in np.array(list(model.links.values()), object)[~objects["links"]]:
        section = model.named(LinkSection)[link.section]
        put(model, replace(section, name=f"{section.name} (not standing)", mass=0, weight=0, inertia=(0, 0, 0)))
        put(model, link.with_checked(section=f"{section.name} (not standing)"))


def standing_model(mesh: Mesh, model: Model, objects: Chosen) -> Model:
    """A copy in which what does not stand has no load, weight or mass, and ties no joints to its edges."""
    model = model.copy()
    if not all(flags.all() for flags in objects.values()):
        for table in (loads.Load.table, JointMass.table):
            refill(
                model, table, [part for entry in model.records(table).values() for part in _on(mesh, entry, objects)]
            )
        _absent(model, objects)
    return model


def add_partial_pattern(mesh: Mesh, model: Model, pattern: str, objects: Chosen, name: str) -> None:
    """Add, as ``name``, the part of a pattern that is on these objects. Floor forces go with all their joints."""
    model.add(loads.Pattern(name))
    for entry in model.all(loads.Load):
        if entry.pattern == pattern:
            for part in _floor_part(mesh, entry, objects):
                model.add(part.with_checked(pattern=name))
    for table, kind in _GRAVITY.items():
        if (weight := model.named(loads.Pattern)[pattern].self_weight) and objects[table].any():
            model.add(kind(name, mesh.selection.names(table, objects[table]), (0, 0, -weight)))


def _floor_part(mesh: Mesh, entry: loads.Load, objects: Chosen) -> Iterator[Record]:
    if any(isinstance(entry, kinds) for kinds in _CARRIERS.values()):
        yield from _on(mesh, entry, objects)
    elif isinstance(entry, loads.FloorForce) and set(entry.on) <= mesh.selection.groups:
        yield entry.with_checked(
            on=tuple(n for n in entry.on if objects["joints"][mesh.selection.members("joints", n)].all())
        )
    else:
        raise mesh.model.error(entry, "it cannot act on a part of the structure; put its pattern in the stage's loads")


def _resupport(mesh: Mesh, model: Model, joints: Flags, dofs: Any) -> None:
    names = partial(mesh.selection.names, "joints")
    for support in model.all(Support):
        rows = mesh.selection.find("joints", support.on, support, may_be_empty=True)
        if joints[rows].any():
            model.remove(support)
            model.add([replace(support, on=names(rows[~joints[rows]]))] if not joints[rows].all() else [])
    if dofs != "free" and joints.any():
        model.add(Support(names(joints), dofs))


def apply_change(mesh: Mesh, model: Model, change: Change, owner: Record) -> None:
    only_supports = change == Change(change.on, supports=change.supports)
    objects = chosen(
        mesh, change.on, owner, ELEMENTS if change.supports is None else TABLES[: 1 if only_supports else 4]
    )
    frames = {name: getattr(change, name) for name in ("modifiers", "release_i", "release_j")}
    frames["section"] = change.section if change.section in model.sections else None
    shells = {
        "modifiers": change.shell_modifiers,
        "section": change.section if change.section in model.named(ShellSection) else None,
    }
    if change.section and not (frames["section"] or shells["section"]):
        raise model.error(owner, unknown("section", change.section, [*model.sections, *model.named(ShellSection)]))
    count = 0
    for table, fields in (("frames", frames), ("shells", shells)):
        if given := {name: value for name, value in fields.items() if value is not None}:
            for entry in np.array(list(model.records(table).values()), object)[objects[table]]:
                model.edit(entry, **given)
                count += 1
    if change.supports is not None:
        _resupport(mesh, model, objects["joints"], change.supports)
        count += int(objects["joints"].sum())
    if not count:
        raise model.error(owner, "a change has no object that it applies to; check its names and its fields")
