"""Judge what kind of value a cell or a column holds, by its spelling alone."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import lru_cache

from ..report import CellError
from .dates import DATE_ORDERS, read_day
from .numerals import is_number
from .timestamps import read_timestamp, split_range


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    WEEKDAY = auto()
    DATE = auto()
    CLOCK = auto()
    DATETIME = auto()
    """A date with a clock time."""
    RANGE = auto()
    """Two times in one cell."""


DATED = (Kind.DATE, Kind.CLOCK, Kind.DATETIME)
DAYS = (Kind.DATE, Kind.WEEKDAY)
NO_DAY = frozenset(range(-25569, -25566))
"""30 December 1899 to 1 January 1900, which databases and spreadsheets put before a bare clock time."""


@lru_cache(maxsize=2**12)
def kind_of(cell: str) -> Kind:
    if is_number(cell):
        return Kind.NUMBER
    if (kind := _timestamp_kind(cell)) is not Kind.TEXT:
        return kind
    with suppress(CellError):
        if all(is_number(end) or _timestamp_kind(end) in DATED for end in split_range(cell)):
            return Kind.RANGE
    return Kind.TEXT


def _timestamp_kind(cell: str) -> Kind:
    for order in DATE_ORDERS:
        with suppress(CellError):
            stamp = read_timestamp(cell)
            if not stamp.date:
                return Kind.CLOCK
            day = read_day(stamp.date, order)
            if stamp.second:
                return Kind.CLOCK if day.number in NO_DAY else Kind.DATETIME
            return Kind.WEEKDAY if day.form in ("weekday", "day number") else Kind.DATE
    return Kind.TEXT


def column_kind(cells: Sequence[str]) -> Kind:
    """Return the commonest kind among filled cells. It is text only if over two thirds are."""
    counts = Counter(map(kind_of, cells))
    if counts[Kind.WEEKDAY] < 0.9 * len(cells):  # Sam and Don are also short for days
        counts[Kind.TEXT] += counts.pop(Kind.WEEKDAY, 0)
    if counts.pop(Kind.TEXT, 0) > 2 * counts.total() or not counts:
        return Kind.TEXT
    if counts[Kind.DATETIME]:
        counts[Kind.DATETIME] += counts.pop(Kind.DATE, 0)  # those at midnight
    return counts.most_common(1)[0][0]


def count_values(row: Sequence[str]) -> int:
    """Count the cells that are numbers or times."""
    return sum(kind_of(cell) not in (Kind.TEXT, Kind.WEEKDAY) for cell in row)
