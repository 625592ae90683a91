"""From exact times and positions to the floats on an axis."""

from dataclasses import dataclass
from datetime import UTC
from fractions import Fraction

from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator, ScalarFormatter

from ..model.instance import EPOCH, Instance, TimeKind
from ..model.numbers import spell
from ..model.space import Space

DAY = 86_400
RESOLUTION = 10**10
"""An axis this many times shorter than its distance from zero counts from its start, or floats would blur it."""
CALENDAR = (-3 * 10**10, 2 * 10**11)
"""The seconds that go on a date axis: well within the years 1 to 9999, which leaves room for margins and ticks."""
LEAST_DATED_SPAN = 10
"""In seconds. Dates are floats that count days, so ticks within a second would be inexact."""


@dataclass(frozen=True)
class Ruler:
    """An axis that shows (value − origin) × scale."""

    title: str
    origin: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)
    kind: TimeKind = "number"

    def __call__(self, value: Fraction | int) -> float:
        return float((value - self.origin) * self.scale)

    def mark(self, axis: Axis) -> None:
        """Give the axis its ticks."""
        if self.kind == "number":
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 2.5, 5, 10]))
            formatter = ScalarFormatter(useOffset=False)
            formatter.set_powerlimits((-6, 10))
            axis.set_major_formatter(formatter)
            return
        locator = dates.AutoDateLocator(UTC, minticks=4, maxticks=12)
        axis.set_major_locator(locator)
        axis.set_major_formatter(FuncFormatter(_clock) if self.kind == "clock" else _calendar(locator))


def position_ruler(space: Space) -> Ruler:
    if _blurs(space.low, space.high):
        return Ruler(f"position from {spell(space.low, 20)}", space.low)
    return Ruler("position")


def time_ruler(instance: Instance) -> Ruler:
    """A ruler for ticks: dates for dated input, where a calendar can show them."""
    first, last = min(instance.arrivals, default=0), max(instance.departures, default=0)
    begin, end, kind = first * instance.tick, last * instance.tick, instance.time_kind
    if kind == "number" and not _blurs(begin, end):
        return Ruler("time", scale=instance.tick)
    if kind != "number" and CALENDAR[0] < begin <= end - LEAST_DATED_SPAN < CALENDAR[1]:
        origin = -Fraction(float(dates.date2num(EPOCH))) * DAY / instance.tick  # matplotlib's epoch is a setting
        return Ruler("time (UTC)" if kind == "utc" else "time", origin, instance.tick / DAY, kind)
    title = f"time after {spell(begin, 20)}" if kind == "number" else f"seconds after {instance.spell_time(first)}"
    return Ruler(title, Fraction(first), instance.tick)


def _blurs(low: Fraction, high: Fraction) -> bool:
    return (high - low) * RESOLUTION < max(abs(low), abs(high))


def _calendar(locator: dates.DateLocator) -> dates.ConciseDateFormatter:
    """Ticks that name the day where it changes. The heading gives the whole date, so no offset repeats it."""
    usual = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    at_change = ["%Y", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]
    return dates.ConciseDateFormatter(locator, UTC, usual, zero_formats=at_change, show_offset=False)


def _clock(value: float, _: int | None) -> str:
    days, seconds = divmod(round((value - float(dates.date2num(EPOCH))) * DAY), DAY)
    if days and not seconds:
        return f"day {days + 1}"
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}".removesuffix(":00")
