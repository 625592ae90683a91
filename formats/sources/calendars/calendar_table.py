"""Turn a calendar into a table, with one row for each occurrence of each event."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress

from ....model.data.errors import InputError
from ....model.data.messages import Message
from ....model.data.wording import counted, quoted
from ...cells.python_values import ZonedText
from ...report import CellError, Report
from ...table import Row, Table
from ..limits import MAX_OCCURRENCES
from .components import Component, parse_components
from .recurrence import ExhaustedRuleError, Span
from .revisions import current, grouped, sequence
from .series import EventExpander, Occurrence, Series, TooManyOccurrencesError, is_recurring
from .time_zones import Zones, zone_counts, zone_definitions

TITLES = ("uid", "summary", "location", "start", "end")
# What icalendar and dateutil raise over a value that is malformed.
_MALFORMED = (ValueError, TypeError, LookupError, OverflowError)


def read_calendar(text: str, name: str, period: Span | None) -> Table:
    """Return the occurrences, each numbered by the line on which its event begins.

    Recurring events are expanded only around the period, if there is one.
    """
    calendars = parse_components(text, name)
    expander, zone_notice = _expander(calendars, period)
    zones = {zone for calendar in calendars for zone in zone_counts(calendar)}
    zone = zones.pop() if len(zones) == 1 else ""
    rows, numbers, faults = [], [], {}
    for event, series in sorted(_current_events(expander), key=lambda entry: entry[0].line):
        try:
            found = [_row(occurrence, zone) for occurrence in expander.occurrences(event, series)]
            expander.counts["repeats"] += len(found) if is_recurring(event) and not period else 0
        except ExhaustedRuleError:
            raise InputError(f"{name}, row {event.line}: the event's RRULE gives too few dates; correct it") from None
        except TooManyOccurrencesError:
            raise InputError(
                f"{name}, row {event.line}: events recur more than {MAX_OCCURRENCES:,} times; "
                + Message("give a short {period}")
            ) from None
        except _MALFORMED as error:
            unreadable = f"has a time that cannot be read ({error}); correct it"
            reason = error.args[0] if isinstance(error, CellError) else unreadable
            found, faults[event.line] = [(*_texts(event), "", "")], f"the event {quoted(_label(event))} " + reason
        rows += found
        numbers += [event.line] * len(found)
    if period and expander.zones and not rows:
        raise InputError(Message("{}: no event is present in the {period}; give another", name))
    counts, tasks = expander.counts, sum(1 for calendar in calendars for _ in calendar.walk("VTODO"))
    notices = {
        f"left out {counted(counts['cancelled'], 'cancelled event')}": counts["cancelled"],
        f"left out {counted(counts['outdated'], 'outdated or repeated version')} of events": counts["outdated"],
        f"left out {counted(tasks, 'to-do')}; only events are jobs": tasks,
        f"{counts['shared']:,} events share a UID and a SEQUENCE, and were read as separate jobs": counts["shared"],
        f"recurring events were expanded to {counted(counts['repeats'], 'occurrence')}": counts["repeats"],
        f"ignored {counted(counts['unmatched'], 'EXDATE or RECURRENCE-ID')} at a time of day when the event does not "
        "begin; check for occurrences that should be gone": counts["unmatched"],
        zone_notice: zone_notice and (counts["homed"] or expander.unknown_is_local),
    }
    noted = tuple(notice for notice, applies in notices.items() if applies)
    table = Table(name=name, titles=TITLES, rows=rows, row_numbers=numbers, faults=faults, notices=noted)
    if len(faults) == len(rows):
        Report(table).raise_faults()  # here, because no choice of columns would help
    return table


def _expander(calendars: Sequence[Component], period: Span | None) -> tuple[EventExpander, str]:
    """Return the expander for the whole file, and a notice of what it assumes about zones."""
    zones, cancelled, used, readers, definitions = {}, set(), Counter[str](), {}, zone_definitions(calendars)
    for calendar in calendars:
        own, events, names = Zones(calendar, definitions), list(calendar.walk("VEVENT")), zone_counts(calendar)
        zones |= dict.fromkeys(events, own)
        cancels = calendar.text("METHOD").upper() == "CANCEL"
        cancelled |= {event for event in events if cancels or event.text("STATUS").strip().upper() == "CANCELLED"}
        used.update(names)
        readers |= dict.fromkeys(names, own)
    if known := [name for name, _ in used.most_common() if readers[name].named(name)]:
        reader, stated = readers[known[0]], calendars[0].text("X-WR-TIMEZONE")
        home = stated if reader.named(stated) else known[0]
        notice = f"all-day events and times without a zone were taken to be in {'UTC' if home == 'Z' else home}"
        return EventExpander(zones, cancelled, reader.named(home), False, period), notice
    notice = "".join(f"the zone {quoted(name)} is unknown, so times are read without summer time" for name in used)
    return EventExpander(zones, cancelled, None, len(used) <= 1, period), notice


def _current_events(expander: EventExpander) -> Iterator[tuple[Component, Series]]:
    """Yield each event that is neither outdated nor cancelled, with its series."""

    def replaced(event: Component) -> Hashable:
        with suppress(*_MALFORMED):
            return expander.replaced(event).instant if "RECURRENCE-ID" in event else None
        return event

    for series in grouped(expander.zones, lambda event: event.text("UID") or event):
        events = [event for versions in grouped(series, replaced) for event in current(versions)]
        masters = [event for event in events if "RECURRENCE-ID" not in event]
        overrides = [event for event in events if "RECURRENCE-ID" in event]
        is_off = bool(masters) and expander.cancelled.issuperset(masters)
        standing = [event for event in events if event not in expander.cancelled]
        standing = [event for event in standing if not is_off or sequence(event) > sequence(masters[0])]
        expander.counts.update(outdated=len(series) - len(events), cancelled=len(events) - len(standing))
        expander.counts.update(shared=len(masters) if masters[1:] else 0)
        yield from ((event, Series(masters, overrides)) for event in standing)


def _row(occurrence: Occurrence, zone: str) -> Row:
    event, start, end = occurrence
    uid, *texts = _texts(event)
    name = f"{uid}/{start.wall:%Y%m%dT%H%M%S}" if uid and is_recurring(event) else uid
    return name, *texts, *(ZonedText.of(time.isoformat(" "), zone) for time in (start.instant, end))


def _texts(event: Component) -> Row:
    return tuple(map(event.text, ("UID", "SUMMARY", "LOCATION")))


def _label(event: Component) -> str:
    return event.text("SUMMARY") or event.text("UID")
