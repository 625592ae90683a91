"""The model's variables, each created with its hint: CP-SAT uses a hint well only if it is complete."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python import cp_model

from ..data.sections import Ints, lower_ranges, sum_present
from ..integer.conflict_graph import interval_graph
from ..integer.window import Window, gaps_between, gaps_to_walls

AXES = "xy"


class Variables:
    """A coordinate per job and axis, a clearance per section, and a side per edge of the conflict graph.

    Coordinates and clearances count the window's units. `hint` says where the fixed jobs stand. It need not be
    feasible, and if it leaves a job at 0 then nothing is hinted.
    """

    def __init__(self, model: cp_model.CpModel, window: Window, hint: Ints, names: Sequence[str]) -> None:
        self.model, self.window, self.hint, self.names = model, window, hint, names
        self.dimensions, self.is_hinted = hint.shape[1], bool(hint.all())
        one, other = np.array(interval_graph(window.first, window.last).edges, np.int64).reshape(-1, 2).T
        fixed = window.fixed
        settled = fixed[one] & fixed[other]
        first, last = window.first[other], np.minimum(window.last[one], window.last[other])
        self.edges, self.first, self.last = np.column_stack((one, other))[~settled], first[~settled], last[~settled]

        def all_gaps(window: Window) -> Ints:
            return np.append(gaps_between(window, hint, one, other), gaps_to_walls(window, hint))

        # A fixed job's gap to a wall or to another fixed job needs no constraint: it only limits the clearance.
        gaps, constant = all_gaps(window), np.append(settled, fixed)
        first, last = np.append(first, window.first), np.append(last, window.last)
        self.ceilings = lower_ranges(window.ceilings, first[constant], last[constant], gaps[constant])
        self.hinted_clearances = lower_ranges(self.ceilings, first, last, gaps)
        raised = gaps - all_gaps(window._replace(fixed=np.zeros_like(fixed)))
        self.rounding = sum_present(first, last, raised, len(window.loads))
        """For each section, by how much `gaps_between` and `gaps_to_walls` raise the gaps of rounded pins."""

        points = [[self._coordinate(job, axis) for axis in range(self.dimensions)] for job in range(len(hint))]
        self.position = [[coordinate for coordinate, _ in point] for point in points]
        self.cell = [[steps for _, steps in point] for point in points]
        """A free job's coordinates, counted in steps."""
        self.clearance = [
            self.integer(window.least, ceiling, f"clearance_{section}", int(self.hinted_clearances[section]))
            for section, ceiling in enumerate(self.ceilings.tolist())
        ]
        self.sides = [self._sides(one, other) for one, other in self.edges.tolist()]

    def integer(self, low: int, high: int, name: str, hint: int) -> cp_model.IntVar:
        """Return a new variable. If it has no value to take, the model becomes infeasible and stays valid."""
        variable = self.model.new_int_var(low, max(low, high), name)
        if high < low:
            self.model.add(variable <= high).with_name("no_room")
        if self.is_hinted:
            self.model.add_hint(variable, max(min(hint, high), low))
        return variable

    def _coordinate(self, job: int, axis: int) -> tuple[cp_model.IntVar, cp_model.IntVar]:
        window, at, name = self.window, int(self.hint[job, axis]), f"{AXES[axis]}_{self.names[job]}"
        if window.fixed[job]:
            return (coordinate := self.integer(at, at, name, at)), coordinate
        lowest, highest, step = int(window.lowest[job]), int(window.highest[job]), window.step
        coordinate = steps = self.integer(lowest, highest, name, at)
        if step > 1:
            steps = self.integer(-(-lowest // step), highest // step, f"steps_{name}", at // step)
            self.model.add(coordinate == step * steps).with_name("grid")
        return coordinate, steps

    def _sides(self, one: int, other: int) -> list[cp_model.LiteralT]:
        """Return two literals for each axis: that `one` is below `other` on it, and that it is above."""
        difference = self.hint[other] - self.hint[one]
        axis = int(np.abs(difference).argmax())
        hinted, a, b = 2 * axis + int(difference[axis] < 0), self.names[one], self.names[other]
        if self.dimensions == 1:
            left = self.integer(0, 1, f"left_{a}_of_{b}", 1 - hinted)
            return [left, ~left]
        names = f"left_{a}_of_{b}", f"left_{b}_of_{a}", f"under_{a}_{b}", f"under_{b}_{a}"
        return [self.integer(0, 1, name, int(side == hinted)) for side, name in enumerate(names)]
