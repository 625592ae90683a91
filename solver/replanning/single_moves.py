"""Raising the objective one job at a time: better cells for the jobs that have moved, and the best further moves."""

import numpy as np

from ...model.data.sections import Floats
from .allowance import Allowance
from .relocation import relocate
from .scoring import TOLERANCE, Stretch, is_better, value_of, whole_plan
from .working_plan import HOME, LIFTED, Plan

MOST_PASSES = 6


def move_singly(plan: Plan, limit: int | None, allowance: Allowance) -> None:
    """Polish the plan and spend its spare moves, in turn, until the number of moves stays the same."""
    _polish(plan, allowance)
    moves = None
    while plan.spare(limit) and plan.moves != moves:
        moves = plan.moves
        _spend(plan, plan.spare(limit), allowance)
        _polish(plan, allowance)


def _polish(plan: Plan, allowance: Allowance) -> None:
    """Improve the plan with no further move, until a pass over the changed jobs gains nothing."""
    jobs = plan.changed()
    for _ in range(MOST_PASSES):
        affected = np.zeros(len(plan.ids), bool)
        for job in jobs.tolist():
            if allowance.is_spent:
                return
            if plan.cells[job, 0] != HOME and _try_relocating(plan, job) | _try_going_home(plan, job):
                affected[plan.neighbours(job)] = True
        jobs = np.flatnonzero(affected & (plan.cells[:, 0] != HOME))


def _try_relocating(plan: Plan, job: int) -> bool:
    gain, cell = _best_move(plan, job)
    if gain:
        plan.put(job, cell)
    return bool(gain)


def _try_going_home(plan: Plan, job: int) -> bool:
    """Take the job home if that loses nothing, or if one job is in the way and moving that one instead gains."""
    if not plan.can_stay[job] or plan.cells[job, 0] == HOME:
        return False
    in_way = plan.conflicts(job, plan.home[job]).tolist()
    if len(in_way) > 1:
        return False
    jobs = [job, *in_way]
    span, cells = plan.span(jobs), plan.cells[jobs]
    before = value_of(plan, *span)
    plan.put(job, HOME)
    if all(relocate(plan, other) for other in in_way):
        after = value_of(plan, *span)
        if is_better(after, before) or not (in_way or is_better(before, after)):
            return True
    plan.cells[jobs] = cells
    return False


def _best_move(plan: Plan, job: int) -> tuple[float, list[int]]:
    """Return the job's best cell and what it would gain there, or a gain of 0. The plan is left as it was."""
    span, here = plan.span([job]), plan.cells[job].copy()
    before = value_of(plan, *span)
    after, cell = value_of(plan, *span) if relocate(plan, job) else before, plan.cells[job].tolist()
    plan.cells[job] = here
    return after - before if is_better(after, before) else 0.0, cell


def _spend(plan: Plan, spare: int, allowance: Allowance) -> None:
    """Move the job that gains most, anywhere in the plan, until the spare moves are spent or none gains.

    This is the lazy greedy method: a job's best cell is only worked out once its potential leads all the others.
    """
    potentials = np.zeros(len(plan.ids))
    for stretch in whole_plan(plan):
        if allowance.is_spent:
            return
        _add_potentials(potentials, stretch, 1)
    eligible = ~plan.pinned & (plan.cells[:, 0] == HOME)
    hopes, cells = potentials * eligible, np.full_like(plan.cells, LIFTED)
    negligible = TOLERANCE * hopes.max(initial=0)
    while spare > 0 and hopes.max(initial=0) > negligible:
        if allowance.is_spent:
            hopes[cells[:, 0] == LIFTED] = 0  # the gains that are known can still be taken
        job = int(hopes.argmax())
        if cells[job, 0] == LIFTED:
            hopes[job], cells[job] = _best_move(plan, job) if hopes[job] else (0, LIFTED)
        elif hopes[job]:
            _add_potentials(potentials, Stretch(plan, *plan.span([job])), -1)
            plan.put(job, cells[job])
            _add_potentials(potentials, stretch := Stretch(plan, *plan.span([job])), 1)
            eligible[job], spare = False, spare - 1
            hopes[stretch.jobs], cells[stretch.jobs] = (potentials * eligible)[stretch.jobs], LIFTED


def _add_potentials(potentials: Floats, stretch: Stretch, sign: int) -> None:
    """Add or subtract the stretch's share of its jobs' potentials."""
    potentials[stretch.jobs] += sign * stretch.potentials()
