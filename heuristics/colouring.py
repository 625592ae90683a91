"""First fit: each job in turn takes the first point of a sequence that no job it meets has taken."""

import itertools
import operator
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..model.data.sections import Flags, Ints, clique_spans, count_met, count_present
from ..model.integer.problem import Problem
from ..model.integer.window import Window

PointOf = Callable[[int, int, int], tuple[int, ...]]
"""From a colour, the dimensions and the depth to a point, as in `point_sequences`."""
FINE_DEPTH = 48
"""A sequence's points are taken at this depth before they are rounded to a step."""


class Filled(NamedTuple):
    positions: Ints
    """A job has zeros if the sequence had no point left for it."""
    colours: Ints
    """The colours that first fit gave out, and -1 for the jobs that had a position already."""


def first_fit(window: Window, order: Ints, taken: Sequence[tuple[int, int]] = ()) -> Ints:
    """Return a colour for each job of `order`, after the (job, colour) pairs of `taken`.

    A job meets those who are present when it arrives and those who arrive during its stay. A segment tree over time
    holds the colours of both kinds as bit sets, so the cost is O(n log n) set operations.
    """
    first, last = clique_spans(window.first, window.last)
    height, leaves = int((last - first).max(initial=0)).bit_length(), 1 << int(last.max(initial=0)).bit_length()
    staying, arriving = [0] * (2 * leaves), [0] * (2 * leaves)
    # Components do not interact. Taking them one at a time changes nothing but keeps the tree in the cache.
    component = np.cumsum(first >= np.maximum.accumulate(np.append(0, last))[:-1])[order]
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
    """Return the positions of the first `count` colours. A step or a least clearance may leave fewer."""
    if problem.depth is None or problem.has_rules:
        points = list(itertools.islice(_points_apart(problem, point_of), count))
        return np.array(points, np.int64).reshape(-1, problem.dimensions)
    points = [point_of(colour, problem.dimensions, problem.depth) for colour in range(count)]
    return np.array(points, np.int64).reshape(-1, problem.dimensions) * problem.step


def _points_apart(problem: Problem, point_of: PointOf) -> Iterator[tuple[int, ...]]:
    """Yield the sequence's points at their nearest steps, but for those too close to a wall or to an earlier one."""
    size, step, apart = problem.size, problem.step, max(problem.least, problem.step)
    lowest, highest = int(problem.lowest.min()), int(problem.highest.max())
    in_cell: dict[tuple[int, ...], tuple[int, ...]] = {}
    # By this colour every sequence is denser than the points may be.
    for colour in range((4 * (size // apart + 1)) ** problem.dimensions):
        shares = point_of(colour, problem.dimensions, FINE_DEPTH)
        point = tuple(((2 * share * size >> FINE_DEPTH) + step) // (2 * step) * step for share in shares)
        cell = _cell(point, apart)
        if cell in in_cell or min(point) < lowest or max(point) > highest:
            continue
        near = filter(None, map(in_cell.get, _cells_around(point, apart)))
        if all(_distance(point, other) >= apart for other in near):
            in_cell[cell] = point
            yield point


def at_colours(points: Ints, colours: Ints) -> Ints:
    """Return each colour's point, or zeros for a colour beyond the last point."""
    return np.vstack([points, np.zeros((1, points.shape[1]), np.int64)])[np.minimum(colours, len(points))]


def fill(problem: Problem, positions: Ints, order: Ints, first_points: Callable[[int], Ints]) -> Filled:
    """Place by first fit the jobs whose position is zero. `first_points(n)` gives up to n points to choose from."""
    placed = positions[:, 0] > 0
    order, taken = order[~placed[order]], []
    filled = Filled(positions.copy(), np.full(len(positions), -1))
    if not len(order):
        return filled
    if placed.any():
        most_blocked = 2**problem.dimensions if problem.has_rules else 1
        points = first_points(most_blocked * int(count_met(problem.first, problem.last)[order].max()))
        waiting = np.append(
            0, np.cumsum(count_present(problem.first[order], problem.last[order], len(problem.sections)))
        )
        in_the_way = waiting[problem.last] > waiting[problem.first]
        taken = _blocked_colours(problem, positions * in_the_way[:, None], points)
    filled.colours[order] = colours = first_fit(problem.whole, order, taken)
    filled.positions[order] = at_colours(first_points(int(colours.max()) + 1), colours)
    return filled


def _blocked_colours(problem: Problem, positions: Ints, points: Ints) -> list[tuple[int, int]]:
    """Return a (job, colour) pair for each point that a placed job stands on, or is too close to."""
    if problem.has_rules:
        rows, in_cell = points.tolist(), defaultdict(list)
        for colour, point in enumerate(rows):
            in_cell[_cell(point, problem.least)].append(colour)

        @cache
        def near(*position: int) -> list[int]:
            around = (colour for cell in _cells_around(position, problem.least) for colour in in_cell.get(cell, ()))
            return [colour for colour in around if _distance(rows[colour], position) < problem.least]

        placed = np.flatnonzero(positions[:, 0])
        pairs = zip(placed.tolist(), positions[placed].tolist(), strict=True)
        return [(job, colour) for job, position in pairs for colour in near(*position)]
    colour_at = {tuple(point): colour for colour, point in enumerate(points.tolist())}
    found = (colour_at.get(tuple(point)) for point in positions.tolist())
    return [(job, colour) for job, colour in enumerate(found) if colour is not None]


def clashing(problem: Problem, positions: Ints) -> Flags:
    """Flag the jobs to take out so that no two of the rest clash: never a pin, and otherwise the later arrival."""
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


def too_close(problem: Problem, positions: Ints) -> Flags:
    """Flag jobs as `clashing` does, for points that must keep the least clearance from each other and the walls."""
    out, least = ~problem.whole.allows(positions), problem.least
    points, first, last = positions.tolist(), problem.first.tolist(), problem.last.tolist()
    # Each cell lists its pins, and its other jobs that stay, in order of arrival.
    pins, kept = defaultdict(deque), defaultdict(deque)
    for pin in np.flatnonzero(problem.pinned).tolist():
        pins[_cell(points[pin], least)].append(pin)

    def is_blocked(job: int, others: deque[int]) -> bool:
        while others and last[others[0]] <= first[job]:
            others.popleft()
        arrived = itertools.takewhile(lambda other: first[other] < last[job], others)
        return any(last[other] > first[job] and _distance(points[job], points[other]) < least for other in arrived)

    for job in np.flatnonzero(~out & ~problem.pinned).tolist():
        cells = _cells_around(points[job], least)
        if any(is_blocked(job, others) for cell in cells for others in (kept.get(cell), pins.get(cell)) if others):
            out[job] = True
        else:
            kept[_cell(points[job], least)].append(job)
    return out


def _cell(point: Sequence[int], side: int) -> tuple[int, ...]:
    return tuple(coordinate // side for coordinate in point)


def _cells_around(point: Sequence[int], side: int) -> Iterator[tuple[int, ...]]:
    """Yield the cells that hold every point nearer to this one than their side."""
    return itertools.product(*(range(index - 1, index + 2) for index in _cell(point, side)))


def _distance(one: Sequence[int], other: Sequence[int]) -> int:
    return max(map(abs, map(operator.sub, one, other)))
