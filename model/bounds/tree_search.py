"""Depth-first branch and bound, as far as it is the same on the line and in the square."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ..data.sections import Floats, Ints
from ..runtime.kernel import inner, signed

CLOSE = 1e-4
"""A window whose bound is within this share of its best placement counts as solved."""
BEST, BOUND, MARGIN, GOAL = range(4)
"""The entries of a tree's `values`. BEST is the incumbent's value, and BOUND the largest bound of a closed node. A node
is closed if its bound is at most BEST + MARGIN, or at most GOAL."""
TRIED, CHILDREN = range(2)
"""The first two columns of a tree's `branches`: how many children a level's node has had searched, and has in all."""
Step = Callable[[Any, Any, int], None]
"""A compiled function of a tree, its relaxation and a level."""


@inner
def cutoff_of(values: Floats) -> float:
    return max(values[BEST] + values[MARGIN], values[GOAL])


def depth_first(visit: Step, enter_child: Step, leave_child: Step) -> Callable[[Any, Any, int], bool]:
    """Return the compiled search for one geometry.

    `visit` solves the node at a level and sets its CHILDREN. `enter_child` makes the next level that node's next child,
    and `leave_child` undoes what this did to the relaxation.
    """

    @inner
    def explore(tree: Any, relaxation: Any, pivots: int) -> bool:
        """Search until there have been so many pivots, and return whether that finished. It always ends at the root."""
        level, finished, stack, branches = signed(0), True, tree.stack, tree.branches
        while True:
            branches[level, TRIED] = branches[level, CHILDREN] = 0
            visit(tree, relaxation, level)
            while True:
                if finished and branches[level, TRIED] < branches[level, CHILDREN]:
                    finished = relaxation.pivots[0] < pivots and not relaxation.stop[0]
                    if finished:
                        break
                if level == 0:
                    return finished
                level -= 1
                leave_child(tree, relaxation, level)
            for i in range(stack.shape[1]):
                for k in range(stack.shape[2]):
                    stack[level + 1, i, k] = stack[level, i, k]
            enter_child(tree, relaxation, level)
            branches[level, TRIED] += 1
            level += 1

    return explore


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
        """The best placement so far."""
        return self._best.copy()

    @property
    def pivots(self) -> int:
        return int(self._pivots[0])

    @property
    def work(self) -> float:
        return self.pivots * self._pivot_work

    def pivots_within(self, work: float) -> int:
        """Return how many more pivots keep the total within so many nominal seconds."""
        return int(work / self._pivot_work) - self.pivots

    def run(self, target: float, margin: float, pivots: int) -> float:
        """Return a bound on every placement, or infinity if so many further pivots were not enough."""
        self._values[BOUND:] = -np.inf, margin, target
        finished = self._explore(self.pivots + pivots)
        return max(float(self._values[BOUND]), self.value) if finished else np.inf

    def close(self, pivots: int) -> int | None:
        """Search for the optimum within so many pivots in all, and return a bound if one was proved.

        The first run comes to within CLOSE, which settles the order, and the second goes to the last grid step.
        Values are whole numbers, so a margin of one half loses nothing.
        """
        bound = math.inf
        for margin in (max(CLOSE * self.value, 0.5), 0.5):
            bound = min(bound, self.run(0, margin, pivots - self.pivots))
            if bound == math.inf or bound < self.value + 1:
                break
        return math.floor(bound) if bound < math.inf else None
