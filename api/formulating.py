"""Build the whole problem's CP-SAT model for the user, hinted with a placement if one is soon found."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ortools.sat.python.cp_model import CpSolver, IntVar

from ..heuristics.constructions import CONSTRUCTIONS
from ..model.cpsat import formulation as cpsat
from ..model.cpsat.solutions import ensure_solution
from ..model.cpsat.user_constraints import UserConstraints
from ..model.data.errors import InfeasibleError
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result
from ..model.data.sections import Ints
from ..model.data.settings import Settings, check_depth
from ..model.data.wording import counted
from ..model.integer.gaps import clearances
from ..model.integer.joined_lines import JoinedLines
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..model.runtime.progress import Progress, Reporter
from ..solver import run
from ..solver.edge_step import constrained_settings, on_edge_step
from ..solver.feasibility.first_placement import find_placement, repair_start
from ..solver.grids import Grids
from ..solver.lines import joined_settings, parted_result, refusing_on_lines
from ..solver.lone_jobs import settle_lone_jobs
from ..verify.answers import verified
from ..verify.checking import constraints_of
from . import result as public
from .budgets import budget_of
from .python_edge import collecting_seldom, log_notices, with_plain_notices

HINT_SECONDS = 10.0
"""Where the constructions find no room, the search for a hint ends after this long, and the model goes without."""


class Formulation(cpsat.Formulation):
    """Add constraints to `model`, on `positions` and `clearances`, and then `solve`.

    The variables count whole units from the low wall, at 0, to the high wall, at `size`.
    """

    _turns_back: tuple[Callable[[Result], Result], ...] = ()
    """In this order they bring a result from a step of centres, and from joined lines, to the user's terms."""
    _notices: tuple[str, ...] = ()

    def solve(
        self,
        *,
        time_limit: float | None = None,
        seed: int = 0,
        workers: int | None = None,
        cpsat_param: Mapping[str, Any] | None = None,
        log: bool = False,
        progress: Callable[[Progress], object] | None = None,
    ) -> public.Result:
        """Solve the model as it now stands, and verify the answer. A changed objective is the result's `cost`.

        If all that was added is constraints on positions and on new variables, this is the search of `solve` with
        `constraints`. Otherwise CP-SAT solves the whole model, and the hint is returned if it finds nothing as good.
        Raises `InfeasibleError` if there is proved to be no placement, and `TimeoutError` if none was found.
        """
        reporter = Reporter(progress)
        settings = Settings.of(time_limit=time_limit, seed=seed, workers=workers, cpsat_param=cpsat_param, log=log)
        budget = budget_of(settings, reporter)
        with collecting_seldom(), budget.stopping_on_interrupt():
            result = self._solve(settings, budget)
        reporter.log_engines()
        seconds, is_interrupted = reporter.stopwatch.seconds, budget.stop.is_set()
        result = replace(result, seconds=reporter.elapsed, engine_seconds=seconds, interrupted=is_interrupted)
        return self._in_users_terms(result)

    def result(self, solver: CpSolver) -> public.Result:
        """Verify what your own solver has found for `model`, and return it as `solve` would.

        Its bound counts only for an unchanged objective, and not with parameters such as fixed hints.
        """
        ensure_solution(self.model, solver)
        result = self._result(solver, solver)
        return self._in_users_terms(
            replace(result, seconds=solver.wall_time, engine_seconds={"cpsat": solver.wall_time})
        )

    def _in_users_terms(self, result: Result) -> public.Result:
        for turn_back in self._turns_back:
            result = turn_back(result)
        result = replace(result, notices=(*self._notices, *result.notices))
        return with_plain_notices(log_notices(public.with_views(result)))


def formulation_on_lines(instance: Instance, settings: Settings, start: Placement | None) -> Formulation:
    """Return what `formulation_of` does, for a space that may have several lines or an edge step."""
    if not (settings.space.lines or settings.space.edge_step):
        return formulation_of(instance, settings, start)
    instance = settle_lone_jobs(instance, settings, start)
    if not settings.space.lines:
        return _formulation_on_edges(instance, settings, start)
    joined = JoinedLines(instance, settings.space)
    start = None if start is None else joined.joined(start)
    with refusing_on_lines(joined, settings):
        formulation = _formulation_on_edges(joined.instance, joined_settings(joined, settings, start), start)
    formulation.instance, formulation.joined_lines = instance, joined
    formulation._turns_back += (lambda found: parted_result(joined, settings, found, None),)
    marks = (f"{line.name!a} from {formulation.at(line.low, line.name)}" for line in joined.lines)
    formulation.model.name += f" The lines lie end to end: {', '.join(marks)}."
    return formulation


