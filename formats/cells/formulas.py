"""Keeping text such as =1+1 from running when a spreadsheet opens the output, in a way that reading undoes."""

import re
from collections.abc import Sequence

from ..table import Row

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"\s*[+-][\d\s.,:/]*(?:[eE][+-]?\d+)?")
_OPENINGS = frozenset("'=+-@ \t\r\n")


def shield(rows: Sequence[Row]) -> Sequence[Row]:
    """Put an apostrophe before each cell that a spreadsheet would run."""
    if _OPENINGS.isdisjoint({cell[:1] for row in rows for cell in row}):
        return rows
    return [tuple(["'" + cell if _would_run(cell) else cell for cell in row]) for row in rows]


def unshield(row: Row) -> Row:
    return tuple([cell[1:] if cell[:1] == "'" and _would_run(cell[1:]) else cell for cell in row])


def _would_run(cell: str) -> bool:
    return cell[:1] in _OPENINGS and bool(_FORMULA.match(cell)) and not _HARMLESS.fullmatch(cell)
