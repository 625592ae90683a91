"""Annealing a region's *crowd*: the jobs that only ever see a high load.

While the line fills or drains, a construction's lattice is hard to beat, and melting it loses more than it gains. At
the top of the load, though, the lattice may be half empty. So the crowd is melted, and the other jobs stay.
"""

from functools import partial

import numpy as np

from ...model.data.sections import Flags, Ints, count_present
from .incumbent import Incumbent
from .regions import Region
from .subproblems import nearest_first, shortfall, subproblem_of
from .tasks import Task, run_annealing

SLOW_SWEEPS = 3000
"""At high loads one slow run beats several quick ones by far, so a run has this many moves per job if time allows."""
FIRST_TRIAL_WORK, TRIAL_WORK, CROWD_WORK = 2e-4, 2.5e-3, 4e-4
"""Nominal seconds per job: the least that a region must have for the first trial restart of all, for a later one, and
the least for a crowd."""
MOVE_WORK = 1e-6
SEAM_SHARE = 0.3
"""Where so many of the jobs present were held fixed, a run has left a seam, which the next one goes to."""
CROWD_SHARE = 0.8
"""The share of a region's annealing that goes to its crowd, while that pays and restarts do not."""
CROWD_LOADS = 0.4, 0.6
"""A crowd begins and ends where the load passes some such share of its peak."""
DIP = 0.25
"""It lasts through a dip in the load that stays above this share."""


def crowded_sections(loads: Ints, high: float, low: float) -> Flags:
    """The sections that lie between two loads above `high`, with none in between as small as `low`."""

    def is_after_high(loads: Ints) -> Flags:
        order = np.arange(1, len(loads) + 1)
        return np.maximum.accumulate(order * (loads > high)) > np.maximum.accumulate(order * (loads <= low))

    return is_after_high(loads) & is_after_high(loads[::-1])[::-1]


class Crowds:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self.incumbent, self.rng = incumbent, rng
        self.restarts: dict[Region, bool] = {}
        """Whether each region's first restart gained."""
        self._slowest = np.zeros(len(incumbent.clearances))
        """For each section, the sweeps of the slowest run on its crowd."""

    @property
    def restarts_pay(self) -> bool:
        """Whether most first restarts have gained, in the regions that have had one."""
        return 2 * sum(self.restarts.values()) > len(self.restarts)

    def is_trial(self, task: Task) -> bool:
        """Whether the task is a quick restart that is to show whether restarts pay."""
        region = task.region
        return task.kind == "restart" and region.crowded and region not in self.restarts and not self.restarts_pay

    def is_undecided(self, running: list[Task]) -> bool:
        """Whether the very first trial is still out."""
        return not self.restarts and any(map(self.is_trial, running))

    def is_due(self, region: Region, allowance: float) -> bool:
        """A quick restart shows whether melting everything pays: here if there is time for one, or else elsewhere."""
        trial_work = (TRIAL_WORK if self.restarts else FIRST_TRIAL_WORK) * region.jobs
        if "restart" in region.gained:
            restarts_pay = region.gained["restart"]
        elif region.spent["restart"] or allowance >= trial_work:
            return False
        else:
            restarts_pay = self.restarts_pay
        wanted = not restarts_pay and region.gained.get("crowd", True)
        return wanted and region.spent["crowd"] <= CROWD_SHARE * region.annealed

    def _crowd(self, jobs: Ints, peak: int) -> Ints:
        problem = self.incumbent.problem
        first, last = problem.first[jobs], problem.last[jobs]
        low = first.min()
        loads = problem.sections.loads[low : last.max()]
        outside = np.append(0, np.cumsum(~crowded_sections(loads, peak * self.rng.uniform(*CROWD_LOADS), peak * DIP)))
        return jobs[outside[first - low] == outside[last - low]]

    def plan(self, region: Region, jobs: Ints, allowance: float) -> Task | None:
        """Anneal the crowd among these jobs, or as much of it as the allowance covers, where it has had least."""
        problem, part = self.incumbent.problem, slice(region.low, region.high)
        loads = problem.sections.loads[part]
        weights = shortfall(self.incumbent, region) * (loads > 0.7 * loads.max()) / (1 + self._slowest[part]) ** 2
        centre = region.low + int(self.rng.choice(len(weights), p=weights / weights.sum()))
        crowd = self._crowd(jobs, int(loads.max()))
        per_job = max(CROWD_WORK, MOVE_WORK * self._slowest[part].max())  # a quicker run would not beat the last
        count = max(int(allowance / per_job), 4 * int(loads.max()))  # less than a few stays would be all seam
        subproblem = subproblem_of(self.incumbent, nearest_first(problem, crowd, centre, self.rng)[:count])
        if subproblem is None:
            return None
        sweep, before = subproblem.sweep_work(), self._slowest[centre]
        work = max(allowance, CROWD_WORK * int((~subproblem.window.fixed).sum()))
        sweeps = min(work / sweep, max(SLOW_SWEEPS, 2 * before))
        slowest = self._slowest[subproblem.low : subproblem.sections.stop]
        window = subproblem.window
        held = count_present(window.first[window.fixed], window.last[window.fixed], len(slowest))
        np.maximum(slowest, sweeps * (held < SEAM_SHARE * window.loads), out=slowest)
        run = partial(run_annealing, subproblem, bool(sweeps > 1.5 * before))
        return Task(region, "crowd", sweeps * sweep, run, subproblem.sections)
