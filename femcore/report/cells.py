"""A table as the page prints it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.report.blocks import Listing

NOISE = 1e-9
"""A value this small beside the largest of its kind is rounding error."""
_MIXED = ("Value", "Limit", "Ours", "Theirs", "femcore", "Target", "Least", "Greatest")
"""Columns whose rows are different quantities."""
_UNDER = ("Note", "Message")
"""Columns whose sentences stand under their rows."""
_BOUNDED = ("Value", "Limit")
_LONG = 20
"""Text with more letters may take several lines."""
_WIDEST_SPREAD = 30
TONES = {
    **dict.fromkeys(("passes", "ok"), "good"),
    **dict.fromkeys(("FAILS", "OUT OF TOLERANCE", "failed", "collapsed"), "bad"),
    **dict.fromkeys(("risky", "over limit", "collapse", "brittle", "beyond GÖ", "lost"), "bad"),
    **dict.fromkeys(("provisional", "not known"), "unsure"),
    **dict.fromkeys(("NOT CHECKED", "INCOMPLETE", "UNCONFIRMED", "PRESENT", "stopped", "incomplete"), "unsure"),
}


class Column(NamedTuple):
    title: str
    unit: str
    style: str
    cells: list[tuple[str, str]]
    """Each one's text and tone."""

    @property
    def letters(self) -> int:
        """The least width, by which a table's type is made small enough for the paper."""
        longest = max(len(text) for text, _ in self.cells)
        longest = min(max(longest // 2, 14), 26) if self.style == "long" else longest
        return 2 + max(longest, len(self.unit), *(len(word) + 1 for word in self.title.split()))


def significant(value: float, digits: int = 4) -> str:
    """With no exponent in the range that engineers write out.

    >>> significant(12345.678), significant(0.00123456), significant(2e8), significant(-0.0)
    ('12346', '0.001235', '2e+08', '0')
    """
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "-∞"
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e8 else f"{value:z.{digits}g}"


def _parting(value: float, limit: float, digits: int) -> int:
    """Enough digits to tell a value from its limit."""
    return next((own for own in range(digits, 10) if significant(value, own) != significant(limit, own)), digits)


def _numbers(listing: Listing, name: str) -> list[str]:
    table = listing.table
    values, unit = table[name], table.units.get(name)
    if name in _BOUNDED and all(own in table.columns and table[own].dtype.kind == "f" for own in _BOUNDED):
        pairs = zip(table["Value"], table["Limit"], strict=True)
        return list(map(significant, values, (_parting(value, limit, listing.digits) for value, limit in pairs)))
    alike = [other for other in table.columns if unit and table.units.get(other) == unit] if listing.aligned else []
    largest = max(_sizes(table[other]).max(initial=0) for other in [name, *alike])
    if listing.computed and name not in _MIXED:
        values = np.where(np.abs(values) < NOISE * largest, 0.0, values)
    sizes = _sizes(values)
    even = listing.aligned or (sizes > largest / _WIDEST_SPREAD).all()
    if name in _MIXED or not even or not 1e-5 < largest < 1e8:
        return [significant(value, listing.digits) for value in values.tolist()]
    anchor = largest if listing.aligned else sizes.min()
    decimals = max(listing.digits - 1 - math.floor(math.log10(anchor * 0.999)), 0)
    decimals = next((own for own in range(decimals) if np.allclose(sizes, sizes.round(own), 1e-12, 0)), decimals)
    return [f"{value:z.{decimals}f}" if math.isfinite(value) else significant(value) for value in values.tolist()]


def _sizes(values: Floats) -> Floats:
    return floats(np.abs(values[np.isfinite(values) & (values != 0)]))


def _text(value: Any) -> str:
    return significant(value) if isinstance(value, float) else value if isinstance(value, str) else str(value)


def _column(listing: Listing, name: str, say: Callable[[str], str]) -> Column:
    values, unit = listing.table[name], listing.table.units.get(name, "")
    if values.dtype.kind in "fiu":
        texts = _numbers(listing, name) if values.dtype.kind == "f" else map(str, values.tolist())
        return Column(say(name), unit, "number", [(text, "") for text in texts])
    if values.dtype.kind == "b":
        return Column(say(name), unit, "", [(say("yes" if value else "no"), "") for value in values])
    texts = [_text(value) for value in values]
    prose = name in listing.prose
    cells = [(say(text), TONES.get(text, "")) if prose else (text, "") for text in texts]
    return Column(say(name), unit, "long" if max(len(text) for text, _ in cells) > _LONG else "", cells)


def row_notes(listing: Listing, say: Callable[[str], str]) -> list[str]:
    under = [listing.table[name] for name in _UNDER if name in listing.table.columns]
    return [" ".join(say(str(notes[row])) for notes in under) for row in range(len(listing.table))]


def columns(listing: Listing, say: Callable[[str], str]) -> list[Column]:
    """Those that have something in them, but for the notes."""
    found = (_column(listing, name, say) for name in listing.table.columns if name not in _UNDER)
    return [column for column in found if any(text not in ("", "–") for text, _ in column.cells)]
