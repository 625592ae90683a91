"""The seconds that each engine of a run takes, added up over its threads."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Stopwatch:
    def __init__(self) -> None:
        self._seconds, self._lock = defaultdict[str, float](float), threading.Lock()

    @property
    def seconds(self) -> dict[str, float]:
        with self._lock:
            return dict(self._seconds)

    def add(self, engine: str, seconds: float) -> None:
        with self._lock:
            self._seconds[engine] += seconds

    def timed(self, engine: str | None, function: Callable[P, T]) -> Callable[P, T]:
        """Return the function with its time counted for the engine, in whichever thread it is called."""
        return timing(engine, self)(function)


class _Running(threading.local):
    engine: str | None = None
    stopwatch: Stopwatch | None = None
    since = 0.0

    def switch(self, engine: str | None, stopwatch: Stopwatch | None) -> None:
        now = time.monotonic()
        if self.engine and self.stopwatch:
            self.stopwatch.add(self.engine, now - self.since)
        self.engine, self.stopwatch, self.since = engine, stopwatch, now


_RUNNING = _Running()


def current_engine() -> str | None:
    return _RUNNING.engine


@contextmanager
def timing(engine: str | None, stopwatch: Stopwatch | None = None) -> Iterator[None]:
    """Count a block or a function for this engine, or for none, and not for the engine of the enclosing block.

    The stopwatch is by default that of the enclosing block in this thread.
    """
    outer = _RUNNING.engine, _RUNNING.stopwatch
    _RUNNING.switch(engine, stopwatch or outer[1])
    try:
        yield
    finally:
        _RUNNING.switch(*outer)
