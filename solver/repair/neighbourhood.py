"""The CP-SAT model of the objective for a few free jobs, each of which stays at home or moves to the grid."""

import math
from fractions import Fraction

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.model import Model, run_solver
from ...model.data.sections import Ints, spread
from ...model.integer.lengths import Exact
from ...model.integer.window import Window
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .working_placement import HOME, WorkingPlacement

MOST_UNITS = 2**24
"""Homes off the grid are rounded where they would need more units than this from wall to wall."""


class Neighbourhood:
    """The usual `Model` on a window whose every unit is a position, with the grid and the limit on moves added."""

    def __init__(self, working: WorkingPlacement, free: Ints, most_moves: int) -> None:
        self.working, self.jobs = working, working.meeting(*working.span(free))
        self.free = np.searchsorted(self.jobs, free)
        """The places of the free jobs in `jobs`."""
        homes = working.home[free[working.can_stay[free]]]
        lengths = {
            working.problem.exact.size,
            working.least,
            *working.halves[self.jobs],
            *working.exact(self.jobs).ravel(),
            *homes.ravel(),
        }
        needed = math.lcm(*(Fraction(length, working.step).denominator for length in lengths))
        self.step = min(needed, max(MOST_UNITS // working.problem.steps, 1))
        window, hint = self._window(is_rounded=self.step < needed), self._units(working.exact(self.jobs))
        self.built = Model(window, working.problem.lengths[slice(*working.span(free))], hint)
        self.stays = [self._stay_or_move(place) for place in self.free.tolist()]
        counted = [stays for stays, job in zip(self.stays, free, strict=True) if working.has_home[job]]
        self.built.model.add(cp_model.LinearExpr.sum(counted) >= len(counted) - most_moves)
        working.budget.charge(costs.NEIGHBOURHOOD + costs.CPSAT_CONSTRAINT * len(self.built.model.proto.constraints))

    def _units(self, lengths: Exact) -> Ints:
        return np.array(lengths * self.step // self.working.step, np.int64)

    def _window(self, is_rounded: bool) -> Window:
        """Rounding errs towards allowing a placement, so that jobs that touch at their homes can stay there."""
        working, jobs = self.working, self.jobs
        problem, (_, window) = working.problem, working.problem.window(*working.span(jobs[self.free]))
        size, least = self._units(np.array([problem.exact.size, working.least], object)).tolist()
        window = window._replace(
            fixed=~np.isin(jobs, jobs[self.free]),
            halves=self._units(working.halves[jobs]),
            lowest=np.full(len(jobs), 1),
            highest=np.full(len(jobs), size - 1),
            size=size,
            step=1,
            least=max(least - is_rounded, 0 if problem.instance.has_widths else 1),
        )
        return window._replace(ceilings=window.room() // spread(window.loads, problem.dimensions))

    def _stay_or_move(self, place: int) -> cp_model.IntVar:
        """Return a literal that puts the job at home if it is true, and on a cell within its limits if not."""
        working, job, variables, model = self.working, int(self.jobs[place]), self.built.variables, self.built.model
        (lowest, highest), home = working.limits(job), self._units(working.home[job]).tolist()
        stays = variables.integer(
            int(lowest > highest), int(working.can_stay[job]), "", int(working.cells[job, 0] == HOME)
        )
        for axis, coordinate in enumerate(variables.position[place]):
            cell = variables.integer(lowest, max(lowest, highest), "", int(working.spots(job)[axis]))
            model.add(coordinate == self.step * cell).only_enforce_if(~stays)
            model.add(coordinate == home[axis]).only_enforce_if(stays)
        return stays

    def solve(self, budget: Budget) -> Ints | None:
        """Return the cells of the free jobs in the best answer found."""
        solver, status, work = run_solver(self.built.model, budget)
        budget.charge(work)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        positions = [self.built.variables.position[place] for place in self.free.tolist()]
        cells = np.array([[solver.value(coordinate) // self.step for coordinate in point] for point in positions])
        return np.where([[solver.value(stays)] for stays in self.stays], HOME, cells)
