"""The two steps of the build that pyproject.toml cannot declare: finding the subpackages, and compiling the kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, find_packages, setup
from setuptools.command.build_py import build_py

KERNELS = Path("model/runtime/compiled")


class BuildWithKernels(build_py):
    """Copies the modules, and compiles the kernels from those copies."""

    def find_package_modules(self, package: str, package_dir: str) -> list[tuple[str, str, str]]:
        """Return the package's modules without this file, which lies among them."""
        modules = super().find_package_modules(package, package_dir)
        return [module for module in modules if module[:2] != ("elbowroom", "setup")]

    def run(self) -> None:
        super().run()
        library = Path(self.build_lib).resolve()
        if self.editable_mode:
            self.build_packages()  # nothing was copied, but the sources import only from a folder named elbowroom
            folder = KERNELS.resolve()
        else:
            folder = library / "elbowroom" / KERNELS
            shutil.rmtree(folder, ignore_errors=True)  # an earlier build's kernels may be of other sources
        path = os.pathsep.join(filter(None, (str(library), os.environ.get("PYTHONPATH"))))
        command = [sys.executable, "-B", "-m", "elbowroom.solver.precompile", str(folder)]
        if subprocess.run(command, cwd=library, env=os.environ | {"PYTHONPATH": path}).returncode:
            shutil.rmtree(folder, ignore_errors=True)
            self.warn("the kernels could not be compiled, so elbowroom will compile them at first use")


class PlatformDistribution(Distribution):
    """Tags the wheel with the Python version and the platform that its machine code is for."""

    def has_ext_modules(self) -> bool:
        return True


subpackages = find_packages(exclude=["benchmarks", "benchmarks.*", "tests", "tests.*"])
setup(
    packages=["elbowroom", *(f"elbowroom.{name}" for name in subpackages)],
    cmdclass={"build_py": BuildWithKernels},
    distclass=PlatformDistribution,
)
