"""Which of a problem's jobs the user's constraints name, and their positions in the units of the user's model."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from ...model.cpsat.user_constraints import UserConstraints
from ...model.cpsat.user_model import in_units
from ...model.data.sections import Ints
from ...model.integer.problem import Problem


class NamedJobs:
    """A job that the problem lacks, or that is never present, is not among them: it has no position."""

    def __init__(self, problem: Problem, user: UserConstraints) -> None:
        self.problem, self.user = problem, user
        instance, job_at = problem.instance, np.full(len(problem.instance), -1)
        job_at[problem.jobs] = np.arange(len(problem.jobs))
        names = {name for cluster in user.clusters for name in cluster.ids if name in instance.index}
        self.job_of = {name: job for name in sorted(names) if (job := int(job_at[instance.index[name]])) >= 0}
        self.members = [[self.job_of[n] for n in cluster.ids if n in self.job_of] for cluster in user.clusters]
        """The jobs of each cluster."""
        self._clusters_of = defaultdict(list)
        for cluster, jobs in enumerate(self.members):
            for job in jobs:
                self._clusters_of[job].append(cluster)
        self.named = np.zeros(len(problem.jobs), bool)
        self.named[list(self._clusters_of)] = True
        self.variables = {v: (self.job_of[n], axis) for v, (n, axis) in user.coordinates.items() if n in self.job_of}
        self._pins = {
            self.job_of[name]: [in_units(coordinate, problem.space, user.grid) for coordinate in instance.pins[name]]
            for name in self.job_of.keys() & instance.pins.keys()
        }

    def coordinate(self, positions: Ints, job: int, axis: int) -> int:
        """Return a coordinate in the units of the user's model, which may be finer than the problem's."""
        if job in self._pins:
            return self._pins[job][axis]
        return int(positions[job, axis]) // self.problem.step * self.user.grid.step

    def clusters_of(self, jobs: Ints) -> list[int]:
        return sorted({cluster for job in jobs[self.named[jobs]].tolist() for cluster in self._clusters_of[job]})


class Coordinates(Mapping[int, int]):
    """The values of the user's variables for positions, worked out as they are asked for."""

    def __init__(self, named: NamedJobs, positions: Ints) -> None:
        self._named, self._positions = named, positions

    def __getitem__(self, variable: int) -> int:
        return self._named.coordinate(self._positions, *self._named.variables[variable])

    def __iter__(self) -> Iterator[int]:
        return iter(self._named.variables)

    def __len__(self) -> int:
        return len(self._named.variables)
