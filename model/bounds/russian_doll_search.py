"""Russian doll search: solving ever longer ends of a block, each with the optima of the shorter ones as cuts.

Branching goes from the front, so below the first few levels the cuts bound the rest almost exactly. Where few jobs
are present at once, the work then grows with the block's length, and not exponentially.
"""

from .tree_search import CLOSE

DOLL_SECTIONS = 5
"""Each end that is solved, or *doll*, has so many more sections than the one before."""
DECAY = 0.3
"""In choosing a branch, each section counts less than the one before by this rate."""
FIRST_PIVOTS = 20_000
"""The pivots for one doll, until an attempt fails."""
WIDEST_MARGIN = 6 * CLOSE
"""A doll that is hard is solved only to within this share of its optimum."""
HIGHEST_LOAD = 6
"""At a higher mean load, even the first few levels of the tree have too many nodes."""
SHARES = 0.8, 0.3
"""The share of a block's work that the dolls get: at first, and once three attempts have failed."""


class RussianDollSchedule:
    """Which end of a block of `count` sections to solve next, with how many pivots, and to within what share."""

    def __init__(self, count: int) -> None:
        self.first, self.pivots, self.margin = max(int(count) - DOLL_SECTIONS, 0), FIRST_PIVOTS, CLOSE / 2
        self.work, self.finished = 0.0, False

    def is_due(self, work: float) -> bool:
        """Return whether the next doll should have its turn, given the block's work so far."""
        return not self.finished and self.work <= SHARES[self.pivots >= 8 * FIRST_PIVOTS] * work

    def record(self, solved: bool, work: float) -> None:
        """Go on to the next doll if this one was solved. Otherwise allow it more pivots and a wider margin."""
        self.work += work
        if solved:
            self.finished, self.first = self.first == 0, max(self.first - DOLL_SECTIONS, 0)
        else:
            self.pivots, self.margin = 2 * self.pivots, min(4 * self.margin, WIDEST_MARGIN)
