"""Handing many jobs at once to the ordinary search, with the others pinned where they stand."""

from dataclasses import replace

import numpy as np

from ...heuristics.completion import needs_kernel
from ...model.data.placement import Placement
from ...model.data.result import Result
from ...model.data.sections import Flags, Ints, count_present, sum_present
from ...model.data.settings import Settings
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import find_placement, mend_start
from ..pipeline import best_result
from .scoring import all_stretches
from .working_placement import HOME, WorkingPlacement


def complete_freely(working: WorkingPlacement, free: Flags, budget: Budget) -> None:
    """Give the free jobs any feasible positions, at their homes as far as one pass can. It raises as `solve` does."""
    problem = _around(working, working.placement(), free)
    if needs_kernel(problem):
        from ..warmup import load_kernels

        load_kernels(budget, "packing")
    positions = find_placement(problem, [mend_start(problem, problem.snap(working.start), budget)], budget)
    _adopt(working, free, problem, positions)


def place_freely(working: WorkingPlacement, free: Flags, settings: Settings, budget: Budget) -> Result:
    """Put the free jobs where the ordinary search does, starting from where they are. It raises as `solve` does.

    Returns the search's result, which is about the free jobs and those that they meet.
    """
    placement = working.placement()
    problem = _around(working, placement, free)
    result = best_result(problem, replace(settings, max_clearance=False), budget, [problem.snap(placement)])
    _adopt(working, free, problem, problem.snap(result.placement))
    return result


def _adopt(working: WorkingPlacement, free: Flags, problem: Problem, positions: Ints) -> None:
    """Put the free jobs at their positions in a problem from `_around`, whose other jobs are all pinned."""
    working.put(np.flatnonzero(free & ~working.pinned), positions[~problem.pinned] // problem.step)


def _around(working: WorkingPlacement, placement: Placement, free: Flags) -> Problem:
    """Return the problem of the free jobs, in the same order, with the jobs that they meet pinned."""
    whole, instance = working.problem, working.problem.instance
    if not (free | whole.pinned).all():
        busy = np.cumsum(np.append(0, count_present(whole.first[free], whole.last[free], len(whole.sections))))
        met = busy[whole.first] < busy[whole.last]
        pins = {name: placement.point_of[name] for name in whole.ids_of(np.flatnonzero(met & (whole.pinned | ~free)))}
        instance = replace(instance.only(whole.ids_of(np.flatnonzero(met))), pins=pins)
    return Problem(instance, whole.space, whole.depth)


def choose_free(working: WorkingPlacement, spare: int) -> Flags:
    """Return the changed jobs, and `spare` more that arrive one after another, since neighbours gain most together."""
    free = working.cells[:, 0] != HOME
    staying = np.flatnonzero(~free & ~working.pinned)
    begin = _best_run(working, staying, spare) if 0 < spare < len(staying) else 0
    free[staying[begin : begin + spare]] = True
    return free


def _best_run(working: WorkingPlacement, staying: Ints, length: int) -> int:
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
