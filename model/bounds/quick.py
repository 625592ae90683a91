"""The quick bound: the ceiling, less the chain cuts between neighbouring sections, in one pass and whole numbers."""

import math
import operator
from fractions import Fraction
from functools import cache

import numpy as np

from ..data.instance import Instance
from ..data.placement import Point
from ..data.sections import Sections, lower_ranges, spread, sum_present
from ..data.space import Space
from .square.quick import nearby_cuts

SCALE = math.lcm(*range(1, 43)) << 64
"""The distance between the walls. It divides evenly by any small load and dyadic grid; other quotients round up."""
TIME_BITS = 16
"""Multipliers are whole numbers of 2^-16 of the lengths' common divisor."""


def quick_bound(instance: Instance, space: Space, depth: int | None = None) -> Fraction:
    """A bound on every placement that keeps the pins, widths and zones: on the grid, if there is a depth or a step."""
    sections = instance.sections
    unit = math.gcd(*sections.lengths.tolist())
    lengths = [length // unit << TIME_BITS for length in sections.lengths.tolist()]
    rooms = _rooms(instance, space)
    ceilings = _keep_from_walls(instance, space, _even_spreads(instance, space, depth, rooms))
    total = sum(map(operator.mul, lengths, ceilings if space.dimensions == 1 else (c * c for c in ceilings)))
    if space.dimensions == 1:
        total -= _neighbour_cuts(sections, lengths, ceilings, rooms)
    else:
        total -= nearby_cuts(sections, lengths, ceilings, SCALE)
    return Fraction(max(total, 0) * unit, SCALE**space.dimensions << TIME_BITS) * instance.tick * space.volume


def _rooms(instance: Instance, space: Space) -> list[int]:
    """What each section's widths leave of the distance between the walls."""
    sections = instance.sections
    if not instance.has_widths:
        return [SCALE] * len(sections)
    top, bottom = (SCALE / space.extent).as_integer_ratio()
    widths = np.array([w.numerator * top // (w.denominator * bottom) for w in instance.widths.values()], object)
    jobs = [instance.index[name] for name in instance.widths]
    taken = sum_present(sections.first[jobs], sections.last[jobs], widths, len(sections))
    return np.maximum(SCALE - taken, 0).tolist()


def _even_spreads(instance: Instance, space: Space, depth: int | None, rooms: list[int]) -> list[int]:
    """Each section's room divided by its gaps. Where every gap is whole steps of a grid, so is the result."""
    gaps, spacing = spread(instance.sections.loads, space.dimensions).tolist(), space.spacing(depth)
    if instance.has_widths:
        return [-(-room // count) for room, count in zip(rooms, gaps, strict=True)]
    anchors = {space.high, *(coordinate for pin in instance.pins.values() for coordinate in pin)}
    if spacing and not any((anchor - space.low) % spacing for anchor in anchors):
        steps = space.extent // spacing
        even = {count: -(-(steps // count) * SCALE // steps) for count in set(gaps)}
    else:
        even = {count: -(-SCALE // count) for count in set(gaps)}
    return list(map(even.__getitem__, gaps))


def _keep_from_walls(instance: Instance, space: Space, ceilings: list[int]) -> list[int]:
    """Lower the ceilings to the distance that a pin or a zone lets a job get from the walls."""
    sections, names = instance.sections, list(instance.pins.keys() | instance.zones.keys())
    if not names:
        return ceilings

    @cache
    def farthest(pin: Point | None, zone: tuple[Fraction, Fraction], width: Fraction) -> int:
        low, high = (max(pin) - width / 2, min(pin) + width / 2) if pin else zone
        return max(0, math.ceil((min(high - space.low, space.high - low) - width) / space.extent * SCALE))

    found = [
        farthest(instance.pins.get(name), instance.zone_of(name, space), instance.width_of(name)) for name in names
    ]
    distances, ranks = np.unique(np.array([*found, SCALE], object), return_inverse=True)
    jobs = np.array([instance.index[name] for name in names])
    first, last = sections.first[jobs], sections.last[jobs]
    present = first < last
    nearest = lower_ranges(np.full(len(sections), ranks[-1]), first[present], last[present], ranks[:-1][present])
    return list(map(min, ceilings, distances[nearest].tolist()))


def _neighbour_cuts(sections: Sections, lengths: list[int], ceilings: list[int], rooms: list[int]) -> int:
    """The gain from the simplest chain cuts, with greedy multipliers, the lowest loads first.

    If m of a section's N jobs are missing from its neighbour, then 2m·d + (N + 1 − 2m)·d' ≤ its room. Each unit of
    the multiplier uses up that much of the two lengths, and lowers the bound by the cut's excess at the ceilings.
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
        excess = a * ceilings[one] + b * ceilings[other] - rooms[one]
        if excess > 0:
            multiplier = min(left[one] // a, left[other] // b)
            left[one] -= a * multiplier
            left[other] -= b * multiplier
            gain += multiplier * excess
    return gain
