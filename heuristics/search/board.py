"""The best placement so far. Only the main thread touches it, and it only ever gains."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.gaps import clearances
from ...model.problem import Problem
from ...model.sections import Ints


class Proposal(NamedTuple):
    """New positions for some jobs, all of which stay within the sections from `low` up to `high`."""

    low: int
    high: int
    jobs: Ints
    positions: Ints


class Board:
    def __init__(self, problem: Problem, starts: Sequence[Ints]) -> None:
        """Start each component from whichever of these feasible placements scores most on it."""
        self.problem = problem
        _, window = problem.window(0, len(problem.sections))
        edges, lengths = problem.sections.component_edges(), np.array(problem.lengths, object)
        found = np.stack([clearances(window, positions) for positions in starts])
        best = np.add.reduceat(lengths * found**problem.dimensions, edges[:-1], axis=1).argmax(axis=0)
        best = np.repeat(best, np.diff(edges))
        self.positions: Ints = np.stack(starts)[best[problem.first], np.arange(len(problem.jobs))]
        self.clearances: Ints = found[best, np.arange(len(best))]
        self.score = problem.score(self.clearances)

    def score_of(self, low: int, high: int) -> int:
        return self.problem.score(self.clearances[low:high], low)

    def offer(self, proposal: Proposal) -> int:
        """Keep the proposal if it is feasible and better among the jobs as they stand now. Returns the gain."""
        low, high = proposal.low, proposal.high
        jobs, window = self.problem.window(low, high)
        positions = self.positions[jobs]
        positions[np.searchsorted(jobs, proposal.jobs)] = proposal.positions
        found = clearances(window, positions)
        gain = self.problem.score(found, low) - self.score_of(low, high)
        if gain <= 0 or found.min() <= 0:
            return 0
        self.positions[jobs], self.clearances[low:high] = positions, found
        self.score += gain
        return gain
