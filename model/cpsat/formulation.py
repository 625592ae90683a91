"""The whole problem's CP-SAT model, handed to the user."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import networkx
from ortools.sat.python import cp_model

from ..data.errors import InfeasibleError, InputError
from ..data.numbers import spell_fraction
from ..data.result import Result
from ..data.sections import Ints
from ..data.settings import Settings
from ..integer.conflict_graph import graph_of
from ..integer.gaps import clearances
from ..integer.problem import Problem
from ..integer.window import count_constraints
from ..runtime.budget import Budget
from ..runtime.history import Step, ending_in
from ..runtime.progress import Reporter
from .model import SOLVED, Model, run_solver
from .solutions import bounds, proves, value_of
from .user_constraints import UserConstraints, constraints_after, rewrite_negated_activities
from .user_model import UserModel, known_id, restore_domains
from .user_objective import Objective

MAX_CONSTRAINTS = 1_000_000
UNTIMED_WORK = 60.0
HINT_WORK = 1.0
"""For completing a hint with values for the variables that a user has added."""
NAME_LENGTH = 40
Verify = Callable[[Ints, int | None], Result]
Search = Callable[[Settings, Budget, UserConstraints], Result]
_ROUNDED = "the model had to round some lengths to the safe side, so it proves nothing"


def ensure_buildable(problem: Problem) -> None:
    """Raise `InputError` if the whole problem's model would be too large to build."""
    window = problem.whole
    where = problem.instance.source.locate()
    if (count := count_constraints(window)) > MAX_CONSTRAINTS:
        raise InputError(
            f"{where}the model would have about {count:,} constraints, and the limit is {MAX_CONSTRAINTS:,}; "
            "give a shorter stretch of time, or use solve, which works window by window"
        )


class Section(NamedTuple):
    """A stretch of time in which nobody comes or goes, counted as `Moment.time` is, and the ids of the jobs in it."""

    start: Fraction
    end: Fraction
    jobs: tuple[str, ...]


