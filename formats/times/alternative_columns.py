"""Test a guess at the jobs' ends against the other columns that could tell them.

Each other reading is tried on a sample of the rows. One that gives the same lengths of stay confirms the guess. If none
does, the user must choose.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from ...model.data.errors import InputError
from ...model.data.messages import joined, option
from ...model.data.wording import quoted
from ..cells.durations import DURATION_UNITS, is_duration
from ..cells.kinds import DATED, Kind
from ..cells.numeric_times import DOTTED, HHMM, STOPWATCH, NumberFormat
from ..cells.sizes import is_size
from ..cells.titles import SIDES, names_minutes_and_seconds
from ..cells.vocabulary import NOT_TIMES
from ..columns.lookup import Column, Columns, main_column, unused_columns
from ..columns.pairing import with_other_parts
from ..report import Report
from ..table import Table
from .stays import read_stays

End = tuple[str, Columns]
"""A role, "departure" or "duration", and its columns."""
Lengths = list[Fraction | None]
_ROUNDING = Fraction(1, 100)
_ROUGHLY = Fraction(1, 5)
"""Close enough to tell minutes from seconds."""
_SHARE_AGREEING = 0.75


@dataclass(frozen=True)
class SampleReader:
    """Reads a sample of the rows from one arrival to any end."""

    table: Table
    arrival: Columns
    date_order: str | None

    def lengths(self, end: End, spelling: NumberFormat | None = None) -> Iterator[Lengths]:
        """Yield the lengths of stay under each unit and date order that is open, if most rows can be read so."""
        role, columns = end
        last = Column(self.table, columns[-1])
        units = DURATION_UNITS if role == "duration" and last.kind is Kind.NUMBER and not last.title.unit else [None]
        for unit, order in product(units, [self.date_order] if self.date_order else ["dmy", "mdy"]):
            report = Report(self.table)
            with suppress(InputError):
                stays = read_stays({"arrival": self.arrival, role: columns}, report, unit, order, spelling)
                pairs = enumerate(zip(stays.arrivals, stays.departures, strict=True))
                lengths = [(end - begin) * stays.tick if report.keeps(row) else None for row, (begin, end) in pairs]
                if 2 * sum(map(bool, lengths)) > len(lengths):
                    yield lengths

    def agree(
        self, one: End, other: End, spelling: NumberFormat | None = None, tolerance: Fraction = _ROUNDING
    ) -> bool:
        pairs = product(self.lengths(one, spelling), self.lengths(other, spelling))
        return any(_are_close(*pair, tolerance) for pair in pairs)


def check_other_ends(
    roles: Mapping[str, Columns], named: Collection[str], date_order: str | None, report: Report
) -> NumberFormat | None:
    """Raise `InputError` if the end is a guess that another column contradicts.

    Return the spelling of the times, if a column of durations or a title shows that it is not the usual one.
    """
    table, role = report.table, "departure" if "departure" in roles else "duration"
    is_stopwatch = names_minutes_and_seconds(table.label(*roles["arrival"]))
    if role not in roles:
        return STOPWATCH if is_stopwatch else None
    reader, chosen = SampleReader(table.sampled(), roles["arrival"], date_order), (role, roles[role])
    arrival, end = main_column(table, roles["arrival"]), main_column(table, roles[role])
    spare = unused_columns(table, roles)
    candidates = () if role in named else _other_ends(arrival, end, spare, guessed="arrival" not in named)
    others = [other for other in candidates if any(reader.lengths(other))]
    if others and not any(reader.agree(chosen, other) for other in others):
        choices = [option(f"{kind}_column", quoted(table.label(*columns))) for kind, columns in [chosen, *others]]
        ends = [main_column(table, columns).index for _, columns in [chosen, *others]]
        raise table.error(
            f"the columns {table.labels(ends)} disagree on how long the jobs stay; choose with "
            + joined(" or ", choices)
        )
    if is_stopwatch:
        return STOPWATCH
    return _spelling_shown(spare, chosen, reader, report) if role == "departure" else None


def _other_ends(arrival: Column, end: Column, spare: list[Column], *, guessed: bool) -> Iterator[End]:
    """Yield the other ends that count against this one. `guessed` is whether the arrival is a guess too."""
    for column in spare:
        kind = _role_as_end(column, arrival, spare)
        if kind and _casts_doubt(column, end, arrival, guessed=guessed):
            yield kind, with_other_parts(column, kind, spare, named=True) if kind == "departure" else (column.index,)


def _role_as_end(column: Column, arrival: Column, spare: list[Column]) -> str | None:
    """Return the role in which the column could tell when the jobs end, if there is one."""
    title = column.title
    if title.role == "arrival" or title.is_aside or title.name in ("deadline", "offset") or column.part:
        return None
    if title.role == "departure" or (column.kind in DATED and not title.role and not title.unit):
        has_own_arrival = any(other.title.role == "arrival" and other.title.subject == title.subject for other in spare)
        is_time = column.kind is not Kind.NUMBER or (arrival.kind is Kind.NUMBER and not NOT_TIMES & title.qualifiers)
        is_plainer = arrival.title.subject and not title.subject  # "To" beside "Loading start"
        return "departure" if is_time and (is_plainer or not (title.role and has_own_arrival)) else None
    is_spelled = column.kind is not Kind.NUMBER and not any(map(is_size, column.sample))
    is_titled = title.unit or title.names_a_time or (title.role and not title.names_a_size)
    return "duration" if (is_titled or is_spelled) and any(map(is_duration, column.sample)) else None


def _casts_doubt(other: Column, end: Column, arrival: Column, *, guessed: bool) -> bool:
    """Return whether the other column must agree with the end. The vaguer the end's title is, the more columns must."""
    title = end.title
    if title.names_a_size and (end.kind is Kind.NUMBER or any(map(is_size, end.sample))):
        return True
    if title.subject - arrival.title.subject:  # "Start" with "Loading end"
        return bool(other.title.role) or other.kind in DATED
    if title.role != "duration":
        return guessed and bool(title.subject) and other.title.role == "departure" and not other.title.subject
    if title.sure or title.unit:
        return other.title.role == "departure" and not arrival.title.sure  # "From" calls for "To"
    return other.title.role == "departure" or other.kind is Kind.DATETIME


