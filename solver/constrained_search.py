"""The stages of a run under a user's constraints: a start without them, its repair, and the search with them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..heuristics.annealing.tuning import CROWDED_LOAD
from ..heuristics.completion import on_tree
from ..heuristics.constructions import weighted_order
from ..model.cpsat.user_constraints import UserConstraints
from ..model.data.errors import InfeasibleError
from ..model.data.result import Result
from ..model.data.sections import Ints
from ..model.data.settings import Settings
from ..model.integer.gaps import clearances
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..verify.user_rules import ensure_kept
from .feasibility.first_placement import mend_start
from .pipeline import best_start, find, reserve_finishing, search_from, verified_result
from .repair.completing import LEAST_SECONDS, complete
from .repair.initial_plans import from_positions
from .repair.part_search import Rearrangement
from .repair.widening_under_constraints import widen
from .search.incumbent import Incumbent
from .user_constraints.cases import is_rigid
from .user_constraints.exact_groups import ExactGroups
from .user_constraints.on_problem import ProblemConstraints
from .user_constraints.projection import project
from .user_constraints.recovery import recover

MANY_HELD, UNCONSTRAINED_SHARE, UNCONSTRAINED_WORK = 0.05, 0.45, 10.0
"""Where annealing must hold this share of the jobs still, it first runs without the constraints, for so long."""
FURTHER_SHARE, FURTHER_WORK = 0.1, 2.0
"""What each further start may cost, once there is one that keeps the constraints."""
COSTLY_REPAIR = 0.01
"""If the repair loses this share of a start's score, the constructions run again within zones that keep it repaired."""
RECOVERY_SHARE, RECOVERY_WORK = 0.2, 4.0
NARROWNESS_POWER = 0.25
CENTRING_ROUNDS = 3
EXACT_STAGES = (0.2, 2.0), (0.3, 3.0), (1.0, 40.0)
"""The share of the time left, or the work: for small groups, and then, if they are all there is, for annealing and
for those groups again."""


def constrained_result(
    problem: Problem, settings: Settings, budget: Budget, starts: Sequence[Ints], user: UserConstraints
) -> Result:
    """Return the best placement found that keeps the constraints, verified. It raises as `best_result` does."""
    reserve_finishing(problem, budget)
    starts = [mend_start(problem, start, budget) for start in starts]
    unconstrained = _unconstrained_start(problem, settings, budget, starts, user)
    first = next((start for start in starts if start.all()), unconstrained)
    repair, proved = (
        from_positions(problem, project(problem, first, user, budget.at_least(LEAST_SECONDS)), user, budget),
        None,
    )
    complete(repair, budget)
    if settings.max_clearance:
        repair, proved = widen(repair, None, budget)
    problem, incumbent = repair.goal.problem, _repaired(repair, user)
    if len(problem.jobs) and not settings.max_clearance:
        for other in _further_starts(incumbent, settings, budget, unconstrained, unconstrained is first):
            incumbent = max(incumbent, other, key=lambda each: each.score)
        if problem.sections.peak > CROWDED_LOAD and problem.dimensions == 1:
            wanted = clearances(problem.whole, unconstrained)
            budget.stage(RECOVERY_WORK, RECOVERY_SHARE).run(
                "repairing", lambda part: recover(incumbent, wanted, part, settings.workers)
            )
    bound, notices = _search(incumbent, settings, budget) if len(problem.jobs) else (None, ())
    budget.report("verifying")
    result = verified_result(problem, incumbent.positions, bound)
    ensure_kept(user, result, _constraints_of(incumbent).known)
    budget.report("done", float(result.objective), float(result.upper_bound))
    return replace(result, notices=(*notices, *result.notices), min_clearance_proved=proved)


def _unconstrained_start(
    problem: Problem, settings: Settings, budget: Budget, starts: Sequence[Ints], user: UserConstraints
) -> Ints:
    held = {
        name for cluster in user.clusters if problem.dimensions == 2 or is_rigid(user, cluster) for name in cluster.ids
    }
    start = best_start(problem, settings, budget, starts)
    if len(held) <= MANY_HELD * len(problem.jobs) or not len(problem.jobs):
        return start
    return find(problem, settings, budget.stage(UNCONSTRAINED_WORK, UNCONSTRAINED_SHARE), [start]).candidates[0]


