"""Exact numbers as people write them: with a decimal point or comma, and with or without thousands separators."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain

from ..model.errors import InputError
from ..model.numbers import MAX_DIGITS, exact
from .report import CellError, Report
from .table import quoted

Exact = int | Fraction

_FRACTION = re.compile(r"[+-]?(?:0|[1-9]\d*)/[1-9]\d*")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}(?:{other}\d\d)*(?:[{other} '’]\d{{3}})+|\d*)"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in ((".", ","), (",", r"\."))
}
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_MARK_NAMES = {".": "point", ",": "comma"}


def tidy(cell: str) -> str:
    """Without padding, and with full-width digits, no-break spaces and the minus sign in their ASCII forms."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").strip("\u200b\u200e\u200f\ufeff")
    return cell.strip(" \t\r\n\0")


def is_number(cell: str) -> bool:
    text = tidy(cell)
    return bool(_marks(text) or _FRACTION.fullmatch(text))


def read_number(cell: str, mark: str = ".") -> Exact:
    """`mark` is the decimal mark, which matters only for the likes of 1,234."""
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


def decimal_mark(cells: Iterable[str], report: Report) -> str:
    """The mark under which to read these cells: by their own evidence, else the rest of the table's, else custom."""
    texts = list(map(tidy, dict.fromkeys(cells)))
    doubtful = [match for match in map(_EITHER_WAY.fullmatch, texts) if match]
    if not doubtful:
        return "."
    table, example, seen = report.table, doubtful[0][0], doubtful[0][1]
    own = _evidence(texts)
    if len(own) == 1:
        return own.pop()
    others = _evidence(map(tidy, chain.from_iterable(map(table.sample, range(table.width)))))
    if seen == "." and "," not in others and table.separator in ("", ","):
        return "."
    if len(others) == 1:
        mark = others.pop()
    elif own or (table.separator == ";" and seen == "." and any(text.isdigit() for text in texts)):
        raise table.error(
            f"the {_MARK_NAMES[seen]} in {quoted(example)} may mark decimals or thousands; "
            "save the numbers with one kind of decimal mark and no thousands separators"
        )
    else:
        mark = "," if seen == "," and table.separator == ";" else "."
    meaning = "decimals" if mark == seen else "thousands"
    report.note(f"the {_MARK_NAMES[seen]} in numbers such as {quoted(example)} was taken to mark {meaning}")
    return mark


def plain_decimals(cells: Sequence[str]) -> tuple[list[int], int] | None:
    """The fast path: if every cell is like 12 or 12.5, the values times a power of ten, and that power."""
    try:
        return list(map(int, cells)), 1
    except ValueError:
        pass
    shapes = digit_shapes(cells)
    if not all(re.fullmatch(r"-?0{1,30}(\.0{1,30})?", shape) for shape in shapes):
        return None
    places = max(len(shape.partition(".")[2]) for shape in shapes)
    parts = (cell.partition(".") for cell in cells)
    return [int(whole + decimals.ljust(places, "0")) for whole, _, decimals in parts], 10**places


def digit_shapes(cells: Sequence[str]) -> set[str]:
    """The distinct cells once every digit is a zero: a whole column's spelling can be checked on these few."""
    shapes = "\n".join(cells).translate(str.maketrans("123456789", "0" * 9)).split("\n")
    return set(shapes) if len(shapes) == len(cells) else {"\n"}


def _marks(text: str) -> str:
    """The decimal marks under which the text is a number."""
    return "".join([mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)])


def _evidence(texts: Iterable[str]) -> set[str]:
    return {marks for marks in map(_marks, texts) if len(marks) == 1}
