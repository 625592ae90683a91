"""The largest least clearance that a limited number of moves can reach."""

from fractions import Fraction

from ...model.data.numbers import spellable
from ...model.runtime.budget import Budget
from ...verify.audit import audit
from ..feasibility.bisection import Reached, largest_clearance
from .fewest_moves import FewestMoves
from .working_placement import WorkingPlacement

WIDENING_WORK = 12.0
PARTS_OF_STEP = 2**10
"""Where the lengths have no common unit, clearances are tried in so many parts of a step."""


def widen(working: WorkingPlacement, limit: int, budget: Budget) -> tuple[WorkingPlacement, bool]:
    """Return the placement with the largest least clearance found for `limit` moves, and whether that is proved."""
    problem, start, exact = working.problem, working.start, working.problem.exact
    if not len(problem.jobs):
        return working, True

    def attempt(clearance: Fraction, budget: Budget) -> Reached | bool:
        trial = WorkingPlacement(problem.with_clearance(clearance), start, budget)
        violations = audit(problem.instance, start, trial.problem.space, Fraction(0)).violations
        search = FewestMoves(trial, violations)
        search.run(enough=limit, most=limit)
        return _reached(trial) if search.found <= limit else search.bound > limit

    unit = Fraction(1, exact.scale) if exact.are_whole else Fraction(exact.step, PARTS_OF_STEP)
    ceiling = Fraction(exact.ceilings().min() * (1 + 1e-9))  # the float may have been rounded down
    best, is_proved = budget.stage(WIDENING_WORK, 0.6).run(
        "widening", lambda budget: largest_clearance(_reached(working), ceiling, unit, attempt, budget)
    )
    widest = WorkingPlacement(problem.with_clearance(spellable(best.clearance)), start, budget)
    widest.cells[:] = best.positions
    return widest, is_proved and exact.are_whole


def _reached(working: WorkingPlacement) -> Reached:
    problem = working.problem
    moment = audit(problem.instance, working.placement(), problem.space, Fraction(0)).tightest
    assert moment is not None
    return Reached(moment.clearance, working.cells)
