"""Splitting a file into its lines of text and its block of numbers, however those are written."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from femcore import limits
from femcore.arrays import Floats, Ints, floats, ints
from femcore.errors import InputError

_PLAIN = str.maketrans({"−": "-", "–": "-", "\x1a": " ", "\ufeff": "", "\u200b": ""})
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?", re.IGNORECASE)
_BARE_EXPONENT = re.compile(r"([+-]?\d*\.\d+)([+-]\d{2,3})")
"""Fortran drops the E when it needs the room."""
_LAST_FIELD = re.compile(r"\.(\d+)([ed][+-]\d+)?$", re.IGNORECASE)
_SEPARATOR = re.compile(r"[\s,;|\"']+")
_GAP = re.compile(r"[+-]?(?:nan|inf(?:inity)?)|n/?a|null|none|#[\w/]+[!?]|#n/a|#yok|#{4,}|\*{4,}|-", re.IGNORECASE)
"""What programs write in place of a number."""
_DECIMAL_COMMA = re.compile(r"(?<![\d,])([+-]?\d*),(?=\d)")
_QUOTED = re.compile(r'"([^"]*)"')
_SHAPE = str.maketrans("123456789-", "000000000+")
_EVIDENCE = 20
"""So many numbers in one format show that the file keeps to it."""


@dataclass(frozen=True, eq=False)
class Block:
    """All the ``values`` in reading order; and for each row, how many it has and its line in the file."""

    values: Floats
    widths: Ints
    lines: Ints

    @property
    def width(self) -> int:
        return int(self.widths[0])

    def check_rows(self, *, short_end: bool) -> None:
        odd = self.widths != self.width
        odd[-1] &= not short_end or self.widths[-1] > self.width
        if odd.any():
            row = odd.argmax()
            cure = "the file is cut short, so get it again" if row == len(odd) - 1 else "mend or remove one of them"
            fault = f"line {self.lines[row]} has {self.widths[row]} numbers and line {self.lines[0]} has {self.width}"
            raise InputError(f"{fault}; {cure}")

    def full_rows(self) -> Floats:
        """As a table, without a short last row."""
        return self.values[: len(self.values) // self.width * self.width].reshape(-1, self.width)

    def after(self, rows: int) -> "Block":
        return Block(self.values[self.widths[:rows].sum() :], self.widths[rows:], self.lines[rows:])


def _words(line: str) -> list[str]:
    return [word for word in _SEPARATOR.split(line) if word]


def fields_of(word: str) -> list[str]:
    """The numbers in a word: one, several that run together in a fixed format, or none.

    >>> fields_of("-.12E-01-.34E+00"), fields_of("100.25200.50"), fields_of("17.08.1999")
    (['-.12E-01', '-.34E+00'], ['100.25', '200.50'], [])
    """
    if _NUMBER.fullmatch(word):
        return [word]
    if bare := _BARE_EXPONENT.fullmatch(word):
        return [f"{bare[1]}e{bare[2]}"]
    if not (last := _LAST_FIELD.search(word)):
        return []
    exponent = rf"[edED][+-]\d{{{len(last[2]) - 2}}}" if last[2] else ""
    whole = r"[+-]?\d{0,9}" if exponent else r"(?:[+-]\d{0,9}|\d{1,9}|^)"
    fields = re.findall(rf"{whole}\.\d{{{len(last[1])}}}{exponent}", word)
    if "".join(fields) == word:
        return fields
    fields = re.split(r"(?<=\d)(?=-)", word)
    return fields if all("." in field and _NUMBER.fullmatch(field) for field in fields) else []


def _is_data(line: str) -> bool:
    for words in (_words(line), _words(line.replace(",", "."))):
        if all(fields_of(word) or _GAP.fullmatch(word) for word in words) and not set(line) <= set("*#- \t,;|\"'"):
            return bool(words)
    return False


def _is_remark(line: str) -> bool:
    """Whether a line after the numbers is words, and not a damaged row."""
    return "NPTS" in line or not (_is_data(line) or re.match(r"[\s,;\"']*(?:[+-]?[.,]?\d|[+.-]{1,2}\s*$|\0)", line))


def _with_points(body: str) -> str:
    """Decimal commas as points, so that any comma left is a separator."""
    body = _QUOTED.sub(lambda cell: cell[0] if "." in cell[1] or cell[1].count(",") > 1 else _decimal(cell[0]), body)
    if "." not in body and not re.search(r",[^\s;|]*,|,[\s+-]", body):
        return body.replace(",", ".")
    # Between semicolons or tabs a comma is no separator, and nor is it in numbers that run together.
    if re.search(r"[;\t]", body) and not re.search(r",\s", body):
        return body.replace(",", ".")
    if "." not in body and not re.search(r",[\s+-]", body) and re.search(r"\d +-?\d*,\d", body):
        return body.replace(",", ".")
    if "." not in body and re.search(r",0\d", body):
        raise InputError("commas mark both the decimals and the columns; save the file with semicolons between columns")
    return body


def _decimal(cell: str) -> str:
    return _DECIMAL_COMMA.sub(r"\1.", cell)


def _row(line: str, number: int) -> list[str]:
    row = []
    for word in _words(line):
        if not (fields := fields_of(word)):
            raise InputError(f"line {number}: {word[:30]!r} is not a number; mend it, or get the file again")
        row += fields
    return row


def _check_last_number(rows: list[list[str]], values: Floats, line: int) -> None:
    """A file that stops in the middle of a number leaves a shorter one, which is often far too large."""
    last, place = rows[-1][-1], len(rows[-1]) - 1
    above = [row[place] for row in rows[-10 * _EVIDENCE : -1] if len(row) > place]
    if len(above) < _EVIDENCE:
        return
    *shapes, shape = (field.translate(_SHAPE).lstrip("+0") for field in (*above, last))
    clipped = len(set(shapes)) == 1 and len(shape) < len(shapes[0])
    if clipped or abs(values[-1]) > 2 * np.abs(floats([_value(row[place]) for row in rows[:-1] if row[place:]])).max():
        raise InputError(
            f"line {line}: the file seems cut short in '{last}'; get it again, or end the line if it is whole"
        )


def _value(field: str) -> float:
    return float(field.lower().replace("d", "e"))


def _check_first_row(line: str, number: int, width: int) -> None:
    """A damaged first row must not pass for a title."""
    words = _words(_with_points(line) if ";" in line else line)
    starts_well = len(words) == width and re.fullmatch(r"0|[+-]?\d*\.\d+[^.]*", words[0])
    cells = re.split(r"[;\t]" if re.search(r"[;\t]", line) else ",", line.strip())
    sound = sum(map(_is_data, cells))
    if starts_well or (len(cells) == width == sound + 1 > 1 and all(re.search(r"\d", cell) for cell in cells)):
        _row(line, number)


def split_text(text: str) -> tuple[list[str], Block]:
    """The lines above the numbers, and the numbers. Empty lines, and remarks at the end, are dropped."""
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if _words(line)]
    first = next((index for index, (_, line) in enumerate(lines) if _is_data(line)), None)
    if first is None:
        raise InputError(
            "no row holds only numbers; give a PEER, AFAD or ESM record, or a table with no column of text"
        )
    header, footer = [line.strip() for _, line in lines[:first]], []
    while _is_remark(lines[-1][1]):
        footer.append(lines.pop()[1].strip())
    numbers, body = zip(*lines[first:], strict=True)
    rows = list(map(_row, _with_points("\n".join(body)).split("\n"), numbers))
    block = Block(floats([_value(field) for row in rows for field in row]), ints(list(map(len, rows))), ints(numbers))
    if not (sound := np.abs(block.values) <= limits.LARGEST_NUMBER).all():
        raise InputError(f"line {np.repeat(block.lines, block.widths)[sound.argmin()]}: a number is too large; mend it")
    if first:
        _check_first_row(lines[first - 1][1], lines[first - 1][0], block.width)
    if numbers[-1] == text.count("\n") + 1 and not text[-1].isspace():
        _check_last_number(rows, block.values, numbers[-1])
    # A few of PEER's files have their header last, and upside down.
    return footer if not header and any("NPTS" in line for line in footer) else header, block
