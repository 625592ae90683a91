"""The placements from which the search starts, besides the three constructions."""

from collections.abc import Iterator

from ...heuristics.completion import has_few_pairs, needs_kernel
from ...heuristics.constructions import lattice, on_other_trees
from ...model.data.sections import Ints
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import repair_start
from ..warmup import load_kernels

STARTS_SHARE = 0.25
"""Each of the two groups of starts gets at most this share of the time that is left."""
WIDTHS_SKYLINE_SHARE = 0.7
"""With widths, the skyline packings get this share, since the search adds little to them if time is short."""
SKYLINE_LOAD = 8
"""At lower mean loads, a skyline packing is no better than the other starts."""
STEADY_JOBS = 10_000
"""Without rules it is tried only on so many jobs, at a steady load.

Elsewhere the search gains more from a tree of points, even if that scores less at first.
"""


def further_starts(
    problem: Problem, plan: Ints | None, colours: Ints | None, budget: Budget, anneals: bool
) -> Iterator[Ints]:
    """Yield feasible placements while their share of the time lasts. `colours` are those of `weighted`, if any.

    Without a feasible `plan`, it yields skyline packings only, and the first of them whatever the time limit.
    """
    has_widths = problem.instance.has_widths
    if _suits_skyline(problem) and (plan is None or not budget.is_over) and load_kernels(budget, "packing"):
        from ...heuristics.packing.padded_skyline import padded_skylines

        share = WIDTHS_SKYLINE_SHARE if has_widths else STARTS_SHARE
        is_settled = not (problem.instance.zones or problem.instance.pins)  # if it fails then, the line is full
        for positions in padded_skylines(problem, budget, share, plan is None, anneals):
            is_settled = True
            yield positions
        if is_settled and has_widths and not has_few_pairs(problem.whole):
            return
    if plan is None:
        return
    stage = budget.stage(budget.work_left, STARTS_SHARE)
    starts = _other_starts(problem, plan, colours, stage, anneals)
    for positions in () if stage.is_over else starts:
        if positions is not None:
            yield positions
        if stage.is_over:
            return


def _suits_skyline(problem: Problem) -> bool:
    if problem.dimensions != 1 or problem.sections.loads.mean() < SKYLINE_LOAD:
        return False
    return problem.has_rules or (problem.is_steady and len(problem.jobs) >= STEADY_JOBS)


def _other_starts(
    problem: Problem, plan: Ints, colours: Ints | None, budget: Budget, anneals: bool
) -> Iterator[Ints | None]:
    """Yield starts, and None after a piece of work that gave none."""
    if needs_kernel(problem) and load_kernels(budget, "backtracking"):
        from ...heuristics.packing.starts import spread_starts

        yield from spread_starts(problem, plan, lambda partial: repair_start(problem, partial, budget), budget.seed)
    if colours is not None:
        yield from on_other_trees(problem, colours)
    yield lattice(problem).positions
    if anneals and colours is not None and problem.dimensions == 1:
        from ...heuristics.annealing.fitted_sequences import on_fitted_sequences

        yield from on_fitted_sequences(problem, colours, plan, budget.seed)
