"""The types of record fields, each accepting the short forms that people write."""

import numbers
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias, cast

from pydantic import BeforeValidator, Field, PlainValidator

from femcore import limits
from femcore.errors import unknown
from femcore.spelling import folded, respelt

DOFS = ("UX", "UY", "UZ", "RX", "RY", "RZ")
LOCAL_DOFS = ("U1", "U2", "U3", "R1", "R2", "R3")
FORCES = ("P", "V2", "V3", "T", "M2", "M3")
DIRECTIONS = ("gravity", "X", "Y", "Z", "1", "2", "3")


@dataclass(frozen=True)
class StoredAs:
    """Validate as ``actual``, where the annotation is the looser type that callers may pass."""

    actual: Any

    def __get_pydantic_core_schema__(self, _: Any, handler: Any) -> Any:
        return handler(self.actual)


def _is_single(value: object) -> bool:
    return isinstance(value, str | numbers.Number)


def _name(value: object) -> str:
    if type(value) is str and value:
        return value
    if not isinstance(value, str | numbers.Integral) or isinstance(value, bool) or value == "":
        raise ValueError("a name must be text or a whole number, and not empty")
    return str(value)


def _names(value: Any) -> tuple[str, ...]:
    if type(value) is str and value:
        return (value,)
    many = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    return tuple(map(_name, value)) if many else (_name(value),)


def words(value: Any) -> list[Any]:
    """``"M2, M3"`` as a list; any other sequence as it is."""
    return re.findall(r"[^\s,]+", value) if isinstance(value, str) else list(_names(value))


def spelling(word: object, known: Sequence[str], kind: str) -> str:
    """The one of ``known`` that ``word`` is, in any letter case."""
    if (found := respelt(str(word), known)) in list(known):
        return found
    raise ValueError("that is an " + unknown(kind, word, known))


def one_of(*known: str) -> PlainValidator:
    return PlainValidator(lambda word: spelling(word, known, "choice"))


def dof_index(word: object) -> int:
    """0 to 5, from either spelling of a direction."""
    return (DOFS + LOCAL_DOFS).index(spelling(word, DOFS + LOCAL_DOFS, "direction")) % 6


def _dofs(value: Any) -> tuple[str, ...]:
    sets = {"all": DOFS, "fixed": DOFS, "pinned": DOFS[:3], "xz": "UX UZ RY", "yz": "UY UZ RX", "xy": "UX UY RZ"}
    chosen = {dof_index(word) for word in words(sets.get(folded(str(value)), value))}
    if not chosen:
        raise ValueError("at least one direction is needed")
    return tuple(DOFS[index] for index in sorted(chosen))


def _factors(value: Any) -> Any:
    return value if isinstance(value, Mapping) else dict.fromkeys(_names(value), 1.0)


def _releases(value: Any) -> Any:
    springs = value if isinstance(value, Mapping) else dict.fromkeys(words(value), 0.0)
    return {spelling(force, FORCES, "force"): spring for force, spring in springs.items()}


def _place(value: Any) -> str | tuple[float, ...]:
    if type(value) is not tuple and (_is_single(value) or not isinstance(value, Iterable)):
        return _name(value)
    point = tuple(value)
    # The plain types come first, as a test against an abstract one is slow.
    sound = (isinstance(x, (float, int, numbers.Real)) and abs(cast(float, x)) <= limits.LARGEST_NUMBER for x in point)
    if len(point) != 3 or not all(sound):
        raise ValueError("it should be a joint's name, or three finite coordinates")
    return tuple(map(float, point))


def _repeated(count: int) -> Callable[[Any], Any]:
    return lambda value: (value,) * count if _is_single(value) else value


Name: TypeAlias = Annotated[str, Field(min_length=1)]
Names: TypeAlias = Annotated[Sequence[str], PlainValidator(_names)]
Positive: TypeAlias = Annotated[float, Field(gt=0)]
NotNegative: TypeAlias = Annotated[float, Field(ge=0)]
Fraction: TypeAlias = Annotated[float, Field(ge=0, le=1)]
Ratio: TypeAlias = Annotated[float, Field(ge=0, lt=1)]
Count: TypeAlias = Annotated[int, Field(ge=1, le=100_000)]
ModeCount: TypeAlias = Annotated[int, Field(ge=1, le=limits.MODES.most)]
Numbers: TypeAlias = Annotated[Sequence[float], StoredAs(tuple[float, ...]), BeforeValidator(_repeated(1))]
Pair: TypeAlias = Annotated[Any, StoredAs(tuple[float, float]), BeforeValidator(_repeated(2))]
Vector: TypeAlias = Annotated[Sequence[float], StoredAs(tuple[float, float, float])]
Place: TypeAlias = Annotated[str | Sequence[float], PlainValidator(_place)]
"""A joint's name, or coordinates at which the model finds or makes a joint."""
Dofs: TypeAlias = Annotated[Sequence[str], PlainValidator(_dofs)]
"""``"UX UZ"``, a list, ``"fixed"``, ``"pinned"``, or a plane such as ``"XZ"``."""
Factors: TypeAlias = Annotated[Any, StoredAs(dict[str, float]), BeforeValidator(_factors)]
"""A factor for each name; plain names have the factor 1."""
Releases: TypeAlias = Annotated[Any, StoredAs(dict[str, NotNegative]), BeforeValidator(_releases)]
"""The spring that remains for each released force; plain names have none."""
Direction: TypeAlias = Annotated[str, one_of(*DIRECTIONS)]
