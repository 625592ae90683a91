"""Choosing the jobs to leave out when there is no room for all."""

from typing import NamedTuple

import numpy as np

from ...model.cpsat.user_constraints import UserConstraints
from ...model.data.errors import InfeasibleError
from ...model.data.instance import Instance
from ...model.data.messages import option
from ...model.data.placement import Placement
from ...model.data.settings import Settings
from ...model.data.space import Space
from ...model.data.wording import counted
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..pipeline import reserve_finishing
from ..user_constraints.projection import project
from .goal import Goal, whole_priorities
from .initial_plans import from_homes, from_positions
from .knapsack import drop_least
from .partial_packings import best_packing

CHOOSING_WORK, WORK_PER_JOB, CHOOSING_SHARE = 20.0, 2e-4, 0.55
"""The choice gets so many nominal seconds and so many more for each job, or this share of a time limit."""
COUNTING_SHARE, GREEDY_SHARE = 0.1, 0.5
"""Of that, the bound by counting and the greedy plan get at most these shares."""
MANY_LEFT_OUT, MANY_SHARE = 500, 0.3
"""CP-SAT reaches few of so many jobs that are left out, and then gets only this share of what is left."""
LEAST_SECONDS = 0.5


class Choice(NamedTuple):
    goal: Goal
    """Its plan keeps every rule and constraint, and the limit on moves."""
    left_out: set[str]
    is_least: bool
    is_fewest: bool
    """Whether it is proved that no plan which leaves out as little has fewer moves."""


def choose_jobs(
    instance: Instance, start: Placement | None, settings: Settings, user: UserConstraints | None, budget: Budget
) -> Choice:
    """Return a plan that leaves out as little as can be found. `settings.depth` must name the grid, if no step does."""
    fitting, homes = _without_oversized(instance, settings.space), None if settings.max_moves is None else start
    problem = Problem(fitting, settings.space, settings.depth, homes=homes.point_of if homes else {})
    reserve_finishing(problem, budget := budget.part())
    budget = budget.stage(CHOOSING_WORK + WORK_PER_JOB * len(instance), CHOOSING_SHARE).at_least(LEAST_SECONDS)
    losses, _ = whole_priorities(problem, fitting.priorities)
    counting = budget.stage(COUNTING_SHARE * budget.work_left, COUNTING_SHARE)
    dropped, least = counting.run("choosing", lambda part: drop_least(problem, losses, part))
    greedy = budget.stage(GREEDY_SHARE * budget.work_left, GREEDY_SHARE)
    if homes is not None and settings.max_moves is not None:
        search = from_homes(problem, homes, user, settings.max_moves, greedy, leave_out=True)
    else:
        positions = best_packing(
            problem, None if start is None else problem.snap(start), losses, dropped, least, greedy
        )
        positions = project(problem, positions, user, greedy.at_least(LEAST_SECONDS)) if user else positions
        search = from_positions(problem, positions, user, budget, leave_out=True)
    goal = search.goal
    if goal.allowed_moves < 0:
        raise InfeasibleError(
            option("max_moves", goal.max_moves) + " is too few: putting jobs back on their pins takes "
            f"{counted(goal.working.forced_moves, 'move')}",
            remedies=["allow more", "give min"],
        )
    search.known_bound = least * goal.weight * goal.working.homes_are_on_grid
    share = MANY_SHARE if len(goal.lifted()) > MANY_LEFT_OUT else 1
    budget.stage(share * budget.work_left, share).run("choosing", search.run)
    cost, bound = int(goal.cost()), int(search.bound)
    is_least = cost // goal.weight == bound // goal.weight and (goal.is_exact or cost < goal.weight)
    off_grid = np.flatnonzero(~problem.exact.is_present & (problem.limits[0] > problem.limits[1])).tolist()
    left_out = {
        fitting.ids[job] for job in off_grid
    } - fitting.pins.keys() | instance.index.keys() - fitting.index.keys()
    return Choice(goal, left_out.union(problem.ids_of(goal.lifted())), is_least, goal.is_exact and cost == bound)


def _without_oversized(instance: Instance, space: Space) -> Instance:
    """Return the jobs less those that are wider than the range or their zone, which are left out in any plan."""
    extent = space.extent
    oversized = {name for name, width in instance.widths.items() if width > extent}
    for name in instance.zones:
        low, high = instance.zone_of(name, space)
        if high - low < instance.width_of(name) or high <= space.low or low >= space.high:
            oversized.add(name)
    oversized -= instance.pins.keys()
    return instance.only([name for name in instance.ids if name not in oversized]) if oversized else instance
