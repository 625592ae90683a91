"""Point out the rows whose times can be read, but are often written to mean another day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from ...model.data.time_units import DAY, HOUR
from ...model.data.wording import counted, quoted
from ..cells.timestamps import read_timestamp
from ..columns.lookup import Columns
from ..report import CellError, Report
from .integer_times import Stays

DAWN, MORNING, EVENING = 6 * HOUR, 9 * HOUR, 18 * HOUR
LONGEST_INTERVAL = 2 * HOUR
"""A job follows on from another if it begins no later than this after the other's end."""


def note_bare_departures(stays: Stays, roles: Mapping[str, Columns], report: Report) -> None:
    """Mention departures that are only a date while others have a clock time, since the place is free from 00:00."""
    if stays.kind not in ("date", "utc") or len(roles.get("departure", ())) != 1:
        return
    cells = report.table.cells(roles["departure"][0])
    distinct = set(cells)
    bare = {cell for cell in distinct if ":" not in cell and _has_clock(cell) is False}
    if not bare or not any(map(_has_clock, distinct - bare)):
        return
    rows = [row for row, cell in enumerate(cells) if cell in bare and report.keeps(row)]
    if not report.table.laid_out:  # a calendar gives an all-day event two dates, and means the midnights
        rows = [row for row in rows if _has_clock(report.value(row, roles["arrival"]))]
    if rows:
        report.note(
            f"a departure without a clock time, such as {quoted(cells[rows[0]].strip())}, frees the place at 00:00 on "
            f"that day ({report.rows(rows)}); to keep it longer, add the time, such as 24:00"
        )


def _has_clock(cell: str) -> bool | None:
    """Return whether the cell has a clock time, or None if it is no time at all."""
    with suppress(CellError):
        return read_timestamp(cell).second is not None if any(map(str.isdigit, cell)) else None
    return None


def note_small_hours(stays: Stays, roles: Mapping[str, Columns], report: Report) -> None:
    """Mention jobs that begin after midnight but stand under the evening's day, as a festival lists its sets.

    They must follow on from that evening's jobs, and be listed after them. In any other order, some must have no
    evening before them, and no job may begin in the early morning.
    """
    if stays.kind != "clock" and (stays.kind == "number" or len(roles["arrival"]) == 1):
        return
    scale, days = stays.tick.denominator, defaultdict[int, list[tuple[int, int, int]]](list)
    for row in filter(report.keeps, range(len(stays.arrivals))):
        day, begin = divmod(stays.arrivals[row] // scale, DAY)
        days[day].append((begin, stays.departures[row] // scale - day * DAY, row))
    nights = {day: dict(_following_the_evening(jobs)) for day, jobs in days.items()}
    late = {row: is_later for night in nights.values() for row, is_later in night.items()}
    lacks_eve = any(night and all(job[0] < EVENING for job in days.get(day - 1, ())) for day, night in nights.items())
    has_lull = not any(DAWN <= begin < MORNING for jobs in days.values() for begin, _, _ in jobs)
    if late and ((lacks_eve and has_lull) or all(late.values())):
        report.note(
            f"{counted(len(late), 'job')} in the small hours came before the evening of the same day "
            f"({report.rows(sorted(late))}); if the night after is meant, give the next day, or write 24:30 for 00:30"
        )


def _following_the_evening(jobs: Sequence[tuple[int, int, int]]) -> Iterator[tuple[int, bool]]:
    """Yield each row of one day that would continue its evening a day later, and whether it is listed after that."""
    evening = [(end, row) for begin, end, row in jobs if begin >= EVENING and end <= DAY + DAWN]
    if not evening:
        return
    latest, first_row = max(evening)[0], min(row for _, row in evening)
    for begin, end, row in sorted(job for job in jobs if job[0] < DAWN and job[1] <= MORNING):
        if begin + DAY <= latest + LONGEST_INTERVAL:
            latest = max(latest, end + DAY)
            yield row, row > first_row
