"""From jobs, settings and perhaps a start to a verified result: the one way into the solver."""

from collections.abc import Iterator
from dataclasses import replace

from ..heuristics.constructions import CONSTRUCTIONS
from ..model.data.errors import InputError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.placement import Placement
from ..model.data.result import Result
from ..model.data.settings import Settings
from ..model.data.space import Space
from ..model.integer.grid import choose_grid
from ..model.integer.problem import Problem
from ..model.integer.refusals import CLOSING_AN_END
from ..model.runtime.budget import Budget
from ..verify.checking import constraints_of
from .improvement import Start, search_problem


def place(instance: Instance, settings: Settings, budget: Budget, start: Placement | None = None) -> Result:
    """Return the best placement found within the budget, searching on from `start` if there is one."""
    if settings.constraints and settings.method in CONSTRUCTIONS:
        raise InputError(
            Message("the method {} cannot keep {constraints}; use {method:auto} or {method:cpsat}", settings.method)
        )
    user = constraints_of(instance, settings, start)
    pinned = _with_exact_zones_pinned(instance, settings)
    if settings.leave_out:
        from .leaving_out import place_or_leave_out

        result = place_or_leave_out(pinned, settings, budget, start, user)
    elif start is not None:
        result = Start(pinned, start, settings, user).improve(budget)
    else:
        result = search_problem(Problem(pinned, settings.space, settings.depth), settings, budget, [], user)
    return replace(
        result, instance=instance, notices=(*_closure_notices(instance, settings.space, start), *result.notices)
    )


def _closure_notices(instance: Instance, space: Space, start: Placement | None) -> Iterator[str]:
    """Yield a notice if a pinned job touches a wall. It is often meant to close an end, but it makes the score 0."""
    for name, (centre, *_) in instance.pins.items() if instance.has_widths else ():
        half = instance.width_of(name) / 2
        is_new = start is None or name not in start
        if is_new and (centre - half == space.low or centre + half == space.high):
            label = instance.label(name)
            yield f"{label} is pinned against a wall, so the clearance is 0 while it stays. " + CLOSING_AN_END
            return


def _with_exact_zones_pinned(instance: Instance, settings: Settings) -> Instance:
    """Pin each job whose zone is exactly as wide as itself, where the default grid lacks that position."""
    space, pins = settings.space, {}
    if instance.zones and space.spacing(settings.depth) is None and space.dimensions == 1:
        grid = choose_grid(instance, space, None)
        for name in instance.zones:
            low, high = instance.zone_of(name, space)
            keeps_from_walls = space.low + space.min_clearance <= low and high <= space.high - space.min_clearance
            if high - low == instance.width_of(name) and keeps_from_walls:
                centre = (low + high) / 2
                pins |= {name: (centre,)} if (centre - space.low) % (grid.step * grid.unit) else {}
    return replace(instance, pins={**pins, **instance.pins}) if pins else instance
