"""Read cells that hold only a part of a time: am or pm, a time zone, a month, or days of the week."""

import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache

from ..report import CellError
from .dates import MONTH_OF, WEEKDAY_OF
from .numerals import is_number, tidy
from .timestamps import read_timestamp
from .titles import fold, key_of

_HALF_OF = {
    word: words[:2] for words in ("am a vorm 午前 上午 오전", "pm p nachm 午後 下午 오후") for word in words.split()
}
_LARGEST = {"day": 366, "month": 12, "year": 9999, "hour": 24, "minute": 59}
_ZONE = re.compile(
    r"(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Etc)/[A-Z]\S+|[A-Z]{2,3}T|(UTC|GMT)([+-][\d:]+)?"
    r"|[+-]\d\d:(00|30|45)"
)


def part_held(part: str | None, cells: Sequence[str]) -> str | None:
    """Return the part of a time that the cells evidently hold, or the `part` that their title names if they fit it."""
    if not cells or part in ("all day", "zone", "half"):
        return part if cells else None
    if _most(map(half_of_day, cells)) and any(len(cell) > 1 for cell in cells):
        return "half"
    if _most(map(_is_zone, cells)):
        return "zone"
    numbers = [cell.removesuffix(".0") for cell in cells if is_number(cell)]
    fits = part in _LARGEST and all(len(n) < 5 and n.isdecimal() and int(n) <= _LARGEST[part] for n in numbers)
    return part if fits and _most(is_number(c) or (part == "month" and key_of(c) in MONTH_OF) for c in cells) else None


def _most(results: Iterable[object]) -> bool:
    """Return whether over half are true. The other cells of such a column will be bad rows."""
    truths = list(map(bool, results))
    return 2 * sum(truths) > len(truths)


def half_of_day(cell: str) -> str | None:
    """Return "am" or "pm" for any spelling of them."""
    return _HALF_OF.get(key_of(cell))


def is_twelve_hour(cell: str) -> bool:
    """Return whether the cell is a clock time with an hour from 1 to 12, and no am or pm."""
    return bool(re.fullmatch(r"(\S+[ T])?(0?[1-9]|1[0-2])([:.]\d\d){0,2}", cell))


def are_twelve_hour(cells: Sequence[str]) -> bool:
    """Return whether all the cells that begin with a digit are such times."""
    return all(is_twelve_hour(cell) for cell in cells if cell[0].isdigit())


def are_weekday_lists(cells: Sequence[str]) -> bool:
    """Return whether most cells name days of the week, in spellings such as "Tue-Wed", "MWF" or "Mondays"."""

    def count(cell: str) -> int:
        if re.fullmatch(r"M?(Tu?)?W?(Th|R)?F?(Sa?)?(Su|U)?", re.sub("[ ,/-]", "", cell)):
            return len(re.findall("[A-Z]", cell))
        words = re.findall(r"[^\W\d_]{2,}", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", cell)))
        days = sum(word.removesuffix("s") in WEEKDAY_OF or word in WEEKDAY_OF for word in words)
        return days if 2 * days > len(words) else 0

    counts = list(map(count, cells))
    return _most(counts) and (max(counts) > 1 or min(map(len, cells)) > 5)


@lru_cache(maxsize=2**10)
def zone_named(name: str) -> tzinfo | None:
    """Return the zone with this IANA or Windows name, or None."""
    from icalendar.timezone import TZP

    with warnings.catch_warnings(), suppress(ValueError, LookupError, OSError):
        warnings.simplefilter("ignore")  # about a vendor's prefix that was dropped
        return None if "localtime" in name else TZP("zoneinfo").timezone(name.strip())  # not the machine's own zone
    return None


def _is_zone(cell: str) -> bool:
    with suppress(CellError):
        return bool(_ZONE.fullmatch(cell) and read_zone(cell))
    return False


def read_zone(cell: str) -> tzinfo:
    """Read a zone's name, its abbreviation, or its offset from UTC in hours and perhaps minutes."""
    text = tidy(cell)
    with suppress(CellError):
        spelled = f"UTC{int(text):+}" if re.fullmatch(r"[+-]?\d\d?", text) else text
        if (time := read_timestamp(f"0:00:00 {spelled}")).offset is not None and not time.date:
            return timezone(timedelta(seconds=time.offset))
    if zone := text and zone_named(text):
        return zone
    raise CellError("is not a time zone; write one such as Europe/Paris or +02:00")
