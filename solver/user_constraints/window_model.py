"""The usual CP-SAT model on the stays of some free jobs, with the user's constraints on those jobs added."""

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.model import Answer, Model
from ...model.data.sections import Ints, count_present
from ...model.integer.problem import Problem
from ...model.integer.window import Window
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .named_jobs import NamedJobs


def window_around(problem: Problem, free: Ints) -> tuple[Ints, Ints, Window]:
    """Return the sections of these jobs' stays, which may be far apart, all the jobs there, and their window."""
    low, high = int(problem.first[free].min()), int(problem.last[free].max())
    jobs, window = problem.window(low, high)
    kept = np.flatnonzero(count_present(problem.first[free] - low, problem.last[free] - low, high - low))
    first, last = kept.searchsorted(window.first), kept.searchsorted(window.last)
    by_section = {name: getattr(window, name)[kept] for name in ("weights", "loads", "ceilings")}
    window = window._replace(first=first, last=last, fixed=window.fixed | ~np.isin(jobs, free), **by_section)
    return low + kept, jobs[first < last], window.only(first < last)


class WindowModel:
    """`positions` keep the constraints. They are the hint, and say where the jobs that are not `free` stand."""

    def __init__(self, constraints: NamedJobs, positions: Ints, free: Ints) -> None:
        problem, user = constraints.problem, constraints.user
        self.sections, jobs, window = window_around(problem, free)
        self._places = jobs.searchsorted(free)
        self._built = Model(window, [problem.lengths[section] for section in self.sections.tolist()], positions[jobs])
        self.model = self._built.model
        self.points = {
            job: self._built.variables.position[p] for job, p in zip(free.tolist(), self._places, strict=True)
        }

        def position(name: str, axis: int) -> cp_model.IntVar | int | None:
            if (job := constraints.job_of.get(name)) is None:
                return None
            hint = constraints.coordinate(positions, job, axis)
            if job not in self.points or problem.pinned[job]:
                return hint
            if problem.step == user.grid.step:
                return self.points[job][axis]
            scaled = self._built.variables.integer(0, problem.steps * user.grid.step, "", hint)
            self.model.add(scaled * problem.step == self.points[job][axis] * user.grid.step)
            return scaled

        wanted = [index for cluster in constraints.clusters_of(free) for index in user.clusters[cluster].constraints]
        user.copy_to(self.model, wanted, position, constraints.job_of.__contains__)

    def solve(self, budget: Budget, workers: int = 1) -> Answer:
        """Return the best positions found for the free jobs, and a bound on the score of `sections`."""
        answer = self._built.solve(budget, workers)
        work = answer.work + costs.CPSAT_CONSTRAINT * len(self.model.proto.constraints)
        return answer._replace(
            positions=None if answer.positions is None else answer.positions[self._places], work=work
        )
