"""A bound on a block of sections in the square: the counting cuts, tightened by cuts that are proved on windows."""

import math

import numpy as np

from ...data.sections import Floats, Ints, range_minima
from ...integer.window import Window
from ...runtime import costs
from ...runtime.budget import Halt
from ..blocks import Block, Span
from .branching import SquareSearch
from .cuts import counting_cuts

HIGHEST_LOAD = 9
"""Branching on pairs would take too long to show that more jobs than this do not fit."""


class SquareBlock(Block):
    """A `Block` whose rows are over the areas."""

    @property
    def exhausted(self) -> bool:
        crowded = self.problem.sections.loads[self.low : self.high].min() > HIGHEST_LOAD
        return super().exhausted or bool(crowded and self._priced)

    def _solve(self, block: Window, halt: Halt) -> Floats:
        if self._priced is None:
            self._cuts = counting_cuts(block)
            self.work += costs.COUNTING_CUTS
        no_jobs = block.only(np.zeros_like(block.fixed))
        search = SquareSearch(no_jobs, np.zeros((0, 2), np.int64), 0.0, halt, cuts=self._cuts)
        self.bound, self._solved = math.floor(min(self.bound, search.run(0, 0, 1))), True
        self.work += costs.LP_SETUP + search.work
        return search.stack

    def _search(self, span: Span, window: Window, positions: Ints, value: float, halt: Halt) -> SquareSearch:
        """Leave out the jobs that see only high loads. That is a relaxation, as their sections keep their ceilings."""
        kept = range_minima(window.loads, window.first, window.last) <= HIGHEST_LOAD
        return SquareSearch(window.only(kept), positions[kept], value, halt, cuts=self.cuts_within(*span))
