"""The kernels' cache is used when it is sound, and never when it is stale or damaged."""

import importlib
import random
import shutil
import sys
from collections import namedtuple

import llvmlite
import numba
import pytest
from numba.core import codegen, cpu

from elbowroom.model.runtime import kernel_cache
from elbowroom.model.runtime.instruction_set import _X86_64_V3 as V3
from elbowroom.model.runtime.instruction_set import baseline_for
from elbowroom.model.runtime.kernel import kernel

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
    monkeypatch.setattr(kernel_cache, "PACKAGE_FOLDER", tmp_path / "cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return folder


def run_afresh(number=21):
    """Import the kernel as a new process would. Returns its answer, and whether it came from the cache."""
    try:
        scale = importlib.import_module("cached_kernels.hot").scale
        return scale(number), bool(scale.stats.cache_hits)
    finally:
        for name in [name for name in sys.modules if name.startswith("cached_kernels")]:
            del sys.modules[name]


def cache_file(package):
    (file,) = (package.parent / "cache").iterdir()
    return file


def test_only_a_change_in_what_a_kernel_imports_recompiles_it(package):
    assert run_afresh() == (42, False)
    (package / "unrelated.py").write_text(HELPER.format(5))
    assert run_afresh() == (42, True)
    (package / "helper.py").write_text(HELPER.format(3))
    assert run_afresh() == (63, False)


def test_each_type_of_argument_has_its_own_code(package):
    assert [run_afresh(number) for number in (21, 0.25, 21, 0.25)] == [
        (42, False),
        (0.5, False),
        (42, True),
        (0.5, True),
    ]


def test_named_tuples_of_one_name_have_their_own_code(package, monkeypatch):
    (package / "hot.py").write_text(KERNEL.replace("* number", "* number.low"))
    for fields, expected in (("low high", 2), ("high low", 4)):
        monkeypatch.setitem(globals(), "Pair", pair := namedtuple("Pair", fields))
        assert run_afresh(pair(1, 2)) == (expected, False)


def test_a_closure_is_refused():
    factor = 2
    with pytest.raises(TypeError, match="closure"):
        kernel(lambda number: factor * number)


@pytest.mark.parametrize(
    ("owner", "name"), [(numba, "__version__"), (llvmlite, "__version__"), (sys.implementation, "cache_tag")]
)
def test_code_from_another_compiler_is_not_run(package, monkeypatch, owner, name):
    run_afresh()
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, getattr(owner, name) + ".1")
        assert run_afresh() == (42, False)
    assert run_afresh() == (42, True)


@pytest.mark.parametrize(
    ("built", "running", "is_used"),
    [
        (("linux", "x86-64-v3", ""), ("linux", "skylake", f"{V3},+avx512f"), True),
        (("linux", "x86-64-v3", ""), ("linux", "ivybridge", V3.replace("+avx2", "-avx2")), False),
        (("linux", "x86-64-v3", ""), ("linux", "unknown", ""), False),
        (("linux", "x86-64-v3", ""), ("windows", "skylake", V3), False),
        (("linux", "skylake", f"{V3},+avx512f"), ("linux", "skylake", f"{V3},-avx512f"), False),
        (("linux", "generic", ""), ("linux", "neoverse-n1", "+neon"), True),
    ],
)
def test_code_is_run_only_by_a_processor_that_supports_it(package, monkeypatch, built, running, is_used):
    monkeypatch.setattr(codegen.CPUCodegen, "magic_tuple", lambda _: built)
    run_afresh()
    monkeypatch.setattr(codegen.CPUCodegen, "magic_tuple", lambda _: running)
    assert run_afresh() == (42, is_used)


def test_one_missing_feature_rules_out_the_baseline():
    assert baseline_for(V3) == "x86-64-v3"
    assert {baseline_for(V3.replace(feature, f"-{feature[1:]}", 1)) for feature in V3.split(",")} == {"generic"}


DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "garbage": lambda content: random.Random(0).randbytes(len(content)),
    "a hole": lambda content: (
        content[: len(content) // 8].ljust(len(content) // 4, b"\0") + content[len(content) // 4 :]
    ),
}


def test_a_damaged_cache_is_compiled_again_and_mended(package):
    run_afresh()
    for name, damage in DAMAGE.items():
        cache_file(package).write_bytes(damage(cache_file(package).read_bytes()))
        assert (run_afresh(), run_afresh()) == ((42, False), (42, True)), name


def test_a_read_only_installation_is_read_and_new_kernels_go_to_the_users_folder(package, monkeypatch):
    run_afresh()
    write = type(package).write_bytes

    def refuse_in_the_package(path, content):  # permissions would not stop root
        if path.parent == kernel_cache.PACKAGE_FOLDER:
            raise PermissionError
        return write(path, content)

    monkeypatch.setattr(type(package), "write_bytes", refuse_in_the_package)
    assert [run_afresh(number) for number in (21, 0.25, 0.25)] == [(42, True), (0.5, False), (0.5, True)]
    assert len(list(package.parent.glob("user/elbowroom/*"))) == 1


def test_a_chosen_folder_takes_new_kernels_and_does_not_hide_those_of_the_package(package, monkeypatch):
    run_afresh()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(package.parent / "chosen"))
    assert [run_afresh(number) for number in (21, 0.25, 0.25)] == [(42, True), (0.5, False), (0.5, True)]
    assert len(list(package.parent.glob("chosen/*"))) == 1


def test_a_kernel_runs_with_no_writable_folder_and_no_home(package, monkeypatch):
    (package.parent / "cache").touch()
    monkeypatch.delenv("XDG_CACHE_HOME")
    monkeypatch.delenv("LOCALAPPDATA", raising=False)
    monkeypatch.setattr("os.path.expanduser", lambda path: path)
    monkeypatch.chdir(package)
    assert run_afresh() == run_afresh() == (42, False)
    assert not (package / "~").exists()


def test_a_moved_installation_keeps_its_kernels(package, monkeypatch):
    run_afresh()
    shutil.move(package, package.parent / "elsewhere" / package.name)
    monkeypatch.syspath_prepend(package.parent / "elsewhere")
    assert run_afresh() == (42, True)


def test_numbas_own_cache_stands_in_where_a_private_name_is_missing(package, monkeypatch):
    monkeypatch.setattr(kernel_cache, "resolve_name", lambda name: getattr(numba, name))
    assert (run_afresh(), run_afresh()) == ((42, False), (42, True))
    assert not (package.parent / "cache").exists()
    (package / "helper.py").write_text(HELPER.format(3))
    assert run_afresh() == (63, False)


def test_an_undocumented_option_that_numba_lacks_is_left_out(package, monkeypatch):
    run_afresh(0.25)  # numba's own helpers, which use the option, are imported by now
    (owner,) = (base for base in cpu.CPUTargetOptions.__mro__ if "_nrt" in vars(base))
    monkeypatch.delattr(owner, "_nrt")
    assert run_afresh() == (42, False)
