"""The largest least clearance that can be found when every job is free to move."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...heuristics.completion import keep_feasible, pack
from ...model.data.numbers import spellable
from ...model.data.sections import Ints, spread
from ...model.integer.gaps import clearances
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from .bisection import Reached, largest_clearance
from .repair import Repair, fullest_start

PACKING_LOSS = 0.12
"""One pass of packing seldom wastes more than this share of the range."""


class Widest(NamedTuple):
    problem: Problem
    """The problem with that least clearance, which is rounded down so that it is spelled in full."""
    positions: Ints
    proved: bool


def pack_widely(problem: Problem) -> Ints:
    """Return a packing, which may be partial, with a least clearance that one pass is likely to keep."""
    losses = PACKING_LOSS * problem.size / spread(problem.sections.loads, problem.dimensions)
    likely = min(int((problem.ceilings - losses).min()), _ceiling(problem))
    likely -= likely % problem.grid.grain
    return pack(problem.with_clearance(likely * problem.grid.unit)) if likely > 0 else problem.pins


def widen(problem: Problem, placements: list[Ints], budget: Budget) -> Widest:
    """Raise the tightest moment from that of the best of the feasible `placements`."""
    grain = problem.grid.grain
    unit, most = grain * problem.grid.unit, _ceiling(problem)

    def reached(positions: Ints, asked: Fraction = Fraction(0)) -> Reached:
        tightest = min(int(clearances(problem.whole, positions).min()), most)
        return Reached(max(tightest // grain * unit, asked), positions)

    def attempt(clearance: Fraction, budget: Budget) -> Reached | bool:
        nonlocal best
        trial = problem.with_clearance(clearance)
        outcome = Repair(trial, budget).complete(fullest_start(trial, [keep_feasible(trial, best.positions)]))
        if outcome.positions is None:
            return outcome.conflict is not None
        best = reached(outcome.positions, clearance)
        return best

    best = max(map(reached, placements), key=lambda each: each.clearance)
    best, is_proved = largest_clearance(best, most * problem.grid.unit, unit, attempt, budget)
    return Widest(
        problem.with_clearance(spellable(best.clearance)), best.positions, is_proved and problem.grid.is_exact
    )


def _ceiling(problem: Problem) -> int:
    """Return the largest least clearance that the ceilings allow, and that the pins are sure to keep."""
    most, pins = int(problem.ceilings.min()), problem.whole.only(problem.pinned)
    if not problem.pinned.any():
        return most
    # Two rounded pins may be closer than they seem, so they alone are measured with a margin.
    unbounded = pins._replace(ceilings=np.full_like(pins.ceilings, problem.size))
    return min(most, int(clearances(unbounded, problem.pins[problem.pinned]).min()) - problem.slack)
