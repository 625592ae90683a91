"""The objective that the annealer sees: each slice's clearance replaced by a power mean of its gaps.

The hard minimum is flat wherever a gap does not bind. A slice's *crowding* is Σ gap^-p over its pairs and walls;
crowding^(-1/p) tends to the clearance as p grows, and a move changes it by a few terms. Distances are Chebyshev
distances, so one kernel serves the line and the square.

A power mean has no value at a gap of 0, so with widths every gap is taken to be larger by a fixed *shift*. A pair
may come closer than the least clearance, at a penalty: on a full quay, the way from one order to another leads
through overlap.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.data.sections import Floats, Ints, range_minima
from ...model.integer.range_maxima import Maxima, largest, new_maxima, tabulate
from ...model.integer.window import Window
from ...model.runtime.kernel import approximate, kernel, signed, unsigned
from .cells import FIRST, HALF, LAST, NEW_X, NEW_Y, REACH, X, Y, insert, relocate
from .neighbours import Neighbours, Probe, around, find_near, new_neighbours
from .powers import power_difference, raised, root
from .slices import find_slices

PRECISION = 1e-9
"""Crowding that has fallen to this share of its highest value has lost too many digits, and is summed afresh."""
SHIFT = 0.4
"""The shift, as a share of the mean ceiling."""
FAR = 1e30
LANES = 4
"""Slices are appraised so many at a time, in one vector. The rows are padded for that."""
CLASH = 1e200
"""The overlap of two jobs on one point."""

CROWDING, CHANGE, VALUE, NEW_VALUE, HIGHEST, LEAST, WEIGHT, LENGTH, CEILING, TERMS = range(10)


class Field(NamedTuple):
    jobs: Floats
    """A row per job. NEW_X and NEW_Y differ from X and Y only while a move is on trial. REACH is the largest ceiling
    of its stay, plus the shift; HALF is half its width, less half the shift; FIRST and LAST are its sections."""
    spans: Ints
    """A row per job: its first slice, and the slice after its last."""
    slices: Floats
    """A row for each of CROWDING to TERMS."""
    ceilings: Maxima
    """The largest ceiling in a range of slices is the *reach* of a pair that shares them."""
    neighbours: Neighbours
    window: Window
    dimensions: int
    shift: float
    reference: float
    """A gap of middling size, by which all are divided so that their powers fit a float."""


class Sharpness(NamedTuple):
    power: int
    cutoff: float
    """A pair is ignored beyond this many times its reach."""
    nearest: float
    """A gap counts as at least this, so that its power still fits a float."""
    stiffness: float
    """The penalty for each unit by which a pair is too close."""


def new_field(window: Window, positions: Ints) -> Field:
    """Return the field of these positions. It is ready after `prepare` and a `refresh`."""
    count, dimensions = positions.shape
    shift = max(SHIFT * float(np.average(window.ceilings, weights=window.weights)), 1.0) * bool(window.halves.any())
    jobs = np.zeros((count, 8))
    jobs[:, X : X + dimensions] = jobs[:, NEW_X : NEW_X + dimensions] = positions
    jobs[:, HALF], jobs[:, FIRST], jobs[:, LAST] = window.halves - shift / 2, window.first, window.last
    edges = find_slices(window)
    spans = np.stack([np.searchsorted(edges, window.first, "right") - 1, np.searchsorted(edges, window.last)], axis=1)
    slices, loads = np.zeros((10, len(edges) - 1)), np.maximum.reduceat(window.loads, edges[:-1])
    slices[LENGTH] = np.add.reduceat(window.weights, edges[:-1])
    slices[TERMS] = loads + 1 if dimensions == 1 else 4 * loads
    ceilings = slices[CEILING] = np.minimum.reduceat(window.ceilings, edges[:-1]) + shift
    jobs[:, REACH] = -range_minima(-ceilings, spans[:, 0], spans[:, 1])
    neighbours, reference = (
        new_neighbours(window, dimensions, spans, ceilings),
        math.sqrt(ceilings.min() * ceilings.max()),
    )
    padding = np.repeat(slices[:, -1:], LANES - 1, axis=1)
    padding[LENGTH] = 0
    slices = np.hstack([slices, padding])
    return Field(jobs, spans, slices, new_maxima(slices.shape[1]), neighbours, window, dimensions, shift, reference)


@kernel
def prepare(field: Field) -> None:
    tabulate(field.ceilings, field.slices[CEILING])
    for job in range(len(field.jobs)):
        insert(field.neighbours.cells, field.jobs, job)


@approximate
def _growth(field: Field, sharp: Sharpness, before: float, after: float, reach: float) -> float:
    """Return how much a gap's term grows from one size to another. The term is constant beyond the cutoff."""
    cutoff = max(sharp.cutoff * reach, sharp.nearest)
    old, new = min(max(before, sharp.nearest), cutoff), min(max(after, sharp.nearest), cutoff)
    return power_difference(field.reference / new, field.reference / old, sharp.power)


