"""How much a piece of work may spend, and the switch that stops it early."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np


class Halt:
    """Stops the kernels and the solvers, in whatever thread they run."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.int64)
        """Kernels poll this."""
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


class Effort(NamedTuple):
    work: float
    """Nominal seconds: a count of operations, scaled to take about that long, so that a run can repeat itself."""
    seed: int
    halt: Halt
    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
