"""The time limit, the request to stop, and the progress reports of one run."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..model.result import Progress

REPORT_EVERY = 0.2


class Clock:
    def __init__(self, limit: float, stop: threading.Event, progress: Callable[[Progress], object] | None) -> None:
        self.began = time.monotonic()
        self.deadline = self.began + limit
        self.stop, self._progress = stop, progress
        self._last = Progress(-math.inf, "", 0.0, 0.0)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    @property
    def over(self) -> bool:
        return self.stop.is_set() or self.left <= 0

    def report(self, stage: str, objective: float | None = None, bound: float | None = None) -> None:
        """Tell the caller of each new stage, and otherwise a few times a second. Figures left out stay as they were."""
        last = self._last
        if self._progress and (stage != last.stage or self.elapsed >= last.seconds + REPORT_EVERY):
            objective = last.objective if objective is None else objective
            self._last = Progress(self.elapsed, stage, objective, last.upper_bound if bound is None else bound)
            self._progress(self._last)

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """A first Ctrl-C asks to stop, and a second raises as usual. A program's own handler is left alone."""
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
