"""Write a release's kept files from its ``model.toml``: ``python -m tests.releases.keep 0.1``.

Once a release is out, its folder never changes.
"""

import dataclasses
import json
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import femcore as fc
import femcore.api
from femcore.model.record import KINDS, Record, field_names

from .interface import interface

CASES = ["ALL", "G+E", "BUCKLING", "SWEEP", "HISTORY", "PUSH", "SUITE", "MOVING"]
"""With those that they need, these give every kind of result and a failure."""


def in_full(value):
    """As JSON holds it, with the fields that have their default value."""
    if isinstance(value, Record):
        return {name: in_full(getattr(value, name)) for name in field_names(type(value))}
    if isinstance(value, dict):
        return {str(key): in_full(item) for key, item in value.items()}
    return [in_full(item) for item in value] if isinstance(value, tuple | list) else value


def kinds():
    """femcore's own kinds of record, by the words that a file has for them."""
    every = {f"{table} {kind}".strip(): cls for table, own in KINDS.items() for kind, cls in own.items()}
    return {name: cls for name, cls in every.items() if cls.__module__.startswith("femcore.")}


def defaults(cls):
    """Those of the fields that have one."""
    given = {
        field.name: field.default_factory() if callable(field.default_factory) else field.default
        for field in dataclasses.fields(cls)
    }
    return {name: "required" if value is dataclasses.MISSING else in_full(value) for name, value in given.items()}


def all_defaults():
    """Of every record, and of every part that a record can hold."""
    classes, waiting = dict(kinds()), [Record]
    for cls in waiting:
        waiting += cls.__subclasses__()
        if cls.__name__ in fc.__all__ and cls not in classes.values() and dataclasses.is_dataclass(cls):
            classes[cls.__name__] = cls
    return {name: defaults(cls) for name, cls in classes.items()}


def records(model):
    return {
        table: [in_full(entry) for entry in model.records(table).values()] for table in KINDS if model.records(table)
    }


def _digest(values):
    """Of a column. The weights make it depend on the order."""
    if values.dtype == object:
        return [str(values[row]) for row in (0, len(values) // 2, -1) if len(values)]
    sound = np.nan_to_num(values.astype(float), posinf=0, neginf=0)
    return float(f"{np.abs(sound) @ np.arange(1, len(values) + 1) + sound.sum() / 2:.10g}")


def _columns(table):
    return {f"{name} {table.units.get(name, '')}".strip(): _digest(table[name]) for name in table.columns}


def values(results):
    cases = {
        name: {"kind": type(case).__name__, "status": case.status}
        | {table: _columns(case.table(table)) for table in case.tables}
        for name, case in results.items()
    }
    tables = {f"table {name}": _columns(table) for name, table in results.model_tables.items()}
    return cases | tables | {f"failure {name}": type(error).__name__ for name, error in results.failures.items()}


def _dump(content, path):
    """One entry a line, so that a change can be read."""
    lines = (f"{json.dumps(key)}: {json.dumps(item, ensure_ascii=False)}" for key, item in content.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def keep(folder):
    model = fc.read(folder / "model.toml")
    with tempfile.TemporaryDirectory() as scratch:
        results = model.run(CASES, Path(scratch, "results.h5"), workers=1)
        bare = model.copy()
        bare.remove(*bare.records("strengthening").values(), *bare.records("roofs").values())
        assessed = bare.assess("TDY").results.model_tables
        results.model_tables |= {name: table for name, table in assessed.items() if name not in results.model_tables}
        results.save(Path(scratch, "results.h5"))
        _dump(values(results), folder / "values.json")
        shutil.rmtree(folder / "results.h5.runs", ignore_errors=True)
        shutil.copytree(scratch, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    _dump(records(model), folder / "records.json")
    _dump(all_defaults(), folder / "defaults.json")
    _dump(interface(), folder / "interface.json")


if __name__ == "__main__":
    warnings.simplefilter("ignore", femcore.FemcoreWarning)
    keep(Path(__file__).parent / sys.argv[1])
