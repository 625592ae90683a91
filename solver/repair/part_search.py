"""Lowering a plan's rank part by part, with a proof where one is within reach.

Each job that is lifted or has moved starts a *part*. A part's restriction gives better plans, and its relaxation a
lower bound. While the two differ the part grows, and parts that come to share a job are merged. Since parts share no
job, their bounds add up. A part that CP-SAT cannot finish is also searched in small windows.
"""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from ...model.data.sections import Ints, count_met
from ...model.runtime.budget import Budget
from ..goal import IMPOSSIBLE, Rank
from .positions_model import Others, PositionsModel
from .window_search import WindowSearch, keep_unless_worse
from .working_plan import HOME, LIFTED, Solution, WorkingPlan

FIRST_WORK = 0.1
"""For each model of a part. It doubles whenever CP-SAT does not finish within it."""
MOST_PAIRS, WITHOUT_A_PLAN = 10_000, 4
"""A part in which more pairs of jobs meet grows no further, and is searched in windows alone. While one of
its jobs still needs a position, the limit is so many times higher."""


@dataclass(eq=False)
class _Part:
    jobs: Ints
    bound: Rank = Rank()  # noqa: RUF009
    work: float = FIRST_WORK


class PartSearch:
    """A search on a plan in which the jobs that are not lifted keep every rule and constraint.

    `known_bound` is a lower bound on the rank that comes from elsewhere.
    """

    def __init__(self, working: WorkingPlan, known_bound: Rank, seed: int) -> None:
        self.working, self._known_bound, self._rng = working, known_bound, np.random.default_rng(seed)
        self._windows = WindowSearch(working, self._rng)
        self.conflict: Ints | None = None
        """Jobs that are proved to have no arrangement, whatever the others do."""
        cells, costly = working.cells[:, 0], working.prices is not None and working.prices.each(working) > 0
        self._part_of: dict[int, _Part] = {}
        for job in np.flatnonzero((cells == LIFTED) | (cells != HOME) & working.has_home | costly).tolist():
            if job not in self._part_of:
                self._merge({job, *self._unpinned(self._tied_to(np.array([job])))})

    @property
    def bound(self) -> Rank:
        """No plan on the grid has a lower rank."""
        return max(reduce(Rank.plus, (part.bound for part in self._parts()), Rank()), self._known_bound)

    def run(self, budget: Budget, until_acceptable: bool = False) -> None:
        """Search until the least rank is proved, or that there is no plan; or only until there is one."""
        working = self.working
        while not budget.is_spent and not working.is_settled(self.bound):
            has_work = False
            for part in [part for part in self._parts() if self._is_open(part, until_acceptable)]:
                if budget.is_spent or self.conflict is not None:
                    return
                if self._part_of[part.jobs[0]] is part:
                    has_work |= self._advance(part, budget)
            if until_acceptable and working.is_acceptable:
                return
            if not has_work and not working.is_settled(self.bound):  # only the limit on moves still ties the parts
                if len(self._parts()) <= 1:
                    return
                self._merge(set(self._part_of))

    def _is_open(self, part: _Part, until_acceptable: bool) -> bool:
        rank = self.working.rank(part.jobs)
        return rank > part.bound and bool(rank.lost or not until_acceptable or self.working.spare < 0)

    def _advance(self, part: _Part, budget: Budget) -> bool:
        """Solve the part's models, and grow it if they differ. Returns whether it is worth coming back to."""
        working, jobs = self.working, part.jobs
        has_plan = working.goal.leave_out or not working.rank(jobs).lost
        if self._count_pairs(jobs) > MOST_PAIRS * (1 if has_plan else WITHOUT_A_PLAN):
            self._search_windows(part, budget)
            return True
        restricted = relaxed = self._improve(jobs, budget.part(part.work))
        around, tied = self._around(jobs), self._tied_to(jobs)
        if working.rank(jobs) > part.bound:
            is_alone = (working.cells[around, 0] == LIFTED).all() and tied.isdisjoint(around.tolist())
            if not is_alone or (working.move_limit is not None and (working.goal.leave_out or working.prices)):
                relaxed = PositionsModel(working, jobs, Others.IGNORED).solve(budget.part(part.work))
            part.bound = max(part.bound, relaxed.bound)
            self.conflict = jobs if relaxed.bound == IMPOSSIBLE else None
        if working.rank(jobs) <= part.bound:
            return False
        if not (restricted.is_finished and relaxed.is_finished):
            self._search_windows(part, budget)
            part.work *= 2
        wanted = {*self._in_the_way(jobs, relaxed), *around[: len(jobs)].tolist()}
        if wanted and relaxed.is_finished:
            self._merge({*jobs.tolist(), *wanted})
        return bool(wanted) or not (restricted.is_finished and relaxed.is_finished)

    def _improve(self, jobs: Ints, budget: Budget) -> Solution:
        solution = PositionsModel(self.working, jobs).solve(budget)
        keep_unless_worse(self.working, solution)
        return solution

    def _search_windows(self, part: _Part, budget: Budget) -> None:
        self._windows.run(part.jobs, part.bound, budget.part(2 * part.work))

    def _tied_to(self, jobs: Ints) -> set[int]:
        return self.working.named.tied_to(jobs) if self.working.named else set()

    def _around(self, jobs: Ints) -> Ints:
        """Return the other unpinned jobs that are tied to these, and then those that meet them, in random order."""
        working, own = self.working, set(jobs.tolist())
        met = {other for job in own for other in working.problem.meeting(*working.span([job])).tolist()}
        tied = self._tied_to(jobs) - own
        groups = (self._rng.permutation(self._unpinned(group)) for group in (tied, met - own - tied))
        return np.concatenate(list(groups)).astype(np.int64)

    def _in_the_way(self, jobs: Ints, relaxed: Solution) -> list[int]:
        """Return the jobs that the relaxation's solution runs into."""
        working, found = self.working, set[int]()
        for job, cell in (relaxed.cells or {}).items():
            if cell != LIFTED:
                point = working.home[job] if cell == HOME else np.array(cell, object) * working.step
                found.update(working.conflicts(job, point).tolist())
        return self._unpinned(found.difference(jobs.tolist()))[: 2 * len(jobs) + 2]

    def _merge(self, jobs: set[int]) -> None:
        """Make one part of these jobs and of every part that has any of them."""
        old = list({id(part): part for job in sorted(jobs) if (part := self._part_of.get(job))}.values())
        jobs = jobs.union(*(part.jobs.tolist() for part in old))
        work = max((part.work for part in old), default=FIRST_WORK)
        merged = _Part(np.array(sorted(jobs), np.int64), reduce(Rank.plus, (part.bound for part in old), Rank()), work)
        self._part_of |= dict.fromkeys(jobs, merged)

    def _parts(self) -> list[_Part]:
        return [part for job, part in sorted(self._part_of.items()) if part.jobs[0] == job]

    def _unpinned(self, jobs: set[int]) -> list[int]:
        return [job for job in sorted(jobs) if not self.working.pinned[job]]

    def _count_pairs(self, jobs: Ints) -> int:
        return int(count_met(self.working.first[jobs], self.working.last[jobs]).sum()) // 2
