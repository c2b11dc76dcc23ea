"""Spectrum functions and spectrum cases."""

import re
from collections.abc import Iterator
from typing import Any

from femcore.codes.tbdy2018.spectrum import TBDY2018Spectrum
from femcore.codes.tdy2007.spectrum import TDY2007Spectrum
from femcore.errors import InputError
from femcore.formats.csi.fields import DIRECTIONS, ZONES
from femcore.formats.csi.function_files import find_beside, read_numbers
from femcore.formats.sap2000.context import Import
from femcore.formats.tables import Row
from femcore.model.cases import ResponseSpectrum, SpectrumLoad
from femcore.model.damping import Damping
from femcore.model.shells import ShellSection
from femcore.model.spectra import Spectrum, TabulatedSpectrum
from femcore.spelling import folded

_PREFIX = "FUNCTION - RESPONSE SPECTRUM"
_MODAL_RULES = {"cqc": "CQC", "srss": "SRSS", "abs": "absolute", "gmc": "GMC", "10 percent": "ten-percent"}
_MODAL_RULES |= {"dbl sum": "double-sum", "double sum": "double-sum"}


def add_tbdy2018(job: Import, name: str, row: Row) -> str:
    site = (row.number("Ss"), row.number("S1"), row.text("SiteClass"))
    factors = {"FS": row.optional("Fs") or None, "F1": row.optional("F1") or None, "TL": row.number("TL", 6)}
    system = {"R": row.number("R", 1), "D": row.number("D", 1), "importance": row.number("I", 1)}
    vertical = row.choice("SpecDir", {"horizontal": False, "vertical": True}, "horizontal")
    if vertical and set(system.values()) != {1.0}:
        job.unusable["spectra", name] = row, f"the vertical spectrum '{name}' with R, D or I other than 1"
    else:
        damping = row.number("FuncDamp", 0.05)
        job.add(row, TBDY2018Spectrum, name, *site, **factors, **system, vertical=vertical, damping=damping)
    return name


def add_tdy2007(job: Import, name: str, row: Row) -> str:
    """A function's fields have a prefix that a load pattern's lack."""
    prefix = "TSC07" if row.get("TSC07R") else ""
    zone = re.sub(r"\D", "", row.text("SeismicZone", ""))
    ground = row.number(prefix + "A0", ZONES.get(zone))
    options = {"importance": row.number(prefix + "I", 1), "R": row.number(prefix + "R")}
    job.add(row, TDY2007Spectrum, name, ground, row.text("SiteClass"), **options, damping=row.number("FuncDamp", 0.05))
    return name


def _add_points(job: Import, name: str, row: Row, points: list[tuple[float, float]]) -> None:
    periods, values = zip(*sorted(points, key=lambda point: point[0]), strict=True)
    job.add(row, TabulatedSpectrum, name, periods, values, "model", damping=row.number("FuncDamp", 0.05))


def _period(frequency: float) -> float:
    return 1 / max(frequency, 1e-9)


def _period_of(row: Row) -> float:
    return row.number("Period") if row.get("Period") else _period(row.number("Frequency"))


def _from_file(job: Import, name: str, row: Row) -> None:
    if not (path := find_beside(job.folder, row.text("FileName"))):
        job.unusable["spectra", name] = (
            row,
            f"the function file '{row.text('FileName')}', missing from beside the model",
        )
        return
    try:
        numbers = read_numbers(path, row.count("HeaderLines", 0))
        if len(numbers) % 2 or not numbers:
            raise InputError(f"{path.name} has {len(numbers)} numbers; it needs pairs of period and value")
        first = map(_period, numbers[::2]) if "freq" in row.word("DataType", "period") else numbers[::2]
        _add_points(job, name, row, list(zip(first, numbers[1::2], strict=True)))
    except InputError as error:
        job.unusable["spectra", name] = row, f"the function '{name}', whose file cannot be read ({error})"


def read_spectra(job: Import) -> None:
    """A function whose points are in the file is those points, whatever its kind, for they are what SAP2000 uses."""
    for found in job.tables.starting(_PREFIX):
        table, kind = job.tables[found.name].ignore(" ".join(found.spellings)), folded(found.name).upper()
        for name, rows in table.by("Name").items():
            row = rows[0]
            if row.get("Accel") and (len(rows) > 1 or kind.endswith("USER")):
                _add_points(job, name, row, [(_period_of(point), point.number("Accel")) for point in rows])
            elif kind.endswith("FILE"):
                _from_file(job, name, row)
            elif kind.endswith(("TSC-2018", "TSC-2007")):
                (add_tbdy2018 if kind.endswith("2018") else add_tdy2007)(job, name, row)
            else:
                job.unusable["spectra", name] = row, f"the function '{name}' of {table.name}, which has no points"


