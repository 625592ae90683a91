"""Join the parts of a time, so that an arrival or a departure has at most one date and one clock time."""

import copy
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ...model.data.instance import EPOCH
from ...model.data.time_units import DAY
from ...model.data.wording import counted
from ..cells.dates import MONTH_NAMES
from ..cells.kinds import Kind
from ..cells.numeric_times import NumberFormat
from ..cells.parts import half_of_day, read_zone, zone_named
from ..cells.titles import SIDES, fold
from ..cells.vocabulary import YES
from ..columns.lookup import Column, Columns, columns_of
from ..report import Report
from .integer_times import Stays

_CALENDAR = ("day", "month", "year")
_MONTH_NAMED = {spelling: name for k, name in enumerate(MONTH_NAMES, 1) for spelling in (f"{k}", f"{k:02}")}
_SECOND = timedelta(seconds=1)


def join_parts(
    roles: Mapping[str, Columns], report: Report, spelling: NumberFormat | None
) -> tuple[dict[str, Columns], Report]:
    """Return the roles over a table that has the joined columns added, and a report on it with the same faults."""
    table, added = report.table, {}

    def joined(parts: Sequence[Column], spell: Callable[[Sequence[Column]], list[str]], *, needed: bool) -> Columns:
        indexes = tuple(column.index for column in parts)
        if len(parts) < (1 if needed else 2):
            return indexes
        added[indexes] = spell(parts)
        return (table.width + list(added).index(indexes),)

    whole_days, result = all_day_rows(report), dict(roles)
    for side in roles.keys() & SIDES:
        dates, clocks = _dates_and_clocks([Column(table, index) for index in roles[side]])
        if len(dates) == len(clocks) == 1 and clocks[0].kind is Kind.DATETIME:
            result[side] = joined([*dates, *clocks], _date_or_moment_cells, needed=True)
            continue
        midnights = whole_days if dates else set()
        result[side] = joined(dates, _date_cells, needed=False) + joined(
            clocks,
            lambda parts, rows=midnights: _clock_cells(parts, spelling, rows),
            needed=bool(spelling or midnights),
        )
    if added:
        titles = (*(table.titles or [""] * table.width), *(table.label(*indexes) for indexes in added))
        rows = list(map(operator.add, table.rows, zip(*added.values(), strict=True)))
        report = copy.copy(report)
        report.table = replace(table, titles=titles, rows=rows)
    return result, report


def _dates_and_clocks(columns: list[Column]) -> tuple[list[Column], list[Column]]:
    """Split the columns of one side, which a flag may give in any order. The zone is applied later."""
    if len(columns) == 1:
        return [], columns
    halves = [column for column in columns if column.part == "half"]
    rest = sorted((c for c in columns if c.part not in ("half", "zone")), key=lambda c: c.kind is Kind.CLOCK) or columns
    last = rest[-1]
    has_year = any(len(cell) == 4 and "1000" < cell < "2200" for c in (rest[0], last) for cell in c.sample[:1])
    is_untitled_date = len(rest) == 3 and has_year and last.kind is Kind.NUMBER and not any(c.part for c in rest)
    is_date = last.part in _CALENDAR or last.kind is Kind.DATE or is_untitled_date
    first_clock = len(rest) - (2 if last.part == "minute" else 0 if is_date else 1)
    return rest[:first_clock], rest[first_clock:] + halves * (not is_date)


def _plain(column: Column) -> list[str]:
    return [cell.strip().removesuffix(".0") for cell in column.table.cells(column.index)]


def _date_cells(parts: Sequence[Column]) -> list[str]:
    """Spell the month by its name and the year last, which leaves no doubt about the order."""
    if any(column.part in ("month", "year") for column in parts):
        parts = sorted(parts, key=lambda column: (column.part == "year", column.part == "month"))
    columns = ([_MONTH_NAMED.get(cell, cell) for cell in _plain(c)] if c.part == "month" else _plain(c) for c in parts)
    return ["/".join(cell or "?" for cell in row) if any(row) else "" for row in zip(*columns, strict=True)]


def _date_or_moment_cells(parts: Sequence[Column]) -> list[str]:
    """Return whichever of a date and a date-time each row has. A row that has both is unreadable."""
    return [" ".join(filter(None, row)) for row in zip(*map(_plain, parts), strict=True)]


