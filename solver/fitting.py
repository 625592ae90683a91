"""Running the stages that decide what fits, on a grid that is not to blame for the outcome."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..model.data.errors import InfeasibleError
from ..model.runtime.budget import Budget
from .goal import Goal
from .grids import Grids
from .stages.finishing import finishing_seconds
from .stages.state import Run, first_state
from .start import Start


class Fitting:
    """The stages run on the chosen grid, or else on the default one.

    If they refuse, or prove something, on a default grid that may miss a fit, they run again on one that does not.
    """

    def __init__(
        self, grids: Grids, start: Start | None, stages: Sequence[Callable[[Run, Budget], None]], budget: Budget
    ) -> None:
        own = grids.user and grids.user.objective
        cost_sign = own.sign if own else int(grids.instance.has_preferences)
        self.goal = Goal(grids.instance, grids.settings, start.placement if start else None, cost_sign)
        self.grids, self.start, self.stages, self.budget = grids, start, stages, budget
        # CP-SAT makes a cost least far sooner on few steps. A user's constraints need their own unit.
        self._coarse = grids.coarsest if cost_sign and grids.has_every_cost and not grids.user else None

    def run(self) -> Run:
        """Return the run after those stages, and bring the deadline forward by what finishing will take."""
        grids, run = self.grids, self._first_state()
        finer = None if run.problem.space.is_step_default else grids.finer
        self.budget.deadline -= finishing_seconds(run.problem, self.goal.leave_out)
        try:
            self._fitted(run)
        except InfeasibleError:
            if finer is None or run.plan.is_overfull:
                raise
            run, finer = self._fitted(self._on(finer)), None
        if run.proofs(run.bound) != run.proofs(run.floor):
            run = self._proved_again(run, finer) if finer else run
            run.bound = run.bound if grids.has_every_fit else run.floor
        if run.is_cheapest and run.plan.rank().cost and not grids.has_every_cost:
            run.is_cheapest = False
        if self._coarse:
            cells, run.plan = run.plan.cells, self._on(grids.finer).plan
            run.plan.cells[:] = np.where(
                cells > 0, cells * (self._coarse // (run.problem.step * run.problem.grid.unit)), cells
            )
        return run

    def _first_state(self) -> Run:
        """Return the run on the chosen or the default grid, unless that plainly misses a fit or the least cost."""
        grids, goal = self.grids, self.goal
        if step := self._coarse or (goal.cost_sign and grids.finer):
            return self._on(step)
        try:
            run = self._on(None)
        except InfeasibleError:
            if grids.finer is None:
                raise
            return self._on(grids.finer)
        return self._on(grids.finer) if not goal.has_homes and grids.misses_exact_fit(run.problem) else run

    def _proved_again(self, run: Run, step: Fraction) -> Run:
        """Return the better of the run and one on this step, with the bound of the latter."""
        bound = run.floor
        with suppress(InfeasibleError, TimeoutError):
            other = self._fitted(self._on(step))
            run, bound = min(run, other, key=lambda each: self.goal.decisive(each.plan.rank())), other.bound
        run.bound = bound
        return run

    def _on(self, step: Fraction | None) -> Run:
        """Return a new run on this step, or without one on the grid of the settings."""
        settings, user = self.goal.settings, self.grids.user
        if step is None:
            return first_state(self.goal, self.start, settings.space, settings.depth, user, self.budget)
        space = replace(settings.space, step=step, is_step_default=True)
        return first_state(self.goal, self.start, space, None, user and user.with_step(step), self.budget)

    def _fitted(self, run: Run) -> Run:
        for stage in self.stages:
            stage(run, self.budget)
        return run
