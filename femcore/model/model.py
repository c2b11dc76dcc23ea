"""The container of records."""

import copy
import dataclasses
import functools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Self, TypeVar

from femcore import display
from femcore.errors import InputError, unknown
from femcore.materials.catalogue import find_grade
from femcore.model.cases import Case
from femcore.model.fields import DOFS, Dofs, Positive
from femcore.model.frames import Frame
from femcore.model.groups import Storey
from femcore.model.joints import Joint
from femcore.model.links import Link
from femcore.model.materials import Material
from femcore.model.record import Record, record
from femcore.model.sections import Section
from femcore.model.shells import Shell
from femcore.units import Units

_Record = TypeVar("_Record", bound=Record)
_SAME_PLACE = 1e-6
"""Coordinates that agree to this many metres find the same joint."""


@record()
class Settings(Record):
    """What holds for a whole model."""

    title: str = ""
    active: Dofs = DOFS
    """The global directions that can move; ``"XZ"`` makes a plane frame."""
    gravity: Positive | None = None
    """Replaces standard gravity."""
    tolerance: Positive | None = None
    """How near a joint must be to lie on a member or a level; 1 mm by default."""


@functools.cache
def _plain_joint() -> Joint:
    return Joint("plain")


class Model:
    """Records in tables. Those with a name are found by it, and their names are checked when the model runs."""

    def __init__(self, units: str | Units = "kN, m", **settings: Any) -> None:
        self.units = units if isinstance(units, Units) else Units.parse(units)
        self.settings = Settings(**settings)
        self.notes: list[str] = []
        """What its importer wants the engineer to know."""
        self._tables: dict[str, dict[Any, Record]] = {}
        self._origins: dict[int, str] = {}
        self._places: dict[tuple[int, int, int], str] | None = None
        self._unnamed = 0

    @property
    def gravity(self) -> float:
        return self.settings.gravity or self.units.gravity

    def add(self, *records: Record | Iterable[Record], origin: str = "") -> Self:
        """Add records, or lists of them. ``origin`` is the file and line that error messages give for them."""
        for item in records:
            if isinstance(item, Record) and item.table:
                for entry in item.entries(self):
                    self._store(entry, origin)
            elif isinstance(item, Iterable) and not isinstance(item, str | Mapping):
                self.add(*item, origin=origin)
            else:
                raise InputError(f"cannot add {item!r:.60} to a model; add records such as Joint or Frame")
        return self

    def _enter(self, entry: Record) -> None:
        table = self._tables.setdefault(entry.table, {})
        key = getattr(entry, "name", None)
        if key is None:
            key = self._unnamed = self._unnamed + 1
        elif key in table:
            raise entry.error("this name is taken; choose another, or change the first with model.edit()")
        table[key] = entry

    def _store(self, entry: Record, origin: str) -> None:
        self._enter(entry)
        if origin:
            self._origins[id(entry)] = origin
        if self._places is not None and isinstance(entry, Joint):
            self._places.setdefault(self._cell(entry.x, entry.y, entry.z), entry.name)

    def _key(self, entry: Record) -> Any:
        if not isinstance(entry, Record):
            raise InputError(f"{entry!r:.60} is not a record; take one from the model, as in model.joints['A']")
        table = self._tables.get(entry.table, {})
        for key in [entry.name] if hasattr(entry, "name") else table:
            if table.get(key) == entry:
                return key
        raise entry.error("it is not in this model; take the record from one of the model's tables")

    def remove(self, *records: Record) -> None:
        """Take records out of the model."""
        for entry in records:
            key = self._key(entry)
            self._origins.pop(id(self._tables[entry.table].pop(key)), None)
            if isinstance(entry, Joint):
                self._places = None

    def edit(self, entry: _Record, **changes: Any) -> _Record:
        """Replace a record by a copy with some fields changed, and return the copy."""
        key = self._key(entry)
        if changes.get("name", key) != key:
            raise entry.error("a name cannot be edited; remove the record and add a new one")
        (changed,) = dataclasses.replace(entry, **changes).entries(self)
        assert isinstance(changed, type(entry))
        self._origins.pop(id(self._tables[entry.table][key]), None)
        self._tables[entry.table][key] = changed
        if isinstance(entry, Joint):
            self._places = None
        return changed

    def copy(self) -> Self:
        """A model that can be changed without changing this one."""
        twin = copy.copy(self)
        twin._tables = {name: dict(table) for name, table in self._tables.items()}
        twin._origins, twin.notes, twin._places = dict(self._origins), list(self.notes), None
        return twin

    def __getstate__(self) -> dict[str, Any]:
        # Origins are kept by identity, which does not survive the trip to another process.
        return self.__dict__ | {"_origins": {}}

    def records(self, table: str) -> Mapping[Any, Record]:
        """A read-only view of one table of a model file, such as ``"loads"``."""
        return MappingProxyType(self._tables.get(table, {}))

    def named(self, kind: type[_Record]) -> Mapping[str, _Record]:
        """The table that holds ``kind``, by name."""
        table: Mapping[str, Any] = self.records(kind.table)
        return table

    def all(self, kind: type[_Record]) -> list[_Record]:
        """Every record of one class, in the order added."""
        return [entry for entry in self.records(kind.table).values() if isinstance(entry, kind)]

    def __iter__(self) -> Iterator[Record]:
        for table in self._tables.values():
            yield from table.values()

    @property
    def joints(self) -> Mapping[str, Joint]:
        return self.named(Joint)

    @property
    def frames(self) -> Mapping[str, Frame]:
        return self.named(Frame)

    @property
    def shells(self) -> Mapping[str, Shell]:
        return self.named(Shell)

    @property
    def links(self) -> Mapping[str, Link]:
        return self.named(Link)

    @property
    def sections(self) -> Mapping[str, Section]:
        return self.named(Section)

    @property
    def cases(self) -> Mapping[str, Case]:
        return self.named(Case)

    def material(self, name: str) -> Material:
        """A material that was added, or else the catalogue's."""
        materials = self.named(Material)
        if name not in materials and not find_grade(name):
            raise InputError(unknown("material", name, materials))
        return materials.get(name) or Material(name)

    def levels(self) -> list[Storey]:
        """The storeys, from the base up."""
        return sorted(self.all(Storey), key=lambda storey: storey.elevation)

    def _cell(self, x: float, y: float, z: float) -> tuple[int, int, int]:
        # The odd shift keeps round numbers away from the cells' borders.
        size, shift = _SAME_PLACE * self.units.metre, 0.381966
        return math.floor(x / size + shift), math.floor(y / size + shift), math.floor(z / size + shift)

    def _by_place(self) -> dict[tuple[int, int, int], str]:
        if self._places is None:
            self._places = {self._cell(j.x, j.y, j.z): j.name for j in reversed(self.all(Joint))}
        return self._places

    def joint_at(self, x: float, y: float, z: float) -> str:
        """The name of the joint at these coordinates."""
        if name := self._by_place().get(self._cell(x, y, z)):
            return name
        near = min(self.joints.values(), key=lambda j: math.dist((j.x, j.y, j.z), (x, y, z)), default=None)
        cure = f"the nearest is '{near.name}' at ({near.x:g}, {near.y:g}, {near.z:g})" if near else "add one"
        raise InputError(f"no joint is at ({x:g}, {y:g}, {z:g}); {cure}")

    def place(self, where: str | Sequence[float], name: str = "") -> str:
        """The name of the joint at a place, which is added, as ``name`` or named by its coordinates, if it is new."""
        if isinstance(where, str):
            return where
        if len(where) != 3 or not math.isfinite(sum(where)):
            raise InputError(f"a place is a joint's name or three finite coordinates, not {where!r:.60}")
        x, y, z = map(float, where)
        cell, places = self._cell(x, y, z), self._by_place()
        if cell not in places:
            name = name or f"({x + 0.0:.12g} {y + 0.0:.12g} {z + 0.0:.12g})"
            self._enter(_plain_joint().with_checked(name=name, x=x, y=y, z=z))
            places[cell] = name
        return places[cell]

    def origin(self, entry: Record) -> str:
        """The file and line that a record was read from, if any."""
        return self._origins.get(id(entry), "")

    def error(self, entry: Record, message: str) -> InputError:
        """An error about a record, with its origin."""
        origin = self.origin(entry)
        return InputError(f"{origin}: {entry.error(message)}") if origin else entry.error(message)

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(table)} {name.replace('_', ' ')}" for name, table in self._tables.items() if table)
        return f"<Model in {self.units}: {counts or 'empty'}>"

    def _repr_html_(self) -> str:
        counts = [(name.replace("_", " "), len(table)) for name, table in self._tables.items() if table]
        return display.block(
            display.paragraph(f"{self.settings.title or 'Model'}, in {self.units}", strong=True),
            display.grid([("Records", "Count")], counts, (False, True)),
            display.items("Cases", (f"{name} ({type(case).__name__})" for name, case in self.cases.items())),
            display.items("Notes", self.notes),
        )


def put(model: Model, entry: Record) -> None:
    """Add a named record, or let it take the place of the one that has its name."""
    model._tables.setdefault(entry.table, {})[vars(entry)["name"]] = entry
    if isinstance(entry, Joint):
        model._places = None


def refill(model: Model, table: str, records: Iterable[Record]) -> None:
    """Replace everything in one table."""
    model._tables[table] = {}
    model.add(records)
