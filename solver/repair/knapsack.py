"""Dropping jobs until, by counting alone, the rest have room. That is the temporal knapsack problem.

It ignores where the jobs stand, so its optimum is a lower bound on what must be left out.
"""

import heapq
import math

import numpy as np

from ...model.data.sections import Flags, Floats, clique_spans, sum_present
from ...model.integer.problem import Problem
from ...model.integer.window import expand
from ...model.runtime.budget import Budget
from ..goal import Rank
from .working_plan import WorkingPlan

MOST_ENTRIES = 50_000
"""CP-SAT gets the problem only if its overfull moments hold so many jobs in all."""


def drop_least(plan: WorkingPlan, budget: Budget) -> tuple[Flags | None, Rank]:
    """Return the jobs that CP-SAT drops, if it finds a choice, and a lower bound on the rank at any real positions."""
    problem, relaxed = plan.problem, plan.problem.relaxed
    if problem.dimensions == 2 or not len(problem.jobs):
        return None, Rank()
    least = math.floor(min(problem.space.min_clearance, problem.space.extent) / problem.grid.unit)
    sizes, (first, last) = 2 * relaxed.halves + least, clique_spans(problem.first, problem.last)
    excess = sum_present(first, last, sizes, int(last.max())) - (relaxed.size - least)
    overfull = np.flatnonzero(excess > 0)
    first, last = overfull.searchsorted(first), overfull.searchsorted(last)
    if not len(overfull) or (last - first).sum() > MOST_ENTRIES:
        return None, Rank(lost=int(plan.losses.min()) * bool(len(overfull)))
    from ortools.sat.python import cp_model

    from ...model.cpsat.lexicographic import count_of, minimise_in_order

    model, (jobs, moments) = cp_model.CpModel(), expand(first, last)
    dropped = {job: model.new_int_var(0, int(not problem.pinned[job]), "") for job in np.unique(jobs).tolist()}
    for moment, lack in enumerate(excess[overfull].tolist()):
        model.add(sum(int(sizes[job]) * dropped[job] for job in jobs[moments == moment].tolist()) >= lack)
    evicting = [variable for job, variable in dropped.items() if plan.had_position[job]]
    goals = count_of(list(dropped.values()), plan.losses[list(dropped)].tolist()), count_of(evicting)
    solver, bounds, _ = minimise_in_order(model, goals, budget)
    if solver is None:
        return None, Rank()
    chosen = [job for job, variable in dropped.items() if solver.value(variable)]
    return np.isin(np.arange(len(sizes)), chosen), Rank(*bounds)


def drop_for_room(problem: Problem, losses: Floats, fill: float) -> Flags:
    """Return, for each job, whether it is dropped so that the others never take more than this share of the room.

    Whenever an arrival overfills the room, the job goes that frees most room from then on for each unit of its loss.
    """
    if problem.dimensions == 1:
        sizes, room = np.maximum(2 * problem.halves + problem.least, problem.step), problem.size - problem.least
    else:
        apart = -(-problem.least // problem.step) * problem.step
        sizes, room = np.ones_like(problem.halves), ((problem.size - problem.least) // apart) ** 2
    first, last, sizes, rates = problem.first.tolist(), problem.last.tolist(), sizes.tolist(), (sizes / losses).tolist()
    dropped = ((problem.lowest > problem.highest) & ~problem.pinned).tolist()
    leaving: list[tuple[int, int]] = []
    droppable: list[tuple[float, int]] = []
    taken = 0
    for job, (now, pinned) in enumerate(zip(first, problem.pinned.tolist(), strict=True)):
        if dropped[job]:
            continue
        while leaving and leaving[0][0] <= now:
            gone = heapq.heappop(leaving)[1]
            taken -= sizes[gone] * (not dropped[gone])
        heapq.heappush(leaving, (last[job], job))
        if not pinned:
            heapq.heappush(droppable, (-rates[job] * (last[job] - now), job))
        taken += sizes[job]
        while taken > fill * room and droppable:
            # A job's key only falls as time passes, so the heap is brought up to date lazily.
            key, other = heapq.heappop(droppable)
            if last[other] <= now:
                continue
            if key == (current := -rates[other] * (last[other] - now)):
                dropped[other], taken = True, taken - sizes[other]
            else:
                heapq.heappush(droppable, (current, other))
    return np.array(dropped, bool)
