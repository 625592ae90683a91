"""What to branch on in the square: how two jobs are parted, or whether a clearance is above some value."""

import numpy as np

from ...runtime.kernel import inner, signed
from ..tree_search import CHILDREN
from .grid_placement import WHOLE
from .paths import EARLIEST, HEAD, LATEST, TAIL, Box, Graph, largest, middle, overrun, trace_path
from .relaxation import TOLERANCE, Relaxation
from .tree import PAIR, SECTION, SPLIT, WAYS, Tree, ends, leads

ROOM_DECAY = 20.0
"""In counting the ways to part a pair, one that fits counts as 1. One that lacks room counts less, by this rate."""
LEAST_ROOM = 0.02
"""This is added to that count, so that a pair with no way left is not infinitely urgent."""
DEEPEST_SPLIT = 0.7
"""A split is where the path would fit, but at most this share of the way down to the clearance's lower limit."""


@inner
def _is_untouched(graph: Graph, job: int) -> bool:
    jobs = len(graph.places) // 2
    for edge in range(graph.used[0]):
        if graph.edges[edge, TAIL] % jobs == job or graph.edges[edge, HEAD] % jobs == job:
            return False
    return True


@inner
def _is_needed(tree: Tree, graph: Graph, level: int, pair: int, way: int) -> bool:
    """Return whether a way to part a pair makes no cycle, and is no image of another way under a symmetry.

    An axis without edges can be mirrored, two axes without edges exchanged, and so can two such jobs of equal stay.
    """
    (tail, head), jobs = ends(tree, pair, way), len(tree.best)
    if leads(tree, level, head, tail) or (way >= 2 and tree.symmetric and graph.used[0] == 0):
        return False
    if way % 2 == 0:
        return True
    ordered = 0
    for node in range(way // 2 * jobs, (way // 2 + 1) * jobs):
        ordered |= tree.before[level, node]
    twins = graph.stays[tail, 0] == graph.stays[head, 0] and graph.stays[tail, 1] == graph.stays[head, 1]
    twins = twins and _is_untouched(graph, tail % jobs) and _is_untouched(graph, head % jobs)
    return not (twins or (tree.symmetric and ordered == 0))


@inner
def _lack(tree: Tree, graph: Graph, pair: int, way: int, need: float) -> float:
    """Return by how much the longest path through a new edge would be too long."""
    tail, head = ends(tree, pair, way)
    return graph.places[tail, EARLIEST] + need - graph.places[head, LATEST]


@inner
def _urgency(tree: Tree, relaxation: Relaxation, pair: int, need: float) -> float:
    """Return a pair's priority: high if it shares much weight, has often led to a leaf, and has few ways with room."""
    graph, stake, room = relaxation.graph, 1e-9, LEAST_ROOM
    for k in range(tree.pairs[pair, 2], tree.pairs[pair, 3]):
        stake += relaxation.weights[k] * graph.clearances[k] ** 2
    for way in range(4):
        room += 1.0 / (1.0 + ROOM_DECAY * max(_lack(tree, graph, pair, way, need) / need, 0.0)) ** 2
    return stake * tree.failures[pair] / room


@inner
def choose_pair(tree: Tree, relaxation: Relaxation, level: int) -> bool:
    """Branch on the most urgent of the pairs that are too close at their middle positions, if there is any."""
    graph, pairs, jobs, best, chosen = relaxation.graph, tree.pairs, len(tree.best), -1.0, signed(-1)
    for pair in range(len(pairs)):
        one, other = pairs[pair, 0], pairs[pair, 1]
        across = abs(middle(graph, one) - middle(graph, other))
        up = abs(middle(graph, one + jobs) - middle(graph, other + jobs))
        need = graph.clearances[largest(graph.clearances, pairs[pair, 2], pairs[pair, 3])]
        lack = need - max(across, up)
        if lack > 10 * TOLERANCE * relaxation.size:
            score = _urgency(tree, relaxation, pair, need) * np.sqrt(lack / need)
            if score > best:
                best, chosen = score, pair
    if chosen >= 0:
        _order_ways(tree, graph, level, chosen)
    return chosen >= 0


@inner
def _order_ways(tree: Tree, graph: Graph, level: int, pair: int) -> None:
    """Make the ways that are needed the children of this level, the roomiest first."""
    branch = tree.branches[level]
    branch[PAIR], branch[CHILDREN] = pair, 0
    for way in range(4):
        if _is_needed(tree, graph, level, pair, way):
            slot, lack = WAYS + branch[CHILDREN], _lack(tree, graph, pair, way, 0.0)
            while slot > WAYS and _lack(tree, graph, pair, branch[slot - 1], 0.0) > lack:
                branch[slot], slot = branch[slot - 1], slot - 1
            branch[slot] = way
            branch[CHILDREN] += 1


@inner
def choose_split(tree: Tree, relaxation: Relaxation, box: Box, level: int) -> float:
    """Split a section of the path that overruns most, and return about what shortening it costs, or -1 if all fit.

    A path's cut is exact at the ends of each clearance's range, so the split is of the one that is farthest inside.
    """
    graph, row, worst, end = relaxation.graph, relaxation.row, TOLERANCE * relaxation.size, signed(-1)
    for node in range(len(graph.places)):
        if overrun(graph, node) > worst:
            worst, end = overrun(graph, node), node
    if end < 0:
        return -1.0
    trace_path(graph, end, row)
    deepest, section, cost = 0.0, signed(-1), np.inf
    for k in range(len(box.upper)):
        if row.coefficients[k] > 0.0:
            clearance = graph.clearances[k]
            cost = min(cost, 2.0 * relaxation.weights[k] * clearance * worst / row.coefficients[k])
            depth = row.coefficients[k] * (box.upper[k] - clearance) * (clearance - box.lower[k])
            if depth > deepest:
                deepest, section = depth, k
    if section < 0:
        return -1.0
    clearance = graph.clearances[section]
    fall = min(worst / row.coefficients[section], DEEPEST_SPLIT * (clearance - box.lower[section]))
    _split(tree, clearance - fall, box, level, section)
    return cost


@inner
def _split(tree: Tree, clearance: float, box: Box, level: int, section: int) -> None:
    """Make the children of this level those in which a section has more than this clearance, and at most that."""
    branch = tree.branches[level]
    whole = max(min(np.floor(clearance + WHOLE), box.upper[section] - 1), box.lower[section])
    branch[PAIR], branch[SECTION], branch[SPLIT] = -1, section, whole
    branch[CHILDREN], branch[WAYS], branch[WAYS + 1] = 2, 0, 1


@inner
def split_fraction(tree: Tree, relaxation: Relaxation, box: Box, level: int) -> bool:
    """Split the clearance that loses most by being rounded down to a whole number, if any does."""
    clearances, worst = relaxation.graph.clearances, 0.0
    for k in range(len(box.upper)):
        fraction = clearances[k] - np.floor(clearances[k] + WHOLE)
        if fraction > WHOLE and relaxation.weights[k] * fraction > worst and box.lower[k] < box.upper[k]:
            worst = relaxation.weights[k] * fraction
            _split(tree, clearances[k], box, level, k)
    return worst > 0.0
