"""A bound on a block of sections: the chain-cut LP, tightened by cuts that branch and bound proves on windows.

The LP's multipliers split the objective among its rows. The rows inside a window carry *prices* for its sections, and
the rows that cross its edge keep the rest. Whatever branch and bound proves about prices · d is a new row, at least
as strong as those it replaces. Windows overlap and grow from pass to pass, and the LP picks the best mix of them.
"""

import math
from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.gaps import clearances, settled
from ..integer.problem import Problem
from ..integer.window import Window
from ..runtime.budget import Budget, Halt
from .branching import Search
from .chains import find_chains
from .relaxation import pivot_work, relax, solve_relaxation
from .russian_doll_search import DECAY, HIGHEST_LOAD, Dolls
from .simplex import new_stack
from .tree_search import CLOSE, TreeSearch
from .window_schedule import Passes
from .zone_order import settled_order

SETUP_WORK, CHAIN_WORK = 6e-4, 8e-8
"""Nominal seconds to set up one LP, and for each job of each section in it."""


class Rows(NamedTuple):
    """The rows of the chain-cut LP that carry a multiplier, times that multiplier, in order of time."""

    prices: Floats
    limits: Floats
    first: Ints
    last: Ints


class Block:
    """The bound on the sections from `low` up to `high`. Only one thread may tighten it at a time."""

    def __init__(self, problem: Problem, low: int, high: int) -> None:
        self.problem, self.low, self.high = problem, low, high
        self.bound = problem.score(problem.ceilings[low:high], low)
        self.found: tuple[Ints, Ints] | None = None
        """Some jobs, and positions for them that the latest call found to be better on their part of the block."""
        self._cuts = np.zeros((0, high - low + 1))
        self._priced: tuple[Rows, Passes] | None = None
        sparse = problem.dimensions == 1 and problem.sections.loads[low:high].mean() <= HIGHEST_LOAD
        self._dolls, self._work = Dolls(high - low) if sparse else None, 0.0

    @property
    def exhausted(self) -> bool:
        return self._priced is not None and self._priced[1].exhausted

    def tighten(self, positions: Ints, budget: Budget) -> float:
        """Lower the bound: by the chain-cut LP at first, and later by window cuts. Returns the nominal seconds spent.

        `positions` are those of the jobs that meet the block. They only guide the budget: no bound rests on them.
        """
        (jobs, block), spent, self.found = self.problem.window(self.low, self.high), 0.0, None
        if self._priced is None:
            stack, spent = self._solve(block, budget.halt)
            rows = _priced_rows(stack, block)
            self._priced = rows, Passes(block, rows.first, rows.last)
            return spent
        (rows, passes), dolls, rng = self._priced, self._dolls, np.random.default_rng(budget.seed)
        while spent < budget.work and not budget.halt and not passes.exhausted:
            spent += SETUP_WORK
            if dolls and dolls.is_due(self._work + spent) and passes.is_loose:
                spent += self._solve_doll(dolls, jobs, positions, budget.halt)
            elif span := passes.next_window(rng):
                inside, window = self.problem.window(self.low + span[0], self.low + span[1])
                done, pivots, work = self._cut(
                    rows, span, window, positions[jobs.searchsorted(inside)], passes.pivots, budget.halt
                )
                passes.record(span, done, pivots)
                spent += work
        self._work += spent
        return spent + self._solve(block, budget.halt)[1]

    def _solve_doll(self, dolls: Dolls, jobs: Ints, positions: Ints, halt: Halt) -> float:
        """Try to solve the next end of the block, and make a cut of its optimum. Returns the work."""
        inside, window = self.problem.window(self.low + dolls.first, self.high)
        positions, cuts = positions[jobs.searchsorted(inside)], self.cuts_within(dolls.first, self.high - self.low)
        cuts = cuts[cuts[:, -2] > 0]  # those that reach the end; the windows' would only slow each pivot
        value = window.value(clearances(window, positions), 1)
        search = Search(settled(window, positions), positions, value, halt, cuts=cuts, decay=DECAY)
        if (bound := search.run(0, dolls.margin * value, dolls.pivots)) < math.inf:
            self._add_cut(dolls.first, window.weights, bound)
        if search.value > value:
            self.found = inside, search.positions
        dolls.record(bound < math.inf, search.work)
        return search.work

    def _solve(self, block: Window, halt: Halt) -> tuple[Floats, float]:
        """Lower `bound` to the LP's. Returns the stack that holds its basis, and the work."""
        relaxation = relax(block, find_chains(block), self._cuts, settled_order(block), halt.flag)
        stack = new_stack(block)
        self.bound = math.floor(min(self.bound, solve_relaxation(relaxation, stack)))
        return stack, SETUP_WORK + CHAIN_WORK * block.loads.sum() + int(relaxation.pivots[0]) * pivot_work(relaxation)

    def _cut(
        self, rows: Rows, span: tuple[int, int], window: Window, positions: Ints, pivots: int, halt: Halt
    ) -> tuple[bool, int, float]:
        """Bound one window at its prices. Returns whether that is now tight, the pivots, and the work."""
        first, last = span
        inside = (rows.first >= first) & (rows.last <= last)
        prices, share = np.maximum(rows.prices[inside, first:last].sum(axis=0), 0), rows.limits[inside].sum()
        window = window._replace(weights=prices)
        value = window.value(clearances(window, positions), self.problem.dimensions)
        if share <= value * (1 + 2 * CLOSE) or not prices.any():
            return True, 0, 0.0
        search = self._search(settled(window, positions), positions, value, halt, self.cuts_within(first, last))
        bound, done = _prove(search, share, pivots)
        if bound < share * (1 - CLOSE / 10):
            self._add_cut(first, prices, bound)
        return done, search.pivots, search.work

    def _search(self, window: Window, positions: Ints, value: float, halt: Halt, cuts: Floats) -> TreeSearch:
        return Search(window, positions, value, halt, cuts=cuts)

    def cuts_within(self, first: int, last: int) -> Floats:
        outside = self._cuts[:, :first].any(axis=1) | self._cuts[:, last:-1].any(axis=1)
        return np.ascontiguousarray(self._cuts[~outside][:, np.r_[first:last, -1]])

    def _add_cut(self, first: int, prices: Floats, bound: float) -> None:
        """Add prices · d ≤ bound, scaled exactly, by a power of two, to about the size of the other rows."""
        cut = np.zeros(self._cuts.shape[1])
        cut[first : first + len(prices)], cut[-1] = prices, bound
        volume = self.problem.size**self.problem.dimensions
        typical = max(bound, prices.sum() * volume * 1e-4)  # with widths, a bound can be 0
        self._cuts = np.vstack([self._cuts, cut * 2.0 ** round(math.log2(volume / typical))])


def _priced_rows(stack: Floats, block: Window) -> Rows:
    count = len(block.weights)
    rows, limits, duals = stack[0, :count], stack[0, 2 * count], stack[0, 2 * count + 2]
    priced = np.flatnonzero(duals > 1e-9 * block.weights.mean())
    first, last = (rows[priced] != 0).argmax(axis=1), count - (rows[priced, ::-1] != 0).argmax(axis=1)
    order = np.argsort(first + last, kind="stable")
    priced = priced[order]
    return Rows(duals[priced, None] * rows[priced], (duals * limits)[priced], first[order], last[order])


def _prove(search: TreeSearch, known: float, pivots: int) -> tuple[float, bool]:
    """Return a bound, and whether it is tight. The target falls by steps, so running out of pivots still gains."""
    bound, reached = known, 0.3
    while True:
        before = search.pivots
        proved = search.run(known - reached * (known - search.value), CLOSE * search.value, pivots - before)
        if not 0 <= proved < math.inf:
            return bound, False
        bound = min(bound, proved)
        if reached == 1 or bound <= search.value * (1 + 1.1 * CLOSE):
            return bound, True
        reached = 1 if 30 * (search.pivots - before) < pivots else min(1, reached + 0.25)
