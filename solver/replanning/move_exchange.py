"""Judging a change of several jobs, and paying for its moves by undoing earlier ones that gained less."""

import math
from collections.abc import Callable

from ...model.data.sections import Ints
from .allowance import Allowance
from .scoring import is_better, value_of
from .working_plan import HOME, Plan


class Trader:
    """Keeps a change if it still gains once enough earlier moves are undone to meet the limit."""

    def __init__(self, plan: Plan, limit: int | None, allowance: Allowance) -> None:
        self.plan, self.limit = plan, limit
        losses = {job: self._loss(job) for job in plan.changed().tolist() if limit and not allowance.is_spent}
        self._optional = sorted((job for job in losses if losses[job] < math.inf), key=losses.__getitem__)
        """The moves that were made for gain alone, the least gainful first."""

    @property
    def affordable(self) -> int:
        """The most further moves that a change can hope to pay for."""
        return self.plan.spare(self.limit) + int((self.plan.cells[self._optional, 0] != HOME).sum())

    def attempt(self, jobs: Ints, change: Callable[[], bool]) -> bool:
        """Call `change`, which moves these jobs and returns whether the plan is feasible. Undo it unless it pays."""
        plan, span = self.plan, self.plan.span(jobs)
        before, undo = value_of(plan, *span), dict(zip(jobs.tolist(), plan.cells[jobs], strict=True))
        after = value_of(plan, *span) if change() else -math.inf
        for job in self._optional:
            if plan.spare(self.limit) >= 0 or after <= before:
                break
            if job not in undo and (loss := self._loss(job)) < math.inf:
                after, undo[job] = after - loss, plan.cells[job].copy()
                plan.put(job, HOME)
        if plan.spare(self.limit) >= 0 and is_better(after, before):
            return True
        plan.cells[list(undo)] = list(undo.values())
        return False

    def _loss(self, job: int) -> float:
        """Return what the job would lose by going home, which is infinite if it cannot or is there already."""
        plan, span, cell = self.plan, self.plan.span([job]), self.plan.cells[job].copy()
        if cell[0] == HOME or not plan.can_go_home(job):
            return math.inf
        away = value_of(plan, *span)
        plan.put(job, HOME)
        at_home = value_of(plan, *span)
        plan.put(job, cell)
        return away - at_home
