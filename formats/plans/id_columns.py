"""Which columns of a plan hold the jobs' ids, and which their names."""

from collections.abc import Sequence
from itertools import chain

from ...model.data.instance import Instance
from ...model.data.wording import quoted
from ..cells.kinds import Kind
from ..cells.titles import key_of
from ..columns.ids import likely_id, read_ids, share_names, stated_id
from ..columns.lookup import Column, Columns
from ..output.json_results import STAY_KEYS
from ..report import Report
from ..table import Table


def find_id_columns(others: Sequence[Column], jobs: Instance | None, report: Report) -> Columns:
    """Return the first column that names any job: the one titled as the jobs' ids are, then id, then a guess."""
    table = report.table
    if not table.titles:
        return tuple(column.index for column in others)
    stated, likely = stated_id(others), likely_id(others)
    if jobs is None:
        best = stated or likely or (others[0] if len(others) == 1 else None)
        return (best.index,) if best else ()
    firm = [columns for columns in (_titled_as(others, jobs, "id"), (stated.index,) if stated else ()) if columns]
    guesses = (likely, *_added(others, jobs)) if not _is_ours(table) else ()
    candidates = firm + [(column.index,) for column in guesses if column]
    naming_jobs = (columns for columns in candidates if share_names(read_ids(table, columns), jobs.ids))
    chosen = next(chain(naming_jobs, candidates), ())
    if chosen and chosen not in firm and not jobs.is_numbered:
        report.note(f"read the placement's ids from {quoted(table.label(*chosen))}")
    return chosen


def find_name_column(table: Table, others: Sequence[Column], jobs: Instance) -> Columns:
    """Return the column that is titled as the jobs' names are, or else one that holds any of them, or else a guess."""
    names, likely = set(jobs.names.values()) - {""}, likely_id(others)
    if _is_ours(table):
        written = [(table.titles.index(title),) for title in ("name", "id") if title in table.titles]
        if holding := [column for column in written if share_names(names, read_ids(table, column))]:
            return holding[0]
        if len(written) == 2:
            return written[0]
    if not names:
        return ()
    if titled := _titled_as(others, jobs, "name"):
        return titled
    for column in filter(None, (likely, *_added(others, jobs))):
        cells = read_ids(table, (column.index,))
        are_numbers = all(map(str.isdigit, cells)) and not jobs.index.keys().isdisjoint(cells)
        if not are_numbers and share_names(names, cells):
            return (column.index,)
    return (likely.index,) if likely and likely.kind is Kind.TEXT and jobs.is_numbered else ()


def _is_ours(table: Table) -> bool:
    """Return whether the rows are JSON entries that elbowroom wrote with their times."""
    return {"id", *STAY_KEYS} <= set(table.titles)


def _titled_as(others: Sequence[Column], jobs: Instance, role: str) -> Columns:
    """Return the columns that have the titles of the jobs' columns of this role, if all are there."""
    by_key = {
        key_of(column.table.label(column.index)): column.index for column in reversed(others) if column.table.titles
    }
    keys = [key_of(jobs.source.columns[index]) for index in jobs.source.roles.get(role, ())]
    return tuple(by_key[key] for key in keys) if all(key in by_key for key in keys) else ()


def _added(others: Sequence[Column], jobs: Instance) -> list[Column]:
    """Return the columns that are not carried from the jobs' table, whose numbers may match ids by chance."""
    carried = set(map(key_of, jobs.source.columns))
    return [c for c in others if key_of(c.table.label(c.index)) not in carried and not c.title.role]
