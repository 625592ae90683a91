"""What a worker thread does. A task works on its own copy, and hands back what it found."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...heuristics.annealing.annealer import PACED_WORK, anneal
from ...heuristics.annealing.order import Order
from ...heuristics.annealing.slack import share_slack
from ...heuristics.annealing.spacing import Spacing
from ...heuristics.annealing.tuning import USUAL, Regime
from ...model.bounds.branching import Search
from ...model.bounds.chains import find_chains
from ...model.bounds.square.branching import SquareSearch
from ...model.data.sections import Floats, Ints
from ...model.integer.gaps import clearances, is_feasible, settled
from ...model.integer.problem import Problem
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from .incumbent import Incumbent, Proposal
from .regions import Region, new_region
from .side_constraints import SideConstraints
from .subproblems import Subproblem, subproblem_of

COMPONENT_WORK = 0.01
"""The most that branch and bound spends on one component of a batch."""
SPACING_SHARE = 0.5
"""The spacing LP follows an annealing run if it costs at most this share of it."""
MENDING_WORK = 0.05
"""Mending a run's overlaps may cost as much as the run, or this."""
SPACING_LOADS = 120_000
"""Where the loads add up to more, the LP is out of reach, and even counting its rows is slow."""
SLACK_ROUNDS, SLACK_SHARE = 12, 0.03
"""In its place, so many rounds of longest paths space the jobs, for which this share of the time is kept."""


class Outcome(NamedTuple):
    work: float
    proposal: Proposal | None = None
    bound: int | None = None
    """A bound on the task's whole region."""
    final: bool = False
    """Whether more work of the same kind could not lower it."""
    parts: Sequence[Region] = ()
    """The components of a batch that are still open."""


class Task(NamedTuple):
    region: Region
    kind: str
    work: float
    """What it is expected to spend."""
    run: Callable[[Budget], Outcome]
    sections: range = range(0)
    """Those in which it may move jobs, if it is a local search."""


def run_annealing(subproblem: Subproblem, hot: bool, budget: Budget, regime: Regime = USUAL) -> Outcome:
    """Anneal the subproblem, and then space its jobs in the order that the run ended in."""
    window, work = subproblem.window, budget.work + costs.TASK
    allowed, deadline = SPACING_SHARE * work + costs.TASK, budget.deadline
    by_lp = window.loads.sum() <= SPACING_LOADS
    if work > PACED_WORK:  # decide on the LP beforehand, to leave time for it
        expected = Spacing(window, subproblem.positions).work if by_lp else math.inf
        by_lp = expected <= allowed
        deadline -= 10 * costs.TASK + 2 * (expected if by_lp else SLACK_SHARE * work)
    positions = anneal(window, subproblem.positions, hot, budget.part(deadline=deadline), subproblem.zones, regime)
    return finish_run(subproblem, positions, allowed * by_lp, budget)


def finish_run(subproblem: Subproblem, positions: Ints, allowed: float, budget: Budget) -> Outcome:
    """Space the end of an annealing run that had this budget, and mend it if jobs still overlap."""
    window, work = subproblem.window, budget.work + costs.TASK
    positions, spacing = spaced(subproblem, positions, allowed, budget)
    if positions.shape[1] == 1 and clearances(window, positions).min() < window.least:
        from ...heuristics.annealing.mending import mend

        positions, mending = mend(window, positions, replace(budget, work=max(work, MENDING_WORK)))
        positions, again = spaced(subproblem, positions, allowed, budget)
        work += mending + again
    return Outcome(work + spacing, subproblem.propose(positions))


def run_spacing(subproblem: Subproblem, allowed: float, budget: Budget) -> Outcome:
    """Space the subproblem's jobs in the order that they have."""
    positions, work = spaced(subproblem, subproblem.positions, allowed, budget)
    return Outcome(work + costs.TASK, subproblem.propose(positions))


def spaced(subproblem: Subproblem, positions: Ints, allowed: float, budget: Budget) -> tuple[Ints, float]:
    """Return positions in the same order that are no worse, and the work of the LP, which runs if that is `allowed`."""
    window = subproblem.window
    if budget.halt:
        return positions, 0.0
    spacing = Spacing(window, positions) if allowed and window.loads.sum() <= SPACING_LOADS else None
    if spacing and spacing.work <= allowed:
        return _better(subproblem, positions, spacing.solve(budget.halt)), spacing.work
    # The shorter a run, the more this gains. It also parts jobs that a run has left overlapping a little.
    order = spacing.order if spacing else Order(window, positions)
    return _better(subproblem, positions, share_slack(order, SLACK_ROUNDS)), 0.0


