"""Read the times of a calendar, and the zones that they are in."""

import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from functools import cache, cached_property, lru_cache

from dateutil import tz

from ....model.data.wording import quoted
from ...cells.parts import zone_named
from ...report import CellError
from .components import Component, Property

_TIME = re.compile(r"(\d{8})(?:T(\d{6}))?(Z)?", re.IGNORECASE)
_OBSERVANCE = ("DTSTART", "TZOFFSETFROM", "TZOFFSETTO", "RRULE", "RDATE")


@dataclass(frozen=True)
class Time:
    """A date, or a date with a clock time, as a calendar gives it."""

    wall: datetime
    """What the clock shows in the zone."""
    zone: tzinfo | None
    all_day: bool = False

    @cached_property
    def instant(self) -> datetime:
        """Return the time with a fixed offset. One that summer time skips has the offset from before the change."""
        if self.zone is None:
            return self.wall
        local = self.wall.replace(tzinfo=self.zone)
        offset, before = local.utcoffset(), (local - timedelta(days=1)).utcoffset()
        if offset != before and not tz.datetime_exists(local):
            offset = before
        return self.wall.replace(tzinfo=timezone(offset or timedelta()))

    def at(self, wall: datetime) -> "Time":
        return self if wall == self.wall else Time(wall, self.zone, self.all_day)

    def after(self, days: int, rest: timedelta) -> datetime:
        """Return a later instant. The days follow the clock across a change to summer time, and the rest does not."""
        later = self.at(self.wall + timedelta(days=days)).instant + rest
        return (
            later.astimezone(timezone(later.astimezone(self.zone).utcoffset() or timedelta())) if self.zone else later
        )

    def aligned(self, first: "Time") -> "Time":
        """Return this time as the series that begins at `first` means it, with whatever it leaves out."""
        if self.all_day:
            return first.at(datetime.combine(self.wall, first.wall.time()))
        if not first.all_day:
            return self if self.zone and first.zone else first.at(self.wall)
        wall = self.wall
        if self.zone is UTC:  # Exchange writes a day's local midnight in UTC
            local = self.instant.astimezone(first.zone or UTC)
            wall = local if local.time() == time() else wall + timedelta(hours=11, minutes=59)
        return first.at(datetime.combine(wall, time()))


class Zones:
    """Reads the times of one VCALENDAR, by its own VTIMEZONE components before those of the rest of the file."""

    def __init__(self, calendar: Component, elsewhere: Mapping[str, Component]) -> None:
        self._definitions = {**elsewhere, **zone_definitions([calendar])}
        self._known: dict[str, tzinfo | None] = {"": None, "Z": UTC}
        self._time = cache(Time)  # finding an offset in a VTIMEZONE is slow

    def named(self, name: str) -> tzinfo | None:
        """Return the zone with an IANA name, else the file's own definition, else the zone with a Windows name."""
        if name not in self._known:
            found, definition = zone_named(name), self._definitions.get(name.strip("/"))
            is_iana = found and str(found) == name.strip("/")
            self._known[name] = found if is_iana or not definition else _defined(definition) or found
        return self._known[name]

    def read(self, value: Property, *, unknown_is_local: bool) -> Time:
        match, name = _TIME.fullmatch(value.value.strip()), zone_name(value)
        if not self.named(name) and name and not unknown_is_local:
            raise CellError(
                f"is in the zone {quoted(name)}, which the file does not define; write a TZID such as Europe/Paris"
            )
        with suppress(ValueError):
            if match:
                wall = datetime.fromisoformat(f"{match[1]}T{match[2] or '00'}")
                return self._time(wall, self.named(name), not match[2])
        raise CellError(f"has the time {quoted(value.value)}, which cannot be read; write one like 20260504T090000")


def zone_definitions(calendars: Sequence[Component]) -> dict[str, Component]:
    return {zone.text("TZID").strip("/"): zone for calendar in calendars for zone in calendar.walk("VTIMEZONE")}


def zone_name(value: Property) -> str:
    """Return the TZID, or "Z" for UTC, or nothing for a local time."""
    name = value.parameters.get("TZID", "")
    return (name if isinstance(name, str) else ",".join(name)) or ("Z" if value.value[-1:] in ("Z", "z") else "")


def zone_counts(calendar: Component) -> Counter[str]:
    """Count the starts and ends of the calendar's events by the name of their zone."""
    events = calendar.walk("VEVENT")
    values = (value for event in events for key in ("DTSTART", "DTEND") for value in event.properties.get(key, ()))
    return Counter(filter(None, map(zone_name, filter(None, values))))


def _defined(definition: Component) -> tzinfo | None:
    """Return the zone that a VTIMEZONE describes, or None if it is faulty."""
    with suppress(ValueError, LookupError, OverflowError):
        lines = ["BEGIN:VTIMEZONE", f"TZID:{definition.text('TZID')}"]
        for part in definition.children:
            if any("FREQ=YEARLY" not in rule.value.upper() for rule in part.all("RRULE")):
                return None  # no real zone has such a rule, and dateutil would step through centuries of it
            # dateutil compares an UNTIL with local times, and so cannot take one in UTC.
            values = (
                f"{key}:{re.sub('(?<=[0-9])Z', '', found.value)}" for key in _OBSERVANCE for found in part.all(key)
            )
            lines += [f"BEGIN:{part.kind}", *values, f"END:{part.kind}"]
        return _parse_zone("\n".join([*lines, "END:VTIMEZONE"]))
    return None


@lru_cache(maxsize=64)  # files that were joined repeat their definitions
def _parse_zone(text: str) -> tzinfo | None:
    return tz.tzical(io.StringIO(text)).get()
