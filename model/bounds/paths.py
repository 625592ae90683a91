"""The rows that an order implies: along any path from wall to wall, the clearances must fit.

Jobs keep a distance of the largest clearance among the sections that they share. So the positions can be left out of
the programme: they exist exactly when no path is too long, and a longest-path pass finds the worst one.
"""

from typing import NamedTuple

import numpy as np

from ..kernel import inner
from ..sections import Floats, Ints
from .simplex import Row, clear

FREE = -1.0


class Maxima(NamedTuple):
    """A sparse table: the largest clearance in any range of sections, in constant time."""

    table: Floats
    levels: Ints


def new_maxima(count: int) -> Maxima:
    return Maxima(np.zeros((count.bit_length(), count)), np.frexp(np.arange(count + 1))[1].astype(np.int64) - 1)


@inner
def tabulate(maxima: Maxima, point: Floats) -> None:
    table = maxima.table
    for k in range(len(point)):
        table[0, k] = point[k]
    for level in range(1, len(table)):
        half = 1 << (level - 1)
        for k in range(len(point) - 2 * half + 1):
            table[level, k] = max(table[level - 1, k], table[level - 1, k + half])


@inner
def largest(maxima: Maxima, first: int, last: int) -> float:
    level = maxima.levels[last - first]
    return max(maxima.table[level, first], maxima.table[level, last - (1 << level)])


@inner
def add_largest(maxima: Maxima, first: int, last: int, row: Row, coefficient: float) -> None:
    """Add to the row the section that has the largest clearance in the range."""
    level, wanted = maxima.levels[last - first], largest(maxima, first, last)
    section = first if maxima.table[level, first] == wanted else last - (1 << level)
    for below in range(level - 1, -1, -1):
        if maxima.table[below, section] != wanted:
            section += 1 << below
    row.coefficients[section] += coefficient


class Graph(NamedTuple):
    """Who is left of whom. A node is a job on one axis, or a wall; walls and fixed jobs have an `anchor`."""

    order: Ints
    """The nodes, from left to right."""
    anchor: Floats
    newest: Ints
    """Each node's last incoming edge, or -1."""
    edges: Ints
    """Per edge: its source, its target, its range of sections, and the target's previous incoming edge."""
    earliest: Floats
    latest: Floats
    via: Ints
    """The edge by which the longest path reaches each node."""


SOURCE, TARGET, FIRST, LAST, PREVIOUS = range(5)


def new_graph(anchor: Floats, order: Ints, edges: Ints, spare: int = 0) -> Graph:
    """`edges` has the columns source, target, first and last. `spare` more can be linked in later."""
    table, count = np.full((len(edges) + spare, 5), -1), len(edges)
    table[:count, :PREVIOUS] = edges[np.argsort(edges[:, TARGET], kind="stable")]
    repeats = np.flatnonzero(table[: count - 1, TARGET] == table[1:count, TARGET])
    table[repeats + 1, PREVIOUS] = repeats
    newest = np.full(len(anchor), -1)
    np.maximum.at(newest, table[:count, TARGET], np.arange(count))
    return Graph(order, anchor, newest, table, anchor.copy(), anchor.copy(), newest.copy())


def wall_edges(nodes: Ints, first: Ints, last: Ints, left: int) -> Ints:
    """Edges from the wall `left` to each node, and from each node to the wall `left + 1`."""
    wall = np.full(len(nodes), left)
    return np.concatenate([np.stack([wall, nodes, first, last], 1), np.stack([nodes, wall + 1, first, last], 1)])


@inner
def violated_path(graph: Graph, maxima: Maxima, row: Row, worst: float) -> float:
    """The oracle for paths between two anchors. It leaves each node's earliest position in the graph."""
    edges, end = graph.edges, -1
    for node in graph.order:
        edge, reached, via = graph.newest[node], -np.inf, -1
        while edge >= 0:
            length = graph.earliest[edges[edge, SOURCE]] + largest(maxima, edges[edge, FIRST], edges[edge, LAST])
            if length > reached:
                reached, via = length, edge
            edge = edges[edge, PREVIOUS]
        graph.via[node] = via
        if graph.anchor[node] == FREE:
            graph.earliest[node] = reached
        elif reached - graph.anchor[node] > worst:
            worst, end = float(reached - graph.anchor[node]), node
    if end >= 0:
        clear(row, graph.anchor[end])
        node = end
        while node == end or graph.anchor[node] == FREE:
            edge = graph.via[node]
            add_largest(maxima, edges[edge, FIRST], edges[edge, LAST], row, 1.0)
            node = edges[edge, SOURCE]
        row.limit[0] -= graph.anchor[node]
    return worst


@inner
def find_latest(graph: Graph, maxima: Maxima) -> None:
    edges = graph.edges
    for node in graph.order:
        graph.latest[node] = np.inf if graph.anchor[node] == FREE else graph.anchor[node]
    for place in range(len(graph.order) - 1, -1, -1):
        node = graph.order[place]
        edge = graph.newest[node]
        while edge >= 0:
            source = edges[edge, SOURCE]
            if graph.anchor[source] == FREE:
                room = graph.latest[node] - largest(maxima, edges[edge, FIRST], edges[edge, LAST])
                graph.latest[source] = min(graph.latest[source], room)
            edge = edges[edge, PREVIOUS]
