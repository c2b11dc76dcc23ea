"""From an ETABS text file to its statements."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from femcore.errors import InputError
from femcore.files import PathLike, read_text
from femcore.formats.etabs.statements import Statements, nth
from femcore.spelling import folded

_TOKEN = re.compile(r'"((?:[^"]|""(?=[^\s"]|"(?:\s|$)))*)"|([^\s"]+)|"')
"""A quoted text, in which an inch mark is doubled; a bare word; or a quote that is never closed."""
_FREE_TEXT = re.compile(r'\sNOTES\s+".*', re.IGNORECASE)
_FIRST = re.compile(r"\$ (file|program information)\b")
_POSITIONAL = ("point", "line", "area")
_HINGE_POINT = re.compile(r"-?(?:[A-E]|BC|CD)", re.IGNORECASE)


def _fields(keyword: str, tokens: Sequence[tuple[str, bool]]) -> dict[str, str]:
    """A bare word is a key, unless it is the first value of one."""
    fields: dict[str, str] = {}
    counts: dict[str, int] = {}
    key, waiting = "", False
    for text, quoted in tokens:
        if quoted:
            is_key = keyword == "hinge" and bool(fields and _HINGE_POINT.fullmatch(text))
        else:
            is_key = keyword not in _POSITIONAL and not re.match(r"[-+]?[.,]?\d", text)
        if is_key and not waiting:
            key, waiting = folded(text), True
            fields.setdefault(key, "")
        else:
            counts[key], waiting = counts.get(key, 0) + 1, False
            fields[nth(key, counts[key])] = text
    return fields


def _model_lines(text: str) -> Iterator[tuple[int, str]]:
    """Without the headings, and without free text: the log, and any title above the line that ETABS writes first."""
    lines, in_log = text.split("\n"), False
    first = next((index for index, line in enumerate(lines[:20]) if _FIRST.match(folded(line[:30]))), 0)
    for number, line in enumerate(lines[first:], first + 1):
        line = line.replace("\x1a", "").strip()
        word = folded(line[:30])
        if word in ("$ log", "startcomments", "endcomments"):
            in_log = word != "endcomments"
        elif line and not in_log and not line.startswith("$"):
            yield number, line


def _tokens(line: str) -> list[tuple[str, bool]] | None:
    """Each with whether it was quoted; None if a quotation mark is not closed."""
    found = list(_TOKEN.finditer(line))
    if any(token[0] == '"' for token in found):
        return None
    return [(token[2] or token[1].replace('""', '"'), not token[2]) for token in found]


def read_statements(path: PathLike) -> Statements:
    statements, text = Statements(Path(path).name), read_text(path)
    for number, line in _model_lines(text):
        keyword, rest, *_ = *line.split(maxsplit=1), ""
        if (keyword := folded(keyword)).startswith(("title", "projectinfo")):
            statements.append(keyword, number, {"1": rest.strip('"')})
        elif (tokens := _tokens(rest)) is not None or (tokens := _tokens(_FREE_TEXT.sub("", rest))) is not None:
            statements.append(keyword, number, _fields(keyword, tokens))
        else:
            raise InputError(f"{statements.source}, line {number}: a quotation mark is not closed; close it")
    if not statements["UNITS"] or not statements["STORY"]:
        raise InputError(f"{statements.source} lacks UNITS or STORY, so it is not a whole ETABS model; export it again")
    if not (statements["END"] or re.search(r"(?im)^[ \t]*\$ (END OF MODEL FILE|LOG)\b", text)):
        raise InputError(
            f"{statements.source} stops before its END, so part of it is missing; export it again, or add a last line "
            "END if it is whole"
        )
    return statements
