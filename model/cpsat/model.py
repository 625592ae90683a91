"""Assemble the model of a window, solve it, and decode the answer."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ..data.errors import InputError
from ..data.sections import Ints
from ..integer.window import Window
from ..runtime.budget import Budget
from ..runtime.timing import current_engine, timing
from . import constraints
from .objective import MAX_OBJECTIVE, maximise
from .variables import Variables

WORK_PER_DETERMINISTIC_SECOND = 3.0
"""CP-SAT counts its own work, in a unit that takes about this many seconds on our models."""
SOLVED = cp_model.OPTIMAL, cp_model.FEASIBLE
GAP_LIMITS = frozenset({"absolute_gap_limit", "relative_gap_limit"})
"""Within either, CP-SAT says OPTIMAL without a proof."""


class Answer(NamedTuple):
    positions: Ints | None
    bound: int | None
    """On the sum of length × clearance, or its square. Both are None if the search ended before a solution."""
    finished: bool
    """With a solution it is optimal, and without one the model is infeasible."""
    work: float


class Model:
    """The CP-SAT model of a window. `hint` says where the fixed jobs stand, and may leave the others at 0."""

    def __init__(self, window: Window, lengths: Sequence[int], hint: Ints, names: Sequence[str] | None = None) -> None:
        self.model = cp_model.CpModel()
        self.variables = Variables(self.model, window, hint, names or [str(job) for job in range(len(hint))])
        constraints.keep_from_walls(self.variables)
        if self.variables.dimensions == 2:
            constraints.choose_sides(self.variables)
        constraints.keep_apart(self.variables)
        constraints.keep_centres_distinct(self.variables)
        constraints.order_nested_sections(self.variables)
        if self.variables.dimensions == 1 and len(hint):
            constraints.add_chain_cuts(self.variables)
        self.worth = maximise(self.variables, lengths)
        """What one point of the objective is worth in the sum of length × clearance, or its square."""

    def solve(self, budget: Budget, workers: int = 1) -> Answer:
        """Search for the best solution until the budget is used up."""
        solver, status, work = run_solver(self.model, budget, workers)
        if status not in SOLVED:  # the bound then reads 0
            return Answer(None, None, status == cp_model.INFEASIBLE, work)
        return Answer(self.positions_in(solver), self.bound_in(solver), status == cp_model.OPTIMAL, work)

    def bound_in(self, solver: cp_model.CpSolver) -> int:
        """Return the bound of a solver that has found a solution."""
        return -solver.response_proto.inner_objective_lower_bound * self.worth

    def positions_in(self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Ints:
        positions = [[solver.value(coordinate) for coordinate in point] for point in self.variables.position]
        return np.array(positions, np.int64).reshape(self.variables.hint.shape)


def run_solver(
    model: cp_model.CpModel,
    budget: Budget,
    workers: int = 1,
    *,
    keep_hint: bool = False,
    callback: cp_model.CpSolverSolutionCallback | None = None,
    pace: float = WORK_PER_DETERMINISTIC_SECOND,
    **overrides: Any,
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus, float]:
    """Run CP-SAT within the budget, and return the solver, its status and the work that it did.

    With `keep_hint`, it only looks for one solution in which every hinted variable has its hint.
    `pace` is the work of one deterministic second, and `overrides` are parameters of CP-SAT.
    """
    if not budget.halt.is_watched:
        return budget.run(
            None,
            lambda part: run_solver(
                model, part, workers, keep_hint=keep_hint, callback=callback, pace=pace, **overrides
            ),
        )
    hinted = {"fix_variables_to_their_hinted_value": keep_hint, "stop_after_first_solution": keep_hint}
    solver = configured_solver(budget, workers, pace, **hinted | overrides)
    engine = "verifier" if current_engine() == "verifier" else "cpsat"
    with timing(engine, budget.reporter.stopwatch), budget.halt.calling(solver.stop_search):
        status = solver.solve(model, callback)
    work = solver.deterministic_time * pace
    if status == cp_model.MODEL_INVALID:
        raise _refusal(model, solver)
    has_gap_limit = not GAP_LIMITS.isdisjoint(budget.cpsat_param)
    if has_gap_limit and status == cp_model.OPTIMAL and solver.objective_value != solver.best_objective_bound:
        status = cp_model.FEASIBLE
    return solver, status, work


def configured_solver(
    budget: Budget, workers: int = 1, pace: float = WORK_PER_DETERMINISTIC_SECOND, **overrides: Any
) -> cp_model.CpSolver:
    """Return a solver with the budget's limits and our parameters, then `overrides`, and last those of the user."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.random_seed, parameters.num_workers = budget.seed % 2**31, workers
    parameters.max_deterministic_time = budget.work / pace
    parameters.max_time_in_seconds = 0.0 if budget.is_over else budget.seconds_left
    parameters.absolute_gap_limit = 0
    parameters.catch_sigint_signal = False  # its own handler outlives the solve, and later kills the process
    parameters.new_linear_propagation = False  # on a fine grid it can creep for minutes, deaf to every limit
    if workers == 1:  # the settings of `max_lp`, without which even four jobs can go unproved
        parameters.linearization_level, parameters.add_lp_constraints_lazily = 2, False
    else:
        parameters.extra_subsolvers.append("max_lp")
        parameters.interleave_search = budget.deadline == math.inf  # the only parallel search that repeats itself
    for name, value in overrides.items():
        setattr(parameters, name, value)
    if budget.cpsat_param:
        from .parameters import set_parameters

        set_parameters(solver, budget.cpsat_param)
        if parameters.log_search_progress:
            parameters.log_to_stdout, solver.log_callback = False, budget.reporter.write
    return solver


def _refusal(model: cp_model.CpModel, solver: cp_model.CpSolver) -> ValueError:
    """Return the error for an invalid model. None of our own variables has values beyond `MAX_OBJECTIVE`."""
    fault = " ".join((model.validate() or solver.solution_info()).split())[:300]
    if any(max(map(abs, variable.domain), default=0) > MAX_OBJECTIVE for variable in model.proto.variables):
        return InputError(f"CP-SAT refuses the constraints ({fault})", remedies=["give your variables smaller domains"])
    return InputError(f"CP-SAT refuses the model: {fault}")
