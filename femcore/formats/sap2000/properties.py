"""Materials and frame sections."""

from contextlib import suppress
from typing import Any

from femcore.errors import InputError
from femcore.formats.csi.fields import modifiers
from femcore.formats.sap2000.context import Import
from femcore.formats.shape_files import CURE
from femcore.formats.tables import Row
from femcore.model import sections
from femcore.model.materials import Material, Orthotropy
from femcore.model.sections import Modifiers, NonPrismatic, Prismatic, Section, Segment

_PLATES = "t3 t2 tf tw"
SHAPES: dict[str, tuple[type[Prismatic], str]] = {
    "rectangular": (sections.Rectangle, "t3 t2"),
    "circle": (sections.Circle, "t3"),
    "pipe": (sections.Pipe, "t3 tw"),
    "i/wide flange": (sections.ISection, f"{_PLATES} t2b tfb"),
    "tee": (sections.TSection, _PLATES),
    "angle": (sections.LSection, _PLATES),
    "channel": (sections.Channel, _PLATES),
    "box/tube": (sections.Box, _PLATES),
}
PROPERTIES = {
    "area": "Area",
    "shear_area2": "AS2",
    "shear_area3": "AS3",
    "torsion": "TorsConst",
    "i22": "I22",
    "i33": "I33",
    "i23": "I23",
}
FRAME_MODIFIERS = "AMod AS2Mod AS3Mod JMod I22Mod I33Mod MassMod WeightMod"
SECTION_MODIFIERS = "AMod A2Mod A3Mod JMod I2Mod I3Mod MMod WMod"
_FOR_DESIGN = (
    "t2 t3 tf tw t2b tfb dis FilletRadius Radius LipDepth LipAngle S33 S22 S33Top S33Bot S22Left S22Right Z33 Z22 "
    "R33 R22 Cw FromFile SectInFile FileName ConcCol ConcBeam TotalWt TotalMass CGOffset2 CGOffset3 "
    "EccV2 EccV3 IncludeSCAn DAngleDis DChannelDis AutoType SngAngWid SngChnWid"
)


def read_materials(job: Import) -> None:
    general = job.tables["MATERIAL PROPERTIES 01 - GENERAL"].ignore("Type Grade TempDepend SymType").each("Material")
    table = job.tables["MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"]
    for name, rows in table.ignore("Temp E2 E3 G13 G23 U13 U23 A2 A3").by("Material").items():
        row, symmetry = rows[0], general[name].word("SymType", "isotropic") if name in general else "isotropic"
        if len(rows) > 1:
            job.unusable["materials", name] = row, f"the temperature-dependent material '{name}'"
        elif symmetry not in ("isotropic", "uniaxial", "orthotropic"):
            job.unusable["materials", name] = row, f"the {symmetry} material '{name}'"
        elif row.number("E1") <= 0:
            job.unusable["materials", name] = row, f"the material '{name}' with no stiffness"
        else:
            weights = {"unit_weight": row.number("UnitWeight", 0), "density": row.optional("UnitMass")}
            shear, other = row.optional("G12"), None
            if symmetry == "orthotropic":
                with job.at(row):
                    other = Orthotropy(*row.numbers("E2 G13 G23", None), *row.numbers("A2"))
            poisson = row.number("U12", 0.0 if symmetry == "uniaxial" or shear else None)
            job.add(
                row,
                Material,
                name,
                row.number("E1"),
                poisson,
                G=shear or None,
                alpha=row.number("A1", 0),
                orthotropy=other,
                **weights,
            )


def _outline(row: Row) -> dict[str, Any]:
    """The box round a section. Where it has no dimensions, its section moduli tell how far its faces are."""
    moduli = row.numbers("S33Top S33Bot S22Right S22Left")
    if row.get("t3") or not all(moduli):
        return {
            "depth": row.number("t3", 0),
            "width": row.number("t2", 0),
            "centroid": row.numbers("CGOffset2 CGOffset3"),
        }
    top, bottom, right, left = (inertia / s for inertia, s in zip(row.numbers("I33 I33 I22 I22"), moduli, strict=True))
    return {"depth": top + bottom, "width": left + right, "centroid": ((bottom - top) / 2, (left - right) / 2)}


