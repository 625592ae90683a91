"""Raising the objective a few jobs at a time: large neighbourhood search with CP-SAT, under the limit on moves."""

from functools import partial

import numpy as np

from ...model.data.sections import Ints
from .allowance import Allowance
from .move_exchange import Trader
from .working_plan import HOME, Plan

SMALL = 10
"""A plan with no more jobs than this is one neighbourhood."""
NEIGHBOURHOOD = 7
SMALL_WORK, NEIGHBOURHOOD_WORK = 3.0, 0.15
MOST_ENTRIES = 1500
"""Where the loads of a neighbourhood's sections add up to more, CP-SAT gains too little for its time."""
RANDOM_CENTRES = 20
"""While there are moves to spend or to trade, each pass also tries so many places anywhere in the plan."""
MOST_TRADED = 2


def move_jointly(plan: Plan, limit: int | None, seed: int, allowance: Allowance) -> None:
    """Search around the changed jobs until a pass gains nothing. Without a `limit`, the moves may not increase."""
    rng, movable = np.random.default_rng(seed), np.flatnonzero(~plan.pinned & (plan.first < plan.last))
    if len(movable) <= SMALL:
        if len(movable) and len(plan.changed()) + plan.spare(limit) > (limit is None):
            _reoptimise(Trader(plan, limit, allowance), movable, plan.spare(limit), seed, allowance, SMALL_WORK)
        return
    gained = True
    while gained:
        gained, trader = False, Trader(plan, limit, allowance)
        centres = _entangled(plan, movable) if limit is None else np.intersect1d(plan.changed(), movable)
        extra = rng.choice(movable, RANDOM_CENTRES if trader.affordable else 0)
        for centre in [*rng.permutation(centres).tolist(), *extra.tolist()]:
            if allowance.is_spent:
                return
            further = min(plan.spare(limit) + int(rng.integers(MOST_TRADED + 1)), trader.affordable)
            gained |= _reoptimise(trader, _around(plan, centre, rng), further, seed, allowance, NEIGHBOURHOOD_WORK)


def _entangled(plan: Plan, movable: Ints) -> Ints:
    """Return the changed jobs that meet another or share a neighbour with one. Single moves settle the rest."""
    changed = np.intersect1d(plan.changed(), movable)
    circles = [np.append(plan.neighbours(job), job) for job in changed.tolist()]
    counts = np.bincount(np.concatenate([changed[:0], *circles]))
    return changed[np.array([counts[circle].max() > 1 for circle in circles], bool)]


def _around(plan: Plan, centre: int, rng: np.random.Generator) -> Ints:
    """Return the centre and a random few of its neighbours, favouring changed jobs and those that stand near it."""
    others = plan.neighbours(centre)
    others = others[~plan.pinned[others]]
    points = [plan.exact(centre), *[plan.home[centre]] * bool(plan.can_stay[centre])]
    distances = np.min([np.abs(plan.exact(others) - point).max(axis=1) for point in points], axis=0)
    ranks = (np.argsort(np.argsort(distances, kind="stable")) + 1) * np.where(plan.cells[others, 0] == HOME, 1, 0.1)
    chosen = others[np.argsort(ranks * rng.exponential(size=len(others)))[: NEIGHBOURHOOD - 1]]
    return np.sort(np.append(chosen, centre))


def _reoptimise(trader: Trader, free: Ints, further: int, seed: int, allowance: Allowance, work: float) -> bool:
    """Let CP-SAT place these jobs anew, with so many further moves. Returns whether that gained."""
    plan = trader.plan
    if plan.sections.loads[slice(*plan.span(free))].sum() > MOST_ENTRIES or allowance.is_spent:
        return False
    from .neighbourhood import Neighbourhood

    most = int(np.count_nonzero(plan.cells[free[plan.has_home[free]], 0])) + further
    answer = allowance.run(Neighbourhood(plan, free, most).solve, seed, work)
    return answer is not None and trader.attempt(free, partial(_put_all, plan, free, answer))


def _put_all(plan: Plan, jobs: Ints, cells: Ints) -> bool:
    """Put the jobs on the cells, and test them exactly, since the model may have rounded the homes."""
    for job, cell in zip(jobs.tolist(), cells, strict=True):
        plan.put(job, cell)
    return not any(len(plan.conflicts(job, plan.exact(job))) for job in jobs.tolist())
