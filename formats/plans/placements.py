"""Reading placements."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import compress
from typing import Any

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.messages import Message
from ...model.data.placement import Placement, Point
from ...model.data.result import Result
from ...model.data.source import Source
from ...model.data.wording import counted
from ..columns.conditions import read_conditions, select_rows
from ..columns.ids import read_ids, share_names, stated_id
from ..columns.lookup import ColumnName, columns_of
from ..report import Report
from ..sources.loading import Loader
from ..table import Table
from .id_columns import find_id_columns, find_name_column
from .identity import NUMBERS_ONLY, Rows, identify
from .line_columns import find_line_column
from .opening import StoredPlacement, open_plan
from .outside_period import obstacles_among, rows_outside_period
from .position_columns import names_positions
from .positions import Positions
from .row_times import stays_of_jobs, stays_of_rows
from .telling_column import cells_titled, table_of


def read_placement(
    source: Any,
    jobs: Instance | None = None,
    *,
    edge_column: ColumnName | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Placement:
    """Read positions from a file or from Python data, exactly and without judging them.

    A file is of any kind that `read_jobs` takes, with the columns id and position (or id, x and y), or is one that
    elbowroom wrote. Python data is a `Result`, a mapping from id to a number or to (x, y), (id, position) pairs, a
    DataFrame, or bare positions in the order of `jobs`. A row with an empty position is left out. Edges may stand for
    a position: low_edge and high_edge, or what `edge_column` names, as "LOW" or "FROM+TO".

    With `jobs`, the placement uses their ids. Where they or the plan's rows are numbered, each row finds its job by
    name and times. What cannot be read or matched raises `InputError`.
    """
    return read_start(source, jobs, None, edge_column=edge_column, encoding=encoding, sheet=sheet)


def read_start(
    source: Any,
    jobs: Instance | None,
    now: Fraction | None,
    *,
    edge_column: ColumnName | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Placement:
    """Read as `read_placement` does, and refuse a doubtful row for a job that has arrived by `now`."""
    content, name, settings, constraints, _, history = open_plan(source)
    if isinstance(content, Result):
        if jobs is None or jobs is content.instance:
            return content.placement
        return replace(_from_result(content, jobs, now), settings=settings, constraints=constraints)
    if isinstance(content, StoredPlacement) and jobs not in (None, content.jobs) and content.table:
        table, edge_column = content.table, content.edge_column if edge_column is None else edge_column
    elif isinstance(content, Placement):
        return content if jobs is None else _from_placement(content, jobs)
    else:
        is_header = partial(names_positions, jobs=jobs, edge_column=edge_column)
        table = Loader(is_header, encoding, sheet, borrowed_options=True).load(content)
        table = table if table.name else replace(table, name=name)
    stored = replace(_from_table(table, jobs, edge_column, now), settings=settings, constraints=constraints)
    return replace(stored, table=table if table.titles else None, edge_column=edge_column, history=history)


def _from_table(
    table: Table, jobs: Instance | None, edge_column: ColumnName | None, now: Fraction | None
) -> StoredPlacement:
    source, report = Source(table.name, table.row_numbers), Report(table)
    if not table.rows and not table.titles:
        return _stored((), (), (), source, jobs)
    positions = Positions(report, jobs, edge_column)
    line = find_line_column(table, jobs)
    lines = [] if line is None else [cell.strip() for cell in table.cells(line)]
    taken = (*positions.columns, line) if line and line > max(positions.columns) else positions.columns
    others = [column for column in columns_of(table) if column.index not in taken]
    columns = find_id_columns(others, jobs, report)
    ids = read_ids(table, columns, jobs.index if jobs else ()) if columns else None
    name_column = () if jobs is None else find_name_column(table, others, jobs)
    stated = stated_id(others)
    has_own_numbers = stated is not None and columns != (stated.index,)
    if ids and not has_own_numbers and not (jobs and jobs.is_numbered and name_column):
        for row in (row for row, name in enumerate(ids) if not name and report.value(row, positions.columns)):
            report.fault(row, columns, "is no id")
    report.raise_faults()
    if jobs is None:
        ids = ids or list(map(str, range(1, len(table.rows) + 1)))
        return _stored(
            ids, positions.points, positions.widths, replace(source, notices=tuple(report.notices)), None, lines
        )
    rows = Rows(
        source=source,
        ids=ids,
        names=read_ids(table, name_column) if name_column else None,
        ids_may_repeat=stated is None or has_own_numbers,
        points=positions.points,
        widths=positions.widths,
        read_stays=partial(stays_of_rows, table, positions.columns, jobs),
        read_column=partial(cells_titled, table),
        lines=lines,
    )
    ids = identify(rows, jobs, report.note, now)
    positions.fit(ids, jobs)
    report.raise_faults()
    for row in _rows_outside_where(ids, jobs, report):
        positions.points[row] = None
    return _within_period(ids, rows, replace(source, notices=tuple(report.notices)), jobs)


def _rows_outside_where(ids: Sequence[str], jobs: Instance, report: Report) -> list[int]:
    """Return the rows that found no job and that the jobs' --where would drop too, such as those of another quay."""
    try:
        _, wanted = select_rows(report.table, read_conditions(jobs.source.reading.get("where")))
    except InputError:  # the plan lacks those columns
        return []
    rows = [row for row in set(range(len(ids))).difference(place - 1 for place in wanted) if ids[row] not in jobs.index]
    if rows:
        report.note(Message("{where} also leaves out {} of the plan", counted(len(rows), "row")))
    return rows


