"""How long one stage of re-planning may go on."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from ...model.runtime.budget import Budget
from .working_plan import Plan

Outcome = TypeVar("Outcome")
ALWAYS_HANDLED = 200


class Allowance:
    """So much counted work on the plan if there is no time limit, and otherwise a share of the time that is left."""

    def __init__(self, plan: Plan, budget: Budget, stage: str, work: float, share: float) -> None:
        self._plan, self._budget, self._stage = plan, budget, stage
        self._until_work = math.inf if budget.is_timed else plan.work + work
        self._deadline = time.monotonic() + share * budget.seconds_left

    @property
    def is_spent(self) -> bool:
        """Whether the stage must end. Asking also reports progress."""
        self._budget.report(self._stage)
        return self._budget.stop.is_set() or self._plan.work >= self._until_work or time.monotonic() >= self._deadline

    def is_spent_after(self, jobs: int) -> bool:
        """Return `is_spent`, but only after some jobs, so that a small change is mended even with no time left."""
        return jobs >= ALWAYS_HANDLED and self.is_spent

    def run(self, solve: Callable[[Budget], Outcome], seed: int, most: float = math.inf) -> Outcome:
        """Run a solver for at most `most` work. It gets a thread of its own, so that this one hears signals."""
        work = max(min(most, self._until_work - self._plan.work), 0)
        return self._budget.part(work, seed=seed, deadline=self._deadline).run(self._stage, solve)
