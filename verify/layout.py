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
from ..model.data.space import Space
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
        lengths = [space.low, space.high, space.min_clearance, *coordinates, *widths]
        self.scale, (low, high, self.least, *scaled) = common_scale(lengths, 2 if widths else 1)
        scaled, widths = scaled[: len(coordinates)], scaled[len(coordinates) :]
        self.walls = low, high
        self.points = list(zip(*[iter(scaled)] * space.dimensions, strict=True))
        self.halves = [w // 2 if type(w) is int else w / 2 for w in widths] or [0] * len(self.ids)
        """Half of each job's width."""
        self.values = set(scaled)
        """Every coordinate that occurs."""

    def standing_at(self, values: set[Exact]) -> list[str]:
        """Return the jobs that have one of these coordinates."""
        jobs = zip(self.ids, self.points, strict=True) if values else ()
        return [name for name, point in jobs if not values.isdisjoint(point)]

    def unscaled(self, length: Exact) -> Fraction:
        return Fraction(length, self.scale)

    def sections(self) -> Iterator[Section]:
        return sections(self.arrivals, self.departures, self.points, self.halves, self.walls)