def _clock_cells(parts: Sequence[Column], spelling: NumberFormat | None, whole_days: set[int]) -> list[str]:
    cells = _plain(parts[0])
    for column in parts[1:]:
        ends = (f" {half_of_day(c) or '?'}" if column.part == "half" else f":{c or '?':0>2}" for c in _plain(column))
        cells = [cell and cell + end for cell, end in zip(cells, ends, strict=True)]
    if spelling:
        cells = [spelling.respell(cell) or cell for cell in cells]
    for row in whole_days:
        cells[row] = cells[row] if any(map(str.isdigit, cells[row])) else "0:00"
    return cells


def all_day_rows(report: Report) -> set[int]:
    """Return the rows that a column such as Outlook's "All day event" marks."""
    marks = (report.table.cells(column.index) for column in columns_of(report.table) if column.title.part == "all day")
    return {row for cells in marks for row, cell in enumerate(cells) if fold(cell.strip()) in YES}


def with_whole_days(stays: Stays, report: Report) -> Stays:
    """Return the stays with a whole day for each all-day job that would last no time."""
    rows = [row for row in sorted(all_day_rows(report)) if stays.arrivals[row] == stays.departures[row]]
    if stays.kind == "number" or not (rows := list(filter(report.keeps, rows))):
        return stays
    report.note(f"{counted(len(rows), 'all-day job')} that ended on the day of the start got that whole day")
    departures = list(stays.departures)
    for row in rows:
        departures[row] += int(DAY / stays.tick)
    return stays._replace(departures=departures)


def in_utc(stays: Stays, roles: Mapping[str, Columns], report: Report) -> Stays:
    """Apply the sides' columns of zones. If all the times share one offset they stay on their own clock."""
    table = report.table
    found = [[k for k in roles.get(side, ())[1:] if Column(table, k).part == "zone"] for side in SIDES]
    columns = [own or found[0] or found[1] for own in found]
    if not columns[0] or stays.kind not in ("date", "clock"):
        return stays
    cells = [table.cells(column) for column, *_ in columns]
    names = sorted({*cells[0], *cells[1]} - {""})
    if len(names) < 2:  # only a change to summer time can matter
        if not names or stays.kind == "clock" or not zone_named(names[0]):
            return stays
        cells = [names * len(table.rows)] * 2
    offsets, unsure = [], set[int]()
    for times, zones, (column, *_) in zip((stays.arrivals, stays.departures), cells, columns, strict=True):
        shifts = []
        for row, zone in enumerate(report.read(zones, [column], read_zone)):
            day_known = stays.kind == "date" and report.keeps(row)
            moment = wall_clock(times[row] // stays.tick.denominator) if day_known else None
            offset = zone and zone.utcoffset(moment)
            is_written = times is stays.arrivals or "departure" in roles
            if zone and moment and is_written and zone.utcoffset(moment.replace(fold=1)) != offset:
                unsure.add(row)
            if offset is None:
                report.fault(row, [column], "has an offset that depends on the date; give the dates too")
            shifts.append((offset or timedelta()) // _SECOND * stays.tick.denominator)
        offsets.append(shifts)
    if unsure:
        report.note(
            f"a time is in the hour that repeats or is skipped when the clocks change ({report.rows(sorted(unsure))}), "
            "and was read on the clock from before the change; for the other, give that row's zone as an offset"
        )
    if "departure" not in roles:  # a duration is elapsed time
        offsets[1] = offsets[0]
    if len({shift for shifts in offsets for shift in report.kept(shifts)}) <= 1:
        return stays
    arrivals, departures = (list(map(operator.sub, *pair)) for pair in zip(stays[:2], offsets, strict=True))
    seconds = [[shift // stays.tick.denominator for shift in shifts] for shifts in offsets]
    kind = "utc" if stays.kind == "date" else "clock"
    return stays._replace(arrivals=arrivals, departures=departures, kind=kind, offsets=seconds)


def wall_clock(seconds: int) -> datetime:
    """Return the time, or the nearest one that `datetime` can hold."""
    return EPOCH + min(max(seconds, (datetime.min - EPOCH) // _SECOND), (datetime.max - EPOCH) // _SECOND) * _SECOND
