"""The stages of a run: a first placement, further starts, the search, the verifier. Heavy imports wait until needed."""

import itertools
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..heuristics.completion import needs_kernel
from ..heuristics.constructions import CONSTRUCTIONS, Construction, dyadic, lattice, layered, on_other_trees, weighted
from ..model.data.result import Result
from ..model.data.sections import Ints
from ..model.data.settings import Settings
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..verify.answers import verified
from .feasibility.first_placement import first_plan, load_packing, mend_start, widest_plan

if TYPE_CHECKING:
    from .search.incumbent import Incumbent

QUICK = 0.15
"""Constructions that take fewer seconds than this all run, whatever the time limit."""
SPARE_CONSTRUCTIONS = 40
"""Slower ones run only if there is time for so many, since the search would otherwise gain more."""
STARTS_SHARE = 0.25
SECONDS_PER_LOAD = 6e-10
"""Scoring a construction takes this long for each job of each section, which tells only at loads of thousands."""
FINISHING = 1.8
"""Verifying and writing take about this many constructions' time per dimension, which the search leaves over."""
FINISHING_PER_JOB = 2.5e-5
"""Under the rules a construction is compiled, and so says too little: there they take about this long for a job."""
GRACE = 0.5
"""By how much a run may end late: for finishing, or for a search whose short limit went on loading the kernels."""


class Found(NamedTuple):
    candidates: list[Ints]
    """One placement, or a few if there was no time to choose; the verifier then decides."""
    bound: int | None = None
    notices: tuple[str, ...] = ()


def best_result(problem: Problem, settings: Settings, budget: Budget, starts: Sequence[Ints] = ()) -> Result:
    """Run the method, and return the best placement that it found, verified.

    `starts` are on the grid, but may break rules and have zeros for missing jobs. Raises `InfeasibleError` with a proof
    that there is no placement, and `TimeoutError` if the search finds neither.
    """
    if needs_kernel(problem):
        load_packing(budget)
    starts, proved = [mend_start(problem, start, budget) for start in starts], None
    if settings.max_clearance:
        plans = [start for start in starts if start.all()] or [first_plan(problem, starts, budget)]
        problem, widest, proved = widest_plan(problem, plans, budget)
        starts = [widest]
    found = find(problem, settings, budget, starts)
    budget.report("verifying")
    results = (verified_result(problem, positions, found.bound) for positions in found.candidates)
    best = max(results, key=lambda result: result.objective)
    budget.report("done", float(best.objective), float(best.upper_bound))
    return replace(best, notices=(*found.notices, *best.notices), min_clearance_proved=proved)


def verified_result(problem: Problem, positions: Ints, bound: int | None) -> Result:
    limit = None if bound is None else problem.bound(bound)
    return verified(problem.instance, problem.placement(positions), problem.space, problem.depth, limit)


def best_start(problem: Problem, settings: Settings, budget: Budget, starts: Sequence[Ints] = ()) -> Ints:
    """Return the best of the starts and the constructions, as `find` does before it searches."""
    return find(problem, settings, budget, starts, searching=False).candidates[0]


def search_from(incumbent: "Incumbent", settings: Settings, budget: Budget) -> tuple[int | None, tuple[str, ...]]:
    """Improve the incumbent until the search ends, and return a bound and any notices."""
    from .search.pool import Pool

    return (None, ()) if budget.is_over else Pool(incumbent, settings, budget).run()


