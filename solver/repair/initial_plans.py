"""The state from which a rearrangement starts: every job that is not lifted keeps the rules and the constraints."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...model.cpsat.user_constraints import UserConstraints
from ...model.data.placement import Placement
from ...model.data.sections import Ints
from ...model.data.settings import MaxMoves
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ...verify.audit import audit
from ...verify.user_rules import ConstraintCheck
from .contradictions import contradiction
from .goal import Goal
from .part_search import Rearrangement
from .relocation import relocate
from .working_placement import HOME, LIFTED, WorkingPlacement


def from_positions(
    problem: Problem, positions: Ints, user: UserConstraints | None, budget: Budget, *, leave_out: bool = False
) -> Rearrangement:
    """Start from positions that keep the rules, but may have zeros. No move is counted."""
    working = WorkingPlacement(problem, Placement((), ()), budget)
    working.cells[~problem.pinned] = np.where(positions > 0, positions // problem.step, LIFTED)[~problem.pinned]
    goal = Goal(working, user, leave_out, None)
    return Rearrangement(goal, budget.seed, _lift_broken_clusters(goal))


def from_homes(
    problem: Problem,
    start: Placement,
    user: UserConstraints | None,
    max_moves: MaxMoves,
    budget: Budget,
    *,
    leave_out: bool = False,
    known: Placement | None = None,
) -> Rearrangement:
    """Start from the problem's homes, which are `start`, or from a `known` placement that keeps every rule."""
    working = WorkingPlacement(problem, start, budget)
    goal, suspects = Goal(working, user, leave_out, max_moves), []
    if known is None:
        instance, homes = problem.instance, _with_pins(problem, start)
        violations = audit(instance, homes, replace(problem.space, step=None), Fraction(0)).violations
        names = {name for violation in violations for name in violation.jobs} - instance.pins.keys()
        suspects = [job for job, name in enumerate(goal.ids) if name in names]
        working.cells[suspects] = LIFTED
    else:
        working.cells[:] = goal.cells_of(known)
    values = _lift_broken_clusters(goal)
    _place_greedily(goal, [job for job in suspects if goal.ids[job] not in goal.job_of], budget)
    return Rearrangement(goal, budget.seed, values)


def _with_pins(problem: Problem, start: Placement) -> Placement:
    points = {**start.point_of, **problem.instance.pins}
    return Placement(tuple(points), tuple(points.values()))


def _lift_broken_clusters(goal: Goal) -> dict[int, int]:
    """Lift the jobs of each cluster that does not hold, and return values of the user's variables for all clusters.

    Raises `InfeasibleError` if one is broken by its pins alone, since nothing can then mend it.
    """
    if goal.user is None:
        return {}
    working, axes = goal.working, range(goal.problem.dimensions)
    placed = {name: job for name, job in goal.job_of.items() if working.cells[job, 0] != LIFTED}
    check = ConstraintCheck(goal.user, {name: [goal.coordinate(job, k) for k in axes] for name, job in placed.items()})
    broken = list(check.broken())
    for name in {name for cluster in broken for name in cluster.ids if name in placed}:
        if not working.pinned[placed[name]]:
            working.cells[placed[name]] = LIFTED
            del check.points[name]
    for cluster in check.broken(broken):
        raise contradiction(goal, np.zeros(0, np.int64), cluster.constraints, Budget())
    return check.values


def _place_greedily(goal: Goal, jobs: list[int], budget: Budget) -> None:
    """Put back those of the lifted jobs that can stay, and give the others their best free cell if they may move."""
    working, jobs = goal.working, sorted(jobs, key=lambda job: -goal.losses[job])
    for job in jobs:
        if not budget.is_spent and working.can_go_home(job):
            working.put(job, HOME)
    spare = goal.allowed_moves if goal.leave_out else math.inf
    for job in jobs:
        may_move = working.cells[job, 0] == LIFTED and spare >= working.has_home[job]
        if may_move and not budget.is_spent and relocate(working, job):
            spare -= int(working.has_home[job])
