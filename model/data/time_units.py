"""The units of time, in seconds."""

from fractions import Fraction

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
