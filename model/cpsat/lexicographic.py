"""Making several sums least, each before all that follow it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from ..runtime import costs
from ..runtime.budget import Budget
from .model import SOLVED, run_solver
from .objective import MAX_COEFFICIENT


class Sum(NamedTuple):
    expression: cp_model.LinearExpr
    most: int
    """Its values run from 0 to this."""


class Least(NamedTuple):
    solver: cp_model.CpSolver | None
    """It holds the best solution found, if any was."""
    bounds: list[float]
    """No solution has sums that come before these in lexicographic order. They are infinite if there is no solution."""
    is_finished: bool


def count_of(literals: Sequence[cp_model.LiteralT], weights: Sequence[int] | None = None) -> Sum:
    """Return the number of true literals, or the total of their weights."""
    weights = [1] * len(literals) if weights is None else weights
    return Sum(cp_model.LinearExpr.weighted_sum(literals, weights), sum(weights))  # pyright: ignore[reportArgumentType]


def minimise_in_order(model: cp_model.CpModel, sums: Sequence[Sum], budget: Budget, **parameters: Any) -> Least:
    """Search within the budget, and charge it. Sums share one objective while CP-SAT is exact with their weights."""
    best, bounds = None, list[float]()
    budget.charge(costs.CPSAT_MODEL + costs.CPSAT_CONSTRAINT * len(model.proto.constraints))
    while True:
        group = _first_group(sums[len(bounds) :])
        weights = [math.prod(later.most + 1 for later in group[place + 1 :]) for place in range(len(group))]
        objective = cp_model.LinearExpr.weighted_sum([each.expression for each in group], weights)
        if any(each.most for each in group):
            model.minimize(objective)
        solver, status, work = run_solver(model, budget.part(), **parameters)
        budget.charge(work)
        if status == cp_model.INFEASIBLE and best is None:
            return Least(None, [math.inf] * len(sums), True)
        if status in SOLVED:
            best = solver
            bounds += _digits(max(math.ceil(solver.best_objective_bound - 1e-3), 0), group)
        if status != cp_model.OPTIMAL or len(bounds) == len(sums):
            return Least(best, bounds + [0] * (len(sums) - len(bounds)), status == cp_model.OPTIMAL)
        model.add(objective == round(solver.objective_value))
        model.clear_objective()
        hint_solution(model, solver)


def hint_solution(model: cp_model.CpModel, solver: cp_model.CpSolver) -> None:
    """Make the solver's solution the model's hint."""
    model.clear_hints()
    solution = list(solver.response_proto.solution)
    model.proto.solution_hint.vars.extend(range(len(solution)))
    model.proto.solution_hint.values.extend(solution)


def _first_group(sums: Sequence[Sum]) -> Sequence[Sum]:
    count = 1
    while count < len(sums) and math.prod(each.most + 1 for each in sums[: count + 1]) <= MAX_COEFFICIENT:
        count += 1
    return sums[:count]


def _digits(value: int, group: Sequence[Sum]) -> list[float]:
    digits: list[float] = []
    for each in reversed(group):
        value, digit = divmod(value, each.most + 1)
        digits.insert(0, digit)
    return digits
