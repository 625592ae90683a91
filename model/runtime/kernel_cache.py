"""Keep compiled kernels on disk: those that came with the package, and those that were compiled at first use.

Numba's own cache cannot do this. It reads only from a folder that it can write to, accepts only code for exactly this
model of processor, misses changes in the files that a kernel imports, and crashes on a damaged file.

Here each compiled kernel is one file, named by a digest of everything that its machine code depends on. A file that is
stale, damaged or unwritable therefore costs a compilation and nothing more.
"""

import hashlib
import os
import pickle
import sys
import uuid
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import llvmlite
import numba

from .instruction_set import baseline_for

PACKAGE_FOLDER = Path(__file__).with_name("compiled")
"""Where setup.py puts the kernels."""
_DIGEST_SIZE = hashlib.sha256().digest_size


def cache_folders() -> list[Path]:
    """Return the folders that are searched for kernels. A new kernel goes into the first one that is writable."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen), PACKAGE_FOLDER]
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache"))
    return [PACKAGE_FOLDER, users / "elbowroom"] if users.is_absolute() else [PACKAGE_FOLDER]


class KernelCache:
    """Takes the place of numba's cache for one kernel, whose qualified name must include its sources' fingerprint.

    The constructor looks up numba's private names, and raises `ImportError` or `AttributeError` if one is missing.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._name = f"{dispatcher.py_func.__module__}.{dispatcher.py_func.__qualname__}"
        self._reduce = resolve_name("numba.core.compiler:CompileResult._reduce")
        self._rebuild = resolve_name("numba.core.compiler:CompileResult._rebuild")
        self._dumps = resolve_name("numba.core.serialize:dumps")
        self._start_runtime = resolve_name("numba.core.runtime.nrt:rtsys.initialize")
        self._target = dispatcher.targetctx.codegen().magic_tuple()
        self.cache_path = dispatcher._cache.cache_path  # numba's statistics read this

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the kernel as compiled for this very processor, or else for its baseline, or else None."""
        triple, _, features = self._target
        for target in (self._target, (triple, baseline_for(features), "")):
            key = self._key(signature, target)
            for folder in cache_folders():
                with suppress(Exception):  # unpickling can raise anything
                    stored = (folder / self._file_name(key)).read_bytes()
                    checksum, content = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
                    if checksum == hashlib.sha256(key + content).digest():
                        # Numba would import its whole compiler here, which takes longer than loading all the kernels.
                        self._start_runtime(context)
                        return self._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the kernel, unless its code holds addresses that are valid in this process only."""
        key = self._key(signature, self._target)
        with suppress(Exception):  # pickling can raise anything
            if not compiled.library.has_dynamic_globals:
                content = self._dumps(self._reduce(compiled))
                _store(self._file_name(key), hashlib.sha256(key + content).digest() + content)

    def _key(self, signature: Any, target: tuple[str, str, str]) -> bytes:
        """Return all that the machine code depends on. The target is the platform, the processor and its features."""
        python = sys.implementation.cache_tag, EXTENSION_SUFFIXES[0]
        compiler = numba.__version__, llvmlite.__version__, os.environ.get("NUMBA_BOUNDSCHECK")
        return repr((self._name, list(map(_describe, signature)), python, compiler, target)).encode()

    def _file_name(self, key: bytes) -> str:
        return f"{self._name.rpartition('.')[2]}-{hashlib.sha256(key).hexdigest()[:16]}.nbc"


def _describe(numba_type: Any) -> list[Any]:
    """Return the type's name, with what that omits of each named tuple in it: its module and its fields."""
    named = getattr(numba_type, "instance_class", None)
    members = getattr(numba_type, "types", ())
    return [str(numba_type), named and (named.__module__, named._fields), *map(_describe, members)]


def _store(name: str, content: bytes) -> None:
    """Write the file into the first folder that takes it, atomically, since other processes may be reading it."""
    for folder in cache_folders():
        draft = folder / f"{uuid.uuid4().hex}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(folder / name)
            return
        except OSError:
            with suppress(OSError):
                draft.unlink()
