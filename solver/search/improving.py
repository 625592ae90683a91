"""The queue that looks for better placements: which task a region gets next."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from ...heuristics.annealing.annealer import HOT, WARM, sweep_work
from ...model.options import Options
from ...model.window import count_constraints, count_pairs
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
ALL_PAIRS, LEAST_PAIRS = 4_000_000, 300_000
"""The workers' windows share so many pairs of jobs, which is about 500 MB, though each may have the lower figure."""
CPSAT_JOBS, CPSAT_WORK, CPSAT_CONSTRAINTS = 7, 0.3, 20_000
CPSAT_SHARE, CPSAT_LOAD = 0.04, 8
"""`auto` gives CP-SAT windows this share of a region's search, at loads low enough for it to finish one."""
ATTEMPTS = 8


class Improver:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator, options: Options) -> None:
        self.incumbent, self.rng, self.cpsat_only = incumbent, rng, options.method == "cpsat"
        self.most_pairs = max(ALL_PAIRS // max(options.workers, 2), LEAST_PAIRS)
        self.slowest: dict[Region, float] = defaultdict(float)
        """The sweeps of each region's slowest restart."""

    def plan(self, region: Region, allowance: float) -> Task | None:
        """A task that costs about `allowance` at most, or None if the region is too crowded for any."""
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
        affordable = self._fits_annealer(subproblem) and work >= FIRST_SWEEPS * sweep
        if affordable and (sweeps > 1.5 * slowest or (sweeps > 0.6 * slowest and chance() < RESTART)):
            self.slowest[region], heat = max(slowest, sweeps), HOT
        elif affordable and sweeps > 0.2 * slowest and chance() < REHEAT:
            heat = WARM
        else:
            wanted = max(slowest, 2 * FIRST_SWEEPS) * 2 ** self.rng.uniform(-1, 1)
            count = max(FEWEST_JOBS, int(region.jobs * min(sweeps / wanted, 0.5)))
            subproblem, heat = self._near(region, count, self._fits_annealer), HOT if chance() < HOT_WINDOW else WARM
        return subproblem and Task(region, "anneal", work, partial(run_annealing, subproblem, heat))

    def _cpsat_window(self, region: Region) -> Task | None:
        subproblem = self._near(region, CPSAT_JOBS, lambda part: count_constraints(part.window) <= CPSAT_CONSTRAINTS)
        return subproblem and Task(
            region, "window", CPSAT_WORK, partial(run_cpsat, self.incumbent.problem, subproblem, False)
        )

    def _near(self, region: Region, count: int, fits: Callable[[Subproblem], bool]) -> Subproblem | None:
        """So many jobs around one moment, or as many fewer as it takes to fit."""
        for attempt in range(ATTEMPTS):
            jobs = by_nearness(self.incumbent, region, self.rng)
            subproblem = subproblem_of(
                self.incumbent, jobs[~self.incumbent.problem.pinned[jobs]][: max(1, count >> attempt // 2)]
            )
            if subproblem and fits(subproblem):
                return subproblem
        return None

    def _fits_annealer(self, subproblem: Subproblem) -> bool:
        return count_pairs(subproblem.window) <= self.most_pairs
