"""Choose rows by the values in their columns, as --where does."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...model.data.errors import InputError
from ...model.data.messages import Message, option
from ...model.data.wording import counted, listed, quoted
from ..cells.numerals import tidy
from ..cells.python_values import cell_text, is_list
from ..table import Table
from .lookup import Columns, find_named

_CONDITION = re.compile(r"([^=]*?[^=<>~!\s])\s*(!=|==?)(.*)", re.DOTALL)


class Condition(NamedTuple):
    column: str
    equal: bool
    value: str

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.equal else '!='}{' ' * self.value.startswith('=')}{self.value}"


def read_conditions(where: Any) -> list[Condition]:
    """Return the conditions in a text such as "quay=North", in a list of such texts, or in a mapping.

    A mapping gives each column a value, or a list of values of which any will do.
    """
    if isinstance(where, Mapping):
        choices = {column: list(value) if is_list(value) else [value] for column, value in where.items()}
        if not all(choices.values()):
            raise InputError(Message("{where} has a column with an empty list of values; give it at least one"))
        where = [f"{column}= {cell_text(value)}" for column, values in choices.items() for value in values]
    conditions = []
    for text in [] if where is None else where if is_list(where) else [where]:
        if not (match := isinstance(text, str) and _CONDITION.fullmatch(text.strip())):
            raise InputError(Message("{where} is {}; write COLUMN=VALUE or COLUMN!=VALUE", quoted(cell_text(text))))
        conditions.append(Condition(match[1], match[2] != "!=", match[3].strip()))
    return conditions


def select_rows(table: Table, conditions: Sequence[Condition]) -> tuple[Table, Sequence[int]]:
    """Return the table of the rows that meet the conditions, and their places in the whole table, counted from 1.

    In each column that is named, a row must have one of the values given with =, and none of those given with !=.
    """
    places: Sequence[int] = range(1, len(table.rows) + 1)
    by_columns: dict[Columns, list[Condition]] = {}
    for condition in conditions:
        by_columns.setdefault(find_named(table, condition.column, "where"), []).append(condition)
    if not conditions or not table.rows:
        return table, places
    wanted, contents, notices = [True] * len(table.rows), [], []
    for columns, group in by_columns.items():
        cells = list(map(" ".join, zip(*map(table.cells, columns), strict=True)))
        keys = {cell: _comparable(cell) for cell in dict.fromkeys(cells)}
        any_of, none_of = ({_comparable(c.value) for c in group if c.equal is equal} for equal in (True, False))
        passing = {cell for cell, key in keys.items() if key not in none_of and (key in any_of or not any_of)}
        wanted = [is_wanted and cell in passing for is_wanted, cell in zip(wanted, cells, strict=True)]
        label, spellings = quoted(table.label(*columns)), {key: cell.strip() for cell, key in keys.items()}
        contents.append(f"column {label} holds {listed([quoted(cell) for cell in spellings.values()])}")
        if absent := [quoted(c.value) for c in group if _comparable(c.value) not in spellings]:
            notices.append(f"no row has {' or '.join(absent)}; {contents[-1]}")
        if any_of and "" not in any_of and (blanks := sum(not keys[cell] for cell in cells)):
            notices.append(Message("{where} leaves out {} in which column {} is empty", counted(blanks, "row"), label))
    if not any(wanted):
        first, *rest = (quoted(str(condition)) for condition in conditions)
        raise table.error("no row meets " + listed([option("where", first), *rest]) + f"; {', and '.join(contents)}")
    if table.separator and table.faults:  # a line that was split in the wrong places may belong to either group
        wanted = [keep or number in table.faults for keep, number in zip(wanted, table.row_numbers, strict=True)]
    places = [place for place, is_wanted in zip(places, wanted, strict=True) if is_wanted]
    count = Message(
        "{where} keeps {}, and leaves out {}", counted(len(places), "row"), f"{len(table.rows) - len(places):,}"
    )
    return replace(table.keeping(wanted), unfiltered=table).noting(count, *notices), places


def _comparable(cell: str) -> str:
    """Return the cell without incidental differences: letter case, spacing, a full stop, 3.0 for 3."""
    return re.sub(r"^(-?\d+)\.0+$|(?<=\w)\.$", r"\1", " ".join(tidy(cell).casefold().split()))
