"""The entry points of this package, which give each search its share of the budget and word its failures."""

import numpy as np

from ...heuristics.completion import keep_feasible, needs_kernel, on_tree
from ...heuristics.constructions import mend
from ...model.data.errors import SearchTimeoutError
from ...model.data.messages import Message
from ...model.data.sections import Ints
from ...model.integer.problem import Problem
from ...model.integer.refusals import LEAVE_OUT
from ...model.runtime.budget import Budget
from .completing import Completion, Fit, fullest_start
from .reasons import explain, spell_stretch

FITTING_WORK, WORK_PER_JOB = 30.0, 1e-3
"""Without a time limit, the search for a first placement gets so many nominal seconds, and so many for each job."""
REPAIRING_WORK, REPAIRING_WORK_PER_JOB = 0.2, 5e-5
"""A start is worth far less work, since other starts can take its place."""
EXPLAINING_WORK = 4.0
"""For finding few jobs to name in a refusal."""
LEAST_SECONDS = 1.0
"""With no placement in hand, the search for one gets this long whatever the clock says. So does an explanation."""


def find_placement(problem: Problem, partials: list[Ints], budget: Budget) -> Ints:
    """Complete the fullest of the partial placements, or a packing if that is fuller.

    Raises `InfeasibleError` with a proof that there is no placement, and `TimeoutError` with neither.
    """
    partial = fullest_start(problem, partials)
    fitting = budget.at_least(LEAST_SECONDS).stage(FITTING_WORK + WORK_PER_JOB * len(partial))
    outcome = _complete(problem, partial, fitting)
    if outcome.positions is not None:
        return outcome.positions
    if (conflict := outcome.conflict) is not None:
        explaining = budget.at_least(LEAST_SECONDS).part(EXPLAINING_WORK)
        raise explaining.run("explaining", lambda budget: explain(problem, conflict, budget))
    why = "was stopped" if budget.stop.is_set() else "ran out of time" if budget.is_over else "gave up"
    longer = Message("give a {} {time_limit}", "longer" if budget.is_timed else "long")
    raise SearchTimeoutError(
        f"{problem.instance.source.locate()}the search {why} with neither a placement nor a proof that there is none: "
        f"the jobs {spell_stretch(problem, *outcome.resisted)} resisted",
        remedies=[longer, Message("try another {seed}"), "ease the rules there", LEAVE_OUT],
    )


def repair_start(problem: Problem, start: Ints, budget: Budget) -> Ints:
    """Return the start with every rule kept, and most jobs where they were. Jobs that found no room have zeros."""
    if not problem.has_rules and (mended := mend(problem, start).positions) is not None:
        return mended
    kept = keep_feasible(problem, start)
    if needs_kernel(problem):
        from ...heuristics.packing.greedy import NEAREST, fit

        kept = fit(problem.whole, kept, np.flatnonzero((start > 0) & (kept == 0)), NEAREST, start)
    partial = on_tree(problem, kept, np.arange(len(kept)), whole_grid=True).positions
    outcome = _complete(problem, partial, budget.part(REPAIRING_WORK + REPAIRING_WORK_PER_JOB * len(partial)))
    return partial if outcome.positions is None else outcome.positions


def _complete(problem: Problem, partial: Ints, budget: Budget) -> Fit:
    if partial.all():
        return Fit(partial)
    if needs_kernel(problem):
        from ..warmup import load_kernels

        load_kernels(budget, "backtracking")
    return budget.run("fitting", lambda budget: Completion(problem, budget).complete(partial))
