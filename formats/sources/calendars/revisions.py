"""Choose the current versions among events that share a UID."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from .components import Component

T = TypeVar("T")
_IDENTITY = ("SUMMARY", "LOCATION", "DTSTART")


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
    same = [tied] if _are_one_event(tied) else grouped(tied, lambda event: tuple(map(event.text, _IDENTITY)))
    return [max(reversed(group), key=_stamp) for group in same]


def _are_one_event(tied: Sequence[Component]) -> bool:
    def agree(key: str) -> bool:
        return len({event.text(key) for event in tied} - {""}) <= 1

    if "RECURRENCE-ID" in tied[0] or all(map(agree, _IDENTITY)):
        return True
    is_moved = agree("SUMMARY") and all("SEQUENCE" in event for event in tied)
    return len(set(map(_stamp, tied))) == len(tied) and (agree("DTSTART") or is_moved)


def sequence(event: Component) -> int:
    text = event.text("SEQUENCE").strip()
    return int(text[:20]) if text.isdecimal() else 0


def _stamp(event: Component) -> tuple[str, str]:
    return event.text("LAST-MODIFIED") or event.text("DTSTAMP"), event.text("DTSTAMP")