def space_all(incumbent: Incumbent) -> None:
    """Space all the jobs by longest paths, in the order that they have."""
    whole = subproblem_of(incumbent, np.arange(len(incumbent.positions)))
    if whole and (spaced := share_slack(Order(whole.window, whole.positions), SLACK_ROUNDS)) is not None:
        incumbent.offer(whole.propose(spaced))


def _better(subproblem: Subproblem, positions: Ints, other: Ints | None) -> Ints:
    if other is None:
        return positions
    window, dimensions = subproblem.window, positions.shape[1]
    old, new = clearances(window, positions), clearances(window, other)
    gains = window.value(new, dimensions) > window.value(old, dimensions) or not is_feasible(window, positions, old)
    return other if gains and is_feasible(window, other, new) else positions


def run_branching(subproblem: Subproblem, cuts: Floats | None, budget: Budget) -> Outcome:
    """Run branch and bound on a subproblem, with further valid rows if any are known."""
    window, positions = settled(subproblem.window, subproblem.positions), subproblem.positions
    value = window.value(clearances(window, positions), positions.shape[1])
    search = (Search if positions.shape[1] == 1 else SquareSearch)(window, positions, value, budget.halt, cuts=cuts)
    bound, final = search.close(search.pivots_within(budget.work)), search.pivots_within(budget.work) > 0
    return Outcome(search.work + costs.TASK, subproblem.propose(search.positions), bound, final)


def run_window(search: Callable[[Budget], Outcome], budget: Budget) -> Outcome:
    """Run an exact search for a better placement. With other jobs fixed, its bound says nothing of the region."""
    outcome = search(budget)
    return Outcome(outcome.work, outcome.proposal)


def run_batch(problem: Problem, subproblem: Subproblem, edges: list[int], budget: Budget) -> Outcome:
    """Run branch and bound on each of many tiny components, which share one set-up."""
    positions, low = subproblem.positions.copy(), subproblem.low
    whole = settled(subproblem.window, positions)
    dimensions, chains = positions.shape[1], find_chains(whole)
    values = np.add.reduceat(whole.weights * clearances(whole, positions) ** dimensions, np.array(edges[:-1]) - low)
    work, total, parts = costs.TASK, 0, []
    for (begin, end), value in zip(pairwise(edges), values.tolist(), strict=True):
        jobs, window = whole.component(begin - low, end - low)
        if dimensions == 1:
            own = chains.within(begin - low, end - low)
            search = Search(window, positions[jobs], value, budget.halt, chains=own)
        else:
            search = SquareSearch(window, positions[jobs], value, budget.halt)
        bound = search.close(search.pivots_within(COMPONENT_WORK))
        positions[jobs], work = search.positions, work + search.work + costs.BRANCHING_SETUP
        if bound is None or bound > search.value or problem.relaxed is not problem:
            parts.append(part := new_region(problem, begin, end, True))
            bound = part.bound = part.bound if bound is None else min(bound, part.bound)
            part.spent["branch"] = COMPONENT_WORK
        total += bound
    return Outcome(work, subproblem.propose(positions), total, parts=parts)


def run_cpsat(
    problem: Problem, positions: Ints, free: Ints, constraints: SideConstraints | None, budget: Budget, workers: int = 1
) -> Outcome:
    """Let CP-SAT place these jobs. The bound is on the sections of their stays, given the other jobs' positions."""
    from .window_model import WindowModel

    if budget.halt:
        return Outcome(budget.work, final=True)
    model = WindowModel.around(problem, positions, free, constraints)
    answer, (sections, jobs, window) = model.solve(budget, workers), model.view
    found = None if answer.positions is None else answer.positions[~window.fixed]
    proposal = None if found is None else Proposal(int(sections[0]), int(sections[-1]) + 1, jobs[~window.fixed], found)
    return Outcome(answer.work + costs.TASK, proposal, answer.bound, answer.finished)
