"""iCalendar files: one row for each occurrence of each event."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import islice, product
from typing import Any
from zoneinfo import ZoneInfo

from ...model.errors import InputError
from ...model.wording import counted, quoted
from ..report import CellError
from ..table import Row, Table
from .limits import MAX_OCCURRENCES
from .recurrence import BarrenRuleError, starts

TITLES = ("uid", "summary", "location", "start", "end")
_TIMING = ("DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID")
# What icalendar and dateutil raise over a property that is malformed or of the wrong type.
_MALFORMED = (ValueError, TypeError, AttributeError, LookupError, OverflowError)
_DURATION = re.compile(r"^DURATION(?=(?:;[^:\n]*)?:\+?P(?:(\d{1,9})W)?(?:(\d{1,9})D)?)", re.IGNORECASE | re.MULTILINE)

Event = Any


def is_calendar(text: str) -> bool:
    return bool(re.match(r"\s*BEGIN:V(CALENDAR|EVENT)", text, re.IGNORECASE))


def read_calendar(text: str, name: str) -> Table:
    """Rows are numbered by the line on which their event begins."""
    text = re.sub(r"\r\n?", "\n", text)
    text = re.sub(r"(?<![ \t])[ \t]+$(?!\n[ \t])", "", text, flags=re.MULTILINE)  # but not where a line is folded
    text = _DURATION.sub(_mark_days, text)
    lines = [number for number, line in enumerate(text.split("\n"), 1) if line.rstrip().upper() == "BEGIN:VEVENT"]
    calendars = _parse(text, name)
    events = [event for calendar in calendars for event in calendar.walk("VEVENT")]
    if len(events) != len(lines) or not calendars:
        raise InputError(f"{name}: the calendar is cut off or its BEGIN and END lines do not pair up; export it again")
    schedule = _Schedule(events, _home_zone(calendars[0], events))
    rows, numbers, faults = [], [], {}
    for line, event in zip(lines, events, strict=True):
        try:
            found = schedule.rows(event)
        except BarrenRuleError:
            raise InputError(f"{name}, row {line}: the event's RRULE gives too few dates; correct it") from None
        except _MALFORMED as error:
            reason = error if isinstance(error, CellError) else f"has a time that cannot be read ({error}); correct it"
            found, faults[line] = [(*_texts(event), "", "")], f"the event {quoted(_texts(event)[1])} {reason}"
        rows += found
        numbers += [line] * len(found)
        if schedule.repeats > MAX_OCCURRENCES:
            raise InputError(f"{name}: events recur more than {MAX_OCCURRENCES:,} times; export a shorter period")
    return Table(name=name, titles=TITLES, rows=rows, row_numbers=numbers, faults=faults, notices=schedule.notices())


def _mark_days(duration: re.Match[str]) -> str:
    """icalendar reads PT24H as it reads P1D, but they differ across a change to summer time."""
    return f"DURATION;X-DAYS={7 * int(duration[1] or 0) + int(duration[2] or 0)}"


def _parse(text: str, name: str) -> list[Any]:
    from icalendar import Calendar

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the zones that it had to look up by another name
            return Calendar.from_ical(text.strip().encode("utf-8", "replace") + b"\n", multiple=True)
    except Exception as error:  # as with any parser of a large format, the kinds are not documented
        raise InputError(f"{name}: is not a valid calendar ({str(error)[:200]}); export it again") from None


def _home_zone(calendar: Any, events: Sequence[Event]) -> tzinfo | None:
    """The zone for times that have none, if others do: the calendar's own, else the commonest."""
    zones = []
    for event, key in product(events, ("DTSTART", "DTEND")):
        with suppress(*_MALFORMED):
            zones.append(event[key].dt.tzinfo)
    by_name = {str(zone): zone for zone in zones if zone}
    if not by_name:
        return None
    with suppress(*_MALFORMED, OSError):
        return ZoneInfo(str(calendar["X-WR-TIMEZONE"]))
    return by_name[Counter(str(zone) for zone in zones if zone).most_common(1)[0][0]]


