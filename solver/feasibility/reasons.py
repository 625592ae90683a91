"""Why there is no placement, in a planner's words."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...heuristics.completion import pack
from ...model.data.errors import InfeasibleError, InputError
from ...model.data.instance import Instance
from ...model.data.messages import Message
from ...model.data.numbers import spell
from ...model.data.sections import Ints
from ...model.data.settings import MAX_DEPTH
from ...model.data.space import Space
from ...model.data.wording import listed
from ...model.integer.problem import Problem
from ...model.integer.refusals import LEAVE_OUT
from ...model.runtime.budget import Budget
from ...model.runtime.shrinking import shrink
from .completing import Completion

JOBS_NAMED = 8
PATIENCE = 30
"""Each smaller set of jobs is tried with this many times the work of a first attempt."""


def explain(problem: Problem, conflict: Ints, budget: Budget) -> InfeasibleError:
    """Return the error for jobs that are proved not to fit. The budget goes into naming fewer of them."""
    if not (shortfall := _shortfall(problem, conflict)):
        repair = Completion(problem, budget.part(budget.work / 2))
        few = shrink(
            list(conflict), lambda jobs: repair.decide_alone(np.array(jobs), PATIENCE).impossible, repair.budget
        )
        conflict = np.array(few)
        shortfall = _shortfall(problem, conflict)
    instance, names = problem.instance, problem.ids_of(conflict[np.argsort(-problem.halves[conflict], kind="stable")])
    who = listed([instance.label(name) + " (pinned)" * (name in instance.pins) for name in names], JOBS_NAMED)
    latest, earliest = int(problem.first[conflict].max()), int(problem.last[conflict].min())
    when = f"at {_begin(problem, latest)}" if latest < earliest else spell_stretch(problem, earliest - 1, latest + 1)
    opening = f"{instance.locate(*names[:2] if len(names) <= 2 else ())}{who} cannot fit together {when}"
    if shortfall:
        reason, remedies = f": {shortfall}", _remedies(problem, names)
    elif not problem.space.is_step_default and _fits_a_finer_grid(problem, names, budget):
        finer = Message("a smaller {step}") if problem.space.step else Message("a larger {depth}")
        finer += Message(", or a {step} that divides half of each width") * (
            instance.has_widths and not problem.space.step
        )
        reason, remedies = f" on the grid of {problem.grid.name}, and only the grid is to blame", ["use " + finer]
    else:
        reason, remedies = f", however they are arranged{problem.on_the_grid}", _remedies(problem, names)
    time = int(problem.sections.begins[latest]) * instance.tick if latest < earliest else None
    return InfeasibleError(opening + reason, remedies=[*remedies, LEAVE_OUT], jobs=names, time=time)


def spell_stretch(problem: Problem, low: int, high: int) -> str:
    """Return "from … to …" for the sections from `low` up to `high`."""
    end = int(problem.sections.begins[high - 1] + problem.sections.lengths[high - 1])
    return f"from {_begin(problem, low)} to {problem.instance.spell_moment(end)}"


def _begin(problem: Problem, section: int) -> str:
    return problem.instance.spell_moment(int(problem.sections.begins[section]))


def _shortfall(problem: Problem, jobs: Ints) -> str:
    return lack_of_room(problem.instance, problem.space, problem.ids_of(jobs))


def lack_of_room(instance: Instance, space: Space, names: list[str]) -> str:
    """Say how much room the jobs lack on any grid, if they are present together and that is why they do not fit."""
    jobs = [instance.index[name] for name in names]
    if instance.sections.first[jobs].max() >= instance.sections.last[jobs].min():
        return ""
    least, lows, highs = space.min_clearance, [], []
    for name in names:
        (low, high), half = instance.zone_of(name, space), instance.width_of(name) / 2
        pin = instance.pins.get(name) if space.dimensions == 1 else None
        lows.append(pin[0] - half if pin else low)
        highs.append(pin[0] + half if pin else high)
    low, high = min(lows), max(highs)
    abreast = len(names) if space.dimensions == 1 else math.isqrt(len(names) - 1) + 1
    at_walls = max(space.low + least - low, 0) + max(high - space.high + least, 0)
    need = sum(map(instance.width_of, names), at_walls + (abreast - 1) * least)
    if need <= high - low:
        return ""
    how = f"with a clearance of {spell(least)}, " * (least > 0)
    return (
        f"{how}they need {spell(need)}{' to a side' * (space.dimensions == 2)}, which is {spell(need - high + low)} "
        f"more than there is from {spell(low)} to {spell(high)}"
    )


def _remedies(problem: Problem, names: list[str]) -> list[str]:
    instance = problem.instance
    remedies = {
        "change the times of one": True,
        "widen a zone": any(name in instance.zones for name in names),
        "remove a pin": any(name in instance.pins for name in names),
        Message("lower {min_clearance}"): problem.space.min_clearance > 0,
        Message("widen {range}"): True,
    }
    return [remedy for remedy, helps in remedies.items() if helps]


def _fits_a_finer_grid(problem: Problem, names: list[str], budget: Budget) -> bool:
    """Return whether a placement of these jobs is found on a grid on which, if it can be, every length is whole."""
    few, space = problem.instance.only(names), problem.space
    lengths = [space.low, space.high, space.min_clearance, *(width / 2 for width in few.widths.values())]
    lengths += [end for ends in (*few.pins.values(), *few.zones.values()) for end in ends if end is not None]
    step = Fraction(1, math.lcm(*{length.denominator for length in lengths}) * (len(names) + 1))
    step = max(min(step, space.extent / (len(names) + 1)), space.extent / 2**MAX_DEPTH)
    try:
        finer = Problem(few, replace(space, step=step))
    except (InfeasibleError, InputError):
        return False
    return Completion(finer, budget.part()).complete(pack(finer)).positions is not None
