"""What branch and bound offers its callers, on the line and in the square alike."""

import math
from abc import ABC, abstractmethod

import numpy as np

from ..data.sections import Floats, Ints
from .tree import BEST, BOUND

CLOSE = 1e-4
"""A window whose bound is within this share of its best placement is done."""


class TreeSearch(ABC):
    """One window's tree, which can be searched again with a lower target."""

    def __init__(self, values: Floats, best: Ints, pivots: Ints, pivot_work: float) -> None:
        """The arrays are those that the kernel updates, and `pivot_work` is the nominal seconds for one pivot."""
        self._values, self._best, self._pivots, self._pivot_work = values, best, pivots, pivot_work

    @abstractmethod
    def _explore(self, pivots: int) -> bool:
        """Search from the root until there have been so many pivots in all, and return whether that finished."""

    @property
    def value(self) -> float:
        return float(self._values[BEST])

    @property
    def positions(self) -> Ints:
        """The incumbent."""
        return self._best.copy()

    @property
    def pivots(self) -> int:
        return int(self._pivots[0])

    @property
    def work(self) -> float:
        return self.pivots * self._pivot_work

    def pivots_within(self, work: float) -> int:
        """How many more pivots keep the total within so many nominal seconds."""
        return int(work / self._pivot_work) - self.pivots

    def run(self, target: float, margin: float, pivots: int) -> float:
        """A bound on every placement, or infinity if so many further pivots were not enough."""
        self._values[BOUND:] = -np.inf, margin, target
        finished = self._explore(self.pivots + pivots)
        return max(float(self._values[BOUND]), self.value) if finished else np.inf

    def close(self, pivots: int) -> int | None:
        """Search for the optimum within so many pivots in all, and return a bound if one was proved.

        The first pass comes to within CLOSE, which settles the order, and the second goes to the last grid step.
        Values are whole numbers, so half a point is no tolerance.
        """
        bound = math.inf
        for margin in (max(CLOSE * self.value, 0.5), 0.5):
            bound = min(bound, self.run(0, margin, pivots - self.pivots))
            if bound == math.inf or bound < self.value + 1:
                break
        return math.floor(bound) if bound < math.inf else None
