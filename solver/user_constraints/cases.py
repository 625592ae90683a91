"""A cluster of constraints as a choice among *cases*: systems of linear inequalities on positions alone.

Positions that satisfy any one case satisfy the cluster. A case comes from giving each Boolean a value, choosing an
interval of each domain and the largest term of each maximum, and eliminating the user's integer variables. What cannot
be chosen or eliminated keeps its value in a known solution, so the cases need not cover every solution.
"""

import itertools
import math
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from ...model.cpsat.user_constraints import Cluster, Constraint, UserConstraints, Values

MOST_BOOLEANS, MOST_CHOICES = 4, 32
"""With more Booleans, they keep their known values. With more ways to choose, only the known solution's is taken."""
CONSTANT = -1
Linear = dict[int, int]
"""Coefficients by variable, and the constant term under the key `CONSTANT`."""
Case = list[Linear]
"""Each of these expressions is 0 or more."""


class _Range(NamedTuple):
    expression: Linear
    low: int
    high: int


_Options = list[list[_Range]]
"""A constraint holds if all the ranges of any one option do."""
_TRUE_LITERALS = {"bool_or": (1, cp_model.INT_MAX), "at_most_one": (0, 1), "exactly_one": (1, 1)}
_CHOOSABLE = {"linear", "lin_max", "bool_and", *_TRUE_LITERALS}


def holds(case: Case, values: Values) -> bool:
    return all(_value(expression, values) >= 0 for expression in case)


def is_rigid(user: UserConstraints, cluster: Cluster) -> bool:
    """Return whether the cases are likely to leave the cluster's jobs no room to move, as an alignment does."""
    for constraint in map(user.constraints.__getitem__, cluster.constraints):
        if constraint.kind not in {*_CHOOSABLE, "all_diff"}:
            return True
        names_job = constraint.kind == "linear" and not user.coordinates.keys().isdisjoint(constraint.variables)
        if names_job and all(low == high for low, high in _intervals(constraint.proto.linear.domain)):
            return True
    return False


def cases_of(user: UserConstraints, cluster: Cluster, known: Values, placed: Container[str]) -> list[Case]:
    """Return cases of the cluster, among them one that the solution `known` satisfies."""
    constraints = [user.constraints[index] for index in cluster.constraints if user.binds(index, placed)]
    used = {variable for constraint in constraints for variable in constraint.variables}
    own = sorted(v for v in used if v not in user.coordinates)
    booleans = [v for v in own if set(user.domains[v]) <= {0, 1}]
    integers = [v for v in own if v not in booleans]
    assignments = [{v: known[v] for v in booleans}]
    if len(booleans) <= MOST_BOOLEANS and all(constraint.kind in _CHOOSABLE for constraint in constraints):
        choices = itertools.product(*(sorted(set(user.domains[v])) for v in booleans))
        assignments = [dict(zip(booleans, choice, strict=True)) for choice in choices]
    domains = [[[_Range({v: 1}, *ends)] for ends in _intervals(user.domains[v])] for v in integers]
    return [case for fixed in assignments for case in _cases_given(constraints, domains, fixed, integers, known)]


def _cases_given(
    constraints: Iterable[Constraint], domains: list[_Options], booleans: Values, integers: Sequence[int], known: Values
) -> Iterator[Case]:
    def is_enforced(constraint: Constraint) -> bool:
        return all(booleans[max(r, ~r)] == (r >= 0) for r in constraint.proto.enforcement_literal)

    options = [_options(constraint, known) for constraint in constraints if is_enforced(constraint)] + domains
    if math.prod(map(len, options)) > MOST_CHOICES:
        options = [
            [o for o in some if all(r.low <= _value(r.expression, known) <= r.high for r in o)][:1] for some in options
        ]
    for choice in itertools.product(*options):
        ranges = [r._replace(expression=_at(r.expression, booleans)) for option in choice for r in option]
        if (case := _inequalities(_eliminated(ranges, integers), {v: known[v] for v in integers})) is not None:
            yield case


def _options(constraint: Constraint, known: Values) -> _Options:
    kind, body = constraint.kind, getattr(constraint.proto, constraint.kind)
    if kind == "linear":
        expression = _sum(*((c, {v: 1}) for v, c in zip(body.vars, body.coeffs, strict=True)))
        return [[_Range(expression, *ends)] for ends in _intervals(body.domain)]
    if kind == "lin_max":
        excesses = [_sum((1, _expression(body.target)), (-1, _expression(term))) for term in body.exprs]
        return [[_Range(e, 0, 0 if e is largest else cp_model.INT_MAX) for e in excesses] for largest in excesses]
    if kind == "all_diff":
        terms = sorted(map(_expression, body.exprs), key=lambda term: _value(term, known))
        return [[_Range(_sum((1, b), (-1, a)), 1, cp_model.INT_MAX) for a, b in itertools.pairwise(terms)]]
    if kind in _CHOOSABLE:
        count = _sum(*((1, {r: 1} if r >= 0 else {~r: -1, CONSTANT: 1}) for r in body.literals))
        return [[_Range(count, *_TRUE_LITERALS.get(kind, (len(body.literals),) * 2))]]
    return [[_Range({v: 1}, known[v], known[v]) for v in constraint.variables]]


def _eliminated(ranges: list[_Range], integers: Iterable[int]) -> list[_Range]:
    """Substitute for each integer variable that an equation defines, which it does if its coefficient is ±1."""
    for variable in integers:
        if definition := next((r for r in ranges if r.low == r.high and abs(r.expression.get(variable, 0)) == 1), None):
            zero = _sum((1, definition.expression), (-definition.low, {CONSTANT: 1}))
            ranges = [
                r._replace(expression=_sum((1, r.expression), (-r.expression[variable] * zero[variable], zero)))
                if variable in r.expression
                else r
                for r in ranges
            ]
    return ranges


def _inequalities(ranges: Iterable[_Range], values: Values) -> Case | None:
    """Return the ranges as a case, with these values put in. Returns None if that alone breaks one."""
    case = []
    for expression, low, high in ranges:
        for sign, limit in ((1, low), (-1, -high)):
            if limit > -cp_model.INT_MAX:
                row = _sum((sign, _at(expression, values)), (-limit, {CONSTANT: 1}))
                if row.keys() - {CONSTANT}:
                    case.append(row)
                elif row.get(CONSTANT, 0) < 0:
                    return None
    return case


def _intervals(domain: Iterable[int]) -> Iterator[tuple[int, int]]:
    ends = list(domain)
    return zip(ends[::2], ends[1::2], strict=True)


def _expression(proto: Any) -> Linear:
    return _sum((proto.offset, {CONSTANT: 1}), *((c, {v: 1}) for v, c in zip(proto.vars, proto.coeffs, strict=True)))


def _sum(*terms: tuple[int, Linear]) -> Linear:
    """Return the sum of the expressions, each times its factor."""
    total: Linear = {}
    for factor, expression in terms:
        for variable, coefficient in expression.items():
            total[variable] = total.get(variable, 0) + factor * coefficient
    return {variable: coefficient for variable, coefficient in total.items() if coefficient}


def _at(expression: Linear, values: Values) -> Linear:
    """Return the expression with these of its variables replaced by their values."""
    return _sum(*((c * values[v], {CONSTANT: 1}) if v in values else (c, {v: 1}) for v, c in expression.items()))


def _value(expression: Linear, values: Values) -> int:
    return sum(c if v == CONSTANT else c * values[v] for v, c in expression.items())
