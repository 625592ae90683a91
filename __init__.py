"""Fixed positions for jobs that come and go, as far apart as possible.

The names below are the whole public interface. The modules behind them may change in any release.
"""

from typing import TYPE_CHECKING

from . import formats, plot
from .api import functions as _functions
from .api.python_edge import public as _public
from .api.result import Result
from .heuristics.online.placer import OnlinePlacer
from .model.data.errors import InfeasibleError, InputError
from .model.data.instance import Instance
from .model.data.placement import Placement
from .model.data.result import Move, Verdict, Violation
from .model.runtime.progress import Progress

if TYPE_CHECKING:
    from .api.formulating import Formulation

__version__ = "1.2.0"

solve = _public(_functions.solve)
improve = _public(_functions.improve)
check = _public(_functions.check)
formulate = _public(_functions.formulate)
conflict_graph = _public(_functions.conflict_graph)
read_jobs = _public(formats.read_jobs)
read_placement = _public(formats.read_placement)
write_placement = _public(formats.write_placement)
draw = _public(plot.draw)
write_picture = _public(plot.write_picture)

__all__ = [
    "Formulation",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Move",
    "OnlinePlacer",
    "Placement",
    "Progress",
    "Result",
    "Verdict",
    "Violation",
    "check",
    "conflict_graph",
    "draw",
    "formulate",
    "improve",
    "read_jobs",
    "read_placement",
    "solve",
    "write_picture",
    "write_placement",
]


if not TYPE_CHECKING:  # or a checker would accept any name

    def __getattr__(name: str) -> object:
        """Return `Formulation`, which loads OR-Tools, only when it is asked for."""
        if name != "Formulation":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .api.formulating import Formulation

        return Formulation
