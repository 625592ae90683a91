"""Judging a change of several jobs, and paying for its moves by undoing earlier ones that gained less."""

import math
from collections.abc import Callable

from ...model.data.sections import Ints
from .scoring import is_better, value_of
from .working_plan import HOME, WorkingPlan


class MoveExchange:
    """Keeps a change if it still gains once enough earlier moves are undone to meet the limit."""

    def __init__(self, working: WorkingPlan) -> None:
        self.working, limit = working, working.move_limit
        losses = {job: self._loss(job) for job in working.changed().tolist() if limit and not working.budget.is_spent}
        self._optional = sorted((job for job in losses if losses[job] < math.inf), key=losses.__getitem__)
        """The moves that were made for gain alone, the least gainful first."""

    @property
    def affordable(self) -> int:
        """The most further moves that a change can hope to pay for."""
        return self.working.spare + int((self.working.cells[self._optional, 0] != HOME).sum())

    def attempt(self, jobs: Ints, change: Callable[[], bool]) -> bool:
        """Call `change`, which moves these jobs and returns whether that is feasible. Undo it unless it gains."""
        working, span = self.working, self.working.span(jobs)
        before, undo = value_of(working, *span), dict(zip(jobs.tolist(), working.cells[jobs], strict=True))
        after = value_of(working, *span) if change() else -math.inf
        for job in self._optional:
            if working.spare >= 0 or after <= before:
                break
            if job not in undo and (loss := self._loss(job)) < math.inf:
                after, undo[job] = after - loss, working.cells[job].copy()
                working.put(job, HOME)
        if working.spare >= 0 and is_better(after, before) and working.accepts(list(undo)):
            return True
        working.cells[list(undo)] = list(undo.values())
        return False

    def _loss(self, job: int) -> float:
        """Return what the job would lose by going home, which is infinite if it cannot or is there already."""
        working, span, cell = self.working, self.working.span([job]), self.working.cells[job].copy()
        if cell[0] == HOME or not working.can_go_home(job):
            return math.inf
        away = value_of(working, *span)
        working.put(job, HOME)
        at_home = value_of(working, *span)
        working.put(job, cell)
        return away - at_home
