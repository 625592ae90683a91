"""Narrowing the clearances' limits at a node, which makes the cuts of the paths stronger."""

import numpy as np

from ...runtime.kernel import inner
from ..simplex import Row, Simplex
from .paths import Box

SAFETY = 1e-12
"""This share of the numbers involved exceeds the rounding error of a new limit."""


@inner
def narrow_by_path(row: Row, box: Box) -> None:
    """Lower each upper limit to what a path leaves with its other clearances at their lower limits."""
    spare = row.limit[0]
    for k in range(len(box.upper)):
        spare -= row.coefficients[k] * box.lower[k]
    for k in range(len(box.upper)):
        if row.coefficients[k] > 0.0:
            box.upper[k] = min(box.upper[k], box.lower[k] + max(spare, 0.0) // row.coefficients[k])


@inner
def narrow_by_duals(lp: Simplex, box: Box, surplus: float) -> None:
    """Raise the lower limits to what a placement needs to be within `surplus` of the LP's certified bound.

    This is reduced-cost fixing: a row with the multiplier y can be slack by at most surplus / y.
    """
    for i in range(len(lp.duals)):
        if lp.duals[i] > 0.0 and lp.limits[i] > 0.0:
            spare = max(surplus, 0.0) / lp.duals[i]
            for k in range(len(lp.point)):
                spare += lp.rows[i, k] * lp.upper[k]
            spare = spare * (1.0 + SAFETY) - lp.limits[i]
            for k in range(len(lp.point)):
                if lp.rows[i, k] * lp.upper[k] > spare:
                    least = np.ceil(np.sqrt(lp.upper[k] - spare / lp.rows[i, k]) * (1.0 - SAFETY))
                    box.lower[k] = max(box.lower[k], min(least, box.upper[k]))
