"""Pairing a plan's rows with jobs by their names and the nearest times, in O(n log n)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

Time = int | Fraction
Stay = tuple[Time, Time]
Pair = tuple[int, int]
"""A row and a job."""
PairEquals = Callable[[list[int], list[int]], list[Pair]]
"""Pairs as many as possible of rows and jobs that names and times do not tell apart."""

NEIGHBOURS = 4
"""A job whose times changed is compared with this many free rows of its name on either side of its arrival."""


class Side(NamedTuple):
    """The name and the stay of each row, or of each job."""

    names: Sequence[str]
    stays: Sequence[Stay | None]


class UndecidedError(Exception):
    """It cannot be told which job this row is."""

    def __init__(self, row: int) -> None:
        self.row = row


def match(rows: Side, jobs: Side, pair_equals: PairEquals) -> dict[int, int]:
    """Return the job of each row that has one. Within a name, equal times pair first, and then the nearest."""
    rows_named, jobs_named = _grouped(range(len(rows.names)), rows.names), _grouped(range(len(jobs.names)), jobs.names)
    pairs: dict[int, int] = {}
    for name, own_rows in rows_named.items():
        own_jobs = jobs_named.get(name, ())
        if len(own_rows) == len(own_jobs) == 1:
            pairs[own_rows[0]] = own_jobs[0]
        elif own_jobs:
            rows_at, jobs_at = _grouped(own_rows, rows.stays), _grouped(own_jobs, jobs.stays)
            if None in rows_at:
                raise UndecidedError(rows_at[None][0])
            pairs.update(_match_times(rows_at, jobs_at, pair_equals, is_named=bool(name)))
    return pairs


def _grouped(items: Sequence[int], keys: Sequence[object]) -> dict:
    groups = defaultdict(list)
    for item in items:
        groups[keys[item]].append(item)
    return groups


def _match_times(
    rows_at: dict[Stay, list[int]], jobs_at: dict[Stay, list[int]], pair_equals: PairEquals, *, is_named: bool
) -> Iterator[Pair]:
    """Yield the pairs of one name. Of two rows equally near, the earlier is taken if the other finds a job too."""

    def take(planned: Stay, actual: Stay) -> list[Pair]:
        rows, jobs = rows_at.pop(planned), jobs_at.pop(actual)
        if len(rows) == len(jobs) == 1:
            return [(rows[0], jobs[0])]
        pairs = pair_equals(rows, jobs)
        for at, stay, items, paired in (
            (rows_at, planned, rows, dict(pairs)),
            (jobs_at, actual, jobs, {j for _, j in pairs}),
        ):
            if rest := [item for item in items if item not in paired]:
                at[stay] = rest
        return pairs

    first_row = {stay: rows[0] for stay, rows in rows_at.items()}
    for stay in [stay for stay in rows_at if stay in jobs_at]:
        yield from take(stay, stay)
    if not (rows_at and jobs_at):
        return
    row_distance, job_distance, ties = {}, {}, []
    for distance, planned, actual in _candidates(sorted(rows_at), list(jobs_at), sorted(first_row), is_named):
        if planned in rows_at and actual in jobs_at:
            row_distance[planned] = job_distance[actual] = distance
            yield from take(planned, actual)
        elif planned in rows_at and job_distance[actual] == distance:
            ties.append((rows_at, planned, planned))
        elif actual in jobs_at and row_distance[planned] == distance:
            ties.append((jobs_at, actual, planned))
    for free, loser, planned in ties:
        if loser in free:
            raise UndecidedError(first_row[planned])


def _candidates(
    free: list[Stay], changed: list[Stay], every: list[Stay], is_named: bool
) -> list[tuple[Time, Stay, Stay]]:
    """Return the planned and actual stays that may be one job, nearest first.

    If a whole other call of the name lies between the two, the row's call is gone and the job's is new. Without names
    any long delay passes other jobs, so there a stay of the same length still counts.
    """

    def passes_another(planned: Stay, actual: Stay) -> bool:
        earlier, later = sorted((planned, actual))
        place = bisect_left(every, (earlier[1],))
        return place < len(every) and every[place] != planned and every[place][1] <= later[0]

    found = []
    for actual in changed:
        place = bisect_left(free, actual)
        for planned in free[max(place - NEIGHBOURS, 0) : place + NEIGHBOURS]:
            early, late = actual[0] - planned[0], actual[1] - planned[1]
            if (early == late and not is_named) or not passes_another(planned, actual):
                found.append((abs(early) + abs(late), planned, actual))
    return sorted(found)
