"""Response spectrum functions."""

import re
from pathlib import Path

from femcore.codes.tbdy2018.spectrum import TBDY2018Spectrum
from femcore.codes.tdy2007.spectrum import TDY2007Spectrum
from femcore.errors import InputError
from femcore.formats.csi.fields import ZONES
from femcore.formats.csi.function_files import find_beside, read_numbers
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.statements import Statement
from femcore.model.spectra import Spectrum, TabulatedSpectrum


def regulation(code: str) -> int | None:
    """The year of the Turkish regulation that a code's name stands for."""
    match = re.search(r"tsc\D?(2007|2018)", code.lower())
    return int(match[1]) if match else None


def regulation_spectrum(job: Import, name: str, row: Statement, year: int) -> str:
    site, importance = row.text(row.first("SITECLASS SOILCLASS")), row.number("I", 1)
    options = {"importance": importance, "damping": row.number("DAMPRATIO", 0.05)}
    if year == 2007:
        zone = re.sub(r"\D", "", row.text(row.first("SEISMICZONE ZONE"), ""))
        ground = row.number(row.first("AO A0"), ZONES.get(zone))
        job.add(row, TDY2007Spectrum, name, ground, site, R=row.number("R"), **options)
        return name
    system = {"R": row.number("R", 1), "D": row.ignore("SDS SD1").number(row.first("D OMEGA"), 1)}
    vertical = row.word(row.first("DIRECTION SPECDIR"), "horizontal").startswith("vert")
    if vertical and {*system.values(), importance} != {1.0}:
        raise Lacking(row, f"the vertical spectrum '{name}' with R, D or I other than 1")
    factors = {"FS": row.optional("FS") or None, "F1": row.optional("F1") or None, "TL": row.number("TL", 6)}
    job.add(
        row,
        TBDY2018Spectrum,
        name,
        *row.numbers("SS S1", None),
        site,
        vertical=vertical,
        **system,
        **factors,
        **options,
    )
    return name


def function_file(job: Import, row: Statement) -> Path:
    if not (path := find_beside(job.folder, row.text("FILE"))):
        raise Lacking(row, f"the function file '{row.text('FILE')}', missing from beside the model")
    return path


def listed_points(row: Statement) -> list[float]:
    return [number for line in row.lines for number in line.series("TIMEVAL")]


def _points(job: Import, row: Statement) -> list[tuple[float, float]]:
    numbers = listed_points(row)
    if not numbers:
        try:
            numbers = read_numbers(function_file(job, row), row.count("HEADERLINES", 0))
        except InputError as error:
            raise Lacking(row, f"the function '{row.subject}', whose file cannot be read ({error})") from None
    if len(numbers) % 2 or not numbers:
        raise Lacking(row, f"the function '{row.subject}', whose {len(numbers)} numbers are not pairs")
    by_frequency = row.word("DATATYPE", "t&v").startswith("f")
    periods = [1 / max(number, 1e-9) if by_frequency else number for number in numbers[::2]]
    return sorted(zip(periods, numbers[1::2], strict=True), key=lambda point: point[0])


def refuse_unread(row: Statement) -> None:
    for key in row.ignore("GUID NOTES").unread():
        raise Lacking(row.at(key), f"the field {key.upper()} of the function '{row.subject}'")


def spectrum(job: Import, name: str, user: Statement) -> Spectrum:
    if name not in job.model.named(Spectrum):
        row = job.definition("FUNCTION", name, user)
        if row.word("FUNCTYPE") != "spectrum":
            raise user.error(f"the function '{name}' is not a response spectrum; name one")
        kind = row.text("SPECTYPE", "user")
        if row.has("TIMEVAL") or row.has("FILE"):
            periods, values = zip(*_points(job, row.ignore(".*")), strict=True)
            job.add(row, TabulatedSpectrum, name, periods, values, "model", damping=row.number("DAMPRATIO", 0.05))
        elif year := regulation(kind):
            regulation_spectrum(job, name, row, year)
        else:
            raise Lacking(row, f"the spectrum '{name}' of {kind} (convert it to a user function in ETABS)")
    refuse_unread(job.definition("FUNCTION", name, user))
    return job.model.named(Spectrum)[name]
