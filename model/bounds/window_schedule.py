"""Which window of a block to bound next, and with how many pivots."""

import math
from collections.abc import Iterator

import numpy as np

from ..data.sections import Ints, count_present
from ..integer.window import Window

MAX_JOBS = 62
"""The most jobs in a window. In the square, a set of jobs is one 64-bit word."""
FIRST_REACH = 6
"""The jobs in a window of the first pass. Where windows prove easy, each pass adds one."""
LOOSE_REACH = 14
"""Russian doll search begins once most of a block's windows have been easy with more jobs than this."""
FIRST_PIVOTS, PIVOT_GROWTH = 2000, 1.7
"""The pivots for one window, and their growth after a pass in which most windows were hard."""


class WindowSchedule:
    """Passes over a block with ever larger windows. Each section has a *reach*: the most jobs in a window around it.

    A window is a run of the LP's rows, which span the sections `first` to `last` and are in order of time.
    """

    def __init__(self, block: Window, first: Ints, last: Ints) -> None:
        self.pivots = FIRST_PIVOTS
        edges = np.arange(len(block.loads) + 1)
        self._arrived = np.searchsorted(block.first, edges)
        self._gone = np.searchsorted(np.sort(block.last), edges, "right")
        small = self._arrived[last] - self._gone[first] <= MAX_JOBS // 2  # no window around a larger row would finish
        self._first, self._last = first[small], last[small]
        covered = count_present(self._first, self._last, len(block.loads)) > 0
        self._reach = np.where(covered, FIRST_REACH, MAX_JOBS + 1)
        self.exhausted = not small.any()
        self._tried: dict[tuple[int, int], float] = {}
        self._pass: Iterator[tuple[int, int]] = iter(())
        self._easy = self._hard = 0

    @property
    def is_loose(self) -> bool:
        """Whether large windows are easy, so that jobs that are far apart in time hardly affect each other."""
        return bool(self._reach.min() > LOOSE_REACH // 2 and LOOSE_REACH < np.median(self._reach) <= MAX_JOBS)

    def next_window(self, rng: np.random.Generator) -> tuple[int, int] | None:
        """Return the next window that has not had the present number of pivots yet, or None when a new pass begins."""
        for window in self._pass:
            tried = self._tried.get(window, 0)
            if tried < self.pivots:
                return window
            if tried == math.inf:
                self._widen(*window)
            else:
                self._hard += 1
        if self._hard >= max(self._easy, 1):
            self.pivots = int(self.pivots * PIVOT_GROWTH)
        self.exhausted = not self._hard and bool(self._reach.min() > MAX_JOBS)
        self._easy = self._hard = 0
        self._pass = self._windows(self._reach.copy(), rng)
        return None

    def record(self, window: tuple[int, int], done: bool, pivots: int) -> None:
        self._tried[window] = math.inf if done else self.pivots
        if done and pivots < self.pivots / 2:
            self._easy += pivots > 0
            self._widen(*window)
        else:
            self._hard += 1

    def _widen(self, first: int, last: int) -> None:
        reach = self._reach[first:last]
        np.maximum(reach, reach.min() + 1, out=reach)

    def _windows(self, reach: Ints, rng: np.random.Generator) -> Iterator[tuple[int, int]]:
        """Yield runs of rows that involve no more jobs than the reach there, with a random overlap."""
        begin = 0
        while begin < len(self._first):
            first, last = np.minimum.accumulate(self._first[begin:]), np.maximum.accumulate(self._last[begin:])
            allowed = min(reach[(first[0] + last[0]) // 2], MAX_JOBS)
            count = int(np.searchsorted(self._arrived[last] - self._gone[first], allowed, "right"))
            if count:
                yield int(first[count - 1]), int(last[count - 1])
            else:
                self._reach[first[0] : last[0]] = reach[first[0] : last[0]] + 1
            begin += count if count == len(first) else max(1, count - int(count * rng.random()))
