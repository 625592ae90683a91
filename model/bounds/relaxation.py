"""The LP over the clearances alone: ceilings, chain cuts, cuts proved on windows, and the paths of a partial order."""

from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.range_maxima import Maxima, largest, new_maxima, tabulate
from ..integer.window import Window
from ..runtime import costs
from ..runtime.kernel import inner, kernel, signed
from .chains import Chains
from .paths import Graph, add_largest, violated_path
from .pivoting import UNFINISHED, pivot_loop
from .simplex import Row, Simplex, basis_at, certify, clear, new_row, violated_cut, violated_range

TOLERANCE = 5e-5
"""A row that is violated by fewer units than this is left alone, which can only weaken the bound."""


class Relaxation(NamedTuple):
    weights: Floats
    size: float
    chains: Chains
    cuts: Floats
    """Further valid rows, each with its limit in the last column."""
    graph: Graph
    maxima: Maxima
    row: Row
    pivots: Ints
    stop: Ints


def relax(window: Window, chains: Chains, cuts: Floats, graph: Graph, stop: Ints) -> Relaxation:
    maxima, row, pivots = new_maxima(len(window.weights)), new_row(len(window.weights)), np.zeros(1, np.int64)
    return Relaxation(window.weights, float(window.size), chains, cuts, graph, maxima, row, pivots, stop)


def pivot_work(relaxation: Relaxation) -> float:
    """Return the nominal seconds for one pivot with its oracles."""
    count, terms = len(relaxation.weights), len(relaxation.chains.first) + 3 * len(relaxation.graph.edges)
    return costs.PIVOT + costs.PIVOT_TERM * terms + costs.PIVOT_ENTRY * count * (count + 3 * len(relaxation.cuts))


@inner
def _violated_chain(relaxation: Relaxation, worst: float) -> float:
    chains, maxima, chosen = relaxation.chains, relaxation.maxima, -1
    for section in range(len(chains.start) - 1):
        excess = -float(chains.room[section])
        for term in range(chains.start[section], chains.start[section + 1]):
            excess += chains.times[term] * largest(maxima, chains.first[term], chains.last[term])
        if excess > worst:
            worst, chosen = excess, section
    if chosen >= 0:
        clear(relaxation.row, float(chains.room[chosen]))
        for term in range(chains.start[chosen], chains.start[chosen + 1]):
            add_largest(maxima, chains.first[term], chains.last[term], relaxation.row, float(chains.times[term]))
    return worst


@inner
def _find_violated_row(relaxation: Relaxation, lp: Simplex) -> bool:
    """Find a violated limit of a clearance, or else the most violated of the paths and cuts."""
    row = relaxation.row
    excess = violated_range(lp, row, TOLERANCE)
    if excess <= TOLERANCE:
        tabulate(relaxation.maxima, lp.point)
        excess = violated_path(relaxation.graph, relaxation.maxima, row, excess)
        excess = violated_cut(relaxation.cuts, lp.point, row, _violated_chain(relaxation, excess))
    return excess > TOLERANCE


optimise = pivot_loop(_find_violated_row)


@kernel
def solve_relaxation(relaxation: Relaxation, stack: Floats) -> tuple[float, bool]:
    """Go on from the first basis of the stack. Returns a bound, which is always valid, and whether the LP is solved."""
    lp = basis_at(stack, signed(0))
    status = optimise(relaxation, lp, -np.inf)
    return certify(lp, relaxation.weights, relaxation.row.scratch), status != UNFINISHED
