"""The positions that a job may take, and the whole unit in which the searches measure them."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..data.errors import InputError
from ..data.instance import Instance
from ..data.messages import Message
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
    If that would give more than 2^31 units from wall to wall, the grid is not `is_exact`. Then the lengths that the
    unit does divide are even numbers of it, which leaves the odd numbers to stand for the values in between.
    """

    depth: int | None
    """None if the user gave a step."""
    step: int
    unit: Fraction
    """One unit, in the units of the range."""
    is_exact: bool

    @property
    def grain(self) -> int:
        """Every length but a rounded pin is a multiple of so many units."""
        return 1 if self.is_exact else 2

    @property
    def name(self) -> str:
        return spell_grid(self.depth, self.step * self.unit)


def spell_grid(depth: int | None, step: Fraction | None, edge_step: Fraction | None = None) -> str:
    """Return "depth 14", "step 0.1" or "edge step 5"."""
    if edge_step:
        return f"edge step {spell(edge_step)}"
    return f"step {spell(step)}" if depth is None and step else f"depth {depth}"


def choose_grid(instance: Instance, space: Space, depth: int | None) -> Grid:
    """Return the grid of the space's step, else that of `depth`, else one that is fine enough for the peak load."""
    if depth is None and space.step is None:
        side = int(spread(np.array(instance.sections.peak), space.dimensions)) - 1
        depth = min(MAX_DEPTH, side.bit_length() + SPARE_BITS + WIDTH_BITS * instance.has_widths)
    spacing = space.spacing(depth)
    assert spacing is not None
    if space.extent / spacing > 2**MAX_DEPTH:
        raise InputError(
            f"the step {spell(spacing)} cuts the range into more than 2^{MAX_DEPTH}; " + Message("use a larger {step}")
        )
    most = MOST_UNITS * spacing // space.extent
    sizes = _denominators([space.extent], spacing) + _denominators(instance.widths.values(), 2 * spacing)
    pins = _denominators((coordinate for pin in instance.pins.values() for coordinate in pin), spacing, space.low)
    step = _common_multiple(sizes + pins, most)
    is_exact = not any(step % denominator for denominator in sizes + pins)
    if not is_exact:  # pins come last, since rounding them does least harm
        step = 2 * _common_multiple(sizes + _denominators([space.min_clearance], spacing) + pins, most // 2)
        step *= most // step
    return Grid(depth, step, spacing / step, is_exact)


def _denominators(values: Iterable[Fraction], spacing: Fraction, origin: Fraction = Fraction(0)) -> list[int]:
    """Return the distinct denominators of (value − origin) / spacing, in order. Fractions would take much longer."""
    (a, b), (c, d) = origin.as_integer_ratio(), spacing.as_integer_ratio()
    ratios = (((n * b - a * m) * d, m * b * c) for n, m in {value.as_integer_ratio() for value in values})
    return sorted({bottom // math.gcd(top, bottom) for top, bottom in ratios})


def _common_multiple(numbers: list[int], most: int) -> int:
    """Return the least common multiple of the numbers, passing over each that would take it above `most`."""
    multiple = 1
    for number in numbers:
        if (larger := math.lcm(multiple, number)) <= most:
            multiple = larger
    return multiple
