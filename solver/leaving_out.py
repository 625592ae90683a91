"""Placing jobs of which some may be left out: choose those that stay in, and then search on them alone."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..model.cpsat.user_constraints import UserConstraints
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result
from ..model.data.settings import Settings
from ..model.integer.grid import choose_grid
from ..model.integer.problem import Problem
from ..model.runtime import costs
from ..model.runtime.budget import Budget
from ..verify.checking import verdict_on
from .improvement import Start, moves_between, search_problem
from .repair.choosing_jobs import Choice, choose_jobs
from .repair.goal import Goal
from .repair.waiting import find_waits
from .repair.working_placement import LIFTED, WorkingPlacement

WAITING_WORK, WAITING_SECONDS = 2.0, 0.5
"""For finding how long the jobs that are left out would have to wait. It is set aside from a time limit."""


def place_or_leave_out(
    instance: Instance, settings: Settings, budget: Budget, start: Placement | None, user: UserConstraints | None
) -> Result:
    """Return the best placement found of the jobs that are kept, with the others in `left_out`."""
    # Fewer jobs could have a coarser default grid, so it is fixed here. It binds only the jobs that move.
    depth, has_grid = (
        choose_grid(instance, settings.space, settings.depth).depth,
        settings.space.spacing(settings.depth),
    )
    settings = replace(settings, depth=depth, is_grid_remembered=settings.is_grid_remembered or not has_grid)
    choice = choose_jobs(instance, start, settings, user, budget)
    keeps_start = (
        start is not None and settings.max_moves is None and _is_as_good(instance, start, choice, settings, user)
    )
    if start is not None and keeps_start:
        choice = _as_choice(choice, instance, start, budget)
    left_out = tuple(name for name in instance.ids if name in choice.left_out)
    kept = instance.only([name for name in instance.ids if name not in choice.left_out]) if left_out else instance
    waiting = (WAITING_SECONDS / 2 + costs.WAITING_PER_JOB * len(instance)) * bool(left_out)
    searching, settings = budget.part(deadline=budget.deadline - waiting), replace(settings, leave_out=False)
    if start is not None and (keeps_start or settings.max_moves is not None):
        known = None if keeps_start else choice.goal.placement().without(left_out)
        result = Start(kept, start.without(left_out), settings, user, known).improve(searching)
        result = replace(result, fewest_moves_proved=choice.is_fewest if settings.max_moves == "min" else None)
    else:
        problem, cells = Problem(kept, settings.space, depth), choice.goal.working.cells
        positions = np.where(problem.pinned[:, None], problem.pins, cells[cells[:, 0] != LIFTED] * problem.step)
        result = search_problem(problem, settings, searching, [positions], user)
        result = replace(result, moves=None if start is None else tuple(moves_between(start, result.placement)))
    waits = find_waits(choice, result, budget.part(WAITING_WORK).at_least(WAITING_SECONDS)) if left_out else {}
    return replace(result, left_out=left_out, least_left_out_proved=choice.is_least, waits=waits)


def _is_as_good(
    instance: Instance, start: Placement, choice: Choice, settings: Settings, user: UserConstraints | None
) -> bool:
    """Return whether the start keeps every rule as it stands, on the grid or off it, and leaves out no more."""

    def loss_of(names: Iterable[str]) -> tuple[Fraction | int, int]:
        priorities = [instance.priorities.get(name, 1) for name in names]
        return sum(priorities), priorities.count(0)

    is_enough = loss_of(instance.index.keys() - start.point_of.keys()) <= loss_of(choice.left_out)
    return is_enough and verdict_on(instance, start, settings, user=user, with_bound=False).feasible


def _as_choice(choice: Choice, instance: Instance, start: Placement, budget: Budget) -> Choice:
    """Return the choice of the start's own jobs, with its positions as their homes."""
    old = choice.goal.problem
    working = WorkingPlacement(Problem(old.instance, old.space, old.depth, homes=start.point_of), start, budget)
    left_out = instance.index.keys() - start.point_of.keys()
    return choice._replace(goal=Goal(working, choice.goal.user, True, None), left_out=left_out)