def _repaired(repair: Rearrangement, user: UserConstraints) -> Incumbent:
    return _incumbent(repair.goal.problem, user, repair.goal.positions(), repair.values)


def _incumbent(problem: Problem, user: UserConstraints, positions: Ints, values: dict[int, int]) -> Incumbent:
    incumbent = Incumbent(problem, ProblemConstraints(problem, user, positions, values))
    if len(problem.jobs):
        incumbent.adopt(positions)
    return incumbent


def _constraints_of(incumbent: Incumbent) -> ProblemConstraints:
    assert isinstance(incumbent.constraints, ProblemConstraints)
    return incumbent.constraints


def _further_starts(
    incumbent: Incumbent, settings: Settings, budget: Budget, unconstrained: Ints, is_repaired: bool
) -> Iterator[Incumbent]:
    """Yield the unconstrained start once repaired, unless that is done, and constructions within derived zones."""
    problem, user = incumbent.problem, _constraints_of(incumbent).user
    if not is_repaired and not budget.is_over and not np.array_equal(unconstrained, incumbent.positions):
        further = budget.stage(FURTHER_WORK, FURTHER_SHARE)
        repair = from_positions(problem, project(problem, unconstrained, user, further), user, budget)
        further.run("arranging", repair.run)
        if repair.goal.is_met:
            yield (incumbent := _repaired(repair, user))
    lossless = problem.score(clearances(problem.whole, unconstrained))
    if problem.dimensions == 1 and incumbent.score < (1 - Fraction(COSTLY_REPAIR)) * lossless and not budget.is_over:
        constraints = _constraints_of(incumbent)
        zoned = problem.with_limits(*_roomy_limits(constraints, incumbent.positions))
        with suppress(InfeasibleError, TimeoutError):
            built = best_start(zoned, settings, budget.stage(FURTHER_WORK, FURTHER_SHARE), _narrow_first(zoned))
            if constraints.accept(built, np.arange(len(built))):
                yield _incumbent(problem, user, built, constraints.known)


def _narrow_first(problem: Problem) -> list[Ints]:
    """Return `weighted`'s placement of points, but with a job's turn brought forward the narrower its limits are."""
    if problem.instance.has_widths:
        return []
    order, leeways = weighted_order(problem), np.maximum(problem.highest - problem.lowest, 0) / problem.size
    order = order[np.argsort((problem.classes * leeways**NARROWNESS_POWER)[order], kind="stable")]
    return [on_tree(problem, problem.pins, order).positions]


def _roomy_limits(constraints: ProblemConstraints, positions: Ints) -> tuple[Ints, Ints]:
    """Return limits within which the jobs keep the constraints.

    A repair leaves its constraints tight, so the jobs first go to the middles of their zones a few times.
    """
    problem = constraints.problem
    window, zones = constraints.restrict(positions, np.arange(len(positions)), problem.whole)
    for _ in range(CENTRING_ROUNDS):
        if zones:
            zones.draw(window, ((window.lowest + window.highest) // (2 * window.step) * window.step)[:, None])
    return window.lowest, window.highest


def _search(incumbent: Incumbent, settings: Settings, budget: Budget) -> tuple[int | None, tuple[str, ...]]:
    """Search on from the incumbent, and return a bound and any notices."""
    groups, problem = ExactGroups(_constraints_of(incumbent)), incumbent.problem
    (share, work), annealing, again = EXACT_STAGES
    groups.solve(incumbent, budget.stage(work, share))
    is_small = sum(map(len, groups.open)) == len(problem.jobs)
    incumbent.problem = problem.with_ceilings(groups.ceilings)
    bound, notices = search_from(incumbent, settings, budget.stage(*annealing[::-1]) if is_small else budget)
    if is_small and (bound is None or incumbent.score < (1 - Fraction(settings.gap)) * bound):
        groups.solve(incumbent, budget.stage(*again[::-1]), settings.workers)
    solved = problem.score(groups.ceilings) if problem.relaxed is problem else None
    return min((each for each in (bound, groups.bound, solved) if each is not None), default=None), notices
