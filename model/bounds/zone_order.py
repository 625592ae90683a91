"""The part of the order that zones settle before any branching. Its paths are rows of a block's LP."""

import numpy as np

from ..data.sections import Ints
from ..integer.window import Window, meeting_pairs
from ..runtime.kernel import brief_kernel
from .paths import HALF, HIGHEST, LOWEST, Graph, link, new_graph

MOST_JOBS = 400
"""A block with more jobs has so many pairs that a pass over them would slow every pivot."""


def settled_order(window: Window) -> Graph:
    """Return the graph of the pairs that can only stand one way round, and the walls. It leaves out the fixed jobs."""
    count, free, halves = len(window.first), ~window.fixed, window.halves
    if count > MOST_JOBS or (window.lowest + window.highest == window.size).all():
        return new_graph(0, 0, window.step)
    one, other = meeting_pairs(window)
    pairs = np.stack([one, other, window.first[other], np.minimum(window.last[one], window.last[other])], axis=1)
    pairs = np.concatenate([pairs, pairs[:, [1, 0, 2, 3]]])
    left, right = pairs[:, 0], pairs[:, 1]
    forced = window.lowest[right] + halves[right] + window.least > window.highest[left] - halves[left]
    pairs = pairs[forced & free[left] & free[right]]
    if not len(pairs):
        return new_graph(0, 0, window.step)
    jobs, wall = np.flatnonzero(free), np.full(free.sum(), count)
    stays = window.first[jobs], window.last[jobs]
    links = np.concatenate([pairs, np.stack([wall, jobs, *stays], axis=1), np.stack([jobs, wall + 1, *stays], axis=1)])
    graph = new_graph(count + 2, len(links), window.step)
    graph.order[:] = count, *np.argsort(window.lowest + window.highest), count + 1  # which no forced pair contradicts
    graph.nodes[:count, [LOWEST, HIGHEST, HALF]] = np.stack([window.lowest, window.highest, halves], axis=1)
    graph.nodes[count + 1, [LOWEST, HIGHEST]] = window.size
    _link_all(graph, links)
    return graph


@brief_kernel
def _link_all(graph: Graph, links: Ints) -> None:
    for edge in range(len(links)):
        link(graph, edge, links[edge], edge >= 0)
