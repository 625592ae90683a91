"""Build the whole problem's CP-SAT model for the user, hinted with a placement if one is soon found."""

import time
from contextlib import suppress
from dataclasses import replace

from ortools.sat.python.cp_model import IntVar

from ..heuristics.constructions import CONSTRUCTIONS
from ..model.cpsat import formulation as cpsat
from ..model.cpsat.user_constraints import UserConstraints
from ..model.data.instance import Instance
from ..model.data.result import Result
from ..model.data.sections import Ints
from ..model.data.settings import Settings, check_depth
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..solver.improvement import search_problem
from ..solver.pipeline import best_result, verified_result
from ..verify.checking import constraints_of
from . import result as public
from .python_edge import collecting_seldom, log_notices, with_plain_notices

HINT_SECONDS = 10.0
"""Where the constructions find no room, the search for a hint ends after this long, and the model goes without."""


class Formulation(cpsat.Formulation):
    """Add constraints to `model`, on `positions` and `clearances`, and then `solve`.

    The variables count whole units from the low wall, at 0, to the high wall, at `size`.
    """

    def solve(self, *, time_limit: float | None = None, seed: int = 0, workers: int | None = None) -> public.Result:
        with collecting_seldom():
            result = super().solve(time_limit=time_limit, seed=seed, workers=workers)
        return with_plain_notices(log_notices(public.with_views(result)))


def formulation_of(instance: Instance, settings: Settings) -> Formulation:
    """Return the model, hinted with the best construction. Raises `InfeasibleError` if that search proves as much."""
    problem = Problem(instance, settings.space, check_depth(settings.depth))
    cpsat.ensure_buildable(problem)
    budget, found = Budget(deadline=time.monotonic() + HINT_SECONDS), list[Result]()
    with suppress(TimeoutError):
        for method in CONSTRUCTIONS:
            found.append(best_result(problem, Settings.of(method=method), budget))
    hint = problem.snap(max(found, key=lambda result: result.objective).placement) if found else problem.pins

    def verify(positions: Ints, bound: int | None) -> Result:
        return replace(verified_result(problem, positions, bound), chosen_depth=settings.depth)

    def search(own: Settings, budget: Budget, user: UserConstraints) -> Result:
        result = search_problem(problem, own, budget, [hint] if found else [], user if user.clusters else None)
        return replace(result, chosen_depth=settings.depth)

    formulation = Formulation(problem, hint, verify, search)
    if user := constraints_of(instance, settings, None):
        points = {
            name: point if isinstance(point, tuple) else (point,) for name, point in formulation.positions.items()
        }

        def position(name: str, axis: int) -> IntVar | None:
            return points[name][axis] if name in points else None

        user.copy_to(formulation.model, user.constraints, position, points.__contains__)
    return formulation