@approximate
def _add(row: Floats, first: int, last: int, amount: float) -> None:
    for k in range(unsigned(first), unsigned(last)):
        row[k] += amount


@approximate
def _walls(field: Field, sharp: Sharpness, job: int, column: int) -> float:
    """Return the job's terms with the walls, at its present or its new position."""
    total, reach, half = 0.0, field.jobs[job, REACH], field.jobs[job, HALF] - field.shift / 2
    for axis in range(field.dimensions):
        at = field.jobs[job, column + axis]
        for gap in (at - half, field.window.size - at - half):
            if gap <= sharp.cutoff * reach:
                total += _growth(field, sharp, FAR, gap, reach)
    return total


@approximate
def distance(jobs: Floats, one: int, other: int, column: int) -> float:
    """Return the distance from centre to centre, at the present or the new positions."""
    return max(abs(jobs[one, column] - jobs[other, column]), abs(jobs[one, column + 1] - jobs[other, column + 1]))


@approximate
def _appraise(field: Field, sharp: Sharpness, first: int, last: int) -> float:
    """Fill in NEW_VALUE from CROWDING + CHANGE, and return the gain."""
    rows, exponent, gain = field.slices, -field.dimensions / sharp.power, 0.0
    for k in range(unsigned(first), unsigned(last)):
        crowding = max(rows[CROWDING, k] + rows[CHANGE, k], rows[LEAST, k], rows[HIGHEST, k] * 1e-14)
        value = rows[WEIGHT, k] * root(crowding, exponent)
        rows[NEW_VALUE, k] = value
        gain += value - rows[VALUE, k]
    return gain


@approximate
def refresh(field: Field, sharp: Sharpness, first: int, last: int) -> None:
    """Sum the crowding of these slices afresh."""
    rows, jobs, spans = field.slices, field.jobs, field.spans
    for k in range(first, last):
        scale = root(rows[TERMS, k], field.dimensions / sharp.power) * raised(field.reference, field.dimensions)
        rows[WEIGHT, k], rows[LEAST, k] = (
            rows[LENGTH, k] * scale,
            raised(field.reference / rows[CEILING, k], sharp.power),
        )
        rows[CROWDING, k] = rows[CHANGE, k] = rows[HIGHEST, k] = 0.0
    for job in range(len(jobs)):
        begin, end = max(first, spans[job, 0]), min(last, spans[job, 1])
        if begin >= end:
            continue
        _add(rows[CROWDING], begin, end, _walls(field, sharp, job, X))
        for place in range(
            find_near(field.neighbours, jobs, job, around(jobs[job, X], jobs[job, Y], sharp.cutoff, 1.0))
        ):
            other = field.neighbours.near[place]
            if other < job:
                gap = distance(jobs, job, other, X) - (jobs[job, HALF] + jobs[other, HALF])
                reach = largest(field.ceilings, spans[job, 0], min(spans[job, 1], spans[other, 1]))
                _add(
                    rows[CROWDING], begin, max(begin, min(end, spans[other, 1])), _growth(field, sharp, FAR, gap, reach)
                )
    _appraise(field, sharp, first, last)
    for k in range(first, last):
        rows[VALUE, k], rows[HIGHEST, k] = rows[NEW_VALUE, k], rows[CROWDING, k]


@approximate
def span(field: Field, moved: Ints) -> tuple[int, int]:
    """Return the range of slices in which any of these jobs is present, in whole vectors."""
    first, last = field.spans[moved[0], 0], 0
    for job in moved:
        first, last = min(first, field.spans[job, 0]), max(last, field.spans[job, 1])
    return signed(first), signed(last + (first - last) % LANES)


