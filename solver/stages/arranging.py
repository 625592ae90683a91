"""The stages for the user's constraints, and for the goals that come before the sum."""

from dataclasses import replace

from ...model.data.errors import InfeasibleError, SearchTimeoutError
from ...model.data.messages import Message, option
from ...model.data.wording import counted
from ...model.integer.refusals import LEAVE_OUT
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import LEAST_SECONDS
from ..goal import IMPOSSIBLE
from ..repair import widening
from ..repair.keeping_constraints import keep_constraints
from .state import Run

MANY_LEFT_OUT, MANY_SHARE = 500, 0.3
"""CP-SAT reaches few of so many jobs that are left out, and then gets only this share of its stage."""


def complete(run: Run, budget: Budget) -> None:
    """Make the plan acceptable, under the constraints too. Raises `InfeasibleError` or `TimeoutError` otherwise."""
    plan = run.plan
    if plan.move_limit is not None and plan.forced_moves > plan.move_limit and run.goal.leave_out:
        needed = f"moving jobs to their pinned or kept positions takes {counted(plan.forced_moves, 'move')}"
        raise InfeasibleError(_too_few(plan.move_limit) + needed, remedies=["allow more", "give min"])
    if not plan.is_refuted(run.bound):
        keep_constraints(plan, budget)
    if not plan.is_acceptable and not plan.is_refuted(run.bound):
        _search_parts(run, budget, until_acceptable=True)
    if not plan.is_acceptable or plan.is_refuted(run.bound):
        raise _failure(run, budget)


def rearrange(run: Run, budget: Budget) -> None:
    """Leave out less, evict fewer and move fewer, until that is proved the best."""
    share = MANY_SHARE if len(run.plan.lifted()) > MANY_LEFT_OUT else 1
    if not budget.is_spent:
        _search_parts(run, budget.stage(share * budget.work_left, share))


def leave_out(run: Run, _budget: Budget) -> None:
    """Go on with the jobs that have a position, and with no others."""
    run.whole, run.plan = run.plan, run.plan.without_lifted()
    if run.plan is run.whole:
        run.plan = run.whole.on(run.problem)
        run.plan.take_from(run.whole)
    start = run.goal.start and run.goal.start.without(
        run.goal.start.point_of.keys() - run.problem.instance.index.keys()
    )
    run.plan.goal = replace(run.goal, settings=replace(run.settings, leave_out=False), start=start)


def widen(run: Run, budget: Budget) -> None:
    """Go on with the problem that has the largest least clearance found."""
    plan, run.is_widest = run.plan, True
    if not len(plan.cells):
        return
    if not run.goal.has_homes:
        from ..warmup import load_kernels

        groups = ("scoring", "backtracking") if run.problem.dimensions == 1 else ("scoring",)
        load_kernels(budget, *groups, dimensions=run.problem.dimensions)
    run.plan, run.is_widest = budget.run("widening", lambda part: widening.widen(plan, part))


def _search_parts(run: Run, budget: Budget, until_acceptable: bool = False) -> None:
    from ..repair.part_search import PartSearch

    run.parts = parts = run.parts or PartSearch(run.plan, run.bound, budget.seed)
    budget.run("arranging", lambda part: parts.run(part, until_acceptable))
    run.bound = parts.bound


def _too_few(limit: int) -> Message:
    return Message("{} is too few: ", option("max_moves", limit))


def _failure(run: Run, budget: Budget) -> Exception:
    """Return the error that says why the plan is not acceptable."""
    plan, problem, limit = run.plan, run.problem, run.plan.move_limit
    where, keeping = problem.instance.source.locate(), " and keep the constraints" * bool(plan.user)
    found = "no plan was found" if len(plan.lifted()) else f"the fewest found is {plan.moves:,}"
    is_proved = plan.is_refuted(run.bound) and (plan.is_exact or run.parts is None)
    if is_proved and plan.named and run.parts and (jobs := run.parts.conflict) is not None:
        from ..repair.contradictions import contradiction

        constraints = plan.named.constraints_in(plan.named.clusters_of(jobs))
        return budget.at_least(LEAST_SECONDS).run(
            "explaining", lambda part: contradiction(plan, jobs, constraints, part)
        )
    if is_proved and run.bound == IMPOSSIBLE:
        fault = f"{where}no moves{problem.on_the_grid} give every job a place"
        return InfeasibleError(fault, remedies=["relax a rule", LEAVE_OUT])
    if is_proved and limit is not None:
        moves = counted(int(run.bound.moves) + plan.forced_moves, "move")
        needed = f"to repair the plan{keeping}{problem.on_the_grid} takes at least {moves}"
        needed += f", and {found}" * (not plan.user)
        return InfeasibleError(where + _too_few(limit) + needed, remedies=["allow more", "give min", LEAVE_OUT])
    if run.goal.has_homes:
        asked = "any moves" if limit is None else counted(limit, "move")
        fault = f"before it settled whether {asked} can repair the plan{keeping}, and {found}"
    else:
        fault = "with neither a placement that keeps the constraints nor a proof that there is none"
    easing = ["allow more moves" * (limit is not None), "ease a constraint" * bool(plan.user)]
    return SearchTimeoutError(
        f"{where}the search ended {fault}", remedies=[Message("give a longer {time_limit}"), *easing, LEAVE_OUT]
    )
