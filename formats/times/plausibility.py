"""Checks on a table that could be read, but perhaps not as its author meant it."""

from collections.abc import Mapping, Sequence
from itertools import islice

from ...model.data.time_units import DAY
from ...model.data.wording import quoted
from ..cells.kinds import Kind
from ..cells.titles import SIDES
from ..columns.lookup import Columns, main_column
from ..report import Report
from .integer_times import Stays

ROWS_JUDGED = 1000


def check_direction(stays: Stays, roles: Mapping[str, Columns], report: Report, *, named: bool) -> None:
    """Refuse a table whose jobs depart first, as flights do, even where running past midnight would make it fit."""
    if "departure" not in roles:
        return
    table, half_day = report.table, DAY // 2 * stays.tick.denominator
    last = main_column(table, roles["departure"])
    may_wrap = stays.kind != "number" and last.kind in (Kind.CLOCK, Kind.NUMBER) and last.part not in ("day", "month")
    like_travel = may_wrap and not named and roles["departure"][-1] < roles["arrival"][-1]
    pairs = islice(zip(stays.arrivals, stays.departures, strict=True), ROWS_JUDGED)
    lengths = [end - begin for begin, end in pairs if end]  # an unreadable time counts as 0
    if sum(length < 0 or (like_travel and length > half_day) for length in lengths) > max(1, len(lengths) / 2):
        first, second = (quoted(table.label(*roles[side])) for side in SIDES)
        raise table.error(
            f"in most rows the departure (column {second}) is before the arrival (column {first}); if the two are "
            f"swapped, give --arrival-column {second} --departure-column {first}, or for a length, --duration-column"
        )


def note_stopwatch(stays: Stays, roles: Mapping[str, Columns], report: Report) -> None:
    """Mention times with one colon beside others with two, as in a recording that goes from 59:10 to 1:02:10."""
    samples = (report.table.sample(roles[side][-1]) for side in SIDES if side in roles)
    if stays.kind == "clock" and {cell.count(":") for sample in samples for cell in sample} >= {1, 2}:
        report.note("times with one colon were read as hours and minutes; write minutes and seconds as 0:12:30")


def note_commented_out(ids: Sequence[str], report: Report) -> None:
    has_marks = report.table.separator and "#" in "".join(ids)
    marked = [row for row, name in enumerate(ids) if name[:1] == "#"] if has_marks else []
    if 0 < len(marked) < len(ids):
        report.note(f"a leading # does not leave a job out; delete the row to do that ({report.rows(marked)})")
