"""Choosing which jobs a task may move."""

from typing import NamedTuple

import numpy as np

from ...heuristics.annealing.annealer import Zones
from ...heuristics.annealing.schedule import sweep_work
from ...heuristics.annealing.tuning import CROWDED_LOAD
from ...model.data.sections import Floats, Ints
from ...model.integer.problem import Problem
from ...model.integer.window import Window
from .incumbent import Incumbent, Proposal
from .regions import Region


class Subproblem(NamedTuple):
    """A task's own copy of a window, in which every job that is not fixed has its whole stay."""

    low: int
    jobs: Ints
    window: Window
    positions: Ints
    zones: Zones | None = None
    """Under side constraints, the source of the window's limits."""

    @property
    def sections(self) -> range:
        return range(self.low, self.low + len(self.window.loads))

    def sweep_work(self) -> float:
        """Return the nominal seconds of one annealing move of each free job."""
        return float(sweep_work(self.window)[~self.window.fixed].sum())

    def propose(self, positions: Ints) -> Proposal:
        free = ~self.window.fixed
        return Proposal(self.low, self.sections.stop, self.jobs[free], positions[free])


def subproblem_of(incumbent: Incumbent, free: Ints) -> Subproblem | None:
    """Return the subproblem in which only these jobs, less the pins, are free; None if that leaves none."""
    problem = incumbent.problem
    free = free[~problem.pinned[free]]
    if not len(free):
        return None
    low, high = int(problem.first[free].min()), int(problem.last[free].max())
    jobs, window = problem.window(low, high)
    fixed = np.ones(len(jobs), np.bool_)
    fixed[np.searchsorted(jobs, free)] = False
    window, zones = window._replace(fixed=fixed), None
    if incumbent.constraints:
        window, zones = incumbent.constraints.restrict(incumbent.positions, jobs, window)
    return None if window.fixed.all() else Subproblem(low, jobs, window, incumbent.positions[jobs], zones)


def component(incumbent: Incumbent, region: Region) -> Subproblem:
    """Return a whole component as proofs need it: with the rules rounded outward, and only the pins fixed."""
    jobs, window = incumbent.problem.relaxed.window(region.low, region.high)
    return Subproblem(region.low, jobs, window, incumbent.positions[jobs])


def movable(incumbent: Incumbent, region: Region) -> Ints:
    """Return the jobs in and next to a region, but for those that stay far beyond it and would make windows long."""
    problem = incumbent.problem
    margin = 0 if region.whole else (region.high - region.low) // 8
    jobs = problem.meeting(max(region.low - margin, 0), region.high + margin)
    # At a high load, a few long stays would claim much of the next region, and make little difference to this one.
    reach = margin if region.crowded else region.high - region.low + 4 * CROWDED_LOAD
    return jobs[(problem.first[jobs] >= region.low - reach) & (problem.last[jobs] <= region.high + reach)]


def by_nearness(incumbent: Incumbent, region: Region, rng: np.random.Generator) -> Ints:
    """Return the movable jobs, by their distance in time from a section drawn in proportion to its shortfall."""
    weights = shortfall(incumbent, region)
    centre = region.low + rng.choice(len(weights), p=weights / weights.sum())
    return nearest_first(incumbent.problem, movable(incumbent, region), centre, rng)


def shortfall(incumbent: Incumbent, region: Region) -> Floats:
    """Return what each of the region's sections scores less than its ceiling would, and never quite 0."""
    problem, part = incumbent.problem, slice(region.low, region.high)
    lost = problem.ceilings[part] ** problem.dimensions - incumbent.clearances[part] ** problem.dimensions
    return problem.weights[part] * (np.maximum(lost, 0) + 1e-9)


def nearest_first(problem: Problem, jobs: Ints, section: int, rng: np.random.Generator) -> Ints:
    """Return the jobs by their distance in time from the section, with ties in random order."""
    distance = np.maximum(np.maximum(problem.first[jobs] - section, section + 1 - problem.last[jobs]), 0)
    return jobs[np.argsort(distance + rng.random(len(jobs)))]
