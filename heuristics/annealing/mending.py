"""Making the end of an annealing run feasible, where it has left jobs overlapping on a tight line.

A run finds its best orders under a soft penalty, but one overlap would then lose all of it. So the jobs around each
overlap are packed again by the exact search, and annealed under a stiff penalty. The jobs that carry most of the score
keep near where the run wanted them, and the others make room.
"""

import numpy as np

from ...model.data.sections import Flags, Ints
from ...model.integer.fitting import select
from ...model.integer.gaps import clearances, is_feasible
from ...model.integer.window import Window
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from ..packing.restarts import backtrack, shortest_run
from .annealer import anneal
from .schedule import shares, sweep_work
from .tuning import STIFF

TRIES = ((2, 0.02), (4, 0.05), (8, 0.05), (16, 0.05), (32, 0.05), (8, 1.0), (32, 1.0))
"""Each try frees so many jobs for each one at the overlap, and lets heavy jobs move this share of the range."""
HEAVY = 5.0
"""A job is heavy if it has so many times the mean share of the score."""
RUNS = 40
"""The exact search gets so many of its shortest runs in each try."""
SWEEPS = 1000


def mend(window: Window, positions: Ints, budget: Budget) -> tuple[Ints, float]:
    """Return the positions with their overlaps removed, as far as the budget lasts, and the work that it took."""
    positions, work, weights = positions.copy(), 0.0, shares(window, 1)
    is_heavy = weights > HEAVY * weights[~window.fixed].mean()
    while len(overlaps := np.flatnonzero(clearances(window, positions) < window.least)):
        section = overlaps[0]
        distances = np.maximum(np.maximum(window.first - section, section + 1 - window.last), 0)
        nearest = np.flatnonzero(~window.fixed)[np.argsort(distances[~window.fixed], kind="stable")]
        for turnover, leeway in TRIES:
            if work > budget.work or budget.is_over or budget.halt:
                return positions, work
            free = np.isin(np.arange(len(positions)), nearest[: turnover * window.loads[section]])
            reach = np.where(is_heavy, leeway, 1) * window.size
            is_mended, spent = _repack(window, positions, free, reach.astype(np.int64), budget)
            work += spent
            if is_mended:
                break
        else:
            break
    return positions, work


def _repack(window: Window, positions: Ints, free: Flags, reach: Ints, budget: Budget) -> tuple[bool, float]:
    """Give the free jobs feasible positions within their reach, in place. Return whether it did, and the work."""
    low, high = int(window.first[free].min()), int(window.last[free].max())
    jobs, reach = np.flatnonzero((window.first < high) & (window.last > low)), reach // window.step * window.step
    limits = np.clip([positions[:, 0] - reach, positions[:, 0] + reach], window.lowest, window.highest)
    part = window._replace(fixed=~free, lowest=limits[0], highest=limits[1]).part(jobs, low, high)
    question = select(part, np.arange(len(jobs)), part.fixed, positions[jobs])
    decision = backtrack(question, budget.part(RUNS * shortest_run(question)))
    work = decision.work + costs.STRETCH
    if decision.positions is None:
        return False, work
    packed = np.where(part.fixed[:, None], positions[jobs], decision.positions)
    annealing = SWEEPS * float(sweep_work(part)[~part.fixed].sum())
    for found in anneal(part, packed, False, budget.part(annealing), regime=STIFF), packed:
        if is_feasible(part, found, clearances(part, found)):
            positions[jobs] = found
            return True, work + annealing
    return False, work + annealing
