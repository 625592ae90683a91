"""Find the columns that hold the arrival, and the departure or the duration."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain

from ...model.data.errors import InputError
from ...model.data.messages import Message, option
from ...model.data.wording import listed
from ..cells.durations import is_duration
from ..cells.kinds import DATED, DAYS, Kind
from ..cells.numeric_times import evident_format
from ..cells.sizes import is_size
from ..cells.titles import SIDES, read_title
from ..cells.vocabulary import NOT_TIMES, VEHICLES
from ..table import Table
from .lookup import Column, ColumnName, Columns, columns_of, find_named, is_named, list_columns, main_column, only_one
from .pairing import with_other_parts

_FINEST_FIRST = ("hour", "day", "month", "year", "minute")
"""Which of a time's parts stands for it. The others are joined to that one."""


def is_jobs_header(titles: Sequence[str], named: Mapping[str, ColumnName], *, needs_end: bool = True) -> bool:
    """Return whether one title stands for an arrival and, if `needs_end`, another for a departure or a duration."""
    if any(is_named(titles, name) and not str(name).isdigit() for role, name in named.items() if role in SIDES):
        return True
    # A sentence in a title or a data row may well contain "from" or "end".
    short = [title for title in map(read_title, titles) if len(title.qualifiers) <= (3 if title.sure else 1)]
    roles = {title.role or ("arrival" if title.is_bare_time else None) for title in short}
    roles |= {role for role, name in named.items() if is_named(titles, name) and not str(name).isdigit()}
    return "arrival" in roles and not (needs_end and roles.isdisjoint(("departure", "duration")))


def find_times(table: Table, named: Mapping[str, ColumnName], taken: Columns, *, needs_end: bool) -> dict[str, Columns]:
    """Return the arrival's columns, and the departure's or the duration's: by flags, else titles, else content.

    Whatever the titles say, plain numbers are not taken for the times while columns of dates stand unused.
    """
    if not table.width:
        raise _not_found({}, table, needs_end=needs_end)
    given = {role: find_named(table, named[role], f"{role}_column") for role in (*SIDES, "duration") if role in named}
    used = {*taken, *chain(*given.values())}
    every = columns_of(table)
    free = [column for column in every if column.index not in used]
    roles = _guess(given, free, every, needs_end=needs_end)
    numbers = _plain_numbers(roles, table)
    is_meant = numbers.keys() & given.keys() or all(column.title.name == side for side, column in numbers.items())
    if is_meant or not (dates := _unused_dates(roles, free)):
        return roles
    with suppress(InputError):
        others = [c for c in free if c.kind is not Kind.NUMBER or c.holds_moments or c.title.role not in SIDES]
        roles = _guess(given, others, every, needs_end=needs_end)
        titles = [main_column(table, roles[side]).title for side in numbers if side in roles]
        if all(title.role and not title.subject for title in titles) and not _plain_numbers(roles, table):
            return roles
    raise table.error(
        f"the titles point to the plain numbers in {table.labels(c.index for c in numbers.values())}, but there are "
        f"times in {table.labels(c.index for c in dates)}; "
        + Message("choose with {arrival_column}, and {departure_column} or {duration_column}")
    )


def _plain_numbers(roles: Mapping[str, Columns], table: Table) -> dict[str, Column]:
    """Return, by side, the columns of numbers that only their titles make out to be times."""
    columns = {side: main_column(table, roles[side]) for side in SIDES if side in roles}
    if evident_format([cell for column in columns.values() for cell in column.sample], titled_date=False):
        return {}
    return {
        side: column
        for side, column in columns.items()
        if column.kind is Kind.NUMBER and not column.has_numeric_times and not (column.part and roles[side][1:])
    }


def _unused_dates(roles: Mapping[str, Columns], free: Sequence[Column]) -> list[Column]:
    """Return the unused columns of dates and clock times, if they could tell when the jobs are present."""
    used = set(chain(*roles.values()))
    dates = [column for column in free if column.index not in used and column.holds_moments]
    if roles["arrival"][1:]:  # the numbers have a date, and so only other clock times for the same ends count
        return [c for c in dates if c.kind not in DAYS and c.title.role in SIDES and not c.title.subject]
    if len(dates) != 1:
        return dates
    title = dates[0].title  # alone, it may be the date of the export, or a call's number that looks like a date
    return (
        dates if not title.is_aside and (title.role or (dates[0].varies and dates[0].kind is not Kind.NUMBER)) else []
    )


