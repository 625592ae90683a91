"""A placement and its rules as whole numbers, in which the verifier's arithmetic is both exact and fast."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, compress

from ..model.data.errors import InputError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.numbers import common_scale
from ..model.data.placement import Placement
from ..model.data.rule_checks import check_dimensions
from ..model.data.space import Space, spell_point
from .clearance import Exact, Section, sections


class Layout:
    """The jobs that have a position, with every coordinate and length multiplied by `scale`."""

    def __init__(self, instance: Instance, placement: Placement, space: Space) -> None:
        check_dimensions(instance, space)
        for entry, point in enumerate(placement.points):
            if len(point) != space.dimensions:
                raise InputError(
                    f"{placement.source.locate(entry)}the position has {len(point)} coordinate(s), but the problem has "
                    f"{space.dimensions} dimension(s); " + Message("set {dimensions} to match")
                )
        self.instance, self.placement, self.space = instance, placement, space
        self.ids, self.arrivals, self.departures = instance.ids, instance.arrivals, instance.departures
        points = placement.points
        if placement.ids != instance.ids:
            placed = [name in placement.point_of for name in instance.ids]
            self.ids = tuple(compress(self.ids, placed))
            self.arrivals = tuple(compress(self.arrivals, placed))
            self.departures = tuple(compress(self.departures, placed))
            points = map(placement.point_of.__getitem__, self.ids)
        coordinates = list(chain.from_iterable(points))
        widths = list(map(instance.width_of, self.ids)) if instance.has_widths else []
        self.spaces = [*map(space.on, space.line_names)] or [space]
        """Each line on its own, or else the whole space."""
        walls = [wall for each in self.spaces for wall in (each.low, each.high)]
        lengths = [space.min_clearance, *coordinates, *widths, *walls]
        self.scale, (self.least, *scaled) = common_scale(lengths, 2 if widths else 1)
        walls = scaled[-len(walls) :]
        scaled, widths = scaled[: len(coordinates)], scaled[len(coordinates) : -len(walls)]
        self.walls = list(zip(walls[::2], walls[1::2], strict=True))
        number = {name: line for line, name in enumerate(space.line_names)}
        self.line_of = [number[placement.lines[name]] for name in self.ids] if number else [0] * len(self.ids)
        """For each job, its place in `spaces` and `walls`."""
        self.points = list(zip(*[iter(scaled)] * space.dimensions, strict=True))
        self.halves = [w // 2 if type(w) is int else w / 2 for w in widths] or [0] * len(self.ids)
        """Half of each job's width."""
        self.values = set(scaled)
        """Every coordinate that occurs."""

    def spell_place(self, name: str) -> str:
        """Return the job's position for a message, with its line if there are several."""
        return spell_point(self.placement.point_of[name], self.placement.lines[name] if self.space.lines else None)

    def unscaled(self, length: Exact) -> Fraction:
        return Fraction(length, self.scale)

    def sections(self) -> Iterator[Section]:
        return sections(self.arrivals, self.departures, self.points, self.halves, self.walls, self.line_of)
