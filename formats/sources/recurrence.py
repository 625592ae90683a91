"""The starts that an iCalendar recurrence rule gives."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time
from typing import Any

from ..report import CellError

_CALENDAR_CYCLE_YEARS = 400
_LAST_CYCLE_BEGINS = 9200
_SUB_DAILY = {"HOURLY", "MINUTELY", "SECONDLY"}
_SUB_DAILY_PARTS = {"FREQ", "INTERVAL", "COUNT", "UNTIL", "WKST", "BYDAY", "BYHOUR", "BYMINUTE"}


class BarrenRuleError(ValueError):
    """A rule that runs out of dates, such as one for every 30 February."""


def starts(rule: Mapping[str, Any], first: datetime) -> Iterator[datetime]:
    """Each start, on the wall clock of `first`, which as RFC 5545 says is always the first of them."""
    count, until = (rule.get(part, [None])[0] for part in ("COUNT", "UNTIL"))
    if count is None and until is None:
        raise CellError("repeats for ever; give its RRULE an UNTIL or a COUNT")
    if rule.get("INTERVAL", [1])[0] < 1 or (rule["FREQ"][0] in _SUB_DAILY and not rule.keys() <= _SUB_DAILY_PARTS):
        raise CellError("has an RRULE that is not supported; list its dates with RDATE")
    last = None if until is None else _last_moment(until, first)
    yield first
    if count is not None and count <= 1:
        return
    later = (start for start in _endless(rule, first) if start != first)
    for number, start in enumerate(later, 2):
        if last is not None and start > last:
            return
        yield start
        if number == count:
            return
    raise BarrenRuleError


def _last_moment(until: date, first: datetime) -> datetime:
    moment = until if isinstance(until, datetime) else datetime.combine(until, time.max)
    return moment if moment.tzinfo and first.tzinfo else moment.replace(tzinfo=first.tzinfo)


def _endless(rule: Mapping[str, Any], first: datetime) -> Iterator[datetime]:
    from dateutil.rrule import rrulestr
    from icalendar import vRecur

    # dateutil gives up on a barren rule only in the year 9999. The calendar repeats, so the search starts near there.
    shift = max(0, -((first.year - _LAST_CYCLE_BEGINS) // _CALENDAR_CYCLE_YEARS)) * _CALENDAR_CYCLE_YEARS
    parts = {part: value for part, value in rule.items() if part not in ("COUNT", "UNTIL")}
    for start in rrulestr(
        vRecur(parts).to_ical().decode(), dtstart=first.replace(year=first.year + shift, tzinfo=None)
    ):
        yield start.replace(year=start.year - shift, tzinfo=first.tzinfo)
