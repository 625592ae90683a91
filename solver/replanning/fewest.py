"""The fewest moves that make a plan feasible, by lazy constraint generation around what is wrong with it.

Each round solves a relaxation, which gives a lower bound, and completes its answer greedily, which gives a plan. At
first the relaxation only counts conflicts. Jobs that the completion cannot place are then opened to `MovesModel`, with
the jobs around them, until the plan meets the bound. Open jobs that share no neighbour are solved apart.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...model.data.result import Violation
from ...model.data.sections import Ints
from .allowance import Allowance
from .conflict_groups import components, find_groups, lift_offenders
from .ejection import make_room, send_home
from .relocation import relocate
from .working_plan import HOME, LIFTED, Plan

if TYPE_CHECKING:
    from .moves_model import Relaxed

MOST_PAIRS = 40_000
"""The largest model, in pairs of an open job and a job that it meets."""
MODEL_WORK = 1.0
"""For each part, at first. Parts that were not finished get more once there is nothing left to open."""


class FewestMoves:
    """A search that can be resumed. `violations` are those of the plan's start."""

    def __init__(self, plan: Plan, violations: Sequence[Violation], seed: int, allowance: Allowance) -> None:
        self.plan, self._seed, self._rng = plan, seed, np.random.default_rng(seed)
        self.groups = find_groups(plan, lift_offenders(plan, violations), allowance)
        is_hopeless = plan.is_overfull or (plan.pinned & ~plan.can_stay).any()
        self.bound: float = math.inf if is_hopeless else plan.moved_pins + sum(group.bound for group in self.groups)
        """No plan has fewer moves. It is infinite if no plan exists."""
        self.found: float = math.inf
        """The moves of the best plan so far."""
        self._best: Ints | None = None
        self._start, self._open = plan.cells.copy(), set[int]()
        self._model_work = MODEL_WORK
        self._solved: dict[tuple[int, ...], Relaxed] = {}

    def run(self, allowance: Allowance, enough: float = 0, most: float = math.inf) -> None:
        """Search until the best plan is proved or has only `enough` moves, or until `most` is proved too few.

        The plan is left at the best that was found, if any was.
        """
        while self.found > max(self.bound, enough) and self.bound <= most:
            wanted = self._round(allowance) - self._open
            self._open |= wanted
            finished = {jobs: part for jobs, part in self._solved.items() if part.finished}
            if allowance.is_spent or (not wanted and len(finished) == len(self._solved)):
                break
            if not wanted:
                self._solved, self._model_work = finished, 3 * self._model_work
        if self._best is not None:
            self.plan.cells[:] = self._best

    def lift_movers(self) -> None:
        """Put the plan back to its start, without the jobs that are first choices to move."""
        self.plan.cells[:] = self._start
        self.plan.cells[[job for group in self.groups for job in group.movers]] = LIFTED

    def offer(self) -> None:
        """Keep the plan, which is feasible, if it has the fewest moves so far."""
        send_home(self.plan)
        if self.plan.moves < self.found:
            self.found, self._best = self.plan.moves, self.plan.cells.copy()

    def _round(self, allowance: Allowance) -> set[int]:
        """Relax and complete once. Returns the jobs to open next."""
        plan, closed = self.plan, [group for group in self.groups if self._open.isdisjoint(group.jobs)]
        plan.cells[:] = self._start
        plan.cells[[job for group in closed for job in group.jobs]] = LIFTED
        parts = [(jobs, self._relax(jobs, allowance)) for jobs in self._independent_parts()]
        bounds = [math.inf if part.bound is None else part.bound for _, part in parts]
        self.bound = max(self.bound, plan.moved_pins + sum(bounds) + sum(group.bound for group in closed))
        if self.bound == math.inf:
            return set()
        for job, cell in (entry for _, part in parts for entry in part.cells.items()):
            plan.put(job, cell)

        failed = {group.movers[0] for group in closed if plan.has_home[list(group.movers)].sum() > group.bound}
        for job in (job for group in closed for job in sorted(group.jobs.difference(group.movers))):
            if plan.can_go_home(job):
                plan.put(job, HOME)
            else:
                failed.add(job)
        stuck = self._place_lifted(allowance)
        failed.update(stuck)
        if make_room(plan, stuck, self._rng, allowance):
            self.offer()

        wanted = {job for group in closed if not failed.isdisjoint(group.jobs) for job in group.jobs}
        for jobs, part in parts:
            if not failed.isdisjoint(part.cells):
                wanted |= self._widen(jobs, part)
        return wanted

    def _place_lifted(self, allowance: Allowance) -> list[int]:
        """Give each lifted job its best free cell, the widest first. Returns those that are still lifted."""
        lifted = np.flatnonzero(self.plan.cells[:, 0] == LIFTED)
        order = lifted[np.argsort(-self.plan.radii[lifted], kind="stable")].tolist()
        return [
            job for count, job in enumerate(order) if allowance.is_spent_after(count) or not relocate(self.plan, job)
        ]

    def _independent_parts(self) -> Iterator[tuple[int, ...]]:
        """Yield the open jobs in sets that do not meet, and have no neighbour in common that could move."""
        plan, graph = self.plan, defaultdict[int, set[int]](set)
        latest = None
        for job in sorted(self._open):
            others = plan.neighbours(job)
            earlier = [latest] if latest is not None and plan.last[latest] > plan.first[job] else []
            for other in [job, *earlier, *others[~plan.pinned[others]].tolist()]:
                graph[job].add(other)
                graph[other].add(job)
            latest = job if latest is None or plan.last[job] > plan.last[latest] else latest
        return (tuple(job for job in jobs if job in self._open) for jobs in components(graph))

    def _relax(self, jobs: tuple[int, ...], allowance: Allowance) -> "Relaxed":
        """Solve one part, unless an earlier round has. If it is too large or too late, all its jobs are lifted."""
        from .moves_model import MovesModel, Relaxed

        if jobs not in self._solved:
            if allowance.is_spent or sum(len(self.plan.neighbours(job)) + len(jobs) for job in jobs) > MOST_PAIRS:
                return Relaxed(0, dict.fromkeys(jobs, LIFTED))
            self._solved[jobs] = allowance.run(MovesModel(self.plan, jobs).solve, self._seed, self._model_work)
        return self._solved[jobs]

    def _widen(self, jobs: tuple[int, ...], part: "Relaxed") -> set[int]:
        """Return the jobs that vanished, and the shortest others on the frontier, to at least double the part.

        Short jobs are the likeliest to find a free cell, and bring the fewest new neighbours.
        """
        plan = self.plan
        frontier = [job for job in part.cells if job not in self._open and not plan.pinned[job]]
        frontier.sort(key=lambda job: plan.last[job] - plan.first[job])
        return {*frontier[: len(jobs)], *(job for job in frontier if part.cells[job] == LIFTED)}
