"""Load the kernels before a step needs them. Where they must be compiled first, that is not counted as search time.

An *exercise* calls a group of kernels on a tiny instance. `EXERCISES` is the one list of them: a run loads its kernels
through it, the build compiles them through it, and a test fails if it misses a kernel or a type of argument.
"""

import logging
import threading
import time
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numba.core import event

from ..heuristics.completion import pack
from ..model.data.instance import Instance
from ..model.data.sections import Ints
from ..model.data.space import Space
from ..model.integer.fitting import select
from ..model.integer.gaps import clearances
from ..model.integer.problem import Problem
from ..model.runtime import costs
from ..model.runtime.budget import Budget
from ..model.runtime.timing import timing


@timing("loading")
def load_kernels(budget: Budget, *groups: str, dimensions: int = 1) -> bool:
    """Load these groups of `EXERCISES`, and extend the budget by the time that went on compiling them.

    Returns False if asked to stop first. A step that calls one of the kernels all the same compiles it then.
    """
    listener, began = _CompileListener(budget), time.monotonic()
    try:
        with event.install_listener("numba:run_pass", listener):
            for group in groups:
                if budget.stop.is_set():
                    return False
                EXERCISES[group](dimensions)
    except _Stopped as stopped:
        if stopped.__cause__:
            raise stopped.__cause__ from None
        return False
    finally:
        if listener.has_compiled:
            budget.extend(time.monotonic() - began)
    return True


class _Stopped(BaseException):
    """Ends a compilation. Like KeyboardInterrupt it is no `Exception`, which numba would take for a typing error."""


class _CompileListener(event.Listener):
    """Reports progress and polls the request to stop before each pass of numba's compiler."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._thread = budget, threading.get_ident()
        self.has_compiled = False

    def on_start(self, event: Any) -> None:
        self.has_compiled = True  # by whichever thread: numba makes this one wait for it
        if threading.get_ident() != self._thread:
            return
        _announce_compiling()
        try:
            self._budget.report("compiling")
        except Exception as error:  # from the caller's own function, and it must reach the caller unchanged
            raise _Stopped from error
        if self._budget.stop.is_set():
            raise _Stopped

    def on_end(self, event: Any) -> None:
        pass


@cache
def _announce_compiling() -> None:
    """Say how long the wait will be, once in a process. It is a warning so that Python shows it by default."""
    logging.getLogger(__name__).warning(
        "Compiling elbowroom's kernels for this machine. That takes up to about %d s, does not count against the time "
        "limit, and is needed only once if a cache folder is writable.",
        costs.COMPILING_KERNELS,
    )


def _two_jobs(dimensions: int) -> tuple[Problem, Ints]:
    """Return two jobs that meet, with zones where they are on the line, and a placement of them."""
    zones = {"a": (None, Fraction(3, 8)), "b": (Fraction(1, 2), None)} if dimensions == 1 else {}
    problem = Problem(Instance(("a", "b"), (0, 1), (2, 3), zones=zones), Space(dimensions), 3)
    return problem, np.array([[2] * dimensions, [4] * dimensions])


def _two_jobs_kept_apart() -> Problem:
    return Problem(Instance(("a", "b"), (0, 1), (2, 3)), Space.of(min_clearance="1/8"), 3)


def _exercise_scoring(dimensions: int) -> None:
    problem, positions = _two_jobs(dimensions)
    clearances(problem.whole, positions)


def _exercise_packing(_dimensions: int) -> None:
    from ..heuristics.packing.skyline import pack_skyline

    problem = _two_jobs_kept_apart()
    pack(problem)
    pack_skyline(problem.whole, problem.pins)


def _exercise_backtracking(_dimensions: int) -> None:
    from ..heuristics.packing.restarts import backtrack

    problem = _two_jobs_kept_apart()
    backtrack(select(problem.whole, np.arange(2), problem.pinned, pack(problem)), Budget(1))


def _exercise_annealing(dimensions: int) -> None:
    from ..heuristics.annealing.annealer import anneal
    from ..heuristics.annealing.order import Order
    from ..heuristics.annealing.slack import share_slack

    problem, positions = _two_jobs(dimensions)
    anneal(problem.whole, positions, True, Budget(1e-6))
    share_slack(Order(problem.whole, positions), 1)


def _exercise_bounding(dimensions: int) -> None:
    from ..model.bounds.first_order import FirstOrderBlock
    from .search.proving import BLOCKS
    from .search.subproblems import Subproblem
    from .search.tasks import run_branching

    (problem, positions), budget = _two_jobs(dimensions), Budget(1e-6)
    BLOCKS[dimensions](problem, 0, 3).tighten(positions, budget)
    if dimensions == 1:
        FirstOrderBlock(problem, 0, 3).tighten(positions, budget)
    run_branching(Subproblem(0, *problem.window(0, 3), positions), np.zeros((0, 4)), budget)


EXERCISES: dict[str, Callable[[int], None]] = {
    "bounding": _exercise_bounding,
    "annealing": _exercise_annealing,
    "backtracking": _exercise_backtracking,
    "packing": _exercise_packing,
    "scoring": _exercise_scoring,
}
"""Each takes the number of dimensions. The slowest to compile come first, so that the build keeps its cores busy."""
