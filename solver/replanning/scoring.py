"""The objective over a stretch of sections, in floats and without the compiled kernels, which are slow to load."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...model.data.sections import Floats, Ints
from ...model.integer.window import expand
from .working_plan import Plan

MOST_ENTRIES = {1: 60_000, 2: 6_000}
"""By dimension. A stretch whose loads add up to more than this is estimated from a sample of its sections."""
MOST_STRETCHES = 100
"""The whole plan is scored in at most this many stretches, which bounds the cost at any size."""
WALL = -1
NEARLY = 1.05
TOLERANCE = 1e-9
"""Values that differ by less than this share count as equal."""


class Stretch:
    """The sections from `low` up to `high` as the plan now stands, with an entry for each job of each section.

    The entries are in order of section and then of position on the first axis. Lifted jobs are left out.
    """

    def __init__(self, plan: Plan, low: int, high: int) -> None:
        stride = 1 + int(plan.sections.loads[low:high].sum()) // MOST_ENTRIES[plan.dimensions]
        sections, jobs = np.arange(low, high, stride), plan.meeting(low, high)
        self.plan, self.sections, self.ceilings = plan, sections, plan.ceilings[sections]
        self.weights = np.add.reduceat(plan.weights[low:high], sections - low)
        self.jobs = jobs[np.argsort(plan.spots(jobs)[:, 0], kind="stable")]
        self.spots, self.radii = plan.spots(self.jobs), plan.radii[self.jobs]
        rank, section = expand(*(np.searchsorted(sections, ends[self.jobs]) for ends in (plan.first, plan.last)))
        order = np.argsort(section, kind="stable")
        self.rank, self.section = rank[order], section[order]
        """Each entry's place in `jobs`, and its section."""
        self._one, self._other, self._within, self._gaps = map(np.concatenate, zip(*self._find_gaps(), strict=True))
        self.clearances = self._lowest(self._gaps)
        plan.work += 2e-4 + 1e-7 * len(self._gaps)

    def _find_gaps(self) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
        """Yield arrays of one job, the other job or `WALL`, the section and the gap; all that can set a clearance."""
        rank, section, spots, radii = self.rank, self.section, self.spots, self.radii
        yield rank, np.full(len(rank), WALL), section, (self.to_walls(spots) - radii)[rank]
        for offset in itertools.count(1):
            entry = np.flatnonzero(section[offset:] == section[:-offset])
            one, other = rank[entry], rank[entry + offset]
            distances = np.abs(spots[other] - spots[one])
            yield one, other, section[entry], distances.max(axis=1) - radii[one] - radii[other]
            if self.plan.dimensions == 1 or not (distances[:, 0] < self.ceilings[section[entry]]).any():
                return

    def _lowest(self, gaps: Floats) -> Floats:
        clearances = self.ceilings.copy()
        np.minimum.at(clearances, self._within, gaps)
        return clearances

    def to_walls(self, spots: Floats) -> Floats:
        return np.minimum(spots, self.plan.extent - spots).min(axis=1)

    def value_with(self, gaps: Floats | float) -> Floats:
        """Return the value if each section also had this gap. Each row of `gaps` gives one value."""
        return np.minimum(self.clearances, gaps) ** self.plan.dimensions @ self.weights

    @property
    def value(self) -> float:
        return float(self.value_with(np.inf))

    @property
    def shortfalls(self) -> Floats:
        """How far each section's term of the objective is below its ceiling, per unit of time."""
        return self.ceilings**self.plan.dimensions - self.clearances**self.plan.dimensions

    def tightest_pairs(self) -> list[list[int]]:
        """Return the jobs at each gap that sets a clearance or nearly does: two, or one that is next to a wall."""
        tight = self._gaps <= self.clearances[self._within] * NEARLY
        pairs = np.column_stack([self._one[tight], self._other[tight]])
        return [self.jobs[pair[pair != WALL]].tolist() for pair in pairs]

    def potentials(self) -> Floats:
        """Return what lifting each of `jobs` would gain, which is the most that moving it alone can gain.

        Only the two jobs at a section's smallest gap can raise its clearance.
        """
        gains, power = np.zeros(len(self.jobs) + 1), self.plan.dimensions
        smallest = np.flatnonzero(self._gaps <= self.clearances[self._within])
        for side in (self._one, self._other):
            culprits = np.full(len(self.weights), WALL)
            culprits[self._within[smallest]] = side[smallest]
            culprit = culprits[self._within]
            raised = self._lowest(np.where((self._one == culprit) | (self._other == culprit), np.inf, self._gaps))
            np.add.at(gains, culprits, (raised**power - self.clearances**power) * self.weights)
        return gains[:-1]


def whole_plan(plan: Plan) -> Iterator[Stretch]:
    """Yield stretches that cover every section once."""
    entries = np.cumsum(np.append(0, plan.sections.loads))
    count = min(1 + 2 * int(entries[-1]) // MOST_ENTRIES[plan.dimensions], MOST_STRETCHES)
    edges = np.unique(np.searchsorted(entries, np.arange(count + 1) * entries[-1] // count))
    return (Stretch(plan, low, high) for low, high in itertools.pairwise(edges.tolist()))


def value_of(plan: Plan, low: int, high: int) -> float:
    return Stretch(plan, low, high).value if low < high else 0.0


def is_better(value: float, other: float) -> bool:
    return value > other + TOLERANCE * abs(other)
