"""The units that head a column of an exported table, such as ``kN-m/m``, ``KN-s2/m4`` or ``cm⁴``."""

import functools
import re

from femcore.spelling import folded
from femcore.units import Units

_POWERS = str.maketrans("²³⁴⁵⁶", "23456", "^ °")
_PLAIN = ("text", "yes/no", "unitless", "%", "percent", "date", "g")
_UNCHANGED = ("s", "sec", "cyc", "hz", "rad", "radians", "deg", "degrees", "1")
_COMPOUND = {
    "pa": (1.0, "n/m2"),
    "kpa": (1.0, "kn/m2"),
    "mpa": (1.0, "n/mm2"),
    "gpa": (1.0, "kn/mm2"),
    "psi": (1.0, "lb/in2"),
    "ksi": (1.0, "kip/in2"),
    "psf": (1.0, "lb/ft2"),
    "ksf": (1.0, "kip/ft2"),
    "pcf": (1.0, "lb/ft3"),
    "micron": (1e-6, "m"),
    # ETABS writes these two for masses, and kgf and tonf for forces.
    "kg": (1.0, "n/m"),
    "ton": (1e3, "n/m"),
}


def _simple(word: str, units: Units) -> float | None:
    if word in _UNCHANGED:
        return 1.0
    if word in _COMPOUND:
        factor, meaning = _COMPOUND[word]
        return factor * (unit_size(meaning, units) or 0)
    if word in ("n", "kn", "mn", "kgf", "tonf", "lb", "lbf", "kip", "kips"):
        return units.newton / Units.parse(f"{word}, m").newton
    if word in ("mm", "cm", "m", "in", "ft"):
        return units.metre / Units.parse(f"N, {word}").metre
    return units.kelvin / Units.parse(f"N, m, {word}").kelvin if word in ("c", "f") else None


@functools.cache
def unit_size(text: str, units: Units) -> float | None:
    """One of this unit in ``units``, or None if it is no unit. Angles and ratios are left as they are.

    >>> [round(unit_size(text, Units.parse("kN, m")), 9) for text in ("MPa", "kg/m³", "cm²", "Tonf-s2/cm", "1/F")]
    [1000.0, 0.001, 0.0001, 980.665, 1.8]
    """
    text = folded(text).translate(_POWERS)
    if text in _PLAIN:
        return 1.0
    size = 1.0
    for mark, part in re.findall(r"(^|/)([^/]*)", text):
        for term in re.split(r"[-·*]", part.strip("()")):
            match = re.fullmatch(r"([a-z]+|1(?=$))([2-6]?)", term)
            if not match or text == "1" or (simple := _simple(match[1], units)) is None:
                return None
            size *= simple ** (int(match[2] or 1) * (-1 if mark else 1))
    return size


def is_unit(text: str) -> bool:
    return unit_size(text, Units("N", "m")) is not None
