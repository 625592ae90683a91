"""The stages that raise the sum where every job is free to move."""

from fractions import Fraction

from ...heuristics.completion import needs_kernel
from ...model.runtime.budget import Budget
from ..starts import best_starts
from .state import Run

BARE_SHARE = 0.5
"""A placement that scores less than this share of the ceiling is mostly a bare packing."""
SMALL_SHARE, SMALL_WORK = 0.3, 3.0
"""Where CP-SAT can take every group of jobs whole, annealing gets only this share of the time, or this work."""


def construct_again(run: Run, budget: Budget) -> None:
    """Weigh the plan against the constructions, unless that is done for this problem, and begin the search with it."""
    if run.starts is None or run.starts.problem is not run.problem:
        run.starts = best_starts(run.problem, run.settings, budget, [run.plan.positions()])
    run.notices += run.starts.notices
    if run.plan.user is None:
        run.incumbent = run.starts.incumbent
    elif run.starts.incumbent:
        from .constrained_starts import best_constrained_start

        run.incumbent = best_constrained_start(run.plan, run.starts.incumbent, run.graph, run.settings, budget)


def space(run: Run, budget: Budget) -> None:
    """Spread a bare packing out in its own order, whatever the time limit."""
    incumbent, problem = run.incumbent, run.problem
    if incumbent and needs_kernel(problem) and incumbent.score < BARE_SHARE * problem.score(problem.ceilings):
        from ..search.tasks import space_all
        from ..warmup import load_kernels

        if load_kernels(budget, "annealing"):
            space_all(incumbent)


def prove_groups(run: Run, budget: Budget) -> None:
    """Solve whole the small groups of jobs that constraints tie together."""
    from ..user_constraints.exact_groups import ExactGroups

    assert run.incumbent is not None
    workers = run.settings.workers if run.groups else 1
    run.groups = groups = run.groups or ExactGroups(run.incumbent)
    groups.solve(budget, workers)
    run.bound_sum(groups.bound)


def is_worth_proving_again(run: Run) -> bool:
    if not (run.groups and run.incumbent and run.groups.are_all):
        return False
    score = run.incumbent.score * run.problem.unit
    return run.upper_bound is None or score < (1 - Fraction(run.settings.gap)) * run.upper_bound


def search(run: Run, budget: Budget) -> None:
    """Anneal, refine and bound, on all the threads."""
    from ..search.pool import Pool

    assert run.incumbent is not None
    budget = budget.stage(SMALL_WORK, SMALL_SHARE) if run.groups and run.groups.are_all else budget
    if not budget.is_over:
        bound, notices = Pool(run.incumbent, run.graph, run.settings, budget).run()
        run.bound_sum(bound)
        run.notices += notices
