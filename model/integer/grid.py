"""The positions that a job may take, and the whole unit in which the searches measure them."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..data.errors import InputError
from ..data.instance import Instance
from ..data.numbers import spell
from ..data.sections import spread
from ..data.settings import MAX_DEPTH
from ..data.space import Space

SPARE_BITS = 12
"""By default the tightest ceiling is 2^12 steps or more, so that rounding costs far less than 0.1%."""
WIDTH_BITS = 3
"""Widths leave less than the ceiling of points, so their default grid is this much deeper."""
MOST_UNITS = 2 ** (MAX_DEPTH + 1)


class Grid(NamedTuple):
    """Positions are the multiples of `step` units from the low wall.

    A unit is the largest fraction of a step in which the range, the pins and half of each width are whole numbers.
    If that would give more than 2^31 units from wall to wall, some of them are not whole.
    """

    depth: int | None
    """None if the user gave a step."""
    step: int
    unit: Fraction
    """One unit, in the units of the range."""

    @property
    def name(self) -> str:
        return spell_grid(self.depth, self.step * self.unit)


def spell_grid(depth: int | None, step: Fraction | None) -> str:
    """Return "depth 14" or "step 0.1"."""
    return f"step {spell(step)}" if depth is None and step else f"depth {depth}"


def choose_grid(instance: Instance, space: Space, depth: int | None) -> Grid:
    """The grid of the space's step, else that of `depth`, else one that is fine enough for the peak load."""
    if depth is None and space.step is None:
        side = int(spread(np.array(instance.sections.peak), space.dimensions)) - 1
        depth = min(MAX_DEPTH, side.bit_length() + SPARE_BITS + WIDTH_BITS * instance.has_widths)
    spacing = space.spacing(depth)
    assert spacing is not None
    if space.extent / spacing > 2**MAX_DEPTH:
        raise InputError(f"the step {spell(spacing)} cuts the range into more than 2^{MAX_DEPTH}; use a larger --step")
    most, step, exact = MOST_UNITS * spacing // space.extent, 1, True
    for denominator in sorted({(length / spacing).denominator for length in _lengths(instance, space)}):
        if math.lcm(step, denominator) <= most:
            step = math.lcm(step, denominator)
        else:
            exact = False
    if not exact:
        step *= most // step
    return Grid(depth, step, spacing / step)


def _lengths(instance: Instance, space: Space) -> Iterator[Fraction]:
    yield space.extent
    yield from (coordinate - space.low for pin in set(instance.pins.values()) for coordinate in pin)
    yield from (width / 2 for width in set(instance.widths.values()))
