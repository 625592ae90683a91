"""The stage that makes the cost least, and the step that holds it there for the stages that follow."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...model.data.sections import Ints
from ...model.runtime.budget import Budget
from ...model.runtime.cores import usable_cores
from ..feasibility.first_placement import repair_start
from ..repair.keeping_constraints import repaired
from ..repair.working_plan import WorkingPlan
from .state import Run

if TYPE_CHECKING:
    from ..repair.prices import Distances

GREEDY_SHARE, WINDOWS_SHARE, PROVING_SHARE = 0.2, 0.9, 0.3
"""Each is of what is left of the stage."""
PATIENCE_PER_JOB, LEAST_PATIENCE = 0.5, 30
"""The windows end once so many in a row have gained nothing."""
MOST_WHOLE, WHOLE_SHARE, WHOLE_WORK = 500, 0.15, 2.0
"""Up to so many jobs are first solved whole, with this share of the stage and no more than this work."""
MOST_STEPS = 2**16
"""On a finer grid, the search by cores can raise its bound one step at a time for minutes, and count no work."""
SWEEPS = 3
MOST_TRADING = 400
"""Up to so many jobs with preferences are held by one constraint on their total, and so may trade distance with one
another. More are each held within a zone, which costs the search nothing."""


def lower(run: Run, budget: Budget) -> None:
    """Make the cost least: greedily, then whole, then window by window, and then part by part for a proof."""
    from ..repair.part_search import PartSearch
    from ..repair.positions_model import PositionsModel
    from ..repair.prices import Distances, OwnCosts
    from ..repair.window_search import WindowSearch, keep_unless_worse

    plan, earlier = run.plan, run.goal.decisive(run.bound)
    if plan.user and plan.user.objective:
        plan.prices = OwnCosts(plan)
        _choose_values(plan, budget)
    else:
        plan.prices = distances = Distances(plan)
        _place_greedily(plan, distances, _share(budget, GREEDY_SHARE))
    free, rng = np.flatnonzero(~plan.pinned), np.random.default_rng(budget.seed)
    bound = earlier
    if not plan.is_settled(bound) and len(free) <= MOST_WHOLE and plan.problem.steps <= MOST_STEPS:
        whole = PositionsModel(plan, free, boxes=True)
        solution = _share(budget, WHOLE_SHARE).part(WHOLE_WORK).run("pricing", whole.solve)
        keep_unless_worse(plan, solution)
        bound = max(bound, solution.bound)
    workers = min(run.settings.workers, usable_cores()) if budget.is_timed else min(run.settings.workers, 2)
    windows, patience = WindowSearch(plan, rng, workers), LEAST_PATIENCE + PATIENCE_PER_JOB * len(free)
    enough = max(bound, plan.rank()._replace(cost=0))
    if _share(budget, WINDOWS_SHARE).run("pricing", lambda part: windows.run(free, enough, part, patience)):
        bound = plan.rank()
    if not plan.is_settled(bound) and not budget.is_spent:
        parts = PartSearch(plan, bound, budget.seed)
        _share(budget, PROVING_SHARE).run("pricing", parts.run)
        bound = parts.bound
    run.is_cheapest = plan.is_settled(bound) and plan.is_exact and plan.prices.is_exact
    run.bound = max(run.bound, bound._replace(cost=0))


def hold(run: Run, budget: Budget) -> None:
    """Go on with a problem or with constraints under which the cost cannot rise."""
    from ..repair.holding import held_by_constraint, held_by_zones
    from ..repair.prices import Distances

    plan = run.plan
    distances = None if plan.user and plan.user.objective else Distances(plan)
    if distances and distances.is_priced.sum() > MOST_TRADING:
        run.plan = held_by_zones(plan)
    elif distances is None or distances.is_priced.any():
        run.plan = held_by_constraint(plan, distances, bool(run.is_cheapest), budget)


def _share(budget: Budget, share: float) -> Budget:
    return budget.stage(share * budget.work_left, share)


def _choose_values(plan: WorkingPlan, budget: Budget) -> None:
    from ...verify.user_rules import ConstraintCheck

    assert plan.named is not None
    check = ConstraintCheck(plan.named.user, plan.named.points(plan.cells * plan.problem.step), plan.values)
    check.best_cost(_share(budget, GREEDY_SHARE))
    plan.values = check.values


def _place_greedily(plan: WorkingPlan, distances: "Distances", budget: Budget) -> None:
    """Take the best of a few placements in which each job in turn goes as near to its preference as it can."""
    from ..warmup import load_kernels

    if plan.goal.has_homes or not distances.is_priced.any() or not load_kernels(budget, "packing"):
        return
    for positions in _nearest_placements(plan, distances, budget):
        if other := repaired(plan, positions, budget):
            other.prices = distances
            if other.rank() < plan.rank():
                plan.take_from(other)
        if budget.is_spent:
            return


def _nearest_placements(plan: WorkingPlan, distances: "Distances", budget: Budget) -> Iterator[Ints]:
    from ...heuristics.packing.greedy import NEAREST, fit

    problem, now = plan.problem, plan.positions()
    middles = (distances.low + distances.high) // (2 * distances.step) * problem.step
    wishes = np.where(distances.is_priced, middles, np.where(now[:, 0] > 0, now[:, 0], problem.lowest))
    wishes = np.clip(wishes, problem.lowest, problem.highest)[:, None]
    areas = (2.0 * problem.halves + problem.least) * (problem.last - problem.first)
    placed = np.flatnonzero(now[:, 0] > 0)

    def swept(positions: Ints) -> Ints:
        for _ in range(SWEEPS):
            positions = fit(
                problem.whole, positions, np.flatnonzero(distances.is_priced & (positions[:, 0] > 0)), NEAREST, wishes
            )
        return positions

    for order in placed, placed[np.argsort(areas[placed], kind="stable")]:
        positions = fit(
            problem.whole, problem.pins, order[np.argsort(~distances.is_priced[order], kind="stable")], NEAREST, wishes
        )
        if not plan.goal.leave_out and not positions.all():
            positions = repair_start(problem, positions, budget)
        if positions[placed].all():
            yield swept(positions)
    yield swept(now)
