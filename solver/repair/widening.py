"""The largest least clearance with which the rules, the constraints and any limit on the moves can still be kept."""

from fractions import Fraction

import numpy as np

from ...heuristics.completion import keep_feasible, pack
from ...model.data.numbers import spellable
from ...model.data.sections import Ints, spread
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ...verify.audit import audit
from ..feasibility.bisection import Reached, largest_clearance
from ..feasibility.completing import Completion, fullest_start
from ..goal import Rank
from .fewest_moves import FewestMoves
from .keeping_constraints import keep_constraints
from .working_plan import WorkingPlan

PACKING_LOSS = 0.12
"""One pass of packing seldom wastes more than this share of the range."""
PARTS_OF_STEP = 2**10
"""Where the homes and the other lengths have no common unit, clearances are tried in so many parts of a step."""


def pack_widely(problem: Problem) -> Ints:
    """Return a packing, which may be partial, with a least clearance that one pass is likely to keep."""
    losses = PACKING_LOSS * problem.size / spread(problem.sections.loads, problem.dimensions)
    likely = min(int((problem.ceilings - losses).min()), _ceiling(problem))
    likely -= likely % problem.grid.grain
    return pack(problem.with_clearance(likely * problem.grid.unit)) if likely > 0 else problem.pins


def tightest_on_grid(problem: Problem, positions: Ints) -> Fraction:
    """Return the least clearance that a feasible placement is sure to keep."""
    from ...model.integer.gaps import clearances

    grain, tightest = problem.grid.grain, min(int(clearances(problem.whole, positions).min()), _ceiling(problem))
    return tightest // grain * grain * problem.grid.unit


def widen(plan: WorkingPlan, budget: Budget) -> tuple[WorkingPlan, bool]:
    """Return the plan on the problem with the largest least clearance found, and whether that is proved the largest.

    The plan places every job. Without a limit, its moves may not increase.
    """
    problem, exact, best, has_homes = plan.problem, plan.problem.exact, plan, plan.goal.has_homes

    def reached(asked: Fraction) -> Reached:
        if not has_homes:
            return Reached(max(tightest_on_grid(problem, best.positions()), asked), best.cells)
        moment = audit(problem.instance, best.placement(), problem.space, Fraction(0)).tightest
        return Reached(moment.clearance if moment else asked, best.cells)

    def attempt(clearance: Fraction, budget: Budget) -> Reached | bool:
        nonlocal best
        trial = best.on(problem.with_clearance(clearance), budget)
        trial.move_limit = plan.moves + plan.spare if has_homes else None
        bound = _move_apart(trial) if has_homes else _pack_apart(trial, best.positions())
        if isinstance(bound, bool):
            return bound
        if not trial.is_refuted(bound):
            bound = _kept_constraints(trial, bound, budget)
        if bound is None or not trial.is_acceptable or trial.is_refuted(bound):
            return bound is not None and trial.is_refuted(bound)
        best = trial
        return reached(clearance)

    if has_homes:
        unit = Fraction(1, exact.scale) if exact.are_whole else Fraction(exact.step, PARTS_OF_STEP)
        ceiling = Fraction(exact.ceilings().min() * (1 + 1e-9))  # the float may have been rounded down
    else:
        unit, ceiling = problem.grid.grain * problem.grid.unit, _ceiling(problem) * problem.grid.unit
    widest, is_proved = largest_clearance(reached(Fraction(0)), ceiling, unit, attempt, budget)
    found = plan.on(problem.with_clearance(spellable(widest.clearance)))
    found.take_from(best)
    return found, is_proved and plan.is_exact and not problem.wider and (
        exact.are_whole if has_homes else problem.grid.is_exact
    )


def _pack_apart(trial: WorkingPlan, positions: Ints) -> Rank | bool:
    """Place every job from these positions. If that fails, return whether it is proved impossible."""
    problem = trial.problem
    fit = Completion(problem, trial.budget).complete(fullest_start(problem, [keep_feasible(problem, positions)]))
    if fit.positions is None:
        return fit.conflict is not None
    trial.adopt(fit.positions)
    return Rank()


def _move_apart(trial: WorkingPlan) -> Rank:
    """Repair the start with few enough moves if that can be done, and return a bound on the rank."""
    assert trial.goal.start is not None and trial.move_limit is not None
    problem = trial.problem
    search = FewestMoves(trial, audit(problem.instance, trial.goal.start, problem.space, Fraction(0)).violations)
    search.run(enough=trial.move_limit, most=trial.move_limit)
    return search.rank_bound


def _kept_constraints(trial: WorkingPlan, bound: Rank, budget: Budget) -> Rank | None:
    """Make the plan acceptable under the constraints if that can be done. Return a bound, or None if undecided."""
    try:
        keep_constraints(trial, budget)
    except TimeoutError:
        return None
    if trial.is_acceptable or budget.is_spent:
        return bound
    from .part_search import PartSearch

    search = PartSearch(trial, bound, budget.seed)
    search.run(budget, until_acceptable=True)
    return search.bound


def _ceiling(problem: Problem) -> int:
    """Return the largest least clearance that the ceilings allow, and that the pins are sure to keep."""
    from ...model.integer.gaps import clearances

    most, pins = int(problem.ceilings.min()), problem.whole.only(problem.pinned)
    if not problem.pinned.any():
        return most
    # Two rounded pins may be closer than they seem, so they alone are measured with a margin.
    unbounded = pins._replace(ceilings=np.full_like(pins.ceilings, problem.size))
    return min(most, int(clearances(unbounded, problem.pins[problem.pinned]).min()) - problem.slack)
