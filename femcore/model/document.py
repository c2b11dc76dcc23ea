"""A model as plain dictionaries and lists: the content of a TOML model file, and of the copy in a results file."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from femcore.errors import InputError, located, unknown
from femcore.model.model import Model, Settings
from femcore.model.record import KINDS, Record, field_names
from femcore.spelling import folded, respelt

FORMAT_VERSION = 1
"""A document leaves out default values, so those of every record's fields are part of the format."""
_UNSTATED_VERSION = 1
_NOTHING = "none"
"""TOML has no null. This stands for None in a field whose default is a number."""
_Model = TypeVar("_Model", bound=Model)
_FIRST = ("joints", "grids", "storeys", "shell_sections")
"""Generators and coordinates look these up as they are added."""


@functools.cache
def _defaults(cls: type) -> list[tuple[str, Any]]:
    fields = {field.name: field for field in dataclasses.fields(cls)}
    return [
        (name, factory() if callable(factory := fields[name].default_factory) else fields[name].default)
        for name in field_names(cls)
    ]


def _numbered(cls: type) -> list[str]:
    return [name for name, default in _defaults(cls) if isinstance(default, float | int)]


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        given = vars(value)
        fields = {name: _plain(given[name]) for name, default in _defaults(type(value)) if given[name] != default}
        return {"kind": value.kind, **fields} if value.kind else fields
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if value is None:
        return _NOTHING
    return getattr(value, "__name__", "function") if callable(value) else value


def to_document(model: Model) -> dict[str, Any]:
    """Everything in a model, leaving out fields that have their default value."""
    document = {"version": FORMAT_VERSION, "units": str(model.units), **_plain(model.settings)}
    if model.notes:
        document["notes"] = list(model.notes)
    for entry in model:
        document.setdefault(entry.table, []).append(_plain(entry))
    return document


def _record(table: str, row: Any) -> Record:
    if not isinstance(row, Mapping):
        raise InputError(f"each entry of '{table}' must be a table of keys and values, not {row!r:.40}")
    fields, kinds = dict(row), KINDS[table]
    kind = folded(str(fields.pop("kind" if "kind" in fields else respelt("kind", fields), "")))
    if kind not in kinds:
        named = [name for name in kinds if name]
        if kind and named:
            raise InputError(unknown(f"kind of {table}", kind, named))
        raise InputError(f"give each of the {table} a kind: {', '.join(named)}" if named else f"{table} have no kind")
    for name in _numbered(kinds[kind]) if _NOTHING in fields.values() else ():
        if fields.get(name) == _NOTHING:
            fields[name] = None
    return kinds[kind].of_keys(fields)


def _checked(given: Mapping[str, Any]) -> dict[str, Any]:
    """The document with its keys in their own letter case, if it is one that this version can read."""
    keys, document = ["version", "units", "notes", *field_names(Settings), *KINDS], dict[str, Any]()
    for key, value in given.items():
        if document.setdefault(respelt(key, keys), value) is not value:
            raise InputError(f"'{key}' is also there in another letter case; spell it one way")
    version = document.get("version", _UNSTATED_VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"version is {version!r:.40}; write version = {FORMAT_VERSION}")
    if version > FORMAT_VERSION:
        raise InputError(f"its format version is {version}, and this femcore reads up to {FORMAT_VERSION}; upgrade it")
    for key in document:
        if key not in keys:
            raise InputError(unknown("key", key, keys))
    if "units" not in document:
        raise InputError('the units are missing; start the file with, for example, units = "kN, m"')
    return document


def from_document(document: Mapping[str, Any], cls: type[_Model], origin: Callable[[str, int], str]) -> _Model:
    """Build a model. ``origin`` gives the place of a table's numbered entry, or of the file for an empty name."""
    with located(origin("", 0)):
        document = _checked(document)
        model = cls(document["units"], **{key: document[key] for key in field_names(Settings) if key in document})
    notes = document.get("notes", [])
    model.notes = [str(note) for note in (notes if isinstance(notes, list) else [notes])]
    for table in [*_FIRST, *(key for key in document if key in KINDS and key not in _FIRST)]:
        rows = document.get(table, [])
        for index, row in enumerate(rows if isinstance(rows, list) else [rows]):
            place = origin(table, index)
            with located(place):
                model.add(_record(table, row), origin=place)
    return model
