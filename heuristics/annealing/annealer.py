"""Simulated annealing of a window's free jobs, on the soft minimum.

The constants below were fitted together, by an evolution strategy, to real and generated schedules at equal work.
The square uses the same ones: no other heat that was tried did better there.
"""

import time
from typing import NamedTuple

import numpy as np

from ...model.effort import Effort
from ...model.kernel import approximate, kernel, signed
from ...model.sections import Floats, Ints, count_met
from ...model.window import Window
from .moves import Exchange, RandomState, below, follow, jump, mirror, nudge, onto_partner, some_ceiling, uniform
from .softmin import NEGLIGIBLE, NEW_X, NEW_Y, Field, Sharpness, X, Y, accept, new_field, refresh, reject, span, trial

NUDGE, JUMP, SWAP, SWAP_CHAINS, JUMP_CHAIN = np.cumsum([0.54, 0.065, 0.115, 0.15, 0.095]).tolist()
"""The mix of moves, as running shares. The rest mirror a chain about the middle."""
STRIDE = 9.0
"""The longest nudge, in ceilings divided by the power: a sharper objective wants shorter steps."""
SWAP_TRIES, CHAIN_TRIES = 0.55, 0.14
"""The most candidates for a partner, as a share of the jobs met. A plain swap needs the closer match."""
CHAIN_RADIUS, CHAIN_LENGTH, CHAIN_MIRRORED = 0.66, 9, 0.76
TEMPERING = 0.4
"""A job's temperature grows with its share of the objective to this power, so that all freeze in the same run."""
FOCUS = 0.26
"""A job is picked in proportion to its share of the objective per unit of work, to this power."""
SHARPENING = 0.38
"""The power rises with the time to this power: early, since a blunt objective misjudges which orders are good."""
STAGES = 40
PACED_WORK = 0.1
"""A longer run goes stage by stage, with a look at the clock in between."""
OPERATIONS_PER_SECOND = 6e8
"""Turns seconds of nominal work into a count, so that a run does not depend on the clock."""


class Heat(NamedTuple):
    """The temperature, in shares of one job's ceiling, and the power; each at the start and at the end."""

    temperatures: tuple[float, float]
    powers: tuple[int, int]


HOT = Heat((0.16, 0.005), (6, 43))
"""Forgets the start."""
WARM = Heat((0.035, 0.003), (16, 48))
"""Keeps the start's outline."""


class Schedule(NamedTuple):
    temperatures: Floats
    powers: Ints
    operations: int
    """Per stage."""
    picks: Ints
    """The free jobs, each repeated in proportion to its chance."""
    scales: Floats
    """Each job's factor on the temperature."""


def shares(window: Window, dimensions: int) -> Floats:
    """The ceiling, divided among the jobs present."""
    elapsed = np.append(0, np.cumsum(window.weights * window.ceilings.astype(np.float64) ** dimensions / window.loads))
    return np.maximum(elapsed[window.last] - elapsed[window.first], elapsed[-1] * 1e-15)


def sweep_work(window: Window) -> Floats:
    """Nominal seconds for one move of each job."""
    met = count_met(window.first, window.last)
    return (100 + met + 2 * (window.last - window.first)) * 2 / OPERATIONS_PER_SECOND


