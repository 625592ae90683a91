"""The stretches of time among which work is shared: components, pieces of long ones, and batches of tiny ones."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...heuristics.annealing.tuning import CROWDED_LOAD
from ...model.data.sections import Flags
from ...model.integer.problem import Problem
from .incumbent import Incumbent

REGION_SECTIONS, REGION_JOBS = 1200, 2500
"""A long component is cut so that its pieces can be searched side by side, and each kept or dropped by itself."""
REGION_STAYS = 30
"""In any case a piece lasts about this many stays, so that most of its jobs lie within it."""
TINY_JOBS, BATCH = 10, 100
"""Branch and bound settles a component of so few jobs with no help, and one task takes up to a batch of them."""
ANNEALING = "restart", "reheat", "core", "single", "steered", "melted"
"""The kinds of task that anneal."""
REFINING = "refine", "exact"
"""Those in which CP-SAT reorders a neighbourhood, on the line, and solves a small window in the square."""


@dataclass(eq=False)
class Region:
    low: int
    high: int
    whole: bool
    """Whether it is one component."""
    jobs: int
    peak: int
    bound: int
    batch: list[int] | None = None
    """If it is a run of tiny components, the sections at which they begin and end."""
    spent: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """Nominal seconds, by kind of task."""
    gained: dict[str, bool] = field(default_factory=dict)
    """Whether the latest task of each kind bettered its placement."""
    retired: set[str] = field(default_factory=set)
    """The kinds of task that have done all they can for its bound."""

    @property
    def crowded(self) -> bool:
        return self.peak > CROWDED_LOAD

    @property
    def annealed(self) -> float:
        return sum(self.spent[kind] for kind in ANNEALING)


def new_region(problem: Problem, low: int, high: int, whole: bool, batch: list[int] | None = None) -> Region:
    bound = problem.score(problem.relaxed.ceilings[low:high], low)
    peak = int(problem.sections.loads[low:high].max())
    return Region(low, high, whole, len(problem.meeting(low, high)), peak, bound, batch)


def find_regions(incumbent: Incumbent, batching: bool) -> Iterator[Region]:
    """Yield regions that cover every component that is not yet at its ceiling."""
    problem, edges = incumbent.problem, incumbent.problem.sections.component_edges
    short = np.logical_or.reduceat(incumbent.clearances < problem.relaxed.ceilings, edges[:-1])
    tiny = (np.diff(problem.first.searchsorted(edges)) <= TINY_JOBS) & batching
    if incumbent.constraints:  # a batch is solved without them
        tiny[np.searchsorted(edges, problem.first[incumbent.constraints.named], "right") - 1] = False
    for start, end in zip(edges[:-1][short & ~tiny].tolist(), edges[1:][short & ~tiny].tolist(), strict=True):
        for low, high in cut(problem, start, end, _region_sections(problem, start, end)):
            yield new_region(problem, low, high, high - low == end - start)
    for begin, stop in _runs(tiny):
        for place in range(begin, stop, BATCH):
            batch = edges[place : min(place + BATCH, stop) + 1].tolist()
            yield new_region(problem, batch[0], batch[-1], False, batch)


def _runs(flags: Flags) -> list[list[int]]:
    """Return the first index and the index after the last of each run of true flags."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()


def _region_sections(problem: Problem, low: int, high: int) -> int:
    jobs = slice(*problem.first.searchsorted([low, high]))
    stays = problem.last[jobs] - problem.first[jobs]
    return int(max(min(REGION_SECTIONS, REGION_JOBS * (high - low) / len(stays)), REGION_STAYS * stays.mean(), 8))


def cut(problem: Problem, low: int, high: int, most: int) -> list[tuple[int, int]]:
    """Split a range into pieces of at most so many sections, where the ceiling is lowest and least is at stake."""
    edges = [low]
    while high - edges[-1] > most:
        begin, end = edges[-1] + most // 2, min(edges[-1] + most, high - most // 4)
        edges.append(begin + int(problem.ceilings[begin:end].argmin()))
    return list(pairwise([*edges, high]))
