"""Which columns of a plan hold the positions, and which the edges."""

from collections.abc import Sequence

from ...model.data.instance import Instance
from ...model.data.messages import Message
from ...model.data.wording import quoted
from ..cells.kinds import Kind
from ..cells.titles import key_of, read_title
from ..columns.ids import read_ids
from ..columns.lookup import Column, ColumnName, Columns, columns_of, find_named, is_named, only_one
from ..output.result_table import AXES, EDGES, LINE
from ..report import Report
from ..table import Table

_LAYOUTS = (("position",), ("x", "y"), ("positions",), ("pos",), ("position x", "position y"))
_EDGES = (("low edge", "high edge"), ("low edge",), ("high edge",))
_MOST_TITLES = 1000
"""More keys than this are ids, and are not worth reading as titles."""


def names_positions(titles: Sequence[str], jobs: Instance | None, edge_column: ColumnName | None) -> bool:
    """Return whether the titles name positions or edges. The keys of {"x": 0.5, "y": 0.25} are more likely ids."""
    if len(titles) > _MOST_TITLES or (jobs is not None and all(title in jobs.index for title in titles)):
        return False
    names = {read_title(title).name for title in titles}
    if "id" not in names and jobs is not None and "x" in jobs.index:
        names.discard("x")
    return any(map(names.issuperset, (*_LAYOUTS, *_EDGES))) or (
        _is_title(edge_column) and is_named(titles, str(edge_column))
    )


def find_position_columns(
    report: Report, jobs: Instance | None, edge_column: ColumnName | None
) -> tuple[Columns, Columns]:
    """Return the columns of the position and those of the edges. At most one of the two is empty."""
    table = report.table
    axes = _titled(table, _LAYOUTS, "the position")
    if axes and _is_title(edge_column) and not is_named(table.titles, str(edge_column)):
        report.note(
            Message(
                "the plan has no columns {} for {edge_column}, so its positions were read", quoted(str(edge_column))
            )
        )
    elif edge_column is not None:
        if len(edges := find_named(table, edge_column, "edge_column")) > 2:
            raise table.error(Message("{edge_column} joins too many columns; give the low edge, or 'FROM+TO'"))
        is_output = (*AXES[1], *EDGES) in (table.titles[-3:], table.titles[-4:-1] * (table.titles[-1:] == (LINE,)))
        if not is_output or not _are_carried(table, edges, axes, jobs):
            is_position = len(axes) == 1 and axes[0] not in edges and Column(table, axes[0]).kind is not Kind.TEXT
            return axes if is_position else (), edges
        report.note(f"the plan repeats {table.labels(edges)} from the jobs, so its positions were read in their place")
    edges = _titled(table, _EDGES, "an edge") if len(axes) < 2 else ()
    # With widths, an output renames any of the jobs' columns that are titled as edges.
    if axes and (len(edges) < 2 or (_are_carried(table, edges, axes, jobs) and not (jobs and jobs.has_widths))):
        return axes, ()
    if axes or edges:
        return axes, edges
    axes = _untitled_axes(table, jobs)
    if jobs is not None and jobs.has_widths and (table.titles or table.laid_out):
        report.note(
            f"took column {table.labels(axes)} for the jobs' centres; "
            + Message("if it holds low edges, give {edge_column}")
        )
    return axes, ()


def _is_title(edge_column: ColumnName | None) -> bool:
    return edge_column is not None and not str(edge_column).replace("+", "").isdigit()


def _titled(table: Table, layouts: Sequence[Sequence[str]], what: str) -> Columns:
    """Return the columns of the first layout whose titles are all there."""
    columns = columns_of(table)
    for layout in layouts:
        titled = ([column for column in columns if column.title.name == name] for name in layout)
        found = [only_one(candidates, what, "rename all but one") for candidates in titled]
        if all(found):
            return tuple(column.index for column in found if column)
    return ()


def _are_carried(table: Table, edges: Columns, axes: Columns, jobs: Instance | None) -> bool:
    """Return whether the edges are columns of the jobs' own, which an output only repeats before its position."""
    if max(edges) > axes[0]:
        return False
    if jobs is None:
        return axes[0] == table.width - 1
    return {key_of(table.titles[edge]) for edge in edges} <= set(map(key_of, jobs.source.columns))


def _untitled_axes(table: Table, jobs: Instance | None) -> Columns:
    columns = columns_of(table)
    if not table.titles:
        if table.width > 3:
            raise table.error(f"has no header and {table.width} columns; give it the titles id and position")
        return tuple(range(_begins_with_ids(table, jobs), table.width))
    if table.width == 2 and columns[1].kind is Kind.NUMBER and not any(column.title.role for column in columns):
        return (1,)
    raise table.error(
        f"found no position among the columns {table.labels()}; "
        + Message("title it position, or x and y, or name the edges with {edge_column}")
    )


def _begins_with_ids(table: Table, jobs: Instance | None) -> bool:
    """Return whether the first column holds ids. Two columns without titles could also be x and y."""
    if table.width != 2 or table.keyed:
        return table.width > 1
    first = read_ids(table, (0,))
    if jobs is not None and 2 * sum(name in jobs.index for name in first) >= len(first):
        return True
    counts_jobs = (table.laid_out or jobs is None) and all(map(str.isdigit, first))
    return counts_jobs or Column(table, 0).kind is not Kind.NUMBER
