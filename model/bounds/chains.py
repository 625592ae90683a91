"""Chain cuts: lower limits on a section's gaps that follow from the clearances of the sections around it.

Suppose section k holds all but m of the N jobs of section t. The N − m common jobs leave N − m + 1 gaps of at least
d_k, and putting the other m back splits at most m of them. So with g_m the largest clearance of any such section,
t's gaps in rising order are at least g_0, g_0, g_1, g_1, …, and the first N + 1 of these terms fit in the room that its
widths leave. The sections that lack at most m jobs form a range, so each term is a range maximum.

The same holds for a group of t's jobs that their zones confine to a part of the line, with the gaps and room there.
"""

from typing import NamedTuple

import numpy as np

from ..data.sections import Ints, range_minima
from ..integer.window import Window, expand
from .groups import Groups, confined_groups, whole_sections


class Chains(NamedTuple):
    """Cut r is Σ times × max(d[first:last]) ≤ room[r], over the terms `start[r]` up to `start[r + 1]`."""

    start: Ints
    first: Ints
    last: Ints
    times: Ints
    room: Ints
    section: Ints
    """The section whose jobs each cut speaks of, in rising order."""

    def within(self, low: int, high: int) -> "Chains":
        """Return the cuts of the sections from `low` up to `high`, confined to these and numbered from `low`."""
        begin, end = self.section.searchsorted((low, high))
        start = self.start[begin : end + 1]
        terms, cuts = slice(start[0], start[-1]), slice(begin, end)
        ranges = np.maximum(self.first[terms], low) - low, np.minimum(self.last[terms], high) - low
        return Chains(start - start[0], *ranges, self.times[terms], self.room[cuts], self.section[cuts] - low)

    def only(self, cuts: Ints) -> "Chains":
        """Return these cuts alone, in this order."""
        _, terms = expand(self.start[cuts], self.start[cuts + 1])
        start = np.append(0, np.diff(self.start)[cuts].cumsum())
        return Chains(
            start, self.first[terms], self.last[terms], self.times[terms], self.room[cuts], self.section[cuts]
        )


def find_chains(window: Window) -> Chains:
    """Return one cut for each section, in time and memory proportional to the sum of the loads."""
    return _cuts_of(window, whole_sections(window, np.arange(len(window.loads))))


def binding_chains(window: Window, sections: Ints | None = None) -> Chains:
    """Return the cuts of these sections, or of all. Under zones, add the groups' cuts and drop all that cannot bind."""
    everyone = whole_sections(window, np.arange(len(window.loads)) if sections is None else sections)
    if (groups := confined_groups(window, everyone)) is None:
        return _cuts_of(window, everyone)
    chains = _cuts_of(window, everyone.joined(groups))
    at_ceilings = chains.times * -range_minima(-window.ceilings, chains.first, chains.last)
    binding = np.flatnonzero(np.add.reduceat(at_ceilings, chains.start[:-1]) > chains.room)
    return chains.only(binding[np.argsort(chains.section[binding], kind="stable")])


def _cuts_of(window: Window, groups: Groups) -> Chains:
    sizes, width = np.bincount(groups.owner), len(window.loads) + 1
    arrivals = np.sort(groups.owner * width + window.first[groups.job]) % width
    departures = np.sort(groups.owner * width + window.last[groups.job]) % width
    owner, missing = expand(np.zeros_like(sizes), (groups.gaps + 1) // 2)
    ends = np.cumsum(sizes)[owner]
    first, last = arrivals[ends - 1 - missing], departures[ends - sizes[owner] + missing]
    times = np.minimum(2, groups.gaps[owner] - 2 * missing)
    distinct = np.flatnonzero(np.append(True, np.diff(owner) | np.diff(first) | np.diff(last)))
    start = np.searchsorted(owner[distinct], np.arange(len(sizes) + 1))
    return Chains(start, first[distinct], last[distinct], np.add.reduceat(times, distinct), groups.room, groups.section)
