"""A bound on a block of sections in the square: the counting cuts, tightened by cuts that are proved on windows."""

import math

import numpy as np

from ...data.sections import Floats, Ints, range_minima
from ...integer.window import Window
from ...runtime.budget import Halt
from ..blocks import SETUP_WORK, Block
from .branching import SquareSearch
from .cuts import counting_cuts

HIGHEST_LOAD = 9
"""Branching on pairs would take too long to show that more jobs than this do not fit."""
COUNTING_WORK = 2e-3
"""Nominal seconds to find a block's counting cuts."""


class SquareBlock(Block):
    """As `Block`, with rows over the areas."""

    @property
    def exhausted(self) -> bool:
        crowded = self.problem.sections.loads[self.low : self.high].min() > HIGHEST_LOAD
        return super().exhausted or bool(crowded and self._priced)

    def _solve(self, block: Window, halt: Halt) -> tuple[Floats, float]:
        work = SETUP_WORK
        if self._priced is None:
            self._cuts = counting_cuts(block)
            work += COUNTING_WORK
        no_jobs = block.only(np.zeros_like(block.fixed))
        search = SquareSearch(no_jobs, np.zeros((0, 2), np.int64), 0.0, halt, cuts=self._cuts)
        self.bound = math.floor(min(self.bound, search.run(0, 0, 1)))
        return search.stack, work + search.work

    def _search(self, window: Window, positions: Ints, value: float, halt: Halt, cuts: Floats) -> SquareSearch:
        """Leave out the jobs that see only high loads. That is a relaxation, as their sections keep their ceilings."""
        kept = range_minima(window.loads, window.first, window.last) <= HIGHEST_LOAD
        return SquareSearch(window.only(kept), positions[kept], value, halt, cuts=cuts)
