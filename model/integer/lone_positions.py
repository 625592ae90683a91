"""Where a job may stand on a line when no other job is in its way."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..data.instance import Instance, Zone
from ..data.space import Space


class Shape(NamedTuple):
    """All that decides it. Many jobs share one, so what follows from it is worth remembering."""

    width: Fraction
    zone: Zone
    lines: tuple[str, ...]
    is_present: bool

    def limits(self, line: Space) -> tuple[Fraction, Fraction]:
        """Return the lowest and the highest centre. A point must also keep off the walls themselves."""
        margin, (low, high) = line.min_clearance * self.is_present, self.zone
        low = line.low + margin if low is None else max(low, line.low + margin)
        high = line.high - margin if high is None else min(high, line.high - margin)
        return low + self.width / 2, high - self.width / 2

    def allows(self, line: Space, centre: Fraction) -> bool:
        """Return whether the job may stand there, whatever the grid."""
        lowest, highest = self.limits(line)
        return lowest <= centre <= highest and line.low < centre < line.high

    def fits(self, line: Space) -> bool:
        return self.allows(line, sum(self.limits(line), Fraction(0)) / 2)

    def steps(self, line: Space) -> range:
        """Return the numbers of steps from the low wall at which its centre, or with an edge step its edge, may be."""
        step = line.step or line.edge_step
        assert step is not None
        origin, (lowest, highest) = line.low + self.width / 2 * bool(line.edge_step), self.limits(line)
        first = max(math.ceil((lowest - origin) / step), (line.low - origin) // step + 1)
        return range(first, min((highest - origin) // step + 1, math.ceil((line.high - origin) / step)))

    def position(self, line: Space, near: Fraction | None = None) -> Fraction | None:
        """Return the position on the step, if any, that is nearest to `near` or the middle. None if there is none."""
        lowest, highest = self.limits(line)
        near = (lowest + highest) / 2 if near is None or not self.allows(line, near) else near
        if not (step := line.step or line.edge_step):
            return near if self.fits(line) else None
        origin, steps = line.low + self.width / 2 * bool(line.edge_step), self.steps(line)
        return origin + step * min(max(round((near - origin) / step), steps[0]), steps[-1]) if steps else None


def jobs_by_shape(instance: Instance) -> list[tuple[Shape, list[str]]]:
    """Return each shape that occurs, with its jobs."""
    groups: dict[object, tuple[Shape, list[str]]] = {}
    zone_of, lines_of = instance.zones.get, instance.lines.get
    for name, arrival, departure in zip(instance.ids, instance.arrivals, instance.departures, strict=True):
        width, others = instance.width_of(name), (zone_of(name, (None, None)), lines_of(name, ()), arrival < departure)
        if (key := (width.as_integer_ratio(), others)) not in groups:  # a fraction is slow to hash
            groups[key] = Shape(width, *others), []
        groups[key][1].append(name)
    return [*groups.values()]


def with_centre_step(instance: Instance, space: Space) -> Space:
    """Return the space with the coarsest step of centres that has every position that its edge step allows."""
    if space.edge_step is None:
        return space
    widths = {width.as_integer_ratio() for name, width in instance.widths.items() if name not in instance.pins}
    step = common_divisor(space.edge_step, *(Fraction(top, 2 * bottom) for top, bottom in widths))
    return replace(space, step=step, edge_step=None, is_step_default=True)


def common_divisor(*lengths: Fraction) -> Fraction:
    return Fraction(math.gcd(*(each.numerator for each in lengths)), math.lcm(*(each.denominator for each in lengths)))
