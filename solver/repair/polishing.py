"""Raising the objective a few jobs at a time: large neighbourhood search with CP-SAT, under the limit on moves."""

from functools import partial

import numpy as np

from ...model.data.sections import Ints
from .move_exchange import MoveExchange
from .working_plan import HOME, WorkingPlan

SMALL = 10
"""A placement with no more jobs than this is one neighbourhood."""
NEIGHBOURHOOD = 7
"""In a larger one, so many jobs are placed anew at a time."""
SMALL_WORK, NEIGHBOURHOOD_WORK = 3.0, 0.15
"""The work that CP-SAT gets for each of the two."""
MOST_ENTRIES = 1500
"""Where the loads of a neighbourhood's sections add up to more, CP-SAT gains too little for its time."""
RANDOM_CENTRES = 20
"""While there are moves to spend or to exchange, each pass also tries so many places anywhere in the placement."""
MOST_EXCHANGED = 2
"""A neighbourhood may make so many moves beyond the limit, for which earlier moves are then undone."""


def polish(working: WorkingPlan) -> None:
    """Search around the changed jobs until a pass gains nothing. Without a limit, the moves may not increase."""
    rng, movable = np.random.default_rng(working.budget.seed), np.flatnonzero(~working.pinned)
    if len(movable) <= SMALL:
        if len(movable) and len(working.changed()) + working.spare > (working.move_limit is None and not working.guard):
            _reoptimise(MoveExchange(working), movable, working.spare, SMALL_WORK)
        return
    gained = True
    while gained:
        gained, exchange = False, MoveExchange(working)
        centres = (
            _interacting(working, movable) if working.move_limit is None else np.intersect1d(working.changed(), movable)
        )
        extra = rng.choice(movable, RANDOM_CENTRES if exchange.affordable else 0)
        for centre in [*rng.permutation(centres).tolist(), *extra.tolist()]:
            if working.budget.is_spent:
                return
            further = min(working.spare + int(rng.integers(MOST_EXCHANGED + 1)), exchange.affordable)
            gained |= _reoptimise(exchange, _around(working, centre, rng), further, NEIGHBOURHOOD_WORK)


def _interacting(working: WorkingPlan, movable: Ints) -> Ints:
    """Return the changed jobs that are named, or near another. Single moves settle the rest."""
    changed = np.intersect1d(working.changed(), movable)
    sets = [np.append(working.neighbours(job), job) for job in changed.tolist() if not working.budget.is_spent]
    counts, named = np.bincount(np.concatenate([changed[:0], *sets])), working.named
    return np.array(
        [jobs[-1] for jobs in sets if counts[jobs].max() > 1 or (named and named.named[jobs[-1]])], np.int64
    )


def _around(working: WorkingPlan, centre: int, rng: np.random.Generator) -> Ints:
    """Return the centre and a random few of its neighbours, favouring changed jobs and those that stand near it."""
    others = working.neighbours(centre)
    others = others[~working.pinned[others]]
    points = [working.exact(centre), *[working.home[centre]] * bool(working.can_stay[centre])]
    distances = np.min([np.abs(working.exact(others) - point).max(axis=1) for point in points], axis=0)
    tied = list(working.named.tied_to(np.array([centre]))) if working.named else []
    distances[np.isin(others, tied)] = 0
    ranks = (np.argsort(np.argsort(distances, kind="stable")) + 1) * np.where(working.cells[others, 0] == HOME, 1, 0.1)
    chosen = others[np.argsort(ranks * rng.exponential(size=len(others)))[: NEIGHBOURHOOD - 1]]
    return np.sort(np.append(chosen, centre))


def _reoptimise(exchange: MoveExchange, free: Ints, further: int, work: float) -> bool:
    """Let CP-SAT place these jobs anew, with so many further moves. Returns whether that gained."""
    working = exchange.working
    if working.problem.sections.loads[slice(*working.span(free))].sum() > MOST_ENTRIES or working.budget.is_spent:
        return False
    from .neighbourhood import best_cells

    most = int(np.count_nonzero(working.cells[free[working.has_home[free]], 0])) + further
    answer = best_cells(working, free, most, working.budget.part(work))
    return answer is not None and exchange.attempt(free, partial(_put_all, working, free, answer))


def _put_all(working: WorkingPlan, jobs: Ints, cells: Ints) -> bool:
    """Put the jobs on the cells, and test them exactly, since the model may have rounded the homes."""
    working.put(jobs, cells)
    return not any(len(working.conflicts(job, working.exact(job))) for job in jobs.tolist())
