"""Joining a column of clock times with the column of their dates."""

from collections.abc import Sequence

from ...model.wording import quoted
from ..cells.kinds import DATED, DAYS, Kind
from ..cells.numeric_times import could_be_clocks
from ..cells.titles import SIDES
from .lookup import Column, Columns, only_one


def completed(time: Column, side: str, spare: Sequence[Column], *, named: bool) -> Columns:
    """The column with the date that its clock times belong to, or with the clock times that belong to its dates."""
    if time.kind in DAYS:
        clocks = [column for column in spare if _is_clock_of(column, time)]
        return (time.index, clocks[0].index) if clocks and not named else (time.index,)
    is_number = time.kind is Kind.NUMBER
    if time.kind is Kind.DATETIME or (is_number and (named or not could_be_clocks(time.sample))):
        return (time.index,)
    date = _date_for(time, side, spare, named=named)
    if not date or (is_number and not any(column.varies or column.title.role for column in date)):
        return (time.index,)
    if is_number and not could_be_clocks(time.sample, surely=True):
        table, joined = time.table, time.table.label(*(column.index for column in date), time.index)
        raise table.error(
            f"the numbers in {quoted(table.label(time.index))} may be hours of the day; if so give --{side}-column "
            f"{quoted(joined)}, and if they stand alone, --{side}-column {quoted(table.label(time.index))}"
        )
    return (*(column.index for column in date), time.index)


def _is_clock_of(column: Column, date: Column) -> bool:
    """Even an unreadable "Time" column counts: leaving it out would move every job to midnight."""
    title = column.title
    titled = title.names_a_time and title.qualifiers <= date.title.qualifiers and column.kind not in DATED
    belongs = title.role == date.title.role or (not title.role and column.index == date.index + 1)
    return belongs and bool(column.sample) and (column.kind is Kind.CLOCK or titled)


def _date_for(clock: Column, side: str, spare: Sequence[Column], *, named: bool) -> list[Column]:
    """Clock times of different days must not be taken for one day's, so even an unreadable "Day" column counts."""

    def is_date(column: Column) -> bool:
        titled = column.title.names_a_date and not column.title.qualifiers - clock.title.qualifiers
        readable = column.kind is not Kind.TEXT or (not named and column.varies)
        untitled = column.kind in DAYS and clock.kind is not Kind.NUMBER
        return column.kind is not Kind.CLOCK and (untitled or (titled and readable))

    dates = list(filter(is_date, spare))
    own = [column for column in dates if column.title.role == side]
    common = [column for column in dates if column.title.role not in SIDES]
    bare = [column for column in common if column.title.is_bare_time]
    parts = [column for name in ("year", "month", "day") for column in spare if column.title.name == name]
    if not own and [column.title.name for column in parts][-2:] == ["month", "day"] and bare == parts[-1:]:
        return parts
    candidates = (
        [column for column in own if column.title.qualifiers == clock.title.qualifiers] or own or bare or common
    )
    candidates = [column for column in candidates if column.kind is Kind.DATE] or candidates
    if len({column.title.name for column in candidates}) == 1:  # Date, Start, Date, End
        candidates = [column for column in candidates if column.index < clock.index][-1:] or candidates
    if side == "departure" and not own and not bare and len(candidates) > 1:
        return []  # it falls on the arrival's day
    remedy = f"choose with --{side}-column 'DATE+{clock.table.label(clock.index)}'"
    date = only_one(candidates, f"the {side}'s date", remedy)
    return [date] if date else []
