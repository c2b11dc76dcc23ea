"""How kernels are compiled and spread over cores.

Kernels release the GIL and run on plain threads, which compiles far faster than numba's own parallel loops.
"""

import functools
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
import threadpoolctl
from numba.core.codegen import get_host_cpu_features
from numba.extending import register_jitable

from femcore.errors import InputError
from femcore.kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item")

# Reordering sums lets them vectorise. NaN and infinity keep their meaning, so failures stay visible.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz", "arcp"}}
REGISTER_WIDTH = 8 if "+avx512f" in (numba.config.CPU_FEATURES or get_host_cpu_features()) else 4
"""The floats that one of this processor's vector registers holds, at most."""


def _kept(function: _Function, **options: Any) -> _Function:
    dispatcher = numba.njit(no_cfunc_wrapper=True, **options, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(dispatcher)
    return cast(_Function, dispatcher)


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, on first use, and keep it on disk."""
    return _kept(function)


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call. It is cached inside them."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def bare_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so need not count references to the arrays that it passes on."""
    return _kept(function, _nrt=False)


def shared(function: _Function) -> _Function:
    """A helper of bare kernels. It stays a plain function, so that a kernel that closes over it can be cached."""
    return cast(_Function, register_jitable(_nrt=False, no_cfunc_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """As :func:`shared`, but always merged into its caller, whose loop can then be vectorised."""
    options = {"_nrt": False, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(_Function, register_jitable(**options, **_OPTIONS)(function))


def thread_count() -> int:
    """``FEMCORE_THREADS`` if it is set, else the cores that this process may use, up to eight."""
    chosen = os.environ.get("FEMCORE_THREADS", "").strip()
    if not chosen:
        return min(int(numba.config.NUMBA_DEFAULT_NUM_THREADS), 8)
    if not chosen.isdecimal() or int(chosen) < 1:
        raise InputError(f"FEMCORE_THREADS is '{chosen}'; set it to a whole number from 1, or unset it")
    return int(chosen)


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(64, "femcore")


def in_threads(work: Callable[[_Item], object], items: Sequence[_Item]) -> None:
    """Do ``work`` on every item at once, the first on this thread."""
    others = [_pool(os.getpid()).submit(work, item) for item in items[1:]]
    try:
        for item in items[:1]:
            work(item)
    finally:
        for other in others:
            other.result()


def in_slices(work: Callable[[slice], object], count: int, worthwhile: int) -> None:
    """Share ``range(count)`` among threads, giving each at least ``worthwhile`` items."""
    shares = max(1, min(thread_count(), count // worthwhile))
    in_threads(work, [slice(count * share // shares, count * (share + 1) // shares) for share in range(shares)])


@functools.cache
def _blas_libraries() -> Any:
    return threadpoolctl.ThreadpoolController()


def single_threaded_blas() -> AbstractContextManager[object]:
    """Keep BLAS's own threads from competing with ours."""
    return cast(AbstractContextManager[object], _blas_libraries().limit(limits=1, user_api="blas"))
