"""Keep only the jobs that are present in the period that --period gives."""

import math
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from ...model.data.errors import InputError
from ...model.data.instance import TimeKind
from ...model.data.messages import Message, option
from ...model.data.source import KeptPeriod
from ...model.data.wording import counted, quoted
from ..columns.lookup import Columns
from ..report import Report
from ..table import Table
from .clocks import has_zone, utc_offset
from .integer_times import Stays
from .joining import wall_clock
from .stays import read_stays

_KIND_NAMES = {"number": "plain numbers", "clock": "clock times", "date": "dates", "utc": "dates with a time zone"}


class Period(NamedTuple):
    """The times from `begin` up to but not including `end`, counted as an `Instance` of this kind counts them."""

    begin: Fraction
    end: Fraction
    kind: TimeKind
    has_zone: bool = False

    @classmethod
    def of(cls, begin: str, end: str, date_order: str | None = None) -> "Period":
        """Read the two ends as the arrival and the departure of one job, so that every spelling of a time works."""
        report = Report(Table(name=option("period"), titles=("FROM", "TO"), rows=[(begin, end)], row_numbers=[1]))
        stays = read_stays({"arrival": (0,), "departure": (1,)}, report, None, date_order)
        if report.faults or stays.arrivals == stays.departures:
            raise InputError(
                Message(
                    "{period} is {} to {}; give two numbers, two clock times or two dates such as 2026-05-04 or "
                    "'2026-05-04 06:00', the earlier first",
                    quoted(begin),
                    quoted(end),
                )
            )
        return cls(stays.arrivals[0] * stays.tick, stays.departures[0] * stays.tick, stays.kind, has_zone(stays))

    def dates(self) -> tuple[datetime, datetime]:
        """Return the ends without a zone: in UTC if the kind is "utc", and otherwise on the file's own clock."""
        if self.kind not in ("date", "utc"):
            raise InputError(
                Message("{period} is in {}; give two dates, such as 2026-05-04 2026-05-11", _KIND_NAMES[self.kind])
            )
        return wall_clock(math.floor(self.begin)), wall_clock(math.floor(self.end))


def keep_period(period: Period, stays: Stays, roles: Mapping[str, Columns], report: Report) -> KeptPeriod | None:
    """Leave out the rows whose jobs are never present in the period. A row with unreadable times stays a bad row."""
    rows = [row for row in range(len(stays.arrivals)) if row not in report.faults]
    if not rows:
        return None
    arrivals, departures = stays.arrivals, stays.departures
    first, last = (
        quoted(report.value(choose(rows, key=arrivals.__getitem__), roles["arrival"])) for choose in (min, max)
    )
    begin, end = period.begin / stays.tick, period.end / stays.tick
    is_local = (period.kind, stays.kind) in (("date", "utc"), ("clock", "clock")) and not period.has_zone
    if is_local and has_zone(stays):  # an end without a zone is on the clock of the nearest job
        nearest = [min(rows, key=lambda row, time=int(time): abs(arrivals[row] - time)) for time in (begin, end)]
        cells = ([report.table.rows[row][column] for column in roles["arrival"]] for row in nearest)
        before, after = (offset / stays.tick for offset in map(utc_offset, cells, (period.begin, period.end)))
        begin, end = begin - before, end - after
    elif period.kind != stays.kind:
        raise report.table.error(
            Message(
                "its times are {}, but {period} is in {}; write FROM and TO like {}",
                _KIND_NAMES[stays.kind],
                _KIND_NAMES[period.kind],
                first,
            )
        )
    begin, end = (int(time) if time.denominator == 1 else time for time in (begin, end))  # integers compare faster
    kept = KeptPeriod(begin, end)
    outside = {row for row in rows if kept.misses(arrivals[row], departures[row])}
    if len(outside) == len(rows):
        raise report.table.error(
            Message("no job is present in the {period}; give one near the arrivals, {} to {}", first, last)
        )
    report.left_out |= outside
    report.note(
        Message("{period} keeps {}, and leaves out {}", counted(len(rows) - len(outside), "job"), f"{len(outside):,}")
    )
    return kept
