"""Compiled kernels on disk, in the folders that numba chooses.

numba's own cache does not notice a change in another file, shares an index that two processes can cross, and imports
its whole compiler to load a kernel. Here each kernel is one file, named by a digest of all the code that went into it.
"""

import enum
import functools
import hashlib
import inspect
import pickle
import sys
import uuid
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from femcore.errors import FemcoreWarning

_SAID_BY_REPR = (int, float, complex, str, bytes, slice, range, enum.Enum, np.generic, np.dtype)
_LIBRARIES = {"llvmlite", "numba", "numpy", "scipy", *sys.stdlib_module_names}
_VERSIONS = (numba.__version__, llvmlite.__version__)
_SETTINGS = (numba.config.BOUNDSCHECK, int(numba.config.OPT))


def _digest(text: str | bytes) -> str:
    return hashlib.sha256(text.encode() if isinstance(text, str) else text).hexdigest()[:16]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _is_foreign(module: str) -> bool:
    """Libraries are known by name and version, and not by their code."""
    return module.partition(".")[0] in _LIBRARIES


def _function_stamp(function: FunctionType, seen: set[object]) -> str:
    if _is_foreign(function.__module__) or function in seen:
        return function.__qualname__
    seen.add(function)
    codes = list(_nested(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    used = [function.__globals__.get(name) for name in names]
    for module in [value for value in used if isinstance(value, ModuleType) and not _is_foreign(value.__name__)]:
        used += [vars(module).get(name) for name in names]
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    bodies = [(code.co_code, code.co_names, code.co_varnames, code.co_consts) for code in codes]
    return _digest(stamp([bodies, used, cells, function.__defaults__, function.__kwdefaults__], seen))


@functools.cache
def _module_stamp(name: str) -> str:
    return _digest(Path(inspect.getfile(sys.modules[name])).read_bytes())


def _type_stamp(kind: Any, seen: set[object]) -> str:
    """A type of our own has operators that no name leads to, so the whole module that defines it counts."""
    if isinstance(kind, numba.types.BaseTuple):
        return stamp([getattr(kind, "instance_class", None), list(kind)], seen)
    return repr(kind) if _is_foreign(type(kind).__module__) else _module_stamp(type(kind).__module__)


def stamp(value: Any, seen: set[object]) -> str:
    """Text that changes whenever the code or the constants that a value stands for do."""
    if value is None:
        return "NoneType"
    if isinstance(value, _SAID_BY_REPR):
        return repr(value)
    if isinstance(value, tuple | list | dict):
        items = value.items() if isinstance(value, dict) else value
        return f"{getattr(value, '_fields', '')}({','.join([stamp(item, seen) for item in items])})"
    if isinstance(value, set | frozenset):
        return str(sorted(stamp(item, seen) for item in value))
    if isinstance(value, FunctionType):
        return _function_stamp(value, seen)
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{_digest(value.tobytes())}"
    if isinstance(value, type):
        members = list(value) if issubclass(value, enum.Enum) else []
        layout = [getattr(value, name, None) for name in ("_fields", "_field_defaults")]
        return stamp([value.__module__, value.__name__, members, layout], seen)
    return _compilers_stamp(value, seen)


def _compilers_stamp(value: Any, seen: set[object]) -> str:
    """Of numba's and LLVM's objects. Anything else is of no use to a kernel, and is known by its name."""
    if isinstance(value, numba.core.dispatcher.Dispatcher):
        return stamp([value.py_func, value.targetoptions], seen)
    if isinstance(value, numba.core.extending._Intrinsic):
        return stamp(value._defn, seen)
    if isinstance(value, numba.types.Type):
        return _type_stamp(value, seen)
    if isinstance(value, ir.Type | ir.Constant):
        return str(value)
    return str(getattr(value, "__name__", type(value).__name__))


@functools.cache
def _warn_of_no_folder() -> None:
    cure = "set NUMBA_CACHE_DIR to a folder that you can write in"
    warnings.warn(f"compiled kernels cannot be kept, so every run compiles them; {cure}", FemcoreWarning, stacklevel=1)


def _is_installed(function: FunctionType) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(function.__code__.co_filename).parts)


class _Installed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Prefers the user's cache folder. pip would leave kernels behind, in folders that hide the next install's."""

    _locator_classes = tuple(
        sorted(caching.CompileResultCacheImpl._locator_classes, key=lambda kind: "InTree" in kind.__name__)
    )


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """It touches the disk only once its kernel is called. A file that cannot be read or written costs a compilation."""

    def __init__(self, dispatcher: Any) -> None:
        # Compiled in different processes, two closures of one name can get one symbol, and then run each other's code.
        if "<locals>" in dispatcher.py_func.__qualname__:
            raise ValueError(f"give the closure {dispatcher.py_func.__qualname__} a __qualname__ of its own")
        self._dispatcher = dispatcher

    @functools.cached_property
    def _format(self) -> Any:
        """numba's choice of folder, and its way to pack a kernel; None if no folder can be written."""
        function = self._dispatcher.py_func
        try:
            return (_Installed if _is_installed(function) else caching.CompileResultCacheImpl)(function)
        except RuntimeError:
            _warn_of_no_folder()
            return None

    def _path(self, signature: Any, codegen: Any) -> Path:
        function = self._dispatcher.py_func
        name = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}.{sys.implementation.cache_tag}"
        code = _digest(stamp([self._dispatcher, function.__module__, _VERSIONS], set()))
        variant = _digest(stamp([signature, codegen.magic_tuple(), _SETTINGS], set()))
        return Path(self._format.locator.get_cache_path(), f"{name}.{code}.{variant}.nbc")

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self._format is None:
            return None
        try:
            content = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        check, _, packed = content.partition(b"\n")
        if check != _digest(packed).encode():
            return None
        rtsys.initialize(context)
        try:
            return self._format.rebuild(context, pickle.loads(packed))
        except (ImportError, AttributeError):  # It names something that has since moved.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._format is None or not self._format.check_cachable(compiled):
            return
        path, packed = self._path(signature, compiled.codegen), serialize.dumps(self._format.reduce(compiled))
        name, code = path.name.rsplit(".", 3)[:2]
        with suppress(OSError):
            draft = path.with_name(f"{name}.{code}.{uuid.uuid4().hex[:16]}.tmp")
            draft.write_bytes(_digest(packed).encode() + b"\n" + packed)
            draft.replace(path)
            for older in path.parent.glob(f"{name}.*"):
                if not older.name.startswith(f"{name}.{code}."):
                    older.unlink(missing_ok=True)
