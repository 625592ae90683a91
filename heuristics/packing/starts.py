"""Starts for the search on the line under rules. A bare packing leaves no clearance, so these spread the jobs out."""

from collections.abc import Callable, Iterator

import numpy as np

from ...model.data.sections import Flags, Ints, range_minima
from ...model.integer.fitting import select
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..constructions import weighted_order
from .greedy import WIDEST, fit
from .padded_skyline import pad
from .restarts import backtrack, shortest_run

SWEEPS = 3
"""Spreading moves each job to the middle of its widest gap this many times."""
HALVINGS = 6
"""The padding is found to within 2^-6 of the ceilings."""
RUNS, MOST_WORK = 8, 0.1
"""Backtracking gets this many runs for each padding, if they cost less than so many nominal seconds."""


def spread_starts(problem: Problem, plan: Ints, mend: Callable[[Ints], Ints], seed: int) -> Iterator[Ints | None]:
    """Yield feasible placements of several kinds. A component in which a kind fails is as in the feasible `plan`.

    `mend` may find positions for jobs that were left without. It yields after each pass over the jobs, so that the
    caller can stop; None if that pass gave no placement.
    """
    window, everyone = problem.whole, (np.arange(len(plan)), problem.pinned, problem.pins)
    component = np.searchsorted(problem.sections.component_edges, problem.first, "right") - 1

    def is_whole(positions: Ints) -> Flags:
        return np.bincount(component, positions[:, 0] == 0) == 0

    def spread(positions: Ints) -> Iterator[Ints]:
        positions = np.where(is_whole(positions)[component, None], positions, plan)
        for _ in range(SWEEPS):
            positions = fit(window, positions, np.argsort(-positions[:, 0], kind="stable"), WIDEST)
            yield positions

    def padded(work: float) -> Iterator[Ints | None]:
        """Bisect, for all components at once, on the share of its ceiling that each job can keep clear."""
        spare = (range_minima(window.ceilings, window.first, window.last) - window.least) * ~window.fixed
        shares, best = np.zeros(component[-1] + 1), plan
        for halving in range(1, HALVINGS + 1):
            pads = ((shares[component] + 0.5**halving) * spare / 2).astype(np.int64)
            found = backtrack(select(pad(window, pads), *everyone), Budget(work, seed)).positions
            positions = problem.pins if found is None else found
            fits = is_whole(positions)
            shares, best = shares + fits * 0.5**halving, np.where(fits[component, None], positions, best)
            yield None
        yield from spread(best)

    yield from spread(mend(fit(window, problem.pins, weighted_order(problem), WIDEST)))
    if (work := RUNS * shortest_run(select(window, *everyone))) < MOST_WORK:
        yield from padded(work)
