"""The kernels' cache is used when it is sound, and never when it is stale or damaged."""

import importlib
import random
import sys

import pytest
from numba.core import caching

HELPER = "from elbowroom.model.runtime.kernel import inner\n\n@inner\ndef factor():\n    return {}\n"
KERNEL = """
from elbowroom.model.runtime.kernel import kernel
from .between import factor

@kernel
def scale(number):
    return factor() * number
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A package whose kernel calls into a helper two imports away."""
    files = {"hot": KERNEL, "between": "from . import helper\nfactor = helper.factor", "helper": HELPER.format(2)}
    (folder := tmp_path / "cached_kernels").mkdir()
    for name, text in files.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(caching.config, "CACHE_DIR", str(tmp_path / "cache"))
    return folder


def run_afresh():
    """Import the kernel as a new process would. Returns its answer, and whether it came from the cache."""
    try:
        scale = importlib.import_module("cached_kernels.hot").scale
        return scale(21), bool(scale.stats.cache_hits)
    finally:
        for name in [name for name in sys.modules if name.startswith("cached_kernels")]:
            del sys.modules[name]


def cache_files(package, pattern):
    files = list((package.parent / "cache").rglob(pattern))
    assert files
    return files


def test_only_a_change_in_what_a_kernel_imports_recompiles_it(package):
    assert run_afresh() == (42, False)
    (package / "unrelated.py").write_text(HELPER.format(5))
    assert run_afresh() == (42, True)
    (package / "helper.py").write_text(HELPER.format(3))
    assert run_afresh() == (63, False)


DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "garbage": lambda content: random.Random(0).randbytes(len(content)),
    "a hole": lambda content: (
        content[: len(content) // 8].ljust(len(content) // 4, b"\0") + content[len(content) // 4 :]
    ),
}


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(package, pattern):
    run_afresh()
    for name, damage in DAMAGE.items():
        for file in cache_files(package, pattern):
            file.write_bytes(damage(file.read_bytes()))
        assert (run_afresh(), run_afresh()) == ((42, False), (42, True)), name


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_cache_that_can_be_neither_read_nor_written_is_passed_over(package, pattern):
    run_afresh()
    for file in cache_files(package, pattern):
        file.unlink()
        file.mkdir()
    assert run_afresh() == (42, False)


def test_a_kernel_runs_with_no_folder_for_a_cache(package, monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    assert run_afresh() == run_afresh() == (42, False)
