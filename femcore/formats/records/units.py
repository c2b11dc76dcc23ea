"""Units of acceleration, as headers and people spell them."""

import re

from femcore.errors import InputError
from femcore.spelling import folded
from femcore.units import STANDARD_GRAVITY, Units

CHOICES = "g, m/s2, cm/s2, gal, mm/s2, in/s2, ft/s2, mg or %g"

_OF_GRAVITY = {"g": 1.0, "g's": 1.0, "mg": 1e-3, "%g": 1e-2, "gal": 0.01 / STANDARD_GRAVITY}
_LENGTH, _SECOND = r"(?:mm|cm|m|in|ft)", r"(?:sec|sn|s)"
_PER_SECOND_SQUARED = rf"(?:\s?[/_]\s?{_SECOND}(?:\s?(?:\^|\*\*)?\s?2|²|[/_*]{_SECOND})|[ .·*]?s(?:\^?-2|⁻²)|ps2|/ss)"
_ACCELERATION = rf"{_LENGTH}{_PER_SECOND_SQUARED}|gals?|g's|%\s?g|mg|g"
UNIT = rf"(?:{_ACCELERATION}|{_LENGTH}(?:\s?/\s?{_SECOND})?)(?![^\W_]|[/^*]|\s*[/*x×]\s*\d)"
"""An acceleration, a velocity or a length, with no multiplier after it."""


class NotAcceleration(InputError):
    """A sound file that holds something else."""

    @classmethod
    def holding(cls, what: str) -> "NotAcceleration":
        return cls(f"it holds {what}, not an acceleration history; give the acceleration file of the same recording")


def quantity_of(unit: str) -> str:
    """What something that matches ``UNIT`` measures."""
    if re.fullmatch(_ACCELERATION, unit, re.IGNORECASE):
        return "acceleration"
    return "velocity" if "/" in unit else "displacement"


def in_g(unit: str) -> float:
    """The size of a unit.

    >>> in_g("CM/SEC/SEC") == in_g("gal"), in_g("mg")
    (True, 0.001)
    """
    spelling = folded(str(unit))
    if not re.fullmatch(_ACCELERATION, spelling):
        raise InputError(f"'{unit}' is not a unit of acceleration; give {CHOICES}")
    if length := re.match(rf"({_LENGTH}){_PER_SECOND_SQUARED}", spelling):
        return 1 / Units("N", length[1]).metre / STANDARD_GRAVITY
    return _OF_GRAVITY[spelling.replace(" ", "").replace("gals", "gal")]
