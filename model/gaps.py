"""The gaps of a placement: which jobs are neighbours, when, and what clearances follow."""

from typing import NamedTuple

import numpy as np

from .kernel import kernel
from .sections import Ints, lower_ranges
from .window import Window


class Gaps(NamedTuple):
    """Job `one` is next to job `other` in the sections from `first` up to `last`."""

    one: Ints
    other: Ints
    first: Ints
    last: Ints


def find_gaps(window: Window, positions: Ints, margin: int = 1) -> Gaps:
    """On the line, all neighbours. In the square, all jobs within `margin` ceilings of each other."""
    if positions.shape[1] == 1:
        table = np.empty((3 * len(positions), 4), np.int64)
        row = np.empty((window.loads.max() + 1, 2), np.int64)
        count = _line_gaps(window, positions, np.argsort(window.last, kind="stable"), row, table)
    else:
        table, reach = np.empty((16 * len(positions), 4), np.int64), window.reach() * margin
        while (count := _square_gaps(window, positions, reach, table)) > len(table):
            table = np.empty((count, 4), np.int64)
    return Gaps(*np.ascontiguousarray(table[:count].T))


def clearances(window: Window, positions: Ints) -> Ints:
    """Each section's clearance: zero where jobs clash, and less where one is outside the walls."""
    gaps = find_gaps(window, positions)
    widths = np.abs(positions[gaps.one] - positions[gaps.other]).max(axis=1)
    to_wall = np.minimum(positions, window.size - positions).min(axis=1)
    first, last = np.append(gaps.first, window.first), np.append(gaps.last, window.last)
    return lower_ranges(window.ceilings, first, last, np.append(widths, to_wall))


@kernel
def _line_gaps(window: Window, positions: Ints, by_departure: Ints, row: Ints, table: Ints) -> int:
    """A sweep. `row` holds the jobs present from left to right, each with the section since which its left gap lasts."""
    count = load = arrived = departed = 0
    while departed < len(positions):
        leaver = by_departure[departed]
        arrives = arrived < len(positions) and window.first[arrived] < window.last[leaver]
        job, now = (arrived, window.first[arrived]) if arrives else (leaver, window.last[leaver])
        place, end = 0, load
        while place < end:
            middle = (place + end) // 2
            if (positions[row[middle, 0], 0], row[middle, 0]) < (positions[job, 0], job):
                place = middle + 1
            else:
                end = middle
        for right in range(place, min(load, place + (1 if arrives else 2))):
            if right > 0 and row[right, 1] < now:
                table[count, 0], table[count, 1] = row[right - 1, 0], row[right, 0]
                table[count, 2], table[count, 3] = row[right, 1], now
                count += 1
            row[right, 1] = now
        if arrives:
            for slot in range(load, place, -1):
                row[slot, 0], row[slot, 1] = row[slot - 1, 0], row[slot - 1, 1]
            row[place, 0], row[place, 1] = job, now
            load, arrived = load + 1, arrived + 1
        else:
            for slot in range(place, load - 1):
                row[slot, 0], row[slot, 1] = row[slot + 1, 0], row[slot + 1, 1]
            load, departed = load - 1, departed + 1
    return count


@kernel
def _square_gaps(window: Window, positions: Ints, reach: Ints, table: Ints) -> int:
    """Returns the number of gaps, even if the table holds only some of them."""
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
