"""What kind of value a cell or a column holds, judged by its look alone."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto

from ..report import CellError
from .dates import DATE_ORDERS, read_day
from .numerals import is_number
from .timestamps import read_stamp, split_range


class Shape(Enum):
    TEXT = auto()
    NUMBER = auto()
    WEEKDAY = auto()
    DATE = auto()
    CLOCK = auto()
    MOMENT = auto()
    """A date with a clock time."""
    RANGE = auto()
    """Two times in one cell."""


DATED = (Shape.DATE, Shape.CLOCK, Shape.MOMENT)
DAYS = (Shape.DATE, Shape.WEEKDAY)
NO_DAY = frozenset(range(-25569, -25566))
"""30 December 1899 to 1 January 1900, which databases and spreadsheets put before a bare clock time."""


def shape_of(cell: str) -> Shape:
    if is_number(cell):
        return Shape.NUMBER
    if (shape := _stamp_shape(cell)) is not Shape.TEXT:
        return shape
    with suppress(CellError):
        if all(is_number(end) or _stamp_shape(end) in DATED for end in split_range(cell)):
            return Shape.RANGE
    return Shape.TEXT


def _stamp_shape(cell: str) -> Shape:
    for order in DATE_ORDERS:
        with suppress(CellError):
            stamp = read_stamp(cell)
            if not stamp.date:
                return Shape.CLOCK
            day = read_day(stamp.date, order)
            if stamp.second:
                return Shape.CLOCK if day.number in NO_DAY else Shape.MOMENT
            return Shape.WEEKDAY if day.form in ("weekday", "day number") else Shape.DATE
    return Shape.TEXT


def column_shape(cells: Sequence[str]) -> Shape:
    """The commonest shape among filled cells. Many may be bad before the column counts as text."""
    counts = Counter(map(shape_of, cells))
    if counts[Shape.WEEKDAY] < 0.9 * len(cells):  # Sam and Don are also short for days
        counts[Shape.TEXT] += counts.pop(Shape.WEEKDAY, 0)
    if counts.pop(Shape.TEXT, 0) > 2 * counts.total() or not counts:
        return Shape.TEXT
    if counts[Shape.MOMENT]:
        counts[Shape.MOMENT] += counts.pop(Shape.DATE, 0)  # those at midnight
    return counts.most_common(1)[0][0]


def count_values(row: Sequence[str]) -> int:
    """How many of the cells are numbers or times."""
    return sum(shape_of(cell) not in (Shape.TEXT, Shape.WEEKDAY) for cell in row)
