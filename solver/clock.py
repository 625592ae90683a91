"""The time limit, the request to stop, and the progress reports of one run."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from ..model.data.result import Progress
from ..model.runtime.budget import Halt

REPORT_EVERY, POLL = 0.2, 0.05
Answer = TypeVar("Answer")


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

    def wait_for(self, stage: str, work: Callable[[], Answer], halt: Halt, is_late: Callable[[], bool]) -> Answer:
        """Run the work on a thread, so that this one can report and hear signals, and set `halt` once it is late."""
        self.report(stage)
        with ThreadPoolExecutor(1, "elbowroom") as thread:
            if is_late():
                halt.set()
            running = [thread.submit(work)]
            try:
                while wait(running, POLL).not_done and not is_late():
                    self.report(stage)
            finally:
                while wait(running, POLL * bool(halt)).not_done:
                    halt.set()
        return running[0].result()

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """Make a first Ctrl-C ask to stop, and a second raise as usual. A program's own handler is kept."""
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
