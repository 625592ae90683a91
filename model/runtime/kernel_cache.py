"""Keep compiled kernels on disk. A cache that is stale, damaged or unwritable costs a compilation and nothing more."""

import pickle
import re
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching, serialize
from numba.core.runtime.nrt import rtsys

_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def fingerprint(path: Path) -> int:
    """Return a checksum of a source file and of every file of ours that it imports, directly or not."""
    reached, waiting = set[Path](), {path}
    while waiting:
        reached |= waiting
        waiting = {imported for source in waiting for imported in _imports(source)} - reached
    return zlib.crc32(b"".join(source.read_bytes() for source in sorted(reached)))


@cache
def _imports(path: Path) -> list[Path]:
    """Return the files that the relative imports at the top level of this one name."""
    modules: list[Path] = []
    for dots, dotted, names in _RELATIVE_IMPORT.findall(path.read_bytes()):
        module = path.parents[len(dots) - 1].joinpath(*dotted.decode().split("."))
        modules += [module, *(module / name for name in re.findall(r"\w+", names.decode()))]
    return [file for module in modules for file in (module.with_suffix(".py"), module / "__init__.py") if file.exists()]


class _CheckedCode(caching.CompileResultCacheImpl):
    """Stores machine code with a checksum, since loading damaged code would crash the process."""

    def reduce(self, cres: Any) -> Any:
        content = serialize.dumps(super().reduce(cres))
        return zlib.crc32(content), content

    def rebuild(self, target_context: Any, payload: Any) -> Any:
        checksum, content = payload
        return super().rebuild(target_context, pickle.loads(content)) if zlib.crc32(content) == checksum else None


class KernelCache(caching.FunctionCache):
    """Numba's cache, in which whatever cannot be read is a miss and whatever cannot be written is left out."""

    _impl_class = _CheckedCode

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import its whole compiler, which takes longer than loading all the kernels.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling garbage can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # saving reads the index, which may be damaged as well as unwritable
            super().save_overload(sig, data)
