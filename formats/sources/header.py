"""Find the header of a table, and decide which rows below it are data."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, zip_longest

from ...model.data.wording import counted
from ..cells.kinds import DATED, Kind, count_values, kind_of
from ..cells.numerals import is_number, read_number
from ..cells.titles import fold
from ..cells.vocabulary import UNIT_OF, UNKNOWN
from ..report import CellError
from ..table import HeaderTest, Row, Table
from .limits import check_shape
from .two_rows import is_lower_row, is_upper_row, merge_titles

SEARCHED_ROWS = 100
_ROWS_COMPARED = 10
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totale|totaal|итого|合计|合計):?")
_ROW_COUNT = re.compile(r"\(\d+ rows?( affected)?\)")


def find_header(table: Table, is_header: HeaderTest) -> Table:
    """Take the titles from the rows, if they are there, drop what is not data, and even out the rest."""
    if table.titles:
        return table
    if not table.laid_out:
        headed = table.rows and not table.keyed and _is_header_row(table.rows, 0, is_header)
        return _even(_below(table, 1, table.rows[0]) if headed else table)
    table = table.without_blank_rows()
    top = table.rows[:SEARCHED_ROWS]
    if not top:
        return table
    first, end, titles = _known_header(top, table.row_numbers, is_header) or _unknown_header(top)
    if end - first == 2:
        spellings = top[first + 1], merge_titles(top[first], top[first + 1], every=True)
        table = replace(table, aliases=tuple(dict(zip(titles, others, strict=False)) for others in spellings))
    if first:
        table = table.noting(
            f"ignored {counted(first, 'row')} above the table, which begins in row {table.row_numbers[first]}"
        )
    table = _without_comments_and_totals(_below(table, end, titles), top[first:end])
    return _without_empty_columns(_even(_split_as_titled(table)))


def _below(table: Table, end: int, titles: Row) -> Table:
    return replace(table, titles=titles, rows=table.rows[end:], row_numbers=table.row_numbers[end:])


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _known_header(top: Sequence[Row], numbers: Sequence[int], is_header: HeaderTest) -> tuple[int, int, Row] | None:
    """Return where a header with known titles begins and ends, and its titles."""
    candidates = [
        index for index, row in enumerate(top) if _is_header_row(top, index, is_header) and not _is_labelled_values(row)
    ]
    candidates = [index for index in candidates if _data_rows(top[candidates[0] : index]) < 2]
    if not candidates:
        return None
    first = max(candidates, key=lambda index: _filled(top[index]) - count_values(top[index]))
    titles, below = top[first], top[first + 1] if first + 1 < len(top) else ()
    if _is_units(below):
        units = (cell.strip(" ()[]") for cell in below)
        return first, first + 2, tuple(f"{a} ({b})" if b else a for a, b in zip_longest(titles, units, fillvalue=""))
    if is_lower_row(below, titles):
        return first, first + 2, merge_titles(titles, below, every=True)
    if first and numbers[first - 1] + 1 == numbers[first] and is_upper_row(top[first - 1], titles):
        return first - 1, first + 1, merge_titles(top[first - 1], titles, every=False)
    return first, first + 1, titles


def _is_header_row(rows: Sequence[Row], index: int, is_header: HeaderTest) -> bool:
    """Return whether the row has the titles of a header, and the rows around it do not show it to be data.

    Words such as "In progress" and "To do" pass for titles of times, but they stand above other words. And a row with
    a date in a column of dates is data, whereas the dates in the header of a Gantt chart stand above marks.
    """
    row, below = rows[index], rows[index + 1 : index + 1 + _ROWS_COMPARED]
    if not is_header(row):
        return False
    if not count_values(row) and not index:
        return True
    labels = [cell for cell, after in pairwise(row) if kind_of(cell) is Kind.TEXT and kind_of(after) in DATED]
    if len(labels) > 1 and is_header(labels):  # as in a remark such as "from 9:00 to 10:00"
        return False
    above = rows[max(index - _ROWS_COMPARED, 0) : index]
    nearby = list(filter(count_values, below)) or list(filter(count_values, above if count_values(row) else ()))
    kinds = [{kind_of(other[k]) for other in nearby if other[k:] and other[k].strip()} for k in range(len(row))]
    if any(kind_of(cell) in DATED and seen.intersection(DATED) for cell, seen in zip(row, kinds, strict=True)):
        return False
    return is_header(["" if seen == {Kind.TEXT} else cell for cell, seen in zip(row, kinds, strict=True)])


def _is_labelled_values(row: Row) -> bool:
    """Return whether the row alternates labels and values, as "From, 1 March, To, 31 March" does above a table."""
    return _filled(row) <= 2 * min(count_values(row), 3)


def _data_rows(rows: Sequence[Row]) -> int:
    return sum(count_values(row) > 1 for row in rows)


def _is_units(row: Row) -> bool:
    cells = [fold(cell.strip()) for cell in row if cell.strip()]
    units = [cell for cell in cells if cell in UNIT_OF or re.fullmatch(r"[(\[].*[)\]]|utc|[hmsdy:./ -]{5,}", cell)]
    return not count_values(row) and 2 * len(units) > len(cells)


def _unknown_header(top: Sequence[Row]) -> tuple[int, int, Row]:
    """Take as titles the row of words, if any, above the first row with the usual number of values."""
    values = list(map(count_values, top))
    needed = min(2, max(values))
    data = next(index for index, count in enumerate(values) if count >= needed)
    if not needed:
        return 0, 1, top[0]
    valued = [column for column, cell in enumerate(top[data]) if count_values([cell])]
    for index in reversed(range(data)):
        row = top[index]
        if 2 * _filled(row) <= _filled(top[data]) and not values[index]:
            break
        # A job whose times are not known yet is no header, although it has only words.
        if not values[index] and any(row[k].strip().lower() not in UNKNOWN for k in valued if k < len(row)):
            return index, index + 1, row
    first = next(
        index for index, row in enumerate(top) if index == data or (_filled(row) > 1 and row[0][:1] not in ("#", ";"))
    )
    return first, first, ()


def _without_comments_and_totals(table: Table, header: Sequence[Row]) -> Table:
    """Drop comments, repeats of the header, footnotes and a closing row of totals."""
    wanted = [row not in header and (row[0][:1] not in "#%/;" or not _is_comment(row)) for row in table.rows]
    end = _end_of_data(table)
    wanted[end:] = [False] * (len(wanted) - end)
    if all(wanted):
        return table
    count, first = counted(wanted.count(False), "row"), table.row_numbers[wanted.index(False)]
    return table.keeping(wanted).noting(f"ignored {count} of comments, repeated titles or totals, from row {first}")


def _is_comment(row: Row) -> bool:
    """Return whether the row is a comment, and neither a job called #1 nor a failed formula's #N/A."""
    is_marked = row[0].startswith(("#", "% ", "//", ";"))
    return is_marked and (
        _filled(row) == 1 or (row[0].startswith(("# ", "% ", "// ", "; ")) and not count_values(row[1:]))
    )


