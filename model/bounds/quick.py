"""A bound in one pass and whole numbers: the ceiling, less what neighbouring sections cannot both have."""

import math
import operator
from fractions import Fraction

import numpy as np

from ..instance import Instance
from ..sections import Sections, lower_ranges, spread
from ..space import Space

SCALE = math.lcm(*range(1, 43)) << 64
"""The distance between the walls. It divides evenly by any small load and any grid; other quotients round up."""
TIME_BITS = 16
"""Multipliers are whole numbers of 2^-16 of the lengths' common divisor."""


def quick_bound(instance: Instance, space: Space, depth: int | None = None) -> Fraction:
    """A bound on every placement at `depth`, or on every real one if that is None. It honours pins."""
    sections = instance.sections
    unit = math.gcd(*sections.lengths.tolist())
    lengths = [length // unit << TIME_BITS for length in sections.lengths.tolist()]
    ceilings = _ceilings(instance, space, depth)
    total = sum(map(operator.mul, lengths, ceilings if space.dimensions == 1 else (c * c for c in ceilings)))
    if space.dimensions == 1:
        total -= _neighbour_cuts(sections, lengths, ceilings)
    return Fraction(total * unit, SCALE**space.dimensions << TIME_BITS) * instance.tick * space.volume


def _ceilings(instance: Instance, space: Space, depth: int | None) -> list[int]:
    sections = instance.sections
    shares = [[space.to_unit(coordinate) for coordinate in pin] for pin in instance.pins.values()]
    gaps = spread(sections.loads, space.dimensions).tolist()
    if depth is not None and all((share * 2**depth).denominator == 1 for pin in shares for share in pin):
        even = {count: 2**depth // count * (SCALE >> depth) for count in set(gaps)}
    else:
        even = {count: -(-SCALE // count) for count in set(gaps)}
    ceilings = list(map(even.__getitem__, gaps))
    if not shares:
        return ceilings
    jobs = np.array([instance.index[name] for name in instance.pins])
    to_wall = np.array([max(0, math.ceil(min(min(pin), 1 - max(pin)) * SCALE)) for pin in shares] + [SCALE], object)
    distances, ranks = np.unique(to_wall, return_inverse=True)
    first, last = sections.first[jobs], sections.last[jobs]
    present = first < last
    nearest = lower_ranges(np.full(len(sections), ranks[-1]), first[present], last[present], ranks[:-1][present])
    return list(map(min, ceilings, distances[nearest].tolist()))


def _neighbour_cuts(sections: Sections, lengths: list[int], ceilings: list[int]) -> int:
    """The gain from the simplest chain cuts, with greedy multipliers, the lowest loads first.

    If m of a section's N jobs are missing from its neighbour, then 2m·d + (N + 1 − 2m)·d' ≤ 1. Each unit of the
    multiplier uses up that much of the two lengths, and lowers the bound by the cut's excess at the ceilings.
    """
    count, loads = len(sections), sections.loads
    arriving = np.bincount(sections.first[sections.first < sections.last], minlength=count)[1:]
    leaving = loads[:-1] + arriving - loads[1:]
    own, neighbour = np.r_[1:count, : count - 1], np.r_[: count - 1, 1:count]
    split = 2 * np.append(arriving, leaving)
    whole = loads[own] + 1 - split
    useful = np.flatnonzero((whole > 0) & (loads[neighbour] < loads[own]))
    useful = useful[np.argsort(loads[own[useful]], kind="stable")]
    left, gain = lengths.copy(), 0
    for one, other, a, b in zip(*(column[useful].tolist() for column in (own, neighbour, split, whole)), strict=True):
        excess = a * ceilings[one] + b * ceilings[other] - SCALE
        if excess > 0:
            multiplier = min(left[one] // a, left[other] // b)
            left[one] -= a * multiplier
            left[other] -= b * multiplier
            gain += multiplier * excess
    return gain
