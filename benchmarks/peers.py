"""The models that a competent user would write first. Each starts from the better of the note's two methods."""

import itertools
import math
from collections.abc import Iterator
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import elbowroom

MOST_CONSTRAINTS = 1_000_000
"""Beyond this a model takes longer to build than the time limit, so the peer keeps its warm start."""
SPARE_BITS = 4
"""CP-SAT's grid has 16 to 32 steps to the tightest ceiling: it does better with few."""


class Answer(NamedTuple):
    positions: list[Any]
    bound: float | None


class Setting:
    def __init__(self, jobs: elbowroom.Instance, dimensions: int) -> None:
        starts = (elbowroom.solve(jobs, method=method, dimensions=dimensions) for method in ("dyadic", "weighted"))
        self.start, self.dimensions = max(starts, key=lambda result: result.objective), dimensions
        self.points = self.start.placement.points
        self.sections = list(_sections(jobs))
        self.too_large = sum(len(present) ** 2 for _, present in self.sections) > MOST_CONSTRAINTS

    def pairs(self) -> list[tuple[int, int]]:
        return sorted({pair for _, present in self.sections for pair in itertools.combinations(present, 2)})

    def gaps(self, present: list[int]) -> int:
        return len(present) + 1 if self.dimensions == 1 else math.isqrt(len(present) - 1) + 2

    def distance(self, i: int, j: int) -> Fraction:
        return max(abs(a - b) for a, b in zip(self.points[i], self.points[j], strict=True))

    def clearance(self, present: list[int]) -> Fraction:
        walls = (min(c, 1 - c) for job in present for c in self.points[job])
        return min(itertools.chain(walls, itertools.starmap(self.distance, itertools.combinations(present, 2))))


def _sections(jobs: elbowroom.Instance) -> Iterator[tuple[int, list[int]]]:
    spans = list(zip(jobs.arrivals, jobs.departures, strict=True))
    for begin, end in itertools.pairwise(sorted({*jobs.arrivals, *jobs.departures})):
        if present := [job for job, (a, d) in enumerate(spans) if a <= begin < d]:
            yield end - begin, present


def cp_sat(setting: Setting, seconds: float, workers: int) -> Answer | None:
    """An absolute difference per pair, a clearance per section, and a hint on every variable."""
    from ortools.sat.python import cp_model

    model, most = cp_model.CpModel(), max((setting.gaps(present) for _, present in setting.sections), default=2)
    size = max(2 ** ((most - 1).bit_length() + SPARE_BITS), *(c.denominator for p in setting.points for c in p))

    def variable(low: int, high: int, hint: Fraction) -> Any:
        new = model.new_int_var(low, high, "")
        model.add_hint(new, int(hint))
        return new

    at, apart, terms = [[variable(1, size - 1, c * size) for c in point] for point in setting.points], {}, []
    for i, j in setting.pairs():
        apart[i, j] = variable(1, size, setting.distance(i, j) * size)
        model.add_max_equality(
            apart[i, j], [side * (a - b) for a, b in zip(at[i], at[j], strict=True) for side in (1, -1)]
        )
    for length, present in setting.sections:
        ceiling, hint = size // setting.gaps(present), setting.clearance(present) * size
        term = clearance = variable(1, ceiling, hint)
        for pair in itertools.combinations(present, 2):
            model.add(clearance <= apart[pair])
        for coordinate in (c for job in present for c in at[job]):
            model.add(clearance <= coordinate)
            model.add(clearance <= size - coordinate)
        if setting.dimensions == 2:
            term = variable(1, ceiling**2, hint**2)
            model.add_multiplication_equality(term, [clearance, clearance])
        terms.append(length * term)
    model.maximize(sum(terms))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    points = [tuple(Fraction(solver.value(c), size) for c in point) for point in at]
    return Answer(points, solver.best_objective_bound / size**setting.dimensions)


def milp(setting: Setting, seconds: float, solver: str) -> Answer | None:
    """Real positions on the line, an order variable per pair, and the least big M for each section."""
    from ortools.math_opt.python import mathopt

    model, start, terms = mathopt.Model(), [point[0] for point in setting.points], []
    at = [model.add_variable(lb=0, ub=1) for _ in start]
    left = {pair: model.add_binary_variable() for pair in setting.pairs()}
    hint = dict(zip(at, map(float, start), strict=True)) | {b: float(start[i] < start[j]) for (i, j), b in left.items()}
    for length, present in setting.sections:
        ceiling = 1 / setting.gaps(present)
        clearance = model.add_variable(lb=ceiling / 1000, ub=ceiling)
        hint[clearance] = float(setting.clearance(present))
        for job in present:
            model.add_linear_constraint(clearance <= at[job])
            model.add_linear_constraint(at[job] + clearance <= 1)
        for i, j in itertools.combinations(present, 2):  # M = 1 is enough, since the walls keep their distance too
            model.add_linear_constraint(at[i] + clearance <= at[j] + 1 - left[i, j])
            model.add_linear_constraint(at[j] + clearance <= at[i] + left[i, j])
        terms.append(length * clearance)
    model.maximize(mathopt.fast_sum(terms))
    result = mathopt.solve(
        model,
        {"scip": mathopt.SolverType.GSCIP, "highs": mathopt.SolverType.HIGHS}[solver],
        params=mathopt.SolveParameters(time_limit=timedelta(seconds=seconds)),
        model_params=mathopt.ModelSolveParameters(solution_hints=[mathopt.SolutionHint(variable_values=hint)]),
    )
    if not result.has_primal_feasible_solution():
        return None
    return Answer([(Fraction(x),) for x in result.variable_values(at)], result.termination.objective_bounds.dual_bound)
