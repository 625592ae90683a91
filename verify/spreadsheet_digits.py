"""Undo what a spreadsheet does to a position: it keeps 15 digits, and a grid point may have more."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

from ..model.data.instance import Instance
from ..model.data.numbers import rounded
from ..model.data.placement import Placement
from ..model.data.space import Space

KEPT_DIGITS, FLOAT_DIGITS = 15, 17


def restore_digits(instance: Instance, placement: Placement, space: Space, spacing: Fraction) -> tuple[Placement, int]:
    """Replace each short decimal that agrees to 15 digits with a grid point, or with its pin, by that point.

    Returns the new placement and the number of positions that changed.
    """

    @cache
    def on_grid(numerator: int, denominator: int) -> Fraction:
        coordinate = Fraction(numerator, denominator)
        return _restored(coordinate, space.low + round((coordinate - space.low) / spacing) * spacing)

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
