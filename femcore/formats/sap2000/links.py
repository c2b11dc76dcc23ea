"""Links and their properties."""

from typing import Any

import numpy as np

from femcore.arrays import Floats, floats, unit
from femcore.formats.sap2000.context import Import
from femcore.formats.sap2000.local_axes import axis_vector, plane_vector
from femcore.formats.tables import Row
from femcore.model.fields import LOCAL_DOFS
from femcore.model.links import Link, LinkSection
from femcore.model.loads import LinkGravity
from femcore.spelling import folded

_PREFIX = "LINK PROPERTY DEFINITIONS"
GENERAL = f"{_PREFIX} 01 - GENERAL"
_DOFS = {dof.lower(): dof.lower() for dof in LOCAL_DOFS}


def directions(job: Import) -> dict[str, list[Row]]:
    """Each property's rows, from whichever table its type has."""
    found: dict[str, list[Row]] = {}
    for listed in job.tables.starting(_PREFIX):
        if "link" in listed.spellings and listed is not job.tables[GENERAL] and "bridge" not in folded(listed.name):
            table = job.tables[listed.name].ignore(" ".join(listed.spellings))
            for name, rows in table.by("Link").items():
                found.setdefault(name, []).extend(rows)
    return found


def _springs(rows: list[Row]) -> dict[str, Any] | None:
    """The effective stiffness, which linear cases use; None if it is coupled."""
    options: dict[str, Any] = {"shear_distance": [0.0, 0.0], "damping": [0.0] * 6}
    for row in rows:
        if row.word("DOF", "") not in _DOFS:
            return None
        dof = row.word("DOF")
        if row.flag("Fixed"):
            options.setdefault("fixed", []).append(dof)
        elif (stiffness := row.optional("TransKE" if dof[0] == "u" else "RotKE")) is not None:
            options[dof] = stiffness
        elif dof not in options:
            return None
        if (dashpot := row.optional("TransCE" if dof[0] == "u" else "RotCE")) is not None:
            options["damping"][list(_DOFS).index(dof)] = dashpot
        if dof in ("u2", "u3") and row.get("DJ"):
            options["shear_distance"][dof == "u3"] = row.number("DJ")
    return options


def read_link_sections(job: Import) -> None:
    table = job.tables[GENERAL].ignore(
        "LinkType DefLength DefArea PDM2I PDM2J PDM3I PDM3J StiffDFact StiffLOpt StiffDOpt"
    )
    rows = directions(job)
    for name, row in table.each("Link").items():
        inertia = {
            "mass": row.number("Mass", 0),
            "weight": row.number("Weight", 0),
            "inertia": row.numbers("RotInert1 RotInert2 RotInert3"),
        }
        if (springs := _springs(rows.get(name, []))) is None:
            job.unusable["link_sections", name] = row, f"the link property '{name}', whose directions are coupled"
        else:
            job.add(row, LinkSection, name, **springs, **inertia)


def _advanced_axes(job: Import, row: Row, joints: list[str]) -> dict[str, Floats]:
    start, end = job.points([joints[0], joints[-1]])
    apart = np.linalg.norm(end - start) > 1e-3 * job.model.units.metre
    first = unit(end - start) if apart else axis_vector(job, row, start)
    plane = plane_vector(job, row, first, (start + end) / 2)
    return {"axis1": first, "axis2": plane if row.text("LocalPlane", "12") == "12" else np.cross(plane, first)}


def read_links(job: Import) -> None:
    rows = job.tables["CONNECTIVITY - LINK"].ignore("Length CentroidX CentroidY CentroidZ").each("Link")
    job.tables["LINK PROPERTY ASSIGNMENTS"].ignore("LinkType LinkJoints LinkFDProp")
    job.tables["LINK LOCAL AXES ASSIGNMENTS 1 - TYPICAL"].ignore("AdvanceAxes")
    tables = ("PROPERTY ASSIGNMENTS", "LOCAL AXES ASSIGNMENTS 1 - TYPICAL", "LOCAL AXES ASSIGNMENTS 2 - ADVANCED")
    sections, angles, advanced = (job.assigned(f"LINK {table}", "Link", rows) for table in tables)
    for name, row in rows.items():
        if name not in sections:
            raise row.error(f"link '{name}' has no row in LINK PROPERTY ASSIGNMENTS; assign it a property")
        section = sections[name].text("LinkProp")
        joints = list(
            dict.fromkeys(job.find(row, end, job.model.joints).name for end in ("JointI", "JointJ") if row.name(end))
        )
        refused = job.unusable.get(("link_sections", section))
        if sections[name].number("PropMod", 1) != 1:
            refused = sections[name], "a property modifier on a link"
        elif (
            len(joints) == 1
            and not refused
            and job.find(sections[name], "LinkProp", job.model.named(LinkSection)).fixed
        ):
            refused = row, "a one-joint link with a fixed direction"
        if refused:
            job.block(*refused)
            job.unusable["links", name] = refused
            continue
        axes = _advanced_axes(job, advanced[name], joints) if name in advanced else {}
        angle = angles[name].number("Angle", 0) if name in angles else 0
        job.add(row, Link, name, *[None, *joints][-2:], section, angle=angle, **axes)


def read_link_loads(job: Import) -> None:
    for row in job.tables["LINK LOADS - GRAVITY"]:
        factors = floats(row.numbers("MultiplierX MultiplierY MultiplierZ")) @ job.axes(row)
        if ("links", row.text("Link")) not in job.unusable:
            job.add(row, LinkGravity, row.text("LoadPat"), row.text("Link"), factors)
