"""Choosing the next task that may better a region's placement."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from ...heuristics.annealing.tuning import LOOSE, USUAL
from ...model.bounds.window_schedule import MAX_JOBS
from ...model.data.sections import Ints
from ...model.data.settings import Settings
from ...model.integer.conflict_graph import ConflictGraph
from ...model.integer.window import count_constraints
from ...model.runtime.budget import Budget
from .high_load_annealing import SLOW_SWEEPS, HighLoadPlanner
from .incumbent import Incumbent
from .refining import Refiner
from .regions import ANNEALING, REFINING, Region
from .single_runs import SingleRuns
from .steering import draw_section, run_steered
from .subproblems import Subproblem, by_nearness, movable, nearest_first, subproblem_of
from .tasks import Outcome, Task, run_annealing, run_branching, run_cpsat, run_window

KINDS = *ANNEALING, "window", "constrained", *REFINING, "spacing"
GROWTH = 2.0
"""A task may cost this many times what its region has had. Twice the work gains about 0.2%, but comes later."""
FIRST_SWEEPS = 120
"""Moves per job in a region's first run: about the fewest with which a restart beats a construction."""
MOST_SWEEPS_PER_JOB = 300
"""Beyond this many sweeps for each job in the region, further restarts are worth more than a slower one."""
RESTART, REHEAT, HOT_WINDOW = 0.2, 0.6, 0.35
"""The chances of each, in turn, when a slower restart is out of reach. The mixes tried differ by about 0.1%."""
LEAST_WORK = 0.004
FEWEST_JOBS = 12
CPSAT_JOBS, CPSAT_WORK, CPSAT_CONSTRAINTS = 7, 0.3, 20_000
EXACT_LOAD, EXACT_WORK = 8, 0.04
"""Up to this load, `auto` also solves windows by branch and bound, for at most so many nominal seconds each."""
EXACT_JOBS = {1: 16, 2: 6}
EXACT_SHARES = {False: 0.04, True: 0.25}
"""Their share of a region's search, by whether there are rules. On a full quay they find what annealing misses."""
CONSTRAINED_SHARE, CONSTRAINED_LOAD, CONSTRAINED_WORK = 0.25, 30, 0.1
"""Under side constraints, CP-SAT gets this share beside a region's other searches, up to this load, in such pieces."""
MELTING_LOAD, MELTING_SHARE, MELTING_JOBS, MELTING_SWEEPS, LOOSE_CHANCE = 10, 0.7, (3, 8), 1000, 0.7
"""On a full quay a restart keeps much of its start's order, and is seldom better everywhere at once. So with widths, up
to this load, this share of the annealing melts windows: of so many jobs per unit of load, with so many moves each."""
STEERED_JOBS = 120
ATTEMPTS = 8


