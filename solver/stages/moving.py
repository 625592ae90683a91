"""The stages that raise the sum where moves are counted: they choose which jobs move, and where to."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.data.instance import Instance
from ...model.data.placement import Placement
from ...model.data.result import Result
from ...model.data.settings import Settings
from ...model.data.source import Source
from ...model.runtime.budget import Budget
from ...model.runtime.faults import is_bug
from ..repair import polishing
from ..repair.pinned_search import around, choose_free
from ..repair.single_moves import move_singly
from ..repair.tied_moves import break_ties
from ..repair.working_plan import WorkingPlan
from .state import Run

MANY_JOBS = 10
"""So many spare moves are worth loading the ordinary search for."""
DENSE_SHARE, DENSE_TIME = 0.2, 0.4
"""Where this share of all jobs may move, they are often neighbours, and the ordinary search does best. Single moves
then get only the second share of their stage."""
STAGE = "improving"
Improve = Callable[[Instance, Settings, Placement, Any, Mapping[int, int], Budget], Result]
"""`run.improve`, which runs all the stages."""


def move_one_by_one(run: Run, budget: Budget) -> None:
    """Spend the spare moves where each gains most, and break ties."""
    plan = _guarded(run.plan, budget)
    if not _is_dense(plan) or _changing(plan) < _movable(plan):
        budget = budget.stage(budget.work_left, DENSE_TIME if _is_dense(plan) else 1)
        plan.run(STAGE, budget, lambda: move_singly(plan))
        plan.run(STAGE, budget, lambda: break_ties(plan))


def polish(run: Run, budget: Budget) -> None:
    """Let CP-SAT move a few jobs at a time."""
    plan = _guarded(run.plan, budget)
    if not _is_dense(plan) or _movable(plan) <= polishing.SMALL:
        plan.run(STAGE, budget, lambda: polishing.polish(plan))


def move_many(run: Run, budget: Budget, improve: Improve) -> None:
    """Pin all but as many jobs as may move, and give that instance to the ordinary search."""
    plan, problem = run.plan, run.problem
    if not (_is_dense(plan) or plan.spare >= MANY_JOBS) or budget.is_over:
        return
    free, placement = choose_free(plan, plan.spare), plan.placement()
    instance = around(plan, placement, free)
    is_whole = instance is problem.instance and not problem.wider
    instance = replace(instance, preferred={}, source=Source()) if instance.has_preferences else instance
    settings = replace(run.settings, space=problem.space, depth=problem.depth, is_grid_remembered=True)
    settings = replace(settings, max_clearance=False, max_moves=None, leave_out=False)
    found = improve(instance, settings, placement, plan.user and plan.user.without_objective(), plan.values, budget)
    run.notices += filter(is_bug, found.notices)
    if is_whole and plan.homes_are_on_grid:
        run.upper_bound = found.upper_bound
    if any(placement.point_of[name] != point for name, point in found.placement.point_of.items()):
        jobs = np.flatnonzero(free & ~plan.pinned)
        plan.put(jobs, problem.snap(found.placement)[jobs] // problem.step)


def _guarded(plan: WorkingPlan, budget: Budget) -> WorkingPlan:
    """Return the plan, from now on with the user's constraints kept by each move."""
    if plan.user and not plan.guard:
        from ..user_constraints.on_problem import ProblemConstraints

        plan.guard = ProblemConstraints(plan.problem, plan.user, plan.cells * plan.problem.step, plan.values, budget)
        plan.values = plan.guard.known
    return plan


def _movable(plan: WorkingPlan) -> int:
    return int(np.count_nonzero(~plan.pinned))


def _changing(plan: WorkingPlan) -> int:
    return len(plan.changed()) + plan.spare


def _is_dense(plan: WorkingPlan) -> bool:
    return _changing(plan) >= max(min(MANY_JOBS, _movable(plan)), DENSE_SHARE * _movable(plan), 2)
