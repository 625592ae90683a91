"""Quick placements of as many jobs as fit, from which the search for the least to leave out starts."""

from collections.abc import Iterator

import numpy as np

from ...heuristics.completion import keep_feasible, needs_kernel, pack_in_order
from ...model.data.sections import Flags, Ints
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..feasibility.repair import Repair
from ..warmup import load_kernels
from .knapsack import drop_for_room

FILLS = 0.94, 0.97, 0.9
"""Some room is always wasted, so a packing does best with jobs that fill about these shares of it."""
REPAIR_SHARE, REPAIR_JOBS = 0.3, 5000
"""The search for a placement of exactly the jobs that counting keeps gets this share, if it drops none or they are
no more than this."""


def best_packing(
    problem: Problem, start: Ints | None, losses: Ints, dropped: Flags | None, least: int, budget: Budget
) -> Ints:
    """Return the packing that loses least, component by component. Ties go to the start.

    `dropped` is the best choice by counting, if it is known, and no placement loses less than `least`.
    """
    if needs_kernel(problem):
        load_kernels(budget, "packing", "backtracking")
    component = np.searchsorted(problem.sections.component_edges, problem.first, "right") - 1
    by_worth = np.argsort((2 * problem.halves + problem.least + 1.0) * (problem.last - problem.first) / losses)
    best, fewest = problem.pins, np.full(len(problem.sections.component_edges), np.inf)
    for partial in _packings(problem, start, losses, dropped, budget) if len(problem.jobs) else ():
        positions = pack_in_order(problem, partial, by_worth)
        lost = np.bincount(component, losses * (positions[:, 0] == 0), len(fewest))
        best, fewest = np.where((lost < fewest)[component, None], positions, best), np.minimum(lost, fewest)
        if fewest.sum() <= least or budget.is_spent:
            break
    return best


def _packings(
    problem: Problem, start: Ints | None, losses: Ints, dropped: Flags | None, budget: Budget
) -> Iterator[Ints]:
    if start is not None:
        yield keep_feasible(problem, start)
    kept = ~(drop_for_room(problem, losses, 1) if dropped is None else dropped)
    if not kept.all():
        yield _packed(problem, ~drop_for_room(problem, losses, FILLS[0]))
    yield (packed := _packed(problem, kept))
    if kept.all() or len(kept) <= REPAIR_JOBS:
        yield _repaired(problem, kept, packed, budget.stage(REPAIR_SHARE * budget.work_left, REPAIR_SHARE))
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


def _repaired(problem: Problem, kept: Flags, packed: Ints, budget: Budget) -> Ints:
    """Return a placement of all the kept jobs if the search for a first placement finds one, and otherwise `packed`."""
    jobs, fewer = np.flatnonzero(kept), problem
    if not kept.all():
        fewer = Problem(problem.instance.only(problem.ids_of(jobs)), problem.space, problem.depth, homes={})
    is_pin = fewer.pinned[:, None]
    partial = np.where(is_pin, fewer.pins, packed[jobs] // problem.step * fewer.step)
    if (found := budget.run("fitting", lambda part: Repair(fewer, part).complete(partial)).positions) is None:
        return packed
    positions = problem.pins.copy()
    positions[jobs] = np.where(is_pin, positions[jobs], found // fewer.step * problem.step)
    return positions
