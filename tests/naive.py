"""The problem as it is defined, with no regard for speed, and small random instances of it."""

import functools
import itertools
import math
import random
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from elbowroom import Instance
from elbowroom.model.data.space import Space
from elbowroom.model.integer.problem import Problem

NOTE = [(1, 8), (0, 6), (2, 4), (3, 5)]


def random_spans(seed, count, horizon=9, longest=9):
    rng = random.Random(seed)
    return [(a, a + rng.randint(1, longest)) for a in rng.choices(range(horizon), k=count)]


def instance_of(spans, pins=None, widths=None, zones=None):
    """The ids are "1", "2", …. The rules map a job's index to its point, its width, and its (low, high)."""
    ids = tuple(str(job + 1) for job in range(len(spans)))
    pins = {job: tuple(map(Fraction, point)) for job, point in (pins or {}).items()}
    rules = {"pins": pins, "widths": widths or {}, "zones": zones or {}}
    by_id = {rule: {ids[job]: value for job, value in values.items()} for rule, values in rules.items()}
    return Instance(ids, tuple(a for a, _ in spans), tuple(d for _, d in spans), **by_id)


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
    return best(Case(spans, pins, step=Fraction(1, 2**depth), dimensions=dimensions))


@dataclass(frozen=True)
class Case:
    """Jobs and all their rules, between the walls 0 and `size`. Solve it as `solve(case.instance, **case.keywords)`."""

    spans: list
    pins: dict = field(default_factory=dict)
    widths: dict = field(default_factory=dict)
    zones: dict = field(default_factory=dict)
    size: Fraction | int = 1
    least: Fraction | int = 0
    step: Fraction | int | None = None
    dimensions: int = 1

    @property
    def instance(self):
        return instance_of(self.spans, self.pins, self.widths, self.zones)

    @property
    def keywords(self):
        return {"dimensions": self.dimensions, "range": (0, self.size), "min_clearance": self.least, "step": self.step}

    @property
    def problem(self):
        return Problem(self.instance, Space.of(self.dimensions, (0, self.size), self.least, self.step))

    def half(self, job):
        return Fraction(self.widths.get(job, 0)) / 2

    def grid(self):
        axis = [Fraction(k * self.step) for k in range(1, math.ceil(Fraction(self.size) / self.step))]
        return list(itertools.product(axis, repeat=self.dimensions))


def only(case, jobs):
    """The case of these jobs alone."""
    rules = {
        r: {jobs.index(j): v for j, v in getattr(case, r).items() if j in jobs} for r in ("pins", "widths", "zones")
    }
    return replace(case, spans=[case.spans[job] for job in jobs], **rules)


def faults(case, points):
    """Every broken rule, as (kind, the indices of its one or two jobs). A job whose point is None is left out."""
    found, placed = set(), [job for job, point in enumerate(points) if point is not None]
    for job in placed:
        point, half, (low, high) = points[job], case.half(job), case.zones.get(job, (None, None))
        to_wall = min(min(c, case.size - c) for c in point)
        broken = {
            "outside": to_wall <= 0 or to_wall < half,
            "too-close": to_wall > 0 and 0 <= to_wall - half < case.least and case.spans[job][0] < case.spans[job][1],
            "zone": (low is not None and point[0] - half < low) or (high is not None and point[0] + half > high),
            "pin": job in case.pins and point != case.pins[job],
            "off-grid": case.step and job not in case.pins and any(c % case.step for c in point),
        }
        found |= {(kind, (job,)) for kind, is_broken in broken.items() if is_broken}
    for one, other in itertools.combinations(placed, 2):
        (a, d), (b, e) = case.spans[one], case.spans[other]
        distance = max(abs(p - q) for p, q in zip(points[one], points[other], strict=True))
        gap = distance - case.half(one) - case.half(other)
        if max(a, b) < min(d, e) and (gap < case.least or not distance):
            found.add(("clash" if gap < 0 or not distance else "too-close", (one, other)))
    return found


def judge(case, points):
    """The objective under the rules, from edge to edge, or None if a rule is broken."""
    return None if faults(case, points) else enumerate_placements(case, [[point] for point in points]).best()


