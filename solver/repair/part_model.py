"""The CP-SAT model of where some jobs of a plan stand: each stays at home, takes a cell of the grid, or is left out.

As a *restriction* it holds all other jobs where they are, so its solutions are plans. As a *relaxation* it ignores all
others but the pins, so its optimum is a lower bound on what these jobs cost in any plan. Variables count cells, and
what a home denies to a job is worked out exactly beforehand, so homes off the grid need no rounding.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.model import SOLVED, run_solver
from ...model.data.sections import Ints, clique_spans
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .goal import Goal
from .working_placement import HOME, LIFTED


class Solution(NamedTuple):
    cells: Ints | None
    bound: float
    """On the cost of the jobs. It is infinite if the model has no solution."""
    is_finished: bool
    values: dict[int, int]
    """Of the user's variables."""


class _Job(NamedTuple):
    cell: list[cp_model.IntVar]
    moves: cp_model.IntVar
    """Whether it takes `cell`."""
    stays: cp_model.IntVar
    placed: cp_model.IntVar


class PartModel:
    """`constraints` replaces those that name the jobs, and `obstacles` the other jobs that one job meets."""

    def __init__(
        self,
        goal: Goal,
        jobs: Ints,
        *,
        relaxed: bool = False,
        constraints: Sequence[int] | None = None,
        obstacles: Ints | None = None,
    ) -> None:
        self.goal, self.working, self.jobs, self.relaxed = goal, goal.working, jobs, relaxed
        self.problem = goal.problem
        self.model = cp_model.CpModel()
        self._free = {job: self._new_job(job) for job in jobs.tolist()}
        for place, job in enumerate(self._free):
            self._keep_from_others(job, self._obstacles(job) if obstacles is None else obstacles)
            for other in jobs[place + 1 : np.searchsorted(self.working.first[jobs], self.working.last[job])].tolist():
                self._keep_apart(job, other)
        if goal.leave_out and self.problem.dimensions == 1 and obstacles is None:
            self._limit_loads()
        wanted = goal.constraints_on(self._free) if constraints is None else constraints
        self._variables = goal.user.copy_to(self.model, wanted, self._position, self._is_placed) if goal.user else {}
        self._minimise()

    def solve(self, budget: Budget, workers: int = 1) -> Solution:
        """Search within the budget, and charge it."""
        solver, status, work = run_solver(self.model, budget, workers, linearization_level=1)
        budget.charge(work + costs.CPSAT_MODEL + costs.CPSAT_CONSTRAINT * len(self.model.proto.constraints))
        if status not in SOLVED:
            return Solution(None, math.inf if status == cp_model.INFEASIBLE else 0, status == cp_model.INFEASIBLE, {})
        cells = [
            [
                solver.value(axis) if solver.value(job.moves) else HOME if solver.value(job.stays) else LIFTED
                for axis in job.cell
            ]
            for job in self._free.values()
        ]
        solution = list(solver.response_proto.solution)
        values = {old: solution[new] for old, new in self._variables.items()}
        bound = round(solver.best_objective_bound)
        return Solution(
            np.array(cells, np.int64).reshape(-1, self.problem.dimensions), bound, status == cp_model.OPTIMAL, values
        )

    def _new_job(self, job: int) -> _Job:
        working, model, (lowest, highest) = self.working, self.model, self.working.limits(job)
        cell = [model.new_int_var(lowest, max(lowest, highest), "") for _ in range(self.problem.dimensions)]
        moves = model.new_int_var(0, int(lowest <= highest), "")
        stays = model.new_int_var(0, int(self.goal.counts_moves and working.can_stay[job]), "")
        placed = model.new_int_var(int(not self.goal.leave_out), 1, "")
        model.add(moves + stays == placed)
        is_placed, at_home = working.cells[job, 0] != LIFTED, working.cells[job, 0] == HOME and self.goal.counts_moves
        if is_placed or self.goal.leave_out:
            hints = [
                is_placed and not at_home,
                at_home,
                is_placed,
                *np.clip(working.spots(job), lowest, max(lowest, highest)),
            ]
            for variable, hint in zip([moves, stays, placed, *cell], hints, strict=True):
                model.add_hint(variable, round(float(hint)))
        return _Job(cell, moves, stays, placed)

    def _obstacles(self, job: int) -> Ints:
        others = self.working.neighbours(job)
        return others[self.working.pinned[others] if self.relaxed else ~np.isin(others, self.jobs)]

    def _keep_from_others(self, job: int, others: Ints) -> None:
        """Whether it moves or stays, the job keeps clear of these jobs, which stand still."""
        working, own = self.working, self._free[job]
        points = working.exact(others)
        self._keep_outside(own.cell, *working.blocked(job, others, points), [own.moves])
        if working.can_stay[job] and working.too_close(job, working.home[job], others, points).any():
            self.model.add_bool_or(~own.stays)

    def _keep_apart(self, one: int, other: int) -> None:
        """Two jobs that meet keep clear of each other, whichever of them move."""
        working, a, b = self.working, self._free[one], self._free[other]
        cells = min(max(-(-working.reach(one, np.array([other]))[0] // working.step), 1), self.problem.steps)
        sides = [x - y >= cells for p, q in ((a, b), (b, a)) for x, y in zip(p.cell, q.cell, strict=True)]
        self._require_any(sides, [a.moves, b.moves])
        for job, home in ((one, other), (other, one)) if self.goal.counts_moves else ():
            if working.can_stay[home]:
                mover, stayer, homes = self._free[job], self._free[home], np.array([home])
                self._keep_outside(
                    mover.cell, *working.blocked(job, homes, working.home[homes]), [mover.moves, stayer.stays]
                )
                if job == one and working.too_close(job, working.home[job], homes, working.home[homes]).any():
                    self.model.add_bool_or(~a.stays, ~b.stays)

    def _keep_outside(self, cell: list[cp_model.IntVar], first: Ints, last: Ints, given: list[cp_model.IntVar]) -> None:
        """If all of `given` hold, the cell lies in none of the boxes from `first` to `last`."""
        if len(cell) == 1 and len(first):
            taken = cp_model.Domain.from_intervals(np.hstack([first, last])[(first <= last)[:, 0]].tolist())
            self.model.add_linear_expression_in_domain(cell[0], taken.complement()).only_enforce_if(given)
            return
        for lows, highs in zip(first.tolist(), last.tolist(), strict=True):
            sides = ((axis < low, axis > high) for axis, low, high in zip(cell, lows, highs, strict=True))
            self._require_any([side for pair in sides for side in pair], given)

    def _require_any(
        self, options: Sequence[cp_model.BoundedLinearExpression | bool], given: list[cp_model.IntVar]
    ) -> None:
        choices = [self.model.new_bool_var("") for _ in options[1:]]
        conditions = [[~choice for choice in choices], *([choice] for choice in choices)]
        for option, condition in zip(options, conditions, strict=True):
            self.model.add(option).only_enforce_if([*given, *condition])

    def _limit_loads(self) -> None:
        """Add that jobs which are present together need no more room than there is. This gives the LP its bound."""
        working = self.working
        jobs = np.union1d(self.jobs, np.concatenate([self.jobs, *map(self._obstacles, self._free)]))
        sizes = (
            (2 * working.halves[jobs] + working.least) * 2 // working.step
        )  # in half cells, rounded to the weak side
        room = int((self.problem.exact.size - working.least) * 2 // working.step)
        for clique in _cliques(working.first[jobs], working.last[jobs]):
            if sizes[clique].sum() > room:
                terms = (self._free[job].placed if job in self._free else 1 for job in jobs[clique].tolist())
                self.model.add(sum(int(size) * term for size, term in zip(sizes[clique], terms, strict=True)) <= room)

    def _is_placed(self, name: str) -> cp_model.IntVar | bool:
        if (job := self.goal.job_of.get(name)) is None:
            return False
        if job in self._free:
            return self._free[job].placed
        if self.relaxed:
            return bool(self.working.pinned[job]) or not self.goal.leave_out
        return bool(self.working.cells[job, 0] != LIFTED)

    def _position(self, name: str, axis: int) -> cp_model.IntVar | int | None:
        """Return a job's coordinate in the units of the user's model, or None if it may have any."""
        working, user, job = self.working, self.goal.user, self.goal.job_of.get(name)
        assert user is not None
        if job is None:
            return None
        if (own := self._free.get(job)) is None:
            is_unknown = working.cells[job, 0] == LIFTED or (self.relaxed and not working.pinned[job])
            return None if is_unknown else self.goal.coordinate(job, axis)
        coordinate = self.model.new_int_var(0, math.floor(self.problem.space.extent / user.grid.unit), "")
        self.model.add(coordinate == user.grid.step * own.cell[axis]).only_enforce_if(own.moves)
        self.model.add(coordinate == self.goal.home_coordinate(job, axis)).only_enforce_if(own.stays)
        return coordinate

    def _minimise(self) -> None:
        goal, working, model = self.goal, self.working, self.model
        moves = sum(own.moves for job, own in self._free.items() if working.has_home[job])
        if goal.allowed_moves < math.inf and goal.leave_out:
            model.add(moves <= int(goal.allowed_moves) - (0 if self.relaxed else goal.moves() - goal.moves(self.jobs)))
        if goal.leave_out or goal.counts_moves:
            lost = sum(int(goal.losses[job]) * (1 - own.placed) for job, own in self._free.items())
            model.minimize(goal.weight * goal.leave_out * lost + goal.counts_moves * moves)


def _cliques(first: Ints, last: Ints) -> Iterator[Ints]:
    """Yield the largest sets of these ranges that have a section in common."""
    if len(first):
        first, last = clique_spans(first, last)
        yield from (np.flatnonzero((first <= clique) & (clique < last)) for clique in range(last.max()))
