"""The plan that a run works on, and the exact tests of where a job may stand."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

import numpy as np

from ...model.data.placement import Placement
from ...model.data.sections import Flags, Floats, Ints, spread
from ...model.integer.lengths import Exact
from ...model.integer.problem import Problem
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from ..goal import IMPOSSIBLE, Goal, Rank

if TYPE_CHECKING:
    from ...model.cpsat.user_constraints import UserConstraints
    from ..user_constraints.named_jobs import NamedJobs
    from ..user_constraints.on_problem import ProblemConstraints

HOME, LIFTED = 0, -1
Cell = Sequence[int] | Ints | int
"""A number of grid steps from the low wall on each axis, or `HOME`, or `LIFTED`."""
Answer = TypeVar("Answer")
SMALL_SIZE = 2**30
"""Below this, exact lengths are held as machine integers, which are much faster, and whose products cannot overflow."""


class Prices(Protocol):
    is_exact: bool

    def each(self, plan: "WorkingPlan", jobs: Ints | slice = ...) -> np.ndarray:
        """Return the cost of each of these jobs."""
        ...

    def sum_in(
        self, model: Any, plan: "WorkingPlan", spots: Any, copies: Mapping[int, int], is_relaxed: bool, /
    ) -> Any:
        """Return the cost of the jobs that have spots, as a sum in a model with `copies` of the user's variables."""
        ...


class Solution(NamedTuple):
    """What CP-SAT found for some of a plan's jobs."""

    cells: dict[int, Cell] | None
    bound: Rank
    is_finished: bool = False
    values: Mapping[int, int] = {}
    """Of the user's variables."""


