"""Running a rearrangement until every job has a position, or to the error that says why that was not reached."""

import math

from ...model.data.errors import InfeasibleError, SearchTimeoutError
from ...model.data.messages import Message, option
from ...model.data.wording import counted
from ...model.runtime.budget import Budget
from .contradictions import contradiction
from .part_search import Rearrangement

ARRANGING_WORK, WORK_PER_JOB, ARRANGING_SHARE = 30.0, 1e-3, 0.9
"""The search gets so many nominal seconds and so many more for each job, or this share of the time that is left."""
FEWEST_WORK, FEWEST_SHARE = 6.0, 0.5
"""Once it has a plan, it looks for one with fewer moves for no longer than this."""
LEAST_SECONDS = 2.0
"""With no plan in hand, the search gets this long whatever the time limit. So does an explanation."""


def complete(search: Rearrangement, budget: Budget) -> None:
    """Give every job a position, within the limit on moves. Raises `InfeasibleError` or `TimeoutError` otherwise."""
    goal, problem = search.goal, search.goal.problem
    insisting = budget.at_least(LEAST_SECONDS).stage(ARRANGING_WORK + WORK_PER_JOB * len(goal.ids), ARRANGING_SHARE)
    insisting.run("arranging", lambda part: search.run(part, until_met=True))
    if goal.is_met and goal.counts_moves:
        budget.at_least(LEAST_SECONDS / 4).stage(FEWEST_WORK, FEWEST_SHARE).run("arranging", search.run)
    if goal.is_met:
        return
    where, limit = problem.instance.source.locate(), goal.max_moves
    if (jobs := search.conflict) is not None and goal.is_exact:
        constraints = goal.constraints_on(jobs.tolist())
        raise budget.at_least(LEAST_SECONDS).run(
            "explaining", lambda part: contradiction(goal, jobs, constraints, part)
        )
    if goal.allowed_moves < search.bound < math.inf and goal.is_exact:
        needed = counted(int(search.bound) + goal.working.forced_moves, "move")
        raise InfeasibleError(
            where + option("max_moves", limit) + " is too few: keeping the rules and the constraints on the grid of "
            f"{problem.grid.name} takes at least {needed}",
            remedies=["allow more", "give min", Message("give {leave_out:True}")],
        )
    within = f" within {counted(limit, 'move')}" if isinstance(limit, int) else ""
    raise SearchTimeoutError(
        f"{where}the search ended with neither a placement that keeps the constraints{within} nor a proof that there "
        "is none",
        remedies=[Message("give a longer {time_limit}"), "ease a constraint", Message("give {leave_out:True}")],
    )
