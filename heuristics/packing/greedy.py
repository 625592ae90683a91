"""Greedy placement on the line under the rules: each job in turn takes one of the positions that are still free."""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Ints, count_met
from ...model.integer.window import Window
from ...model.runtime.kernel import inner, kernel, signed
from .box_tree import BoxTree, enclose, find_placed, new_box_tree

LOWEST, TREE, WIDEST, NEAREST, WISHED = range(5)
"""Which free position a job takes: the lowest, the first of the note's tree, the one farthest from its neighbours,
the one nearest to its wish, or its wish and no other."""
NEIGHBOURS_PER_JOB, LEAST_NEIGHBOURS = 300, 30_000_000
"""One call of `fit` looks at so many neighbours for each job of the window, or at the second figure if that is more."""
_BITS = 32
"""Positions are below 2^31, so two of them make one key to sort by."""
_FEW_KEYS, _RADIX_BITS = 40, 8


class _Scratch(NamedTuple):
    blocked: Ints
    """The stretches that the neighbours of the current job forbid, as keys."""
    spare: Ints
    counts: Ints
    """Working space for sorting them."""


def fit(window: Window, positions: Ints, order: Ints, choice: int, wishes: Ints | None = None) -> Ints:
    """Return the positions after placing each job of `order` anew. A job that finds no room gets 0, meaning none.

    A job with a wish looks only at the neighbours near it, and any other job at all that it meets. The neighbours
    looked at are limited, so that the cost is near O(n log n) at any load. The jobs beyond the limit stay as they are.
    """
    placed, order = positions[:, 0].copy(), order[~window.fixed[order]]
    has_wish, limit = choice in (NEAREST, WISHED), max(NEIGHBOURS_PER_JOB * len(placed), LEAST_NEIGHBOURS)
    # Where all the jobs are new, each pair is looked at once, by whichever of the two comes later.
    if len(order) and (has_wish or count_met(window.first, window.last)[order].sum() <= 2 * limit):
        wished = (positions if wishes is None else wishes)[:, 0] * has_wish
        jobs = np.flatnonzero((window.first < window.last[order].max()) & (window.last > window.first[order].min()))
        tree = new_box_tree(window, jobs, np.where(placed > 0, placed, wished) * has_wish)
        room = len(jobs) + 1
        scratch = _Scratch(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(1 << _RADIX_BITS, np.int64))
        _fit(window, placed, order, choice, wished, tree, scratch, limit)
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
def _fit(
    window: Window, placed: Ints, order: Ints, choice: int, wishes: Ints, tree: BoxTree, scratch: _Scratch, limit: int
) -> None:
    for job in tree.jobs:
        if placed[job]:
            enclose(tree, window, signed(job), signed(placed[job]))
    for index in range(len(order)):
        job = signed(order[index])
        centre = min(max(wishes[job], window.lowest[job]), window.highest[job])
        placed[job], radius = 0, window.step if choice >= NEAREST else window.size
        while True:
            band = centre - radius, centre + radius
            count = _find_blocked(window, placed, job, band, tree, scratch.blocked)
            _sort(scratch, count, window.size)
            placed[job], limit = _choose(window, job, scratch.blocked[:count], band, choice, wishes[job]), limit - count
            if placed[job] or choice != NEAREST or radius >= window.highest[job] - window.lowest[job]:
                break
            radius = 4 * (radius + window.halves[job] + window.least)
        if placed[job]:
            enclose(tree, window, job, placed[job])
        if limit < 0:
            break


@inner
def _find_blocked(window: Window, placed: Ints, job: int, band: tuple[int, int], tree: BoxTree, blocked: Ints) -> int:
    """List the open stretches within the band that placed jobs forbid to the job's centre, and return their number."""
    margin = window.halves[job] + window.least
    box = window.first[job], window.last[job], band[0] - margin, band[1] + margin
    count = find_placed(tree, window, placed, box, blocked)
    for index in range(count):
        position, reach = placed[blocked[index]], separation(window, job, blocked[index])
        blocked[index] = max(position - reach, 0) << _BITS | min(position + reach, window.size + 1)
    return count


@inner
def _sort(scratch: _Scratch, count: int, size: int) -> None:
    """Sort the blocked stretches by their low ends: a few by insertion, and many by radix. Kernels cannot allocate."""
    keys, spare, counts = scratch
    if count <= _FEW_KEYS:
        for end in range(1, count):
            key, place = keys[end], end
            while place and keys[place - 1] > key:
                keys[place] = keys[place - 1]
                place -= 1
            keys[place] = key
        return
    shift, mask = _BITS, len(counts) - 1
    while size >> shift - _BITS:
        for digit in range(len(counts)):
            counts[digit] = 0
        for index in range(count):
            spare[index] = keys[index]
            counts[keys[index] >> shift & mask] += 1
        for digit in range(mask):
            counts[digit + 1] += counts[digit]
        for index in range(count - 1, -1, -1):
            digit = spare[index] >> shift & mask
            counts[digit] -= 1
            keys[counts[digit]] = spare[index]
        shift += _RADIX_BITS


@inner
def _choose(window: Window, job: int, blocked: Ints, band: tuple[int, int], choice: int, wish: int) -> int:
    """Return the position that `choice` prefers among the free stretches in the band, or 0 if there is none."""
    best, least_cost, margin = 0, 1 << 62, window.halves[job] + window.least
    low = margin
    for index in range(len(blocked) + 1):
        high = blocked[index] >> _BITS if index < len(blocked) else window.size + 1
        first, last = max(low, window.lowest[job], band[0]), min(high, window.highest[job], band[1])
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
