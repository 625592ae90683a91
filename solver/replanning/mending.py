"""From the start to a feasible placement with few enough moves, or to the error that says why there is none."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...model.data.errors import InfeasibleError, InputError
from ...model.data.result import Violation
from ...model.data.sections import Flags
from ...model.data.settings import Settings
from ...model.data.wording import counted
from ...model.integer.refusals import OR_LEAVE_OUT
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import LEAST_SECONDS
from .fewest_moves import FewestMoves
from .pinned_search import place_freely
from .working_placement import LIFTED, WorkingPlacement

FIRST_WORK, FURTHER_WORK = 6.0, 10.0
"""Without a time limit, the work before and after the search for any placement at all."""
MOST_PLACED_SINGLY = 5000
"""More jobs than this without a position are placed by a construction."""
STAGE = "mending"


def mend(
    working: WorkingPlacement, violations: Sequence[Violation], limit: int | None, settings: Settings, budget: Budget
) -> bool:
    """Make the placement feasible with few moves, and at most `limit`. Returns whether they are proved the fewest.

    Raises `InfeasibleError` if that is proved impossible, and `TimeoutError` if it is not settled.
    """
    # Until there is some placement, the search goes on for a moment whatever the clock says.
    first, construction = budget.stage(FIRST_WORK, 0.5), replace(settings, method="weighted")
    urgent, enough = first.at_least(LEAST_SECONDS), (limit or 0) // 2
    search = working.run(STAGE, urgent, lambda: FewestMoves(working, violations, settings.seed))
    search.lift_movers()
    lifted = working.cells[:, 0] == LIFTED
    if lifted.sum() > MOST_PLACED_SINGLY and search.bound < math.inf:
        with suppress(InfeasibleError, InputError):  # these blame jobs that are not truly pinned
            _construct(search, lifted, construction, budget)
    working.run(STAGE, urgent, lambda: search.run(enough, rounds=1))
    working.run(STAGE, first, lambda: search.run(enough))
    refusal = None
    if search.found == math.inf:
        try:
            _construct(search, np.ones(len(lifted), bool), construction, budget)
        except (InfeasibleError, InputError) as error:  # which says nothing of homes off the grid
            refusal = error
    if not (refusal and working.homes_are_on_grid):
        most = math.inf if limit is None or refusal else limit
        working.run(STAGE, budget.stage(FURTHER_WORK, 0.9), lambda: search.run(limit or 0, most))
    if refusal and (working.homes_are_on_grid or search.bound == math.inf):
        raise refusal
    if search.found > (len(working.problem.instance) if limit is None else limit):
        raise _failure(search, limit)
    return search.found == search.bound


def _construct(search: FewestMoves, free: Flags, settings: Settings, budget: Budget) -> None:
    """Let the ordinary constructions place the free jobs, and offer the outcome. It refuses as `solve` does."""
    search.lift_movers()
    with suppress(TimeoutError):
        place_freely(search.working, free, settings, budget)
        search.working.run(STAGE, budget.stage(FIRST_WORK, 0.5).at_least(LEAST_SECONDS), search.offer)


def _failure(search: FewestMoves, limit: int | None) -> Exception:
    where, grid = search.working.problem.instance.source.locate(), search.working.problem.grid.name
    found = "no plan was found" if search.found == math.inf else f"the fewest found is {search.found:,}"
    if search.bound == math.inf:
        return InfeasibleError(
            f"{where}no moves on the grid of {grid} give every job a place; relax a rule, {OR_LEAVE_OUT}"
        )
    if limit is not None and search.bound > limit:
        needed = f"mending the plan on the grid of {grid} takes at least {counted(int(search.bound), 'move')}"
        return InfeasibleError(f"{where}--max-moves {limit} is too few: {needed}, and {found}; allow more, or give min")
    asked = "any moves" if limit is None else counted(limit, "move")
    return TimeoutError(
        f"{where}the search ended before it settled whether {asked} can mend the plan, and {found}; "
        f"give a longer --time-limit{', allow more moves' * (limit is not None)}, {OR_LEAVE_OUT}"
    )
