"""Recognise times that are written as numbers: 0930, 9.30, 20240331, a Unix time, or a spreadsheet's 45382.5."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from ...model.data.time_units import DAY, HOUR, MINUTE, SECONDS_IN
from ...model.data.wording import quoted
from ..report import CellError, Report
from .numerals import Exact, is_number, read_number, tidy
from .vocabulary import UNKNOWN

_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIALS = (25569, 73051)
"""1970 to 2100."""
_RECENT_SERIALS = (40179, 51136)
"""2010 to 2040."""
_UNIX_SECONDS = (10**9, 2 * 10**9)
"""2001 to 2033."""
_ENOUGH_TO_SUSPECT = 4
_DOTTED = re.compile(r"([01]?\d|2[0-4])[.,]([0-5]\d)")
_TWO_FIELDS = re.compile(r"(?<![\d:])(\d{1,4}):(\d\d)(?![\d:])")
_COMPACT = re.compile(r"((?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01]))(?:([0-2]\d)([0-5]\d)([0-5]\d)?)?")


class NumberFormat(NamedTuple):
    meaning: str
    respell: Callable[[str], str | None]
    """A number in its usual spelling as a time; None if it cannot be one."""

    def fits(self, cells: Iterable[str]) -> bool:
        numbers = _numbers(cells)
        first = next(numbers, None)
        return first is not None and bool(self.respell(first)) and all(map(self.respell, numbers))

    def spell_out(self, cells: Sequence[str], report: Report) -> list[str]:
        spellings = {cell: self.respell(tidy(cell)) for cell in dict.fromkeys(cells) if is_number(cell)}
        if example := next((cell for cell, spelling in spellings.items() if spelling), None):
            report.note(f"numbers such as {quoted(example.strip())} were read as {self.meaning}")
        return [spellings.get(cell) or cell for cell in cells]


def _numbers(cells: Iterable[str]) -> Iterator[str]:
    return map(tidy, filter(is_number, cells))


def _value(text: str) -> Exact:
    """Return the number, or -1, which is no time, if it is too long to read."""
    with suppress(CellError):
        return read_number(text, "," if "," in text and "." not in text else ".")
    return -1


def _hhmm(text: str) -> str | None:
    digits = text.removesuffix(".0")
    if not digits.isdecimal() or len(digits) > 4 or int(digits) > 2400 or int(digits) % 100 > 59:
        return None
    return f"{int(digits) // 100}:{int(digits) % 100:02}"


def _dotted(text: str) -> str | None:
    match = _DOTTED.fullmatch(text)
    return match and f"{match[1]}:{match[2]}"


def _share_of(length: int, most: int) -> Callable[[str], str | None]:
    def respell(text: str) -> str | None:
        seconds = round(_value(text) * length)
        return (
            f"{seconds // HOUR}:{seconds % HOUR // MINUTE:02}:{seconds % MINUTE:02}" if 0 <= seconds <= most else None
        )

    return respell


def _compact(text: str) -> str | None:
    match = _COMPACT.fullmatch(text)
    return match and (f"{match[1]} {match[2]}:{match[3]}:{match[4] or '00'}" if match[2] else f"{match[1]} 0:00")


def _serial(text: str) -> str | None:
    days = _value(text)
    if not _SERIALS[0] <= days < _SERIALS[1]:
        return None
    seconds = days * DAY
    rounded = round(Fraction(seconds, MINUTE)) * MINUTE if _is_whole_minute(text) else round(seconds)
    return str(_SERIAL_ZERO + timedelta(seconds=rounded))


def _decimals(text: str) -> int:
    match = re.search(r"[.,](\d+)$", text)
    return len(match[1]) if match else 0


def _is_whole_minute(text: str) -> bool:
    """Return whether a count of days is a whole number of minutes, as far as its decimals tell."""
    minutes, places = _value(text) * (DAY // MINUTE), min(_decimals(text), 9)
    return abs(minutes - round(minutes)) <= (Fraction(DAY // MINUTE, 10**places) if places > 4 else 0)


def _is_whole_second(text: str) -> bool:
    seconds = _value(text) * DAY
    return abs(seconds - round(seconds)) < Fraction(1, 1000)


def _stopwatch(text: str) -> str | None:
    """Give an hour to each time of two fields, so that 75:30 becomes 1:15:30."""
    spelled, count = _TWO_FIELDS.subn(lambda time: "{}:{:02}:{}".format(*divmod(int(time[1]), 60), time[2]), text)
    return spelled if count and not re.search(r"[^\d\s:.,–-]|\d[-.]\d+[-.]\d", text) else None


STOPWATCH = NumberFormat("minutes and seconds", _stopwatch)
HHMM = NumberFormat("clock times, hours then minutes", _hhmm)
DOTTED = NumberFormat("clock times, hours then minutes", _dotted)
HOURS = NumberFormat("hours of the day", _share_of(HOUR, DAY))
DAY_SHARES = NumberFormat("a spreadsheet's clock times", _share_of(DAY, DAY))
COMPACT = NumberFormat("dates, year first", _compact)
SERIALS = NumberFormat("a spreadsheet's dates", _serial)


def could_be_clocks(cells: Sequence[str], *, surely: bool = False) -> bool:
    """Return whether numbers beside a date may be times of that day. Plain hours are never `surely` so."""
    return clock_format(cells) not in ((None, HOURS) if surely else (None,))


def clock_format(cells: Sequence[str]) -> NumberFormat | None:
    """Return the format of numbers known to be times of day. A few numbers among real clock times are typos."""
    known = [cell for cell in dict.fromkeys(cells) if cell.strip().lower() not in UNKNOWN]
    numbers = list(_numbers(known))
    if 2 * len(numbers) <= len(known):
        return None
    if HHMM.fits(numbers) and any(len(text.removesuffix(".0")) > 2 for text in numbers):
        return HHMM
    if DOTTED.fits(numbers):
        return DOTTED
    if DAY_SHARES.fits(numbers) and any(map(_decimals, numbers)):
        return DAY_SHARES
    return HOURS if HOURS.fits(numbers) else None


def date_format(cells: Sequence[str]) -> NumberFormat | None:
    """Return the format of numbers known to be dates."""
    return next((number_format for number_format in (COMPACT, SERIALS) if number_format.fits(cells)), None)


def evident_format(cells: Sequence[str], *, titled_date: bool) -> NumberFormat | None:
    """Return the format of numbers whose spelling shows that they are dates or clock times."""
    if COMPACT.fits(cells):
        return COMPACT
    if HHMM.fits(cells):
        numbers = list(_numbers(cells))
        padded = all(len(text) == 4 for text in numbers) and any(text.startswith("0") for text in numbers)
        return HHMM if padded and max(numbers) >= "0100" else None
    if SERIALS.fits(cells):
        numbers = list(_numbers(cells))
        on_the_clock = all(_is_whole_minute(text) or _is_whole_second(text) for text in numbers)
        return SERIALS if titled_date or (on_the_clock and max(map(_decimals, numbers)) > 4) else None
    return None


def unix_unit(latest: Fraction) -> str | None:
    """Return the unit in which this number is a recent Unix time, if there is one."""
    units = ("seconds", "milliseconds", "microseconds", "nanoseconds")
    return next((unit for unit in units if _UNIX_SECONDS[0] <= latest * SECONDS_IN[unit] < _UNIX_SECONDS[1]), None)


def note_doubtful_numbers(cells: Sequence[str], report: Report) -> None:
    """Add a notice if times that are read as plain numbers look like dates or clock times."""
    if len(cells) < _ENOUGH_TO_SUSPECT:
        return
    if all(_RECENT_SERIALS[0] <= _value(text) < _RECENT_SERIALS[1] for text in _numbers(cells)):
        doubt = "a spreadsheet's dates, the objective counts days"
    elif DOTTED.fits(cells) or (HHMM.fits(cells) and _are_like_timetable([int(_value(t)) for t in _numbers(cells)])):
        doubt = "clock times, write them with a colon, as in 9:30"
    elif report.table.separator and all(re.fullmatch(r"\d\d?/\d+", text) for text in _numbers(cells)):
        doubt = "dates, write them with their year"
    else:
        return
    report.note(f"times such as {quoted(cells[0].strip())} were read as plain numbers; if they are {doubt}")


def _are_like_timetable(numbers: Sequence[int]) -> bool:
    """Return whether the numbers look like clock times, and not like small counts, round hundreds or recent years."""
    return max(numbers) >= 600 and min(numbers) < 1900 and any(number % 50 for number in numbers)
