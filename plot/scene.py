"""What a picture shows: the verifier's findings, in the coordinates of the axes."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..model.data.placement import Point, Position
from ..model.data.result import Violation
from ..model.data.sections import Floats, spread, sum_present, sweep
from ..verify.clearance import WALL, Section
from ..verify.layout import Layout
from .looks import LOOKS, Kind
from .scales import Scale, position_scale, time_scale
from .subject import Subject

MARGIN = Fraction(1, 20)
"""The share of the range that is shown beyond each wall. A job farther out is drawn within it."""


class Mark(NamedTuple):
    """A job as it is drawn. One with no position stands in the margin."""

    name: str
    kind: Kind
    point: tuple[float, ...]
    begin: float
    end: float
    half: float
    """Half of its width."""


class Scene:
    """The marks to draw, and for each section its times, clearance and ceiling."""

    def __init__(self, subject: Subject, time: Scale | None = None) -> None:
        instance, placement, space, verdict, moves = subject
        self.instance, self.placement, self.space, self.verdict, self.moves = subject
        self.time, self.position = time or time_scale(instance), position_scale(space)
        self.violations = sorted(verdict.violations, key=lambda violation: violation.kind != "clash")
        """Clashes come first, since they are what a picture shows best."""
        self.walls = self.position(space.low), self.position(space.high)
        self.position_limits = self.position(space.from_unit(-MARGIN)), self.position(space.from_unit(1 + MARGIN))
        self.time_limits = self._time_limits()
        self._reach = self.position(space.from_unit(-MARGIN / 2)), self.position(space.from_unit(1 + MARGIN / 2))
        self.least = float(min(space.min_clearance, space.extent))
        zones = ((name, self._shown(instance.zone_of(name, space))) for name in instance.zones)
        self.zones = {name: zone for name, zone in zones if zone != self.walls}
        self.origins = {move.id: self._shown(move.before) for move in moves or () if move.id in instance.index}
        """Where each job that moved stood before."""

        layout, kinds = Layout(instance, placement, space), self._kinds()
        self.marks = [self._mark(name, kinds.get(name, "job"), placement.point_of[name]) for name in layout.ids]
        """In the layout's order, so that a section's `job` and `neighbour` index them; then those that it lacks."""
        self.marks += self._missing_and_repeated()
        self.index = {mark.name: k for k, mark in reversed([*enumerate(self.marks)])}
        """Each job's first mark."""

        self.sections = list(layout.sections())
        self.begins = np.array([self.time(section.begin) for section in self.sections])
        self.ends = np.array([self.time(section.end) for section in self.sections])
        self.loads = np.array([section.load for section in self.sections], int)
        self.clearances = np.array([float(max(section.clearance, 0) / layout.scale) for section in self.sections])
        self.ceilings = _free_room(layout) / spread(self.loads, space.dimensions)
        self.broken = np.array([_breaks_a_rule(section, layout) for section in self.sections], bool)
        """Whether each section's clearance is less than is allowed."""

    @property
    def lengths(self) -> Floats:
        return self.ends - self.begins

    def score(self, clearances: Floats) -> Floats:
        """Return what each section would add to the objective with these clearances, up to a common factor."""
        return self.lengths * clearances**self.space.dimensions

    def share_of_ceiling(self) -> float | None:
        """Return the objective divided by that of the ceilings, or None if that is zero."""
        ceiling = self.score(self.ceilings).sum()
        return float(self.score(self.clearances).sum() / ceiling) if ceiling else None

    def during(self, mark: Mark, section: int) -> bool:
        return max(mark.begin, self.begins[section]) < min(mark.end, self.ends[section])

    def onset(self, violation: Violation) -> Mark | None:
        """Return the job on whose arrival the violation begins: the second of several. None if it names no job."""
        marks = [self.marks[self.index[name]] for name in violation.jobs[:2] if name in self.index]
        return marks[-1] if marks else None

    def binding_marks(self, section: int) -> list[int]:
        """Return the two jobs that set a section's clearance, or the one that does so with a wall."""
        return [job for job in (self.sections[section].job, self.sections[section].neighbour) if job != WALL]

    def binding_corners(self) -> Floats:
        """Return, for each section, the low corner of the box, one clearance wide, that fills its smallest gap."""
        dimensions, sides = self.space.dimensions, self.clearances[:, None]
        points = np.array([mark.point for mark in self.marks]).reshape(-1, dimensions)
        halves = np.array([*(mark.half for mark in self.marks), 0])[:, None]  # the last is the walls'
        jobs = np.array([section.job for section in self.sections], int)
        neighbours = np.array([section.neighbour for section in self.sections], int)
        centres = points[jobs]
        to_walls = np.hstack([centres - self.walls[0], self.walls[1] - centres])
        outward = np.vstack([-np.eye(dimensions), np.eye(dimensions)])[to_walls.argmin(axis=1)]
        others = np.where(neighbours[:, None] == WALL, centres + outward * (sides + halves[jobs]), points[neighbours])
        return (centres + others + np.sign(others - centres) * (halves[jobs] - halves[neighbours]) - sides) / 2

    def _time_limits(self) -> tuple[float, float]:
        first, last = min(self.instance.arrivals, default=0), max(self.instance.departures, default=0)
        begin, end = self.time(first), self.time(last)
        margin = (end - begin) / 60 or 1
        return begin - margin, end + margin

    def _kinds(self) -> dict[str, Kind]:
        """Return the kind of every job that is not an ordinary one."""
        names: dict[str, list[str]] = {"moved": [*self.origins], "pinned": [*self.instance.pins]}
        for violation in self.violations:
            names.setdefault(violation.kind, []).extend(violation.jobs)
        return {name: kind for kind in LOOKS for name in names.get(kind, ())}

    def _shown(self, position: Position) -> tuple[float, ...]:
        """Return the coordinates on the axes, brought in as far as the margins if they lie beyond."""
        point, (low, high) = position if isinstance(position, tuple) else (position,), self._reach
        try:
            return tuple([min(max(self.position(coordinate), low), high) for coordinate in point])
        except OverflowError:
            low, high = self.space.from_unit(-MARGIN), self.space.from_unit(1 + MARGIN)
            return self._shown(tuple(min(max(coordinate, low), high) for coordinate in point))

    def _mark(self, name: str, kind: Kind, point: Point) -> Mark:
        instance, job, width = self.instance, self.instance.index[name], self.instance.widths.get(name)
        half = float(min(width, 4 * self.space.extent)) / 2 if width else 0
        begin, end = self.time(instance.arrivals[job]), self.time(instance.departures[job])
        return Mark(name, kind, self._shown(point), begin, end, half)

    def _missing_and_repeated(self) -> Iterator[Mark]:
        """Yield the jobs with no position, and the other positions of those with several."""
        placement, in_margin = self.placement, (self.space.from_unit(-MARGIN),) * self.space.dimensions
        if placement.ids == self.instance.ids:
            return
        for name in self.instance.ids:
            if name not in placement.point_of:
                yield self._mark(name, "missing", in_margin)._replace(half=0)
        for name, point in zip(placement.ids, placement.points, strict=True):
            if name in self.instance.index and point != placement.point_of[name]:
                yield self._mark(name, "duplicate", point)


def _free_room(layout: Layout) -> Floats | float:
    """Return, for each section, the range less the widths of the jobs present."""
    if not layout.instance.has_widths:
        return float(layout.space.extent)
    sections, (low, high) = sweep(layout.arrivals, layout.departures), layout.walls
    taken = 2 * sum_present(sections.first, sections.last, np.array(layout.halves, object), len(sections))
    return (np.maximum(high - low - taken, 0) / layout.scale).astype(float)


def _breaks_a_rule(section: Section, layout: Layout) -> bool:
    """Return whether the clearance is too small. Edges may touch, but a point may not touch a point or a wall."""
    if section.clearance or layout.least:
        return section.clearance < layout.least
    return not any(layout.halves[job] for job in (section.job, section.neighbour) if job != WALL)
