"""The objective that the annealer sees: each section's clearance replaced by a power mean of its distances.

The hard minimum is flat wherever a gap does not bind. A section's *crowding* is Σ distance^-p over its pairs and
walls; crowding^(-1/p) tends to the clearance as p grows, and a move changes it by a few terms. Distances are Chebyshev
distances, so one kernel serves the line and the square.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.kernel import approximate, signed, unsigned
from ...model.sections import Floats, Ints, range_minima
from ...model.window import Window, meeting_pairs

NEAREST = 1e-4
"""A distance counts as at least this share of the reference, so that its 64th power still fits a float."""
PRECISION = 1e-9
"""Crowding that has fallen to this share of its highest value has lost too many digits, and is summed afresh."""
NEGLIGIBLE = 0.02
"""A pair is ignored beyond the distance at which it adds this share of what a gap at the ceiling adds."""
CLASH = -1e200
"""The gain of a move that puts two jobs on one point."""

X, Y, NEW_X, NEW_Y, REACH = range(5)
CROWDING, CHANGE, VALUE, NEW_VALUE, HIGHEST, LEAST, WEIGHT = range(7)


class Field(NamedTuple):
    jobs: Floats
    """A row per job, X to REACH. NEW_X and NEW_Y differ from X and Y only while a move is on trial."""
    sections: Floats
    """A row for each of CROWDING to WEIGHT."""
    start: Ints
    met: NDArray[np.uint32]
    """Job j meets the jobs `met[start[j]:start[j + 1]]`, which are in order of arrival."""
    reach: NDArray[np.float32]
    """For each entry of `met`, the largest ceiling that the two jobs share."""
    near: NDArray[np.uint32]
    window: Window
    dimensions: int
    reference: float


class Sharpness(NamedTuple):
    power: int
    cutoff: float


def new_field(window: Window, positions: Ints) -> Field:
    count, dimensions = positions.shape
    jobs = np.zeros((count, 5))
    jobs[:, X : X + dimensions] = jobs[:, NEW_X : NEW_X + dimensions] = positions
    jobs[:, REACH] = window.reach()
    earlier, later = meeting_pairs(window)
    owner, met = np.append(later, earlier), np.append(earlier, later).astype(np.uint32)
    start = np.append(0, np.cumsum(np.bincount(owner, minlength=count)))
    reference = float(np.sqrt(float(window.ceilings.min()) * window.ceilings.max()))
    sections, near = np.zeros((7, len(window.loads))), np.zeros(count + 1, np.uint32)
    reach = -range_minima(-window.ceilings, window.first[later], np.minimum(window.last[earlier], window.last[later]))
    order = np.argsort(owner.astype(np.min_scalar_type(count)), kind="stable")
    return Field(
        jobs,
        sections,
        start,
        met[order],
        np.tile(reach.astype(np.float32), 2)[order],
        near,
        window,
        dimensions,
        reference,
    )


@approximate
def _power(base: float, power: int) -> float:
    result = 1.0
    while power:
        result = result * base if power & 1 else result
        base, power = base * base, power >> 1
    return result


@approximate
def _term(field: Field, sharp: Sharpness, distance: float, cutoff: float) -> float:
    return _power(min(field.reference / distance, 1 / NEAREST), sharp.power) if distance <= cutoff else 0.0


@approximate
def _change(field: Field, sharp: Sharpness, before: float, after: float, cutoff: float) -> float:
    """The difference of two terms, without a branch on either distance."""
    old = min(field.reference / before, 1 / NEAREST) * (before <= cutoff)
    new = min(field.reference / after, 1 / NEAREST) * (after <= cutoff)
    old_term = new_term = 1.0
    power = sharp.power
    while power:
        if power & 1:
            old_term, new_term = old_term * old, new_term * new
        old, new, power = old * old, new * new, power >> 1
    return new_term - old_term


@approximate
def _root(crowding: float, exponent: float) -> float:
    """crowding^exponent to seven digits. Unlike the library's `pow`, this is plain arithmetic, which vectorises."""
    bits = np.float64(crowding).view(np.int64)
    twos = (bits - 0x3FE6A09E667F3BCD) >> 52  # leaves a mantissa between 1/√2 and √2
    mantissa = np.int64(bits - (twos << 52)).view(np.float64)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    t = s * s
    log2 = exponent * (twos + s * (2.885390082 + t * (0.961796694 + t * (0.577078016 + t * 0.412198583))))
    whole = np.floor(log2 + 0.5)
    r = (log2 - whole) * 0.693147181
    series = 1.0 + r * (1.0 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720))))))
    return series * np.int64((np.int64(whole) + 1023) << 52).view(np.float64)


@approximate
def _add(row: Floats, first: int, last: int, amount: float) -> None:
    for k in range(unsigned(first), unsigned(last)):
        row[k] += amount


@approximate
def _walls(field: Field, sharp: Sharpness, job: int, column: int) -> float:
    total, cutoff = 0.0, sharp.cutoff * field.jobs[job, REACH]
    for axis in range(field.dimensions):
        at = field.jobs[job, column + axis]
        total += _term(field, sharp, at, cutoff) + _term(field, sharp, field.window.size - at, cutoff)
    return total


