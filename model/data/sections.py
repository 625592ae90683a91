"""The sweep: time cut into sections, within which nobody comes or goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Sections:
    """The sections in which a job is present, in order of time. Empty ones score nothing and are left out.

    Job j is present in sections `first[j]` to `last[j] - 1`; a job of zero length has `first == last`.
    `begins` and `lengths` count ticks, and hold Python integers where 64 bits are too few.
    """

    begins: Ints
    lengths: Ints
    loads: Ints
    first: Ints
    last: Ints

    def __len__(self) -> int:
        return len(self.loads)

    @property
    def peak(self) -> int:
        return int(self.loads.max(initial=0))

    @cached_property
    def component_edges(self) -> Ints:
        """The section boundaries that no job crosses, from 0 to the end. The problem splits at each."""
        present = self.first < self.last
        crossing = count_present(self.first[present] + 1, self.last[present], len(self) + 1)
        return np.flatnonzero(crossing == 0)


def count_present(first: Ints, last: Ints, count: int) -> Ints:
    """For each of `count` sections, the number of ranges [first, last) that hold it."""
    return np.cumsum(np.bincount(first, minlength=count + 1) - np.bincount(last, minlength=count + 1))[:count]


def sum_present(first: Ints, last: Ints, values: NDArray, count: int) -> NDArray:
    """For each of `count` sections, the sum of the values of the ranges [first, last) that hold it."""
    changes = np.zeros(count + 1, values.dtype)
    np.add.at(changes, first, values)
    np.subtract.at(changes, last, values)
    return np.cumsum(changes)[:count]


def count_met(first: Ints, last: Ints) -> Ints:
    """For each of the ranges [first, last), given in order of `first`: how many of them it meets, itself included."""
    return np.searchsorted(first, last) - np.searchsorted(np.sort(last), first, "right")


def clique_spans(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Return the ranges [first, last) in terms of the maximal cliques alone, which still tell who meets whom.

    These are the sections that begin with an arrival and end with a departure.
    """
    begins, ends = np.unique(first), np.unique(last)
    cliques = np.unique(begins[np.searchsorted(begins, ends) - 1])
    return np.searchsorted(cliques, first), np.searchsorted(cliques, last)


def sweep(arrivals: Sequence[int], departures: Sequence[int]) -> Sections:
    """Cut time at every event, in O(n log n)."""
    fits = max(-min(arrivals, default=0), max(departures, default=0)) < 2**62
    times = np.array([arrivals, departures], dtype=np.int64 if fits else object)
    present = times[0] < times[1]
    events, ranks = np.unique(times[:, present].ravel(), return_inverse=True)
    ranks = ranks.reshape(2, -1)
    loads = count_present(ranks[0], ranks[1], len(events))
    occupied = np.flatnonzero(loads)
    spans = np.zeros((2, len(arrivals)), np.int64)
    spans[:, present] = np.searchsorted(occupied, ranks)
    return Sections(events[occupied], events[occupied + 1] - events[occupied], loads[occupied], spans[0], spans[1])


def range_minima(values: NDArray, first: Ints, last: Ints) -> NDArray:
    """Return the least of `values[first:last]` for many non-empty ranges, by a sparse table built level by level."""
    levels = np.frexp(last - first)[1] - 1
    minima = np.empty(len(first), values.dtype)
    for level in range(levels.max(initial=-1) + 1):
        chosen, width = levels == level, 1 << level
        minima[chosen] = np.minimum(values[first[chosen]], values[last[chosen] - width])
        values = np.minimum(values[:-width], values[width:])
    return minima


def lower_ranges(values: Ints, first: Ints, last: Ints, limits: Ints) -> Ints:
    """Return `values` with each `values[first:last]` lowered to its limit, by a sparse table filled from the top."""
    levels = np.frexp(last - first)[1] - 1
    table = np.full(len(values), np.iinfo(np.int64).max)
    for level in range(levels.max(initial=-1), -1, -1):
        chosen, width = levels == level, 1 << level
        table[width:] = np.minimum(table[width:], table[:-width])
        np.minimum.at(table, first[chosen], limits[chosen])
        np.minimum.at(table, last[chosen] - width, limits[chosen])
    return np.minimum(values, table)


def spread(loads: Ints, dimensions: int) -> Ints:
    """Return the number of gaps from wall to wall when so many jobs are spread evenly."""
    return (loads if dimensions == 1 else np.ceil(np.sqrt(loads)).astype(np.int64)) + 1
