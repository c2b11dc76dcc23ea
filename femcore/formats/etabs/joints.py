"""Supports, added masses and diaphragms."""

import numpy as np

from femcore.formats.etabs.areas import Areas
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.statements import Statement
from femcore.formats.etabs.surfaces import Surfaces
from femcore.model.constraints import Diaphragm
from femcore.model.joints import Support
from femcore.model.masses import JointMass
from femcore.spelling import folded

_FROM_AREAS = ("fromshellobject", "from shell object", "from area")


def read_joints(job: Import) -> None:
    for row in job.statements.each("POINTASSIGN", 2):
        joint = job.layout.joint(row.ignore("USERJOINT INCLUDEINANALYSISMESH GUID"))
        if dofs := row.text("RESTRAINT", "").strip():
            job.add(row, Support, joint, dofs)
        old = {key: mass for line in row.lines for key, mass in line.pairs("POINTMASS").items()}
        lateral, *others = (row.number(f"MASS{key}", old.pop(key, 0)) for key in ("uxuy", "uz", "rx", "ry", "rz"))
        if old:
            raise row.error(f"POINTMASS has the direction '{min(old)}'; the directions are UXUY, UZ, RX, RY and RZ")
        if lateral or any(others):
            masses = dict(zip(("ux", "uy", "uz", "rx", "ry", "rz"), (lateral, lateral, *others), strict=True))
            job.add(row, JointMass, joint, **masses)
        with job.attempt(row):
            if row.name("PANELZONE"):
                raise Lacking(row, "a panel zone")


def read_diaphragms(job: Import, areas: Areas) -> None:
    """A joint is in the diaphragm that is assigned to it, or else in that of an area which holds it.

    One of ETABS's diaphragms is a separate one on each storey.
    """
    names = np.array(list(job.model.joints), object)
    xyz, chosen = job.points(names), dict[str, tuple[Statement, str]]()
    floors = [area for area in areas.surfaces.values() if not area.row.flag("OPENING") and area.row.name("DIAPH")]
    for surface, rows in zip(floors, Surfaces(floors, job.layout.tolerance).held(xyz), strict=True):
        shell = job.model.shells.get(surface.name)
        held = [*names[rows], *(shell.corners if shell else surface.joints)]
        chosen |= dict.fromkeys(held, (surface.row, surface.row.name("DIAPH") or ""))
    for row in job.statements.each("POINTASSIGN", 2):
        diaphragm = row.name(row.first("DIAPH DIAPHRAGM"))
        if diaphragm and folded(diaphragm) == "disconnected":
            chosen.pop(job.layout.joint(row), None)
        elif diaphragm and folded(diaphragm) not in _FROM_AREAS:
            chosen[job.layout.joint(row)] = row, diaphragm
    members: dict[str, list[str]] = {}
    for joint, (row, diaphragm) in chosen.items():
        members.setdefault(job.layout.name(row, diaphragm), []).append(joint)
    held_sideways = {support.on[0] for support in job.model.all(Support) if {"UX", "UY"} <= set(support.dofs)}
    for name, joints in members.items():
        row, diaphragm = chosen[joints[0]]
        kind = job.definition("DIAPHRAGM", diaphragm, row).ignore("COLOR GUID")
        rigid = kind.choice(
            "TYPE", {"rigid": True, "semirigid": False, "semi-rigid": False, "semi rigid": False}, "rigid"
        )
        if not held_sideways.issuperset(joints):
            job.add(row, Diaphragm, name, joints, rigid=rigid)
