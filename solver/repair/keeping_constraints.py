"""From a plan that keeps the rules to one whose jobs keep the user's constraints too, though some may be lifted."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ...model.data.sections import Ints
from ...model.runtime.budget import Budget
from ..goal import Rank
from .working_plan import HOME, LIFTED, WorkingPlan

if TYPE_CHECKING:
    from ...model.cpsat.user_constraints import Cluster


def keep_constraints(plan: WorkingPlan, budget: Budget) -> None:
    """Move or lift the jobs of the constraints that are broken. Jobs at home are lifted only if nothing else helps.

    Raises `InfeasibleError` if the pins alone break one, and `TimeoutError` if CP-SAT cannot tell which are broken.
    """
    if (named := plan.named) is None or not (broken := _broken(plan, budget)):
        return
    from .contradictions import contradiction
    from .projection import project

    if not plan.goal.has_homes:
        placed = plan.without_lifted()
        project(placed, broken, budget)
        plan.take_from(placed)
        broken = _broken(plan, budget)
    for spares_homes in (True, False) if plan.goal.has_homes else (False,):
        jobs = np.array(
            [named.job_of[name] for cluster in broken for name in cluster.ids if name in named.job_of], np.int64
        )
        plan.cells[jobs[~plan.pinned[jobs] & ~(spares_homes & (plan.cells[jobs, 0] == HOME))]] = LIFTED
        broken = _broken(plan, budget, broken)
    if broken:
        raise contradiction(plan, np.zeros(0, np.int64), broken[0].constraints, budget)


def repaired(plan: WorkingPlan, positions: Ints, budget: Budget) -> WorkingPlan | None:
    """Return an acceptable plan near these positions that keeps the constraints, if one is found within the budget."""
    from .part_search import PartSearch

    other = plan.on(plan.problem)
    other.adopt(positions)
    with suppress(TimeoutError):
        keep_constraints(other, budget)
        if not other.is_acceptable:
            budget.run(
                "arranging", lambda part: PartSearch(other, Rank(), budget.seed).run(part, until_acceptable=True)
            )
        return other if other.is_acceptable else None
    return None


def _broken(plan: WorkingPlan, budget: Budget, among: "Sequence[Cluster] | None" = None) -> "list[Cluster]":
    """Return the clusters that do not hold, and give the plan values of the user's variables for the others."""
    from ...verify.user_rules import ConstraintCheck

    assert plan.named is not None
    check = ConstraintCheck(plan.named.user, plan.named.points(plan.cells * plan.problem.step), plan.values)
    broken, plan.values = check.broken(budget, among), check.values
    return broken
