"""Dropping jobs until, by counting alone, the rest have room: a greedy sweep for the temporal knapsack problem."""

import heapq

import numpy as np

from ...model.data.sections import Flags, Ints
from ...model.integer.problem import Problem


def drop_for_room(problem: Problem, losses: Ints, fill: float) -> Flags:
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
