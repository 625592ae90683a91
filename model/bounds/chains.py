"""Chain cuts: what a section's gaps owe to the clearances of the sections around it.

Suppose section k holds all but m of the N jobs of section t. The N − m common jobs leave N − m + 1 gaps of at least
d_k, and putting the other m back splits at most m of them. So with g_m the largest clearance of any such section,
t's gaps in rising order are at least g_0, g_0, g_1, g_1, …, and the first N + 1 of these terms fit in the room that its
widths leave. The sections that lack at most m jobs form a range, so each term is a range maximum.
"""

from typing import NamedTuple

import numpy as np

from ..data.sections import Ints
from ..integer.window import Window, expand


class Chains(NamedTuple):
    """Section t's cut is Σ times × max(d[first:last]) ≤ room[t], over the terms `start[t]` up to `start[t + 1]`."""

    start: Ints
    first: Ints
    last: Ints
    times: Ints
    room: Ints

    def of_component(self, low: int, high: int) -> "Chains":
        """The cuts of the component that has the sections from `low` up to `high`, numbered from its start."""
        start = self.start[low : high + 1]
        terms = slice(start[0], start[-1])
        ranges = self.first[terms] - low, self.last[terms] - low
        return Chains(start - start[0], *ranges, self.times[terms], self.room[low:high])


def find_chains(window: Window) -> Chains:
    """Every section's cut, in time and memory proportional to the sum of the loads."""
    loads, sections = window.loads, np.arange(len(window.loads))
    job, section = expand(window.first, window.last)
    width = len(loads) + 1
    arrivals = np.sort(section * width + window.first[job]) % width
    departures = np.sort(section * width + window.last[job]) % width
    owner, missing = expand(np.zeros_like(loads), loads // 2 + 1)
    ends = np.cumsum(loads)[owner]
    first, last = arrivals[ends - 1 - missing], departures[ends - loads[owner] + missing]
    times = np.minimum(2, loads[owner] + 1 - 2 * missing)
    distinct = np.flatnonzero(np.append(True, np.diff(owner) | np.diff(first) | np.diff(last)))
    start = np.searchsorted(owner[distinct], np.append(sections, len(loads)))
    return Chains(start, first[distinct], last[distinct], np.add.reduceat(times, distinct), window.room())
