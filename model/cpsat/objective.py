"""The model's objective, scaled into the range in which CP-SAT is exact."""

import math
import operator
from collections.abc import Sequence

from ortools.sat.python import cp_model

from .variables import Variables

MAX_COEFFICIENT = 2**31 - 1
MAX_OBJECTIVE = 2**53
"""CP-SAT reports objectives as floats, and has given a false OPTIMAL past each of these two limits."""
AREA = "area_of_clearance"
"""The name of the constraints that square the clearances."""
COARSEST_SIDE = 2**16
"""In the square, the largest clearance keeps at least this many values, and the lengths are divided instead."""


def maximise(variables: Variables, lengths: Sequence[int]) -> int:
    """Maximise the sum of length × clearance, or its square, and return what one point of the objective is worth.

    That is 1 unless the sum is too large for CP-SAT. Its factors are then divided and rounded up, so that a bound on
    the objective, times this worth, is still a bound on the sum.
    """
    terms, tops, coarseness = variables.clearance, variables.ceilings.tolist(), 1
    if variables.dimensions == 2:
        total = sum(length * top**2 for length, top in zip(lengths, tops, strict=True))
        if 2 * total > MAX_OBJECTIVE:
            coarseness = min(math.isqrt(4 * total // MAX_OBJECTIVE) + 1, _divide_up(max(tops), COARSEST_SIDE))
        terms = [_area(variables, section, coarseness) for section in range(len(tops))]
        tops = [_divide_up(top, coarseness) ** 2 for top in tops]
    total = sum(map(operator.mul, lengths, tops))
    divisor = max(1, _divide_up(2 * total, MAX_OBJECTIVE), _divide_up(max(lengths, default=0), MAX_COEFFICIENT))
    weights = [_divide_up(length, divisor) for length in lengths]
    variables.model.maximize(cp_model.LinearExpr.weighted_sum(terms, weights))
    return divisor * coarseness**2


def _area(variables: Variables, section: int, coarseness: int) -> cp_model.IntVar:
    """Return a variable for ⌈clearance / coarseness⌉²."""
    side = clearance = variables.clearance[section]
    values = variables.window.least, int(variables.ceilings[section]), int(variables.hinted_clearances[section])
    low, high, hint = (_divide_up(value, coarseness) for value in values)
    if coarseness > 1:
        side = variables.integer(low, high, f"coarse_{section}", hint)
        variables.model.add(coarseness * side - clearance <= coarseness - 1).with_name("coarse")
    area = variables.integer(low**2, high**2, f"area_{section}", hint**2)
    variables.model.add_multiplication_equality(area, [side, side]).with_name(AREA)
    return area


def _divide_up(top: int, bottom: int) -> int:
    return -(-top // bottom)
