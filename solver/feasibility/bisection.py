"""The search for the largest least clearance: bisection, in rounds of growing work."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ...model.data.sections import Ints
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .completing import GROWTH

FIRST_WORK = 0.03
"""The work that a trial gets in the first round, beyond what it costs to set up."""
CLOSE_ENOUGH, PROVING_WORK = 1e-3, 0.3
"""A round ends within this share of an undecided trial. Within it of a refuted one, the work grows only this far."""


class Reached(NamedTuple):
    clearance: Fraction
    positions: Ints
    """A placement that keeps that clearance everywhere."""


Attempt = Callable[[Fraction, Budget], Reached | bool]
"""Looks for a placement that keeps a clearance. Without one, it returns whether it has proved that none exists."""


def largest_clearance(
    start: Reached, ceiling: Fraction, unit: Fraction, attempt: Attempt, budget: Budget
) -> tuple[Reached, bool]:
    """Return the placement with the largest least clearance found, and whether one more `unit` is proved impossible.

    No placement keeps more than `ceiling`.
    """
    search = _Bisection(start, (ceiling // unit + 1) * unit, unit, attempt, budget)
    work = FIRST_WORK + costs.TRIAL_PER_JOB * len(start.positions)
    while not search.is_proved and search.has_time:
        search.run_round(work)
        if work >= PROVING_WORK and search.is_near(search.refuted):
            break
        work *= GROWTH
    return search.best, search.is_proved


class _Bisection:
    def __init__(self, best: Reached, refuted: Fraction, unit: Fraction, attempt: Attempt, budget: Budget) -> None:
        self.best, self.refuted, self.unit, self.attempt, self.budget = best, refuted, unit, attempt, budget
        self._trials, self._seconds = 0, costs.TRIAL_PER_JOB * len(best.positions)

    @property
    def is_proved(self) -> bool:
        return self.best.clearance + self.unit >= self.refuted

    @property
    def has_time(self) -> bool:
        """Whether there is time for a trial like the last. On a large input, much of one cannot be cut short."""
        return not self.budget.is_spent and self.budget.seconds_left > self._seconds

    def is_near(self, clearance: Fraction) -> bool:
        return clearance - self.best.clearance <= CLOSE_ENOUGH * self.best.clearance

    def run_round(self, work: float) -> None:
        """Bisect between the best clearance and the least that fails with this work, with shortcuts.

        If the first two trials succeed, the largest that is left is tried, since the ceiling is often reached. If both
        fail, or a placement keeps more than was asked, jobs that cannot move often set it, so one unit more is tried.
        """
        failed, has_surplus = self.refuted, False
        outcomes: list[bool] = []
        while (units := math.ceil((failed - self.best.clearance) / self.unit)) > 1 and self.has_time:
            is_held = has_surplus or outcomes == [False, False]
            units = 1 if is_held else units - 1 if outcomes == [True, True] else units // 2
            trial = self.best.clearance + units * self.unit
            outcomes.append(self._try(trial, work))
            failed, has_surplus = failed if outcomes[-1] else trial, units > 1 and self.best.clearance > trial
            if failed < self.refuted and self.is_near(failed):
                break

    def _try(self, clearance: Fraction, work: float) -> bool:
        budget, began = self.budget, self.budget.reporter.elapsed
        budget.charge(costs.TRIAL_PER_JOB * len(self.best.positions))
        outcome = self.attempt(clearance, budget.part(work, seed=budget.seed + self._trials))
        self._trials, self._seconds = self._trials + 1, budget.reporter.elapsed - began
        if isinstance(outcome, Reached):
            self.best = outcome
        elif outcome:
            self.refuted = clearance
        return isinstance(outcome, Reached)
