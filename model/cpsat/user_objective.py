"""An objective of the user's own."""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python import cp_model

from .objective import MAX_COEFFICIENT

ROUNDED_COEFFICIENT = 2**20
"""An objective whose coefficients have no small common unit is rounded so that the largest is this."""


class Objective(NamedTuple):
    """A linear expression that the user wants least, or most if `sign` is −1."""

    terms: Mapping[int, Fraction]
    """Coefficients by variable."""
    offset: Fraction
    sign: int

    @classmethod
    def of(cls, model: cp_model.CpModel) -> "Objective | None":
        """Return the model's objective. Merely reading either field of the proto would create it."""
        proto, terms = model.proto, defaultdict[int, Fraction](Fraction)
        if proto.has_floating_point_objective():
            given, scale = proto.floating_point_objective, Fraction(1)
            sign = -1 if given.maximize else 1
        elif proto.has_objective():
            given, scale = proto.objective, _fraction(proto.objective.scaling_factor or 1)
            sign = -1 if scale < 0 else 1
        else:
            return None
        for reference, coefficient in zip(given.vars, given.coeffs, strict=True):
            terms[max(reference, ~reference)] += _fraction(coefficient) * scale * (1 if reference >= 0 else -1)
        return cls({variable: c for variable, c in terms.items() if c}, _fraction(given.offset) * scale, sign)

    def value(self, values: Mapping[int, int]) -> Fraction:
        return sum((c * values[variable] for variable, c in self.terms.items()), self.offset)

    def set_in(self, model: cp_model.CpModel, variables: Mapping[int, int]) -> None:
        """Make this the objective of a model that has copies of the variables. One without a copy counts as 0."""
        terms = {variables[variable]: c for variable, c in self.terms.items() if variable in variables}
        number = int if all(c.denominator == 1 for c in (*terms.values(), self.offset)) else float
        copies = list(map(model.get_int_var_from_proto_index, terms))
        total = cp_model.LinearExpr.weighted_sum(copies, list(map(number, terms.values()))) + number(self.offset)
        (model.minimize if self.sign > 0 else model.maximize)(total)

    def whole_terms(self) -> tuple[dict[int, int], bool]:
        """Return whole coefficients of a sum to make least, and whether they are in the exact proportions."""
        sizes = self.terms.values()
        scale = Fraction(math.lcm(*(c.denominator for c in sizes)), math.gcd(*(c.numerator for c in sizes)) or 1)
        largest = max(map(abs, sizes), default=0)
        if not (is_exact := largest * scale <= MAX_COEFFICIENT):
            scale = ROUNDED_COEFFICIENT / largest
        return {variable: round(c * scale * self.sign) for variable, c in self.terms.items()}, is_exact


def _fraction(number: float) -> Fraction:
    """Return the simple fraction that a float stands for, such as 1/3, or else its decimal."""
    simple = Fraction(number).limit_denominator(ROUNDED_COEFFICIENT)
    return simple if type(number) is int or abs(simple - number) <= 2 * math.ulp(number) else Fraction(repr(number))
