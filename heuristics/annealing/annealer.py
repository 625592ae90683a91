"""Simulated annealing of a window's free jobs, on the soft minimum."""

from typing import Protocol

import numpy as np

from ...model.data.sections import Floats, Ints
from ...model.integer.window import Window
from ...model.runtime.budget import Budget
from ...model.runtime.kernel import approximate, kernel, signed, unsigned
from .cells import X
from .moves import Mover, below, new_mover, propose, uniform
from .schedule import CUTOFF, NEAREST, POWER, STIFFNESS, TEMPERATURE, Schedule, plan_schedule, sweep_work
from .softmin import Field, Sharpness, accept, new_field, prepare, refresh, reject, span, trial
from .tuning import USUAL, Regime, tuning_for

PACED_WORK = 0.1
"""A longer run goes stage by stage, with a look at the clock in between."""
DRAW_WORK, DRAW_SWEEPS = 2e-3, 3
"""Zones that change are drawn anew after this much work, and after no fewer moves for each job."""


class Zones(Protocol):
    """A source of limits for the jobs that depend on where the others stand."""

    def draw(self, window: Window, positions: Ints, rng: np.random.Generator | None = None) -> None:
        """Set the window's `lowest` and `highest` in place: at random, or without `rng` around the positions."""


def anneal(
    window: Window, positions: Ints, hot: bool, budget: Budget, zones: Zones | None = None, regime: Regime = USUAL
) -> Ints:
    """Return the positions at the end of a run, which forgets the start if `hot`, and otherwise refines it.

    They keep to the grid and the zones, but may well be worse than the start, and may break the least clearance.
    With `zones`, the window's limits are drawn anew many times, and at the end around the positions returned.
    """
    field, tuning = new_field(window, positions), tuning_for(window)
    schedule, mover = plan_schedule(field, tuning, hot, budget.work, regime), new_mover(window, tuning, budget.seed)
    prepare(field)
    planned, count = schedule.operations, len(schedule.stages)
    batch, draws, rng = 1 if budget.work > PACED_WORK or zones else count, 1, np.random.default_rng(budget.seed)
    if zones:
        draws = max(int(budget.work / count / max(DRAW_WORK, DRAW_SWEEPS * sweep_work(window).sum())), 1)

    def now_at() -> Ints:
        return field.jobs[:, X : X + field.dimensions].astype(np.int64)

    for stage in range(0, count, batch):
        left = budget.seconds_left
        stages = schedule._replace(
            stages=schedule.stages[stage : stage + batch], operations=schedule.operations // draws
        )
        for _ in range(draws):
            if zones:
                zones.draw(window, now_at(), rng)
            _run(field, stages, mover, budget.halt.flag)
        # A run that is cut off while warm is lost, so one that falls behind the clock cools faster.
        if budget.is_timed:
            pace = budget.seconds_left / max(count - stage - 1, 1) / max(left - budget.seconds_left, 1e-9)
            schedule = schedule._replace(operations=int(min(planned, max(schedule.operations * pace, 1))))
    if zones:
        zones.draw(window, now_at())
    return now_at()


@approximate
def _next_job(chances: Floats, job: int, distance: float) -> int:
    """Go on from the job until the chances passed add up to the distance."""
    while distance >= 0:
        job = job + 1 if job + 1 < len(chances) else 0
        distance -= chances[unsigned(job)]
    return job


@kernel
def _run(field: Field, schedule: Schedule, mover: Mover, stop: Ints) -> None:
    """Run the stages. Sweeping through the jobs in order of arrival keeps the data in the processor's cache."""
    operations, rng, chances = field.neighbours.operations, mover.rng, schedule.chances
    job = below(rng, len(field.jobs))
    for row in schedule.stages:
        sharp = Sharpness(int(row[POWER]), row[CUTOFF], row[NEAREST], row[STIFFNESS])
        stale, operations[0] = (signed(0), field.slices.shape[1]), 0
        while operations[0] < schedule.operations and not stop[0]:
            if stale[0] < stale[1]:
                refresh(field, sharp, stale[0], stale[1])
                stale, operations[0] = (signed(0), signed(0)), operations[0] + len(field.jobs) // 4
            job = mover.moved[0] = _next_job(chances, job, 2 * uniform(rng))
            count = propose(field, mover, sharp.power)
            moved = mover.moved[: abs(count)]
            operations[0] += 25
            if count > 0:
                first, last = span(field, moved)
                operations[0] += 25 + 15 * count + (last - first)
                gain = trial(field, sharp, moved, first, last) / (row[TEMPERATURE] * schedule.scales[job])
                if gain >= 0 or (gain > -12 and uniform(rng) < np.exp(gain)):
                    if accept(field, moved, first, last):
                        stale = first, last
                    continue
            reject(field, moved)
