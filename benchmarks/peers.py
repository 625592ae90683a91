"""The models that a competent user would write first. Each has the polished start as a complete hint."""

import itertools
import math
import re
import time
from collections.abc import Iterator, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import elbowroom

from .baseline import polished, the_note
from .families import Case

MOST_CONSTRAINTS = 1_000_000
"""Beyond this a model takes longer to build than the time limit."""
SPARE_BITS = 4
"""CP-SAT's grid has 16 to 32 steps to the tightest ceiling: it does better with few. With widths, a step is 1/2."""
MATCH = 1e-4
"""Objectives this near count as the same: real positions can pass the best grid placement by rounding alone."""


class Answer(NamedTuple):
    positions: list[Any]
    bound: float
    reached: float
    """The solver's seconds until it first had its final objective."""


def is_too_large(jobs: elbowroom.Instance) -> bool:
    return int((jobs.sections.loads**2).sum()) > MOST_CONSTRAINTS


class Setting:
    """A case as the peers' models need it, with their hint on this grid."""

    def __init__(self, case: Case, jobs: elbowroom.Instance, **grid: object) -> None:
        self.case, start = case, the_note(case, jobs, **grid)
        self.points = (polished(start) or start.placement).points
        self.halves = [jobs.width_of(name) / 2 for name in jobs.ids]
        self.sections = list(_sections(jobs))
        self.pairs = sorted({pair for _, present in self.sections for pair in itertools.combinations(present, 2)})

    def ceiling(self, present: list[int]) -> Fraction:
        room = self.case.size - 2 * sum(self.halves[job] for job in present)
        return Fraction(room, _gaps(len(present), self.case.dimensions))

    def distance(self, i: int, j: int) -> Fraction:
        return max(abs(a - b) for a, b in zip(self.points[i], self.points[j], strict=True))

    def clearance(self, present: list[int]) -> Fraction:
        walls = (min(c, self.case.size - c) - self.halves[job] for job in present for c in self.points[job])
        pairs = (self.distance(i, j) - self.halves[i] - self.halves[j] for i, j in itertools.combinations(present, 2))
        return min(itertools.chain(walls, pairs))


def _gaps(load: int, dimensions: int) -> int:
    return load + 1 if dimensions == 1 else math.isqrt(load - 1) + 2


def _sections(jobs: elbowroom.Instance) -> Iterator[tuple[int, list[int]]]:
    spans = list(zip(jobs.arrivals, jobs.departures, strict=True))
    for begin, end in itertools.pairwise(sorted({*jobs.arrivals, *jobs.departures})):
        if present := [job for job, (a, d) in enumerate(spans) if a <= begin < d]:
            yield end - begin, present


class Log:
    """Every number in a solver's log, with its time. All three print their incumbent whenever it changes."""

    def __init__(self) -> None:
        self.began, self.numbers = time.monotonic(), list[tuple[float, float]]()

    def add(self, lines: Sequence[str]) -> None:
        found = re.findall(r"\d+(?:\.\d+)?(?:e[-+]\d+)?", " ".join(lines))
        self.numbers += [(time.monotonic() - self.began, float(number)) for number in found]

    def first_showing(self, objective: float) -> float:
        times = (when for when, number in self.numbers if math.isclose(number, objective, rel_tol=MATCH / 10))
        return next(times, time.monotonic() - self.began)


