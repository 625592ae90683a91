"""Test a reading against the unused columns that hold a part of the times, such as the day or the zone."""

from collections.abc import Collection, Mapping
from itertools import pairwise

from ...model.data.messages import Message, option
from ...model.data.time_units import DAY
from ...model.data.wording import quoted
from ..cells.dates import WEEKDAY_OF
from ..cells.kinds import DAYS, Kind, kind_of
from ..cells.parts import are_twelve_hour, are_weekday_lists, part_held
from ..cells.vocabulary import COUNTERS, UNIT_OF, word_set
from ..columns.lookup import Column, Columns, main_column, unused_columns
from ..columns.pairing import is_day_of_month, lacks_zone
from ..report import Report
from .integer_times import Stays

_MEANINGS = {"half": "am or pm", "zone": "time zone", "clock": "clock time"}
_WEEKDAYS = word_set("mon tue wed thu fri sat sun")
"""Other short forms, such as Sam and Don, may be names."""
_COARSER = {"day": {"week", "month", "year"}, "week": {"year"}, "month": {"year"}}


def check_unused_parts(stays: Stays, roles: Mapping[str, Columns], named: Collection[str], report: Report) -> None:
    """Raise `InputError` for a column that would change the times. If the user chose the arrivals, only mention it."""
    table, missing = report.table, _missing_parts(stays, roles, report)
    if stays.kind == "clock" and len(roles["arrival"]) == 1:
        _check_headings(report)
    for column in unused_columns(table, roles) if missing else ():
        part = _part_told(column, stays)
        if part not in missing or column.title.is_aside or not column.varies:
            continue
        matters = part in _MEANINGS or _mixes_values(column, stays, report)
        if matters and "arrival" not in named:
            meaning, arrival = _MEANINGS.get(part, part), quoted(table.label(*roles["arrival"]))
            raise table.error(
                f"column {column.label} may give each job's {meaning}, which {arrival} lacks; "
                + Message("if so, {}. ", _remedy(column, part, roles))
                + Message("Only if it has no bearing on the times, give {}", option("arrival_column", arrival))
            )
        if matters or stays.kind == "number":
            report.note(f"column {column.label} varies, but was not applied to the times")


def _check_headings(report: Report) -> None:
    """Refuse rows that name the day of those below, since skipping them as bad would put every job on one day."""
    for row in sorted(report.faults):
        cells = list(filter(str.strip, set(report.table.rows[row])))
        if len(cells) == 1 and kind_of(cells[0]) in DAYS and (len(cells[0]) > 3 or cells[0].lower() in _WEEKDAYS):
            where = f"{report.rows([row])}: {quoted(cells[0])}"
            raise report.table.error(f"{where} heads the jobs of one day; give the days a column of their own")


def _missing_parts(stays: Stays, roles: Mapping[str, Columns], report: Report) -> set[str]:
    """Return the parts of a time that the chosen columns leave open."""
    arrival = main_column(report.table, roles["arrival"])
    end = main_column(report.table, roles.get("departure", roles["arrival"]))
    if stays.kind == "number":
        within_a_day = max(stays.arrivals, default=0) * stays.tick <= DAY
        missing = _COARSER.get(arrival.title.part or "", {"day"} if within_a_day else set())
        missing = missing | ({"month"} if is_day_of_month(arrival) else set())
        return missing | ({"half"} if are_twelve_hour(arrival.sample) else set())
    if arrival.kind in DAYS or arrival.part in ("day", "month"):
        return {"clock"} if end.kind in (Kind.CLOCK, Kind.DATETIME) or not arrival.title.role else set()
    missing = {"half"} if are_twelve_hour(arrival.sample + end.sample) else set()
    missing |= {"zone"} if stays.kind != "utc" and lacks_zone(arrival) else set()
    missing -= {Column(report.table, index).part for index in roles["arrival"]}
    return missing | {"day", "week", "month"} if stays.kind == "clock" else missing


def _part_told(column: Column, stays: Stays) -> str | None:
    """Return the part of a time that the column may tell, even in a spelling that cannot be read."""
    title, is_number = column.title, column.kind is Kind.NUMBER
    if column.part or column.kind is Kind.CLOCK:
        return column.part or ("clock" if title.role != "duration" else None)
    if title.role == "arrival" and title.words[-1] == "m" and part_held("month", column.sample):
        return "month"
    in_days = any(UNIT_OF.get(word.removeprefix("week")) == "days" for word in title.words if len(word) > 3)
    is_count = is_number and (stays.kind == "number" or not title.subject <= COUNTERS)
    is_weekday = len(title.name) > 5 and title.name in WEEKDAY_OF
    if (in_days and not is_count) or is_weekday or column.kind in DAYS or are_weekday_lists(column.sample):
        return "day"
    return column.titled_part


def _mixes_values(column: Column, stays: Stays, report: Report) -> bool:
    """Return whether the times fail to keep the jobs apart, and in order, that differ in this column."""
    unit = int(DAY / stays.tick) if stays.kind == "clock" else 1
    arrivals: dict[str, list[int]] = {}
    for cell, arrival in zip(report.kept(report.table.cells(column.index)), report.kept(stays.arrivals), strict=True):
        arrivals.setdefault(cell.strip(), []).append(arrival // unit)
    arrivals.pop("", None)
    is_counted = all(len(cell) < 5 and cell.isdecimal() for cell in arrivals)
    order = sorted(arrivals, key=int if is_counted else lambda cell: min(arrivals[cell]))
    ranges = [(min(arrivals[cell]), max(arrivals[cell])) for cell in order]
    return any(later[0] <= earlier[1] for earlier, later in pairwise(ranges))


def _remedy(column: Column, part: str, roles: Mapping[str, Columns]) -> str:
    """Return the advice for this unused column, which is to join it only where that gives the right times."""
    table, arrival = column.table, roles["arrival"]
    if part == "clock" or (part == "half" and "duration" in roles):
        return "give " + option("arrival_column", quoted(table.label(*arrival, column.index)))
    if part == "zone":
        return Message("join each time to its zone, as in {arrival_column:'TIME+ZONE'} {departure_column:'TIME+ZONE'}")
    if part == "half":
        return "write am or pm in each time, or use 24-hour times"
    return "give each job a row of its own for each day, with the full date and clock times such as 09:30"
