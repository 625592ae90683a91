"""Undoing what a spreadsheet does to a position: it keeps 15 digits, and a grid point may have more."""

import math
from dataclasses import replace
from fractions import Fraction

from ..model.data.instance import Instance
from ..model.data.numbers import rounded
from ..model.data.placement import Placement
from ..model.data.settings import MAX_DEPTH
from ..model.data.space import Space

KEPT_DIGITS, FLOAT_DIGITS = 15, 17


def restore_digits(instance: Instance, placement: Placement, space: Space, depth: int | None) -> tuple[Placement, int]:
    """Replace each short decimal that agrees to 15 digits with a grid point, or with its pin, by that point.

    Returns the new placement and the number of positions that changed.
    """
    entries = list(zip(placement.ids, placement.points, strict=True))
    on_grid = _grid_points([c for name, point in entries if name not in instance.pins for c in point], space, depth)
    if not (on_grid or instance.pins):
        return placement, 0
    points, changed = [], 0
    for name, point in entries:
        if len(pin := instance.pins.get(name, ())) == len(point):
            points.append(tuple(map(_restored, point, pin)))
        else:
            points.append(tuple([on_grid.get(c.as_integer_ratio(), c) for c in point]))
        changed += points[-1] != point
    return replace(placement, points=tuple(points)) if changed else placement, changed


def _grid_points(coordinates: list[Fraction], space: Space, depth: int | None) -> dict[tuple[int, int], Fraction]:
    """Return, by its ratio, the grid point for which each rounded coordinate stands.

    Without a chosen grid, the deepest holds every default one. A decimal may lie near one of its points by chance, so
    it counts only if all coordinates do.
    """
    chosen = space.spacing(depth)
    spacing = chosen or space.extent / 2**MAX_DEPTH
    scale, points = math.lcm(space.low.denominator, spacing.denominator), {}
    for ratio in {c.as_integer_ratio() for c in coordinates if scale % c.denominator}:
        given = Fraction(*ratio)
        point = _restored(given, space.low + round((given - space.low) / spacing) * spacing)
        if point != given:
            points[ratio] = point
        elif not chosen:
            return {}
    return points


def _restored(given: Fraction, meant: Fraction) -> Fraction:
    near = given != meant and abs(given - meant) * 10 ** (KEPT_DIGITS - 1) < abs(meant)
    return meant if near and Fraction(rounded(given, FLOAT_DIGITS)) == given else given
