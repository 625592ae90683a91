"""A partial left-to-right order of a window's jobs, as branch and bound builds it up and takes it down."""

from typing import NamedTuple

import numpy as np

from ..kernel import inner
from ..sections import Floats, Ints
from ..window import Window, meeting_pairs
from .paths import FIRST, FREE, LAST, PREVIOUS, SOURCE, TARGET, Graph, new_graph, wall_edges

MAX_JOBS = 62
"""A set of jobs is one 64-bit word."""


class Orders(NamedTuple):
    pairs: Ints
    """Per pair of jobs that meet: the two jobs and the range of sections that they share."""
    lefts: Ints
    """Per level of the search and job: the set of jobs known to be left of it."""
    edge_counts: Ints
    """Per level: how many of the graph's edges are in force."""
    ranks: Ints


def new_orders(window: Window, positions: Ints, height: int) -> tuple[Orders, Graph]:
    """The root's order: fixed jobs as they stand, and one of each set of orders that are the same by symmetry."""
    count, (one, other) = len(window.first), meeting_pairs(window)
    pairs = np.stack([one, other, window.first[other], np.minimum(window.last[one], window.last[other])], axis=1)
    where, fixed = positions[:, 0], window.fixed
    stay = window.first * (len(window.loads) + 1) + window.last
    twins = (stay[:, None] == stay) & ~fixed[:, None] & ~fixed
    left_of = np.triu(twins, 1) | (fixed[:, None] & fixed & (where[:, None] < where))
    unique = twins.sum(axis=1) == 1
    candidates = pairs[unique[one] & unique[other]]
    if window.is_symmetric() and len(candidates):
        value = np.append(0, np.cumsum(window.weights * window.ceilings))
        left, right = candidates[(value[candidates[:, 3]] - value[candidates[:, 2]]).argmax(), :2]
        left_of[left, right] = True
    known = np.concatenate([pairs[left_of[one, other]], pairs[left_of[other, one]][:, [1, 0, 2, 3]]])
    edges = np.concatenate([wall_edges(np.arange(count), window.first, window.last, count), known])
    anchor: Floats = np.append(np.where(fixed, where, FREE), [0, window.size])
    graph = new_graph(anchor, np.r_[count, :count, count + 1], edges, spare=len(pairs))
    lefts = np.zeros((height, count), np.int64)
    lefts[0] = (left_of << np.arange(count)[:, None]).sum(axis=0)
    return Orders(pairs, lefts, np.full(height, len(edges)), np.zeros(count, np.int64)), graph


@inner
def is_decided(lefts: Ints, one: int, other: int) -> bool:
    return ((lefts[other] >> one) | (lefts[one] >> other)) & 1 == 1


@inner
def descend(orders: Orders, graph: Graph, level: int, left: int, right: int) -> None:
    """Make `level` its parent's order with `left` left of `right`, and all that follows; a plain copy if `left` < 0."""
    before, lefts, count = orders.lefts[level - 1], orders.lefts[level], orders.edge_counts[level - 1]
    for job in range(len(lefts)):
        gains = left >= 0 and (job == right or before[job] >> right & 1 == 1)
        lefts[job] = before[job] | before[left] | 1 << left if gains else before[job]
    for pair in range(len(orders.pairs)):
        one, other = orders.pairs[pair, 0], orders.pairs[pair, 1]
        if is_decided(lefts, one, other) and not is_decided(before, one, other):
            source, target = (one, other) if lefts[other] >> one & 1 else (other, one)
            edge = graph.edges[count]
            edge[SOURCE], edge[TARGET], edge[PREVIOUS] = source, target, graph.newest[target]
            edge[FIRST], edge[LAST] = orders.pairs[pair, 2], orders.pairs[pair, 3]
            graph.newest[target] = count
            count += 1
    orders.edge_counts[level] = count


@inner
def ascend(orders: Orders, graph: Graph, level: int) -> None:
    """Take back the edges that `descend` added."""
    for edge in range(orders.edge_counts[level] - 1, orders.edge_counts[level - 1] - 1, -1):
        graph.newest[graph.edges[edge, TARGET]] = graph.edges[edge, PREVIOUS]


@inner
def sort_nodes(orders: Orders, graph: Graph, level: int) -> None:
    """The order is transitive, so a job has more jobs to its left than any of those has."""
    ranks, order = orders.ranks, graph.order
    for job in range(len(ranks)):
        bits, ranks[job] = orders.lefts[level, job], 0
        while bits:
            bits &= bits - 1
            ranks[job] += 1
    for place in range(2, len(ranks) + 1):
        job = order[place]
        while place > 1 and ranks[order[place - 1]] > ranks[job]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = job
