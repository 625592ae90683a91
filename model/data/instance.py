"""The jobs to place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from .errors import InputError
from .numbers import MAX_MAGNITUDE, exact, spell
from .placement import Placement, Point
from .sections import Sections, sweep
from .source import Source
from .space import Space
from .wording import quoted

_NO_WIDTH = Fraction(0)
EPOCH = datetime(1970, 1, 1)
TimeKind = Literal["number", "date", "utc", "clock"]
Zone = tuple[Fraction | None, Fraction | None]
"""The low and the high end; None is the wall."""


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Jobs, each present during [arrival, departure). `read_jobs` makes one from a file or from Python data.

    Times are whole numbers of `tick`, which keeps them exact. Unless `time_kind` is "number" they count seconds:
    since 1970 on a wall clock ("date") or in UTC ("utc"), or since midnight ("clock").
    """

    ids: tuple[str, ...]
    arrivals: tuple[int, ...]
    departures: tuple[int, ...]
    tick: Fraction = field(default=Fraction(1), kw_only=True)
    pins: Mapping[str, Point] = field(default_factory=dict, kw_only=True)
    """Fixed positions by id, one coordinate per dimension, in the units of the range."""
    widths: Mapping[str, Fraction] = field(default_factory=dict, kw_only=True)
    """By id, in the units of the range. A job covers its position ± width / 2; one that is not listed is a point."""
    zones: Mapping[str, Zone] = field(default_factory=dict, kw_only=True)
    """By id, the stretch within which all of the job must lie."""
    priorities: Mapping[str, Fraction] = field(default_factory=dict, kw_only=True)
    """By id, what it costs to leave the job out. For one that is not listed, that is 1."""
    lines: Mapping[str, tuple[str, ...]] = field(default_factory=dict, kw_only=True)
    """By id, the names of the lines that the job may take. One that is not listed may take any."""
    preferred: Mapping[str, Fraction] = field(default_factory=dict, kw_only=True)
    """By id, the position on the line that the job would like."""
    time_kind: TimeKind = field(default="number", kw_only=True)
    source: Source = field(default_factory=Source, kw_only=True)

    def __post_init__(self) -> None:
        if not len(self.ids) == len(self.arrivals) == len(self.departures):
            raise InputError("ids, arrivals and departures differ in length; give one of each per job")
        kinds = {*map(type, self.arrivals), *map(type, self.departures)}
        if not kinds <= {int} or not {*map(type, self.ids)} <= {str} or self.tick <= 0:
            raise InputError(
                "an Instance holds text ids and whole numbers of a positive tick; use read_jobs to convert"
            )
        if len(self.index) < len(self.ids):
            job = next(job for job, name in enumerate(self.ids) if self.index[name] != job)
            where = self.source.locate(job, self.index[self.ids[job]])
            raise InputError(f"{where}the id {self.ids[job]!r} is repeated; give each job its own")
        for job, (arrival, departure) in enumerate(zip(self.arrivals, self.departures, strict=True)):
            if departure < arrival:
                where = self.source.locate(job)
                raise InputError(f"{where}job {self.ids[job]!r} departs before it arrives; correct its times")
        if self.ids and max(-min(self.arrivals), max(self.departures)) * self.tick >= MAX_MAGNITUDE:
            raise InputError(f"{self.source.locate()}a time is beyond {MAX_MAGNITUDE:.0e}; use a larger unit")
        if self.tick * MAX_MAGNITUDE**2 < 1:
            raise InputError(f"{self.source.locate()}the times have no common unit above 1e-120; round them")
        for rule, names in (
            ("pin", self.pins),
            ("width", self.widths),
            ("zone", self.zones),
            ("priority", self.priorities),
            ("line", self.lines),
            ("preferred position", self.preferred),
        ):
            for name in names:
                if name not in self.index:
                    raise InputError(f"the {rule} for {name!r} belongs to no job; check the id")
        self._check_widths_and_zones()

    def _check_widths_and_zones(self) -> None:
        """Validate the widths and the zones, which a caller may give as any numbers, and keep them as fractions."""
        widths = {name: exact(width, f"the width of {name!r}") for name, width in self.widths.items()}
        for name, width in widths.items():
            if width.numerator < 0:
                raise InputError(f"{self.locate(name)}the width of {name!r} is {spell(width)}; give 0 or more")
        zones = {}
        for name, zone in self.zones.items():
            if not isinstance(zone, tuple | list) or len(zone) != 2:
                raise InputError(f"the zone of {name!r} is {zone!r}; give (low, high), with None for a wall")
            low, high = (None if end is None else exact(end, f"an end of the zone of {name!r}") for end in zone)
            if low is not None and high is not None and high < low:
                raise InputError(
                    f"{self.locate(name)}the zone of {name!r} runs from {spell(low)} to {spell(high)}; "
                    "give the lower end first"
                )
            zones[name] = low, high
        object.__setattr__(self, "widths", widths)
        object.__setattr__(self, "zones", zones)
        preferred = {name: exact(at, f"the preferred position of {name!r}") for name, at in self.preferred.items()}
        object.__setattr__(self, "preferred", preferred)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Instance of {len(self)} jobs>"

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each id's place in the input order."""
        return {name: job for job, name in enumerate(self.ids)}

    @cached_property
    def sections(self) -> Sections:
        return sweep(self.arrivals, self.departures)

    @cached_property
    def has_widths(self) -> bool:
        return any(self.widths.values())

    @cached_property
    def names(self) -> Mapping[str, str]:
        """By id, the job's name, where the input has a column of names that does not serve as the ids."""
        columns, rows = self.source.roles.get("name"), self.source.rows
        return {job: row[columns[0]].strip() for job, row in zip(self.ids, rows, strict=False)} if columns else {}

    @property
    def clock(self) -> tzinfo | None:
        """The zone in which times are told, or None if they have none."""
        return self.source.clock or (UTC if self.time_kind == "utc" else None)

    @property
    def is_numbered(self) -> bool:
        """Whether the ids only count the input's rows, and so mean other jobs in a list of another order."""
        return bool(self.source.rows) and "id" not in self.source.roles

    def label(self, job: str) -> str:
        """Return how a message speaks of the job: "'Aurora'", or "'3' (Heron)" if it has a name beside its id."""
        return f"{job!r} ({quoted(name)[1:-1]})" if (name := self.names.get(job)) else repr(job)

    def only(self, ids: Sequence[str]) -> "Instance":
        """Return the instance of these jobs alone, in this order."""
        jobs = [self.index[name] for name in ids]
        rules: dict[str, Any] = {
            rule: getattr(self, rule) for rule in ("pins", "widths", "zones", "priorities", "lines", "preferred")
        }
        return replace(
            self,
            ids=tuple(ids),
            arrivals=tuple(self.arrivals[job] for job in jobs),
            departures=tuple(self.departures[job] for job in jobs),
            source=self.source.only(jobs),
            **{rule: {name: given[name] for name in ids if name in given} for rule, given in rules.items()},
        )

    def pinned_at(self, placement: Placement) -> "Instance":
        """Return the instance with these jobs pinned where they stand, on their lines too."""
        lines = {name: (placement.lines[name],) for name in placement.ids if name in placement.lines}
        return replace(self, pins={**self.pins, **placement.point_of}, lines={**self.lines, **lines})

    @property
    def has_preferences(self) -> bool:
        """Whether preferred positions are given, even if only by a column that is empty."""
        return bool(self.preferred) or "preferred" in self.source.roles

    def width_of(self, name: str) -> Fraction:
        return self.widths.get(name, _NO_WIDTH)

    def zone_of(self, name: str, space: Space) -> tuple[Fraction, Fraction]:
        """Return the part of the job's zone that lies between the walls."""
        low, high = self.zones.get(name, (None, None))
        return space.low if low is None else max(low, space.low), space.high if high is None else min(high, space.high)

    def lines_of(self, name: str, space: Space) -> tuple[str, ...]:
        return self.lines.get(name) or space.line_names

    def locate(self, *names: str) -> str:
        """Return the opening of a message about these jobs, such as "jobs.csv, row 4: "."""
        return self.source.locate(*map(self.index.__getitem__, names))

    def spell_time(self, ticks: int) -> str:
        """Return a moment as a person would write it, on the jobs' own clock, and so that it reads back the same."""
        value = ticks * self.tick
        if self.time_kind == "number" or not -6e10 < value < 2.5e11:  # the years that datetime knows
            return spell(value, 15)
        moment = EPOCH + timedelta(microseconds=round(value * 10**6))
        moment, zone = _on_clock(moment, self.clock)
        time = moment.time().isoformat("auto" if value % 60 else "minutes") + zone
        if self.time_kind == "clock":
            days = (moment - EPOCH).days
            return f"{time} on day {days + 1}" if days else time
        return f"{moment.date()} {time}"

    def spell_moment(self, ticks: int) -> str:
        """Return a moment for use in a sentence, where a bare number would not read as a time."""
        return ("time " if self.time_kind == "number" else "") + self.spell_time(ticks)


def _on_clock(moment: datetime, clock: tzinfo | None) -> tuple[datetime, str]:
    """Return what the clock shows at a moment in UTC, and the mark that says which clock it is."""
    if clock is None:
        return moment, ""
    local = moment.replace(tzinfo=UTC).astimezone(clock)
    offset = f"{local:%z}"
    if clock is UTC or offset[5:]:  # a town's mean time of long ago has seconds, which no flag would read
        return moment, " UTC"
    return local.replace(tzinfo=None), f"{offset[:3]}:{offset[3:]}"
