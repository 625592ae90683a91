"""A user's own CP-SAT constraints, held apart from any model so that some of them can be copied into one."""

import copy
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from ..data.errors import InputError
from ..integer.grid import Grid
from ..runtime import costs
from ..runtime.budget import Budget
from .model import SOLVED, run_solver
from .user_objective import Objective

Coordinate = tuple[str, int]
"""A job's id and an axis."""
Values = Mapping[int, int]
"""By the index of a variable in the user's model."""

_EXPRESSIONS = "target.vars exprs*.vars"
_VARIABLE_FIELDS = {
    "linear": "vars",
    **dict.fromkeys(("bool_or", "bool_and", "at_most_one", "exactly_one", "bool_xor", "circuit", "routes"), "literals"),
    **dict.fromkeys(("lin_max", "int_div", "int_mod", "int_prod"), _EXPRESSIONS),
    "all_diff": "exprs*.vars",
    "element": "linear_index.vars linear_target.vars exprs*.vars",
    "table": "vars exprs*.vars",
    "automaton": "vars exprs*.vars",
    "inverse": "f_direct f_inverse",
    "reservoir": "time_exprs*.vars level_changes*.vars active_literals",
    "interval": "start.vars end.vars size.vars",
    "cumulative": "capacity.vars demands*.vars",
    "no_overlap": "",
    "no_overlap_2d": "",
}
"""For each kind of constraint in cp_model.proto, the lists that refer to variables. A star marks a repeated message."""
_INTERVAL_FIELDS = {"no_overlap": "intervals", "no_overlap_2d": "x_intervals y_intervals", "cumulative": "intervals"}


class Constraint(NamedTuple):
    proto: Any
    kind: str
    variables: tuple[int, ...]
    intervals: tuple[int, ...]
    """The interval constraints that it refers to."""


class Cluster(NamedTuple):
    """Constraints that share variables of the user's own. Two clusters have only positions in common."""

    constraints: tuple[int, ...]
    ids: tuple[str, ...]
    """The jobs that they name."""