@approximate
def _distance(jobs: Floats, one: int, other: int, column: int) -> float:
    return max(abs(jobs[one, column] - jobs[other, column]), abs(jobs[one, column + 1] - jobs[other, column + 1]))


@approximate
def _appraise(field: Field, sharp: Sharpness, first: int, last: int) -> float:
    """Fill in NEW_VALUE from CROWDING + CHANGE, and return the gain."""
    rows, exponent, gain = field.sections, -field.dimensions / sharp.power, 0.0
    for k in range(unsigned(first), unsigned(last)):
        crowding = max(rows[CROWDING, k] + rows[CHANGE, k], rows[LEAST, k], rows[HIGHEST, k] * 1e-14)
        value = rows[WEIGHT, k] * _root(crowding, exponent)
        rows[NEW_VALUE, k] = value
        gain += value - rows[VALUE, k]
    return gain


@approximate
def refresh(field: Field, sharp: Sharpness, first: int, last: int) -> None:
    """Sum the crowding of these sections afresh."""
    rows, window, jobs = field.sections, field.window, field.jobs
    for k in range(first, last):
        terms = window.loads[k] + 1 if field.dimensions == 1 else 4 * window.loads[k]
        scale = _root(float(terms), field.dimensions / sharp.power) * _power(field.reference, field.dimensions)
        rows[WEIGHT, k] = window.weights[k] * scale
        rows[LEAST, k] = _term(field, sharp, float(window.ceilings[k]), window.size)
        rows[CROWDING, k] = rows[CHANGE, k] = rows[HIGHEST, k] = 0.0
    for job in range(len(jobs)):
        begin, end = max(first, window.first[job]), min(last, window.last[job])
        if begin >= end:
            continue
        _add(rows[CROWDING], begin, end, _walls(field, sharp, job, X))
        for entry in range(field.start[job], field.start[job + 1]):
            other = field.met[entry]
            if other > job:
                break
            term = _term(field, sharp, _distance(jobs, job, other, X), sharp.cutoff * field.reach[entry])
            if term:
                _add(rows[CROWDING], begin, min(end, signed(window.last[other])), term)
    _appraise(field, sharp, first, last)
    for k in range(first, last):
        rows[VALUE, k], rows[HIGHEST, k] = rows[NEW_VALUE, k], rows[CROWDING, k]


@approximate
def _gather_near(field: Field, sharp: Sharpness, job: int) -> int:
    """The entries of `met` that are near the job before or after its move. There is no branch here to mispredict."""
    jobs, count = field.jobs, unsigned(0)
    x, y, new_x, new_y = jobs[job, X], jobs[job, Y], jobs[job, NEW_X], jobs[job, NEW_Y]
    for entry in range(unsigned(field.start[job]), unsigned(field.start[job + 1])):
        other = field.met[entry]
        before, after = abs(jobs[other, X] - x), abs(jobs[other, NEW_X] - new_x)
        if field.dimensions == 2:
            before, after = max(before, abs(jobs[other, Y] - y)), max(after, abs(jobs[other, NEW_Y] - new_y))
        field.near[count] = entry
        count += unsigned(min(before, after) <= sharp.cutoff * field.reach[entry])
    return signed(count)


@approximate
def span(field: Field, moved: Ints) -> tuple[int, int]:
    first, last = field.window.first[moved[0]], 0
    for job in moved:
        first, last = min(first, field.window.first[job]), max(last, field.window.last[job])
    return signed(first), signed(last)


@approximate
def trial(field: Field, sharp: Sharpness, moved: Ints, first: int, last: int) -> float:
    """The gain from taking these jobs to their new positions; `first` and `last` are their `span`."""
    jobs, window, change = field.jobs, field.window, field.sections[CHANGE]
    for k in range(unsigned(first), unsigned(last)):
        change[k] = 0.0
    for turn in range(len(moved)):
        job = signed(moved[turn])
        begin, end = window.first[job], window.last[job]
        amount = _walls(field, sharp, job, NEW_X) - _walls(field, sharp, job, X)
        if amount:
            _add(change, begin, end, amount)
        for place in range(_gather_near(field, sharp, job)):
            entry = unsigned(field.near[place])
            other = field.met[entry]
            before, after = _distance(jobs, job, other, X), _distance(jobs, job, other, NEW_X)
            if after == 0.0:
                return CLASH
            if len(moved) > 1 and (before == after or (other < job and has_moved(jobs, other))):
                continue
            amount = _change(field, sharp, before, after, sharp.cutoff * field.reach[entry])
            _add(change, max(begin, window.first[other]), min(end, window.last[other]), amount)
    return _appraise(field, sharp, first, last)


@approximate
def has_moved(jobs: Floats, job: int) -> bool:
    return jobs[job, NEW_X] != jobs[job, X] or jobs[job, NEW_Y] != jobs[job, Y]


@approximate
def accept(field: Field, moved: Ints, first: int, last: int) -> bool:
    """Keep the move on trial. Returns whether its sections now need a `refresh`."""
    rows, worn = field.sections, False
    for job in moved:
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
