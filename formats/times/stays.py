"""Read the time columns of a table together, to find when each job is present."""

import math
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain

from ...model.data.instance import TimeKind
from ...model.data.messages import Message
from ...model.data.numbers import MAX_MAGNITUDE
from ...model.data.time_units import SECONDS_IN
from ...model.data.wording import quoted
from ..cells.dates import UNREADABLE
from ..cells.durations import DURATION_UNITS, has_two_fields, read_duration
from ..cells.kinds import Kind, column_kind
from ..cells.numerals import Exact, decimal_mark, is_number, plain_decimals, read_number, whole_numbers
from ..cells.numeric_times import NumberFormat, evident_format, note_doubtful_numbers, unix_unit
from ..cells.sizes import is_size
from ..cells.timestamps import split_range
from ..columns.lookup import Column, Columns
from ..report import CellError, Report
from ..table import SAMPLE_ROWS
from .added_time import AddedTime, rows_without_end, with_default_stay
from .datetimes import Side, read_datetimes
from .integer_times import Stays, Ticks, Times
from .joining import in_utc, join_parts, with_whole_days


def read_stays(
    roles: Mapping[str, Columns],
    report: Report,
    duration_unit: str | None,
    date_order: str | None,
    spelling: NumberFormat | None = None,
    default_stay: AddedTime | None = None,
) -> Stays:
    """Return an arrival and a departure for every row. Those of a row that the report holds as bad mean nothing."""
    joined, joined_report = join_parts(roles, report, spelling)
    unended = rows_without_end(joined, joined_report) if default_stay else set()
    others = set(range(joined_report.table.width)).difference(roles["arrival"], joined["arrival"])
    report.excused = joined_report.excused = unended, others
    stays = _read_joined(joined, joined_report, duration_unit, date_order)
    stays = in_utc(with_whole_days(stays, report), roles, report)
    report.excused = (), ()
    if default_stay:
        stays = with_default_stay(stays, default_stay, unended, report)
    _check_stays(stays, roles, report)
    return stays


def _read_joined(
    roles: Mapping[str, Columns], report: Report, duration_unit: str | None, date_order: str | None
) -> Stays:
    sides = _sides(roles, report)
    (arrivals, *rest), kind, date_order, offsets = _read_times(sides, date_order, report)
    arrival_unit = _unit_of(sides[0], arrivals, report) if kind == "number" else "seconds"
    if rest:
        ends = _in_arrival_unit(rest[0], sides, report) if kind == "number" else rest[0]
    elif "duration" in roles:
        column = Column(report.table, roles["duration"][0])
        unit = duration_unit or column.title.unit or _unstated_unit(column, kind, arrival_unit, report)
        ends, arrival_unit = _read_durations(column, unit, arrival_unit, report), arrival_unit or unit
    else:
        ends = Ticks([0] * len(arrivals.counts), 1)
    scale = math.lcm(arrivals.scale, ends.scale)
    first, last = arrivals.at(scale), ends.at(scale)
    departures = last if rest else list(map(operator.add, first, last))
    return Stays(first, departures, Fraction(1, scale), kind, arrival_unit, date_order, offsets)


def _sides(roles: Mapping[str, Columns], report: Report) -> list[Side]:
    sides = [
        Side(roles[role], report.table.cells(roles[role][-1])) for role in ("arrival", "departure") if role in roles
    ]
    if len(sides) == 1 or sides[0].columns[-1] != sides[1].columns[-1]:
        return sides
    ranges = report.read(sides[0].cells, sides[0].columns[-1:], split_range)
    return [Side(side.columns, [ends[k] if ends else "" for ends in ranges]) for k, side in enumerate(sides)]


