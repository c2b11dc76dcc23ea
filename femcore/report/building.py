"""What was modelled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import nan

import numpy as np

from femcore.model.loads import Load, Pattern
from femcore.model.masses import MassSource
from femcore.model.model import Model
from femcore.model.sections import Prismatic
from femcore.model.shells import ShellSection
from femcore.report.blocks import Block, Facts, Listing, Verbatim
from femcore.report.cells import significant
from femcore.report.definitions import changed_factors, spelt_sum
from femcore.results.results import Results
from femcore.results.table import Table


def _listing(caption: str, model: Model, columns: dict[str, str], rows: Sequence[Sequence[object]]) -> Listing:
    units = {name: model.units.label(dimension) for name, dimension in columns.items() if dimension}
    return Listing(caption, Table.of_rows(list(columns), rows, units), ("Kind",), computed=False)


def _facts(results: Results) -> Facts:
    model, tables = results.model, results.model_tables
    counts = {"Joints": model.joints, "Frames": model.frames, "Shells": model.shells, "Links": model.links}
    sizes = {label: len(records) for label, records in counts.items()} | {"Storeys": len(model.levels()[1:])}
    sizes["Nodes of the mesh"] = len(tables.get("mesh-joints", ()))
    sizes["Elements of the mesh"] = sum(len(tables.get(f"mesh-{part}", ())) for part in ("frames", "shells", "links"))
    facts = {label: str(size) for label, size in sizes.items() if size}
    if joints := tables.get("mesh-joints"):
        facts["Size"] = " × ".join(significant(np.ptp(joints[axis])) for axis in "XYZ") + f" {model.units.length}"
    facts["Active directions"] = " ".join(model.settings.active)
    facts["Gravity"] = f"{model.gravity:g} {model.units.length}/s²"
    return Facts({label: Verbatim(value) for label, value in facts.items()})


def _materials(model: Model) -> Listing:
    sections: list[Prismatic | ShellSection] = [*model.all(Prismatic), *model.all(ShellSection)]
    names = dict.fromkeys(section.material for section in sections if section.material)
    settled = {name: model.material(name).settled(model.units) for name in names}
    rows = [(name, own.E, own.G, own.nu, own.unit_weight) for name, own in settled.items()]
    return _listing("Materials", model, {"Material": "", "E": "F/L²", "G": "F/L²", "ν": "", "UnitWeight": "F/L³"}, rows)


def _frame_sections(model: Model) -> Listing:
    rows: list[tuple[object, ...]] = []
    for name, count in Counter(frame.section for frame in model.frames.values()).items():
        section = model.sections[name]
        values = ("", nan, nan, nan)
        if isinstance(section, Prismatic):
            values = (section.material, section.shape.area, section.shape.i33, section.shape.i22)
        rows.append((name, section.kind, count, *values, changed_factors(section.modifiers)))
    columns = {"Section": "", "Kind": "", "Frames": "", "Material": "", "A": "L²", "I33": "L⁴", "I22": "L⁴"}
    return _listing("Frame sections in use", model, columns | {"Modifiers": ""}, rows)


def _shell_sections(model: Model) -> Listing:
    rows: list[tuple[object, ...]] = []
    for name, count in Counter(shell.section for shell in model.shells.values()).items():
        own = model.named(ShellSection)[name]
        rows.append((name, own.behaviour, count, own.material or "", own.thickness, changed_factors(own.modifiers)))
    columns = {"Section": "", "Kind": "", "Shells": "", "Material": "", "Thickness": "L", "Modifiers": ""}
    return _listing("Shell sections in use", model, columns, rows)


def _loading(model: Model) -> Iterator[Listing]:
    counts = Counter(load.pattern for load in model.all(Load))
    rows = [(pattern.name, pattern.self_weight, counts[pattern.name]) for pattern in model.all(Pattern)]
    yield Listing("Load patterns", Table.of_rows(("Pattern", "SelfWeight", "Loads"), rows))
    sources = [(own.name, own.elements, own.added, spelt_sum(own.patterns.items())) for own in model.all(MassSource)]
    yield Listing("Mass sources", Table.of_rows(("MassSource", "OfElements", "AddedMasses", "Patterns"), sources))


def model_blocks(results: Results) -> Iterator[Block]:
    model, tables = results.model, results.model_tables
    yield _facts(results)
    yield from (_materials(model), _frame_sections(model), _shell_sections(model), *_loading(model))
    if "storey-masses" in tables:
        yield Listing("Storey masses", tables["storey-masses"], aligned=True)
    if "lateral-loads" in tables:
        yield Listing("Equivalent lateral loads", tables["lateral-loads"])
