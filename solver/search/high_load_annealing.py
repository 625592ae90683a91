"""Planning the annealing of regions with a high load, where a restart of the whole region is often a loss.

Among points, a construction's lattice is hard to beat while the line fills or drains, but it may be half empty at the
top of the load. So only the region's *core* is annealed afresh: the jobs that only ever see a high load.

With widths, only a very slow restart builds as tight a packing as the skyline has, so cool runs mostly refine that.
"""

from functools import partial

import numpy as np

from ...model.data.sections import Flags, Ints, count_present
from ...model.integer.problem import Problem
from ...model.runtime import costs
from .incumbent import Incumbent
from .regions import Region
from .subproblems import nearest_first, shortfall, subproblem_of
from .tasks import Task, run_annealing

SLOW_SWEEPS = 3000
"""At high loads one slow run beats several quick ones by far, so a run has this many moves per job if time allows."""
TRIAL_SWEEPS = 200, 2500
"""A trial restart needs work for so many moves per job: the first trial of all, and a later one."""
CORE_SWEEPS, REFINING_SWEEPS = 400, 1500
"""A run frees no more jobs than get so many moves each: in a core of points, and with widths."""
RESTART_SWEEPS = 10
"""A restart needs so many moves per job for each unit of load. With widths it needs the square of the load more."""
SEAM_SHARE = 0.3
"""A section counts as annealed only if less than this share of its jobs were held fixed."""
CORE_SHARE = 0.8
"""The share of a region's annealing that goes to its core, while that pays and restarts do not."""
CORE_LOADS = {False: (0.4, 0.6, 0.25), True: (0.1, 0.2, 0.05)}
"""A core begins and ends where the load passes a share of its peak that is drawn from between the first two figures,
and lasts through a dip that stays above the third. They are lower where the load is steady."""


def crowded_sections(loads: Ints, high: float, low: float) -> Flags:
    """Flag the sections that lie between two loads above `high`, with none in between as small as `low`."""

    def is_after_high(loads: Ints) -> Flags:
        order = np.arange(1, len(loads) + 1)
        return np.maximum.accumulate(order * (loads > high)) > np.maximum.accumulate(order * (loads <= low))

    return is_after_high(loads) & is_after_high(loads[::-1])[::-1]


def restart_sweeps(problem: Problem, region: Region) -> float:
    """Return the moves per job from which a restart of the region tends to beat refining its start."""
    load = float(problem.sections.loads[region.low : region.high].mean())
    return load * (RESTART_SWEEPS + load * problem.instance.has_widths)


class HighLoadPlanner:
    """Decides between restarts and runs on a part of a region, and plans the latter."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self.incumbent, self.rng, self.has_widths = incumbent, rng, incumbent.problem.instance.has_widths
        self.restarts: dict[Region, bool] = {}
        """Whether each region's first restart gained."""
        self._slowest = np.zeros(len(incumbent.clearances))
        """For each section, the sweeps of the slowest run that has freed its jobs."""

    @property
    def restarts_pay(self) -> bool:
        """Return whether most first restarts have gained, in the regions that have had one."""
        return 2 * sum(self.restarts.values()) > len(self.restarts)

    def is_trial(self, task: Task) -> bool:
        """Return whether the task is a quick restart that is to show whether restarts pay."""
        region = task.region
        return task.kind == "restart" and region.crowded and region not in self.restarts and not self.restarts_pay

    def is_undecided(self, running: list[Task]) -> bool:
        """Return whether the very first trial is still running."""
        return not self.restarts and any(map(self.is_trial, running))

    def is_due(self, region: Region, allowance: float) -> bool:
        """Return whether the region's next task should be a run on a part of it.

        A quick restart shows whether restarts pay: in this region if there is time for one, or else in the others.
        """
        sweeps = allowance / (costs.HIGH_LOAD_MOVE * region.jobs)
        if self.has_widths:
            return sweeps < restart_sweeps(self.incumbent.problem, region)
        if "restart" in region.gained:
            restarts_pay = region.gained["restart"]
        elif region.spent["restart"] or sweeps >= TRIAL_SWEEPS[bool(self.restarts)]:
            return False
        else:
            restarts_pay = self.restarts_pay
        is_short_of_share = region.spent["core"] <= CORE_SHARE * region.annealed
        return not restarts_pay and region.gained.get("core", True) and is_short_of_share

    def _core(self, jobs: Ints, peak: int) -> Ints:
        problem = self.incumbent.problem
        first, last = problem.first[jobs], problem.last[jobs]
        low = first.min()
        loads = problem.sections.loads[low : last.max()]
        least, most, dip = CORE_LOADS[problem.is_steady]
        outside = np.append(0, np.cumsum(~crowded_sections(loads, peak * self.rng.uniform(least, most), peak * dip)))
        return jobs[outside[first - low] == outside[last - low]]

    def plan(self, region: Region, jobs: Ints, allowance: float) -> Task | None:
        """Return a run on the core of these jobs, or on as much of it as the allowance covers.

        It goes where the placement falls most short and has had least annealing.
        """
        problem, part = self.incumbent.problem, slice(region.low, region.high)
        loads = problem.sections.loads[part]
        weights = shortfall(self.incumbent, region) / (1 + self._slowest[part]) ** 2
        weights *= self.has_widths | (loads > 0.7 * loads.max())
        centre = region.low + int(self.rng.choice(len(weights), p=weights / weights.sum()))
        core = jobs if self.has_widths else self._core(jobs, int(loads.max()))
        # A run that is quicker than the last would not beat it.
        wanted = max(REFINING_SWEEPS if self.has_widths else CORE_SWEEPS, self._slowest[part].max())
        # In a stretch shorter than a few stays, most of the jobs present would be fixed ones.
        count = max(int(allowance / (costs.HIGH_LOAD_MOVE * wanted)), 4 * int(loads.max()))
        subproblem = subproblem_of(self.incumbent, nearest_first(problem, core, centre, self.rng)[:count])
        if subproblem is None:
            return None
        sweep, before = subproblem.sweep_work(), self._slowest[centre]
        work = max(allowance, costs.HIGH_LOAD_MOVE * CORE_SWEEPS * int((~subproblem.window.fixed).sum()))
        sweeps = min(work / sweep, max(SLOW_SWEEPS, 2 * before))
        slowest = self._slowest[subproblem.low : subproblem.sections.stop]
        window = subproblem.window
        held = count_present(window.first[window.fixed], window.last[window.fixed], len(slowest))
        np.maximum(slowest, sweeps * (held < SEAM_SHARE * window.loads), out=slowest)
        run = partial(run_annealing, subproblem, bool(sweeps > 1.5 * before) and not self.has_widths)
        return Task(region, "core", sweeps * sweep, run, subproblem.sections)
