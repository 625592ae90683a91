"""Choosing the jobs to leave out when there is no room for all."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...heuristics.completion import keep_feasible, needs_kernel, pack_in_order
from ...model.cpsat.user_constraints import UserConstraints
from ...model.data.errors import InfeasibleError
from ...model.data.instance import Instance
from ...model.data.placement import Placement
from ...model.data.sections import Ints
from ...model.data.settings import Settings
from ...model.data.space import Space
from ...model.data.wording import counted
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..feasibility.repair import Repair
from ..warmup import load_kernels
from .goal import whole_priorities
from .knapsack import drop_for_room
from .starts import from_homes, from_positions

CHOOSING_WORK, WORK_PER_JOB, CHOOSING_SHARE = 20.0, 2e-4, 0.55
"""The choice gets so many nominal seconds and so many more for each job, or this share of a time limit."""
FILLS = 1.0, 0.97, 0.93, 0.88
"""Greedy packings are tried of the jobs that fill these shares of the room, as some of it is always wasted."""
LEAST_SECONDS = 0.5


class Choice(NamedTuple):
    placement: Placement
    """Of the jobs that are kept. It keeps every rule and constraint, and the limit on moves."""
    is_least: bool
    is_fewest: bool
    """Whether it is proved that no plan which leaves out as little has fewer moves."""


def choose_jobs(
    instance: Instance, start: Placement | None, settings: Settings, user: UserConstraints | None, budget: Budget
) -> Choice:
    """Return a plan that leaves out as little as can be found. `settings.depth` must name the grid, if no step does."""
    budget = budget.stage(CHOOSING_WORK + WORK_PER_JOB * len(instance), CHOOSING_SHARE).at_least(LEAST_SECONDS)
    instance, has_moves = (
        without_oversized(instance, settings.space),
        start is not None and settings.max_moves is not None,
    )
    problem = Problem(instance, settings.space, settings.depth, homes=start.point_of if start and has_moves else {})
    if start is not None and settings.max_moves is not None:
        search = from_homes(
            problem, start, user, settings.max_moves, budget.stage(budget.work / 4, 0.25), leave_out=True
        )
    else:
        search = from_positions(problem, _greedy_packing(problem, start, budget), user, budget, leave_out=True)
    goal = search.goal
    if goal.allowed_moves < 0:
        raise InfeasibleError(
            f"--max-moves {goal.max_moves} is too few: putting jobs back on their pins takes "
            f"{counted(goal.working.forced_moves, 'move')}; allow more, or give min"
        )
    budget.run("choosing", search.run)
    cost, bound = int(goal.cost()), int(search.bound)
    is_least = cost // goal.weight == bound // goal.weight and (goal.is_exact or cost < goal.weight)
    nowhere = ~problem.exact.is_present & (problem.limits[0] > problem.limits[1])
    unplaceable = {instance.ids[job] for job in np.flatnonzero(nowhere).tolist()} - instance.pins.keys()
    return Choice(goal.placement().without(unplaceable), is_least, goal.is_exact and cost == bound)


def without_oversized(instance: Instance, space: Space) -> Instance:
    """Return the jobs less those that are wider than the range or their zone, which are left out in any plan."""
    extent = space.extent
    oversized = {name for name, width in instance.widths.items() if width > extent}
    for name in instance.zones:
        low, high = instance.zone_of(name, space)
        if high - low < instance.width_of(name) or high <= space.low or low >= space.high:
            oversized.add(name)
    oversized -= instance.pins.keys()
    return instance.only([name for name in instance.ids if name not in oversized]) if oversized else instance


def _greedy_packing(problem: Problem, start: Placement | None, budget: Budget) -> Ints:
    """Return the best partial placement that greedy packings give, component by component. Ties go to the start."""
    losses, _ = whole_priorities(
        [problem.instance.priorities.get(name, 1) for name in problem.ids_of(np.arange(len(problem.jobs)))]
    )
    component = np.searchsorted(problem.sections.component_edges, problem.first, "right") - 1
    if needs_kernel(problem):
        load_kernels(budget, "packing", "backtracking")
    best, least = problem.pins, np.full(len(problem.sections.component_edges), np.inf)
    for positions in _packings(problem, start, losses, budget) if len(problem.jobs) else ():
        lost = np.bincount(component, losses * (positions[:, 0] == 0), len(least))
        best, least = np.where((lost < least)[component, None], positions, best), np.minimum(lost, least)
        if best.all() or budget.is_spent:
            break
    return best


def _packings(problem: Problem, start: Placement | None, losses: Ints, budget: Budget) -> Iterator[Ints]:
    """Yield partial placements: of the start, and of sets of jobs that are chosen to fit by counting alone."""
    areas = (2 * problem.halves + problem.least + 1.0) * (problem.last - problem.first)
    by_worth = np.argsort(areas / losses, kind="stable")
    if start is not None:
        yield pack_in_order(problem, keep_feasible(problem, problem.snap(start)), by_worth)
    for fill in FILLS:
        wanted = np.flatnonzero(~drop_for_room(problem, losses, fill))
        for order in (wanted[np.argsort(-problem.halves[wanted], kind="stable")], wanted):
            yield pack_in_order(problem, pack_in_order(problem, problem.pins, order), by_worth)
        if fill == 1:
            yield pack_in_order(problem, _repaired(problem, wanted, budget.stage(budget.work / 4, 0.3)), by_worth)


def _repaired(problem: Problem, wanted: Ints, budget: Budget) -> Ints:
    """Return a placement of exactly these jobs if the search for a first placement finds one, and else of the pins."""
    positions = problem.pins.copy()
    fewer = Problem(problem.instance.only(problem.ids_of(wanted)), problem.space, problem.depth, homes={})
    partial = pack_in_order(fewer, fewer.pins, np.argsort(-fewer.halves, kind="stable"))
    if (found := budget.run("fitting", lambda part: Repair(fewer, part).complete(partial)).positions) is not None:
        free = ~fewer.pinned
        positions[wanted[fewer.jobs[free]]] = found[free] // fewer.step * problem.step
    return positions
