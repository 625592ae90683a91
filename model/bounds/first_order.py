"""The chain-cut LP on thousands of sections at once, by a first-order method.

At high loads a cut spans hundreds of sections, which is more than the dense simplex can hold. Here each range maximum
is smoothed, so that a cut's multiplier spreads over its sections and *covers* part of their weights. A clearance rises
while its weight is not covered, and falls while it is covered more than once, as in Sinkhorn's algorithm. A multiplier
grows while its cut is violated. The smoothing fades, and whatever the iterations reach is a bound by weak duality.
"""

import math
from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.problem import Problem
from ..integer.window import Window
from ..runtime import costs
from ..runtime.budget import Budget
from ..runtime.kernel import inner, kernel, unsigned
from .chains import Chains, binding_chains

CUTS_PER_TURNOVER = 16
"""So many sections get their cuts while as many jobs come or go as are present. Further cuts are nearly the same."""
MOST_MEMBERS = 1_000_000
"""Fewer sections get them if their loads would add up to more, since finding the cuts cannot be interrupted."""
FEWEST_ITERATIONS, MOST_ITERATIONS = 40, 1000
"""The first figure gains most of what the second does, and twice as many over nine tenths."""
MOMENTUM, CLEARANCE_STEP, MULTIPLIER_STEP = 0.6, 1.4, 0.1
"""With larger values the iterations begin to oscillate."""
MOST_FALL, MOST_RISE = 3.0, 6.0
"""The limits on a change in a multiplier's logarithm. One that has long been falling must be able to return at once."""


class _Programme(NamedTuple):
    weights: Floats
    ceilings: Floats
    least: float
    chains: Chains
    entries: Ints
    """For each term, the two entries of the flattened sparse table that together span its range."""


class _Iterate(NamedTuple):
    clearances: Floats
    velocities: Floats
    multipliers: Floats


class _Tables(NamedTuple):
    """Sparse tables, flattened: entry level × sections + k stands for the 2^level sections from k on."""

    maxima: Floats
    shares: Floats
    """The share of each smoothed maximum that is due to its first half. The terms' shares follow the table's."""
    cover: Floats


class FirstOrderBlock:
    """The bound on the sections from `low` up to `high`. It is used like `Block`, but has no window cuts."""

    found = None

    def __init__(self, problem: Problem, low: int, high: int) -> None:
        self.problem, self.low, self.high = problem, low, high
        self.bound, self.work = problem.score(problem.ceilings[low:high], low), 0.0
        self._iterate: _Iterate | None = None
        self._iterations = 0

    @property
    def exhausted(self) -> bool:
        return self._iterations >= MOST_ITERATIONS

    def tighten(self, _positions: Ints, budget: Budget) -> float:
        """Lower the bound by further iterations. Returns the nominal seconds spent."""
        programme, tables = _set_up(self.problem.window(self.low, self.high)[1])
        self._iterate = self._iterate or _first_iterate(programme)
        cost = costs.SMOOTHED_MAXIMUM * len(tables.shares)
        count = int(min(max(budget.work / cost, FEWEST_ITERATIONS), MOST_ITERATIONS))
        limits = _iterate(programme, self._iterate, tables, self._iterations, count, budget.halt.flag)
        if (bound := _certify(programme, tables.cover[: self.high - self.low], limits)) < self.bound:
            self.bound = math.floor(bound)
        spent = count * cost + costs.FIRST_ORDER_SECTION * (self.high - self.low)
        self._iterations, self.work = self._iterations + count, self.work + spent
        return spent


def _set_up(window: Window) -> tuple[_Programme, _Tables]:
    chains, count = binding_chains(window, _tightest_sections(window)), len(window.loads)
    gaps = np.add.reduceat(chains.times, chains.start[:-1])
    chains = chains._replace(room=np.maximum(chains.room, window.least * gaps))  # rounded pins may overfill a section
    levels = np.frexp(chains.last - chains.first)[1].astype(np.int64) - 1
    entries = np.c_[levels * count + chains.first, levels * count + chains.last - (1 << levels)]
    size = (levels.max(initial=0) + 1) * count
    programme = _Programme(window.weights, window.ceilings.astype(np.float64), float(window.least), chains, entries)
    return programme, _Tables(np.zeros(size), np.zeros(size + len(entries)), np.zeros(size))


def _tightest_sections(window: Window) -> Ints:
    """Divide the sections into runs in which few jobs come or go, and return the lowest ceiling's place in each."""
    events = np.bincount(np.append(window.first, window.last))[:-1]
    density = min(CUTS_PER_TURNOVER, MOST_MEMBERS / events.sum())
    runs = np.floor(np.minimum(density * events / window.loads, 1).cumsum())
    return np.lexsort((window.ceilings, runs))[np.flatnonzero(np.diff(runs, prepend=-1))]


def _first_iterate(programme: _Programme) -> _Iterate:
    """Return the ceilings, and equal multipliers that cover half of the weight."""
    chains, count = programme.chains, len(programme.weights)
    multiplier = programme.weights.sum() / 2 / max(chains.times.sum(), 1)
    return _Iterate(np.maximum(programme.ceilings, 0.5), np.zeros(count), np.full(len(chains.room), multiplier))


