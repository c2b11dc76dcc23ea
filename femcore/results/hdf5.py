"""The results file. docs/results.md describes its layout."""

import json
import os
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import h5py
import numpy as np

from femcore import errors, limits
from femcore.errors import AnalysisError, InputError, located
from femcore.files import PathLike, relative_path, replacing
from femcore.results.case import RESULT_KINDS, CaseResult, stored
from femcore.results.datasets import (
    Damaged,
    checked,
    dataset,
    get_bytes,
    get_json,
    get_table,
    member,
    put_array,
    put_json,
    put_table,
)
from femcore.results.history import HistoryResult
from femcore.results.nonlinear import BucklingResult, NonlinearResult
from femcore.results.quantity import ENVELOPE, Layout, Quantity, even_times
from femcore.results.results import Results
from femcore.results.steady_state import SteadyStateResult
from femcore.results.storing import storing, unbuffered
from femcore.results.suite import SuiteResult
from femcore.units import Units

if TYPE_CHECKING:
    from femcore.model.model import Model

KINDS = (BucklingResult, HistoryResult, NonlinearResult, SteadyStateResult, SuiteResult)
"""Imported so that a file's cases find their classes."""
FORMAT = "femcore results"
FORMAT_VERSION = 1
_BLOCK = 500_000
"""A history with more values is copied so many at a time, and is read only when it is asked for."""
_DAMAGE = (OSError, LookupError, ValueError, RuntimeError, TypeError, AttributeError, ArithmeticError)
"""What HDF5 raises for a damaged file, and what a header that is not as it should be leads to."""

Build: TypeAlias = Callable[[Mapping[str, Any]], "Model"]
"""Makes a model from its document."""


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise InputError(f"{path} is not a whole femcore results file; make one with 'femcore run'") from None


@contextmanager
def _opened(path: PathLike) -> Iterator[Any]:
    """A results file of a version that can be read."""
    if not Path(path).is_file():
        raise InputError(f"cannot read {path}: there is no such file; check the path")
    # A history may still be writing, and holds no lock.
    with _explained(path), h5py.File(path, "r", locking=False) as file:
        if file.attrs.get("format") != FORMAT.encode():
            raise InputError(f"{path} is not a femcore results file; make one with 'femcore run'")
        if (version := file.attrs["version"]) > FORMAT_VERSION:
            raise InputError(f"{path} has format version {version}, which needs a newer femcore; upgrade it")
        yield file


def check_target(path: PathLike) -> None:
    """Refuse a place where results cannot go, or would take that of a model or another file of the user's."""
    if Path(path).suffix.lower() not in (".h5", ".hdf5"):
        raise InputError(f"the results would replace or be mistaken for '{path}'; end the name in .h5")
    if not Path(path).parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}; make it first")


@contextmanager
def _created(path: PathLike, libver: str) -> Iterator[Any]:
    """A new results file, which takes the place of ``path`` once it is whole."""
    from importlib import metadata

    with replacing(path) as scratch, storing(path), unbuffered(scratch, libver, new=True) as file:
        marks = {"format": FORMAT, "femcore": metadata.version("femcore"), "id": uuid.uuid4().hex}
        file.attrs.update({name: np.bytes_(text) for name, text in marks.items()}, version=FORMAT_VERSION)
        yield file


def _folder(group: Any) -> Path:
    return Path(os.fsdecode(group.file.filename)).resolve().parent


def _steps(group: Any, name: str, layout: Layout, count: int) -> Any:
    """A table's dataset, which has at least ``count`` steps of its layout."""
    found = dataset(group, name)
    if found.shape[1:] != layout.shape or not 0 <= count <= len(found):
        raise Damaged(name)
    return found


@dataclass(frozen=True)
class OnDisk:
    """The steps of a table that is too long to keep in memory unasked."""

    path: Path
    identity: bytes
    dataset: str
    layout: Layout
    steps: Any

    def read(self, start: int, stop: int) -> Any:
        if self.path.is_file():
            with _opened(self.path) as file:
                if file.attrs.get("id") == self.identity:
                    return _steps(file, self.dataset, self.layout, len(self.steps))[start : min(stop, len(self.steps))]
        raise InputError(f"{self.path} has been replaced or moved since it was read; read it again")

    def __call__(self) -> Quantity:
        return Quantity(self.layout, self.steps, self.read(0, len(self.steps)))


