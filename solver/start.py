"""The plan that `improve` was given: the verdict on it, and what a result has changed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Move, Result
from ..model.data.settings import Settings
from ..model.data.wording import counted, listed
from ..model.integer.grid import spell_grid
from ..model.runtime.budget import Budget
from ..verify.audit import audit
from ..verify.job_rules import roll_call
from .grids import is_grid_default

if TYPE_CHECKING:
    from ..model.cpsat.user_constraints import UserConstraints

NAMES_SHOWN = 4
_REPAIRS = {
    "missing": "placed {} that had no position in the start",
    "unknown": "dropped {} of the start that the list no longer has",
    "duplicate": "took the last position of {} that the start places more than once",
    "outside": "placed anew {} that the start has outside the walls",
    "zone": "placed anew {} that the start has outside the zone",
    "pin": "moved {} to the pinned or kept position",
    "off-grid": "snapped {} of the start to the grid",
}
_CONFLICTS = {
    "clash": "overlapping or sharing a position",
    "too-close": "without the least clearance",
    "constraint": "breaking a constraint",
}


class Start:
    """`placement` is the given plan less its rows for no job, and `verdict` judges it on all real positions."""

    def __init__(
        self,
        instance: Instance,
        given: Placement,
        settings: Settings,
        user: "UserConstraints | None",
        budget: Budget,
        hint: Mapping[int, int] | None = None,
    ) -> None:
        self.settings, self._all_jobs, space = settings, instance, settings.space
        ids = instance.ids if given.ids == instance.ids else tuple(filter(given.point_of.__contains__, instance.ids))
        self.placement = given if given.ids == ids else Placement(ids, tuple(map(given.point_of.__getitem__, ids)))
        self._roll_call = list(roll_call(instance, given))
        if settings.leave_out and len(ids) < len(instance):
            instance = instance.only([name for name in instance.ids if name in given.point_of or name in instance.pins])
        self.instance = instance
        """The jobs that the start does not leave out."""
        self.verdict = audit(instance, self.placement, replace(space, step=None, is_step_default=False), Fraction(0))
        self.values: dict[int, int] = {}
        """Of the user's variables, where the start keeps the constraints."""
        if user:
            from ..verify.user_rules import ConstraintCheck

            check = ConstraintCheck.of(user, instance, self.placement, space, hint)
            self.verdict = check.added_to(self.verdict, instance, budget)
            self.values = check.values
        self._must_snap = not (
            is_grid_default(settings) or settings.is_grid_remembered or settings.max_moves is not None
        )

    @property
    def is_candidate(self) -> bool:
        """Whether it could be the answer as it stands."""
        return self.verdict.feasible and not (
            self._must_snap and self.off_grid(self.settings.space.spacing(self.settings.depth))
        )

    def off_grid(self, spacing: Fraction | None) -> list[str]:
        """Return the unpinned jobs that are off the grid with this step, if there is one."""
        low, placement = self.settings.space.low, self.placement
        ratios = (
            {coordinate.as_integer_ratio() for point in placement.points for coordinate in point} if spacing else ()
        )
        off = {ratio for ratio in ratios if spacing and (Fraction(*ratio) - low) % spacing}
        entries = zip(placement.ids, placement.points, strict=True) if off else ()
        names = (name for name, point in entries if any(coordinate.as_integer_ratio() in off for coordinate in point))
        return [name for name in names if name not in self.instance.pins]

    def compared(self, result: Result) -> Result:
        """Return the result with its moves, and with notices of what was repaired."""
        before, after = self.placement, result.placement
        changed = (name for name, point in after.point_of.items() if before.point_of.get(name, point) != point)
        moves = tuple(Move(name, before[name], after[name]) for name in changed)
        notices = tuple(self._notices(after, {move.id for move in moves}))
        return replace(result, moves=moves, max_moves=self.settings.max_moves, notices=(*notices, *result.notices))

    def _notices(self, after: Placement, moved: set[str]) -> Iterator[str]:
        jobs, space, depth = defaultdict(dict), self.settings.space, self.settings.depth
        for fault in (*self._roll_call, *self.verdict.violations):
            jobs[fault.kind].update(dict.fromkeys(fault.jobs))
        off_grid = self.off_grid(space.spacing(depth))
        jobs["off-grid"] = dict.fromkeys(off_grid if self._must_snap else ())
        for kind, names in jobs.items():
            is_placing = kind not in ("unknown", "duplicate")
            changed = [n for n in names if not is_placing or n in moved or (kind == "missing" and n in after.point_of)]
            labels = listed(list(map(self._all_jobs.label, changed)), NAMES_SHOWN)
            if kind in _CONFLICTS and names:
                found = f"found {counted(len(names), 'job')} {_CONFLICTS[kind]} in the start"
                yield f"{found}, and placed anew {labels}" if changed else found
            elif changed:
                yield f"{_REPAIRS[kind].format(counted(len(changed), 'job'))}: {labels}"
        if count := sum(name in after.point_of and name not in moved for name in off_grid):
            yield f"left {counted(count, 'job')} of the start in place, off the grid of {spell_grid(depth, space.step)}"
