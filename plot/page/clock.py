"""A time zone as the list of offsets that the page needs, since a browser's own rules for a zone may differ."""

import math
from bisect import bisect_left
from datetime import UTC, timedelta, tzinfo
from functools import partial

from ...model.data.instance import EPOCH
from ...model.data.time_units import DAY

WEEK = 7 * DAY
"""No zone changes its clocks and changes them back within this time."""


def clock_offsets(clock: tzinfo, begin: float, end: float) -> list[tuple[int, int]]:
    """Return each second from which the clock is ahead of UTC by another number of seconds, and that number."""
    offset_at, first = partial(_offset, clock), math.floor(begin)
    offsets = [(first, offset_at(first))]
    for week in range(first, math.ceil(end), WEEK) if clock.utcoffset(None) is None else ():
        if (after := offset_at(week + WEEK)) != (before := offsets[-1][1]):
            change = bisect_left(range(week, week + WEEK), True, key=lambda second: offset_at(second) != before)
            offsets.append((week + change, after))
    return offsets


def _offset(clock: tzinfo, second: int) -> int:
    moment = EPOCH.replace(tzinfo=UTC) + timedelta(seconds=second)
    return int((moment.astimezone(clock).utcoffset() or timedelta()).total_seconds())
