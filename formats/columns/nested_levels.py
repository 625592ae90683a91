"""Choose the level of nested records that holds the jobs, such as a conference's talks and not its days."""

from collections.abc import Mapping

from ...model.data.errors import InputError
from ...model.data.messages import Message, joined, option
from ...model.data.wording import counted, quoted
from ..cells.titles import Title, read_title
from ..cells.vocabulary import PARTS, word_set
from ..table import Table, outermost
from .lookup import ColumnName, columns_of, full_titles, is_named

_CONTAINERS = PARTS["day"] | word_set(
    "days dates tage jours dias weeks room rooms track tracks stage stages conference"
)


def likeliest_tables(tables: list[Table], named: Mapping[str, ColumnName]) -> list[Table]:
    """Narrow down the tables by the columns that flags name, and then by what the levels are called.

    Raise `InputError` if several levels are left.
    """
    if len(tables) < 2 or not any(table.nested for table in tables):
        return tables
    names = [name for role, name in named.items() if role in ("arrival", "departure", "duration")]
    fitting = [table for table in tables if all(is_named([*table.titles, *full_titles(table)], name) for name in names)]
    tables = fitting or tables
    tables = [table for table in tables if not _key(table).is_aside] or tables
    tables = [table for table in tables if not _is_container(table, tables)] or tables
    if len({len(table.rows) for table in tables}) == 1 and all(table.nested for table in tables):
        tables = [table for table in tables if not _arrival(table)[1].subject] or tables  # two views of the same jobs
    if len(tables) == 1 or (names and fitting):
        return outermost(tables)
    choices = (
        f"{quoted(_arrival(table)[0])} in {counted(len(table.rows), 'record')} "
        + Message("({})", option("sheet", quoted(table.part or "1")))
        for table in tables
    )
    raise InputError(
        f"{tables[0].name}: has times at several levels; the jobs may arrive at " + joined(" or at ", choices)
    )


def _key(table: Table) -> Title:
    return read_title(table.part.rpartition(".")[2])


def _arrival(table: Table) -> tuple[str, Title]:
    """Return the full title of the column that is most plainly an arrival, and what that title says."""
    column = min(columns_of(table), key=lambda c: (c.title.role != "arrival", not c.title.sure, len(c.title.subject)))
    return full_titles(table)[column.index], column.title


def _is_container(table: Table, tables: list[Table]) -> bool:
    has_inner = any(other.part.startswith(table.part) and other.part != table.part for other in tables)
    return has_inner and (_key(table).name in _CONTAINERS or _arrival(table)[1].words[:1] == ("day",))
