"""The depth-first search, restarted with other orders of the jobs and ever more nodes."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...model.data.sections import Ints, lower_ranges, range_minima, sum_present
from ...model.integer.fitting import Decision, sizes_of
from ...model.integer.window import Window, count_pairs
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .backtracking import CUT_OFF, FOUND, Stacks, descend
from .pruning import Jobs, Skyline

NODES_PER_JOB = 2
"""The shortest run has this many nodes for each job, and as many more as repay its start."""
NOISE = 0.3
"""After the first run with each order, the lengths of the stays are scaled by about this share, at random."""
MEMORY = 0.8
"""The share of a section's failures that counts in the next run."""
ORDERS = 4


def shortest_run(window: Window) -> float:
    """Return the nominal seconds of the shortest run that can place every job."""
    return costs.BACKTRACKING_RUN + NODES_PER_JOB * len(window.first) * _node_cost(window)


def backtrack(window: Window, budget: Budget) -> Decision:
    """Search a window from `fitting.select`. Its runs grow as Luby's sequence, so with enough work it decides."""
    count, sizes, node_cost = len(window.first), sizes_of(window), _node_cost(window)
    totals = sum_present(window.first, window.last, sizes, len(window.loads))
    reaches = window.highest + window.halves + window.least
    tops = -lower_ranges(np.zeros_like(totals), window.first, window.last, -reaches)
    leeways, fixed = _leeways(window, sizes), np.flatnonzero(window.fixed)
    obstacles = fixed[np.argsort((window.lowest - window.halves)[fixed], kind="stable")]
    # A job is barred again only after a neighbour has raised it, and a neighbour raises it once.
    most = 2 * count + count_pairs(window)
    stacks = Stacks(np.empty((most, 5), np.int64), np.empty((most, 2), np.int64))
    ends, failures, work = np.searchsorted(window.first, window.last), np.ones(len(totals)), 0.0
    shortest = shortest_run(window)
    for run, ranks in enumerate(_rankings(window, sizes, totals, np.random.default_rng(budget.seed))):
        limit = int(min(shortest * _luby(run // ORDERS + 1), budget.work - work) / node_cost)
        if limit <= count or budget.halt:
            break
        state = np.zeros(count, np.bool_), window.lowest.copy(), *np.zeros((2, count), np.int64)
        jobs = Jobs(sizes, ends, obstacles, leeways, ranks, *state)
        skyline = Skyline(tops, totals.copy(), totals.copy(), totals.copy(), failures)
        outcome, nodes = descend(window, jobs, skyline, stacks, limit, budget.halt.flag)
        work += costs.BACKTRACKING_RUN + nodes * node_cost
        if outcome != CUT_OFF:
            return Decision(jobs.positions[:, None] if outcome == FOUND else None, outcome != FOUND, work)
        failures = 1 + MEMORY * (failures - 1)
    return Decision(None, False, work)


def _node_cost(window: Window) -> float:
    jobs, spans = len(window.first), int(window.loads.sum())
    return costs.BACKTRACKING_NODE + costs.BACKTRACKING_JOB * jobs + costs.BACKTRACKING_SPAN * spans


def _leeways(window: Window, sizes: Ints) -> Ints:
    """Return how far above the lowest each job may be and still count as level with it.

    Edges that would be level differ by up to a step for each job below them, where sizes are not whole steps.
    """
    smallest = lower_ranges(np.full_like(window.loads, window.size), window.first, window.last, sizes)
    is_rounded = bool((window.halves % window.step).any() or window.least % window.step)
    rounding = window.step * int(window.loads.max()) * is_rounded
    return np.minimum(range_minima(smallest, window.first, window.last), rounding)


def _rankings(window: Window, sizes: Ints, totals: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """Yield ranks that favour, in turn: long stays, the fullest sections, large areas, and wide jobs.

    Every other time, the jobs that must end lowest come before all that.
    """
    fullest = -range_minima(-totals, window.first, window.last)
    reaches = np.minimum(window.highest + window.halves + window.least + window.step, window.size)
    for run in itertools.count():
        noise = np.exp(rng.normal(0, NOISE * (run >= ORDERS), len(sizes)))
        stays = (window.last - window.first) * noise
        areas = stays * sizes
        keys = [(-areas, -stays), (-areas, -fullest), (-areas,), (-stays, -sizes * noise)][run % ORDERS]
        by_zone = (reaches,) * ((run + run // ORDERS) % 2 == 0)
        yield np.argsort(np.lexsort((*keys, *by_zone, ~window.fixed)))


def _luby(index: int) -> int:
    """Return term number `index` of 1, 1, 2, 1, 1, 2, 4, …"""
    half = 1 << index.bit_length() - 1
    return half if index == 2 * half - 1 else _luby(index - half + 1)
