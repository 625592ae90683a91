"""Branch and bound in the square: exact for about ten jobs at low loads, and a valid bound wherever it is cut short."""

import numpy as np

from ...data.sections import Floats, Ints
from ...integer.window import Window
from ...runtime import costs
from ...runtime.budget import Halt
from ...runtime.kernel import inner, kernel
from ..pivoting import INFEASIBLE, SOLVED
from ..simplex import basis_at, certify, new_row
from ..tree_search import BOUND, TreeSearch, cutoff_of, depth_first
from .branching_rules import choose_pair, choose_split, split_fraction
from .cuts import counting_cuts
from .grid_placement import record
from .narrowing import narrow_by_duals
from .relaxation import Relaxation, optimise
from .tree import PAIR, Tree, box_at, enter_child, leave_child, new_tree

EARLY_SPLIT = 0.1
"""A clearance is split before any pair is parted if shortening its path costs this share of the node's surplus."""


class SquareSearch(TreeSearch):
    """Branch and bound on one window of the square. The arguments are as for `Search`, with `cuts` over the areas.

    Where a step is several units, the bound is that of all whole positions, and so may stay above the optimum.
    """

    def __init__(
        self, window: Window, positions: Ints, value: float, halt: Halt, *, cuts: Floats | None = None
    ) -> None:
        cuts = counting_cuts(window) if cuts is None else cuts
        (tree, graph), count = new_tree(window, positions, value), len(window.weights)
        relaxation = Relaxation(
            window.weights, float(window.size), cuts, graph, new_row(count), np.zeros(1, np.int64), halt.flag
        )
        work = (
            costs.SQUARE_PIVOT + costs.SQUARE_PAIR * len(tree.pairs) + costs.SQUARE_ENTRY * count * (count + len(cuts))
        )
        super().__init__(tree.values, tree.best, relaxation.pivots, work)
        self._tree, self._relaxation = tree, relaxation
        self._root = tree.stack[0].copy(), tree.boxes[0].copy()

    @property
    def stack(self) -> Floats:
        """The bases of the latest run, the root's first."""
        return self._tree.stack

    def _explore(self, pivots: int) -> bool:
        self._tree.stack[0], self._tree.boxes[0] = self._root  # the last run narrowed it for its own target
        return _explore(self._tree, self._relaxation, pivots)


@inner
def _choose_branch(tree: Tree, relaxation: Relaxation, level: int, surplus: float) -> bool:
    """Split a clearance or part a pair. The `surplus` is how far the node's bound must fall for it to be closed."""
    box = box_at(tree, level)
    cost = choose_split(tree, relaxation, box, level)
    if cost > EARLY_SPLIT * surplus or choose_pair(tree, relaxation, level) or cost >= 0.0:
        return True
    record(tree, relaxation)
    return split_fraction(tree, relaxation, box, level)


@inner
def _visit(tree: Tree, relaxation: Relaxation, level: int) -> None:
    """Solve a node. Either give it children, or close it and add its bound to the tree's."""
    lp, cutoff = basis_at(tree.stack, level), cutoff_of(tree.values)
    status = optimise(relaxation, lp, cutoff, box_at(tree, level))
    bound = certify(lp, relaxation.weights, relaxation.row.scratch)
    if status == SOLVED and level + 1 < len(tree.stack) and _choose_branch(tree, relaxation, level, bound - cutoff):
        narrow_by_duals(lp, box_at(tree, level), bound - cutoff)
        bound = cutoff  # for what the narrowing left out
    elif level > 0 and tree.branches[level - 1, PAIR] >= 0:
        tree.failures[tree.branches[level - 1, PAIR]] += 1.0
    if status != INFEASIBLE:
        tree.values[BOUND] = max(tree.values[BOUND], bound)


_depth_first = depth_first(_visit, enter_child, leave_child)


@kernel
def _explore(tree: Tree, relaxation: Relaxation, pivots: int) -> bool:
    return _depth_first(tree, relaxation, pivots)
