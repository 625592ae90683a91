"""Making room for jobs that have no free cell, by ejection chains. It is quick, and proves nothing."""

import itertools
from collections import Counter, deque
from collections.abc import Sequence

import numpy as np

from ...model.data.sections import Ints
from .allowance import Allowance
from .relocation import relocate, within
from .working_plan import HOME, LIFTED, Plan

EJECTIONS_PER_JOB = 40
MOST_CANDIDATES = 1000
MOVED_COST = 0.2
"""Ejecting a job from its home costs 1. One that has left it already costs no further move, but still a search."""


def make_room(plan: Plan, stuck: Sequence[int], rng: np.random.Generator, allowance: Allowance) -> bool:
    """Put each job where it ejects least, and place the ejected jobs in turn. Returns whether all found a place.

    A job costs more each time that it is ejected, which keeps the search from going in circles.
    """
    waiting, ejections = deque(stuck), Counter[int]()
    for count in range(EJECTIONS_PER_JOB * len(stuck)):
        if not waiting or allowance.is_spent_after(count):
            break
        job = waiting.popleft()
        if plan.can_go_home(job):
            plan.put(job, HOME)
        elif not relocate(plan, job):
            ejected = _force_in(plan, job, ejections, rng)
            if ejected is None:
                return False
            ejections.update(ejected)
            waiting.extend(ejected)
    return not waiting


def send_home(plan: Plan) -> None:
    """Undo every move that is not needed, given where the other jobs now stand."""
    moves = None
    while moves != plan.moves:
        moves = plan.moves
        for job in plan.changed().tolist():
            if plan.can_go_home(job):
                plan.put(job, HOME)


def _force_in(plan: Plan, job: int, ejections: Counter[int], rng: np.random.Generator) -> list[int] | None:
    """Put the job on its cheapest cell, and lift and return those in its way. None if pins or limits leave no cell."""
    others = plan.neighbours(job)
    first, last = plan.blocked(job, others)
    cells = _touching_cells(first, last, *plan.limits(job), rng)
    in_way = within(cells, first, last)
    usable = np.flatnonzero(~in_way[:, plan.pinned[others]].any(axis=1))
    plan.work += 2e-4 + 2e-8 * in_way.size
    if not len(usable):
        return None
    costs = np.where(plan.cells[others, 0] == HOME, 1, MOVED_COST) + [ejections[other] for other in others.tolist()]
    best = usable[(in_way[usable] @ (costs * rng.uniform(1, 1.5, len(others)))).argmin()]
    plan.cells[others[in_way[best]]] = LIFTED
    plan.put(job, cells[best])
    return others[in_way[best]].tolist()


def _touching_cells(first: Ints, last: Ints, lowest: int, highest: int, rng: np.random.Generator) -> Ints:
    """Return cells at which, on each axis, the job is at a limit or just clear of another job."""
    axes = []
    for before, after in zip(first.T - 1, last.T + 1, strict=True):
        cells = np.unique(np.concatenate([[lowest, highest], before, after]))
        cells = cells[(cells >= lowest) & (cells <= highest)]
        axes.append(rng.permutation(cells)[: int(MOST_CANDIDATES ** (1 / first.shape[1]))])
    return np.array(list(itertools.product(*axes)), np.int64).reshape(-1, first.shape[1])
