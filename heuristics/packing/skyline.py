"""Skyline packing: the jobs are stacked from the low wall up, in rounds that each add one chain of stays.

The *skyline* is the upper edge of what has been placed. Each round raises a *level* by a little less than a job's size,
and takes jobs that fit between the two. It chooses them by weighted interval scheduling, for the area that they cover
less the area that they leave empty below them. Area counts more where the jobs that remain will reach higher.
"""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Floats, Ints, clique_spans, count_present, sum_present
from ...model.integer.range_maxima import Maxima, largest, new_maxima, tabulate
from ...model.integer.window import Window
from ...model.runtime.budget import Budget
from ...model.runtime.kernel import approximate, inner, kernel, signed, unsigned

SLICES_PER_STAY, CANDIDATES_PER_SLICE = 160, 4
"""Stays are rounded outward to slices, and a round looks at so many of the jobs that arrive in each.

There are about as many rounds as the load, so these two keep the cost for each job independent of the load.
"""
RISE = 0.75
"""The level rises by this share of the mean size of the candidates."""
MOST_ROUNDS_PER_LOAD = 8
"""However narrow the jobs are, the level crosses the range in this many rounds for each job at the peak."""
PRICE_SCALE = 0.35
"""A slice's price grows e-fold as its final height grows by this many mean sizes, times the root of the peak load."""
LOST_DEPTH = 2.0
"""Room that lies so many mean sizes below the level counts as lost already."""
URGENCY, RESERVING_URGENCY = 2.0, 8.0
"""A job's urgency is the first figure, times the room above its zone, over the room that the level leaves in it.

Beyond the second figure, a job that does not fit yet keeps other jobs out of its stay until it does.
"""
ROUNDS_PER_BATCH = 100
"""The slices in which no job remains are dropped after the work of about this many rounds at full size."""
FIRST, LAST, SIZE, HALF, FLOOR, LIMIT, JOB = range(7)
"""The columns of a table of jobs: its slices, its width plus the clearance above it, half its width, the lowest
position of its low edge, the highest of its upper edge, and its number."""


class _Stack(NamedTuple):
    jobs: Ints
    """The jobs to place, by their first slice."""
    heads: Ints
    ends: Ints
    """For each slice, the range of `jobs` that arrive in it and are not yet placed."""
    obstacles: Ints
    """The jobs that have a position already and lie above the level, from the lowest."""
    heights: Floats
    """The skyline, including the clearance above it."""
    remaining: Floats
    """For each slice, the sizes of the jobs and obstacles that are not yet below the skyline."""
    step: int
    wall: int
    """A job whose LIMIT is below this is held down by its zone."""
    top: float
    """The height that the fullest slice reaches if no room is lost."""
    least_rise: float
    price_scale: float


class _Round(NamedTuple):
    maxima: Maxima
    prices: Floats
    priced_heights: Floats
    """Running sums over the slices."""
    values: Floats
    choices: Ints
    """For each slice, the value of the best chain from there on, and the row of its job that arrives there, or -1."""


