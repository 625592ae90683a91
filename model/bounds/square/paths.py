"""The decided pairs as a graph, its longest paths, and the row over the areas that a path gives.

A node is a job on one axis, and an edge says that one job is left of another, or below it. The edge is as long as the
largest clearance that the two share. Positions exist exactly if every path fits between its two ends.
"""

from typing import NamedTuple

from ...data.sections import Floats, Ints
from ...runtime.kernel import inner
from ..simplex import ROUNDING, Row, clear

TAIL, HEAD, FIRST, LAST, SECTION = range(5)
LOW, HIGH, EARLIEST, LATEST = range(4)
WALL, VIA = range(2)


class Graph(NamedTuple):
    """Of n jobs, job j has the node j across and the node n + j upward."""

    edges: Ints
    """TAIL, HEAD; the FIRST and LAST of the sections that they share, and the SECTION of the largest clearance."""
    used: Ints
    """The number of edges in use."""
    stays: Ints
    """Per node, the sections in which it keeps clear of LOW and HIGH. A pin has none."""
    links: Ints
    """Per node: WALL, the section of its largest clearance; VIA, the edge that sets its earliest position, or -1."""
    places: Floats
    """Per node: LOW and HIGH, which are the walls or a pin; and its EARLIEST and LATEST positions."""
    clearances: Floats
    """Each section's, and a last one of 0 that the index -1 finds."""


class Box(NamedTuple):
    """The least and the largest clearance of each section at a node of the tree. They are whole numbers."""

    lower: Floats
    upper: Floats


@inner
def largest(clearances: Floats, first: int, last: int) -> int:
    """Return the section of the largest clearance in a range, or -1 if the range is empty."""
    best, value = -1, -1.0
    for section in range(first, last):
        if clearances[section] > value:
            best, value = section, clearances[section]
    return best


@inner
def find_positions(graph: Graph) -> None:
    """Compute every node's earliest and latest position, by the Bellman–Ford algorithm. The graph has no cycle."""
    edges, places, links, clearances = graph.edges, graph.places, graph.links, graph.clearances
    jobs = len(places) // 2
    for node in range(len(places)):
        wall = (
            largest(clearances, graph.stays[node, 0], graph.stays[node, 1]) if node < jobs else links[node - jobs, WALL]
        )
        links[node, WALL], links[node, VIA] = wall, -1
        places[node, EARLIEST] = places[node, LOW] + clearances[wall]
        places[node, LATEST] = places[node, HIGH] - clearances[wall]
    for edge in range(graph.used[0]):
        edges[edge, SECTION] = largest(clearances, edges[edge, FIRST], edges[edge, LAST])
    changed = True
    while changed:
        changed = False
        for edge in range(graph.used[0]):
            tail, head, length = edges[edge, TAIL], edges[edge, HEAD], clearances[edges[edge, SECTION]]
            if places[tail, EARLIEST] + length > places[head, EARLIEST]:
                places[head, EARLIEST], links[head, VIA], changed = places[tail, EARLIEST] + length, edge, True
            if places[head, LATEST] - length < places[tail, LATEST]:
                places[tail, LATEST], changed = places[head, LATEST] - length, True


@inner
def middle(graph: Graph, node: int) -> float:
    return (graph.places[node, EARLIEST] + graph.places[node, LATEST]) / 2


@inner
def overrun(graph: Graph, node: int) -> float:
    """Return by how much the longest path that ends at a node is too long."""
    return graph.places[node, EARLIEST] + graph.clearances[graph.links[node, WALL]] - graph.places[node, HIGH]


@inner
def trace_path(graph: Graph, node: int, row: Row) -> None:
    """Write the longest path that ends at a node as a row over the clearances."""
    clear(row, graph.places[node, HIGH])
    if graph.links[node, WALL] >= 0:
        row.coefficients[graph.links[node, WALL]] += 1.0
    while graph.links[node, VIA] >= 0:
        edge = graph.links[node, VIA]
        row.coefficients[graph.edges[edge, SECTION]] += 1.0
        node = graph.edges[edge, TAIL]
    if graph.links[node, WALL] >= 0:
        row.coefficients[graph.links[node, WALL]] += 1.0
    row.limit[0] -= graph.places[node, LOW]


@inner
def concavity_cut(row: Row, box: Box, scale: float) -> None:
    """Turn a row c · d ≤ limit over the clearances into one over the areas that holds throughout the box.

    At the box's upper corner u the row is violated by some E, so the shortfalls δ = u − d have Σ min(c·δ, E) ≥ E. Let
    m = min(u − lower, E / c). The area's shortfall u² − d² is concave and rising in δ, so it is at least
    min(δ, m)·(2u − m). Hence Σ c·(u² − d²) / (2u − m) ≥ E. The result is multiplied by `scale`, and rounded outward.
    """
    excess, total, coefficients = -row.limit[0], 0.0, row.coefficients
    for k in range(len(coefficients)):
        excess += coefficients[k] * box.upper[k]
    excess = max(excess, 0.0)
    for k in range(len(coefficients)):
        if coefficients[k] > 0.0:
            upper = box.upper[k]
            coefficients[k] *= scale / (2.0 * upper - min(upper - box.lower[k], excess / coefficients[k]))
            total += coefficients[k] * upper * upper
    row.limit[0] = total * (1.0 + (len(coefficients) + 8) * ROUNDING) - excess * scale
