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
from ..runtime.kernel import inner, kernel
from .branching_rules import choose_pair, choose_section, round_down
from .chains import Chains, binding_chains
from .orders import ascend, descend, sort_nodes
from .paths import round_up_edges
from .pivoting import INFEASIBLE, SOLVED
from .relaxation import Relaxation, optimise, pivot_work, relax
from .simplex import basis_at, certify, dot
from .tree import ONE, OTHER, SPLIT, Tree, new_tree
from .tree_search import BOUND, CHILDREN, TRIED, TreeSearch, cutoff_of, depth_first

NODE_OVERHEAD = 1.5
"""A pivot in the tree, with its share of copying and branching, costs this many plain ones."""


class Search(TreeSearch):
    """Branch and bound on one window of the line.

    `positions` say where the fixed jobs stand, and are the first incumbent, whose objective is `value`. The window's
    ceilings must allow for the gaps among fixed jobs and the walls, as `settled` makes them.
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
        self._relaxation = relax(window, chains or binding_chains(window), cuts, graph, halt.flag)
        best, work = self._tree.best[:, None], pivot_work(self._relaxation) * NODE_OVERHEAD
        super().__init__(self._tree.values, best, self._relaxation.pivots, work)

    def _explore(self, pivots: int) -> bool:
        return _explore(self._tree, self._relaxation, pivots)


@inner
def _choose_branch(tree: Tree, relaxation: Relaxation, level: int) -> bool:
    """Order a pair that is too close; or else round to the grid, and split a section if that loses too much."""
    if choose_pair(tree, relaxation, level):
        return True
    lp = basis_at(tree.stack, level)
    round_down(tree, relaxation, lp)
    return dot(relaxation.weights, lp.point) > cutoff_of(tree.values) and choose_section(tree, relaxation, lp, level)


@inner
def _visit(tree: Tree, relaxation: Relaxation, level: int) -> None:
    """Solve a node. Either give it two children, or close it and add its bound to the tree's."""
    lp = basis_at(tree.stack, level)
    sort_nodes(tree.orders, relaxation.graph, level)
    if relaxation.graph.step > 1:
        tabulate(relaxation.maxima, lp.lower)
        round_up_edges(relaxation.graph, tree.orders.edge_counts[level], relaxation.maxima)
    status = optimise(relaxation, lp, cutoff_of(tree.values))
    if status == SOLVED and level + 1 < len(tree.stack) and _choose_branch(tree, relaxation, level):
        tree.branches[level, CHILDREN] = 2
    elif status != INFEASIBLE:
        tree.values[BOUND] = max(tree.values[BOUND], certify(lp, relaxation.weights, relaxation.row.scratch))


@inner
def _enter_child(tree: Tree, relaxation: Relaxation, level: int) -> None:
    one, other, second = tree.branches[level, ONE], tree.branches[level, OTHER], tree.branches[level, TRIED] == 1
    if one < 0:
        lp = basis_at(tree.stack, level + 1)
        if second:
            lp.upper[other] = tree.branches[level, SPLIT]
        else:
            lp.lower[other] = tree.branches[level, SPLIT] + 1
    elif second:
        one, other = other, one
    descend(tree.orders, relaxation.graph, level + 1, one, other)


@inner
def _leave_child(tree: Tree, relaxation: Relaxation, level: int) -> None:
    ascend(tree.orders, relaxation.graph, level + 1)


_depth_first = depth_first(_visit, _enter_child, _leave_child)


@kernel
def _explore(tree: Tree, relaxation: Relaxation, pivots: int) -> bool:
    return _depth_first(tree, relaxation, pivots)
