"""The CP-SAT model of where some jobs of a plan stand: each stays at home, takes a cell of the grid, or is left out.

It has no clearance variables, and takes the goals that come before the clearance. Variables count cells, and what a
home denies to a job is worked out exactly beforehand, so homes off the grid need no rounding.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.lexicographic import Sum, count_of, minimise_in_order
from ...model.cpsat.user_constraints import values_of
from ...model.data.sections import Ints, clique_spans
from ...model.runtime.budget import Budget
from ..goal import IMPOSSIBLE, Rank
from ..search.side_constraints import Spot
from .working_plan import HOME, LIFTED, Cell, Solution, WorkingPlan

Literal = cp_model.IntVar | bool
BY_CORES = {
    "optimize_with_core": True,
    "linearization_level": 0,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "pace": 15.0,
}
"""CP-SAT counts little of its work on boxes, so each of its deterministic seconds takes that much longer."""


class Others(Enum):
    """What becomes of the jobs that are not the model's own. Pins always stand where they are."""

    FIXED = "They stand where they are, so each solution is a plan."
    IGNORED = "They are not there, so the optimum is a lower bound on the rank of the model's jobs in any plan."
    PRICED = "Each stays at home, or vanishes for one move. The optimum is a lower bound on the moves of them all."


def new_spot(model: cp_model.CpModel, working: WorkingPlan, job: int, may_leave: bool = False) -> Spot:
    """Return the variables of one job, hinted with where it stands."""
    (lowest, highest), now = working.limits(job), working.cells[job, 0]
    cell = [model.new_int_var(lowest, max(lowest, highest), "") for _ in range(working.problem.dimensions)]
    stays = model.new_bool_var("") if working.can_stay[job] else False
    placed = model.new_bool_var("") if may_leave else True
    moves = placed if stays is False else model.new_bool_var("")
    if stays is not False:
        model.add(moves + stays == placed)
    if lowest > highest:
        model.add_bool_or([]).only_enforce_if(moves)
    if now != LIFTED or may_leave:
        hints = [(stays, now == HOME), (placed, now != LIFTED), (stays is not False and moves, now > 0)]
        for variable, hint in [
            *hints,
            *zip(cell, np.clip(working.spots(job), lowest, max(lowest, highest)), strict=True),
        ]:
            if not isinstance(variable, bool):
                model.add_hint(variable, round(float(hint)))
    return Spot(cell, moves, stays, placed)


def cell_of(solver: cp_model.CpSolver, spot: Spot) -> Cell:
    if solver.boolean_value(spot.moves):
        return [solver.value(axis) for axis in spot.cell]
    return HOME if solver.boolean_value(spot.stays) else LIFTED


