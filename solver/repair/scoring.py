"""The objective over a stretch of sections, in floats.

This does without the kernels of `model.integer.gaps`, because loading them takes longer than mending a small change.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ...model.data.sections import Floats, Ints
from ...model.integer.window import expand
from ...model.runtime import costs
from .working_plan import WorkingPlan

MOST_ENTRIES = {1: 60_000, 2: 6_000}
"""By dimension. A stretch whose loads add up to more than this is estimated from a sample of its sections."""
MOST_STRETCHES = 100
"""The whole placement is scored in at most this many stretches, which bounds the cost at any size."""
WALL = -1
NEARLY = 1.05
"""A distance up to this many times a section's clearance counts as one that sets it."""
TOLERANCE = 1e-9
"""Values that differ by less than this share count as equal."""


class Stretch:
    """The sections from `low` up to `high` as the placement now stands, with an entry for each job of each section.

    The entries are in order of section and then of position on the first axis. Lifted jobs are left out.
    """

    def __init__(self, working: WorkingPlan, low: int, high: int) -> None:
        stride = 1 + int(working.problem.sections.loads[low:high].sum()) // MOST_ENTRIES[working.problem.dimensions]
        sections, jobs = np.arange(low, high, stride), working.meeting(low, high)
        self.working, self.sections, self.ceilings = working, sections, working.ceilings[sections]
        self.weights = np.add.reduceat(working.problem.weights[low:high], sections - low)
        self.jobs = jobs[np.argsort(working.spots(jobs)[:, 0], kind="stable")]
        self.spots, self.radii = working.spots(self.jobs), working.radii[self.jobs]
        rank, section = expand(*(np.searchsorted(sections, ends[self.jobs]) for ends in (working.first, working.last)))
        order = np.argsort(section, kind="stable")
        self.rank, self.section = rank[order], section[order]
        """Each entry's place in `jobs`, and its section."""
        self._one, self._other, self._within, self._gaps = map(np.concatenate, zip(*self._find_gaps(), strict=True))
        self.clearances = self._lowest(self._gaps)
        working.budget.charge(costs.SCORING + costs.SCORING_PER_PAIR * len(rank))

    def _find_gaps(self) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
        """Yield arrays of one job, the other job or `WALL`, the section and the gap; all that can set a clearance."""
        rank, section, spots, radii = self.rank, self.section, self.spots, self.radii
        yield rank, np.full(len(rank), WALL), section, (self.to_walls(spots) - radii)[rank]
        for offset in itertools.count(1):
            entry = np.flatnonzero(section[offset:] == section[:-offset])
            one, other = rank[entry], rank[entry + offset]
            distances = np.abs(spots[other] - spots[one])
            gaps, ceilings = distances.max(axis=1) - radii[one] - radii[other], self.ceilings[section[entry]]
            near = gaps <= NEARLY * ceilings
            yield one[near], other[near], section[entry[near]], gaps[near]
            self.working.budget.charge(costs.SCORING_PER_PAIR * len(gaps))
            if self.working.problem.dimensions == 1 or not (distances[:, 0] < ceilings).any():
                return

    def _lowest(self, gaps: Floats) -> Floats:
        clearances = self.ceilings.copy()
        np.minimum.at(clearances, self._within, gaps)
        return clearances

    def to_walls(self, spots: Floats) -> Floats:
        return np.minimum(spots, self.working.extent - spots).min(axis=1)

    def value_with(self, gaps: Floats | float) -> Floats:
        """Return the value if each section also had this gap. Each row of `gaps` gives one value."""
        return np.minimum(self.clearances, gaps) ** self.working.problem.dimensions @ self.weights

    @property
    def value(self) -> float:
        return float(self.value_with(np.inf))

    @property
    def shortfalls(self) -> Floats:
        """How far each section's term of the objective is below its ceiling, per unit of time."""
        return self.ceilings**self.working.problem.dimensions - self.clearances**self.working.problem.dimensions

    def tightest_pairs(self) -> list[list[int]]:
        """Return the jobs at each gap that sets a clearance or nearly does: two, or one that is next to a wall."""
        tight = self._gaps <= self.clearances[self._within] * NEARLY
        pairs = np.column_stack([self._one[tight], self._other[tight]])
        return [self.jobs[pair[pair != WALL]].tolist() for pair in pairs]

    def potentials(self) -> Floats:
        """Return what lifting each of `jobs` would gain, which is the most that moving it alone can gain.

        Only the two jobs at a section's smallest gap can raise its clearance.
        """
        gains, power = np.zeros(len(self.jobs) + 1), self.working.problem.dimensions
        smallest = np.flatnonzero(self._gaps <= self.clearances[self._within])
        for side in (self._one, self._other):
            setters = np.full(len(self.weights), WALL)
            setters[self._within[smallest]] = side[smallest]
            setter = setters[self._within]
            raised = self._lowest(np.where((self._one == setter) | (self._other == setter), np.inf, self._gaps))
            np.add.at(gains, setters, (raised**power - self.clearances**power) * self.weights)
        return gains[:-1]


def all_stretches(working: WorkingPlan) -> Iterator[Stretch]:
    """Yield stretches that cover every section once, for as long as the budget lasts."""
    entries = np.cumsum(np.append(0, working.problem.sections.loads))
    count = min(1 + 2 * int(entries[-1]) // MOST_ENTRIES[working.problem.dimensions], MOST_STRETCHES)
    edges = np.unique(np.searchsorted(entries, np.arange(count + 1) * entries[-1] // count))
    for low, high in itertools.pairwise(edges.tolist()):
        if not working.budget.is_spent:
            yield Stretch(working, low, high)


def value_of(working: WorkingPlan, low: int, high: int) -> float:
    return Stretch(working, low, high).value if low < high else 0.0


def is_better(value: float, other: float) -> bool:
    return value > other + TOLERANCE * abs(other)
