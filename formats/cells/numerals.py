"""Read numbers exactly, with a decimal point or comma, and with or without thousands separators."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain

from ...model.data.errors import InputError
from ...model.data.numbers import MAX_DIGITS, exact
from ...model.data.wording import quoted
from ..report import CellError, Report

Exact = int | Fraction

_FRACTION = re.compile(r"[+-]?(?:0|[1-9]\d*)/[1-9]\d*")
_PLAIN_DECIMAL = re.compile(r"(-?[0-9]{1,30})(?:\.([0-9]{1,60}))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# Thousands are set off by one kind of separator, in threes or, as in India, in twos before the last three.
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}"
        rf"(?:([{other} '’])\d{{3}}(?:\1\d{{3}})*|(?:[{other}]\d\d)+[{other}]\d{{3}})"
        rf"|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_ONES = str.maketrans("23456789", "1" * 8)
"""Leaves few distinct numbers in a long column, and each still shows how it is spelled."""
_MARK_NAMES = {".": "point", ",": "comma"}


def tidy(cell: str) -> str:
    """Return the cell without padding, and with full-width digits, no-break spaces and the minus sign in ASCII."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").strip("\u200b\u200e\u200f\ufeff")
    return cell.strip(" \t\r\n\0")


def is_number(cell: str) -> bool:
    text = tidy(cell)
    return bool(_marks(text) or _FRACTION.fullmatch(text))


def read_number(cell: str, mark: str = ".") -> Exact:
    """Read a number exactly. `mark` is the decimal mark, which matters only for the likes of 1,234."""
    if mark == "." and (plain := _PLAIN_DECIMAL.fullmatch(cell)):  # the usual case, which is several times faster
        decimals = (plain[2] or "").rstrip("0")
        return Fraction(int(plain[1] + decimals), 10 ** len(decimals)) if decimals else int(plain[1])
    text = tidy(cell)
    if marks := _marks(text):
        text = text.translate(_PLAIN[mark if mark in marks else marks[0]])
    elif not _FRACTION.fullmatch(text):
        raise CellError("is not a number; write one such as 12, 0.375 or 3/8")
    try:
        value = exact(text, "it")
    except InputError:
        raise CellError(f"has more than {MAX_DIGITS} digits, or as large an exponent; round it") from None
    return value.numerator if value.denominator == 1 else value


def decimal_mark(cells: Sequence[str], report: Report) -> str:
    """Return the decimal mark of these cells: by their own evidence, else the other columns', else by custom."""
    patterns = set(map(tidy, set("\n".join(cells).translate(_ONES).split("\n"))))
    own = _evidence(patterns)
    if len(own) == 1 or not any(map(_EITHER_WAY.fullmatch, patterns)):
        return "," if own == {","} else "."
    example = next((text for text in map(tidy, cells) if _EITHER_WAY.fullmatch(text)), "")
    table, seen = report.table, "," if "," in example else "."
    samples = (sample for sample in map(table.sample, range(table.width)) if all(map(is_number, sample)))
    others = _evidence(map(tidy, chain.from_iterable(samples)))
    if seen == "." and table.separator in ("", ","):
        if "," not in others:
            return "."
        mark = "."
    elif len(others) == 1:
        mark = others.pop()
    elif own or (table.separator == ";" and seen == "." and any(map(str.isdigit, patterns))):
        raise table.error(
            f"the {_MARK_NAMES[seen]} in {quoted(example)} may mark decimals or thousands; "
            "save the numbers with one kind of decimal mark and no thousands separators"
        )
    else:
        mark = "," if seen == "," and table.separator == ";" else "."
    meaning = "decimals" if mark == seen else "thousands"
    report.note(f"the {_MARK_NAMES[seen]} in numbers such as {quoted(example)} was taken to mark {meaning}")
    return mark


def whole_numbers(cells: Sequence[str]) -> list[int] | None:
    """Return the values if every cell is an integer, which is the fastest case."""
    try:
        return list(map(int, cells))
    except ValueError:
        return None


def plain_decimals(cells: Sequence[str], mark: str) -> tuple[list[int], int] | None:
    """If every cell is like 12 or 12.5, return the values times a power of ten, and that power."""
    shapes = digit_shapes(cells)
    if not all(re.fullmatch(rf"-?0{{1,30}}([{mark}]0{{1,30}})?", shape) for shape in shapes):
        return None
    places = max(len(shape.partition(mark)[2]) for shape in shapes)
    parts = (cell.partition(mark) for cell in cells)
    return [int(whole + decimals.ljust(places, "0")) for whole, _, decimals in parts], 10**places


def digit_shapes(cells: Sequence[str]) -> set[str]:
    """Return the distinct cells once every digit is a zero, on which a whole column's spelling can be checked."""
    shapes = "\n".join(cells).translate(str.maketrans("123456789", "0" * 9)).split("\n")
    return set(shapes) if len(shapes) == len(cells) else {"\n"}


def _marks(text: str) -> str:
    """Return the decimal marks under which the text is a number."""
    return "".join([mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)])


def _evidence(texts: Iterable[str]) -> set[str]:
    return {marks for marks in map(_marks, texts) if len(marks) == 1}
