"""A bound on a block of sections: the chain-cut LP, tightened by cuts that branch and bound proves on windows.

The LP's multipliers split the objective among its rows. The rows inside a window carry *prices* for its sections, and
the rows that cross its edge keep the rest. Whatever branch and bound proves about prices · d is a new row, at least
as strong as those it replaces. Windows overlap and grow from pass to pass, and the LP picks the best mix of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..effort import Effort, Halt
from ..gaps import clearances
from ..problem import Problem
from ..sections import Floats, Ints
from .branching import Search
from .orders import MAX_JOBS
from .paths import new_graph
from .relaxation import pivot_work, relax, solve_relaxation
from .simplex import new_stack

CLOSE = 1e-4
"""A window whose bound is within this share of its best placement is done."""
FIRST_REACH = 6
"""The jobs in a window of the first pass. Where windows prove easy, each pass adds one."""
FIRST_PIVOTS, PIVOT_GROWTH = 2000, 1.7
"""The effort for one window, and its growth after a pass in which most windows were hard."""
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
        self.exhausted = False
        self._cuts = np.zeros((0, high - low + 1))
        self._rows: Rows | None = None
        self._reach = np.full(high - low, FIRST_REACH)
        self._pivots = FIRST_PIVOTS
        self._tried: dict[tuple[int, int], float] = {}
        self._pass: Iterator[tuple[int, int]] = iter(())
        self._easy = self._hard = 0

    def tighten(self, positions: Ints, effort: Effort) -> float:
        """The first call solves the chain-cut LP, and later ones add windows. Returns the nominal seconds spent.

        `positions` are those of the jobs that meet the block. They only guide the effort: no bound rests on them.
        """
        halt, rng = effort.halt, np.random.default_rng(effort.seed)
        if self._rows is None:
            return self._solve(halt)
        jobs, spent = self.problem.meeting(self.low, self.high), 0.0
        while spent < effort.work and not halt and not self.exhausted:
            first, last = next(self._pass, (0, 0))
            if first < last:
                spent += self._cut(self._rows, first, last, (jobs, positions), halt)
            else:
                self._start_pass(self._rows, rng)
                spent += SETUP_WORK
        return spent + self._solve(halt)

    def _solve(self, halt: Halt) -> float:
        _, window = self.problem.window(self.low, self.high)
        count, nothing = len(window.weights), np.zeros((0, 4), np.int64)
        relaxation = relax(window, self._cuts, new_graph(np.zeros(0), np.zeros(0, np.int64), nothing), halt.flag)
        stack = new_stack(window.weights, window.ceilings.astype(np.float64))
        self.bound = math.floor(min(self.bound, solve_relaxation(relaxation, stack)))
        if self._rows is None:
            rows, limits, duals = stack[0, :count], stack[0, 2 * count], stack[0, 2 * count + 2]
            priced = np.flatnonzero(duals > 1e-9 * window.weights.mean())
            first, last = (rows[priced] != 0).argmax(axis=1), count - (rows[priced, ::-1] != 0).argmax(axis=1)
            order = np.argsort(first + last, kind="stable")
            priced = priced[order]
            self._rows = Rows(duals[priced, None] * rows[priced], (duals * limits)[priced], first[order], last[order])
            self.exhausted = bool(window.loads.min() > MAX_JOBS // 2)
        return SETUP_WORK + CHAIN_WORK * window.loads.sum() + int(relaxation.pivots[0]) * pivot_work(relaxation)

    def _start_pass(self, rows: Rows, rng: np.random.Generator) -> None:
        if self._hard >= self._easy and self._hard:
            self._pivots = int(self._pivots * PIVOT_GROWTH)
        self.exhausted = not self._hard and bool(self._reach.min() > MAX_JOBS)
        self._easy = self._hard = 0
        self._pass = self._windows(rows, self._reach.copy(), rng)

    def _windows(self, rows: Rows, reach: Ints, rng: np.random.Generator) -> Iterator[tuple[int, int]]:
        """Runs of rows that involve no more jobs than the reach there, with a random overlap."""
        _, window = self.problem.window(self.low, self.high)
        sections = np.arange(len(reach) + 1)
        arrived, gone = (
            np.searchsorted(window.first, sections),
            np.searchsorted(np.sort(window.last), sections, "right"),
        )
        begin = 0
        while begin < len(rows.first):
            first, last = np.minimum.accumulate(rows.first[begin:]), np.maximum.accumulate(rows.last[begin:])
            allowed = min(reach[(first[0] + last[0]) // 2], MAX_JOBS)
            count = int(np.searchsorted(arrived[last] - gone[first], allowed, "right"))
            if count:
                yield int(first[count - 1]), int(last[count - 1])
            else:
                self._reach[first[0] : last[0]] = reach[first[0] : last[0]] + 1
            begin += count if count == len(first) else max(1, count - int(count * rng.random()))

    def _cut(self, rows: Rows, first: int, last: int, placed: tuple[Ints, Ints], halt: Halt) -> float:
        tried, work = self._tried.get((first, last), 0), 0.0
        if tried < self._pivots:
            inside = (rows.first >= first) & (rows.last <= last)
            prices, share = np.maximum(rows.prices[inside, first:last].sum(axis=0), 0), rows.limits[inside].sum()
            jobs, window = self.problem.window(self.low + first, self.low + last)
            window, positions = window._replace(weights=prices), placed[1][np.searchsorted(placed[0], jobs)]
            value, tried, work = window.value(clearances(window, positions), 1), math.inf, SETUP_WORK / 2
            if share > value * (1 + 2 * CLOSE):
                search = Search(window, positions, value, self.cuts_within(first, last), halt.flag)
                bound, done = _prove(search, share, self._pivots)
                if bound < share * (1 - CLOSE / 10):
                    self._add_cut(first, prices, bound)
                easy = done and search.pivots < self._pivots / 2
                self._easy, self._hard = self._easy + easy, self._hard + (not easy)
                tried, work = math.inf if done else self._pivots, SETUP_WORK + search.work
                if not easy:
                    self._tried[first, last] = tried
                    return work
            self._tried[first, last] = tried
        if tried == math.inf:
            self._reach[first:last] = np.maximum(self._reach[first:last], self._reach[first:last].min() + 1)
        else:
            self._hard += 1
        return work

    def cuts_within(self, first: int, last: int) -> Floats:
        outside = self._cuts[:, :first].any(axis=1) | self._cuts[:, last:-1].any(axis=1)
        return np.ascontiguousarray(self._cuts[~outside][:, np.r_[first:last, -1]])

    def _add_cut(self, first: int, prices: Floats, bound: float) -> None:
        """Scaled by a power of two, which is exact, to about the size of the other rows."""
        cut = np.zeros(self._cuts.shape[1])
        cut[first : first + len(prices)], cut[-1] = prices, bound
        self._cuts = np.vstack([self._cuts, cut * 2.0 ** round(math.log2(self.problem.size / max(bound, 1e-9)))])


def _prove(search: Search, known: float, pivots: int) -> tuple[float, bool]:
    """Lower the target step by step, so that running out of pivots still leaves a bound; and whether it is tight."""
    bound, reached = known, 0.3
    while True:
        before = search.pivots
        proved = search.run(known - reached * (known - search.value), CLOSE * search.value, pivots - before)
        if not 0 < proved < math.inf:
            return bound, False
        bound = min(bound, proved)
        if reached == 1 or bound <= search.value * (1 + 1.1 * CLOSE):
            return bound, True
        reached = 1 if 30 * (search.pivots - before) < pivots else min(1, reached + 0.25)
