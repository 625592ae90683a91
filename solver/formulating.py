"""Build the whole problem's CP-SAT model for the user, hinted with a placement if one is soon found."""

import time
from contextlib import suppress
from functools import partial

from ..heuristics.constructions import CONSTRUCTIONS
from ..model.cpsat.formulation import Formulation, ensure_buildable
from ..model.data.result import Result
from ..model.data.settings import Settings
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from .pipeline import best_result, verified_result

HINT_SECONDS = 10.0
"""Where the constructions find no room, the search for a hint ends after this long, and the model goes without."""


def formulation_of(problem: Problem) -> Formulation:
    """Return the model, hinted with the best construction. Raises `InfeasibleError` if that search proves as much."""
    ensure_buildable(problem)
    budget, found = Budget(deadline=time.monotonic() + HINT_SECONDS), list[Result]()
    with suppress(TimeoutError):
        for method in CONSTRUCTIONS:
            found.append(best_result(problem, Settings.of(method=method), budget))
    hint = problem.snap(max(found, key=lambda result: result.objective).placement) if found else problem.pins
    return Formulation(problem, hint, partial(verified_result, problem))
