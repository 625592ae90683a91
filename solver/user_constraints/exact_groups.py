"""Solving small groups of components whole, with their constraints, which is what proves a constrained optimum."""

from collections.abc import Iterator
from functools import partial

import networkx
import numpy as np

from ...model.data.sections import Ints
from ...model.runtime.budget import Budget
from ..search.incumbent import Incumbent
from ..search.tasks import run_cpsat
from ..search.window_model import View
from .on_problem import ProblemConstraints

GROUP_JOBS = 25
"""CP-SAT seldom proves a larger group."""


class ExactGroups:
    """The groups of components that constraints tie together, and that have few jobs. Groups are independent."""

    def __init__(self, incumbent: Incumbent) -> None:
        assert isinstance(incumbent.constraints, ProblemConstraints)
        self.incumbent, self.constraints, self.problem = incumbent, incumbent.constraints, incumbent.problem
        self.open = sorted((jobs for jobs in self._groups() if len(jobs) <= GROUP_JOBS), key=len)
        self.ceilings = self.problem.ceilings.copy()
        """The problem's ceilings, lowered in each group that is solved to the clearances of its optimum."""
        self.bound: int | None = None
        """On the whole problem."""

    @property
    def are_all(self) -> bool:
        """Whether the open groups hold every job."""
        return sum(map(len, self.open)) == len(self.problem.jobs)

    def solve(self, budget: Budget, workers: int = 1) -> None:
        """Give each open group its share of the budget, and give the incumbent the ceilings that are proved."""
        incumbent = self.incumbent
        problem, waiting, self.open = self.problem, self.open, []
        is_exact = problem.relaxed is problem and not problem.slack and self.constraints.user.grid.is_exact
        for done, jobs in enumerate(waiting):
            if budget.is_spent:
                self.open += waiting[done:]
                break
            share, sections = 1 / min(len(waiting) - done, 4), View.around(problem, jobs).sections
            search = partial(run_cpsat, problem, incumbent.positions, jobs, self.constraints, workers=workers)
            answer = budget.stage(share * budget.work_left, share).run("proving", search)
            budget.charge(answer.work)
            if answer.proposal:
                incumbent.offer(answer.proposal)
            lengths, clearances = (problem.lengths[s] for s in sections.tolist()), incumbent.clearances[sections]
            score = sum(length * c**problem.dimensions for length, c in zip(lengths, clearances.tolist(), strict=True))
            if is_exact and answer.bound is not None and len(jobs) == len(problem.jobs):
                self._lower_bound(answer.bound)
            if is_exact and answer.bound == score:
                self.ceilings[sections] = clearances
            elif not answer.final:
                self.open.append(jobs)
        incumbent.problem = problem.with_ceilings(self.ceilings)
        if problem.relaxed is problem:
            self._lower_bound(problem.score(self.ceilings))

    def _lower_bound(self, bound: int) -> None:
        self.bound = min(bound, bound if self.bound is None else self.bound)

    def _groups(self) -> Iterator[Ints]:
        problem, graph = self.problem, networkx.Graph()
        starts = problem.first.searchsorted(problem.sections.component_edges)
        for jobs in self.constraints.members:
            networkx.add_path(graph, (starts.searchsorted(jobs, "right") - 1).tolist())
        for components in networkx.connected_components(graph):
            yield np.concatenate([np.arange(*starts[each : each + 2].tolist()) for each in sorted(components)])
