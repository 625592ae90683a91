"""A placement that is being changed, and the exact tests of where a job may stand."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ...model.data.placement import Placement
from ...model.data.sections import Flags, Floats, Ints, spread
from ...model.integer.lengths import Exact
from ...model.integer.problem import Problem
from ...model.runtime import costs
from ...model.runtime.budget import Budget

HOME, LIFTED = 0, -1
Cell = Sequence[int] | Ints | int
"""A number of grid steps from the low wall on each axis, or `HOME`, or `LIFTED`."""
Answer = TypeVar("Answer")
SMALL_SIZE = 2**30
"""Below this, exact lengths are held as machine integers, which are much faster, and whose products cannot overflow."""


class WorkingPlacement:
    """The jobs of a problem, each of which is at its home, on a cell of the grid, or lifted out of the placement.

    A job's home is its pin, or else its position in the start, which must be the problem's `homes`. It need not be on
    the grid, so whether jobs conflict is decided on the problem's exact lengths. All work is charged to `budget`.
    """

    def __init__(self, problem: Problem, start: Placement, budget: Budget) -> None:
        self.problem, self.start, self.budget = problem, start, budget
        self.first, self.last, self.pinned = problem.first, problem.last, problem.pinned
        instance, exact, jobs = problem.instance, problem.exact, problem.jobs
        self.step, self.least = exact.step, min(exact.least(problem.space.min_clearance), exact.size)
        kind = np.int64 if exact.are_whole and exact.size < SMALL_SIZE else object
        self._is_allowed = exact.allows_points(problem.space.min_clearance)
        self.halves: Exact = exact.halves[jobs].astype(kind)
        self.has_home: Flags = exact.has_point[jobs]
        self.can_stay: Flags = self._is_allowed[jobs]
        """False for a job that has no home, or whose home is known to break a rule whatever the other jobs do."""
        self.home: Exact = np.where(self.can_stay[:, None], exact.points[jobs], 0).astype(kind)
        self.cells: Ints = np.repeat(np.where(self.can_stay, HOME, LIFTED)[:, None], problem.dimensions, axis=1)

        # A job of zero length meets no other, so it stays if it can, and otherwise goes to the middle.
        self._displaced = ~exact.is_present & ~self._is_allowed
        moved_pins = sum(start.point_of.get(name, pin) != pin for name, pin in instance.pins.items())
        self.forced_moves = moved_pins + int(np.count_nonzero(self._displaced & exact.has_point))

        self.radii: Floats = (self.halves / self.step).astype(np.float64)
        self.ceilings: Floats = exact.ceilings() / float(problem.step * problem.grid.unit)
        self.extent = float(exact.size / self.step)
        """Scores only rank the choices, so these and the `spots` are floats that count grid steps."""
        self._home_spots: Floats = (self.home / self.step).astype(np.float64)

    def run(self, stage: str, budget: Budget, step: Callable[[], Answer]) -> Answer:
        """Run one stage as `Budget.run` does, with its work charged to this budget."""

        def charged(part: Budget) -> Answer:
            outer, self.budget = self.budget, part
            try:
                return step()
            finally:
                self.budget = outer

        return budget.run(stage, charged)

    @property
    def is_hopeless(self) -> bool:
        """Whether a section is overfull, a pin breaks a rule, or a job of zero length has no cell."""
        problem = self.problem
        needed = spread(problem.sections.loads, problem.dimensions).astype(object) * self.least
        lowest, highest = problem.limits[:, self._displaced]
        faults = problem.exact.rooms() < needed, self.pinned & ~self.can_stay, lowest > highest
        return any(fault.any() for fault in faults)

    @property
    def homes_are_on_grid(self) -> bool:
        problem = self.problem
        may_stay = self._is_allowed.copy()
        may_stay[problem.jobs] = self.can_stay
        may_stay[[problem.instance.index[name] for name in problem.instance.pins]] = False
        return not (problem.exact.points[may_stay] % self.step).any()

    @property
    def moves(self) -> int:
        """The number of jobs that had a position and have left it."""
        return self.forced_moves + int(np.count_nonzero((self.cells[:, 0] != HOME) & self.has_home))

    def spare(self, limit: int | None) -> int:
        """Return how many more moves the limit allows. Without one, the moves may not increase."""
        return 0 if limit is None else limit - self.moves

    def changed(self) -> Ints:
        """Return the jobs that are not at home: those that moved, and the new ones."""
        return np.flatnonzero(self.cells[:, 0])

    def put(self, jobs: Ints | int, cells: Cell) -> None:
        """Put the jobs on the cells. One whose cell is its home is then at `HOME`."""
        self.cells[jobs] = cells
        is_home = self.can_stay[jobs] & (self.cells[jobs, 0] > 0) & (self.exact(jobs) == self.home[jobs]).all(axis=-1)
        self.cells[jobs] *= ~is_home[..., None]

    def exact(self, jobs: Ints | int) -> Exact:
        cells = self.cells[jobs]
        return np.where(cells > 0, cells.astype(self.home.dtype) * self.step, self.home[jobs])

    def spots(self, jobs: Ints | int) -> Floats:
        """Return the jobs' positions in steps."""
        return np.where(self.cells[jobs] > 0, self.cells[jobs], self._home_spots[jobs])

    def meeting(self, low: int, high: int) -> Ints:
        """Return the jobs that are present in any of the sections from `low` up to `high`, and are not lifted."""
        jobs = self.problem.meeting(low, high)
        return jobs[self.cells[jobs, 0] != LIFTED]

    def neighbours(self, job: int, lifted: bool = False) -> Ints:
        """Return the other jobs that the job meets; the lifted ones only if asked."""
        jobs = (self.problem if lifted else self).meeting(self.first[job], self.last[job])
        self.budget.charge(costs.NEIGHBOURS + costs.PER_NEIGHBOUR * len(jobs))
        return jobs[jobs != job]

    def span(self, jobs: Ints | Sequence[int]) -> tuple[int, int]:
        """Return the range of sections that holds all these jobs."""
        return int(self.first[jobs].min()), int(self.last[jobs].max())

    def conflicts(self, job: int, point: Exact) -> Ints:
        """Return the jobs that this one would clash with or be too close to, if it stood at the point."""
        others = self.neighbours(job)
        return others[self.too_close(job, point, others, self.exact(others))]

    def too_close(self, job: int, point: Exact, others: Ints, points: Exact) -> Flags:
        """Return, for each of the others at its point, whether the job at this point would conflict with it."""
        distances = np.abs(points - point).max(axis=1)
        return (distances < self.reach(job, others)) | (distances == 0)

    def can_go_home(self, job: int) -> bool:
        return bool(self.can_stay[job]) and not len(self.conflicts(job, self.home[job]))

    def reach(self, job: int, others: Ints) -> Exact:
        """Return how far the job's centre must be from each other job's."""
        return self.halves[others] + (self.halves[job] + self.least)

    def blocked(self, job: int, others: Ints, points: Exact | None = None) -> tuple[Ints, Ints]:
        """Return, for each other job and axis, the first and the last cell that it denies to this job.

        The others are where they now stand, unless `points` are given.
        """
        centres = self.exact(others) if points is None else points
        reach, steps = self.reach(job, others)[:, None], self.problem.steps
        first = np.where(reach > 0, (centres - reach) // self.step + 1, -(-centres // self.step))
        last = np.where(reach > 0, -(-(centres + reach) // self.step) - 1, centres // self.step)
        return np.clip(first, 0, steps).astype(np.int64), np.clip(last, 0, steps).astype(np.int64)

    def limits(self, job: int) -> tuple[int, int]:
        """Return the first and the last cell that the walls and the job's zone leave it, on any axis."""
        problem = self.problem
        return int(problem.lowest[job]) // problem.step, int(problem.highest[job]) // problem.step

    def placement(self) -> Placement:
        """Return the positions in the user's units and order. A lifted job is on the low wall."""
        problem, stays = self.problem, self._is_allowed.copy()
        stays[problem.jobs] = self.cells[:, 0] == HOME
        on_grid = problem.placement(np.maximum(self.cells, 0) * problem.step)
        homes = {**self.start.point_of, **problem.instance.pins}
        choices = zip(on_grid.ids, on_grid.points, stays.tolist(), strict=True)
        return Placement(on_grid.ids, tuple(homes[name] if is_home else point for name, point, is_home in choices))
