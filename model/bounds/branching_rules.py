"""What branch and bound does with a solved node: choose a pair to order, or round to the grid and split a section."""

import numpy as np

from ..integer.range_maxima import largest
from ..runtime.kernel import inner, signed
from .job_sets import is_decided
from .paths import EARLIEST, FIRST, HALF, HIGHEST, LAST, LATEST, LOWEST, SOURCE, TARGET, Graph, find_latest
from .relaxation import TOLERANCE, Relaxation
from .simplex import Simplex
from .tree import CLEARANCE, CULPRIT, ONE, OTHER, POSITION, SPLIT, Tree
from .tree_search import BEST

WHOLE = 1e-4
"""A clearance or a position this near a whole number of units counts as that number."""
URGENCY = 10.0
"""How strongly branching prefers a pair that fits in neither order. Without that, a tree can be 30 times larger."""


@inner
def _middle(graph: Graph, node: int) -> float:
    return (graph.nodes[node, EARLIEST] + graph.nodes[node, LATEST]) / 2


@inner
def choose_pair(tree: Tree, relaxation: Relaxation, level: int) -> bool:
    """Branch on a pair that is too close midway between its earliest and latest positions. False if there is none.

    Pairs that share much weight and lack much room are preferred. The order that has more room is searched first.
    """
    graph, pairs, lefts, best = relaxation.graph, tree.orders.pairs, tree.orders.lefts[level], -1.0
    nodes = graph.nodes
    find_latest(graph, relaxation.maxima)
    for pair in range(len(pairs)):
        one, other, first, last = pairs[pair, SOURCE], pairs[pair, TARGET], pairs[pair, FIRST], pairs[pair, LAST]
        if is_decided(lefts, one, other):
            continue
        need = max(nodes[one, HALF] + nodes[other, HALF] + largest(relaxation.maxima, first, last), 1.0)
        lack = need - abs(_middle(graph, one) - _middle(graph, other))
        if lack > TOLERANCE:
            forward = nodes[one, EARLIEST] + need - nodes[other, LATEST]
            backward = nodes[other, EARLIEST] + need - nodes[one, LATEST]
            overrun = min(forward, backward) / relaxation.size
            score = (tree.elapsed[last] - tree.elapsed[first]) * np.exp(URGENCY * overrun) * np.sqrt(lack / need)
            if score > best:
                left, right = (one, other) if forward <= backward else (other, one)
                best, tree.branches[level, ONE], tree.branches[level, OTHER] = score, left, right
    return best >= 0.0


@inner
def round_down(tree: Tree, relaxation: Relaxation, lp: Simplex) -> None:
    """Take the middle positions down to the grid, find their clearances, and keep them if they are the best yet."""
    graph, links, rounded = relaxation.graph, tree.orders.links, tree.rounded
    for node in graph.order:
        lowest, highest = graph.nodes[node, LOWEST], graph.nodes[node, HIGHEST]
        steps = np.floor((_middle(graph, node) + 2 * WHOLE - lowest) / graph.step)
        rounded[POSITION, node] = min(lowest + steps * graph.step, highest)
    for k in range(len(lp.point)):
        rounded[CLEARANCE, k], rounded[CULPRIT, k] = min(np.ceil(lp.point[k] - WHOLE), lp.upper[k]), -1
    for place in range(len(links)):
        one, other, first, last = links[place, SOURCE], links[place, TARGET], links[place, FIRST], links[place, LAST]
        distance = abs(rounded[POSITION, one] - rounded[POSITION, other])
        gap = signed(distance - graph.nodes[one, HALF] - graph.nodes[other, HALF]) if distance else tree.least - 1
        for k in range(first, last if gap < largest(relaxation.maxima, first, last) else first):
            if gap < rounded[CLEARANCE, k]:
                rounded[CLEARANCE, k], rounded[CULPRIT, k] = gap, place
    value = 0.0
    for k in range(len(lp.point)):
        value += relaxation.weights[k] * rounded[CLEARANCE, k] if rounded[CLEARANCE, k] >= tree.least else -np.inf
    if value > tree.values[BEST]:
        tree.values[BEST] = value
        for job in range(len(tree.best)):
            tree.best[job] = rounded[POSITION, job]


@inner
def choose_section(tree: Tree, relaxation: Relaxation, lp: Simplex, level: int) -> bool:
    """Branch on the section that loses most by rounding, if any.

    A clearance that falls below its lower limit cannot be split. The pair that causes that is then ordered instead.
    """
    branch, rounded, worst = tree.branches[level], tree.rounded, -1.0
    for k in range(len(lp.point)):
        culprit, loss = rounded[CULPRIT, k], relaxation.weights[k] * (lp.point[k] - rounded[CLEARANCE, k])
        if culprit < 0 or loss <= worst:
            continue
        one, other = tree.orders.links[culprit, SOURCE], tree.orders.links[culprit, TARGET]
        if rounded[CLEARANCE, k] >= lp.lower[k]:
            worst, branch[ONE], branch[OTHER], branch[SPLIT] = loss, -1, k, rounded[CLEARANCE, k]
        elif culprit < len(tree.orders.pairs) and not is_decided(tree.orders.lefts[level], one, other):
            worst, branch[ONE], branch[OTHER] = loss, one, other
    return worst > -1.0
