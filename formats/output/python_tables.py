"""A result as Python data: the rows of an output table, with numbers and dates as values in place of text."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.data.result import Result
from ..cells.python_values import cell_text
from ..sources.frames import FrameSource
from .result_table import LINE, added_cells, added_titles, carried_titles, earlier_output, lacks_id_column, result_rows

if TYPE_CHECKING:
    import pandas

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?")


def result_records(result: Result) -> list[dict[str, Any]]:
    """Return a dictionary for each job. Positions and edges are fractions, and an empty cell is None."""
    columns = _columns(result, Fraction)
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def result_frame(result: Result, index: bool | None) -> "pandas.DataFrame":
    """Return a pandas frame with a row for each job. Positions and edges are floats."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas; install it, or use to_records") from error
    source = result.instance.source
    if isinstance(source, FrameSource):
        own = source.frame.iloc[[number - 1 for number in source.row_numbers]]
        if index:
            return _with_positions(pandas.DataFrame(own), result)
        if index is None and not own.index.equals(pandas.RangeIndex(len(own))):
            warnings.warn(
                "to_frame() numbers the rows 0, 1, …, unlike the frame of jobs, so joining the two would mix up the "
                "jobs; give index=True to keep that frame's index, or index=False for the new one",
                stacklevel=3,
            )
    columns = _columns(result, _float)
    for title, values in columns.items():
        offsets = {value.utcoffset() for value in values if isinstance(value, datetime)}
        if len(offsets) > 1 and None not in offsets:  # a column of times has one zone, and summer time brings two
            columns[title] = [value and value.astimezone(UTC) for value in values]
    return pandas.DataFrame(columns).astype({title: float for title in added_titles(result) if title != LINE})


def _with_positions(own: "pandas.DataFrame", result: Result) -> "pandas.DataFrame":
    """Return the caller's rows as they were given, with the columns that an output table adds."""
    instance = result.instance
    stale = {instance.source.columns[column] for column in earlier_output(instance, result.space)}
    frame = own.loc[:, [cell_text(label) not in stale for label in own.columns]].copy()
    titles = tuple(map(cell_text, frame.columns))
    if (carried := carried_titles(titles, result)) != titles:
        frame.columns = [
            old if text == new else new for old, text, new in zip(frame.columns, titles, carried, strict=True)
        ]
    if lacks_id_column(instance):
        frame.insert(0, "id", _values(instance.ids, [_whole]))
    cells = added_cells(result)
    for column, title in enumerate(added_titles(result)):
        texts = [row[column] for row in cells]
        frame[title] = _values(texts, []) if title == LINE else np.array(_values(texts, [_float]), float)
    return frame


def _columns(result: Result, position: Callable[[str], object]) -> dict[str, list[Any]]:
    """Return the values by title. A repeated title gets a number, as pandas gives it."""
    titles, *rows = result_rows(result)
    first_added, columns = len(titles) - len(added_titles(result)), {}
    naming = result.instance.ids, tuple(result.instance.names.values())  # as floats, 1.1 and 1.10 would be one job
    for index, title in enumerate(titles):
        cells, key, repeats = [row[index] for row in rows], title, 0
        while key in columns:
            key = f"{title}.{(repeats := repeats + 1)}"
        number = _whole if tuple(map(str.strip, cells)) in naming else _number
        columns[key] = _values(cells, [position] * (title != LINE) if index >= first_added else [number, _date, _truth])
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


def _whole(cell: str) -> int:
    if str(number := int(cell)) != cell:
        raise ValueError(cell)
    return number


def _float(cell: str) -> float:
    return float(Fraction(cell))


def _date(cell: str) -> datetime:
    if not _ISO_DATE.fullmatch(cell):
        raise ValueError(cell)
    return datetime.fromisoformat(cell)


def _truth(cell: str) -> bool:
    return {"True": True, "False": False}[cell]
