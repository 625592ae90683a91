"""Every length of an instance without rounding, and the ceilings that follow from the widths."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..data.instance import Instance
from ..data.numbers import common_scale
from ..data.placement import Point
from ..data.sections import Flags, Floats, spread, sum_present
from ..data.space import Space

Exact = NDArray[np.object_]
"""Lengths in units of 1 / `scale`: Python integers, or fractions where the input has no small common denominator."""


class Lengths:
    """The widths, the zones and some given points, measured from the low wall. Arrays are in the order of the input."""

    def __init__(self, instance: Instance, space: Space, spacing: Fraction, points: Mapping[str, Point]) -> None:
        count, index, self._sections = len(instance), instance.index, instance.sections
        lows = {name: low for name, (low, _) in instance.zones.items() if low is not None}
        highs = {name: high for name, (_, high) in instance.zones.items() if high is not None}
        given = [instance.widths.values(), lows.values(), highs.values(), [*chain.from_iterable(points.values())]]
        self.scale, (wall, self.size, self.step, *scaled) = common_scale(
            [space.low, space.extent, spacing, *chain.from_iterable(given)], 2
        )
        self.are_whole = type(self.step) is int
        widths, *ends, coordinates = np.split(np.array(scaled, object), np.cumsum([*map(len, given)])[:-1])

        def by_job(names: Mapping[str, object], values: NDArray, default: int | Fraction) -> Exact:
            filled = np.full((count, *values.shape[1:]), default, object)
            filled[[*map(index.__getitem__, names)]] = values
            return filled

        self.halves = by_job(instance.widths, widths // 2 if self.are_whole else widths / 2, 0)
        self.lows = by_job(lows, np.maximum(ends[0] - wall, 0), 0)
        self.highs = by_job(highs, np.minimum(ends[1] - wall, self.size), self.size)
        """The part of each job's zone that lies between the walls."""
        self.points = by_job(points, coordinates.reshape(-1, space.dimensions) - wall, 0)
        """Each job's given point, or zeros."""
        self.has_point: Flags = np.array([name in points for name in instance.ids], bool)
        self.is_present: Flags = self._sections.first < self._sections.last

    def least(self, clearance: Fraction) -> int | Fraction:
        """Return a least clearance in these units. Where every distance is whole, rounding it up changes no verdict."""
        return math.ceil(clearance * self.scale) if self.are_whole else clearance

    def limits(self, clearance: Fraction) -> tuple[Exact, Exact]:
        """Return the lowest and the highest centre of each job, on any axis. One of zero length needs no clearance."""
        margins = np.where(self.is_present, np.array(min(self.least(clearance), self.size), object), 0)
        lows, highs = np.maximum(self.lows, margins), np.minimum(self.highs, self.size - margins)
        return lows + self.halves, highs - self.halves

    def allows_points(self, clearance: Fraction) -> Flags:
        """Return, for each job, whether its given point is within its limits and strictly between the walls."""
        (lowest, highest), low, high = self.limits(clearance), self.points.min(axis=1), self.points.max(axis=1)
        return (low >= lowest) & (high <= highest) & (low > 0) & (high < self.size)

    def rooms(self) -> Exact:
        """Return what each section's widths leave of the distance between the walls."""
        sections = self._sections
        return self.size - 2 * sum_present(sections.first, sections.last, self.halves, len(sections))

    def ceilings(self) -> Floats:
        """Return the clearance that each section would have with its jobs spread evenly, in the units of the range."""
        rooms = (np.maximum(self.rooms(), 0) / self.scale).astype(np.float64)
        return rooms / spread(self._sections.loads, self.points.shape[1])


def even_ceilings(instance: Instance, space: Space) -> Floats:
    """Return the clearance that each section would have with its jobs spread evenly, or 0 where they do not fit."""
    if not space.lines:
        return Lengths(instance, space, space.extent, {}).ceilings()
    extents, sections = [line.extent for line in space.lines], instance.sections
    total = Space(high=sum(extents, Fraction(0)))
    rooms = Lengths(instance, total, total.extent, {}).ceilings() * (sections.loads + 1)
    return np.minimum(rooms / (sections.loads + len(extents)), float(min(extents)))
