"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from ...model.errors import InputError
from ..table import Row, Table
from .limits import check_shape
from .records import cell_text

MAX_SHEET_ROWS = 2**20
SPREADSHEET_DIGITS = 15
_DAY_ZERO = datetime(1899, 12, 31)


def read_workbook(data: bytes, name: str, sheet: str | None) -> list[Table]:
    """One table for each visible sheet; of a hidden one, only if it is the `sheet` asked for."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which have no bearing on the values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            pages = [page for page in book.worksheets if page.sheet_state == "visible" or page.title == sheet]
            return [_read_sheet(page, name) for page in pages]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can make openpyxl raise nearly anything
        raise InputError(f"{name}: is a damaged workbook ({error}); save it again, as .xlsx or CSV") from None


def _read_sheet(page: Any, name: str) -> Table:
    page.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    rows, width = [], 0
    for values in page.iter_rows(values_only=True):
        width = max(width, len(values))
        check_shape(name, len(rows), width)
        rows.append(tuple(map(_shown, values)))
    return Table(name=name, part=page.title, rows=rows, row_numbers=range(1, len(rows) + 1), laid_out=True)


def _shown(value: object) -> str:
    """A cell much as the spreadsheet shows it."""
    if isinstance(value, datetime):
        if value - _DAY_ZERO < timedelta(days=2) and value > _DAY_ZERO:  # a clock time of 24:00 or later
            return cell_text(value - _DAY_ZERO)
        if value.time() == time():
            return value.date().isoformat()
    return cell_text(value)


def render_workbook(rows: Sequence[Row]) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if len(rows) > MAX_SHEET_ROWS:
        raise InputError(f"a workbook holds at most {MAX_SHEET_ROWS:,} rows; write a .csv file")
    book = openpyxl.Workbook(write_only=True)
    page = book.create_sheet("placement")

    def cell_of(text: str) -> object:
        if not text or _survives_as_number(text):
            return Decimal(text) if text else None
        printable = re.sub("[\ud800-\udfff\ufffe\uffff]", "", ILLEGAL_CHARACTERS_RE.sub("", text))
        cell = WriteOnlyCell(page, printable)
        cell.data_type = "s"  # or =1+1 would be a formula
        return cell

    for row in rows:
        page.append(list(map(cell_of, row)))
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _survives_as_number(text: str) -> bool:
    """Whether a spreadsheet would give the same text back: not so for 007, or for a position of twenty digits."""
    plain = re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text)
    return (
        bool(plain)
        and len(text.lstrip("-0.").replace(".", "")) <= SPREADSHEET_DIGITS
        and cell_text(float(text)) == text
    )
