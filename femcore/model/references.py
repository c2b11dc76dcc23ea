"""Checks that every name in a model stands for something."""

import dataclasses
from collections.abc import Collection, Iterator, Sequence
from operator import attrgetter
from typing import Any

from femcore.errors import unknown
from femcore.materials.catalogue import GRADES, find_grade
from femcore.model.model import Model
from femcore.model.record import Record

_SINGULAR = {"spectra": "spectrum", "histories": "history"}


def singular(table: str) -> str:
    return _SINGULAR.get(table, table.removesuffix("s").replace("_", " "))


def _names_in(value: Any) -> Sequence[str]:
    return () if value is None else (value,) if isinstance(value, str) else value


def _parts(entry: Record) -> Iterator[Record]:
    """A record, and those nested in it that refer to names."""
    yield entry
    for field in dataclasses.fields(entry):
        value = getattr(entry, field.name)
        for item in value if isinstance(value, tuple) else (value,):
            if isinstance(item, Record):
                yield from _parts(item)


def _missing(model: Model, table: str, names: set[str]) -> set[str]:
    missing = names - model.records(table).keys()
    return {name for name in missing if not find_grade(name)} if table == "materials" else missing


def _check(model: Model, parts: Sequence[Record], owners: Sequence[Record], only: Collection[str]) -> None:
    for field, table in parts[0].refers.items():
        if only and table not in only:
            continue
        values = list(map(attrgetter(field), parts))
        if missing := _missing(model, table, {name for value in values for name in _names_in(value)}):
            known = [*model.records(table), *(GRADES if table == "materials" else ())]
            for owner, value in zip(owners, values, strict=True):
                for name in missing.intersection(_names_in(value)):
                    raise model.error(owner, unknown(singular(table), name, known))


def check_references(model: Model, only: Collection[str] = ()) -> None:
    """Raise for the first name that is not in its table, or in ``only`` these tables, and suggest the nearest."""
    by_class: dict[type, list[Record]] = {}
    for entry in model:
        by_class.setdefault(type(entry), []).append(entry)
    for entries in by_class.values():
        _check(model, entries, entries, only)
        if entries[0].table in ("sections", "cases"):
            for entry in entries:
                for part in list(_parts(entry))[1:]:
                    _check(model, [part], [entry], only)
