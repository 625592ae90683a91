"""Reading the time of --now on the clock of the jobs."""

from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from typing import Any

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.messages import Message, mentions
from ...model.data.numbers import exact
from ...model.data.wording import quoted
from ..cells.python_values import cell_text
from ..jobs import read_jobs
from ..times.clocks import utc_offset
from ..times.datetimes import NO_YEAR


def read_now(value: Any, jobs: Instance) -> Fraction | None:
    """Return the time, counted as `Moment.time` is.

    A date has its day and month in the jobs' order, and without a zone it is on the clock of the nearest job.
    """
    if not len(jobs):
        return None
    text, kind, time, clock = cell_text(value), None, Fraction(0), None
    lacks_year = NO_YEAR in jobs.source.notices
    with suppress(InputError):
        if jobs.time_kind == "number":
            return exact(text, "now")
        moment = read_jobs({"arrival": [text], "departure": [text]}, date_order=jobs.source.date_order)
        is_doubted = any(mentions(notice, "date_order") for notice in moment.source.notices)
        is_order_known = not is_doubted or text.count(".") >= 2  # day first
        if is_order_known and (NO_YEAR in moment.source.notices) == lacks_year:
            kind, time, clock = moment.time_kind, moment.arrivals[0] * moment.tick, moment.clock
    if jobs.clock and not clock and (kind, jobs.time_kind) in (("date", "utc"), ("clock", "clock")):
        return time - _offset_near(time, jobs)
    if kind != jobs.time_kind:
        example = jobs.spell_time(min(jobs.arrivals))
        example = f"{datetime.fromisoformat(example[:16]):%d %b %H:%M}" if lacks_year else example
        raise InputError(
            Message("{now} is {}; write it as the jobs' times are, such as {}", quoted(text), repr(example))
        )
    return time


def _offset_near(time: Fraction, jobs: Instance) -> int:
    """Return the offset from UTC on the clock of the job that arrives nearest to the time."""
    ticks, source = round(time / jobs.tick), jobs.source
    job = min(range(len(jobs)), key=lambda job: abs(jobs.arrivals[job] - ticks))
    return utc_offset([source.rows[job][column] for column in source.roles.get("arrival", ())], time)
