"""Read jobs from a file or from Python data."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from ..model.data.instance import Instance
from ..model.data.messages import Message, option
from ..model.data.source import OtherJob, Source
from ..model.data.wording import listed
from .cells.formulas import fault_unsaved
from .cells.titles import SIDES
from .columns.conditions import select_rows
from .columns.coordinates import read_points
from .columns.ids import identify_jobs
from .columns.lookup import ColumnName, Columns
from .columns.nested_levels import likeliest_tables
from .columns.roles import describe_roles, describe_unused_times, find_roles, titles_for_output
from .columns.time_columns import is_jobs_header
from .columns.widths import (
    LENGTH_ROLES,
    Lengths,
    note_possible_widths,
    read_preferred,
    read_priorities,
    read_widths_and_zones,
)
from .reading_options import ReadingOptions
from .report import Report
from .sources.frames import FrameSource
from .sources.loading import Loader
from .table import Table
from .times.added_time import rows_without_end, with_hold
from .times.alternative_columns import check_other_ends
from .times.clocks import common_clock
from .times.doubtful_times import note_bare_departures, note_small_hours
from .times.integer_times import Stays
from .times.period import keep_period
from .times.plausibility import (
    check_direction,
    check_empty_times,
    note_commented_out,
    note_included_end,
    note_repeated_rows,
    note_stopwatch,
)
from .times.stays import read_stays
from .times.unused_parts import check_unused_parts

T = TypeVar("T")
_UNPINNED = ("", "-", "na", "n/a", "nan", "none", "null", "free")


def read_jobs(
    source: Any,
    *,
    id_column: ColumnName | None = None,
    arrival_column: ColumnName | None = None,
    departure_column: ColumnName | None = None,
    duration_column: ColumnName | None = None,
    pin_column: ColumnName | None = None,
    width_column: ColumnName | None = None,
    low_column: ColumnName | None = None,
    high_column: ColumnName | None = None,
    priority_column: ColumnName | None = None,
    line_column: ColumnName | None = None,
    preferred_column: ColumnName | None = None,
    duration_unit: str | None = None,
    date_order: str | None = None,
    period: tuple[Any, Any] | None = None,
    where: str | Sequence[str] | Mapping[ColumnName, Any] | None = None,
    hold_after: Any = None,
    default_stay: Any = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_invalid: bool = False,
) -> Instance:
    """Read jobs from a file or from Python data.

    `source` is a path ("-" for standard input) or an open file, holding CSV or another text table, JSON, JSON Lines,
    a workbook or an iCalendar. Or it is (arrival, departure) pairs, (id, arrival, departure) triples, a mapping
    from id to pair, a list of records, a mapping of columns, a numpy array, a pandas or polars frame or an Arrow table.

    Columns are found by their titles. The options settle what the data leaves open: a column is a title, a number
    counted from 1, or several joined as in "Date+Time". Jobs without ids are numbered "1", "2", …
    `period=(from, to)` keeps, whole, only the jobs that are present at some moment of that period.
    `where` keeps the rows that meet conditions: "quay=North", ["quay=North", "status!=cancelled"] or {"quay": "North"}.
    `default_stay` is the stay of a job without a departure, and `hold_after` is added to every stay. Each is a text
    such as "30min", a `timedelta`, or a number if the times are plain numbers.

    Whatever was assumed is listed in the result's `source.notices`. What cannot be read raises `InputError`, unless it
    is confined to some rows and `skip_invalid` is set.
    """
    keywords = {name: value for name, value in locals().items() if name != "source"}
    if isinstance(source, Instance):
        return source
    options = ReadingOptions.of(keywords)
    is_header = partial(is_jobs_header, named=options.named, needs_end=not options.default_stay)
    prefer = partial(likeliest_tables, named=options.named)
    table = Loader(is_header, encoding, sheet, period=options.period_before_hold, prefer=prefer).load(source)
    if not table.rows and not table.titles:
        return Instance((), (), (), source=Source(table.name, reading=options.given))
    return _jobs_in(table, options, skip_invalid=skip_invalid)


def _jobs_in(table: Table, options: ReadingOptions, *, skip_invalid: bool) -> Instance:
    table, places = select_rows(table, options.conditions)
    report = Report(table)
    roles = find_roles(table, options.named, needs_end=not options.default_stay)
    fault_unsaved(chain(*roles.values()), report)
    stays = _checked_stays(roles, options, report)
    period = options.period and keep_period(options.period_in(stays.date_order), stays, roles, report)
    pins = read_points(roles["pin"], report, _UNPINNED) if "pin" in roles else []
    widths, zones = read_widths_and_zones(roles, report)
    priorities, preferred = read_priorities(roles, report), read_preferred(roles, report)
    ids = identify_jobs(roles, report)
    if options.conditions and "id" not in roles:  # a job has the same number whichever rows are chosen
        ids = list(map(str, places))
    note_possible_widths(roles, report)
    note_commented_out(ids, report)
    note_repeated_rows(stays, roles, report)
    _raise_or_skip_faults(roles, options, report, skip_invalid=skip_invalid)

    period = period and period._replace(others=_jobs_left_out(ids, stays, widths, roles, report))
    unended = rows_without_end(roles, report) if options.default_stay and {"departure", "duration"} & set(roles) else ()
    unended_ids = frozenset(ids[row] for row in unended if report.keeps(row))
    ids, kept = report.kept(ids), report.kept
    notices = (*describe_roles(table, roles), *describe_unused_times(table, roles), *report.notices)
    make_source = Source if table.frame is None else partial(FrameSource, frame=table.frame)
    return Instance(
        tuple(ids),
        tuple(kept(stays.arrivals)),
        tuple(kept(stays.departures)),
        tick=stays.tick,
        pins=_by_id(ids, pins, report),
        widths=_by_id(ids, widths, report),
        zones=_by_id(ids, zones, report),
        priorities=_by_id(ids, priorities, report),
        lines=_by_id(ids, _read_lines(roles, table), report),
        preferred=_by_id(ids, preferred, report),
        time_kind=stays.kind,
        source=make_source(
            table.name,
            kept(table.row_numbers),
            titles_for_output(table, roles),
            kept(table.rows),
            roles,
            reading=options.given,
            date_order=stays.date_order,
            clock=common_clock(stays, roles, report),
            hold=options.hold.in_unit_of(stays, report) if options.hold and ids else Fraction(0),
            period=period,
            unended_ids=unended_ids,
            notices=notices,
        ),
    )


def _checked_stays(roles: Mapping[str, Columns], options: ReadingOptions, report: Report) -> Stays:
    """Return when each row's job is present, after testing that reading against the rest of the table."""
    spelling = check_other_ends(roles, options.named, options.date_order, report)
    check_empty_times(roles, options.named, report, has_default=bool(options.default_stay))
    stays = read_stays(roles, report, options.duration_unit, options.date_order, spelling, options.default_stay)
    check_direction(stays, roles, report, named="departure" in options.named)
    check_unused_parts(stays, roles, options.named, report)
    note_bare_departures(stays, roles, report)
    note_small_hours(stays, roles, report)
    if not spelling:
        note_stopwatch(stays, roles, report)
    if options.hold:
        stays = with_hold(stays, options.hold, report)
    else:
        note_included_end(stays, roles, report)
    return stays


