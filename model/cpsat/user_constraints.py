"""A user's own CP-SAT constraints, held apart from any model so that some of them can be copied into one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from ..data.errors import InputError
from ..integer.grid import Grid
from ..runtime.budget import Budget
from .model import run_solver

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
_SWITCHABLE = {"linear", "bool_or", "bool_and"}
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
    """The constraints of `model` from index `first` on. `coordinates` says which of its variables are positions."""

    def __init__(
        self, model: cp_model.CpModel, coordinates: Mapping[int, Coordinate], grid: Grid, first: int = 0
    ) -> None:
        self.model, self.grid = model, grid
        protos = model.proto.constraints
        self.constraints = {index: _parse(protos[index]) for index in range(first, len(protos))}
        used = {variable for constraint in self.constraints.values() for variable in constraint.variables}
        self.domains = {variable: list(model.proto.variables[variable].domain) for variable in used}
        self.coordinates = {variable: coordinates[variable] for variable in sorted(used & coordinates.keys())}
        self.clusters = list(self._find_clusters())

    def ids_in(self, constraints: Iterable[int]) -> tuple[str, ...]:
        """Return the jobs that these constraints name."""
        parts = (part for index in constraints for part in (index, *self.constraints[index].intervals))
        variables = (variable for part in parts for variable in self.constraints[part].variables)
        return tuple({self.coordinates[v][0]: None for v in variables if v in self.coordinates})

    def names_in(self, constraints: Iterable[int]) -> list[str]:
        """Return the distinct names that the user gave to these constraints."""
        return list({name: None for index in constraints if (name := self.constraints[index].proto.name)})

    def copy_to(
        self,
        model: cp_model.CpModel,
        constraints: Iterable[int],
        position: Callable[[str, int], cp_model.IntVar | int | None],
        placed: Callable[[str], cp_model.IntVar | bool],
        switches: Mapping[int, cp_model.IntVar] | None = None,
    ) -> dict[int, int]:
        """Add these constraints to a model, and return the index there of each variable that they use.

        `position` gives a job's coordinate in that model, or None to let it take any value. `placed` says whether the
        job has a position. A linear constraint binds only if all its jobs have one, and a linear or Boolean one only
        if its switch, where it has one, is true.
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
            conditions = [placed(name) for name in self.ids_in([index])] if original.kind == "linear" else []
            if any(condition is False for condition in conditions):
                continue
            if switches and index in switches and original.kind in _SWITCHABLE:
                conditions.append(switches[index])
            copies[index] = len(model.proto.constraints)
            copy = model.proto.constraints.add()
            copy.copy_from(original.proto)
            for references in _variable_lists(copy, original.kind):
                _replace(references, [variable_for(r) if r >= 0 else ~variable_for(~r) for r in references])
            for references in _lists(getattr(copy, original.kind), _INTERVAL_FIELDS.get(original.kind, "")):
                _replace(references, [copies[r] for r in references])
            copy.enforcement_literal.extend([c.index for c in conditions if isinstance(c, cp_model.IntVar)])
        return variables

    def solve_at(
        self,
        constraints: Iterable[int],
        points: Mapping[str, Sequence[int]],
        hint: Values,
        budget: Budget,
        optional: Sequence[Cluster] = (),
    ) -> tuple[dict[int, int], list[Cluster]] | None:
        """Return values of the variables that satisfy the constraints with the jobs at these points, if there are any.

        A job without a point has no position. In `optional` clusters, linear and Boolean constraints may be broken, and
        those in which they must be are returned too. Raises `TimeoutError` if the budget ends before CP-SAT can tell.
        """
        model = cp_model.CpModel()
        kept = [model.new_bool_var("") for _ in optional]
        switches = {
            index: switch for cluster, switch in zip(optional, kept, strict=True) for index in cluster.constraints
        }
        variables = self.copy_to(
            model,
            constraints,
            lambda name, k: points[name][k] if name in points else None,
            points.__contains__,
            switches,
        )
        for old in (variables.keys() & hint.keys()) - self.coordinates.keys():
            model.add_hint(model.get_int_var_from_proto_index(variables[old]), hint[old])
        if kept:
            model.maximize(sum(kept))
        solver, status, _ = run_solver(model, budget)
        if status == cp_model.INFEASIBLE:
            return None
        if status != cp_model.OPTIMAL:
            raise TimeoutError("CP-SAT could not tell whether the placement keeps the constraints; simplify them")
        solution = list(solver.response_proto.solution)
        broken = [cluster for cluster, switch in zip(optional, kept, strict=True) if not solution[switch.index]]
        return {old: solution[new] for old, new in variables.items()}, broken

    def _find_clusters(self) -> Iterator[Cluster]:
        """Yield the connected components of the constraints. Positions and constants connect nothing."""
        roots = {index: index for index in self.constraints}

        def root(index: int) -> int:
            while roots[index] != index:
                roots[index] = roots[roots[index]]
                index = roots[index]
            return index

        first_use: dict[int, int] = {}
        for index, constraint in self.constraints.items():
            own = (v for v in constraint.variables if v not in self.coordinates)
            linked = [first_use.setdefault(v, index) for v in own if self.domains[v][0] < self.domains[v][-1]]
            for other in (*linked, *constraint.intervals):
                roots[root(index)] = root(other)
        members = defaultdict(list)
        for index in self.constraints:
            members[root(index)].append(index)
        return (Cluster(tuple(indices), self.ids_in(indices)) for indices in members.values())


def _parse(proto: Any) -> Constraint:
    kind = next((kind for kind in _VARIABLE_FIELDS if getattr(proto, f"has_{kind}")()), None)
    if kind is None:
        raise InputError(f"the constraint {proto.name or str(proto)[:60]!r} is of no known kind; use the add methods")
    variables = {max(r, ~r): None for references in _variable_lists(proto, kind) for r in references}
    intervals = [r for references in _lists(getattr(proto, kind), _INTERVAL_FIELDS.get(kind, "")) for r in references]
    return Constraint(proto, kind, tuple(variables), tuple(intervals))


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
