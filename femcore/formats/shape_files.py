"""The steel shapes that an imported model may name: those in files beside it, and then femcore's own."""

import functools
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from femcore.errors import InputError, located, unknown
from femcore.files import files_in, read_text
from femcore.formats.cells import delimited_cells, without_titles
from femcore.formats.tables import Row, Rows, parse_number
from femcore.materials.steel_shapes import KINDS, Profile, find_profile, standard_name
from femcore.model.record import Record
from femcore.model.sections import Modifiers
from femcore.model.steel_shapes import profile_section
from femcore.spelling import folded
from femcore.units import Units

CURE = "put it in a shapes.csv beside the model, or put CSI's .xml property file there"
_XML_KINDS = {
    "STEEL_I_SECTION": ("i", "D BF TF TW"),
    "STEEL_CHANNEL": ("channel", "D BF TF TW"),
    "STEEL_TEE": ("t", "D BF TF TW"),
    "STEEL_ANGLE": ("l", "D B TF TW"),
    "STEEL_BOX": ("box", "HT B TF TW"),
    "STEEL_PIPE": ("pipe", "OD - - TDES"),
}


def _listed(row: Row) -> Profile:
    kind = row.choice("kind", {kind: kind for kind in KINDS})
    width, flange = (None, None) if kind == "pipe" else row.numbers("width flange", None)
    properties = [row.optional(name) for name in Profile._fields[6:]]
    with located(row.place):
        unit = Units.parse(f"N, {row.fields.get('unit') or 'none'}").length
    return Profile(kind, unit, row.number("depth"), width, flange, row.number("web"), *properties)


def _from_csv(path: Path) -> Iterator[tuple[str, Profile]]:
    table, cells = Rows(path.name, "shapes"), without_titles(delimited_cells(path))
    header = [folded(name) for _, names in cells[:1] for name in names]
    if strays := set(header) - {"", "name", *Profile._fields}:
        raise InputError(f"{path.name}: {unknown('column', min(strays), ['name', *Profile._fields])}")
    for number, values in cells[1:]:
        row = Row(table, number, dict(zip(header, values, strict=False)))
        if any(values[len(header) :]):
            raise row.error("it has more cells than there are columns; with decimal commas, part them by semicolons")
        yield row.text("name"), _listed(row)


def _from_xml(path: Path) -> Iterator[tuple[str, Profile]]:
    if "<PROPERTY_FILE" not in (text := read_text(path))[:2000]:
        return
    try:
        root = ElementTree.fromstring(text[text.index("<PROPERTY_FILE") :])
    except ElementTree.ParseError as error:
        raise InputError(f"{path.name} is not valid XML ({error}); copy it again") from None
    with located(path.name):
        unit = Units.parse(f"N, {root.findtext('{*}CONTROL/{*}LENGTH_UNITS', 'none')}").length
    for tag, (kind, fields) in _XML_KINDS.items():
        for shape in root.iterfind("{*}" + tag):
            given = {part.tag.rpartition("}")[2]: (part.text or "").strip() for part in shape}
            sizes = [parse_number(given.get(field, "")) or None for field in f"{fields} A I33 I22 J".split()]
            if all(size or field == "-" for size, field in zip(sizes, fields.split(), strict=False)):
                yield given.get("LABEL", ""), Profile._make([kind, unit, *sizes])


class ShapeLibrary:
    """Reads ``shapes.csv`` and CSI's ``.xml`` property files from a folder, when first asked for a shape."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @functools.cached_property
    def _supplied(self) -> dict[str, Profile]:
        files = files_in(self._folder)
        shapes = [shape for path in files if path.suffix.lower() == ".xml" for shape in _from_xml(path)]
        shapes += [shape for path in files if path.name.lower() == "shapes.csv" for shape in _from_csv(path)]
        return {standard_name(name): profile for name, profile in shapes}

    def section(
        self, name: str, material: str, shape: str, units: Units, modifiers: Modifiers | None = None
    ) -> Record | None:
        """The section ``name`` made of a ``shape``, or None if no library has it."""
        profile = self._supplied.get(standard_name(shape)) or find_profile(shape)
        return profile_section(name, material, profile, units, modifiers) if profile else None
