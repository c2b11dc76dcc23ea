"""Frame sections."""

import re
from typing import Any

from femcore.formats.csi.fields import modifiers
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.drawn_sections import drawn_section
from femcore.formats.etabs.materials import elasticity, material
from femcore.formats.etabs.statements import Statement, joined
from femcore.formats.shape_files import CURE
from femcore.materials.shapes import Shape
from femcore.model import sections
from femcore.model.sections import General, Modifiers, NonPrismatic, Prismatic, Section, Segment

_PLATES = "D B TF TW"
_SHAPES: dict[str, tuple[type[Prismatic], str]] = {
    "rectangular": (sections.Rectangle, "D B"),
    "plate": (sections.Rectangle, "D B"),
    "circle": (sections.Circle, "D"),
    "rod": (sections.Circle, "D"),
    "pipe": (sections.Pipe, "D T"),
    "i/wide flange": (sections.ISection, _PLATES),
    "tee": (sections.TSection, _PLATES),
    "angle": (sections.LSection, _PLATES),
    "l": (sections.LSection, _PLATES),
    "channel": (sections.Channel, _PLATES),
    "tube": (sections.Box, _PLATES),
    "box": (sections.Box, _PLATES),
    "box/tube": (sections.Box, _PLATES),
}
_PROPERTIES = dict(zip(Shape._fields, ("AREA", "AS2", "AS3", "TORSION", "I22", "I33", "I23"), strict=False))
_FOR_DESIGN = (
    "FILE NOTES COLOR GUID NOTIONAL.* AUTOSELECTDESIGNTYPE IGNOREFLANGEAREA [SRZ](22|33)(POS|NEG)? OFFSET(PNA|SC)[23] "
    "MIRROR[23] FY.*"
)
_MODIFIERS = "AMOD A2MOD A3MOD JMOD I2MOD I3MOD MMOD WMOD"


def _shape_name(row: Statement) -> str:
    return re.sub(r"^(steel|concrete|conc) ", "", row.word("SHAPE"))


def mirrors(row: Statement) -> dict[str, bool]:
    """About axes 2 and 3. A concrete L has its flange on top, where a steel angle has it below."""
    return {"mirror2": row.flag("MIRROR2"), "mirror3": row.flag("MIRROR3") != (_shape_name(row) == "l")}


def _shaped(job: Import, row: Statement, shape: str, name: str, made_of: str, **options: Any) -> Prismatic:
    kind, fields = _SHAPES[shape]
    sizes = [row.number(row.first("T TW") if field == "T" else field) for field in fields.split()]
    if kind is sections.ISection:
        sizes += [row.number("BB", sizes[1]), row.number("TFB", sizes[2])]
    if kind in (sections.TSection, sections.LSection):
        sizes[3] = (sizes[3] + row.number("TWB", sizes[3])) / 2
    if kind in (sections.Circle, sections.Pipe):
        row.ignore("B")
    if row.number("R", 0) and not row.has("AREA"):
        job.note_at(row, "sections given by their dimensions are taken without their corner radii")
    return kind(name, made_of, *sizes, **options)


def _composite(
    job: Import, row: Statement, steel: Prismatic, solid: Prismatic, field: str, factors: Modifiers | None
) -> General:
    """Steel inside the outline of ``solid``, with the rest of it in another material, all transformed to steel."""
    own, other = elasticity(job, row, "MATERIAL"), elasticity(job, row, field)
    part, whole = steel.shape, solid.shape
    ratios = {key: other.E / own.E if key in ("area", "i22", "i33") else other.G / own.G for key in _PROPERTIES}
    sums = {key: getattr(part, key) * (1 - ratio) + getattr(whole, key) * ratio for key, ratio in ratios.items()}
    fill, factors = whole.area - part.area, factors or Modifiers()
    mass = (part.area + fill * other.density / own.density) / sums["area"] if own.density else 1.0
    weight = (part.area + fill * other.unit_weight / own.unit_weight) / sums["area"] if own.unit_weight else 1.0
    factors = factors.with_checked(mass=factors.mass * mass, weight=factors.weight * weight)
    depth, width = 2 * whole.bounds.top, 2 * whole.bounds.right
    return General(steel.name, steel.material, depth=depth, width=width, modifiers=factors, **sums)


def _double(job: Import, row: Statement, shape: str, made_of: str, factors: Modifiers | None) -> General:
    """Two angles or channels, back to back. ``B`` is the width over both."""
    depth, width, flange, web = row.numbers(_PLATES, None)
    gap = row.number("DIS", 0)
    one = _SHAPES[shape][0](row.subject, made_of, *[depth, (width - gap) / 2, flange, web]).shape
    sums = {key: 2 * getattr(one, key) for key in ("area", "shear_area2", "shear_area3", "torsion", "i33")}
    i22 = 2 * (one.i22 + one.area * (gap / 2 + one.bounds.right) ** 2)
    centroid = (depth / 2 + one.bounds.bottom, 0.0)
    return General(
        row.subject, made_of, depth=depth, width=width, centroid=centroid, i22=i22, modifiers=factors, **sums
    )


