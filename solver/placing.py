"""From jobs, settings and perhaps a start to a verified result: the one way into the solver."""

from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result
from ..model.data.settings import Settings
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from .improvement import Start
from .pipeline import best_result


def place(instance: Instance, settings: Settings, budget: Budget, start: Placement | None = None) -> Result:
    """Return the best placement found within the budget, searching on from `start` if there is one."""
    if start is None:
        return best_result(Problem(instance, settings.space, settings.depth), settings, budget)
    return Start(instance, start, settings).improve(budget)
