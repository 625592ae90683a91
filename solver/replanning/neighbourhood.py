"""The CP-SAT model of the objective for a few free jobs, each of which stays at home or moves to the grid."""

import math
from fractions import Fraction

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.model import Model, run_solver
from ...model.data.sections import Ints, spread, sum_present
from ...model.integer.window import Window
from ...model.runtime.budget import Budget
from .working_plan import HOME, Exact, Plan

MOST_UNITS = 2**24
"""Homes off the grid are rounded where they would need more units than this from wall to wall."""


class Neighbourhood:
    """The usual `Model` on a window whose every unit is a position, with the grid and the limit on moves added."""

    def __init__(self, plan: Plan, free: Ints, most_moves: int) -> None:
        self.plan, self.jobs = plan, plan.meeting(*plan.span(free))
        self.free = np.searchsorted(self.jobs, free)
        """The places of the free jobs in `jobs`."""
        homes = plan.home[free[plan.can_stay[free]]]
        lengths = {plan.size, plan.least, *plan.halves[self.jobs], *plan.exact(self.jobs).ravel(), *homes.ravel()}
        needed = math.lcm(*(Fraction(length, plan.step).denominator for length in lengths))
        self.step = min(needed, max(MOST_UNITS // plan.steps, 1))
        window, hint = self._window(is_rounded=self.step < needed), self._units(plan.exact(self.jobs))
        self.built = Model(window, plan.sections.lengths[slice(*plan.span(free))].tolist(), hint)
        self.stays = [self._stay_or_move(place) for place in self.free.tolist()]
        counted = [stays for stays, job in zip(self.stays, free, strict=True) if plan.has_home[job]]
        self.built.model.add(cp_model.LinearExpr.sum(counted) >= len(counted) - most_moves)
        plan.work += 0.01 + 5e-5 * len(self.built.model.proto.constraints)

    def _units(self, lengths: Exact) -> Ints:
        return np.array(lengths * self.step // self.plan.step, np.int64)

    def _window(self, is_rounded: bool) -> Window:
        """Rounding errs towards allowing a placement, so that jobs that touch at their homes can stay there."""
        plan, jobs = self.plan, self.jobs
        low, high = plan.span(jobs[self.free])
        first, last = np.maximum(plan.first[jobs], low) - low, np.minimum(plan.last[jobs], high) - low
        size, least = self._units(np.array([plan.size, plan.least], object)).tolist()
        least = max(least - is_rounded, 0 if plan.instance.has_widths else 1)
        halves, loads = self._units(plan.halves[jobs]), plan.sections.loads[low:high]
        ceilings = (size - 2 * sum_present(first, last, halves, high - low)) // spread(loads, plan.dimensions)
        fixed, lowest = ~np.isin(jobs, jobs[self.free]), np.ones(len(jobs), np.int64)
        return Window(
            first, last, fixed, halves, lowest, size - lowest, plan.weights[low:high], loads, ceilings, size, 1, least
        )

    def _stay_or_move(self, place: int) -> cp_model.IntVar:
        """Return a literal that puts the job at home if it is true, and on a cell within its limits if not."""
        plan, job, variables, model = self.plan, int(self.jobs[place]), self.built.variables, self.built.model
        (lowest, highest), home = plan.limits(job), self._units(plan.home[job]).tolist()
        stays = variables.integer(int(lowest > highest), int(plan.can_stay[job]), "", int(plan.cells[job, 0] == HOME))
        for axis, coordinate in enumerate(variables.position[place]):
            cell = variables.integer(lowest, max(lowest, highest), "", int(plan.spots(job)[axis]))
            model.add(coordinate == self.step * cell).only_enforce_if(~stays)
            model.add(coordinate == home[axis]).only_enforce_if(stays)
        return stays

    def solve(self, budget: Budget) -> Ints | None:
        """Return the cells of the free jobs in the best answer found."""
        solver, status, work = run_solver(self.built.model, budget)
        self.plan.work += work
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        positions = [self.built.variables.position[place] for place in self.free.tolist()]
        cells = np.array([[solver.value(coordinate) // self.step for coordinate in point] for point in positions])
        return np.where([[solver.value(stays)] for stays in self.stays], HOME, cells)
