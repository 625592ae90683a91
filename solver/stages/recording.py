"""Entering the warm start, each stage's gain and the answer in the history of a run."""

from dataclasses import replace
from fractions import Fraction

from ...heuristics.constructions import CONSTRUCTIONS
from ...model.data.placement import Placement
from ...model.data.result import Result
from ...model.runtime.budget import Budget
from ...model.runtime.history import Step, ending_in
from ...verify.audit import audit
from ..start import Start
from .state import Run

MOST_AUDITED = 2000
"""The verifier takes too long to score more jobs than this after each stage."""


def record_start(run: Run, budget: Budget) -> None:
    """Begin the history with the plan from which the sum is to be raised, if its score is known."""
    if run.start and run.start.is_candidate and _starts_from_given(run):
        name, objective = "given", run.start.verdict.objective
    else:
        name, objective = _origin(run), _objective(run)
    if objective is not None:
        problem, positions = run.problem, (run.incumbent.positions if run.incumbent else run.plan.positions()).copy()
        ceiling = problem.bound(problem.score(problem.relaxed.ceilings))
        budget.reporter.begin(name, objective, max(ceiling, objective))
        budget.reporter.warm_plan = lambda: problem.placement(positions)


def record_gain(run: Run, engine: str, budget: Budget) -> None:
    """Credit the engine with whatever the run has gained since the last step."""
    if budget.reporter.history.steps and (objective := _objective(run)) is not None:
        budget.reporter.record(engine, objective, run.upper_bound)


def with_history(result: Result, run: Run | None, start: Start | None, budget: Budget) -> Result:
    """Return the result with the steps that led to it, or with none if its warm start was not scored."""
    reporter = budget.reporter
    if run is None or (start and result.placement is start.placement):
        engine = "given"
    elif run.goal.has_homes and not reporter.history.steps:
        return result
    else:
        engine = ("moves" if run.goal.has_homes else "verifier") if reporter.history.steps else _origin(run)
    reporter.record(engine, result.objective)
    answer = Step(reporter.elapsed, engine, result.objective, result.upper_bound)
    return replace(result, history=ending_in(reporter.history.steps, answer))


def _starts_from_given(run: Run) -> bool:
    assert run.start is not None
    if run.goal.has_homes or run.settings.warm_start == "given":
        is_changed = run.goal.cost_sign or run.settings.max_clearance
        return not is_changed and len(run.start.instance) == len(run.problem.instance)
    return bool(run.incumbent and (run.incumbent.positions == run.problem.snap(run.start.placement)).all())


def _origin(run: Run) -> str:
    """Return the name of the warm start."""
    if run.goal.has_homes or run.plan.user or run.starts is None:
        return "repair"
    if run.settings.method in CONSTRUCTIONS:
        return run.settings.method
    return run.starts.name or ("repair" if run.settings.warm_start == "given" else "construction")


def _objective(run: Run) -> Fraction | None:
    problem, is_small = run.problem, len(run.problem.jobs) <= MOST_AUDITED
    if run.incumbent:
        is_rounded = problem.slack or problem.relaxed is not problem
        if is_rounded and is_small:
            return _audited(run, problem.placement(run.incumbent.positions))
        return run.incumbent.score * problem.unit
    return _audited(run, run.plan.placement()) if run.goal.has_homes and is_small else None


def _audited(run: Run, placement: Placement) -> Fraction | None:
    return audit(run.problem.instance, placement, run.problem.space, Fraction(0)).objective
