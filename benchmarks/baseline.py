"""What the peers start from: the better of the note's two methods, polished by one spacing LP."""

import elbowroom
from elbowroom.heuristics.annealing.spacing import Spacing
from elbowroom.model.integer.gaps import clearances, is_feasible
from elbowroom.model.integer.problem import Problem
from elbowroom.model.runtime.budget import Halt

from .families import Case

MOST_LP_WORK = 15.0
"""Nominal seconds. A larger LP is not attempted."""


def the_note(case: Case, jobs: elbowroom.Instance, **grid: object) -> elbowroom.Result:
    """`grid` is a `depth` or a `step`."""
    results = (elbowroom.solve(jobs, method=method, **case.keywords, **grid) for method in ("dyadic", "weighted"))
    return max(results, key=lambda result: result.objective)


def polished(start: elbowroom.Result) -> elbowroom.Placement | None:
    """The best positions on the start's grid that keep its order, or None if the LP is too large."""
    problem = Problem(start.instance, start.space, start.depth)
    window, positions = problem.whole, problem.snap(start.placement)
    if (spacing := Spacing(window, positions)).work > MOST_LP_WORK:
        return None
    if (spaced := spacing.solve(Halt())) is not None and is_feasible(
        window, spaced, found := clearances(window, spaced)
    ):
        positions = spaced if problem.score(found) > problem.score(clearances(window, positions)) else positions
    return problem.placement(positions)
