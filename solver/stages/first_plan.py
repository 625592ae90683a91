"""The three stages that give a first plan, of which one runs. The plan keeps the rules, but not yet the constraints."""

import math

import numpy as np

from ...heuristics.completion import needs_kernel
from ...model.data.errors import InfeasibleError, InputError
from ...model.data.sections import Flags
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import LEAST_SECONDS, find_placement, repair_start
from ..repair.fewest_moves import FewestMoves
from ..repair.knapsack import drop_least
from ..repair.pinned_search import complete_freely
from ..repair.relocation import place_quickly
from ..repair.widening import pack_widely, tightest_on_grid
from ..repair.working_plan import HOME, WorkingPlan
from ..starts import best_starts
from .state import Run

COUNTING_WORK, COUNTING_SHARE = 2.0, 0.2
"""Of a stage, for the bound by counting on what must be left out."""
FIRST_WORK, FIRST_SHARE, FURTHER_WORK = 6.0, 0.7, 10.0
"""Of the search for the fewest moves: before the search for any placement at all, and after it."""
MOST_PLACED_SINGLY = 5000
"""More jobs than this without a position are placed by a construction."""
STAGE = "repairing"


def construct(run: Run, budget: Budget) -> None:
    """Place every job, from the start if there is one. Raises as `find_placement` does."""
    problem, settings, widens = run.problem, run.settings, run.settings.max_clearance and len(run.problem.jobs)
    if needs_kernel(problem) or widens:
        from ..warmup import load_kernels

        groups = ["packing"] * needs_kernel(problem) + ["scoring"] * bool(widens)
        load_kernels(budget, *groups, dimensions=problem.dimensions)
    starts = [repair_start(problem, problem.snap(run.start.placement), budget)] if run.start else []
    if run.plan.user and starts and starts[0].all():  # it may keep the constraints, which no construction knows
        positions = starts[0]
    elif run.goal.cost_sign:  # the cost will move the jobs, so any placement will do
        positions = find_placement(problem, starts, budget)
    elif widens:  # on a large input there may be time for one pass only, so the first already aims at a wide clearance
        starts.append(pack_widely(problem))
        whole = [start for start in starts if start.all()] or [find_placement(problem, starts, budget)]
        positions = max(whole, key=lambda each: tightest_on_grid(problem, each))
    else:
        run.starts = best_starts(problem, settings, budget, starts)
        positions = run.starts.candidates[-1]
    run.plan.adopt(positions)


def pack(run: Run, budget: Budget) -> None:
    """Place as many jobs as a few packings can."""
    from ..repair.partial_packings import pack_most

    pack_most(run.plan, _count(run, budget), run.floor, budget)


def repair(run: Run, budget: Budget) -> None:
    """Take the jobs in conflict from their homes, and place them with few moves. Some may stay lifted."""
    assert run.start is not None
    plan, violations = run.plan, run.start.verdict.violations
    # Until there is some placement, each step goes on for a moment whatever the clock says.
    first = budget.stage(FIRST_WORK, FIRST_SHARE)
    search = plan.run(STAGE, first.at_least(LEAST_SECONDS), lambda: FewestMoves(plan, violations))
    movers, run.floor = search.lift_movers(), search.rank_bound
    if run.goal.leave_out:
        _repair_or_leave_out(run, search, first)
    else:
        _repair_all(run, search, movers, first, budget)
    run.bound = max(run.floor, search.rank_bound)


def _count(run: Run, budget: Budget) -> Flags | None:
    """Raise the run's bounds by counting, and return the jobs that counting drops, if it finds a choice."""
    dropped, bound = budget.stage(COUNTING_WORK, COUNTING_SHARE).run(
        "choosing", lambda part: drop_least(run.plan, part)
    )
    run.bound = run.floor = max(run.floor, bound)
    return dropped


def _repair_or_leave_out(run: Run, search: FewestMoves, budget: Budget) -> None:
    """Add to the jobs that can stay those that find a free cell. If all might fit, search for the fewest moves too."""
    plan = run.plan
    plan.run(STAGE, budget.at_least(LEAST_SECONDS / 2), lambda: _place_lifted(plan))
    if len(plan.lifted()) and not budget.is_spent:
        _count(run, budget)
    if not run.floor.lost and not plan.is_settled(run.floor):
        rank, cells, limit = plan.rank(), plan.cells.copy(), plan.move_limit
        plan.run(STAGE, budget, lambda: search.run(limit or 0, math.inf if limit is None else limit))
        if not plan.is_acceptable or plan.rank() >= rank:
            plan.cells[:] = cells


def _place_lifted(plan: WorkingPlan) -> None:
    """Give the lifted jobs free cells while the moves last: those that are worth most first, and then the smallest."""
    lifted, spare = plan.lifted(), math.inf if plan.move_limit is None else plan.spare
    sizes = (plan.radii[lifted] + 1) * (plan.last - plan.first)[lifted]
    for job in lifted[np.lexsort((sizes, -plan.worths[lifted]))].tolist():
        if plan.budget.is_spent:
            return
        if plan.can_go_home(job):
            plan.put(job, HOME)
        elif spare >= plan.has_home[job] and place_quickly(plan, job):
            spare -= int(plan.has_home[job])


def _repair_all(run: Run, search: FewestMoves, movers: Flags, first: Budget, budget: Budget) -> None:
    """Search for a plan that places every job. Raises the refusal of `solve` if that holds for the homes too."""
    plan, limit = run.plan, run.plan.move_limit
    is_large, greedy, enough = movers.sum() > MOST_PLACED_SINGLY, first.at_least(LEAST_SECONDS), (limit or 0) // 2
    if not is_large:
        plan.run(STAGE, greedy, lambda: search.run(enough, rounds=1))
    if search.bound < search.found == math.inf and (is_large or greedy.is_spent):
        _construct(search, movers, budget)  # a refusal would blame jobs that are not truly pinned
    plan.run(STAGE, first, lambda: search.run(enough))
    refusal = _construct(search, np.ones_like(movers), budget) if search.found == math.inf else None
    if not (refusal and plan.homes_are_on_grid):
        most = math.inf if limit is None or refusal else limit
        plan.run(STAGE, budget.stage(FURTHER_WORK), lambda: search.run(limit or 0, most))
    if refusal and (plan.homes_are_on_grid or search.bound == math.inf):
        raise refusal


def _construct(search: FewestMoves, free: Flags, budget: Budget) -> ValueError | None:
    """Place the free jobs as `solve` finds its first placement. Returns any refusal, which holds on the grid alone."""
    search.lift_movers()
    try:
        complete_freely(search.working, free, budget)
    except (InfeasibleError, InputError) as refusal:
        return refusal
    except TimeoutError:
        return None
    search.working.run(STAGE, budget.stage(FIRST_WORK, FIRST_SHARE).at_least(LEAST_SECONDS), search.offer)
    return None
