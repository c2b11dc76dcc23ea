"""Reading text as people save it, and writing files so that a failure loses nothing."""

import codecs
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from femcore import limits
from femcore.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

_STRAY = re.compile("[\udc80-\udcff]")
"""A byte that is not UTF-8."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _from_code_page(data: bytes) -> str:
    # The Turkish code page differs from the Western one only in Icelandic letters, and only names can hold them.
    return data.decode("cp1254", errors="backslashreplace")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:400]
    if head.count(0) > len(head) // 3:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", errors="replace")
    text = data.decode("utf-8-sig", errors="surrogateescape")
    if not (strays := len(_STRAY.findall(text))):
        return text
    if len(text) - len(text.encode("ascii", errors="ignore")) >= 2 * strays:
        return _STRAY.sub(lambda stray: _from_code_page(bytes([ord(stray[0]) & 0xFF])), text)
    return _from_code_page(data)


def read_bytes(path: PathLike) -> bytes:
    """The whole of a file that is within the limit."""
    try:
        # A device or a pipe has no size, and may never end.
        if Path(path).exists() and not Path(path).is_file():
            raise InputError(f"cannot read {path}: it is not a file; check the path")
        limits.FILE_BYTES.check(Path(path).stat().st_size, path)
        return Path(path).read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}; check the path") from None


def read_text(path: PathLike) -> str:
    """A file's text with ``\\n`` line ends, from UTF-8, UTF-16, UTF-32 or a Windows code page."""
    text = _decode(read_bytes(path)).lstrip("\ufeff")
    # A file that Windows has converted twice ends its lines in \r\r\n.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def files_in(folder: PathLike) -> list[Path]:
    """In the order of their names, without the hidden ones that macOS and Excel put beside them."""
    try:
        return sorted(
            path for path in Path(folder).iterdir() if not path.name.startswith((".", "~$")) and path.is_file()
        )
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {folder}: {getattr(error, 'strerror', error)}; check the path") from None


def relative_path(path: PathLike, folder: PathLike) -> str:
    """How a file in ``folder`` names ``path``, so that the two can move together, also to another system."""
    try:
        return Path(os.path.relpath(Path(path).resolve(), Path(folder).resolve())).as_posix()
    except ValueError:  # They are on different drives.
        return Path(path).resolve().as_posix()


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Explain a failure to write."""
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        raise InputError(f"cannot write {path}: {reason}; any earlier file there is unchanged") from None


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path beside ``path``, and move it there once it is whole and on disk."""
    # Through a link, it is the file behind it that is replaced.
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".femcore-{uuid.uuid4().hex[:12]}{Path(path).suffix}"
    try:
        with writing(path):
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            with suppress(OSError):
                shutil.copymode(target, scratch)
            scratch.replace(target)
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: PathLike, text: str) -> None:
    """In UTF-8, with its line ends as they are."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode(errors="replace"))
