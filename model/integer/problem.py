"""An instance on a grid: the integer form that the searches work in, and the way back to the user's units."""

import copy
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from ..data.errors import InfeasibleError, InputError
from ..data.instance import Instance
from ..data.numbers import spell
from ..data.placement import Placement
from ..data.rule_checks import check_rules
from ..data.sections import Flags, Floats, Ints, count_present, lower_ranges, range_minima, spread, sum_present
from ..data.space import Space, spell_point
from .grid import choose_grid
from .point_sequences import grid_depth
from .window import Window


class Problem:
    """The jobs that are ever present, in order of arrival, between the walls 0 and `size`. `Window` has the terms.

    Lengths are whole units of the `grid`. Where one is not, it is rounded so that whatever is feasible here keeps the
    true rules. Bounds and proofs of impossibility must then come from `relaxed`, which rounds the other way.
    """

    def __init__(self, instance: Instance, space: Space, depth: int | None = None) -> None:
        check_rules(instance, space)
        self.instance, self.space, self.sections = instance, space, instance.sections
        self.dimensions, self.grid = space.dimensions, choose_grid(instance, space, depth)
        self.depth, self.step = self.grid.depth, self.grid.step
        self.size = math.floor(space.extent / self.grid.unit)
        self.steps = math.ceil(space.extent / self.grid.unit / self.step)
        """The grid's positions on an axis are 1, 2, … `steps` − 1 times `step`."""
        present = np.flatnonzero(self.sections.first < self.sections.last)
        self.jobs: Ints = present[np.lexsort((self.sections.last[present], self.sections.first[present]))]
        self.first, self.last = self.sections.first[self.jobs], self.sections.last[self.jobs]
        self._frontier = np.maximum.accumulate(self.last)

        pins, exact_pins = np.zeros((len(instance), self.dimensions), np.int64), True
        for name, pin in instance.pins.items():
            units = [(coordinate - space.low) / self.grid.unit for coordinate in pin]
            pins[instance.index[name]] = list(map(self._pin_units, units))
            exact_pins &= all(value.denominator == 1 for value in units)
        self.pins: Ints = pins[self.jobs]
        self.pinned: Flags = self.pins[:, 0] > 0
        self.slack = 0 if exact_pins else 2
        """By how much a rounded pin may have lowered a clearance."""
        self.halves = self._halves(math.ceil)
        self.least = self._least(math.ceil) + (not exact_pins and (instance.has_widths or space.min_clearance > 0))
        self._limits = self._find_limits()
        self.lowest, self.highest = self._limits[:, self.jobs]

        self._time_unit = math.gcd(*self.sections.lengths.tolist()) or 1
        self.lengths: list[int] = (self.sections.lengths // self._time_unit).tolist()
        # Past 2^53 a float has gaps. Rounding up keeps every bound that is computed from the weights a bound.
        weights = np.array(self.lengths, np.float64)
        self.weights: Floats = np.where(weights < 2**53, weights, np.nextafter(weights, np.inf))
        self._refuse_clashing_pins()
        self._refuse_coarse_grid()

    @property
    def has_rules(self) -> bool:
        """Whether a width, a zone or a least clearance can forbid positions that are distinct."""
        return self.instance.has_widths or bool(self.instance.zones) or self.space.min_clearance > 0

    @cached_property
    def relaxed(self) -> "Problem":
        """The same problem, rounded so that it keeps every placement that the true rules allow. Usually `self`."""
        size, halves = math.ceil(self.space.extent / self.grid.unit), self._halves(math.floor)
        least = self._least(math.floor if self.slack else math.ceil)
        if (size, least) == (self.size, self.least) and np.array_equal(halves, self.halves):
            return self
        twin = copy.copy(self)
        twin.size, twin.halves, twin.least, twin.relaxed = size, halves, least, twin
        for derived in ("ceilings", "whole"):
            vars(twin).pop(derived, None)
        return twin

    def _pin_units(self, units: Fraction) -> int:
        """Round a pin to a whole unit, but never onto the grid, where it would take a point from the free jobs."""
        below = math.floor(units)
        return below + (below != units and below % self.step == 0)

    def _halves(self, rounding: Callable[[Fraction], int]) -> Ints:
        halves, widths = np.zeros(len(self.instance), np.int64), self.instance.widths
        half = cache(lambda top, bottom: rounding(Fraction(top, 2 * bottom) / self.grid.unit))
        halves[[self.instance.index[name] for name in widths]] = [half(*w.as_integer_ratio()) for w in widths.values()]
        return halves[self.jobs]

    def _least(self, rounding: Callable[[Fraction], int]) -> int:
        least = min(rounding(self.space.min_clearance / self.grid.unit), self.size)
        return least if self.instance.has_widths else max(least, 1)

    def _find_limits(self) -> Ints:
        """The lowest and the highest position of every job, exactly. A job of zero length needs no clearance."""
        instance, space, spacing = self.instance, self.space, self.step * self.grid.unit

        @cache
        def limits(width: Fraction, zone: tuple[Fraction, Fraction] | None, present: bool) -> tuple[int, int]:
            clearance = min(space.min_clearance, space.extent) * present
            low, high = zone or (space.low, space.high)
            low, high = max(low, space.low + clearance) + width / 2, min(high, space.high - clearance) - width / 2
            first, last = math.ceil((low - space.low) / spacing), math.floor((high - space.low) / spacing)
            return max(first, 1) * self.step, min(last, self.steps - 1) * self.step

        present = self.sections.first < self.sections.last
        found = np.array([limits(Fraction(0), None, False), limits(Fraction(0), None, True)])[present.astype(int)]
        if names := list(instance.widths.keys() | instance.zones.keys()):
            jobs = [instance.index[name] for name in names]
            zones = (instance.zone_of(name, space) if name in instance.zones else None for name in names)
            found[jobs] = list(map(limits, map(instance.width_of, names), zones, present[jobs].tolist()))
        return found.T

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

    def _refuse_coarse_grid(self) -> None:
        instance, space = self.instance, self.space
        for job in np.flatnonzero(self._limits[0] > self._limits[1]).tolist():
            if (name := instance.ids[job]) not in instance.pins:
                raise self._no_position(name)
        between = np.flatnonzero((self.pins % self.step).any(axis=1))
        loads = self.sections.loads - count_present(self.first[between], self.last[between], len(self.sections))
        if loads.max(initial=0) > self.capacity:
            section = int(loads.argmax())
            load, when = int(loads[section]), instance.spell_time(int(self.sections.begins[section]))
            enough = "a smaller --step" if space.step else f"--depth {grid_depth(load - 1, self.dimensions)} or more"
            newest = np.searchsorted(self.first, section, "right") - 1
            raise InfeasibleError(
                f"{instance.source.locate(int(self.jobs[newest]))}{load} jobs are present at time {when}, but "
                f"{self.grid.name} has only {self.capacity} position(s); use {enough}"
            )

    def _no_position(self, name: str) -> ValueError:
        """Return the error that says why a job has no position, even alone."""
        instance, space, job = self.instance, self.space, self.instance.index[name]
        (low, high), width = instance.zone_of(name, space), instance.width_of(name)
        clearance = space.min_clearance * (instance.arrivals[job] < instance.departures[job])
        low, high = max(low, space.low + clearance), min(high, space.high - clearance)
        if high - low < width:
            return InfeasibleError(
                f"{instance.locate(name)}{name!r} cannot keep {spell(clearance)} from the walls even alone: it needs "
                f"{spell(width - high + low)} more; lower --min-clearance"
            )
        error, remedy = (InputError, "a smaller --step") if space.step else (InfeasibleError, "a larger --depth")
        return error(
            f"{instance.locate(name)}the centre of {name!r} must lie from {spell(low + width / 2)} to "
            f"{spell(high - width / 2)}, where the grid of {self.grid.name} has no position; use {remedy}, or pin it"
        )

    @property
    def capacity(self) -> int:
        """The number of points on the grid."""
        return (self.steps - 1) ** self.dimensions

    @cached_property
    def ceilings(self) -> Ints:
        """No clearance exceeds an even spread of its section's room, nor how far a job can get from the walls.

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
    def classes(self) -> Ints:
        """The lowest load that each job sees."""
        return range_minima(self.sections.loads, self.first, self.last)

    def meeting(self, low: int, high: int) -> Ints:
        """The jobs present in any of the sections from `low` up to `high`."""
        begin, end = np.searchsorted(self._frontier, low, "right"), np.searchsorted(self.first, high)
        return begin + np.flatnonzero(self.last[begin:end] > low)

    def window(self, low: int, high: int) -> tuple[Ints, Window]:
        """Return the jobs of these sections, and the window in which only their pins are fixed."""
        jobs = self.meeting(low, high)
        first, last = np.maximum(self.first[jobs], low) - low, np.minimum(self.last[jobs], high) - low
        rules = self.pinned[jobs], self.halves[jobs], self.lowest[jobs], self.highest[jobs]
        parts = self.weights[low:high], self.sections.loads[low:high], self.ceilings[low:high]
        return jobs, Window(first, last, *rules, *parts, self.size, self.step, self.least)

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
        return self._time_unit * self.instance.tick * self.grid.unit**self.dimensions

    def bound(self, score: int) -> Fraction:
        """Convert a bound on `score` to one on the true objective, allowing for rounded pins."""
        error = self.slack * (1 if self.dimensions == 1 else self.size + self.slack)
        return (score + error * sum(self.lengths)) * self.unit

    def off_grid_bound(self, bound: Fraction) -> Fraction | None:
        """Widen a bound on the grid to one on all real positions. Returns None but for the line without pins or rules.

        Take any real placement, shrink it by n + 1 steps, add its rank in steps to each position, and round down.
        That is on the grid, and every gap is at least the shrunken one.
        """
        kept = 1 - Fraction(len(self.jobs) + 1, self.steps)
        plain = self.dimensions == 1 and not (self.instance.pins or self.has_rules or self.space.step)
        return bound / kept if kept > 0 and plain else None

    def placement(self, positions: Ints) -> Placement:
        """Convert positions to the user's units and order. A job of zero length goes to the middle, and pins stay."""
        middle = np.clip(self.steps // 2 * self.step, *self._limits)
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
