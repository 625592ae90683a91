"""A digest of the source code that a kernel is compiled from."""

import hashlib
import re
from functools import cache
from pathlib import Path

_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def fingerprint(path: Path) -> str:
    """Return a digest of a source file and of every file of ours that it imports, directly or not."""
    reached, waiting = set[Path](), {path}
    while waiting:
        reached |= waiting
        waiting = {imported for source in waiting for imported in _imports(source)} - reached
    return hashlib.sha256(b"".join(source.read_bytes() for source in sorted(reached))).hexdigest()[:16]


@cache
def _imports(path: Path) -> list[Path]:
    """Return the files that the relative imports at the top level of this one name."""
    modules: list[Path] = []
    for dots, dotted, names in _RELATIVE_IMPORT.findall(path.read_bytes()):
        module = path.parents[len(dots) - 1].joinpath(*dotted.decode().split("."))
        modules += [module, *(module / name for name in re.findall(r"\w+", names.decode()))]
    return [file for module in modules for file in (module.with_suffix(".py"), module / "__init__.py") if file.exists()]
