"""Which of a problem's jobs the user's constraints name, and their positions in the units of the user's model."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Literal

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.user_constraints import UserConstraints, Values
from ...model.data.sections import Ints
from ...model.integer.problem import Problem
from ..search.side_constraints import Spot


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
        exact = problem.exact
        self._homes = {
            job: [round(Fraction(c) * user.grid.step / exact.step) for c in exact.points[problem.jobs[job]].tolist()]
            for job in self.job_of.values()
            if exact.has_point[problem.jobs[job]]
        }

    def coordinate(self, positions: Ints, job: int, axis: int) -> int:
        """Return a coordinate in the units of the user's model, which may be finer than the problem's.

        A job whose position is 0 is at its home, and one whose position is negative has none.
        """
        if job in self._homes and (self.problem.pinned[job] or not positions[job, 0]):
            return self._homes[job][axis]
        return int(positions[job, axis]) // self.problem.step * self.user.grid.step

    def points(self, positions: Ints, names: Iterable[str] | None = None) -> dict[str, list[int]]:
        """Return the coordinates of those of these jobs, or of all, that have a position."""
        jobs = {name: self.job_of[name] for name in (self.job_of if names is None else names) if name in self.job_of}
        axes, placed = range(self.problem.dimensions), {n: job for n, job in jobs.items() if positions[job, 0] >= 0}
        return {name: [self.coordinate(positions, job, axis) for axis in axes] for name, job in placed.items()}

    def clusters_of(self, jobs: Ints) -> list[int]:
        return sorted({cluster for job in jobs[self.named[jobs]].tolist() for cluster in self._clusters_of[job]})

    def constraints_in(self, clusters: Iterable[int]) -> list[int]:
        return [index for cluster in clusters for index in self.user.clusters[cluster].constraints]

    def tied_to(self, jobs: Ints) -> set[int]:
        """Return the jobs that share a cluster with one of these."""
        return {job for cluster in self.clusters_of(jobs) for job in self.members[cluster]}

    def add_to(
        self,
        model: cp_model.CpModel,
        spots: Mapping[int, Spot],
        positions: Ints,
        hint: Values,
        others: Literal["fixed", "anywhere", "absent"] = "fixed",
        constraints: Sequence[int] | None = None,
    ) -> dict[int, int]:
        """Add the constraints on the jobs that have `spots` to a model, and return what `copy_to` does.

        `others` says where the remaining jobs are, but for pins. Those that are fixed stand at their `positions`.
        """
        user, pinned = self.user, self.problem.pinned

        def is_placed(name: str) -> cp_model.IntVar | bool:
            if (job := self.job_of.get(name)) is None:
                return False
            if job in spots:
                return spots[job].placed
            return bool(pinned[job] or (positions[job, 0] >= 0 if others == "fixed" else others == "anywhere"))

        def position(name: str, axis: int) -> cp_model.IntVar | int | None:
            if (job := self.job_of[name]) in spots:
                return self._variable(model, spots[job], positions, job, axis)
            return self.coordinate(positions, job, axis) if pinned[job] or others == "fixed" else None

        if constraints is None:
            constraints = self.constraints_in(self.clusters_of(np.array(list(spots), np.int64)))
        variables = user.copy_to(model, constraints, position, is_placed)
        user.hint_in(model, variables, hint)
        return variables

    def _variable(self, model: cp_model.CpModel, spot: Spot, positions: Ints, job: int, axis: int) -> cp_model.IntVar:
        """Return a variable for the job's coordinate in the units of the user's model."""
        grid = self.user.grid
        if spot.stays is False and grid.step == 1:
            return spot.cell[axis]
        coordinate = model.new_int_var(0, math.floor(self.problem.space.extent / grid.unit), "")
        model.add(coordinate == grid.step * spot.cell[axis]).only_enforce_if(spot.moves)
        if spot.stays is not False:
            model.add(coordinate == self._homes[job][axis]).only_enforce_if(spot.stays)
        if positions[job, 0] >= 0:
            model.add_hint(coordinate, self.coordinate(positions, job, axis))
        return coordinate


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
