"""Placing jobs of which some may be left out: choose those that stay in, and then search on them alone."""

from dataclasses import replace

from ..model.cpsat.user_constraints import UserConstraints
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Move, Result
from ..model.data.settings import Settings
from ..model.integer.grid import choose_grid
from ..model.runtime.budget import Budget
from ..verify.checking import verdict_on
from .improvement import Start
from .rearranging.choosing_jobs import Choice, choose_jobs
from .rearranging.waiting import find_waits

WAITING_WORK, WAITING_SECONDS = 2.0, 0.5
"""For finding how long the jobs that are left out would have to wait. It is set aside from a time limit."""
COST_WAITING_PER_JOB = 1.5e-5
"""Setting up the search for the waits, for each job."""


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
    if start is not None and settings.max_moves is None and _is_as_good(instance, start, choice, settings, user):
        choice = choice._replace(placement=start)
    left_out = tuple(name for name in instance.ids if name not in choice.placement.point_of)
    kept = instance.only([name for name in instance.ids if name in choice.placement.point_of]) if left_out else instance
    waiting = (WAITING_SECONDS / 2 + COST_WAITING_PER_JOB * len(instance)) * bool(left_out)
    searching, settings = budget.part(deadline=budget.deadline - waiting), replace(settings, leave_out=False)
    if start is None or settings.max_moves is None:
        result = Start(kept, choice.placement, settings, user).improve(searching)
        result = replace(result, moves=None if start is None else _moves(start, result.placement))
    else:
        result = Start(kept, start.without(left_out), settings, user, choice.placement).improve(searching)
        if settings.max_moves == "min":
            result = replace(result, fewest_moves_proved=choice.is_fewest)
    waiting_budget = budget.part(WAITING_WORK).at_least(WAITING_SECONDS)
    waits = find_waits(instance, result, user, waiting_budget) if left_out else {}
    return replace(result, left_out=left_out, least_left_out_proved=choice.is_least, waits=waits)


def _is_as_good(
    instance: Instance, start: Placement, choice: Choice, settings: Settings, user: UserConstraints | None
) -> bool:
    """Return whether the start keeps every rule as it stands, on the grid or off it, and leaves out no more."""

    def priority_of(placement: Placement) -> tuple[object, int]:
        kept = [instance.priorities.get(name, 1) for name in instance.ids if name in placement.point_of]
        return sum(kept), kept.count(0)

    is_enough = priority_of(start) >= priority_of(choice.placement)
    return is_enough and verdict_on(instance, start, settings, user=user, with_bound=False).feasible


def _moves(start: Placement, placement: Placement) -> tuple[Move, ...]:
    moved = (name for name, point in placement.point_of.items() if start.point_of.get(name, point) != point)
    return tuple(Move(name, start[name], placement[name]) for name in moved)
