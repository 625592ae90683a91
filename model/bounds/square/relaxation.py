"""The LP over the areas: their limits, cuts that hold for every placement, and the paths of the decided pairs."""

from typing import NamedTuple

import numpy as np

from ...data.sections import Floats, Ints
from ...runtime.kernel import inner
from ..relaxation import CUT_OFF, INFEASIBLE, PIVOTS_PER_SECTION, SOLVED, STALLED
from ..simplex import ROUNDING, Row, Simplex, dot, is_infeasible, pivot, violated_cut, violated_range
from .narrowing import narrow_by_path
from .paths import Box, Graph, concavity_cut, find_positions, overrun, trace_path

TOLERANCE = 1e-11
"""Of the size, or of its square for areas: a row violated by less is left alone, which can only weaken the bound."""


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
    """The oracle for paths. It takes the first whose cut is violated, and may overwrite the row even if none is."""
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
def optimise(relaxation: Relaxation, lp: Simplex, box: Box, cutoff: float) -> int:
    """Pivot until no row is violated, or the value has fallen to `cutoff`. Paths themselves may still be too long."""
    row, tolerance = relaxation.row, TOLERANCE * relaxation.size**2
    for _ in range(PIVOTS_PER_SECTION * len(lp.point)):
        for k in range(len(lp.point)):
            lp.lower[k], lp.upper[k] = box.lower[k] ** 2 * (1.0 - ROUNDING), box.upper[k] ** 2 * (1.0 + ROUNDING)
        if dot(relaxation.weights, lp.point) <= cutoff:
            return CUT_OFF
        relaxation.pivots[0] += 1
        excess = violated_range(lp, row, tolerance)
        if excess <= tolerance:
            excess = _violated_path(relaxation, lp.point, box, excess)
        if excess <= tolerance:
            excess = violated_cut(relaxation.cuts, lp.point, row, excess)
        if excess <= tolerance:
            return SOLVED
        if not pivot(lp, row):
            return INFEASIBLE if is_infeasible(lp, row) else STALLED
        if relaxation.stop[0]:
            break
    return STALLED
