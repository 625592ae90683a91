"""Rounding to the grid the positions of a node at which all paths fit and no pair is too close."""

import numpy as np

from ...runtime.kernel import inner
from ..tree_search import BEST
from .paths import LOW, Graph, middle
from .relaxation import Relaxation
from .tree import Tree

WHOLE = 1e-4
"""A clearance this near a whole number of units counts as that number."""


@inner
def _position(graph: Graph, node: int, step: int) -> float:
    """Return a pin's position, or else the middle one, rounded down to a unit and then to the nearest step."""
    if graph.places[node, LOW] > 0.0:
        return graph.places[node, LOW]
    return (np.floor(middle(graph, node) + 2 * WHOLE) + step // 2) // step * step


@inner
def record(tree: Tree, relaxation: Relaxation) -> None:
    """Make the node's placement the incumbent if it is feasible and better."""
    graph, found, jobs, step = relaxation.graph, relaxation.row.scratch, len(tree.best), tree.step
    for k in range(len(found)):
        found[k] = np.floor(graph.clearances[k] + WHOLE)
    for node in range(2 * jobs):
        position = _position(graph, node, step)
        for k in range(graph.stays[node, 0], graph.stays[node, 1]):
            found[k] = min(found[k], min(position, relaxation.size - position))
    for pair in range(len(tree.pairs)):
        one, other = tree.pairs[pair, 0], tree.pairs[pair, 1]
        across = abs(_position(graph, one, step) - _position(graph, other, step))
        up = abs(_position(graph, one + jobs, step) - _position(graph, other + jobs, step))
        for k in range(tree.pairs[pair, 2], tree.pairs[pair, 3]):
            found[k] = min(found[k], max(across, up))
    value = 0.0
    for k in range(len(found)):
        value += relaxation.weights[k] * found[k] ** 2 if found[k] >= tree.least else -np.inf
    if value > tree.values[BEST]:
        tree.values[BEST] = value
        for node in range(2 * jobs):
            tree.best[node % jobs, node // jobs] = _position(graph, node, step)