class _Schedule:
    """Expands events, minding the others of the same series."""

    def __init__(self, events: Sequence[Event], zone: tzinfo | None) -> None:
        self.zone = zone
        self.repeats = self.cancelled = 0
        self.zone_assumed = False
        self.exceptions: dict[str, list[Event]] = defaultdict(list)
        for event in events:
            if "RECURRENCE-ID" in event:
                self.exceptions[str(event.get("UID"))].append(event)

    def notices(self) -> tuple[str, ...]:
        notices = {
            f"left out {counted(self.cancelled, 'cancelled event')}": self.cancelled,
            f"recurring events were expanded to {counted(self.repeats, 'occurrence')}": self.repeats,
            f"all-day events and times without a known zone were taken to be in {self.zone}": self.zone_assumed,
        }
        return tuple(notice for notice, applies in notices.items() if applies)

    def rows(self, event: Event) -> list[Row]:
        if str(event.get("STATUS", "")).upper() == "CANCELLED":
            self.cancelled += 1
            return []
        for key, problem in event.errors:
            if key is None or key.upper() in _TIMING:
                raise ValueError(f"{key or 'a line'}: {problem[:100]}")
        if "DTSTART" not in event:
            raise CellError("has no DTSTART; give it one")
        if "EXRULE" in event or any("RANGE" in other.params for other in _all(event, "RECURRENCE-ID")):
            raise CellError("uses EXRULE or RANGE, which are not supported; export the single occurrences")
        uid, *texts = _texts(event)
        in_series = any(key in event for key in ("RRULE", "RDATE", "RECURRENCE-ID"))
        return [
            (f"{uid}/{start:%Y%m%dT%H%M%S}" if uid and in_series else uid, *texts, _spell(start), _spell(end))
            for start, end in self._occurrences(event)
        ]

    def _occurrences(self, event: Event) -> Iterator[tuple[datetime, datetime]]:
        first = self._moment(event["DTSTART"].dt)
        if "RECURRENCE-ID" in event or not ("RRULE" in event or "RDATE" in event):
            yield first, self._end(event, first)
            return
        ends: dict[datetime, datetime | None] = {first: None}
        for rule in _all(event, "RRULE"):
            ends |= dict.fromkeys(islice(starts(rule, first), MAX_OCCURRENCES + 1))
        for extra in _dates(event, "RDATE"):
            start, end = extra if isinstance(extra, tuple) else (extra, None)
            start = self._like(start, first)
            ends[start] = _later(start, end, end.days) if isinstance(end, timedelta) else end and self._like(end, first)
        self.repeats += len(ends)
        if self.repeats > MAX_OCCURRENCES:
            return
        replaced = [other["RECURRENCE-ID"].dt for other in self.exceptions.get(str(event.get("UID")), ())]
        dropped = {_spell(self._like(start, first)) for start in (*_dates(event, "EXDATE"), *replaced)}
        for start in sorted(ends):
            if _spell(start) not in dropped:
                yield start, ends[start] or self._end(event, start)

    def _end(self, event: Event, start: datetime) -> datetime:
        """As RFC 5545 has it: without an end, an all-day event lasts a day and any other no time at all."""
        first = event["DTSTART"].dt
        all_day = not isinstance(first, datetime)
        if "DTEND" not in event and "DURATION" in event:
            duration = event["DURATION"]
            return _later(start, duration.dt, int(duration.params.get("X-DAYS", duration.dt.days)))
        if "DTEND" not in event:
            return start + timedelta(days=all_day)
        last = event["DTEND"].dt
        if all_day and not isinstance(last, datetime):
            return start + (last - first or timedelta(days=1))
        length = _absolute(self._moment(last)) - _absolute(self._moment(first))
        return _on_clock_of(start, _absolute(start) + length)

    def _moment(self, value: date) -> datetime:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment.tzinfo or not self.zone:
            return moment
        self.zone_assumed = True
        return moment.replace(tzinfo=self.zone)

    @staticmethod
    def _like(value: date, first: datetime) -> datetime:
        """Another start of the series, with whatever it leaves out taken from the first."""
        moment = value if isinstance(value, datetime) else datetime.combine(value, first.time())
        return (
            moment.astimezone(first.tzinfo) if moment.tzinfo and first.tzinfo else moment.replace(tzinfo=first.tzinfo)
        )


def _later(start: datetime, duration: timedelta, days: int) -> datetime:
    """So many days of it follow the wall clock across a change to summer time; the rest does not."""
    whole = timedelta(days=days)
    return _on_clock_of(start, _absolute(start + whole) + (duration - whole))


def _absolute(moment: datetime) -> datetime:
    return moment.astimezone(UTC) if moment.tzinfo else moment


def _on_clock_of(start: datetime, moment: datetime) -> datetime:
    return moment.astimezone(start.tzinfo) if start.tzinfo else moment


def _spell(moment: datetime) -> str:
    return moment.isoformat(" ")


def _texts(event: Event) -> Row:
    return tuple(str(event.get(key, "")) for key in ("UID", "SUMMARY", "LOCATION"))


def _all(event: Event, key: str) -> list[Any]:
    found = event.get(key, [])
    return found if isinstance(found, list) else [found]


def _dates(event: Event, key: str) -> list[Any]:
    return [entry.dt for line in _all(event, key) for entry in line.dts]
