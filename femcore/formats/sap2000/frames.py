"""Frame members and their assignments."""

import math
import re
from collections.abc import Callable
from typing import Any

from femcore.formats.csi.fields import modifiers
from femcore.formats.sap2000.context import NO_SECTION, Import
from femcore.formats.sap2000.local_axes import frame_angle
from femcore.formats.sap2000.properties import FRAME_MODIFIERS, of_material
from femcore.formats.tables import Row
from femcore.model.fields import FORCES
from femcore.model.frames import Frame, Insertion
from femcore.model.masses import LineMass

Options = dict[str, Any]
_ADVANCED = "FRAME LOCAL AXES ASSIGNMENTS 2 - ADVANCED"


def _axes(job: Import, row: Row, options: Options) -> None:
    options["angle"] = row.number("Angle", 0)
    if row.flag("MirrorAbt2") or row.flag("MirrorAbt3"):
        options["insertion"] = Insertion(mirror2=row.flag("MirrorAbt2"), mirror3=row.flag("MirrorAbt3"))
    if row.flag("AdvanceAxes") and not job.tables[_ADVANCED]:
        job.block(row, "advanced frame axes whose vectors are not in the file")


def _advanced_axes(job: Import, row: Row, options: Options) -> None:
    options["angle"] = options.get("angle", 0) + frame_angle(job, row, job.points([options["i"], options["j"]]))


def _modifiers(job: Import, row: Row, options: Options) -> None:
    options["modifiers"] = modifiers(row, FRAME_MODIFIERS)


def _releases(job: Import, row: Row, options: Options) -> None:
    row.get("PartialFix")
    for end in "IJ":
        options[f"release_{end.lower()}"] = {force: 0.0 for force in FORCES if row.flag(force + end)}


def _partial_fixity(job: Import, row: Row, options: Options) -> None:
    for end in "IJ":
        springs = {force: row.number(force + end, 0) for force in FORCES}
        released = options.get(f"release_{end.lower()}", {})
        released |= {force: springs[force] for force in released}


def _offsets(job: Import, row: Row, options: Options) -> None:
    automatic = row.word("Type", "user").startswith("auto")
    if automatic and row.get("LengthI") is None:
        if row.number("RigidFactor", 0):
            job.block(row, "automatic rigid end offsets whose lengths are not in the file")
        job.note("automatic end offsets have no lengths in the file, so frame forces are given from joint to joint")
    options |= {"offsets": row.numbers("LengthI LengthJ"), "rigid_zone": row.number("RigidFactor", 0)}


def _insertion(job: Import, row: Row, options: Options) -> None:
    if not (point := re.match(r"\d{1,2}", row.text("CardinalPt", "10"))):
        raise row.error(f"CardinalPt is '{row.text('CardinalPt')}'; it should start with a number from 1 to 11")
    shifts = [row.numbers(" ".join(f"JtOffset{axis}{end}" for axis in "XYZ")) for end in "IJ"]
    local = job.is_local(row, "local")
    # Older versions have the mirrors with the local axes.
    older, stiffness = options.get("insertion", Insertion()), row.flag("Transform", True)
    mirrors = {"mirror2": row.flag("Mirror2", older.mirror2), "mirror3": row.flag("Mirror3", older.mirror3)}
    if int(point[0]) != 10 or any(shifts[0] + shifts[1]) or any(mirrors.values()):
        at_i, at_j = shifts if local else shifts @ job.axes(row)
        axes = "local" if local else "global"
        options["insertion"] = Insertion(
            int(point[0]), shift_i=at_i, shift_j=at_j, axes=axes, stiffness=stiffness, **mirrors
        )


def _mesh(job: Import, row: Row, options: Options) -> None:
    row.table.ignore("MaxDegrees")
    divisions = {
        "divide_at_joints": row.flag("AtJoints"),
        "divide_at_crossings": row.flag("AtFrames"),
        "divisions": max(row.count("NumSegments", 1), 1),
        "max_length": row.number("MaxLength", 0) or None,
    }
    options |= divisions if row.flag("AutoMesh", True) else {"divide_at_joints": False}


