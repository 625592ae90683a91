"""The spacing LP: the best positions for jobs whose order is fixed."""

import math

import numpy as np
from ortools.linear_solver.python import model_builder_helper as builder

from ...model.data.sections import Floats, Ints
from ...model.integer.gaps import clearances
from ...model.integer.window import Window, needed_sections, nesting
from ...model.runtime import costs
from ...model.runtime.budget import Halt
from ...model.runtime.timing import timing
from .order import Order

ROOMY = 1.7
CROWDED = 8
"""Above this load, a gap ROOMY times the ceiling is not expected to bind. One row keeps it above all such ceilings."""


class Spacing:
    """Maximise Σ weight × clearance, with each gap at least the clearance of every section through which it lasts.

    The variables are the nodes of the `Order`, and the clearances. In the square, the squared clearance is replaced by
    its tangent.
    """

    def __init__(self, window: Window, positions: Ints) -> None:
        self.window, self.positions = window, positions
        self.order = order = Order(window, positions)
        gap, section = needed_sections(window, order.gaps.first, order.gaps.last)
        roomy = (order.sizes[gap] >= ROOMY * order.ceilings[section]) & (window.loads[section] > CROWDED)
        self.gap, self.section = gap[~roomy], section[~roomy]
        self.shortest = self._shortest(gap[roomy], order.ceilings[section[roomy]])

    @property
    def rows(self) -> int:
        return len(self.gap)

    @property
    def work(self) -> float:
        """Return roughly how many nominal seconds GLOP will take. In the square, fewer rows bind."""
        rows, free = self.rows / self.positions.shape[1], int((~self.window.fixed).sum())
        return costs.SPACING_LP + rows * (
            costs.SPACING_ROW + costs.SPACING_ROW_PAIR * rows + costs.SPACING_ROW_JOB * free
        )

    @timing("spacing")
    def solve(self, halt: Halt) -> Ints | None:
        """Return the optimum, rounded to the grid. Rounding may cost more than the LP gained, so score it."""
        solver = builder.ModelSolverHelper("glop")
        solver.set_solver_specific_parameters("use_dual_simplex:true use_preprocessing:false use_scaling:false")
        with halt.calling(solver.interrupt_solve):
            solver.solve(self._model())
        if solver.status() != builder.SolveStatus.OPTIMAL:
            return None
        return self.order.on_grid(solver.variable_values() * self.window.size)

    def _shortest(self, roomy: Ints, ceilings: Ints) -> Ints:
        """Return each gap's least distance from centre to centre, where it needs a row of its own; else 0.

        The least clearance is rounded up to what the grid can give, so that rounding the optimum down keeps it.
        """
        window, order, (one, other, _, _) = self.window, self.order, self.order.gaps
        halves, now = order.margins, order.sizes + order.margins
        floor = np.maximum(halves + window.least, 1)
        shortest = floor + (now - floor) % window.step
        shortest[(shortest == halves + window.least) | (np.maximum(one, other) >= self.positions.size)] = 0
        np.maximum.at(shortest, roomy, halves[roomy] + ceilings)
        return shortest

    def _model(self) -> builder.ModelBuilderHelper:
        window, order, size, base = self.window, self.order, self.window.size, len(self.order.where)
        lower = np.append(order.lowest, np.full(len(order.ceilings), window.least)) / size
        upper = np.append(order.highest, order.ceilings) / size
        model = builder.ModelBuilderHelper()
        model.add_var_array_with_bounds(lower, upper, np.zeros(len(lower), np.bool_), "")  # pyright: ignore[reportArgumentType]
        model.set_maximize(True)
        model.set_objective_coefficients(list(range(base, len(lower))), self._prices().tolist())

        def require(larger: int, smaller: int, margin: float = 0.0) -> int:
            row = model.add_linear_constraint()
            model.set_constraint_lower_bound(row, margin)
            model.set_constraint_upper_bound(row, math.inf)
            model.add_term_to_constraint(row, larger, 1.0)
            model.add_term_to_constraint(row, smaller, -1.0)
            return row

        one, other = order.gaps.one.tolist(), order.gaps.other.tolist()
        margins = (order.margins / size).tolist()
        for gap, section in zip(self.gap.tolist(), self.section.tolist(), strict=True):
            model.add_term_to_constraint(require(other[gap], one[gap], margins[gap]), base + section, -1.0)
        for gap in np.flatnonzero(self.shortest).tolist():
            require(other[gap], one[gap], self.shortest[gap] / size)
        for holds, side in zip(nesting(window), (-1, 1), strict=True):
            for section in np.flatnonzero(holds).tolist():
                require(base + section + side, base + section)
        return model

    def _prices(self) -> Floats:
        prices = self.window.weights
        if self.positions.shape[1] == 2:
            prices = prices * np.maximum(clearances(self.window, self.positions), 1)
        return prices / prices.mean()
