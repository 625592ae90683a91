"""Handing many jobs at once to the ordinary search, with the others pinned where they stand."""

from dataclasses import replace

import numpy as np

from ...model.data.instance import Instance
from ...model.data.placement import Placement
from ...model.data.result import Result
from ...model.data.sections import Flags, Ints, count_present, sum_present
from ...model.data.settings import Settings
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..pipeline import best_result
from .scoring import all_stretches
from .working_placement import HOME, WorkingPlacement


def place_freely(working: WorkingPlacement, free: Flags, settings: Settings, budget: Budget) -> Result:
    """Put the free jobs where the ordinary search does, starting from the placement. It raises as `solve` does.

    Returns the search's result, which is about the free jobs and those that they meet.
    """
    whole, placement = working.problem, working.placement()
    problem = Problem(_around(whole, placement, free), whole.space, whole.depth)
    result = best_result(problem, replace(settings, max_clearance=False), budget, [problem.snap(placement)])
    jobs = np.flatnonzero(free & ~working.pinned)
    working.put(jobs, whole.snap(result.placement)[jobs] // whole.step)
    return result


def _around(problem: Problem, placement: Placement, free: Flags) -> Instance:
    """Return the free jobs, and as pins the jobs that they meet."""
    if (free | problem.pinned).all():
        return problem.instance
    busy = np.cumsum(np.append(0, count_present(problem.first[free], problem.last[free], len(problem.sections))))
    met = problem.ids_of(np.flatnonzero(~free & (busy[problem.first] < busy[problem.last])))
    instance = problem.instance.only([*met, *problem.ids_of(np.flatnonzero(free))])
    return replace(instance, pins={name: placement.point_of[name] for name in met})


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
