"""Read calendar dates, and decide whether a file puts the day or the month first.

A general date parser guesses cell by cell and fills gaps from today's date. Here either would be a silent misread.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from ...model.data.instance import EPOCH
from ...model.data.messages import Message, joined, option
from ...model.data.wording import quoted
from ..report import CellError, Report
from .titles import fold
from .vocabulary import word_set

DATE_ORDERS = ("dmy", "mdy", "ymd")
UNREADABLE = "is not a time; write a number, a clock time such as 14:30, or a date such as 2024-03-31 14:30"
CENTURY_PIVOT = 69
"""Two-digit years from here up are in the 1900s, as in POSIX."""

# English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters or more will do.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAYS = (
    "monday montag lundi lunes lunedi maandag",
    "tuesday dienstag mardi martes martedi dinsdag",
    "wednesday mittwoch mercredi miercoles mercoledi woensdag",
    "thursday donnerstag jeudi jueves giovedi donderdag",
    "friday freitag vendredi viernes venerdi vrijdag",
    "saturday samstag samedi sabado sabato zaterdag",
    "sunday sonntag dimanche domingo domenica zondag",
)
_SWAPPED = ("dmy", "mdy")
_NUMERIC = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d\d|\d{4})")
_FILLERS = word_set("st nd rd th er of the at t de um 年 月 日 년 월 일")


class Day(NamedTuple):
    number: int
    """Since 1970, or since the first day of the week or of the schedule."""
    form: Literal["date", "date without a year", "weekday", "day number"]


def _by_prefix(names: tuple[str, ...], shortest: int) -> dict[str, int]:
    """Map each prefix that belongs to one entry only to the number of that entry."""
    pairs = {
        (name[:length], number)
        for number, spellings in enumerate(names)
        for name in spellings.split()
        for length in range(shortest, len(name) + 1)
    }
    found = dict(pairs)
    clashing = {prefix for prefix, number in pairs if found[prefix] != number}
    return {prefix: number for prefix, number in found.items() if prefix not in clashing}


MONTH_NAMES = tuple(names[:3] for names in _MONTHS)
MONTH_OF = _by_prefix(_MONTHS, 3)
WEEKDAY_OF = _by_prefix(_WEEKDAYS, 2)


@lru_cache(maxsize=2**16)
def read_day(text: str, order: str) -> Day:
    """Read a date, a weekday or a day number. `order` applies unless a month's name or a leading year settles it."""
    text = fold(text)
    if match := re.fullmatch(r"(?:day ?)?(\d{1,3})", text):
        return Day(int(match[1]) - 1, "day number")
    if match := re.fullmatch(r"(\d{1,5}) days?", text):  # as pandas writes elapsed time
        return Day(int(match[1]), "day number")
    if (weekday := WEEKDAY_OF.get(text.rstrip(".,"))) is not None and text not in MONTH_OF:
        return Day(weekday, "weekday")
    try:
        year, month, day = _fields(text, order)
        number = (date(_full_year(year), int(month), int(day)) - EPOCH.date()).days
    except CellError:
        raise
    except (ValueError, OverflowError):
        raise CellError(Message("is not a date of the calendar; correct it, or check {date_order}")) from None
    return Day(number, "date" if year else "date without a year")


def lacks_year(text: str) -> bool:
    """Return whether the text is a date such as "14 Sep"."""
    return any(read_day(text, order).form == "date without a year" for order in _readings(text))


def _fields(text: str, order: str) -> tuple[str, int | str, int | str]:
    """Return the year (empty if there is none), the month and the day."""
    if re.fullmatch(r"\d{8}|\d{4}-?w\d\d-?\d", text):
        day = date.fromisoformat(text.upper())
        return f"{day.year:04}", day.month, day.day
    words = [word for word in re.findall(r"\d+|[^\W\d_]+|[^\s.,/@()'_-]", text) if word not in _FILLERS]
    months = [MONTH_OF[word] + 1 for word in words if word in MONTH_OF]
    numbers = [word for word in words if word not in MONTH_OF and word not in WEEKDAY_OF]
    if text.startswith("-") or not all(map(str.isdecimal, numbers)):
        raise CellError(UNREADABLE)
    match months, numbers:
        case [month], [first, second]:
            return (
                (first, month, second)
                if len(first) > 2 or (order == "ymd" and len(second) < 3)
                else (second, month, first)
            )
        case [month], [only] if re.fullmatch(r"\w+-\d\d", text) and not text[0].isdigit():
            raise CellError("may be a month and a year, or a month and a day; write the date in full")
        case [month], [only]:
            return (only, month, 1) if len(only) > 2 else ("", month, only)
        case [], [first, second, third] if len(first) > 2 or order == "ymd":
            return first, second, third
        case [], [first, second, year]:
            return (year, second, first) if order == "dmy" else (year, first, second)
        case [], [year, month] | [month, year] if len(year) == 4 and len(month) < 3:
            return year, month, 1
        case [], [first, second] if "/" in text or "月" in text or text.endswith("."):
            return ("", second, first) if order == "dmy" and "月" not in text else ("", first, second)
    raise CellError(UNREADABLE)


