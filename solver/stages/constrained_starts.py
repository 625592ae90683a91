"""The best start that keeps the user's constraints: the plan so far, or a better placement once it is repaired."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...heuristics.annealing.tuning import CROWDED_LOAD
from ...heuristics.completion import on_tree
from ...heuristics.constructions import weighted_order
from ...model.data.errors import InfeasibleError
from ...model.data.sections import Ints
from ...model.data.settings import Settings
from ...model.integer.conflict_graph import ConflictGraph
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..repair.keeping_constraints import repaired
from ..repair.working_plan import WorkingPlan
from ..search.incumbent import Incumbent, Proposal
from ..search.pool import Pool
from ..starts import best_starts
from ..user_constraints.cases import is_rigid
from ..user_constraints.on_problem import ProblemConstraints
from ..user_constraints.reheating import reheat_losses

MANY_HELD, UNCONSTRAINED_SHARE, UNCONSTRAINED_WORK = 0.05, 0.45, 10.0
"""Where annealing must hold this share of the jobs still, it first runs without the constraints, for so long."""
FURTHER_SHARE, FURTHER_WORK = 0.2, 4.0
"""What each further start may cost, and so may the reheating at high loads."""
COSTLY_REPAIR = 0.01
"""If the repair loses this share of a start's score, the constructions run again within zones that keep it repaired."""
NARROWNESS_POWER = 0.25
CENTRING_ROUNDS = 3


def best_constrained_start(
    plan: WorkingPlan, free: Incumbent, graph: ConflictGraph, settings: Settings, budget: Budget
) -> Incumbent:
    """Return the incumbent for the search. `plan` keeps the constraints, and `free` is the best that ignores them."""
    problem, (best, constraints) = plan.problem, _incumbent(plan, budget)
    user = constraints.user
    rigid = (cluster for cluster in user.clusters if problem.dimensions == 2 or is_rigid(user, cluster))
    if len({name for cluster in rigid for name in cluster.ids}) > MANY_HELD * len(problem.jobs) and not budget.is_over:
        Pool(free, graph, settings, budget.stage(UNCONSTRAINED_WORK, UNCONSTRAINED_SHARE)).run()
    if (
        free.score > best.score
        and not budget.is_over
        and (other := repaired(plan, free.positions, budget.stage(FURTHER_WORK, FURTHER_SHARE)))
    ):
        best, constraints = max((best, constraints), _incumbent(other, budget), key=lambda each: each[0].score)
    if problem.dimensions == 1 and best.score < (1 - Fraction(COSTLY_REPAIR)) * free.score and not budget.is_over:
        zoned = problem.with_limits(*_roomy_limits(constraints, best.positions))
        with suppress(InfeasibleError, TimeoutError):
            built = best_starts(zoned, settings, budget.stage(FURTHER_WORK, FURTHER_SHARE), _narrow_first(zoned))
            if built.incumbent:
                best.offer(Proposal(0, len(problem.sections), np.arange(len(problem.jobs)), built.incumbent.positions))
    if problem.sections.peak > CROWDED_LOAD and problem.dimensions == 1:
        reheating = budget.stage(FURTHER_WORK, FURTHER_SHARE)
        reheating.run("repairing", lambda part: reheat_losses(best, free.clearances, part, settings.workers))
    return best


def _incumbent(plan: WorkingPlan, budget: Budget) -> tuple[Incumbent, ProblemConstraints]:
    assert plan.user is not None
    constraints = ProblemConstraints(plan.problem, plan.user, plan.positions(), plan.values, budget)
    incumbent = Incumbent(plan.problem, constraints)
    incumbent.adopt(plan.positions())
    return incumbent, constraints


def _narrow_first(problem: Problem) -> list[Ints]:
    """Return `weighted`'s placement of points, but with a job's turn brought forward the narrower its limits are."""
    if problem.instance.has_widths:
        return []
    order, leeways = weighted_order(problem), np.maximum(problem.highest - problem.lowest, 0) / problem.size
    order = order[np.argsort((problem.classes * leeways**NARROWNESS_POWER)[order], kind="stable")]
    return [on_tree(problem, problem.pins, order).positions]


def _roomy_limits(constraints: ProblemConstraints, positions: Ints) -> tuple[Ints, Ints]:
    """Return limits within which the jobs keep the constraints.

    A repair leaves its constraints tight, so the jobs first go to the middles of their zones a few times.
    """
    problem = constraints.problem
    window, zones = constraints.restrict(positions, np.arange(len(positions)), problem.whole)
    for _ in range(CENTRING_ROUNDS):
        if zones:
            zones.draw(window, ((window.lowest + window.highest) // (2 * window.step) * window.step)[:, None])
    return window.lowest, window.highest
