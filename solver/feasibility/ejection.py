"""Completing a placement by ejection chains: a job that has no room takes the place of others, which go next.

This is a min-conflicts local search. It proves nothing, but it places long, tight schedules that exact search cannot.
"""

import numpy as np

from ...model.data.sections import Flags, Ints
from ...model.integer.problem import Problem
from ...model.runtime import costs
from ...model.runtime.budget import Budget

USUAL_PRICE, PINNED_PRICE = 1000, 2**44
"""The price of ejecting an average job, and that of a pin, which is beyond any sum of the others."""
PRICE_RISE = 0.3
"""Each time that a job has to eject others, its own price rises by this share of its first, which prevents cycles."""
CELLS_PER_AXIS = 24
"""In the square, a job chooses among at most so many coordinates on each axis."""


def fill_by_ejection(
    problem: Problem, partial: Ints, patience: float, rng: np.random.Generator, budget: Budget
) -> Ints:
    """Return the fullest placement found from a partial one. It gives up after `patience` work without a fuller one.

    Short and narrow jobs are the cheapest to eject, since they are the easiest to place again.
    """
    bulk = (problem.last - problem.first) * (2.0 * problem.halves + max(problem.least, 1)) ** 2
    prices = np.ceil(USUAL_PRICE * bulk / bulk.mean()).astype(np.int64)
    rises, prices[problem.pinned] = np.ceil(PRICE_RISE * prices).astype(np.int64), PINNED_PRICE
    positions, waiting = partial.copy(), np.flatnonzero(partial[:, 0] == 0).tolist()
    fullest, fewest, until = partial.copy(), len(waiting), budget.spent + patience
    while waiting and budget.spent < until and not budget.is_spent:
        job = waiting.pop(rng.integers(len(waiting)))
        ejected = _force_in(problem, positions, job, prices, rng, budget)
        prices[job] += rises[job] * bool(ejected)
        waiting += ejected
        if len(waiting) < fewest:
            fullest[:], fewest, until = positions, len(waiting), budget.spent + patience
    return fullest


def _force_in(
    problem: Problem, positions: Ints, job: int, prices: Ints, rng: np.random.Generator, budget: Budget
) -> list[int]:
    """Put the job on its cheapest cell, and return the jobs that lose their positions, or itself if it has no cell."""
    others, step = problem.meeting(problem.first[job], problem.last[job]), problem.step
    others = others[positions[others, 0] > 0]
    centres = positions[others]
    reach = np.maximum(problem.halves[others] + (problem.halves[job] + problem.least), 1)[:, None]
    first, last = (centres - reach) // step + 1, (centres + reach - 1) // step
    limits = problem.lowest[job] // step, problem.highest[job] // step
    cell = cheapest_cell(first, last, prices[others], limits, rng, budget)
    if cell is None:
        return [job]
    ejected = others[within(cell[None], first, last)[0]]
    positions[ejected], positions[job] = 0, cell * step
    return ejected.tolist()


def cheapest_cell(
    first: Ints, last: Ints, prices: Ints, limits: tuple[int, int], rng: np.random.Generator, budget: Budget
) -> Ints | None:
    """Return the cell within the limits at which the boxes that hold it cost least, or None if pins deny them all.

    Each box is the cells from `first` to `last` that one neighbour denies.
    """
    lowest, highest = limits
    rows = 1 if first.shape[1] == 1 else CELLS_PER_AXIS
    budget.charge(costs.EJECTION + costs.EJECTION_PER_NEIGHBOUR * len(first) * rows)
    if lowest > highest:
        return None
    # Going up an axis, the price falls only just past a box.
    axes = [np.append(lowest, ends[(ends >= lowest) & (ends < highest)] + 1) for ends in last.T]
    if len(axes) == 1:
        cell, price = _cheapest_on_line(axes[0], first[:, 0], last[:, 0], prices, highest)
    else:
        sampled = [np.sort(rng.permutation(np.unique(axis))[:CELLS_PER_AXIS]) for axis in axes]
        cell, price = _cheapest_in_square(sampled, first, last, prices)
    return np.array(cell) if price < PINNED_PRICE else None


def _cheapest_on_line(cells: Ints, first: Ints, last: Ints, prices: Ints, highest: int) -> tuple[list[int], int]:
    """Return the cell and its price. Among equals, the one that leaves least room below the next box wins."""
    (begins, entered), (ends, passed) = _totals(first, prices), _totals(last, prices)
    following = np.searchsorted(begins, cells, "right")
    totals = entered[following] - passed[np.searchsorted(ends, cells)]
    cheapest = np.flatnonzero(totals == totals.min())
    best = cheapest[(np.minimum(np.append(begins, highest)[following[cheapest]], highest) - cells[cheapest]).argmin()]
    return [int(cells[best])], int(totals[best])


def _cheapest_in_square(axes: list[Ints], first: Ints, last: Ints, prices: Ints) -> tuple[list[int], int]:
    across, up = (within(axes[k][:, None], first[:, k, None], last[:, k, None]) for k in (0, 1))
    totals = (across * prices.astype(np.float64)) @ up.T
    x, y = np.unravel_index(totals.argmin(), totals.shape)
    return [axes[0][x], axes[1][y]], totals[x, y]


def within(cells: Ints, first: Ints, last: Ints) -> Flags:
    """Return, for each cell and each box from `first` to `last`, whether the cell lies in the box."""
    return np.asarray(((cells[:, None] >= first) & (cells[:, None] <= last)).all(axis=2))


def _totals(keys: Ints, values: Ints) -> tuple[Ints, Ints]:
    """Return the keys in order, and the sums of the first 0, 1, 2, … of their values."""
    order = np.argsort(keys)
    return keys[order], np.append(0, np.cumsum(values[order]))
