"""The best placement so far. Only the main thread touches it, and it never loses."""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Ints
from ...model.integer.gaps import clearances, is_feasible
from ...model.integer.problem import Problem
from .side_constraints import SideConstraints


class Proposal(NamedTuple):
    """New positions for some jobs, all of which stay within the sections from `low` up to `high`."""

    low: int
    high: int
    jobs: Ints
    positions: Ints
    may_tie: bool = False
    """Whether an equal score is enough."""


class Incumbent:
    def __init__(self, problem: Problem, constraints: SideConstraints | None = None) -> None:
        """Start without a placement, for `adopt` to supply one. `offer` keeps the `constraints`; `adopt` does not."""
        self.problem, self.constraints, self.score = problem, constraints, 0
        self.positions: Ints = np.zeros_like(problem.pins)
        self.clearances: Ints = np.zeros_like(problem.ceilings)

    def adopt(self, positions: Ints) -> None:
        """Take from a feasible placement each component on which it scores more."""
        problem = self.problem
        found = clearances(problem.whole, positions)
        edges, lengths = problem.sections.component_edges, np.array(problem.lengths, object)
        gains = np.add.reduceat(lengths * (found**problem.dimensions - self.clearances**problem.dimensions), edges[:-1])
        empty = not self.positions.any()  # with widths, a feasible component may score nothing
        better = np.repeat((gains > 0) | empty, np.diff(edges))
        self.positions = np.where(better[problem.first, None], positions, self.positions)
        self.clearances = np.where(better, found, self.clearances)
        self.score += sum(gains[gains > 0])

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
        if gain < 0 or (gain == 0 and not proposal.may_tie) or not is_feasible(window, positions, found):
            return 0
        before, self.positions[jobs] = self.positions[jobs], positions
        if self.constraints and not self.constraints.accept(self.positions, jobs[(before != positions).any(axis=1)]):
            self.positions[jobs] = before
            return 0
        self.clearances[low:high] = found
        self.score += gain
        return gain
