"""What a `CpSolver` has found and proved about a model that the user may have changed."""

import math
from fractions import Fraction

from ortools.sat.python import cp_model

from ..data.errors import InfeasibleError, InputError
from ..runtime.budget import Budget
from .lexicographic import hint_solution
from .model import SOLVED, run_solver
from .parameters import is_trusted
from .user_objective import Objective

TOLERANCE = 1e-9
"""CP-SAT reports its figures as floats."""


def ensure_solution(model: cp_model.CpModel, solver: cp_model.CpSolver) -> None:
    """Raise unless the solver holds a solution of the model as it now stands."""
    try:
        response = solver.response_proto
    except (RuntimeError, AttributeError):
        raise InputError("the solver has no answer; give a CpSolver after its solve(f.model)") from None
    if response.status == cp_model.INFEASIBLE and is_trusted(solver):
        raise InfeasibleError("the solver proved that its model has no solution; relax a constraint")
    if response.status == cp_model.MODEL_INVALID:
        raise InputError(f"the solver refused the model or its parameters; correct them: {solver.solution_info()}")
    if response.status not in SOLVED:
        raise TimeoutError("the solver found no placement; give it more time, or other parameters")
    copy = model.clone()
    hint_solution(copy, solver)
    copy.clear_objective()
    is_complete = len(response.solution) == len(model.proto.variables)
    if not is_complete or run_solver(copy, Budget(), keep_hint=True)[1] not in SOLVED:
        raise InputError("the solver's solution is not one of the model as it now stands; solve f.model again")


def value_of(objective: Objective, solver: cp_model.CpSolver) -> Fraction:
    solution = solver.response_proto.solution
    return objective.value({variable: solution[variable] for variable in objective.terms})


def bounds(model: cp_model.CpModel, solver: cp_model.CpSolver) -> bool:
    """Return whether the solver's bound holds for the model's objective, as far as its response can tell."""
    objective, response = Objective.of(model), solver.response_proto
    if objective is None or not is_trusted(solver):
        return False
    size = sum(abs(c * response.solution[variable]) for variable, c in objective.terms.items()) + abs(objective.offset)
    errors = [value_of(objective, solver) - solver.objective_value]
    if model.proto.has_objective():  # the inner bound also tells the direction
        given = model.proto.objective
        bound = (response.inner_objective_lower_bound + given.offset) * (given.scaling_factor or 1)
        errors.append(bound - solver.best_objective_bound)
    return max(map(abs, errors)) <= TOLERANCE * max(size, abs(solver.best_objective_bound))


def proves(objective: Objective, solver: cp_model.CpSolver) -> bool:
    """Return whether the solver's bound leaves no better value. Under a gap limit, OPTIMAL alone does not say so."""
    sizes = objective.terms.values()
    least_change = Fraction(math.gcd(*(c.numerator for c in sizes)), math.lcm(*(c.denominator for c in sizes)))
    is_closed = 2 * abs(solver.objective_value - solver.best_objective_bound) <= least_change
    return solver.response_proto.status == cp_model.OPTIMAL and is_closed