class Placements(NamedTuple):
    """Every combination of the jobs' options, as arrays in which job j varies along axis j. Lengths count `unit`s."""

    feasible: np.ndarray
    scores: np.ndarray
    tightest: np.ndarray
    unit: Fraction
    dimensions: int

    def best(self, among=True):
        chosen = self.feasible & among
        return int(self.scores[chosen].max()) * self.unit**self.dimensions if chosen.any() else None

    def widest(self):
        """The largest least clearance, or None if nothing is feasible."""
        return int(self.tightest[self.feasible].max()) * self.unit if self.feasible.any() else None


def along(job, values, count):
    return np.reshape(values, [1] * job + [-1] + [1] * (count - 1 - job))


def enumerate_placements(case, options=None):
    """`options` lists each job's points, on the grid or off it. By default that is its pin, or the whole grid."""
    count, free = len(case.spans), replace(case, step=None)
    options = options or [[case.pins[job]] if job in case.pins else case.grid() for job in range(count)]
    lengths = [case.size, case.least, *map(case.half, range(count)), *(c for o in options for p in o for c in p)]
    scale = math.lcm(*(Fraction(length).denominator for length in lengths))
    size, halves = int(case.size * scale), [int(case.half(job) * scale) for job in range(count)]
    kind = np.int64 if size < 2**20 and max(max(case.spans)) < 2**20 else object
    shape = list(map(len, options))
    feasible, scores, tightest = np.ones(shape, bool), np.zeros(shape, kind), np.full(shape, size, kind)
    at = []
    for job, points in enumerate(options):
        feasible &= along(job, [not faults(free, [None] * job + [point]) for point in points], count)
        axes = np.array([[int(c * scale) for c in point] for point in points], kind).T
        at.append(np.stack([along(job, axis, count) for axis in axes]))
    for length, present in sections(case.spans):
        gaps = [np.minimum(at[job], size - at[job]).min(axis=0) - halves[job] for job in present]
        for one, other in itertools.combinations(present, 2):
            distance = abs(at[one] - at[other]).max(axis=0)
            gaps.append(distance - halves[one] - halves[other])
            feasible &= distance > 0
        least = functools.reduce(np.minimum, gaps)
        scores, tightest = scores + length * least**case.dimensions, np.minimum(tightest, least)
    feasible &= tightest >= int(case.least * scale)
    return Placements(feasible, scores, tightest, Fraction(1, scale), case.dimensions)


def best(case):
    """The best objective on the case's grid under all its rules, or None if no placement keeps them."""
    return enumerate_placements(case).best()


def random_case(seed, count=4, dimensions=1):
    """A case that is small enough for `best`, and mixes all the rules with pins on and off the grid.

    The input is always usable: each job has a position when alone, and the pins keep the rules. Yet about one case in
    three has no placement. The range is often no multiple of the step.
    """
    rng = random.Random(seed)
    sizes, widths = ([8, 10, 11, Fraction(21, 2)], [0, 0, 1, 2, 3, 4, Fraction(3, 2)]) if dimensions == 1 else ([4], [])
    size, least = rng.choice(sizes), rng.choice([0, 0, Fraction(1, 2), 1, Fraction(4, 3)])
    step = rng.choice([1, 1, 1, 2, Fraction(3, 2)] if dimensions == 1 else [1, 1, Fraction(5, 6)])
    case = Case(random_spans(rng.random(), count, 7, 6), size=size, least=least, step=step, dimensions=dimensions)
    has_widths, has_zones, has_pins = (rng.random() < share for share in (0.8, 0.5, 0.5))

    def fits(changed, job):
        return any(not faults(changed, [None] * job + [point]) for point in changed.grid())

    for job in range(count if widths else 0):
        width = {job: rng.choice(widths)} if has_widths else {}
        zone = {job: (rng.choice([None, 2, Fraction(7, 2)]), rng.choice([None, 6, 8]))} if has_zones else {}
        changed = replace(case, widths=case.widths | width, zones=case.zones | (zone if rng.random() < 0.6 else {}))
        case = changed if fits(changed, job) else case
    for job in rng.sample(range(count), rng.randint(1, min(2, count)) * has_pins):
        pin = tuple(c + rng.choice([0, 0, Fraction(-1, 2), Fraction(-1, 3)]) for c in rng.choice(case.grid()))
        changed = replace(case, pins=case.pins | {job: pin})
        case = case if faults(changed, [changed.pins.get(other) for other in range(count)]) else changed
    return case
