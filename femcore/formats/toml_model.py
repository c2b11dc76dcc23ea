"""The TOML model file."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from femcore.errors import InputError
from femcore.files import PathLike, read_text, replacing
from femcore.model.document import from_document, to_document
from femcore.model.model import Model

_Model = TypeVar("_Model", bound=Model)
_PATH_KEYS = ("file", "folder", "tables_file")
_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\#[^\n]*|(?P<mark>[\[\]{}\n=])|(?P<word>[\w.-]+)''',
    re.DOTALL,
)


def _entries(text: str) -> Iterator[tuple[str, int]]:
    """The table and the line of each entry, whether it is written as ``[[table]]`` or inside ``table = [...]``."""
    line, depth, key, in_value, at_top = 1, 0, "", False, True
    for token in _TOKEN.finditer(text):
        mark, word = token["mark"], token["word"]
        line += token[0].count("\n")
        if word and not in_value:
            key = word
            if depth:
                at_top = False
                yield key, line
        elif mark == "{" and at_top and depth <= 1:
            yield key, line
        depth += (mark in ("[", "{")) - (mark in ("]", "}"))
        in_value = mark == "=" or (in_value and (depth > 0 or mark != "\n"))


def _beside(document: dict[str, Any], folder: Path) -> None:
    """Paths in a model file start from its own folder."""
    for rows in document.values():
        for row in rows if isinstance(rows, list) else [rows]:
            for key in _PATH_KEYS if isinstance(row, dict) else ():
                if isinstance(row.get(key), str):
                    row[key] = str(folder / row[key])


def read_toml(path: PathLike, cls: type[_Model]) -> _Model:
    text, name = read_text(path), Path(path).name
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, ValueError) as error:
        raise InputError(f"{name} is not valid TOML: {error}; decimals take a point, and text takes quotes") from None
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be a model") from None
    _beside(document, Path(path).parent)
    lines = defaultdict(list)
    for table, line in _entries(text):
        lines[table].append(line)

    def origin(table: str, index: int) -> str:
        if index < len(lines[table]):
            return f"{name}, line {lines[table][index]}"
        return f"{name}, entry {index + 1} of {table}" if table else name

    return from_document(document, cls, origin)


def write_toml(model: Model, path: PathLike) -> None:
    with replacing(path) as scratch:
        scratch.write_text(tomli_w.dumps(to_document(model)), encoding="utf-8")
