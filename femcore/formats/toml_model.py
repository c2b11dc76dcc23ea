"""The TOML model file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from femcore.files import PathLike, relative_path
from femcore.model.document import from_document, to_document
from femcore.model.model import Model
from femcore.spelling import folded
from femcore.toml_files import read_toml, write_toml

_Model = TypeVar("_Model", bound=Model)
_PATH_KEYS = ("file", "folder", "tables_file")


def _change_paths(document: dict[str, Any], change: Callable[[str], str]) -> None:
    """Paths in a model file start from its own folder, and those in a model from the current one."""
    for rows in document.values():
        for row in rows if isinstance(rows, list) else [rows]:
            for key in row if isinstance(row, dict) else ():
                if folded(key) in _PATH_KEYS and isinstance(row[key], str):
                    row[key] = change(row[key])


def read_toml_model(path: PathLike, cls: type[_Model]) -> _Model:
    (document, lines), name = read_toml(path), Path(path).name
    _change_paths(document, lambda given: str(Path(path).parent / given.replace("\\", "/")))

    def origin(table: str, index: int) -> str:
        if index < len(lines.get(table, ())):
            return f"{name}, line {lines[table][index]}"
        return f"{name}, entry {index + 1} of {table}" if table else name

    return from_document(document, cls, origin)


def write_toml_model(model: Model, path: PathLike) -> None:
    document = to_document(model)
    _change_paths(document, lambda given: relative_path(given, Path(path).parent))
    write_toml(document, path)
