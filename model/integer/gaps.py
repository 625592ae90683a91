"""The gaps of a placement: which jobs are neighbours, when, and what clearances follow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..data.sections import Ints, lower_ranges
from ..runtime.kernel import inner, kernel, signed, unsigned
from .window import Window, gaps_between, gaps_to_walls


class Gaps(NamedTuple):
    """Job `one` is next to job `other` in the sections from `first` up to `last`."""

    one: Ints
    other: Ints
    first: Ints
    last: Ints


class _Sweep(NamedTuple):
    """A sweep over time, which keeps the jobs that are present in order on the first axis."""

    ranks: Ints
    """The keys of that order."""
    by_departure: Ints
    present: NDArray[np.int32]


def find_gaps(window: Window, positions: Ints, margin: int = 1) -> Gaps:
    """Return the gaps between all neighbours on the line, or all jobs within `margin` ceilings in the square."""
    count = len(positions)
    ranks = positions[:, 0] * count + np.arange(count)  # distinct, even where jobs clash
    sweep = _Sweep(ranks, np.argsort(window.last, kind="stable"), np.empty(count, np.int32))
    if positions.shape[1] == 1:
        table = np.empty((3 * count, 4), np.int64)
        count = _line_gaps(window, sweep, np.empty(count, np.int64), table)
    else:
        table, reach = np.empty((16 * count, 4), np.int64), window.reach() * margin
        while (count := _square_gaps(window, sweep, positions, reach, table)) > len(table):
            table = np.empty((count, 4), np.int64)
    return Gaps(*np.ascontiguousarray(table[:count].T))


def clearances(window: Window, positions: Ints) -> Ints:
    """Return each section's clearance: below `window.least` where jobs are too close, clash, or cross a wall."""
    gaps = find_gaps(window, positions)
    sizes = np.append(gaps_between(window, positions, gaps.one, gaps.other), gaps_to_walls(window, positions))
    first, last = np.append(gaps.first, window.first), np.append(gaps.last, window.last)
    return lower_ranges(window.ceilings, first, last, sizes)


def settled(window: Window, positions: Ints) -> Window:
    """Return the window with its ceilings lowered to the gaps among its fixed jobs and the walls."""
    if not window.fixed.any():
        return window
    return window._replace(ceilings=clearances(window.only(window.fixed), positions[window.fixed]))


def is_feasible(window: Window, positions: Ints, found: Ints) -> bool:
    """Return whether positions on the grid, whose clearances are `found`, keep every rule."""
    return bool(found.min() >= window.least and window.allows(positions).all())


@kernel
def _line_gaps(window: Window, sweep: _Sweep, since: Ints, table: Ints) -> int:
    """Fill the table with the gaps, and return their number. A gap ends when a job arrives in it or leaves its side.

    `since` holds, for each job, the section in which the gap on its left began.
    """
    count, arrived, departed = 0, signed(0), signed(0)
    while departed < len(since):
        leaver, load = sweep.by_departure[departed], arrived - departed
        arrives = arrived < len(since) and window.first[arrived] < window.last[leaver]
        job, now = (arrived, window.first[arrived]) if arrives else (leaver, window.last[leaver])
        place = _place_of(sweep, load, job)
        for slot in range(place, min(load, place + (1 if arrives else 2))):
            right = sweep.present[slot]
            if slot > 0 and since[right] < now:
                table[count, 0], table[count, 1] = sweep.present[slot - 1], right
                table[count, 2], table[count, 3] = since[right], now
                count += 1
            since[right] = now
        if arrives:
            _insert(sweep, load, place, job)
            since[job], arrived = now, arrived + 1
        else:
            _remove(sweep, load, place)
            departed += 1
    return count


@kernel
def _square_gaps(window: Window, sweep: _Sweep, positions: Ints, reach: Ints, table: Ints) -> int:
    """Fill the table with the pairs that are within reach. Return their number, even if not all of them fit."""
    count, load, departed = 0, signed(0), 0
    for job in range(len(positions)):
        while window.last[sweep.by_departure[departed]] <= window.first[job]:
            _remove(sweep, load, _place_of(sweep, load, sweep.by_departure[departed]))
            load, departed = load - 1, departed + 1
        place = _place_of(sweep, load, job)
        for slot, direction in ((place - 1, -1), (place, 1)):
            while 0 <= slot < load and abs(positions[sweep.present[slot], 0] - positions[job, 0]) <= reach[job]:
                other, slot = sweep.present[slot], slot + direction
                across, up = abs(positions[job, 0] - positions[other, 0]), abs(positions[job, 1] - positions[other, 1])
                if max(across, up) <= min(reach[job], reach[other]):
                    if count < len(table):
                        table[count, 0], table[count, 1] = other, job
                        table[count, 2], table[count, 3] = window.first[job], min(window.last[job], window.last[other])
                    count += 1
        _insert(sweep, load, place, job)
        load += 1
    return count


@inner
def _place_of(sweep: _Sweep, load: int, job: int) -> int:
    place, end = 0, load
    while place < end:
        middle = (place + end) // 2
        place, end = (middle + 1, end) if sweep.ranks[sweep.present[middle]] < sweep.ranks[job] else (place, middle)
    return place


@inner
def _insert(sweep: _Sweep, load: int, place: int, job: int) -> None:
    for back in range(load - place):
        sweep.present[unsigned(load - back)] = sweep.present[unsigned(load - back - 1)]
    sweep.present[place] = job


@inner
def _remove(sweep: _Sweep, load: int, place: int) -> None:
    for slot in range(place, load - 1):
        sweep.present[unsigned(slot)] = sweep.present[unsigned(slot + 1)]
