"""One run: the list of its stages, and the share of the budget that each gets. This is the one way into the solver."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ..heuristics.constructions import CONSTRUCTIONS
from ..model.data.errors import InfeasibleError, InputError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.placement import Placement
from ..model.data.result import Result
from ..model.data.settings import Settings
from ..model.integer.conflict_graph import ConflictGraph
from ..model.integer.refusals import closure_notices
from ..model.runtime.budget import Budget
from ..model.runtime.timing import timing
from .fitting import Fitting
from .grids import Grids
from .obstacles import with_obstacles
from .stages import arranging, costs, finishing, first_plan, moving, recording, searching
from .stages.state import Run
from .start import Start

if TYPE_CHECKING:
    from ..model.cpsat.user_constraints import UserConstraints

INSISTING = 1.5
"""Until there is a plan that keeps the constraints, a stage gets so many seconds whatever the clock says."""


class Stage(NamedTuple):
    action: Callable[[Run, Budget], None]
    is_due: Callable[[Run], object]
    share: float = 1.0
    """Of the time that is left."""
    work: float = math.inf
    work_per_job: float = 0.0
    """Without a time limit, it gets so many nominal seconds, and so many more for each job."""
    least_seconds: float = 0.0
    engine: str | None = "repair"
    """It is credited with the stage's seconds and gain, but for those of any engine that the stage calls."""

    def __call__(self, run: Run, budget: Budget) -> None:
        if self.is_due(run):
            budget = budget.at_least(self.least_seconds) if self.least_seconds else budget
            with timing(self.engine, budget.reporter.stopwatch):
                self.action(run, budget.stage(self.work + self.work_per_job * len(run.plan.cells), self.share))
            if self.engine:
                recording.record_gain(run, self.engine, budget)


def improve(
    instance: Instance,
    settings: Settings,
    plan: Placement | None,
    user: "UserConstraints | None",
    values: Mapping[int, int],
    budget: Budget,
) -> Result:
    """Run the stages on a given grid, under constraints that are collected already. `values` may suit `plan`."""
    start = None if plan is None else Start(instance, plan, settings, user, budget.at_least(INSISTING), values)
    return search(Grids(instance, settings, user=user), start, budget)


def _has_homes(run: Run) -> bool:
    return run.goal.has_homes


# These decide which jobs are placed, how many move, and the cost. They may run twice: see `Fitting`.
FITTING = (
    Stage(first_plan.construct, lambda run: not run.goal.has_homes and not run.goal.leave_out, engine="construction"),
    Stage(
        first_plan.pack, lambda run: not run.goal.has_homes and run.goal.leave_out, 0.3, 12, 1e-4, 1.0, "construction"
    ),
    Stage(first_plan.repair, _has_homes, 0.7),
    Stage(arranging.complete, lambda run: True, 0.9, 30, 1e-3, INSISTING),
    Stage(arranging.rearrange, lambda run: not run.plan.is_settled(run.bound), 0.4, 8, 1e-4),
    Stage(costs.lower, lambda run: run.goal.cost_sign, 0.6, 20, 1e-3),
)
# These settle the other goals that come before the sum. Where moves are counted, they also raise the sum.
SETTLING = (
    Stage(arranging.leave_out, lambda run: run.goal.leave_out),
    Stage(costs.hold, lambda run: run.goal.cost_sign),
    Stage(arranging.widen, lambda run: run.settings.max_clearance, 0.5, 12, 1e-3),
    Stage(recording.record_start, _has_homes, engine=None),
    Stage(moving.move_one_by_one, _has_homes, 0.6, 5, engine="moves"),
    Stage(moving.polish, _has_homes, 0.7, 4, engine="moves"),
    Stage(partial(moving.move_many, improve=improve), _has_homes, engine="moves"),
)
WARM_START = (
    Stage(searching.construct_again, lambda run: not run.goal.has_homes, engine="construction"),
    Stage(recording.record_start, lambda run: run.incumbent, engine=None),
    Stage(searching.space, lambda run: run.incumbent, engine="spacing"),
)
SEARCH = (
    Stage(searching.prove_groups, lambda run: run.incumbent and run.plan.user, 0.2, 2, engine="cpsat"),
    Stage(searching.search, lambda run: run.incumbent, engine=None),
    Stage(searching.prove_groups, searching.is_worth_proving_again, 1.0, 40, engine="cpsat"),
)


def place(
    instance: Instance,
    settings: Settings,
    budget: Budget,
    plan: Placement | None = None,
    obstacles: Instance | None = None,
) -> Result:
    """Return the best placement found within the budget, verified, searching on from `plan` if there is one.

    Raises `InfeasibleError` with a proof that there is no placement, and `TimeoutError` with neither.
    """
    if settings.constraints and settings.method in CONSTRUCTIONS:
        raise InputError(
            Message("the method {} cannot keep {constraints}; use {method:auto} or {method:cpsat}", settings.method)
        )
    grids = Grids(instance, settings, plan, obstacles)
    grids.collect(with_obstacles(instance, obstacles, settings) if obstacles else settings.constraints)
    start = None if plan is None else Start(instance, plan, settings, grids.user, budget.at_least(INSISTING))
    result = search(grids, start, budget)
    budget.report("done", float(result.objective), float(result.upper_bound))
    result = start.compared(result) if start else result
    return replace(
        result, instance=instance, notices=(*closure_notices(instance, settings.space, plan), *result.notices)
    )


def search(grids: Grids, start: Start | None, budget: Budget) -> Result:
    """Run the stages. A start that keeps every rule is the answer if nothing better is found, or nothing at all."""
    with budget.reporter.searching():
        stages = budget.part()
        try:
            run = fit(grids, start, stages)
        except (InfeasibleError, TimeoutError):
            if start is None or not start.is_candidate or len(start.instance) < len(grids.instance):
                raise
            return recording.with_history(finishing.kept_start(start, None, None), None, start, budget)
        for stage in SETTLING:
            stage(run, stages)
        return recording.with_history(four_steps(run, stages), run, start, budget)


def four_steps(run: Run, budget: Budget) -> Result:
    """Raise the sum by the project's method, and return the verified answer.

    With the method `cpsat`, CP-SAT alone searches. With `auto`, annealing and the LP bounds run beside it.
    """
    # 1. The conflict graph, in networkx.
    run.graph = ConflictGraph(run.problem.first, run.problem.last)
    # 2. A warm start: the best of the dyadic constructions, or the one that was named.
    for stage in WARM_START:
        stage(run, budget)
    # 3. CP-SAT on the grid: a small component whole, and a large one by neighbourhoods of the graph.
    for stage in SEARCH:
        stage(run, budget)
    # 4. The verifier, which shares no code with the search.
    with timing("verifier", budget.reporter.stopwatch):
        return finishing.finish(run, budget)


def fit(grids: Grids, start: Start | None, budget: Budget) -> Run:
    """Run the stages that decide what fits."""
    return Fitting(grids, start, FITTING, budget).run()