def _from_library(job: Import, name: str, row: Row, material: str, factors: Modifiers | None) -> bool:
    """Add a section whose row has a library name and no properties."""
    section = job.shapes.section(name, material, row.text("SectInFile", name), job.model.units, factors)
    if section:
        job.model.add(section, origin=row.place)
    return section is not None


def _shaped(name: str, row: Row, material: str, options: dict[str, Any]) -> Prismatic | None:
    """The section as one of our shapes. The file's own properties will do for dimensions that make none."""
    kind, fields = SHAPES.get(row.word("Shape", "general"), (None, ""))
    dimensions: list[Any] = [row.optional(field) or None for field in fields.split()]
    if kind is None or not all(dimensions[:4]):
        return None
    if options["area"] is None:
        return kind(name, material, *dimensions, **options)
    with suppress(InputError):
        options = options | {"i23": options["i23"] or 0.0}
        return kind(name, material, *dimensions, **options)
    return None


def _prismatic(job: Import, name: str, row: Row, options: dict[str, Any]) -> None:
    # The file's own properties are the ones that SAP2000 used, whatever the dimensions would give.
    options |= {key: row.optional(field) for key, field in PROPERTIES.items()}
    material, bare = row.get("Material"), options["area"] is None
    if material is None:
        job.unusable["sections", name] = row, f"the section '{name}', which has no material"
    elif ("materials", material) in job.unusable:
        job.unusable["sections", name] = job.unusable["materials", material]
    elif (
        bare
        and (row.flag("FromFile") or not row.get("t3"))
        and _from_library(job, name, row, material, options["modifiers"])
    ):
        return
    elif section := _shaped(name, row, material, options):
        job.model.add(section, origin=row.place)
    elif bare:
        job.unusable["sections", name] = (
            row,
            f"the section '{name}', which has no properties and is in no library ({CURE})",
        )
    else:
        job.add(row, sections.General, name, material, **_outline(row), **options)


def of_material(job: Import, row: Row, section: Section, material: str) -> str:
    """The name of a copy of a section in another material."""
    if (name := f"{section.name} ({material})") not in job.model.sections:
        changes: dict[str, Any] = {"material": material}
        if isinstance(section, NonPrismatic):
            ends = {end for part in section.segments for end in (part.start, part.end)}
            copies = {end: of_material(job, row, job.model.sections[end], material) for end in sorted(ends)}
            parts = (part.with_checked(start=copies[part.start], end=copies[part.end]) for part in section.segments)
            changes = {"segments": tuple(parts)}
        job.model.add(section.with_checked(name=name, **changes), origin=row.place)
    return name


def _segment(row: Row) -> Segment:
    absolute = row.choice("LengthType", {"absolute": True, "variable": False}, "variable")
    length = row.number("AbsLength") if absolute else row.number("VarLength", 1)
    variations = {"i33": row.text("EI33Var", "linear"), "i22": row.text("EI22Var", "linear")}
    return Segment(row.text("StartSect"), row.text("EndSect"), length, absolute=absolute, **variations)


def read_sections(job: Import) -> None:
    table = job.tables["FRAME SECTION PROPERTIES 01 - GENERAL"].ignore(_FOR_DESIGN)
    varying = job.tables["FRAME SECTION PROPERTIES 05 - NONPRISMATIC"].ignore(
        "NumSegments SegmentNum AbsLength VarLength"
    )
    segments = varying.by("SectionName")
    for name, row in sorted(table.each("SectionName").items(), key=lambda item: item[0] in segments):
        with job.at(row):
            options: dict[str, Any] = {"modifiers": modifiers(row, SECTION_MODIFIERS)}
            if name not in segments:
                _prismatic(job, name, row, options)
                continue
            parts = [_segment(part) for part in segments[name]]
            for end in (end for part in parts for end in (part.start, part.end) if ("sections", end) in job.unusable):
                job.unusable["sections", name] = job.unusable["sections", end]
            if ("sections", name) not in job.unusable:
                job.add(row, NonPrismatic, name, parts, **options)
