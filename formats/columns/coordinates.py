"""Columns of positions or pins."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

from ...model.data.placement import Point
from ..cells.numerals import decimal_mark, plain_decimals, read_number, tidy
from ..report import CellError, Report
from .lookup import Columns

_PAIR = re.compile(r"[(\[]([^,;]*)(?:[,;]([^,;]*))?[)\]]")


def read_points(columns: Columns, report: Report, blanks: Sequence[str] = ("",)) -> list[Point | None]:
    """Return each row's point, or None, from one column per coordinate or from cells like (0.5, 0.25)."""
    axes = [report.table.cells(column) for column in columns]
    distinct = list(dict.fromkeys(chain(*axes)))
    mark, filled = decimal_mark(distinct, report), list(filter(None, distinct))
    counts, scale = plain_decimals(filled or ["0"], mark) or ([], 1)
    plain = dict(zip(filled, counts, strict=False))

    def read(cell: str) -> Point | None:
        if cell in plain:
            return (Fraction(plain[cell], scale),)
        text = tidy(cell)
        if text.lower() in blanks:
            return None
        pair = _PAIR.fullmatch(text)
        if pair and len(columns) > 1:
            raise CellError("is more than one coordinate; write a single number")
        parts = [part for part in pair.groups() if part is not None] if pair else [text]
        return tuple([Fraction(read_number(part, mark)) for part in parts])

    coordinates = [report.read(cells, [column], read) for cells, column in zip(axes, columns, strict=True)]
    if len(coordinates) == 1:
        return coordinates[0]
    points = []
    for row, (x, y) in enumerate(zip(*coordinates, strict=True)):
        if (x is None) != (y is None):
            report.fault(row, columns, "is only one coordinate; give both or neither")
        points.append(x + y if x and y else None)
    return points