def _guess(
    given: Mapping[str, Columns], free: Sequence[Column], every: Sequence[Column], *, needs_end: bool
) -> dict[str, Columns]:
    """Return the roles that flags give, and the others from among the free columns."""
    roles, table = dict(given), every[0].table
    _add_by_title(roles, free, every)
    if len(roles) < 2:
        _add_by_content(roles, free, table)
    if not roles and not needs_end:
        _add_bare_arrival(roles, free)
    if "arrival" not in roles or (needs_end and len(roles) < 2):
        raise _not_found(roles, table, needs_end=needs_end)
    spare = [column for column in free if (column.index,) not in roles.values()]
    for side in SIDES:
        if len(roles.get(side, ())) == 1:
            time = every[roles[side][0]]
            roles[side] = with_other_parts(time, side, spare, named=side in given)
            if time.title.is_bare_time and time.kind in DAYS and len(roles[side]) > 1:
                spare.append(time)  # a plain "Date" serves the departure too
    return roles


def _not_found(roles: Mapping[str, Columns], table: Table, *, needs_end: bool) -> InputError:
    has = f"its columns are {list_columns(table)}" if table.titles else f"it has no header, and {table.width} column(s)"
    if "arrival" in roles:
        return table.error(
            Message(
                "found no departure column; {}. Give {departure_column} or {duration_column} a title or a column's "
                "number, or give all jobs one {default_stay}",
                has,
            )
        )
    missing = listed([option(f"{side}_column") for side in SIDES[: 1 if roles or not needs_end else 2]])
    return table.error(f"found no arrival column; {has}. " + Message("Give {} a title or a column's number", missing))


def _add_by_title(roles: dict[str, Columns], free: Sequence[Column], every: Sequence[Column]) -> None:
    def chosen() -> Column | None:
        return next((main_column(every[0].table, columns) for columns in roles.values()), None)

    if "arrival" not in roles and (
        arrival := _best("arrival", _with_matching_titles(chosen(), "arrival", free), every)
    ):
        roles["arrival"] = (arrival.index,)
    if roles.keys().isdisjoint(("departure", "duration")):
        departure = _best("departure", _with_matching_titles(chosen(), "departure", free), every)
        is_firm = departure and departure.sample and (departure.title.sure or departure.kind in DATED)
        if not is_firm and (duration := _duration(_with_matching_titles(chosen(), "duration", free), every)):
            roles["duration"] = (duration.index,)
        elif departure:
            roles["departure"] = (departure.index,)
    if roles and "arrival" not in roles:
        _add_bare_arrival(roles, free)


def _add_bare_arrival(roles: dict[str, Columns], free: Sequence[Column]) -> None:
    """Take a column with a title such as "Date" or "Time" for the arrival."""
    bare = [column for column in free if column.title.is_bare_time and column.kind is not Kind.TEXT]
    finest = [column for column in bare if column.kind not in DAYS and not column.title.names_a_date] or bare
    dates = [column for column in finest if column.kind in DATED]
    if arrival := only_one(
        dates if len(dates) == 1 else finest, "the arrival", Message("choose with {arrival_column}")
    ):
        roles["arrival"] = (arrival.index,)


def _with_matching_titles(other: Column | None, role: str, free: Sequence[Column]) -> list[Column]:
    """Return the columns titled for the role that suit the other end: "Clock out" for "Clock in", not "Break end"."""
    titled = [column for column in free if column.title.role == role]
    plain = [column for column in titled if not column.title.is_aside]
    if not other:
        return plain if any(column.kind is not Kind.TEXT for column in plain) else titled
    alike = [column for column in titled if column.title.subject == other.title.subject]
    if other.title.subject and any(column.kind is not Kind.TEXT for column in alike):
        return alike
    if role in SIDES and other.title.role and not other.title.sure and any(c.kind is other.kind for c in alike):
        return alike
    return titled if other.title.is_aside else plain