class WorkingPlan:
    """The jobs of a problem, each of which is at its home, on a cell of the grid, or lifted out of the plan.

    A job's home is its pin, or else its point among the problem's `homes`. It need not be on the grid, so whether jobs
    conflict is decided on the problem's exact lengths. At first every job that can be is at home. All work is charged
    to `budget`.
    """

    def __init__(self, problem: Problem, goal: Goal, budget: Budget, user: "UserConstraints | None" = None) -> None:
        self.problem, self.goal, self.budget, self.user = problem, goal, budget, user
        self.first, self.last, self.pinned = problem.first, problem.last, problem.pinned
        exact = problem.exact
        self.step, self.least = exact.step, min(exact.least(problem.space.min_clearance), exact.size)
        self.extent = float(exact.size / self.step)
        self._kind = np.int64 if exact.are_whole and exact.size < SMALL_SIZE else object
        self._is_allowed = (
            exact.allows_points(problem.space.min_clearance) if exact.has_point.any() else exact.has_point
        )
        self.has_home: Flags = exact.has_point[problem.jobs]
        self.can_stay: Flags = self._is_allowed[problem.jobs]
        """False for a job that has no home, or whose home is known to break a rule whatever the other jobs do."""
        self.cells: Ints = np.repeat(np.where(self.can_stay, HOME, LIFTED)[:, None], problem.dimensions, axis=1)
        self.move_limit = goal.move_limit
        self.values: dict[int, int] = {}
        """Of the user's variables, in the latest solutions."""
        self.prices: Prices | None = None
        """While they are set, the cost counts in the rank. Moves under a limit then do not."""
        self.guard: ProblemConstraints | None = None
        """While it is set, `accepts` and `forbidden` keep the user's constraints."""

        # A job of zero length meets no other, so it stays if it can, and otherwise goes to the middle.
        self._displaced = ~exact.is_present & ~self._is_allowed
        self.homes = goal.start.point_of if goal.start and goal.has_homes else {}
        moved_pins = sum(self.homes.get(name, pin) != pin for name, pin in problem.instance.pins.items())
        self.forced_moves = moved_pins + int(np.count_nonzero(self._displaced & exact.has_point))

    def on(self, problem: Problem, budget: Budget | None = None) -> "WorkingPlan":
        """Return a fresh plan for the same goal and constraints, on another problem."""
        plan = WorkingPlan(problem, self.goal, budget or self.budget, self.user)
        plan.move_limit, plan.values = self.move_limit, dict(self.values)
        return plan

    @cached_property
    def halves(self) -> Exact:
        return self.problem.exact.halves[self.problem.jobs].astype(self._kind)

    @cached_property
    def home(self) -> Exact:
        points = self.problem.exact.points[self.problem.jobs]
        return np.where(self._is_allowed[self.problem.jobs, None], points, 0).astype(self._kind)

    # Scores only rank the choices, so `extent`, the next three and the `spots` are floats that count grid steps.

    @cached_property
    def radii(self) -> Floats:
        return (self.halves / self.step).astype(np.float64)

    @cached_property
    def ceilings(self) -> Floats:
        return self.problem.exact.ceilings() / float(self.problem.step * self.problem.grid.unit)

    @cached_property
    def _home_spots(self) -> Floats:
        return (self.home / self.step).astype(np.float64)

    @cached_property
    def ids(self) -> list[str]:
        return self.problem.ids_of(np.arange(len(self.cells)))

    @cached_property
    def losses(self) -> Ints:
        if not self.problem.instance.priorities:
            return np.ones(len(self.cells), np.int64)
        return np.array(list(map(self.goal.loss_of, self.ids)), np.int64)

    @cached_property
    def had_position(self) -> Flags:
        """Whether leaving each job out would evict it."""
        before = self.goal.start.point_of if self.goal.start and self.goal.leave_out else {}
        return np.array([name in before for name in self.ids], bool) if before else np.zeros(len(self.cells), bool)

    @cached_property
    def worths(self) -> Floats:
        """The losses, raised a little for the jobs that had a position. Heuristics choose by these."""
        return self.losses + self.had_position / (self.had_position.sum() + 1)

    @cached_property
    def named(self) -> "NamedJobs | None":
        if self.user is None:
            return None
        from ..user_constraints.named_jobs import NamedJobs

        return NamedJobs(self.problem, self.user)

    def run(self, stage: str, budget: Budget, step: Callable[[], Answer]) -> Answer:
        """Run one stage as `Budget.run` does, with its work charged to this budget."""

        def charged(part: Budget) -> Answer:
            outer, self.budget = self.budget, part
            try:
                return step()
            finally:
                self.budget = outer

        return budget.run(stage, charged)

    def rank(self, jobs: Ints | slice = slice(None)) -> Rank:
        """Return what these jobs give up of the goals before the clearance, apart from the forced moves."""
        cells = self.cells[jobs, 0]
        lost, evicted = (int(values[jobs][cells == LIFTED].sum()) for values in (self.losses, self.had_position))
        moves = int(np.count_nonzero(self.has_home[jobs] & (cells > 0)))
        if self.prices is None:
            return Rank(lost, evicted, moves)
        return Rank(lost, evicted, moves * (self.move_limit is None), int(self.prices.each(self, jobs).sum()))

    @property
    def is_acceptable(self) -> bool:
        """Whether every job that needs a position has one, within the limit on moves."""
        return (self.goal.leave_out or not len(self.lifted())) and (self.move_limit is None or self.spare >= 0)

    def is_settled(self, bound: Rank) -> bool:
        """Return whether a lower bound on the rank proves the plan the best, or that none is acceptable."""
        if self.is_acceptable:
            return self.goal.decisive(self.rank()) <= self.goal.decisive(bound)
        return self.is_refuted(bound)

    def is_refuted(self, bound: Rank) -> bool:
        limit = math.inf if self.move_limit is None or self.goal.leave_out else self.move_limit
        return bound == IMPOSSIBLE or bound.moves + self.forced_moves > limit

    @property
    def is_exact(self) -> bool:
        """Whether nothing was rounded, so that a proof by `PositionsModel` holds for the true problem."""
        return self.goal.are_losses_exact and (self.user is None or self.user.grid.is_exact)

    @property
    def stranded(self) -> Ints:
        """The jobs of zero length that have neither a home nor a cell, by their places in the input."""
        return np.flatnonzero(self._displaced & (self.problem.limits[0] > self.problem.limits[1]))

    @property
    def is_overfull(self) -> bool:
        """Whether some section's jobs need more room than there is, on any grid."""
        problem = self.problem
        least = problem.space.min_clearance * problem.exact.scale
        needed = spread(problem.sections.loads, problem.dimensions).astype(object) * least.numerator
        return bool((problem.exact.rooms() * least.denominator < needed).any())

    @property
    def is_hopeless(self) -> bool:
        """Whether a section is overfull, a pin breaks a rule, or a job is `stranded`."""
        return bool(self.is_overfull or (self.pinned & ~self.can_stay).any() or len(self.stranded))

    @property
    def homes_are_on_grid(self) -> bool:
        problem = self.problem
        may_stay = self._is_allowed.copy()
        may_stay[problem.jobs] = self.can_stay
        may_stay[[problem.instance.index[name] for name in problem.instance.pins]] = False
        return not (problem.exact.points[may_stay] % self.step).any()

    @property
    def moves(self) -> int:
        """The number of jobs that had a position and have another."""
        return self.forced_moves + int(np.count_nonzero((self.cells[:, 0] > 0) & self.has_home))

    @property
    def spare(self) -> int:
        """How many more moves the limit allows. Without one, the moves may not increase."""
        return 0 if self.move_limit is None else self.move_limit - self.moves

    def lifted(self, jobs: Ints | slice = slice(None)) -> Ints:
        return np.flatnonzero(self.cells[jobs, 0] == LIFTED)

    def changed(self) -> Ints:
        """Return the jobs that are not at home: those that moved, and the new ones."""
        return np.flatnonzero(self.cells[:, 0])

    def put(self, jobs: Ints | int, cells: Cell) -> None:
        """Put the jobs on the cells. One whose cell is its home is then at `HOME`."""
        self.cells[jobs] = cells
        is_home = self.can_stay[jobs] & (self.cells[jobs, 0] > 0) & (self.exact(jobs) == self.home[jobs]).all(axis=-1)
        self.cells[jobs] *= ~is_home[..., None]

    def apply(self, solution: Solution) -> None:
        for job, cell in (solution.cells or {}).items():
            self.put(job, cell)
        self.values = {**self.values, **solution.values}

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

    def accepts(self, jobs: Ints | Sequence[int]) -> bool:
        """Return whether the constraints still hold, now that these jobs have moved. If so, the move must be kept."""
        guard, jobs = self.guard, np.asarray(jobs, np.int64)
        return guard is None or not guard.named[jobs].any() or guard.accept(self.cells * self.problem.step, jobs)

    def forbidden(self, job: int) -> tuple[Ints, Ints]:
        """Return what `blocked` does for all the job's neighbours, and the runs of cells that the constraints deny."""
        first, last = self.blocked(job, self.neighbours(job))
        if self.guard is None or not self.guard.named[job] or self.problem.dimensions == 2:
            return first, last
        runs = self.guard.denied_cells(self.cells * self.problem.step, job)
        return np.vstack([first, runs[:, :1]]), np.vstack([last, runs[:, 1:]])

    def positions(self) -> Ints:
        """Return the plan in the problem's units, with zeros for the jobs that are lifted or at a home but no pin."""
        return np.where(self.pinned[:, None], self.problem.pins, np.maximum(self.cells, 0) * self.problem.step)

    def adopt(self, positions: Ints) -> None:
        """Take positions in the problem's units, with zeros for the jobs that have none."""
        self.cells[~self.pinned] = np.where(positions > 0, positions // self.problem.step, LIFTED)[~self.pinned]

    def take_from(self, other: "WorkingPlan") -> None:
        """Give the jobs that another plan on the same grid has too the cells that they have there."""
        if other.problem.instance is self.problem.instance:
            self.cells[:] = other.cells
        else:
            job_of = {name: job for job, name in enumerate(other.ids)}
            theirs = np.array([job_of.get(name, -1) for name in self.ids], np.int64)
            self.cells[theirs >= 0] = other.cells[theirs[theirs >= 0]]
        self.values = dict(other.values)

    def without_lifted(self) -> "WorkingPlan":
        """Return the plan on the problem of the jobs that have a position."""
        problem, instance = self.problem, self.problem.instance
        is_kept = np.ones(len(instance), bool)
        is_kept[problem.jobs[self.lifted()]] = is_kept[self.stranded] = False
        if is_kept.all():
            return self
        kept = instance.only([instance.ids[entry] for entry in np.flatnonzero(is_kept).tolist()])
        plan = self.on(Problem(kept, problem.space, problem.depth, self.homes))
        plan.take_from(self)
        return plan

    def placement(self) -> Placement:
        """Return the positions in the user's units and order. A lifted job is on the low wall."""
        problem, stays = self.problem, self._is_allowed.copy()
        on_grid = problem.placement(self.positions())
        if not self.homes:
            return on_grid
        stays[problem.jobs] = self.cells[:, 0] == HOME
        homes = {**self.homes, **problem.instance.pins}
        choices = zip(on_grid.ids, on_grid.points, stays.tolist(), strict=True)
        return Placement(on_grid.ids, tuple(homes[name] if is_home else point for name, point, is_home in choices))
