"""Making room for jobs that have no free cell, by ejection chains that spare the jobs at home."""

from collections import Counter, deque
from collections.abc import Sequence

import numpy as np

from ..feasibility.ejection import PINNED_PRICE, USUAL_PRICE, cheapest_cell, within
from .relocation import place_quickly
from .working_plan import HOME, LIFTED, WorkingPlan

EJECTIONS_PER_JOB = 40
"""The search gives up after so many steps for each job that had no free cell."""
MOVED_SHARE = 0.2
"""A job that has left its home costs no further move, so ejecting it costs only this share of the usual price."""


def make_room(working: WorkingPlan, stuck: Sequence[int], rng: np.random.Generator) -> bool:
    """Put each job where it ejects least, and place the ejected jobs in turn. Returns whether all found a place.

    A job costs more each time that it is ejected, which keeps the search from going in circles.
    """
    waiting, ejections = deque(stuck), Counter[int]()
    for _ in range(EJECTIONS_PER_JOB * len(stuck)):
        if not waiting or working.budget.is_spent:
            break
        job = waiting.popleft()
        if working.can_go_home(job):
            working.put(job, HOME)
        elif not place_quickly(working, job):
            ejected = _force_in(working, job, ejections, rng)
            if ejected is None:
                return False
            ejections.update(ejected)
            waiting.extend(ejected)
    return not waiting


def send_home(working: WorkingPlan) -> None:
    """Undo every move that is not needed, given where the other jobs now stand."""
    moves = None
    while moves != working.moves:
        moves = working.moves
        for job in working.changed().tolist():
            if working.budget.is_spent:
                return
            if working.can_go_home(job):
                working.put(job, HOME)


def _force_in(working: WorkingPlan, job: int, ejections: Counter[int], rng: np.random.Generator) -> list[int] | None:
    """Put the job on its cheapest cell, and lift and return those in its way. None if pins or limits leave no cell."""
    others = working.neighbours(job)
    first, last = working.blocked(job, others)
    counts = [ejections[other] for other in others.tolist()]
    shares = np.where(working.cells[others, 0] == HOME, 1, MOVED_SHARE) + counts
    prices = np.where(working.pinned[others], PINNED_PRICE, USUAL_PRICE * shares * rng.uniform(1, 1.5, len(others)))
    cell = cheapest_cell(first, last, prices.astype(np.int64), working.limits(job), rng, working.budget)
    if cell is None:
        return None
    ejected = others[within(cell[None], first, last)[0]]
    working.cells[ejected] = LIFTED
    working.put(job, cell)
    return ejected.tolist()
