"""The spacing LP: the best positions for jobs whose order is fixed."""

import math

import numpy as np
from ortools.linear_solver.python import model_builder_helper as builder

from ...model.effort import Halt
from ...model.gaps import Gaps, clearances, find_gaps
from ...model.sections import Floats, Ints, lower_ranges
from ...model.window import Window, needed_sections, nesting

ROOMY = 1.7
CROWDED = 8
"""Above this load, a gap ROOMY times the ceiling is not expected to bind. One row keeps it above all such ceilings."""
TOLERANCE = 1e-4
"""Of a unit: what GLOP leaves short of a whole number still counts as that number."""


class Spacing:
    """Maximise Σ weight × clearance, with each gap at least the clearance of every section through which it lasts.

    The variables are the coordinates, the two walls and the clearances. In the square, each pair stays apart on the
    axis on which it is farther apart now, and the squared clearance is replaced by its tangent.
    """

    def __init__(self, window: Window, positions: Ints) -> None:
        self.window, self.positions = window, positions
        self.where = np.append(positions.ravel(), [0, window.size])
        self.anchored = np.append(np.repeat(window.fixed, positions.shape[1]), [True, True])
        self.halves = np.append(np.repeat(window.halves, positions.shape[1]), [0, 0])
        gaps = self._gaps()
        sizes = self.where[gaps.other] - self.where[gaps.one] - self.halves[gaps.one] - self.halves[gaps.other]
        still = self.anchored[gaps.one] & self.anchored[gaps.other]
        self.ceilings = lower_ranges(
            window.ceilings, gaps.first[still], gaps.last[still], np.maximum(sizes[still], window.least)
        )
        self.gaps, sizes = Gaps(*(column[~still] for column in gaps)), sizes[~still]
        gap, section = needed_sections(window, self.gaps.first, self.gaps.last)
        roomy = (sizes[gap] >= ROOMY * self.ceilings[section]) & (window.loads[section] > CROWDED)
        self.gap, self.section = gap[~roomy], section[~roomy]
        self.shortest = self._shortest(gap[roomy], self.ceilings[section[roomy]])

    @property
    def rows(self) -> int:
        return len(self.gap)

    @property
    def work(self) -> float:
        """Nominal seconds: roughly GLOP's time on these models. In the square, fewer rows bind."""
        rows = self.rows / self.positions.shape[1]
        return 1e-3 + 1e-5 * rows + 2.5e-9 * rows**2

    def solve(self, halt: Halt) -> Ints | None:
        """The optimum, rounded to the grid. The caller scores it: rounding may have cost more than the LP gained."""
        solver = builder.ModelSolverHelper("glop")
        solver.set_solver_specific_parameters("use_dual_simplex:true use_preprocessing:false use_scaling:false")
        with halt.calling(solver.interrupt_solve):
            solver.solve(self._model())
        if solver.status() != builder.SolveStatus.OPTIMAL:
            return None
        window = self.window
        coordinates = solver.variable_values()[: self.positions.size].reshape(self.positions.shape) * window.size
        rounded = np.floor(coordinates / window.step + TOLERANCE).astype(np.int64) * window.step
        return np.where(
            window.fixed[:, None], self.positions, rounded.clip(window.lowest[:, None], window.highest[:, None])
        )

    def _shortest(self, roomy: Ints, ceilings: Ints) -> Ints:
        """Each gap's least distance from centre to centre, where it needs a row of its own; else 0.

        The least clearance is rounded up to what the grid can give, so that rounding the optimum down keeps it.
        """
        window, one, other = self.window, self.gaps.one, self.gaps.other
        halves, now = self.halves[one] + self.halves[other], self.where[other] - self.where[one]
        floor = np.maximum(halves + window.least, 1)
        shortest = floor + (now - floor) % window.step
        shortest[(shortest == halves + window.least) | (np.maximum(one, other) >= self.positions.size)] = 0
        np.maximum.at(shortest, roomy, halves[roomy] + ceilings)
        return shortest

    def _gaps(self) -> Gaps:
        """The gaps between variables, walls included, each from left to right."""
        window, positions = self.window, self.positions
        dimensions, nodes = positions.shape[1], np.arange(positions.size)
        gaps = find_gaps(window, positions, margin=2)
        axis = np.abs(positions[gaps.one] - positions[gaps.other]).argmax(axis=1)
        one = np.concatenate([gaps.one * dimensions + axis, np.full(len(nodes), len(nodes)), nodes])
        other = np.concatenate([gaps.other * dimensions + axis, nodes, np.full(len(nodes), len(nodes) + 1)])
        jobs, turned = np.tile(nodes // dimensions, 2), self.where[one] > self.where[other]
        first, last = np.append(gaps.first, window.first[jobs]), np.append(gaps.last, window.last[jobs])
        return Gaps(np.where(turned, other, one), np.where(turned, one, other), first, last)

    def _model(self) -> builder.ModelBuilderHelper:
        window, size, base = self.window, self.window.size, len(self.where)
        lowest, highest = (
            np.append(np.repeat(ends, self.positions.shape[1]), [0, 0]) for ends in (window.lowest, window.highest)
        )
        lower = np.append(np.where(self.anchored, self.where, lowest), np.full(len(self.ceilings), window.least)) / size
        upper = np.append(np.where(self.anchored, self.where, highest), self.ceilings) / size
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

        one, other = self.gaps.one.tolist(), self.gaps.other.tolist()
        margins = ((self.halves[self.gaps.one] + self.halves[self.gaps.other]) / size).tolist()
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