class Formulation(UserModel):
    """The model with its `positions`, `clearances`, `graph` and `sections`, and the ways to solve it.

    The variables count whole units from the low wall, at 0, to the high wall, at `size`. Mirror symmetry is not
    broken, since that would be wrong once a constraint tells left from right.
    """

    def __init__(self, problem: Problem, hint: Ints, verify: Verify, search: Search) -> None:
        super().__init__(problem.instance, problem.space, problem.grid)
        self._problem, self._verify, self._search = problem, verify, search
        ids, window = problem.instance.ids, problem.whole
        names = [ids[job] for job in problem.jobs.tolist()]
        self._built = Model(window, problem.lengths, hint, _readable(names))
        self.model = self._built.model
        # A solver then reports the objective in the user's units.
        self.model.proto.objective.scaling_factor = -float(problem.unit * self._built.worth)
        self._objective = str(self.model.proto.objective)
        self._hinted_objective = problem.score(self._built.variables.hinted_clearances) * problem.unit
        self.model.name = f"Positions and clearances count units of {spell_fraction(self.unit)} from the low wall."
        points = zip(names, self._built.variables.position, strict=True)
        self.positions = {name: at[0] if len(at) == 1 else tuple(at) for name, at in points}
        """By id, the job's centre: a variable, or (x, y) in the square. Jobs of zero length are left out."""
        self.clearances = tuple(self._built.variables.clearance)
        """One variable for each section in which a job is present, in order of time."""
        self._own_constraints = len(self.model.proto.constraints)
        self._own_domains = {index: list(variable.domain) for index, variable in enumerate(self.model.proto.variables)}

    @cached_property
    def graph(self) -> networkx.Graph:
        """The conflict graph. A node is a job's id, with its `arrival` and `departure`."""
        return networkx.relabel_nodes(graph_of(self.instance), dict(enumerate(self.instance.ids)))

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        """The section of each of `clearances`."""
        instance = self._problem.instance
        sections, present = instance.sections, [list[str]() for _ in self.clearances]
        for name, first, last in zip(instance.ids, sections.first.tolist(), sections.last.tolist(), strict=True):
            for jobs in present[first:last] if name in self.instance.index else ():
                jobs.append(name)
        times = zip(sections.begins.tolist(), sections.lengths.tolist(), present, strict=True)
        return tuple(Section(at * instance.tick, (at + ticks) * instance.tick, tuple(ids)) for at, ticks, ids in times)

    def left_of(self, a: str | int, b: str | int) -> cp_model.LiteralT:
        """Return the literal that is true if `a` is left of `b`, for two jobs that meet on the line."""
        a, b = known_id(self.instance, a), known_id(self.instance, b)
        if self._problem.dimensions != 1:
            raise InputError("left_of is for the line; in the square, compare the coordinates in positions")
        if (a, b) in self._sides:
            return self._sides[a, b]
        if not self.graph.has_edge(a, b):
            raise InputError(f"{a!r} and {b!r} are not two jobs that meet, so they have no side; compare positions")
        pins = self._problem.instance.pins
        return self.model.new_constant(int(pins[a] < pins[b]))

    @cached_property
    def _sides(self) -> dict[tuple[str, str], cp_model.LiteralT]:
        names, variables, sides = list(self.positions), self._built.variables, {}
        for (one, other), (left, right) in zip(variables.edges.tolist(), variables.sides, strict=True):
            sides[names[one], names[other]], sides[names[other], names[one]] = left, right
        return sides

    def _solve(self, settings: Settings, budget: Budget) -> Result:
        rewrite_negated_activities(self.model)
        restore_domains(self.model, self._own_domains)
        user = self._added_constraints()
        return self._solve_whole(settings, budget) if user is None else self._search(settings, budget, user)

    @property
    def _has_own_objective(self) -> bool:
        proto = self.model.proto  # reading `objective` would create it, beside one with float coefficients
        is_whole = proto.has_objective() and not proto.has_floating_point_objective()
        return is_whole and str(proto.objective) == self._objective

    def _added_constraints(self) -> UserConstraints | None:
        """Return the constraints that were added, or None if the model was changed in any other way, or is rounded."""
        proto, own = self.model.proto, len(self._own_domains)
        is_steered = len(proto.assumptions) or len(proto.search_strategy) or not self._has_own_objective
        if is_steered or self._problem.relaxed is not self._problem:
            return None
        if len(proto.constraints) < self._own_constraints or self.model.validate():
            return None
        points = zip(self.positions, self._built.variables.position, strict=True)
        coordinates = {variable.index: (name, axis) for name, point in points for axis, variable in enumerate(point)}
        user = UserConstraints(constraints_after(self.model, self._own_constraints), coordinates, self._problem.grid)
        return user if all(variable >= own or variable in coordinates for variable in user.domains) else None

    def _solve_whole(self, settings: Settings, budget: Budget) -> Result:
        """Let CP-SAT solve the model, and return the hint if it finds nothing as good."""
        reporter, is_own = budget.reporter, self._has_own_objective
        recorder = _Recorder(self._problem, self._built, reporter) if is_own else None
        solver, status, _ = budget.stage(UNTIMED_WORK).run(
            "searching", lambda part: run_solver(self.model, part, settings.workers, callback=recorder)
        )
        if status == cp_model.INFEASIBLE:
            if self._problem.relaxed is self._problem:
                raise InfeasibleError(f"no placement at {self._problem.grid.name} meets the constraints; relax one")
            raise TimeoutError(f"no placement meets the constraints, but {_ROUNDED}; give them fewer digits")
        budget.report("verifying")
        result, engine = self._result(solver, solver) if status in SOLVED else None, "cpsat"
        hint_is_better = result is None or (is_own and result.objective < self._hinted_objective)
        if hint_is_better and status != cp_model.OPTIMAL and len(self.model.proto.solution_hint.vars):
            hinted, status, _ = run_solver(self.model, Budget(HINT_WORK), keep_hint=True)
            if status in SOLVED:
                result, engine = self._result(hinted, solver if result else None), "hint"
        if result is None:
            raise TimeoutError("CP-SAT found no placement before it was stopped; give it a longer time limit")
        answer = Step(reporter.elapsed, engine, result.objective, result.upper_bound)
        return replace(result, history=ending_in(reporter.history.steps, answer))

    def _result(self, solver: cp_model.CpSolver, prover: cp_model.CpSolver | None) -> Result:
        """Return the solver's placement, verified, with what `prover` has proved."""
        objective, is_own = Objective.of(self.model), self._has_own_objective
        is_exact = self._problem.relaxed is self._problem
        is_bounded = prover is not None and is_exact and bounds(self.model, prover)
        bound = self._built.bound_in(prover) if prover and is_bounded and is_own else None
        result = self._verify(self._built.positions_in(solver), bound)
        if objective and not is_own:
            is_proved = is_bounded and solver is prover and proves(objective, solver)
            result = replace(result, cost=value_of(objective, solver), cost_proved=is_proved)
        notices = result.notices if is_exact else (*result.notices, f"the bound is not CP-SAT's, since {_ROUNDED}")
        return replace(result, notices=notices)


class _Recorder(cp_model.CpSolverSolutionCallback):
    """Enters each solution in the history. The first is the hint, if CP-SAT can use that."""

    def __init__(self, problem: Problem, built: Model, reporter: Reporter) -> None:
        super().__init__()
        self._problem, self._built, self._reporter = problem, built, reporter

    def on_solution_callback(self) -> None:
        problem, positions = self._problem, self._built.positions_in(self)
        objective = problem.score(clearances(problem.whole, positions)) * problem.unit
        ceiling = problem.bound(problem.score(problem.relaxed.ceilings))
        if self._reporter.history.steps:
            self._reporter.record("cpsat", objective)
        else:
            is_hint = (positions == self._built.variables.hint).all()
            self._reporter.begin("hint" if is_hint else "cpsat", objective, ceiling)


def _readable(ids: list[str]) -> list[str]:
    """Return distinct names that every model format accepts, as near to the ids as can be."""
    names = [re.sub(r"[^A-Za-z0-9_-]", "_", name)[:NAME_LENGTH] for name in ids]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name}.{job}" for job, name in enumerate(names)]