class Improver:
    """Plans the tasks of local search: annealing of regions, cores and windows, and windows solved exactly."""

    def __init__(
        self, incumbent: Incumbent, graph: ConflictGraph, rng: np.random.Generator, settings: Settings
    ) -> None:
        self.incumbent, self.rng, self.cpsat_only = incumbent, rng, settings.method == "cpsat"
        self.slowest: dict[Region, float] = defaultdict(float)
        """The sweeps of each region's slowest restart."""
        self.running: list[Task] = []
        """The tasks of local search that have not come back yet."""
        self.high_loads, self.refiner = HighLoadPlanner(incumbent, rng), Refiner(incumbent, graph, rng)

    def plan(self, region: Region, allowance: float) -> Task | None:
        """Return a task that costs up to about `allowance`, or None if there is none for now."""
        task = self._constrained_window(region)
        if self.cpsat_only:
            task = task or self.refiner.plan_spacing(region, allowance) or self._refinement(region)
        else:
            task = task or self._choose(region, allowance)
        self.running += [task] if task else []
        return task

    def plan_refinement(self, region: Region) -> Task | None:
        """Return a neighbourhood for CP-SAT, or None if there is none for now."""
        task = self._refinement(region)
        self.running += [task] if task else []
        return task

    def plan_single_run(self, region: Region, runs: SingleRuns, work: float) -> Task | None:
        """Return one run on all of the region with about this much work, or None if other tasks promise more."""
        whole = subproblem_of(self.incumbent, self._unclaimed(region, movable(self.incumbent, region)))
        task = whole and runs.plan(region, whole, work)
        if whole and task:
            self.running.append(task)
            self.slowest[region] = task.work / whole.sweep_work()
        return task

    def finish(self, task: Task, outcome: Outcome, gained: bool) -> None:
        """Take note of a task that has come back, and of whether it bettered the placement."""
        self.running = [other for other in self.running if other.run is not task.run]
        if task.kind == "refine":
            self.refiner.finish(task, outcome, gained)
        elif task.kind != "spacing":
            task.region.gained[task.kind] = gained
        if task.kind == "restart" and task.region.crowded:
            self.high_loads.restarts.setdefault(task.region, gained)

    def _choose(self, region: Region, allowance: float) -> Task | None:
        everyone = movable(self.incumbent, region)
        jobs, task = self._unclaimed(region, everyone), None
        if not len(jobs) or 2 * len(jobs) < len(everyone):
            return None
        if region.crowded:
            if self.high_loads.is_undecided(self.running):
                return None
            if self.high_loads.is_due(region, allowance):
                task = self.high_loads.plan(region, jobs, allowance)
        elif region.peak <= EXACT_LOAD:
            share = EXACT_SHARES[self.incumbent.problem.has_rules]
            task = self._exact_window(region) if share * region.annealed > region.spent["window"] + LEAST_WORK else None
        whole = None if task else subproblem_of(self.incumbent, jobs)
        return task or (whole and self._annealing(region, whole, allowance))

    def _annealing(self, region: Region, whole: Subproblem, allowance: float) -> Task | None:
        """Anneal the whole region, if the work is enough to match its slowest run so far; otherwise a window of it."""
        sweep, slowest, chance = whole.sweep_work(), self.slowest[region], self.rng.random
        crowded = region.crowded
        if (
            crowded and slowest and not region.gained
        ):  # the first restart, which decides what comes next, is still running
            return None
        slow = crowded and (slowest or self.high_loads.restarts_pay)
        grown = max(GROWTH * region.annealed, (SLOW_SWEEPS if slow else FIRST_SWEEPS) * sweep)
        work = max(min(grown, allowance, MOST_SWEEPS_PER_JOB * region.jobs * sweep), LEAST_WORK)
        sweeps, affordable = work / sweep, work >= FIRST_SWEEPS * sweep
        if slowest and (task := self._steered(region, whole, work) or self._melted(region, work)):
            return task
        hopeful = affordable and (not crowded or region.gained.get("restart", True) or work >= SLOW_SWEEPS * sweep)
        if hopeful and (sweeps > 1.5 * slowest or (sweeps > 0.6 * slowest and chance() < RESTART)):
            self.slowest[region] = max(slowest, sweeps)
            return Task(region, "restart", work, partial(run_annealing, whole, True), whole.sections)
        if affordable and sweeps > 0.2 * slowest and chance() < REHEAT:
            return Task(region, "reheat", work, partial(run_annealing, whole, False), whole.sections)
        wanted = max(slowest, 2 * FIRST_SWEEPS) * 2 ** self.rng.uniform(-1, 1)
        part = self._near(region, max(FEWEST_JOBS, int(region.jobs * min(sweeps / wanted, 0.5))))
        return part and Task(region, "reheat", work, partial(run_annealing, part, chance() < HOT_WINDOW), part.sections)

    def _steered(self, region: Region, whole: Subproblem, work: float) -> Task | None:
        """Return a run around a section that has much of the region's gap, or None if this turn is not for one."""
        section = draw_section(self.incumbent, region, self.rng) if self.incumbent.problem.has_rules else None
        if section is None:
            return None
        jobs = nearest_first(self.incumbent.problem, whole.jobs[~whole.window.fixed], section, self.rng)
        part = subproblem_of(self.incumbent, jobs[:STEERED_JOBS])
        if not part or section not in part.sections:
            return None
        work = min(work, MELTING_SWEEPS * part.sweep_work())
        return Task(region, "steered", work, partial(run_steered, part, section), part.sections)

    def _melted(self, region: Region, work: float) -> Task | None:
        """Return a hot run on a short window of a quay, if such runs are short of their share."""
        if not self.incumbent.problem.instance.has_widths or region.peak > MELTING_LOAD:
            return None
        if region.spent["melted"] >= MELTING_SHARE * region.annealed:
            return None
        if not (part := self._near(region, int(region.peak * self.rng.uniform(*MELTING_JOBS)))):
            return None
        run = partial(run_annealing, part, True, regime=LOOSE if self.rng.random() < LOOSE_CHANCE else USUAL)
        return Task(region, "melted", min(work, MELTING_SWEEPS * part.sweep_work()), run, part.sections)

    def _exact_window(self, region: Region) -> Task | None:
        count = int(EXACT_JOBS[self.incumbent.problem.dimensions] * self.rng.uniform(0.6, 1.4))
        part = self._near(region, count, lambda part: len(part.jobs) <= MAX_JOBS)
        return part and Task(
            region, "window", EXACT_WORK, partial(run_window, partial(run_branching, part, None)), part.sections
        )

    def _refinement(self, region: Region) -> Task | None:
        if self.incumbent.problem.dimensions == 1:
            return self.refiner.plan(region, self._unclaimed(region, movable(self.incumbent, region)), self.running)
        part = self._near(region, CPSAT_JOBS, lambda part: count_constraints(part.window) <= CPSAT_CONSTRAINTS)
        if part is None:
            return None
        return Task(region, "exact", CPSAT_WORK, self._cpsat_on(part.jobs[~part.window.fixed]), part.sections)

    def _cpsat_on(self, free: Ints) -> Callable[[Budget], Outcome]:
        incumbent = self.incumbent
        search = partial(run_cpsat, incumbent.problem, incumbent.positions.copy(), free, incumbent.constraints)
        return partial(run_window, search)

    def _constrained_window(self, region: Region) -> Task | None:
        """Return a window for CP-SAT around a job that a side constraint names, if such windows are due their share."""
        problem, constraints = self.incumbent.problem, self.incumbent.constraints
        if constraints is None:
            return None
        jobs = self._unclaimed(region, movable(self.incumbent, region))
        jobs, others = jobs[~problem.pinned[jobs]], sum(region.spent[kind] for kind in KINDS if kind != "constrained")
        has_other_search = problem.dimensions == 1 or not constraints.named[jobs].all()  # the square holds them still
        if has_other_search and region.spent["constrained"] + CONSTRAINED_WORK > CONSTRAINED_SHARE * others:
            return None
        if not constraints.named[jobs].any():
            return None
        centre = self.rng.choice(jobs[constraints.named[jobs]])
        moment = int(self.rng.integers(problem.first[centre], problem.last[centre]))
        near = nearest_first(problem, jobs[jobs != centre], moment, self.rng)[: self.rng.integers(1, CPSAT_JOBS + 2)]
        if problem.sections.loads[moment] > CONSTRAINED_LOAD:
            return None
        free = constraints.with_tied(np.sort(np.append(near, centre)))
        return Task(region, "constrained", CONSTRAINED_WORK, self._cpsat_on(free))

    def _unclaimed(self, region: Region, jobs: Ints) -> Ints:
        """Leave out the jobs that could spoil the work of a running task, or have theirs spoilt by it.

        Within one region, tasks may overlap and the best wins. Only a core, whose run is slow, is left alone there.
        """
        first, last = self.incumbent.problem.first, self.incumbent.problem.last
        for task in self.running:
            if task.region is not region or task.kind == "core":
                jobs = jobs[(last[jobs] <= task.sections.start) | (first[jobs] >= task.sections.stop)]
        return jobs

    def _near(self, region: Region, count: int, fits: Callable[[Subproblem], bool] = bool) -> Subproblem | None:
        """Free so many jobs around one moment, or as many fewer as it takes to fit."""
        for attempt in range(ATTEMPTS):
            jobs = self._unclaimed(region, by_nearness(self.incumbent, region, self.rng))
            free = jobs[~self.incumbent.problem.pinned[jobs]]
            subproblem = subproblem_of(self.incumbent, free[: max(1, count >> attempt // 2)])
            if subproblem and fits(subproblem):
                return subproblem
        return None
