"""Read a cell that holds a date, a clock time or both, perhaps with a zone."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...model.data.time_units import DAY, HOUR, MINUTE
from ..report import CellError
from .dates import UNREADABLE
from .numerals import Exact, tidy

LONGEST_TIME = 100

_ZONE_HOURS = {
    **dict.fromkeys(["z", "ut", "utc", "gmt", "wet"], 0),
    "bst": 1,
    "west": 1,
    "cet": 1,
    "mez": 1,
    "cest": 2,
    "mesz": 2,
    "eet": 2,
    "eest": 3,
    "msk": 3,
    "sgt": 8,
    "hkt": 8,
    "awst": 8,
    "jst": 9,
    "kst": 9,
    "aest": 10,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
    "edt": -4,
    "est": -5,
    "cdt": -5,
    "cst": -6,
    "mdt": -6,
    "mst": -7,
    "pdt": -7,
    "pst": -8,
    "hst": -10,
}
# Other spellings of a clock time, each rewritten with colons.
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?:12 ?)?\b(?:noon|midday)$", "12:00"),
        (r"^midnight$", "0:00"),
        (r"(?<=\dt)(\d\d)(\d\d)(\d\d)(?!\d)", r"\1:\2:\3"),
        (r"(?<=\dt)(\d\d)(\d\d)(?!\d)", r"\1:\2"),
        (r"(?<=\dt)(\d\d)(?=$|[z+-])", r"\1:00"),
        (r"(^|[^\d.:])(\d\d?) ?[h时時] ?(\d\d)分?(?!\d)", r"\1\2:\3"),
        (r"(\d{4}[ t]+\d\d?|-\d\d[ t]\d\d?)\.(\d\d)\.(\d\d)(?!\d)", r"\1:\2:\3"),
        (r"(^|\d,? +)(\d\d?)\.(\d\d)(?= ?(?:[ap]\.?m\b|uhr|h$)|(?<=[ ]\d\.\d\d)$|(?<=[ ]\d\d\.\d\d)$)", r"\1\2:\3"),
        (r"(^|\s)(\d\d?)(?= ?(?:[ap]\.?m\b|uhr$|h$))", r"\1\2:00"),
        (r"^(\d+[./-]\w+[./-]\d+ +|(?=\d{4} ?(?:hrs|z|lt)$))(\d\d)(\d\d)(?![\d:])", r"\1\2:\3"),
    )
]
_CLOCK = re.compile(
    r"(?<!\d)(?P<hour>\d{1,3}):(?P<minute>\d\d?)(?::(?P<second>\d\d?))?(?:[.,](?P<decimals>\d+))?(?![\d:])"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\b|$)\.?|(?:uhr|hrs?|h|lt)\b)?"
    rf" ?(?:\(?(?P<zone>{'|'.join(_ZONE_HOURS)})(?![a-z])\)?)?"
    r" ?(?:(?P<sign>[+-])(?P<zone_hour>\d\d|(?<=[tc][+-])\d):?(?P<zone_minute>\d\d)?(?!\d)(?: ?[(\[].*| [a-z]{3,5}$)?"
    r"|\(?\+(?P<days_on>\d)\)?$)?"
)
_USUAL_PAIR = re.compile(r"([0-9./-]{6,9}[0-9])[ T](\d\d?:\d\d(?::\d\d)?(?: [AP]M)?)")
_RANGE = re.compile(r"[\[(]([^,]+),([^,]+)[\])]|(.+?) (?:-|to|bis|until) (.+)|(.+?)(?:[–—~]|--)(.+)|([^-]+)-([^-]+)")


class Timestamp(NamedTuple):
    date: str
    """Still as text, because the order of day and month is decided for a whole file. Empty if there is none."""
    second: Exact | None
    """Since midnight."""
    offset: int | None
    """Seconds ahead of UTC."""


@lru_cache(maxsize=2**12)
def read_timestamp(cell: str) -> Timestamp:
    # Dates and clock times repeat far more often than their combinations do, so the usual pair is read in halves.
    if pair := _USUAL_PAIR.fullmatch(cell):
        return Timestamp(pair[1], read_timestamp(pair[2]).second, None)
    text = " ".join(tidy(cell).lower().split())
    if not text or len(text) > LONGEST_TIME:
        raise CellError(UNREADABLE)
    if not re.search(r"(?<![\d+-])\d{1,3}:\d", text):  # a colon after a sign belongs to an offset
        for pattern, replacement in _RESPELLINGS:
            text = pattern.sub(replacement, text)
    clock = _CLOCK.search(text)
    if not clock:
        return Timestamp(text, None, None)
    before, after = text[: clock.start()], text[clock.end() :]
    # 09:00-10:00 is a range, and 2024-03-31-05:00 a date with an offset: neither is the clock time it resembles.
    if before.endswith("-") or (not before and clock["sign"] == "-" and not clock["second"] and not clock["zone"]):
        raise CellError(UNREADABLE)
    date = re.sub(r"(?<=\d)t$|^t$|[ ,:]+$", "", before)
    return Timestamp(f"{date} {after}".strip(), _second(clock), _offset(clock))


def _second(clock: re.Match[str]) -> Exact:
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if clock["decimals"] and not clock["second"]:  # a stopwatch's 12:30.5
        hour, minute, second = 0, hour, minute
    elif minute > 59:
        raise CellError("has more than 59 minutes; correct it")
    if second > 60:
        raise CellError("has more than 60 seconds; correct it")
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    elif clock["half"] == "a":
        raise CellError("has an hour past 12 in the morning; correct it")
    whole = int(clock["days_on"] or 0) * DAY + hour * HOUR + minute * MINUTE + second
    decimals = (clock["decimals"] or "").rstrip("0")
    return whole + Fraction(int(decimals), 10 ** len(decimals)) if decimals else whole


def _offset(clock: re.Match[str]) -> int | None:
    if not clock["sign"]:
        return _ZONE_HOURS[clock["zone"]] * HOUR if clock["zone"] else None
    hours, minutes = int(clock["zone_hour"]), int(clock["zone_minute"] or 0)
    if hours > 14 or minutes > 59:
        raise CellError("has an offset from UTC that no zone has; correct it")
    return (hours * HOUR + minutes * MINUTE) * (-1 if clock["sign"] == "-" else 1)


def split_range(cell: str) -> tuple[str, str]:
    """Return both times of a cell such as 9:00–10:30."""
    text = tidy(cell).lower()
    match = _RANGE.fullmatch(text) if len(text) <= 2 * LONGEST_TIME else None
    if not match:
        raise CellError("does not hold two times; write a range such as 09:00-10:30")
    begin, end = (part.strip() for part in match.groups() if part)
    # In 1-2:30 pm the afternoon covers both, but not in 11-1 pm.
    if re.fullmatch(r"\d\d?([:.]\d\d)?", begin) and re.search(r"[ap]\.?m\.?$", end):
        last = read_timestamp(end).second or 0
        begin += " pm" if (read_timestamp(f"{begin} pm").second or 0) <= last or last < HOUR else " am"
    return begin, end
