"""The LP over the areas: their limits, cuts that hold for every placement, and the paths of the decided pairs."""

from typing import NamedTuple

import numpy as np

from ...data.sections import Floats, Ints
from ...runtime.kernel import inner
from ..pivoting import pivot_loop
from ..simplex import ROUNDING, Row, Simplex, dot, violated_cut, violated_range
from .narrowing import narrow_by_path
from .paths import Box, Graph, concavity_cut, find_positions, overrun, trace_path

TOLERANCE = 1e-11
"""A row that is violated by less than this share of the size (or area) is left alone, which only weakens the bound."""


class Relaxation(NamedTuple):
    weights: Floats
    size: float
    cuts: Floats
    """Rows over the areas, each with its limit in the last column."""
    graph: Graph
    row: Row
    pivots: Ints
    stop: Ints


@inner
def _violated_path(relaxation: Relaxation, point: Floats, box: Box, worst: float) -> float:
    """Find the first path whose cut is violated. The row may be overwritten even if there is none."""
    graph, row = relaxation.graph, relaxation.row
    for k in range(len(point)):
        graph.clearances[k] = np.sqrt(max(point[k], 0.0))
    find_positions(graph)
    for node in range(len(graph.places)):
        if overrun(graph, node) > TOLERANCE * relaxation.size:
            trace_path(graph, node, row)
            narrow_by_path(row, box)
            concavity_cut(row, box, relaxation.size)
            excess = dot(row.coefficients, point) - row.limit[0]
            if excess > worst:
                return excess
    return worst


@inner
def _find_violated_row(relaxation: Relaxation, lp: Simplex, box: Box) -> bool:
    """Find a violated limit of an area, or else a path's cut, or else another cut. A path may stay too long."""
    row, tolerance = relaxation.row, TOLERANCE * relaxation.size**2
    for k in range(len(lp.point)):
        lp.lower[k], lp.upper[k] = box.lower[k] ** 2 * (1.0 - ROUNDING), box.upper[k] ** 2 * (1.0 + ROUNDING)
    excess = violated_range(lp, row, tolerance)
    if excess <= tolerance:
        excess = _violated_path(relaxation, lp.point, box, excess)
    if excess <= tolerance:
        excess = violated_cut(relaxation.cuts, lp.point, row, excess)
    return excess > tolerance


optimise = pivot_loop(_find_violated_row)