@approximate
def _shift_pair(field: Field, sharp: Sharpness, pair: tuple[int, int], before: float, after: float) -> float:
    """Add to CHANGE what it does to take a pair from one distance to another. Returns the growth of its overlap."""
    (one, other), jobs, spans = pair, field.jobs, field.spans
    first, last = max(spans[one, 0], spans[other, 0]), min(spans[one, 1], spans[other, 1])
    halves, reach = jobs[one, HALF] + jobs[other, HALF], largest(field.ceilings, first, last)
    _add(field.slices[CHANGE], first, last, _growth(field, sharp, before - halves, after - halves, reach))
    needed = halves + field.shift + field.window.least
    return max(needed - after, 0.0) - max(needed - before, 0.0) + CLASH * (after == 0.0)


@approximate
def _shift_among_still(field: Field, sharp: Sharpness, job: int) -> float:
    """Do `_shift_pair` for a moved job and all that stay. With a cell list, a long move looks at each end in turn."""
    jobs, overlap = field.jobs, 0.0
    x, y, new_x, new_y = jobs[job, X], jobs[job, Y], jobs[job, NEW_X], jobs[job, NEW_Y]
    at_once = field.neighbours.listed or max(abs(new_x - x), abs(new_y - y)) < 2 * jobs[job, REACH]
    for part in range(1 if at_once else 2):
        leaving, joining = part == 0, at_once or part == 1
        one, two = (x, y) if leaving else (new_x, new_y), (new_x, new_y) if joining else (x, y)
        count = find_near(field.neighbours, jobs, job, Probe(one[0], one[1], two[0], two[1], sharp.cutoff, 1.0))
        field.neighbours.operations[0] += 5 * count
        for place in range(unsigned(count)):
            other = field.neighbours.near[place]
            if not has_moved(jobs, other):
                before = distance(jobs, job, other, X) if leaving else FAR
                after = distance(jobs, job, other, NEW_X) if joining else FAR
                overlap += _shift_pair(field, sharp, (unsigned(job), unsigned(other)), before, after)
    return overlap


@approximate
def trial(field: Field, sharp: Sharpness, moved: Ints, first: int, last: int) -> float:
    """Return the gain from taking these jobs to their new positions; `first` and `last` are their `span`."""
    jobs, change, overlap = field.jobs, field.slices[CHANGE], 0.0
    for k in range(unsigned(first), unsigned(last)):
        change[k] = 0.0
    for turn in range(len(moved)):
        job = signed(moved[turn])
        amount = _walls(field, sharp, job, NEW_X) - _walls(field, sharp, job, X)
        if amount:
            _add(change, field.spans[job, 0], field.spans[job, 1], amount)
        overlap += _shift_among_still(field, sharp, job)
        for other in moved[:turn]:
            before, after = distance(jobs, job, other, X), distance(jobs, job, other, NEW_X)
            if before != after and jobs[job, FIRST] < jobs[other, LAST] and jobs[other, FIRST] < jobs[job, LAST]:
                overlap += _shift_pair(field, sharp, (unsigned(job), unsigned(other)), before, after)
    return _appraise(field, sharp, first, last) - sharp.stiffness * overlap


@approximate
def has_moved(jobs: Floats, job: int) -> bool:
    return (jobs[job, NEW_X] != jobs[job, X]) | (jobs[job, NEW_Y] != jobs[job, Y])


@approximate
def accept(field: Field, moved: Ints, first: int, last: int) -> bool:
    """Keep the move on trial. Returns whether its slices now need a `refresh`."""
    rows, worn = field.slices, False
    for job in moved:
        relocate(field.neighbours.cells, field.jobs, job)
        field.jobs[job, X], field.jobs[job, Y] = field.jobs[job, NEW_X], field.jobs[job, NEW_Y]
    for k in range(unsigned(first), unsigned(last)):
        crowding = rows[CROWDING, k] + rows[CHANGE, k]
        rows[CROWDING, k], rows[VALUE, k] = crowding, rows[NEW_VALUE, k]
        rows[HIGHEST, k] = max(rows[HIGHEST, k], crowding)
        worn |= crowding < PRECISION * rows[HIGHEST, k]
    return worn


@approximate
def reject(field: Field, moved: Ints) -> None:
    for job in moved:
        field.jobs[job, NEW_X], field.jobs[job, NEW_Y] = field.jobs[job, X], field.jobs[job, Y]
