"""Solving small groups of components whole, with their constraints, which is what proves a constrained optimum."""

from collections.abc import Iterator

import networkx
import numpy as np

from ...model.data.sections import Ints
from ...model.runtime.budget import Budget
from ..search.incumbent import Incumbent, Proposal
from .on_problem import ProblemConstraints
from .window_model import WindowModel

GROUP_JOBS = 25
"""CP-SAT seldom proves a larger group."""


class ExactGroups:
    """The groups of components that constraints tie together, and that have few jobs. Groups are independent."""

    def __init__(self, constraints: ProblemConstraints) -> None:
        self.constraints, self.problem = constraints, constraints.problem
        self.open = sorted((jobs for jobs in self._groups() if len(jobs) <= GROUP_JOBS), key=len)
        self.ceilings = self.problem.ceilings.copy()
        """The problem's ceilings, lowered in each group that is solved to the clearances of its optimum."""
        self.bound: int | None = None
        """On the whole problem, if one group is all of it."""

    def solve(self, incumbent: Incumbent, budget: Budget, workers: int = 1) -> None:
        """Give each open group its share of the budget."""
        problem, waiting, self.open = self.problem, self.open, []
        is_exact = problem.relaxed is problem and not problem.slack and self.constraints.user.grid.is_exact
        for done, jobs in enumerate(waiting):
            if budget.is_spent:
                self.open += waiting[done:]
                break
            share, model = 1 / min(len(waiting) - done, 4), WindowModel(self.constraints, incumbent.positions, jobs)
            answer = budget.stage(share * budget.work_left, share).run(
                "proving", lambda part, m=model: m.solve(part, workers)
            )
            budget.charge(answer.work)
            if answer.positions is not None:
                incumbent.offer(Proposal(int(model.sections[0]), int(model.sections[-1]) + 1, jobs, answer.positions))
            lengths, clearances = (
                (problem.lengths[s] for s in model.sections.tolist()),
                incumbent.clearances[model.sections],
            )
            score = sum(length * c**problem.dimensions for length, c in zip(lengths, clearances.tolist(), strict=True))
            if is_exact and answer.bound is not None and len(jobs) == len(problem.jobs):
                self.bound = min(answer.bound, answer.bound if self.bound is None else self.bound)
            if is_exact and answer.bound == score:
                self.ceilings[model.sections] = clearances
            elif not answer.finished:
                self.open.append(jobs)

    def _groups(self) -> Iterator[Ints]:
        problem, graph = self.problem, networkx.Graph()
        starts = problem.first.searchsorted(problem.sections.component_edges)
        for jobs in self.constraints.members:
            networkx.add_path(graph, (starts.searchsorted(jobs, "right") - 1).tolist())
        for components in networkx.connected_components(graph):
            yield np.concatenate([np.arange(*starts[each : each + 2].tolist()) for each in sorted(components)])
