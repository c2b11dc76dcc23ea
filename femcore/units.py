"""A model's units of force, length and temperature. Time is always in seconds."""

import re
from dataclasses import dataclass

from femcore.errors import InputError, unknown
from femcore.spelling import folded

STANDARD_GRAVITY = 9.80665
_POUND = 0.45359237 * STANDARD_GRAVITY
_NEWTONS = {
    "N": 1.0,
    "kN": 1e3,
    "MN": 1e6,
    "kgf": STANDARD_GRAVITY,
    "tonf": 1e3 * STANDARD_GRAVITY,
    "lb": _POUND,
    "kip": 1e3 * _POUND,
}
_METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_KELVINS = {"C": 1.0, "F": 5 / 9}
_ALIASES = {"t": "tonf", "tf": "tonf", "ton": "tonf", "kg": "kgf", "lbf": "lb", "kips": "kip"}


def _spelling(word: str, kind: str, known: dict[str, float]) -> str:
    wanted = _ALIASES.get(folded(word), folded(word))
    for name in known:
        if name.lower() == wanted:
            return name
    raise InputError(unknown(f"unit of {kind}", word, known))


@dataclass(frozen=True)
class Units:
    """Consistent units: mass is force·s²/length, and stress is force/length².

    The properties give one SI quantity in these units, so ``30 * units.mpa`` is 30 MPa.

    >>> Units.parse("kN, m").mpa
    1000.0
    """

    force: str
    length: str
    temperature: str = "C"

    @classmethod
    def parse(cls, text: str) -> "Units":
        """Read ``"kN, m"``, ``"tonf-m"`` or ``"Kip, in, F"``."""
        words = [word for word in re.split(r"[\s,;·-]+", str(text)) if word]
        if len(words) not in (2, 3):
            raise InputError(f"cannot read the units '{text}'; give a force and a length, such as 'kN, m'")
        force, length, temperature = [*words, "C"][:3]
        return cls(
            _spelling(force, "force", _NEWTONS),
            _spelling(length, "length", _METRES),
            _spelling(temperature, "temperature", _KELVINS),
        )

    @property
    def newton(self) -> float:
        return 1 / _NEWTONS[self.force]

    @property
    def metre(self) -> float:
        return 1 / _METRES[self.length]

    @property
    def kelvin(self) -> float:
        return 1 / _KELVINS[self.temperature]

    @property
    def mpa(self) -> float:
        return 1e6 * self.newton / self.metre**2

    @property
    def gravity(self) -> float:
        return STANDARD_GRAVITY * self.metre

    def label(self, dimension: str) -> str:
        """Spell a dimension written in F and L: ``"F·L"`` becomes ``"kN·m"``."""
        return dimension.translate({ord("F"): self.force, ord("L"): self.length})

    def __str__(self) -> str:
        return f"{self.force}, {self.length}, {self.temperature}"
