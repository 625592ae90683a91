"""The ticks of matplotlib's axes: numbers, dates or clock times."""

from dataclasses import replace
from datetime import UTC, timedelta, tzinfo
from fractions import Fraction
from functools import partial

from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, ScalarFormatter

from ...model.data.instance import EPOCH
from ...model.data.time_units import DAY, HOUR, MINUTE
from ..scales import Scale
from ..scene import Scene
from .safe_text import literally, plain

POSITION_TICKS, NAMES_WIDTH = 10, 45
"""Several lines share about so many ticks, and so many ems for their names."""


def in_date_numbers(scale: Scale) -> Scale:
    """Return the time scale with its dates, if it has any, as matplotlib counts them: in days since its epoch."""
    if scale.kind == "number":
        return scale
    return replace(scale, origin=-Fraction(_day_of_1970()) * DAY / scale.factor, factor=scale.factor / DAY)


def set_ticks(axis: Axis, scale: Scale) -> None:
    if scale.kind == "number":
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 2.5, 5, 10]))
        formatter = ScalarFormatter(useOffset=False)
        formatter.set_powerlimits((-6, 10))
        axis.set_major_formatter(formatter)
        return
    clock = scale.clock or UTC
    locator = dates.AutoDateLocator(clock, minticks=4, maxticks=12)
    axis.set_major_locator(locator)
    is_dated = scale.kind != "clock"
    axis.set_major_formatter(_date_labels(locator, clock) if is_dated else FuncFormatter(partial(_clock_label, clock)))


def set_position_ticks(axis: Axis, scene: Scene) -> None:
    """Set ticks between the walls only, since a place in the waiting area is no position."""
    if scene.space.lines:
        _set_ticks_by_line(axis, scene)
        return
    set_ticks(axis, scene.position)
    low, high = scene.walls
    slack = (high - low) * 1e-9
    axis.set_major_locator(FixedLocator([at for at in axis.get_majorticklocs() if low - slack <= at <= high + slack]))


def _set_ticks_by_line(axis: Axis, scene: Scene) -> None:
    """Give each line its own marks, and its name below them."""
    places, labels, whole = list[float](), list[str](), scene.walls[1] - scene.walls[0]
    for _, low, high, first in scene.bands:
        locator = MaxNLocator(max(round(POSITION_TICKS * (high - low) / whole), 1), steps=[1, 2, 2.5, 5, 10])
        marks = [
            at
            for at in locator.tick_values(first, first + high - low)
            if -1e-9 <= (at - first) / (high - low) <= 1 + 1e-9
        ]
        places += [low + at - first for at in marks]
        labels += [f"{at:.10g}" for at in marks]
    axis.set_ticks(places, labels)
    middles = [(band.low + band.high) / 2 for band in scene.bands]
    axis.remove_overlapping_locs = False
    names = [plain(band.name, max(NAMES_WIDTH * (band.high - band.low) / whole, 3)) for band in scene.bands]
    axis.set_ticks(middles, names, minor=True, **literally("".join(names)))
    axis.set_tick_params("minor", length=0, pad=18)


def _day_of_1970() -> float:
    """Return matplotlib's number for 1 January 1970, which depends on a setting."""
    return float(dates.date2num(EPOCH))


def _date_labels(locator: dates.DateLocator, clock: tzinfo) -> dates.ConciseDateFormatter:
    """Return labels that name the day where it changes. The heading gives the whole date, so no offset repeats it."""
    usual = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    at_change = ["%Y", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]
    return dates.ConciseDateFormatter(locator, clock, usual, zero_formats=at_change, show_offset=False, usetex=False)


def _clock_label(clock: tzinfo, value: float, _: int | None) -> str:
    offset = (clock.utcoffset(None) or timedelta()).total_seconds()
    days, seconds = divmod(round((value - _day_of_1970()) * DAY + offset), DAY)
    if days and not seconds:
        return f"day {days + 1}"
    return f"{seconds // HOUR:02}:{seconds % HOUR // MINUTE:02}:{seconds % MINUTE:02}".removesuffix(":00")
