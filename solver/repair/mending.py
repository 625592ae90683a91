"""From the start to a feasible placement with few enough moves, or to the error that says why there is none."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.data.errors import InfeasibleError, InputError, SearchTimeoutError
from ...model.data.messages import Message, option
from ...model.data.result import Violation
from ...model.data.sections import Flags
from ...model.data.wording import counted
from ...model.integer.refusals import LEAVE_OUT
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import LEAST_SECONDS
from .fewest_moves import FewestMoves
from .pinned_search import complete_freely
from .working_placement import WorkingPlacement

FIRST_WORK, FURTHER_WORK = 6.0, 10.0
"""Without a time limit, the work before and after the search for any placement at all."""
MOST_PLACED_SINGLY = 5000
"""More jobs than this without a position are placed by a construction."""
STAGE = "mending"


def mend(working: WorkingPlacement, violations: Sequence[Violation], limit: int | None, budget: Budget) -> bool:
    """Make the placement feasible with few moves, and at most `limit`. Returns whether they are proved the fewest.

    Raises `InfeasibleError` if that is proved impossible, and `TimeoutError` if it is not settled.
    """
    # Until there is some placement, each step goes on for a moment whatever the clock says.
    first, enough = budget.stage(FIRST_WORK, 0.5), (limit or 0) // 2
    search = working.run(STAGE, first.at_least(LEAST_SECONDS), lambda: FewestMoves(working, violations))
    movers = search.lift_movers()
    is_large, greedy = movers.sum() > MOST_PLACED_SINGLY, first.at_least(LEAST_SECONDS)
    if not is_large:
        working.run(STAGE, greedy, lambda: search.run(enough, rounds=1))
    if search.bound < search.found == math.inf and (is_large or greedy.is_spent):
        _construct(search, movers, budget)  # a refusal would blame jobs that are not truly pinned
    working.run(STAGE, first, lambda: search.run(enough))
    refusal = _construct(search, np.ones_like(movers), budget) if search.found == math.inf else None
    if not (refusal and working.homes_are_on_grid):
        most = math.inf if limit is None or refusal else limit
        working.run(STAGE, budget.stage(FURTHER_WORK, 0.9), lambda: search.run(limit or 0, most))
    if refusal and (working.homes_are_on_grid or search.bound == math.inf):
        raise refusal
    if search.found > (len(working.problem.instance) if limit is None else limit):
        raise _failure(search, limit)
    return search.found == search.bound


def _construct(search: FewestMoves, free: Flags, budget: Budget) -> ValueError | None:
    """Place the free jobs as `solve` finds its first placement. Returns any refusal, which holds on the grid alone."""
    search.lift_movers()
    try:
        complete_freely(search.working, free, budget)
    except (InfeasibleError, InputError) as refusal:
        return refusal
    except TimeoutError:
        return None
    search.working.run(STAGE, budget.stage(FIRST_WORK, 0.5).at_least(LEAST_SECONDS), search.offer)
    return None


def _failure(search: FewestMoves, limit: int | None) -> Exception:
    where, grid = search.working.problem.instance.source.locate(), search.working.problem.grid.name
    found = "no plan was found" if search.found == math.inf else f"the fewest found is {search.found:,}"
    if search.bound == math.inf:
        return InfeasibleError(
            f"{where}no moves on the grid of {grid} give every job a place", remedies=["relax a rule", LEAVE_OUT]
        )
    if limit is not None and search.bound > limit:
        needed = f"mending the plan on the grid of {grid} takes at least {counted(int(search.bound), 'move')}"
        return InfeasibleError(
            where + option("max_moves", limit) + f" is too few: {needed}, and {found}",
            remedies=["allow more", "give min"],
        )
    asked = "any moves" if limit is None else counted(limit, "move")
    return SearchTimeoutError(
        f"{where}the search ended before it settled whether {asked} can mend the plan, and {found}",
        remedies=[Message("give a longer {time_limit}"), "allow more moves" * (limit is not None), LEAVE_OUT],
    )
