"""Starts on the line whose sequence of points is fitted to each component.

The note's method colours the jobs, and puts colour c at the c-th point of 1/2, 1/4, 3/4, … Any sequence of distinct
points would do as well. A section then has about the clearance of the points up to its highest colour, so the best
sequence solves a small problem of nested jobs, one for each colour.
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...model.data.sections import Floats, Ints, lower_ranges
from ...model.integer.problem import Problem
from ...model.integer.window import Window
from ...model.runtime.budget import Budget
from .annealer import anneal
from .spacing import Spacing

FITTED_POINTS = 11, 7, 17, 5, 13, 23
"""How many points each start fits. The later ones split the widest gap, which annealing does not beat."""
WORK_PER_POINT = 3e-4
"""The nominal seconds of annealing that each fitted point gets."""
LEAST_PEAK = 30
"""At lower loads, annealing the jobs themselves finds as much."""
MOST_COMPONENTS = 400
GOLDEN = 0.618034


def on_fitted_sequences(problem: Problem, colours: Ints, plain: Ints, seed: int) -> Iterator[Ints]:
    """Yield placements that are `plain`, but for the busiest components, whose colours get new points."""
    edges, loads = problem.sections.component_edges, problem.sections.loads
    highest = -lower_ranges(np.zeros_like(loads), problem.first, problem.last, -colours)
    worth = np.add.reduceat(problem.weights * problem.ceilings, edges[:-1])
    busy = np.flatnonzero(np.maximum.reduceat(loads, edges[:-1]) >= LEAST_PEAK)
    busy = busy[np.argsort(-worth[busy])[:MOST_COMPONENTS]]
    for count in FITTED_POINTS if len(busy) else ():
        positions = plain.copy()
        for low, high in zip(edges[busy], edges[busy + 1], strict=True):
            times = np.bincount(highest[low:high], problem.weights[low:high]).astype(np.float64)
            jobs = problem.meeting(low, high)
            points = _best_extension(_fit(times[:count], problem, seed), times, problem.steps)
            if len(set(points) - {0}) == len(times):  # on a coarse grid they may not fit
                positions[jobs, 0] = np.array(points)[colours[jobs]] * problem.step
        yield positions


def _fit(times: Floats, problem: Problem, seed: int) -> list[int]:
    """Return points, in steps, for colours that are each the highest one present for so long."""
    count, size = len(times), problem.steps
    loads, ones = np.arange(1, count + 1), np.ones(count, np.int64)
    window = Window(
        first=loads - 1,
        last=count * ones,
        fixed=np.zeros(count, np.bool_),
        halves=0 * ones,
        lowest=ones,
        highest=(size - 1) * ones,
        weights=times + times.mean() * 1e-6 + 1e-9,
        loads=loads,
        ceilings=size // (loads + 1),
        size=size,
        step=1,
        least=1,
    )
    budget = Budget(WORK_PER_POINT * count, seed)
    annealed = anneal(window, (loads * size // (count + 1))[:, None], True, budget)
    spaced = Spacing(window, annealed).solve(budget.halt)
    return (annealed if spaced is None else spaced)[:, 0].tolist()


def _best_extension(points: list[int], times: Floats, size: int) -> list[int]:
    """Extend the points to one for each colour, by halving or with one generation of thirds, whichever scores most."""
    extensions = [
        _extend(points, len(times), size, thirds) for thirds in range((len(times) // len(points)).bit_length() + 1)
    ]
    return max(extensions, key=lambda found: times[len(points) :] @ np.minimum.accumulate(found[1]))[0]


def _extend(points: list[int], count: int, size: int, thirds: int) -> tuple[list[int], list[int]]:
    """Split the widest gap until there are so many points. Returns them, and the gap that each new one leaves.

    A gap is halved, unless it is of the generation `thirds`. Equal gaps take turns across the range.
    """
    gaps = [(low - high, low * GOLDEN % 1, low, high, 0) for low, high in pairwise(sorted([0, *points, size]))]
    heapq.heapify(gaps)
    added, left = [], []
    while len(points) + len(added) < count:
        _, _, start, end, generation = heapq.heappop(gaps)
        parts = 3 if generation == thirds else 2
        ends = [start + (end - start) * part // parts for part in range(parts + 1)]
        added += ends[1:-1]
        left += [(end - start) // parts] * (parts - 1)
        for low, high in pairwise(ends):
            heapq.heappush(gaps, (low - high, low * GOLDEN % 1, low, high, generation + 1))
    return (points + added)[:count], left[: count - len(points)]
