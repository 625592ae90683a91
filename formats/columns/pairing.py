"""Find the other columns of a time that is spread over several: its date, its clock time, am or pm, and its zone."""

import re
from collections.abc import Sequence

from ...model.data.messages import Message, option
from ...model.data.wording import quoted
from ..cells.dates import lacks_year
from ..cells.kinds import DATED, DAYS, Kind
from ..cells.numerals import is_number
from ..cells.numeric_times import could_be_clocks
from ..cells.parts import is_twelve_hour
from ..cells.sizes import size_unit_in
from ..cells.titles import SIDES
from .lookup import Column, Columns, only_one


def with_other_parts(time: Column, side: str, spare: Sequence[Column], *, named: bool) -> Columns:
    """Return the column with those that hold the rest of its time, from the year down to the zone."""
    date, clock = _all_day_pair(time, spare) or _date_and_clock(time, side, spare, named=named)
    columns = [*_with_month_and_year(date, side, spare, timed=bool(clock))] if date else []
    if clock:
        minute = _part_of(clock, "minute", side, spare) if clock.part == "hour" else None
        columns += [clock, minute] if minute else [clock]
        # One am or pm cannot serve two clock times, and naming both times is the way to leave a common zone out.
        half = _part_of(clock, "half", side, spare)
        is_own = half and (half.title.role or sum(column.part == "half" for column in spare) > 1)
        if half and is_own and any(map(is_twelve_hour, clock.sample)):
            columns.append(half)
        zone = _part_of(clock, "zone", side, spare)
        if zone and lacks_zone(clock) and (zone.title.role or not named) and (date or clock.kind is not Kind.NUMBER):
            columns.append(zone)
    return tuple(column.index for column in columns)


def is_day_of_month(column: Column) -> bool:
    return all(re.fullmatch(r"(0?[1-9]|[12]\d|3[01])(\.0)?", cell) for cell in column.sample if is_number(cell))


def lacks_zone(clock: Column) -> bool:
    """Return whether neither the title nor the cells say which zone the times are in."""
    stated = re.compile(r"(?<![a-z])(utc|gmt)|\d ?z$|:\d\d(\.\d+)? ?[+-]\d\d:?\d\d$", re.IGNORECASE)
    return not stated.search(clock.table.label(clock.index)) and not all(map(stated.search, clock.sample))


def _part_of(time: Column, part: str, side: str, spare: Sequence[Column]) -> Column | None:
    """Return the column with this part of the time: the side's own, else one that has no side, the nearest first."""
    fitting = [
        column
        for column in spare
        if column.part == part
        and column.title.role in (side, None)
        and (column.title.subject <= time.title.subject or (part == "half" and not column.title.is_aside))
    ]
    after = part in ("half", "zone", "minute")
    return min(
        fitting,
        key=lambda column: (
            not column.title.role,
            bool(column.title.role) and column.title.subject != time.title.subject,
            (column.index > time.index) != after,
            abs(column.index - time.index),
        ),
        default=None,
    )


def _with_month_and_year(date: Column, side: str, spare: Sequence[Column], *, timed: bool) -> list[Column]:
    month, year = (_part_of(date, part, side, spare) for part in ("month", "year"))
    if date.part == "day" and is_day_of_month(date) and month and (timed or month.varies or month.title.role):
        return [year, month, date] if year else [month, date]
    needs_year = date.part == "month" or (date.kind is Kind.DATE and all(map(lacks_year, date.sample)))
    return [year, date] if year and needs_year and (year.varies or year.title.role) else [date]


def _all_day_pair(time: Column, spare: Sequence[Column]) -> tuple[Column, Column] | None:
    """Return a column of dates and one of date-times, if `time` is one of them and each row fills at most one.

    Calendar services write an all-day event's start under "start.date", and any other under "start.dateTime".
    """
    for other in spare if time.kind in (Kind.DATE, Kind.DATETIME) else ():
        is_sibling = (other.title.role, other.title.subject) == (time.title.role, time.title.subject)
        if is_sibling and {time.kind, other.kind} == {Kind.DATE, Kind.DATETIME}:
            cells = (map(str.strip, time.table.cells(column.index)) for column in (time, other))
            if not any(map(all, zip(*cells, strict=True))):
                return (time, other) if time.kind is Kind.DATE else (other, time)
    return None


