"""Where resultant forces are wanted: piers, spandrels and section cuts; and gauges, for sums of displacements."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import Annotated, TypeAlias

from femcore.model.fields import Name, Names, StoredAs, Vector
from femcore.model.record import Record, record

_Weights: TypeAlias = Annotated[
    Mapping[str, Sequence[float]], StoredAs(dict[str, tuple[float, float, float, float, float, float]])
]


@record()
class Labelled(Record):
    """Some shells, frames and links, by name or group. With none listed, the group that has this record's name."""

    name: Name
    _: KW_ONLY
    shells: Names = ()
    frames: Names = ()
    links: Names = ()


@record("piers")
class Pier(Labelled):
    """A wall seen as a column: forces at the top and bottom of each storey, about the centroid.

    Axis 1 is up. Axis 2 is along the longest leg, towards +X (or +Y), unless ``angle`` gives it in degrees from +X.
    """

    _: KW_ONLY
    angle: float | None = None


@record("spandrels")
class Spandrel(Labelled):
    """A wall seen as a beam: forces at both ends of each connected piece. Axis 1 is towards +X (or +Y), and 2 up."""


@record("section_cuts")
class SectionCut(Labelled):
    """The forces that one side of a cut applies to the other, about ``point``, in global axes turned by ``angles``.

    The cut is the plane through ``point``, seen from the side that ``normal`` points to. It follows the element edges
    on that side. Instead of a normal, ``joints`` may say where the listed objects are cut. Without objects, and with
    no group of its name, it cuts everything.
    """

    point: Vector | None = None
    normal: Vector | None = None
    _: KW_ONLY
    joints: Names = ()
    angles: Vector = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        if bool(self.joints) == bool(self.point and self.normal and any(self.normal)):
            raise self.error("give either a point and a normal, or the joints at which to cut")


@record("gauges")
class Gauge(Record):
    """Two weighted sums of displacements, such as a drift in X and in Y.

    Each has six weights for each of some joints, on UX to RZ in global axes.
    """

    name: Name
    first: _Weights
    second: _Weights = field(default_factory=dict)
