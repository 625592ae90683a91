"""Refusals of a grid that is too coarse for the jobs, made before any search."""

from typing import TYPE_CHECKING

import numpy as np

from .errors import InfeasibleError, InputError
from .numbers import spell
from .sections import count_present
from .sequences import grid_depth
from .space import spell_point

if TYPE_CHECKING:
    from .problem import Problem


def check_grid(problem: "Problem") -> None:
    """Raise if two pins cannot be told apart, a job has no position, or more jobs meet than there are positions."""
    _refuse_clashing_pins(problem)
    _refuse_coarse_grid(problem)


def _refuse_clashing_pins(problem: "Problem") -> None:
    latest: dict[tuple[int, ...], int] = {}
    for job in np.flatnonzero(problem.pinned).tolist():
        point = tuple(problem.pins[job].tolist())
        if point in latest and problem.last[latest[point]] > problem.first[job]:
            entries = int(problem.jobs[latest[point]]), int(problem.jobs[job])
            one, other = (problem.instance.ids[entry] for entry in entries)
            raise InputError(
                f"{problem.instance.source.locate(*entries)}{one!r} and {other!r} meet, but both are pinned at "
                f"{spell_point(problem.instance.pins[one])}, or too near it to tell apart; move or remove one pin"
            )
        latest[point] = job


def _refuse_coarse_grid(problem: "Problem") -> None:
    instance, space = problem.instance, problem.space
    for job in np.flatnonzero(problem.limits[0] > problem.limits[1]).tolist():
        if (name := instance.ids[job]) not in instance.pins:
            raise _no_position(problem, name)
    between = np.flatnonzero((problem.pins % problem.step).any(axis=1))
    loads = problem.sections.loads - count_present(problem.first[between], problem.last[between], len(problem.sections))
    if loads.max(initial=0) > problem.capacity:
        section = int(loads.argmax())
        load, when = int(loads[section]), instance.spell_time(int(problem.sections.begins[section]))
        enough = "a smaller --step" if space.step else f"--depth {grid_depth(load - 1, problem.dimensions)} or more"
        newest = np.searchsorted(problem.first, section, "right") - 1
        raise InfeasibleError(
            f"{instance.source.locate(int(problem.jobs[newest]))}{load} jobs are present at time {when}, but "
            f"{problem.grid.name} has only {problem.capacity} position(s); use {enough}"
        )


def _no_position(problem: "Problem", name: str) -> ValueError:
    """Why a job has no position, even alone."""
    instance, space, job = problem.instance, problem.space, problem.instance.index[name]
    (low, high), width = instance.zone_of(name, space), instance.width_of(name)
    clearance = space.min_clearance * (instance.arrivals[job] < instance.departures[job])
    low, high = max(low, space.low + clearance), min(high, space.high - clearance)
    if high - low < width:
        return InfeasibleError(
            f"{instance.locate(name)}{name!r} cannot keep {spell(clearance)} from the walls even alone: it needs "
            f"{spell(width - high + low)} more; lower --min-clearance"
        )
    error, remedy = (InputError, "a smaller --step") if space.step else (InfeasibleError, "a larger --depth")
    return error(
        f"{instance.locate(name)}the centre of {name!r} must lie from {spell(low + width / 2)} to "
        f"{spell(high - width / 2)}, where the grid of {problem.grid.name} has no position; use {remedy}, or pin it"
    )
