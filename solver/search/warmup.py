"""Load the kernels before the search, or compile them if this is the first run. Compiling is off the clock."""

import threading
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numba.core import event

from ...heuristics.annealing.annealer import anneal
from ...heuristics.annealing.order import Order
from ...heuristics.annealing.slack import share_slack
from ...model.data.instance import Instance
from ...model.data.space import Space
from ...model.integer.gaps import clearances
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from .proving import BLOCKS
from .subproblems import Subproblem
from .tasks import run_branching


class _Watcher(event.Listener):
    compiling = False

    def on_start(self, event: Any) -> None:
        self.compiling = True

    def on_end(self, event: Any) -> None:
        pass


def load_kernels(dimensions: int, method: str, budget: Budget) -> bool:
    """Load the kernels of the search. Returns False if asked to stop first."""
    return off_the_clock(lambda: _exercise(dimensions, method), budget)


def off_the_clock(exercise: Callable[[], object], budget: Budget) -> bool:
    """Run the function in a thread, as the compiler cannot be interrupted. Returns False if asked to stop first."""
    watcher, failures, began = _Watcher(), [], time.monotonic()

    def load() -> None:
        try:
            with event.install_listener("numba:compile", watcher):
                exercise()
        except Exception as error:
            failures.append(error)

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    while thread.is_alive() and not budget.stop.is_set():
        thread.join(0.05)
        if watcher.compiling:
            budget.report("compiling")
    if failures:
        raise failures[0]
    if watcher.compiling:
        budget.extend(time.monotonic() - began)
    return not thread.is_alive()


def _exercise(dimensions: int, method: str) -> None:
    """Call each kernel that the search will need, on two jobs."""
    zones = {"a": (None, Fraction(3, 8)), "b": (Fraction(1, 2), None)} if dimensions == 1 else {}
    problem = Problem(Instance(("a", "b"), (0, 1), (2, 3), zones=zones), Space(dimensions), 3)
    (jobs, window), positions = problem.window(0, 3), np.array([[2] * dimensions, [4] * dimensions])
    budget = Budget(1e-6, 0)
    clearances(window, positions)
    if method == "auto":
        anneal(window, positions, True, budget)
        share_slack(Order(window, positions), 1e-3)
        BLOCKS[dimensions](problem, 0, 3).tighten(positions, budget)
        run_branching(Subproblem(0, jobs, window, positions), np.zeros((0, 4)), budget)
