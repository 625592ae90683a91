"""What a rearrangement must keep, and what it is to make least."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from ...model.cpsat.user_constraints import UserConstraints
from ...model.data.placement import Placement
from ...model.data.sections import Ints
from ...model.data.settings import MaxMoves
from ...model.integer.problem import Problem
from .working_placement import HOME, LIFTED, WorkingPlacement

MOST_LOSS = 2**30
"""Priorities that need larger whole numbers than this are rounded, and then nothing is proved the least."""


class Goal:
    """The cost of a plan: first the priority that it leaves out, and then its moves, if `max_moves` is given.

    Without `leave_out`, a job that is lifted costs infinitely much.
    """

    def __init__(
        self, working: WorkingPlacement, user: UserConstraints | None, leave_out: bool, max_moves: MaxMoves | None
    ) -> None:
        self.working, self.problem, self.user = working, working.problem, user
        self.ids = self.problem.ids_of(np.arange(len(working.cells)))
        self.leave_out, self.max_moves, self.counts_moves = leave_out, max_moves, max_moves is not None
        self.allowed_moves = max_moves - working.forced_moves if isinstance(max_moves, int) else math.inf
        self.weight = len(self.ids) + 1 if self.counts_moves else 1
        """What one unit of `losses` costs, beside 1 for a move."""
        self.losses, are_whole = whole_priorities(self.problem, self.problem.instance.priorities if leave_out else {})
        self.is_exact = are_whole and (user is None or user.grid.is_exact)
        """Whether nothing was rounded, so that a model's proof holds for the true problem."""
        named = {name for cluster in user.clusters for name in cluster.ids} if user else set()
        self.job_of = {name: job for job, name in enumerate(self.ids) if name in named}
        """The jobs that the constraints bind."""
        self._clusters_of = defaultdict(list)
        for number, cluster in enumerate(user.clusters if user else ()):
            for name in filter(self.job_of.__contains__, cluster.ids):
                self._clusters_of[self.job_of[name]].append(number)

    def lifted(self, jobs: Ints | slice = slice(None)) -> Ints:
        return np.flatnonzero(self.working.cells[jobs, 0] == LIFTED)

    def moves(self, jobs: Ints | slice = slice(None)) -> int:
        """Return how many of these jobs had a position and have another, apart from pins."""
        return int((self.working.has_home[jobs] & (self.working.cells[jobs, 0] > 0)).sum())

    def cost(self, jobs: Ints | slice = slice(None)) -> float:
        lifted = self.lifted(jobs)
        if len(lifted) and not self.leave_out:
            return math.inf
        return self.weight * int(self.losses[jobs][lifted].sum()) + self.moves(jobs) * self.counts_moves

    @property
    def is_met(self) -> bool:
        """Whether the plan as it stands could be returned."""
        return self.cost() < math.inf and self.moves() <= self.allowed_moves

    def positions(self) -> Ints:
        """Return the plan in the problem's units, with zeros for a job that is lifted. Only pins may be at home."""
        cells = self.working.cells
        return np.where(cells == HOME, self.problem.pins, np.maximum(cells, 0) * self.problem.step)

    def placement(self) -> Placement:
        """Return the positions of the jobs that are not lifted, in the user's units."""
        return self.working.placement().without(self.problem.ids_of(self.lifted()))

    def cells_of(self, placement: Placement) -> Ints:
        """Return the cells of a placement in which each job is on the grid, at its home, or missing."""
        problem, homes = self.problem, self.working.start.point_of
        cells = problem.snap(placement) // problem.step
        cells[cells[:, 0] == 0] = LIFTED
        cells[problem.pinned] = HOME
        cells[
            [job for job, name in enumerate(self.ids) if name in homes and homes[name] == placement.point_of.get(name)]
        ] = HOME
        return cells

    def coordinate(self, job: int, axis: int) -> int:
        """Return where a job that is not lifted stands, in the units of the user's model."""
        assert self.user is not None
        return int(self.working.cells[job, axis]) * self.user.grid.step or self.home_coordinate(job, axis)

    def home_coordinate(self, job: int, axis: int) -> int:
        """Return the job's home in the units of the user's model, or 0 if it cannot stay there."""
        assert self.user is not None
        return round(Fraction(self.working.home[job].tolist()[axis]) / self.working.step * self.user.grid.step)

    def constraints_on(self, jobs: Iterable[int]) -> list[int]:
        """Return the constraints of every cluster that names one of these jobs."""
        clusters = sorted({cluster for job in jobs for cluster in self._clusters_of.get(job, ())})
        return [index for cluster in clusters for index in self.user.clusters[cluster].constraints] if self.user else []

    def tied_to(self, jobs: Iterable[int]) -> set[int]:
        """Return the jobs that share a cluster with one of these."""
        names = self.user.ids_in(self.constraints_on(jobs)) if self.user else ()
        return {self.job_of[name] for name in names if name in self.job_of}


def whole_priorities(problem: Problem, by_id: Mapping[str, Fraction]) -> tuple[Ints, bool]:
    """Return whole numbers in the proportions of the jobs' priorities, and whether that is exact.

    A priority of 0 becomes a number so small that it only breaks ties, so that no job is left out without need.
    """
    if not by_id:
        return np.ones(len(problem.jobs), np.int64), True
    priorities = [by_id.get(name, 1) for name in problem.ids_of(np.arange(len(problem.jobs)))]
    distinct, zeros = set(priorities), priorities.count(0)
    scale = Fraction(math.lcm(*(p.denominator for p in distinct)), math.gcd(*(p.numerator for p in distinct)) or 1)
    largest = max(distinct, default=0) * (zeros + 1)
    is_exact = largest * scale <= MOST_LOSS
    whole = {p: max(round(p * (zeros + 1) * (scale if is_exact else MOST_LOSS / largest)), 1) for p in distinct}
    return np.array([whole[priority] for priority in priorities], np.int64), is_exact
