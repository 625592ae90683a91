"""`improve` under a limit on the moves: mend the start, raise the objective, and verify."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...model.errors import InfeasibleError, InputError
from ...model.faults import is_bug
from ...model.instance import Instance
from ...model.options import MaxMoves, Options
from ...model.placement import Placement
from ...model.result import Result, Violation
from ...model.space import Space
from ...verify.answers import verified
from ..clock import Clock
from .allowance import Allowance
from .joint_moves import SMALL, move_jointly
from .many_moves import choose_free, place_freely
from .mending import mend
from .plan import Plan
from .single_moves import move_singly
from .widening import widen

SINGLE_WORK, JOINT_WORK = 5.0, 4.0
FINISHING = 2.0
"""Verifying and writing take about this many times as long as it took to check the start."""
MANY_JOBS, MANY_SHARE = 16, 0.2
"""Where so many jobs may move, and such a share of all, they are often neighbours and the ordinary search does best."""
STAGE = "improving"


def replan(
    instance: Instance,
    space: Space,
    depth: int | None,
    start: Placement,
    violations: Sequence[Violation],
    max_moves: MaxMoves,
    options: Options,
    clock: Clock,
) -> Result:
    """Return the best plan found that changes at most `max_moves` positions of a start with these violations."""
    clock.deadline -= FINISHING * clock.elapsed
    clock.report("mending")
    plan, limit = Plan(instance, space, depth, start), None if max_moves == "min" else max_moves
    is_fewest = mend(plan, violations, limit, options, clock)
    is_widest = None
    if options.max_clearance:
        plan, is_widest = widen(plan, plan.moves if limit is None else limit, options.seed, clock)
    result = _improved(plan, limit, options, clock)
    clock.report("done", float(result.objective), float(result.upper_bound))
    return replace(result, fewest_moves_proved=is_fewest if limit is None else None, min_clearance_proved=is_widest)


def _improved(plan: Plan, limit: int | None, options: Options, clock: Clock) -> Result:
    """Raise the objective of a feasible plan. Without a `limit`, the moves may not increase."""
    movable, changing = int(np.count_nonzero(~plan.pinned)), len(plan.changed()) + plan.spare(limit)
    is_many = changing >= max(min(MANY_JOBS, movable), MANY_SHARE * movable, 2)
    allowance = Allowance(plan, clock, STAGE, SINGLE_WORK, 0.25 if is_many else 0.7)
    if not is_many or changing < movable:
        move_singly(plan, limit, allowance)
    if not is_many or movable <= SMALL:
        move_jointly(plan, limit, options.seed, Allowance(plan, clock, STAGE, JOINT_WORK, 0.8))
    clock.report("verifying")
    result = _verified(plan, limit, None)
    if is_many and not clock.over and result.gap > options.gap:
        free, cells = choose_free(plan, plan.spare(limit)), plan.cells.copy()
        try:
            found = place_freely(plan, free, options, clock)
        except (InfeasibleError, InputError, TimeoutError):  # jobs that fit off the grid may not fit on it
            return result
        is_whole = (free | plan.pinned).all() and plan.homes_are_on_grid
        if found.objective <= result.objective:
            plan.cells[:] = cells
        result = _verified(plan, limit, found.upper_bound if is_whole else None)
        return replace(result, notices=(*filter(is_bug, found.notices), *result.notices))
    return result


def _verified(plan: Plan, limit: int | None, bound: Fraction | None) -> Result:
    if limit is not None and plan.moves > limit:
        raise AssertionError(f"elbowroom made {plan.moves} moves where {limit} are allowed, which is a bug")
    start = None if plan.homes_are_on_grid else plan.start
    return verified(plan.instance, plan.placement(), plan.space, plan.grid.depth, bound, start)