def _full_year(year: str) -> int:
    if len(year) == 2:
        return int(year) + (1900 if int(year) >= CENTURY_PIVOT else 2000)
    if len(year) not in (0, 4):
        raise CellError(UNREADABLE)
    return int(year or EPOCH.year)


def choose_order(texts: Iterable[str], elsewhere: Iterable[str], report: Report) -> str | None:
    """Return the one order that fits these dates, or None if they show none and may be read day first.

    Dates `elsewhere` in the table may break a tie.
    """
    dates = sorted(set(texts))
    readings = {text: days for text in dates if _depends_on_order(days := _readings(text))}
    if not readings:
        return None
    orders = _fitting(readings.values())
    if not orders:
        day_first, month_first = ([t for t, days in readings.items() if order not in days] for order in ("mdy", "dmy"))
        raise report.table.error(
            f"the dates {quoted(day_first[0])} and {quoted(month_first[0])} do not have the day and the month in the "
            "same order; " + Message("correct one, or give {date_order:dmy} or mdy to list the rows that differ")
        )
    if len(orders) > 1 and (others := [days for days in map(_readings, elsewhere) if _depends_on_order(days)]):
        orders = [order for order in orders if order in _fitting(others)] or orders
    doubtful = [text for text, days in readings.items() if len({days[order] for order in orders}) > 1]
    if doubtful:
        # Points between the numbers mean day first wherever they are used, and a single day can be any day.
        dotted = orders == ["dmy", "mdy"] and all(text.count(".") >= 2 for text in doubtful)
        if not dotted and len(dates) > 1:
            raise report.table.error(
                f"the date {quoted(doubtful[0])} can be read in more than one order, and no other date settles it; "
                "give " + joined(" or ", [option("date_order", orders[0]), *orders[1:]])
            )
        report.note(
            f"dates such as {quoted(doubtful[0])} were read as {orders[0]}; "
            + Message("if that is wrong, give {date_order}")
        )
    return None if orders[:2] == ["dmy", "mdy"] and not doubtful else orders[0]


def note_second_spelling(texts: Iterable[str], order: str | None, report: Report) -> None:
    """Mention dates that are spelled unlike the rest, unless some date of their own spelling bears out the order.

    A spreadsheet in another locale converts only the dates that it can read, and may write those month first.
    """
    if order not in _SWAPPED:
        return
    groups = _by_spelling(texts)
    is_borne_out = [_shown_orders(group) == {order} for group in groups] if groups[1:] else []
    for place, group in enumerate(groups if is_borne_out else ()):
        swappable = (text for text in group if len({_readings(text).get(o) for o in _SWAPPED} - {None}) > 1)
        if not is_borne_out[place] and (place or any(is_borne_out)) and (example := next(swappable, None)):
            report.note(
                f"dates such as {quoted(example)} are spelled unlike {quoted(groups[0 if place else 1][0])}, and were "
                f"also read as {order}; if their day and month are the other way round, write all dates alike"
            )


def _by_spelling(texts: Iterable[str]) -> list[list[str]]:
    """Group the numeric dates by their separator, the length of the year and leading zeros, the commonest first."""
    groups = defaultdict[tuple[str, int, bool | None], list[str]](list)
    for found in filter(None, map(_NUMERIC.fullmatch, sorted(texts))):
        has_zeros = min((len(field) == 2 for field in (found[1], found[3]) if int(field) < 10), default=None)
        groups[found[2], len(found[4]), has_zeros].append(found[0])
    for mark, digits, _ in [key for key in groups if key[2] is None]:  # 11/12 fits with zeros and without
        if kin := groups.get((mark, digits, True)) or groups.get((mark, digits, False)):
            kin += groups.pop((mark, digits, None))
    return sorted(groups.values(), key=len, reverse=True)


def _shown_orders(texts: Iterable[str]) -> set[str]:
    """Return the orders that some date shows, by being no date with its day and month swapped."""
    fitting = ([order for order in _SWAPPED if order in _readings(text)] for text in texts)
    return {orders[0] for orders in fitting if len(orders) == 1}


def _readings(text: str) -> dict[str, int]:
    """Return the day under each order in which the text is a date."""
    days = {}
    for order in DATE_ORDERS:
        try:
            days[order] = read_day(text, order).number
        except CellError:
            continue
    return days


def _depends_on_order(days: dict[str, int]) -> bool:
    return bool(days) and (len(days) < len(DATE_ORDERS) or len(set(days.values())) > 1)


def _fitting(readings: Iterable[dict[str, int]]) -> list[str]:
    every = list(readings)
    days = {order: [one[order] for one in every] for order in DATE_ORDERS if all(order in one for one in every)}
    spans = {order: max(numbers) - min(numbers) for order, numbers in days.items()}
    # Nearly any 21/12/18 is also a date with the year first. That order counts only if it brings the dates closer.
    return [order for order in spans if order != "ymd" or all(spans[order] < spans[o] for o in spans if o != order)]
