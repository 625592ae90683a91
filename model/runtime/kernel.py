"""The decorators that compile the hot loops with numba."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .kernel_cache import KernelCache, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

signed = cast(Callable[[Any], int], np.int64)
"""A plain 64-bit integer. Numba would compile a function once more for each literal or unsigned argument."""
unsigned = cast(Callable[[Any], int], np.uint64)
"""An index that cannot count from the end, which spares a test and lets a loop vectorise."""

# Kernels allocate nothing, so reference counting is off: passing a tuple of arrays then costs nothing.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function, releases_gil: bool = True) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk if any cache is writable."""
    jit: Any = partial(numba.njit, function, **_OPTIONS | {"nogil": releases_gil})
    compiled = jit()
    with suppress(RuntimeError, OSError):  # no folder is writable, or the source is not on disk
        # Numba notices a change in a kernel's own file only. The name, which names the cache file, covers the others.
        function.__qualname__ += f"_{fingerprint(Path(function.__code__.co_filename)):08x}"
        compiled._cache = KernelCache(function)
    return compiled


def brief_kernel(function: Function) -> Function:
    """As `kernel`, for one that takes less time than handing the GIL to another thread and getting it back."""
    return kernel(function, releases_gil=False)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached as a part of them."""
    jit: Any = partial(numba.njit, function, **_OPTIONS)
    return jit(no_cpython_wrapper=True)


def approximate(function: Function) -> Function:
    """As `inner`, but the compiler may reorder arithmetic, and so vectorise it. Never for code that certifies."""
    jit: Any = partial(numba.njit, function, **_OPTIONS)
    return jit(no_cpython_wrapper=True, forceinline=True, fastmath={"reassoc", "contract", "arcp", "nsz", "nnan"})