def modal_damping(job: Import, prefix: str, numbers: tuple[int, int, int], case: str, general: Row) -> Damping:
    """From a case's general row, and its tables of interpolated, proportional and overridden damping."""
    names = ("INTERPOLATED DAMPING", "PROPORTIONAL DAMPING", "DAMPING OVERRIDES")
    interpolated, proportional, overrides = (
        job.case_rows(f"{prefix} {number} - {name}", case) for number, name in zip(numbers, names, strict=True)
    )
    general.table.ignore("DampingType ConstDamp NumOverride")
    options: dict[str, Any] = {"by_mode": {row.count("Mode"): row.number("Damping") for row in overrides}}
    if interpolated:
        interpolated[0].table.ignore("InterpType Type")
        periods = [_period_of(row) for row in interpolated]
        return Damping(periods=periods, ratios=[row.number("Damping") for row in interpolated], **options)
    if proportional:
        proportional[0].table.ignore("SpecifyType Period1 Damping1 Period2 Damping2 Frequency1 Frequency2")
        proportional[0].table.ignore("Ratio1 Ratio2 Mode4Ratio")
        return Damping(
            mass=proportional[0].number("MassCoeff"), stiffness=proportional[0].number("StiffCoeff"), **options
        )
    return Damping(general.number("ConstDamp"), **options)


def ground_angle(job: Import, row: Row, case: str) -> float:
    """The angle about Z of an acceleration load, with that of its coordinate system."""
    turn, *tilts = job.system(row)[1]
    if any(tilts):
        job.block(row, "a ground motion in a tilted coordinate system", cases=[case])
    return turn + row.number("Angle", 0)


def _load(job: Import, row: Row, case: str) -> SpectrumLoad:
    row.table.ignore("LoadType LoadSF TransAccSF RotAccSF")
    direction, function = row.choice("LoadName", DIRECTIONS), row.text("Function")
    field = "RotAccSF" if direction.startswith("R") else "TransAccSF"
    scale = row.number("LoadSF" if row.get("LoadSF") and not row.get(field) else field)
    # SAP2000's scale factor carries g, which our regulation spectra apply themselves.
    if not isinstance(job.find(row, "Function", job.model.named(Spectrum)), TabulatedSpectrum):
        scale /= job.model.gravity
    return SpectrumLoad(direction, function, scale, ground_angle(job, row, case))


def _eccentricity(job: Import, row: Row, case: str) -> float:
    ratio = abs(row.number("EccenRatio", 0))
    if ratio and not job.has_floors():
        job.note(f"case '{case}' has no diaphragm to twist, so its eccentricity is void, as in SAP2000")
        return 0.0
    return ratio


def damped_materials(job: Import, fields: str, kind: str) -> Iterator[tuple[Row, str]]:
    """The materials in use whose own damping, in these fields, SAP2000 adds to a case's."""
    used = {frame.section for frame in job.model.frames.values()} | {s.section for s in job.model.shells.values()}
    sections: list[Any] = [*job.model.sections.values(), *job.model.all(ShellSection)]
    materials = {getattr(section, "material", None) for section in sections if section.name in used}
    for table in job.tables.starting("MATERIAL PROPERTIES 06 - DAMPING"):
        for row in table:
            if row.get("Material") in materials and any(row.numbers(fields)):
                yield row, f"the {kind} damping of the material '{row.text('Material')}'"


def refuse_added_damping(job: Import) -> None:
    if cases := [case.name for case in job.model.all(ResponseSpectrum)]:
        for row, feature in damped_materials(job, "ModalRatio", "modal"):
            job.block(row, feature, cases=cases)


def spectrum_case(job: Import, name: str, row: Row) -> ResponseSpectrum | str:
    prefix = "CASE - RESPONSE SPECTRUM"
    general, loads = (
        job.case_row(f"{prefix} 1 - GENERAL", name, row),
        job.case_rows(f"{prefix} 2 - LOAD ASSIGNMENTS", name),
    )
    general.table.ignore("MotionType")
    for load in loads:
        if ("spectra", load.text("Function")) in job.unusable:
            return "a spectrum case that uses " + job.unusable["spectra", load.text("Function")][1]
        if load.word("LoadType", "acceleration").startswith("load"):
            return "a spectrum case that a load pattern drives"
    if general.word("MotionType", "acceleration").startswith("displ") or job.case_rows(
        f"{prefix} 6 - ECCENTRICITY OVERRIDES", name
    ):
        return "a spectrum case with a displacement motion or eccentricity overrides"
    if not loads:
        return "a spectrum case with no load"
    return ResponseSpectrum(
        name,
        [_load(job, load, name) for load in loads],
        modal=row.get("ModalCase"),
        damping=modal_damping(job, prefix, (3, 4, 5), name, general),
        modes_by=general.choice("ModalCombo", _MODAL_RULES, "cqc"),
        directions_by=general.choice("DirCombo", {"srss": "SRSS", "abs": "absolute", "cqc3": "CQC3"}, "srss"),
        secondary=general.number("ABSSF", 1),
        rigid_frequencies=(general.number("GMCf1", 1), general.number("GMCf2", 0)),
        rigid_by=general.choice("PerRigid", {"srss": "SRSS", "abs": "absolute", "absolute": "absolute"}, "srss"),
        duration=general.optional("td") or None,
        eccentricity=_eccentricity(job, general, name),
        eccentricity_by="static",
    )
