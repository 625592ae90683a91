"""Compile all the kernels ahead of their first use: `python -m elbowroom.solver.precompile [FOLDER]`.

The code is for this processor's baseline, so that a wheel or a container's image also runs on other machines.
"""

import argparse
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from llvmlite.binding import get_host_cpu_features

from ..model.runtime.cores import usable_cores
from ..model.runtime.instruction_set import baseline_for
from .warmup import EXERCISES


def compile_kernels() -> None:
    """Run every exercise, in new processes: numba compiles on one core, and reads its settings when it is imported."""
    with ProcessPoolExecutor(min(usable_cores(), len(EXERCISES)), multiprocessing.get_context("spawn")) as processes:
        list(processes.map(_run_exercise, EXERCISES))


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m elbowroom.solver.precompile",
        description="Compile the kernels that this installation lacks, so that no later run waits for them.",
    )
    parser.add_argument("folder", nargs="?", type=Path, help="compile into this folder instead, as the build does")
    if (folder := parser.parse_args().folder) is not None:
        for name in [name for name in os.environ if name.startswith("NUMBA_")]:  # a wheel takes none of the user's
            del os.environ[name]
        os.environ["NUMBA_CACHE_DIR"] = str(folder)
    os.environ.update(
        NUMBA_CPU_NAME=baseline_for(get_host_cpu_features().flatten()),
        NUMBA_CPU_FEATURES="",
        NUMBA_DISABLE_INTEL_SVML="1",  # the code must not call a library that only this machine has
    )
    compile_kernels()
    if folder is not None and not any(folder.glob("*.nbc")):
        sys.exit(f"no kernel was stored in {folder}")


def _run_exercise(group: str) -> None:
    for dimensions in (1, 2):
        EXERCISES[group](dimensions)


if __name__ == "__main__":
    main()
