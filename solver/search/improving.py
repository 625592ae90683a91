"""Choosing the next task that may better a region's placement."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from ...heuristics.annealing.annealer import sweep_work
from ...model.options import Options
from ...model.window import count_constraints
from .incumbent import Incumbent
from .regions import Region
from .subproblems import Subproblem, by_nearness, movable, subproblem_of
from .tasks import Task, run_annealing, run_cpsat

GROWTH = 2.0
"""A task may cost this many times what its region has had. Twice the work gains about 0.2%, but comes later."""
FIRST_SWEEPS = 150
"""Moves per job in a region's first run: about the fewest with which melting a construction pays."""
MOST_SWEEPS_PER_JOB = 300
"""Beyond this many sweeps for each job in the region, further restarts are worth more than a slower one."""
RESTART, REHEAT, HOT_WINDOW = 0.2, 0.6, 0.35
"""The chances of each, in turn, when a slower restart is out of reach. The mixes tried differ by about 0.1%."""
LEAST_WORK = 0.004
FEWEST_JOBS = 12
CPSAT_JOBS, CPSAT_WORK, CPSAT_CONSTRAINTS = 7, 0.3, 20_000
CPSAT_SHARE, CPSAT_LOAD = 0.04, 8
"""`auto` gives CP-SAT windows this share of a region's search, at loads low enough for it to finish one."""
ATTEMPTS = 8


class Improver:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator, options: Options) -> None:
        self.incumbent, self.rng, self.cpsat_only = incumbent, rng, options.method == "cpsat"
        self.slowest: dict[Region, float] = defaultdict(float)
        """The sweeps of each region's slowest restart."""

    def plan(self, region: Region, allowance: float) -> Task | None:
        """A task that costs about `allowance` at most, or None if there is none to give."""
        if self.cpsat_only:
            return self._cpsat_window(region)
        peak = self.incumbent.problem.sections.loads[region.low : region.high].max()
        due = CPSAT_SHARE * region.spent["anneal"] > region.spent["window"] + CPSAT_WORK / 4
        task = self._cpsat_window(region) if due and peak <= CPSAT_LOAD and allowance > 3 * CPSAT_WORK else None
        return task or self._annealing(region, allowance)

    def _annealing(self, region: Region, allowance: float) -> Task | None:
        """The whole region, if the work is enough to match its slowest run so far; otherwise a window of it."""
        subproblem = subproblem_of(self.incumbent, movable(self.incumbent, region))
        if subproblem is None:
            return None
        sweep = float(sweep_work(subproblem.window)[~subproblem.window.fixed].sum())
        work = max(GROWTH * region.spent["anneal"], FIRST_SWEEPS * sweep)
        work = max(min(work, allowance, MOST_SWEEPS_PER_JOB * region.jobs * sweep), LEAST_WORK)
        sweeps, slowest, chance = work / sweep, self.slowest[region], self.rng.random
        affordable = work >= FIRST_SWEEPS * sweep
        if affordable and (sweeps > 1.5 * slowest or (sweeps > 0.6 * slowest and chance() < RESTART)):
            self.slowest[region], hot = max(slowest, sweeps), True
        elif affordable and sweeps > 0.2 * slowest and chance() < REHEAT:
            hot = False
        else:
            wanted = max(slowest, 2 * FIRST_SWEEPS) * 2 ** self.rng.uniform(-1, 1)
            count = max(FEWEST_JOBS, int(region.jobs * min(sweeps / wanted, 0.5)))
            subproblem, hot = self._near(region, count), chance() < HOT_WINDOW
        return subproblem and Task(region, "anneal", work, partial(run_annealing, subproblem, hot))

    def _cpsat_window(self, region: Region) -> Task | None:
        subproblem = self._near(region, CPSAT_JOBS, lambda part: count_constraints(part.window) <= CPSAT_CONSTRAINTS)
        return subproblem and Task(
            region, "window", CPSAT_WORK, partial(run_cpsat, self.incumbent.problem, subproblem, False)
        )

    def _near(self, region: Region, count: int, fits: Callable[[Subproblem], bool] = bool) -> Subproblem | None:
        """So many jobs around one moment, or as many fewer as it takes to fit."""
        for attempt in range(ATTEMPTS):
            jobs = by_nearness(self.incumbent, region, self.rng)
            subproblem = subproblem_of(
                self.incumbent, jobs[~self.incumbent.problem.pinned[jobs]][: max(1, count >> attempt // 2)]
            )
            if subproblem and fits(subproblem):
                return subproblem
        return None
