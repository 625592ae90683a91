"""Choosing the next task that may lower a region's bound."""

from dataclasses import dataclass
from functools import partial

from ...model.bounds.blocks import Block
from ...model.bounds.square.blocks import SquareBlock
from ...model.bounds.tree_search import CLOSE
from ...model.data.sections import Ints
from ...model.integer.problem import Problem
from ...model.integer.window import count_constraints
from ...model.runtime.budget import Budget
from .incumbent import Incumbent, Proposal
from .regions import Region, cut
from .subproblems import component
from .tasks import SEARCH_WORK, TASK_WORK, Outcome, Task, run_batch, run_branching, run_cpsat

BLOCKS = {1: Block, 2: SquareBlock}
BLOCK_SECTIONS = 128
"""The dense simplex slows with the square of this; at twice the size the bounds for points were only 0.03% lower."""
FEW_SECTIONS, MANY_SECTIONS = 1000, 20_000
"""Under the rules a seam between blocks can cost 1%, so a problem with few sections gets blocks of twice the size.
Where the sections are many, blocks of half the size give away 0.1% and take a quarter of the time."""
BLOCK_LOADS = 300_000
"""A block whose loads add up to more is so narrow, beside a job's stay, that its chain cuts gain nothing."""
BRANCH_JOBS, CLOSING_JOBS = 22, 60
"""The most jobs in a component for branch and bound: usually, and once the window cuts have nearly closed it."""
CPSAT_JOBS, CPSAT_CONSTRAINTS = 15, 30_000
FIRST_WORK = {"cuts": 0.01, "branch": 0.02, "cpsat": 0.2}
"""The work of each kind's first task. The kind that has had least goes next, and each attempt triples its total."""
LONGEST_SLICE = 0.25


@dataclass(eq=False)
class _Account:
    block: Block
    spent: float = 0.0


class Prover:
    """Plans the tasks that prove bounds. A region has one of them at a time, so its blocks need no lock."""

    def __init__(self, incumbent: Incumbent, cpsat_only: bool) -> None:
        self.incumbent, self.cpsat_only = incumbent, cpsat_only
        self.branches = not cpsat_only
        self.accounts: dict[Region, list[_Account]] = {}

    def goes_first(self, region: Region) -> bool:
        """Whether the region is so small that local search can wait for an attempt to solve it exactly."""
        return self.cpsat_only and region.whole and region.jobs <= CPSAT_JOBS

    def plan(self, region: Region, allowance: float) -> Task | None:
        """Return a task that costs about `allowance` at most, or None if nothing can lower this region's bound."""
        if region.batch:
            run = partial(run_batch, self.incumbent.problem, component(self.incumbent, region), region.batch)
            return Task(region, "branch", 2 * SEARCH_WORK * len(region.batch), run)
        kinds = self._kinds(region)
        if not kinds:
            return None
        kind = min(kinds, key=lambda kind: region.spent[kind] + FIRST_WORK[kind])
        work = max(min(2 * region.spent[kind] + FIRST_WORK[kind], allowance), FIRST_WORK[kind] / 4)
        if kind == "cuts":
            return self._cuts(region, min(work / 4, LONGEST_SLICE))
        subproblem = component(self.incumbent, region)
        if kind == "cpsat":
            return Task(region, kind, work, partial(run_cpsat, self.incumbent.problem, subproblem, True))
        count, accounts = region.high - region.low, self.accounts.get(region)
        cuts = accounts[0].block.cuts_within(0, count) if accounts else None
        return Task(region, kind, work, partial(run_branching, subproblem, cuts))

    def _kinds(self, region: Region) -> list[str]:
        kinds, near = [], self.incumbent.score_of(region.low, region.high) >= region.bound * (1 - 20 * CLOSE)
        if self.branches and any(map(self._gap, self._accounts(region))):
            kinds.append("cuts")
        if self.branches and region.whole and region.jobs <= (CLOSING_JOBS if near else BRANCH_JOBS):
            kinds.append("branch")
        if region.whole and (self.cpsat_only or region.jobs <= CPSAT_JOBS):
            _, window = self.incumbent.problem.window(region.low, region.high)
            if count_constraints(window) <= CPSAT_CONSTRAINTS:
                kinds.append("cpsat")
        return [kind for kind in kinds if kind not in region.retired]

    def _accounts(self, region: Region) -> list[_Account]:
        if region not in self.accounts:
            problem = self.incumbent.problem.relaxed
            ranges = cut(problem, region.low, region.high, _block_sections(problem, region))
            self.accounts[region] = [_Account(BLOCKS[problem.dimensions](problem, low, high)) for low, high in ranges]
        return self.accounts[region]

    def _gap(self, account: _Account) -> float:
        """What further cuts could gain on a block."""
        block = account.block
        if block.exhausted or self.incumbent.problem.sections.loads[block.low : block.high].sum() > BLOCK_LOADS:
            return 0.0
        return max(0.0, block.bound - self.incumbent.score_of(block.low, block.high) * (1 + 2 * CLOSE))

    def _cuts(self, region: Region, work: float) -> Task:
        accounts = self._accounts(region)
        account = max(accounts, key=lambda account: self._gap(account) / (account.spent + 1e-3))
        positions = self.incumbent.positions[self.incumbent.problem.meeting(account.block.low, account.block.high)]
        return Task(region, "cuts", work, partial(_tighten, account, accounts, positions))


def _block_sections(problem: Problem, region: Region) -> int:
    if len(problem.sections) > MANY_SECTIONS and region.jobs > CLOSING_JOBS:
        return BLOCK_SECTIONS // 2
    return BLOCK_SECTIONS * (2 if problem.has_rules and len(problem.sections) <= FEW_SECTIONS else 1)


def _tighten(account: _Account, accounts: list[_Account], positions: Ints, budget: Budget) -> Outcome:
    work = account.block.tighten(positions, budget) + TASK_WORK / 2
    account.spent += work
    proposal, problem = None, account.block.problem
    if account.block.found:
        jobs, better = account.block.found
        proposal = Proposal(int(problem.first[jobs].min()), int(problem.last[jobs].max()), jobs, better)
    return Outcome(work, proposal, sum(other.block.bound for other in accounts))
