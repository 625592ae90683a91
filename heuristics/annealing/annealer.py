"""Simulated annealing of a window's free jobs, on the soft minimum."""

import time
from typing import NamedTuple

import numpy as np

from ...model.effort import Effort
from ...model.kernel import kernel, signed
from ...model.sections import Floats, Ints, count_met
from ...model.window import Window
from .buckets import X, insert
from .moves import Mover, below, new_mover, propose, uniform
from .softmin import CEILING, Field, Sharpness, accept, new_field, refresh, reject, span, trial
from .tuning import CROWDED_LOAD, CROWDS, POINTS, STIFFNESS, WIDTHS, Tuning

STAGES = 40
PACED_WORK = 0.1
"""A longer run goes stage by stage, with a look at the clock in between."""
OPERATIONS_PER_SECOND = 2e8
"""Turns seconds of nominal work into a count, so that a run does not depend on the clock."""
REPEATS = 8
"""How often the average job stands in the list of picks."""
DIGITS = 280
"""The powers of the gaps stay within ten to the plus or minus this."""


class Schedule(NamedTuple):
    stages: Floats
    """A row per stage: the temperature, and then the fields of its `Sharpness`."""
    operations: int
    """Per stage."""
    picks: Ints
    """The free jobs in order of arrival, each repeated in proportion to its chance. Sweeping through them keeps the
    data of a large window in the processor's cache."""
    scales: Floats
    """Each job's factor on the temperature."""


def shares(window: Window, dimensions: int) -> Floats:
    """Each job's share of the ceiling, which is divided evenly among the jobs present."""
    elapsed = np.append(0, np.cumsum(window.weights * np.maximum(window.ceilings, 1.0) ** dimensions / window.loads))
    return np.maximum(elapsed[window.last] - elapsed[window.first], elapsed[-1] * 1e-15)


def sweep_work(window: Window) -> Floats:
    """Nominal seconds for one move of each job. It grows with the load only until cells and slices take over."""
    met, sections = np.minimum(count_met(window.first, window.last), 40), np.minimum(window.last - window.first, 30)
    return (80 + 2.5 * met + 2 * sections) / OPERATIONS_PER_SECOND


def anneal(window: Window, positions: Ints, hot: bool, effort: Effort) -> Ints:
    """Return the positions at the end of a run, which melts the start if `hot`, and otherwise keeps its outline.

    They keep to the grid and the zones, but may well be worse than the start, and may break the least clearance.
    """
    field, dimensions, tuning = new_field(window, positions), positions.shape[1], _tuning_for(window)
    free, share, cost = np.flatnonzero(~window.fixed), shares(window, dimensions), sweep_work(window)
    chance = (share / cost)[free] ** tuning.focus
    picks = np.repeat(free, np.ceil(REPEATS * chance / chance.mean()).astype(np.int64))
    scales = share**tuning.tempering * share[free].mean() ** (1 - tuning.tempering)
    # Each stage starts by summing the field afresh, which a short run cannot afford forty times.
    count = int(np.clip(effort.work / cost.sum() / 4, 3, STAGES))
    stages, mover = _plan_stages(field, tuning, hot, count, share[free].mean()), new_mover(window, tuning, effort.seed)
    _fill_buckets(field)
    planned = operations = int(effort.work * OPERATIONS_PER_SECOND / count)
    batch = 1 if effort.work > PACED_WORK else count
    for stage in range(0, count, batch):
        began = time.monotonic()
        _run(field, Schedule(stages[stage : stage + batch], operations, picks, scales), mover, effort.halt.flag)
        # A run that is cut off while warm is lost, so one that falls behind the clock cools faster.
        now = time.monotonic()
        pace = (effort.deadline - now) / max(count - stage - 1, 1) / max(now - began, 1e-9)
        operations = int(min(planned, max(operations * pace, 1)))
    return field.jobs[:, X : X + dimensions].astype(np.int64)


def _tuning_for(window: Window) -> Tuning:
    if window.halves.any():
        return WIDTHS
    return CROWDS if window.loads[window.first[~window.fixed]].mean() > CROWDED_LOAD else POINTS


def _plan_stages(field: Field, tuning: Tuning, hot: bool, count: int, share: float) -> Floats:
    """The rows of `Schedule.stages`. `share` is the mean share of a free job."""
    elapsed, ((warmest, coldest), (blunt, sharp)) = np.linspace(0, 1, count), tuning.hot if hot else tuning.warm
    highest = DIGITS // np.log10(8 * field.slices[CEILING].max() / field.reference)
    powers = np.minimum(np.rint(blunt * (sharp / blunt) ** elapsed**tuning.sharpening), highest)
    nearest = np.maximum(field.reference * np.maximum(10 ** (-DIGITS / powers), 1e-4), field.shift / 2)
    ceiling = np.average(field.window.ceilings, weights=field.window.weights) + field.shift
    stiffness = share / ceiling * STIFFNESS[0] * (STIFFNESS[1] / STIFFNESS[0]) ** elapsed
    temperatures = warmest * (coldest / warmest) ** elapsed
    return np.stack([temperatures, powers, tuning.negligible ** (-1 / powers), nearest, stiffness], axis=1)


@kernel
def _fill_buckets(field: Field) -> None:
    for job in range(len(field.jobs)):
        insert(field.buckets, field.jobs, job)


@kernel
def _run(field: Field, schedule: Schedule, mover: Mover, stop: Ints) -> None:
    operations, rng, picks = field.buckets.visits, mover.rng, schedule.picks
    cursor = below(rng, len(picks))
    for stage in schedule.stages:
        temperature, sharp = stage[0], Sharpness(int(stage[1]), stage[2], stage[3], stage[4])
        stale, operations[0] = (signed(0), field.slices.shape[1]), 0
        while operations[0] < schedule.operations and not stop[0]:
            if stale[0] < stale[1]:
                refresh(field, sharp, stale[0], stale[1])
                stale, operations[0] = (signed(0), signed(0)), operations[0] + len(field.jobs) // 4
            cursor += 1 + below(rng, 2 * REPEATS - 1)
            while cursor >= len(picks):
                cursor -= len(picks)
            job = mover.moved[0] = picks[cursor]
            count = propose(field, mover, sharp.power)
            moved = mover.moved[: abs(count)]
            operations[0] += 25
            if count > 0:
                first, last = span(field, moved)
                operations[0] += 25 + 15 * count + (last - first)
                gain = trial(field, sharp, moved, first, last) / (temperature * schedule.scales[job])
                if gain >= 0 or (gain > -12 and uniform(rng) < np.exp(gain)):
                    if accept(field, moved, first, last):
                        stale = first, last
                    continue
            reject(field, moved)
