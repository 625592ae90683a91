"""The rows of a plan that the jobs' period leaves out. Their jobs still take up room."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ...model.data.instance import Instance
from ...model.data.source import KeptPeriod, OtherJob
from ..columns.ids import name_key
from .identity import Rows
from .matching import Side, UndecidedError, match


def rows_outside_period(ids: Sequence[str], rows: Rows, jobs: Instance) -> dict[int, OtherJob]:
    """Return, by row, the job of each row that found no kept job and that is outside the period.

    The list's own times and width count where it has the job, and otherwise the row's, rounded outward to ticks.
    """
    if (period := jobs.source.period) is None:
        return {}
    strangers = [row for row, name in enumerate(ids) if name not in jobs.index]
    counts = Counter(job.id for job in period.others)
    by_id = {job.id: job for job in period.others if counts[job.id] == 1}
    found = {row: by_id[ids[row]] for row in strangers if ids[row] in by_id}
    if (rest := [row for row in strangers if row not in found]) and rows.stays:
        taken = {job.id for job in found.values()}
        found |= _by_name_and_times(rest, rows, [job for job in period.others if job.id not in taken], period, jobs)
    outside = {}
    for row in strangers:
        if job := found.get(row):
            outside[row] = job._replace(id=ids[row], width=rows.widths[row] if job.width is None else job.width)
        elif rows.stays and (stay := rows.stays[row]) and period.misses(*stay):
            outside[row] = OtherJob(ids[row], "", (math.floor(stay[0]), math.ceil(stay[1])), rows.widths[row])
    return outside


def _by_name_and_times(
    strangers: Sequence[int], rows: Rows, others: Sequence[OtherJob], period: KeptPeriod, jobs: Instance
) -> dict[int, OtherJob]:
    """Return the job of each of these rows that has one. A row without a name must itself be outside the period."""
    names = (rows.names if rows.are_numbered or jobs.is_numbered else rows.ids) or [""] * len(rows.points)
    known = [job.name if jobs.names and names is rows.names else job.id for job in others]
    stays, any_named = rows.stays or (), any(names)
    timed = [row for row in strangers if (stay := stays[row]) and (names[row] or period.misses(*stay))]
    planned = Side([name_key(names[row]) for row in timed], [stays[row] for row in timed])
    listed = Side([name_key(name) if any_named else "" for name in known], [job.stay for job in others])
    with suppress(UndecidedError):  # the rows' own times then count
        pairs = match(planned, listed, lambda ones, others: list(zip(ones, others, strict=False)))
        return {timed[row]: others[job] for row, job in pairs.items()}
    return {}


def obstacles_among(outside: Mapping[int, OtherJob], rows: Rows, jobs: Instance) -> Instance:
    """Return those of the jobs outside the period that have a position and meet a kept job, pinned where they are."""
    stays = [stay for stay in zip(jobs.arrivals, jobs.departures, strict=True) if stay[0] < stay[1]]
    # Every kept job reaches into the period, so one outside it meets some job if it meets their whole span.
    begin, end = min((stay[0] for stay in stays), default=0), max((stay[1] for stay in stays), default=0)
    found, pins, lines = dict[str, OtherJob](), {}, {}
    for row, job in outside.items():
        if (point := rows.points[row]) and max(job.stay[0], begin) < min(job.stay[1], end):
            name = f"{job.id} (entry {row + 1} of the plan)" if job.id in found else job.id
            found[name], pins[name] = job, point
            lines |= {name: (line,)} if rows.lines and (line := rows.lines[row]) else {}
    return Instance(
        tuple(found),
        tuple(job.stay[0] for job in found.values()),
        tuple(job.stay[1] for job in found.values()),
        tick=jobs.tick,
        pins=pins,
        lines=lines,
        widths={name: job.width for name, job in found.items() if job.width and jobs.widths},
        time_kind=jobs.time_kind,
    )
