"""Columns, beams and braces."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.arrays import floats, lengths_of, unit
from femcore.elements.axes import line_axes
from femcore.formats.csi.fields import modifiers
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.layout import Drawn
from femcore.formats.etabs.sections import in_material, mirrors, outline, section
from femcore.formats.etabs.statements import Statement
from femcore.model.fields import FORCES
from femcore.model.frames import Frame, Insertion
from femcore.spelling import folded

_MODIFIERS = "PROPMODA PROPMODA2 PROPMODA3 PROPMODT PROPMODI22 PROPMODI33 PROPMODM PROPMODW"
_FOR_DESIGN = "DESIGN COLSPLICE.* REBARRATIOUSER CONSIDERFLOORCRACKING FLOORMESH GUID"
_OF_MEMBERS = (
    f"{_MODIFIERS} RELEASE RIGIDZONE LENGTHOFF[IJ] CARDINALPT OFFSET.* TRANSFORMSTIFF .*MESH.* M...?STA.* M..NUMSTA"
)
_PINNED = "TI M2I M2J M3I M3J"


def is_null(row: Statement) -> bool:
    return row.word("SECTION", "none") == "none"


def _releases(row: Statement) -> dict[str, dict[str, float]]:
    ends: dict[str, dict[str, float]] = {"I": {}, "J": {}}
    words = folded(" ".join(value for line in row.lines for value in line.values("RELEASE"))).upper()
    for word in words.replace("PINNED", _PINNED).split():
        if word[:-1] not in FORCES or word[-1] not in ends:
            raise row.at("RELEASE").error(f"'{word}' is not a release; write ones such as M3I and TJ")
        ends[word[-1]][word[:-1]] = row.number(f"PARFIX{word}", 0)
    return {"release_i": ends["I"], "release_j": ends["J"]}


def _insertion(job: Import, row: Statement) -> Insertion | None:
    """ETABS draws a member where its insertion point says, but analyses it there only if told to."""
    options: dict[str, Any] = {
        "shift_i": row.numbers("OFFSETXI OFFSETYI OFFSETZI"),
        "shift_j": row.numbers("OFFSETXJ OFFSETYJ OFFSETZJ"),
        "axes": row.choice("OFFSETSYS", {"local": "local", "global": "global"}, "global"),
        "stiffness": row.flag("TRANSFORMSTIFF"),
    }
    own = mirrors(job.definition("FRAMESECTION", row.text("SECTION"), row))
    flips: dict[str, Any] = {key: row.flag(key) != flipped for key, flipped in own.items()}
    point = row.count("CARDINALPT", 10) or 10
    plain = point == 10 and not any((*options["shift_i"], *options["shift_j"], *flips.values()))
    return None if plain else Insertion(point, **options, **flips)


def _division(row: Statement) -> dict[str, Any]:
    old = row.word("MESH", "pointsandlines")
    meshed = row.flag("AUTOMESH", old not in ("no", "none"))
    at_joints, at_crossings = row.flag("MESHATJOINTS", True), row.flag("MESHATINTERSECTIONS", "lines" in old)
    count, length = row.count("MINMESHSEGMENTS", 1), row.optional("MAXMESHSEGMENTLENGTH")
    by_count, by_length = row.flag("MESHMINSEGMENTS", True), row.flag("MESHMAXSEGMENTLENGTH", True)
    spacing = row.optional("MAXSTASPC") or None
    return {
        "divide_at_joints": meshed and at_joints,
        "divide_at_crossings": meshed and at_crossings,
        "divisions": count if meshed and by_count else 1,
        "max_length": length if meshed and by_length else None,
        "stations": max(row.count("MINNUMSTA", 2 if spacing else 3), 2),
        "station_spacing": spacing,
    }


def _section(job: Import, row: Statement) -> str:
    name = section(job, row.text("SECTION"), row)
    made_of = row.name("MATERIALOVERWRITE")
    return in_material(job, name, made_of, row) if made_of and not re.match("from ", made_of.lower()) else name


def _automatic_offsets(job: Import, sections: Mapping[str, str]) -> dict[str, list[float]]:
    """A beam ends at the face of the widest column at each joint, and a column under the deepest beam at its top."""
    lines = [job.layout.lines[name] for name in sections]
    ends = job.points(joint for line in lines for joint in line.joints).reshape(-1, 2, 3)
    chords = ends[:, 1] - ends[:, 0]
    for index in np.flatnonzero(lengths_of(chords) == 0).tolist():
        raise lines[index].row.error(f"both ends of '{lines[index].name}' are at one place; remove it")
    axes = line_axes(chords, floats([line.row.number("ANG", 0) for line in lines]))
    bounds = {(name, end): outline(job, name, end).bounds for name in set(sections.values()) for end in (0, 1)}
    meeting: dict[tuple[str, str], list[tuple[int, float, float]]] = {}
    for index, line in enumerate(lines):
        for end, joint in enumerate(line.joints):
            box = bounds[sections[line.name], end]
            meeting.setdefault((joint, line.kind), []).append((index, box.top - box.bottom, box.right - box.left))
    offsets = {}
    for line, along, length in zip(lines, unit(chords), lengths_of(chords), strict=True):
        pair = [0.0, 0.0]
        if line.kind == "column":
            pair[1] = max((depth for _, depth, _ in meeting.get((line.joints[1], "beam"), ())), default=0.0)
        for end, joint in enumerate(line.joints if line.kind == "beam" else ()):
            for column, depth, width in meeting.get((joint, "column"), ()):
                pair[end] = max(pair[end], _half_across(depth, width, *np.abs(axes[column, 1:] @ along)))
        offsets[line.name] = pair if sum(pair) < length * (1 - 1e-6) else [0.0, 0.0]
    return offsets


def _half_across(depth: float, width: float, along_depth: float, along_width: float) -> float:
    """ETABS gives a square column the same offset at any angle to a beam."""
    return float(np.hypot(depth * along_depth, width * along_width)) / 2


def _add_frame(job: Import, line: Drawn, name: str, automatic: list[float]) -> None:
    row = line.row
    if row.word("SPECMOMENTBEAM", "standard") not in ("standard", "none") or row.count("NUMBEROPENINGS", 0):
        raise Lacking(row, "a beam with a special moment connection or web openings")
    given = row.has("LENGTHOFFI") or row.has("LENGTHOFFJ")
    weighing = row.choice("SELFWEIGHTOPTION", {"auto": None, "full length": False, "clear length": True}, "auto")
    job.add(
        row,
        Frame,
        line.name,
        *line.joints,
        name,
        angle=row.number("ANG", 0),
        modifiers=modifiers(row, _MODIFIERS),
        offsets=row.numbers("LENGTHOFFI LENGTHOFFJ") if given else automatic,
        rigid_zone=row.number("RIGIDZONE", 0),
        clear_weight=line.kind == "beam" if weighing is None else weighing,
        mass_at_ends=True,
        insertion=_insertion(job, row),
        **_releases(row),
        **_division(row),
    )


def read_frames(job: Import) -> None:
    """A line with no section is no member; it only places loads and springs."""
    sections = {}
    for line in job.layout.lines.values():
        if is_null(line.row.ignore(_FOR_DESIGN)):
            line.row.ignore(f"{_OF_MEMBERS} ANG SELFWEIGHTOPTION PIER SPANDREL")
            continue
        job.left_out.add(line.name)
        with job.attempt(line.row):
            sections[line.name] = _section(job, line.row)
    for name, offsets in _automatic_offsets(job, sections).items():
        with job.attempt((line := job.layout.lines[name]).row):
            _add_frame(job, line, sections[name], offsets)
            job.left_out.remove(name)
