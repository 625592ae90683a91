"""Which of the events that share a UID are current."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from .components import Component

T = TypeVar("T")


def grouped(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def current(versions: Sequence[Component]) -> list[Component]:
    """Return what is left of events with the same UID and RECURRENCE-ID once the outdated ones are dropped.

    The highest SEQUENCE wins, and then the latest stamp. But some programs give one UID to all their events, so
    events that tie in SEQUENCE are versions of one event only if they agree on more than that.
    """
    highest = max(map(sequence, versions))
    tied = [event for event in versions if sequence(event) == highest]
    tracks_changes = all("SEQUENCE" in event for event in tied) and len(set(map(_stamp, tied))) == len(tied)

    def identity(event: Component) -> Hashable:
        if "RECURRENCE-ID" in event:
            return None
        return event.text("SUMMARY"), "" if tracks_changes else event.text("DTSTART")

    return [max(reversed(same), key=_stamp) for same in grouped(tied, identity)]


def sequence(event: Component) -> int:
    text = event.text("SEQUENCE").strip()
    return int(text[:20]) if text.isdecimal() else 0


def _stamp(event: Component) -> tuple[str, str]:
    return event.text("LAST-MODIFIED"), event.text("DTSTAMP")
