"""Linear scales from exact times and positions to the floats on an axis."""

from dataclasses import dataclass
from datetime import UTC, tzinfo
from fractions import Fraction
from functools import cached_property

from ..model.data.instance import Instance, TimeKind
from ..model.data.numbers import spell
from ..model.data.space import Space
from ..model.data.time_units import DAY

RESOLUTION = 10**10
"""An axis this many times shorter than its distance from zero counts from its start, as floats lack the digits."""
CALENDAR = (-3 * 10**10, 2 * 10**11)
"""The seconds that go on a date axis: well within the years 1 to 9999, which leaves room for margins and ticks."""
LEAST_DATED_SPAN = 10
"""A plan of fewer seconds than this gets no date axis, since dates as floats are inexact within a second."""
LONGEST_ZONED_SPAN = 200 * 365 * DAY
"""A longer plan is drawn in UTC, since the page would have to list every change of its clock."""


@dataclass(frozen=True)
class Scale:
    """An axis that shows (value − origin) × factor."""

    title: str
    origin: Fraction = Fraction(0)
    factor: Fraction = Fraction(1)
    kind: TimeKind = "number"
    clock: tzinfo | None = None
    """The zone in which its times are told, if they have one."""

    def __call__(self, value: Fraction | int) -> float:
        (top, bottom), (slope, shift, divisor) = value.as_integer_ratio(), self._whole_terms
        return (top * slope - bottom * shift) / (bottom * divisor)

    @cached_property
    def _whole_terms(self) -> tuple[int, int, int]:
        """The same map in integers, which are ten times faster than fractions."""
        origin, factor = self.origin, self.factor
        slope, shift = factor.numerator * origin.denominator, factor.numerator * origin.numerator
        return slope, shift, factor.denominator * origin.denominator


def position_scale(space: Space) -> Scale:
    if _is_far_from_zero(space.low, space.high):
        return Scale(f"position from {spell(space.low, 20)}", space.low)
    return Scale("position")


def time_scale(instance: Instance) -> Scale:
    """Return the scale for ticks of time. Dates that a calendar can show become seconds since 1970."""
    first, last = min(instance.arrivals, default=0), max(instance.departures, default=0)
    begin, end, kind = first * instance.tick, last * instance.tick, instance.time_kind
    if kind == "number" and not _is_far_from_zero(begin, end):
        return Scale("time", factor=instance.tick)
    if kind != "number" and CALENDAR[0] < begin <= end - LEAST_DATED_SPAN < CALENDAR[1]:
        clock = instance.clock
        if clock and clock.utcoffset(None) is None and end - begin > LONGEST_ZONED_SPAN:
            clock = UTC
        return Scale(f"time ({clock})" if clock else "time", factor=instance.tick, kind=kind, clock=clock)
    title = f"time after {spell(begin, 20)}" if kind == "number" else f"seconds after {instance.spell_time(first)}"
    return Scale(title, Fraction(first), instance.tick)


def _is_far_from_zero(low: Fraction, high: Fraction) -> bool:
    return (high - low) * RESOLUTION < max(abs(low), abs(high))
