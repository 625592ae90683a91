"""Several lines as one: they are laid end to end, with a pinned job, a *divider*, between each two."""

import itertools
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from ..data.instance import Instance, Zone
from ..data.numbers import common_scale
from ..data.placement import Placement, Point
from ..data.space import Line, Space
from .lone_positions import Shape, jobs_by_shape

DIVIDER_SECTIONS, DIVIDER_PEAKS = 64, 8
"""A divider stays for so many sections, or so many times the peak load, and then the next one takes over.

One that stayed throughout would make each search for a job's neighbours pass over all the earlier jobs.
"""
_OUTSIDE = (Fraction(-1),)


class JoinedLines:
    """The lines on one axis, in this order. Each low wall is a whole number of steps from 0, which is the first's.

    A divider fills what that leaves between two lines, and so is a point unless a line is not a whole number of steps.
    """

    def __init__(self, jobs: Instance, space: Space, order: Sequence[Line] | None = None) -> None:
        self.jobs, self.lines, step = jobs, tuple(order or space.lines), space.step or space.edge_step
        self._spaces = {line.name: space.on(line.name) for line in self.lines}
        lengths = (line.extent + (-line.extent % step if step else 0) for line in self.lines[:-1])
        self.starts: list[Fraction] = [*itertools.accumulate(lengths, initial=Fraction(0))]
        self.ends = [start + line.extent for start, line in zip(self.starts, self.lines, strict=True)]
        self.shifts = {line.name: start - line.low for start, line in zip(self.starts, self.lines, strict=True)}
        """By line, what turns its own marks into those of the axis."""
        self.space = replace(space, low=Fraction(0), high=self.ends[-1], lines=())
        self._stays, self.dividers = [*_busy_stretches(jobs)], dict[str, int]()
        """By id, the line that each divider follows."""
        for line, stay in itertools.product(range(len(self.lines) - 1), range(len(self._stays))):
            name = f"the end of {self.lines[line].name} ({stay + 1})"
            while name in jobs.index:
                name += "+"
            self.dividers[name] = line

    @cached_property
    def shapes(self) -> list[tuple[Shape, list[str]]]:
        return jobs_by_shape(self.jobs)

    def open_to(self, shape: Shape) -> list[int]:
        """Return the lines that a job may take and that are long enough for it."""
        names = ((k, line.name) for k, line in enumerate(self.lines) if line.name in (shape.lines or self.shifts))
        return [k for k, name in names if shape.fits(self._spaces[name])]

    def is_split(self, shape: Shape) -> bool:
        """Return whether the job would fit on a line that it may not take, between two that it may."""
        own = self.open_to(shape)
        return bool(own) and any(own[0] < k < own[-1] for k in {*self.open_to(shape._replace(lines=()))} - {*own})

    @cached_property
    def instance(self) -> Instance:
        """The jobs and the dividers. A job's zone runs from the first line that is open to it to the last."""
        jobs, source, count = self.jobs, self.jobs.source, len(self.dividers)
        zones = {name: zone for shape, names in self.shapes if (zone := self._zone(shape)) for name in names}
        stays, gaps = (
            self._stays * (len(self.lines) - 1),
            [b - a for a, b in zip(self.ends, self.starts[1:], strict=False)],
        )
        return replace(
            jobs,
            ids=(*jobs.ids, *self.dividers),
            arrivals=(*jobs.arrivals, *(stay[0] for stay in stays)),
            departures=(*jobs.departures, *(stay[1] for stay in stays)),
            pins=self.pins_of(jobs) | self._divider_points,
            widths={**jobs.widths, **{name: gaps[line] for name, line in self.dividers.items() if gaps[line]}},
            zones=zones,
            lines={},
            preferred={name: at + self.shift_of(jobs, name) for name, at in jobs.preferred.items()},
            source=replace(
                source,
                row_numbers=source.row_numbers and [*source.row_numbers, *[0] * count],
                rows=source.rows and [*source.rows, *[[""] * len(source.rows[0])] * count],
            ),
        )

    def shift_of(self, jobs: Instance, name: str) -> Fraction:
        """Return the shift of the one line of a job that has marks of its own."""
        return self.shifts[(jobs.lines.get(name) or (self.lines[0].name,))[0]]

    def pins_of(self, jobs: Instance) -> dict[str, Point]:
        return {name: (pin[0] + self.shift_of(jobs, name),) for name, pin in jobs.pins.items()}

    def joined(self, plan: Placement) -> Placement:
        """Return the plan on the axis, with the dividers. A job that is not within its line is outside the axis."""
        marks = [mark for line in self.lines for mark in (line.low, line.high, self.shifts[line.name])]
        lengths = [*(at[0] for at in plan.points), *map(self.jobs.width_of, plan.ids)]
        scale, scaled = common_scale([*lengths, *marks], 1)
        marks_of = dict(zip(self.shifts, zip(*[iter(scaled[len(lengths) :])] * 3, strict=True), strict=True))
        unscaled = cache(lambda centre: (Fraction(centre, scale),))

        def point(name: str, centre: int, width: int) -> Point:
            low, high, shift = marks_of.get(plan.lines.get(name, ""), (0, 0, 0))
            to_wall = min(centre - low, high - centre)
            return unscaled(centre + shift) if to_wall > 0 and 2 * to_wall >= width else _OUTSIDE

        points = map(point, plan.ids, scaled, scaled[len(plan.ids) :])
        return Placement((*plan.ids, *self.dividers), (*points, *self._divider_points.values()))

    def parted(self, placement: Placement) -> Placement:
        """Return a placement on the axis in the lines' own marks, without the dividers."""

        @cache
        def place(top: int, bottom: int) -> tuple[Point, str]:
            line = self.lines[bisect_right(self.starts, at := Fraction(top, bottom)) - 1].name
            return (at - self.shifts[line],), line

        entries = zip(placement.ids, placement.points, strict=True)
        places = {name: place(*at[0].as_integer_ratio()) for name, at in entries if name not in self.dividers}
        lines = {name: line for name, (_, line) in places.items()}
        return Placement(tuple(places), tuple(at for at, _ in places.values()), lines=lines)

    def telling(self, constraints: Callable[[Any], object] | None) -> Callable[[Any], object] | None:
        """Return the user's function of constraints, for which the model knows the lines and hides the dividers."""

        def told(f: Any) -> None:
            f.instance, f.joined_lines = self.jobs, self
            if constraints:
                constraints(f)

        return constraints and told

    @cached_property
    def _divider_points(self) -> dict[str, Point]:
        middles = [((end + start) / 2,) for end, start in zip(self.ends, self.starts[1:], strict=False)]
        return {name: middles[line] for name, line in self.dividers.items()}

    def _zone(self, shape: Shape) -> Zone | None:
        if not (own := self.open_to(shape)):
            return Fraction(0), Fraction(0)
        (low, high), shift = shape.zone, self.shifts[self.lines[own[0]].name]
        low = self.starts[own[0]] if low is None else max(low + shift, self.starts[own[0]])
        high = self.ends[own[-1]] if high is None else min(high + shift, self.ends[own[-1]])
        return None if (low, high) == (0, self.space.high) else (low, high)


def _busy_stretches(jobs: Instance) -> Iterator[tuple[int, int]]:
    """Yield stretches of time that cover just the time in which a job is present, since no other time is scored."""
    sections = jobs.sections
    begins, ends = sections.begins.tolist(), (sections.begins + sections.lengths).tolist()
    longest = max(DIVIDER_SECTIONS, DIVIDER_PEAKS * sections.peak)
    for low, high in itertools.pairwise(sections.component_edges.tolist()):
        for first in range(low, high, longest):
            yield begins[first], ends[min(first + longest, high) - 1]
