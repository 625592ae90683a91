"""Split the lines of a table whose cells are set apart by spaces."""

import re
from collections.abc import Sequence
from itertools import islice

from ..cells.kinds import Kind, count_values, kind_of
from ..table import SAMPLE_ROWS, Row

# A quoted text, or a word; a date keeps its clock time, and a clock time its am or pm.
_WORD = re.compile(r'"([^"]*)"|((?:\d{1,4}[./-]\w{1,9}[./-]\d{1,4} (?=\d\d?:))?\S+(?: [AaPp][Mm]\b| [(\[]\w+[)\]])?)')
_COMMENT = re.compile(r" *(?:[#%;]+|//)")
_RULING = "-=+#%;/ "


def split_aligned(lines: list[str]) -> list[Row]:
    """Return a row for each line. A comment is one cell, unless it comes just before the data and may be the header."""
    marks = _comment_marks(lines)
    table = ["" if index in marks else line for index, line in enumerate(lines)]
    comments = {index: (lines[index].strip(),) for index in marks if lines[index].strip(_RULING)}
    filled = list(islice((index for index, line in enumerate(lines) if line.strip(_RULING)), 2 * SAMPLE_ROWS))
    data = max(filled, key=lambda index: min(2, count_values(_words(table[index]))), default=0)
    header = max((index for index in filled if index < data), default=None)
    if header is not None and header in comments:
        titles = " " * marks[header].end() + lines[header][marks[header].end() :]
        if not count_values(words := _words(titles)) and len(words) >= max(2, len(_runs(lines[data]))):
            table[header] = titles
            del comments[header]
    rows = _split(table)
    for index, comment in comments.items():
        rows[index] = comment
    return rows


def _comment_marks(lines: Sequence[str]) -> dict[int, re.Match[str]]:
    """Return the marks that open the comments, by the index of their line."""
    marks = {index: mark for index, mark in enumerate(map(_COMMENT.match, lines)) if mark}
    numbered = {k for k in marks if re.match(r" *#[^\s#]", lines[k]) and count_values(_words(lines[k])) > 1}
    if numbered:  # these are jobs with names such as #1, unless the other lines alone make an even table of words
        others = [_words(line) for index, line in enumerate(lines) if index not in marks]
        if not _is_even(others) or sum(count_values(row) > 1 for row in others[:SAMPLE_ROWS]) < 2:
            marks = {index: mark for index, mark in marks.items() if index not in numbered}
    return marks


def _is_even(rows: Sequence[Row]) -> bool:
    """Return whether the rows from the one above the first data on are equally long."""
    filled = [row for row in rows if "".join(row).strip(_RULING)]
    first = next((index for index, row in enumerate(filled[:SAMPLE_ROWS]) if count_values(row) > 1), 0)
    widths = set(map(len, filled[max(first - 1, 0) :]))
    return len(widths) == 1 and widths != {1}


def _words(text: str) -> Row:
    return tuple([quoted or word for quoted, word in _WORD.findall(text)])


def _runs(text: str) -> Row:
    """Return the pieces of text between runs of two or more spaces."""
    return tuple(re.split(r"\s{2,}", text.strip()))


def _split(lines: Sequence[str]) -> list[Row]:
    """Split into words if that gives even rows, else at runs of spaces, else at gutters that run down the table."""
    by_words = list(map(_words, lines))
    has_commas = any(word.endswith(",") for row in by_words[:SAMPLE_ROWS] for word in row)  # as in "Smith, J"
    if _is_even(by_words) and not has_commas and not _begin_with_long_names(lines):
        return by_words
    by_runs = list(map(_runs, lines))
    if _is_even(by_runs):
        return _split_packed(by_runs)
    if _is_even(by_words):
        return by_words
    body = [line for line, row in zip(lines, by_runs, strict=True) if len(row) > 1]
    if len(body) < sum(map(bool, by_words)) / 2:
        return by_words
    occupied = {place for line in body for place, character in enumerate(line) if character != " "}
    starts = [place for place in sorted(occupied) if occupied.isdisjoint((place - 1, place - 2))][1:]
    fields = list(map(slice, [0, *starts], [*starts, None]))
    return _split_packed([tuple(line[field].strip() for field in fields) for line in lines]) if starts else by_words


def _begin_with_long_names(lines: Sequence[str]) -> bool:
    """Return whether there is no header, and each line begins with several words that form no columns."""
    rows = [_runs(line) for line in lines[:SAMPLE_ROWS] if line.strip(_RULING)]
    if not all(count_values(row) > 1 and " " in row[0] and not count_values(_words(row[0])) for row in rows):
        return False
    return len({row[0].index(" ") for row in rows}) > 1


def _split_packed(rows: list[Row]) -> list[Row]:
    """Split each column whose cells hold several values with one space between them, as in "5110 0600 0900"."""
    sample = [row for row in rows[:SAMPLE_ROWS] if len(row) > 1 and "".join(row).strip(_RULING)]
    first = next((index for index, row in enumerate(sample) if count_values(_words(" ".join(row))) > 1), len(sample))
    header, data = sample[first - 1] if first else (), sample[first:]
    for column in reversed(range(min(map(len, data), default=0))):
        cells = [row[column] for row in data]
        count = min(len(_words(cell)) for cell in (*cells, *header[column : column + 1]))
        if all(kind_of(cell) is Kind.TEXT and count_values(_words(cell)[:count]) > 1 for cell in cells):
            rows = [
                (*row[:column], *_pieces("".join(row[column : column + 1]), count), *row[column + 1 :]) for row in rows
            ]
    return rows


def _pieces(cell: str, count: int) -> Row:
    """Return the cell as this many, of which the last holds all the remaining words."""
    words = _words(cell) + ("",) * count
    return *words[: count - 1], " ".join(words[count - 1 :]).strip()
