"""Build the whole problem's CP-SAT model for the user, hinted with a placement if one is soon found."""

import time
from contextlib import suppress
from dataclasses import replace

from ortools.sat.python.cp_model import IntVar

from ..heuristics.constructions import CONSTRUCTIONS
from ..model.cpsat.formulation import Formulation, ensure_buildable
from ..model.cpsat.user_constraints import UserConstraints
from ..model.data.instance import Instance
from ..model.data.result import Result
from ..model.data.sections import Ints
from ..model.data.settings import Settings, check_depth
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..verify.checking import constraints_of
from .improvement import search_problem
from .pipeline import best_result, verified_result
from .python_keywords import public

HINT_SECONDS = 10.0
"""Where the constructions find no room, the search for a hint ends after this long, and the model goes without."""


def formulation_of(instance: Instance, settings: Settings) -> Formulation:
    """Return the model, hinted with the best construction. Raises `InfeasibleError` if that search proves as much."""
    problem = Problem(instance, settings.space, check_depth(settings.depth))
    ensure_buildable(problem)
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

    formulation = Formulation(problem, hint, verify, public(search))
    if user := constraints_of(instance, settings, None):
        points = {
            name: point if isinstance(point, tuple) else (point,) for name, point in formulation.positions.items()
        }

        def position(name: str, axis: int) -> IntVar | None:
            return points[name][axis] if name in points else None

        user.copy_to(formulation.model, user.constraints, position, points.__contains__)
    return formulation
