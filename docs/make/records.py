"""The reference page of the records, which are both the classes of a script and the entries of a model file."""

import ast
import dataclasses
import inspect
import itertools
import textwrap
import typing

import femcore as fc
from femcore.model.model import Settings
from femcore.model.record import KINDS, Record

from .markdown import own_doc, page, prose, table

_INTRODUCTION = """\
A record has the same fields in a script and in a [model file](../models.md#the-toml-file), where each heading below is
a table and `kind` picks the record. Fields before `*` can be given in order, and those with no default are needed.
Fields that several records have are under [Shared fields](#shared-fields)."""
_SETTINGS = """\
A file starts with `units`, and may have `version = 1`, `notes` and these settings, which `fc.Model` takes too."""


def _name(cls):
    return cls.__name__.lstrip("_")


def _notes(cls):
    """The docstrings under a class's own fields."""
    body = ast.parse(textwrap.dedent(inspect.getsource(cls))).body[0].body
    return {
        field.target.id: prose(after.value.value)
        for field, after in itertools.pairwise(body)
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr)
    }


def _choices(annotation):
    """The words of a field that is validated by ``one_of``."""
    if inspect.isfunction(check := getattr(annotation, "func", None)):
        return inspect.getclosurevars(check).nonlocals.get("known", ())
    return [word for part in typing.get_args(annotation) for word in _choices(part)]


def _value(default):
    if isinstance(default, Record):
        changed = [f"{name}={value!r}" for name, value in vars(default).items() if value]
        return f"{type(default).__name__}({', '.join(changed)})"
    if isinstance(default, tuple) and default and isinstance(default[0], Record):
        return f"({', '.join(map(_value, default))})"
    return repr(default)


def _spelt(field):
    default = field.default_factory() if callable(field.default_factory) else field.default
    return field.name if default is dataclasses.MISSING else f"{field.name}={_value(default)}"


def _lenders(cls):
    """The nearest bases that have fields which can only be given by name."""
    bases = [base for base in cls.__bases__ if dataclasses.is_dataclass(base) and base is not Record]
    return [lender for base in bases for lender in ([base] if _own(base, True) else _lenders(base))]


def _own(cls, by_name):
    declared = inspect.get_annotations(cls)
    return [field for field in dataclasses.fields(cls) if field.name in declared and bool(field.kw_only) == by_name]


def _fields(cls):
    ordered = [_spelt(field) for field in dataclasses.fields(cls) if not field.kw_only]
    named = [_spelt(field) for field in _own(cls, True)]
    listed = ", ".join([*ordered, *["*"] * bool(named), *named])
    lent = " and ".join(_name(base) for base in _lenders(cls))
    return ", and ".join(filter(None, (listed and f"`{listed}`", lent and f"those of {lent}")))


def _meaning(cls):
    notes, parts = _notes(cls), [own_doc(cls)]
    for field in (*_own(cls, False), *_own(cls, True)):
        words = ", ".join(_choices(field.type))
        if text := " ".join(filter(None, (words and f"One of {words}.", notes.get(field.name)))):
            parts.append(f"`{field.name}`: {text}")
    return "<br>".join(filter(None, parts))


def _with_lenders(classes):
    return [each for cls in classes for each in (cls, *_with_lenders(_lenders(cls)))]


def _nested(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, Record):
        return [annotation, *(part for field in dataclasses.fields(annotation) for part in _nested(field.type))]
    inner = [*typing.get_args(annotation), *filter(None, [getattr(annotation, "actual", None)])]
    return [part for each in inner for part in _nested(each)]


def _plain(classes):
    rows = [
        (_name(cls), _fields(cls), _meaning(cls))
        for cls in sorted(classes, key=lambda cls: (_name(cls), cls.__module__))
    ]
    return table(("Record", "Fields", "What it is"), rows)


def records_page():
    public = [thing for name in fc.__all__ if inspect.isclass(thing := getattr(fc, name)) and issubclass(thing, Record)]
    tables = {
        name: {k: cls for k, cls in kinds.items() if cls.__module__.startswith("femcore")}
        for name, kinds in KINDS.items()
    }
    listed = {cls for kinds in tables.values() for cls in kinds.values()}
    nested = {part for cls in (*public, *listed) for part in _nested(cls)} - listed
    parts = [_INTRODUCTION, _SETTINGS, _plain([Settings])]
    for name, kinds in sorted(tables.items()):
        rows = [
            (cls.__name__, kind and f"`{kind}`", _fields(cls), _meaning(cls)) for kind, cls in sorted(kinds.items())
        ]
        parts += [f"## {name}", table(("Record", "Kind", "Fields", "What it is"), rows)] * bool(rows)
    parts += ["## Parts of other records", "In a file, each is an inline table.", _plain(nested)]
    return page("Records", *parts, "## Shared fields", _plain(set(_with_lenders(listed | nested)) - listed - nested))
