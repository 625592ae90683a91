"""The stretches of time among which work is shared: whole components, or pieces of long ones."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...model.problem import Problem
from .incumbent import Incumbent

REGION_SECTIONS = 1200
"""A long component is cut so that its pieces can be searched side by side, and each kept or dropped by itself."""


@dataclass(eq=False)
class Region:
    low: int
    high: int
    whole: bool
    """Whether it is a component."""
    jobs: int
    bound: int
    spent: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """Nominal seconds, by kind of task."""
    retired: set[str] = field(default_factory=set)
    """The kinds of task that have done all they can for its bound."""


def find_regions(incumbent: Incumbent) -> list[Region]:
    """Those that are not yet at their ceiling."""
    problem, regions = incumbent.problem, []
    edges = problem.sections.component_edges
    short = np.logical_or.reduceat(incumbent.clearances < problem.ceilings, edges[:-1])
    departures = np.sort(problem.last)
    for start, end in zip(edges[:-1][short].tolist(), edges[1:][short].tolist(), strict=True):
        for low, high in cut(problem, start, end, REGION_SECTIONS):
            jobs = int(problem.first.searchsorted(high) - departures.searchsorted(low, "right"))
            bound = problem.score(problem.ceilings[low:high], low)
            regions.append(Region(low, high, high - low == end - start, jobs, bound))
    return regions


def cut(problem: Problem, low: int, high: int, most: int) -> list[tuple[int, int]]:
    """Pieces of at most so many sections. They part where the ceiling is lowest, since least is at stake there."""
    edges = [low]
    while high - edges[-1] > most:
        begin, end = edges[-1] + most // 2, min(edges[-1] + most, high - most // 4)
        edges.append(begin + int(problem.ceilings[begin:end].argmin()))
    return list(pairwise([*edges, high]))
