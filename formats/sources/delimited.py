"""Read and write tables in text, whose cells stand between commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby, islice
from typing import Literal

from ..cells.formulas import escape_formulas, unescape_formulas
from ..cells.kinds import count_values
from ..table import HeaderTest, Row, Table
from .aligned import split_aligned
from .limits import MAX_BYTES, check_shape, check_text

# In order of preference: commas turn up inside cells far more often than the others do.
_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_ROWS = 60
_SAMPLE_COLUMNS = 100
_LINE_END = re.compile(r"\r\n?|\n")
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def read_delimited(text: str, name: str, is_header: HeaderTest) -> Table:
    """Return the text split into rows and cells, by the separator that it declares or that fits it best."""
    check_shape(name, max(text.count("\n"), text.count("\r")) - 1)
    with _long_cells():
        if declared := _DECLARATION.match(text):
            separator, text = declared[1], text[declared.end() :]
        else:
            separator = _find_separator(text[:_SAMPLE_CHARACTERS], is_header)
        check_text(name, text, separator)
        rows, notices = (split_aligned(_LINE_END.split(text)), ()) if separator == " " else _split(text, separator)
    if re.search(r"'\s*[=+\-@]", text):
        rows = list(map(unescape_formulas, rows))
    numbers = range(1, len(rows) + 1)
    return Table(name=name, rows=rows, row_numbers=numbers, separator=separator, laid_out=True, notices=notices)


def render_delimited(rows: Sequence[Row], separator: str) -> str:
    """Return the rows as text that reads back to the same cells, and that no spreadsheet will run."""
    rows = escape_formulas(rows)
    text = _join(rows, separator, csv.QUOTE_MINIMAL)
    if "\r" in text or f"{separator} " in text or "\n " in text:
        # The csv module leaves these unquoted. When read, one would end the row and the other pass for padding.
        runs = groupby(rows, lambda row: any("\r" in cell or cell[:1] == " " for cell in row))
        text = "".join(_join(run, separator, csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL) for risky, run in runs)
    return text.encode("utf-8", "replace").decode()  # JSON can smuggle in half a character, which no stream takes


def _join(rows: Iterable[Row], separator: str, quoting: Literal[0, 1]) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


@contextmanager
def _long_cells() -> Iterator[None]:
    """Lift the csv module's limit on the length of a cell. The limit is global, so it is put back afterwards."""
    before = csv.field_size_limit(MAX_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _records(lines: Iterable[str], separator: str, *, strict: bool = False, padded: bool = True) -> Iterator[Row]:
    return map(tuple, csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=strict))


def _find_separator(sample: str, is_header: HeaderTest) -> str:
    """Return the separator that yields a header, else the most times and numbers. A space means aligned text."""

    def merit(records: Iterable[Row]) -> tuple[bool, int]:
        rows = [row[:_SAMPLE_COLUMNS] for row in islice(records, _SAMPLE_ROWS) if len(row) > 1]
        return any(map(is_header, rows)), sum(min(2, count_values(row)) for row in rows)

    merits = {mark: merit(_records(io.StringIO(sample, newline=""), mark)) for mark in _SEPARATORS if mark in sample}
    best = max(merits, key=merits.__getitem__, default=",")
    headed, values = merits.get(best, (False, 0))
    if headed:
        return best
    lines = _LINE_END.split(sample)
    if best == "\t" and 2 * len(tabbed := [line for line in lines if best in line]) >= len(list(filter(None, lines))):
        lines = tabbed  # or else a title such as "Week 12" would count as one more value for spaces
    aligned = split_aligned(lines)
    if merit(aligned) != (False, values):
        return best if (False, values) > merit(aligned) else " "
    # Commas within the cells of aligned text, as in 3,4,8, give rows of uneven length, and end no word.
    lengths = {len(row) for row in _records(lines[:_SAMPLE_ROWS], best) if count_values(row)}
    is_within_cells = best == "," and not any(cell.endswith(",") for row in aligned for cell in row)
    return " " if is_within_cells and len(lengths) > 1 else best


def _split(text: str, separator: str) -> tuple[list[Row], tuple[str, ...]]:
    """Return the rows, and a notice if a stray quotation mark may have swallowed some."""
    try:
        rows = list(_records(io.StringIO(text, newline=""), separator, strict=True, padded=_is_padded(text, separator)))
    except csv.Error:
        rows = [next(_records([line], separator)) for line in _LINE_END.split(text)]
        return rows, ("some quotation marks do not pair up, so each line was read as one row",)
    for number, row in enumerate(rows if '"' in text and text.count("\n") > len(rows) else (), 1):
        inner_lines = (line for cell in row if "\n" in cell for line in cell.split("\n")[1:])
        if any(
            line.count(separator) == len(row) - 1 and count_values(line.split(separator)) > 1 for line in inner_lines
        ):
            return rows, (
                f"a quoted cell in row {number} holds what look like further rows; check its quotation marks",
            )
    return rows, ()


def _is_padded(text: str, separator: str) -> bool:
    """Return whether spaces before a cell are the file's style. Otherwise they are the cell's own, and are kept."""
    sample = text[:_SAMPLE_CHARACTERS]
    if 2 * sample.count(f"{separator} ") > sample.count(separator):
        return True
    is_possible = any(mark in text and f" {mark}" in text for mark in '"#')  # far quicker than the search
    return is_possible and bool(re.search(rf'(?:^|[\r\n{re.escape(separator)}]) +["#]', text))
