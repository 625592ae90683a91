"""Raising a clearance that several equally close pairs of jobs set, by ruin and recreate.

No single move gains there, and at high loads, where such ties are the rule, CP-SAT is too slow.
"""

from functools import partial

import numpy as np

from ...model.data.sections import Ints
from .move_exchange import MoveExchange
from .relocation import relocate
from .scoring import Stretch
from .working_plan import HOME, LIFTED, WorkingPlan

SECTIONS_SAMPLED = 1000
"""At most so many sections, evenly spaced, are examined for ties."""
MOST_FAILURES = 25
"""The search ends after so many attempts in a row gain nothing."""


def break_ties(working: WorkingPlan) -> None:
    """Place anew one job from each of a section's closest pairs. The sections with most to gain per job go first."""
    gains, exchange = {}, MoveExchange(working)
    for section in range(0, len(working.problem.sections), 1 + len(working.problem.sections) // SECTIONS_SAMPLED):
        if not exchange.affordable or working.budget.is_spent:
            return
        jobs, shortfall = _tightest_jobs(working, section)
        if len(jobs) > 1:
            gains[section] = shortfall / len(jobs)
    failures = 0
    for section in sorted(gains, key=gains.__getitem__, reverse=True):
        if failures == MOST_FAILURES or working.budget.is_spent:
            return
        jobs, _ = _tightest_jobs(working, section)
        if len(jobs) > 1 and np.count_nonzero(working.cells[jobs, 0] == HOME) <= exchange.affordable:
            failures = 0 if exchange.attempt(jobs, partial(_place_anew, working, jobs)) else failures + 1


def _tightest_jobs(working: WorkingPlan, section: int) -> tuple[Ints, float]:
    """Return one job from each of the section's closest pairs, and how far the section is below its ceiling.

    A job that has moved already is chosen first, and otherwise the shorter one, which finds a good cell more easily.
    """
    stretch, chosen = Stretch(working, section, section + 1), set[int]()
    for pair in stretch.tightest_pairs():
        movable = [job for job in pair if not working.pinned[job]]
        if movable and chosen.isdisjoint(pair):
            chosen.add(
                min(movable, key=lambda job: (working.cells[job, 0] == HOME, working.last[job] - working.first[job]))
            )
    return np.array(sorted(chosen), np.int64), stretch.shortfalls[0]


def _place_anew(working: WorkingPlan, jobs: Ints) -> bool:
    """Lift the jobs and relocate them, the longest first. Returns whether all found a cell."""
    working.cells[jobs] = LIFTED
    return all(
        relocate(working, job)
        for job in jobs[np.argsort(working.first[jobs] - working.last[jobs], kind="stable")].tolist()
    )