def _formulation_on_edges(instance: Instance, settings: Settings, start: Placement | None) -> Formulation:
    if not settings.space.edge_step:
        return formulation_of(instance, settings, start)
    formulation = formulation_of(instance, constrained_settings(instance, settings, None), start)
    formulation._turns_back += (lambda found: on_edge_step(found, settings.space, None),)
    return formulation


def formulation_of(instance: Instance, settings: Settings, start: Placement | None) -> Formulation:
    """Return the model, hinted with the start or a construction. Raises `InfeasibleError` if the jobs cannot fit."""
    plain = replace(Settings.of(), space=settings.space, depth=check_depth(settings.depth))
    problem, hint = _hinted_problem(instance, plain)
    if start is not None:
        with suppress(TimeoutError):
            hint = _nearest(problem, start)
    on_grid = replace(plain, space=problem.space, depth=problem.depth, constraints=settings.constraints)

    def verify(positions: Ints, bound: int | None) -> Result:
        limit = None if bound is None else problem.bound(bound)
        result = verified(instance, problem.placement(positions), problem.space, problem.depth, limit)
        return replace(result, chosen_depth=settings.depth)

    def search(own: Settings, budget: Budget, user: UserConstraints) -> Result:
        own, kept = replace(own, space=problem.space, depth=problem.depth), user if user.clusters else None
        result = run.improve(instance, own, problem.placement(hint) if hint.all() else None, kept, {}, budget)
        return replace(result, chosen_depth=settings.depth)

    formulation = Formulation(problem, hint, verify, search)
    if start is not None and (count := _count_changed(problem, start, hint)):
        fault = "which the start lacks, or has off the grid or against a rule"
        formulation._notices = (f"the hint has another position for {counted(count, 'job')}, {fault}",)
    if user := constraints_of(instance, on_grid, None):
        points = {
            name: point if isinstance(point, tuple) else (point,) for name, point in formulation.positions.items()
        }

        def position(name: str, axis: int) -> IntVar | None:
            return points[name][axis] if name in points else None

        variables = user.copy_to(formulation.model, range(len(user.constraints)), position, points.__contains__)
        if user.objective:
            user.objective.set_in(formulation.model, variables)
    return formulation


def _nearest(problem: Problem, start: Placement) -> Ints:
    """Return the start on the grid, complete, and repaired where it breaks a rule."""
    budget = Budget(deadline=time.monotonic() + HINT_SECONDS)
    positions = repair_start(problem, problem.snap(start), budget)
    return positions if positions.all() else find_placement(problem, [positions], budget)


def _count_changed(problem: Problem, start: Placement, hint: Ints) -> int:
    hinted, ids = problem.placement(hint).point_of, problem.instance.ids
    return sum(start.point_of.get(ids[job]) != hinted[ids[job]] for job in problem.jobs[~problem.pinned].tolist())


def _hinted_problem(instance: Instance, settings: Settings) -> tuple[Problem, Ints]:
    """Return the problem on a grid on which the jobs fit, and the best construction, or zeros if none is soon found."""
    with suppress(InfeasibleError):  # a finer grid may do
        cpsat.ensure_buildable(Problem(instance, settings.space, settings.depth))
    try:
        budget = Budget(deadline=time.monotonic() + HINT_SECONDS)
        plan = run.fit(Grids(instance, replace(settings, method="weighted")), None, budget).plan
    except TimeoutError:
        return (problem := Problem(instance, settings.space, settings.depth)), problem.pins
    problem = plan.problem
    built = [
        plan.positions(),
        *(each for build in CONSTRUCTIONS.values() if (each := build(problem).positions) is not None),
    ]
    return problem, max(built, key=lambda each: problem.score(clearances(problem.whole, each)) if len(each) else 0)
