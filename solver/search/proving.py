"""Choosing the next task that may lower a region's bound."""

from functools import partial
from itertools import groupby

from ...model.bounds.blocks import Block
from ...model.bounds.first_order import FirstOrderBlock
from ...model.bounds.square.blocks import SquareBlock
from ...model.bounds.tree_search import CLOSE
from ...model.data.sections import Ints
from ...model.integer.problem import Problem
from ...model.integer.window import count_constraints
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .incumbent import Incumbent, Proposal
from .regions import Region, cut
from .subproblems import component
from .tasks import Outcome, Task, run_batch, run_branching, run_cpsat

BLOCKS = {1: Block, 2: SquareBlock}
BLOCK_SECTIONS = 128
"""The most sections in a block for the dense simplex, whose pivots slow with the square of this."""
FEW_SECTIONS, MANY_SECTIONS = 1000, 20_000
"""Under the rules a boundary between blocks can cost 1%, so a problem with few sections gets blocks of twice the size.
Where the sections are many, blocks of half the size weaken the bound by 0.1% and take half the time or less."""
WINDOW_LOAD = 12
"""Window cuts gain little above this load, so on the line, blocks that stay above it are joined into one long block."""
BLOCK_LOADS = 300_000
"""Where a block's loads add up to more, finding all its cuts is slow. In the square it is left at its ceiling."""
BRANCH_JOBS, CLOSING_JOBS = 22, 60
"""The most jobs in a component for branch and bound: usually, and once the window cuts have nearly closed it."""
CPSAT_JOBS, CPSAT_CONSTRAINTS = 15, 30_000
"""The most jobs in a component for CP-SAT, unless the method is `cpsat`; and the most constraints in any model."""
FIRST_WORK = {"cuts": 0.01, "branch": 0.02, "cpsat": 0.2}
"""The work of each kind's first task. The kind that has had least goes next, and each attempt triples its total."""
LONGEST_SLICE = 0.25
"""The most work in one task on a block, so that the work is soon shared out anew."""
AnyBlock = Block | FirstOrderBlock


class Prover:
    """Plans the tasks that prove bounds. A region has one of them at a time, so its blocks need no lock."""

    def __init__(self, incumbent: Incumbent, cpsat_only: bool) -> None:
        self.incumbent, self.cpsat_only = incumbent, cpsat_only
        self._blocks: dict[Region, list[AnyBlock]] = {}
        self._undivided: set[Region] = set()
        """The regions that are one long block until that is exhausted."""

    def goes_first(self, region: Region) -> bool:
        """Return whether the region is so small that local search can wait for an attempt to solve it exactly."""
        return self.cpsat_only and region.whole and region.jobs <= CPSAT_JOBS

    def plan(self, region: Region, allowance: float) -> Task | None:
        """Return a task that costs about `allowance` at most, or None if nothing can lower this region's bound."""
        if region.batch:
            run = partial(run_batch, self.incumbent.problem, component(self.incumbent, region), region.batch)
            return Task(region, "branch", 2 * costs.BRANCHING_SETUP * len(region.batch), run)
        kinds = self._kinds(region)
        if not kinds:
            return None
        kind = min(kinds, key=lambda kind: region.spent[kind] + FIRST_WORK[kind])
        work = max(min(2 * region.spent[kind] + FIRST_WORK[kind], allowance), FIRST_WORK[kind] / 4)
        if kind == "cuts":
            return self._cuts(region, min(work / 4, LONGEST_SLICE))
        subproblem, relaxed = component(self.incumbent, region), self.incumbent.problem.relaxed
        if kind == "cpsat":
            run = partial(run_cpsat, relaxed, self.incumbent.positions.copy(), subproblem.jobs, None)
            return Task(region, kind, work, run)
        block, *others = self._blocks_of(region)
        cuts = block.cuts_within(0, region.high - region.low) if isinstance(block, Block) and not others else None
        return Task(region, kind, work, partial(run_branching, subproblem, cuts))

    def _kinds(self, region: Region) -> list[str]:
        kinds, near = [], self.incumbent.score_of(region.low, region.high) >= region.bound * (1 - 20 * CLOSE)
        if not self.cpsat_only and any(map(self._gap, self._blocks_of(region))):
            kinds.append("cuts")
        if not self.cpsat_only and region.whole and region.jobs <= (CLOSING_JOBS if near else BRANCH_JOBS):
            kinds.append("branch")
        # In the square, CP-SAT closes coarse grids and pins off the grid. On the line, branch and bound is faster.
        cpsat_helps = self.incumbent.problem.dimensions == 2 or "branch" in region.retired
        if region.whole and (self.cpsat_only or (cpsat_helps and region.jobs <= CPSAT_JOBS)):
            _, window = self.incumbent.problem.window(region.low, region.high)
            if count_constraints(window) <= CPSAT_CONSTRAINTS:
                kinds.append("cpsat")
        return [kind for kind in kinds if kind not in region.retired]

    def _blocks_of(self, region: Region) -> list[AnyBlock]:
        problem, blocks = self.incumbent.problem.relaxed, self._blocks.get(region)
        if blocks is None and _begins_undivided(problem, region):
            self._blocks[region] = [FirstOrderBlock(problem, region.low, region.high)]
            self._undivided.add(region)
        elif blocks is None or (region in self._undivided and blocks[0].exhausted):
            self._undivided.discard(region)
            self._blocks[region] = _divide(problem, region)
        return self._blocks[region]

    def _gap(self, block: AnyBlock) -> float:
        """Return the most that further cuts could gain on a block."""
        loads = self.incumbent.problem.sections.loads[block.low : block.high]
        if block.exhausted or (isinstance(block, Block) and loads.sum() > BLOCK_LOADS):
            return 0.0
        return max(0.0, block.bound - self.incumbent.score_of(block.low, block.high) * (1 + 2 * CLOSE))

    def _cuts(self, region: Region, work: float) -> Task:
        blocks = self._blocks_of(region)
        block = max(blocks, key=lambda block: self._gap(block) / (block.work + costs.TASK))
        positions = self.incumbent.positions[self.incumbent.problem.meeting(block.low, block.high)]
        return Task(region, "cuts", work, partial(_tighten, block, blocks, positions))


