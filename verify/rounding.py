"""Undo what a spreadsheet does to a position: it keeps 15 digits, and a grid point may have more."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

from ..model.instance import Instance
from ..model.numbers import rounded
from ..model.placement import Placement
from ..model.space import Space

KEPT_DIGITS, FLOAT_DIGITS = 15, 17


def restore_digits(instance: Instance, placement: Placement, space: Space, depth: int) -> tuple[Placement, int]:
    """Short decimals that agree to 15 digits with a grid point, or with their pin, become it; and how many did."""

    @cache
    def on_grid(numerator: int, denominator: int) -> Fraction:
        coordinate = Fraction(numerator, denominator)
        return _restored(coordinate, space.from_unit(Fraction(round(space.to_unit(coordinate) * 2**depth), 2**depth)))

    points, changed = [], 0
    for name, point in zip(placement.ids, placement.points, strict=True):
        if len(pin := instance.pins.get(name, ())) == len(point):
            points.append(tuple(map(_restored, point, pin)))
        else:
            points.append(tuple([on_grid(c.numerator, c.denominator) for c in point]))
        changed += points[-1] != point
    return replace(placement, points=tuple(points)), changed


def _restored(given: Fraction, meant: Fraction) -> Fraction:
    near = given != meant and abs(given - meant) * 10 ** (KEPT_DIGITS - 1) < abs(meant)
    return meant if near and Fraction(rounded(given, FLOAT_DIGITS)) == given else given
