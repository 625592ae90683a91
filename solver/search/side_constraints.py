"""What the search needs to know of constraints that the kernels do not hold."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ...heuristics.annealing.annealer import Zones
from ...model.data.sections import Flags, Ints
from ...model.integer.window import Window

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar


class Spot(NamedTuple):
    """A job's variables in a CP-SAT model: it takes a cell of the grid, stays at home, or has no position."""

    cell: Sequence["IntVar"]
    """In steps, on each axis."""
    moves: "IntVar | bool" = True
    """Whether it takes `cell`."""
    stays: "IntVar | bool" = False
    placed: "IntVar | bool" = True


class SideConstraints(Protocol):
    named: Flags
    """For each job of the problem, whether a constraint names it."""

    def accept(self, positions: Ints, moved: Ints) -> bool:
        """Return whether a placement that kept the constraints still does, now that these jobs have moved."""
        ...

    def restrict(self, positions: Ints, jobs: Ints, window: Window) -> tuple[Window, Zones | None]:
        """Return a copy of the window of these jobs in which they cannot break a constraint, and a source of others."""
        ...

    def with_tied(self, free: Ints) -> Ints:
        """Return these jobs, and some that constraints tie to them."""
        ...

    def impose(self, model: "CpModel", spots: Mapping[int, Spot], positions: Ints) -> object:
        """Add the constraints on these jobs to a model. The other jobs stand at their positions."""
        ...
