"""Spacing by longest paths: a quick stand-in for the spacing LP, for jobs whose order is fixed.

Each gap needs the largest clearance of the sections through which it lasts. Longest paths over those needs give each
node its lowest and highest place, and so each gap its slack, which is negative where the needs do not fit. A gap takes
a share of its slack, the clearances follow the gaps, and the next round starts from them.
"""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Floats, Ints, lower_ranges, range_minima
from ...model.integer.gaps import Gaps
from ...model.integer.range_maxima import Maxima, largest, new_maxima, tabulate
from ...model.runtime.kernel import inner, kernel, signed, unsigned
from .order import Order

SHRINKING_ROUNDS = 20
"""After the rounds that were asked for, at most so many more lower the clearances until they fit."""
CEILING_WEIGHT = 0.2
"""A gap claims slack in proportion to its spare size, plus this share of its ceiling so that a closed gap can open."""


class _Graph(NamedTuple):
    gaps: Gaps
    """From left to right."""
    floors: Ints
    """Each gap's least size that keeps the rules. On the grid, it can grow from there only by whole steps."""
    margins: Ints
    reaches: Ints
    """The largest ceiling of each gap's sections."""
    lowest: Ints
    highest: Ints
    ceilings: Ints
    step: int


class _State(NamedTuple):
    clearances: Floats
    table: Maxima
    needs: Ints
    weights: Floats
    """For each gap: its size, and its claim to the slack of a path."""
    low: Ints
    high: Ints
    below: Floats
    above: Floats
    """For each node, the weights on the longest path that leads to it, and on that which leads on from it."""


def share_slack(order: Order, rounds: int, wanted: Ints | int = 0) -> Ints | None:
    """Return positions in the same order with wider clearances, or None if it finds none that keep the rules.

    The present positions need not keep them. The rounds start from their clearances, or from `wanted` if that is more.
    """
    window, places = order.window, order.where.copy()
    clearances = np.maximum(lower_ranges(order.ceilings, order.gaps.first, order.gaps.last, order.sizes), wanted)
    rightward = np.argsort(order.where[order.gaps.one], kind="stable")
    gaps, margins = Gaps(*(column[rightward] for column in order.gaps)), order.margins[rightward]
    least = np.maximum(window.least, margins == 0)
    floors = least + (order.sizes[rightward] - least) % window.step
    reaches = -range_minima(-order.ceilings, gaps.first, gaps.last)
    graph = _Graph(gaps, floors, margins, reaches, order.lowest, order.highest, order.ceilings, window.step)
    table, levels = new_maxima(len(clearances))
    maxima = Maxima(table[: int((gaps.last - gaps.first).max(initial=1)).bit_length()], levels)
    state = _State(
        clearances=clearances.astype(np.float64),
        table=maxima,
        needs=np.zeros_like(floors),
        weights=np.zeros(len(floors)),
        low=np.zeros_like(places),
        high=np.zeros_like(places),
        below=np.zeros(len(places)),
        above=np.zeros(len(places)),
    )
    return order.on_grid(places) if _share(graph, state, places, rounds) else None


@kernel
def _share(graph: _Graph, state: _State, places: Ints, rounds: int) -> bool:
    """Adjust the clearances, and then move the `places` as little as those require. Return whether they fit."""
    one, other, needs = graph.gaps.one, graph.gaps.other, state.needs
    for done in range(rounds + SHRINKING_ROUNDS):
        _set_needs(graph, state, done < rounds)
        if _find_longest_paths(graph, state) and done >= rounds:
            for node in range(len(places)):
                places[node] = min(max(places[node], state.low[node]), state.high[node])
            for gap in range(len(one)):
                places[other[gap]] = max(places[other[gap]], places[one[gap]] + needs[gap] + graph.margins[gap])
            return True
        _set_clearances(graph, state, done < rounds)
    return False


@inner
def _set_needs(graph: _Graph, state: _State, growing: bool) -> None:
    """Set each gap's need and weight from the clearances."""
    tabulate(state.table, state.clearances)
    for gap in range(len(state.needs)):
        spare = max(largest(state.table, graph.gaps.first[gap], graph.gaps.last[gap]) - graph.floors[gap], 0.0)
        spare = np.ceil(spare / graph.step) * graph.step
        state.needs[gap] = graph.floors[gap] + signed(spare)
        state.weights[gap] = spare + growing * CEILING_WEIGHT * graph.reaches[gap]


@inner
def _find_longest_paths(graph: _Graph, state: _State) -> bool:
    """Set each node's lowest and highest place from the needs, and return whether all the needs fit."""
    low, high, below, above, fits = state.low, state.high, state.below, state.above, True
    for node in range(len(low)):
        low[node], high[node], below[node], above[node] = graph.lowest[node], graph.highest[node], 0.0, 0.0
    for gap in range(len(state.needs)):
        one, other = unsigned(graph.gaps.one[gap]), unsigned(graph.gaps.other[gap])
        place = low[one] + state.needs[gap] + graph.margins[gap]
        fits &= place <= graph.highest[other]
        if place > low[other] and graph.lowest[other] < graph.highest[other]:
            low[other], below[other] = place, below[one] + state.weights[gap]
    for gap in range(len(state.needs) - 1, -1, -1):
        one, other = unsigned(graph.gaps.one[gap]), unsigned(graph.gaps.other[gap])
        place = high[other] - state.needs[gap] - graph.margins[gap]
        if place < high[one] and graph.lowest[one] < graph.highest[one]:
            high[one], above[one] = place, above[other] + state.weights[gap]
    return fits


@inner
def _set_clearances(graph: _Graph, state: _State, growing: bool) -> None:
    """Give each gap its share of its slack, and each section the least of its gaps, by a sparse table."""
    table = state.table.table
    for level in range(len(table)):
        for section in range(table.shape[1]):
            table[level, section] = graph.ceilings[section] if level == 0 else np.inf
    for gap in range(len(state.needs)):
        one, other, weight = unsigned(graph.gaps.one[gap]), unsigned(graph.gaps.other[gap]), state.weights[gap]
        slack = state.high[other] - state.low[one] - state.needs[gap] - graph.margins[gap]
        share = slack * weight / max(state.below[one] + weight + state.above[other], 1.0)
        size = state.needs[gap] + np.floor(share * (growing or slack < 0) / graph.step) * graph.step
        first, last = graph.gaps.first[gap], graph.gaps.last[gap]
        level = state.table.levels[unsigned(last - first)]
        for section in (unsigned(first), unsigned(last - (1 << level))):
            table[level, section] = min(table[level, section], size)
    for level in range(len(table) - 1, 0, -1):
        upper, lower, half = table[level], table[level - 1], 1 << level - 1
        for section in range(len(upper)):
            lower[section] = min(lower[section], upper[section])
        for section in range(len(upper) - half):
            lower[unsigned(section + half)] = min(lower[unsigned(section + half)], upper[section])
    for section in range(table.shape[1]):
        state.clearances[section] = table[0, section]
