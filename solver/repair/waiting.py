"""How much later each job that is left out would fit into the plan as it stands."""

from fractions import Fraction

import numpy as np

from ...model.data.sections import Ints
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .working_plan import LIFTED, WorkingPlan

MODEL_WORK = 0.2


def find_waits(working: WorkingPlan, budget: Budget) -> dict[str, Fraction | None]:
    """Return, for each job that is lifted, the least delay at which it has a position, or None if it never has.

    The jobs are taken in order of arrival, and those that the budget does not reach are not listed.
    """
    problem, instance, waits = working.problem, working.problem.instance, dict[str, Fraction | None]()
    arrivals, departures = (np.array(times, object)[problem.jobs] for times in (instance.arrivals, instance.departures))
    placed = np.flatnonzero(working.cells[:, 0] != LIFTED)
    begins, frontier = arrivals[placed], np.maximum.accumulate(departures[placed])
    for job in working.lifted().tolist():
        stay, time = departures[job] - arrivals[job], arrivals[job]
        while time is not None and not budget.is_spent:
            others = placed[frontier.searchsorted(time, "right") : begins.searchsorted(time + stay)]
            others = others[departures[others] > time]
            others = others[np.argsort(departures[others], kind="stable")]
            budget.charge(costs.WAIT_TRIAL + costs.WAIT_PER_JOB * len(others) ** problem.dimensions)
            in_the_way = _first_to_clear(working, job, others, budget)
            if in_the_way == -1:
                waits[working.ids[job]] = (time - arrivals[job]) * instance.tick
                break
            time = departures[others[in_the_way]] if in_the_way < len(others) else None
        if time is None:
            waits[working.ids[job]] = None
    return waits


def _first_to_clear(working: WorkingPlan, job: int, others: Ints, budget: Budget) -> int:
    """Return the place in `others`, which are in order of departure, of the job whose departure first frees a cell.

    That is -1 if a cell is free already, and their number if none ever is.
    """
    lowest, highest = working.limits(job)
    if lowest > highest:
        return len(others)
    first, last = working.blocked(job, others)
    axes = [np.unique(np.clip(np.append(ends + 1, lowest), lowest, highest)) for ends in last.T]
    begins, ends = ([axis.searchsorted(cells[:, k]) for k, axis in enumerate(axes)] for cells in (first, last + 1))
    latest = np.full([len(axis) for axis in axes], -1)
    for place, box in enumerate(zip(*(map(slice, *pair) for pair in zip(begins, ends, strict=True)), strict=True)):
        latest[box] = place
    if latest.min() >= 0 or not (working.named and working.named.named[job]):
        return int(latest.min())
    from .positions_model import PositionsModel

    cells = PositionsModel(working, np.array([job]), obstacles=others).solve(budget.part(MODEL_WORK)).cells
    return -1 if cells is not None and cells[job] != LIFTED else 0
