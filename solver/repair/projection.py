"""From a placement that ignores the constraints to one near it that keeps them.

CP-SAT first finds the nearest positions that satisfy the constraints, whatever the other jobs do. Those give derived
zones, within which the ordinary repair parts the jobs that overlap. It is quick at any size, but may leave jobs
without a position.
"""

import itertools
from collections.abc import Collection, Iterator

import networkx
import numpy as np
from ortools.sat.python import cp_model

from ...heuristics.completion import keep_feasible
from ...model.cpsat.model import SOLVED, run_solver
from ...model.cpsat.user_constraints import Cluster
from ...model.data.sections import range_minima
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import repair_start
from ..goal import Rank
from ..user_constraints.named_jobs import NamedJobs
from ..user_constraints.on_problem import ProblemConstraints
from ..warmup import load_kernels
from .positions_model import Others, PositionsModel
from .working_plan import WorkingPlan

BATCH_CLUSTERS, BATCH_WORK = 100, 0.5
"""One model takes about so many clusters, with this much work."""
SMALL_CLUSTER = 4
WALL_MARGINS = 0.7, 0.0
"""A job keeps this share of its ceiling from the walls, or failing that none."""


def project(plan: WorkingPlan, broken: Collection[Cluster], budget: Budget) -> None:
    """Move the jobs of a plan without homes so that the broken clusters hold, and lift those that find no room.

    If CP-SAT finds no solution of the constraints, the plan stays as it is.
    """
    problem, named, nearest = plan.problem, plan.named, plan.on(plan.problem, budget)
    assert named is not None
    nearest.take_from(plan)
    elapsed = np.append(0, np.cumsum(problem.weights / problem.sections.loads**2))
    shares = elapsed[problem.last] - elapsed[problem.first]
    clearances = problem.halves + range_minima(problem.ceilings, problem.first, problem.last)
    for clusters in _batches(named, set(broken)):
        jobs = {job for cluster in clusters for job in named.members[cluster] if not problem.pinned[job]}
        in_turn = sorted(jobs, key=lambda job: (-shares[job], job))
        if not any(_move_least(nearest, clusters, in_turn, margin * clearances, budget) for margin in WALL_MARGINS):
            return
    positions, plan.values = nearest.positions(), nearest.values
    if problem.dimensions == 2:
        plan.adopt(keep_feasible(problem, positions))
        return
    constraints = ProblemConstraints(problem, named.user, positions, plan.values, budget)
    window, _ = constraints.restrict(positions, np.arange(len(positions)), problem.whole)
    load_kernels(budget, "packing")
    plan.adopt(repair_start(problem.with_limits(window.lowest, window.highest), positions, budget))


def _batches(named: NamedJobs, broken: set[Cluster]) -> Iterator[list[int]]:
    """Yield sets of clusters that have no job in common with any other cluster. They cover the broken ones."""
    graph, batch = networkx.Graph(), []
    graph.add_nodes_from(range(len(named.members)))
    graph.add_edges_from((cluster, ~job) for cluster, jobs in enumerate(named.members) for job in jobs)
    for component in networkx.connected_components(graph):
        clusters = sorted(node for node in component if node >= 0)
        batch += clusters * any(named.user.clusters[cluster] in broken for cluster in clusters)
        if len(batch) >= BATCH_CLUSTERS:
            yield batch
            batch = []
    if batch:
        yield batch


def _meeting_pairs(named: NamedJobs, clusters: list[int]) -> list[tuple[int, int]]:
    """Return the unpinned jobs on the line that meet and share a small cluster. They would often overlap."""
    problem, groups = named.problem, (sorted(named.members[cluster]) for cluster in clusters)
    pairs = {pair for jobs in groups if len(jobs) <= SMALL_CLUSTER for pair in itertools.combinations(jobs, 2)}
    meeting = (pair for pair in sorted(pairs) if problem.first[pair[1]] < problem.last[pair[0]])
    return [pair for pair in meeting if not problem.pinned[list(pair)].any()] if problem.dimensions == 1 else []


def _move_least(plan: WorkingPlan, clusters: list[int], jobs: list[int], margins: np.ndarray, budget: Budget) -> bool:
    """Move each job in turn as little as still lets the clusters hold, and return whether that can be done."""
    problem, named = plan.problem, plan.named
    assert named is not None
    if budget.is_spent:
        return False
    constraints, pairs = named.constraints_in(clusters), _meeting_pairs(named, clusters)
    built = PositionsModel(
        plan, np.sort(np.array(jobs, np.int64)), Others.IGNORED, constraints=constraints, pairs=pairs
    )
    model, distances = built.model, []
    for job in jobs:
        margin = int(margins[job]) // problem.step
        for cell, wish in zip(built.spots[job].cell, plan.cells[job].tolist(), strict=True):
            model.add_linear_constraint(cell, min(margin, wish), max(problem.steps - margin, wish))
            distances.append(distance := model.new_int_var(0, problem.steps, ""))
            model.add(cell - distance <= wish)
            model.add(cell + distance >= wish)
    model.clear_hints()
    model.add_decision_strategy(distances, cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)
    greedy = {"search_branching": cp_model.FIXED_SEARCH, "cp_model_presolve": False, "cp_model_probing_level": 0}
    solver, status, work = run_solver(model, budget.part(BATCH_WORK), linearization_level=0, **greedy)
    budget.charge(work)
    if status in SOLVED:
        plan.apply(built.solution(solver, Rank()))
    return status in SOLVED
