"""Fixed positions for jobs that come and go, as far apart as possible.

The names below are the whole public interface. The modules behind them may change in any release.
"""

from .formats import read_jobs, read_placement, write_placement
from .heuristics.online.placer import OnlinePlacer
from .model.data.errors import InfeasibleError, InputError
from .model.data.instance import Instance
from .model.data.placement import Placement
from .model.data.result import Result
from .plot import draw, write_picture
from .solver.api import check, conflict_graph, formulate, improve, solve

__version__ = "1.1.0"

__all__ = [
    "InfeasibleError",
    "InputError",
    "Instance",
    "OnlinePlacer",
    "Placement",
    "Result",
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
