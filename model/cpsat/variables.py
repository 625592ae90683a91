"""The model's variables, each created with its hint: CP-SAT uses a hint well only if it is complete."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python import cp_model

from ..conflicts import interval_graph
from ..sections import Ints, lower_ranges
from ..window import Window

AXES = "xy"


class Variables:
    """A coordinate per job and axis, a clearance per section, and a side per edge of the conflict graph."""

    def __init__(self, model: cp_model.CpModel, window: Window, hint: Ints, names: Sequence[str]) -> None:
        self.model, self.window, self.hint, self.names = model, window, hint, names
        self.dimensions = hint.shape[1]
        edges = np.array(interval_graph(window.first, window.last).edges, np.int64).reshape(-1, 2)
        first, last = window.first[edges].max(axis=1), window.last[edges].min(axis=1)
        distances = np.abs(hint[edges[:, 0]] - hint[edges[:, 1]]).max(axis=1)
        settled = window.fixed[edges].all(axis=1)
        self.edges, self.first, self.last = edges[~settled], first[~settled], last[~settled]

        # What is fixed needs no constraint: its distance from a wall or another fixed job limits the clearance.
        to_wall, fixed = np.minimum(hint, window.size - hint).min(axis=1), window.fixed
        ceilings = lower_ranges(window.ceilings, window.first[fixed], window.last[fixed], to_wall[fixed])
        self.ceilings = lower_ranges(ceilings, first[settled], last[settled], distances[settled])
        hinted = lower_ranges(lower_ranges(self.ceilings, first, last, distances), window.first, window.last, to_wall)
        self.hinted_clearances: list[int] = hinted.tolist()

        self.position = [[self._coordinate(job, axis) for axis in range(self.dimensions)] for job in range(len(hint))]
        self.clearance = [
            self.integer(1, ceiling, f"clearance_{section}", self.hinted_clearances[section])
            for section, ceiling in enumerate(self.ceilings.tolist())
        ]
        self.sides = [self._sides(one, other) for one, other in self.edges.tolist()]

    def integer(self, low: int, high: int, name: str, hint: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(low, high, name)
        self.model.add_hint(variable, min(max(hint, low), high))
        return variable

    def _coordinate(self, job: int, axis: int) -> cp_model.LinearExpr:
        step, at, name = self.window.step, int(self.hint[job, axis]), f"{AXES[axis]}_{self.names[job]}"
        if self.window.fixed[job]:
            return self.integer(at, at, name, at)
        steps = self.integer(1, self.window.size // step - 1, name, at // step)
        return steps if step == 1 else step * steps

    def _sides(self, one: int, other: int) -> list[cp_model.LiteralT]:
        """For each axis in turn: `one` is below `other` on it, then `other` is below `one`."""
        difference = self.hint[other] - self.hint[one]
        axis = int(np.abs(difference).argmax())
        hinted, a, b = 2 * axis + int(difference[axis] < 0), self.names[one], self.names[other]
        if self.dimensions == 1:
            left = self.integer(0, 1, f"left_{a}_of_{b}", 1 - hinted)
            return [left, ~left]
        names = f"left_{a}_of_{b}", f"left_{b}_of_{a}", f"under_{a}_{b}", f"under_{b}_{a}"
        return [self.integer(0, 1, name, int(side == hinted)) for side, name in enumerate(names)]
