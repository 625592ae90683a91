"""The order in which a placement has its jobs, as a graph of the gaps that must stay open."""

import numpy as np

from ...model.data.sections import Floats, Ints, lower_ranges
from ...model.integer.gaps import Gaps, find_gaps
from ...model.integer.window import Window

TOLERANCE = 1e-4
"""Of a step: what falls short of a whole number by less still counts as that number."""


class Order:
    """The nodes are the jobs' coordinates, and then the two walls. Each gap leads from left to right.

    In the square, each pair stays apart on the axis on which it is farther apart now.
    """

    def __init__(self, window: Window, positions: Ints) -> None:
        self.window, self.positions = window, positions
        self.where = np.append(positions.ravel(), [0, window.size])
        self.anchored = np.append(np.repeat(window.fixed, positions.shape[1]), [True, True])
        self.lowest = np.where(self.anchored, self.where, self._per_node(window.lowest))
        self.highest = np.where(self.anchored, self.where, self._per_node(window.highest))
        gaps, halves = self._gaps(), self._per_node(window.halves)
        margins = halves[gaps.one] + halves[gaps.other]
        sizes = self.where[gaps.other] - self.where[gaps.one] - margins
        still = self.anchored[gaps.one] & self.anchored[gaps.other]
        self.ceilings = lower_ranges(
            window.ceilings, gaps.first[still], gaps.last[still], np.maximum(sizes[still], window.least)
        )
        """The gaps between anchored nodes cannot change, so they are left out, and lower the ceilings instead."""
        self.gaps, self.sizes = Gaps(*(column[~still] for column in gaps)), sizes[~still]
        self.margins = margins[~still]
        """For each gap, the halves of the widths at its ends."""

    def on_grid(self, coordinates: Floats | Ints) -> Ints:
        """Return the positions for these coordinates of the nodes, rounded down to the grid."""
        window, coordinates = self.window, coordinates[: self.positions.size].reshape(self.positions.shape)
        rounded = np.floor(coordinates / window.step + TOLERANCE).astype(np.int64) * window.step
        return np.where(
            window.fixed[:, None], self.positions, rounded.clip(window.lowest[:, None], window.highest[:, None])
        )

    def _per_node(self, values: Ints) -> Ints:
        return np.append(np.repeat(values, self.positions.shape[1]), [0, 0])

    def _gaps(self) -> Gaps:
        window, positions = self.window, self.positions
        dimensions, nodes = positions.shape[1], np.arange(positions.size)
        gaps = find_gaps(window, positions, margin=2)
        axis = np.abs(positions[gaps.one] - positions[gaps.other]).argmax(axis=1)
        one = np.concatenate([gaps.one * dimensions + axis, np.full(len(nodes), len(nodes)), nodes])
        other = np.concatenate([gaps.other * dimensions + axis, nodes, np.full(len(nodes), len(nodes) + 1)])
        jobs, turned = np.tile(nodes // dimensions, 2), (self.where[one] > self.where[other]) & (other < len(nodes))
        first, last = np.append(gaps.first, window.first[jobs]), np.append(gaps.last, window.last[jobs])
        return Gaps(np.where(turned, other, one), np.where(turned, one, other), first, last)
