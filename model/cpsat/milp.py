"""A MILP with the same solutions as a CP-SAT model of ours, made by translating it constraint by constraint."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from ortools.sat.python import cp_model

Terms = list[tuple[int, int]]
Sense = Literal["L", "G", "E"]
UNBOUNDED = 2**62
LEAST_COST, MOST_COST = 1e-2, 1e9
"""MILP solvers work to absolute tolerances: they take much smaller costs for zero, and much larger for infinite."""


@dataclass
class Column:
    """An integer variable, with its coefficient in each row that has it."""

    name: str
    low: int
    high: int
    cost: float = 0.0
    entries: list[tuple[str, int]] = field(default_factory=list)


class Milp:
    """A linear program in integers, to be maximised. Its objective is the model's times 10 to the `exponent`."""

    def __init__(self, model: cp_model.CpModel) -> None:
        self.columns: list[Column] = []
        self.rows: list[tuple[str, Sense, int]] = []
        self._names: set[str] = set()
        proto = model.proto
        for variable in proto.variables:
            self._add_column(variable.name, variable.domain[0], variable.domain[1])
        costs = [coefficient * Fraction(proto.objective.scaling_factor) for coefficient in proto.objective.coeffs]
        is_safe = all(LEAST_COST <= cost <= MOST_COST for cost in costs)
        self.exponent = 0 if is_safe else -math.floor(math.log10(min(costs)))
        for index, cost in zip(proto.objective.vars, costs, strict=True):
            self.columns[index].cost = float(cost * Fraction(10) ** self.exponent)
        for constraint in proto.constraints:
            if constraint.has_int_prod():
                self._add_square(constraint.int_prod.target.vars[0], constraint.int_prod.exprs[0].vars[0])
                continue
            terms: Terms = list(zip(constraint.linear.vars, constraint.linear.coeffs, strict=True))
            low, high = constraint.linear.domain
            if constraint.enforcement_literal:
                self._add_row_if(constraint.name, terms, high, constraint.enforcement_literal[0])
            elif high < UNBOUNDED:
                self._add_row(constraint.name, terms, "E" if low == high else "L", high)
            else:
                self._add_row(constraint.name, terms, "G", low)

    def _add_column(self, name: str, low: int, high: int) -> int:
        self.columns.append(Column(f"{name}.{len(self.columns)}" if name in self._names else name, low, high))
        self._names.add(name)
        return len(self.columns) - 1

    def _add_row(self, kind: str, terms: Terms, sense: Sense, limit: int) -> None:
        name = f"{kind}_{len(self.rows)}"
        self.rows.append((name, sense, limit))
        for index, coefficient in terms:
            self.columns[index].entries.append((name, coefficient))

    def _add_row_if(self, kind: str, terms: Terms, limit: int, literal: int) -> None:
        """Require terms ≤ limit if the literal is true, with the least big M that the variables' ranges allow."""
        big = sum(max(c * self.columns[index].low, c * self.columns[index].high) for index, c in terms) - limit
        if literal >= 0:
            self._add_row(kind, [*terms, (literal, big)], "L", limit + big)
        else:
            self._add_row(kind, [*terms, (~literal, -big)], "L", limit)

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
