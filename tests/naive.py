"""The problem as it is defined, with no regard for speed, and small random instances of it."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np

from elbowroom import Instance
from elbowroom.model.problem import Problem
from elbowroom.model.space import Space

NOTE = [(1, 8), (0, 6), (2, 4), (3, 5)]


def random_spans(seed, count, horizon=9, longest=9):
    rng = random.Random(seed)
    return [(a, a + rng.randint(1, longest)) for a in rng.choices(range(horizon), k=count)]


def instance_of(spans, pins=None):
    """The ids are "1", "2", …, and `pins` maps a job's index to its point."""
    ids = tuple(str(job + 1) for job in range(len(spans)))
    pinned = {ids[job]: tuple(map(Fraction, point)) for job, point in (pins or {}).items()}
    return Instance(ids, tuple(a for a, _ in spans), tuple(d for _, d in spans), pins=pinned)


def problem_of(spans, depth=None, dimensions=1, pins=None):
    return Problem(instance_of(spans, pins), Space(dimensions), depth)


def points_of(placement):
    return list(placement.points)


def sections(spans):
    """Each non-empty section's length and jobs."""
    times = sorted({time for a, d in spans if a < d for time in (a, d)})
    for begin, end in itertools.pairwise(times):
        if present := [job for job, (a, d) in enumerate(spans) if a <= begin < d]:
            yield end - begin, present


def clearance(points):
    walls = [min(c, 1 - c) for point in points for c in point]
    pairs = [max(abs(a - b) for a, b in zip(p, q, strict=True)) for p, q in itertools.combinations(points, 2)]
    return min(walls + pairs)


def score(spans, points):
    """None if the placement is infeasible."""
    found = [(length, clearance([points[job] for job in present])) for length, present in sections(spans)]
    return sum(length * d ** len(points[0]) for length, d in found) if all(d > 0 for _, d in found) else None


def optimum(spans, depth, dimensions=1, pins=None):
    """The best score of all the placements on the grid, or None if none is feasible."""
    pins = {job: tuple(map(Fraction, point)) for job, point in (pins or {}).items()}
    size = math.lcm(2**depth, *(c.denominator for point in pins.values() for c in point))
    grid = list(itertools.product(range(size >> depth, size, size >> depth), repeat=dimensions))
    count, kind = len(spans), np.int64 if size < 2**20 and max(max(spans)) < 2**20 else object
    options = [[[int(c * size) for c in pins[job]]] if job in pins else grid for job in range(count)]
    # Job j varies along axis j, so that every sum below broadcasts over all the placements.
    at = [
        np.array(o, kind).reshape([1] * j + [-1] + [1] * (count - 1 - j) + [dimensions]) for j, o in enumerate(options)
    ]
    total, feasible = np.zeros([1] * count, kind), True
    for length, present in sections(spans):
        least = size
        for job in present:
            least = np.minimum(least, np.minimum(at[job], size - at[job]).min(axis=-1))
        for one, other in itertools.combinations(present, 2):
            least = np.minimum(least, abs(at[one] - at[other]).max(axis=-1))
        total, feasible = total + length * least**dimensions, feasible & (least > 0)
    return Fraction(int(total[feasible].max()), size**dimensions) if np.any(feasible) else None
