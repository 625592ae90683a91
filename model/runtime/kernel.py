"""The decorators that compile the hot loops with numba."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .fingerprint import fingerprint
from .kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

signed = cast(Callable[[Any], int], np.int64)
"""Converts to a plain 64-bit integer. Numba would compile a function again for each literal or unsigned argument."""
unsigned = cast(Callable[[Any], int], np.uint64)
"""Converts to an index that cannot be negative, which spares numba's test for that and lets a loop vectorise."""


def kernel(function: Function, releases_gil: bool = True) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk.

    An exercise in solver/warmup.py must call it, with the same types of arguments as the search does.
    """
    if function.__closure__:
        raise TypeError(f"the kernel {function.__qualname__} is a closure, whose values its cache cannot tell apart")
    try:
        # Both caches go by the name, so a change in any of the kernel's sources leads to another file.
        function.__qualname__ += f"_{fingerprint(Path(function.__code__.co_filename))}"
    except OSError:  # the source is not on disk
        return _jit(function, nogil=releases_gil)
    compiled = _jit(function, nogil=releases_gil)
    try:
        compiled._cache = KernelCache(compiled)
    except (ImportError, AttributeError):  # this numba has other private names, so its own cache must do
        with suppress(RuntimeError):  # no folder is writable
            return _jit(function, nogil=releases_gil, cache=True)
    return compiled


def brief_kernel(function: Function) -> Function:
    """Compile a kernel that keeps the GIL, since it takes less time than handing the GIL over and getting it back."""
    return kernel(function, releases_gil=False)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return _jit(function, no_cpython_wrapper=True)


def approximate(function: Function) -> Function:
    """Compile an inner function whose arithmetic may be reordered, and so vectorised. Never use it for a bound."""
    fastmath = {"reassoc", "contract", "arcp", "nsz", "nnan"}
    return _jit(function, no_cpython_wrapper=True, forceinline=True, fastmath=fastmath)


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    """Apply `numba.njit`. The undocumented options only save time, so each is left out where numba lacks it."""
    # Kernels allocate nothing, so reference counting (_nrt) is off: passing a tuple of arrays then costs nothing.
    options = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True} | options
    for name in ("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper"):
        try:
            resolve_name(f"numba.core.cpu:CPUTargetOptions.{name}")
        except (ImportError, AttributeError):
            options.pop(name, None)
    return numba.njit(**options)(function)
