"""Reading jobs."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from ..model.data.errors import InputError
from ..model.data.instance import Instance
from ..model.data.source import Source
from ..model.data.wording import listed
from .cells.dates import DATE_ORDERS
from .cells.durations import DURATION_UNITS
from .cells.formulas import fault_unsaved
from .cells.python_values import cell_text
from .cells.titles import SIDES
from .cells.vocabulary import UNIT_OF
from .columns.conditions import read_conditions, select_rows
from .columns.coordinates import read_points
from .columns.ids import identify_jobs
from .columns.lengths import LENGTH_ROLES, note_possible_widths, read_priorities, read_widths_and_zones
from .columns.lookup import ColumnName, Columns
from .columns.nesting import likeliest_tables
from .columns.roles import describe_roles, describe_unused_times, find_roles, titles_for_output
from .columns.time_columns import is_jobs_header
from .report import Report
from .sources.loading import Loader
from .times.added_time import AddedTime, rows_without_end, with_hold
from .times.alternative_columns import weigh_rivals
from .times.omissions import weigh_omissions
from .times.period import Period, keep_period
from .times.plausibility import check_direction, note_commented_out, note_included_end, note_stopwatch
from .times.stays import read_stays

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
    from id to pair, a list of records, a mapping of columns, a numpy array or a pandas DataFrame.

    Columns are found by their titles. The options settle what the data leaves open: a column is a title, a number
    counted from 1, or several joined as in "Date+Time". Jobs without ids are numbered "1", "2", …
    `period=(from, to)` keeps, whole, only the jobs that are present at some moment of that period.
    `where` keeps the rows that meet conditions: "quay=North", ["quay=North", "status!=cancelled"] or {"quay": "North"}.
    `default_stay` is the stay of a job without a departure, and `hold_after` is added to every stay. Each is a text
    such as "30min", a `timedelta`, or a number if the times are plain numbers.

    Whatever was assumed is listed in the result's `source.notices`. What cannot be read raises `InputError`, unless it
    is confined to some rows and `skip_invalid` is set.
    """
    if isinstance(source, Instance):
        return source
    flags = {"id": id_column, "arrival": arrival_column, "departure": departure_column, "duration": duration_column}
    flags |= {"pin": pin_column, "width": width_column, "low": low_column, "high": high_column}
    flags |= {"priority": priority_column}
    named = {role: name for role, name in flags.items() if name is not None}
    if "departure" in named and "duration" in named:
        raise InputError("both --departure-column and --duration-column are given; choose one")
    duration_unit = _choice("--duration-unit", UNIT_OF.get(str(duration_unit).lower(), duration_unit), DURATION_UNITS)
    date_order = _choice("--date-order", date_order, DATE_ORDERS)
    wanted = None if period is None else _period(period, date_order)
    conditions = read_conditions(where)
    hold, default = AddedTime.of("--hold-after", hold_after), AddedTime.of("--default-stay", default_stay)
    given = {f"{role}_column": name for role, name in named.items()}
    given |= {"duration_unit": duration_unit, "date_order": date_order, "period": period, "encoding": encoding}
    given |= {"where": list(map(str, conditions)) or None, "hold_after": hold_after, "default_stay": default_stay}
    given |= {"sheet": sheet, "skip_invalid": bool(skip_invalid) or None}
    reading = {keyword: _for_json(value) for keyword, value in given.items() if value is not None}

    is_header = partial(is_jobs_header, named=named, needs_end=not default)
    expanded = wanted._replace(begin=wanted.begin - hold.amount) if wanted and hold else wanted
    table = Loader(is_header, encoding, sheet, period=expanded, prefer=partial(likeliest_tables, named=named)).load(
        source
    )
    if not table.rows and not table.titles:
        return Instance((), (), (), source=Source(table.name, reading=reading))
    table, places = select_rows(table, conditions)
    report = Report(table)
    roles = find_roles(table, named, needs_end=not default)
    fault_unsaved(chain(*roles.values()), report)
    spelling = weigh_rivals(roles, named, date_order, report)
    stays = read_stays(roles, report, duration_unit, date_order, spelling, default)
    check_direction(stays, roles, report, named="departure" in named)
    weigh_omissions(stays, roles, named, report)
    if hold:
        stays = with_hold(stays, hold, report)
    else:
        note_included_end(stays, roles, report)
    if wanted:
        keep_period(wanted, stays, roles, report)
    pins = read_points(roles["pin"], report, _UNPINNED) if "pin" in roles else []
    widths, zones = read_widths_and_zones(roles, report)
    priorities = read_priorities(roles, report)
    ids = identify_jobs(roles, report)
    if conditions and "id" not in roles:  # a job has the same number whichever rows are chosen
        ids = list(map(str, places))
    note_possible_widths(roles, report)
    if not spelling:
        note_stopwatch(stays, roles, report)
    note_commented_out(ids, report)
    _settle_faults(roles, report, skip_invalid=skip_invalid, has_default=bool(default))

    ids, kept = report.kept(ids), report.kept
    notices = (*describe_roles(table, roles), *describe_unused_times(table, roles), *report.notices)
    return Instance(
        tuple(ids),
        tuple(kept(stays.arrivals)),
        tuple(kept(stays.departures)),
        tick=stays.tick,
        pins=_by_id(ids, pins, report),
        widths=_by_id(ids, widths, report),
        zones=_by_id(ids, zones, report),
        priorities=_by_id(ids, priorities, report),
        time_kind=stays.kind,
        source=Source(
            table.name,
            kept(table.row_numbers),
            titles_for_output(table, roles),
            kept(table.rows),
            roles,
            reading=reading,
            notices=notices,
        ),
    )


def _for_json(value: Any) -> Any:
    """Return the value of a keyword in a form that JSON can hold and that means the same to `read_jobs`."""
    if isinstance(value, tuple | list):
        return list(map(cell_text, value))
    return value if isinstance(value, int) else cell_text(value)


def _by_id(ids: Sequence[str], values: Sequence[T | None], report: Report) -> dict[str, T]:
    return {name: value for name, value in zip(ids, report.kept(values), strict=False) if value is not None}


def _period(ends: Any, date_order: str | None) -> Period:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"period is {ends!r}; give a pair (from, to)")
    return Period.of(cell_text(ends[0]), cell_text(ends[1]), date_order)


def _choice(flag: str, value: str | None, choices: Sequence[str]) -> str | None:
    if value is not None and value not in choices:
        raise InputError(f"{flag} is {value!r}; use one of {', '.join(choices)}")
    return value


def _settle_faults(roles: Mapping[str, Columns], report: Report, *, skip_invalid: bool, has_default: bool) -> None:
    """Raise `InputError` for the bad rows, unless they may be skipped and a good row is left."""
    flags = [f"--{role}-column" for role in (*SIDES, *(role for role in LENGTH_ROLES if role in roles))]
    if report.faults:
        advice = f"To go on without {'it' if len(report.faults) == 1 else 'them'}, give --skip-invalid."
        if none_left := len(report.faults) + len(report.left_out) == len(report.table.rows):
            advice = f"If the wrong columns were read, choose with {listed(flags)}."
        if any(report.value(row, roles["arrival"]) for row in rows_without_end(roles, report) & report.faults.keys()):
            advice = f"For jobs with no departure yet, give --default-stay. {advice}" if not has_default else advice
        if none_left or not skip_invalid:
            report.raise_faults(advice)
    report.note_skipped()