def _from_result(result: Result, jobs: Instance, now: Fraction | None) -> StoredPlacement:
    """Return the placement by the ids of other jobs than the result's own."""
    planned, notices = result.instance, list[str]()
    names = [planned.names[name] for name in planned.ids] if planned.names else None
    points = list(map(result.placement.point_of.get, planned.ids))
    widths = list(map(planned.width_of, planned.ids)) if planned.has_widths else [None] * len(planned)
    if not planned.is_numbered and share_names(jobs.names.values(), planned.ids):
        names = planned.ids
    rows = Rows(
        source=Source("", range(1, len(planned) + 1)),
        ids=planned.ids,
        names=names,
        ids_may_repeat=False,
        points=points,
        widths=widths,
        read_stays=partial(stays_of_jobs, planned, jobs),
        read_column=partial(cells_titled, table_of(planned)),
        lines=list(map(result.placement.lines.get, planned.ids)),
    )
    ids = identify(rows, jobs, notices.append, now)
    kept = tuple(ids[planned.index[name]] for name in result.kept)
    return replace(_within_period(ids, rows, Source(notices=tuple(notices)), jobs), kept=kept)


def _from_placement(placement: Placement, jobs: Instance) -> Placement:
    """Return a bare placement within the jobs' period, with a notice if its ids are the numbers of named jobs."""
    stored, source = placement if isinstance(placement, StoredPlacement) else None, placement.source
    if jobs.is_numbered and jobs.names and placement and stored is None:
        source = replace(source, notices=(f"{NUMBERS_ONLY}; the Result itself has the names and times",))
    if jobs.source.period is None or (stored is not None and stored.jobs is jobs):
        return placement if source is placement.source else replace(placement, source=source)
    rows = Rows(
        source=source,
        ids=placement.ids,
        names=None,
        ids_may_repeat=False,
        points=placement.points,
        widths=list(map(({} if stored is None else stored.widths).get, placement.ids)),
        read_stays=lambda: None,
        lines=list(map(placement.lines.get, placement.ids)),
    )
    return _within_period(placement.ids, rows, source, jobs)


def _within_period(ids: Sequence[str], rows: Rows, source: Source, jobs: Instance) -> StoredPlacement:
    """Return the placement without the rows that the jobs' period leaves out, which become its obstacles."""
    if not (outside := rows_outside_period(ids, rows, jobs)):
        return _stored(ids, rows.points, rows.widths, source, jobs, rows.lines)
    notice = Message("{period} also leaves out {} of the plan", counted(len(outside), "row"))
    points = [None if row in outside else point for row, point in enumerate(rows.points)]
    stored = _stored(ids, points, rows.widths, replace(source, notices=(*source.notices, notice)), jobs, rows.lines)
    return replace(stored, outside_period=len(outside), obstacles=obstacles_among(outside, rows, jobs))


def _stored(
    ids: Sequence[str],
    points: Sequence[Point | None],
    widths: Sequence[Fraction | None],
    source: Source,
    jobs: Instance | None,
    lines: Sequence[str | None] = (),
) -> StoredPlacement:
    """Return the placement of the rows that have a position."""
    numbers = source.row_numbers if all(points) else list(compress(source.row_numbers, points))
    known = jobs.index if jobs else ()
    return StoredPlacement(
        tuple(compress(ids, points)),
        tuple(filter(None, points)),
        source=replace(source, row_numbers=numbers),
        lines={name: line for name, line, point in zip(ids, lines, points, strict=False) if line and point},
        jobs=jobs,
        job_of_row=dict(zip(source.row_numbers, ids, strict=False)),
        without_position=sum(name in known for name, point in zip(ids, points, strict=True) if not point),
        widths={name: width for name, width in zip(ids, widths, strict=True) if width is not None},
    )
