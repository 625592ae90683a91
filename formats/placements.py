"""Reading placements."""

from collections.abc import Sequence
from functools import partial
from itertools import chain, compress
from typing import Any

from ..model.data.instance import Instance
from ..model.data.placement import Placement, Point
from ..model.data.result import Result
from ..model.data.source import Source
from ..model.data.wording import counted, quoted
from .cells.formulas import fault_unsaved
from .cells.kinds import Kind
from .cells.titles import key_of, read_title
from .columns.coordinates import read_points
from .columns.ids import likely_id, match_ids, read_ids, stated_id
from .columns.lookup import Column, Columns, columns_of, only_one
from .report import Report
from .sources.loading import Loader
from .table import Table

_LAYOUTS = (("position",), ("x", "y"), ("positions",), ("pos",), ("position x", "position y"))
_FLOAT_ERROR = 10**15
_MOST_TITLES = 1000
"""More keys than this are ids, and are not worth reading as titles."""


def read_placement(
    source: Any, jobs: Instance | None = None, *, encoding: str | None = None, sheet: str | int | None = None
) -> Placement:
    """Read positions from a file or from Python data, exactly and without judging them.

    A file is of any kind that `read_jobs` takes, with the columns id and position (or id, x and y), or is one that
    elbowroom wrote. Python data is a `Result`, a mapping from id to a number or to (x, y), (id, position) pairs, a
    DataFrame, or bare positions in the order of `jobs`. A row with an empty position is left out.

    `jobs` helps to find the column of ids and to match them. What cannot be read raises `InputError`.
    """
    if isinstance(source, Result | Placement):
        return source.placement if isinstance(source, Result) else source
    table = Loader(partial(_is_header, jobs=jobs), encoding, sheet, borrowed_options=True).load(source)
    if not table.rows and not table.titles:
        return Placement((), (), source=Source(table.name))
    report = Report(table)
    axes = _find_axes(table, jobs)
    fault_unsaved(axes, report)
    points = _with_exact_companions(read_points(axes, report), axes, report)
    ids = _identify(axes, jobs, report)
    report.raise_faults()
    numbers = table.row_numbers if all(points) else list(compress(table.row_numbers, points))
    origin = Source(table.name, numbers, notices=tuple(report.notices))
    return Placement(tuple(compress(ids, points)), tuple(filter(None, points)), source=origin)


def _is_header(titles: Sequence[str], jobs: Instance | None) -> bool:
    """Return whether the titles name positions. The keys of {"x": 0.5, "y": 0.25} are more likely ids."""
    if len(titles) > _MOST_TITLES or (jobs is not None and all(title in jobs.index for title in titles)):
        return False
    names = {read_title(title).name for title in titles}
    if "id" not in names and jobs is not None and "x" in jobs.index:
        names.discard("x")
    return any(names.issuperset(layout) for layout in _LAYOUTS)


def _find_axes(table: Table, jobs: Instance | None) -> Columns:
    columns = columns_of(table)
    if not table.titles:
        if table.width > 3:
            raise table.error(f"has no header and {table.width} columns; give it the titles id and position")
        return tuple(range(_begins_with_ids(table, jobs), table.width))
    for layout in _LAYOUTS:
        titled = ([column for column in columns if column.title.name == name] for name in layout)
        found = [only_one(candidates, "the position", "rename all but one") for candidates in titled]
        if all(found):
            return tuple(column.index for column in found if column)
    if table.width == 2 and columns[1].kind is Kind.NUMBER and not any(column.title.role for column in columns):
        return (1,)
    raise table.error(f"found no position among the columns {table.labels()}; title it position, or x and y")


def _begins_with_ids(table: Table, jobs: Instance | None) -> bool:
    """Return whether the first column holds ids. Two columns without titles could also be x and y."""
    if table.width != 2 or table.keyed:
        return table.width > 1
    first = read_ids(table, (0,))
    if jobs is not None and 2 * sum(name in jobs.index for name in first) >= len(first):
        return True
    counts_jobs = (table.laid_out or jobs is None) and all(map(str.isdigit, first))
    return counts_jobs or Column(table, 0).kind is not Kind.NUMBER


def _with_exact_companions(points: list[Point | None], axes: Columns, report: Report) -> list[Point | None]:
    """Replace each float by the fraction in a field such as position_exact, unless the float has been edited."""
    table = report.table
    for axis, column in enumerate(axes):
        title = f"{table.label(column)}_exact"
        companions = read_points((table.titles.index(title),), report) if title in table.titles else ()
        for row, exact in enumerate(companions):
            if exact and (point := points[row]) and abs(point[axis] - exact[0]) * _FLOAT_ERROR <= abs(exact[0]):
                points[row] = (*point[:axis], exact[0], *point[axis + 1 :])
    return points


def _identify(axes: Columns, jobs: Instance | None, report: Report) -> list[str]:
    table = report.table
    columns = _find_ids(axes, jobs, report)
    if not columns:
        if jobs is None:
            return list(map(str, range(1, len(table.rows) + 1)))
        if len(table.rows) != len(jobs):
            given, needed = counted(len(table.rows), "position"), counted(len(jobs), "job")
            raise table.error(f"found {given} without ids for {needed}; give an id with each position")
        if table.name:
            report.note("the positions have no ids, and were taken to be in the order of the jobs")
        return list(jobs.ids)
    ids = read_ids(table, columns, jobs.index if jobs else ())
    for row, name in enumerate(ids):
        if not name and report.value(row, axes):
            report.fault(row, columns, "is no id")
    return ids if jobs is None else match_ids(ids, jobs.ids, report)


def _find_ids(axes: Columns, jobs: Instance | None, report: Report) -> Columns:
    """Return the first column that names any job: the one titled as the jobs' ids are, then id, then a guess."""
    table = report.table
    others = [column for column in columns_of(table) if column.index not in axes]
    if not table.titles:
        return tuple(column.index for column in others)
    stated, likely = stated_id(others), likely_id(others)
    if jobs is None:
        best = stated or likely or (others[0] if len(others) == 1 else None)
        return (best.index,) if best else ()
    by_key = {key_of(table.titles[column.index]): column.index for column in reversed(others)}
    keys = [key_of(jobs.source.columns[index]) for index in jobs.source.roles.get("id", ())]
    own = tuple(by_key[key] for key in keys) if all(key in by_key for key in keys) else ()
    firm = [columns for columns in (own, (stated.index,) if stated else ()) if columns]
    # A column carried from the jobs' table, such as their arrivals, may hold numbers that match ids by chance.
    carried = set(map(key_of, jobs.source.columns))
    added = [column for column in others if key_of(table.titles[column.index]) not in carried and not column.title.role]
    candidates = firm + [(column.index,) for column in (likely, *added) if column]
    naming_jobs = (columns for columns in candidates if not jobs.index.keys().isdisjoint(read_ids(table, columns)))
    chosen = next(chain(naming_jobs, candidates), ())
    if chosen and chosen not in firm:
        report.note(f"read the placement's ids from {quoted(table.label(*chosen))}")
    return chosen
