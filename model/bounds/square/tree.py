"""The state of branch and bound in the square, level by level, and the step from a node to its child."""

from typing import NamedTuple

import numpy as np

from ...data.sections import Floats, Ints
from ...integer.window import Window, meeting_pairs
from ...runtime.kernel import inner
from ..simplex import ROUNDING, new_stack
from ..tree_search import TRIED
from ..window_schedule import MAX_JOBS
from .paths import FIRST, HEAD, HIGH, LAST, LOW, TAIL, Box, Graph
from .relaxation import Relaxation

PAIR, SECTION, SPLIT, WAYS = range(2, 6)
SPARE_LEVELS = 30
"""Even one clearance may be split many times. A node on the last level is left with its bound."""


class Tree(NamedTuple):
    stack: Floats
    boxes: Floats
    """Per level, the lower and the upper limits of the clearances."""
    before: Ints
    """Per level and node, the jobs from which a path leads to it, as a set of bits."""
    branches: Ints
    """Per level: TRIED and CHILDREN; a PAIR, or -1 with a SECTION and the SPLIT of its clearance; and from WAYS on, the
    children in order."""
    pairs: Ints
    """Two jobs that meet, and the first and last of the sections that they share."""
    failures: Floats
    """Per pair, a weight that grows whenever branching on it ends in a leaf."""
    values: Floats
    """BEST, BOUND, MARGIN and GOAL."""
    best: Ints
    step: int
    least: int
    symmetric: bool
    """Whether no job is fixed, so that each reflection of a placement is one too."""


def new_tree(window: Window, positions: Ints, value: float) -> tuple[Tree, Graph]:
    """Return the root of a tree whose incumbent is `positions`, and a graph with no edge."""
    (one, other), jobs, count = meeting_pairs(window), len(positions), len(window.weights)
    assert jobs <= MAX_JOBS
    pairs = np.c_[one, other, window.first[other], np.minimum(window.last[one], window.last[other])]
    pairs = pairs[~(window.fixed[one] & window.fixed[other])]
    height = 1 + (min(len(pairs), 6 * jobs) + 4 * count + SPARE_LEVELS if jobs else 0)
    boxes = np.empty((height, 2, count))
    boxes[0, 0], boxes[0, 1] = window.least, window.ceilings
    stack = new_stack(window._replace(ceilings=boxes[0, 1] ** 2 * (1 + ROUNDING)), height)
    levels = stack, boxes, np.zeros((height, 2 * jobs), np.int64), np.zeros((height, WAYS + 4), np.int64)
    values = np.array([value, 0.0, 0.0, 0.0])
    rules = window.step, window.least, not window.fixed.any()
    tree = Tree(*levels, pairs, np.ones(len(pairs)), values, positions.copy(), *rules)
    return tree, _new_graph(window, positions, len(pairs))


def _new_graph(window: Window, positions: Ints, most: int) -> Graph:
    fixed, pins = np.tile(window.fixed, 2), positions.T.ravel()
    stays = np.tile(np.c_[window.first, np.where(window.fixed, 0, window.last)], (2, 1))
    places = np.zeros((len(pins), 4))
    places[:, LOW], places[:, HIGH] = np.where(fixed, pins, 0), np.where(fixed, pins, window.size)
    edges, clearances = np.zeros((most, 5), np.int64), np.zeros(len(window.weights) + 1)
    return Graph(edges, np.zeros(1, np.int64), stays, np.zeros_like(stays), places, clearances)


@inner
def box_at(tree: Tree, level: int) -> Box:
    return Box(tree.boxes[level, 0], tree.boxes[level, 1])


@inner
def ends(tree: Tree, pair: int, way: int) -> tuple[int, int]:
    """Return the tail and the head of the edge that parts a pair in a way: left, right, below or above."""
    axis = way // 2 * len(tree.best)
    return tree.pairs[pair, way % 2] + axis, tree.pairs[pair, 1 - way % 2] + axis


@inner
def leads(tree: Tree, level: int, tail: int, head: int) -> bool:
    """Return whether a path leads from one node to another on the same axis."""
    return tree.before[level, head] >> tail % len(tree.best) & 1 == 1


@inner
def enter_child(tree: Tree, relaxation: Relaxation, level: int) -> None:
    """Make the next level the next child of this one."""
    branch = tree.branches[level]
    way = branch[WAYS + branch[TRIED]]
    for k in range(tree.boxes.shape[2]):
        tree.boxes[level + 1, 0, k], tree.boxes[level + 1, 1, k] = tree.boxes[level, 0, k], tree.boxes[level, 1, k]
    for node in range(tree.before.shape[1]):
        tree.before[level + 1, node] = tree.before[level, node]
    if branch[PAIR] >= 0:
        _add_edge(tree, relaxation.graph, level + 1, branch[PAIR], way)
    else:
        limits = tree.boxes[level + 1, :, branch[SECTION]]
        limits[way] = min(max(branch[SPLIT] + 1 - way, limits[0]), limits[1])


@inner
def leave_child(tree: Tree, relaxation: Relaxation, level: int) -> None:
    """Take back the edge that `enter_child` added, if it added one."""
    if tree.branches[level, PAIR] >= 0:
        relaxation.graph.used[0] -= 1


@inner
def _add_edge(tree: Tree, graph: Graph, level: int, pair: int, way: int) -> None:
    (tail, head), edge, jobs = ends(tree, pair, way), graph.edges[graph.used[0]], len(tree.best)
    edge[TAIL], edge[HEAD], edge[FIRST], edge[LAST] = tail, head, tree.pairs[pair, 2], tree.pairs[pair, 3]
    graph.used[0] += 1
    for node in range(way // 2 * jobs, (way // 2 + 1) * jobs):
        if node == head or leads(tree, level, head, node):
            tree.before[level, node] |= tree.before[level, tail] | 1 << tail % jobs
