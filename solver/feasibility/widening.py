"""The largest least clearance that can be found: bisection, in rounds of growing work."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ...heuristics.completion import keep_feasible, pack
from ...model.data.errors import InfeasibleError, InputError
from ...model.data.numbers import spellable
from ...model.data.sections import Ints
from ...model.integer.gaps import clearances
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from .repair import GROWTH, Repair

FIRST_WORK, SECONDS_PER_JOB = 0.03, 2e-5
"""The work of a trial in the first round, and what it costs for each job to set one up."""
CLOSE_ENOUGH, PROVING_WORK = 1e-3, 0.3
"""Within this share of a clearance that is undecided, a round ends. Within it of a bound, trials get no more work."""


class Widest(NamedTuple):
    problem: Problem
    """The problem with that least clearance, which is rounded down so that it is spelled in full."""
    positions: Ints
    proved: bool


def widen(problem: Problem, plans: list[Ints], budget: Budget) -> Widest:
    """Raise the tightest moment from that of the best of the feasible `plans`."""
    if not len(problem.jobs):
        return Widest(problem, plans[0], True)
    search = _Bisection(problem, plans, budget)
    work = FIRST_WORK
    while search.reached + 1 < search.refuted and not budget.is_spent:
        search.run_round(work)
        if work >= PROVING_WORK and search.refuted - search.reached <= CLOSE_ENOUGH * search.reached:
            break
        work *= GROWTH
    least = spellable(search.reached * problem.grid.unit)
    is_exact = problem.relaxed is problem and not problem.slack
    return Widest(_with_clearance(problem, least), search.positions, is_exact and search.reached + 1 >= search.refuted)


def _with_clearance(problem: Problem, least: Fraction) -> Problem:
    return Problem(problem.instance, replace(problem.space, min_clearance=least), problem.depth)


class _Bisection:
    """Clearances count units. `positions` keeps that of `reached`, and none keeps that of `refuted`."""

    def __init__(self, problem: Problem, plans: list[Ints], budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.positions = max(plans, key=self._tightest)
        self.reached, self.refuted = max(self._tightest(self.positions), 0), int(problem.ceilings.min()) + 1

    def run_round(self, work: float) -> None:
        """Try the largest clearance that is not refuted, as it is often reached, and then bisect."""
        failed, trial = self.refuted, self.refuted - 1
        while self.reached < trial and not self.budget.is_spent:
            if not self._try(trial, work):
                failed = trial
            if failed < self.refuted and failed - self.reached <= CLOSE_ENOUGH * self.reached:
                break
            trial = (self.reached + failed) // 2

    def _try(self, least: int, work: float) -> bool:
        setting_up = SECONDS_PER_JOB * len(self.positions)
        self.budget.charge(setting_up)
        try:
            problem = _with_clearance(self.problem, least * self.problem.grid.unit)
        except (InfeasibleError, InputError):  # a pin or a single job rules it out
            self.refuted = least
            return False
        seed = self.budget.seed + int(self.budget.spent * 1e6)
        repair = Repair(problem, self.budget.part(work * math.ceil(setting_up / FIRST_WORK), seed=seed))
        partials = keep_feasible(problem, self.positions), pack(problem)
        outcome = repair.complete(max(partials, key=lambda partial: (partial[:, 0] > 0).sum()))
        if outcome.positions is not None:
            self.positions, self.reached = outcome.positions, max(least, self._tightest(outcome.positions))
        elif outcome.conflict is not None:
            self.refuted = least
        return outcome.positions is not None

    def _tightest(self, positions: Ints) -> int:
        """Return a least clearance that the placement surely keeps, even if pins were rounded."""
        return int(clearances(self.problem.whole, positions).min()) - 2 * self.problem.slack
