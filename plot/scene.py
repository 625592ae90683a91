"""What a picture shows: the verifier's findings, in the coordinates of the axes."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from ..model.instance import Instance
from ..model.placement import Placement, Point
from ..model.sections import Floats, spread
from ..model.space import Space
from ..verify.audit import Layout, audit
from ..verify.clearance import WALL
from .scales import position_ruler, time_ruler

Kind = Literal["job", "pinned", "clash", "outside", "duplicate", "pin", "missing"]
"""An ordinary job, a pinned one, or the kind of violation that it has a part in."""
MARGIN = Fraction(1, 20)
"""The share of the range that is shown beyond each wall. A job farther out is drawn within it."""


class Mark(NamedTuple):
    """A job at a point. One with no position stands in the margin."""

    name: str
    kind: Kind
    point: tuple[float, ...]
    begin: float
    end: float


class Scene:
    """The marks to draw, and for each section its times, clearance and ceiling."""

    def __init__(self, instance: Instance, placement: Placement, space: Space) -> None:
        self.instance, self.space = instance, space
        self.time, self.position = time_ruler(instance), position_ruler(space)
        self.verdict = audit(instance, placement, space, bound=Fraction(0))
        self.violations = sorted(self.verdict.violations, key=lambda violation: violation.kind != "clash")
        """Clashes first, since they are what a picture shows best."""
        self.walls = self.position(space.low), self.position(space.high)
        self.position_limits = self.position(space.from_unit(-MARGIN)), self.position(space.from_unit(1 + MARGIN))
        self.time_limits = self._time_limits()
        self._reach = space.from_unit(-MARGIN / 2), space.from_unit(1 + MARGIN / 2)

        layout = Layout(instance, placement, space)
        faults: dict[str, Kind] = {
            name: violation.kind
            for violation in reversed(self.violations)  # a job with several shows the first
            if violation.kind in ("clash", "outside", "duplicate", "pin")
            for name in violation.jobs
        }
        self.marks = [
            self._mark(name, faults.get(name, "pinned" if name in instance.pins else "job"), placement.point_of[name])
            for name in layout.ids
        ]
        """In the layout's order, so that a section's `job` and `neighbour` index them; then the strays."""
        self.marks += self._strays(placement)

        self.sections = list(layout.sections())
        self.begins = np.array([self.time(section.begin) for section in self.sections])
        self.ends = np.array([self.time(section.end) for section in self.sections])
        self.loads = np.array([section.load for section in self.sections])
        self.clearances = np.array([float(max(section.clearance, 0) / layout.scale) for section in self.sections])
        self.ceilings = float(space.extent) / spread(self.loads, space.dimensions)

    @property
    def lengths(self) -> Floats:
        return self.ends - self.begins

    def score(self, clearances: Floats) -> Floats:
        """What each section would add to the objective with these clearances, up to a common factor."""
        return self.lengths * clearances**self.space.dimensions

    def during(self, mark: Mark, section: int) -> bool:
        return max(mark.begin, self.begins[section]) < min(mark.end, self.ends[section])

    def binding_names(self, section: int) -> set[str]:
        """The two jobs that set a section's clearance, or the one that does so with a wall."""
        jobs = self.sections[section].job, self.sections[section].neighbour
        return {self.marks[job].name for job in jobs if job != WALL}

    def binding_corners(self) -> Floats:
        """For each section, the low corner of the box, one clearance wide, that just fits where the clearance binds."""
        points = np.array([mark.point for mark in self.marks]).reshape(-1, self.space.dimensions)
        jobs = points[[section.job for section in self.sections]]
        neighbours = np.array([section.neighbour for section in self.sections], int)
        to_walls = np.hstack([jobs - self.walls[0], self.walls[1] - jobs])
        outward = np.vstack([-np.eye(self.space.dimensions), np.eye(self.space.dimensions)])[to_walls.argmin(axis=1)]
        sides = self.clearances[:, None]
        others = np.where(neighbours[:, None] == WALL, jobs + outward * sides, points[neighbours])
        return (jobs + others - sides) / 2

    def _time_limits(self) -> tuple[float, float]:
        first, last = min(self.instance.arrivals, default=0), max(self.instance.departures, default=0)
        begin, end = self.time(first), self.time(last)
        margin = (end - begin) / 60 or 1
        return begin - margin, end + margin

    def _mark(self, name: str, kind: Kind, point: Point) -> Mark:
        job, (low, high) = self.instance.index[name], self._reach
        shown = tuple(self.position(min(max(coordinate, low), high)) for coordinate in point)
        return Mark(name, kind, shown, self.time(self.instance.arrivals[job]), self.time(self.instance.departures[job]))

    def _strays(self, placement: Placement) -> Iterator[Mark]:
        """What the layout leaves out: jobs with no position, and the other positions of those with several."""
        for name in self.instance.ids:
            if name not in placement.point_of:
                yield self._mark(name, "missing", (self._reach[0],) * self.space.dimensions)
        for name, point in zip(placement.ids, placement.points, strict=True):
            if name in self.instance.index and point != placement.point_of[name]:
                yield self._mark(name, "duplicate", point)
