"""Writing rows of text as an .xlsx workbook, with numbers and dates as the spreadsheet's own."""

import io
import re
from collections.abc import Container, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from ...model.data.errors import InputError
from ...model.data.wording import quoted
from ..cells.python_values import cell_text
from ..table import SAMPLE_ROWS, Row

MAX_SHEET_ROWS = 2**20
MAX_SHEET_COLUMNS = 2**14
MAX_CELL_LENGTH = 2**15 - 1
SPREADSHEET_DIGITS = 15
_WIDEST_COLUMN = 40
_FIRST_DATE = "1900-03-01"
"""Spreadsheets disagree about earlier days."""
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?P<clock>[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,3}0{0,3})?)?)?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d)", re.ASCII)
# What XML cannot hold, and text that would be taken for the escape of such a character.
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def render_workbook(rows: Sequence[Row], ids: Container[str]) -> bytes:
    """Return the file's content. No id becomes a date, since that may read back in another spelling."""
    import openpyxl
    from openpyxl.cell.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if len(rows) > MAX_SHEET_ROWS or len(rows[0]) > MAX_SHEET_COLUMNS:
        raise InputError(f"a sheet holds {MAX_SHEET_ROWS:,} rows of {MAX_SHEET_COLUMNS:,} cells; write a .csv file")
    book = openpyxl.Workbook(write_only=True)
    page = book.create_sheet("placement")
    for number, column in enumerate(zip(*rows[:SAMPLE_ROWS], strict=True), 1):  # a date that does not fit shows as ###
        page.column_dimensions[get_column_letter(number)].width = min(max(8, *map(len, column)) + 5, _WIDEST_COLUMN)

    def cell_of(text: str) -> object:
        if not text or _survives_as_number(text):
            return Decimal(text) if text else None
        if text not in ids and (value := _as_time(text)) is not None:
            return value
        escaped = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        if len(escaped.encode("utf-16-le", "replace")) > 2 * MAX_CELL_LENGTH:
            raise InputError(
                f"{quoted(text)} is longer than a cell's {MAX_CELL_LENGTH:,} characters; write a .csv file"
            )
        cell = WriteOnlyCell(page, escaped.encode("utf-8", "replace").decode())
        cell.data_type = "s"  # or =1+1 would be a formula
        return cell

    data = io.BytesIO()
    try:
        for row in rows:
            page.append(list(map(cell_of, row)))
        book.save(data)
    except Exception as error:
        _abandon(page)
        if not isinstance(error, OSError) and type(error).__name__ != "SerialisationError":  # lxml's, if it is there
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"cannot write the workbook's temporary file: {reason}; free some space, set TMPDIR, or write a .csv file"
        ) from None
    return data.getvalue()


def _abandon(page: Any) -> None:
    """Close a sheet's streams now. Left to the garbage collector, each would print its own failure to write."""
    for stream in ("_rows", "_writer"):
        with suppress(Exception):
            getattr(page, stream).close()
    with suppress(Exception):
        page._writer.cleanup()


def _survives_as_number(text: str) -> bool:
    """Tell whether a spreadsheet would give the same text back. It would not for 007, or for twenty digits."""
    plain = re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text)
    return (
        bool(plain)
        and len(text.lstrip("-0.").replace(".", "")) <= SPREADSHEET_DIGITS
        and cell_text(float(text)) == text
    )


def _as_time(text: str) -> date | time | timedelta | None:
    """Return the value of an ISO date without a zone, or of a time with its seconds."""
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = map(int, clock.groups())
        is_time_of_day = len(clock[1]) == 2 and hours < 24
        return time(hours, minutes, seconds) if is_time_of_day else timedelta(0, 3600 * hours + 60 * minutes + seconds)
    with suppress(ValueError):
        if (day := _DATE.fullmatch(text)) and text >= _FIRST_DATE:
            return (datetime if day["clock"] else date).fromisoformat(text)
    return None
