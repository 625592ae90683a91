"""The units of time, in seconds, and how a person writes a length of time."""

import math
from fractions import Fraction

from .numbers import spell

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR

SECONDS_IN = {
    "nanoseconds": Fraction(1, 10**9),
    "microseconds": Fraction(1, 10**6),
    "milliseconds": Fraction(1, 1000),
    "seconds": Fraction(1),
    "minutes": Fraction(MINUTE),
    "hours": Fraction(HOUR),
    "days": Fraction(DAY),
    "weeks": Fraction(7 * DAY),
}


def spell_seconds(seconds: Fraction) -> str:
    """Return a length of time such as "1 d 2 h 30 min", without the units of which there are none."""
    parts = []
    for unit, length in (("d", DAY), ("h", HOUR), ("min", MINUTE)):
        if count := math.floor(seconds / length):
            parts.append(f"{count} {unit}")
            seconds -= count * length
    return " ".join([*parts, f"{spell(seconds)} s"] if seconds or not parts else parts)
