"""Planning one annealing run for each region, where the regions are many and the work is short.

A run's gain grows ever more slowly with its length. So short work gains most when it is spread over all the jobs, in
one run for each region and not in a series of growing ones.
"""

from functools import partial

from ...model.integer.problem import Problem
from .high_load_annealing import SLOW_SWEEPS, restart_sweeps
from .regions import Region
from .subproblems import Subproblem
from .tasks import Task, run_annealing

MANY_REGIONS = 8
"""With fewer regions, one run takes so much of the time that stopping early would lose most of the search."""
FEWEST_SWEEPS = 30
"""A run has at least so many moves per job, even if some regions then get none."""
MOST_LOSSES = 4
"""The runs end once so many more have lost than gained, as they do on a start that was annealed for longer."""


class SingleRuns:
    """Divides the work among the regions by their weights, and plans each one's run."""

    def __init__(self, problem: Problem, weights: dict[Region, float]) -> None:
        self.problem, self._weights = problem, weights if len(weights) >= MANY_REGIONS else {}
        self._weight_left, self._net_losses = sum(self._weights.values()), 0

    def take_share(self, region: Region) -> float:
        """Return the region's share of the work that is left, or 0 if it gets no single run or has had its turn."""
        weight = self._weights.pop(region, 0.0)
        share = weight and weight / max(self._weight_left, weight)
        self._weight_left -= weight
        # While the line fills or drains, a short run loses to a construction's lattice of points.
        has_tight_lattice = region.crowded and not (self.problem.instance.has_widths or self.problem.is_steady)
        return 0.0 if has_tight_lattice or self._net_losses >= MOST_LOSSES else share

    def plan(self, region: Region, whole: Subproblem, work: float) -> Task | None:
        """Return a run of about this much work, or None if that is enough for a series of runs."""
        sweep = whole.sweep_work()
        sweeps = max(work / sweep, FEWEST_SWEEPS)
        if sweeps >= SLOW_SWEEPS:
            return None
        is_hot = sweeps >= restart_sweeps(self.problem, region)
        return Task(region, "single", sweeps * sweep, partial(run_annealing, whole, is_hot), whole.sections)

    def finish(self, gained: bool) -> None:
        """Take note of whether a run bettered the placement."""
        self._net_losses += -1 if gained else 1
