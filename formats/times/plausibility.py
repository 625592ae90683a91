"""Check a table that could be read, but perhaps not as its author meant it."""

import operator
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from ...model.data.messages import Message, option
from ...model.data.time_units import DAY
from ...model.data.wording import counted, quoted
from ..cells.durations import read_duration
from ..cells.kinds import Kind
from ..cells.numerals import Exact, is_number, read_number
from ..cells.titles import SIDES, fold
from ..cells.vocabulary import INCLUSIVE
from ..columns.ids import holds_names, read_ids
from ..columns.lookup import Column, Columns, main_column, unused_columns
from ..report import CellError, Report
from .integer_times import Stays

ROWS_JUDGED = 1000


def check_empty_times(
    roles: Mapping[str, Columns], named: Collection[str], report: Report, *, has_default: bool
) -> None:
    """Refuse a wholly empty column that won by its title over one with times. A default stay makes that a notice."""
    table = report.table
    for role in ("arrival", "departure", "duration"):
        if role in named or role not in roles or not table.rows or Column(table, roles[role][-1]).sample:
            continue
        side = "arrival" if role == "arrival" else "departure"
        spare = [c for c in unused_columns(table, roles) if c.holds_moments and c.title.role in (side, None)]
        if spare := [column for column in spare if not column.title.is_aside]:
            doubt = (
                f"column {table.labels(roles[role][-1:])} is empty, but there are times in "
                f"{table.labels(column.index for column in spare)}; if those are the {side}s, give "
                + option(f"{side}_column", spare[0].label)
            )
            if role == "arrival" or not has_default:
                raise table.error(doubt + Message(", and if none is known yet, {default_stay}") * (role != "arrival"))
            report.note(doubt)


def note_repeated_rows(stays: Stays, roles: Mapping[str, Columns], report: Report) -> None:
    """Mention rows with the same name and times, as where a port lists a stay once for each cargo."""
    naming = roles.get("name") or [index for index in roles.get("id", ()) if holds_names(Column(report.table, index))]
    names = read_ids(report.table, tuple(naming)) if naming else []
    groups = defaultdict[tuple[str, int, int], list[int]](list)
    keys = [" ".join(name.casefold().split()) for name in names]
    for row, name in enumerate(keys if len(set(keys)) < len(keys) else ()):
        if name and report.keeps(row):
            groups[name, stays.arrivals[row], stays.departures[row]].append(row)
    if repeated := [rows for rows in groups.values() if rows[1:]]:
        others = f", and so do the rows of {counted(len(repeated) - 1, 'more stay')}" * (len(repeated) > 1)
        report.note(
            f"{report.rows(repeated[0])} have the same name, {quoted(names[repeated[0][0]])}, and the same "
            f"times{others}; each row is a job, so keep only one if they are the same"
        )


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
        swapped = option("arrival_column", second), option("departure_column", first)
        raise table.error(
            f"in most rows the departure (column {second}) is before the arrival (column {first}); "
            + Message("if the two are swapped, give {} {}, or for a length, {duration_column}", *swapped)
        )


def note_included_end(stays: Stays, roles: Mapping[str, Columns], report: Report) -> None:
    """Point to --hold-after if the departures are whole days or whole numbers that may belong to the stays."""
    table, step = report.table, int((1 if stays.kind == "number" else DAY) / stays.tick)
    rows = list(islice(filter(report.keeps, range(len(table.rows))), ROWS_JUDGED))
    if "departure" not in roles or not rows or any(stays.departures[row] % step for row in rows):
        return
    end, is_dated = main_column(table, roles["departure"]), stays.kind != "number"
    evidence = (
        "the title" if INCLUSIVE.intersection(re.findall(r"[a-z]+", f"{end.title.name} {fold(end.label)}")) else ""
    )
    for column in unused_columns(table, roles):
        if column.title.role == "duration" or (column.title.unit and not column.title.role):
            counts = ((stays.departures[row] - stays.arrivals[row]) // step + 1 for row in rows)
            stated = (_count_in(table.rows[row][column.index], is_dated=is_dated) for row in rows)
            # A project plan leaves weekends out of its durations, so only its short tasks show the extra day.
            evidence = f"column {column.label}" if 3 * sum(map(operator.eq, counts, stated)) >= len(rows) else evidence
    hold = option("hold_after", "1d" if is_dated else 1)
    if evidence:
        report.note(
            f"{evidence} suggests that a job is still present at its {end.label}, but it was read as gone by then; "
            "to include the end, give " + hold
        )
    elif is_dated and not any(":" in cell for cell in end.sample):
        report.note(
            "dates without a clock time count from midnight, so a job is gone on the day of its departure; "
            "to include that day, give " + hold
        )


def _count_in(cell: str, *, is_dated: bool) -> Exact | None:
    """Return the number in a cell of durations: in days, if it has a unit and the times are dates."""
    with suppress(CellError):
        return Fraction(read_duration(cell), DAY) if is_dated and not is_number(cell) else read_number(cell)
    return None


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
