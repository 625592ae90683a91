"""Exact numbers: taking them from a caller, and spelling them for a reader."""

import math
import numbers
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import Any

from .errors import InputError

Number = int | float | str | Decimal | Fraction

MAX_DIGITS = 400
"""The most digits, and the largest exponent, of a number in text: 1e999999999 would fill the memory."""
MAX_MAGNITUDE = 10**60
"""Times and ranges stay below this, and ticks above its inverse square, so that every objective also fits a float."""
SHOWN_DIGITS = 10
MAX_SCALE = 10**60


def exact(value: object, what: str) -> Fraction:
    """Return a caller's number as a fraction. A float means the decimal that it prints as, so 0.1 is 1/10."""
    if type(value) is Fraction:
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    text = str(value).strip()
    try:
        _, _, exponent = text.lower().partition("e")
        if len(text) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
            raise InputError(f"{what} has more than {MAX_DIGITS} digits, or as large an exponent; round it")
        return Fraction(text)
    except InputError:
        raise
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{what} is {text[:40]!r}; write a finite number such as 0.375 or 3/8") from None


def common_scale(values: list[Fraction], factor: int) -> tuple[int, list[Any]]:
    """Return a scale that makes every value a multiple of `factor`, and the values multiplied by it.

    They are then integers, which are fast. If that needs a scale beyond `MAX_SCALE`, it is 1 and they stay fractions.
    """
    scale, ratios = 1, [value.as_integer_ratio() for value in values]
    for denominator in {denominator for _, denominator in ratios}:
        scale = math.lcm(scale, denominator)
        if scale > MAX_SCALE:
            return 1, values
    scale *= factor
    return scale, [numerator * (scale // denominator) for numerator, denominator in ratios]


def rounded(value: Fraction, digits: int) -> Decimal:
    """Return the value to so many significant digits."""
    return Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))


def spellable(value: Fraction) -> Fraction:
    """Return the value rounded towards zero to what `spell` shows in full."""
    return Fraction(Context(SHOWN_DIGITS, ROUND_DOWN).divide(value.numerator, value.denominator))


def spell(value: Fraction, digits: int = SHOWN_DIGITS) -> str:
    """Return the value for a person to read: rounded, and without an exponent unless it is extreme."""
    number = rounded(value, digits).normalize(Context(prec=digits))
    return format(number, "f" if -9 < number.adjusted() < 21 else "g")


def spell_fraction(value: Fraction) -> str:
    """Return the value as "9/4" or "2". Unlike `str`, this works at any number of digits."""
    top, bottom = Decimal(value.numerator), Decimal(value.denominator)
    return f"{top:f}" if bottom == 1 else f"{top:f}/{bottom:f}"
