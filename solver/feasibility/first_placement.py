"""This package's searches as the pipeline calls them: on the clock, with progress, and ready to stop."""

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ...heuristics.completion import keep_feasible, needs_kernel, on_tree, pack
from ...heuristics.constructions import mend
from ...model.data.errors import InfeasibleError
from ...model.data.instance import Instance
from ...model.data.sections import Ints
from ...model.data.space import Space
from ...model.integer.fitting import select
from ...model.integer.problem import Problem
from ...model.runtime.budget import Effort, Halt
from ..clock import Clock
from .reasons import explain, spell_stretch
from .repair import Outcome, Repair

if TYPE_CHECKING:
    from .widening import Widest

FITTING_WORK, WORK_PER_JOB = 30.0, 1e-3
"""Without a time limit, the search for a first placement gets so many nominal seconds, and so many for each job."""
MENDING_WORK, MENDING_WORK_PER_JOB = 0.2, 5e-5
"""A start is worth far less work, since other starts can take its place."""
WIDENING_WORK, EXPLAINING_WORK = 8.0, 2.0
LEAST_SECONDS = 1.0
"""With no placement in hand, the search for one gets this long whatever the clock says. So does an explanation."""


def first_plan(problem: Problem, partials: list[Ints], seed: int, clock: Clock) -> Ints:
    """Complete the fullest of the partial placements, or a packing if that is fuller.

    Raises `InfeasibleError` with a proof that there is no placement, and `TimeoutError` with neither.
    """
    partial = max([*partials, pack(problem)], key=np.count_nonzero)
    work = math.inf if clock.timed else FITTING_WORK + WORK_PER_JOB * len(partial)
    outcome = _complete(problem, partial, Effort(work, seed, Halt()), clock, _when_over(clock))
    if outcome.positions is not None:
        return outcome.positions
    if (conflict := outcome.conflict) is not None:
        effort = Effort(EXPLAINING_WORK, seed, Halt())
        reason = clock.wait_for(
            "explaining", lambda: explain(problem, conflict, effort), effort.halt, _when_over(clock)
        )
        raise InfeasibleError(reason)
    why = "was stopped" if clock.stop.is_set() else "ran out of time" if clock.over else "gave up"
    raise TimeoutError(
        f"{problem.instance.source.locate()}the search {why} with neither a placement nor a proof that there is none: "
        f"the jobs {spell_stretch(problem, *outcome.resisted)} resisted; give a {'longer' if clock.timed else 'long'} "
        "--time-limit, try another --seed, or ease the rules there"
    )


def mend_start(problem: Problem, start: Ints, seed: int, clock: Clock) -> Ints:
    """Return the start with every rule kept, and most jobs where they were. Jobs that found no room have zeros."""
    if not problem.has_rules and (mended := mend(problem, start).positions) is not None:
        return mended
    kept = keep_feasible(problem, start)
    if needs_kernel(problem):
        from ...heuristics.packing.greedy import NEAREST, fit

        kept = fit(problem.whole, kept, np.flatnonzero((start > 0) & (kept == 0)), NEAREST, start)
    partial = on_tree(problem, kept, np.arange(len(kept)), whole_grid=True).positions
    if partial.all():
        return partial
    effort = Effort(MENDING_WORK + MENDING_WORK_PER_JOB * len(partial), seed, Halt())
    outcome = _complete(problem, partial, effort, clock, lambda: clock.over)
    return partial if outcome.positions is None else outcome.positions


def widest_plan(problem: Problem, plans: list[Ints], seed: int, clock: Clock) -> "Widest":
    """Raise the tightest moment of feasible placements, in at most half the time that is left."""
    from ...model.integer.gaps import clearances
    from ..search.warmup import off_the_clock
    from .widening import widen

    off_the_clock(lambda: clearances(problem.whole, plans[0]), clock)
    if problem.dimensions == 1:
        load_packing(clock, backtracking=True)
    work = math.inf if clock.timed else WIDENING_WORK + WORK_PER_JOB * len(problem.jobs)
    effort, reserved = Effort(work, seed, Halt()), clock.left / 2 if clock.timed else 0
    return clock.wait_for(
        "widening", lambda: widen(problem, plans, effort), effort.halt, lambda: clock.over or clock.left < reserved
    )


def load_packing(clock: Clock, backtracking: bool = False) -> bool:
    """Load the greedy kernel, and the backtracking if asked, by packing two jobs. Returns False if stopped first."""
    from ...heuristics.packing.restarts import backtrack
    from ..search.warmup import off_the_clock

    def exercise() -> None:
        problem = Problem(Instance(("a", "b"), (0, 1), (2, 3)), Space.of(min_clearance="1/8"), 3)
        positions = pack(problem)
        if backtracking:
            backtrack(select(problem.whole, np.arange(2), problem.pinned, positions), Effort(1, 0, Halt()))

    return off_the_clock(exercise, clock)


def _complete(problem: Problem, partial: Ints, effort: Effort, clock: Clock, is_late: Callable[[], bool]) -> Outcome:
    if needs_kernel(problem):
        load_packing(clock, backtracking=True)
    return clock.wait_for("fitting", lambda: Repair(problem, effort).complete(partial), effort.halt, is_late)


def _when_over(clock: Clock) -> Callable[[], bool]:
    began = time.monotonic()
    return lambda: clock.over and time.monotonic() > began + LEAST_SECONDS
