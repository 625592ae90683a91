"""Handing many jobs at once to the ordinary search, with all the others pinned where they stand."""

from dataclasses import replace

import numpy as np

from ...model.options import Options
from ...model.problem import Problem
from ...model.result import Result
from ...model.sections import Flags
from ..clock import Clock
from ..pipeline import best_result
from .plan import HOME, Plan


def place_freely(plan: Plan, free: Flags, options: Options, clock: Clock) -> Result:
    """Put the free jobs where the ordinary search does, starting from the plan. It raises as `solve` does."""
    pins = {**plan.points(np.flatnonzero(~free).tolist()), **plan.instance.pins}
    problem = Problem(replace(plan.instance, pins=pins), plan.space, plan.grid.depth)
    result = best_result(problem, replace(options, max_clearance=False), clock, [problem.snap(plan.placement())])
    for job in np.flatnonzero(free & ~plan.pinned).tolist():
        keeps_home = plan.can_stay[job] and plan.first[job] == plan.last[job]
        plan.put(job, HOME if keeps_home else plan.nearest_cell(result.placement.point_of[plan.ids[job]]))
    return result


def choose_free(plan: Plan, spare: int) -> Flags:
    """Return the changed jobs, and `spare` more that arrive one after another where the plan has most changed.

    Jobs gain most when their neighbours may move too, so the spare moves are kept together.
    """
    free = plan.cells[:, 0] != HOME
    staying = np.flatnonzero(~free & ~plan.pinned & (plan.first < plan.last))
    if 0 < spare < len(staying):
        begin = int((staying[spare - 1 :] - staying[: len(staying) - spare + 1]).argmax())
        staying = staying[begin : begin + spare]
    free[staying[:spare]] = True
    return free