def _read_lines(roles: Mapping[str, Columns], table: Table) -> list[tuple[str, ...] | None]:
    """Return the lines that each row names, parted by "|", or an empty list if no column gives them."""
    cells = table.cells(roles["line"][0]) if "line" in roles else []
    named = {cell: tuple(dict.fromkeys(filter(None, map(str.strip, cell.split("|"))))) for cell in set(cells)}
    return [named[cell] or None for cell in cells]


def _jobs_left_out(
    ids: Sequence[str], stays: Stays, widths: Lengths, roles: Mapping[str, Columns], report: Report
) -> list[OtherJob]:
    names, times = roles.get("name", ()), list(zip(stays.arrivals, stays.departures, strict=True))
    rows = sorted(report.left_out)
    return [OtherJob(ids[row], report.value(row, names), times[row], widths[row] if widths else None) for row in rows]


def _by_id(ids: Sequence[str], values: Sequence[T | None], report: Report) -> dict[str, T]:
    return {name: value for name, value in zip(ids, report.kept(values), strict=False) if value is not None}


def _raise_or_skip_faults(
    roles: Mapping[str, Columns], options: ReadingOptions, report: Report, *, skip_invalid: bool
) -> None:
    """Raise `InputError` for the bad rows, unless they may be skipped and a good row is left."""
    none_left = len(report.faults) + len(report.left_out) == len(report.table.rows)
    if report.faults and (none_left or not skip_invalid):
        columns = [
            option(f"{role}_column")
            for role in (*SIDES, *(r for r in (*LENGTH_ROLES, "priority", "preferred") if r in roles))
        ]
        advice = Message("To go on without {}, give {skip_invalid:True}.", "it" if len(report.faults) == 1 else "them")
        if none_left:
            advice = Message("If the wrong columns were read, choose with {}.", listed(columns))
        unended = () if options.default_stay else rows_without_end(roles, report) & report.faults.keys()
        if any(report.value(row, roles["arrival"]) for row in unended):
            advice = Message("For jobs with no departure yet, give {default_stay}. {}", advice)
        report.raise_faults(advice)
    report.note_skipped()
