"""Arrays, JSON and tables in an HDF5 file: written with checksums, and read without trusting the file."""

import json
from typing import Any

import h5py
import numpy as np

from femcore import limits
from femcore.results.table import Table

_FILTERS = {h5py.h5z.FILTER_FLETCHER32, h5py.h5z.FILTER_DEFLATE}
_BEST_DEFLATION = 1032
"""The most that deflate can shrink anything."""


class Damaged(ValueError):
    """A file holds what femcore never writes."""


def member(group: Any, path: str) -> Any:
    """What is at ``path`` in this very file. HDF5's links could lead to any other."""
    for name in filter(None, path.split("/")):
        if not isinstance(group.get(name, getlink=True), h5py.HardLink):
            raise Damaged(path)
        group = group[name]
    return group


def dataset(group: Any, path: str) -> Any:
    """A dataset of plain numbers that the file really holds, since a small file can claim any shape."""
    found = member(group, path)
    if not isinstance(found, h5py.Dataset) or found.dtype.kind not in "biuf" or found.is_virtual or found.external:
        raise Damaged(path)
    settings = found.id.get_create_plist()
    filters = {settings.get_filter(index)[0] for index in range(settings.get_nfilters())}
    held = min(found.id.get_storage_size(), found.file.id.get_filesize())
    if found.compression:
        limits.FILE_BYTES.check(found.nbytes, found.file.filename)
        held *= _BEST_DEFLATION
    chunk = np.prod(found.chunks or 0, dtype=float) * found.dtype.itemsize
    if filters - _FILTERS or max(found.nbytes, chunk) > held:
        raise Damaged(path)
    return found


def checked(values: Any, kind: Any) -> Any:
    """A header's list, or its table, all of whose values are of this ``kind``."""
    if not all(isinstance(value, kind) for value in (values.values() if isinstance(values, dict) else values)):
        raise Damaged(kind)
    return values


def put_array(group: Any, name: str, values: Any, **options: Any) -> None:
    # The checksum turns a damaged file into an error instead of a wrong number.
    group.create_dataset(name, data=values, fletcher32=bool(values.size), **options)


def put_json(group: Any, name: str, value: Any) -> None:
    put_array(group, name, np.frombuffer(json.dumps(value).encode(), np.uint8), compression=1)


def get_bytes(group: Any, name: str) -> bytes:
    return bytes(dataset(group, name)[()].tobytes())


def get_json(group: Any, name: str) -> Any:
    return json.loads(get_bytes(group, name))


def put_table(group: Any, table: Table, **extra: Any) -> None:
    """Columns go by their number, as a name may hold a slash."""
    texts = {}
    for number, name in enumerate(table.columns):
        values = table[name]
        if values.dtype == object:
            index: dict[str, int] = {}
            values = np.array([index.setdefault(text, len(index)) for text in values], np.int32)
            texts[name] = list(index)
        put_array(group, str(number), values)
    put_json(group, "header", {"columns": table.columns, "units": table.units, "texts": texts, **extra})


def get_table(group: Any) -> tuple[Table, dict[str, Any]]:
    """A table, and its header."""
    header = get_json(group, "header")
    columns = {name: dataset(group, str(number))[()] for number, name in enumerate(checked(header["columns"], str))}
    if any(values.ndim != 1 for values in columns.values()) or len(set(map(len, columns.values()))) > 1:
        raise Damaged(group.name)
    for name, texts in header["texts"].items():
        columns[name] = np.array(texts, object)[columns[name]]
    return Table(columns, checked(dict(header["units"]), str)), header
