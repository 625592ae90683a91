"""Searching on from a given placement: mend it, never lose ground, and say what changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ..model.bounds.quick import quick_bound
from ..model.data.errors import InfeasibleError
from ..model.data.instance import Instance
from ..model.data.numbers import spellable
from ..model.data.placement import Placement
from ..model.data.result import Move, Result, Verdict, Violation
from ..model.data.sections import Ints
from ..model.data.settings import Settings
from ..model.data.wording import counted, listed
from ..model.integer.grid import choose_grid
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..model.runtime.faults import is_bug
from ..verify.answers import as_result
from ..verify.audit import audit
from ..verify.checking import with_constraints
from .pipeline import best_result
from .repair.replan import replan

if TYPE_CHECKING:
    from ..model.cpsat.user_constraints import UserConstraints

NAMES_SHOWN = 4
_MENDING = {
    "missing": "placed {} that had no position in the start",
    "unknown": "dropped {} of the start that the list no longer has",
    "duplicate": "took the last position of {} that the start places more than once",
    "outside": "placed anew {} that the start has outside the walls",
    "clash": "found {} overlapping or sharing a position in the start, and placed enough of them anew",
    "zone": "placed anew {} that the start has outside the zone",
    "too-close": "found {} without the least clearance in the start, and placed enough of them anew",
    "pin": "put {} back on the pin",
    "constraint": "found {} breaking a constraint in the start, and placed enough of them anew",
    "off-grid": "snapped {} of the start to the grid",
}


def search_problem(
    problem: Problem, settings: Settings, budget: Budget, starts: Sequence[Ints], user: "UserConstraints | None"
) -> Result:
    """Return what `best_result` does, under the user's constraints if there are any."""
    if user is None:
        return best_result(problem, settings, budget, starts)
    from .constrained_search import constrained_result

    return constrained_result(problem, settings, budget, starts, user)


class Start:
    """A given placement and the verdict on it. It is a fault to be off the grid only if this call chose the grid."""

    def __init__(
        self,
        instance: Instance,
        placement: Placement,
        settings: Settings,
        user: "UserConstraints | None" = None,
        known: Placement | None = None,
    ) -> None:
        """`user` holds the settings' constraints. `known` is a plan that keeps them and the limit on moves."""
        self.user, self.known = user, known
        space, depth = settings.space, settings.depth
        self.instance, self.placement, self.settings, self.space = instance, placement, settings, space
        self.grid, self.has_chosen_grid = choose_grid(instance, space, depth), space.spacing(depth) is not None
        self.verdict: Verdict = with_constraints(
            audit(instance, placement, space, Fraction(0), self.grid.depth), user, instance, placement, space
        )

    def improve(self, budget: Budget) -> Result:
        """Return the best result found from this start, with its moves and with notices of what was mended."""
        max_moves = self.settings.max_moves
        may_leave_grid = max_moves is not None or not self.has_chosen_grid or self.settings.is_grid_remembered
        faults = [fault for fault in self.verdict.violations if not (may_leave_grid and fault.kind == "off-grid")]
        if max_moves is None:
            result = self._search(not faults, budget)
        else:
            result = self._replan(faults, budget)
            proved = result.fewest_moves_proved
            if not faults and self._lead_over(result) > 0:  # at high loads its scores are only estimates
                result = self._kept(None, result)
            result = replace(result, max_moves=max_moves, fewest_moves_proved=proved)
        moves = tuple(moves_between(self.placement, result.placement))
        notices = (*_mending_notices(self.instance, faults), *self._off_grid_notices(moves), *result.notices)
        return replace(result, moves=moves, notices=notices)

    def _replan(self, faults: Sequence[Violation], budget: Budget) -> Result:
        if self.user is None and self.known is None:
            return replan(self.instance, self.placement, faults, self.settings, budget)
        from .constrained_replanning import replan_from_known

        return replan_from_known(self.instance, self.placement, self.settings, budget, self.user, self.known)

    def _search(self, is_feasible: bool, budget: Budget) -> Result:
        """Run the ordinary search. A feasible start is the answer if nothing better is found, or nothing at all."""
        try:
            problem = Problem(self.instance, self.space, self.grid.depth)
            result = search_problem(problem, self.settings, budget, [problem.snap(self.placement)], self.user)
        except (InfeasibleError, TimeoutError):
            if not is_feasible:
                raise
            return self._kept(None)
        if not is_feasible or self._lead_over(result) < 0:
            return result
        if self.verdict.feasible:
            return self._kept(result.upper_bound, result)
        return self._kept(
            None if self.settings.max_clearance or self.user else problem.off_grid_bound(result.upper_bound), result
        )

    def _lead_over(self, result: Result) -> Fraction:
        """Return by how much a feasible start is ahead: in the objective, or after `max` first in the clearance."""
        objective, tightest = self.verdict.objective, self.verdict.tightest
        assert objective is not None
        is_max = result.min_clearance_proved is not None
        lead = spellable(tightest.clearance) - result.min_clearance if tightest and is_max else 0
        return lead or objective - result.objective

    def _kept(self, bound: Fraction | None, found: Result | None = None) -> Result:
        """Return the start as the result, with what the search that gave `found` proved and noticed.

        `bound` must cover the start. So must the quick bound, which is therefore taken over all real positions if the
        start is off the grid.
        """
        instance, space, tightest = self.instance, self.space, self.verdict.tightest
        if self.settings.max_clearance and tightest:
            space = replace(space, min_clearance=spellable(tightest.clearance))
        quick = quick_bound(instance, space if self.verdict.feasible else replace(space, step=None))
        ordered = Placement(instance.ids, tuple(map(self.placement.point_of.__getitem__, instance.ids)))
        kept = as_result(instance, ordered, space, self.grid.depth, replace(self.verdict, upper_bound=quick), bound)
        notices = (*filter(is_bug, found.notices if found else ()), *kept.notices)
        if not self.verdict.feasible:
            notices = (
                f"nothing on the grid of {self.grid.name} was found to beat the start, which is kept as it was",
                *notices,
            )
        proved = bool(found and found.min_clearance_proved) if self.settings.max_clearance else None
        return replace(kept, notices=notices, min_clearance_proved=proved)

    def _off_grid_notices(self, moves: Sequence[Move]) -> Iterator[str]:
        """Say how many jobs stay off a grid that the user chose, since `verify` will list them."""
        names = {fault.jobs[0] for fault in self.verdict.violations if fault.kind == "off-grid"}
        if self.has_chosen_grid and (count := len(names - {move.id for move in moves})):
            yield f"left {counted(count, 'job')} of the start in place, off the grid of {self.grid.name}"


def moves_between(start: Placement, placement: Placement) -> Iterator[Move]:
    """Yield the jobs that have a position in both, and not the same one."""
    before = start.point_of
    for name, point in zip(placement.ids, placement.points, strict=True):
        if before.get(name, point) != point:
            yield Move(name, start[name], placement[name])


def _mending_notices(instance: Instance, faults: Sequence[Violation]) -> Iterator[str]:
    jobs = defaultdict(dict)
    for fault in faults:
        jobs[fault.kind].update(dict.fromkeys(fault.jobs))
    for kind, names in jobs.items():
        labels = listed(list(map(instance.label, names)), NAMES_SHOWN)
        yield f"{_MENDING[kind].format(counted(len(names), 'job'))}: {labels}"
