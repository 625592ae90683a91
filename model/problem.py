"""An instance on a grid: the integer form that the searches work in, and the way back to the user's units."""

import math
import operator
from fractions import Fraction
from functools import cached_property

import numpy as np

from .errors import InfeasibleError, InputError
from .instance import Instance
from .options import MAX_DEPTH
from .placement import Placement, Point
from .sections import Flags, Floats, Ints, count_present, lower_ranges, range_minima, spread
from .sequences import grid_depth
from .space import Space, spell_point
from .window import Window

SPARE_BITS = 12
"""By default the tightest ceiling is 2^12 steps or more, so that rounding costs far less than 0.1%."""


class Problem:
    """The jobs that are ever present, in order of arrival, between the walls 0 and `size`.

    The unit is one grid step, or a fraction of it if that lets an off-grid pin be a whole number. A pin for which
    no such unit exists is rounded, and `slack` then says by how much a clearance may be off.
    """

    def __init__(self, instance: Instance, space: Space, depth: int | None = None) -> None:
        self.instance, self.space, self.sections = instance, space, instance.sections
        self.dimensions = space.dimensions
        side = int(spread(np.array(self.sections.peak), self.dimensions)) - 1
        self.depth = min(MAX_DEPTH, side.bit_length() + SPARE_BITS) if depth is None else depth
        present = np.flatnonzero(self.sections.first < self.sections.last)
        self.jobs: Ints = present[np.lexsort((self.sections.last[present], self.sections.first[present]))]
        self.first, self.last = self.sections.first[self.jobs], self.sections.last[self.jobs]
        self._frontier = np.maximum.accumulate(self.last)

        shares = {instance.index[name]: self._pin_shares(name, pin) for name, pin in instance.pins.items()}
        needed = math.lcm(*((share * 2**self.depth).denominator for pin in shares.values() for share in pin))
        self.step = min(needed, 2 ** (MAX_DEPTH + 1 - self.depth))
        self.size = self.step << self.depth
        self.slack = 0 if self.step == needed else 2
        pins = np.zeros((len(instance), self.dimensions), np.int64)
        for job, pin in shares.items():
            pins[job] = [self._pin_units(share) for share in pin]
        self.pins: Ints = pins[self.jobs]
        self.pinned: Flags = self.pins[:, 0] > 0

        self._time_unit = math.gcd(*self.sections.lengths.tolist()) or 1
        self.lengths: list[int] = (self.sections.lengths // self._time_unit).tolist()
        # Past 2^53 a float has gaps. Rounding up keeps every bound that is computed from the weights a bound.
        weights = np.array(self.lengths, np.float64)
        self.weights: Floats = np.where(weights < 2**53, weights, np.nextafter(weights, np.inf))
        self._refuse_clashing_pins()
        self._refuse_shallow_depth()

    def _pin_shares(self, name: str, pin: Point) -> Point:
        where = self.instance.source.locate(self.instance.index[name])
        if len(pin) != self.dimensions:
            raise InputError(
                f"{where}the pin of {name!r} has {len(pin)} coordinate(s), but the problem has {self.dimensions} "
                "dimension(s); use a pin column on the line, and pin_x and pin_y with --dimensions 2"
            )
        if not self.space.holds(pin):
            walls = spell_point((self.space.low, self.space.high))
            raise InputError(
                f"{where}{name!r} is pinned at {spell_point(pin)}, outside the walls {walls}; "
                "correct the pin, or give the walls with --range LOW HIGH"
            )
        return tuple(map(self.space.to_unit, pin))

    def _pin_units(self, share: Fraction) -> int:
        """An off-grid pin is never rounded onto the grid, where it would take a point from the free jobs."""
        below = math.floor(share * self.size)
        return below + (below != share * self.size and below % self.step == 0)

    def _refuse_clashing_pins(self) -> None:
        latest: dict[tuple[int, ...], int] = {}
        for job in np.flatnonzero(self.pinned).tolist():
            point = tuple(self.pins[job].tolist())
            if point in latest and self.last[latest[point]] > self.first[job]:
                entries = int(self.jobs[latest[point]]), int(self.jobs[job])
                one, other = (self.instance.ids[entry] for entry in entries)
                raise InputError(
                    f"{self.instance.source.locate(*entries)}{one!r} and {other!r} meet, but both are pinned at "
                    f"{spell_point(self.instance.pins[one])}, or too near it to tell apart; move or remove one pin"
                )
            latest[point] = job

    def _refuse_shallow_depth(self) -> None:
        between = np.flatnonzero((self.pins % self.step).any(axis=1))
        loads = self.sections.loads - count_present(self.first[between], self.last[between], len(self.sections))
        if loads.max(initial=0) > self.capacity:
            section = int(loads.argmax())
            load, when = int(loads[section]), self.instance.spell_time(int(self.sections.begins[section]))
            enough = grid_depth(load - 1, self.dimensions)
            newest = np.searchsorted(self.first, section, "right") - 1
            raise InfeasibleError(
                f"{self.instance.source.locate(int(self.jobs[newest]))}{load} jobs are present at time {when}, but "
                f"depth {self.depth} has only {self.capacity} position(s); use --depth {enough} or more"
            )

    @property
    def capacity(self) -> int:
        """The number of points on the grid."""
        return (2**self.depth - 1) ** self.dimensions

    @cached_property
    def ceilings(self) -> Ints:
        """No clearance exceeds an even spread of its section's jobs, nor the distance from a pin to a wall."""
        ceilings = self.size // spread(self.sections.loads, self.dimensions)
        pins = self.pins[self.pinned]
        to_wall = np.minimum(pins, self.size - pins).min(axis=1)
        return lower_ranges(ceilings, self.first[self.pinned], self.last[self.pinned], to_wall)

    @cached_property
    def classes(self) -> Ints:
        """The lowest load that each job sees."""
        return range_minima(self.sections.loads, self.first, self.last)

    def meeting(self, low: int, high: int) -> Ints:
        """The jobs present in any of the sections from `low` up to `high`."""
        begin, end = np.searchsorted(self._frontier, low, "right"), np.searchsorted(self.first, high)
        return begin + np.flatnonzero(self.last[begin:end] > low)

    def window(self, low: int, high: int) -> tuple[Ints, Window]:
        """These sections as a problem of their own, in which only pins are fixed; and its jobs."""
        jobs = self.meeting(low, high)
        first, last = np.maximum(self.first[jobs], low) - low, np.minimum(self.last[jobs], high) - low
        parts = self.weights[low:high], self.sections.loads[low:high], self.ceilings[low:high]
        return jobs, Window(first, last, self.pinned[jobs], *parts, self.size, self.step)

    @cached_property
    def whole(self) -> Window:
        return self.window(0, len(self.sections))[1]

    def score(self, clearances: Ints, low: int = 0) -> int:
        """The exact sum of length × clearance, or its square, over the sections from `low` on."""
        lengths = self.lengths[low : low + len(clearances)]
        return sum(map(operator.mul, lengths, (clearances**self.dimensions).tolist()))

    @cached_property
    def unit(self) -> Fraction:
        """What one point of `score` is worth in the user's units."""
        return self._time_unit * self.instance.tick * self.space.volume / self.size**self.dimensions

    def bound(self, score: int) -> Fraction:
        """A bound on `score` as a bound on the true objective, allowing for rounded pins."""
        error = self.slack * (1 if self.dimensions == 1 else self.size + self.slack)
        return (score + error * sum(self.lengths)) * self.unit

    def off_grid_bound(self, bound: Fraction) -> Fraction | None:
        """From a bound on the grid, one on all real positions; for the line without pins.

        Take any real placement, shrink it by n + 1 steps, add its rank in steps to each position, and round down.
        That is on the grid, and every gap is at least the shrunken one.
        """
        kept = 1 - Fraction(len(self.jobs) + 1, 2**self.depth)
        return bound / kept if kept > 0 and self.dimensions == 1 and not self.instance.pins else None

    def placement(self, positions: Ints) -> Placement:
        """Positions in the user's units and order. A job of zero length goes to the middle; pins stay as given."""
        everyone = np.full((len(self.instance), self.dimensions), self.size // 2)
        everyone[self.jobs] = positions
        low, width = self.space.low, self.space.extent
        offset, factor = low.numerator * width.denominator * self.size, width.numerator * low.denominator
        denominator = low.denominator * width.denominator * self.size
        coordinate = {units: Fraction(offset + factor * units, denominator) for units in set(everyone.ravel().tolist())}
        points = list(zip(*(map(coordinate.__getitem__, axis) for axis in everyone.T.tolist()), strict=True))
        for name, pin in self.instance.pins.items():
            points[self.instance.index[name]] = pin
        return Placement(self.instance.ids, tuple(points))

    def snap(self, placement: Placement) -> Ints:
        """The nearest positions on the grid; zeros for a job that is missing or outside the walls."""
        steps, nowhere = 2**self.depth, (0,) * self.dimensions
        low, width = self.space.low, self.space.extent
        scale, shift = width.denominator * steps, low.denominator * width.numerator

        def nearest(coordinate: Fraction) -> int:
            top = (coordinate.numerator * low.denominator - low.numerator * coordinate.denominator) * scale
            bottom = coordinate.denominator * shift
            return min(max((2 * top + bottom) // (2 * bottom), 1), steps - 1) if 0 < top < steps * bottom else 0

        points = (placement.point_of.get(self.instance.ids[job]) for job in self.jobs.tolist())
        rows = [tuple(map(nearest, point)) if point else nowhere for point in points]
        positions = np.array(rows, np.int64).reshape(-1, self.dimensions) * self.step
        positions[~positions.all(axis=1)] = 0
        return np.where(self.pinned[:, None], self.pins, positions)
