"""Lowering a plan's cost part by part, with a proof where one is within reach.

Each job that costs anything starts a *part*. A part's restriction gives better plans, and its relaxation a lower bound.
While the two differ the part grows, and parts that come to share a job are merged. Since parts share no job, their
bounds add up. A part that CP-SAT cannot finish is also searched in small windows.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...model.data.sections import Ints, count_met
from ...model.runtime.budget import Budget
from .goal import Goal
from .part_model import PartModel, Solution
from .working_placement import HOME, LIFTED

FIRST_WORK = 0.1
"""For each model of a part. It doubles whenever CP-SAT does not finish within it."""
MOST_PAIRS, WITHOUT_A_PLAN = 10_000, 4
"""A part in which more pairs of jobs meet grows no further, and is searched in windows alone. While one of
its jobs still needs a position, the limit is so many times higher."""
WINDOW_JOBS = 8, 24
"""A window frees between so many jobs."""


@dataclass(eq=False)
class _Part:
    jobs: Ints
    bound: float = 0
    work: float = FIRST_WORK


class Rearrangement:
    """A search on the goal's plan, in which the jobs that are not lifted must keep every rule and constraint."""

    def __init__(self, goal: Goal, seed: int, values: Mapping[int, int]) -> None:
        self.goal, self.working, self._rng = goal, goal.working, np.random.default_rng(seed)
        self.values = dict(values)
        """The values of the user's variables in the latest solutions."""
        self.conflict: Ints | None = None
        """Jobs that are proved to have no arrangement, whatever the others do."""
        self.known_bound = 0
        """A lower bound on the cost that comes from elsewhere."""
        cells = self.working.cells[:, 0]
        costly = np.flatnonzero((cells == LIFTED) | (cells != HOME) & self.working.has_home & goal.counts_moves)
        self._part_of: dict[int, _Part] = {}
        for job in costly.tolist():
            self._merge({job, *self._unpinned(goal.tied_to([job]))})

    @property
    def bound(self) -> float:
        """No plan on the grid costs less."""
        return max(sum(part.bound for part in self._parts()), self.known_bound)

    def run(self, budget: Budget, until_met: bool = False) -> None:
        """Search until the least cost is proved, or that there is no plan; or only until there is one."""
        while not budget.is_spent and not self._is_settled() and not (until_met and self.goal.is_met):
            unsettled = [part for part in self._parts() if self.goal.cost(part.jobs) > part.bound]
            has_work = False
            for part in unsettled:
                if budget.is_spent or self.conflict is not None:
                    return
                if self._part_of[part.jobs[0]] is part:
                    has_work |= self._advance(part, budget)
            if not has_work and not self._is_settled():  # only the limit on moves still ties the parts together
                if len(self._parts()) <= 1:
                    return
                self._merge(set(self._part_of))

    def _is_settled(self) -> bool:
        goal, cost, bound = self.goal, self.goal.cost(), self.bound
        if self.conflict is not None or cost <= bound:
            return True
        if goal.allowed_moves == math.inf:
            return False
        return (
            cost // goal.weight <= bound // goal.weight if goal.leave_out else goal.is_met or bound > goal.allowed_moves
        )

    def _advance(self, part: _Part, budget: Budget) -> bool:
        """Solve the part's models, and grow it if they differ. Returns whether it is worth coming back to."""
        goal, jobs = self.goal, part.jobs
        if self._count_pairs(jobs) > MOST_PAIRS * (1 if goal.cost(jobs) < math.inf else WITHOUT_A_PLAN):
            self._search_windows(part, budget)
            return True
        restricted = relaxed = self._improve(jobs, budget.part(part.work))
        around = self._around(jobs)
        if goal.cost(jobs) > part.bound:
            is_alone = (self.working.cells[around, 0] == LIFTED).all() and not goal.tied_to(jobs.tolist()) & set(
                around.tolist()
            )
            if not is_alone or (goal.leave_out and goal.allowed_moves < math.inf):
                relaxed = PartModel(goal, jobs, relaxed=True).solve(budget.part(part.work))
            part.bound = max(part.bound, relaxed.bound)
            self.conflict = jobs if relaxed.bound == math.inf else None
        if goal.cost(jobs) <= part.bound:
            return False
        if not (restricted.is_finished and relaxed.is_finished):
            self._search_windows(part, budget)
            part.work *= 2
        wanted = {*self._in_the_way(jobs, relaxed), *around[: len(jobs)].tolist()}
        if wanted and relaxed.is_finished:
            self._merge({*jobs.tolist(), *wanted})
        return bool(wanted) or not (restricted.is_finished and relaxed.is_finished)

    def _improve(self, jobs: Ints, budget: Budget) -> Solution:
        """Solve the restriction to these jobs, and keep its solution unless that costs more."""
        solution = PartModel(self.goal, jobs).solve(budget)
        if solution.cells is not None:
            before, cells = self.goal.cost(jobs), self.working.cells[jobs]
            for job, cell in zip(jobs.tolist(), solution.cells, strict=True):
                self.working.put(job, cell)
            if self.goal.cost(jobs) > before:
                self.working.cells[jobs] = cells
            else:
                self.values |= solution.values
        return solution

    def _search_windows(self, part: _Part, budget: Budget) -> None:
        """Free a few of the part's jobs around a costly one, again and again, for as much work as its models get."""
        working, windows = self.working, budget.part(2 * part.work)
        while not windows.is_spent and self.goal.cost(part.jobs) > part.bound:
            costly = part.jobs[self.goal.lifted(part.jobs)]
            centre = self._rng.choice(costly if len(costly) else part.jobs[working.cells[part.jobs, 0] != HOME])
            moment = self._rng.uniform(working.first[centre], working.last[centre])
            delays = np.maximum(np.maximum(working.first[part.jobs] - moment, moment - working.last[part.jobs]), 0)
            ranks = (delays + 1) * self._rng.exponential(size=len(delays)) * (part.jobs != centre)
            chosen = np.argsort(ranks)[: self._rng.integers(*WINDOW_JOBS)]
            self._improve(np.sort(part.jobs[chosen]), windows.part(FIRST_WORK))

    def _around(self, jobs: Ints) -> Ints:
        """Return the other unpinned jobs that are tied to these, and then those that meet them, in random order."""
        working, own = self.working, set(jobs.tolist())
        met = {other for job in own for other in self.goal.problem.meeting(*working.span([job])).tolist()}
        tied = self.goal.tied_to(own) - own
        groups = (self._rng.permutation(self._unpinned(group)) for group in (tied, met - own - tied))
        return np.concatenate(list(groups)).astype(np.int64)

    def _in_the_way(self, jobs: Ints, relaxed: Solution) -> list[int]:
        """Return the jobs that the relaxation's solution runs into."""
        working, found = self.working, set[int]()
        for job, cell in zip(jobs.tolist(), () if relaxed.cells is None else relaxed.cells, strict=False):
            if cell[0] != LIFTED:
                point = working.home[job] if cell[0] == HOME else cell.astype(object) * working.step
                found.update(working.conflicts(job, point).tolist())
        return self._unpinned(found.difference(jobs.tolist()))[: 2 * len(jobs) + 2]

    def _merge(self, jobs: set[int]) -> None:
        """Make one part of these jobs and of every part that has any of them."""
        old = list({id(part): part for job in sorted(jobs) if (part := self._part_of.get(job))}.values())
        jobs = jobs.union(*(part.jobs.tolist() for part in old))
        work = max((part.work for part in old), default=FIRST_WORK)
        merged = _Part(np.array(sorted(jobs), np.int64), sum(part.bound for part in old), work)
        self._part_of |= dict.fromkeys(jobs, merged)

    def _parts(self) -> list[_Part]:
        return [part for job, part in sorted(self._part_of.items()) if part.jobs[0] == job]

    def _unpinned(self, jobs: set[int]) -> list[int]:
        return [job for job in sorted(jobs) if not self.working.pinned[job]]

    def _count_pairs(self, jobs: Ints) -> int:
        return int(count_met(self.working.first[jobs], self.working.last[jobs]).sum()) // 2
