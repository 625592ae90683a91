"""A placement that is being changed, and the exact tests of where a job may stand."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ...model.data.instance import Instance
from ...model.data.numbers import common_scale
from ...model.data.placement import Placement, Point
from ...model.data.rule_checks import check_rules
from ...model.data.sections import Flags, Floats, Ints, spread, sum_present
from ...model.data.space import Space
from ...model.integer.grid import choose_grid

HOME, LIFTED = 0, -1
Cell = Sequence[int] | Ints | int
"""A number of grid steps from the low wall on each axis, or `HOME`, or `LIFTED`."""
Exact = NDArray[np.object_]
"""Lengths in the plan's unit: Python integers, or fractions where the input has no small common denominator."""


class Plan:
    """The jobs in order of arrival. Each is at its home, on a cell of the grid, or lifted out of the plan.

    A job's home is its pin, or else its position in the start. It need not be on the grid, so whether jobs conflict is
    decided on exact lengths from the low wall. Scores only rank the choices, and use floats that count grid steps.
    """

    def __init__(self, instance: Instance, space: Space, depth: int | None, start: Placement) -> None:
        check_rules(instance, space)
        self.instance, self.space, self.grid = instance, space, choose_grid(instance, space, depth)
        self.sections, self.dimensions, self.spacing = (
            instance.sections,
            space.dimensions,
            self.grid.step * self.grid.unit,
        )
        order = np.lexsort((self.sections.last, self.sections.first))
        self.ids = [instance.ids[job] for job in order.tolist()]
        self.first, self.last = self.sections.first[order], self.sections.last[order]
        self._frontier = np.maximum.accumulate(self.last)

        self.start, self.homes = start, {**start.point_of, **instance.pins}
        self.pinned: Flags = np.array([name in instance.pins for name in self.ids], bool)
        self.has_home: Flags = np.array([name in self.homes for name in self.ids], bool)
        self.can_stay = self.has_home.copy()
        """False for a job whose home is known to break a rule, whatever the other jobs do."""
        self.moved_pins = sum(start.point_of.get(name, pin) != pin for name, pin in instance.pins.items())
        self.cells: Ints = np.repeat(np.where(self.has_home, HOME, LIFTED)[:, None], self.dimensions, axis=1)
        self.work = 0.0
        """The nominal seconds spent on this plan so far."""
        self._measure_exactly()
        self._measure_in_steps()

    def _measure_exactly(self) -> None:
        space, count, nowhere = self.space, len(self.ids), (self.space.low,) * self.dimensions
        homes = chain.from_iterable(self.homes.get(name, nowhere) for name in self.ids)
        lengths = [space.low, space.extent, space.min_clearance, self.spacing, *map(self.instance.width_of, self.ids)]
        self.scale, (low, self.size, self.least, self.step, *scaled) = common_scale([*lengths, *homes], 2)
        self.steps = -(-self.size // self.step)
        self.halves: Exact = np.array([w // 2 if type(w) is int else w / 2 for w in scaled[:count]], object)
        self.home: Exact = np.clip(np.array(scaled[count:], object) - low, 0, self.size).reshape(-1, self.dimensions)

    def _measure_in_steps(self) -> None:
        self.extent = float(self.size / self.step)
        self.radii: Floats = (self.halves / self.step).astype(np.float64)
        self._home_spots: Floats = (self.home / self.step).astype(np.float64)
        self.weights: Floats = self.sections.lengths.astype(np.float64)
        self.rooms: Exact = self.size - 2 * sum_present(self.first, self.last, self.halves, len(self.sections))
        """What each section's widths leave of the distance between the walls."""
        self.ceilings: Floats = (self.rooms / self.step).astype(np.float64) / spread(
            self.sections.loads, self.dimensions
        )

    @property
    def is_overfull(self) -> bool:
        """Whether some section's jobs cannot keep the least clearance, even off the grid."""
        return bool((self.rooms < spread(self.sections.loads, self.dimensions).astype(object) * self.least).any())

    @property
    def homes_are_on_grid(self) -> bool:
        return not (self.home[self.can_stay & ~self.pinned] % self.step).any()

    @property
    def moves(self) -> int:
        """The number of jobs that had a position and have left it."""
        return self.moved_pins + int(np.count_nonzero(self.cells[self.has_home, 0]))

    def spare(self, limit: int | None) -> int:
        """Return how many more moves the limit allows. Without one, the moves may not increase."""
        return 0 if limit is None else limit - self.moves

    def changed(self) -> Ints:
        """Return the jobs that are not at home: those that moved, and the new ones."""
        return np.flatnonzero(self.cells[:, 0])

    def put(self, job: int, cell: Cell) -> None:
        self.cells[job] = cell
        if self.can_stay[job] and self.cells[job, 0] > 0 and (self.exact(job) == self.home[job]).all():
            self.cells[job] = HOME

    def exact(self, jobs: Ints | int) -> Exact:
        cells = self.cells[jobs]
        return np.where(cells > 0, cells.astype(object) * self.step, self.home[jobs])

    def spots(self, jobs: Ints | int) -> Floats:
        """Return the jobs' positions in steps."""
        return np.where(self.cells[jobs] > 0, self.cells[jobs], self._home_spots[jobs])

    def meeting(self, low: int, high: int, lifted: bool = False) -> Ints:
        """Return the jobs that are present in any of the sections from `low` up to `high`; lifted ones if asked."""
        begin, end = np.searchsorted(self._frontier, low, "right"), np.searchsorted(self.first, high)
        return begin + np.flatnonzero((self.last[begin:end] > low) & (lifted | (self.cells[begin:end, 0] != LIFTED)))

    def neighbours(self, job: int, lifted: bool = False) -> Ints:
        """Return the other jobs that the job meets; the lifted ones only if asked."""
        jobs = self.meeting(*self.span([job]), lifted)
        self.work += 3e-5 + 3e-7 * len(jobs)
        return jobs[jobs != job]

    def span(self, jobs: Ints | Sequence[int]) -> tuple[int, int]:
        """Return the range of sections that holds all these jobs."""
        return int(self.first[jobs].min()), int(self.last[jobs].max())

    def conflicts(self, job: int, point: Exact) -> Ints:
        """Return the jobs that this one would clash with or be too close to, if it stood at the point."""
        others = self.neighbours(job)
        return others[self.too_close(job, point, others, self.exact(others))]

    def too_close(self, job: int, point: Exact, others: Ints, points: Exact) -> Flags:
        """Return, for each of the others at its point, whether the job at this point would conflict with it."""
        distances = np.abs(points - point).max(axis=1)
        return (distances < self.reach(job, others)) | (distances == 0)

    def can_go_home(self, job: int) -> bool:
        return bool(self.can_stay[job]) and not len(self.conflicts(job, self.home[job]))

    def reach(self, job: int, others: Ints) -> Exact:
        """Return how far the job's centre must be from each other job's."""
        return self.halves[others] + (self.halves[job] + self.least)

    def blocked(self, job: int, others: Ints, points: Exact | None = None) -> tuple[Ints, Ints]:
        """Return, for each other job and axis, the first and the last cell that it denies to this job.

        The others stand where the plan has them, unless `points` are given.
        """
        centres, reach = self.exact(others) if points is None else points, self.reach(job, others)[:, None]
        first = np.where(reach > 0, (centres - reach) // self.step + 1, -(-centres // self.step))
        last = np.where(reach > 0, -(-(centres + reach) // self.step) - 1, centres // self.step)
        return np.clip(first, 0, self.steps).astype(np.int64), np.clip(last, 0, self.steps).astype(np.int64)

    def limits(self, job: int) -> tuple[int, int]:
        """Return the first and the last cell that the walls and the job's zone leave it, on any axis."""
        low = self.least if self.first[job] < self.last[job] else 0
        high, half = self.size - low, self.halves[job]
        if self.ids[job] in self.instance.zones:
            ends = [(end - self.space.low) * self.scale for end in self.instance.zone_of(self.ids[job], self.space)]
            low, high = max(low, ends[0]), min(high, ends[1])
        return max(-(-(low + half) // self.step), 1), min((high - half) // self.step, self.steps - 1)

    def nearest_cell(self, point: Point) -> list[int]:
        return [math.floor((coordinate - self.space.low) / self.spacing + Fraction(1, 2)) for coordinate in point]

    def points(self, jobs: Iterable[int]) -> dict[str, Point]:
        """Return these jobs' positions by id, in the units of the range."""
        low, cells = self.space.low, self.cells.tolist()
        return {
            self.ids[job]: tuple(low + k * self.spacing for k in cells[job])
            if cells[job][0]
            else self.homes[self.ids[job]]
            for job in jobs
            if cells[job][0] != LIFTED
        }

    def placement(self) -> Placement:
        """Return the positions in the order of the input, less those of the lifted jobs."""
        points = self.points(range(len(self.ids)))
        ids = tuple(name for name in self.instance.ids if name in points)
        return Placement(ids, tuple(map(points.__getitem__, ids)))
