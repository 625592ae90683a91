"""A user's constraints in terms of a problem's jobs and positions, as the search asks about them."""

import math
from collections import ChainMap
from collections.abc import Iterator, Mapping

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.user_constraints import UserConstraints
from ...model.data.sections import Ints
from ...model.integer.problem import Problem
from ...model.integer.window import Window
from ...model.runtime.budget import Budget
from ..search.side_constraints import Spot
from .cases import CONSTANT, Case, cases_of, holds
from .derived_zones import DerivedZones, Inequality
from .named_jobs import Coordinates, NamedJobs

ACCEPTING_WORK, ACCEPTING_SECONDS = 0.2, 0.1
"""CP-SAT gets this work for a proposal that satisfies no known case of a cluster, and this long if the time is up."""


class ProblemConstraints(NamedJobs):
    """`known` has values of the user's variables with which `positions` keep the constraints."""

    def __init__(
        self, problem: Problem, user: UserConstraints, positions: Ints, known: Mapping[int, int], budget: Budget
    ) -> None:
        super().__init__(problem, user)
        self.known, self._budget = dict(known), budget
        self._cases: dict[int, list[Case]] = {}
        self.known |= {v: self.coordinate(positions, *where) for v, where in self.variables.items()}

    def accept(self, positions: Ints, moved: Ints) -> bool:
        """Return whether a placement that kept the constraints still does, now that these jobs have moved."""
        user, values = self.user, Coordinates(self, positions)
        unknown = [c for c in self.clusters_of(moved) if not any(holds(case, values) for case in self._cases_of(c))]
        if not unknown:
            return True
        points = self.points(positions, (name for cluster in unknown for name in user.clusters[cluster].ids))
        budget = self._budget.at_least(ACCEPTING_SECONDS).part(ACCEPTING_WORK)
        if isinstance(found := user.solve_at(self.constraints_in(unknown), points, self.known, budget), bool):
            return False
        self._cases |= {c: cases_of(user, user.clusters[c], ChainMap(found, self.known), self.job_of) for c in unknown}
        self.known |= {variable: value for variable, value in found.items() if variable not in self.variables}
        return True

    def restrict(self, positions: Ints, jobs: Ints, window: Window) -> tuple[Window, DerivedZones | None]:
        """Return a copy of the window of these jobs in which they cannot break a constraint, and a source of others.

        A window has the same limits on both axes, so in the square the jobs that are named are held fixed instead.
        """
        if self.problem.dimensions == 2:
            return window._replace(fixed=window.fixed | self.named[jobs]), None
        free = np.flatnonzero(~window.fixed & self.named[jobs])
        places, values = dict(zip(jobs[free].tolist(), free.tolist(), strict=True)), Coordinates(self, positions)
        clusters = [list(self._on_window(cluster, places, values)) for cluster in self.clusters_of(jobs[free])]
        if not (binding := [cases for cases in clusters if all(cases)]):
            return window, None
        zones = DerivedZones(window, binding)
        window = window._replace(lowest=window.lowest.copy(), highest=window.highest.copy())
        zones.draw(window, positions[jobs])
        return window, zones

    def denied_cells(self, positions: Ints, job: int) -> Ints:
        """Return the ends of each run of cells on the line at which no known case holds, if only this job moves.

        A cluster whose cases allow a single cell, as a rigid one's do, denies none. Only `accept` can tell there.
        """
        values, step, steps, denied = Coordinates(self, positions), self.problem.step, self.problem.steps, list[int]()
        for cluster in self.clusters_of(np.array([job])):
            allowed = []
            for rows in self._on_window(cluster, {job: 0}, values):
                ends = [(terms[0] > 0, -constant / terms[0] / step) for terms, constant in rows]
                low = max([0, *(math.ceil(end) for is_low, end in ends if is_low)])
                high = min([steps, *(math.floor(end) for is_low, end in ends if not is_low)])
                allowed += [[low, high]] * (low <= high)
            if (domain := cp_model.Domain.from_intervals(allowed)).size() > 1:
                denied += domain.complement().intersection_with(cp_model.Domain(0, steps)).flattened_intervals()
        return np.array(denied, np.int64).reshape(-1, 2)

    def with_tied(self, free: Ints) -> Ints:
        """Return these jobs, and up to half as many that are tied to them."""
        tied = np.array([job for c in self.clusters_of(free) for job in self.members[c][: len(free)]], np.int64)
        tied = tied[~self.problem.pinned[tied] & ~np.isin(tied, free)]
        return np.union1d(free, tied[: (len(free) + 1) // 2])

    def impose(self, model: cp_model.CpModel, spots: Mapping[int, Spot], positions: Ints) -> None:
        """Add the constraints on these jobs to a model. The other jobs stand at their positions."""
        self.add_to(model, spots, positions, dict(self.known))

    def _cases_of(self, cluster: int) -> list[Case]:
        if cluster not in self._cases:
            self._cases[cluster] = cases_of(self.user, self.user.clusters[cluster], self.known, self.job_of)
        return self._cases[cluster]

    def _on_window(self, cluster: int, places: Mapping[int, int], values: Coordinates) -> Iterator[list[Inequality]]:
        """Yield the cases that the fixed jobs leave possible, on the free jobs at these `places` of a window."""
        scale = self.user.grid.step / self.problem.step
        for case in self._cases_of(cluster):
            rows: list[Inequality] = []
            for expression in case:
                free = {v: places[job] for v in expression if v != CONSTANT and (job := self.variables[v][0]) in places}
                constant = sum(c if v == CONSTANT else c * values[v] for v, c in expression.items() if v not in free)
                if free:
                    rows.append(({place: expression[v] * scale for v, place in free.items()}, float(constant)))
                elif constant < 0:
                    break
            else:
                yield rows