def _best(side: str, titled: Sequence[Column], every: Sequence[Column]) -> Column | None:
    ranks = {
        column: rank for column in titled if column.part not in ("half", "zone") and (rank := _rank(column, every))
    }
    best = [column for column, rank in ranks.items() if rank == max(ranks.values())]
    if len({column.title.subject for column in best}) == 1 and all(column.part in _FINEST_FIRST for column in best):
        finest = min((str(column.part) for column in best), key=_FINEST_FIRST.index)
        best = [column for column in best if column.part == finest]
    # "Start date" does not compete with "Start time", because it will be joined to it.
    timed = [column for column in best if column.kind in (Kind.CLOCK, Kind.DATETIME)]
    timed = [column for column in timed if not column.title.names_a_date or column.title.names_a_time] or timed
    if len(whole := [column for column in timed if column.kind is Kind.DATETIME]) == 1:
        timed = whole
    undated = [column for column in best if column.kind not in DAYS and not column.title.names_a_date]
    dates = [column for column in best if column.kind is Kind.DATE]
    return only_one(timed or undated or dates or best, f"the {side}", "choose with " + option(f"{side}_column"))


def _rank(column: Column, every: Sequence[Column]) -> int:
    """Return how surely the column holds the time that its title suggests; 0 if it does not."""
    title, kind = column.title, column.kind
    if title.sure and not title.qualifiers:
        # With unreadable times it is still the column meant, and its faults should be heard of.
        has_digits = any(character.isdigit() for cell in column.sample for character in cell)
        return 6 if kind is not Kind.TEXT else 5 if has_digits else 1
    paired = not title.qualifiers or any(
        other.title.role not in (None, title.role) and other.title.qualifiers == title.qualifiers for other in every
    )
    if kind in DATED:
        return 4 if title.sure or paired else 0
    if kind is Kind.NUMBER or column.part == "month" or not column.table.rows:
        has_unit = title.sure and title.unit and len(title.qualifiers) == 1
        return (3 if title.sure else 2) if has_unit or (paired and NOT_TIMES.isdisjoint(title.qualifiers)) else 0
    return 1 if not title.qualifiers else 0


def _duration(titled: Sequence[Column], every: Sequence[Column]) -> Column | None:
    has_vehicles = any(VEHICLES.intersection(column.title.words) for column in every)
    candidates = [
        column
        for column in titled
        if not (
            has_vehicles
            and column.title.names_a_size
            and (column.kind is Kind.NUMBER or any(map(is_size, column.sample)))
        )
        and (column.title.sure or len(column.title.qualifiers) <= bool(column.title.unit))
        and (column.title.sure or any(map(is_duration, column.sample)))
    ]
    sure = [column for column in candidates if column.title.sure]
    return only_one(sure or candidates, "the duration", Message("choose with {duration_column}"))


def _add_by_content(roles: dict[str, Columns], free: Sequence[Column], table: Table) -> None:
    """Find the times by the kind of their cells. Numbers under unknown titles may be anything, and do not count."""
    if not table.titles and not roles and len(free) == 2:
        roles.update(arrival=(free[0].index,), departure=(free[1].index,))
        return
    of_kind = {kind: [column for column in free if column.kind is kind] for kind in Kind}
    ranges = [column for column in of_kind[Kind.RANGE] if _names_a_range(column)]
    if not roles and len(ranges) == 1:
        roles.update(dict.fromkeys(SIDES, (ranges[0].index,)))
        return
    pair = of_kind[Kind.DATETIME] or of_kind[Kind.CLOCK] or of_kind[Kind.DATE]
    if len(pair) == 1 and pair[0].kind is Kind.DATETIME:
        pair = sorted(pair + of_kind[Kind.DATE], key=lambda column: column.index)
    if not table.titles and not pair:
        pair = free[1:] if len(free) == 3 and free[2].kind is Kind.NUMBER else of_kind[Kind.NUMBER]
    if not table.titles and not table.laid_out and len(free) == 3:  # (id, arrival, departure) triples
        pair = free[1:]
    if len(pair) == 2:
        guess = {side: (column.index,) for side, column in zip(SIDES, pair, strict=True)}
        if all(guess.get(role) == columns for role, columns in roles.items()):
            roles.update(guess)


def _names_a_range(column: Column) -> bool:
    """Return whether a column of ranges holds times. Bare numbers such as 27-29 need a title that says so."""
    vouched = column.title.is_bare_time or column.title.name in ("interval", "span", "period", "slot")
    return vouched or any(":" in cell for cell in column.sample)
