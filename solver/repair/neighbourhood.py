"""The best cells for a few jobs, each of which stays at home or moves to the grid, under a limit on their moves."""

import math
from fractions import Fraction

import numpy as np

from ...model.data.sections import Ints, spread
from ...model.integer.lengths import Exact
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from ..search.window_model import View, WindowModel
from .positions_model import new_spot
from .working_plan import HOME, WorkingPlan

MOST_UNITS = 2**24
"""Homes off the grid are rounded where they would need more units than this from wall to wall."""


def best_cells(working: WorkingPlan, free: Ints, most_moves: int, budget: Budget) -> Ints | None:
    """Return the cells of these jobs in the best answer that CP-SAT finds, and charge the budget.

    The model's window has a unit in which the homes are whole, and its every unit is a position.
    """
    problem, view = working.problem, View.around(working.problem, free)
    homes = working.home[free[working.can_stay[free]]]
    lengths = {problem.exact.size, working.least, *working.halves[view.jobs], *working.exact(view.jobs).ravel()}
    needed = math.lcm(*(Fraction(length, working.step).denominator for length in lengths.union(homes.ravel())))
    step = min(needed, max(MOST_UNITS // problem.steps, 1))

    def in_units(lengths: Exact) -> Ints:
        return np.array(lengths * step // working.step, np.int64)

    size, least = in_units(np.array([problem.exact.size, working.least], object)).tolist()
    window = view.window._replace(
        halves=in_units(working.halves[view.jobs]),
        lowest=np.full(len(view.jobs), 1),
        highest=np.full(len(view.jobs), size - 1),
        size=size,
        step=1,
        # Rounding errs towards allowing a placement, so that jobs that touch at their homes can stay there.
        least=max(least - (step < needed), 0 if problem.instance.has_widths else 1),
    )
    window = window._replace(ceilings=window.room() // spread(window.loads, problem.dimensions))
    built = WindowModel(problem, view._replace(window=window), in_units(working.exact(view.jobs)))
    model, spots = built.built.model, {}
    for job, (point, *_) in built.spots.items():
        spots[job] = spot = new_spot(model, working, job)
        for coordinate, cell, home in zip(point, spot.cell, in_units(working.home[job]).tolist(), strict=True):
            model.add(coordinate == step * cell).only_enforce_if(spot.moves)
            model.add(coordinate == home).only_enforce_if(spot.stays)
    model.add(sum(spot.moves for job, spot in spots.items() if working.has_home[job]) <= most_moves)
    if working.guard:
        working.guard.impose(model, spots, working.cells * problem.step)
    answer = built.solve(budget)
    budget.charge(answer.work + costs.NEIGHBOURHOOD)
    if answer.positions is None:
        return None
    positions = answer.positions[~window.fixed]
    is_home = working.can_stay[free] & (positions == in_units(working.home[free])).all(axis=1)
    return np.where(is_home[:, None], HOME, positions // step)