def _stations(job: Import, row: Row, options: Options) -> None:
    row.table.ignore("AddAtElmInt AddAtPtLoad MinNumSta MaxStaSpcg")
    if row.choice("StationType", {"minnumsta": False, "maxstaspcg": True}):
        options |= {"stations": 2, "station_spacing": row.number("MaxStaSpcg")}
    else:
        options["stations"] = max(row.count("MinNumSta"), 2)


def _transfer(job: Import, row: Row, options: Options) -> None:
    options["carries_floors"] = row.flag("Transfer", True)


_ASSIGNMENTS: dict[str, Callable[[Import, Row, Options], None]] = {
    "FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL": _axes,
    _ADVANCED: _advanced_axes,
    "FRAME PROPERTY MODIFIERS": _modifiers,
    "FRAME RELEASE ASSIGNMENTS 1 - GENERAL": _releases,
    "FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY": _partial_fixity,
    "FRAME OFFSET ALONG LENGTH ASSIGNMENTS": _offsets,
    "FRAME INSERTION POINT ASSIGNMENTS": _insertion,
    "FRAME AUTO MESH ASSIGNMENTS": _mesh,
    "FRAME OUTPUT STATION ASSIGNMENTS": _stations,
    "FRAME LOAD TRANSFER OPTIONS": _transfer,
}


def _section(job: Import, row: Row, options: Options) -> str | None:
    """The member's section, or None if it has none that can be used."""
    section = row.text("AnalSect")
    if section not in job.model.sections and row.name("AnalSect") is None:
        job.note("frames with no section are left out, since they have no stiffness")
        job.unusable["frames", row.text("Frame")] = row, NO_SECTION
        return None
    for key in (("sections", section), ("materials", row.name("MatProp") or "")):
        if key in job.unusable:
            job.block(*job.unusable[key])
            job.unusable["frames", row.text("Frame")] = job.unusable[key]
            return None
    if row.word("NPSectType", "default") == "advanced" and row.number("NPSectLen", 0):
        length, start = math.dist(*job.points([options["i"], options["j"]])), row.number("NPSectRD", 0)
        options["section_range"] = (start, min(start + length / row.number("NPSectLen"), 1.0))
    if material := row.name("MatProp"):
        return of_material(job, row, job.find(row, "AnalSect", job.model.sections), material)
    return section


def _note_shear_centres(job: Import) -> None:
    used = {frame.section for frame in job.model.frames.values()}
    for name, row in job.tables["FRAME SECTION PROPERTIES 01 - GENERAL"].each("SectionName").items():
        if (
            name in used
            and row.flag("IncludeSCAn")
            and max(map(abs, row.numbers("EccV2 EccV3"))) > 1e-6 * row.number("t3", 0)
        ):
            job.note(f"section '{name}': loads act at the centroid here, and do not twist it about its shear centre")


def read_frames(job: Import) -> None:
    rows = job.tables["CONNECTIVITY - FRAME"].ignore("Length CentroidX CentroidY CentroidZ").each("Frame")
    job.tables["FRAME SECTION ASSIGNMENTS"].ignore("SectionType AutoSelect DesignSect NPSectLen NPSectRD")
    sections = job.assigned("FRAME SECTION ASSIGNMENTS", "Frame", rows)
    options: dict[str, Options] = {
        name: {end: job.find(row, f"Joint{end.upper()}", job.model.joints).name for end in "ij"}
        for name, row in rows.items()
    }
    for table, apply in _ASSIGNMENTS.items():
        for name, row in job.assigned(table, "Frame", rows).items():
            with job.at(row):
                apply(job, row, options[name])
    for name, row in rows.items():
        if name not in sections:
            raise row.error(f"frame '{name}' has no row in FRAME SECTION ASSIGNMENTS; assign it a section")
        if row.flag("IsCurved"):
            job.block(row, "curved frames")
        if section := _section(job, sections[name], options[name]):
            job.add(row, Frame, name, section=section, **options[name])
    _note_shear_centres(job)


def read_frame_extras(job: Import) -> None:
    for row in job.rows_on("FRAME ADDED MASS ASSIGNMENTS", "Frame"):
        job.add(row, LineMass, row.text("Frame"), row.number("MassPerLen"))
