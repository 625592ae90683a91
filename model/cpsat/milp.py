"""A MILP with the same solutions as a CP-SAT model of ours, made by translating it constraint by constraint."""

import math

from ortools.linear_solver.python import model_builder_helper as builder
from ortools.sat.python import cp_model

Terms = list[tuple[int, float]]
UNBOUNDED = 2**62


class _Translation:
    def __init__(self) -> None:
        self.milp = builder.ModelBuilderHelper()
        self.ranges: list[tuple[int, int]] = []
        self.names: set[str] = set()

    def variable(self, low: int, high: int, name: str) -> int:
        index = self.milp.add_var()
        self.milp.set_var_lower_bound(index, low)
        self.milp.set_var_upper_bound(index, high)
        self.milp.set_var_integrality(index, True)
        self.milp.set_var_name(index, f"{name}.{index}" if name in self.names else name)
        self.names.add(name)
        self.ranges.append((low, high))
        return index

    def row(self, name: str, terms: Terms, low: float, high: float) -> None:
        row = self.milp.add_linear_constraint()
        self.milp.set_constraint_name(row, f"{name}_{row}")
        self.milp.set_constraint_lower_bound(row, low)
        self.milp.set_constraint_upper_bound(row, high)
        for index, coefficient in terms:
            self.milp.safe_add_term_to_constraint(row, index, coefficient)

    def at_most_if(self, name: str, terms: Terms, limit: float, literal: int) -> None:
        """Big M, with the least M that frees the row when the literal is false."""
        big = sum(max(c * self.ranges[index][0], c * self.ranges[index][1]) for index, c in terms) - limit
        if literal >= 0:
            self.row(name, [*terms, (literal, big)], -math.inf, limit + big)
        else:
            self.row(name, [*terms, (~literal, -big)], -math.inf, limit)

    def square(self, area: int, side: int) -> None:
        """area ≤ side², which the objective makes tight: side × each binary digit of the side is linear."""
        high, name = self.ranges[side][1], self.milp.var_name(side)
        digits, parts = [(side, -1.0)], [(area, -1.0)]
        for bit in range(high.bit_length()):
            digit, part = self.variable(0, 1, f"{name}_bit_{bit}"), self.variable(0, high, f"{name}_part_{bit}")
            self.row("part", [(part, 1), (side, -1)], -math.inf, 0)
            self.row("part", [(part, 1), (digit, -high)], -math.inf, 0)
            digits.append((digit, 2**bit))
            parts.append((part, 2**bit))
        self.row("digits", digits, 0, 0)
        self.row("area", parts, 0, math.inf)


def to_mps(model: cp_model.CpModel) -> str:
    """The MILP in free MPS format. Its objective is in the same units as the model's."""
    proto, translation = model.proto, _Translation()
    for variable in proto.variables:
        translation.variable(variable.domain[0], variable.domain[1], variable.name)
    for constraint in proto.constraints:
        if constraint.has_int_prod():
            translation.square(constraint.int_prod.target.vars[0], constraint.int_prod.exprs[0].vars[0])
            continue
        terms: Terms = list(zip(constraint.linear.vars, constraint.linear.coeffs, strict=True))
        low, high = (limit if abs(limit) < UNBOUNDED else math.inf * limit for limit in constraint.linear.domain)
        if constraint.enforcement_literal:
            translation.at_most_if(constraint.name, terms, high, constraint.enforcement_literal[0])
        else:
            translation.row(constraint.name, terms, low, high)
    milp, objective = translation.milp, proto.objective
    milp.set_name("elbowroom")
    milp.set_maximize(True)
    milp.set_objective_coefficients(list(objective.vars), [c * objective.scaling_factor for c in objective.coeffs])
    return milp.export_to_mps_string()
