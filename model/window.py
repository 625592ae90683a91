"""A stretch of sections with its jobs: the unit on which every search and every bound works."""

from typing import NamedTuple

import numpy as np

from .sections import Flags, Floats, Ints, count_present, range_minima


class Window(NamedTuple):
    """Jobs in order of their first section, which counts from the start of the window.

    Positions go with it as an array of jobs × dimensions. They are whole units between the walls 0 and `size`, and a
    job that is not `fixed` stands on a multiple of `step`.
    """

    first: Ints
    last: Ints
    fixed: Flags
    weights: Floats
    """Each section's length, in a unit common to the whole problem."""
    loads: Ints
    ceilings: Ints
    """The largest clearance that each section's load and pins allow."""
    size: int
    step: int

    def value(self, clearances: Ints, dimensions: int) -> float:
        return float(self.weights @ clearances.astype(np.float64) ** dimensions)

    def reach(self) -> Ints:
        """The largest ceiling in each job's stay: at a greater distance it cannot set a clearance."""
        return -range_minima(-self.ceilings, self.first, self.last)

    def is_symmetric(self) -> bool:
        return not self.fixed.any()


def meeting_pairs(window: Window) -> tuple[Ints, Ints]:
    """Every two jobs that meet, the earlier one first."""
    return expand(np.arange(len(window.first)) + 1, np.searchsorted(window.first, window.last))


def count_pairs(window: Window) -> int:
    return int((np.searchsorted(window.first, window.last) - np.arange(len(window.first)) - 1).sum())


def nesting(window: Window) -> tuple[Flags, Flags]:
    """For each section: whether it holds all the jobs of the section before, and all those of the section after.

    Its clearance is then no larger than that neighbour's, so a pair that is present in both needs one constraint.
    """
    departures = np.bincount(window.last, minlength=len(window.loads) + 1)
    arrivals = np.bincount(window.first, minlength=len(window.loads) + 1)
    departures[0] = arrivals[-1] = 1
    return departures[:-1] == 0, arrivals[1:] == 0


def expand(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Every member of every range [first, last): the range's number, and the member."""
    counts = last - first
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + (last - np.cumsum(counts))[owner]


def needed_sections(window: Window, first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """As `expand`, less the sections whose constraint follows from a neighbour's in the same range: see `nesting`."""
    holds_before, holds_after = nesting(window)
    owner, section = expand(first, last)
    implied = holds_before[section] & (section > first[owner]) | holds_after[section] & (section + 1 < last[owner])
    return owner[~implied], section[~implied]


def count_constraints(window: Window) -> int:
    """About how many constraints a model of the window has. Two fixed jobs need none, but take an eighth the time."""
    fixed = window._replace(first=window.first[window.fixed], last=window.last[window.fixed])
    still = count_present(fixed.first, fixed.last, len(window.loads))
    pairs = window.loads * (window.loads - 1) - still * (still - 1)
    holds_before, holds_after = nesting(window)
    edges, settled = count_pairs(window), count_pairs(fixed)
    return int(pairs[~(holds_before | holds_after)].sum()) // 2 + 2 * (edges - settled) + settled // 8
