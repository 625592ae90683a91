"""Reports on the state of a running search."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .history import History, Step
from .timing import Stopwatch

REPORT_EVERY = 0.2
_LOG = logging.getLogger("elbowroom")


def relative_gap(objective: Fraction | float, bound: Fraction | float) -> float:
    return max(0.0, float(1 - objective / bound)) if bound else 0.0


@dataclass(frozen=True)
class Progress:
    """The state of a running search. The figures are estimates; a `Result` has the exact ones."""

    seconds: float
    stage: str
    objective: float
    upper_bound: float

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.upper_bound)

    def __str__(self) -> str:
        figures = f"  objective {self.objective:.7g}  bound {self.upper_bound:.7g}  gap {self.gap:.2%}"
        return self.stage + figures * bool(self.upper_bound)


class Reporter:
    """Calls the caller's function at each new stage and a few times a second, in the caller's own thread only.

    The same reports go to the logger "elbowroom": a new stage as INFO, and the others as DEBUG.
    It also keeps the run's `history`, and each engine's seconds.
    """

    def __init__(self, listener: Callable[[Progress], object] | None = None) -> None:
        self._listener, self._thread, self._began = listener, threading.get_ident(), time.monotonic()
        self._last = Progress(-math.inf, "", 0.0, 0.0)
        self.stopwatch, self.history, self._searches = Stopwatch(), History(), 0
        self.warm_plan: Callable[[], Any] | None = None
        """Returns the placement of the history's first step."""
        self.write: Callable[[str], None] = lambda _: None
        """Takes the lines of CP-SAT's own log, and if `is_logging` a line for each stage and each gain."""
        self.is_logging = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def report(self, stage: str | None, objective: float | None = None, bound: float | None = None) -> None:
        """Report the stage. Whatever is None stays as it was."""
        last = self._last
        if not (stage := stage or last.stage):
            return
        is_due = stage != last.stage or self.elapsed >= last.seconds + REPORT_EVERY
        if is_due and threading.get_ident() == self._thread:
            if objective is None and (steps := self.history.steps):
                objective, bound = float(steps[-1].objective), float(steps[-1].upper_bound)
            objective = last.objective if objective is None else objective
            self._last = Progress(self.elapsed, stage, objective, last.upper_bound if bound is None else bound)
            level = logging.DEBUG if stage == last.stage else logging.INFO
            _LOG.log(level, "%.2f s  %s", self._last.seconds, self._last)
            if stage != last.stage:
                self._log(stage)
            if self._listener:
                self._listener(self._last)

    @contextmanager
    def searching(self) -> Iterator[None]:
        """Give the block a new history. That of a search within another is on a part, so it is not logged or kept."""
        outer = self.history, self.warm_plan
        self.history, self.warm_plan, self._searches = History(), None, self._searches + 1
        try:
            yield
        finally:
            self._searches -= 1
            if self._searches:
                self.history, self.warm_plan = outer

    def begin(self, name: str, objective: Fraction, bound: Fraction) -> None:
        """Enter the warm start in the history."""
        self._add(Step(self.elapsed, name, objective, bound))

    def record(self, engine: str, objective: Fraction, bound: Fraction | None = None) -> None:
        """Enter these figures in the history if they are a gain. Before `begin`, they are not yet the run's."""
        if steps := self.history.steps:
            self._add(Step(self.elapsed, engine, objective, steps[-1].upper_bound if bound is None else bound))

    def log_engines(self) -> None:
        """Log the seconds and the gain of each engine."""
        seconds, gains = self.stopwatch.seconds, self.history.gains
        for engine in {**seconds, **gains} if self.is_logging else ():
            self.write(f"{engine:<12} {seconds.get(engine, 0):8.2f} s  gain {float(gains.get(engine, 0)):.7g}")

    def _add(self, step: Step) -> None:
        if self.history.add(step) and self._searches < 2:
            step = self.history.steps[-1]
            self._log(f"  {Progress(0, f'{step.engine:<12}', float(step.objective), float(step.upper_bound))}")

    def _log(self, line: str) -> None:
        if self.is_logging:
            self.write(f"{self.elapsed:7.2f} s  {line}")