def _begins_undivided(problem: Problem, region: Region) -> bool:
    """Return whether one long block goes before the short ones. In a large problem, it gains as much sooner."""
    loads = problem.sections.loads[region.low : region.high]
    has_short_blocks = len(loads) > BLOCK_SECTIONS and loads.min() <= WINDOW_LOAD and not region.crowded
    return bool(has_short_blocks) and problem.dimensions == 1 and len(problem.sections) > MANY_SECTIONS


def _divide(problem: Problem, region: Region) -> list[AnyBlock]:
    """Divide a region into short blocks for the simplex where it has low loads, and long ones elsewhere."""
    blocks: list[AnyBlock] = []
    ranges, loads = cut(problem, region.low, region.high, _block_sections(problem, region)), problem.sections.loads

    def is_high(span: tuple[int, int]) -> bool:
        return loads[slice(*span)].min() > WINDOW_LOAD or loads[slice(*span)].sum() > BLOCK_LOADS

    for high_loads, group in groupby(ranges, is_high):
        run = list(group)
        is_large = len(run) > 1 or loads[slice(*run[0])].sum() > BLOCK_LOADS
        if high_loads and is_large and problem.dimensions == 1:
            blocks.append(FirstOrderBlock(problem, run[0][0], run[-1][1]))
        else:
            blocks += [BLOCKS[problem.dimensions](problem, low, high) for low, high in run]
    return blocks


def _block_sections(problem: Problem, region: Region) -> int:
    if len(problem.sections) > MANY_SECTIONS and region.jobs > CLOSING_JOBS:
        return BLOCK_SECTIONS // 2
    return BLOCK_SECTIONS * (2 if problem.has_rules and len(problem.sections) <= FEW_SECTIONS else 1)


def _tighten(block: AnyBlock, blocks: list[AnyBlock], positions: Ints, budget: Budget) -> Outcome:
    work, proposal, problem = block.tighten(positions, budget) + costs.TASK / 2, None, block.problem
    if block.found:
        jobs, better = block.found
        proposal = Proposal(int(problem.first[jobs].min()), int(problem.last[jobs].max()), jobs, better)
    return Outcome(work, proposal, sum(other.bound for other in blocks))
