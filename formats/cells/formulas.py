"""Report spreadsheet formulas that have no saved value, and keep text such as =1+1 from running as one."""

import re
from collections.abc import Iterable, Sequence

from ...model.data.wording import quoted
from ..report import Report
from ..table import Row

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"\s*[+-][\d\s.,:/]*(?:[eE][+-]?\d+)?")
_OPENINGS = frozenset("'=+-@ \t\r\n")


class _Unsaved(str):
    """An empty text that can be told from any other."""


UNSAVED = _Unsaved()
"""The cell of a formula that was never calculated. It counts as empty, except in a column that is read."""


def fault_unsaved(columns: Iterable[int], report: Report) -> None:
    """Make a bad row of each that has an uncalculated formula in one of these columns."""
    table = report.table
    for column in columns if table.part and table.laid_out else ():
        for row in (row for row, cell in enumerate(table.cells(column)) if cell is UNSAVED):
            report.faults.setdefault(
                row,
                f"row {table.row_numbers[row]}, column {quoted(table.label(column))}: is a formula with no saved "
                "value; open the workbook in a spreadsheet, and save it again",
            )


def escape_formulas(rows: Sequence[Row]) -> Sequence[Row]:
    """Put an apostrophe before each cell that a spreadsheet would run."""
    if _OPENINGS.isdisjoint({cell[:1] for row in rows for cell in row}):
        return rows
    return [tuple(["'" + cell if _would_run(cell) else cell for cell in row]) for row in rows]


def unescape_formulas(row: Row) -> Row:
    """Remove the apostrophes that `escape_formulas` adds."""
    return tuple([cell[1:] if cell[:1] == "'" and _would_run(cell[1:]) else cell for cell in row])


def _would_run(cell: str) -> bool:
    return cell[:1] in _OPENINGS and bool(_FORMULA.match(cell)) and not _HARMLESS.fullmatch(cell)
