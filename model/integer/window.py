"""A stretch of sections with its jobs: the unit on which every search and every bound works."""

from typing import NamedTuple

import numpy as np

from ..data.sections import Flags, Floats, Ints, count_present, range_minima, sum_present


class Window(NamedTuple):
    """Jobs in order of their first section, which counts from the start of the window.

    Positions go with it as an array of jobs × dimensions. They are whole units between the walls 0 and `size`, and a
    job that is not `fixed` stands on a multiple of `step`. A placement is feasible if every such job is between its
    `lowest` and its `highest`, and no gap is below `least`.
    """

    first: Ints
    last: Ints
    fixed: Flags
    halves: Ints
    """Half of each job's width; 0 for a point."""
    lowest: Ints
    highest: Ints
    """The first and the last position that a job's zone, the walls and the least clearance leave it, on any axis."""
    weights: Floats
    """Each section's length, in a unit common to the whole problem."""
    loads: Ints
    ceilings: Ints
    """The largest clearance that each section's load, widths, zones and pins allow."""
    size: int
    step: int
    least: int
    """The least clearance. Among points it is 1 or more; jobs with widths may touch."""

    def value(self, clearances: Ints, dimensions: int) -> float:
        return float(self.weights @ clearances.astype(np.float64) ** dimensions)

    def only(self, jobs: Flags) -> "Window":
        """Return the window with these jobs alone. The sections keep their loads and ceilings."""
        per_job = ("first", "last", "fixed", "halves", "lowest", "highest")
        return self._replace(**{name: getattr(self, name)[jobs] for name in per_job})

    def reach(self) -> Ints:
        """Return the largest ceiling in each job's stay. At a greater distance it cannot set a clearance."""
        return -range_minima(-self.ceilings, self.first, self.last)

    def is_symmetric(self) -> bool:
        """Return whether the mirror image of every feasible placement is feasible."""
        mirrored = self.size % self.step == 0 and (self.lowest + self.highest == self.size).all()
        return bool(mirrored and not self.fixed.any())

    def component(self, low: int, high: int) -> "tuple[slice, Window]":
        """Return the jobs and the window of these sections, whose ends no job may cross."""
        jobs = slice(*self.first.searchsorted((low, high)))
        return jobs, self.part(jobs, low, high)

    def part(self, jobs: Ints | slice, low: int, high: int) -> "Window":
        """Return the window of the sections from `low` up to `high`. The `jobs` are those present in any of them."""
        return Window(
            first=np.maximum(self.first[jobs], low) - low,
            last=np.minimum(self.last[jobs], high) - low,
            fixed=self.fixed[jobs],
            halves=self.halves[jobs],
            lowest=self.lowest[jobs],
            highest=self.highest[jobs],
            weights=self.weights[low:high],
            loads=self.loads[low:high],
            ceilings=self.ceilings[low:high],
            size=self.size,
            step=self.step,
            least=self.least,
        )

    def room(self) -> Ints:
        """Return what each section's widths leave of the distance between the walls."""
        return self.size - 2 * sum_present(self.first, self.last, self.halves, len(self.loads))

    def allows(self, positions: Ints) -> Flags:
        """Return for each job whether it is fixed or between its `lowest` and its `highest`."""
        return self.fixed | (positions.min(axis=1) >= self.lowest) & (positions.max(axis=1) <= self.highest)


def gaps_between(window: Window, positions: Ints, one: Ints, other: Ints) -> Ints:
    """Return the gaps from edge to edge. Two jobs with one centre count as too close, even if they are points.

    Fixed jobs are known to keep the rules, so a gap between two of them is never below `least`. It could otherwise
    be, by a unit or two, where pins or widths had to be rounded.
    """
    distances = np.abs(positions[one] - positions[other]).max(axis=1)
    gaps = distances - window.halves[one] - window.halves[other]
    gaps = np.where(distances == 0, np.minimum(gaps, window.least - 1), gaps)
    return np.where(window.fixed[one] & window.fixed[other], np.maximum(gaps, window.least), gaps)


def gaps_to_walls(window: Window, positions: Ints) -> Ints:
    """Return the gap from each job's edge to the nearest wall. A fixed job's counts as `least` or more."""
    gaps = np.minimum(positions, window.size - positions).min(axis=1) - window.halves
    return np.where(window.fixed, np.maximum(gaps, window.least), gaps)


def meeting_pairs(window: Window) -> tuple[Ints, Ints]:
    """Return every pair of jobs that meet, with the earlier one first."""
    return expand(np.arange(len(window.first)) + 1, np.searchsorted(window.first, window.last))


def count_pairs(window: Window) -> int:
    lasts = np.sort(window.last)  # the search is twice as quick in order
    return int((np.searchsorted(window.first, lasts) - np.arange(len(lasts)) - 1).sum())


def nesting(window: Window) -> tuple[Flags, Flags]:
    """Return whether each section holds all the jobs of the section before, and whether all of the section after.

    Its clearance is then no larger than that neighbour's, so a pair that is present in both needs one constraint.
    """
    departures = np.bincount(window.last, minlength=len(window.loads) + 1)
    arrivals = np.bincount(window.first, minlength=len(window.loads) + 1)
    departures[0] = arrivals[-1] = 1
    return departures[:-1] == 0, arrivals[1:] == 0


def expand(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """List every member of every range [first, last). Returns the number of its range, and the member."""
    counts = last - first
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + (last - np.cumsum(counts))[owner]


def needed_sections(window: Window, first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Return what `expand` does, less the sections whose constraint follows from a neighbour's: see `nesting`."""
    holds_before, holds_after = nesting(window)
    owner, section = expand(first, last)
    implied = holds_before[section] & (section > first[owner]) | holds_after[section] & (section + 1 < last[owner])
    return owner[~implied], section[~implied]


def count_constraints(window: Window) -> int:
    """Estimate the constraints in a model of the window. A pair of fixed jobs needs none, but counts an eighth."""
    fixed = window._replace(first=window.first[window.fixed], last=window.last[window.fixed])
    still = count_present(fixed.first, fixed.last, len(window.loads))
    pairs = window.loads * (window.loads - 1) - still * (still - 1)
    holds_before, holds_after = nesting(window)
    edges, settled = count_pairs(window), count_pairs(fixed)
    return int(pairs[~(holds_before | holds_after)].sum()) // 2 + 2 * (edges - settled) + settled // 8
