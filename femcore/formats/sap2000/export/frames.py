"""Frames and links."""

import dataclasses

import numpy as np

from femcore.assembly.frames.members import end_sections
from femcore.formats.sap2000.export.context import Export, UnwritableError, named, writes
from femcore.formats.sap2000.export.joints import system_of
from femcore.formats.sap2000.export.properties import is_general
from femcore.formats.sap2000.properties import FRAME_MODIFIERS
from femcore.model.fields import DOFS, FORCES, LOCAL_DOFS
from femcore.model.frames import Frame, Insertion, LineSpring
from femcore.model.links import Link, LinkSection
from femcore.model.shells import AreaSpring

_CARDINAL_POINTS = [f"{up} {across}" for up in ("bottom", "middle", "top") for across in ("left", "center", "right")]
_CARDINAL_POINTS += ["centroid", "shear center"]


def _section(job: Export, frame: Frame) -> None:
    start, end = frame.section_range
    part = {}
    if (start, end) != (0, 1):
        length = np.linalg.norm(np.diff(job.mesh.members.ends[job.mesh.selection.index["frames"][frame.name]], axis=0))
        part = {"NPSectType": "Advanced", "NPSectLen": length / (end - start), "NPSectRD": start}
    job.add("FRAME SECTION ASSIGNMENTS", Frame=frame.name, AnalSect=frame.section, MatProp="Default", **part)


def _releases(job: Export, frame: Frame) -> None:
    ends = dict(zip("IJ", frame.releases(), strict=True))
    flags = {force + end: force in released for end, released in ends.items() for force in FORCES}
    springs = {force + end: value for end, released in ends.items() for force, value in released.items() if value}
    if any(flags.values()):
        job.add("FRAME RELEASE ASSIGNMENTS 1 - GENERAL", Frame=frame.name, **flags, PartialFix=bool(springs))
    if springs:
        job.add("FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY", Frame=frame.name, **springs)


def _insertion(job: Export, frame: Frame, insertion: Insertion) -> None:
    sections = end_sections(job.model, frame.section)
    if insertion.point == 11 and any(is_general(end) and any(end.shape.shear_centre) for end in sections):
        raise UnwritableError("the shear centre of a section whose properties are given")
    job.add(
        "FRAME INSERTION POINT ASSIGNMENTS",
        Frame=frame.name,
        CardinalPt=f"{insertion.point} ({_CARDINAL_POINTS[insertion.point - 1]})",
        CoordSys=system_of(insertion.axes),
        **named("JtOffsetXI JtOffsetYI JtOffsetZI", insertion.shift_i),
        **named("JtOffsetXJ JtOffsetYJ JtOffsetZJ", insertion.shift_j),
        **named("Mirror2 Mirror3 Transform", (insertion.mirror2, insertion.mirror3, insertion.stiffness)),
    )


@writes(
    Frame,
    "name i j section angle modifiers release_i release_j truss offsets rigid_zone clear_weight insertion "
    "mass_at_ends section_range divide_at_joints divide_at_crossings divisions max_length stations station_spacing "
    "carries_floors groups",
)
def _frame(job: Export, frame: Frame) -> None:
    def assign(table: str, **fields: object) -> None:
        job.add(table, Frame=frame.name, **fields)

    assign("CONNECTIVITY - FRAME", JointI=frame.i, JointJ=frame.j, IsCurved=False)
    _section(job, frame)
    _releases(job, frame)
    if frame.angle:
        assign("FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL", Angle=frame.angle, AdvanceAxes=False)
    if frame.modifiers:
        assign("FRAME PROPERTY MODIFIERS", **named(FRAME_MODIFIERS, dataclasses.astuple(frame.modifiers)))
    if any(frame.offsets):
        lengths = named("LengthI LengthJ", frame.offsets)
        assign("FRAME OFFSET ALONG LENGTH ASSIGNMENTS", Type="User", **lengths, RigidFactor=frame.rigid_zone)
    if frame.insertion:
        _insertion(job, frame, frame.insertion)
    assign("FRAME LOAD TRANSFER OPTIONS", Transfer=frame.carries_floors and not frame.truss)
    if frame.station_spacing:
        assign("FRAME OUTPUT STATION ASSIGNMENTS", StationType="MaxStaSpcg", MaxStaSpcg=frame.station_spacing)
    else:
        assign("FRAME OUTPUT STATION ASSIGNMENTS", StationType="MinNumSta", MinNumSta=frame.stations)


