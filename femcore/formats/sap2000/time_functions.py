"""Functions of time and of frequency."""

from collections.abc import Sequence

import numpy as np

from femcore import limits
from femcore.errors import InputError
from femcore.formats.csi.function_files import find_beside, read_numbers
from femcore.formats.csi.time_functions import held
from femcore.formats.sap2000.context import Import
from femcore.formats.tables import Row
from femcore.model.time_functions import Sine, TimeFunction, TimeSeries
from femcore.spelling import folded


def _file_numbers(job: Import, row: Row) -> list[float]:
    if not (path := find_beside(job.folder, row.text("FileName"))):
        raise InputError(f"its file '{row.text('FileName')}' is missing from beside the model")
    width = row.count("FixedLength") if row.word("FormatType", "free") == "fixed" else 0
    most = row.count("PtsPerLine", 0) * (1 if _is_even(row) else 2)
    numbers = read_numbers(path, row.count("HeaderLines", 0), row.count("PrefixChars", 0), width, most)
    if not _is_even(row) and len(numbers) % 2:
        raise InputError(f"{path.name} has {len(numbers)} numbers, and needs pairs")
    return numbers


def _is_even(row: Row) -> bool:
    return row.word("DataType", "").startswith("equal")


def _repeated(name: str, row: Row, times: Sequence[float], values: Sequence[float]) -> TimeSeries:
    if (cycles := row.count("NumCycles", 1)) < 1:
        raise InputError(f"it has {cycles} cycles")
    limits.TIME_STEPS.check(cycles * len(times))
    shifted = np.maximum.accumulate((np.arange(cycles)[:, None] * times[-1] + times).ravel())
    return TimeSeries(name, list(values) * cycles, times=shifted.tolist(), unit="model")


def _function(job: Import, name: str, kind: str, rows: list[Row]) -> TimeFunction:
    row = rows[0]
    if len(rows) > 1 and row.get("Time"):
        times, values = ([point.number(field) for point in rows] for field in ("Time", "Value"))
        if kind == "USER PERIODIC":
            return _repeated(name, row, times, values)
        return TimeSeries(name, values, times=times, unit="model")
    if kind == "FROM FILE":
        numbers = _file_numbers(job, row)
        if _is_even(row):
            return TimeSeries(name, numbers, row.number("Interval"), unit="model")
        return TimeSeries(name, numbers[1::2], times=numbers[::2], unit="model")
    if kind not in ("SINE", "COSINE", "RAMP", "TRIANGULAR"):
        raise InputError("the export does not list its points")
    height = row.number("Amplitude")
    if kind == "RAMP":
        return TimeSeries(name, (0, height, height), times=(0, *row.numbers("RampTime MaxTime", None)), unit="model")
    period = row.number("Period")
    if kind == "TRIANGULAR":
        return _repeated(name, row, (0, period / 4, 3 * period / 4, period), (0, height, -height, 0))
    phase, steps = 90 * (kind == "COSINE"), row.count("StepsPerCyc")
    return Sine(name, period, row.number("NumCycles"), height, phase=phase, steps=steps, unit="model")


def read_time_functions(job: Import) -> None:
    """They are in the model's units, since SAP2000's scale factors carry g."""
    for found in job.tables.starting("FUNCTION - TIME HISTORY - "):
        table = job.tables[found.name].ignore(" ".join(found.spellings))
        for name, rows in table.by("Name").items():
            try:
                function = _function(job, name, folded(found.name).upper().rpartition(" - ")[2], rows)
                job.model.add(held(function), origin=rows[0].place)
            except InputError as error:
                job.unusable["histories", name] = rows[0], f"the function '{name}', which cannot be read ({error})"


def frequency_function(job: Import, load: Row) -> list[tuple[float, float]] | str:
    """The points, in Hz, of a steady-state load's function; or why they cannot be had."""
    name = load.text("Function")
    for table in job.tables.starting("FUNCTION - STEADY STATE - "):
        if rows := table.by("Name").get(name):
            per_hertz = 60 if rows[0].word("FreqUnits", "hz") == "rpm" else 1
            try:
                if rows[0].get("Frequency"):
                    points = [(row.number("Frequency"), row.number("Value")) for row in rows]
                elif _is_even(rows[0]):
                    step = rows[0].number("Interval")
                    points = [(index * step, value) for index, value in enumerate(_file_numbers(job, rows[0]))]
                else:
                    numbers = _file_numbers(job, rows[0])
                    points = list(zip(numbers[::2], numbers[1::2], strict=True))
            except InputError as error:
                return f"the function '{name}', which cannot be read ({error})"
            return sorted(((frequency / per_hertz, value) for frequency, value in points), key=lambda point: point[0])
    raise load.error(f"there is no steady-state function '{name}'; export the whole model")
