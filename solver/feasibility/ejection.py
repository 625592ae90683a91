"""Completing a placement by ejection chains: a job that has no room takes the place of others, which go next.

This is a min-conflicts local search. It proves nothing, but it places long, tight schedules that exact search cannot.
"""

import itertools

import numpy as np

from ...model.data.sections import Flags, Ints
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget

USUAL_PRICE, PINNED_PRICE = 1000, 2**44
"""The price of ejecting an average job, and that of a pin, which is beyond any sum of the others."""
PRICE_RISE = 0.1
"""Each time that a job has to eject others, its own price rises by this share of its first, which prevents cycles."""
CELLS_PER_AXIS = 24
"""In the square, a job chooses among at most so many coordinates on each axis."""
COST_EJECTION = 1.2e-4
"""Finding the cheapest cell for one job."""
COST_EJECTION_PER_NEIGHBOUR = 1e-7
"""What each placed neighbour adds to that on the line, and for each row of cells in the square."""


class EjectionSearch:
    """Ejects the jobs that are easiest to place again: the short and the narrow. Prices last from run to run."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng = problem, rng
        bulk = (problem.last - problem.first) * (2.0 * problem.halves + max(problem.least, 1)) ** 2
        prices = np.ceil(USUAL_PRICE * bulk / bulk.mean()).astype(np.int64)
        self._prices = np.where(problem.pinned, PINNED_PRICE, prices)
        self._rises = np.ceil(PRICE_RISE * prices).astype(np.int64)

    def run(self, partial: Ints, patience: float, budget: Budget) -> Ints:
        """Return the fullest placement found. It gives up after `patience` work without finding a fuller one."""
        positions, fullest = partial.copy(), partial
        waiting = np.flatnonzero(partial[:, 0] == 0).tolist()
        fewest, until = len(waiting), budget.spent + patience
        while waiting and budget.spent < until and not budget.is_spent:
            job = waiting.pop(self.rng.integers(len(waiting)))
            waiting += self._place(positions, job, budget)
            if len(waiting) < fewest:
                fullest, fewest, until = positions.copy(), len(waiting), budget.spent + patience
        return fullest

    def _place(self, positions: Ints, job: int, budget: Budget) -> list[int]:
        """Put the job on its cheapest cell, and return the jobs that have no position as a result."""
        problem, step = self.problem, self.problem.step
        others = problem.meeting(problem.first[job], problem.last[job])
        others = others[positions[others, 0] > 0]
        centres = positions[others]
        reach = np.maximum(problem.halves[others] + (problem.halves[job] + problem.least), 1)[:, None]
        first, last = (centres - reach) // step + 1, (centres + reach - 1) // step
        limits = problem.lowest[job] // step, problem.highest[job] // step
        cell = cheapest_cell(first, last, self._prices[others], limits, self.rng, budget)
        if cell is None:
            return [job]
        ejected = others[within(cell[None], first, last)[0]]
        positions[ejected], positions[job] = 0, cell * step
        self._prices[job] += self._rises[job] * bool(len(ejected))
        return ejected.tolist()


def cheapest_cell(
    first: Ints, last: Ints, prices: Ints, limits: tuple[int, int], rng: np.random.Generator, budget: Budget
) -> Ints | None:
    """Return the cell within the limits at which the boxes that hold it cost least, or None if pins deny them all.

    Each box is the cells from `first` to `last` that one neighbour denies. Among equals, the lowest cell wins.
    """
    (lowest, highest), dimensions = limits, first.shape[1]
    budget.charge(COST_EJECTION + COST_EJECTION_PER_NEIGHBOUR * len(first) * CELLS_PER_AXIS ** (dimensions - 1))
    if lowest > highest:
        return None
    # Going up an axis, the price falls only just past a box.
    axes = [np.sort(np.append(lowest, ends[(ends >= lowest) & (ends < highest)] + 1)) for ends in last.T]
    if dimensions == 1:
        cells = axes[0][:, None]
        totals = _sum_up_to(first[:, 0], prices, axes[0]) - _sum_up_to(last[:, 0] + 1, prices, axes[0])
    else:
        axes = [np.sort(rng.permutation(np.unique(axis))[:CELLS_PER_AXIS]) for axis in axes]
        cells = np.array(list(itertools.product(*axes)))
        across, up = (within(axes[k][:, None], first[:, k, None], last[:, k, None]) for k in (0, 1))
        totals = ((across * prices.astype(np.float64)) @ up.T).ravel()
    return cells[totals.argmin()] if totals.min() < PINNED_PRICE else None


def within(cells: Ints, first: Ints, last: Ints) -> Flags:
    """Return, for each cell and each box from `first` to `last`, whether the cell lies in the box."""
    return np.asarray(((cells[:, None] >= first) & (cells[:, None] <= last)).all(axis=2))


def _sum_up_to(keys: Ints, values: Ints, ends: Ints) -> Ints:
    """Return, for each of the ends, the sum of the values whose keys are no larger."""
    order = np.argsort(keys)
    return np.append(0, np.cumsum(values[order]))[np.searchsorted(keys[order], ends, "right")]
