"""How the result tables of SAP2000 and ETABS, old and new, correspond to ours."""

import re
from typing import NamedTuple

from femcore.formats.tables import Rows
from femcore.spelling import folded


class Column(NamedTuple):
    fields: tuple[str, ...]
    """Its spellings."""
    dimension: str


class ResultLayout(NamedTuple):
    table: str
    """Ours."""
    title: str
    """A pattern for their titles."""
    labels: dict[str, str]
    """For each of our label columns, the fields that may name the object."""
    columns: dict[str, Column]
    sign: float = 1.0

    def given(self, rows: Rows) -> dict[str, str]:
        """The field that holds each of our columns, of those that are there."""
        found = {name: [f for f in column.fields if f in rows.spellings] for name, column in self.columns.items()}
        return {name: fields[0] for name, fields in found.items() if fields}


def _columns(dimensions: str, ours: str, *theirs: str) -> dict[str, Column]:
    spellings = zip(*(names.lower().split() for names in (ours, *theirs)), strict=True)
    return dict(zip(ours.split(), map(Column, spellings, dimensions.split()), strict=True))


_FORCES, _MOVES = "F F F F·L F·L F·L", "L L L rad rad rad"
_MEMBER = _columns(_FORCES, "P V2 V3 T M2 M3")
_JOINT = {"Joint": "Joint Label Point UniqueName"}
_STOREY = {"Storey": "Story Storey"}
_SHELL = {"Shell": "Shell Area ShellObject UniqueName", "Joint": "Joint"}
_STRESSES = "S11Top S22Top S12Top S11Bot S22Bot S12Bot"

LAYOUTS = (
    ResultLayout(
        "frame-forces",
        r"element forces - (frames|beams|columns|braces)|(frame|beam|column|brace) forces",
        {"Frame": "Frame Beam Column Brace Label UniqueName"},
        _MEMBER,
    ),
    ResultLayout(
        "displacements",
        r"(joint|point) displacements",
        _JOINT,
        _columns(_MOVES, "U1 U2 U3 R1 R2 R3", "UX UY UZ RX RY RZ"),
    ),
    ResultLayout(
        "reactions",
        r"(joint|support) reactions",
        _JOINT,
        _columns(_FORCES, "F1 F2 F3 M1 M2 M3", "FX FY FZ MX MY MZ", "U1 U2 U3 R1 R2 R3"),
    ),
    ResultLayout(
        "shell-forces",
        r"element forces - area shells|shell forces",
        _SHELL,
        _columns("F/L F/L F/L F·L/L F·L/L F·L/L F/L F/L", "F11 F22 F12 M11 M22 M12 V13 V23"),
    ),
    ResultLayout(
        "shell-stresses",
        r"element stresses - area shells|shell stresses",
        _SHELL,
        _columns("F/L² " * 6, _STRESSES, _STRESSES.replace("Bot", "Bottom")),
    ),
    # A link's moments vary along it, and ours are at its shear springs.
    ResultLayout(
        "link-forces",
        r"element forces - links|link forces",
        {"Link": "Link Label UniqueName"},
        _columns("F F F F·L", "P V2 V3 T"),
    ),
    ResultLayout("pier-forces", r"pier forces", {"Pier": "Pier", **_STOREY, "Location": "Location Loc"}, _MEMBER),
    ResultLayout(
        "spandrel-forces", r"spandrel forces", {"Spandrel": "Spandrel", **_STOREY, "Location": "Location Loc"}, _MEMBER
    ),
    ResultLayout(
        "cut-forces",
        r"section cut forces( - analysis)?",
        {"Cut": "SectionCut Cut"},
        _columns(_FORCES, "F1 F2 F3 M1 M2 M3"),
    ),
    ResultLayout(
        "storey-forces",
        r"story (forces|shears)",
        {**_STOREY, "Location": "Location Loc"},
        _columns(_FORCES, "FZ FX FY MZ MX MY", "P VX VY T MX MY"),
        sign=-1.0,
    ),
    ResultLayout("storey-drifts", r"story drifts", _STOREY, _columns("1", "Ratio", "Drift")),
    ResultLayout(
        "storey-displacements", r"story max( over |/)avg displacements", _STOREY, _columns("L", "Largest", "Maximum")
    ),
    ResultLayout(
        "base-reactions",
        r"base reactions",
        {},
        _columns(_FORCES, "FX FY FZ MX MY MZ", "GlobalFX GlobalFY GlobalFZ GlobalMX GlobalMY GlobalMZ"),
    ),
)
BY_DIRECTION = ("storey-drifts", "storey-displacements")
"""These give magnitudes, with a row for X and one for Y."""


def _fits(layout: ResultLayout, rows: Rows) -> bool:
    labelled = all(any(f in rows.spellings for f in fields.lower().split()) for fields in layout.labels.values())
    return labelled and len(layout.given(rows)) == len(layout.columns) > 1


def layout_of(rows: Rows) -> ResultLayout | None:
    """By its title, or by its columns if it has none."""
    for layout in LAYOUTS:
        if re.fullmatch(layout.title, folded(rows.name)):
            return layout
    if rows.titled or re.search("veloc|accel|mass|design", folded(rows.name)):
        return None
    return next((layout for layout in LAYOUTS if _fits(layout, rows)), None)