def find(
    problem: Problem, settings: Settings, budget: Budget, starts: Sequence[Ints] = (), searching: bool = True
) -> Found:
    """Run the method from starts that keep the rules, but may be partial.

    The first construction always happens; all else gives way to the clock.
    """
    budget.report("constructing")
    began = time.monotonic()
    built = CONSTRUCTIONS.get(settings.method, weighted)(problem)
    seconds = time.monotonic() - began + SECONDS_PER_LOAD * problem.sections.loads.sum()
    plans = [positions for positions in (*starts, built.positions) if positions is not None and positions.all()]
    plans = plans or [first_plan(problem, list(starts), budget)]
    if settings.method in CONSTRUCTIONS or not len(problem.jobs):
        return Found(plans, None, _fallback_notices(problem, settings.method, built))
    finishing = max(FINISHING * problem.dimensions * seconds, FINISHING_PER_JOB * len(problem.jobs) * problem.has_rules)
    budget.deadline -= max(finishing - GRACE, 0)
    candidates = plans.copy()
    for build in (dyadic, layered):
        if _has_time(budget, seconds, SPARE_CONSTRUCTIONS) and (positions := build(problem).positions) is not None:
            candidates.append(positions)
        budget.report("constructing")
    found = None
    if len(candidates) > len(plans) or _has_time(budget, seconds):
        further = _further_starts(problem, plans[0], built.colours, budget)
        found = _search(problem, settings, budget, candidates, _while_time_lasts(further, budget), searching)
    # Without the kernels only the verifier can choose, and on a large input each candidate keeps the user waiting.
    return found or Found(candidates if seconds <= QUICK else plans)


def _has_time(budget: Budget, seconds: float, factor: float = 1) -> bool:
    return seconds <= QUICK or (budget.seconds_left > factor * seconds and not budget.stop.is_set())


def _further_starts(problem: Problem, plan: Ints, colours: Ints | None, budget: Budget) -> Iterator[Ints | None]:
    """Yield the warm starts that are not methods of their own, and None after a piece of work that gave none."""
    if needs_kernel(problem) and load_packing(budget, backtracking=True):
        from ..heuristics.packing.starts import spread_starts

        yield from spread_starts(problem, plan, lambda partial: mend_start(problem, partial, budget), budget.seed)
    if colours is not None:
        yield from on_other_trees(problem, colours)
    yield lattice(problem).positions
    if colours is not None and problem.dimensions == 1:
        from ..heuristics.annealing.fitted_sequences import on_fitted_sequences

        yield from on_fitted_sequences(problem, colours, plan, budget.seed)


def _while_time_lasts(starts: Iterator[Ints | None], budget: Budget) -> Iterator[Ints]:
    """Yield the starts. Where they are slow, they get only a share of the time that is left."""
    until = budget.seconds_left * (1 - STARTS_SHARE) if budget.is_timed else 0
    for positions in starts:
        if positions is not None:
            yield positions
        if budget.seconds_left <= until or budget.is_over:
            return


def _search(
    problem: Problem, settings: Settings, budget: Budget, starts: list[Ints], further: Iterator[Ints], searching: bool
) -> Found | None:
    """Run the search from the best of the starts. Returns None if asked to stop before the kernels are ready."""
    least = min(budget.seconds_left / 2, GRACE)
    from .search.incumbent import Incumbent
    from .search.warmup import load_kernels

    if not load_kernels(problem.dimensions, settings.method, budget):
        return None
    if least > 0 and budget.seconds_left < least:
        budget.deadline += min(least - budget.seconds_left, GRACE)
    incumbent, unit, ceiling = Incumbent(problem), float(problem.unit), problem.score(problem.ceilings)
    for positions in itertools.chain(starts, further if settings.method == "auto" and not budget.is_over else ()):
        incumbent.adopt(positions)
        budget.report("constructing", incumbent.score * unit, ceiling * unit)
        if problem.has_rules and settings.gap and incumbent.score >= (1 - settings.gap) * ceiling:
            break
    bound, notices = search_from(incumbent, settings, budget) if searching else (None, ())
    return Found([incumbent.positions], bound, notices)


def _fallback_notices(problem: Problem, method: str, built: Construction) -> tuple[str, ...]:
    if not built.fallback:
        return ()
    instead = built.fallback if built.positions is not None else "searched for a placement"
    fault = "found no room for a job" if problem.has_rules else f"needs a finer grid than {problem.grid.name}"
    return (f"{method} {fault}, so it fell back and {instead}",)
