"""The state of branch and bound on the line, level by level."""

from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.window import Window
from .orders import Orders, new_orders
from .paths import Graph
from .simplex import new_stack

ONE, OTHER, SPLIT = range(2, 5)
POSITION, CLEARANCE, CULPRIT = range(3)


class Tree(NamedTuple):
    stack: Floats
    orders: Orders
    branches: Ints
    """A row per level: TRIED and CHILDREN; then ONE job and the OTHER, or else -1, a section and the clearance at which
    to SPLIT it."""
    values: Floats
    """BEST, BOUND, MARGIN and GOAL."""
    best: Ints
    elapsed: Floats
    """Running sums of weight × ceiling, for the weight that two jobs share."""
    rounded: Ints
    """A node's placement on the grid: each POSITION, each section's CLEARANCE, and the CULPRIT link that sets it."""
    least: int


def new_tree(window: Window, where: Ints, value: float, decay: float) -> tuple[Tree, Graph]:
    """Return the root, whose incumbent `where` has this `value`. A `decay` makes it branch on early sections first."""
    jobs, count = len(where), len(window.weights)
    height = min(jobs * (jobs - 1) // 2, 6 * jobs) + 4 * count
    orders, graph = new_orders(window, where, height)
    elapsed = np.zeros(count + 1)
    worth = window.weights * window.ceilings * (np.exp(-decay * np.arange(count)) if decay else 1)
    elapsed[:-1] = -worth[::-1].cumsum()[::-1]  # summed from the end, or the small late terms would round away
    branches, rounded = np.zeros((height, SPLIT + 1), np.int64), np.zeros((3, max(count, jobs + 2)), np.int64)
    values = np.array([value, 0.0, 0.0, 0.0])
    return Tree(new_stack(window, height), orders, branches, values, where, elapsed, rounded, window.least), graph