def cp_sat(case: Case, jobs: elbowroom.Instance, seconds: float, workers: int) -> Answer | None:
    """An absolute difference per pair, a clearance per section, and the `max_lp` subsolver."""
    from ortools.sat.python import cp_model

    depth = (_gaps(jobs.sections.peak, case.dimensions) - 1).bit_length() + SPARE_BITS
    setting = Setting(case, jobs, step=Fraction(1, 2)) if case.wide else Setting(case, jobs, depth=depth)
    model, scale = cp_model.CpModel(), 2 if case.wide else 2**depth
    size, halves = case.size * scale, [int(half * scale) for half in setting.halves]

    def variable(low: int, high: int, hint: Fraction) -> Any:
        new = model.new_int_var(low, high, "")
        model.add_hint(new, int(hint))
        return new

    at, apart, terms = [[variable(1, size - 1, c * scale) for c in point] for point in setting.points], {}, []
    for i, j in setting.pairs:
        apart[i, j] = variable(1, size, setting.distance(i, j) * scale)
        differences = [side * (a - b) for a, b in zip(at[i], at[j], strict=True) for side in (1, -1)]
        model.add_max_equality(apart[i, j], differences)
    for length, present in setting.sections:
        ceiling, hint = int(setting.ceiling(present) * scale), setting.clearance(present) * scale
        term = clearance = variable(max(case.least * scale, 1), ceiling, hint)
        for i, j in itertools.combinations(present, 2):
            model.add(clearance + halves[i] + halves[j] <= apart[i, j])
        for job in present:
            for coordinate in at[job]:
                model.add(clearance + halves[job] <= coordinate)
                model.add(clearance + halves[job] <= size - coordinate)
        if case.dimensions == 2:
            term = variable(1, ceiling**2, hint**2)
            model.add_multiplication_equality(term, [clearance, clearance])
        terms.append(length * term)
    model.maximize(sum(terms))
    solver, log = cp_model.CpSolver(), Log()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    solver.parameters.extra_subsolvers.append("max_lp")
    solver.parameters.log_search_progress, solver.parameters.log_to_stdout = True, False
    solver.log_callback = lambda line: log.add(re.findall(r"best:(\S+)", line))
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    points = [tuple(Fraction(solver.value(c), scale) for c in point) for point in at]
    return Answer(
        points, solver.best_objective_bound / scale**case.dimensions, log.first_showing(solver.objective_value)
    )


def milp(case: Case, jobs: elbowroom.Instance, seconds: float, solver: str) -> Answer | None:
    """Real positions on the line, an order variable per pair, and the least big M for each section."""
    from ortools.math_opt.python import mathopt

    setting, model, size, terms = Setting(case, jobs), mathopt.Model(), case.size, []
    start, halves = [point[0] for point in setting.points], list(map(float, setting.halves))
    at = [model.add_variable(lb=0, ub=size) for _ in start]
    left = {pair: model.add_binary_variable() for pair in setting.pairs}
    hint = dict(zip(at, map(float, start), strict=True)) | {b: float(start[i] < start[j]) for (i, j), b in left.items()}
    for length, present in setting.sections:
        ceiling = float(setting.ceiling(present))
        hinted = float(setting.clearance(present))  # HiGHS fails on a hint outside a variable's range
        clearance = model.add_variable(lb=case.least or min(ceiling / 1000, hinted), ub=ceiling)
        hint[clearance] = hinted
        for job in present:
            model.add_linear_constraint(clearance + halves[job] <= at[job])
            model.add_linear_constraint(at[job] + halves[job] + clearance <= size)
        for i, j in itertools.combinations(present, 2):  # M = size is enough, since the walls keep their distance too
            need = clearance + halves[i] + halves[j]
            model.add_linear_constraint(at[i] + need <= at[j] + size * (1 - left[i, j]))
            model.add_linear_constraint(at[j] + need <= at[i] + size * left[i, j])
        terms.append(length * clearance)
    model.maximize(mathopt.fast_sum(terms))
    log = Log()
    result = mathopt.solve(
        model,
        {"scip": mathopt.SolverType.GSCIP, "highs": mathopt.SolverType.HIGHS}[solver],
        params=mathopt.SolveParameters(time_limit=timedelta(seconds=seconds)),
        model_params=mathopt.ModelSolveParameters(solution_hints=[mathopt.SolutionHint(variable_values=hint)]),
        msg_cb=log.add,
    )
    if not result.has_primal_feasible_solution():
        return None
    positions = [(Fraction(x),) for x in result.variable_values(at)]
    return Answer(
        positions, result.termination.objective_bounds.dual_bound, log.first_showing(result.objective_value())
    )
