"""Opening an HDF5 file for writing so that a full disk is an ordinary error."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py

from femcore.files import writing

_FORMATS = {"earliest": h5py.h5f.LIBVER_EARLIEST, "v110": h5py.h5f.LIBVER_V110}


def unbuffered(path: Path, oldest: str, new: bool) -> Any:
    """A file in which each write of values reaches the system at once. It is not locked, so that it can be read.

    HDF5 would write a buffer out as its dataset is collected, where h5py ignores a failure and HDF5 later crashes.
    """
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_libver_bounds(_FORMATS[oldest], h5py.h5f.LIBVER_V110)
    access.set_sieve_buf_size(0)
    access.set_cache(0, 1, 0, 0.0)
    access.set_file_locking(False, False)
    name = os.fsencode(path)
    return h5py.File(h5py.h5f.create(name, fapl=access) if new else h5py.h5f.open(name, h5py.h5f.ACC_RDWR, access))


@contextmanager
def storing(path: object) -> Iterator[None]:
    """Explain a failure to write. Flushing and closing give the system's error only in their message."""
    with writing(str(path)):
        try:
            yield
        except RuntimeError as error:
            if not (found := re.search(r"errno = (\d+)", str(error))):
                raise
            raise OSError(int(found[1]), "") from None