def _end_of_data(table: Table) -> int:
    rows, numbers = table.rows, table.row_numbers
    end = len(rows)
    while end > 1 and _filled(rows[end - 1]) == 1 and not count_values(rows[end - 1]):
        end -= 1
    # Lone texts are footnotes if a blank row sets them apart. Otherwise they may be jobs that lack their times.
    set_apart = end < len(rows) and numbers[end] > numbers[end - 1] + 1 and _filled(rows[end - 1]) > 1
    if not (set_apart and " " in "".join(rows[end]).strip()):
        end = len(rows)
    return end - 1 if end > 1 and _is_footer(rows[end - 1], rows[: end - 1]) else end


def _is_footer(last: Row, above: Sequence[Row]) -> bool:
    label = fold(next(filter(None, map(str.strip, last)), ""))
    if not _TOTAL.fullmatch(label):
        return bool(_ROW_COUNT.fullmatch(label))
    # A job may be called Total, too.
    return count_values(last[1:]) < min(2, count_values(above[-1][1:])) or any(
        _is_sum(cell, [row[column] for row in above if column < len(row)]) for column, cell in enumerate(last)
    )


def _is_sum(total: str, cells: Sequence[str]) -> bool:
    """Return whether the cells add up to the total, to within rounding and under either decimal mark."""
    for mark in ".," if is_number(total) and len(cells) > 1 else "":
        with suppress(CellError):
            stated, actual = read_number(total, mark), sum(read_number(cell, mark) for cell in cells if cell.strip())
            if abs(actual - stated) * 1000 < abs(stated):
                return True
    return False


def _split_as_titled(table: Table) -> Table:
    """Split the lines again if only the header has the separator, as a comment above numbers in columns may."""
    if not table.separator or len(table.titles) < 2 or any(len(row) > 1 for row in table.sampled().rows):
        return table
    for separator in ("\t", ";", ",", None):
        if all(len(row[0].split(separator)) == table.width for row in table.rows[:1]):
            titles = (table.titles[0].lstrip("#%/; "), *table.titles[1:])
            rows = [tuple(table.separator.join(row).split(separator)) for row in table.rows]
            return replace(table, titles=titles, rows=rows)
    return table


def _even(table: Table) -> Table:
    """Pad short rows. A line with cells beyond the header has been split in the wrong places, and is a fault."""
    lengths = set(map(len, table.rows))
    if lengths <= {table.width}:
        return table
    bounded = table.separator or not table.laid_out
    width = table.width if bounded else max(table.width, *lengths)
    check_shape(table.name, len(table.rows), width)
    advice = "quote any cell that holds the separator" if table.separator else "give every row the same number"
    faults = {
        number: f"has {len(row)} cells where {width} are expected; {advice}"
        for number, row in zip(table.row_numbers, table.rows, strict=True)
        if len(row) != width and ("".join(row[width:]).strip() or (not table.laid_out and not table.titles))
    }
    padding = ("",) * width
    rows = [(row + padding)[:width] for row in table.rows]
    return replace(table, titles=table.titles and (table.titles + padding)[:width], rows=rows, faults=faults)


def _without_empty_columns(table: Table) -> Table:
    titles = table.titles or ("",) * table.width
    kept = [k for k, title in enumerate(titles) if title.strip() or any(row[k].strip() for row in table.rows)]
    if len(kept) == table.width:
        return table
    rows = [tuple([row[column] for column in kept]) for row in table.rows]
    return replace(table, titles=table.titles and tuple(titles[column] for column in kept), rows=rows)
