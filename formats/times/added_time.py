"""Apply --default-stay and --hold-after to the stays in a table."""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.data.errors import InputError
from ...model.data.messages import Message, option
from ...model.data.time_units import SECONDS_IN
from ...model.data.wording import counted, quoted
from ..cells.durations import read_duration
from ..cells.numerals import is_number, read_number
from ..cells.python_values import cell_text
from ..cells.vocabulary import UNKNOWN
from ..columns.lookup import Column, Columns
from ..report import CellError, Report
from .integer_times import Stays, Ticks


class AddedTime(NamedTuple):
    """The duration that an option gives."""

    keyword: str
    text: str
    amount: Fraction
    """In seconds if the text has a unit, and otherwise in the unit of the times."""

    @classmethod
    def of(cls, keyword: str, value: Any) -> "AddedTime | None":
        if value is None:
            return None
        text = cell_text(value).strip()
        with suppress(CellError):
            if (amount := read_number(text) if is_number(text) else read_duration(text)) >= 0:
                return cls(keyword, text, Fraction(amount))
        raise InputError(
            option(keyword) + f" is {quoted(text)}; give a duration of 0 or more, such as 30min, 12h, 1d or 1"
        )

    def in_unit_of(self, stays: Stays, report: Report) -> Fraction:
        """Return the duration in the unit of the times, or raise `InputError` if only one of the two has a unit."""
        if not self.amount or (is_number(self.text) and stays.kind == "number"):
            return self.amount
        if is_number(self.text):
            remedy = f"dates or clock times; add a unit, as in {self.text}min, {self.text}h or {self.text}d"
        elif stays.unit:
            return self.amount / SECONDS_IN[stays.unit]
        else:
            remedy = "plain numbers without a unit; give a plain number too"
        raise report.table.error(option(self.keyword) + f" is {quoted(self.text)}, but the times are {remedy}")


def rows_without_end(roles: Mapping[str, Columns], report: Report) -> set[int]:
    """Return the rows whose departure or duration is empty or a word such as TBD: all, if no column gives it."""
    table, end = report.table, roles.get("departure") or roles.get("duration", ())
    own = [index for index in end if index not in roles["arrival"] and Column(table, index).part != "zone"]
    rows = set(range(len(table.rows))) if own or not end else set()
    for cells in map(table.cells, own):
        unknown = {cell for cell in set(cells) if cell.strip().lower() in UNKNOWN}
        rows = {row for row in rows if cells[row] in unknown}
    return rows


def with_default_stay(stays: Stays, default: AddedTime, rows: set[int], report: Report) -> Stays:
    """Return the stays with a departure for these rows, which have none."""
    stays, length = _on_common_ticks(stays, default, report)
    departures = list(stays.departures)
    for row in rows:
        departures[row] = stays.arrivals[row] + length
    if given := sorted(filter(report.keeps, rows)):
        jobs = counted(len(given), "job")
        report.note(
            Message("{} without a departure got the {default_stay} of {} ({})", jobs, default.text, report.rows(given))
        )
    return stays._replace(departures=departures)


def with_hold(stays: Stays, hold: AddedTime, report: Report) -> Stays:
    """Return the stays with every departure later by the time for which a job keeps its place."""
    stays, length = _on_common_ticks(stays, hold, report)
    return stays._replace(departures=[departure + length for departure in stays.departures])


def _on_common_ticks(stays: Stays, added: AddedTime, report: Report) -> tuple[Stays, int]:
    """Return the stays in a tick that divides the added time too, and that time in ticks."""
    amount = added.in_unit_of(stays, report) if stays.arrivals else Fraction(0)
    scale = math.lcm(stays.tick.denominator, amount.denominator)
    arrivals, departures = (Ticks(times, stays.tick.denominator).at(scale) for times in stays[:2])
    return stays._replace(arrivals=arrivals, departures=departures, tick=Fraction(1, scale)), int(amount * scale)
