"""A small dense dual simplex: maximise weights · d under rows that an oracle supplies one at a time.

Our programmes have few variables and exponentially many rows, and branch and bound solves one in microseconds from its
parent's basis. A library call costs more than that before its first pivot. Nothing rests on this code's accuracy:
`certify` turns any multipliers into a valid bound.
"""

from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..integer.window import Window
from ..runtime.kernel import brief_kernel, inner, signed

PIVOT_TOLERANCE = 1e-7
PERTURBATION = 1e-11
"""Equal weights make the ratio test tie, and ties can cycle. This much noise separates them."""
ROUNDING = 2.0**-52


class Simplex(NamedTuple):
    """A basis: as many tight rows as variables, the point where they meet, and their multipliers."""

    rows: Floats
    limits: Floats
    inverse: Floats
    point: Floats
    duals: Floats
    lower: Floats
    upper: Floats


class Row(NamedTuple):
    """The oracle's answer, coefficients · d ≤ limit[0], and room to work on it."""

    coefficients: Floats
    limit: Floats
    scratch: Floats


def new_row(count: int) -> Row:
    return Row(np.zeros(count), np.zeros(1), np.zeros(count))


def new_stack(window: Window, height: int = 1) -> Floats:
    """Return room for `height` bases. The first has each clearance at its ceiling, with `least` as its lower limit."""
    count = len(window.weights)
    stack = np.empty((height, 2 * count + 5, count))
    _set_first_basis(stack, window.weights, window.ceilings, window.least)
    return stack


@brief_kernel
def _set_first_basis(stack: Floats, weights: Floats, ceilings: Ints, least: int) -> None:
    lp, mean = basis_at(stack, signed(0)), 0.0
    for weight in weights:
        mean += weight / len(weights)
    for k in range(len(weights)):
        for i in range(len(weights)):
            lp.rows[k, i] = lp.inverse[k, i] = i == k
        lp.limits[k] = lp.point[k] = lp.upper[k] = ceilings[k]
        lp.duals[k], lp.lower[k] = weights[k] + PERTURBATION * ((k + 1) * 0.618034 % 1) * (weights[k] + mean), least


@inner
def basis_at(stack: Floats, level: int) -> Simplex:
    block, count = stack[level], stack.shape[2]
    end = 2 * count
    return Simplex(
        block[:count], block[end], block[count:end], block[end + 1], block[end + 2], block[end + 3], block[end + 4]
    )


@inner
def clear(row: Row, limit: float) -> None:
    row.limit[0] = limit
    for k in range(len(row.coefficients)):
        row.coefficients[k] = 0.0


@inner
def dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@inner
def violated_range(lp: Simplex, row: Row, worst: float) -> float:
    """Find the variable that is farthest outside its limits.

    Every oracle returns the largest violation so far, and writes its own row to `row` if that is worse than `worst`.
    """
    chosen = -1
    for k in range(len(lp.point)):
        excess = max(lp.point[k] - lp.upper[k], lp.lower[k] - lp.point[k])
        if excess > worst:
            worst, chosen = excess, k
    if chosen >= 0:
        above = lp.point[chosen] > lp.upper[chosen]
        clear(row, lp.upper[chosen] if above else -lp.lower[chosen])
        row.coefficients[chosen] = 1.0 if above else -1.0
    return worst


@inner
def violated_cut(cuts: Floats, point: Floats, row: Row, worst: float) -> float:
    """Find the most violated of a list of rows, each with its limit in the last column."""
    count, chosen = len(point), -1
    for cut in range(len(cuts)):
        excess = dot(point, cuts[cut]) - cuts[cut, count]
        if excess > worst:
            worst, chosen = excess, cut
    if chosen >= 0:
        row.limit[0] = cuts[chosen, count]
        for k in range(count):
            row.coefficients[k] = cuts[chosen, k]
    return worst


@inner
def pivot(lp: Simplex, row: Row) -> bool:
    """Bring a violated row into the basis. Returns False if no row can leave for it."""
    count, alpha, excess = len(lp.point), row.scratch, -row.limit[0]
    for i in range(count):
        alpha[i] = 0.0
    for k in range(count):
        coefficient = row.coefficients[k]
        if coefficient != 0.0:
            excess += coefficient * lp.point[k]
            for i in range(count):
                alpha[i] += coefficient * lp.inverse[k, i]
    leaving, ratio = -1, np.inf
    for i in range(count):
        if alpha[i] > PIVOT_TOLERANCE and lp.duals[i] < ratio * alpha[i]:
            leaving, ratio = i, lp.duals[i] / alpha[i]
    if leaving < 0:
        return False
    for i in range(count):
        lp.duals[i] = max(0.0, lp.duals[i] - ratio * alpha[i])
        lp.rows[leaving, i] = row.coefficients[i]
    lp.duals[leaving], lp.limits[leaving] = ratio, row.limit[0]
    scale = 1.0 / alpha[leaving]
    for k in range(count):
        factor = lp.inverse[k, leaving] * scale
        if abs(factor) > 1e-14:
            lp.point[k] -= factor * excess
            for i in range(count):
                lp.inverse[k, i] -= factor * alpha[i]
        lp.inverse[k, leaving] = factor
    return True


@inner
def is_infeasible(lp: Simplex, row: Row) -> bool:
    """Return whether the LP is infeasible: a row without negative coefficients is violated at the lower limits."""
    broken = dot(row.coefficients, lp.lower) > row.limit[0] + 1e-3
    for i in range(len(lp.point)):
        broken |= dot(lp.rows[i], lp.lower) > lp.limits[i] + 1e-3
    return broken


@inner
def certify(lp: Simplex, weights: Floats, residual: Floats) -> float:
    """Return a bound on weights · d by weak duality, from the rows as they were given, rounded outward.

    For any y ≥ 0, w · d ≤ y · limits + (w − yA) · d, and the last term is largest at a corner of d's box. The margin
    exceeds the standard error bound of these sums, which is (terms + 2) × 2^-53 × their absolute values.
    """
    count, total, magnitude = len(weights), 0.0, 0.0
    for k in range(count):
        residual[k] = weights[k]
    for i in range(count):
        dual = lp.duals[i]
        if dual > 0.0:
            total += dual * lp.limits[i]
            magnitude += dual * abs(lp.limits[i])
            if lp.limits[i] <= 0.0:  # as in a lower limit, the only kind of row that can cancel another
                magnitude += 2.0 * dual * abs(dot(lp.rows[i], lp.upper))
            for k in range(count):
                residual[k] -= dual * lp.rows[i, k]
    for k in range(count):
        total += residual[k] * (lp.upper[k] if residual[k] > 0.0 else lp.lower[k])
        magnitude += 2.0 * (weights[k] + abs(residual[k])) * lp.upper[k]
    bound = total + magnitude * (2 * count + 4) * ROUNDING
    return bound if bound < np.inf else np.inf  # not NaN, which every comparison would pass over
