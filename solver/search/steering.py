"""Getting out of a bad order where the gap sits in a few sections.

A job that stays through a busy spell and long after is easiest to pack against a wall, and no small change then brings
it to the middle. So the jobs of one such section are put where the bound wants them, and the others make room.
"""

import numpy as np

from ...heuristics.annealing.annealer import anneal
from ...model.data.sections import Floats, Ints
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .incumbent import Incumbent
from .regions import Region
from .subproblems import Subproblem, shortfall
from .tasks import SPACING_SHARE, Outcome, finish_run

CHANCE_FACTOR, LARGEST_CHANCE = 8, 0.5
"""If n sections share the gap, a run is steered with a chance of this factor over n, or the second figure if less."""
STEERING_LOAD = 4
"""Only a section with at most so many jobs is steered. More can be in too many orders."""


def draw_section(incumbent: Incumbent, region: Region, rng: np.random.Generator) -> int | None:
    """Return a section to steer, or None. The more of the region's gap one has, the likelier it is."""
    lost = shortfall(incumbent, region)
    shares = lost / lost.sum() * (incumbent.problem.sections.loads[region.low : region.high] <= STEERING_LOAD)
    chances = np.cumsum(shares**2)
    # The sum of the squares is 1 if one section has all the gap, and 1/n if n sections share it.
    if incumbent.problem.dimensions != 1 or rng.random() >= min(CHANCE_FACTOR * chances[-1], LARGEST_CHANCE):
        return None
    return region.low + int(chances.searchsorted(rng.random() * chances[-1]))


def run_steered(subproblem: Subproblem, section: int, budget: Budget) -> Outcome:
    """Anneal afresh with the section's jobs held near equal gaps."""
    window, rng, positions = subproblem.window, np.random.default_rng(budget.seed), subproblem.positions.copy()
    own = section - subproblem.low
    held = rng.permutation(np.flatnonzero((window.first <= own) & (own < window.last)))
    if window.fixed[held].any() or rng.random() < 0.5:
        held = held[np.argsort(positions[held, 0])]
    # The busy spell may forbid just what the bound wants, so they stop short of it by a random amount.
    wanted = _evenly(window.halves[held], window.size)
    wanted += rng.random() ** 2 / 2 * (np.sort(positions[held, 0]) - wanted)
    cells = np.clip(np.rint(wanted / window.step) * window.step, window.lowest[held], window.highest[held])
    positions[held, 0] = np.where(window.fixed[held], positions[held, 0], cells)
    holding = window._replace(fixed=window.fixed | np.isin(np.arange(len(positions)), held))
    if not holding.fixed.all():
        positions = anneal(holding, positions, True, budget, subproblem.zones)
    return finish_run(subproblem, positions, SPACING_SHARE * budget.work + costs.TASK, budget)


def _evenly(halves: Ints, size: int) -> Floats:
    """Return the centres at which jobs of these half widths, in this order, have equal gaps."""
    gap = (size - 2 * halves.sum()) / (len(halves) + 1)
    return (np.cumsum(2 * halves + gap) - halves).astype(np.float64)
