"""The model of the clearances on the stays of some free jobs, by which every search asks CP-SAT for a larger sum."""

from typing import NamedTuple

import numpy as np

from ...model.cpsat.constraints import break_mirror_symmetry
from ...model.cpsat.model import Answer, Model
from ...model.data.sections import Ints, count_present
from ...model.integer.problem import Problem
from ...model.integer.window import Window
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .side_constraints import SideConstraints, Spot


class View(NamedTuple):
    """The sections of some jobs' stays, which may be far apart, and all the jobs that are present in them."""

    sections: Ints
    jobs: Ints
    window: Window

    @classmethod
    def around(cls, problem: Problem, free: Ints) -> "View":
        """Return the view in which all jobs are fixed but these."""
        low, high = int(problem.first[free].min()), int(problem.last[free].max())
        jobs, window = problem.window(low, high)
        kept = np.flatnonzero(count_present(problem.first[free] - low, problem.last[free] - low, high - low))
        first, last = kept.searchsorted(window.first), kept.searchsorted(window.last)
        by_section = {name: getattr(window, name)[kept] for name in ("weights", "loads", "ceilings")}
        window = window._replace(first=first, last=last, fixed=window.fixed | ~np.isin(jobs, free), **by_section)
        return cls(low + kept, jobs[first < last], window.only(first < last))


class WindowModel:
    """`hint` has the positions of the view's jobs, and so says where the fixed ones stand."""

    def __init__(self, problem: Problem, view: View, hint: Ints) -> None:
        self.view = view
        self.built = Model(view.window, [problem.lengths[section] for section in view.sections.tolist()], hint)
        places = np.flatnonzero(~view.window.fixed).tolist()
        self.spots = {int(view.jobs[place]): Spot(self.built.variables.cell[place]) for place in places}

    @classmethod
    def around(
        cls, problem: Problem, positions: Ints, free: Ints, constraints: SideConstraints | None = None
    ) -> "WindowModel":
        """Return the model in which only these jobs may leave their positions, under any constraints."""
        view = View.around(problem, free)
        model = cls(problem, view, positions[view.jobs])
        if constraints:
            constraints.impose(model.built.model, model.spots, positions)
        elif view.window.is_symmetric():
            break_mirror_symmetry(model.built.variables)
        return model

    def solve(self, budget: Budget, workers: int = 1) -> Answer:
        """Return the best positions found for the view's jobs, a bound on its sections' score, and all the work."""
        answer = self.built.solve(budget, workers)
        building = costs.CPSAT_MODEL + costs.CPSAT_CONSTRAINT * len(self.built.model.proto.constraints)
        return answer._replace(work=answer.work + building)
