"""Branch and bound on the line: exact for a dozen or two jobs, and a valid bound wherever it is cut short.

It branches on which of two jobs is to the left, and only for pairs that the LP's clearances leave in conflict. Once
none is, it branches on fractional clearances: with whole clearances, the longest paths are whole positions.
"""

from typing import NamedTuple

import numpy as np

from ..kernel import inner, kernel, signed
from ..sections import Floats, Ints
from ..window import Window, count_pairs
from .orders import Orders, ascend, descend, is_decided, new_orders, sort_nodes
from .paths import find_latest, largest
from .relaxation import INFEASIBLE, SOLVED, TOLERANCE, Relaxation, optimise, pivot_work, relax
from .simplex import Simplex, basis_at, certify, dot, new_stack

WHOLE = 1e-4
"""A clearance this near a whole number of units counts as that number."""
URGENCY = 10.0
"""How much it counts that both orders of a pair overrun the walls. Without it, a tree can be 30 times larger."""
NODE_OVERHEAD = 1.5
"""A pivot in the tree, with its share of copying and branching, costs this many plain ones."""
BEST, BOUND, MARGIN, TARGET = range(4)
ONE, OTHER, TRIED = range(3)


class Tree(NamedTuple):
    stack: Floats
    orders: Orders
    branches: Ints
    """Per level: two jobs, or -1 and a section; and how many of the two children have been tried."""
    values: Floats
    """BEST: the incumbent's value. BOUND: the largest bound of a node that was left. MARGIN and TARGET: a node is left
    if its bound is at most BEST + MARGIN, or at most TARGET."""
    best: Ints
    elapsed: Floats
    """Running sums of weight × ceiling."""


class Search:
    """One window's tree, which can be searched again with a lower target."""

    def __init__(self, window: Window, positions: Ints, value: float, cuts: Floats, stop: Ints) -> None:
        height = min(count_pairs(window), 6 * len(positions)) + 4 * len(window.weights)
        orders, graph = new_orders(window, positions, height)
        stack = new_stack(window.weights, window.ceilings.astype(np.float64), height)
        elapsed = np.append(0, np.cumsum(window.weights * window.ceilings))
        values, branches = np.array([value, 0.0, 0.0, 0.0]), np.zeros((height, 3), np.int64)
        self._tree = Tree(stack, orders, branches, values, positions[:, 0].copy(), elapsed)
        self._relaxation = relax(window, cuts, graph, stop)

    @property
    def value(self) -> float:
        return float(self._tree.values[BEST])

    @property
    def positions(self) -> Ints:
        """The incumbent, in whole units. They are on the grid if a step is one unit."""
        return self._tree.best[:, None].copy()

    @property
    def pivots(self) -> int:
        return int(self._relaxation.pivots[0])

    @property
    def work(self) -> float:
        return self.pivots * pivot_work(self._relaxation) * NODE_OVERHEAD

    def pivots_within(self, work: float) -> int:
        """How many more pivots keep the total within so many nominal seconds."""
        return int(work / pivot_work(self._relaxation) / NODE_OVERHEAD) - self.pivots

    def run(self, target: float, margin: float, pivots: int) -> float:
        """A bound on every placement, or infinity if so many further pivots were not enough."""
        self._tree.values[BOUND:] = -np.inf, margin, target
        finished = _explore(self._tree, self._relaxation, self.pivots + pivots)
        return max(float(self._tree.values[BOUND]), self.value) if finished else np.inf


@inner
def _middle(relaxation: Relaxation, job: int) -> float:
    return (relaxation.graph.earliest[job] + relaxation.graph.latest[job]) / 2


@inner
def _choose_pair(tree: Tree, relaxation: Relaxation, level: int) -> bool:
    """Of the pairs too close at their middle positions, the one that weighs most. Its roomier order goes first."""
    graph, pairs, lefts, best = relaxation.graph, tree.orders.pairs, tree.orders.lefts[level], -1.0
    find_latest(graph, relaxation.maxima)
    for pair in range(len(pairs)):
        one, other, first, last = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2], pairs[pair, 3]
        if is_decided(lefts, one, other):
            continue
        need = largest(relaxation.maxima, first, last)
        lack = need - abs(_middle(relaxation, one) - _middle(relaxation, other))
        if lack > TOLERANCE:
            forward = graph.earliest[one] + need - graph.latest[other]
            backward = graph.earliest[other] + need - graph.latest[one]
            overrun = min(forward, backward) / relaxation.size
            score = (tree.elapsed[last] - tree.elapsed[first]) * np.exp(URGENCY * overrun) * np.sqrt(lack / need)
            if score > best:
                left, right = (one, other) if forward <= backward else (other, one)
                best, tree.branches[level, ONE], tree.branches[level, OTHER] = score, left, right
    return best >= 0.0


@inner
def _record(tree: Tree, relaxation: Relaxation, lp: Simplex) -> int:
    """No pair conflicts, so rounding down gives a placement. Returns the section that loses most by it, or -1."""
    value, worst, section = 0.0, 0.0, -1
    for k in range(len(lp.point)):
        whole = np.floor(lp.point[k] + WHOLE)
        value += relaxation.weights[k] * whole
        if lp.point[k] - whole > WHOLE and relaxation.weights[k] * (lp.point[k] - whole) > worst:
            worst, section = relaxation.weights[k] * (lp.point[k] - whole), k
    if value > tree.values[BEST]:
        tree.values[BEST] = value
        for job in range(len(tree.best)):
            tree.best[job] = np.floor(_middle(relaxation, job) + 2 * WHOLE)
    return section


@inner
def _cutoff(tree: Tree) -> float:
    return max(tree.values[BEST] + tree.values[MARGIN], tree.values[TARGET])


@inner
def _visit(tree: Tree, relaxation: Relaxation, level: int) -> bool:
    """Solve a node. Either choose its branch and return True, or leave it and add its bound to the tree's."""
    lp = basis_at(tree.stack, level)
    sort_nodes(tree.orders, relaxation.graph, level)
    status = optimise(relaxation, lp, _cutoff(tree))
    if status == SOLVED and level + 1 < len(tree.stack):
        tree.branches[level, TRIED] = 0
        if _choose_pair(tree, relaxation, level):
            return True
        section = _record(tree, relaxation, lp)
        if section >= 0 and dot(relaxation.weights, lp.point) > _cutoff(tree):
            tree.branches[level, ONE], tree.branches[level, OTHER] = -1, section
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
            lp.upper[other] = np.floor(lp.point[other])
        else:
            lp.lower[other] = np.ceil(lp.point[other])
    elif second:
        one, other = other, one
    descend(tree.orders, relaxation.graph, level + 1, one, other)


@kernel
def _explore(tree: Tree, relaxation: Relaxation, pivots: int) -> bool:
    """Depth first. However it ends, the graph is left as it was at the root."""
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
