"""Reading jobs."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.source import Source
from ..model.wording import listed, quoted
from .cells.dates import DATE_ORDERS
from .cells.durations import DURATION_UNITS
from .cells.formulas import fault_unsaved
from .cells.python_values import cell_text
from .cells.titles import SIDES
from .cells.vocabulary import UNIT_OF
from .columns.coordinates import read_points
from .columns.ids import check_ids, likely_id, read_ids, stated_id
from .columns.lengths import LENGTH_ROLES, note_possible_widths, read_widths_and_zones
from .columns.lookup import Column, ColumnName, Columns, columns_of, find_named, only_one, unused_columns
from .columns.nesting import likeliest_tables
from .columns.time_columns import find_times, is_jobs_header
from .report import Report
from .sources.loading import Loader
from .table import Table
from .times.omissions import weigh_omissions
from .times.period import Period, keep_period
from .times.plausibility import check_direction, note_commented_out, note_stopwatch
from .times.rivals import weigh_rivals
from .times.stays import read_stays

T = TypeVar("T")
_BY_NAME = ("id", "pin", *LENGTH_ROLES)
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
    duration_unit: str | None = None,
    date_order: str | None = None,
    period: tuple[Any, Any] | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_invalid: bool = False,
) -> Instance:
    """Read jobs from a file or from Python data.

    `source` is a path ("-" for standard input) or an open file, holding CSV or another text table, JSON, JSON Lines,
    an .xlsx workbook or an iCalendar. Or it is (arrival, departure) pairs, (id, arrival, departure) triples, a mapping
    from id to pair, a list of records, a mapping of columns, a numpy array or a pandas DataFrame.

    Columns are found by their titles. The options settle what the data leaves open: a column is a title, a number
    counted from 1, or several joined as in "Date+Time". Jobs without ids are numbered "1", "2", …
    `period=(from, to)` keeps, whole, only the jobs that are present at some moment of that period.

    Whatever was assumed is listed in the result's `source.notices`. What cannot be read raises `InputError`, unless it
    is confined to some rows and `skip_invalid` is set.
    """
    if isinstance(source, Instance):
        return source
    flags = {"id": id_column, "arrival": arrival_column, "departure": departure_column, "duration": duration_column}
    flags |= {"pin": pin_column, "width": width_column, "low": low_column, "high": high_column}
    named = {role: name for role, name in flags.items() if name is not None}
    if "departure" in named and "duration" in named:
        raise InputError("both --departure-column and --duration-column are given; choose one")
    duration_unit = _choice("--duration-unit", UNIT_OF.get(str(duration_unit).lower(), duration_unit), DURATION_UNITS)
    date_order = _choice("--date-order", date_order, DATE_ORDERS)
    wanted = None if period is None else _period(period, date_order)

    is_header, prefer = partial(is_jobs_header, named=named), partial(likeliest_tables, named=named)
    table = Loader(is_header, encoding, sheet, period=wanted, prefer=prefer).load(source)
    if not table.rows and not table.titles:
        return Instance((), (), (), source=Source(table.name))
    report = Report(table)
    roles = _find_roles(table, named)
    fault_unsaved(chain(*roles.values()), report)
    spelling = weigh_rivals(roles, named, date_order, report)
    stays = read_stays(roles, report, duration_unit, date_order, spelling)
    check_direction(stays, roles, report, named="departure" in named)
    weigh_omissions(stays, roles, named, report)
    if wanted:
        keep_period(wanted, stays, roles, report)
    pins = read_points(roles["pin"], report, _UNPINNED) if "pin" in roles else []
    widths, zones = read_widths_and_zones(roles, report)
    ids = _identify(roles, report)
    note_possible_widths(roles, report)
    if not spelling:
        note_stopwatch(stays, roles, report)
    note_commented_out(ids, report)
    _settle_faults(roles, report, skip_invalid=skip_invalid)

    ids, kept = report.kept(ids), report.kept
    notices = (*_columns_used(table, roles), *report.notices)
    return Instance(
        tuple(ids),
        tuple(kept(stays.arrivals)),
        tuple(kept(stays.departures)),
        tick=stays.tick,
        pins=_by_id(ids, pins, report),
        widths=_by_id(ids, widths, report),
        zones=_by_id(ids, zones, report),
        time_kind=stays.kind,
        source=Source(table.name, kept(table.row_numbers), _titles(table, roles), kept(table.rows), roles, notices),
    )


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


def _find_roles(table: Table, named: Mapping[str, ColumnName]) -> dict[str, Columns]:
    """Every role but an id that can only be guessed."""
    roles = {role: find_named(table, named[role], f"--{role}-column") for role in _BY_NAME if role in named}
    if "id" not in roles and (stated := stated_id(columns_of(table))):
        roles["id"] = (stated.index,)
    if "pin" not in roles and (pins := _pin_columns(table)):
        roles["pin"] = pins
    roles |= find_times(table, named, tuple(index for columns in roles.values() for index in columns))
    if "id" not in roles and not table.titles and not table.laid_out and roles["arrival"] == (1,):
        roles["id"] = (0,)  # triples
    for role, most in (("pin", 2), ("duration", 1), ("width", 1), ("low", 1), ("high", 1)):
        if len(roles.get(role, ())) > most:
            raise table.error(f"--{role}-column joins too many columns; give at most {most}")
    return roles


def _pin_columns(table: Table) -> Columns:
    def titled(*names: str) -> Column | None:
        candidates = [column for column in columns_of(table) if column.title.name in names]
        return only_one(candidates, "the pin", "choose with --pin-column")

    line, x, y = titled("pin", "pins"), titled("pin x", "pinx", "x pin"), titled("pin y", "piny", "y pin")
    if bool(x) != bool(y) or (line and x):
        raise table.error("pins need either a column pin, or both pin_x and pin_y; or choose with --pin-column")
    return tuple(column.index for column in (line, x, y) if column)


def _identify(roles: dict[str, Columns], report: Report) -> list[str]:
    """The ids, from the column that is known to hold them, else from a likely one if it will do, else by counting.

    A likely column that will do is added to `roles`.
    """
    table = report.table
    if "id" in roles:
        ids = read_ids(table, roles["id"])
        check_ids(ids, roles["id"], report)
        return ids
    if guess := likely_id(unused_columns(table, roles)):
        ids = read_ids(table, (guess.index,))
        sound = report.kept(ids)
        if len(set(sound) - {""}) == len(sound):
            roles["id"] = (guess.index,)
            return ids
        report.note(
            f"column {quoted(table.label(guess.index))} has repeats or blanks, so the jobs are numbered instead"
        )
    return list(map(str, range(1, len(table.rows) + 1)))


def _settle_faults(roles: Mapping[str, Columns], report: Report, *, skip_invalid: bool) -> None:
    flags = [f"--{role}-column" for role in (*SIDES, *(role for role in LENGTH_ROLES if role in roles))]
    if len(report.faults) + len(report.left_out) == len(report.table.rows):
        report.raise_faults(f"If the wrong columns were read, choose with {listed(flags)}.")
    if not skip_invalid:
        report.raise_faults(f"To go on without {'it' if len(report.faults) == 1 else 'them'}, give --skip-invalid.")
    report.note_skipped()


def _columns_used(table: Table, roles: Mapping[str, Columns]) -> tuple[str, ...]:
    """A notice, unless the titles or the Python data say it all."""
    order = ("id", "arrival", "departure", "duration", "pin", *LENGTH_ROLES)
    labels = {role: table.label(*roles[role]) for role in order if role in roles}
    if all(role == label for role, label in labels.items()) or not (table.titles or table.laid_out):
        return ()
    uses = (f"{role} from {quoted(label) if table.titles else f'column {label}'}" for role, label in labels.items())
    return (f"{'' if table.titles else 'no header; '}read {', '.join(uses)}",)


def _titles(table: Table, roles: Mapping[str, Columns]) -> Sequence[str]:
    """The table's own, or else ones by which the output can be read again."""
    if table.titles:
        return table.titles
    titles = [f"column {index + 1}" for index in range(table.width)]
    shares_date = roles["arrival"][:-1] == roles.get("departure", ())[:-1]
    for role, (*others, last) in roles.items():
        titles[last] = "pin_y" if role == "pin" and others else role
        if others and role != "id":
            titles[others[0]] = "pin_x" if role == "pin" else "date" if shares_date else f"{role} date"
    return titles
