"""The times of a plan's rows, by which rows of one name are told apart."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from ...model.data.errors import InputError
from ...model.data.instance import EPOCH, Instance
from ...model.data.numbers import exact
from ..cells.dates import DATE_ORDERS
from ..cells.titles import key_of
from ..columns.lookup import Columns
from ..jobs import read_jobs
from ..output.json_results import STAY_KEYS
from ..table import Table
from .matching import Stay, Time

_TIME_ROLES = ("arrival", "departure", "duration")
_TIME_KEYWORDS = ("duration_unit", "date_order", "hold_after", "default_stay")
_DATED = ("date", "utc")
_NUMERIC_DATE = re.compile(r"\b\d\d?[/.-]\d\d?[/.-]\d")
_MICROSECOND = timedelta(microseconds=1)
_ROW_TITLE = "elbowroom row"


def stays_of_jobs(planned: Instance, jobs: Instance) -> list[Stay] | None:
    """Return the stays of a plan's own jobs in the ticks of `jobs`, or None if only one of the two has dates."""
    if (planned.time_kind in _DATED) != (jobs.time_kind in _DATED):
        return None
    factor = _simplest(planned.tick / jobs.tick)
    return [(first * factor, last * factor) for first, last in zip(planned.arrivals, planned.departures, strict=True)]


def stays_of_rows(table: Table, used: Columns, jobs: Instance) -> list[Stay | None] | None:
    """Return each row's stay in the ticks of `jobs`, or None if the columns that are not `used` hold no times."""
    if set(STAY_KEYS) <= set(table.titles):
        return _stated_stays(table, jobs)
    columns = [column for column in range(table.width) if column not in used]
    if not table.titles or len(columns) < 2:
        return None
    titles = [table.titles[column] for column in columns]
    rows = [[str(number), *map(row.__getitem__, columns)] for number, row in enumerate(table.rows)]
    data, arrivals = {"columns": [_ROW_TITLE, *titles], "data": rows}, set(jobs.arrivals)
    best, most_shared = None, -1
    for keywords in _ways_to_read(table, titles, jobs):
        with suppress(InputError):
            planned = read_jobs(data, id_column=_ROW_TITLE, skip_invalid=True, **keywords)
            stays = stays_of_jobs(planned, jobs)
            if stays and (shared := sum(first in arrivals for first, _ in stays)) > most_shared:
                best, most_shared = dict(zip(planned.ids, stays, strict=True)), shared
        if 2 * most_shared > min(len(rows), len(jobs)):
            break
    return None if best is None else [best.get(row[0]) for row in rows]


def _ways_to_read(table: Table, titles: list[str], jobs: Instance) -> Iterator[Mapping[str, Any]]:
    """Yield keywords for `read_jobs`: first those that read the jobs, then others for a spreadsheet's dates."""
    source, present = jobs.source, set(map(key_of, titles))
    shared = {key: value for key, value in source.reading.items() if key in _TIME_KEYWORDS}
    own = {role: [source.columns[k] for k in source.roles[role]] for role in _TIME_ROLES if role in source.roles}
    ways: list[dict[str, Any]] = [shared]
    if own and all(key_of(title) in present for names in own.values() for title in names):
        ways.insert(0, shared | {f"{role}_column": "+".join(names) for role, names in own.items()})
    yield from ways
    if any(_NUMERIC_DATE.search(cell) for row in table.sampled().rows for cell in row):
        yield from (ways[0] | {"date_order": order} for order in DATE_ORDERS)


def _stated_stays(table: Table, jobs: Instance) -> list[Stay | None]:
    """Return the stays that elbowroom wrote into JSON."""
    scale = _simplest(1 / jobs.tick)
    firsts, lasts = ((stated_time(cell, jobs) for cell in table.cells(table.titles.index(key))) for key in STAY_KEYS)
    return [
        None if first is None or last is None else (_simplest(first * scale), _simplest(last * scale))
        for first, last in zip(firsts, lasts, strict=True)
    ]


def stated_time(text: str, jobs: Instance) -> Time | None:
    """Return a time that elbowroom wrote into JSON, counted as `Moment.time` is, if it is of the jobs' kind."""
    with suppress(ValueError, TypeError):
        if jobs.time_kind not in _DATED:
            return int(text) if text.isdigit() else exact(text, "a time")
        if "T" in text:
            count = (datetime.fromisoformat(text.removesuffix("Z")) - EPOCH) // _MICROSECOND
            return Fraction(count, 10**6) if count % 10**6 else count // 10**6
    return None


def _simplest(value: Time) -> Time:
    """Return a whole number as an integer, with which the matching is many times faster."""
    return value.numerator if value.denominator == 1 else value
