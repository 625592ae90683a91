"""The rows that an order implies: along any path from left to right, the clearances must fit.

Two centres keep a distance of half of each width, plus the largest clearance among the sections that the jobs share.
So the positions can be left out of the programme: they exist exactly when no path is too long for the limits at its
ends, which are those of walls, zones or fixed jobs. A longest-path pass finds the worst one.
"""

from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.range_maxima import Maxima, largest
from ..runtime.kernel import inner, signed
from .simplex import Row, clear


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
    """Who is left of whom. A node is a job or a wall."""

    order: Ints
    """The nodes, from left to right."""
    nodes: Floats
    """A row per node. It stands between LOWEST and HIGHEST, a whole number of steps from LOWEST, and has a HALF width.
    The present clearances leave it from EARLIEST to LATEST."""
    newest: Ints
    """Each node's last incoming edge, or -1."""
    via: Ints
    """The edge by which the longest path reaches each node."""
    edges: Ints
    """A row per edge: its SOURCE and TARGET, its sections FIRST to LAST, and the target's PREVIOUS incoming edge."""
    lengths: Floats
    """A row per edge: the HALVES of its two widths, and the SHORTEST that the grid lets it be."""
    step: float


LOWEST, HIGHEST, HALF, EARLIEST, LATEST = range(5)
SOURCE, TARGET, FIRST, LAST, PREVIOUS = range(5)
HALVES, SHORTEST = range(2)


def new_graph(nodes: int, edges: int, step: int) -> Graph:
    """Return a graph without edges, with room for so many."""
    order, newest, via = np.empty(nodes, np.int64), np.full(nodes, -1), np.empty(nodes, np.int64)
    return Graph(
        order, np.zeros((nodes, 5)), newest, via, np.zeros((edges, 5), np.int64), np.zeros((edges, 2)), float(step)
    )


@inner
def link(graph: Graph, edge: int, pair: Ints, forward: bool) -> None:
    """Add the edge for a row of two nodes and their sections, from the first node if `forward`."""
    source, target = (pair[SOURCE], pair[TARGET]) if forward else (pair[TARGET], pair[SOURCE])
    row = graph.edges[edge]
    row[SOURCE], row[TARGET], row[PREVIOUS] = source, target, graph.newest[target]
    row[FIRST], row[LAST] = pair[FIRST], pair[LAST]
    graph.lengths[edge, HALVES] = graph.nodes[source, HALF] + graph.nodes[target, HALF]
    graph.lengths[edge, SHORTEST] = 1.0  # even points that may touch do not share a centre
    graph.newest[target] = edge


@inner
def can_precede(graph: Graph, one: int, other: int, least: int) -> bool:
    """Return whether the limits of two nodes let the first stand left of the second."""
    nodes = graph.nodes
    return nodes[one, LOWEST] + nodes[one, HALF] + least <= nodes[other, HIGHEST] - nodes[other, HALF]


@inner
def round_up_edges(graph: Graph, count: int, lower: Maxima) -> None:
    """Set each edge's SHORTEST: its length at the clearances' lower limits, rounded up to what the grid can give."""
    edges, nodes = graph.edges, graph.nodes
    for edge in range(count):
        length = max(graph.lengths[edge, HALVES] + largest(lower, edges[edge, FIRST], edges[edge, LAST]), 1.0)
        possible = nodes[edges[edge, TARGET], LOWEST] - nodes[edges[edge, SOURCE], LOWEST]
        graph.lengths[edge, SHORTEST] = possible + np.ceil((length - possible) / graph.step) * graph.step


@inner
def _length(graph: Graph, maxima: Maxima, edge: int) -> float:
    clearance = largest(maxima, graph.edges[edge, FIRST], graph.edges[edge, LAST])
    return max(graph.lengths[edge, HALVES] + clearance, graph.lengths[edge, SHORTEST])


@inner
def violated_path(graph: Graph, maxima: Maxima, row: Row, worst: float) -> float:
    """Find the most violated path from one node's LOWEST to another's HIGHEST, and set each node's EARLIEST."""
    edges, nodes, end = graph.edges, graph.nodes, -1
    for node in graph.order:
        edge, reached, via = graph.newest[node], -np.inf, -1
        while edge >= 0:
            length = nodes[edges[edge, SOURCE], EARLIEST] + _length(graph, maxima, signed(edge))
            if length > reached:
                reached, via = length, edge
            edge = edges[edge, PREVIOUS]
        lowest, highest = nodes[node, LOWEST], nodes[node, HIGHEST]
        graph.via[node], nodes[node, EARLIEST] = via, max(reached, lowest) if lowest < highest else lowest
        if reached - highest > worst:
            worst, end = float(reached - highest), node
    if end >= 0:
        _write_path(graph, maxima, row, end)
    return worst


@inner
def _write_path(graph: Graph, maxima: Maxima, row: Row, end: int) -> None:
    clear(row, graph.nodes[end, HIGHEST])
    node = end
    while node == end or graph.nodes[node, EARLIEST] > graph.nodes[node, LOWEST]:
        edge = graph.via[node]
        first, last, halves = graph.edges[edge, FIRST], graph.edges[edge, LAST], graph.lengths[edge, HALVES]
        if halves + largest(maxima, first, last) >= graph.lengths[edge, SHORTEST]:
            add_largest(maxima, first, last, row, 1.0)
            row.limit[0] -= halves
        else:
            row.limit[0] -= graph.lengths[edge, SHORTEST]
        node = graph.edges[edge, SOURCE]
    row.limit[0] -= graph.nodes[node, LOWEST]


@inner
def find_latest(graph: Graph, maxima: Maxima) -> None:
    """Set each node's LATEST by a backward pass."""
    edges, nodes = graph.edges, graph.nodes
    for node in graph.order:
        nodes[node, LATEST] = nodes[node, HIGHEST]
    for place in range(len(graph.order) - 1, -1, -1):
        node = graph.order[place]
        edge = graph.newest[node]
        while edge >= 0:
            source, room = edges[edge, SOURCE], nodes[node, LATEST] - _length(graph, maxima, signed(edge))
            nodes[source, LATEST] = max(min(nodes[source, LATEST], room), nodes[source, LOWEST])
            edge = edges[edge, PREVIOUS]
