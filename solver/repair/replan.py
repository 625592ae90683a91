"""`improve` under a limit on the moves: mend the start, raise the objective, and verify."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...model.data.errors import InfeasibleError, InputError
from ...model.data.instance import Instance
from ...model.data.placement import Placement
from ...model.data.result import Result, Violation
from ...model.data.settings import Settings
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ...model.runtime.faults import is_bug
from ...verify.answers import verified
from .joint_moves import SMALL, move_jointly
from .mending import mend
from .pinned_search import choose_free, place_freely
from .single_moves import move_singly
from .tied_moves import break_ties
from .widening_by_moves import widen
from .working_placement import WorkingPlacement

SINGLE_WORK, JOINT_WORK = 5.0, 4.0
"""Without a time limit, the work for moving jobs one at a time, and for moving a few together."""
FINISHING = 2.0
"""Verifying and writing take about this many times as long as it took to check the start."""
MANY_JOBS = 10
"""So many spare moves are worth loading the ordinary search for."""
DENSE_SHARE = 0.2
"""Where this share of all jobs may move, they are often neighbours, and the ordinary search does best."""
STAGE = "improving"


def replan(
    instance: Instance, start: Placement, violations: Sequence[Violation], settings: Settings, budget: Budget
) -> Result:
    """Return the best placement found that changes at most `max_moves` positions of a start with these violations."""
    budget.deadline -= FINISHING * budget.reporter.elapsed
    budget.report("mending")
    working = WorkingPlacement(Problem(instance, settings.space, settings.depth, start.point_of), start, budget)
    limit = None if settings.max_moves == "min" else settings.max_moves
    is_fewest, is_widest = mend(working, violations, limit, budget), None
    if settings.max_clearance:
        working, is_widest = widen(working, working.moves if limit is None else limit, budget)
    result = _improved(working, limit, settings, budget)
    budget.report("done", float(result.objective), float(result.upper_bound))
    return replace(result, fewest_moves_proved=is_fewest if limit is None else None, min_clearance_proved=is_widest)


def _improved(working: WorkingPlacement, limit: int | None, settings: Settings, budget: Budget) -> Result:
    """Raise the objective of a feasible placement. Without a `limit`, the moves may not increase."""
    movable, changing = int(np.count_nonzero(~working.pinned)), len(working.changed()) + working.spare(limit)
    is_dense = changing >= max(min(MANY_JOBS, movable), DENSE_SHARE * movable, 2)
    if not is_dense or changing < movable:
        stage = budget.stage(SINGLE_WORK, 0.25 if is_dense else 0.6)
        working.run(STAGE, stage, lambda: move_singly(working, limit))
        working.run(STAGE, stage, lambda: break_ties(working, limit))
    if not is_dense or movable <= SMALL:
        working.run(STAGE, budget.stage(JOINT_WORK, 0.7), lambda: move_jointly(working, limit))
    budget.report("verifying")
    result = _verified(working, limit, None)
    if (is_dense or working.spare(limit) >= MANY_JOBS) and result.gap > settings.gap and not budget.is_over:
        return _searched(working, limit, result, settings, budget)
    return result


def _searched(
    working: WorkingPlacement, limit: int | None, so_far: Result, settings: Settings, budget: Budget
) -> Result:
    """Let the ordinary search place as many jobs as may move, and return the better of its placement and `so_far`."""
    free = choose_free(working, working.spare(limit))
    try:
        found = place_freely(working, free, settings, budget)
    except (InfeasibleError, InputError, TimeoutError):  # jobs that fit off the grid may not fit on it
        return so_far
    covers_all = found.instance is working.problem.instance and working.homes_are_on_grid
    result = _verified(working, limit, found.upper_bound if covers_all else None)
    best = result if result.objective > so_far.objective else so_far
    return replace(best, upper_bound=result.upper_bound, notices=(*filter(is_bug, found.notices), *best.notices))


def _verified(working: WorkingPlacement, limit: int | None, bound: Fraction | None) -> Result:
    if limit is not None and working.moves > limit:
        raise AssertionError(f"elbowroom made {working.moves} moves where {limit} are allowed, which is a bug")
    start = None if working.homes_are_on_grid else working.start
    problem = working.problem
    return verified(problem.instance, working.placement(), problem.space, problem.depth, bound, start)
