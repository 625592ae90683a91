"""The loop of the dual simplex, which the line and the square each supply with an oracle for violated rows."""

from collections.abc import Callable
from typing import Any

from ..runtime.kernel import inner
from .simplex import Simplex, dot, is_infeasible, pivot

PIVOTS_PER_SECTION = 40
"""One call makes at most so many pivots, in case they cycle. A further call goes on from the same basis."""
SOLVED, CUT_OFF, INFEASIBLE, UNFINISHED = range(4)


def pivot_loop(find_violated_row: Callable[..., bool]) -> Callable[..., int]:
    """Return the compiled loop for an oracle that writes a violated row to `relaxation.row`, if it finds one."""

    @inner
    def optimise(relaxation: Any, lp: Simplex, cutoff: float, *for_oracle: Any) -> int:
        """Pivot until no row is violated, or the value has fallen to `cutoff`. Returns the reason for stopping."""
        for _ in range(PIVOTS_PER_SECTION * len(lp.point)):
            if dot(relaxation.weights, lp.point) <= cutoff:
                return CUT_OFF
            relaxation.pivots[0] += 1
            if not find_violated_row(relaxation, lp, *for_oracle):
                return SOLVED
            if not pivot(lp, relaxation.row):
                return INFEASIBLE if is_infeasible(lp, relaxation.row) else UNFINISHED
            if relaxation.stop[0]:
                break
        return UNFINISHED

    return optimise
