"""What a picture shows: the verifier's findings, in the coordinates of the axes."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..model.data.placement import Point, Position
from ..model.data.result import Violation
from ..model.data.sections import Floats, Ints
from ..model.integer.lengths import even_ceilings
from ..verify.clearance import WALL, Section
from ..verify.layout import Layout
from .bands import Band, LineAxis
from .looks import LOOKS, Kind
from .scales import Scale, position_scale, time_scale
from .subject import Subject
from .waiting_area import MARGIN, WaitingArea, waiting_area


class Mark(NamedTuple):
    """A job as it is drawn. One with no position stands in the waiting area."""

    id: str
    name: str
    """Empty if the job has only its id."""
    kind: Kind
    point: tuple[float, ...]
    begin: float
    end: float
    half: float
    """Half of its width."""
    has_namesake: bool = False

    @property
    def caption(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id

    @property
    def label(self) -> str:
        """The shortest text that tells it from every other job."""
        return self.caption if self.has_namesake else self.name or self.id


class NowLine(NamedTuple):
    """The line that marks the present time."""

    time: float
    label: str
    in_span: bool
    """False if the time lies outside the plan's span, so that the line stands at that end of it."""


class Scene:
    """The marks to draw, and for each section its times, clearance and ceiling."""

    def __init__(self, subject: Subject, time: Scale | None = None) -> None:
        instance, placement, space, verdict = subject.instance, subject.placement, subject.space, subject.verdict
        self.subject = subject
        self.names = {job: name for job, name in instance.names.items() if name and name != job}
        self._name_counts = Counter(self.names.get(job, job) for job in instance.ids) if self.names else Counter()
        self.instance, self.placement, self.space, self.verdict = instance, placement, space, verdict
        layout = Layout(instance, placement, space)
        unplaced = [job for job in instance.ids if job not in placement.point_of]
        waiting = waiting_area(instance, unplaced, space.dimensions)
        self._lines = LineAxis(space)
        self._axis = axis = self._lines.space
        self.time, self.position = time or time_scale(instance), position_scale(axis)
        self.violations = sorted(verdict.violations, key=lambda violation: violation.kind != "clash")
        """Clashes come first."""
        self.walls = self.position(axis.low), self.position(axis.high)
        self.bands = self._lines.bands or [Band("", *self.walls, self.walls[0])]
        self.position_limits = self.position(axis.from_unit(waiting.edge)), self.position(axis.from_unit(1 + MARGIN))
        self.time_limits = self._time_limits()
        self.now = None if subject.now is None else self._now_line(subject.now / instance.tick)
        self._reach = self.position(axis.from_unit(-MARGIN / 2)), self.position(axis.from_unit(1 + MARGIN / 2))
        self.least = float(min(space.min_clearance, space.extent))
        lines = ((job, self.own_line(job)) for job in instance.zones)
        zones = ((job, self._shown(instance.zone_of(job, space.on(line)), line)) for job, line in lines)
        self.zones = {job: zone for job, zone in zones if zone not in [band[1:3] for band in self.bands]}
        self.moved = [*(subject.moves or ())]
        self.origins = {
            job: self._shown(at, subject.origins.lines.get(job)) for job, at in subject.origins.point_of.items()
        }
        """Where each job that moved stood before, as far as that is known."""

        kinds = self._kinds()
        self.marks = [self._mark(job, kinds.get(job, "job"), placement.point_of[job]) for job in layout.ids]
        """In the layout's order, so that a section's `job` and `neighbour` index them; then those that it lacks."""
        self.marks += [*self._waiting(waiting), *self._repeated()]
        self.index = {mark.id: k for k, mark in reversed([*enumerate(self.marks)])}
        """Each job's first mark."""

        self.sections, self._line_of = list(layout.sections()), np.array(layout.line_of, int)
        self.begins = np.array([self.time(section.begin) for section in self.sections])
        self.ends = np.array([self.time(section.end) for section in self.sections])
        self.loads = np.array([section.load for section in self.sections], int)
        self.clearances = np.array([float(max(section.clearance, 0) / layout.scale) for section in self.sections])
        self.ceilings = even_ceilings(instance.only(layout.ids) if unplaced else instance, space)
        self.broken = np.array([_breaks_a_rule(section, layout) for section in self.sections], bool)
        """Whether each section's clearance is less than is allowed."""

    @property
    def peak(self) -> int:
        """The most jobs that are present at once, without those that are left out."""
        return int(self.loads.max(initial=0)) if self.subject.left_out else self.instance.sections.peak

    @property
    def lengths(self) -> Floats:
        return self.ends - self.begins

    def score(self, clearances: Floats) -> Floats:
        """Return what each section would add to the objective with these clearances, up to a common factor."""
        return self.lengths * clearances**self.space.dimensions

    def caption(self, job: str) -> str:
        """Return the job's id, after its name if it has one."""
        return self.marks[self.index[job]].caption if job in self.index else job

    def own_line(self, job: str) -> str | None:
        """Return the line in whose marks the job's zone and preferred position are, if there are several lines."""
        return self.instance.lines_of(job, self.space)[0] if self.space.lines else None

    def preferred_place(self, job: str) -> float:
        """Return the job's preferred position on the axis."""
        return self._shown(self.instance.preferred[job], self.own_line(job))[0]

    def during(self, mark: Mark, section: int) -> bool:
        return max(mark.begin, self.begins[section]) < min(mark.end, self.ends[section])

    def starting_mark(self, violation: Violation) -> Mark | None:
        """Return the job on whose arrival the violation begins: the second of several. None if it names no job."""
        marks = [self.marks[self.index[job]] for job in violation.jobs[:2] if job in self.index]
        return marks[-1] if marks else None

    def binding_marks(self, section: int) -> list[int]:
        """Return the jobs that set a section's clearance: two, one with a wall, or none if it is an empty line."""
        return [job for job in (self.sections[section].job, self.sections[section].neighbour) if job != WALL]

    def binding_corners(self) -> Floats:
        """Return, for each section, the low corner of the box, one clearance wide, between its closest pair."""
        dimensions, sides = self.space.dimensions, self.clearances[:, None]
        points = np.array([mark.point for mark in self.marks]).reshape(-1, dimensions)
        halves = np.array([*(mark.half for mark in self.marks), 0])[:, None]  # the last is the walls'
        jobs = np.array([section.job for section in self.sections], int)
        neighbours = np.array([section.neighbour for section in self.sections], int)
        centres = points[jobs]
        walls = np.array([band[1:3] for band in self.bands])
        own = walls[self._line_of[jobs]]
        to_walls = np.hstack([centres - own[:, :1], own[:, 1:] - centres])
        outward = np.vstack([-np.eye(dimensions), np.eye(dimensions)])[to_walls.argmin(axis=1)]
        others = np.where(neighbours[:, None] == WALL, centres + outward * (sides + halves[jobs]), points[neighbours])
        corners = (centres + others + np.sign(others - centres) * (halves[jobs] - halves[neighbours]) - sides) / 2
        return np.where(jobs[:, None] == WALL, self._empty_lines(jobs, walls)[:, None], corners)

    def _empty_lines(self, jobs: Ints, walls: Floats) -> Floats:
        """Return the low wall of a shortest line that is empty, for each section whose clearance is all of one."""
        lows, placed = np.zeros(len(jobs)), self.marks[: len(self._line_of)]
        if (jobs == WALL).any():
            begins, ends = np.array([(mark.begin, mark.end) for mark in placed]).T
            for line in np.argsort(walls[:, 0] - walls[:, 1]).tolist():
                came, went = (
                    np.sort(t[self._line_of == line]).searchsorted(self.begins, "right") for t in (begins, ends)
                )
                lows[came == went] = walls[line, 0]
        return lows

    def _time_limits(self) -> tuple[float, float]:
        first, last = min(self.instance.arrivals, default=0), max(self.instance.departures, default=0)
        begin, end = self.time(first), self.time(last)
        margin = (end - begin) / 60 or 1
        return begin - margin, end + margin

    def _now_line(self, ticks: Fraction) -> NowLine:
        """Return the line for the present time."""
        instance = self.instance
        first, last = min(instance.arrivals, default=0), max(instance.departures, default=0)
        where = ", before the plan" if ticks < first else ", after the plan" if ticks > last else ""
        when = instance.spell_time(ticks)  # pyright: ignore[reportArgumentType]
        return NowLine(self.time(min(max(ticks, first), last)), f"now: {when}{where}", not where)

    def _kinds(self) -> dict[str, Kind]:
        """Return the kind of every job that is not an ordinary one."""
        jobs: dict[str, list[str]] = {"moved": self.moved, "pinned": [*self.instance.pins]}
        for violation in self.violations:
            jobs.setdefault(violation.kind, []).extend(violation.jobs)
        return {job: kind for kind in LOOKS for job in jobs.get(kind, ())}

    def _shown(self, position: Position, line: str | None = None) -> tuple[float, ...]:
        """Return the coordinates on the axes, brought in as far as the margins if they lie beyond."""
        point, (low, high) = position if isinstance(position, tuple) else (position,), self._reach
        point = tuple(self._lines.place(mark, line) for mark in point) if line else point
        try:
            return tuple([min(max(self.position(coordinate), low), high) for coordinate in point])
        except OverflowError:
            low, high = self._axis.from_unit(-MARGIN), self._axis.from_unit(1 + MARGIN)
            return self._shown(tuple(min(max(coordinate, low), high) for coordinate in point))

    def _mark(self, job: str, kind: Kind, point: Point) -> Mark:
        instance, row, width = self.instance, self.instance.index[job], self.instance.widths.get(job)
        half = float(min(width, 4 * self.space.extent)) / 2 if width else 0
        begin, end = self.time(instance.arrivals[row]), self.time(instance.departures[row])
        name = self.names.get(job, "")
        shown = self._shown(point, self.placement.lines.get(job))
        return Mark(job, name, kind, shown, begin, end, half, self._name_counts.get(name, 0) > 1)

    def _waiting(self, area: WaitingArea) -> Iterator[Mark]:
        """Yield the jobs that have no position."""
        left_out, half = set(self.subject.left_out), float(area.half * self._axis.extent)
        shown = {
            shares: tuple(self.position(self._axis.from_unit(share)) for share in shares)
            for shares in {*area.points.values()}
        }
        for job, shares in area.points.items():
            mark = self._mark(job, "left-out" if job in left_out else "missing", ())
            yield mark._replace(point=shown[shares], half=half)

    def _repeated(self) -> Iterator[Mark]:
        """Yield the other positions of the jobs that have several."""
        placement = self.placement
        if len(placement.point_of) < len(placement.ids):
            for job, point in zip(placement.ids, placement.points, strict=True):
                if job in self.instance.index and point != placement.point_of[job]:
                    yield self._mark(job, "duplicate", point)


def _breaks_a_rule(section: Section, layout: Layout) -> bool:
    """Return whether the clearance is too small. Edges may touch, but a point may not touch a point or a wall."""
    if section.clearance or layout.least:
        return section.clearance < layout.least
    return not any(layout.halves[job] for job in (section.job, section.neighbour) if job != WALL)
