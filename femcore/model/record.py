"""What every part of a model has in common: validation on creation, and a place in a table."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, dataclass_transform

import pydantic

from femcore.errors import InputError, unknown

if TYPE_CHECKING:
    from femcore.model.model import Model

_Record = TypeVar("_Record", bound="Record")
_CONFIG = pydantic.ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)

KINDS: dict[str, dict[str, type["Record"]]] = {}
"""The record classes by table and kind, as a model file spells them."""
_PARTS: list[type] = []


def field_names(cls: type) -> list[str]:
    """A record's fields, in the order of its constructor."""
    return [field.name for field in sorted(dataclasses.fields(cls), key=lambda field: bool(field.kw_only))]


def _sibling_fields(cls: type, place: list[str | int]) -> list[str]:
    """The fields allowed where the last of ``place`` was given, which may be inside a nested part."""
    for step in place[:-1]:
        annotation = next((str(field.type) for field in dataclasses.fields(cls) if field.name == step), "")
        cls = next((part for part in _PARTS if f"{part.__module__}.{part.__name__}" in annotation), cls)
    return field_names(cls)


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
    return f"{path} is {problem['input']!r:.60}, but {rule[0].lower()}{rule[1:]}"


class _Explained(type):
    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().__call__(*args, **kwargs)
        except pydantic.ValidationError as error:
            # A misspelt key also leaves its field missing; the misspelling is the cause.
            problem = min(error.errors(), key=lambda found: found["type"] != "unexpected_keyword_argument")
            name = dict(zip(field_names(cls), args, strict=False), **kwargs).get("name")
            label = cls.__name__ if name is None else f"{cls.__name__} '{name}'"
            raise InputError(f"{label}: {_complaint(cls, problem)}") from None


class Record(metaclass=_Explained):
    """An immutable entry of a model."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    table: ClassVar[str] = ""
    kind: ClassVar[str] = ""
    refers: ClassVar[dict[str, str]] = {}
    """The table that each field's names must be in."""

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