class PositionsModel:
    """The model of these jobs, which are in order and are no pins.

    `constraints` replaces those that name the jobs, `obstacles` the other jobs that each job meets, and `pairs` those
    of its own jobs that meet. With `pairs` or with priced others every job must be placed, and with priced others no
    constraint holds. `boxes` asks for one global constraint and a search by cores, in place of pairs and the LP. That
    is far quicker where many jobs are present and few of them cost anything.
    """

    def __init__(
        self,
        working: WorkingPlan,
        jobs: Ints,
        others: Others = Others.FIXED,
        *,
        constraints: Sequence[int] | None = None,
        obstacles: Ints | None = None,
        pairs: Iterable[tuple[int, int]] | None = None,
        boxes: bool = False,
    ) -> None:
        self.working, self.jobs, self.others, self.model = working, jobs, others, cp_model.CpModel()
        may_leave = working.goal.leave_out and others is not Others.PRICED and pairs is None
        self.spots = {job: new_spot(self.model, working, job, may_leave) for job in jobs.tolist()}
        self._priced: dict[int, cp_model.IntVar] = {}
        """Whether each stays."""
        met = {job: self._others_met(job) if obstacles is None else obstacles for job in self.spots}
        for job, each in met.items():
            self._keep_from_others(job, each)
        self._has_boxes = boxes and self._add_boxes()
        for one, other in self._meeting_pairs() if pairs is None else pairs:
            self._keep_apart(one, other)
        if may_leave and working.problem.dimensions == 1 and obstacles is None:
            self._limit_loads(np.unique(np.concatenate([jobs, *met.values()])))
        self._variables = {}
        if working.named and others is not Others.PRICED:
            where = "fixed" if others is Others.FIXED else "absent" if may_leave else "anywhere"
            positions = working.cells * working.problem.step
            self._variables = working.named.add_to(
                self.model, self.spots, positions, working.values, where, constraints
            )

    def solve(self, budget: Budget) -> Solution:
        """Make the jobs' rank least within the budget, and charge it."""
        working, (lost, evicted, moves) = self.working, self._goals()
        goals, is_relaxed = [lost, evicted, moves], self.others is not Others.FIXED
        if (
            working.move_limit is not None
            and (working.goal.leave_out or working.prices)
            and self.others is not Others.PRICED
        ):
            own = int(np.count_nonzero(working.has_home[self.jobs] & (working.cells[self.jobs, 0] > 0)))
            self.model.add(
                moves.expression <= working.move_limit - (working.forced_moves if is_relaxed else working.moves - own)
            )
        if working.prices:
            goals[2:] = (
                moves if working.move_limit is None else count_of([]),
                working.prices.sum_in(self.model, working, self.spots, self._variables, is_relaxed),
            )
        parameters = BY_CORES if self._has_boxes else {"linearization_level": 2 if self.others is Others.PRICED else 1}
        solver, bounds, is_finished = minimise_in_order(self.model, goals, budget, **parameters)
        bound = min(Rank(*bounds), IMPOSSIBLE)
        return Solution(None, bound, is_finished) if solver is None else self.solution(solver, bound, is_finished)

    def solution(self, solver: cp_model.CpSolver, bound: Rank, is_finished: bool = False) -> Solution:
        cells = {job: cell_of(solver, spot) for job, spot in self.spots.items()}
        cells |= {job: HOME if solver.value(stays) else LIFTED for job, stays in self._priced.items()}
        return Solution(cells, bound, is_finished, values_of(solver, self._variables))

    def _goals(self) -> tuple[Sum, Sum, Sum]:
        working = self.working
        gone = {job: ~spot.placed for job, spot in self.spots.items() if not isinstance(spot.placed, bool)}
        moving = [spot.moves for job, spot in self.spots.items() if working.has_home[job]]
        return (
            count_of(list(gone.values()), working.losses[list(gone)].tolist()),
            count_of([literal for job, literal in gone.items() if working.had_position[job]]),
            count_of([*moving, *(~stays for stays in self._priced.values())]),
        )

    def _others_met(self, job: int) -> Ints:
        others = self.working.neighbours(job)
        return others[self.working.pinned[others] if self.others is Others.IGNORED else ~np.isin(others, self.jobs)]

    def _meeting_pairs(self) -> Iterator[tuple[int, int]]:
        jobs, ends = self.jobs.tolist(), np.searchsorted(self.working.first[self.jobs], self.working.last[self.jobs])
        return ((job, other) for place, job in enumerate(jobs) for other in jobs[place + 1 : ends[place]])

    def _keep_from_others(self, job: int, others: Ints) -> None:
        working = self.working
        is_fixed = working.pinned[others] | (self.others is not Others.PRICED)
        self._keep_from(job, others[is_fixed], True)
        for other in others[~is_fixed].tolist():
            if other not in self._priced:
                self._priced[other] = self.model.new_bool_var("")
            self._keep_from(job, np.array([other]), self._priced[other])

    def _keep_from(self, job: int, others: Ints, given: Literal, at_home: bool = False) -> None:
        """If `given` holds, the job keeps clear of these others, whether it moves or stays."""
        if given is False or not len(others):
            return
        working, spot = self.working, self.spots[job]
        points = working.home[others] if at_home else working.exact(others)
        self._keep_outside(spot.cell, *working.blocked(job, others, points), [spot.moves, given])
        if spot.stays is not False and working.too_close(job, working.home[job], others, points).any():
            self.model.add_bool_or([]).only_enforce_if([spot.stays, given])

    def _keep_apart(self, one: int, other: int) -> None:
        """Two of the model's jobs keep clear of each other, whichever of them move."""
        working, a, b = self.working, self.spots[one], self.spots[other]
        if not self._has_boxes:
            reach = working.halves[one] + working.halves[other] + working.least
            cells = int(min(max(-(-reach // working.step), 1), working.problem.steps))
            sides = [x - y >= cells for p, q in ((a, b), (b, a)) for x, y in zip(p.cell, q.cell, strict=True)]
            self._require_any(sides, [a.moves, b.moves])
        for job, home in (one, other), (other, one):
            if self.spots[home].stays is not False:
                self._keep_from(job, np.array([home]), self.spots[home].stays, at_home=True)

    def _add_boxes(self) -> bool:
        """Keep the jobs that move apart as boxes in time and on the line, if that is exact. Return whether it is."""
        working, model, halves = self.working, self.model, self.working.halves[self.jobs]
        sizes = 2 * halves + working.least
        if working.problem.dimensions == 2 or halves.dtype == object or (sizes.any() and not sizes.all()):
            return False
        stays, places = [], []
        for job, half, size in zip(self.spots, halves.tolist(), sizes.tolist(), strict=True):
            spot, first, last = self.spots[job], int(working.first[job]), int(working.last[job])
            stays.append(model.new_fixed_size_interval_var(first, last - first, ""))
            places.append(
                model.new_optional_fixed_size_interval_var(
                    working.step * spot.cell[0] - half, size or 1, spot.moves, ""
                )
            )
        model.add_no_overlap_2d(stays, places)
        return True

    def _keep_outside(self, cell: Sequence[cp_model.IntVar], first: Ints, last: Ints, given: list[Literal]) -> None:
        """If all of `given` hold, the cell lies in none of the boxes from `first` to `last`."""
        if len(cell) == 1:
            taken = cp_model.Domain.from_intervals(np.hstack([first, last])[(first <= last)[:, 0]].tolist())
            self.model.add_linear_expression_in_domain(cell[0], taken.complement()).only_enforce_if(_open(given))
            return
        for lows, highs in zip(first.tolist(), last.tolist(), strict=True):
            sides = ((axis < low, axis > high) for axis, low, high in zip(cell, lows, highs, strict=True))
            self._require_any([side for pair in sides for side in pair], given)

    def _require_any(self, options: Sequence[cp_model.BoundedLinearExpression | bool], given: list[Literal]) -> None:
        choices = [self.model.new_bool_var("") for _ in options[1:]]
        conditions = [[~choice for choice in choices], *([choice] for choice in choices)]
        for option, condition in zip(options, conditions, strict=True):
            self.model.add(option).only_enforce_if([*_open(given), *condition])

    def _limit_loads(self, jobs: Ints) -> None:
        """Add that jobs which are present together need no more room than there is. This gives the LP its bound."""
        working = self.working
        # In half cells, rounded to the weak side.
        sizes = (2 * working.halves[jobs] + working.least) * 2 // working.step
        room = int((working.problem.exact.size - working.least) * 2 // working.step)
        for clique in _cliques(working.first[jobs], working.last[jobs]):
            if sizes[clique].sum() > room:
                terms = (self.spots[job].placed if job in self.spots else 1 for job in jobs[clique].tolist())
                self.model.add(sum(int(size) * term for size, term in zip(sizes[clique], terms, strict=True)) <= room)


def _open(literals: list[Literal]) -> list[Literal]:
    return [literal for literal in literals if literal is not True]


def _cliques(first: Ints, last: Ints) -> Iterator[Ints]:
    """Yield the largest sets of these ranges that have a section in common."""
    if len(first):
        first, last = clique_spans(first, last)
        yield from (np.flatnonzero((first <= clique) & (clique < last)) for clique in range(last.max()))
