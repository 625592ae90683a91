"""Handing many jobs at once to the ordinary search, with the others pinned where they stand."""

from dataclasses import replace

import numpy as np

from ...heuristics.completion import needs_kernel
from ...model.data.instance import Instance
from ...model.data.placement import Placement
from ...model.data.sections import Flags, Ints, count_present, sum_present
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import find_placement, repair_start
from .scoring import all_stretches
from .working_plan import HOME, WorkingPlan


def complete_freely(working: WorkingPlan, free: Flags, budget: Budget) -> None:
    """Give the free jobs any feasible positions, at their homes as far as one pass can. It raises as `solve` does."""
    problem = Problem(around(working, working.placement(), free), working.problem.space, working.problem.depth)
    if needs_kernel(problem):
        from ..warmup import load_kernels

        load_kernels(budget, "packing")
    assert working.goal.start is not None
    positions = find_placement(problem, [repair_start(problem, problem.snap(working.goal.start), budget)], budget)
    working.put(np.flatnonzero(free & ~working.pinned), positions[~problem.pinned] // problem.step)


def around(working: WorkingPlan, placement: Placement, free: Flags) -> Instance:
    """Return the free jobs, in the same order, with the jobs that they meet or are tied to pinned where they stand."""
    whole, instance = working.problem, working.problem.instance
    if (free | whole.pinned).all():
        return instance
    busy = np.cumsum(np.append(0, count_present(whole.first[free], whole.last[free], len(whole.sections))))
    met = busy[whole.first] < busy[whole.last]
    met[list(working.named.tied_to(np.flatnonzero(free))) if working.named else []] = True
    pins = {name: placement.point_of[name] for name in whole.ids_of(np.flatnonzero(met & (whole.pinned | ~free)))}
    return replace(instance.only(whole.ids_of(np.flatnonzero(met))), pins=pins)


def choose_free(working: WorkingPlan, spare: int) -> Flags:
    """Return the changed jobs, and `spare` more that arrive one after another, since neighbours gain most together."""
    free = working.cells[:, 0] != HOME
    staying = np.flatnonzero(~free & ~working.pinned)
    begin = _best_run(working, staying, spare) if 0 < spare < len(staying) else 0
    free[staying[begin : begin + spare]] = True
    return free


def _best_run(working: WorkingPlan, staying: Ints, length: int) -> int:
    """Return the start of the run of these jobs that best frees the sections that are far below their ceilings."""
    shortfalls, sections = np.zeros(len(working.problem.sections)), np.arange(len(working.problem.sections))
    for stretch in all_stretches(working):
        shortfalls[stretch.sections] = stretch.shortfalls * stretch.weights
    oldest = np.searchsorted(np.maximum.accumulate(working.last[staying]), sections, "right")
    arrived, runs = np.searchsorted(working.first[staying], sections, "right"), len(staying) - length + 1
    # A section with too many jobs for any run counts for the run of its latest arrivals.
    first = np.maximum(arrived - length, 0)
    last = np.clip(oldest + 1, first + 1, runs)
    shares = length / np.maximum(arrived - oldest, length) * (oldest < arrived)
    return int(sum_present(first, last, shortfalls * shares**2, runs).argmax())