def anneal(window: Window, positions: Ints, heat: Heat, effort: Effort) -> Ints:
    """The positions at the end of the run. They are feasible if the start was, but may well be worse."""
    field, dimensions = new_field(window, positions), positions.shape[1]
    free, share, cost = np.flatnonzero(~window.fixed), shares(window, dimensions), sweep_work(window)
    chance = (share / cost)[free] ** FOCUS
    picks = np.repeat(free, np.ceil(8 * chance / chance.mean()).astype(np.int64))
    scales = share**TEMPERING * share[free].mean() ** (1 - TEMPERING)
    # Each stage starts by summing the field afresh, which a short run cannot afford forty times.
    stages = int(np.clip(effort.work / cost.sum() / 4, 3, STAGES))
    elapsed, (hot, cold), (blunt, sharp) = np.linspace(0, 1, stages), *heat
    temperatures = hot * (cold / hot) ** elapsed
    powers = np.rint(blunt * (sharp / blunt) ** elapsed**SHARPENING).astype(np.int64)
    rng, room = np.array([effort.seed], np.uint64), np.zeros(CHAIN_LENGTH, np.int64)
    planned = operations = int(effort.work * OPERATIONS_PER_SECOND / stages)
    batch = 1 if effort.work > PACED_WORK else stages
    for stage in range(0, stages, batch):
        began, part = time.monotonic(), slice(stage, stage + batch)
        _run(field, Schedule(temperatures[part], powers[part], operations, picks, scales), rng, room, effort.halt.flag)
        # A run that is cut off while warm is lost, so one that falls behind the clock cools faster.
        now = time.monotonic()
        pace = (effort.deadline - now) / max(stages - stage - 1, 1) / max(now - began, 1e-9)
        operations = int(min(planned, max(operations * pace, 1)))
    return field.jobs[:, X : X + dimensions].astype(np.int64)


@approximate
def _propose(field: Field, power: int, rng: RandomState, moved: Ints) -> tuple[int, int]:
    """Start a move from `moved[0]`. Returns the number of jobs moved, negated if it failed, and the operations."""
    job, kind = signed(moved[0]), uniform(rng)
    met, ceiling = field.start[job + 1] - field.start[job], some_ceiling(field, job, rng)
    if kind < NUDGE:
        nudge(field, job, rng, ceiling * STRIDE / power)
        return 1, 0
    if JUMP <= kind < SWAP_CHAINS:
        tries = int(1 + (SWAP_TRIES if kind < SWAP else CHAIN_TRIES) * met * uniform(rng))
        other, operations = onto_partner(field, job, rng, tries), 20 + 4 * tries
        if other < 0:
            return -1, operations
        if kind < SWAP:
            field.jobs[other, NEW_X], field.jobs[other, NEW_Y] = field.jobs[job, X], field.jobs[job, Y]
            moved[1] = other
            return 2, operations
    elif kind < JUMP_CHAIN:
        jump(field, job, rng)
        operations = 2 * met
        if kind < JUMP:
            return 1, operations
    else:
        mirror(field, job)
        operations = 0
    count = follow(field, moved, Exchange(ceiling * CHAIN_RADIUS * uniform(rng), uniform(rng) < CHAIN_MIRRORED))
    return count, operations + abs(count) * met


@kernel
def _run(field: Field, schedule: Schedule, rng: RandomState, room: Ints, stop: Ints) -> None:
    for stage in range(len(schedule.powers)):
        power, operations = schedule.powers[stage], 0
        sharp = Sharpness(power, NEGLIGIBLE ** (-1 / power))
        stale = signed(0), len(field.window.loads)
        while operations < schedule.operations and not stop[0]:
            if stale[0] < stale[1]:
                refresh(field, sharp, stale[0], stale[1])
                operations += len(field.met) * (stale[1] - stale[0]) // len(field.window.loads) + len(field.jobs)
                stale = signed(0), signed(0)
            job = room[0] = schedule.picks[below(rng, len(schedule.picks))]
            count, cost = _propose(field, power, rng, room)
            moved = room[: abs(count)]
            operations += 10 + cost
            if count > 0:
                first, last = span(field, moved)
                operations += 30 + count * (60 + field.start[job + 1] - field.start[job]) + 2 * (last - first)
                gain = trial(field, sharp, moved, first, last) / (schedule.temperatures[stage] * schedule.scales[job])
                if gain >= 0 or (gain > -12 and uniform(rng) < np.exp(gain)):
                    if accept(field, moved, first, last):
                        stale = first, last
                    continue
            reject(field, moved)
