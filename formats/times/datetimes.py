"""Convert columns of dates and clock times to seconds."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import chain
from typing import NamedTuple

from ...model.data.instance import EPOCH, TimeKind
from ...model.data.time_units import DAY, HOUR
from ...model.data.wording import counted
from ..cells.dates import UNREADABLE, Day, choose_order, note_second_spelling, read_day
from ..cells.kinds import NO_DAY
from ..cells.numerals import Exact, digit_shapes, is_number
from ..cells.numeric_times import clock_format, date_format
from ..cells.timestamps import Timestamp, read_timestamp
from ..columns.lookup import Columns
from ..report import CellError, Report
from ..table import Table
from .integer_times import Ticks, Times

NO_YEAR = f"the dates have no year, and were all put in {EPOCH.year}, which has no 29 February"
_ISO_SHAPE = re.compile(r"0000-00-00(?:[T ]00:00(?::00(?P<decimals>\.0{1,6})?)?(?P<zone>Z|[+-]00:?00)?)?")
_LATEST_CLOCK = 2 * DAY
"""Timetables write 25:30 for half past one in the night that follows a date."""


class Side(NamedTuple):
    """The arrivals or the departures."""

    columns: Columns
    cells: list[str]
    """Of the last of the columns; one before it holds the date."""


class Reading(NamedTuple):
    day: Day | None
    second: Exact | None
    offset: int | None

    @property
    def form(self) -> str:
        """Return the kind of time, such as "weekday". Only times of one form can be compared."""
        form = self.day.form if self.day else "clock time"
        return form if self.offset is None else f"{form} with a time zone"

    @property
    def seconds(self) -> Exact:
        return (self.day.number * DAY if self.day else 0) + (self.second or 0) - (self.offset or 0)


def read_datetimes(sides: Sequence[Side], order: str | None, report: Report) -> Times:
    if all(len(side.columns) == 1 for side in sides) and (times := _plain_iso(sides)):
        return times
    shared = len(sides) == 1 or sides[0].columns[:-1] == sides[1].columns[:-1] or len(sides[1].columns) == 1
    stamps = [_timestamps(side, report, fill_down=shared) for side in sides]
    dates = {stamp.date for stamp in chain(*stamps) if stamp and stamp.date}
    order = order or choose_order(dates, _other_dates(sides, report.table), report)
    note_second_spelling(dates, order, report)
    readings = [_readings(side, column, order or "dmy", report) for side, column in zip(sides, stamps, strict=True)]
    if len(sides) == 2:
        same_date = shared and len(sides[1].columns) > 1
        readings[1] = _departures(readings[0], readings[1], sides[1], report, same_date=same_date)
    readings = _with_zoned_dates(readings, report)
    kind = _common_kind(sides, readings, report)
    ticks = [Ticks.of([r and r.seconds for r in column], report.table) for column in readings]
    return Times(ticks, kind, order, [[r and r.offset for r in column] for column in readings])


def _plain_iso(sides: Sequence[Side]) -> Times | None:
    """Read columns that are wholly in the usual ISO 8601 spellings, which is fast. Return None for any other."""
    shapes = set().union(*(digit_shapes(side.cells) for side in sides))
    matches = [match for match in map(_ISO_SHAPE.fullmatch, shapes) if match]
    zoned = {bool(match["zone"]) for match in matches}
    if len(matches) < len(shapes) or len(zoned) != 1:
        return None
    epoch = EPOCH.replace(tzinfo=UTC) if True in zoned else EPOCH
    scale = 10 ** max(len(match["decimals"] or ".") - 1 for match in matches)
    tick = timedelta(seconds=1) / scale
    try:
        moments = [list(map(datetime.fromisoformat, side.cells)) for side in sides]
    except ValueError:
        return None
    ticks = [Ticks([(moment - epoch) // tick for moment in column], scale) for column in moments]
    if True not in zoned:
        return Times(ticks, "date")
    offsets = [[int((moment.utcoffset() or timedelta()).total_seconds()) for moment in column] for column in moments]
    return Times(ticks, "utc", offsets=offsets)


def _timestamps(side: Side, report: Report, *, fill_down: bool) -> list[Timestamp | None]:
    *date_columns, last = side.columns
    if not date_columns:
        return report.read(side.cells, side.columns, _read_time)
    cells = number_format.spell_out(side.cells, report) if (number_format := clock_format(side.cells)) else side.cells
    clocks = report.read(cells, [last], _read_clock)
    dates = report.read(_date_cells(date_columns[0], report, fill_down=fill_down), date_columns, read_timestamp)
    return [
        Timestamp(date.date or "?", clock.second, date.offset if clock.offset is None else clock.offset)
        if date and clock
        else None
        for date, clock in zip(dates, clocks, strict=True)
    ]


def _date_cells(column: int, report: Report, *, fill_down: bool) -> list[str]:
    table = report.table
    cells = list(map(str.strip, table.cells(column)))
    if fill_down and table.laid_out and "" in cells and all(filled := table.filled_down(column)):
        report.note(f"{counted(cells.count(''), 'row')} without a date took the date of the row above")
        cells = filled
    cells = [cell.removesuffix(".0") for cell in cells]
    number_format = date_format(list(dict.fromkeys(cells)))
    return number_format.spell_out(cells, report) if number_format else cells


def _read_time(cell: str) -> Timestamp:
    stamp = read_timestamp(cell)
    if stamp.second is None and "/" not in cell and is_number(cell):
        raise CellError("is a bare number among dates or clock times; write it as the others are")
    return stamp


def _read_clock(cell: str) -> Timestamp:
    stamp = read_timestamp(cell)
    if stamp.second is None or (stamp.date and not _is_no_day(stamp.date)):
        raise CellError("is not a clock time; write one such as 08:00")
    return stamp


def _is_no_day(date: str) -> bool:
    for order in ("dmy", "mdy"):
        with suppress(CellError):
            return read_day(date, order).number in NO_DAY
    return False


def _other_dates(sides: Sequence[Side], table: Table) -> Iterator[str]:
    """Yield the dates in the other columns, and in the rows that --where left out."""
    samples = chain.from_iterable(map(table.sample, range(table.width)))
    cells = {cell for cell in samples if re.match(r"\d\d?([./-])\d\d?\1\d{4}", cell)}
    if whole := table.unfiltered:
        cells.update(*(whole.cells(side.columns[0]) for side in sides if side.columns[0] < whole.width))
    for cell in cells:
        with suppress(CellError):
            yield read_timestamp(cell).date


def _readings(side: Side, stamps: Sequence[Timestamp | None], order: str, report: Report) -> list[Reading | None]:
    dates = [stamp.date if stamp else "" for stamp in stamps]
    days = report.read(dates, side.columns[:-1] or side.columns, lambda date: read_day(date, order) if date else None)
    readings: list[Reading | None] = []
    for row, (stamp, day) in enumerate(zip(stamps, days, strict=True)):
        if stamp and day and (stamp.second or 0) >= _LATEST_CLOCK:
            report.fault(row, side.columns, UNREADABLE)
        is_sound = row not in report.faults and (day or not dates[row])  # an excused cell, such as TBD, is no fault
        readings.append(Reading(day, stamp.second, stamp.offset) if stamp and is_sound else None)
    return readings


def _departures(
    arrivals: Sequence[Reading | None],
    departures: Sequence[Reading | None],
    side: Side,
    report: Report,
    *,
    same_date: bool,
) -> list[Reading | None]:
    """Put a departure without a date on the day of its arrival or, if it is earlier on the clock, on the next."""
    result, overnight = list(departures), []
    for row, (arrival, departure) in enumerate(zip(arrivals, departures, strict=True)):
        if not arrival or not departure or (departure.day and not same_date):
            continue
        offset = arrival.offset if departure.offset is None else departure.offset
        departure = result[row] = Reading(arrival.day, departure.second, offset)
        if departure.seconds < arrival.seconds and (arrival.second or 0) < DAY:
            result[row] = departure._replace(second=(departure.second or 0) + DAY)
            overnight.append(row)
    if overnight:
        clocks = [reading.second or 0 for reading in chain(arrivals, departures) if reading]
        if min(clocks) >= HOUR and max(clocks) < 13 * HOUR and not re.search("[ap]", side.cells[overnight[0]].lower()):
            for row in overnight:
                report.fault(row, side.columns[-1:], "is before the arrival; write 24-hour times, or add am and pm")
        else:
            report.note(
                f"{counted(len(overnight), 'job')} ran past midnight, to the next day ({report.rows(overnight)})"
            )
    return result


def _with_zoned_dates(readings: list[list[Reading | None]], report: Report) -> list[list[Reading | None]]:
    """Give each date without a clock time the offset from UTC of the nearest time that has one, if any has."""
    offsets = {r.day.number: r.offset for r in chain(*readings) if r and r.offset is not None and r.day}
    bare = {r for r in chain(*readings) if r and r.second is None} if offsets else ()
    if not bare:
        return readings
    report.note("dates without a clock time were taken to begin at midnight in the zone of the nearest time")
    days, zoned = sorted(offsets), {}
    for reading in bare:
        day = reading.seconds // DAY
        place = bisect_left(days, day)
        nearest = min(days[max(place - 1, 0) : place + 1], key=lambda other, day=day: abs(other - day))
        zoned[reading] = reading._replace(offset=offsets[nearest])
    return [[zoned.get(reading, reading) for reading in column] for column in readings]


def _common_kind(sides: Sequence[Side], readings: Sequence[Sequence[Reading | None]], report: Report) -> TimeKind:
    """Return the kind of most of the times, and report the rest as bad rows."""
    forms = [[reading and reading.form for reading in column] for column in readings]
    counts = Counter(filter(None, chain(*forms)))
    usual = max(counts, key=counts.__getitem__, default="date")
    for side, column in zip(sides, forms, strict=True) if len(counts) > 1 else ():
        for row, form in enumerate(column):
            if form and form != usual:
                report.fault(row, side.columns, f"is a {form}, where the usual time is a {usual}; write them alike")
    if "without a year" in usual:
        report.note(NO_YEAR)
    if not usual.startswith("date"):
        return "clock"
    return "utc" if "zone" in usual else "date"
