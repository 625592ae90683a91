"""A MILP with the same solutions as a CP-SAT model, made by translating it constraint by constraint."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from ortools.sat.python import cp_model

from ..data.errors import InputError
from .objective import AREA
from .user_objective import Objective

Terms = list[tuple[int, int]]
Sense = Literal["L", "G", "E"]
UNBOUNDED = 2**62
LEAST_COST, MOST_COST = 1e-2, 1e9
"""MILP solvers work to absolute tolerances: they take much smaller costs for zero, and much larger for infinite."""
_TRUE_LITERALS: dict[str, Callable[[int], tuple[int, int]]] = {
    "bool_or": lambda count: (1, max(count, 1)),
    "bool_and": lambda count: (count, count),
    "at_most_one": lambda _: (0, 1),
    "exactly_one": lambda _: (1, 1),
}
"""For each kind of Boolean constraint, the least and the most of so many literals that may be true."""


def _count(literals: list[int]) -> tuple[Terms, int]:
    """Return the number of true literals as terms and a constant."""
    return [(r, 1) if r >= 0 else (~r, -1) for r in literals], sum(r < 0 for r in literals)


@dataclass
class Column:
    """An integer variable, with its coefficient in each row that has it."""

    name: str
    low: int
    high: int
    cost: float = 0.0
    entries: list[tuple[str, int]] = field(default_factory=list)


class Milp:
    """A linear program in integers, to be maximised.

    Its objective is the model's without the offset, times 10 to the `exponent`, and negated if that is to be least.
    """

    def __init__(self, model: cp_model.CpModel) -> None:
        self.columns: list[Column] = []
        self.rows: list[tuple[str, Sense, int]] = []
        self._names: set[str] = set()
        proto = model.proto
        for variable in proto.variables:
            self._add_column(variable.name, min(variable.domain), max(variable.domain))
        for index, variable in enumerate(proto.variables):
            if len(variable.domain) > 2:
                self._add_linear("domain", [(index, 1)], list(variable.domain), [])
        self.objective = objective = Objective.of(model) or Objective({}, Fraction(0), -1)
        costs = {index: -objective.sign * coefficient for index, coefficient in objective.terms.items()}
        is_safe = all(LEAST_COST <= abs(cost) <= MOST_COST for cost in costs.values())
        self.exponent = 0 if is_safe else -math.floor(math.log10(min(map(abs, costs.values()))))
        for index, cost in costs.items():
            self.columns[index].cost = float(cost * Fraction(10) ** self.exponent)
        for constraint in proto.constraints:
            self._translate(constraint)

    def _translate(self, constraint: Any) -> None:
        kind, given = (
            re.sub(r"[^A-Za-z0-9_-]", "_", constraint.name)[:40] or "own",
            list(constraint.enforcement_literal),
        )
        counting = next((name for name in _TRUE_LITERALS if getattr(constraint, f"has_{name}")()), None)
        if constraint.has_linear():
            terms = list(zip(constraint.linear.vars, constraint.linear.coeffs, strict=True))
            self._add_linear(kind, terms, list(constraint.linear.domain), given)
        elif counting:
            literals = list(getattr(constraint, counting).literals)
            terms, offset = _count(literals)
            self._add_linear(kind, terms, [count - offset for count in _TRUE_LITERALS[counting](len(literals))], given)
        elif constraint.has_bool_xor():  # the number of true literals is twice a whole number, plus one
            terms, offset = _count(list(constraint.bool_xor.literals))
            pairs = self._add_column("pairs", 0, len(terms) // 2)
            self._add_linear(kind, [*terms, (pairs, -2)], [1 - offset, 1 - offset], given)
        elif constraint.has_lin_max() and not given:
            self._add_maximum(kind, constraint.lin_max)
        elif constraint.has_int_prod() and constraint.name == AREA:
            self._add_square(constraint.int_prod.target.vars[0], constraint.int_prod.exprs[0].vars[0])
        else:
            raise InputError(
                f"the constraint {constraint.name or str(constraint).split()[0]!r} is not linear, Boolean or a "
                "maximum, so an .mps file cannot hold it; export to .pbtxt or .pb"
            )

    def _add_linear(self, kind: str, terms: Terms, domain: list[int], given: list[int]) -> None:
        """Require the sum to lie in one of the domain's intervals, if all the `given` literals are true."""
        if len(domain) != 2:
            for chosen, low, high in zip(self._choose(len(domain) // 2, given), domain[::2], domain[1::2], strict=True):
                self._add_linear(kind, terms, [low, high], [chosen])
        elif domain[0] == domain[1] and not given:
            self._add_row(kind, terms, "E", domain[0])
        else:
            self._add_limit(kind, terms, "L", domain[1], given)
            self._add_limit(kind, terms, "G", domain[0], given)

    def _add_maximum(self, kind: str, maximum: Any) -> None:
        for chosen, term in zip(self._choose(len(maximum.exprs), []), maximum.exprs, strict=True):
            target, offset = maximum.target, term.offset - maximum.target.offset
            terms = [
                *zip(target.vars, target.coeffs, strict=True),
                *((v, -c) for v, c in zip(term.vars, term.coeffs, strict=True)),
            ]
            self._add_limit(kind, terms, "G", offset, [])
            self._add_limit(kind, terms, "L", offset, [chosen])

    def _choose(self, count: int, given: list[int]) -> list[int]:
        """Return new binary columns, of which at least one is 1 if all the `given` literals are true."""
        choices = [self._add_column("choice", 0, 1) for _ in range(count)]
        self._add_limit("choice", [(choice, 1) for choice in choices], "G", 1, given)
        return choices

    def _add_column(self, name: str, low: int, high: int) -> int:
        self.columns.append(Column(f"{name}.{len(self.columns)}" if name in self._names else name, low, high))
        self._names.add(name)
        return len(self.columns) - 1

    def _add_row(self, kind: str, terms: Terms, sense: Sense, limit: int) -> None:
        name = f"{kind}_{len(self.rows)}"
        self.rows.append((name, sense, limit))
        totals = Counter[int]()
        for index, coefficient in terms:
            totals[index] += coefficient
        for index, coefficient in totals.items():
            self.columns[index].entries.append((name, coefficient))

    def _add_limit(self, kind: str, terms: Terms, sense: Sense, limit: int, given: list[int]) -> None:
        """Add the row if all the `given` literals are true, with the least big M that the variables' ranges allow."""
        if abs(limit) < UNBOUNDED:
            worst = max if sense == "L" else min
            big = worst(sum(worst(c * self.columns[i].low, c * self.columns[i].high) for i, c in terms) - limit, 0)
            true, offset = _count(given)
            self._add_row(kind, [*terms, *((i, c * big) for i, c in true)], sense, limit + big * (len(given) - offset))

    def _add_square(self, area: int, side: int) -> None:
        """Require area ≤ side², which the objective makes tight. The side times each of its binary digits is linear."""
        name, high = self.columns[side].name, self.columns[side].high
        digits, parts = [(side, -1)], [(area, -1)]
        for bit in range(high.bit_length()):
            digit, part = self._add_column(f"{name}_bit_{bit}", 0, 1), self._add_column(f"{name}_part_{bit}", 0, high)
            self._add_row("part", [(part, 1), (side, -1)], "L", 0)
            self._add_row("part", [(part, 1), (digit, -high)], "L", 0)
            digits.append((digit, 2**bit))
            parts.append((part, 2**bit))
        self._add_row("digits", digits, "E", 0)
        self._add_row("area", parts, "G", 0)