def pack_skyline(window: Window, positions: Ints, budget: Budget | None = None, is_coarse: bool = False) -> Ints:
    """Return the positions with one for every job that had none, in O(n log n). The others stay, as obstacles.

    No two jobs are too close, but a job that finds no room lies beyond its `highest` position. Jobs are left
    without one only if the budget ends first. A coarse packing has half the slices, and takes about half the time.
    """
    if positions.all():
        return positions.copy()
    placed = positions[:, 0].copy()
    table = _tabulate_jobs(window, placed, SLICES_PER_STAY // (1 + is_coarse))
    remaining = sum_present(table[:, FIRST], table[:, LAST], table[:, SIZE], table[:, LAST].max()).astype(np.float64)
    heights, peak, mean_size = np.zeros_like(remaining), int(window.loads.max()), float(table[:, SIZE].mean())
    wall = window.size - window.step
    obstacles, jobs = table[placed > 0], table[placed == 0]
    obstacles = obstacles[np.argsort(obstacles[:, FLOOR], kind="stable")]
    jobs = jobs[np.lexsort((np.minimum(jobs[:, LIMIT], wall), jobs[:, FIRST]))]
    least_rise, price_scale = window.size / (MOST_ROUNDS_PER_LOAD * peak), PRICE_SCALE * mean_size * peak**0.5
    level, scales = 0.0, (window.step, wall, remaining.max(), least_rise, price_scale)
    while len(jobs) and not (budget and budget.is_over):
        needed = count_present(jobs[:, FIRST], jobs[:, LAST], len(heights)) > 0
        heights, remaining, numbers = heights[needed], remaining[needed], np.append(0, np.cumsum(needed))
        for rows in (jobs, obstacles):
            rows[:, [FIRST, LAST]] = numbers[rows[:, [FIRST, LAST]]]
        edges = np.searchsorted(jobs[:, FIRST], np.arange(len(heights) + 1))
        stack = _Stack(jobs, edges[:-1].copy(), edges[1:], obstacles, heights, remaining, *scales)
        rounds = ROUNDS_PER_BATCH * (len(jobs) + len(obstacles) + len(heights)) // (2 * len(heights))
        level, passed = _run_rounds(stack, _new_round(jobs, len(heights)), level, rounds, placed)
        jobs, obstacles = jobs[np.arange(len(jobs)) >= np.repeat(stack.heads, np.diff(edges))], obstacles[passed:]
    return placed[:, None]


def _tabulate_jobs(window: Window, placed: Ints, slices_per_stay: int) -> Ints:
    first, last = clique_spans(window.first, window.last)
    count = int(last.max())
    turnover = np.cumsum(np.bincount(first, minlength=count) / count_present(first, last, count))
    slices = np.cumsum(np.diff((slices_per_stay * turnover).astype(np.int64), prepend=-1) > 0) - 1
    # Two points need distinct centres even where the least clearance is 0.
    sizes = np.maximum(2 * window.halves + window.least, 1)
    floors = np.where(placed > 0, placed, window.lowest) - window.halves
    limits = window.highest - window.halves + sizes
    columns = slices[first], slices[last - 1] + 1, sizes, window.halves, floors, limits, np.arange(len(first))
    return np.stack(columns, axis=1)


def _new_round(jobs: Ints, slices: int) -> _Round:
    table, levels = new_maxima(slices)
    maxima = Maxima(table[: int((jobs[:, LAST] - jobs[:, FIRST]).max()).bit_length()], levels)
    return _Round(maxima, np.zeros(slices + 1), np.zeros(slices + 1), np.zeros(slices + 1), np.zeros(slices, np.int64))


@kernel
def _run_rounds(stack: _Stack, work: _Round, level: float, rounds: int, placed: Ints) -> tuple[float, int]:
    """Place jobs for at most so many rounds. Return the level, and the number of obstacles that it has passed."""
    passed, size = 0, _mean_size(stack)
    while rounds and size:
        level += max(RISE * size, stack.least_rise)
        while passed < len(stack.obstacles) and stack.obstacles[passed, FLOOR] < level:
            _cover(stack, stack.obstacles[passed], stack.obstacles[passed, FLOOR])
            passed += 1
        tabulate(work.maxima, stack.heights)
        _set_prices(stack, work, level - LOST_DEPTH * size)
        _choose_chain(stack, work, level, size)
        _place_chain(stack, work, level, placed)
        rounds, size = rounds - 1, _mean_size(stack)
    return level, passed


@inner
def _mean_size(stack: _Stack) -> float:
    """Return the mean size of each slice's first job, or 0 if no job remains."""
    total = count = 0
    for k in range(len(stack.heads)):
        remains = stack.heads[k] < stack.ends[k]
        total, count = total + remains * stack.jobs[unsigned(stack.heads[k] * remains), SIZE], count + remains
    return total / max(count, 1)


@inner
def _set_prices(stack: _Stack, work: _Round, lost: float) -> None:
    """Sum the prices, and the heights at those prices. Room below `lost` counts as filled, as it hardly will be."""
    prices = priced_heights = 0.0
    for k in range(len(stack.heights)):
        height = max(stack.heights[k], lost)
        excess = (height + stack.remaining[k] - stack.top) / stack.price_scale
        price = (1 + min(max(excess, -8.0), 8.0) / 16) ** 16  # close to the exponential, and quicker
        prices, priced_heights = prices + price, priced_heights + price * height
        work.prices[k + 1], work.priced_heights[k + 1] = prices, priced_heights


@inner
def _choose_chain(stack: _Stack, work: _Round, level: float, size: float) -> None:
    """Find the most valuable candidates that do not meet, by dynamic programming from the last slice."""
    for k in range(len(stack.heads) - 1, -1, -1):
        best, choice, candidates = work.values[k + 1], -1, 0
        for row in range(stack.heads[k], stack.ends[k]):
            job = stack.jobs[unsigned(row)]
            if job[FLOOR] <= level:
                value = _value(stack, work, job, level, size) + work.values[unsigned(job[LAST])]
                best, choice = (value, row) if value > best else (best, choice)
                candidates += 1
                if candidates == CANDIDATES_PER_SLICE:
                    break
        work.values[k], work.choices[k] = best, choice


@approximate
def _value(stack: _Stack, work: _Round, job: Ints, level: float, size: float) -> float:
    """Return what it is worth to take the job in this round. Wide jobs, low places and urgent jobs are worth more."""
    first, last, low = unsigned(job[FIRST]), unsigned(job[LAST]), _low_edge(work, job)
    price, headroom = work.prices[last] - work.prices[first], (level - low - job[SIZE] - stack.step) / size
    urgency = URGENCY * max(stack.wall - job[LIMIT], 0) / (max(job[LIMIT] - level, 0.0) + size)
    if headroom < 0:
        return price * (urgency - RESERVING_URGENCY) if low < level else -price
    # A job that waits for its zone to begin leaves room below it whenever it is taken, so that does not count.
    floor = max(largest(work.maxima, job[FIRST], job[LAST]), level - LOST_DEPTH * size)
    empty = (floor * price - (work.priced_heights[last] - work.priced_heights[first])) / size
    return price * (0.5 + (job[SIZE] / size) ** 2 + min(headroom, 1.0)) * (1 + urgency) - empty


@approximate
def _low_edge(work: _Round, job: Ints) -> float:
    return max(largest(work.maxima, job[FIRST], job[LAST]), job[FLOOR])


@inner
def _place_chain(stack: _Stack, work: _Round, level: float, placed: Ints) -> None:
    """Put the chosen jobs on the skyline, except those that only reserve their stay."""
    k = 0
    while k < len(stack.heads):
        row, head = work.choices[k], stack.heads[k]
        if row < 0:
            k += 1
            continue
        job = stack.jobs[row]
        position, after = -(-(signed(_low_edge(work, job)) + job[HALF]) // stack.step) * stack.step, job[LAST]
        if position - job[HALF] + job[SIZE] <= level:
            placed[job[JOB]], stack.heads[k] = position, head + 1
            _cover(stack, job, position - job[HALF])
            for later in range(row, head, -1):
                for column in range(JOB + 1):
                    stack.jobs[later, column] = stack.jobs[later - 1, column]
        k = after


@inner
def _cover(stack: _Stack, job: Ints, low_edge: int) -> None:
    """Raise the skyline over the job."""
    high, size = low_edge + job[SIZE], job[SIZE]
    for k in range(unsigned(job[FIRST]), unsigned(job[LAST])):
        stack.heights[k], stack.remaining[k] = max(stack.heights[k], high), stack.remaining[k] - size
