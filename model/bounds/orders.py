"""A partial left-to-right order of a window's jobs, as branch and bound extends it and undoes that."""

from typing import NamedTuple

import numpy as np

from ..data.sections import Ints
from ..integer.window import Window
from ..runtime.kernel import brief_kernel, inner
from .job_sets import is_decided, is_left, put_left
from .paths import FIRST, HALF, HIGHEST, LAST, LOWEST, PREVIOUS, SOURCE, TARGET, Graph, can_precede, link, new_graph
from .symmetry import break_symmetry


class Orders(NamedTuple):
    links: Ints
    """A row for each gap that can change: two nodes and the range of sections that they share."""
    pairs: Ints
    """The links between two jobs, which come first. The rest join a job and a wall, from left to right."""
    lefts: Ints
    """Per level of the search and job: the set of jobs known to be left of it, as words of 64 bits."""
    edge_counts: Ints
    """Per level: how many of the graph's edges are in force."""
    ranks: Ints
    """Room for a number per job."""


def new_orders(window: Window, where: Ints, height: int) -> tuple[Orders, Graph]:
    """Return the root's order: the fixed jobs as they stand `where`, and all that zones and symmetry settle."""
    count = len(where)
    links = np.empty((count * (count + 3) // 2, 4), np.int64)
    used, pairs = _find_links(window, links)
    levels = np.zeros((height, count, count // 64 + 1), np.int64), np.zeros(height, np.int64)
    orders = Orders(links[:used], links[:pairs], *levels, np.zeros(count, np.int64))
    graph = new_graph(count + 2, used, window.step)
    _set_root(orders, graph, window, where)
    return orders, graph


@brief_kernel
def _set_root(orders: Orders, graph: Graph, window: Window, where: Ints) -> None:
    _place_nodes(graph, window, where)
    lefts = orders.lefts[0]
    _order_fixed_jobs(lefts, window, where)
    break_symmetry(lefts, orders.pairs, orders.ranks, window)
    _follow_zones(orders, graph, window.least)
    for place in range(len(orders.links)):
        one, other, to_wall = orders.links[place, SOURCE], orders.links[place, TARGET], place >= len(orders.pairs)
        if to_wall or is_decided(lefts, one, other):
            link(graph, orders.edge_counts[0], orders.links[place], to_wall or is_left(lefts, one, other))
            orders.edge_counts[0] += 1


@brief_kernel
def _find_links(window: Window, links: Ints) -> tuple[int, int]:
    """Fill in the links, and return their number and that of the pairs. The walls are the nodes after the jobs."""
    count, first, last, used = len(window.first), window.first, window.last, 0
    for one in range(count):
        for other in range(one + 1, count):
            if first[other] < last[one] and not (window.fixed[one] and window.fixed[other]):
                links[used, SOURCE], links[used, TARGET] = one, other
                links[used, FIRST], links[used, LAST] = first[other], min(last[one], last[other])
                used += 1
    pairs = used
    for job in range(count):
        for side in range(0 if window.fixed[job] else 2):
            links[used, SOURCE], links[used, TARGET] = (job, count + 1) if side else (count, job)
            links[used, FIRST], links[used, LAST] = first[job], last[job]
            used += 1
    return used, pairs


@inner
def _place_nodes(graph: Graph, window: Window, where: Ints) -> None:
    count, nodes = len(where), graph.nodes
    for job in range(count):
        nodes[job, LOWEST] = where[job] if window.fixed[job] else window.lowest[job]
        nodes[job, HIGHEST] = where[job] if window.fixed[job] else window.highest[job]
        nodes[job, HALF], graph.order[job + 1] = window.halves[job], job
    nodes[count + 1, LOWEST] = nodes[count + 1, HIGHEST] = window.size
    graph.order[0], graph.order[count + 1] = count, count + 1


@inner
def _order_fixed_jobs(lefts: Ints, window: Window, where: Ints) -> None:
    for job in range(len(where)):
        for other in range(len(where)):
            if window.fixed[job] and window.fixed[other] and where[other] < where[job]:
                put_left(lefts, other, job)


@inner
def _follow_zones(orders: Orders, graph: Graph, least: int) -> None:
    """Order each pair that the zones allow only one way round, and close the order under transitivity."""
    lefts = orders.lefts[0]
    for pair in orders.pairs:
        for left, right in ((pair[SOURCE], pair[TARGET]), (pair[TARGET], pair[SOURCE])):
            if not can_precede(graph, right, left, least):
                put_left(lefts, left, right)
    for middle in range(len(lefts)):
        for job in range(len(lefts)):
            for word in range(lefts.shape[1] if is_left(lefts, middle, job) else 0):
                lefts[job, word] |= lefts[middle, word]


@inner
def descend(orders: Orders, graph: Graph, level: int, left: int, right: int) -> None:
    """Copy the parent's order to `level`. Unless `left` < 0, add that it is left of `right`, and all that implies."""
    before, lefts, count = orders.lefts[level - 1], orders.lefts[level], orders.edge_counts[level - 1]
    for job in range(len(lefts)):
        gains = left >= 0 and (job == right or is_left(before, right, job))
        for word in range(lefts.shape[1]):
            lefts[job, word] = before[job, word] | before[left, word] if gains else before[job, word]
        if gains:
            put_left(lefts, left, job)
    for pair in range(len(orders.pairs)):
        one, other = orders.pairs[pair, SOURCE], orders.pairs[pair, TARGET]
        if is_decided(lefts, one, other) and not is_decided(before, one, other):
            link(graph, count, orders.pairs[pair], is_left(lefts, one, other))
            count += 1
    orders.edge_counts[level] = count


@inner
def ascend(orders: Orders, graph: Graph, level: int) -> None:
    """Take back the edges that `descend` added."""
    for edge in range(orders.edge_counts[level] - 1, orders.edge_counts[level - 1] - 1, -1):
        graph.newest[graph.edges[edge, TARGET]] = graph.edges[edge, PREVIOUS]


@inner
def sort_nodes(orders: Orders, graph: Graph, level: int) -> None:
    """Sort the graph topologically. The order is transitive, so sorting by the count of jobs to the left does it."""
    ranks, order = orders.ranks, graph.order
    for job in range(len(ranks)):
        ranks[job] = 0
        for bits in orders.lefts[level, job]:
            while bits:
                bits &= bits - 1
                ranks[job] += 1
    for place in range(2, len(ranks) + 1):
        job = order[place]
        while place > 1 and ranks[order[place - 1]] > ranks[job]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = job
