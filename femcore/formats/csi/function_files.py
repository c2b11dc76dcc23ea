"""The text files from which a model reads its functions."""

import re
from pathlib import Path, PureWindowsPath

from femcore.errors import InputError
from femcore.files import read_text
from femcore.formats.records.header import announced_count
from femcore.formats.records.numbers import fields_of
from femcore.formats.tables import parse_number
from femcore.spelling import folded


def find_beside(folder: Path, given: str) -> Path | None:
    """A file in a model's folder, or one level under it, by its base name in any letter case.

    The path in the model is one on its author's disk, and is never followed.
    """
    name = folded(PureWindowsPath(given).name)
    found = (path for pattern in ("*", "*/*") for path in sorted(folder.glob(pattern)) if folded(path.name) == name)
    return next((path for path in found if path.is_file()), None)


def _parts(word: str) -> list[str]:
    """Numbers in a fixed format may run together."""
    return fields_of(word.replace(",", ".")) or [word]


def read_numbers(path: Path, header_lines: int, prefix: int = 0, width: int = 0, most: int = 0) -> list[float]:
    """The values after the header. Commas are decimal ones if blanks part the values of some line.

    Each line starts with ``prefix`` characters to skip. With a ``width`` its values are in fields of that many
    characters, and with ``most`` only so many of them count.
    """
    if min(header_lines, prefix, width, most) < 0:
        raise InputError(f"a count of lines, characters or values for {path.name} is negative; correct it")
    whole = read_text(path).split("\n")
    texts = [line[prefix:].rstrip(" \t\x1a") for line in whole]
    if width:
        texts = [" ".join(line[start : start + width] for start in range(0, len(line), width)) for line in texts]
    lines = list(enumerate(texts, 1))[header_lines:]
    spaced = any(re.search(r"\d[\s;]+[-+\d]", line) for _, line in lines)
    separator = r"[\s;]+" if spaced and not any("." in line for _, line in lines) else r"[\s;,]+"
    values = []
    for number, line in lines:
        words = [part for word in re.split(separator, line) if word for part in _parts(word.strip('"'))]
        for word in words[: most or None]:
            if (value := parse_number(word)) is None:
                raise InputError(f"{path.name}, line {number}: '{word[:40]}' is not a number; check the header lines")
            values.append(value)
    if len(values) < (announced := announced_count("\n".join(whole[:header_lines])) or 0):
        raise InputError(f"{path.name} announces {announced} points and has {len(values)}; it is cut short")
    return values
