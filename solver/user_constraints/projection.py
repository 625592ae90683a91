"""From a placement that ignores the constraints to one near it that keeps them.

CP-SAT first finds the nearest positions that satisfy the constraints, whatever the other jobs do. Those give derived
zones, within which the ordinary mending parts the jobs that overlap. It is quick at any size, but may leave jobs
without a position.
"""

import itertools
import math
from collections.abc import Iterator

import networkx
import numpy as np
from ortools.sat.python import cp_model

from ...heuristics.completion import keep_feasible
from ...model.cpsat.model import SOLVED, run_solver
from ...model.cpsat.user_constraints import UserConstraints
from ...model.data.sections import Ints, range_minima
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..feasibility.first_placement import mend_start
from ..warmup import load_kernels
from .named_jobs import NamedJobs
from .on_problem import ProblemConstraints

BATCH_CLUSTERS, BATCH_WORK = 100, 0.5
"""One model takes about so many clusters, with this much work."""
SMALL_CLUSTER = 4
WALL_MARGINS = 0.7, 0.0
"""A job keeps this share of its ceiling from the walls, or failing that none."""


def project(problem: Problem, positions: Ints, user: UserConstraints, budget: Budget) -> Ints:
    """Return positions near these feasible ones that keep the rules, with zeros for the jobs that found no room.

    They keep the constraints too, unless CP-SAT finds no solution of those; the positions then come back unchanged.
    """
    named = NamedJobs(problem, user)
    found = budget.run("arranging", lambda part: _nearest_solution(named, positions, part))
    if found is None or np.array_equal(nearest := found[0], positions):
        return positions
    if problem.dimensions == 2:
        return keep_feasible(problem, nearest)
    constraints = ProblemConstraints(problem, user, nearest, found[1])
    window, _ = constraints.restrict(nearest, np.arange(len(nearest)), problem.whole)
    load_kernels(budget, "packing")
    return mend_start(problem.with_limits(window.lowest, window.highest), nearest, budget)


def _nearest_solution(named: NamedJobs, positions: Ints, budget: Budget) -> tuple[Ints, dict[int, int]] | None:
    problem, nearest, values = named.problem, positions.copy(), dict[int, int]()
    elapsed = np.append(0, np.cumsum(problem.weights / problem.sections.loads**2))
    shares = (elapsed[problem.last] - elapsed[problem.first]) * positions.all(axis=1)
    clearances = problem.halves + range_minima(problem.ceilings, problem.first, problem.last)
    for clusters in _batches(named):
        jobs = sorted({job for cluster in clusters for job in named.members[cluster]}, key=lambda job: -shares[job])
        attempts = (_solve(named, clusters, jobs, nearest, margin * clearances, budget) for margin in WALL_MARGINS)
        if (solution := next((each for each in attempts if each is not None), None)) is None:
            return None
        values |= solution
    return nearest, values


def _batches(named: NamedJobs) -> Iterator[list[int]]:
    """Yield sets of clusters that have no job in common with any other cluster."""
    graph, batch = networkx.Graph(), []
    graph.add_nodes_from(range(len(named.members)))
    graph.add_edges_from((cluster, ~job) for cluster, jobs in enumerate(named.members) for job in jobs)
    for component in networkx.connected_components(graph):
        batch += sorted(node for node in component if node >= 0)
        if len(batch) >= BATCH_CLUSTERS:
            yield batch
            batch = []
    yield batch


def _meeting_pairs(named: NamedJobs, clusters: list[int]) -> list[tuple[int, int]]:
    """Return the unpinned jobs on the line that meet and share a small cluster. They would often overlap."""
    problem, groups = named.problem, (sorted(named.members[cluster]) for cluster in clusters)
    pairs = {pair for jobs in groups if len(jobs) <= SMALL_CLUSTER for pair in itertools.combinations(jobs, 2)}
    meeting = (pair for pair in sorted(pairs) if problem.first[pair[1]] < problem.last[pair[0]])
    return [pair for pair in meeting if not problem.pinned[list(pair)].any()] if problem.dimensions == 1 else []


def _solve(
    named: NamedJobs, clusters: list[int], jobs: list[int], positions: Ints, margins: np.ndarray, budget: Budget
) -> dict[int, int] | None:
    """Move each job in turn as little as still lets the clusters hold. Sets `positions`, and returns the values."""
    problem, user, model = named.problem, named.user, cp_model.CpModel()
    cells, distances, step = {}, [], problem.step
    for job, axis in ((job, axis) for job in jobs if not problem.pinned[job] for axis in range(problem.dimensions)):
        wish, margin = int(positions[job, axis] or problem.size // 2) // step, int(margins[job]) // step
        lowest = max(int(problem.lowest[job]) // step, min(margin, wish))
        highest = min(int(problem.highest[job]) // step, max(problem.steps - margin, wish))
        cells[job, axis] = cell = model.new_int_var(lowest, max(lowest, highest), "")
        distances.append(distance := model.new_int_var(0, problem.steps, ""))
        model.add(cell - distance <= wish)
        model.add(cell + distance >= wish)
        model.add(cell <= highest)

    for one, other in _meeting_pairs(named, clusters):
        apart = -(-max(int(problem.halves[one] + problem.halves[other]) + problem.least, 1) // step)
        is_below = model.new_bool_var("")
        model.add(cells[other, 0] - cells[one, 0] >= apart).only_enforce_if(is_below)
        model.add(cells[one, 0] - cells[other, 0] >= apart).only_enforce_if(~is_below)

    def position(name: str, axis: int) -> cp_model.IntVar | int | None:
        job = named.job_of.get(name)
        if job is None or problem.pinned[job]:
            return None if job is None else named.coordinate(positions, job, axis)
        if user.grid.step == 1:
            return cells[job, axis]
        scaled = model.new_int_var(0, math.floor(problem.space.extent / user.grid.unit), "")
        model.add(scaled == user.grid.step * cells[job, axis])
        return scaled

    wanted = [index for cluster in clusters for index in user.clusters[cluster].constraints]
    variables = user.copy_to(model, wanted, position, named.job_of.__contains__)
    model.add_decision_strategy(distances, cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)
    greedy = {"search_branching": cp_model.FIXED_SEARCH, "cp_model_presolve": False, "cp_model_probing_level": 0}
    solver, status, work = run_solver(model, budget.part(BATCH_WORK), linearization_level=0, **greedy)
    budget.charge(work)
    if status not in SOLVED:
        return None
    solution = list(solver.response_proto.solution)
    for (job, axis), cell in cells.items():
        positions[job, axis] = solution[cell.index] * step
    return {old: solution[new] for old, new in variables.items()}
