"""Which job each row of a plan is. An id says so, but a row's number does not: lists change order from day to day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import repeat
from operator import itemgetter

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.messages import Message
from ...model.data.placement import Point
from ...model.data.source import Source
from ...model.data.wording import counted, quoted
from ..columns.ids import are_unique, match_ids, name_key, share_names
from .equal_rows import pair_equal_rows
from .matching import Side, Stay, UndecidedError, match
from .telling_column import has_guessed_names, telling_column

NUMBERS_ONLY = "the plan holds only row numbers, so it is right only if the jobs are still in the same order"
_REMEDY = Message("give the jobs and the plan a column of unique ids, and name it with {id_column}")


@dataclass(frozen=True, kw_only=True)
class Rows:
    """What a plan says about each of its rows."""

    source: Source
    ids: Sequence[str] | None
    """None if it has no column that could hold the jobs' ids."""
    names: Sequence[str] | None
    """None if it has no names like those of the jobs."""
    ids_may_repeat: bool
    """Whether the ids are really names, so that a repeated one is another call and not a row given twice."""
    points: Sequence[Point | None]
    widths: Sequence[Fraction | None]
    read_stays: Callable[[], Sequence[Stay | None] | None]
    read_column: Callable[[str], Sequence[str] | None] = lambda _: None
    """Returns the plan's cells under a title of the jobs' table, if it has that column."""
    lines: Sequence[str | None] = ()
    """Empty if it names no lines."""

    @cached_property
    def stays(self) -> Sequence[Stay | None] | None:
        """In the ticks of the jobs. They are read only if they are needed."""
        return self.read_stays()

    @cached_property
    def are_numbered(self) -> bool:
        return self.ids is None or all(map(str.isdigit, filter(None, self.ids)))


def identify(rows: Rows, jobs: Instance, note: Callable[[str], None], now: Fraction | None) -> Sequence[str]:
    """Return the id of each row's job. A row that has none gets an id that is no job's.

    Raises `InputError` if the rows or the jobs are numbered and it cannot be told, if no row finds a job, or if
    the row of a job that has arrived by `now` is in doubt.
    """
    if telling := telling_column(rows.names or (None if rows.are_numbered else rows.ids), rows.read_column, jobs):
        note(f"told the plan's rows apart by column {quoted(telling.title)}")
        ids = _by_name_and_times(rows, telling.planned, telling.listed, jobs, note)
        is_sure = are_unique(telling.planned) and are_unique(telling.listed)
    else:
        ids = _by_ids_or_names(rows, jobs, note)
        names = rows.names if jobs.is_numbered else None
        is_sure = names is not None and are_unique(names) and are_unique([*jobs.names.values()])
    if now is not None and not is_sure and has_guessed_names(jobs):
        _ensure_arrived_stay(ids, rows, jobs, now)
    return ids


def _by_ids_or_names(rows: Rows, jobs: Instance, note: Callable[[str], None]) -> Sequence[str]:
    if jobs.is_numbered or rows.ids is None or _numbers_mislead(rows, jobs):
        if rows.names is not None and jobs.names:
            return _by_name_and_times(rows, rows.names, [jobs.names[name] for name in jobs.ids], jobs, note)
        if rows.stays is not None and any(rows.stays):
            return _by_name_and_times(rows, [""] * len(rows.points), [""] * len(jobs), jobs, note)
        return _by_number(rows, jobs, note)
    if rows.are_numbered and rows.names and not jobs.names and share_names(rows.names, jobs.ids):
        return _by_name_and_times(rows, rows.names, jobs.ids, jobs, note)
    if rows.ids_may_repeat and _repeats_at_other_times(rows, rows.ids):
        return _by_name_and_times(rows, rows.ids, jobs.ids, jobs, note)
    ids = match_ids(rows.ids, jobs.ids, note)
    return _ensure_found(ids, rows, jobs) if rows.are_numbered else ids


def _ensure_arrived_stay(ids: Sequence[str], rows: Rows, jobs: Instance, now: Fraction) -> None:
    """Raise `InputError` if a job that has arrived got its row by a guessed name, and its times point to another place.

    Such a job is held where its row has it, so a wrong row would move it without a word.
    """
    if not rows.stays:
        return
    stays, row_of = list(zip(jobs.arrivals, jobs.departures, strict=True)), {name: row for row, name in enumerate(ids)}
    # Where names repeat they may well be berths, and then the arrival alone is reason for doubt.
    moment = itemgetter(0) if jobs.is_numbered else itemgetter(0, 1)
    times = [stay and moment(stay) for stay in rows.stays]
    astray = {
        time: row
        for row, time in enumerate(times)
        if rows.points[row] and (ids[row] not in jobs.index or moment(stays[jobs.index[ids[row]]]) != time)
    }
    for name, stay in zip(jobs.ids, stays, strict=True):
        own, other = row_of.get(name), astray.get(moment(stay))
        if other is None or stay[0] * jobs.tick > now:
            continue
        if own is None or (times[own] != moment(stay) and rows.points[own] != rows.points[other]):
            raise InputError(
                f"{rows.source.locate(other)}this row has the times of {jobs.label(name)}, which has arrived, but "
                "another name, so it cannot be told where that job lies; " + _REMEDY
            )