def _copy_steps(group: Any, name: str, source: OnDisk) -> None:
    count, block = len(source.steps), max(_BLOCK // source.layout.size, 1)
    shape = source.layout.shape
    copy = group.create_dataset(name, (count, *shape), float, chunks=(min(block, count), *shape), fletcher32=True)
    for start in range(0, count, block):
        copy[start : start + block] = source.read(start, start + block)


def _step_labels(quantity: Quantity | OnDisk) -> dict[str, Any]:
    steps = quantity.steps
    if quantity.layout.step_name == "Time" and len(steps) > 1 and (even_times(len(steps), steps[1]) == steps).all():
        return {"count": len(steps), "interval": steps[1]}
    return {"steps": list(steps)}


def _put_case_header(group: Any, case: CaseResult, tables: Mapping[str, Any]) -> None:
    facts = dict(case.facts)
    if "files" in facts:
        facts["files"] = {key: relative_path(path, _folder(group)) for key, path in facts["files"].items()}
    header = {"name": case.name, "kind": case.kind, "notes": case.notes, "facts": facts, "tables": tables}
    put_json(group, "header", header)


def _put_case(group: Any, case: CaseResult, layouts: dict[Layout, int], linked: bool) -> None:
    tables = {}
    # Derived tables are stored too, so that a file says the same whatever a later version would derive.
    for name in case.tables:
        source = stored(case).get(name)
        quantity = source if isinstance(source, OnDisk) else case.quantity(name)
        tables[name] = {"layout": layouts.setdefault(quantity.layout, len(layouts)), **_step_labels(quantity)}
        if isinstance(quantity, Quantity):
            put_array(group, name, quantity.values)
        elif linked:
            tables[name]["in"] = [quantity.path.name, quantity.identity.decode(), quantity.dataset]
        elif quantity.layout.size:
            _copy_steps(group, name, quantity)
        else:
            put_array(group, name, quantity().values)
    _put_case_header(group, case, tables)


def _put_layouts(file: Any, layouts: Mapping[Layout, int]) -> None:
    for layout, index in layouts.items():
        group = file.create_group(f"layouts/{index}")
        put_table(group, layout.rows, components=dict(layout.components), step_name=layout.step_name)


def open_stream(
    path: Path,
    case: CaseResult,
    enveloped: Mapping[str, Layout],
    stepped: Mapping[str, Layout],
    count: int,
    interval: float,
) -> Any:
    """A file for one running history. All its room is set aside now, so that a kill cannot break its structure.

    Its dataset ``reached`` says how many steps are written, and up to what time the envelopes hold.
    """
    layouts: dict[Layout, int] = {}
    shapes = dict.fromkeys(enveloped, 2) | dict.fromkeys(stepped, count)
    # HDF5's oldest format has no flag for "open", which a kill would leave set.
    with _created(path, "earliest") as file:
        put_json(file, "header", {"units": str(case.units), "notes": [], "failures": {}, "cases": 1, "tables": []})
        put_json(file, "model", {"units": str(case.units)})
        group, tables = file.create_group("cases/0"), {}
        for name, layout in {**enveloped, **stepped}.items():
            if (room := group.create_dataset(name, (shapes[name], *layout.shape), float)).size:
                room[-1] = 0
            labels = {"steps": ENVELOPE} if name in enveloped else {"interval": interval}
            tables[name] = {"layout": layouts.setdefault(layout, len(layouts)), **labels}
        group["reached"] = np.zeros(2)
        _put_case_header(group, case, tables)
        _put_layouts(file, layouts)
    return unbuffered(path, "earliest", new=False)


def write_results(results: Results, path: PathLike, linked: bool = False) -> None:
    """With ``linked``, steps that are on disk in the same folder stay where they are."""
    from femcore.model.document import to_document

    check_target(path)
    failures = {name: [type(error).__name__, str(error)] for name, error in results.failures.items()}
    cases = [*results.values(), *results.unfinished.values()]
    header = {"units": str(results.units), "notes": results.notes, "failures": failures, "cases": len(cases)}
    with _created(path, "v110") as file:
        put_json(file, "header", header | {"tables": list(results.model_tables)})
        put_json(file, "model", to_document(results.model))
        for name, table in results.model_tables.items():
            put_table(file.create_group(f"tables/{name}"), table)
        layouts: dict[Layout, int] = {}
        for index, case in enumerate(cases):
            _put_case(file.create_group(f"cases/{index}"), case, layouts, linked)
        _put_layouts(file, layouts)


def _get_quantity(group: Any, name: str, entry: Mapping[str, Any], layout: Layout, kept: int) -> Quantity | OnDisk:
    """``kept`` is how many steps a stream has reached."""
    path = Path(os.fsdecode(group.file.filename)).resolve()
    if "interval" in entry:
        limits.TIME_STEPS.check(entry.get("count", kept) - 1, path)
        if not limits.SMALLEST_POSITIVE <= entry["interval"] <= limits.LARGEST_NUMBER:
            raise Damaged(name)
        steps = even_times(entry.get("count", kept), entry["interval"])
    else:
        steps = tuple(checked(entry["steps"], str | int | float))
        layout.labels(steps)
    if "in" in entry:
        file, identity, place = entry["in"]
        return OnDisk(path.with_name(file), identity.encode(), place, layout, steps)
    values = _steps(group, name, layout, len(steps))
    if "interval" in entry and len(steps) * layout.size > _BLOCK:
        return OnDisk(path, group.file.attrs["id"], values.name, layout, steps)
    return Quantity(layout, steps, values[: len(steps)])


def _get_case(group: Any, units: Units, layouts: dict[int, Layout], only: Collection[str] | None) -> CaseResult:
    header, quantities, kept = get_json(group, "header"), {}, 0
    facts = dict(header["facts"])
    if "files" in facts:
        facts["files"] = {key: os.path.normpath(_folder(group) / path) for key, path in facts["files"].items()}
    if "reached" in group:
        kept, facts["time"] = dataset(group, "reached")[()].tolist()
        facts["status"] = "stopped"
        if not kept:
            return HistoryResult(header["name"], units, {}, facts=facts)
    for name, entry in header["tables"].items():
        if only is None or name in only:
            if entry["layout"] not in layouts:
                rows, extra = get_table(member(group.file, f"layouts/{entry['layout']}"))
                layouts[entry["layout"]] = Layout(
                    rows, checked(dict(extra["components"]), str), str(extra["step_name"])
                )
            quantities[name] = _get_quantity(group, name, entry, layouts[entry["layout"]], int(kept))
    case = RESULT_KINDS[header["kind"]](str(header["name"]), units, quantities, checked(header["notes"], str), facts)
    checked([case.early_end, *case.log], str)
    return case


def read_case(path: Path) -> CaseResult:
    """The first case of a file."""
    with _opened(path) as file:
        return _get_case(member(file, "cases/0"), Units.parse(get_json(file, "header")["units"]), {}, None)


def _failure(kind: str, message: str) -> AnalysisError:
    known = {error.__name__: error for error in errors.AnalysisError.__subclasses__()}
    return known.get(kind, AnalysisError)(message)


def _get_model(document: bytes, build: Build, path: str) -> "Model":
    with _explained(path):
        plain = dict(json.loads(document))
    with located(f"the model in {path}"):
        return build(plain)


def _get_results(file: Any, build: Build, table: str | None) -> Results:
    header, document = get_json(file, "header"), get_bytes(file, "model")
    units, only = Units.parse(header["units"]), None if table is None else [table]
    layouts: dict[int, Layout] = {}
    cases = [_get_case(member(file, f"cases/{index}"), units, layouts, only) for index in range(header["cases"])]
    return Results(
        partial(_get_model, document, build, file.filename),
        units,
        {case.name: case for case in cases},
        {name: _failure(*failure) for name, failure in header["failures"].items()},
        {name: get_table(member(file, f"tables/{name}"))[0] for name in header["tables"]},
        checked(header["notes"], str),
    )


def read_results(path: PathLike, build: Build, table: str | None = None) -> Results:
    """Read a whole file, or only what one ``table`` needs. ``build`` makes the model when it is asked for."""
    with _opened(path) as file:
        return _get_results(file, build, table)
