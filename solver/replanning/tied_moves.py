"""Raising a clearance that several equal gaps hold down, by ruin and recreate.

No single move gains there, and at high loads, where such ties are the rule, CP-SAT is too slow.
"""

from functools import partial

import numpy as np

from ...model.data.sections import Ints
from .allowance import Allowance
from .move_exchange import Trader
from .relocation import relocate
from .scoring import Stretch
from .working_plan import HOME, LIFTED, Plan

SECTIONS_SAMPLED = 1000
MOST_FAILURES = 25
"""The search ends after so many attempts in a row gain nothing."""


def break_ties(plan: Plan, limit: int | None, allowance: Allowance) -> None:
    """Place anew one job from each of a section's smallest gaps. The sections with most to gain per job go first."""
    hopes, trader = {}, Trader(plan, limit, allowance)
    for section in range(0, len(plan.sections), 1 + len(plan.sections) // SECTIONS_SAMPLED):
        if not trader.affordable or allowance.is_spent:
            return
        jobs, shortfall = _culprits(plan, section)
        if len(jobs) > 1:
            hopes[section] = shortfall / len(jobs)
    failures = 0
    for section in sorted(hopes, key=hopes.__getitem__, reverse=True):
        if failures == MOST_FAILURES or allowance.is_spent:
            return
        jobs, _ = _culprits(plan, section)
        if len(jobs) > 1 and np.count_nonzero(plan.cells[jobs, 0] == HOME) <= trader.affordable:
            failures = 0 if trader.attempt(jobs, partial(_place_anew, plan, jobs)) else failures + 1


def _culprits(plan: Plan, section: int) -> tuple[Ints, float]:
    """Return one job from each of the section's smallest gaps, and how far the section is below its ceiling.

    A job that has moved already is chosen first, and otherwise the shorter one, which finds a good cell more easily.
    """
    stretch, chosen = Stretch(plan, section, section + 1), set[int]()
    for pair in stretch.tightest_pairs():
        movable = [job for job in pair if not plan.pinned[job]]
        if movable and chosen.isdisjoint(pair):
            chosen.add(min(movable, key=lambda job: (plan.cells[job, 0] == HOME, plan.last[job] - plan.first[job])))
    return np.array(sorted(chosen), np.int64), stretch.shortfalls[0]


def _place_anew(plan: Plan, jobs: Ints) -> bool:
    """Lift the jobs and relocate them, the longest first. Returns whether all found a cell."""
    plan.cells[jobs] = LIFTED
    return all(
        relocate(plan, job) for job in jobs[np.argsort(plan.first[jobs] - plan.last[jobs], kind="stable")].tolist()
    )
