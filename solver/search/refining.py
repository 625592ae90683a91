"""Large neighbourhood search by CP-SAT: choosing each neighbourhood, and sizing it by how the last ones went."""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.data.sections import Flags, Ints
from ...model.integer.conflict_graph import ConflictGraph
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .incumbent import Incumbent
from .regions import Region
from .subproblems import Subproblem, movable, nearest_first, shortfall, subproblem_of
from .tasks import Outcome, Task, run_spacing, spaced

WORK, MOST_WORK = 0.03, 0.3
"""The work of one solve. It doubles, up to the second figure, whenever the patience has run out again."""
PATIENCE = 3
"""So many tasks in a row may gain nothing, for each job in the region."""
SLIDING_JOBS, SLIDING_PER_LOAD, MOST_SLIDING = 10, 0.3, 60
FEWEST_REORDERED, GROWTH = 6, 1.1
"""The number of jobs that change order grows by this factor after each solve that finishes, and shrinks otherwise."""
LEVELS, LEVELS_SPREAD, SPREADING = 5.0, (0.4, 2.5), 0.05
"""A clearance changes by its ceiling divided by so many. Once that stops gaining, finer and coarser levels are tried,
within these factors, which apply in full after this share of the patience."""
BLOCK_SECTIONS, MOST_BLOCKS = (2, 5), 8
HIGH_LOAD, REORDERING_REACH, SLIDING_REACH = 12, 3.0, 1.5
"""Above this load, jobs move by at most so many times the mean distance between neighbours."""
SPACING_SHARE = 0.15
"""The most of a region's refinement that goes to spacing all of it."""


class Neighbourhood(NamedTuple):
    """A subproblem whose free jobs slide in their order, but for those that are `reordered`."""

    subproblem: Subproblem
    reordered: Flags
    reach: Ints
    """How far each job may move in the model."""
    blocks: Ints
    levels: float


class Refiner:
    """Plans the tasks that reorder a few jobs on the line, and those that space a whole region after a gain."""

    def __init__(self, incumbent: Incumbent, graph: ConflictGraph, rng: np.random.Generator) -> None:
        self.incumbent, self.graph, self.rng, self.size = incumbent, graph, rng, float(FEWEST_REORDERED)
        self._failures: dict[Region, int] = defaultdict(int)
        """The tasks since each region's last gain."""
        self._spaced: set[Region] = set()

    def plan_spacing(self, region: Region, allowance: float) -> Task | None:
        """Return a task that spaces the region, if its order has changed and spacing is short of its share."""
        if region in self._spaced or region.spent["spacing"] > SPACING_SHARE * region.spent["refine"]:
            return None
        self._spaced.add(region)
        whole = subproblem_of(self.incumbent, movable(self.incumbent, region))
        return whole and Task(region, "spacing", WORK, partial(run_spacing, whole, allowance), whole.sections)

    def plan(self, region: Region, jobs: Ints, running: list[Task]) -> Task | None:
        """Return a neighbourhood of these jobs, where the placement falls short and few tasks are running."""
        problem, rng = self.incumbent.problem, self.rng
        weights = shortfall(self.incumbent, region)
        for task in running:
            weights[max(task.sections.start - region.low, 0) : max(task.sections.stop - region.low, 0)] /= 20
        section = region.low + int(rng.choice(len(weights), p=weights / weights.sum()))
        load, count = int(problem.sections.loads[section]), round(self.size)
        sliding = min(max(int(SLIDING_JOBS + SLIDING_PER_LOAD * load), count + 4), MOST_SLIDING)
        near = nearest_first(problem, jobs[~problem.pinned[jobs]], section, rng)[:sliding]
        if not (part := len(near) and subproblem_of(self.incumbent, self.graph.component(near[0], near))):
            return None
        window, free = part.window, np.flatnonzero(~part.window.fixed)
        # A short stay has few neighbours, so it is the cheapest to reorder.
        lots = (window.last - window.first)[free] * rng.exponential(size=len(free)) * (part.jobs[free] != near[0])
        reordered = np.isin(np.arange(len(part.jobs)), free[np.argsort(lots)[:count]])
        pitch = window.size / (load + 1) if load > HIGH_LOAD else window.size
        reach = np.ceil(np.where(reordered, REORDERING_REACH, SLIDING_REACH) * pitch).astype(np.int64)
        staleness = self._failures[region] / (PATIENCE * region.jobs)
        length = max(int(rng.integers(*BLOCK_SECTIONS, endpoint=True)), len(window.loads) // MOST_BLOCKS)
        blocks = np.union1d([0], np.arange(rng.integers(length), len(window.loads), length))
        levels = LEVELS * np.exp(rng.uniform(*np.log(LEVELS_SPREAD)) * min(staleness / SPREADING, 1))
        work = min(WORK * 2 ** min(staleness, 10), MOST_WORK)
        run = partial(run_reordering, self.graph, Neighbourhood(part, reordered, reach, blocks, levels))
        return Task(region, "refine", work, run, part.sections)

    def finish(self, task: Task, outcome: Outcome, gained: bool) -> None:
        """Take note of whether a task's solve finished, and of whether it bettered the placement."""
        self.size = min(max(self.size * GROWTH ** (1 if outcome.final else -1), FEWEST_REORDERED), MOST_SLIDING)
        self._failures[task.region] = 0 if gained else self._failures[task.region] + 1
        if gained:
            self._spaced.discard(task.region)


def run_reordering(graph: ConflictGraph, neighbourhood: Neighbourhood, budget: Budget) -> Outcome:
    """Let CP-SAT choose another order, and space it. An equal score is proposed too, since it opens other moves."""
    from ...model.cpsat.reordering import Reordering

    subproblem, reordered, reach, blocks, levels = neighbourhood
    window, jobs, at = subproblem.window, subproblem.jobs, subproblem.positions[:, 0]
    window = window._replace(
        lowest=np.maximum(window.lowest, at - reach), highest=np.minimum(window.highest, at + reach)
    )
    apart = np.abs(at[:, None] - at[reordered]) - (window.halves + reach)[:, None] - (window.halves + reach)[reordered]
    pairs = jobs.searchsorted(
        graph.edges_at(jobs[reordered], jobs[apart.min(axis=1) <= window.reach()[reordered].max()])
    )
    model = Reordering(window, subproblem.positions, reordered, pairs, blocks, levels)
    answer = model.solve(budget)
    work = answer.work + costs.TASK + costs.CPSAT_MODEL + costs.REORDERING_ROW * len(model.model.proto.constraints)
    if answer.positions is None:
        return Outcome(work, final=answer.finished)
    positions, spacing = spaced(subproblem, answer.positions, MOST_WORK, budget)
    return Outcome(work + spacing, subproblem.propose(positions)._replace(may_tie=True), final=answer.finished)
