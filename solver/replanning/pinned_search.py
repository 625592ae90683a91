"""Handing many jobs at once to the ordinary search, with the others pinned where they stand."""

from dataclasses import replace

import numpy as np

from ...model.data.instance import Instance
from ...model.data.result import Result
from ...model.data.sections import Flags, Ints, count_present, sum_present
from ...model.data.settings import Settings
from ...model.data.source import Source
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..pipeline import best_result
from .scoring import whole_plan
from .working_plan import HOME, Plan


def place_freely(plan: Plan, free: Flags, settings: Settings, budget: Budget) -> Result:
    """Put the free jobs where the ordinary search does, starting from the plan. It raises as `solve` does.

    Returns the search's result, which is about the free jobs and those that they meet.
    """
    problem = Problem(_around(plan, free), plan.space, plan.grid.depth)
    result = best_result(problem, replace(settings, max_clearance=False), budget, [problem.snap(plan.placement())])
    for job in np.flatnonzero(free & ~plan.pinned).tolist():
        keeps_home = plan.can_stay[job] and plan.first[job] == plan.last[job]
        plan.put(job, HOME if keeps_home else plan.nearest_cell(result.placement.point_of[plan.ids[job]]))
    return result


def _around(plan: Plan, free: Flags) -> Instance:
    """Return the free jobs, and as pins the jobs that they meet."""
    instance = plan.instance
    if (free | plan.pinned).all():
        return instance
    busy = np.cumsum(np.append(0, count_present(plan.first[free], plan.last[free], len(plan.sections))))
    pins = plan.points(np.flatnonzero(~free & (busy[plan.first] < busy[plan.last])).tolist())
    ids = (*pins, *(plan.ids[job] for job in np.flatnonzero(free).tolist()))
    jobs = [instance.index[name] for name in ids]
    return replace(
        instance,
        ids=ids,
        arrivals=tuple(instance.arrivals[job] for job in jobs),
        departures=tuple(instance.departures[job] for job in jobs),
        pins=pins,
        widths={name: instance.widths[name] for name in ids if name in instance.widths},
        zones={name: instance.zones[name] for name in ids if name in instance.zones},
        source=Source(),
    )


def choose_free(plan: Plan, spare: int) -> Flags:
    """Return the changed jobs, and `spare` more that arrive one after another, since neighbours gain most together."""
    free = plan.cells[:, 0] != HOME
    staying = np.flatnonzero(~free & ~plan.pinned & (plan.first < plan.last))
    begin = _best_run(plan, staying, spare) if 0 < spare < len(staying) else 0
    free[staying[begin : begin + spare]] = True
    return free


def _best_run(plan: Plan, staying: Ints, length: int) -> int:
    """Return the start of the run of these jobs that best frees the sections that are far below their ceilings."""
    shortfalls, sections = np.zeros(len(plan.sections)), np.arange(len(plan.sections))
    for stretch in whole_plan(plan):
        shortfalls[stretch.sections] = stretch.shortfalls * stretch.weights
    oldest = np.searchsorted(np.maximum.accumulate(plan.last[staying]), sections, "right")
    arrived, runs = np.searchsorted(plan.first[staying], sections, "right"), len(staying) - length + 1
    # A section with too many jobs for any run counts for the run of its latest arrivals.
    first = np.maximum(arrived - length, 0)
    last = np.clip(oldest + 1, first + 1, runs)
    shares = length / np.maximum(arrived - oldest, length) * (oldest < arrived)
    return int(sum_present(first, last, shortfalls * shares**2, runs).argmax())
