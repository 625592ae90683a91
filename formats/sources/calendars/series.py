"""List the occurrences of an event, with its exceptions applied."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import chain
from typing import NamedTuple

from ...report import CellError
from ..limits import MAX_OCCURRENCES
from .components import Component, Property
from .recurrence import Span, starts
from .revisions import sequence
from .time_zones import Time, Zones

_MOST_STARTS = 20 * MAX_OCCURRENCES
"""Counting those that rules give before the period begins."""
_ZONE_MARGIN = timedelta(hours=26)
"""The most by which two clocks differ."""

Start = tuple[Time, datetime | None]
"""With its end, if an RDATE gives one."""
Length = tuple[int, timedelta]
"""Days on the clock, and then an exact time."""


class TooManyOccurrencesError(Exception):
    pass


class Series(NamedTuple):
    """The current events that share a UID."""

    masters: Sequence[Component]
    overrides: Sequence[Component]
    """Those with a RECURRENCE-ID."""


class Occurrence(NamedTuple):
    event: Component
    start: Time
    end: datetime


@dataclass
class EventExpander:
    """Turns the events of one file into occurrences, and counts what the user should hear of."""

    zones: Mapping[Component, Zones]
    """For each event, those of its VCALENDAR."""
    cancelled: set[Component]
    home: tzinfo | None
    """The zone of the times that have none."""
    unknown_is_local: bool
    period: Span | None
    counts: Counter[str] = field(default_factory=Counter)
    _excluded: dict[Component, set[datetime]] = field(default_factory=dict)

    def occurrences(self, event: Component, series: Series) -> list[Occurrence]:
        """Return the event's occurrences, less those that the overrides in its series replace."""
        first, is_override = self._time(event, "DTSTART"), "RECURRENCE-ID" in event
        if is_override and len(series.masters) == 1 and self._is_withdrawn(event, series.masters[0]):
            self.counts["outdated"] += 1
            return []
        # An override's rule is a copy of the series' rule, unless its RANGE makes it all that is known of the series.
        if not _rules(event) or (is_override and (series.masters or not _range(event))):
            return [Occurrence(event, first, first.after(*self._length(event)))]
        overrides = [other for other in series.overrides if other is not event]
        ranged = [other for other in overrides if _range(other)]
        if "EXRULE" in event or any(not _only_moves(other, event) for other in ranged):
            raise CellError("has an EXRULE, or a RANGE that does more than move it; export the single occurrences")
        onward = [(self.replaced(other).aligned(first), other) for other in ranged]
        changes = [(first, event), *sorted(onward, key=lambda change: change[0].instant)]
        shifts = {other: self._shift(other, since, first) for since, other in changes if other not in self.cancelled}
        lengths = {other: self._length(other) for other in shifts}
        reach = max(abs(shifts[other]) + abs(timedelta(days) + rest) for other, (days, rest) in lengths.items())
        span = self.period and (self.period[0] - reach - _ZONE_MARGIN, self.period[1] + reach + _ZONE_MARGIN)
        found = []
        exceptions = [*self._exdates(event), *map(self.replaced, overrides)]
        candidates = self._starts(event, first, span)
        self.counts["kept"] += len(candidates)
        for start, end in self._without(candidates, exceptions, first):
            other = next((other for since, other in changes[:0:-1] if since.instant <= start.instant), event)
            if other in shifts:
                moved = start.at(start.wall + shifts[other])
                found.append(Occurrence(other, moved, end if end and other is event else moved.after(*lengths[other])))
        return found

    def replaced(self, override: Component) -> Time:
        return self._read(override, override.one("RECURRENCE-ID"))

    def _starts(self, event: Component, first: Time, span: Span | None) -> list[Start]:
        """Return the starts that the event's rules and RDATEs give, in order."""
        rules = (starts(rule.value, first, self.zones[event], span) for rule in event.all("RRULE") if rule.value)
        ruled = [first]
        for start in chain.from_iterable(rules):
            self.counts["starts"] += 1
            if not span or start.wall >= span[0]:
                ruled.append(start)
            if self.counts["kept"] + len(ruled) > MAX_OCCURRENCES or self.counts["starts"] > _MOST_STARTS:
                raise TooManyOccurrencesError
        found: dict[datetime, Start] = {start.instant: (start, None) for start in ruled}
        for extra in _listed(event, "RDATE"):
            begin, _, end = extra.value.partition("/")
            start = _on_clock_of(first, self._read(event, extra._replace(value=begin)).aligned(first))
            if "P" in end.upper():
                found[start.instant] = start, start.after(*_duration(end))
            else:
                last = self._read(event, extra._replace(value=end)).aligned(first).instant if end else None
                found[start.instant] = start, last and start.after(0, last - start.instant)
        return [found[instant] for instant in sorted(found)]

    def _without(self, found: Sequence[Start], exceptions: Sequence[Time], first: Time) -> list[Start]:
        """Drop the starts that the exceptions name. A date, or a midnight that is no start, names a whole day."""
        instants, days = {start.instant for start, _ in found}, {start.wall.date() for start, _ in found}
        dropped: set[date] = set()
        for named in exceptions:
            instant = named.aligned(first).instant
            is_midnight = named.wall.time() == time() != first.wall.time() and instant not in instants
            if named.all_day or (is_midnight and named.zone in (None, first.zone)):
                dropped.add(named.wall.date())
            elif instant in instants:
                dropped.add(instant)
            elif named.wall.date() in days:
                self.counts["unmatched"] += 1
        return [(start, end) for start, end in found if dropped.isdisjoint((start.instant, start.wall.date()))]

    def _is_withdrawn(self, override: Component, master: Component) -> bool:
        """Return whether the series has since lost the occurrence that the override changed."""
        if sequence(override) > sequence(master) or _range(override) or master in self.cancelled or not _rules(master):
            return False
        first = self._time(master, "DTSTART")
        start = _on_clock_of(first, self.replaced(override).aligned(first))
        if master not in self._excluded:
            self._excluded[master] = {named.aligned(first).instant for named in self._exdates(master)}
        if start.instant in self._excluded[master]:
            return True
        # An override that carries an outdated copy of the rule may lie beyond the end of the new one.
        if not _rules(override) or sequence(override) == sequence(master):
            return False
        return all(other.wall != start.wall for other, _ in self._starts(master, first, (start.wall, start.wall)))

    def _exdates(self, event: Component) -> list[Time]:
        return [self._read(event, value) for value in _listed(event, "EXDATE")]

    def _shift(self, event: Component, since: Time, first: Time) -> timedelta:
        """Return how far an override moves its occurrence on the clock of the series."""
        return _on_clock_of(first, self._time(event, "DTSTART")).wall - _on_clock_of(first, since).wall

    def _length(self, event: Component) -> Length:
        """Return the length. Without an end, an all-day event lasts a day and any other no time at all."""
        first = self._time(event, "DTSTART")
        if "DTEND" not in event:
            return _duration(event.one("DURATION").value) if "DURATION" in event else (first.all_day, timedelta())
        last = self._time(event, "DTEND", first.zone)
        if first.all_day and last.all_day:
            return (last.wall - first.wall).days or 1, timedelta()
        return 0, last.instant - first.instant

    def _time(self, event: Component, key: str, zone: tzinfo | None = None) -> Time:
        found = self._read(event, event.one(key))
        self.counts["homed"] += bool(self.home and not found.zone and not zone)
        return found if found.zone else Time(found.wall, zone or self.home, found.all_day)

    def _read(self, event: Component, value: Property) -> Time:
        return self.zones[event].read(value, unknown_is_local=self.unknown_is_local)


def is_recurring(event: Component) -> bool:
    return "RECURRENCE-ID" in event or bool(_rules(event))


def _rules(event: Component) -> list[str]:
    return [line.value for key in ("RRULE", "RDATE") for line in event.all(key) if line.value]


def _only_moves(override: Component, master: Component) -> bool:
    """Return whether the override moves or cancels the later occurrences, and brings no other rule for them."""
    return _range(override) == "THISANDFUTURE" and _rules(override) in ([], _rules(master))


def _range(event: Component) -> str:
    return "".join(str(value.parameters.get("RANGE", "")).upper() for value in event.all("RECURRENCE-ID")[:1])


def _listed(event: Component, key: str) -> list[Property]:
    return [line._replace(value=item.strip()) for line in event.all(key) for item in line.value.split(",") if item]


def _on_clock_of(first: Time, other: Time) -> Time:
    same = other.zone is first.zone or not (first.zone and other.zone)
    return first.at(other.wall if same else other.instant.astimezone(first.zone).replace(tzinfo=None))


def _duration(text: str) -> Length:
    from icalendar import vDuration

    text = text.strip().upper()
    days = vDuration.from_ical(re.sub("T.*", "T0S", text))
    return days.days, vDuration.from_ical(text) - days