def write_divisions(job: Export) -> None:
    """Last of all, since a member must be divided at any of its nodes that has become a joint."""
    elements = job.mesh.frames
    joined = set(elements.member[np.isin(elements.nodes[:, 0], list(job.added_joints))].tolist())
    for row, frame in enumerate(job.mesh.members.records):
        job.add(
            "FRAME AUTO MESH ASSIGNMENTS",
            **named("Frame AutoMesh AtJoints", (frame.name, True, frame.divide_at_joints or row in joined)),
            **named(
                "AtFrames NumSegments MaxLength", (frame.divide_at_crossings, frame.divisions, frame.max_length or 0)
            ),
        )


@writes(LineSpring, "on stiffness direction")
@writes(AreaSpring, "on stiffness direction")
def _foundation(job: Export, spring: LineSpring | AreaSpring) -> None:
    kind, table, face = ("Frame", "frames", None) if isinstance(spring, LineSpring) else ("Area", "shells", "Bottom")
    axis = spring.direction.replace("gravity", "Z")
    along: dict[str, object] = {"Dir1Type": "Object Axes", "Dir": axis}
    if not axis.isdigit():
        along = {"Dir1Type": "User Vector", "CoordSys": "GLOBAL", **{f"Vec{a}": int(a == axis) for a in "XYZ"}}
    simple = {"Type": "Simple", "Stiffness": spring.stiffness, "SimpleType": "Tension and Compression", "Face": face}
    for name in job.on(table, spring):
        job.add(f"{kind.upper()} SPRING ASSIGNMENTS", **{kind: name}, **simple, **along)


def link_directions(section: LinkSection) -> dict[str, dict[str, object]]:
    """The fields that every type of link has, for each direction."""
    rows: dict[str, dict[str, object]] = {}
    for dof, spelling in zip(LOCAL_DOFS, DOFS, strict=True):
        kind, fixed = "Trans" if dof[0] == "U" else "Rot", spelling in (section.fixed or ())
        dashpot = section.damping[LOCAL_DOFS.index(dof)]
        springs = {} if fixed else {f"{kind}KE": getattr(section, dof.lower()) or 0, f"{kind}CE": dashpot}
        distance = {"DJ": section.shear_distance[dof == "U3"]} if dof in ("U2", "U3") else {}
        rows[dof] = {"Link": section.name, "DOF": dof, "Fixed": fixed, **springs, **distance}
    return rows


def add_link_property(job: Export, section: LinkSection, kind: str) -> None:
    inertia = named("Mass Weight RotInert1 RotInert2 RotInert3", (section.mass, section.weight, *section.inertia))
    job.add(
        "LINK PROPERTY DEFINITIONS 01 - GENERAL", Link=section.name, LinkType=kind, **inertia, DefLength=1, DefArea=1
    )


LINK_FIELDS = "name u1 u2 u3 r1 r2 r3 damping fixed shear_distance mass inertia weight"


def write_linear_link(job: Export, section: LinkSection) -> None:
    add_link_property(job, section, "Linear")
    for dof, fields in link_directions(section).items():
        if fields["Fixed"] or getattr(section, dof.lower()) or section.damping[LOCAL_DOFS.index(dof)] or dof == "U1":
            job.add("LINK PROPERTY DEFINITIONS 02 - LINEAR", **fields)


@writes(Link, "name i j section angle axis1 axis2 groups")
def _link(job: Export, link: Link) -> None:
    advanced = link.axis1 is not None or link.axis2 is not None
    job.add("CONNECTIVITY - LINK", Link=link.name, JointI=link.joints[0], JointJ=link.joints[-1])
    job.add("LINK PROPERTY ASSIGNMENTS", Link=link.name, LinkProp=link.section, LinkFDProp="None")
    angle = 0 if advanced else link.angle
    job.add("LINK LOCAL AXES ASSIGNMENTS 1 - TYPICAL", Link=link.name, Angle=angle, AdvanceAxes=advanced)
    if advanced:
        first, second, _ = job.mesh.links.axes[job.mesh.selection.index["links"][link.name]]
        job.add(
            "LINK LOCAL AXES ASSIGNMENTS 2 - ADVANCED",
            **named("Link LocalPlane", (link.name, 12)),
            **named("AxOption1 AxCoordSys AxVecX AxVecY AxVecZ", ("User Vector", "GLOBAL", *first)),
            **named("PlOption1 PlCoordSys PlVecX PlVecY PlVecZ", ("User Vector", "GLOBAL", *second)),
        )
