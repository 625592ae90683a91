"""Raising the objective a few jobs at a time: large neighbourhood search with CP-SAT, under the limit on moves."""

import numpy as np

from ...model.sections import Ints
from .allowance import Allowance
from .plan import HOME, Plan
from .scoring import is_better, value_of

SMALL = 10
"""A plan with no more jobs than this is one neighbourhood."""
NEIGHBOURHOOD = 7
SMALL_WORK, NEIGHBOURHOOD_WORK = 3.0, 0.15
MOST_ENTRIES = 1500
"""Where the loads of a neighbourhood's sections add up to more, CP-SAT gains too little for its time."""
RANDOM_CENTRES = 20
"""While there are spare moves, each pass also tries so many places anywhere in the plan."""


def move_jointly(plan: Plan, limit: int | None, seed: int, allowance: Allowance) -> None:
    """Search around the changed jobs until a pass gains nothing. Without a `limit`, the moves may not increase."""
    rng, movable = np.random.default_rng(seed), np.flatnonzero(~plan.pinned & (plan.first < plan.last))
    if len(movable) <= SMALL:
        if len(movable) and len(plan.changed()) + plan.spare(limit) > (limit is None):
            _reoptimise(plan, movable, limit, seed, allowance, SMALL_WORK)
        return
    gained = True
    while gained:
        centres = _entangled(plan, movable) if limit is None else np.intersect1d(plan.changed(), movable)
        extra = rng.choice(movable, RANDOM_CENTRES if plan.spare(limit) else 0)
        gained = False
        for centre in [*rng.permutation(centres).tolist(), *extra.tolist()]:
            if allowance.is_spent:
                return
            gained |= _reoptimise(plan, _around(plan, centre, rng), limit, seed, allowance, NEIGHBOURHOOD_WORK)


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


def _reoptimise(plan: Plan, free: Ints, limit: int | None, seed: int, allowance: Allowance, work: float) -> bool:
    """Let CP-SAT place these jobs anew. Its answer may be rounded, so it counts only if it passes the exact tests."""
    span = plan.span(free)
    if plan.sections.loads[slice(*span)].sum() > MOST_ENTRIES or allowance.is_spent:
        return False
    most = int(np.count_nonzero(plan.cells[free[plan.has_home[free]], 0])) + plan.spare(limit)
    from .neighbourhood import Neighbourhood

    answer = allowance.run(Neighbourhood(plan, free, most).solve, seed, work)
    if answer is None:
        return False
    before, cells = value_of(plan, *span), plan.cells[free]
    for job, cell in zip(free.tolist(), answer, strict=True):
        plan.put(job, cell)
    is_feasible = not any(len(plan.conflicts(job, plan.exact(job))) for job in free.tolist())
    if is_feasible and is_better(value_of(plan, *span), before):
        return True
    plan.cells[free] = cells
    return False
