"""Quick placements of as many jobs as fit, from which the search for the least to leave out starts."""

from collections.abc import Iterator

import numpy as np

from ...heuristics.completion import keep_feasible, needs_kernel, pack_in_order
from ...model.data.sections import Flags, Floats, Ints
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..feasibility.completing import Completion
from ..goal import Rank
from ..warmup import load_kernels
from .knapsack import drop_for_room
from .working_plan import WorkingPlan

FILLS = 0.94, 0.97, 0.9
"""Some room is always wasted, so a packing does best with jobs that fill about these shares of it."""
COMPLETION_SHARE, COMPLETION_JOBS = 0.3, 5000
"""The search for a placement of exactly the jobs that counting keeps gets this share, if it drops none or they are
no more than this."""


def pack_most(plan: WorkingPlan, dropped: Flags | None, bound: Rank, budget: Budget) -> None:
    """Give the plan the packing of the lowest rank, component by component. Ties go to the start.

    `dropped` is the best choice by counting, if it is known, and no plan has a rank below `bound`.
    """
    problem, worths = plan.problem, plan.worths
    if needs_kernel(problem):
        load_kernels(budget, "packing", "backtracking")
    start = None if plan.goal.start is None else problem.snap(plan.goal.start)
    component = np.searchsorted(problem.sections.component_edges, problem.first, "right") - 1
    by_worth = np.argsort((2 * problem.halves + problem.least + 1.0) * (problem.last - problem.first) / worths)
    fewest = np.full(len(problem.sections.component_edges), np.inf)
    for partial in _packings(problem, start, worths, dropped, budget) if len(problem.jobs) else ():
        positions = pack_in_order(problem, partial, by_worth)
        lost = np.bincount(component, worths * (positions[:, 0] == 0), len(fewest))
        plan.adopt(np.where((lost < fewest)[component, None], positions, plan.positions()))
        fewest = np.minimum(lost, fewest)
        if plan.rank() <= bound or budget.is_spent:
            break


def _packings(
    problem: Problem, start: Ints | None, losses: Floats, dropped: Flags | None, budget: Budget
) -> Iterator[Ints]:
    if start is not None:
        yield keep_feasible(problem, start)
    kept = ~(drop_for_room(problem, losses, 1) if dropped is None else dropped)
    if not kept.all():
        yield _packed(problem, ~drop_for_room(problem, losses, FILLS[0]))
    yield (packed := _packed(problem, kept))
    if kept.all() or len(kept) <= COMPLETION_JOBS:
        yield _completed(problem, kept, packed, budget.stage(COMPLETION_SHARE * budget.work_left, COMPLETION_SHARE))
    for fill in FILLS[not kept.all() :] if needs_kernel(problem) else ():
        yield _packed(problem, ~drop_for_room(problem, losses, fill))


def _packed(problem: Problem, kept: Flags) -> Ints:
    """Return a tight packing of those of the kept jobs that find room."""
    if not needs_kernel(problem) or not kept.any():
        return pack_in_order(problem, problem.pins, np.flatnonzero(kept))
    from ...heuristics.packing.skyline import pack_skyline

    positions = problem.pins.copy()
    positions[kept] = pack_skyline(problem.whole.only(kept), problem.pins[kept])
    return positions * problem.whole.allows(positions)[:, None]


def _completed(problem: Problem, kept: Flags, packed: Ints, budget: Budget) -> Ints:
    """Return a placement of all the kept jobs if the search for a first placement finds one, and otherwise `packed`."""
    jobs, fewer = np.flatnonzero(kept), problem
    if not kept.all():
        fewer = Problem(problem.instance.only(problem.ids_of(jobs)), problem.space, problem.depth, homes={})
    is_pin = fewer.pinned[:, None]
    partial = np.where(is_pin, fewer.pins, packed[jobs] // problem.step * fewer.step)
    if (found := budget.run("fitting", lambda part: Completion(fewer, part).complete(partial)).positions) is None:
        return packed
    positions = problem.pins.copy()
    positions[jobs] = np.where(is_pin, positions[jobs], found // fewer.step * problem.step)
    return positions
