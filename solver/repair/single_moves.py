"""Raising the objective one job at a time: better cells for the jobs that have moved, and the best further moves."""

import numpy as np

from ...model.data.sections import Floats
from .relocation import relocate
from .scoring import TOLERANCE, Stretch, all_stretches, is_better, value_of
from .working_plan import HOME, LIFTED, Cell, WorkingPlan

MOST_PASSES = 6
"""The changed jobs look for better cells at most so many times in a row."""


def move_singly(working: WorkingPlan) -> None:
    """Move the changed jobs to better cells and spend the spare moves, in turn, until no move is added."""
    _improve_cells(working)
    moves = None
    while working.spare and working.moves != moves:
        moves = working.moves
        _spend(working, working.spare)
        _improve_cells(working)


def _improve_cells(working: WorkingPlan) -> None:
    """Improve the placement with no further move, until a pass over the changed jobs gains nothing."""
    jobs = working.changed()
    for _ in range(MOST_PASSES):
        affected = np.zeros(len(working.cells), bool)
        for job in jobs.tolist():
            if working.budget.is_spent:
                return
            if working.cells[job, 0] != HOME and _try_relocating(working, job) | _try_going_home(working, job):
                affected[working.neighbours(job)] = True
        jobs = np.flatnonzero(affected & (working.cells[:, 0] != HOME))


def _try_relocating(working: WorkingPlan, job: int) -> bool:
    gain, cell = _best_move(working, job)
    return bool(gain) and _try_putting(working, job, cell)


def _try_putting(working: WorkingPlan, job: int, cell: Cell) -> bool:
    """Put the job on a free cell, unless that breaks a constraint."""
    here = working.cells[job].copy()
    working.put(job, cell)
    if not (is_accepted := working.accepts([job])):
        working.cells[job] = here
    return is_accepted


def _try_going_home(working: WorkingPlan, job: int) -> bool:
    """Take the job home if that loses nothing, or if one job is in the way and moving that one instead gains."""
    if not working.can_stay[job] or working.cells[job, 0] == HOME:
        return False
    in_way = working.conflicts(job, working.home[job]).tolist()
    if len(in_way) > 1 or working.pinned[in_way].any():
        return False
    jobs = [job, *in_way]
    span, cells = working.span(jobs), working.cells[jobs]
    before = value_of(working, *span)
    working.put(job, HOME)
    if all(relocate(working, other) for other in in_way):
        after = value_of(working, *span)
        if (is_better(after, before) or not (in_way or is_better(before, after))) and working.accepts(jobs):
            return True
    working.cells[jobs] = cells
    return False


def _best_move(working: WorkingPlan, job: int) -> tuple[float, list[int]]:
    """Return the job's best cell and what it would gain there, or a gain of 0. The placement is left as it was."""
    span, here = working.span([job]), working.cells[job].copy()
    before = value_of(working, *span)
    after, cell = value_of(working, *span) if relocate(working, job) else before, working.cells[job].tolist()
    working.cells[job] = here
    return after - before if is_better(after, before) else 0.0, cell


def _spend(working: WorkingPlan, spare: int) -> None:
    """Move the job that gains most, anywhere in the placement, until the spare moves are spent or none gains.

    This is the lazy greedy method: a job's best cell is only worked out once its potential leads all the others.
    """
    potentials = np.zeros(len(working.cells))
    for stretch in all_stretches(working):
        _add_potentials(potentials, stretch, 1)
    eligible = ~working.pinned & (working.cells[:, 0] == HOME)
    estimates, cells = potentials * eligible, np.full_like(working.cells, LIFTED)
    negligible = TOLERANCE * estimates.max(initial=0)
    while spare > 0 and estimates.max(initial=0) > negligible:
        if working.budget.is_spent:
            estimates[cells[:, 0] == LIFTED] = 0  # the gains that are known can still be taken
        job = int(estimates.argmax())
        if cells[job, 0] == LIFTED:
            estimates[job], cells[job] = _best_move(working, job) if estimates[job] else (0, LIFTED)
        elif estimates[job]:
            _add_potentials(potentials, Stretch(working, *working.span([job])), -1)
            eligible[job], spare = False, spare - _try_putting(working, job, cells[job])
            _add_potentials(potentials, stretch := Stretch(working, *working.span([job])), 1)
            estimates[stretch.jobs], cells[stretch.jobs] = (potentials * eligible)[stretch.jobs], LIFTED


def _add_potentials(potentials: Floats, stretch: Stretch, sign: int) -> None:
    """Add or subtract the stretch's share of its jobs' potentials."""
    potentials[stretch.jobs] += sign * stretch.potentials()
