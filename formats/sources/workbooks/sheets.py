"""Turn a sheet's values into a table of text, much as the spreadsheet shows them."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta

from ....model.data.wording import counted, listed
from ...cells.formulas import UNSAVED
from ...cells.kinds import count_values
from ...cells.python_values import cell_text
from ...table import Row, Table
from ..limits import check_shape
from .markup import Markup

# The eve of day 1, in the calendar of 1900 and in that of 1904.
_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)


def sheet_table(values: Iterable[Sequence[object]], markup: Markup, name: str, part: str) -> Table:
    """Return the sheet with its markup applied, and with a notice of anything that its reader may not have seen."""
    cells, width = [], 0
    for row in values:
        width = max(width, len(row))
        check_shape(name, len(cells), width)
        cells.append(row)
    rows = [tuple(map(_shown, row)) for row in cells]
    for (row, column), text in markup.texts.items():
        _put(rows, row, column, text)
    merged = _fill_merged(rows, markup.merged)
    hidden = [row for row in markup.hidden_rows if row < len(rows) and any(rows[row])]
    unsaved = sorted({row for (row, _), text in markup.texts.items() if text is UNSAVED})
    notices = {
        f"read {counted(len(hidden), 'hidden row')} too ({_numbers(hidden)}); delete any that is not a job": hidden,
        f"a merged cell counts in every row and column that it covers ({_numbers(merged)})": merged,
        f"formulas without a saved value were read as empty ({_numbers(unsaved)})": unsaved,
    }
    table = Table(name=name, part=part, rows=rows, row_numbers=range(1, len(rows) + 1), laid_out=True)
    return table.noting(*(notice for notice, applies in notices.items() if applies))


def _shown(value: object) -> str:
    if isinstance(value, str):
        return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), value) if "_x" in value else value
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        since = moment - _DAY_ZERO.get(moment.year, moment)
        if timedelta(days=1) <= since < timedelta(days=2):  # a clock time of 24:00 or later
            return cell_text(since)
        if moment.time() == time():
            return moment.date().isoformat()
    return cell_text(value)


def _fill_merged(rows: list[Row], merged: Sequence[tuple[range, range]]) -> list[int]:
    """Repeat each merged value in the jobs that it covers, and return the rows that changed.

    Titles, banners, the further lines of one job and columns that only widen another stay as they are.
    """
    own, changed = list(rows) if merged else [], set()
    first_use = {column: row for row in reversed(range(len(own))) for column, cell in enumerate(own[row]) if cell}
    leftmost = min(first_use, default=0)
    for down, across in merged:
        corner = own[down.start][across.start : across.start + 1] if down.start < len(own) else ()
        titled = [column for column, row in first_use.items() if column in across and row <= down.start]
        for row in range(down.start, min(down.stop, len(own))) if any(corner) else ():
            outside = own[row][: across.start] + own[row][across.stop :]
            is_named = across.start > leftmost and any(own[row][: leftmost + 1]) and count_values(corner)
            for column in titled if is_named or count_values(outside) else ():
                if (row, column) != (down.start, across.start):
                    _put(rows, row, column, own[down.start][across.start])
                    changed.add(row)
    return sorted(changed)


def _put(rows: list[Row], row: int, column: int, text: str) -> None:
    if row < len(rows):
        cells = rows[row] + ("",) * (column - len(rows[row]))
        rows[row] = (*cells[:column], text, *cells[column + 1 :])


def _numbers(rows: Sequence[int]) -> str:
    return f"row{'s' if rows[1:] else ''} {listed([row + 1 for row in rows], 5)}"