def _read_times(sides: Sequence[Side], date_order: str | None, report: Report) -> Times:
    sample = [cell for side in sides for cell in side.cells[:: len(side.cells) // SAMPLE_ROWS + 1]]
    kind = column_kind([cell for cell in sample if cell.strip()])
    if kind not in (Kind.NUMBER, Kind.TEXT) or any(len(side.columns) > 1 for side in sides):
        return read_datetimes(sides, date_order, report)
    cells = list(chain.from_iterable(side.cells for side in sides))
    titled_date = all("date" in Column(report.table, side.columns[0]).title.words for side in sides)
    if number_format := evident_format(cells, titled_date=titled_date):
        plain = iter(number_format.spell_out(cells, report))
        return read_datetimes([Side(s.columns, [next(plain) for _ in s.cells]) for s in sides], date_order, report)
    if sample and kind is Kind.TEXT and not any(map(is_number, sample)):
        return read_datetimes(sides, date_order, report)
    note_doubtful_numbers(cells, report)
    return Times(_read_numbers(sides, report), "number")


def _read_numbers(sides: Sequence[Side], report: Report) -> list[Ticks]:
    whole = [Ticks(counts, 1) for side in sides if (counts := whole_numbers(side.cells)) is not None]
    if len(whole) == len(sides):
        return whole
    mark = decimal_mark([cell for side in sides for cell in side.cells], report)
    plain = [Ticks(*column) for side in sides if (column := plain_decimals(side.cells, mark))]
    if len(plain) == len(sides):
        return plain

    def read(cell: str) -> Exact:
        if not is_number(cell):
            like_a_time = column_kind([cell]) is not Kind.TEXT
            raise CellError(
                "is not a plain number as the other times are; write them alike" if like_a_time else UNREADABLE
            )
        return read_number(cell, mark)

    return [Ticks.of(report.read(side.cells, side.columns, read), report.table) for side in sides]


def _in_arrival_unit(departures: Ticks, sides: Sequence[Side], report: Report) -> Ticks:
    first, second = (Column(report.table, side.columns[0]).title.unit for side in sides)
    if not first or not second or first == second:
        return departures
    report.note(f"departures were converted from {second} to {first}")
    return departures.times(SECONDS_IN[second] / SECONDS_IN[first])


def _unit_of(side: Side, arrivals: Ticks, report: Report) -> str | None:
    """Return the unit of arrivals that are plain numbers, if their title gives it or they are Unix times."""
    latest = Fraction(max(arrivals.counts, default=0), arrivals.scale)
    return Column(report.table, side.columns[0]).title.unit or unix_unit(latest)


def _unstated_unit(column: Column, kind: TimeKind, arrival_unit: str | None, report: Report) -> str | None:
    """Return the arrivals' unit for durations that are bare numbers. Beside dates, the user must give one."""
    if column.kind is not Kind.NUMBER or not arrival_unit:
        return None
    if kind != "number":
        remedy = Message("give {duration_unit}, one of {}", ", ".join(DURATION_UNITS))
        if column.title.names_a_size:
            remedy = Message(
                "if they are sizes, choose with {departure_column} or {duration_column}; if times, {}", remedy
            )
        raise report.table.error(
            f"the durations in column {column.label}, such as {quoted(column.sample[0])}, have no unit; " + remedy
        )
    report.note(
        f"the durations were taken to be in {arrival_unit} as the arrivals are; "
        + Message("if not, give {duration_unit}")
    )
    return arrival_unit


def _read_durations(column: Column, unit: str | None, arrival_unit: str | None, report: Report) -> Ticks:
    """Return the durations in the unit of the arrivals, which is None for plain numbers without one."""
    cells = report.table.cells(column.index)
    if arrival_unit is None:
        if unit:
            report.note(f"the arrivals name no unit, and were taken to be in {unit} as the durations are")
        return _read_numbers([Side((column.index,), cells)], report)[0]
    distinct = list(dict.fromkeys(cells))
    if not unit and (example := next(filter(has_two_fields, distinct), None)):
        report.note(
            f"durations such as {quoted(example)} were read as hours and minutes; "
            + Message("for minutes and seconds give {duration_unit:minutes}")
        )
    if column.title.names_a_size and (example := next(filter(is_size, column.sample), None)):
        report.note(
            f"{quoted(example)} in column {column.label} was read as minutes; "
            + Message("if not, give {duration_column}")
        )
    mark = decimal_mark(distinct, report)

    def seconds(cell: str) -> Exact:
        if not is_number(cell):
            return read_duration(cell, unit)
        number = read_number(cell, mark)
        if number and not unit:
            raise CellError(Message("has no unit; write it as the others are, or give {duration_unit}"))
        return number * SECONDS_IN[unit or "seconds"]

    return Ticks.of(report.read(cells, [column.index], seconds), report.table).times(1 / SECONDS_IN[arrival_unit])


def _check_stays(stays: Stays, roles: Mapping[str, Columns], report: Report) -> None:
    arrivals, departures = stays.arrivals, stays.departures
    end = roles.get("departure") or roles.get("duration") or roles["arrival"]
    if any(map(operator.gt, arrivals, departures)):
        for row in (row for row, arrival in enumerate(arrivals) if arrival > departures[row]):
            arrival = quoted(report.value(row, roles["arrival"]))
            problem = f"is before the arrival {arrival}" if "departure" in roles else "is negative"
            report.fault(row, end, f"{problem}; correct it")
    limit = MAX_MAGNITUDE * stays.tick.denominator
    for columns, times in ((roles["arrival"], arrivals), (end, departures)):
        if times and max(-min(times), max(times)) >= limit:
            for row in (row for row, time in enumerate(times) if abs(time) >= limit):
                report.fault(row, columns, f"is beyond {MAX_MAGNITUDE:.0e}; use a larger unit")
