"""Greedy placement on the line under the rules: each job in turn takes one of the positions that are still free."""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Ints
from ...model.integer.window import Window
from ...model.runtime.kernel import inner, kernel, signed

LOWEST, TREE, WIDEST, NEAREST, WISHED = range(5)
"""Which free position a job takes: the lowest, the first of the note's tree, the one farthest from its neighbours,
the one nearest to its wish, or its wish and no other."""
_BITS = 32
"""Positions are below 2^31, so two of them make one key to sort by."""


class _Scratch(NamedTuple):
    ends: Ints
    """For each job, the number of jobs that arrive before it departs."""
    outlasting: Ints
    """For each job, the nearest earlier one that departs later, or -1."""
    blocked: Ints
    """The stretches that the neighbours of the current job forbid, as keys."""


def fit(window: Window, positions: Ints, order: Ints, choice: int, wishes: Ints | None = None) -> Ints:
    """Return the positions after placing each job of `order` anew. A job that finds no room gets 0, meaning none.

    A job that meets m placed jobs costs O(m log m).
    """
    placed, count = positions[:, 0].copy(), len(positions)
    scratch = _Scratch(np.searchsorted(window.first, window.last), np.empty(count, np.int64), np.empty(count, np.int64))
    wished = (positions if wishes is None else wishes)[:, 0].copy()
    _fit(window, placed, order[~window.fixed[order]], choice, wished, scratch)
    return placed[:, None]


def pack_lowest(window: Window, positions: Ints) -> Ints:
    """Give the jobs without a position the lowest one free: narrow zones first, then wide jobs, then by arrival."""
    leeway = window.highest - window.lowest + 2 * (window.halves + window.least + window.step)
    order = np.lexsort((-window.halves, np.minimum(leeway, window.size)))
    return fit(window, positions, order[positions[order, 0] == 0], LOWEST)


@inner
def separation(window: Window, one: int, other: int) -> int:
    """Return the least distance between the centres of two jobs that meet."""
    return max(window.halves[one] + window.halves[other] + window.least, 1)


@inner
def round_up(window: Window, position: int) -> int:
    return -(-position // window.step) * window.step


@kernel
def _fit(window: Window, placed: Ints, order: Ints, choice: int, wishes: Ints, scratch: _Scratch) -> None:
    for job in range(len(placed)):
        earlier = job - 1
        while earlier >= 0 and window.last[earlier] <= window.last[job]:
            earlier = scratch.outlasting[earlier]
        scratch.outlasting[job] = earlier
    for index in range(len(order)):
        job = signed(order[index])
        placed[job] = 0
        count = _find_blocked(window, placed, job, scratch)
        _sort(scratch.blocked, count)
        placed[job] = _choose(window, job, scratch.blocked[:count], choice, wishes[job])


@inner
def _find_blocked(window: Window, placed: Ints, job: int, scratch: _Scratch) -> int:
    """List the open stretch that each placed neighbour forbids to the job's centre, and return their number."""
    count, other = 0, signed(scratch.ends[job] - 1)
    while other >= 0:
        if window.last[other] <= window.first[job]:
            other = signed(scratch.outlasting[other])
            continue
        if placed[other]:
            reach = separation(window, job, other)
            scratch.blocked[count] = max(placed[other] - reach, 0) << _BITS | min(
                placed[other] + reach, window.size + 1
            )
            count += 1
        other -= 1
    return count


@inner
def _sort(keys: Ints, count: int) -> None:
    """Sort in place by Shell's method, since a kernel cannot allocate."""
    gap = count
    while gap > 1:
        gap = gap * 3 // 10 | 1
        for end in range(gap, count):
            key, place = keys[end], end
            while place >= gap and keys[place - gap] > key:
                keys[place] = keys[place - gap]
                place -= gap
            keys[place] = key


@inner
def _choose(window: Window, job: int, blocked: Ints, choice: int, wish: int) -> int:
    """Return the position that `choice` prefers among the free stretches, or 0 if there is none."""
    best, least_cost, margin = 0, 1 << 62, window.halves[job] + window.least
    low = margin
    for index in range(len(blocked) + 1):
        high = blocked[index] >> _BITS if index < len(blocked) else window.size + 1
        first, last = max(low, window.lowest[job]), min(high, window.highest[job])
        if first <= last:
            first, last = round_up(window, first), last - last % window.step
        if first <= last:
            position, cost = first, first
            if choice == TREE:
                position, cost = _first_of_tree(window, first, last)
            elif choice == WIDEST:
                high = min(high, window.size - margin)
                position = min(max(round_up(window, (low + high - window.step) // 2), first), last)
                cost = -min(position - low, high - position)
            elif choice != LOWEST:
                position = min(max(wish, first), last)
                cost = abs(position - wish)
            if cost < least_cost:
                best, least_cost = position, cost
        if index < len(blocked):
            low = max(low, blocked[index] & (1 << _BITS) - 1)
    return 0 if choice == WISHED and least_cost else best


@inner
def _first_of_tree(window: Window, first: int, last: int) -> tuple[int, int]:
    """Return the first of 1/2, 1/4, 3/4, … whose nearest step lies from `first` to `last`, and its depth."""
    size, step, depth, position = window.size, window.step, 0, last + 1
    while position > last:
        depth += 1
        numerator = -(-((2 * first - step) << depth) // (2 * size))
        if numerator < 1 << depth:
            position = (2 * numerator * size + (step << depth)) // (2 * step << depth) * step
    return position, depth
