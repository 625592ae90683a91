"""Which column tells a plan's rows apart, where the one that was guessed to name the jobs does not."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from ...model.data.instance import Instance
from ..cells.titles import key_of
from ..columns.ids import are_unique, has_few_values, holds_names, may_name_jobs, read_ids, share_names, stated_id
from ..columns.lookup import Column, columns_of, unused_columns
from ..table import Row, Table


class Telling(NamedTuple):
    title: str
    planned: Sequence[str]
    """The name of each of the plan's rows."""
    listed: Sequence[str]
    """The name of each job."""


def table_of(jobs: Instance) -> Table:
    source = jobs.source
    rows = cast(Sequence[Row], source.rows)
    return Table(name=source.name, titles=tuple(source.columns), rows=rows, row_numbers=source.row_numbers)


def cells_titled(table: Table, title: str) -> Sequence[str] | None:
    keys = list(map(key_of, table.titles))
    return read_ids(table, (keys.index(key_of(title)),)) if key_of(title) in keys and table.rows else None


def has_guessed_names(jobs: Instance) -> bool:
    """Return whether the jobs are known by a column that neither the user nor its title says is of ids or names."""
    table, roles = table_of(jobs), jobs.source.roles
    naming = roles.get("id") or roles.get("name")
    if not (naming and table.rows) or "id_column" in jobs.source.reading or stated_id(columns_of(table)):
        return False
    return not holds_names(Column(table, naming[0]))


def telling_column(
    names: Sequence[str] | None, read_column: Callable[[str], Sequence[str] | None], jobs: Instance
) -> Telling | None:
    """Return the column to match by in place of guessed names, which may be berths, given the plan's `names`.

    If either list repeats a name, that is an unused column that is unique in both and shares values. If the two have no
    name in common, it may also be the column that the plan took its names from.
    """
    if not has_guessed_names(jobs):
        return None
    table, roles = table_of(jobs), jobs.source.roles
    naming = roles.get("id") or roles["name"]
    listed, planned = read_ids(table, naming), read_column(table.label(*naming)) or names
    if planned is None:
        return None
    are_shared, repeat = share_names(planned, listed), not (are_unique(planned) and are_unique(listed))
    if are_shared and not repeat:
        return None
    others = [column for column in unused_columns(table, {**roles, "name": naming}) if may_name_jobs(column)]
    cells = {table.label(column.index): read_ids(table, (column.index,)) for column in others}
    unique = [
        Telling(title, theirs, own)
        for title, own in cells.items()
        if repeat and are_unique(own) and (theirs := read_column(title)) and are_unique(theirs)
    ]
    # Names that seldom repeat are more likely real ones, and give way only to a column that matches most rows.
    is_few = has_few_values(planned) or has_few_values(listed)
    needed = 0 if is_few else min(len(planned), len(listed)) / 2
    if unique and _count_shared(best := max(unique, key=_count_shared)) > needed:
        return best
    sources = (Telling(title, planned, own) for title, own in cells.items() if share_names(planned, own))
    return None if are_shared else next(sources, None)


def _count_shared(column: Telling) -> int:
    return len({*map(str.casefold, column.planned)}.intersection(map(str.casefold, column.listed)))