class UserConstraints:
    """The constraints of `model`. `coordinates` says which of its variables are positions.

    A constraint *binds* only while every job that it names, itself or through an interval, has a position.
    """

    def __init__(
        self,
        model: cp_model.CpModel,
        coordinates: Mapping[int, Coordinate],
        grid: Grid,
        objective: Objective | None = None,
    ) -> None:
        self.model, self.grid, self.objective = model, grid, objective
        """The `objective` is no longer in the model, and each of its variables is in some constraint."""
        self.constraints = [_parse(proto) for proto in model.proto.constraints]
        used = {variable for constraint in self.constraints for variable in constraint.variables}
        self.domains = {variable: list(model.proto.variables[variable].domain) for variable in used}
        self.coordinates = {variable: coordinates[variable] for variable in sorted(used & coordinates.keys())}
        self._ids = [self._find_ids(index) for index in range(len(self.constraints))]
        self.clusters = list(self._find_clusters())

    def with_step(self, step: Fraction) -> "UserConstraints":
        """Return the same constraints for another grid, whose step is a whole number of their units."""
        twin = copy.copy(self)
        twin.grid = self.grid._replace(depth=None, step=step // self.grid.unit)
        return twin

    def without_objective(self) -> "UserConstraints":
        twin = copy.copy(self)
        twin.objective = None
        return twin

    def ids_in(self, constraints: Iterable[int]) -> tuple[str, ...]:
        """Return the jobs that these constraints name."""
        return tuple({name: None for index in constraints for name in self._ids[index]})

    def binds(self, constraint: int, placed: Container[str]) -> bool:
        return all(name in placed for name in self._ids[constraint])

    def names_in(self, constraints: Iterable[int]) -> list[str]:
        """Return the distinct names that the user gave to these constraints."""
        return list({name: None for index in constraints if (name := self.constraints[index].proto.name)})

    def copy_to(
        self,
        model: cp_model.CpModel,
        constraints: Iterable[int],
        position: Callable[[str, int], cp_model.IntVar | int | None],
        placed: Callable[[str], cp_model.IntVar | bool],
    ) -> dict[int, int]:
        """Add these constraints to a model, and return the index there of each variable that they use.

        `position` gives a job's coordinate in that model, or None to let it take any value. `placed` says whether the
        job has a position.
        """
        variables: dict[int, int] = {}
        copies: dict[int, int] = {}

        def variable_for(old: int) -> int:
            if old not in variables:
                given = position(*self.coordinates[old]) if old in self.coordinates else None
                if not isinstance(given, cp_model.IntVar):
                    domain = self.domains[old] if given is None else [given, given]
                    given = model.new_int_var_from_domain(cp_model.Domain.from_flat_intervals(domain), f"own_{old}")
                variables[old] = given.index
            return variables[old]

        wanted = set(constraints)
        for index in sorted(wanted.union(*(self.constraints[index].intervals for index in wanted))):
            original = self.constraints[index]
            conditions = [placed(name) for name in self._ids[index]]
            if any(condition is False for condition in conditions):
                continue
            copies[index] = len(model.proto.constraints)
            added = model.proto.constraints.add()
            added.copy_from(original.proto)
            for references in _variable_lists(added, original.kind):
                _replace(references, [variable_for(r) if r >= 0 else ~variable_for(~r) for r in references])
            for references in _interval_lists(added, original.kind):
                _replace(references, [copies[r] for r in references])
            added.enforcement_literal.extend([c.index for c in conditions if isinstance(c, cp_model.IntVar)])
        return variables

    def solve_at(
        self, constraints: Iterable[int], points: Mapping[str, Sequence[int]], hint: Values, budget: Budget
    ) -> dict[int, int] | bool:
        """Return values of the variables that satisfy the constraints with the jobs at these points.

        A job without a point has no position. Without values, it returns whether it is proved that there are none.
        """
        model = cp_model.CpModel()
        variables = self.copy_to(model, constraints, lambda name, axis: points[name][axis], points.__contains__)
        self.hint_in(model, variables, hint)
        solver, status, work = run_solver(model, budget)
        budget.charge(work + costs.CPSAT_MODEL + costs.CPSAT_CONSTRAINT * len(model.proto.constraints))
        return values_of(solver, variables) if status in SOLVED else status == cp_model.INFEASIBLE

    def hint_in(self, model: cp_model.CpModel, variables: Mapping[int, int], hint: Values) -> None:
        """Hint the copies that `copy_to` made of the user's own variables."""
        own = sorted((variables.keys() & hint.keys()) - self.coordinates.keys())
        model.proto.solution_hint.vars.extend([variables[old] for old in own])
        model.proto.solution_hint.values.extend([hint[old] for old in own])

    def _find_ids(self, index: int) -> tuple[str, ...]:
        parts = index, *self.constraints[index].intervals
        variables = (variable for part in parts for variable in self.constraints[part].variables)
        return tuple({self.coordinates[v][0]: None for v in variables if v in self.coordinates})

    def _find_clusters(self) -> Iterator[Cluster]:
        """Yield the connected components of the constraints. Positions and constants connect nothing."""
        roots = list(range(len(self.constraints)))

        def root(index: int) -> int:
            while roots[index] != index:
                roots[index] = roots[roots[index]]
                index = roots[index]
            return index

        first_use: dict[int, int] = {}
        for index, constraint in enumerate(self.constraints):
            own = (v for v in constraint.variables if v not in self.coordinates)
            linked = [first_use.setdefault(v, index) for v in own if self.domains[v][0] < self.domains[v][-1]]
            for other in (*linked, *constraint.intervals):
                roots[root(index)] = root(other)
        members = defaultdict(list)
        for index in range(len(roots)):
            members[root(index)].append(index)
        return (Cluster(tuple(indices), self.ids_in(indices)) for indices in members.values())


def values_of(solver: cp_model.CpSolver, variables: Mapping[int, int]) -> dict[int, int]:
    """Return the solution's values for the variables that `copy_to` returned."""
    solution = list(solver.response_proto.solution) if variables else []
    return {old: solution[new] for old, new in variables.items()}


def constraints_after(model: cp_model.CpModel, first: int) -> cp_model.CpModel:
    """Return a model with the same variables, and the constraints from index `first` on."""
    added = cp_model.CpModel()
    for variable in model.proto.variables:
        added.proto.variables.add().copy_from(variable)
    for index in range(first, len(model.proto.constraints)):
        proto = added.proto.constraints.add()
        proto.copy_from(model.proto.constraints[index])
        for references in _interval_lists(proto, _kind_of(proto)):
            _replace(references, [reference - first for reference in references])
    return added


def rewrite_negated_activities(model: cp_model.CpModel) -> None:
    """Give each negated literal of a reservoir a Boolean of its own, since OR-Tools 9.15 can abort on one."""
    for index in range(len(model.proto.constraints)):
        if model.proto.constraints[index].has_reservoir():
            literals = list(model.proto.constraints[index].reservoir.active_literals)
            for place in (place for place, literal in enumerate(literals) if literal < 0):
                fresh = model.new_bool_var("")
                model.add(fresh + model.get_bool_var_from_proto_index(~literals[place]) == 1)
                literals[place] = fresh.index
            _replace(model.proto.constraints[index].reservoir.active_literals, literals)


def _kind_of(proto: Any) -> str:
    kind = next((kind for kind in _VARIABLE_FIELDS if getattr(proto, f"has_{kind}")()), None)
    if kind is None:
        raise InputError(f"the constraint {proto.name or str(proto)[:60]!r} is of no known kind; use the add methods")
    return kind


def _parse(proto: Any) -> Constraint:
    kind = _kind_of(proto)
    variables = {max(r, ~r): None for references in _variable_lists(proto, kind) for r in references}
    intervals = [r for references in _interval_lists(proto, kind) for r in references]
    return Constraint(proto, kind, tuple(variables), tuple(intervals))


def _interval_lists(proto: Any, kind: str) -> Iterator[Any]:
    return _lists(getattr(proto, kind), _INTERVAL_FIELDS.get(kind, ""))


def _variable_lists(proto: Any, kind: str) -> list[Any]:
    return [proto.enforcement_literal, *_lists(getattr(proto, kind), _VARIABLE_FIELDS[kind])]


def _lists(message: Any, paths: str) -> Iterator[Any]:
    """Yield the repeated fields of a message that the paths lead to."""
    for path in paths.split():
        outer, _, inner = path.partition(".")
        field = getattr(message, outer.removesuffix("*"))
        parts = field if outer.endswith("*") else [field]
        yield from (getattr(part, inner) if inner else part for part in parts)


def _replace(references: Any, new: Sequence[int]) -> None:
    references.clear()
    references.extend(new)
