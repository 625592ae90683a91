"""The quick bound: the ceiling, less the chain cuts between neighbouring sections, in one pass and whole numbers."""

import math
from fractions import Fraction

import numpy as np

from ..data.instance import Instance
from ..data.sections import Ints, Sections, lower_ranges, spread
from ..data.space import Space
from ..integer.lengths import Exact, Lengths
from .square.quick import nearby_cuts

SCALE = math.lcm(*range(1, 43)) << 64
"""The distance between the walls. It divides evenly by any small load and dyadic grid; other quotients round up."""
TIME_BITS = 16
"""Multipliers are whole numbers of 2^-16 of the durations' common divisor."""


def quick_bound(instance: Instance, space: Space, depth: int | None = None) -> Fraction:
    """Return a bound on every placement that keeps the pins, widths and zones: on the grid, if there is one."""
    sections, spacing = instance.sections, space.spacing(depth)
    if not len(sections):
        return Fraction(0)
    unit = math.gcd(*sections.lengths.tolist())
    durations = np.array((sections.lengths // unit).astype(object) << TIME_BITS, object)
    lengths = None
    if instance.has_widths or instance.pins or instance.zones:
        lengths = Lengths(instance, space, space.extent, instance.pins)
    gaps = spread(sections.loads, space.dimensions)
    if lengths and instance.has_widths:
        rooms = _scaled_up(np.maximum(lengths.rooms(), 0), lengths)
        ceilings = (rooms - 1) // gaps + 1
    else:
        rooms, ceilings = np.full(len(sections), SCALE, object), _even_spreads(instance, space, spacing, gaps)
    if lengths and (instance.pins or instance.zones):
        ceilings = np.minimum(ceilings, _distances_to_walls(sections, lengths))
    if space.dimensions == 1:
        total = _with_neighbour_cuts(sections, durations, ceilings, rooms)
    else:
        gain = nearby_cuts(sections, durations.tolist(), ceilings.tolist(), SCALE)
        total = int((durations * ceilings * ceilings).sum()) - gain
    return Fraction(max(total, 0) * unit, SCALE**space.dimensions << TIME_BITS) * instance.tick * space.volume


def _scaled_up(values: Exact, lengths: Lengths) -> Exact:
    """Convert lengths to the units in which the walls are `SCALE` apart, and round them up."""
    top, bottom = Fraction(SCALE, lengths.size).as_integer_ratio()
    return -(values * -top // bottom)


def _even_spreads(instance: Instance, space: Space, spacing: Fraction | None, gaps: Ints) -> Exact:
    """Return the range divided by each section's gaps. Where every gap is whole steps of a grid, so is the result."""
    anchors = {space.high, *(coordinate for pin in instance.pins.values() for coordinate in pin)}
    counts = np.arange(1, gaps.max() + 1).astype(object)
    if spacing and not any((anchor - space.low) % spacing for anchor in anchors):
        steps = space.extent // spacing
        return (-(steps // counts * -SCALE // steps))[gaps - 1]
    return (-(-SCALE // counts))[gaps - 1]


def _distances_to_walls(sections: Sections, lengths: Lengths) -> Exact:
    """Return, for each section, how far from the walls its pins and zones let all of its jobs get."""
    jobs = np.flatnonzero(lengths.is_present & (lengths.has_point | (lengths.highs - lengths.lows < lengths.size)))
    halves, points = lengths.halves[jobs], lengths.points[jobs]
    lowest = np.where(lengths.has_point[jobs], points.max(axis=1), lengths.lows[jobs] + halves)
    highest = np.where(lengths.has_point[jobs], points.min(axis=1), lengths.highs[jobs] - halves)
    distances = _scaled_up(np.maximum(np.minimum(highest, lengths.size - lowest) - halves, 0), lengths)
    order = np.argsort(distances.astype(np.float64))
    first, last = sections.first[jobs[order]], sections.last[jobs[order]]
    nearest = lower_ranges(np.full(len(sections), len(jobs)), first, last, np.arange(len(jobs)))
    return np.append(distances[order], np.array(SCALE, object))[nearest]


def _with_neighbour_cuts(sections: Sections, durations: Exact, ceilings: Exact, rooms: Exact) -> int:
    """Return the bound that the simplest chain cuts give with greedy multipliers, taken up each slope of the load.

    If m of a section's N jobs are missing from its neighbour, then 2m·d + (N + 1 − 2m)·d' ≤ its room. A multiplier on
    that cut takes over so much of the two durations, and the rest of each duration counts at its ceiling.
    """
    count, loads = len(sections), sections.loads
    arriving = np.bincount(sections.first[sections.first < sections.last], minlength=count)[1:]
    leaving = loads[:-1] + arriving - loads[1:]
    own, neighbour = np.r_[1:count, count - 2 : -1 : -1], np.r_[: count - 1, count - 1 : 0 : -1]
    split = 2 * np.append(arriving, leaving[::-1])
    whole, rough = loads[own] + 1 - split, ceilings.astype(np.float64)
    violated = split * rough[own] + whole * rough[neighbour] > rooms.astype(np.float64)[own] * (1 + 1e-14)
    useful = np.flatnonzero((whole > 0) & (loads[neighbour] < loads[own]) & violated)
    left, multipliers = durations.tolist(), []
    for one, other, a, b in zip(*(column[useful].tolist() for column in (own, neighbour, split, whole)), strict=True):
        most, also = left[one] // a, left[other] // b
        multiplier = most if most < also else also  # much faster than calling `min`
        left[one] -= a * multiplier
        left[other] -= b * multiplier
        multipliers.append(multiplier)
    return np.array(left, object) @ ceilings + np.array(multipliers, object) @ rooms[own[useful]]
