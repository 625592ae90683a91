"""Ways to complete a partial placement, in which a job without a position has zeros. Jobs may be left without one.

Points that only have to be distinct, or apart in the square, are coloured. The line under rules needs a kernel, which
is imported only then.
"""

import numpy as np

from ..model.data.sections import Ints
from ..model.integer.point_sequences import dyadic_point, grid_point
from ..model.integer.problem import Problem
from ..model.integer.window import Window, count_pairs
from .colouring import Filled, clashing, fill, points_of, too_close

FEW_PAIRS = 1_000_000


def needs_kernel(problem: Problem) -> bool:
    return problem.has_rules and problem.dimensions == 1


def has_few_pairs(window: Window) -> bool:
    """Return whether a step may look at every pair of jobs that meet, and still be quick."""
    return count_pairs(window) <= FEW_PAIRS


def keep_feasible(problem: Problem, positions: Ints) -> Ints:
    """Return the positions without those that break a rule. Of two jobs in conflict, the pin or the earlier stays."""
    if needs_kernel(problem):
        from .packing.greedy import WISHED, fit

        return fit(problem.whole, problem.pins, np.flatnonzero(positions[:, 0]), WISHED, positions)
    out = (too_close if problem.has_rules else clashing)(problem, positions) | ~positions.all(axis=1)
    return np.where(out[:, None], 0, positions)


def on_tree(problem: Problem, positions: Ints, order: Ints, whole_grid: bool = False) -> Filled:
    """Give each job without a position, in `order`, the first point of the note's tree at which it fits.

    The square's tree lacks some points of the grid; `whole_grid` adds them.
    """
    if needs_kernel(problem):
        from .packing.greedy import TREE, fit

        return Filled(fit(problem.whole, positions, order[positions[order, 0] == 0], TREE), np.full(len(order), -1))
    point_of, most = grid_point if whole_grid else dyadic_point, problem.capacity
    if problem.depth and not whole_grid:
        most = (problem.steps**problem.dimensions - 1) // (2**problem.dimensions - 1)
    return fill(problem, positions, order, lambda count: points_of(problem, point_of, min(count, most)))


def pack(problem: Problem) -> Ints:
    """Place the jobs as tightly as one pass can. Points without pins or zones all find room if any placement exists."""
    if not needs_kernel(problem):
        return pack_in_order(problem, problem.pins, np.arange(len(problem.jobs)))
    from .packing.greedy import pack_lowest
    from .packing.skyline import pack_skyline

    window = problem.whole
    lowest = pack_lowest(window, problem.pins) if has_few_pairs(window) else problem.pins
    if lowest.all():
        return lowest
    stacked = pack_skyline(window, problem.pins)
    stacked[~window.allows(stacked)] = 0
    return max(lowest, pack_lowest(window, stacked), key=np.count_nonzero)


def pack_in_order(problem: Problem, positions: Ints, order: Ints) -> Ints:
    """Give each job without a position, in `order`, the first free point of a tight packing."""
    if not problem.has_rules:
        return on_tree(problem, positions, order, whole_grid=True).positions
    if problem.dimensions == 2:
        return fill(problem, positions, order, lambda count: _densest_points(problem, count)).positions
    from .packing.greedy import LOWEST, fit

    return fit(problem.whole, positions, order[positions[order, 0] == 0], LOWEST)


def _densest_points(problem: Problem, count: int) -> Ints:
    """Return up to `count` points of the closest square lattice that keeps the least clearance."""
    lowest, apart = int(problem.lowest.min()), -(-problem.least // problem.step) * problem.step
    side = max((int(problem.highest.max()) - lowest) // apart + 1, 0)
    return lowest + apart * np.stack(np.divmod(np.arange(min(count, side**2)), max(side, 1)), axis=1)
