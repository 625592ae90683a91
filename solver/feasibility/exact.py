"""Deciding whether the jobs of a window fit: by backtracking on the line under rules, and by CP-SAT."""

import numpy as np

from ...model.data.sections import Ints
from ...model.integer.fitting import Decision
from ...model.integer.window import Window, count_constraints, count_pairs
from ...model.runtime import costs
from ...model.runtime.budget import Budget

RUNS, LEAST_WORK = 4, 0.004
"""A first attempt gets the work of so many of the shortest runs of the backtracking, and at least this much."""
MOST_PAIRS, MOST_CONSTRAINTS = 3_000_000, 100_000
"""Larger windows would fill the memory: the first in the backtracking, the second in CP-SAT."""
CPSAT_SHARE, CPSAT_AFTER = 0.3, 0.1
"""Where backtracking comes first, CP-SAT gets this share of the work, once that is this much and repays the model."""


def decide(window: Window, positions: Ints, backtracks: bool, patience: float, budget: Budget) -> Decision:
    """Decide a window from `fitting.select` with `patience` times the work of a first attempt, or `budget` if less."""
    constraints = count_constraints(window)
    building = costs.CPSAT_MODEL + costs.CPSAT_CONSTRAINT * constraints
    work, decision = min(patience * 10 * building, budget.work), Decision(None, False, LEAST_WORK)
    if backtracks and count_pairs(window) <= MOST_PAIRS:
        from ...heuristics.packing.restarts import backtrack, shortest_run

        work = min(patience * max(RUNS * shortest_run(window), LEAST_WORK), budget.work)
        decision = backtrack(window, budget.part(work))
        work = CPSAT_SHARE * work if CPSAT_SHARE * work >= CPSAT_AFTER else 0
    is_open = decision.positions is None and not decision.impossible and not budget.is_over
    # Building the model cannot be cut short.
    if not is_open or min(work, budget.seconds_left / 2) < building or constraints > MOST_CONSTRAINTS:
        return decision
    from ...model.cpsat.model import Model

    model = Model(window, [1] * len(window.loads), np.where(window.fixed[:, None], positions, 0))
    model.model.clear_objective()
    answer = model.solve(budget.part(work))
    return Decision(
        answer.positions, answer.finished and answer.positions is None, decision.work + building + answer.work
    )
