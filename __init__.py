"""Fixed positions for jobs that come and go, as far apart as possible.

The names below are the whole public interface. The modules behind them may change in any release.
"""

from . import formats, plot
from .heuristics.online.placer import OnlinePlacer
from .model.data.errors import InfeasibleError, InputError
from .model.data.instance import Instance
from .model.data.placement import Placement
from .model.data.result import Result
from .solver import api as _api
from .solver.python_keywords import public as _public

__version__ = "1.1.0"

solve = _public(_api.solve)
improve = _public(_api.improve)
check = _public(_api.check)
formulate = _public(_api.formulate)
conflict_graph = _public(_api.conflict_graph)
read_jobs = _public(formats.read_jobs)
read_placement = _public(formats.read_placement)
write_placement = _public(formats.write_placement)
draw = _public(plot.draw)
write_picture = _public(plot.write_picture)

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
