"""Completing a partial placement, or proving that no placement exists.

Two searches take turns. The first is `fill_by_ejection`. The second decides a stretch of time exactly
around each job that has no position, with the jobs that reach out of it fixed. If the stretch is impossible even with
those jobs free, so is the problem. Failing both, the stretch is placed without regard to later arrivals, and those in
its way lose their positions: a rolling horizon. Each round tries wider stretches, up to the whole component, and gives
the narrower ones more work.
"""

from typing import NamedTuple

import numpy as np

from ...heuristics.completion import needs_kernel, pack
from ...model.data.sections import Flags, Ints
from ...model.integer.fitting import Decision, find_overfull, select
from ...model.integer.problem import Problem
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .ejection import fill_by_ejection
from .exact import decide

GROWTH, MOST_PATIENCE = 3, 10**9
"""From one round to the next, the work for each stretch grows by this factor, and the widest margin doubles."""
FIRST_EJECTIONS = 30
"""At first, ejection gives up after one fruitless step for each job, or after so many for each of the peak load."""

EJECTION_SHARE = 0.4
"""Later it gives up after this share of the last round's work. More slows the exact search, which wins at low loads."""


class Fit(NamedTuple):
    """A placement, or else jobs that are proved not to fit together, or else the sections that resisted."""

    positions: Ints | None = None
    conflict: Ints | None = None
    resisted: tuple[int, int] = (0, 0)


def fullest_start(problem: Problem, partials: list[Ints]) -> Ints:
    """Return the fullest of the partial placements, or a packing if that is fuller."""
    fullest = max(partials, key=np.count_nonzero, default=problem.pins)
    return fullest if fullest.all() else max(fullest, pack(problem), key=np.count_nonzero)


class Completion:
    """The search for the missing positions of one problem, within one budget."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.rng = np.random.default_rng(budget.seed)

    def complete(self, partial: Ints) -> Fit:
        """Find positions for the jobs that have zeros. The others must keep the rules, and few of them move."""
        problem, budget, positions, missing = self.problem, self.budget, partial, partial[:, 0] == 0
        if not missing.any():
            return Fit(positions)
        whole = select(problem.relaxed.whole, np.arange(len(missing)), problem.pinned, problem.pins)
        if (overfull := find_overfull(whole, problem.pins, missing)) is not None:
            return Fit(conflict=overfull)
        patience = costs.EJECTION * min(len(missing), FIRST_EJECTIONS * problem.sections.peak)
        outcome, number = Fit(), 0
        while outcome.positions is None and outcome.conflict is None and not (number and budget.is_spent):
            positions, spent = fill_by_ejection(problem, positions, patience, self.rng, budget), budget.spent
            outcome = self._run_round(positions, number)
            number, patience = number + 1, max(patience, EJECTION_SHARE * (budget.spent - spent))
        return outcome

    def _run_round(self, positions: Ints, number: int) -> Fit:
        """Settle each job that has no position, but for those within a stretch that has just resisted."""
        outcome = Fit(positions)
        for job in range(len(positions)):  # settling one job may leave later ones without a position
            if positions[job, 0] or self.problem.last[job] <= outcome.resisted[1]:
                continue
            if (settled := self._settle(positions, job, number)).positions is None:
                outcome = settled
                if outcome.conflict is not None or self.budget.is_spent:
                    break
        return outcome

    def decide_alone(self, jobs: Ints, patience: float) -> Decision:
        """Decide whether these jobs would fit if there were no others. Only "impossible" holds for the true rules."""
        return self._decide(self.problem.relaxed, jobs, self.problem.pinned[jobs], self.problem.pins[jobs], patience)

    def _settle(self, positions: Ints, job: int, number: int) -> Fit:
        """Try the stretches of round `number` around the job, narrowest first. A success changes `positions`."""
        problem, edges = self.problem, self.problem.sections.component_edges
        first, last = int(problem.first[job]), int(problem.last[job])
        after = np.searchsorted(edges, first, "right")
        component, load = (int(edges[after - 1]), int(edges[after])), int(problem.sections.loads[first:last].max())
        low, high = first, last
        for level in range(number + 1):
            if self.budget.is_spent:
                break
            margin, patience = 2 * load * (2**level - 1), min(GROWTH ** (number - level), MOST_PATIENCE)
            low, high = max(first - margin, component[0]), min(last + margin, component[1])
            met = problem.meeting(low, high)
            free = (problem.first[met] >= low) & (problem.last[met] <= high) & ~problem.pinned[met]
            known = free | (positions[met, 0] > 0)
            decision = self._decide(problem, met[known], ~free[known], positions[met[known]], patience)
            if decision.positions is not None:
                positions[met[known]] = decision.positions
                return Fit(positions)
            if decision.impossible:
                is_proof = problem.relaxed is problem and (free | problem.pinned[met])[known].all()
                alone = decision if is_proof else self.decide_alone(met, patience)
                if alone.impossible:
                    return Fit(conflict=met)
                if alone.positions is not None and (low, high) == component:
                    self.budget.work = 0  # the fit depends on the rounding of lengths, which no work can change
            if level and high < component[1] and self._roll(positions, met, low, patience):
                return Fit(positions)
            if (low, high) == component:
                break
        return Fit(resisted=(low, high))

    def _roll(self, positions: Ints, met: Ints, low: int, patience: float) -> bool:
        """Place anew those of `met` that arrive from `low` on, and take out later arrivals that are in their way."""
        problem = self.problem
        if not needs_kernel(problem):
            return False
        from ...heuristics.packing.greedy import WISHED, fit

        later = np.arange(met[-1] + 1, np.searchsorted(problem.first, problem.last[met].max()))
        jobs = np.append(met[(problem.first[met] >= low) | (positions[met, 0] > 0)], later[problem.pinned[later]])
        fixed = (problem.first[jobs] < low) | problem.pinned[jobs]
        placed = self._decide(problem, jobs, fixed, positions[jobs], patience).positions
        if placed is not None:
            wishes = positions.copy()
            positions[later], positions[jobs] = 0, placed
            positions[:] = fit(problem.whole, positions, later, WISHED, wishes)
        return placed is not None

    def _decide(self, problem: Problem, jobs: Ints, fixed: Flags, positions: Ints, patience: float) -> Decision:
        budget = self.budget.part(seed=int(self.rng.integers(2**63)))
        window = select(problem.whole, jobs, fixed, positions)
        decision = decide(window, positions, needs_kernel(problem), patience, budget)
        self.budget.charge(costs.STRETCH + costs.STRETCH_PER_JOB * len(jobs) + decision.work)
        return decision
