"""The largest least clearance with which the constraints, and any limit on the moves, can still be kept."""

from dataclasses import replace
from fractions import Fraction

from ...heuristics.completion import keep_feasible
from ...model.data.errors import InfeasibleError
from ...model.data.instance import Instance
from ...model.data.numbers import spellable
from ...model.data.placement import Placement
from ...model.data.space import Space
from ...model.runtime.budget import Budget
from ...verify.audit import audit
from ..feasibility.bisection import Reached, largest_clearance
from .initial_plans import from_homes, from_positions
from .part_search import Rearrangement

WIDENING_WORK, WIDENING_SHARE = 12.0, 0.5


def widen(best: Rearrangement, limit: int | None, budget: Budget) -> tuple[Rearrangement, bool]:
    """Return a search whose plan has the largest least clearance found, and whether that is proved the largest.

    `best` has met its goal. With a `limit`, moves are counted from its homes.
    """
    problem, user, start = best.goal.problem, best.goal.user, best.goal.working.start
    instance, exact = problem.instance, problem.exact
    if not len(problem.jobs):
        return best, True

    def search_at(clearance: Fraction, budget: Budget, *, is_reached: bool = False) -> Rearrangement:
        trial, positions = problem.with_clearance(clearance), best.goal.positions()
        if limit is None:
            return from_positions(trial, positions if is_reached else keep_feasible(trial, positions), user, budget)
        return from_homes(trial, start, user, limit, budget, known=best.goal.placement() if is_reached else None)

    def reached() -> Reached:
        return Reached(_tightest(instance, best.goal.placement(), problem.space), best.goal.working.cells)

    def attempt(clearance: Fraction, budget: Budget) -> Reached | bool:
        nonlocal best
        try:
            search = search_at(clearance, budget)
        except InfeasibleError:
            return True
        search.run(budget, until_met=True)
        if not search.goal.is_met:
            return search.conflict is not None or search.bound > search.goal.allowed_moves
        best = search
        return reached()

    pins = Placement(tuple(instance.pins), tuple(instance.pins.values()))
    even = Fraction(exact.ceilings().min() * (1 + 1e-9))  # the float may have been rounded down
    ceiling = min(even, _tightest(instance.only(pins.ids), pins, problem.space))
    unit = Fraction(1, exact.scale) if exact.are_whole else problem.grid.unit
    widest, is_proved = budget.stage(WIDENING_WORK, WIDENING_SHARE).run(
        "widening", lambda part: largest_clearance(reached(), ceiling, unit, attempt, part)
    )
    is_exact = exact.are_whole and best.goal.is_exact
    return search_at(spellable(widest.clearance), budget, is_reached=True), is_proved and is_exact


def _tightest(instance: Instance, placement: Placement, space: Space) -> Fraction:
    moment = audit(instance, placement, replace(space, step=None), Fraction(0)).tightest
    return space.extent if moment is None else moment.clearance
