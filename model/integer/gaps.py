"""The gaps of a placement: which jobs are neighbours, when, and what clearances follow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..data.sections import Ints, lower_ranges
from ..runtime.kernel import kernel, unsigned
from .window import Window, gaps_between, gaps_to_walls


class Gaps(NamedTuple):
    """Job `one` is next to job `other` in the sections from `first` up to `last`."""

    one: Ints
    other: Ints
    first: Ints
    last: Ints


class _Row(NamedTuple):
    present: NDArray[np.int32]
    """The jobs present, from left to right."""
    since: Ints
    """For each job, the section in which the gap on its left began."""


def find_gaps(window: Window, positions: Ints, margin: int = 1) -> Gaps:
    """Return the gaps between all neighbours on the line, or all jobs within `margin` ceilings in the square."""
    if positions.shape[1] == 1:
        table = np.empty((3 * len(positions), 4), np.int64)
        row, ranks = _Row(np.empty(len(positions), np.int32), np.empty(len(positions), np.int64)), positions[:, 0]
        ranks = ranks * len(ranks) + np.arange(len(ranks))  # distinct, even where jobs clash
        count = _line_gaps(window, ranks, np.argsort(window.last, kind="stable"), row, table)
    else:
        table, reach = np.empty((16 * len(positions), 4), np.int64), window.reach() * margin
        while (count := _square_gaps(window, positions, reach, table)) > len(table):
            table = np.empty((count, 4), np.int64)
    return Gaps(*np.ascontiguousarray(table[:count].T))


def clearances(window: Window, positions: Ints) -> Ints:
    """Each section's clearance: below `window.least` where jobs are too close, clash, or cross a wall."""
    gaps = find_gaps(window, positions)
    sizes = np.append(gaps_between(window, positions, gaps.one, gaps.other), gaps_to_walls(window, positions))
    first, last = np.append(gaps.first, window.first), np.append(gaps.last, window.last)
    return lower_ranges(window.ceilings, first, last, sizes)


def settled(window: Window, positions: Ints) -> Window:
    """The window, with its ceilings lowered to the gaps among its fixed jobs and the walls."""
    if not window.fixed.any():
        return window
    return window._replace(ceilings=clearances(window.only(window.fixed), positions[window.fixed]))


def is_feasible(window: Window, positions: Ints, found: Ints) -> bool:
    """Whether positions on the grid, whose clearances are `found`, keep every rule."""
    return bool(found.min() >= window.least and window.allows(positions).all())


@kernel
def _line_gaps(window: Window, ranks: Ints, by_departure: Ints, row: _Row, table: Ints) -> int:
    """A sweep that closes a gap whenever a job arrives in it or departs next to it. Returns the number of gaps."""
    count = load = arrived = departed = 0
    present, since = row.present, row.since
    while departed < len(ranks):
        leaver = by_departure[departed]
        arrives = arrived < len(ranks) and window.first[arrived] < window.last[leaver]
        job, now = (arrived, window.first[arrived]) if arrives else (leaver, window.last[leaver])
        place, end = 0, load
        while place < end:
            middle = (place + end) // 2
            place, end = (middle + 1, end) if ranks[present[middle]] < ranks[job] else (place, middle)
        for slot in range(place, min(load, place + (1 if arrives else 2))):
            right = present[slot]
            if slot > 0 and since[right] < now:
                table[count, 0], table[count, 1] = present[slot - 1], right
                table[count, 2], table[count, 3] = since[right], now
                count += 1
            since[right] = now
        if arrives:
            for back in range(load - place):
                present[unsigned(load - back)] = present[unsigned(load - back - 1)]
            present[place], since[job] = job, now
            load, arrived = load + 1, arrived + 1
        else:
            for slot in range(place, load - 1):
                present[unsigned(slot)] = present[unsigned(slot + 1)]
            load, departed = load - 1, departed + 1
    return count


@kernel
def _square_gaps(window: Window, positions: Ints, reach: Ints, table: Ints) -> int:
    """Fill the table with the pairs that are within reach. Returns their number, even if not all of them fit."""
    count = 0
    for one in range(len(positions)):
        other = one + 1
        while other < len(positions) and window.first[other] < window.last[one]:
            across, up = abs(positions[one, 0] - positions[other, 0]), abs(positions[one, 1] - positions[other, 1])
            if max(across, up) <= min(reach[one], reach[other]):
                if count < len(table):
                    table[count, 0], table[count, 1] = one, other
                    table[count, 2], table[count, 3] = window.first[other], min(window.last[one], window.last[other])
                count += 1
            other += 1
    return count
