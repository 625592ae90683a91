"""Where jobs or a placement came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from fractions import Fraction
from typing import Any, NamedTuple


class OtherJob(NamedTuple):
    """A job of the list that the period left out. Its id has not been checked, and may be repeated."""

    id: str
    name: str
    stay: tuple[int, int]
    width: Fraction | None


class KeptPeriod(NamedTuple):
    """The period that the jobs were kept for, in their ticks."""

    begin: int | Fraction
    end: int | Fraction
    others: Sequence[OtherJob] = ()

    def misses(self, arrival: int | Fraction, departure: int | Fraction) -> bool:
        """Return whether a job with this stay is never present in the period."""
        return arrival >= self.end or (departure <= self.begin and arrival < self.begin)


@dataclass(frozen=True, eq=False)
class Source:
    """The file and rows that data was read from. Messages cite them, and an output table repeats the cells."""

    name: str = ""
    row_numbers: Sequence[int] = ()
    """Each entry's row in the file, as an editor or a spreadsheet numbers it."""
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    """Each entry's cells as the user spelled them."""
    roles: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """The columns that were read as the id, the arrival, and so on."""
    notices: tuple[str, ...] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)
    """The keywords that `read_jobs` was given, as values that JSON can hold and that `read_jobs` takes again."""
    date_order: str | None = None
    """The order of day, month and year, if it was given or the dates show one. Dates in flags are read in it too."""
    clock: tzinfo | None = None
    """Where the times state a zone or an offset: the one that they share, or else UTC."""
    hold: Fraction = Fraction(0)
    """How much of each stay is the hold after the job's departure, counted as `Moment.time` is."""
    period: KeptPeriod | None = None
    unended_ids: frozenset[str] = frozenset()
    """The jobs that got the default stay because their cell for the departure or the duration gives none."""

    def only(self, entries: Sequence[int]) -> "Source":
        """Return the source of these entries alone."""
        numbers, rows = (
            [values[entry] for entry in entries] if values else () for values in (self.row_numbers, self.rows)
        )
        return replace(self, row_numbers=numbers, rows=rows)

    def locate(self, *entries: int) -> str:
        """Return the opening of a message about these entries, such as "jobs.csv, row 4: "."""
        parts = [self.name] if self.name else []
        if entries and self.row_numbers:
            numbers = " and ".join(str(self.row_numbers[entry]) for entry in entries)
            parts.append(f"row{'s' if len(entries) > 1 else ''} {numbers}")
        return ", ".join(parts) + ": " if parts else ""
