"""A user's constraints in terms of a problem's jobs and positions, as the search asks about them."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from ...model.cpsat.user_constraints import UserConstraints
from ...model.data.sections import Ints
from ...model.integer.problem import Problem
from ...model.integer.window import Window
from ...model.runtime.budget import Budget
from .cases import CONSTANT, Case, cases_of, holds
from .derived_zones import DerivedZones, Inequality
from .named_jobs import Coordinates, NamedJobs
from .window_model import WindowModel

ACCEPTING_WORK = 0.2
"""What CP-SAT may spend on a proposal that satisfies no known case of a cluster."""


class ProblemConstraints(NamedJobs):
    """`known` has values of the user's variables with which `positions` keep the constraints."""

    def __init__(self, problem: Problem, user: UserConstraints, positions: Ints, known: Mapping[int, int]) -> None:
        super().__init__(problem, user)
        self.known = dict(known)
        self._cases: dict[int, list[Case]] = {}
        self.known |= {v: self.coordinate(positions, *where) for v, where in self.variables.items()}

    def accept(self, positions: Ints, moved: Ints) -> bool:
        """Return whether a placement that kept the constraints still does, now that these jobs have moved."""
        user, values = self.user, Coordinates(self, positions)
        unknown = [c for c in self.clusters_of(moved) if not any(holds(case, values) for case in self._cases_of(c))]
        if not unknown:
            return True
        jobs = {name: self.job_of[name] for c in unknown for name in user.clusters[c].ids if name in self.job_of}
        axes = range(self.problem.dimensions)
        points = {name: [self.coordinate(positions, job, axis) for axis in axes] for name, job in jobs.items()}
        constraints = [index for cluster in unknown for index in user.clusters[cluster].constraints]
        with suppress(TimeoutError):
            if solved := user.solve_at(constraints, points, self.known, Budget(ACCEPTING_WORK)):
                found = solved[0]
                self._cases |= {
                    c: cases_of(user, user.clusters[c], ChainMap(found, self.known), self.job_of) for c in unknown
                }
                self.known |= {variable: value for variable, value in found.items() if variable not in self.variables}
                return True
        return False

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

    def window_search(self, positions: Ints, free: Ints) -> tuple[Ints, Callable[[Budget], tuple[Ints | None, float]]]:
        """Return these jobs and up to half as many that are tied to them, and a search for their positions."""
        tied = np.array([job for c in self.clusters_of(free) for job in self.members[c][: len(free)]], np.int64)
        tied = tied[~self.problem.pinned[tied] & ~np.isin(tied, free)]
        free = np.union1d(free, tied[: (len(free) + 1) // 2])
        return free, partial(self._solve_window, positions.copy(), free)

    def _solve_window(self, positions: Ints, free: Ints, budget: Budget) -> tuple[Ints | None, float]:
        answer = WindowModel(self, positions, free).solve(budget)
        return answer.positions, answer.work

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
