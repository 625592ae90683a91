"""The ticks of matplotlib's axes: numbers, dates or clock times."""

from dataclasses import replace
from datetime import UTC
from fractions import Fraction

from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, ScalarFormatter

from ...model.data.instance import EPOCH
from ...model.data.time_units import DAY, HOUR, MINUTE
from ..scales import Scale
from ..scene import Scene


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
    locator = dates.AutoDateLocator(UTC, minticks=4, maxticks=12)
    axis.set_major_locator(locator)
    axis.set_major_formatter(FuncFormatter(_clock_label) if scale.kind == "clock" else _date_labels(locator))


def set_position_ticks(axis: Axis, scene: Scene) -> None:
    """Set ticks between the walls only, since a place in the waiting area is no position."""
    set_ticks(axis, scene.position)
    low, high = scene.walls
    slack = (high - low) * 1e-9
    axis.set_major_locator(FixedLocator([at for at in axis.get_majorticklocs() if low - slack <= at <= high + slack]))


def _day_of_1970() -> float:
    """Return matplotlib's number for 1 January 1970, which depends on a setting."""
    return float(dates.date2num(EPOCH))


def _date_labels(locator: dates.DateLocator) -> dates.ConciseDateFormatter:
    """Return labels that name the day where it changes. The heading gives the whole date, so no offset repeats it."""
    usual = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    at_change = ["%Y", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]
    return dates.ConciseDateFormatter(locator, UTC, usual, zero_formats=at_change, show_offset=False, usetex=False)


def _clock_label(value: float, _: int | None) -> str:
    days, seconds = divmod(round((value - _day_of_1970()) * DAY), DAY)
    if days and not seconds:
        return f"day {days + 1}"
    return f"{seconds // HOUR:02}:{seconds % HOUR // MINUTE:02}:{seconds % MINUTE:02}".removesuffix(":00")
