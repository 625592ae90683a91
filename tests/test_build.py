"""A wheel built from the source distribution holds the whole package and kernels that load, or builds without them."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest

import elbowroom

ROOT = Path(__file__).parents[1]
NOT_SOURCES = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "compiled")


def python(code, folder):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment["PYTHONPATH"] = ""
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    clone = shutil.copytree(ROOT, tmp_path_factory.mktemp("sdist") / "clone", ignore=NOT_SOURCES)
    python("from setuptools import build_meta; build_meta.build_sdist('..')", clone)
    return next(clone.parent.glob("*.tar.gz"))


def build_wheel(sdist, folder, exercises):
    """Build with other exercises, since the real ones take too long. Unpacks the wheel into `site`, and returns it."""
    shutil.unpack_archive(sdist, folder)
    (source,) = folder.iterdir()
    with (source / "solver/warmup.py").open("a") as file:
        file.write(f"EXERCISES = {exercises}\n")
    python("from setuptools import build_meta; build_meta.build_wheel('..')", source)
    with zipfile.ZipFile(wheel := next(folder.glob("*.whl"))) as archive:
        archive.extractall(folder / "site")
    return wheel


def test_the_wheel_and_precompile_give_kernels_for_the_baseline(sdist, tmp_path):
    wheel = build_wheel(sdist, tmp_path, "{'scoring': _exercise_scoring}")
    assert wheel.name.startswith(f"elbowroom-{elbowroom.__version__}-cp") and not wheel.name.endswith("any.whl")
    first_run = """
from elbowroom.model.integer import gaps
from elbowroom.solver.warmup import Budget, load_kernels
load_kernels(Budget(), "scoring")
print(gaps.__file__, len(gaps._line_gaps.stats.cache_hits))
"""
    done = python(first_run, tmp_path / "site")
    assert (done.stdout, done.stderr) == (f"{tmp_path / 'site/elbowroom/model/integer/gaps.py'} 1\n", "")

    # A kernel's file is named by the processor that it is for, and precompile must choose the same as the build.
    built = sorted((folder := tmp_path / "site/elbowroom/model/runtime/compiled").iterdir())
    shutil.rmtree(folder)
    python("from elbowroom.solver import precompile; precompile.main()", tmp_path / "site")
    assert sorted(folder.iterdir()) == built


def test_precompile_has_help(tmp_path):
    command = [sys.executable, "-m", "elbowroom.solver.precompile", "--help"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("usage:") and not any(tmp_path.iterdir())


def test_a_build_that_cannot_compile_still_gives_the_whole_package(sdist, tmp_path):
    build_wheel(sdist, tmp_path, "{'failing': lambda dimensions: 1 / 0}")
    package = tmp_path / "site/elbowroom"
    shipped = {path.relative_to(package) for path in package.rglob("*") if path.is_file()}
    folders = [path.parent for path in ROOT.glob("*/__init__.py") if path.parent.name != "benchmarks"]
    files = [*ROOT.glob("*.py"), ROOT / "py.typed", *(path for folder in folders for path in folder.rglob("*.*"))]
    wanted = {path.relative_to(ROOT) for path in files if path.suffix in (".py", ".typed", ".html", ".css", ".js")}
    assert shipped == wanted - {Path("setup.py")}


def test_the_build_requires_every_dependency_that_the_exercises_import():
    """Otherwise pip, which builds in an environment of its own, would make a wheel without kernels and not say so."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    building, running = (
        {re.split(r"[^\w-]", requirement)[0] for requirement in requirements}
        for requirements in (project["build-system"]["requires"], project["project"]["dependencies"])
    )
    absent = running - building
    modules = [module for module, owners in metadata.packages_distributions().items() if absent & set(owners)]
    assert "matplotlib" in modules
    exercise_all = f"""
import sys
sys.modules.update(dict.fromkeys({modules}))
from elbowroom.solver import precompile
for group in precompile.EXERCISES:
    precompile._run_exercise(group)
"""
    subprocess.run([sys.executable, "-c", exercise_all], check=True)
