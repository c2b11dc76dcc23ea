"""Reading and writing TOML, for model files and rule files."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from femcore import limits
from femcore.errors import InputError
from femcore.files import PathLike, read_text, write_text
from femcore.spelling import folded

_LAST = "# End of file"
_FIRST = f'# This file is whole only with its line "{_LAST}".'
"""TOML that is cut between two lines is still TOML, so a saved file says how it ends."""
_TOKEN = re.compile(
    r'"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|\'\'\'.*?(?:\'{3,5}|\Z)|"(?:\\.|[^"\\\n])*+"?|\'[^\'\n]*+\'?|#[^\n]*'
    r"|(?P<commas>\[[-+ ]*+\d[-+\d ]*+,[-+\d, ]*+\])|(?P<mark>[\[\]{}\n=,])|(?P<word>[\w.-]+)",
    re.DOTALL,
)
_DECIMAL_COMMA = re.compile(r"(?:\[ *|, +)([-+]?\d+,\d+)(?= *\]| *, )")


class TomlFile(NamedTuple):
    document: dict[str, Any]
    lines: dict[str, list[int]]
    """The line of each entry of each table, whose name is folded."""


def _check_commas(numbers: str, place: str) -> None:
    """``[3,5, 4]`` is good TOML for three numbers, and is as likely meant for two."""
    if ", " in numbers and (found := _DECIMAL_COMMA.search(numbers)):
        raise InputError(
            f"{place}: '{found[1]}' may be one number or two; give a decimal a point, or put a space after the comma"
        )


def _entries(text: str, name: str) -> Iterator[tuple[str, int]]:
    """The table and the line of each entry, whether it is written as ``[[table]]`` or inside ``table = [...]``."""
    line, depth, dots, key, in_value, at_top = 1, 0, 0, "", False, True
    for token in _TOKEN.finditer(text):
        mark, word = token["mark"], token["word"]
        line += token[0].count("\n")
        if token["commas"]:
            _check_commas(token[0], f"{name}, line {line}")
        elif word and not in_value:
            key = folded(word)
            if depth:
                at_top = False
                yield key, line
        elif mark == "{" and at_top and depth <= 1:
            yield key, line
        depth += (mark in ("[", "{")) - (mark in ("]", "}"))
        dots = 0 if mark else dots + (word or "").count(".")
        in_value = mark == "=" or (in_value and (depth > 0 or mark != "\n"))
        if depth + dots > limits.NESTING.most:
            raise InputError(f"{name}, line {line}: {limits.NESTING.complaint}")


def read_toml(path: PathLike) -> TomlFile:
    # Word processors and web pages put in no-break spaces, and DOS ends a file with Ctrl-Z.
    text, name = read_text(path).rstrip("\x1a"), Path(path).name
    text = re.sub(r"(?m)^[ \t\xa0]*\xa0|\xa0(?==)|(?<==)\xa0", " ", text) if "\xa0" in text else text
    if _FIRST in text and not re.search(rf"(?m)^[ \t]*{_LAST}", text):
        raise InputError(f'{name} lacks its last line, "{_LAST}", so it is cut short; save or copy it again')
    lines: dict[str, list[int]] = {}
    for table, line in _entries(text, name):
        lines.setdefault(table, []).append(line)
    try:
        return TomlFile(tomllib.loads(text), lines)
    except (ValueError, RecursionError) as error:
        cure = "decimals take a point, exponents an e, text straight quotes, and a list commas between its entries"
        raise InputError(f"{name} is not valid TOML: {error}; {cure}") from None


def write_toml(document: Mapping[str, Any], path: PathLike) -> None:
    write_text(path, f"{_FIRST}\n{tomli_w.dumps(document)}\n{_LAST}\n")
