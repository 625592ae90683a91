"""Hold columns of exact times as whole numbers, which are fast to compare and to add."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...model.data.instance import TimeKind
from ...model.data.numbers import MAX_DIGITS
from ..cells.numerals import Exact
from ..table import Table

MAX_SCALE = 10**MAX_DIGITS
Offsets = Sequence[Sequence[int | None]]
"""For each column of times, the seconds by which each row is ahead of UTC. None or no column if it does not say."""


class Ticks(NamedTuple):
    counts: list[int]
    scale: int
    """Each value is its count divided by this."""

    @classmethod
    def of(cls, values: Sequence[Exact | None], table: Table) -> "Ticks":
        """Put the values over their least common denominator. A bad row's None becomes 0."""
        scale = 1
        for denominator in {value.denominator for value in values if value}:
            scale = math.lcm(scale, denominator)
            if scale > MAX_SCALE:
                raise table.error(f"the times need more than {MAX_DIGITS} digits to be told apart; round them")
        return cls([value.numerator * (scale // value.denominator) if value else 0 for value in values], scale)

    def times(self, factor: Fraction) -> "Ticks":
        return Ticks(self.at(self.scale * factor.numerator), self.scale * factor.denominator)

    def at(self, scale: int) -> list[int]:
        """Return the counts at a multiple of the present scale."""
        factor = scale // self.scale
        return self.counts if factor == 1 else [count * factor for count in self.counts]


class Times(NamedTuple):
    """The arrivals, and the departures unless a duration stands in for them."""

    columns: list[Ticks]
    kind: TimeKind
    date_order: str | None = None
    offsets: Offsets = ()


class Stays(NamedTuple):
    """When each job is present, in ticks."""

    arrivals: list[int]
    departures: list[int]
    tick: Fraction
    """One over a whole number."""
    kind: TimeKind
    unit: str | None = "seconds"
    """What the times count. Plain numbers may leave that unsaid."""
    date_order: str | None = None
    """The order of day, month and year, if it was given or the dates show one."""
    offsets: Offsets = ()
