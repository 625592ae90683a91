"""Define the table of text to which every kind of input is converted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, compress, islice
from operator import itemgetter
from typing import Any, Self

from ..model.data.errors import InputError
from ..model.data.wording import listed, quoted

Row = tuple[str, ...]
HeaderTest = Callable[[Sequence[str]], bool]
"""Whether these titles name the columns that the reader needs."""

SAMPLE_ROWS = 60
_RULING = " \t\r\n\xa0\0\x1a-=+:|─┼"


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    name: str
    rows: Sequence[Row]
    row_numbers: Sequence[int]
    titles: Row = ()
    """Empty until the header is found, and where there is none."""
    aliases: tuple[Mapping[str, str], ...] = ()
    """Other ways to name the columns, each by title, such as the lower row of a header of two rows."""
    part: str = ""
    """The sheet or the JSON key, where one file can hold several tables."""
    separator: str = ""
    """Empty unless the cells were split from lines of text."""
    laid_out: bool = False
    """Whether the rows are arranged for the eye, and so may include a title, comments or totals."""
    keyed: bool = False
    """Whether the first column holds the keys of a mapping, which are ids beyond doubt."""
    nested: bool = False
    """Whether the rows were gathered from lists within the records of another table."""
    faults: Mapping[int, str] = field(default_factory=dict)
    """What is already known to be wrong, by row number."""
    notices: tuple[str, ...] = ()
    unfiltered: "Table | None" = None
    """The table before --where left rows out. Those rows still show how the file is written."""

    frame: Any = None
    """A copy of the pandas frame that the rows came from, if they did. Row 1 is its first."""

    @property
    def whole(self) -> "Table":
        return self.unfiltered or self

    @property
    def width(self) -> int:
        return len(self.titles or (self.rows[0] if self.rows else ()))

    def cells(self, column: int) -> list[str]:
        return list(map(itemgetter(column), self.rows))

    def sampled(self) -> Self:
        """Return some of the rows, evenly spread."""
        step = len(self.rows) // SAMPLE_ROWS + 1
        return replace(self, rows=self.rows[::step], row_numbers=self.row_numbers[::step])

    def sample(self, column: int) -> list[str]:
        """Return the column's filled cells in the sampled rows or, if there are none, its first in the whole table."""
        cells = [cell for row in self.sampled().rows if (cell := row[column].strip())]
        others = map(itemgetter(column), self.whole.rows if column < self.whole.width else ())
        return cells or list(islice(filter(None, map(str.strip, filter(None, others))), SAMPLE_ROWS))

    def filled_down(self, column: int) -> list[str]:
        """Return the column's cells, with the nearest filled one above in the whole table in place of an empty one."""
        if column >= self.whole.width:  # joined from others after the rows were chosen
            return self.cells(column)
        filled = accumulate(map(str.strip, self.whole.cells(column)), lambda above, cell: cell or above)
        return list(map(dict(zip(self.whole.row_numbers, filled, strict=True)).__getitem__, self.row_numbers))

    def label(self, *columns: int) -> str:
        """Return the columns as a flag would name them."""
        titles = (" ".join(self.titles[column].split()) if self.titles else "" for column in columns)
        return "+".join(title or str(column + 1) for title, column in zip(titles, columns, strict=True))

    def labels(self, columns: Iterable[int] | None = None) -> str:
        return listed([quoted(self.label(column)) for column in (range(self.width) if columns is None else columns)])

    def keeping(self, wanted: Sequence[object]) -> Self:
        """Return a table of the rows whose entry in `wanted` is true."""
        if all(wanted):
            return self
        return replace(self, rows=[*compress(self.rows, wanted)], row_numbers=[*compress(self.row_numbers, wanted)])

    def without_blank_rows(self) -> Self:
        """Return the table without its empty rows and ruled lines."""
        return self.keeping(["".join(row).strip(_RULING) != "" for row in self.rows])

    def noting(self, *notices: str) -> Self:
        return replace(self, notices=(*self.notices, *notices))

    def error(self, message: str) -> InputError:
        return InputError(self.name + ": " + message if self.name else message)


def outermost(tables: list[Table]) -> list[Table]:
    """Return the tables that are not nested, if there are any."""
    return [table for table in tables if not table.nested] or tables
