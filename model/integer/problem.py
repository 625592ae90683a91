"""An instance on a grid: the integer form that the searches work in, and the way back to the user's units."""

import copy
import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..data.errors import InfeasibleError, InputError
from ..data.instance import Instance
from ..data.messages import Message, option
from ..data.placement import Placement, Point
from ..data.sections import Flags, Floats, Ints, count_present, lower_ranges, range_minima, spread, sum_present
from ..data.space import Space, spell_point
from .grid import choose_grid
from .lengths import Exact, Lengths
from .point_sequences import grid_depth
from .refusals import LEAVE_OUT, check_lengths, check_shapes, no_position
from .window import Window


class Problem:
    """The jobs that are ever present, in order of arrival, between the walls 0 and `size`. `Window` has the terms.

    Lengths are whole units of the `grid`. Where that is not exact, a pin between two even numbers is rounded to the odd
    one, and so compares with every even length as it did before. The other lengths are rounded to even numbers, such
    that whatever is feasible here keeps the true rules. Bounds and proofs of impossibility must then come from
    `relaxed`, which rounds the other way.

    `homes` are points, on the grid or off it, at which jobs may stay. They are measured in `exact` alone. Jobs that
    stay need no position on the grid, so with homes the grid is never refused as too coarse.
    """

    def __init__(
        self, instance: Instance, space: Space, depth: int | None = None, homes: Mapping[str, Point] | None = None
    ) -> None:
        check_shapes(instance, space)
        self.instance, self.space, self.sections = instance, space, instance.sections
        self.dimensions, self.grid = space.dimensions, choose_grid(instance, space, depth)
        self.depth, self.step = self.grid.depth, self.grid.step
        points = {name: home for name, home in (homes or {}).items() if name in instance.index} | {**instance.pins}
        self.exact = exact = Lengths(instance, space, self.step * self.grid.unit, points)
        pinned = np.fromiter(map(instance.index.__getitem__, instance.pins), np.int64)
        check_lengths(instance, space, exact, pinned)

        present = np.flatnonzero(exact.is_present)
        self.jobs: Ints = present[np.lexsort((self.sections.last[present], self.sections.first[present]))]
        self.first, self.last = self.sections.first[self.jobs], self.sections.last[self.jobs]
        self._frontier = np.maximum.accumulate(self.last)
        self._time_unit = math.gcd(*self.sections.lengths.tolist()) or 1
        self.lengths: list[int] = (self.sections.lengths // self._time_unit).tolist()
        # Past 2^53 a float has gaps. Rounding up keeps every bound that is computed from the weights a bound.
        weights = np.array(self.lengths, np.float64)
        self.weights: Floats = np.where(weights < 2**53, weights, np.nextafter(weights, np.inf))

        self.steps: int = -(-exact.size // exact.step)
        """The grid's positions on an axis are 1, 2, … `steps` − 1 times `step`."""
        self._sizes: list[int] = self._rounded(np.array([exact.size], object))[:, 0].tolist()
        self._halves = self._rounded(exact.halves[self.jobs])
        self.size, self.halves = self._sizes[0], self._halves[1]
        pins = np.zeros((len(instance), self.dimensions), np.int64)
        pins[pinned] = self._rounded(exact.points[pinned]).sum(axis=0) // 2
        self.pins: Ints = pins[self.jobs]
        self.pinned: Flags = self.pins[:, 0] > 0
        self.slack = 0 if self.grid.is_exact or not (self.pins % 2).any() else 2
        """By how much rounded pins may have changed a clearance."""
        self.wider: Problem | None = None
        """If zones were narrowed only to guide the search, the problem with the true ones. Bounds come from that."""
        self._measure_clearance()
        self._refuse_clashing_pins()
        if homes is None:
            self._refuse_coarse_grid()

    @cached_property
    def has_rules(self) -> bool:
        """Whether a width, a zone or a least clearance can forbid positions that are distinct."""
        return self.instance.has_widths or bool(self.instance.zones) or self.space.min_clearance > 0

    def with_clearance(self, clearance: Fraction) -> "Problem":
        """Return the problem with another least clearance, in the same units, and without checking anything anew.

        The pins must keep that clearance. A job that cannot keep it from the walls has `lowest` above `highest`.
        """
        twin = self._copy()
        twin.space = replace(self.space, min_clearance=clearance)
        twin._measure_clearance()
        twin.wider = self.wider and self.wider.with_clearance(clearance)
        return twin

    def with_limits(self, lowest: Ints, highest: Ints) -> "Problem":
        """Return the problem with narrower limits on the jobs' centres, as if they were zones. It is for heuristics."""
        twin = self._copy()
        twin.lowest, twin.highest, twin.has_rules = lowest, highest, True
        return twin

    def with_ceilings(self, ceilings: Ints) -> "Problem":
        """Return the problem with these ceilings, where they are lower. Nothing may have been rounded in it."""
        if (ceilings >= self.ceilings).all():
            return self
        twin = self._copy()
        twin.ceilings = np.minimum(ceilings, self.ceilings)
        return twin

    @cached_property
    def relaxed(self) -> "Problem":
        """The same problem, rounded so that it keeps every placement that the true rules allow. Usually `self`."""
        if self.wider:
            return self.wider.relaxed
        size, halves, least = self._sizes[1], self._halves[0], self._relaxed_least
        if (size, least) == (self.size, self.least) and np.array_equal(halves, self.halves):
            return self
        twin = self._copy()
        twin.size, twin.halves, twin.least, twin.relaxed = size, halves, least, twin
        return twin

    def _copy(self) -> "Problem":
        twin = copy.copy(self)
        for derived in ("has_rules", "relaxed", "ceilings", "whole"):
            vars(twin).pop(derived, None)
        return twin

    def _rounded(self, lengths: Exact) -> Ints:
        """Return the lengths in the grid's units, rounded down and rounded up: to even numbers if it is not exact."""
        grain = self.grid.grain
        tops, bottom = lengths * self.step, self.exact.step * grain
        return np.array([tops // bottom, -(-tops // bottom)], np.int64) * grain

    def _measure_clearance(self) -> None:
        """Set all that depends on the least clearance."""
        exact, clearance = self.exact, min(self.space.min_clearance, self.space.extent)
        below, above = self._rounded(np.array([clearance * exact.scale], object))[:, 0].tolist()
        smallest = 0 if self.instance.has_widths else 1
        self.least = max(above, smallest)
        # Only the distance to a rounded pin can lie between the two.
        self._relaxed_least = max((below + above) // 2 if self.slack else above, smallest)
        lowest, highest = exact.limits(clearance)
        steps = np.array([-(-lowest // exact.step), highest // exact.step], np.int64)
        self.limits = np.stack([np.maximum(steps[0], 1), np.minimum(steps[1], self.steps - 1)]) * self.step
        """The lowest and the highest position of every job, even of zero length, in the order of the input."""
        self.lowest, self.highest = self.limits[:, self.jobs]

    def _refuse_clashing_pins(self) -> None:
        instance, jobs = self.instance, np.flatnonzero(self.pinned)
        jobs = jobs[np.lexsort(self.pins[jobs].T)]
        earlier, later = jobs[:-1], jobs[1:]
        clashes = (self.pins[earlier] == self.pins[later]).all(axis=1) & (self.last[earlier] > self.first[later])
        if clashes.any():
            one, other = (instance.ids[self.jobs[side[clashes.argmax()]]] for side in (earlier, later))
            raise InputError(
                f"{instance.locate(one, other)}{instance.label(one)} and {instance.label(other)} meet, but both are "
                f"pinned at {spell_point(instance.pins[one])}, or too near it to tell apart; move or remove one pin"
            )

    def _refuse_coarse_grid(self) -> None:
        instance, space = self.instance, self.space
        for job in np.flatnonzero(self.limits[0] > self.limits[1]).tolist():
            if (name := instance.ids[job]) not in instance.pins:
                raise no_position(instance, space, self.grid, name)
        on_grid = np.count_nonzero(self.pins % self.step, axis=1) == 0
        loads = count_present(self.first[on_grid], self.last[on_grid], len(self.sections))
        if loads.max(initial=0) > self.capacity:
            section = int(loads.argmax())
            load, begin, jobs = (
                int(loads[section]),
                int(self.sections.begins[section]),
                self.meeting(section, section + 1),
            )
            depth = option("depth", grid_depth(load - 1, self.dimensions))
            finer = Message("use a smaller {step}") if space.step else Message("use {} or more", depth)
            raise InfeasibleError(
                f"{instance.source.locate(int(self.jobs[jobs[-1]]))}{load} jobs are present at time "
                f"{instance.spell_time(begin)}, but {self.grid.name} has only {self.capacity} position(s)",
                remedies=[finer, LEAVE_OUT],
                jobs=self.ids_of(jobs[on_grid[jobs]]),
                time=begin * instance.tick,
            )

    @property
    def on_the_grid(self) -> str:
        """The words that confine a refusal to the grid. A default step has every fit, and needs none."""
        return "" if self.space.is_step_default else f" on the grid of {self.grid.name}"

    def ids_of(self, jobs: Ints) -> list[str]:
        return [self.instance.ids[entry] for entry in self.jobs[jobs].tolist()]

    @property
    def capacity(self) -> int:
        """The number of points on the grid."""
        return (self.steps - 1) ** self.dimensions

    @cached_property
    def ceilings(self) -> Ints:
        """For each section, the clearance of an even spread, or how far a job can get from the walls if that is less.

        A ceiling below `least` means that the section's jobs do not fit.
        """
        room = self.size - 2 * sum_present(self.first, self.last, self.halves, len(self.sections))
        to_wall = np.minimum(self.highest, self.size - self.lowest) - self.halves
        pins = self.pins[self.pinned]
        from_pins = np.minimum(pins, self.size - pins).min(axis=1) - self.halves[self.pinned]
        to_wall[self.pinned] = np.maximum(from_pins, self.least)
        held = self.pinned | (2 * (to_wall + self.halves) < self.size)
        ceilings = room // spread(self.sections.loads, self.dimensions)
        free_loads = count_present(self.first[~self.pinned], self.last[~self.pinned], len(self.sections))
        ceilings[free_loads == 0] = np.maximum(ceilings[free_loads == 0], self.least)  # as in `gaps_between`
        return lower_ranges(ceilings, self.first[held], self.last[held], to_wall[held])

    @cached_property
    def is_steady(self) -> bool:
        """Whether the load is a third of its peak or more for four fifths of the time."""
        return bool(self.weights[3 * self.sections.loads >= self.sections.peak].sum() >= 0.8 * self.weights.sum())

    @cached_property
    def classes(self) -> Ints:
        """The lowest load that each job sees."""
        return range_minima(self.sections.loads, self.first, self.last)

    def meeting(self, low: int, high: int) -> Ints:
        """Return the jobs present in any of the sections from `low` up to `high`."""
        begin, end = np.searchsorted(self._frontier, low, "right"), np.searchsorted(self.first, high)
        return begin + np.flatnonzero(self.last[begin:end] > low)

    def window(self, low: int, high: int) -> tuple[Ints, Window]:
        """Return the jobs of these sections, and the window in which only their pins are fixed."""
        jobs = self.meeting(low, high)
        first, last = np.maximum(self.first[jobs], low) - low, np.minimum(self.last[jobs], high) - low
        return jobs, Window(
            first=first,
            last=last,
            fixed=self.pinned[jobs],
            halves=self.halves[jobs],
            lowest=self.lowest[jobs],
            highest=self.highest[jobs],
            weights=self.weights[low:high],
            loads=self.sections.loads[low:high],
            ceilings=self.ceilings[low:high],
            size=self.size,
            step=self.step,
            least=self.least,
        )

    @cached_property
    def whole(self) -> Window:
        return self.window(0, len(self.sections))[1]

    def score(self, clearances: Ints, low: int = 0) -> int:
        """Return the exact sum of length × clearance, or its square, over the sections from `low` on."""
        lengths = self.lengths[low : low + len(clearances)]
        return sum(map(operator.mul, lengths, (clearances**self.dimensions).tolist()))

    @cached_property
    def unit(self) -> Fraction:
        """What one point of `score` is worth in the user's units."""
        return self._time_unit * self.instance.tick * self.grid.unit**self.dimensions

    def bound(self, score: int) -> Fraction:
        """Convert a bound on `score` to one on the true objective, allowing for rounded pins."""
        error = self.slack * (1 if self.dimensions == 1 else self.size + self.slack)
        return (score + error * sum(self.lengths)) * self.unit

    def off_grid_bound(self, bound: Fraction) -> Fraction | None:
        """Widen a bound on the grid to one on all real positions. Returns None but for the line without pins or rules.

        Take any real placement, shrink it by n + 1 steps, add its rank in steps to each position, and round down.
        That is on the grid, and every distance is at least the shrunken one.
        """
        kept = 1 - Fraction(len(self.jobs) + 1, self.steps)
        plain = self.dimensions == 1 and not (self.instance.pins or self.has_rules or self.space.step)
        return bound / kept if kept > 0 and plain else None

    def placement(self, positions: Ints) -> Placement:
        """Convert positions to the user's units and order. A job of zero length goes to the middle, and pins stay."""
        middle = np.clip(self.steps // 2 * self.step, *self.limits)
        everyone = np.repeat(middle[:, None], self.dimensions, axis=1)
        everyone[self.jobs] = positions
        low, unit = self.space.low, self.grid.unit
        offset, factor = low.numerator * unit.denominator, unit.numerator * low.denominator
        denominator = low.denominator * unit.denominator
        coordinate = {units: Fraction(offset + factor * units, denominator) for units in set(everyone.ravel().tolist())}
        points = list(zip(*(map(coordinate.__getitem__, axis) for axis in everyone.T.tolist()), strict=True))
        for name, pin in self.instance.pins.items():
            points[self.instance.index[name]] = pin
        return Placement(self.instance.ids, tuple(points))

    def snap(self, placement: Placement) -> Ints:
        """Return the nearest positions on the grid, and zeros for a job that is missing or outside the walls."""
        low, spacing, nowhere = self.space.low, self.step * self.grid.unit, (0,) * self.dimensions
        scale, shift = spacing.denominator, low.denominator * spacing.numerator
        wall, per_wall = (self.space.extent / spacing).as_integer_ratio()

        def nearest(coordinate: Fraction) -> int:
            top = (coordinate.numerator * low.denominator - low.numerator * coordinate.denominator) * scale
            bottom = coordinate.denominator * shift
            inside = 0 < top * per_wall < wall * bottom
            return min(max((2 * top + bottom) // (2 * bottom), 1), self.steps - 1) if inside else 0

        points = (placement.point_of.get(self.instance.ids[job]) for job in self.jobs.tolist())
        rows = [tuple(map(nearest, point)) if point else nowhere for point in points]
        positions = np.array(rows, np.int64).reshape(-1, self.dimensions) * self.step
        positions[~positions.all(axis=1)] = 0
        return np.where(self.pinned[:, None], self.pins, positions)
