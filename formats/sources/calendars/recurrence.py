"""Expand an iCalendar recurrence rule into the starts that it gives."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain

from ....model.data.messages import Message
from ....model.data.wording import quoted
from ...report import CellError
from .components import Property
from .time_zones import Time, Zones

_CALENDAR_CYCLE_YEARS = 400
_LAST_CYCLE_BEGINS = 9200
_SECONDS = {"SECONDLY": 1, "MINUTELY": 60, "HOURLY": 3600, "DAILY": 86400, "WEEKLY": 604800}
_SUB_DAILY_PARTS = {"FREQ", "INTERVAL", "WKST", "BYDAY", "BYHOUR", "BYMINUTE"}
_ONE_SECOND = timedelta(seconds=1)

Span = tuple[datetime, datetime]


class ExhaustedRuleError(ValueError):
    """A rule runs out of dates, as one for every 30 February does."""


def starts(rule: str, first: Time, zones: Zones, span: Span | None) -> Iterator[Time]:
    """Yield the starts after `first`, on its clock, to the end of the rule or of the span.

    Starts before the span may be left out. Without a span, a rule that never ends raises `CellError`.
    """
    parts = dict(re.findall(r"([^;=]+)=?([^;]*)", "".join(rule.upper().split())))
    count, until = int(parts.pop("COUNT", 0)), parts.pop("UNTIL", "")
    until = "" if until.startswith("9999") else until  # a way to write "never"
    if first.all_day:  # RFC 5545, section 3.3.10, has these parts ignored when DTSTART is a date
        parts = {key: value for key, value in parts.items() if key not in ("BYHOUR", "BYMINUTE", "BYSECOND")}
    if count <= 0 and not until and not span:
        raise CellError(Message("repeats for ever; give {period:FROM TO} for the dates that you want"))
    if not _is_supported(parts):
        raise CellError(f"has the RRULE {quoted(rule)}, which is not supported; list its dates with RDATE")
    if count == 1:
        return
    last = _last_instant(zones.read(Property(until, {}), unknown_is_local=True), first) if until else None
    origin, lead = first.wall, timedelta()
    if parts["FREQ"] in _SECONDS:
        repeat = _ONE_SECOND * _SECONDS[parts["FREQ"]] * int(parts.get("INTERVAL", 1))
        if span and count <= 0:  # whole repeats that end before the span are skipped
            origin += max(0, (span[0] - origin) // repeat) * repeat
        # dateutil cuts its first week off at the origin, and then counts BYSETPOS among the days that are left.
        if parts["FREQ"] == "WEEKLY" and "BYSETPOS" in parts:
            lead = repeat
    walls = (wall for wall in _rule_dates(parts, origin - lead) if wall >= origin and wall != first.wall)
    for number, wall in enumerate(walls, 2):
        start = first.at(wall)
        if (span and wall > span[1]) or (last and start.instant > last):
            return
        yield start
        if number == count:
            return
    if count > 0:
        raise ExhaustedRuleError


def _is_supported(parts: dict[str, str]) -> bool:
    """Return whether dateutil can expand the rule, and will soon give up if it has no dates."""
    interval = int(parts.get("INTERVAL", 1))
    if interval < 1 or "FREQ" not in parts or "RSCALE" in parts:
        return False
    if _SECONDS.get(parts["FREQ"], _SECONDS["DAILY"]) >= _SECONDS["DAILY"]:
        return True
    may_miss_its_weekday = (
        interval % 7 == 0 and "BYDAY" in parts and not parts.keys().isdisjoint(("BYHOUR", "BYMINUTE"))
    )
    return parts.keys() <= _SUB_DAILY_PARTS and not may_miss_its_weekday


def _last_instant(until: Time, first: Time) -> datetime:
    if until.all_day:
        return first.at(until.wall + timedelta(days=1) - _ONE_SECOND).instant
    if first.all_day and until.wall.second == 59:  # the last second of a day, in whatever zone
        return until.at(until.wall + _ONE_SECOND).aligned(first).instant - _ONE_SECOND
    return until.aligned(first).instant


def _rule_dates(parts: dict[str, str], origin: datetime) -> Iterator[datetime]:
    """Yield the rule's dates from the origin to the year 9999, or raise `ExhaustedRuleError` if it has none."""
    from dateutil.rrule import rrulestr

    days = parts.get("BYDAY", "").split(",")
    if parts["FREQ"] not in _SECONDS and len({day.isalpha() for day in days}) > 1:
        # In 1MO,FR dateutil wants a day to be both, so each plain weekday is spelled out as 1FR,2FR and so on.
        weeks = range(1, 54 if parts["FREQ"] == "YEARLY" and "BYMONTH" not in parts else 6)
        numbered = ([f"{week}{day}" for week in weeks] if day.isalpha() else [day] for day in days)
        parts = parts | {"BYDAY": ",".join(chain.from_iterable(numbered))}
    text = ";".join(f"{key}={value}" for key, value in parts.items() if value and not key.startswith("X-"))
    # dateutil gives up on a dateless rule only in the year 9999. The calendar repeats, so the search starts near there.
    shift = max(0, -((origin.year - _LAST_CYCLE_BEGINS) // _CALENDAR_CYCLE_YEARS)) * _CALENDAR_CYCLE_YEARS
    latest = None
    for start in rrulestr(text, dtstart=origin.replace(year=origin.year + shift)):
        yield (latest := start.replace(year=start.year - shift))
    if latest is None:
        raise ExhaustedRuleError
    yield from (start for start in rrulestr(text, dtstart=origin) if start > latest)