def _spelling_shown(spare: list[Column], chosen: End, reader: SampleReader, report: Report) -> NumberFormat | None:
    """Return the spelling under which the times match a column of durations, if they match none as they stand."""
    times = reader.table.sample(reader.arrival[-1]) + reader.table.sample(chosen[1][-1])
    doubtful = [spelling for spelling in (STOPWATCH, HHMM, DOTTED) if any(map(spelling.respell, times))]
    plain = [column for column in spare if doubtful and not column.title.is_aside and column.title.role not in SIDES]
    durations = [column for column in plain if column.title.role or column.title.unit or column.kind is Kind.CLOCK]
    for spelling, column in product([None, *doubtful], durations):
        tolerance = _ROUGHLY if STOPWATCH in doubtful and column.title.role else _ROUNDING
        if reader.agree(chosen, ("duration", (column.index,)), spelling, tolerance):
            if spelling:
                report.note(f"as {column.label} shows, times such as {quoted(times[0])} are {spelling.meaning}")
            return spelling
    for column in durations if STOPWATCH in doubtful else ():
        if column.title.role and column.title.unit:
            report.note(f"column {column.label} does not match the arrivals and departures, and was not used")
    return None


def _are_close(these: Lengths, those: Lengths, tolerance: Fraction) -> bool:
    """Return whether most lengths are equal to within rounding, or all are one more, as when both ends count."""
    pairs = [(this, that) for this, that in zip(these, those, strict=True) if this and that]
    close = sum(abs(this - that) <= tolerance * this for this, that in pairs)
    return bool(pairs) and (close >= _SHARE_AGREEING * len(pairs) or all(this == that + 1 for this, that in pairs))
