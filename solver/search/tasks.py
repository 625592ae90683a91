"""What a worker thread does. A task works on its own copy, and hands back what it found."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...heuristics.annealing.annealer import PACED_WORK, Heat, anneal
from ...heuristics.annealing.spacing import Spacing
from ...model.bounds.branching import Search
from ...model.bounds.square.branching import SquareSearch
from ...model.effort import Effort
from ...model.gaps import clearances, is_feasible, settled
from ...model.problem import Problem
from ...model.sections import Floats, Ints
from .incumbent import Proposal
from .regions import Region
from .subproblems import Subproblem

SPACING_SHARE = 0.5
"""The spacing LP follows an annealing run if it costs at most this share of it."""
SPACING_LOADS = 500_000
"""Where the loads add up to more, even counting the LP's rows takes too much memory."""
TASK_WORK = 1.5e-3
"""What any task costs in Python."""
WORK_PER_CONSTRAINT = 4e-5
"""What building and presolving a CP-SAT model cost."""


class Outcome(NamedTuple):
    work: float
    proposal: Proposal | None = None
    bound: int | None = None
    """On the task's whole region."""
    final: bool = False
    """Whether more work of the same kind could not lower it."""


class Task(NamedTuple):
    region: Region
    kind: str
    work: float
    """What it is expected to spend."""
    run: Callable[[Effort], Outcome]


def run_annealing(subproblem: Subproblem, heat: Heat, effort: Effort) -> Outcome:
    window, work = subproblem.window, effort.work + TASK_WORK
    allowed, deadline = SPACING_SHARE * work + TASK_WORK, effort.deadline
    spaced = window.loads.sum() <= SPACING_LOADS
    if deadline < math.inf and work > PACED_WORK:  # leave time for the LP
        deadline -= 10 * TASK_WORK + (min(2 * Spacing(window, subproblem.positions).work, allowed) if spaced else 0)
    positions = anneal(window, subproblem.positions, heat, effort._replace(deadline=deadline))
    if spaced and not effort.halt and (spacing := Spacing(window, positions)).work <= allowed:
        positions, work = _better(subproblem, positions, spacing.solve(effort.halt)), work + spacing.work
    return Outcome(work, subproblem.propose(positions))


def _better(subproblem: Subproblem, positions: Ints, other: Ints | None) -> Ints:
    if other is None:
        return positions
    window, dimensions = subproblem.window, positions.shape[1]
    old, new = clearances(window, positions), clearances(window, other)
    gains = window.value(new, dimensions) > window.value(old, dimensions) or not is_feasible(window, positions, old)
    return other if gains and is_feasible(window, other, new) else positions


def run_branching(subproblem: Subproblem, cuts: Floats | None, effort: Effort) -> Outcome:
    """Branch and bound on a subproblem, with further valid rows if any are known."""
    window, positions = settled(subproblem.window, subproblem.positions), subproblem.positions
    value = window.value(clearances(window, positions), positions.shape[1])
    search = (Search if positions.shape[1] == 1 else SquareSearch)(window, positions, value, effort.halt, cuts=cuts)
    bound, final = search.close(search.pivots_within(effort.work)), search.pivots_within(effort.work) > 0
    return Outcome(search.work + TASK_WORK, subproblem.propose(search.positions), bound, final)


def run_cpsat(problem: Problem, subproblem: Subproblem, bounds_region: bool, effort: Effort) -> Outcome:
    from ...model.cpsat.constraints import break_mirror_symmetry
    from ...model.cpsat.model import Model

    window = subproblem.window
    if effort.halt:
        return Outcome(effort.work, final=True)
    model = Model(window, problem.lengths[subproblem.low : subproblem.low + len(window.loads)], subproblem.positions)
    if window.is_symmetric():
        break_mirror_symmetry(model.variables)
    answer = model.solve(effort)
    work = answer.work + TASK_WORK + WORK_PER_CONSTRAINT * len(model.model.proto.constraints)
    proposal = None if answer.positions is None else subproblem.propose(answer.positions)
    return Outcome(work, proposal, answer.bound if bounds_region else None, answer.finished)
