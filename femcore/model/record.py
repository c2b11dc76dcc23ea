"""What every part of a model has in common: validation on creation, and a place in a table."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, dataclass_transform

import pydantic

from femcore import limits
from femcore.errors import InputError, unknown
from femcore.spelling import respelt

if TYPE_CHECKING:
    from femcore.model.model import Model

_Record = TypeVar("_Record", bound="Record")
_CONFIG = pydantic.ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)

KINDS: dict[str, dict[str, type["Record"]]] = {}
"""The record classes by table and kind, as a model file spells them."""
_PARTS: list[type] = []
FAR_APART = "its numbers are too far apart in size to compute with; check them and their units"


def field_names(cls: type) -> list[str]:
    """A record's fields, in the order of its constructor."""
    return [field.name for field in sorted(dataclasses.fields(cls), key=lambda field: bool(field.kw_only))]


def _part_in(cls: type, name: object) -> type | None:
    """The part that a field holds, alone or in a list or a table."""
    annotation = next((str(field.type) for field in dataclasses.fields(cls) if field.name == name), "")
    return next((part for part in _PARTS if re.search(rf"{part.__module__}\.{part.__name__}\b", annotation)), None)


def _sibling_fields(cls: type, place: list[str | int]) -> list[str]:
    """The fields allowed where the last of ``place`` was given, which may be inside a nested part."""
    for step in place[:-1]:
        cls = _part_in(cls, step) or cls
    return field_names(cls)


def _respelt_keys(value: Any, cls: type | None) -> Any:
    """With the keys that are fields of ``cls``, or of its parts, in their own letter case."""
    if cls is None or not isinstance(value, list | Mapping):
        return value
    if isinstance(value, list):
        return [_respelt_keys(item, cls) for item in value]
    names = field_names(cls)
    keys = [respelt(key, names) for key in value]
    if len(set(keys)) < len(keys):
        return value
    # A key that is no field may be a name, with the part under it.
    return {
        key: _respelt_keys(item, _part_in(cls, key) if key in names else cls)
        for key, item in zip(keys, value.values(), strict=True)
    }


def _bound(schema: Any) -> None:
    """Put every number of a pydantic schema within the limits, where its field has no tighter ones."""
    if isinstance(schema, dict):
        kind = schema.get("type")
        if kind in ("float", "int"):
            largest = limits.LARGEST_NUMBER if kind == "float" else limits.LARGEST_COUNT
            if kind == "float" and schema.get("gt") == 0:
                schema["ge"] = limits.SMALLEST_POSITIVE
            if "lt" not in schema:
                schema.setdefault("le", largest)
            if "gt" not in schema:
                schema.setdefault("ge", -largest)
        schema = [item for key, item in schema.items() if key not in ("metadata", "default")]
    for item in schema if isinstance(schema, list | tuple) else ():
        _bound(item)


def _complaint(cls: type, problem: Any) -> str:
    place = list(problem["loc"])
    if problem["type"] == "unexpected_positional_argument":
        return "too many values without a name; give the options by name"
    if place and isinstance(place[0], int):
        place[0] = field_names(cls)[place[0]]
    path = ".".join(str(step) for step in place if "[" not in str(step))
    if problem["type"] == "unexpected_keyword_argument":
        return unknown("key", place[-1], _sibling_fields(cls, place))
    if problem["type"] == "missing":
        return f"'{path}' is missing; give it"
    rule = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if problem.get("ctx", {}).get("ge") == limits.SMALLEST_POSITIVE and float(problem["input"]) <= 0:
        rule = "it should be greater than 0"
    rule = re.sub(r"-?[\d.]{20,}$", lambda bound: f"{float(bound[0]):g}", rule)
    return f"{path} is {problem['input']!r:.60}, but {rule[0].lower()}{rule[1:]}"


class _Explained(type):
    def __call__(cls, /, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().__call__(*args, **kwargs)
        except pydantic.ValidationError as error:
            # A misspelt key also leaves its field missing; the misspelling is the cause.
            problem = min(error.errors(), key=lambda found: found["type"] != "unexpected_keyword_argument")
            complaint = _complaint(cls, problem)
        except ArithmeticError:
            complaint = FAR_APART
        name = dict(zip(field_names(cls), args, strict=False), **kwargs).get("name")
        raise InputError(f"{cls.__name__}: {complaint}" if name is None else f"{cls.__name__} '{name}': {complaint}")


class Record(metaclass=_Explained):
    """An immutable entry of a model."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    table: ClassVar[str] = ""
    kind: ClassVar[str] = ""
    refers: ClassVar[dict[str, str]] = {}
    """The table that each field's names must be in."""

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: Any) -> Any:
        schema = handler(cls)
        _bound(handler.resolve_ref_schema(schema))
        return schema

    @classmethod
    def of_keys(cls, fields: Mapping[str, Any]) -> Self:
        """From a file's table, whose keys may be in any letter case."""
        try:
            return cls(**fields)
        except InputError:
            return cls(**_respelt_keys(fields, cls))

    @property
    def label(self) -> str:
        """How messages name this record."""
        name, on = getattr(self, "name", None), getattr(self, "on", None)
        where = f" '{name}'" if name else f" on '{on[0]}'" if on else ""
        return type(self).__name__ + where

    def error(self, message: str) -> InputError:
        return InputError(f"{self.label}: {message}")

    def entries(self, model: "Model") -> Iterable["Record"]:
        """What adding this record puts into the model. A generator gives the records that it stands for."""
        return (self,)

    def with_checked(self, **changes: Any) -> Self:
        """A copy with fields that are already known to be valid."""
        twin = object.__new__(type(self))
        object.__setattr__(twin, "__dict__", self.__dict__ | changes)
        return twin


@dataclass_transform(frozen_default=True, field_specifiers=(dataclasses.field,))
def record(table: str = "", kind: str = "") -> Callable[[type[_Record]], type[_Record]]:
    """Make a class a validated, frozen dataclass. With a table it can be added to models and model files.

    Without one it is a base class, or a part nested in other records.
    """

    def register(cls: type[_Record]) -> type[_Record]:
        pydantic.dataclasses.dataclass(cls, frozen=True, config=_CONFIG)
        if table:
            cls.table, cls.kind = table, kind
            KINDS.setdefault(table, {})[kind] = cls
        else:
            _PARTS.append(cls)
        return cls

    return register
