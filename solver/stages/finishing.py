"""The last stage: the verifier scores each plan in hand, and the goal chooses among them and the start."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from ...heuristics.constructions import CONSTRUCTIONS
from ...model.bounds.quick import quick_bound
from ...model.data.numbers import spellable
from ...model.data.placement import Placement
from ...model.data.result import Result
from ...model.integer.grid import choose_grid
from ...model.integer.problem import Problem
from ...model.integer.window import count_pairs
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from ...model.runtime.faults import is_bug
from ...verify.answers import as_result, verified
from ..repair.waiting import find_waits
from ..repair.working_plan import HOME, LIFTED
from ..start import Start
from ..starts import GRACE
from .state import Run

CHECKING_SECONDS = 2.0
"""The verifier gets this long whatever the clock says. With known values of the variables it needs far less."""
WAITING_WORK, WAITING_SECONDS = 2.0, 0.5
"""For finding how long the jobs that are left out would have to wait."""
FEW_JOBS, TINY_GAP = 25, 1e-4
"""With so few jobs, or so small a gap, a user expects a proof."""


def finishing_seconds(problem: Problem, leave_out: bool) -> float:
    """Return what verifying and writing will take beyond the grace."""
    per_job = costs.FINISHING_JOB * problem.dimensions + costs.FINISHING_RULES * problem.has_rules
    seconds = (per_job + costs.WAITING_PER_JOB * leave_out) * len(problem.jobs) + WAITING_SECONDS / 2 * leave_out
    return max(seconds + costs.FINISHING_PAIR * count_pairs(problem.whole) - GRACE, 0)


def finish(run: Run, budget: Budget) -> Result:
    """Return the best plan, verified, with what is proved of it."""
    budget.report("verifying")
    goal, plan, problem = run.goal, run.plan, run.problem.wider or run.problem
    homes = None if not goal.has_homes or plan.homes_are_on_grid else goal.start
    results = [
        verified(problem.instance, each, problem.space, problem.depth, run.upper_bound, homes) for each in _plans(run)
    ]
    best = min(results, key=lambda result: goal.rank(result.placement, result)) if results[1:] else results[0]
    if plan.move_limit is not None and plan.moves > plan.move_limit:
        raise AssertionError(f"elbowroom made {plan.moves} moves where {plan.move_limit} are allowed, which is a bug")
    best = _checked_against_constraints(run, best, budget)
    best = replace(best, notices=(*run.notices, *best.notices), min_clearance_proved=run.is_widest)
    if run.start and run.start.is_candidate:
        own, found = goal.rank(run.start.placement, run.start.verdict), goal.rank(best.placement, best)
        if own < found or (own == found and not goal.has_homes):
            best = kept_start(run.start, problem, best, has_constraints=plan.user is not None)
    is_least, is_fewest = run.proofs(run.bound)
    best = replace(
        best, cost_proved=run.is_cheapest, fewest_moves_proved=is_fewest if run.settings.max_moves == "min" else None
    )
    best = replace(best, notices=(*best.notices, *_rounding_notices(run, best)))
    return _with_left_out(run, replace(best, least_left_out_proved=is_least), budget) if goal.leave_out else best


def kept_start(start: Start, problem: Problem | None, found: Result | None, has_constraints: bool = False) -> Result:
    """Return the start as the result, with what the search that gave `found` proved and noticed.

    Each bound must cover the start, and so all real positions if it is off the grid.
    """
    instance, settings, tightest = start.instance, start.settings, start.verdict.tightest
    space = replace(problem.space if problem else settings.space, min_clearance=settings.space.min_clearance)
    grid = problem.grid if problem else choose_grid(instance, space, settings.depth)
    is_on_grid, bound = not start.off_grid(grid.step * grid.unit), None
    if settings.max_clearance and tightest:
        space = replace(space, min_clearance=spellable(tightest.clearance))
    if problem and found and found.placement.ids == start.placement.ids and found.min_clearance <= space.min_clearance:
        is_plain = not (settings.max_clearance or has_constraints)
        bound = found.upper_bound if is_on_grid else problem.off_grid_bound(found.upper_bound) if is_plain else None
    quick = quick_bound(instance, space if is_on_grid else replace(space, step=None))
    kept = as_result(instance, start.placement, space, grid.depth, replace(start.verdict, upper_bound=quick), bound)
    notices = [f"nothing on the grid of {grid.name} was found to beat the start, which is kept as it was"] * (
        not is_on_grid
    )
    notices += [*filter(is_bug, found.notices if found else ()), *kept.notices]
    proved = bool(found and found.min_clearance_proved) if settings.max_clearance else None
    cost_proved = None if kept.cost is None else False
    return replace(kept, notices=tuple(notices), cost_proved=cost_proved, min_clearance_proved=proved)


def _rounding_notices(run: Run, result: Result) -> Iterator[str]:
    """Yield a notice if lengths were rounded, and that may be all that stands between the result and a proof."""
    problem = run.problem
    is_provable = len(problem.jobs) <= FEW_JOBS or result.gap < TINY_GAP
    if problem.grid.is_exact or result.status == "optimal" or run.settings.method in CONSTRUCTIONS or not is_provable:
        return
    instance, widths = problem.instance, problem.instance.widths
    finest = max(widths, key=lambda name: widths[name].denominator, default=None)
    is_rounded = finest is not None and widths[finest].denominator > 1 and widths[finest] / 2 % problem.grid.unit
    example = f", such as the width of {instance.label(finest)}," if finest and is_rounded else ""
    yield (
        f"lengths with many digits{example} were rounded to the safe side, which can prevent a proof of optimality; "
        "if you need one, give the widths, the pins and the range fewer digits"
    )


def _plans(run: Run) -> Iterator[Placement]:
    if run.incumbent:
        yield run.problem.placement(run.incumbent.positions)
    elif run.starts and run.plan.user is None:
        yield from map(run.problem.placement, run.starts.candidates)
    else:
        yield run.plan.placement()


def _checked_against_constraints(run: Run, result: Result, budget: Budget) -> Result:
    """Return the result with the value of any objective of the user's. Raises if it breaks a constraint."""
    if (user := run.plan.user) is None:
        return result
    from ...verify.user_rules import ConstraintCheck

    known = getattr(run.incumbent and run.incumbent.constraints, "known", run.plan.values)
    check = ConstraintCheck.of(user, result.instance, result.placement, result.space, known)
    seconds = CHECKING_SECONDS + 10 * costs.CPSAT_CONSTRAINT * len(user.constraints)
    for fault in check.violations(result.instance, budget.at_least(seconds)):
        raise AssertionError(f"elbowroom built an infeasible placement, which is a bug: {fault.message}")
    result = replace(result, cost=check.best_cost(budget.at_least(seconds))) if user.objective else result
    run.plan.values = check.values
    return result


def _with_left_out(run: Run, result: Result, budget: Budget) -> Result:
    """Return the result with the jobs that it leaves out, and how long each would have to wait."""
    assert run.whole is not None
    placed = result.placement.point_of
    left_out = tuple(name for name in run.goal.instance.ids if name not in placed)
    if not left_out:
        return replace(result, left_out=left_out)
    problem, budget = run.whole.problem, budget.part(WAITING_WORK).at_least(WAITING_SECONDS)
    is_start = run.start is not None and result.placement is run.start.placement
    if is_start:  # it may be off the grid
        problem = Problem(problem.instance, problem.space, problem.depth, placed)
    plan = run.whole.on(problem.with_clearance(result.min_clearance), budget)
    if not is_start:
        plan.cells[:] = LIFTED
        if run.goal.has_homes:
            plan.take_from(run.plan)
        else:
            plan.adopt(problem.snap(result.placement))
        plan.cells[plan.pinned] = HOME
    never: dict[str, Fraction | None] = dict.fromkeys(sorted(set(left_out).difference(plan.ids)))
    return replace(result, left_out=left_out, waits=never | find_waits(plan, budget))
