"""A bound on a block of sections: the chain-cut LP, tightened by cuts that branch and bound proves on windows.

The LP's multipliers split the objective among its rows. The rows inside a window carry *prices* for its sections, and
the rows that cross its edge keep the rest. Whatever branch and bound proves about prices · d is a new row, at least
as strong as those it replaces. Windows overlap and grow from pass to pass, and the LP picks the best mix of them.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.gaps import clearances, settled
from ..integer.problem import Problem
from ..integer.window import Window
from ..runtime import costs
from ..runtime.budget import Budget, Halt
from .branching import Search
from .chains import Chains, binding_chains
from .paths import new_graph
from .relaxation import pivot_work, relax, solve_relaxation
from .russian_doll_search import DECAY, HIGHEST_LOAD, RussianDollSchedule
from .simplex import new_stack
from .tree_search import CLOSE, TreeSearch
from .window_schedule import WindowSchedule

Span = tuple[int, int]
"""A window's first section and the one after its last, counted from the start of the block."""


class PricedRows(NamedTuple):
    """The rows of the chain-cut LP that carry a multiplier, times that multiplier, in order of time."""

    prices: Floats
    limits: Floats
    first: Ints
    last: Ints

    def within(self, span: Span) -> tuple[Floats, float]:
        """Return the sum of the rows inside a window: its sections' prices, and the known limit on prices · d."""
        inside = (self.first >= span[0]) & (self.last <= span[1])
        return np.maximum(self.prices[inside, slice(*span)].sum(axis=0), 0), self.limits[inside].sum()


