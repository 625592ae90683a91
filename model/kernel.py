"""How the hot loops are compiled."""

import zlib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

signed = cast(Callable[[Any], int], np.int64)
"""A plain 64-bit integer. Numba would compile a function once more for each literal or unsigned argument."""
unsigned = cast(Callable[[Any], int], np.uint64)
"""An index that cannot count from the end, which spares a test and lets a loop vectorise."""

# Kernels allocate nothing, so reference counting is off: passing a tuple of arrays then costs nothing.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _fingerprint() -> int:
    root = Path(__file__).parents[1]
    sources = (path.read_bytes() for name in ("model", "heuristics") for path in sorted(root.glob(f"{name}/**/*.py")))
    return zlib.crc32(b"".join(source for source in sources if b"kernel import" in source))


def kernel(function: Function, allocates: bool = False) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk if any cache is writable."""
    # Numba notices a change in a kernel's own file only. The name, which names the cache file, covers all the others.
    function.__qualname__ += f"_{_fingerprint():08x}"
    jit: Any = partial(numba.njit, function, **_OPTIONS | {"_nrt": allocates})
    try:
        return jit(cache=True)
    except RuntimeError:
        return jit()


def allocating_kernel(function: Function) -> Function:
    """As `kernel`, for one that sets up arrays. It counts references, so it is not for hot loops."""
    return kernel(function, allocates=True)


def allocating(function: Function) -> Function:
    """As `inner`, for a part of an `allocating_kernel`."""
    jit: Any = partial(numba.njit, function, **_OPTIONS | {"_nrt": True})
    return jit(no_cpython_wrapper=True)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached as a part of them."""
    jit: Any = partial(numba.njit, function, **_OPTIONS)
    return jit(no_cpython_wrapper=True)


def approximate(function: Function) -> Function:
    """As `inner`, but the compiler may reorder arithmetic, and so vectorise it. Never for code that certifies."""
    jit: Any = partial(numba.njit, function, **_OPTIONS)
    return jit(no_cpython_wrapper=True, forceinline=True, fastmath={"reassoc", "contract", "arcp", "nsz", "nnan"})
