"""The fewest moves that make a placement feasible, by lazy constraint generation around what is wrong with it.

Each round solves a relaxation, which gives a lower bound, and completes its answer greedily, which gives a placement.
At first the relaxation only counts conflicts. Jobs that the completion cannot place are then opened to CP-SAT,
with the jobs around them, until the placement meets the bound. Open jobs that share no neighbour are solved apart.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...model.data.result import Violation
from ...model.data.sections import Flags, Ints
from ..goal import IMPOSSIBLE, Rank
from .conflict_groups import components, find_groups, lift_blocked
from .making_room import make_room, send_home
from .relocation import place_quickly
from .working_plan import HOME, LIFTED, Cell, Solution, WorkingPlan

MOST_PAIRS = 40_000
"""The largest model, in pairs of an open job and a job that it meets."""
MODEL_WORK = 1.0
"""For each part, at first. Parts that were not finished get more once there is nothing left to open."""


class FewestMoves:
    """A search that can be resumed. `violations` are those of the placement's start."""

    def __init__(self, working: WorkingPlan, violations: Sequence[Violation]) -> None:
        self.working, self._rng = working, np.random.default_rng(working.budget.seed)
        self.groups = find_groups(working, lift_blocked(working, violations))
        self.bound: float = working.forced_moves + sum(group.bound for group in self.groups)
        """No placement has fewer moves. It is infinite if no placement exists."""
        if working.is_hopeless:
            self.bound = math.inf
        self.found: float = math.inf
        """The moves of the best placement so far."""
        self._best: Ints | None = None
        self._start, self._open = working.cells.copy(), set[int]()
        self._model_work = MODEL_WORK
        self._solved: dict[tuple[int, ...], Solution] = {}

    @property
    def rank_bound(self) -> Rank:
        """The bound as a rank. It holds under any constraints too."""
        if self.bound == math.inf:
            return Rank() if self.working.goal.leave_out else IMPOSSIBLE
        return Rank(moves=self.bound - self.working.forced_moves)

    def run(self, enough: float = 0, most: float = math.inf, rounds: float = math.inf) -> None:
        """Search until the best placement is proved or has only `enough` moves, or until `most` is proved too few.

        The placement is left at the best that was found, or else at its start without the movers.
        """
        budget = self.working.budget
        while self.found > max(self.bound, enough) and self.bound <= most and rounds and not budget.is_spent:
            wanted, rounds = self._round() - self._open, rounds - 1
            self._open |= wanted
            finished = {jobs: part for jobs, part in self._solved.items() if part.is_finished}
            if not wanted and len(finished) == len(self._solved):
                break
            if not wanted:
                self._solved, self._model_work = finished, 3 * self._model_work
        if self._best is None:
            self.lift_movers()
        else:
            self.working.cells[:] = self._best

    def lift_movers(self) -> Flags:
        """Put the placement back to its start, without the jobs that are first choices to move, and return those."""
        self.working.cells[:] = self._start
        self.working.cells[[job for group in self.groups for job in group.movers]] = LIFTED
        return self.working.cells[:, 0] == LIFTED

    def offer(self) -> None:
        """Keep the placement, which is feasible, if it has the fewest moves so far."""
        send_home(self.working)
        if self.working.moves < self.found:
            self.found, self._best = self.working.moves, self.working.cells.copy()

    def _round(self) -> set[int]:
        """Relax and complete once. Returns the jobs to open next."""
        working, closed = self.working, [group for group in self.groups if self._open.isdisjoint(group.jobs)]
        working.cells[:] = self._start
        working.cells[[job for group in closed for job in group.jobs]] = LIFTED
        parts = [(jobs, self._relax(jobs)) for jobs in self._independent_parts()]
        bounds = [math.inf if part.bound == IMPOSSIBLE else part.bound.moves for _, part in parts]
        self.bound = max(self.bound, working.forced_moves + sum(bounds) + sum(group.bound for group in closed))
        if self.bound == math.inf or working.budget.is_spent:
            return set()
        answers = [(jobs, part.cells or dict.fromkeys(jobs, LIFTED)) for jobs, part in parts]
        for job, cell in (entry for _, cells in answers for entry in cells.items()):
            working.put(job, cell)

        failed = {group.movers[0] for group in closed if working.has_home[list(group.movers)].sum() > group.bound}
        for job in (job for group in closed for job in sorted(group.jobs.difference(group.movers))):
            if not self._open or working.can_go_home(job):  # the stayers of the groups are in no conflict
                working.put(job, HOME)
            else:
                failed.add(job)
        stuck = self._place_lifted()
        failed.update(stuck)
        if make_room(working, stuck, self._rng):
            self.offer()

        wanted = {job for group in closed if not failed.isdisjoint(group.jobs) for job in group.jobs}
        for jobs, cells in answers:
            if not failed.isdisjoint(cells):
                wanted |= self._jobs_to_open(jobs, cells)
        return wanted

    def _place_lifted(self) -> list[int]:
        """Give each lifted job a free cell, the widest first. Returns those that are still lifted."""
        lifted = np.flatnonzero(self.working.cells[:, 0] == LIFTED)
        order = lifted[np.argsort(-self.working.radii[lifted], kind="stable")].tolist()
        return [job for job in order if self.working.budget.is_spent or not place_quickly(self.working, job)]

    def _independent_parts(self) -> Iterator[tuple[int, ...]]:
        """Yield the open jobs in sets that do not meet, and have no neighbour in common that could move."""
        working, graph = self.working, defaultdict[int, set[int]](set)
        latest = None
        for job in sorted(self._open):
            if working.budget.is_spent:
                return iter([tuple(sorted(self._open))])
            others = working.neighbours(job)
            earlier = [latest] if latest is not None and working.last[latest] > working.first[job] else []
            for other in [job, *earlier, *others[~working.pinned[others]].tolist()]:
                graph[job].add(other)
                graph[other].add(job)
            latest = job if latest is None or working.last[job] > working.last[latest] else latest
        return (tuple(job for job in jobs if job in self._open) for jobs in components(graph))

    def _relax(self, jobs: tuple[int, ...]) -> Solution:
        """Solve one part, unless an earlier round has. If it is too large or too late, all its jobs are lifted."""
        from .positions_model import Others, PositionsModel

        if jobs not in self._solved:
            budget = self.working.budget
            if budget.is_spent or self._count_pairs(jobs) > MOST_PAIRS:
                return Solution(None, Rank())
            model = PositionsModel(self.working, np.array(jobs), Others.PRICED)
            self._solved[jobs] = model.solve(budget.part(self._model_work))
        return self._solved[jobs]

    def _count_pairs(self, jobs: tuple[int, ...]) -> int:
        among = len(jobs) ** 2
        return among if among > MOST_PAIRS else among + sum(len(self.working.neighbours(job)) for job in jobs)

    def _jobs_to_open(self, jobs: tuple[int, ...], cells: dict[int, Cell]) -> set[int]:
        """Return the jobs that vanished, and the shortest others on the frontier, to at least double the part.

        Short jobs are the likeliest to find a free cell, and bring the fewest new neighbours.
        """
        working = self.working
        frontier = [job for job in cells if job not in self._open and not working.pinned[job]]
        frontier.sort(key=lambda job: working.last[job] - working.first[job])
        return {*frontier[: len(jobs)], *(job for job in frontier if cells[job] == LIFTED)}
