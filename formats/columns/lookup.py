"""Describe a table's columns by title and by content, and find the ones that a flag names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...model.data.messages import Message, option
from ...model.data.wording import ITEMS_LISTED, quoted
from ..cells.kinds import DATED, Kind, column_kind
from ..cells.numeric_times import COMPACT, evident_format, unix_unit
from ..cells.parts import part_held
from ..cells.titles import SIDES, Title, key_of, read_title
from ..cells.vocabulary import GERMAN
from ..table import Table

Columns = tuple[int, ...]
"""The columns that together hold one value, such as a date and a clock time."""
ColumnName = str | int


@dataclass(frozen=True, eq=False)
class Column:
    table: Table
    index: int

    @cached_property
    def title(self) -> Title:
        return read_title(self.table.titles[self.index] if self.table.titles else "")

    @cached_property
    def sample(self) -> list[str]:
        return self.table.sample(self.index)

    @cached_property
    def kind(self) -> Kind:
        return column_kind(self.sample)

    @cached_property
    def titled_part(self) -> str | None:
        """Return the part of a time that the title names, whatever the cells hold."""
        if self.title.words[-1:] in (("tag",), ("hashtag",)) and not self.title.role:
            return self.title.part if any(GERMAN & set(read_title(t).words) for t in self.table.titles) else None
        return self.title.part

    @cached_property
    def part(self) -> str | None:
        """Return the part of a time that the column holds, such as "month", "half" (am or pm) or "zone"."""
        return part_held(self.titled_part, self.sample)

    @cached_property
    def has_numeric_times(self) -> bool:
        """Return whether the cells are numbers that are evidently times, such as 20270314, 0600 or a Unix time."""
        if self.kind is not Kind.NUMBER:
            return False
        is_unix = unix_unit(Fraction(re.sub(r"\D.*", "", self.sample[0][:20], flags=re.DOTALL) or 0))
        return bool(is_unix or evident_format(self.sample, titled_date="date" in self.title.words))

    @property
    def holds_moments(self) -> bool:
        """Return whether the cells are dates or clock times, alone or in pairs, and not lengths of time."""
        title = self.title
        if self.has_numeric_times:  # a code or a size in bytes may look the same
            return title.role in SIDES or title.names_a_date or title.names_a_time or COMPACT.fits(self.sample)
        is_range = self.kind is Kind.RANGE and any(":" in cell for cell in self.sample)
        return is_range or (self.kind in DATED and not (self.kind is Kind.CLOCK and title.role == "duration"))

    @property
    def label(self) -> str:
        """Return the column as a message names it."""
        return quoted(self.table.label(self.index))

    @property
    def varies(self) -> bool:
        return len(set(map(str.strip, set(self.table.whole.cells(self.index)))) - {""}) > 1


def columns_of(table: Table) -> list[Column]:
    return [Column(table, index) for index in range(table.width)]


def list_columns(table: Table) -> str:
    """Return all the columns for a message. If that list must be cut, those that hold times come first."""
    if table.width <= ITEMS_LISTED:
        return table.labels()
    return table.labels(column.index for column in sorted(columns_of(table), key=lambda c: not c.holds_moments))


def main_column(table: Table, columns: Columns) -> Column:
    """Return the column that stands for a joined time: its clock time if it has one, and otherwise its day."""
    joined = [Column(table, index) for index in columns]
    return next((c for c in reversed(joined) if c.part not in ("minute", "half", "zone")), joined[0])


def unused_columns(table: Table, roles: Mapping[str, Columns]) -> list[Column]:
    used = {index for columns in roles.values() for index in columns}
    return [column for column in columns_of(table) if column.index not in used]


def full_titles(table: Table) -> list[str]:
    """Return the titles as seen from outside a nested table: "berths.eta" for "eta"."""
    return [f"{table.part.rpartition('.')[2]}.{title}" if table.nested else title for title in table.titles]


def is_named(titles: Sequence[str], name: ColumnName) -> bool:
    """Return whether the flag's value is among these titles."""
    return all(_matches(titles, part) for part in _parts(titles, str(name)))


def find_named(table: Table, name: ColumnName, keyword: str) -> Columns:
    """Return the columns of a flag's value: a title, a number counted from 1, or several joined by +."""
    spellings = [
        table.titles,
        full_titles(table),
        *([names.get(t, t) for t in table.titles] for names in table.aliases),
    ]
    found = []
    for part in _parts(table.titles, str(name)):
        matches = next(filter(None, (_matches(titles, part) for titles in spellings)), [])
        matches = matches or [k for k in range(table.width) if str(k + 1) == part.strip()]
        if not matches:
            raise table.error(
                f"has no column {quoted(part)}; " + Message("give {} one of {}", option(keyword), list_columns(table))
            )
        if len(matches) > 1:
            numbers = " or ".join(str(index + 1) for index in matches)
            raise table.error(
                Message("has several columns {}; give {} the number of one, {}", quoted(part), option(keyword), numbers)
            )
        found.append(matches[0])
    return tuple(found)


def only_one(candidates: Sequence[Column], what: str, remedy: str) -> Column | None:
    """Return the candidate, if there is one. Several are an error, unless they hold the same cells."""
    if not candidates:
        return None
    first, table = candidates[0], candidates[0].table
    if any(table.cells(other.index) != table.cells(first.index) for other in candidates[1:]):
        raise table.error(f"the columns {table.labels(c.index for c in candidates)} could each be {what}; " + remedy)
    return first


def _parts(titles: Sequence[str], name: str) -> list[str]:
    return [name] if name.strip() in map(str.strip, titles) else name.split("+")


def _matches(titles: Sequence[str], name: str) -> list[int]:
    """Return the titles that match the name under the strictest comparison that finds any."""
    for key in (str.strip, key_of, lambda title: read_title(title).name):
        if key(name) and (found := [index for index, title in enumerate(titles) if key(title) == key(name)]):
            return found
    return []