def _numbers_mislead(rows: Rows, jobs: Instance) -> bool:
    """Return whether the jobs' ids may only count a list's rows, and the plan gives some of them to other calls.

    A list may have been sorted or thinned out since it was numbered, so any small numbers may be a count.
    """
    source = jobs.source
    if not (jobs.names and rows.names and rows.ids and rows.are_numbered) or "id_column" in source.reading:
        return False
    if not all(name.isascii() and name.isdigit() and len(name) < 10 for name in jobs.ids):
        return False
    return max(map(int, jobs.ids)) <= 2 * max(source.row_numbers) and _gives_numbers_to_other_calls(rows, jobs)


def _gives_numbers_to_other_calls(rows: Rows, jobs: Instance) -> bool:
    """Return whether some row's number is that of another call among the jobs. A call may merely have a new name."""
    assert rows.ids and rows.names
    names, entries = set(jobs.names.values()), list(zip(rows.ids, rows.names, strict=True))
    if len(names) == len(jobs) and all(jobs.names.get(number, name) == name for number, name in entries):
        return False
    stays = dict(zip(jobs.ids, zip(jobs.arrivals, jobs.departures, strict=True), strict=True))
    calls = {(jobs.names[job], stay) for job, stay in stays.items()}

    def is_another(number: str, name: str, stay: Stay | None) -> bool:
        own_name, has_own_times = jobs.names.get(number, name), stay is not None and stay == stays.get(number)
        if name != own_name and name_key(name) != name_key(own_name):
            return name in names or not has_own_times
        return (name, stay) in calls and not has_own_times

    return any(map(is_another, rows.ids, rows.names, rows.stays or repeat(None)))


def _repeats_at_other_times(rows: Rows, ids: Sequence[str]) -> bool:
    distinct = len(set(ids))
    return distinct < len(ids) and rows.stays is not None and distinct < len(set(zip(ids, rows.stays, strict=True)))


def _by_number(rows: Rows, jobs: Instance, note: Callable[[str], None]) -> Sequence[str]:
    """Return the ids of a plan that has neither names nor times: its own, or else those of the jobs in order."""
    is_file = bool(rows.source.name)
    if rows.ids is not None:
        ids = _ensure_found(match_ids(rows.ids, jobs.ids, note), rows, jobs)
        if ids and (is_file or jobs.names):
            note(NUMBERS_ONLY)
        return ids
    if len(rows.points) != len(jobs):
        given, needed = counted(len(rows.points), "position"), counted(len(jobs), "job")
        raise InputError(f"{rows.source.locate()}found {given} without ids for {needed}; give an id with each position")
    if is_file:
        note("the positions have no ids, and were taken to be in the order of the jobs")
    return jobs.ids


def _by_name_and_times(
    rows: Rows, names: Sequence[str], known: Sequence[str], jobs: Instance, note: Callable[[str], None]
) -> Sequence[str]:
    form, is_named = cache(name_key), any(known)
    planned = Side(list(map(form, names)), rows.stays or [None] * len(names))
    actual = Side(list(map(form, known)), list(zip(jobs.arrivals, jobs.departures, strict=True)))
    try:
        pairs = match(planned, actual, partial(pair_equal_rows, instance=jobs, points=rows.points, widths=rows.widths))
    except UndecidedError as error:
        name, stay = names[error.row], planned.stays[error.row]
        reason = "another is as near in time" if stay else "the row has no times that can be read"
        raise InputError(
            f"{rows.source.locate(error.row)}cannot tell which {f'call of {quoted(name)}' if name else 'job'} this is, "
            f"since {reason}; " + _REMEDY
        ) from None
    numbers = rows.source.row_numbers or range(1, len(names) + 1)
    ids = [
        jobs.ids[pairs[row]] if row in pairs else f"{name} (row {numbers[row]} of the plan)".lstrip()
        for row, name in enumerate(names)
    ]
    changed = sum(planned.stays[row] not in (None, actual.stays[job]) for row, job in pairs.items())
    is_renumbered = ids != list(rows.ids or jobs.ids)
    if not is_named and is_renumbered and 2 * changed > len(pairs):
        raise InputError(
            f"{rows.source.locate()}the rows have no names, and most of their times have changed; " + _REMEDY
        )
    if pairs and is_renumbered:
        by = " and ".join(["name"] * is_named + ["times"] * (rows.stays is not None))
        other_times = f", {changed:,} of them at other times" if changed else ""
        note(f"matched {len(pairs):,} of the plan's {counted(len(ids), 'row')} to the jobs by {by}{other_times}")
    return _ensure_found(ids, rows, jobs)


def _ensure_found(ids: Sequence[str], rows: Rows, jobs: Instance) -> Sequence[str]:
    if any(rows.points) and len(jobs) and jobs.index.keys().isdisjoint(ids):
        raise InputError(f"{rows.source.locate()}no row finds a job, such as {jobs.label(jobs.ids[0])}; " + _REMEDY)
    return ids
