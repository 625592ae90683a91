"""Gather bad rows and notices, so that the user hears of them all at once."""

from collections.abc import Callable, Container, Sequence
from itertools import compress
from typing import TypeVar

from ..model.data.messages import joined
from ..model.data.wording import counted, listed, quoted
from .table import Table

T = TypeVar("T")
FAULTS_SHOWN = 10


class CellError(ValueError):
    """A cell cannot be read. The message continues a sentence that begins with the cell's value."""


class Report:
    """Collects the bad rows and notices of one table. Rows count from 0 here, and are shown as the file has them."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.notices = list(table.notices)
        self.faults: dict[int, str] = {}
        self.left_out: set[int] = set()
        """The rows that are not wanted, whatever else they hold."""
        self.excused: tuple[Container[int], Container[int]] = (), ()
        """Rows and columns whose common cells need not be readable."""
        for row, number in enumerate(table.row_numbers if table.faults else ()):
            if number in table.faults:
                self.faults[row] = f"row {number}: " + table.faults[number]

    def note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def keeps(self, row: int) -> bool:
        return row not in self.faults and row not in self.left_out

    def kept(self, values: Sequence[T]) -> Sequence[T]:
        """Return the values of the rows that are neither bad nor left out."""
        if not self.faults and not self.left_out:
            return values
        return list(compress(values, map(self.keeps, range(len(values)))))

    def fault(self, row: int, columns: Sequence[int], reason: str) -> None:
        """Record a bad row. Only its first fault is kept, since later ones tend to follow from it."""
        if self.keeps(row) and not (row in self.excused[0] and columns[-1] in self.excused[1]):
            where = f"row {self.table.row_numbers[row]}, column {quoted(self.table.label(*columns))}"
            value = self.value(row, columns)
            self.faults[row] = f"{where}: {quoted(value)} " + reason if value else f"{where}: is empty; fill it in"

    def value(self, row: int, columns: Sequence[int]) -> str:
        return " ".join(self.table.rows[row][column].strip() for column in columns).strip()

    def read(self, cells: Sequence[str], columns: Sequence[int], parse: Callable[[str], T]) -> list[T | None]:
        """Parse each distinct cell once. A cell that raises `CellError` becomes None, and its row a fault."""
        values: dict[str, T] = {}
        reasons: dict[str, str] = {}
        for cell in set(cells):
            try:
                values[cell] = parse(cell)
            except CellError as error:
                reasons[cell] = error.args[0]
        for row, cell in enumerate(cells if reasons else ()):
            if cell in reasons:
                self.fault(row, columns, reasons[cell])
        return list(map(values.get, cells))

    def rows(self, rows: Sequence[int]) -> str:
        """Return a phrase such as "rows 3, 7 and 9"."""
        numbers = [self.table.row_numbers[row] for row in rows]
        return f"row{'s' if len(rows) > 1 else ''} {listed(numbers, FAULTS_SHOWN)}"

    def raise_faults(self, advice: str = "") -> None:
        if not self.faults:
            return
        lines = [self.faults[row] for row in sorted(self.faults)[:FAULTS_SHOWN]]
        if len(self.faults) == 1:
            raise self.table.error(lines[0] + (". " + advice if advice else ""))
        if len(self.faults) > FAULTS_SHOWN:
            lines.append(f"and {len(self.faults) - FAULTS_SHOWN:,} more")
        heading = f"{len(self.faults):,} of {counted(len(self.table.rows), 'row')} cannot be read:"
        raise self.table.error(joined("\n  ", [heading, *lines]) + ("\n" + advice if advice else ""))

    def note_skipped(self) -> None:
        if bad := sorted(self.faults):
            self.note(
                f"skipped {counted(len(bad), 'invalid row')} ({self.rows(bad)}); the first: " + self.faults[bad[0]]
            )
