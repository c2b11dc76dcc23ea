"""Named sets of objects: groups and storeys."""

from dataclasses import KW_ONLY
from typing import Annotated, Any, ClassVar, TypeAlias

from femcore.model.fields import Name, Names, Pair, StoredAs, one_of
from femcore.model.record import Record, record

FloorAction: TypeAlias = Annotated[str, one_of("none", "rigid", "semi-rigid")]


@record()
class Objects(Record):
    """Objects of each kind, by name or group, for where names of different kinds coincide."""

    _: KW_ONLY
    joints: Names = ()
    frames: Names = ()
    shells: Names = ()
    links: Names = ()


AnyObjects = Annotated[Any, StoredAs(Objects | Names)]
"""Names of objects, groups and storeys, or an :class:`Objects`."""


@record("groups")
class Group(Record):
    """The objects listed, those that name it in their ``groups``, and those wholly inside a box.

    ``x``, ``y`` and ``z`` are each a coordinate or a range. The group ``"ALL"`` always exists.
    """

    refers: ClassVar[dict[str, str]] = {"joints": "joints", "frames": "frames", "shells": "shells", "links": "links"}
    name: Name
    _: KW_ONLY
    joints: Names = ()
    frames: Names = ()
    shells: Names = ()
    links: Names = ()
    x: Pair | None = None
    y: Pair | None = None
    z: Pair | None = None


@record("storeys")
class Storey(Record):
    """A floor level and the storey under it. The lowest is the base.

    As a group it holds the joints at the level, and the members whose top is above the level below and not above
    this one. ``diaphragm`` ties every joint at the level.
    """

    name: Name
    elevation: float
    diaphragm: FloorAction = "none"