def _certify(programme: _Programme, cover: Floats, limits: float) -> float:
    """Return a bound, given that cover · d ≤ limits for every placement.

    Weight that is not covered is charged at the ceiling. Cover beyond the weight is wasted, so a multiple of the row
    that is a little below 1 does best. The margin exceeds the rounding errors of all the sums behind the row.
    """
    weights, ceilings = programme.weights, programme.ceilings
    operations = 2 * len(programme.entries) + len(cover) + 99
    margin = (abs(limits) + ((weights + cover) * ceilings).sum()) * operations * 2.0**-52

    def bound_at(scale: float) -> float:
        rest = weights - scale * cover
        return scale * limits + np.maximum(rest * ceilings, rest * programme.least).sum() + margin

    return min(bound_at(1 - 0.5**power) for power in range(2, 12))


@inner
def _smooth_maximum(one: float, other: float, sharpness: float) -> tuple[float, float]:
    """Return about the power mean with the exponent `sharpness`, and the share of it that is due to `one`."""
    larger = max(one, other)
    ratio = max(1.0 - abs(one - other) / larger * (sharpness / 8), 0.0) ** 8  # about (smaller / larger) ** sharpness
    share = 1.0 / (1.0 + ratio)
    logarithm = (ratio - 1.0) * (0.693 - 0.307 * ratio)  # about log((1 + ratio) / 2)
    return larger * (1.0 + logarithm / sharpness), share if one >= other else 1.0 - share


@inner
def _fill_maxima(tables: _Tables, clearances: Floats, sharpness: float) -> None:
    count, half = len(clearances), 1
    for k in range(count):
        tables.maxima[k] = clearances[k]
    for begin in range(count, len(tables.maxima), count):
        ones, others = tables.maxima[begin - count :], tables.maxima[begin - count + half :]
        maxima, shares = tables.maxima[begin:], tables.shares[begin:]
        for k in range(count - 2 * half + 1):
            maxima[k], shares[k] = _smooth_maximum(ones[k], others[k], sharpness)
        half *= 2


@inner
def _apply_cuts(programme: _Programme, multipliers: Floats, tables: _Tables, sharpness: float) -> float:
    """Update each multiplier, and lay it on the ranges of its cut. Returns the sum of multiplier × room."""
    chains, entries, maxima, cover = programme.chains, programme.entries, tables.maxima, tables.cover
    shares, limits, most = tables.shares[len(maxima) :], 0.0, 0.0
    for weight in programme.weights:
        most += weight
    for entry in range(len(cover)):
        cover[entry] = 0.0
    for cut in range(len(multipliers)):
        terms, used = range(unsigned(chains.start[cut]), unsigned(chains.start[cut + 1])), 0.0
        for term in terms:
            one, other = maxima[unsigned(entries[term, 0])], maxima[unsigned(entries[term, 1])]
            maximum, shares[term] = _smooth_maximum(one, other, sharpness)
            used += chains.times[term] * maximum
        violation = min(max(sharpness * (used / max(chains.room[cut], 1) - 1.0), -MOST_FALL), MOST_RISE)
        multiplier = multipliers[cut] * np.exp(violation)
        multipliers[cut] = min(max(multipliers[cut] * np.exp(MULTIPLIER_STEP * violation), 1e-10 * most), most)
        limits += multiplier * chains.room[cut]
        for term in terms:
            cover[unsigned(entries[term, 0])] += multiplier * chains.times[term] * shares[term]
            cover[unsigned(entries[term, 1])] += multiplier * chains.times[term] * (1.0 - shares[term])
    return limits


@inner
def _spread_cover(tables: _Tables, count: int) -> None:
    """Pass each range's cover down to its sections. Any shares are valid, since a maximum is at least any mean."""
    for level in range(len(tables.cover) // count - 1, 0, -1):
        half, cover, shares = 1 << (level - 1), tables.cover[level * count :], tables.shares[level * count :]
        ones, others = tables.cover[(level - 1) * count :], tables.cover[(level - 1) * count + half :]
        for k in range(count - 2 * half + 1):
            ones[k] += cover[k] * shares[k]
        for k in range(count - 2 * half + 1):
            others[k] += cover[k] * (1.0 - shares[k])


@kernel
def _iterate(programme: _Programme, iterate: _Iterate, tables: _Tables, done: int, count: int, stop: Ints) -> float:
    """Make `count` more iterations. The last leaves a valid row, cover · d ≤ limit, and that limit is returned."""
    weights, clearances, limits = programme.weights, iterate.clearances, 0.0
    for iteration in range(done, done + count):
        sharpness = 20.0 + 2.0 * iteration
        _fill_maxima(tables, clearances, sharpness)
        limits = _apply_cuts(programme, iterate.multipliers, tables, sharpness)
        _spread_cover(tables, len(weights))
        for k in range(len(weights)):
            lack = 2.0 * (weights[k] - tables.cover[k]) / (weights[k] + tables.cover[k])  # about log(weight / cover)
            wanted = clearances[k] * (1.0 + MOMENTUM * iterate.velocities[k] + CLEARANCE_STEP * lack / sharpness)
            clearance = max(min(wanted, programme.ceilings[k]), programme.least, 0.5)
            iterate.velocities[k], clearances[k] = clearance / clearances[k] - 1.0, clearance
        if stop[0]:
            break
    return limits
