"""The largest least clearance that a number of moves can reach, by bisection."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

from ...model.data.errors import InputError
from ...model.data.numbers import spellable
from ...model.runtime.budget import Budget
from ...verify.audit import audit
from .allowance import Allowance
from .conflict_groups import lift_offenders
from .fewest import FewestMoves
from .working_plan import Plan

WORK, PROBE_WORK = 12.0, 1.5
STAGE = "widening"


def widen(plan: Plan, limit: int, seed: int, budget: Budget) -> tuple[Plan, bool]:
    """Return a plan whose least clearance is the largest found for `limit` moves, and whether that is proved.

    Every clearance is a whole number of the plan's units. Every other trial asks for just one unit more than the best
    so far, because two jobs that stay often set it, and the proof is then immediate.
    """
    if not len(plan.sections):
        return plan, True
    is_exact = type(plan.step) is int
    unit = Fraction(1, plan.scale) if is_exact else plan.spacing / 2**10
    reached, best = _tightest(plan), plan
    refused = Fraction(plan.ceilings.min()) * plan.spacing * Fraction(1001, 1000) + unit
    allowance, proved = Allowance(plan, budget, STAGE, WORK, 0.6), False
    for trial in itertools.count():
        if proved or allowance.is_spent:
            break
        units = 1 if trial % 2 else max(math.floor((refused - reached) / unit / 2), 1)
        found, is_settled = _try(plan, reached + units * unit, limit, seed, budget)
        if found:
            reached, best = _tightest(found), found
        elif units > 1:
            refused = reached + units * unit
        elif not (proved := is_settled):
            break
    widest = Plan(plan.instance, replace(plan.space, min_clearance=spellable(reached)), plan.grid.depth, plan.start)
    lift_offenders(widest, audit(plan.instance, plan.start, widest.space, Fraction(0)).violations)
    widest.cells[:] = best.cells
    return widest, proved and is_exact


def _tightest(plan: Plan) -> Fraction:
    moment = audit(plan.instance, plan.placement(), plan.space, Fraction(0)).tightest
    assert moment is not None
    return moment.clearance


def _try(base: Plan, least: Fraction, limit: int, seed: int, budget: Budget) -> tuple[Plan | None, bool]:
    """Return a plan that keeps this least clearance within the limit, or None and whether none is proved to exist."""
    space = replace(base.space, min_clearance=least)
    try:
        plan = Plan(base.instance, space, base.grid.depth, base.start)
    except InputError:  # the pins are closer than that
        return None, True
    allowance = Allowance(plan, budget, STAGE, PROBE_WORK, 0.1)
    search = FewestMoves(plan, audit(plan.instance, plan.start, space, Fraction(0)).violations, seed, allowance)
    search.run(allowance, enough=limit, most=limit)
    base.work += plan.work + 3e-5 * len(plan.ids)
    return (plan, True) if search.found <= limit else (None, search.bound > limit)