def _prismatic(job: Import, row: Statement, factors: Modifiers | None) -> Any:
    name, shape, made_of = row.subject, _shape_name(row), material(job, row.text("MATERIAL"), row)
    given: dict[str, Any] = {key: row.optional(field) for key, field in _PROPERTIES.items()}
    if shape in _SHAPES and row.has("D"):
        row.ignore("OFFSETCG[23]")
        return _shaped(job, row, shape, name, made_of, modifiers=factors, **given)
    if shape in ("filled steel tube", "filled steel pipe"):
        row.ignore(f"{' '.join(_PROPERTIES.values())} OFFSETCG[23]")
        steel = _shaped(job, row, shape.split()[-1], name, made_of)
        solid = _shaped(job, row, "rectangular" if shape.endswith("tube") else "circle", name, made_of)
        return _composite(job, row, steel, solid, "FILLMATERIAL", factors)
    if shape == "general" or (row.has("AREA") and "encase" not in shape):
        outline: dict[str, Any] = {
            "depth": row.number("D", 0),
            "width": row.number("B", 0),
            "centroid": row.numbers("OFFSETCG2 OFFSETCG3"),
        }
        if shape != "general":
            row.ignore(".*")
        return General(name, made_of, modifiers=factors, **(given | outline | {"area": row.number("AREA", 0)}))
    if shape in ("double angle", "double channel"):
        return _double(job, row, shape.split()[-1], made_of, factors)
    if shape == "sd section":
        return drawn_section(job, row, factors)
    if listed := job.shapes.section(name, made_of, row.text("SHAPE"), job.model.units, factors):
        return listed
    if row.has("D"):
        raise Lacking(row, f"the section '{name}' of shape {row.text('SHAPE')} (give it as a General section)")
    raise Lacking(row, f"the section '{name}', whose shape '{row.text('SHAPE')}' is in no library ({CURE})")


def _segment(job: Import, row: Statement) -> Segment:
    row.get("1")
    ends = [section(job, row.text(field), row) for field in ("STARTSEC", "ENDSEC")]
    length, variations = row.number(row.first("VLENGTH FLENGTH"), 1), {"i33": "VARI3", "i22": "VARI2"}
    options: dict[str, Any] = {key: row.word(field, "linear") for key, field in variations.items()}
    return Segment(ends[0], ends[1], length, absolute=row.has("FLENGTH"), **options)


def _selected(job: Import, row: Statement) -> str:
    """The starting section of an auto-select list, which by default is the median by area."""
    lines = job.statements.about("AUTOSECTION", row.subject)
    names = [name for line in lines for name in line.values()[1:]]
    if not names:
        raise row.error(f"the auto-select list '{row.subject}' has no sections; add its AUTOSECTION lines")
    if (start := joined(lines).get("STARTSECTION")) not in names:
        areas = {name: outline(job, section(job, name, row)).area for name in names}
        start = sorted(areas, key=areas.__getitem__)[(len(areas) - 1) // 2]
    job.note_at(row, f"the auto-select list '{row.subject}' is analysed as its starting section, '{start}'")
    return section(job, str(start), row)


def refuse_rigid_zone(row: Statement) -> None:
    if row.flag(row.first("INCLUDEAUTORIGIDZONEAREA AUTORIGIDZONEAREA")):
        raise Lacking(row, f"the automatic rigid zone of slabs over '{row.subject}'")


def section(job: Import, name: str, user: Statement) -> str:
    """The name of the model's section for one of the file's."""
    if name in job.model.sections:
        return name
    row = job.definition("FRAMESECTION", name, user)
    if user is not row and "shape" in row.read and _shape_name(row) == "nonprismatic":
        raise user.error(f"the non-prismatic section '{name}' is made of itself; name prismatic ones")
    refuse_rigid_zone(row.ignore(_FOR_DESIGN))
    with job.at(row):
        factors = modifiers(row, _MODIFIERS)
        if _shape_name(row).startswith("auto select"):
            return _selected(job, row.ignore("MATERIAL"))
        if _shape_name(row) == "nonprismatic":
            segments = [_segment(job, part) for part in job.statements.about("NONPRISMATICSECTION", name)]
            made: Section = NonPrismatic(row.ignore("MATERIAL").subject, segments, modifiers=factors)
        else:
            made = _prismatic(job, row, factors)
        job.model.add(made, origin=row.place)
    return name


def in_material(job: Import, name: str, made_of: str, user: Statement) -> str:
    """The name of a copy of a section in another material."""
    if (copy := f"{name} ({made_of})") not in job.model.sections:
        if not isinstance(original := job.model.sections[name], Prismatic):
            raise Lacking(user, "a material overwrite on a non-prismatic section")
        job.model.add(original.with_checked(name=copy, material=material(job, made_of, user)), origin=user.place)
    return copy


def outline(job: Import, name: str, end: int = 0) -> Shape:
    """The shape of a section at its I end (0) or its J end (1)."""
    found = job.model.sections[name]
    if isinstance(found, NonPrismatic):
        return outline(job, found.segments[-1].end if end else found.segments[0].start)
    assert isinstance(found, Prismatic)
    return found.shape
