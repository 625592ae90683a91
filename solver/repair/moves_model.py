"""The CP-SAT model of the fewest moves around some open jobs. Its optimum is a lower bound for the whole placement.

An open job stays at home or takes a cell. Each other job that it meets is on the frontier: it stays, or at the price of
one move it vanishes, as if it were sure to find a cell. Variables count cells, and what a home denies to a job is
worked out exactly beforehand, so homes off the grid need no rounding.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.model import run_solver
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .working_placement import HOME, LIFTED, Cell, WorkingPlacement


class Relaxed(NamedTuple):
    bound: int | None
    """On the number of moves. None if no number of moves gives the open jobs a place."""
    cells: dict[int, Cell]
    """The best answer found, in which a job that vanishes is `LIFTED`, as all the open jobs are if there is none."""
    finished: bool = False


class MovesModel:
    """The placement must have every job at home that is to be on the frontier, and every open job that `can_stay`."""

    def __init__(self, working: WorkingPlacement, jobs: Sequence[int]) -> None:
        self.working, self.jobs, self.model = working, jobs, cp_model.CpModel()
        self.stays: dict[int, cp_model.IntVar] = {}
        self.cell = {job: self._new_cell(job) for job in jobs}
        for place, job in enumerate(jobs):
            self._keep_from_homes(job)
            for other in jobs[place + 1 :]:
                if working.first[other] < working.last[job]:
                    self._keep_apart(job, other)
        counted = [stays for job, stays in self.stays.items() if working.has_home[job]]
        self.model.minimize(len(counted) - cp_model.LinearExpr.sum(counted))
        working.budget.charge(costs.CPSAT_MODEL + costs.CPSAT_CONSTRAINT * len(self.model.proto.constraints))

    def _stays(self, job: int) -> cp_model.IntVar:
        if job not in self.stays:
            self.stays[job] = self.model.new_int_var(int(self.working.pinned[job]), int(self.working.can_stay[job]), "")
        return self.stays[job]

    def _new_cell(self, job: int) -> list[cp_model.IntVar]:
        """Return where the job goes if it does not stay."""
        (lowest, highest), stays = self.working.limits(job), self._stays(job)
        if lowest > highest:
            self.model.add_bool_or(stays)
            lowest = highest = 0
        return [self.model.new_int_var(lowest, highest, "") for _ in range(self.working.problem.dimensions)]

    def _keep_from_homes(self, job: int) -> None:
        """Whether it moves or stays, the job keeps clear of each other job that stays."""
        working, stays, others = self.working, self._stays(job), self.working.neighbours(job)
        for other, first, last in zip(
            others.tolist(), *(ends.tolist() for ends in working.blocked(job, others)), strict=True
        ):
            outside = [cp_model.Domain(low, high).complement() for low, high in zip(first, last, strict=True)]
            self._on_some_axis(self.cell[job], outside, [~stays, self._stays(other)])
        for other in working.conflicts(job, working.home[job]).tolist() if working.can_stay[job] else ():
            self.model.add_bool_or(~stays, ~self._stays(other))

    def _keep_apart(self, one: int, other: int) -> None:
        """Two jobs that both move keep clear of each other."""
        reach = self.working.reach(one, np.array([other]))[0]
        cells = min(max(-(-reach // self.working.step), 1), self.working.problem.steps)
        sides = [
            a - b for p, q in ((one, other), (other, one)) for a, b in zip(self.cell[p], self.cell[q], strict=True)
        ]
        apart = cp_model.Domain(cells, self.working.problem.steps)
        self._on_some_axis(sides, [apart] * len(sides), [~self._stays(one), ~self._stays(other)])

    def _on_some_axis(
        self, values: Sequence[cp_model.LinearExpr], domains: Sequence[cp_model.Domain], given: list[cp_model.LiteralT]
    ) -> None:
        """If all of `given` hold, then at least one of the values lies in its domain."""
        choices = [self.model.new_bool_var("") for _ in values[1:]]
        conditions = [[*given, *(~choice for choice in choices)], *([choice] for choice in choices)]
        for value, domain, condition in zip(values, domains, conditions, strict=True):
            self.model.add_linear_expression_in_domain(value, domain).only_enforce_if(condition)

    def solve(self, budget: Budget) -> Relaxed:
        solver, status, work = run_solver(self.model, budget)
        budget.charge(work)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Relaxed(None if status == cp_model.INFEASIBLE else 0, dict.fromkeys(self.jobs, LIFTED))
        cells: dict[int, Cell] = {job: HOME if solver.value(stays) else LIFTED for job, stays in self.stays.items()}
        cells |= {job: [solver.value(axis) for axis in self.cell[job]] for job in self.jobs if cells[job] == LIFTED}
        return Relaxed(round(solver.best_objective_bound), cells, status == cp_model.OPTIMAL)
