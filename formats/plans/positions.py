"""Where a plan's rows stand: by a position, by the edges on either side of it, or by one edge and the job's width."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...model.data.instance import Instance
from ...model.data.messages import Message
from ...model.data.numbers import spell
from ...model.data.placement import Point
from ...model.data.wording import counted
from ..cells.formulas import fault_unsaved
from ..columns.coordinates import read_points
from ..columns.lookup import Column, ColumnName, Columns
from ..report import Report
from .position_columns import find_position_columns

_FLOAT_ERROR = 10**15
_SPREADSHEET_ERROR = 4 * 10**13
"""Numbers cut to 15 digits still agree to one part in this many, even after a sum of four."""

Points = list[Point | None]


class Positions:
    """The point of each row, and the distance between its edges. Either is None where the row has none."""

    def __init__(self, report: Report, jobs: Instance | None, edge_column: ColumnName | None) -> None:
        self._report, table = report, report.table
        self._axes, self._edges = find_position_columns(report, jobs, edge_column)
        self.columns: Columns = (*self._axes, *self._edges)
        fault_unsaved(self.columns, report)
        self.points: Points = _read(self._axes, report) if self._axes else [None] * len(table.rows)
        self.widths: list[Fraction | None] = [None] * len(table.rows)
        self._from_edges: list[int] = []
        """The rows that state no position."""
        self._marks = [_read((column,), report) for column in self._edges]
        if any(len(mark) > 1 for marks in self._marks for mark in marks if mark):
            raise table.error(f"the edges in {table.labels(self._edges)} are pairs; write a single number in each cell")
        if len(self._marks) == 2:
            self._centre(*self._marks)
        elif self._marks and not (jobs and jobs.widths):
            raise table.error(
                f"column {table.labels(self._edges)} gives one edge of each job, which places it only with its width; "
                + Message("give {width_column}, or both edges with {edge_column:'FROM+TO'}")
            )

    def fit(self, ids: Sequence[str], jobs: Instance) -> None:
        """Place the rows that give one edge by their jobs' widths, and note two edges alone that span another width."""
        if len(self._marks) == 1:
            side = -1 if Column(self._report.table, self._edges[0]).title.name == "high edge" else 1
            (marks,) = self._marks
            widths = (side * jobs.width_of(name) for name in ids)
            self._centre(marks, [mark and (mark[0] + width,) for mark, width in zip(marks, widths, strict=True)])
        elif self._marks and jobs.widths:
            self._note_other_widths({ids[row]: self.widths[row] for row in self._from_edges}, jobs)

    def _centre(self, ones: Points, others: Points) -> None:
        """Set each row's width, and its point if it has none. Whole numbers make this several times faster."""
        report, unstated = self._report, self._from_edges
        for row, (point, one, other) in enumerate(zip(self.points, ones, others, strict=True)):
            if not (one and other):
                if (one or other) and not point:
                    report.fault(row, self._edges, "is only one edge; give both or neither")
                continue
            (a, b), (c, d) = one[0].as_integer_ratio(), other[0].as_integer_ratio()
            first, second, scale = a * d, c * b, b * d
            self.widths[row] = Fraction(abs(second - first), scale)
            if point is None:
                self.points[row] = (Fraction(first + second, 2 * scale),)
                unstated.append(row)
                continue
            top, bottom = point[0].as_integer_ratio()
            error = abs(2 * top * scale - (first + second) * bottom)
            if error * _SPREADSHEET_ERROR > max(abs(first), abs(second)) * bottom:
                edges = f"{spell(one[0], 15)} and {spell(other[0], 15)}, from {report.table.labels(self._edges)}"
                report.fault(row, self._axes, f"is not midway between its edges {edges}; correct or empty one of them")
        if unstated and self._axes:
            report.note(f"the position is empty in {report.rows(unstated)}, and was taken from the edges")

    def _note_other_widths(self, spans: Mapping[str, Fraction | None], jobs: Instance) -> None:
        differing = [
            (name, span, width)
            for name, span in spans.items()
            if span is not None and span != (width := jobs.width_of(name)) and name in jobs.index
            if abs(span - width) * 10**9 > width
        ]
        for word, is_wider in (("more", True), ("less", False)):
            if found := [(name, span, width) for name, span, width in differing if (span > width) == is_wider]:
                name, span, width = found[0]
                self._report.note(
                    f"the edges span {word} than the width for {counted(len(found), 'job')}, such as {spell(span)} "
                    f"for {jobs.label(name)}, which is {spell(width)} wide; the position is their middle"
                )


def _read(axes: Columns, report: Report) -> Points:
    """Return the points, with the fraction of a field such as position_exact in place of a float that is not edited."""
    table, points = report.table, read_points(axes, report)
    for axis, column in enumerate(axes):
        title = f"{table.label(column)}_exact"
        companions = read_points((table.titles.index(title),), report) if title in table.titles else ()
        for row, exact in enumerate(companions):
            if exact and (point := points[row]) and abs(point[axis] - exact[0]) * _FLOAT_ERROR <= abs(exact[0]):
                points[row] = (*point[:axis], exact[0], *point[axis + 1 :])
    return points
