"""Sharing out the slack: a quick stand-in for the spacing LP, which wins about half of what that would.

Each gap needs the largest clearance of the sections through which it lasts. Longest paths over those needs give each
node its lowest and highest place, and so each gap its slack. If a gap takes no more of its slack than one part for each
gap on its longest chain, no chain can overflow. The clearances rise to the gaps, and the next round starts from them.
"""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Ints, lower_ranges
from ...model.integer.gaps import Gaps
from ...model.runtime.kernel import inner, kernel, unsigned
from .order import Order

FEWEST_ROUNDS, MOST_ROUNDS = 8, 100
WORK_PER_GAP, WORK_PER_SECTION = 3e-8, 1e-9
"""What a round costs: for each gap, and for each section of each gap."""


class _Graph(NamedTuple):
    gaps: Gaps
    """From left to right."""
    sizes: Ints
    """Each gap's size at the start. On the grid, it can change only by whole steps."""
    margins: Ints
    lowest: Ints
    highest: Ints
    ceilings: Ints
    step: int


class _State(NamedTuple):
    clearances: Ints
    needs: Ints
    """For each gap, from centre to centre."""
    low: Ints
    high: Ints


def share_slack(order: Order, work: float) -> Ints | None:
    """Positions in the same order, with no clearance smaller; or None if the work is too little."""
    gaps, window, places = order.gaps, order.window, order.where.copy()
    cost = WORK_PER_GAP * len(gaps.one) + WORK_PER_SECTION * float((gaps.last - gaps.first).sum())
    if not 0 < FEWEST_ROUNDS * cost <= work:
        return None
    clearances = np.maximum(lower_ranges(order.ceilings, gaps.first, gaps.last, order.sizes), window.least)
    rightward = np.argsort(order.where[gaps.one], kind="stable")
    gaps = Gaps(*(column[rightward] for column in gaps))
    sizes, margins = order.sizes[rightward], order.margins[rightward]
    graph = _Graph(gaps, sizes, margins, order.lowest, order.highest, order.ceilings, window.step)
    state = _State(clearances, np.zeros_like(margins), np.zeros_like(places), np.zeros_like(places))
    _share(graph, state, np.zeros((2, len(places)), np.int64), places, min(int(work / cost), MOST_ROUNDS))
    return order.on_grid(places)


@inner
def _find_room(graph: _Graph, state: _State) -> None:
    """Set the gaps' needs from the clearances, and the nodes' lowest and highest places from the needs."""
    (one, other, first, last), (clearances, needs, low, high) = graph.gaps, state
    for node in range(len(low)):
        low[node], high[node] = graph.lowest[node], graph.highest[node]
    for gap in range(len(one)):
        widest = 0
        for section in range(unsigned(first[gap]), unsigned(last[gap])):
            widest = max(widest, clearances[section])
        needs[gap] = widest + (graph.sizes[gap] - widest) % graph.step + graph.margins[gap]
        low[other[gap]] = max(low[other[gap]], low[one[gap]] + needs[gap])
    for gap in range(len(one) - 1, -1, -1):
        high[one[gap]] = min(high[one[gap]], high[other[gap]] - needs[gap])


@inner
def _count_chains(graph: _Graph, chains: Ints) -> None:
    """Count the gaps of the longest chain that leads to each node, and from it. A fixed node ends a chain."""
    one, other, count = graph.gaps.one, graph.gaps.other, len(graph.margins)
    for gap in range(count):
        for side, begin, end in (0, one[gap], other[gap]), (1, other[count - 1 - gap], one[count - 1 - gap]):
            if graph.lowest[end] < graph.highest[end]:
                chains[side, end] = max(chains[side, end], chains[side, begin] + 1)


@kernel
def _share(graph: _Graph, state: _State, chains: Ints, places: Ints, rounds: int) -> None:
    """Raise the clearances for so many rounds, and then move the `places` as little as those require."""
    (one, other, first, last), (clearances, needs, low, high) = graph.gaps, state
    _count_chains(graph, chains)
    _find_room(graph, state)
    for _ in range(rounds):
        for section in range(len(clearances)):
            clearances[section] = graph.ceilings[section]
        for gap in range(len(one)):
            slack, parts = high[other[gap]] - low[one[gap]] - needs[gap], chains[0, one[gap]] + chains[1, other[gap]]
            size = needs[gap] + slack // ((parts + 1) * graph.step) * graph.step - graph.margins[gap]
            for section in range(unsigned(first[gap]), unsigned(last[gap])):
                clearances[section] = min(clearances[section], size)
        _find_room(graph, state)
    for node in range(len(places)):
        places[node] = min(places[node], high[node])
    for gap in range(len(one)):
        places[other[gap]] = max(places[other[gap]], places[one[gap]] + needs[gap])
