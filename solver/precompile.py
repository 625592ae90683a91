"""Compile all the kernels ahead of their first use: `python -m elbowroom.solver.precompile [FOLDER]`.

Without a folder, it compiles what this installation lacks into its cache. With one, as setup.py calls it, it compiles
everything into that folder for this processor's baseline, so that other machines can run the code.
"""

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


def compile_for_baseline(folder: Path) -> None:
    """Compile the kernels into the folder, with none of the user's own settings for numba."""
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        del os.environ[name]
    os.environ.update(
        NUMBA_CACHE_DIR=str(folder),
        NUMBA_CPU_NAME=baseline_for(get_host_cpu_features().flatten()),
        NUMBA_CPU_FEATURES="",
        NUMBA_DISABLE_INTEL_SVML="1",  # the code must not call a library that only this machine has
    )
    compile_kernels()
    if not any(folder.glob("*.nbc")):
        sys.exit(f"no kernel was stored in {folder}")


def _run_exercise(group: str) -> None:
    for dimensions in (1, 2):
        EXERCISES[group](dimensions)


if __name__ == "__main__":
    if sys.argv[1:]:
        compile_for_baseline(Path(sys.argv[1]))
    else:
        compile_kernels()
