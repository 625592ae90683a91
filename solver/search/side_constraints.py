"""What the search needs to know of constraints that the kernels do not hold."""

from collections.abc import Callable
from typing import Protocol

from ...heuristics.annealing.annealer import Zones
from ...model.data.sections import Flags, Ints
from ...model.integer.window import Window
from ...model.runtime.budget import Budget

WindowSearch = Callable[[Budget], tuple[Ints | None, float]]
"""Returns new positions for some jobs, if it finds any, and the work that it did."""


class SideConstraints(Protocol):
    named: Flags
    """For each job of the problem, whether a constraint names it."""

    def accept(self, positions: Ints, moved: Ints) -> bool:
        """Return whether a placement that kept the constraints still does, now that these jobs have moved."""
        ...

    def restrict(self, positions: Ints, jobs: Ints, window: Window) -> tuple[Window, Zones | None]:
        """Return a copy of the window of these jobs in which they cannot break a constraint, and a source of others."""
        ...

    def window_search(self, positions: Ints, free: Ints) -> tuple[Ints, WindowSearch]:
        """Return these jobs and some that are tied to them, and a search for their positions."""
        ...
