"""From constructions to the end of the search. What is heavy is imported only once it is needed."""

import itertools
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..heuristics.constructions import CONSTRUCTIONS, Construction, dyadic, lattice, layered, on_other_trees, weighted
from ..model.effort import Effort, Halt
from ..model.errors import InfeasibleError
from ..model.options import Options
from ..model.problem import Problem
from ..model.result import Result
from ..model.sections import Ints
from ..model.window import count_constraints
from ..verify.answers import verified
from .clock import Clock

QUICK = 0.15
"""Constructions that take fewer seconds than this all run, whatever the time limit."""
SECONDS_PER_LOAD = 6e-10
"""Scoring a construction takes this long for each job of each section, which tells only at loads of thousands."""
FINISHING = 2.5
"""Verifying and writing take about this many constructions' time per dimension, which the search leaves over."""
GRACE = 0.5
"""Loading the kernels can use up a short limit. The search then runs over by up to this, rather than not at all."""
PACKING_CONSTRAINTS, PACKING_WORK = 100_000, 20.0


class Found(NamedTuple):
    candidates: list[Ints]
    """One placement, or a few if there was no time to choose; the verifier then decides."""
    bound: int | None = None
    notices: tuple[str, ...] = ()


def best_result(problem: Problem, options: Options, clock: Clock, starts: Sequence[Ints] = ()) -> Result:
    """Run the method, and return the best placement that it found, verified."""
    found = find(problem, options, clock, starts)
    clock.report("verifying")
    results = (verified_result(problem, positions, found.bound) for positions in found.candidates)
    best = max(results, key=lambda result: result.objective)
    clock.report("done", float(best.objective), float(best.upper_bound))
    return replace(best, notices=(*found.notices, *best.notices))


def verified_result(problem: Problem, positions: Ints, bound: int | None) -> Result:
    limit = None if bound is None else problem.bound(bound)
    return verified(problem.instance, problem.placement(positions), problem.space, problem.depth, limit)


def find(problem: Problem, options: Options, clock: Clock, starts: Sequence[Ints] = ()) -> Found:
    """Run the method. The first construction always happens; all else gives way to the clock."""
    clock.report("constructing")
    began = time.monotonic()
    built = CONSTRUCTIONS.get(options.method, weighted)(problem)
    seconds = time.monotonic() - began + SECONDS_PER_LOAD * problem.sections.loads.sum()
    first = pack(problem, clock) if built.positions is None else built.positions
    if options.method in CONSTRUCTIONS or not len(problem.jobs):
        return Found([*starts, first], None, _fallback_notices(problem, options.method, built))
    clock.deadline -= FINISHING * problem.dimensions * seconds
    candidates = [*starts, first]
    for build in (dyadic, layered):
        if _has_time(clock, seconds) and (positions := build(problem).positions) is not None:
            candidates.append(positions)
        clock.report("constructing")
    found = None
    if len(candidates) > len(starts) + 1 or _has_time(clock, seconds):
        found = _search(problem, options, clock, candidates, _further_starts(problem, built.colours, clock, seconds))
    # Without the kernels only the verifier can choose, and on a large input each candidate keeps the user waiting.
    return found or Found(candidates if seconds <= QUICK else [*starts, first])


def _has_time(clock: Clock, seconds: float) -> bool:
    return seconds <= QUICK or (clock.left > 2 * seconds and not clock.stop.is_set())


def _further_starts(problem: Problem, colours: Ints | None, clock: Clock, seconds: float) -> Iterator[Ints]:
    """The warm starts that are not methods of their own. Where they are slow, they get half the time that is left."""
    until = max(clock.left / 2, seconds) if clock.timed else 0
    if clock.left > until and (positions := lattice(problem).positions) is not None:
        yield positions
    if colours is not None:
        yield from itertools.takewhile(
            lambda _: clock.left > until and not clock.over, on_other_trees(problem, colours)
        )


def _search(
    problem: Problem, options: Options, clock: Clock, starts: list[Ints], further: Iterator[Ints]
) -> Found | None:
    """None if asked to stop before the kernels are ready."""
    least = min(clock.left / 2, GRACE)
    from .search.incumbent import Incumbent
    from .search.pool import Pool
    from .search.warmup import load_kernels

    if not load_kernels(problem.dimensions, options.method, clock):
        return None
    if least > 0 and clock.left < least:
        clock.deadline += min(least - clock.left, GRACE)
    incumbent, unit, ceiling = Incumbent(problem), float(problem.unit), problem.score(problem.ceilings)
    for positions in itertools.chain(starts, further if options.method == "auto" and not clock.over else ()):
        incumbent.adopt(positions)
        clock.report("constructing", incumbent.score * unit, ceiling * unit)
    bound = None if clock.over else Pool(incumbent, options, clock).run()
    return Found([incumbent.positions], bound)


def _fallback_notices(problem: Problem, method: str, built: Construction) -> tuple[str, ...]:
    if not built.fallback:
        return ()
    instead = built.fallback if built.positions is not None else "left the jobs to CP-SAT"
    fault = "found no room for a job" if problem.has_rules else f"needs a finer grid than {problem.grid.name}"
    return (f"{method} {fault}, so it fell back and {instead}",)


def pack(problem: Problem, clock: Clock) -> Ints:
    """Any feasible placement, where pins on a shallow grid defeat first fit. That question is NP-complete."""
    from ..model.cpsat.model import Model

    window, proved = problem.whole, False
    if count_constraints(window) <= PACKING_CONSTRAINTS:
        model = Model(window, problem.lengths, problem.pins)
        model.model.clear_objective()
        answer = model.solve(Effort(PACKING_WORK, 0, Halt(), clock.deadline + 1))
        if answer.positions is not None:
            return answer.positions
        proved = answer.finished
    raise InfeasibleError(
        f"{problem.instance.source.locate()}{'there is no' if proved else 'the search found no'} placement around "
        f"the pins at {problem.grid.name}; use a larger --depth, or remove a pin"
    )
