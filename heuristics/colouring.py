"""First fit: each job in turn takes the first point of a sequence that no job it meets has taken."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..model.problem import Problem
from ..model.sections import Flags, Ints, count_met

PointOf = Callable[[int, int, int], tuple[int, ...]]
"""From a colour, the dimensions and the depth to a point, as in `model.points`."""


class Filled(NamedTuple):
    positions: Ints
    colours: Ints
    """Those that first fit gave out; -1 for the jobs that had a position already."""


def first_fit(problem: Problem, order: Ints, taken: Sequence[tuple[int, int]] = ()) -> Ints:
    """A colour for each job of `order`, after the (job, colour) pairs of `taken`. Costs O(n log n) set operations.

    A job meets those who are present when it arrives and those who arrive during its stay. A segment tree over time
    holds the colours of both kinds as bit sets.
    """
    # Only the sections that end with a departure and begin with an arrival are needed to tell who meets whom.
    count = len(problem.sections)
    cliques = np.flatnonzero(np.bincount(problem.first, minlength=count) * np.bincount(problem.last - 1))
    first, last = np.searchsorted(cliques, problem.first), np.searchsorted(cliques, problem.last)
    height, leaves = int((last - first).max(initial=0)).bit_length(), 1 << len(cliques).bit_length()
    staying, arriving = [0] * (2 * leaves), [0] * (2 * leaves)
    # Components do not interact. Taking them one at a time changes nothing but keeps the tree in the cache.
    component = np.searchsorted(problem.sections.component_edges, problem.first[order], "right")
    by_component = np.argsort(component, kind="stable")
    jobs = np.append(np.array([job for job, _ in taken], np.int64), order[by_component])
    bits = [1 << colour for _, colour in taken] + [0] * len(order)
    levels, colours = range(height), []
    for leaf, high, bit in zip((first[jobs] + leaves).tolist(), (last[jobs] + leaves).tolist(), bits, strict=True):
        low, within, used = leaf, [], 0
        while low < high:
            if low & 1:
                within.append(low)
                used |= arriving[low]
            if high & 1:
                within.append(high - 1)
                used |= arriving[high - 1]
            low, high = (low + 1) >> 1, high >> 1
        if not bit:
            for level in levels:
                used |= staying[leaf >> level]
            bit = ~used & (used + 1)
            colours.append(bit.bit_length() - 1)
        for level in levels:
            arriving[leaf >> level] |= bit
        for node in within:
            staying[node] |= bit
    return np.array(colours, np.int64)[np.argsort(by_component)]


def points_of(problem: Problem, point_of: PointOf, count: int) -> Ints:
    """The positions of the first `count` colours."""
    points = [point_of(colour, problem.dimensions, problem.depth) for colour in range(count)]
    return np.array(points, np.int64).reshape(-1, problem.dimensions) * problem.step


def fill(problem: Problem, positions: Ints, order: Ints, point_of: PointOf, capacity: int) -> Filled | None:
    """Place by first fit the jobs whose position is zero. None if the sequence's `capacity` points are too few."""
    placed = positions[:, 0] > 0
    order, taken = order[~placed[order]], []
    filled = Filled(positions.copy(), np.full(len(positions), -1))
    if not len(order):
        return filled
    if placed.any():
        met = count_met(problem.first, problem.last)
        points = points_of(problem, point_of, min(capacity, int(met[order].max())))
        colour_at = {tuple(point): colour for colour, point in enumerate(points.tolist())}
        found = (colour_at.get(tuple(point)) for point in positions.tolist())
        taken = [(job, colour) for job, colour in enumerate(found) if colour is not None]
    colours = first_fit(problem, order, taken)
    if colours.max() >= capacity:
        return None
    filled.colours[order] = colours
    filled.positions[order] = points_of(problem, point_of, int(colours.max()) + 1)[colours]
    return filled


def clashing(problem: Problem, positions: Ints) -> Flags:
    """Jobs to take out so that no two of the rest clash: never a pin, and otherwise the later arrival."""
    # Laid end to end, the timelines of all the distinct points make one line, on which a clash is an overlap.
    _, point = np.unique(positions @ problem.size ** np.arange(problem.dimensions), return_inverse=True)
    order = np.argsort(point, kind="stable")
    offset = point[order] * (len(problem.sections) + 1)
    first, last, pinned = offset + problem.first[order], offset + problem.last[order], problem.pinned[order]
    overlaps = first < np.maximum.accumulate(np.append(0, last))[:-1]
    overlaps |= np.searchsorted(first[pinned], last) > np.searchsorted(last[pinned], first, "right")
    out = np.empty(len(order), np.bool_)
    out[order] = overlaps & ~pinned
    return out & (positions[:, 0] > 0)
