"""Reading the time of --now on the clock of the jobs."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.numbers import exact
from ...model.data.wording import quoted
from ..cells.python_values import cell_text
from ..cells.timestamps import read_timestamp
from ..jobs import read_jobs
from ..report import CellError


def read_now(value: Any, jobs: Instance) -> Fraction | None:
    """Return the time, counted as `Moment.time` is.

    A date has its day and month in the jobs' order, and without a zone it is on the clock of the nearest job.
    """
    if not len(jobs):
        return None
    text, kind, time = cell_text(value), None, Fraction(0)
    with suppress(InputError):
        if jobs.time_kind == "number":
            return exact(text, "--now")
        moment = read_jobs({"arrival": [text], "departure": [text]}, date_order=jobs.source.date_order)
        is_order_guessed = any("--date-order" in notice for notice in moment.source.notices)
        if not is_order_guessed or text.count(".") >= 2:  # points between the numbers mean day first
            kind, time = moment.time_kind, moment.arrivals[0] * moment.tick
    if (kind, jobs.time_kind) == ("date", "utc"):
        return time - _offset_near(time, jobs)
    if kind != jobs.time_kind:
        example = jobs.spell_time(min(jobs.arrivals))
        raise InputError(f"--now is {quoted(text)}; write it as the jobs' times are, such as {example!r}")
    return time


def _offset_near(time: Fraction, jobs: Instance) -> int:
    """Return the offset from UTC with which the arrival nearest to the time is written, or else 0."""
    ticks, source = round(time / jobs.tick), jobs.source
    job = min(range(len(jobs)), key=lambda job: abs(jobs.arrivals[job] - ticks))
    with suppress(CellError):
        cells = [source.rows[job][column].strip() for column in source.roles.get("arrival", ())]
        return read_timestamp(" ".join(cells)).offset or 0
    return 0
