"""Reading placements."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from ..model.instance import Instance
from ..model.placement import Placement, Point
from ..model.result import Result
from ..model.source import Source
from .columns import Column, Columns, columns_of, only_one
from .ids import likely_id, match_ids, read_ids, stated_id
from .loading import Loader
from .points import read_points
from .report import Report
from .shapes import Shape
from .table import Table, counted
from .titles import key_of, read_title

_LAYOUTS = (("position",), ("x", "y"), ("positions",), ("pos",), ("position x", "position y"), ("x",))
_FLOAT_ERROR = 10**15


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
    points = _with_exact_companions(read_points(axes, report), axes, report)
    ids = _identify(axes, jobs, report)
    report.raise_faults()
    numbers = table.row_numbers if all(points) else list(compress(table.row_numbers, points))
    origin = Source(table.name, numbers, notices=tuple(report.notices))
    return Placement(tuple(compress(ids, points)), tuple(filter(None, points)), source=origin)


def _is_header(titles: Sequence[str], jobs: Instance | None) -> bool:
    """The keys of {"x": 0.5, "y": 0.25} are more likely ids than titles."""
    if len(titles) > 1000 or (jobs is not None and all(title in jobs.index for title in titles)):
        return False
    names = {read_title(title).name for title in titles}
    is_data = jobs is not None and "id" not in names and "x" in jobs.index
    return any(names.issuperset(layout) for layout in _LAYOUTS[:-1] if not (is_data and "x" in layout)) or names == {
        "id",
        "x",
    }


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
    if table.width == 2 and columns[1].shape is Shape.NUMBER and not any(column.title.role for column in columns):
        return (1,)
    raise table.error(f"found no position among the columns {table.labels()}; title it position, or x and y")


def _begins_with_ids(table: Table, jobs: Instance | None) -> bool:
    """Two bare columns are an id and a position, or else x and y."""
    if table.width != 2 or table.keyed:
        return table.width > 1
    first = read_ids(table, (0,))
    if jobs is not None and 2 * sum(name in jobs.index for name in first) >= len(first):
        return True
    return Column(table, 0).shape is not Shape.NUMBER or (
        (table.laid_out or jobs is None) and all(map(str.isdigit, first))
    )


def _with_exact_companions(points: list[Point | None], axes: Columns, report: Report) -> list[Point | None]:
    """JSON has no number for 1/3, so a field such as position_exact stands beside the float, until that is edited."""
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
    columns = _find_ids(table, axes, jobs)
    if not columns:
        if jobs is None:
            return list(map(str, range(1, len(table.rows) + 1)))
        if len(table.rows) != len(jobs):
            given, needed = counted(len(table.rows), "position"), counted(len(jobs), "job")
            raise table.error(f"found {given} without ids for {needed}; give an id with each position")
        if table.name:
            report.note("the positions have no ids, and were taken to be in the order of the jobs")
        return list(jobs.ids)
    ids = read_ids(table, columns)
    for row in (row for row, name in enumerate(ids) if not name and report.value(row, axes)) if "" in ids else ():
        report.fault(row, columns, "is no id")
    return ids if jobs is None else match_ids(ids, jobs.ids, report)


def _find_ids(table: Table, axes: Columns, jobs: Instance | None) -> Columns:
    """Of the columns that might hold the ids, the one that names the most jobs."""
    others = [column for column in columns_of(table) if column.index not in axes]
    if not table.titles:
        return tuple(column.index for column in others)
    guesses: list[Columns] = [(column.index,) for column in (stated_id(others), likely_id(others)) if column]
    if jobs is None:
        return guesses[0] if guesses else (others[0].index,) if len(others) == 1 else ()
    titles = {key_of(table.titles[column.index]): column.index for column in reversed(others)}
    own = [titles.get(key_of(jobs.source.columns[index])) for index in jobs.source.roles.get("id", ())]
    if own and None not in own:
        guesses.insert(0, tuple(index for index in own if index is not None))
    # A column of the jobs' own table, such as their arrivals, may hold numbers that match ids by chance.
    carried = set(map(key_of, jobs.source.columns))
    guesses += [(c.index,) for c in others if key_of(table.titles[c.index]) not in carried and not c.title.role]
    head = replace(table, rows=table.rows[:1000])
    return max(guesses, key=lambda columns: len({*read_ids(head, columns)} & jobs.index.keys()), default=())