class Block:
    """The bound on the sections from `low` up to `high`. Only one thread may tighten it at a time."""

    def __init__(self, problem: Problem, low: int, high: int) -> None:
        self.problem, self.low, self.high = problem, low, high
        self.bound, self.work = problem.score(problem.ceilings[low:high], low), 0.0
        self.found: tuple[Ints, Ints] | None = None
        """Some jobs, and positions for them that the latest call found to be better on their part of the block."""
        self._cuts = np.zeros((0, high - low + 1))
        self._solved = False
        """Whether the LP is solved to its end, with the cuts that it has."""
        self._basis: Floats | None = None
        """The basis from which the LP goes on. It takes much memory, so only an LP that needs many pivots keeps it."""
        self._priced: tuple[PricedRows, WindowSchedule] | None = None
        sparse = problem.dimensions == 1 and problem.sections.loads[low:high].mean() <= HIGHEST_LOAD
        self._dolls = RussianDollSchedule(high - low) if sparse else None

    @property
    def exhausted(self) -> bool:
        """Whether further calls could not lower the bound."""
        return self._priced is not None and self._priced[1].exhausted and self._solved

    def tighten(self, positions: Ints, budget: Budget) -> float:
        """Lower the bound: by the chain-cut LP until that is solved, then by window cuts. Returns the work.

        `positions` are those of the jobs that meet the block. They only guide the effort: no bound rests on them.
        """
        block, self.found = self.problem.window(self.low, self.high)[1], None
        work, cuts = self.work, len(self._cuts)
        if self._priced is None or not self._solved:
            stack = self._solve(block, budget.halt)
            if self._priced is None and self._solved:
                rows = _priced_rows(stack, block)
                self._priced = rows, WindowSchedule(block, rows.first, rows.last)
        else:
            self._find_cuts(*self._priced, positions, budget)
            if len(self._cuts) > cuts:
                self._solve(block, budget.halt)
        return self.work - work

    def cuts_within(self, first: int, last: int) -> Floats:
        """Return the proved cuts that speak of these sections alone, each with its limit in the last column."""
        outside = self._cuts[:, :first].any(axis=1) | self._cuts[:, last:-1].any(axis=1)
        return np.ascontiguousarray(self._cuts[~outside][:, np.r_[first:last, -1]])

    @cached_property
    def _chains(self) -> Chains:
        self.work += costs.CHAIN_MEMBER * self.problem.sections.loads[self.low : self.high].sum()
        return binding_chains(self.problem.window(self.low, self.high)[1])

    def _solve(self, block: Window, halt: Halt) -> Floats:
        """Lower `bound` to the LP's, as far as one call's pivots get. Returns the stack that holds the basis."""
        relaxation = relax(block, self._chains, self._cuts, new_graph(0, 0, block.step), halt.flag)
        stack = new_stack(block) if self._basis is None else self._basis
        bound, solved = solve_relaxation(relaxation, stack)
        stalled = stack is self._basis and not solved and bound >= self.bound  # the pivots cycle, or have lost accuracy
        self._basis = None if stalled or (solved and self._basis is None) else stack
        self.bound, self._solved = math.floor(min(self.bound, bound)), solved or stalled
        self.work += costs.LP_SETUP + int(relaxation.pivots[0]) * pivot_work(relaxation)
        return stack

    def _find_cuts(self, rows: PricedRows, schedule: WindowSchedule, positions: Ints, budget: Budget) -> None:
        """Spend the budget on windows and dolls."""
        jobs, block = self.problem.window(self.low, self.high)
        end, dolls, rng = self.work + budget.work, self._dolls, np.random.default_rng(budget.seed)
        found = clearances(block, positions)
        while self.work < end and not budget.halt and not schedule.exhausted:
            self.work += costs.LP_SETUP
            if dolls and dolls.is_due(self.work) and schedule.is_loose:
                self._solve_doll(dolls, jobs, positions, budget.halt)
            elif span := schedule.next_window(rng):
                present, window = self.problem.window(self.low + span[0], self.low + span[1])
                prices, known = rows.within(span)
                window, start = window._replace(weights=prices), positions[jobs.searchsorted(present)]
                value = window.value(found[slice(*span)], self.problem.dimensions)
                if known <= value * (1 + 2 * CLOSE) or not prices.any():
                    schedule.record(span, True, 0)
                    continue
                search = self._search(span, settled(window, start), start, value, budget.halt)
                bound, tight = _prove(search, known, schedule.pivots)
                if bound < known * (1 - CLOSE / 10):
                    self._add_cut(span[0], prices, bound)
                schedule.record(span, tight, search.pivots)
                self.work += search.work

    def _search(self, span: Span, window: Window, positions: Ints, value: float, halt: Halt) -> TreeSearch:
        if window.step * window.weights.sum() <= CLOSE * value:
            window = _without_grid(window)
        return Search(window, positions, value, halt, cuts=self.cuts_within(*span), chains=self._chains.within(*span))

    def _solve_doll(self, dolls: RussianDollSchedule, jobs: Ints, positions: Ints, halt: Halt) -> None:
        """Try to solve the next end of the block, and make a cut of its optimum."""
        inside, window = self.problem.window(self.low + dolls.first, self.high)
        span, positions = (dolls.first, self.high - self.low), positions[jobs.searchsorted(inside)]
        cuts = self.cuts_within(*span)
        cuts = cuts[cuts[:, -2] > 0]  # those that reach the end; the windows' would only slow each pivot
        value, chains = window.value(clearances(window, positions), 1), self._chains.within(*span)
        search = Search(settled(window, positions), positions, value, halt, cuts=cuts, chains=chains, decay=DECAY)
        if (bound := search.run(0, dolls.margin * value, dolls.pivots)) < math.inf:
            self._add_cut(dolls.first, window.weights, bound)
        if search.value > value:
            self.found = inside, search.positions
        dolls.record(bound < math.inf, search.work)
        self.work += search.work

    def _add_cut(self, first: int, prices: Floats, bound: float) -> None:
        """Add prices · d ≤ bound, scaled exactly, by a power of two, to about the size of the other rows."""
        cut = np.zeros(self._cuts.shape[1])
        cut[first : first + len(prices)], cut[-1] = prices, bound
        volume = self.problem.size**self.problem.dimensions
        typical = max(bound, prices.sum() * volume * 1e-4)  # with widths, a bound can be 0
        self._cuts = np.vstack([self._cuts, cut * 2.0 ** round(math.log2(volume / typical))])


def _without_grid(window: Window) -> Window:
    """Relax a window to all whole positions. If its grid is fine that loses nothing, and more orders score alike."""
    nearest = window.halves + window.least
    lowest = np.minimum(window.lowest, np.maximum(window.lowest - window.step + 1, nearest))
    highest = np.maximum(window.highest, np.minimum(window.highest + window.step - 1, window.size - nearest))
    return window._replace(step=1, lowest=lowest, highest=highest)


def _priced_rows(stack: Floats, block: Window) -> PricedRows:
    count = len(block.weights)
    rows, limits, duals = stack[0, :count], stack[0, 2 * count], stack[0, 2 * count + 2]
    priced = np.flatnonzero(duals > 1e-9 * block.weights.mean())
    first, last = (rows[priced] != 0).argmax(axis=1), count - (rows[priced, ::-1] != 0).argmax(axis=1)
    order = np.argsort(first + last, kind="stable")
    priced = priced[order]
    return PricedRows(duals[priced, None] * rows[priced], (duals * limits)[priced], first[order], last[order])


def _prove(search: TreeSearch, known: float, pivots: int) -> tuple[float, bool]:
    """Return a bound, and whether it is tight. The target falls by steps, so some gain is kept if pivots run out."""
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
