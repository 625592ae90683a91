"""How long one stage of re-planning may go on."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from ...model.runtime.budget import Effort, Halt
from ..clock import Clock
from .working_plan import Plan

Outcome = TypeVar("Outcome")
POLL_EVERY = 0.05
ALWAYS_HANDLED = 200


class Allowance:
    """So much counted work on the plan if there is no time limit, and otherwise a share of the time that is left."""

    def __init__(self, plan: Plan, clock: Clock, stage: str, work: float, share: float) -> None:
        self._plan, self._clock, self._stage = plan, clock, stage
        self._until_work = math.inf if clock.timed else plan.work + work
        self._deadline = time.monotonic() + share * clock.left

    @property
    def is_spent(self) -> bool:
        """Whether the stage must end. Asking also reports progress."""
        self._clock.report(self._stage)
        return self._clock.stop.is_set() or self._plan.work >= self._until_work or time.monotonic() >= self._deadline

    def is_spent_after(self, jobs: int) -> bool:
        """Return `is_spent`, but only after some jobs, so that a small change is mended even with no time left."""
        return jobs >= ALWAYS_HANDLED and self.is_spent

    def run(self, solve: Callable[[Effort], Outcome], seed: int, most: float = math.inf) -> Outcome:
        """Run a solver for at most `most` work. It gets a thread of its own, so that this one hears signals."""
        effort = Effort(max(min(most, self._until_work - self._plan.work), 0), seed, Halt(), self._deadline)
        with ThreadPoolExecutor(1) as thread:
            future = thread.submit(solve, effort)
            try:
                while wait([future], POLL_EVERY).not_done and not self._clock.stop.is_set():
                    self._clock.report(self._stage)
            finally:
                while not future.done():
                    effort.halt.set()
                    wait([future], POLL_EVERY)
            return future.result()
