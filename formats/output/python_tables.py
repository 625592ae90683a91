"""A result as Python data: the rows of an output table, with numbers and dates as values in place of text."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ...model.data.result import Result
from .result_table import added_titles, result_rows

if TYPE_CHECKING:
    import pandas

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?")


def result_records(result: Result) -> list[dict[str, Any]]:
    """Return a dictionary for each job. Positions and edges are fractions, and an empty cell is None."""
    columns = _columns(result, Fraction)
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def result_frame(result: Result) -> "pandas.DataFrame":
    """Return a pandas frame with a row for each job. Positions and edges are floats."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas; install it, or use to_records") from error
    columns = _columns(result, lambda cell: float(Fraction(cell)))
    for title, values in columns.items():
        offsets = {value.utcoffset() for value in values if isinstance(value, datetime)}
        if len(offsets) > 1 and None not in offsets:  # a column of times has one zone, and summer time brings two
            columns[title] = [value and value.astimezone(UTC) for value in values]
    return pandas.DataFrame(columns).astype(dict.fromkeys(added_titles(result), float))


def _columns(result: Result, position: Callable[[str], object]) -> dict[str, list[Any]]:
    """Return the values by title. A repeated title gets a number, as pandas gives it."""
    titles, *rows = result_rows(result)
    first_added, columns = len(titles) - len(added_titles(result)), {}
    for index, title in enumerate(titles):
        cells, key, repeats = [row[index] for row in rows], title, 0
        while key in columns:
            key = f"{title}.{(repeats := repeats + 1)}"
        columns[key] = _values(cells, [position] if index >= first_added else [_number, _date, _truth])
    return columns


def _values(cells: Sequence[str], readers: Sequence[Callable[[str], object]]) -> list[Any]:
    """Return the cells as the first reader that takes all of them reads them, or else as text."""
    for read in readers:
        with suppress(ValueError, KeyError):
            return list(map({cell: read(cell) for cell in set(cells) if cell}.get, cells))
    return [cell or None for cell in cells]


def _number(cell: str) -> int | float:
    """Return the number, unless that would lose something of the text, such as the zeros of 007."""
    if not re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?(e[-+]\d+)?", cell):
        raise ValueError(cell)
    return int(cell) if cell.lstrip("-").isdigit() else float(cell)


def _date(cell: str) -> datetime:
    if not _ISO_DATE.fullmatch(cell):
        raise ValueError(cell)
    return datetime.fromisoformat(cell)


def _truth(cell: str) -> bool:
    return {"True": True, "False": False}[cell]
