"""The budget of a run, or of one of its steps: seconds, counted work, and the request to stop.

Work is counted in *nominal seconds*: operations, scaled to take about that long. A run without a time limit ends by
that count, which no clock affects, and so repeats itself.
"""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from .progress import Reporter
from .timing import current_engine, timing

POLL = 0.05
"""Seconds between two looks at the clock by a thread that waits for others."""
Answer = TypeVar("Answer")


class Halt:
    """The part of a budget that compiled code can see: it stops kernels and solvers, in whatever thread they run."""

    def __init__(self, is_watched: bool = False) -> None:
        self.flag = np.zeros(1, np.int64)
        """Kernels poll this."""
        self.is_watched = is_watched
        """Whether some thread sets it when the time is up or a request to stop comes."""
        self._interrupts: list[Callable[[], object]] = []

    def __bool__(self) -> bool:
        return bool(self.flag[0])

    def set(self) -> None:
        """Stop the work. Repeat the call until it has ended, since a solver that is just starting misses it."""
        self.flag[0] = 1
        for interrupt in self._interrupts.copy():
            interrupt()

    @contextmanager
    def calling(self, interrupt: Callable[[], object]) -> Iterator[None]:
        self._interrupts.append(interrupt)
        try:
            yield
        finally:
            self._interrupts.remove(interrupt)


@dataclass(eq=False)
class Budget:
    """What a step may spend. Python loops poll `is_spent`; kernels and solvers poll `halt`, which `run` sets."""

    work: float = math.inf
    seed: int = 0
    """Fixes the step's random choices. With the work, it fixes the step's outcome."""
    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
    stop: threading.Event = field(default_factory=threading.Event)
    """Set by the caller, or by Ctrl-C."""
    reporter: Reporter = field(default_factory=Reporter)
    halt: Halt = field(default_factory=Halt)
    cpsat_param: Mapping[str, str] = field(default_factory=dict)
    """The user's parameters for each search by CP-SAT, as `checked_parameters` returns them."""
    earliest_end: float = -math.inf
    """Until this time, the request to stop is not heard."""
    spent: float = 0.0
    parent: "Budget | None" = None

    @property
    def is_timed(self) -> bool:
        return self.deadline < math.inf

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def work_left(self) -> float:
        return max(self.work - self.spent, 0.0)

    @property
    def is_over(self) -> bool:
        """Whether the time is up, or the step was told to stop."""
        now = time.monotonic()
        return now >= self.deadline or bool(self.halt) or (self.stop.is_set() and now >= self.earliest_end)

    @property
    def is_spent(self) -> bool:
        """Whether the step must end, for any reason."""
        return self.spent >= self.work or self.is_over

    def charge(self, work: float) -> None:
        """Count work against this budget, and against those that it is a part of."""
        self.spent += work
        if self.parent:
            self.parent.charge(work)

    def part(self, work: float = math.inf, **changes: Any) -> "Budget":
        """Return a budget for at most `work` of what is left. It shares the other fields, but for `changes`."""
        return replace(self, work=min(work, self.work_left), spent=0.0, parent=self, **changes)

    def stage(self, work: float, share: float = 1.0) -> "Budget":
        """Return a budget for a share of the time that is left, or for `work` if there is no time limit."""
        if not self.is_timed:
            return self.part(work)
        return self.part(deadline=self.deadline - (1 - share) * max(self.seconds_left, 0))

    def at_least(self, seconds: float) -> "Budget":
        """Return this budget, extended so that neither the deadline nor a request to stop ends it any sooner."""
        end = time.monotonic() + seconds
        return self.part(deadline=max(self.deadline, end), earliest_end=end)

    def extend(self, seconds: float) -> None:
        """Move the deadline of this budget, and of those that it is a part of."""
        self.deadline += seconds
        if self.parent:
            self.parent.extend(seconds)

    def report(self, stage: str | None, objective: float | None = None, bound: float | None = None) -> None:
        self.reporter.report(stage, objective, bound)

    def run(self, stage: str | None, step: "Callable[[Budget], Answer]") -> Answer:
        """Run the step on a thread, so that this one can report progress, hear signals and halt it in time."""
        budget = self.part(halt=Halt(is_watched=True))
        self.report(stage)
        if self.is_over:
            budget.halt.set()
        step = self.reporter.stopwatch.timed(current_engine(), step)
        with timing(None), ThreadPoolExecutor(1, "elbowroom") as thread:
            running = [thread.submit(step, budget)]
            try:
                while wait(running, max(min(POLL, self.seconds_left), 0)).not_done and not self.is_over:
                    self.report(stage)
            finally:
                while wait(running, POLL * bool(budget.halt)).not_done:
                    budget.halt.set()
        return running[0].result()

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """Make a first Ctrl-C set `stop`, and a second raise as usual. A program's own handler is kept."""
        usual = signal.default_int_handler
        if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return

        def request_stop(*_: object) -> None:
            signal.signal(signal.SIGINT, usual)
            self.stop.set()

        signal.signal(signal.SIGINT, request_stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
