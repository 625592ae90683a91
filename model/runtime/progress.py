"""Reports on the state of a running search."""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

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
    """

    def __init__(self, listener: Callable[[Progress], object] | None = None) -> None:
        self._listener, self._thread, self._began = listener, threading.get_ident(), time.monotonic()
        self._last = Progress(-math.inf, "", 0.0, 0.0)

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
            objective = last.objective if objective is None else objective
            self._last = Progress(self.elapsed, stage, objective, last.upper_bound if bound is None else bound)
            level = logging.DEBUG if stage == last.stage else logging.INFO
            _LOG.log(level, "%.2f s  %s", self._last.seconds, self._last)
            if self._listener:
                self._listener(self._last)
