"""The placements from which a search may start, and the best of them. Heavy imports wait until they are needed."""

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..heuristics.completion import has_few_pairs, needs_kernel
from ..heuristics.constructions import CONSTRUCTIONS, Construction, dyadic, layered, weighted
from ..model.data.sections import Ints
from ..model.data.settings import Settings
from ..model.integer.problem import Problem
from ..model.integer.window import count_pairs
from ..model.runtime import costs
from ..model.runtime.budget import Budget
from .feasibility.first_placement import find_placement

if TYPE_CHECKING:
    from .search.incumbent import Incumbent

GRACE = 0.5
"""The seconds by which a run may end late. A step that costs under a third of this runs whatever the time limit."""
SPARE_CONSTRUCTIONS = 40
"""Constructions that are not needed run only if there is time for so many, since the search would gain more."""


class Starts(NamedTuple):
    problem: Problem
    candidates: list[Ints]
    """The best placement, or a few if there was no time to choose; the verifier then decides."""
    incumbent: "Incumbent | None" = None
    """It holds the best placement, if a search can follow."""
    notices: tuple[str, ...] = ()
    name: str | None = None
    """The construction that the incumbent holds, if it holds one alone."""


def best_starts(problem: Problem, settings: Settings, budget: Budget, starts: Sequence[Ints] = ()) -> Starts:
    """Return the best of the method's constructions and these starts, which keep the rules but may be partial.

    A warm start that is named stands alone.
    A first placement always comes; all else gives way to the budget. It raises as `find_placement` does.
    """
    budget.report("constructing")
    plans, is_construction = [start for start in starts if start.all()], settings.method in CONSTRUCTIONS
    alone, anneals = settings.method if is_construction else settings.warm_start, settings.method == "auto"
    if alone:
        is_wanted = alone in CONSTRUCTIONS
    elif problem.instance.has_widths:  # packing is quicker then, and at high loads no worse
        is_wanted = _can_construct(problem, budget, SPARE_CONSTRUCTIONS)
    else:
        is_wanted = not plans or _can_construct(problem, budget)
    built = CONSTRUCTIONS.get(alone or "", weighted)(problem) if is_wanted else Construction(None)
    if built.positions is not None:
        plans = [built.positions] if alone and not is_construction else [*plans, built.positions]
    further, notices = () if alone else None, _fallback_notices(problem, alone, built)
    if not plans and not alone and _starts_from_skyline(problem, budget):
        from .search.further_starts import further_starts

        skylines = further_starts(problem, None, None, budget, anneals)
        plans = list(itertools.islice(skylines, 1))
        further = skylines if plans else None
    plans = plans or [find_placement(problem, list(starts), budget)]
    if is_construction or not len(problem.jobs):
        return Starts(problem, plans, None, notices)
    candidates, is_quick = plans.copy(), _is_quick(problem)
    named = {alone or "weighted": built.positions}
    for build in () if alone else (dyadic, layered):
        if _can_construct(problem, budget, SPARE_CONSTRUCTIONS) and (positions := build(problem).positions) is not None:
            candidates.append(positions)
            named[build.__name__] = positions
        budget.report("constructing")
    needs_spacing = needs_kernel(problem) and further is None and not budget.stop.is_set()
    if (is_quick or needs_spacing or len(candidates) > 1 or not budget.is_over) and _load_search(
        problem, settings, budget
    ):
        from .search.further_starts import further_starts

        if further is None:
            further = further_starts(problem, plans[0], built.colours, budget, anneals)
        incumbent = _best_of(problem, itertools.chain(candidates, further), settings, budget)
        held = (name for name, each in named.items() if each is not None and (each == incumbent.positions).all())
        return Starts(problem, [incumbent.positions], incumbent, notices, next(held, None))
    # Without the kernels only the verifier can choose, and on a large input each candidate keeps the user waiting.
    return Starts(problem, candidates if is_quick else plans, None, notices)


def _construction_cost(problem: Problem) -> float:
    pairs = count_pairs(problem.whole) if needs_kernel(problem) else 0
    return costs.CONSTRUCTION_JOB * len(problem.jobs) + costs.CONSTRUCTION_PAIR * pairs


def _is_quick(problem: Problem) -> bool:
    return _construction_cost(problem) <= GRACE / 3


def _can_construct(problem: Problem, budget: Budget, times: int = 1) -> bool:
    """Return whether a construction is quick, or the budget has time for it so many times over."""
    return _is_quick(problem) or (budget.seconds_left > times * _construction_cost(problem) and not budget.is_over)


def _starts_from_skyline(problem: Problem, budget: Budget) -> bool:
    """Return whether to begin with a padded skyline. At high loads it costs little more than a bare packing."""
    if not problem.instance.has_widths or has_few_pairs(problem.whole):
        return False
    from .warmup import load_kernels

    return load_kernels(budget, "scoring", "annealing")


def _load_search(problem: Problem, settings: Settings, budget: Budget) -> bool:
    """Load the kernels of the search, and give back some of a short limit that went on that. False if stopped first."""
    least = min(budget.seconds_left / 2, GRACE)
    from .warmup import load_kernels

    groups = ["scoring", "annealing"] + ["bounding"] * (settings.method == "auto")  # spacing is among the second
    is_loaded = load_kernels(budget, *groups, dimensions=problem.dimensions)
    if least > 0 and budget.seconds_left < least:
        budget.extend(min(least - budget.seconds_left, GRACE))
    return is_loaded


def _best_of(problem: Problem, starts: Iterator[Ints], settings: Settings, budget: Budget) -> "Incumbent":
    """Return the incumbent that has the best of the starts in each component."""
    from .search.incumbent import Incumbent

    incumbent, unit, ceiling = Incumbent(problem), float(problem.unit), problem.score(problem.ceilings)
    for positions in starts:
        incumbent.adopt(positions)
        budget.report("constructing", incumbent.score * unit, ceiling * unit)
        if problem.has_rules and settings.gap and incumbent.score >= (1 - settings.gap) * ceiling:
            break
    return incumbent


def _fallback_notices(problem: Problem, method: str | None, built: Construction) -> tuple[str, ...]:
    if not method or not built.fallback:
        return ()
    instead = built.fallback if built.positions is not None else "searched for a placement"
    fault = "found no room for a job" if problem.has_rules else f"needs a finer grid than {problem.grid.name}"
    return (f"{method} {fault}, so it fell back and {instead}",)
