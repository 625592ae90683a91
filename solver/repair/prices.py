"""The cost of some of a plan's jobs, in whole numbers from 0: as it stands, and as a sum in a CP-SAT model."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.lexicographic import Sum
from ...model.data.numbers import common_scale
from ...model.data.sections import Ints
from ..search.side_constraints import Spot
from .working_plan import HOME, LIFTED, WorkingPlan

MOST_UNITS = 2**31
"""Preferred positions are rounded if they need more units than this from wall to wall."""


class Distances:
    """How far the jobs are from their preferred positions. A job costs nothing from `low` to `high`."""

    def __init__(self, plan: WorkingPlan) -> None:
        problem, space = plan.problem, plan.problem.space
        wishes = [problem.instance.preferred.get(name) for name in plan.ids]
        self.is_priced = np.array([wish is not None for wish in wishes], bool) & ~plan.pinned
        spacing, homes = problem.step * problem.grid.unit, set(plan.home[self.is_priced].ravel().tolist())
        lengths = [spacing, space.low, space.preferred_within, *(wish or space.low for wish in wishes)]
        _, (step, wall, within, *wished) = common_scale(
            [*lengths, *(Fraction(h) / problem.exact.scale for h in homes)], 1
        )
        whole = np.array(wished[: len(wishes)], object) - wall
        self.is_exact = type(step) is int and step * problem.steps <= MOST_UNITS
        self.step: int = step if self.is_exact else max(MOST_UNITS // problem.steps // 2, 1)
        ends = (np.clip((whole + side * within) * self.step // step, 0, self.step * problem.steps) for side in (-1, 1))
        self.low, self.high = (each.astype(np.int64) for each in ends)
        beyond = np.maximum(np.maximum(whole - within - step * problem.steps, -whole - within), 0) * self.step // step
        self.is_exact &= bool((beyond <= MOST_UNITS).all()) or not plan.goal.leave_out
        self.beyond: Ints = np.minimum(beyond, MOST_UNITS * plan.goal.leave_out).astype(np.int64)
        """How far a job's preferred position is beyond a wall. It matters only in choosing who is left out."""
        self.homes: Ints = (plan.home[:, 0].astype(object) * self.step // plan.step).astype(np.int64)

    def each(self, plan: WorkingPlan, jobs: Ints | slice = slice(None)) -> Ints:
        """Return the cost of each of these jobs."""
        cells = plan.cells[jobs, 0]
        return self._at(np.where(cells == HOME, self.homes[jobs], cells * self.step), jobs) * (cells != LIFTED)

    def sum_in(self, model: cp_model.CpModel, plan: WorkingPlan, spots: Mapping[int, Spot], *_: object) -> Sum:
        """Add a variable for the cost of each job that has a spot, and return their sum."""
        jobs, variables, total = [job for job in spots if self.is_priced[job]], [], 0
        for job, now in zip(jobs, self.each(plan, np.array(jobs, np.int64)).tolist(), strict=True):
            spot, low, high, beyond = spots[job], int(self.low[job]), int(self.high[job]), int(self.beyond[job])
            most = max(low, self.step * plan.problem.steps - high) + beyond
            variables.append(cost := model.new_int_var(0, most, ""))
            given = [] if spot.moves is True else [spot.moves]
            model.add(cost + self.step * spot.cell[0] >= low + beyond).only_enforce_if(given)
            model.add(cost - self.step * spot.cell[0] >= beyond - high).only_enforce_if(given)
            if beyond:
                model.add(cost >= beyond).only_enforce_if(given)
            if spot.stays is not False:
                model.add(cost >= int(self._at(self.homes[job], job))).only_enforce_if(spot.stays)
            model.add_hint(cost, now)
            total += most
        return Sum(cp_model.LinearExpr.sum(variables), total)

    def _at(self, positions: Ints, jobs: Ints | slice | int) -> Ints:
        outside = np.maximum(np.maximum(self.low[jobs] - positions, positions - self.high[jobs]), 0)
        return (outside + self.beyond[jobs]) * self.is_priced[jobs]


class OwnCosts:
    """The user's objective. A position's term belongs to its job, and any other to its cluster's first free job."""

    def __init__(self, plan: WorkingPlan) -> None:
        named = plan.named
        assert named is not None and named.user.objective is not None
        user, self._named = named.user, named
        self._terms, self.is_exact = named.user.objective.whole_terms()
        self._owned = defaultdict[int, list[int]](list)
        for cluster, jobs in zip(user.clusters, named.members, strict=True):
            variables = {variable for index in cluster.constraints for variable in user.constraints[index].variables}
            if free := [job for job in jobs if not plan.pinned[job]]:
                self._owned[free[0]] += sorted(variables & self._terms.keys() - user.coordinates.keys())
        for variable, (job, _) in named.variables.items():
            self._owned[job] += [variable] * (variable in self._terms and not plan.pinned[job])
        self._ends = {v: sorted(c * user.domains[v][end] for end in (0, -1)) for v, c in self._terms.items()}

    def each(self, plan: WorkingPlan, jobs: Ints | slice = slice(None)) -> np.ndarray:
        """Return the cost of each of these jobs."""
        named, positions = self._named, plan.cells * plan.problem.step

        def term(variable: int, job: int) -> int:
            if variable not in named.variables:
                return self._terms[variable] * plan.values[variable] - self._ends[variable][0]
            value = 0 if plan.cells[job, 0] == LIFTED else named.coordinate(positions, *named.variables[variable])
            return self._terms[variable] * value - self._ends[variable][0]

        chosen = np.arange(len(positions))[jobs].tolist()
        return np.array([sum(term(variable, job) for variable in self._owned.get(job, ())) for job in chosen], object)

    def sum_in(
        self,
        model: cp_model.CpModel,
        _: WorkingPlan,
        spots: Mapping[int, Spot],
        copies: Mapping[int, int],
        is_relaxed: bool,
    ) -> Sum:
        """Return the terms of the jobs that have spots. Unless `is_relaxed`, it has all others that they can change."""
        jobs = spots.keys() if is_relaxed else spots.keys() | self._named.tied_to(np.array(list(spots), np.int64))
        terms, total = [], 0
        for job, variable in [(owner, each) for owner in sorted(jobs) for each in self._owned.get(owner, ())]:
            if variable in self._named.variables and job not in spots:
                continue
            copy, (least, most) = model.get_int_var_from_proto_index(copies[variable]), self._ends[variable]
            if variable in self._named.variables and not isinstance(placed := spots[job].placed, bool):
                model.add(copy == 0).only_enforce_if(~placed)
            terms.append(self._terms[variable] * copy - least)
            total += most - least
        return Sum(cp_model.LinearExpr.sum(terms), total)
