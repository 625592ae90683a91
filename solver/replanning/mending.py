"""From the start to a feasible plan with few enough moves, or to the error that says why there is none."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model.data.errors import InfeasibleError, InputError
from ...model.data.result import Violation
from ...model.data.settings import Settings
from ...model.data.wording import counted
from ...model.runtime.budget import Budget
from .allowance import Allowance
from .fewest import FewestMoves
from .pinned_search import place_freely
from .working_plan import LIFTED, Plan

FIRST_WORK, FURTHER_WORK = 6.0, 10.0
MOST_PLACED_SINGLY = 1000
"""More jobs than this without a position are placed by a construction."""
STAGE = "mending"


def mend(plan: Plan, violations: Sequence[Violation], limit: int | None, settings: Settings, budget: Budget) -> bool:
    """Make the plan feasible with few moves, and at most `limit`. Returns whether they are proved the fewest.

    Raises `InfeasibleError` if that is proved impossible, and `TimeoutError` if it is not settled.
    """
    allowance = Allowance(plan, budget, STAGE, FIRST_WORK, 0.5)
    search, enough = FewestMoves(plan, violations, settings.seed, allowance), (limit or 0) // 2
    construction = replace(settings, method="weighted")
    search.lift_movers()
    lifted = plan.cells[:, 0] == LIFTED
    if lifted.sum() > MOST_PLACED_SINGLY and search.bound < math.inf:
        try:
            place_freely(plan, lifted, construction, budget)
            search.offer()
        except (InfeasibleError, InputError, TimeoutError):  # these blame jobs that are not truly pinned
            pass
    search.run(allowance, enough)
    refusal = _start_afresh(search, construction, budget) if search.found == math.inf else None
    if not (refusal and plan.homes_are_on_grid):
        most = math.inf if limit is None or refusal else limit
        search.run(Allowance(plan, budget, STAGE, FURTHER_WORK, 0.9), limit or 0, most)
    if refusal and (plan.homes_are_on_grid or search.bound == math.inf):
        raise refusal
    if search.found > (len(plan.ids) if limit is None else limit):
        raise _failure(search, limit)
    return search.found == search.bound


def _start_afresh(search: FewestMoves, settings: Settings, budget: Budget) -> ValueError | None:
    """Look for any plan, as `solve` does. Returns its refusal, if any, which says nothing of homes off the grid."""
    search.lift_movers()
    try:
        place_freely(search.plan, np.ones(len(search.plan.ids), bool), settings, budget)
        search.offer()
    except (InfeasibleError, InputError) as refusal:
        return refusal
    except TimeoutError:
        pass
    return None


def _failure(search: FewestMoves, limit: int | None) -> Exception:
    where, grid = search.plan.instance.source.locate(), search.plan.grid.name
    found = "no plan was found" if search.found == math.inf else f"the fewest found is {search.found:,}"
    if search.bound == math.inf:
        return InfeasibleError(f"{where}no moves on the grid of {grid} give every job a place; relax a rule")
    if limit is not None and search.bound > limit:
        needed = f"mending the plan on the grid of {grid} takes at least {counted(int(search.bound), 'move')}"
        return InfeasibleError(f"{where}--max-moves {limit} is too few: {needed}, and {found}; allow more, or give min")
    asked = "any moves" if limit is None else counted(limit, "move")
    return TimeoutError(
        f"{where}the search ended before it settled whether {asked} can mend the plan, and {found}; "
        f"give a longer --time-limit{', or allow more moves' * (limit is not None)}"
    )
