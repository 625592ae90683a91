"""Read lengths of time, such as 90, 1:30, 1h 30m, PT1H30M or 1 day, 2:00:00."""

import re

from ...model.data.time_units import DAY, HOUR, MINUTE, SECONDS_IN
from ..report import CellError
from .numerals import Exact, is_number, read_number, tidy
from .timestamps import LONGEST_TIME
from .vocabulary import UNIT_OF

DURATION_UNITS = ("milliseconds", "seconds", "minutes", "hours", "days", "weeks")

_AMOUNT = r"\d+(?:[.,]\d+)?"
_COLONS = re.compile(rf"(?:(\d+)(?: days?,? |-))?(\d+):([0-5]\d)(?::(?=[0-5]\d)({_AMOUNT}))?")
_ISO = re.compile(rf"p(?=.*\d)((?:{_AMOUNT}[wd])*)(?:t((?:{_AMOUNT}[hms])+))?")
_TERM = re.compile(rf"({_AMOUNT}) ?([^\W\d]+)\.?,? ?(?:and )?")
_UNREADABLE = "is not a duration; write a number, 1:30 or 1h 30min"


def read_duration(cell: str, unit: str | None = None) -> Exact:
    """Return the seconds in a spelled-out duration. 1:30 is hours and minutes unless `unit` is smaller."""
    text = tidy(cell).lower()
    if len(text) > LONGEST_TIME:
        raise CellError(_UNREADABLE)
    if match := _COLONS.fullmatch(text):
        days, first, second, third = (read_number(part or "0") for part in match.groups())
        if has_two_fields(text) and unit in ("minutes", "seconds"):
            return first * MINUTE + second
        return days * DAY + first * HOUR + second * MINUTE + third
    if match := _ISO.fullmatch(text):
        text = match[1] + (match[2] or "") or "0s"
    text = re.sub(r"^(\d+ ?h ?\d\d)$", r"\1min", text)
    terms = [(amount, "minutes" if word == "m" else UNIT_OF.get(word)) for amount, word in _TERM.findall(text)]
    if not terms or _TERM.sub("", text) or not all(name for _, name in terms):
        raise CellError(_UNREADABLE)
    return sum(read_number(amount) * SECONDS_IN[name] for amount, name in terms if name)


def has_two_fields(cell: str) -> bool:
    return bool(re.fullmatch(r"\d+:\d\d", cell.strip()))


def is_duration(cell: str) -> bool:
    try:
        return is_number(cell) or read_duration(cell) >= 0
    except CellError:
        return False
