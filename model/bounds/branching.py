"""Branch and bound on the line: exact for a dozen or two jobs, and a valid bound wherever it is cut short.

It branches on which of two jobs is to the left, and only for pairs that the LP's clearances leave in conflict. Once
none is, it rounds the positions down to the grid, and branches on a clearance that loses by that. Either the clearance
is at most what rounding leaves, or it is more, and then its gaps grow to the next whole step.
"""

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.range_maxima import tabulate
from ..integer.window import Window
from ..runtime.budget import Halt
from ..runtime.kernel import inner, kernel, signed
from .branching_rules import choose_pair, choose_section, round_down
from .chains import Chains, find_chains
from .orders import ascend, descend, sort_nodes
from .paths import round_up_edges
from .relaxation import INFEASIBLE, SOLVED, Relaxation, optimise, pivot_work, relax
from .search import TreeSearch
from .simplex import basis_at, certify, dot
from .tree import BEST, BOUND, GOAL, MARGIN, ONE, OTHER, SPLIT, TRIED, Tree, new_tree

NODE_OVERHEAD = 1.5
"""A pivot in the tree, with its share of copying and branching, costs this many plain ones."""


class Search(TreeSearch):
    """Branch and bound on one window of the line.

    `positions` say where the fixed jobs stand, and are the incumbent, of this `value`. The window's ceilings must allow
    for the gaps among fixed jobs and the walls, as `settled` makes them.
    """

    def __init__(
        self,
        window: Window,
        positions: Ints,
        value: float,
        halt: Halt,
        *,
        cuts: Floats | None = None,
        chains: Chains | None = None,
        decay: float = 0.0,
    ) -> None:
        cuts = np.zeros((0, len(window.weights) + 1)) if cuts is None else cuts
        self._tree, graph = new_tree(window, positions[:, 0].copy(), value, decay)
        self._relaxation = relax(window, chains or find_chains(window), cuts, graph, halt.flag)
        best, work = self._tree.best[:, None], pivot_work(self._relaxation) * NODE_OVERHEAD
        super().__init__(self._tree.values, best, self._relaxation.pivots, work)

    def _explore(self, pivots: int) -> bool:
        return _explore(self._tree, self._relaxation, pivots)


@inner
def _cutoff(tree: Tree) -> float:
    return max(tree.values[BEST] + tree.values[MARGIN], tree.values[GOAL])


@inner
def _visit(tree: Tree, relaxation: Relaxation, level: int) -> bool:
    """Solve a node. Either choose its branch and return True, or leave it and add its bound to the tree's."""
    lp = basis_at(tree.stack, level)
    sort_nodes(tree.orders, relaxation.graph, level)
    if relaxation.graph.step > 1:
        tabulate(relaxation.maxima, lp.lower)
        round_up_edges(relaxation.graph, tree.orders.edge_counts[level], relaxation.maxima)
    status = optimise(relaxation, lp, _cutoff(tree))
    if status == SOLVED and level + 1 < len(tree.stack):
        tree.branches[level, TRIED] = 0
        if choose_pair(tree, relaxation, level):
            return True
        round_down(tree, relaxation, lp)
        if dot(relaxation.weights, lp.point) > _cutoff(tree) and choose_section(tree, relaxation, lp, level):
            return True
    if status != INFEASIBLE:
        tree.values[BOUND] = max(tree.values[BOUND], certify(lp, relaxation.weights, relaxation.row.scratch))
    return False


@inner
def _enter_child(tree: Tree, relaxation: Relaxation, level: int) -> None:
    one, other, second = tree.branches[level, ONE], tree.branches[level, OTHER], tree.branches[level, TRIED] == 1
    tree.branches[level, TRIED] += 1
    for i in range(tree.stack.shape[1]):
        for k in range(tree.stack.shape[2]):
            tree.stack[level + 1, i, k] = tree.stack[level, i, k]
    if one < 0:
        lp = basis_at(tree.stack, level + 1)
        if second:
            lp.upper[other] = tree.branches[level, SPLIT]
        else:
            lp.lower[other] = tree.branches[level, SPLIT] + 1
    elif second:
        one, other = other, one
    descend(tree.orders, relaxation.graph, level + 1, one, other)


@kernel
def _explore(tree: Tree, relaxation: Relaxation, pivots: int) -> bool:
    """Search depth first, and return whether that finished. However it ends, the graph is left as at the root."""
    level, finished = signed(0), True
    branched = _visit(tree, relaxation, level)
    while True:
        if branched and tree.branches[level, TRIED] < 2:
            finished = relaxation.pivots[0] < pivots and not relaxation.stop[0]
            if finished:
                _enter_child(tree, relaxation, level)
                level += 1
                branched = _visit(tree, relaxation, level)
                continue
        if level == 0:
            return finished
        ascend(tree.orders, relaxation.graph, level)
        level, branched = level - 1, finished