def _date_and_clock(
    time: Column, side: str, spare: Sequence[Column], *, named: bool
) -> tuple[Column | None, Column | None]:
    """Return the column of dates and the column of clock times, of which `time` is one."""
    if time.kind in DAYS or time.part in ("day", "month"):
        clocks = [column for column in spare if _is_clock_of(column, time)]
        if named or not clocks or time.title.role or clocks[0].title.is_bare_time:
            return time, clocks[0] if clocks and not named else None
        remedy = "choose with " + option(f"{side}_column", repr(f"{time.table.label(time.index)}+TIME"))
        clocks = [column for column in clocks if column.kind is Kind.CLOCK] or clocks
        return time, only_one(clocks, f"the {side}'s clock time", remedy)
    are_numbers = time.kind is Kind.NUMBER
    is_size = size_unit_in(time.table.label(time.index))
    if time.kind is Kind.DATETIME or (are_numbers and (named or is_size or not could_be_clocks(time.sample))):
        return None, time
    date = _date_for(time, side, spare, named=named)
    if not date or (are_numbers and not date.title.role and not date.varies and date.part != "day"):
        return None, time
    if are_numbers and time.part != "hour" and not could_be_clocks(time.sample, surely=True):
        dates = [column.index for column in _with_month_and_year(date, side, spare, timed=True)]
        if not date.title.role and not any(Column(time.table, index).varies for index in dates):
            return None, time
        labels = quoted(time.table.label(*dates, time.index)), time.label
        dated, alone = (option(f"{side}_column", label) for label in labels)
        raise time.table.error(
            f"the numbers in {time.label} may be hours of the day; "
            + Message("if so give {}, and if they stand alone, {}", dated, alone)
        )
    return date, time


def _is_clock_of(column: Column, date: Column) -> bool:
    """Return whether the column has the date's clock times. An unreadable "Time" counts, so that it is reported."""
    title = column.title
    titled = title.names_a_time and title.qualifiers <= date.title.qualifiers and column.kind not in DATED
    belongs = title.role == date.title.role or (not title.role and column.index == date.index + 1)
    is_clock = column.kind is Kind.CLOCK or (column.part == "hour" and title.subject == date.title.subject)
    return belongs and bool(column.sample) and not title.is_aside and (is_clock or (titled and date.kind in DAYS))


def _date_for(clock: Column, side: str, spare: Sequence[Column], *, named: bool) -> Column | None:
    """Return the column with the clock times' dates. An unreadable "Day" counts, so that it is reported."""

    def is_date(column: Column) -> bool:
        titled = column.title.names_a_date and not column.title.qualifiers - clock.title.qualifiers
        readable = column.kind is not Kind.TEXT or (not named and column.varies)
        evident = column.kind in DAYS or (column.part == "day" and column.varies)
        return column.kind is not Kind.CLOCK and ((evident and clock.kind is not Kind.NUMBER) or (titled and readable))

    dates = [column for column in spare if is_date(column) and column.title.is_aside <= clock.title.is_aside]
    own = [column for column in dates if column.title.role == side]
    common = [column for column in dates if column.title.role not in SIDES]
    bare = [column for column in common if column.title.is_bare_time]
    candidates = (
        [column for column in own if column.title.qualifiers == clock.title.qualifiers] or own or bare or common
    )
    candidates = [column for column in candidates if column.kind is Kind.DATE] or candidates
    if len({column.title.name for column in candidates}) == 1:  # Date, Start, Date, End
        candidates = [column for column in candidates if column.index < clock.index][-1:] or candidates
    if side == "departure" and not own and not bare and len(candidates) > 1:
        return None  # it falls on the arrival's day
    remedy = "choose with " + option(f"{side}_column", repr(f"DATE+{clock.table.label(clock.index)}"))
    return only_one(candidates, f"the {side}'s date", remedy)
