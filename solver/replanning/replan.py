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
from ...model.runtime.budget import Budget
from ...model.runtime.faults import is_bug
from ...verify.answers import verified
from .allowance import Allowance
from .joint_moves import SMALL, move_jointly
from .mending import mend
from .pinned_search import choose_free, place_freely
from .single_moves import move_singly
from .tied_moves import break_ties
from .widening import widen
from .working_plan import Plan

SINGLE_WORK, JOINT_WORK = 5.0, 4.0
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
    """Return the best plan found that changes at most `max_moves` positions of a start with these violations."""
    budget.deadline -= FINISHING * budget.reporter.elapsed
    budget.report("mending")
    plan, limit = (
        Plan(instance, settings.space, settings.depth, start),
        None if settings.max_moves == "min" else settings.max_moves,
    )
    is_fewest = mend(plan, violations, limit, settings, budget)
    is_widest = None
    if settings.max_clearance:
        plan, is_widest = widen(plan, plan.moves if limit is None else limit, settings.seed, budget)
    result = _improved(plan, limit, settings, budget)
    budget.report("done", float(result.objective), float(result.upper_bound))
    return replace(result, fewest_moves_proved=is_fewest if limit is None else None, min_clearance_proved=is_widest)


def _improved(plan: Plan, limit: int | None, settings: Settings, budget: Budget) -> Result:
    """Raise the objective of a feasible plan. Without a `limit`, the moves may not increase."""
    movable, changing = int(np.count_nonzero(~plan.pinned)), len(plan.changed()) + plan.spare(limit)
    is_dense = changing >= max(min(MANY_JOBS, movable), DENSE_SHARE * movable, 2)
    if not is_dense or changing < movable:
        allowance = Allowance(plan, budget, STAGE, SINGLE_WORK, 0.25 if is_dense else 0.6)
        move_singly(plan, limit, allowance)
        break_ties(plan, limit, allowance)
    if not is_dense or movable <= SMALL:
        move_jointly(plan, limit, settings.seed, Allowance(plan, budget, STAGE, JOINT_WORK, 0.7))
    budget.report("verifying")
    result = _verified(plan, limit, None)
    if (is_dense or plan.spare(limit) >= MANY_JOBS) and result.gap > settings.gap and not budget.is_over:
        return _searched(plan, limit, result, settings, budget)
    return result


def _searched(plan: Plan, limit: int | None, so_far: Result, settings: Settings, budget: Budget) -> Result:
    """Let the ordinary search place as many jobs as may move, and return the better of its plan and `so_far`."""
    free = choose_free(plan, plan.spare(limit))
    try:
        found = place_freely(plan, free, settings, budget)
    except (InfeasibleError, InputError, TimeoutError):  # jobs that fit off the grid may not fit on it
        return so_far
    covers_all = found.instance is plan.instance and plan.homes_are_on_grid
    result = _verified(plan, limit, found.upper_bound if covers_all else None)
    best = result if result.objective > so_far.objective else so_far
    return replace(best, upper_bound=result.upper_bound, notices=(*filter(is_bug, found.notices), *best.notices))


def _verified(plan: Plan, limit: int | None, bound: Fraction | None) -> Result:
    if limit is not None and plan.moves > limit:
        raise AssertionError(f"elbowroom made {plan.moves} moves where {limit} are allowed, which is a bug")
    start = None if plan.homes_are_on_grid else plan.start
    return verified(plan.instance, plan.placement(), plan.space, plan.grid.depth, bound, start)
