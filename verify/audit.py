"""Every way in which a placement can be wrong, and what it scores if it is not."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import SHOWN_DIGITS, rounded, spell
from ..model.placement import Placement
from ..model.result import Moment, Verdict, Violation
from ..model.space import Space, spell_point
from .clearance import WALL, Exact, Section, sections

MAX_SCALE = 10**60
"""Positions become integers over a common denominator, which is fast, unless it would exceed this."""
NAMES_SHOWN = 6


class Layout:
    """The jobs that have a position, with every coordinate multiplied by `scale`."""

    def __init__(self, instance: Instance, placement: Placement, space: Space) -> None:
        for entry, point in enumerate(placement.points):
            if len(point) != space.dimensions:
                raise InputError(
                    f"{placement.source.locate(entry)}the position has {len(point)} coordinate(s), but the problem has "
                    f"{space.dimensions} dimension(s); set --dimensions to match"
                )
        jobs = [job for job, name in enumerate(instance.ids) if name in placement.point_of]
        self.ids = [instance.ids[job] for job in jobs]
        self.arrivals = [instance.arrivals[job] for job in jobs]
        self.departures = [instance.departures[job] for job in jobs]
        coordinates = chain.from_iterable(map(placement.point_of.__getitem__, self.ids))
        self.scale, (low, high, *scaled) = _scaled([space.low, space.high, *coordinates])
        self.walls = low, high
        self.points = list(zip(*[iter(scaled)] * space.dimensions, strict=True))
        self.values = set(scaled)
        """Every coordinate that occurs."""

    def standing_at(self, values: set[Exact]) -> list[str]:
        """The jobs that have one of these coordinates."""
        jobs = zip(self.ids, self.points, strict=True) if values else ()
        return [name for name, point in jobs if not values.isdisjoint(point)]

    def sections(self) -> Iterator[Section]:
        return sections(self.arrivals, self.departures, self.points, self.walls)


def _scaled(values: list[Fraction]) -> tuple[int, list[Exact]]:
    scale, ratios = 1, [value.as_integer_ratio() for value in values]
    for denominator in {denominator for _, denominator in ratios}:
        scale = math.lcm(scale, denominator)
        if scale > MAX_SCALE:
            return 1, values
    return scale, [numerator * (scale // denominator) for numerator, denominator in ratios]


def audit(
    instance: Instance,
    placement: Placement,
    space: Space,
    bound: Fraction,
    depth: int | None = None,
    claimed: Fraction | None = None,
) -> Verdict:
    """Judge a placement. `bound` is only passed on to the verdict."""
    layout = Layout(instance, placement, space)
    fatal = [*_roll_call(instance, placement), *_outside(layout, placement, space)]
    objective, mean, tightest = _score(layout, instance.tick, space.dimensions)
    if tightest and tightest.clearance <= 0:  # as it is wherever two jobs clash
        fatal += _clashes(layout, instance, placement)
    if fatal:
        objective = mean = tightest = None
    others = [*_moved_pins(instance, placement), *_off_grid(layout, instance, placement, depth)]
    if claimed is not None and objective is not None and not _agrees(claimed, objective):
        message = f"the objective is {spell(objective, 15)}, not the claimed {spell(claimed, 15)}"
        others.append(Violation("claim", (), message))
    return Verdict(
        violations=(*fatal, *others), objective=objective, upper_bound=bound, mean_clearance=mean, tightest=tightest
    )


def _score(layout: Layout, tick: Fraction, dimensions: int) -> tuple[Fraction, Fraction | None, Moment | None]:
    total = area = busy = 0
    tightest = None
    for section in layout.sections():
        length, clearance = section.end - section.begin, section.clearance
        busy += length
        area += length * clearance
        total += length * clearance**dimensions
        if tightest is None or clearance < tightest.clearance:
            tightest = section
    if tightest is None:
        return Fraction(0), None, None
    jobs = tuple(layout.ids[job] for job in (tightest.job, tightest.neighbour) if job != WALL)
    moment = Moment(tightest.begin * tick, Fraction(tightest.clearance, layout.scale), jobs)
    return Fraction(total, layout.scale**dimensions) * tick, Fraction(area, busy * layout.scale), moment


def _agrees(claimed: Fraction, objective: Fraction) -> bool:
    """A claim may be the objective as a float, or rounded as the summary prints it or finer."""
    roundings = (Fraction(rounded(objective, digits)) for digits in range(SHOWN_DIGITS, 14))
    return abs(claimed - objective) * 10**13 <= objective or claimed in roundings


def _roll_call(instance: Instance, placement: Placement) -> Iterator[Violation]:
    if placement.ids == instance.ids:
        return
    for name in instance.ids:
        if name not in placement.point_of:
            yield Violation("missing", (name,), f"{name!r} has no position")
    for name, count in Counter(placement.ids).items():
        if name not in instance.index:
            yield Violation("unknown", (name,), f"{name!r} has a position but is not among the jobs")
        elif count > 1:
            yield Violation("duplicate", (name,), f"{name!r} is placed {count} times")


def _outside(layout: Layout, placement: Placement, space: Space) -> Iterator[Violation]:
    low, high = layout.walls
    for name in layout.standing_at({value for value in layout.values if not low < value < high}):
        where, walls = spell_point(placement.point_of[name]), f"{spell(space.low)} and {spell(space.high)}"
        yield Violation("outside", (name,), f"{name!r} at {where} is not strictly between the walls {walls}")


def _moved_pins(instance: Instance, placement: Placement) -> Iterator[Violation]:
    for name, pin in instance.pins.items():
        if (point := placement.point_of.get(name, pin)) != pin:
            yield Violation("pin", (name,), f"{name!r} is pinned at {spell_point(pin)} but is at {spell_point(point)}")


def _off_grid(layout: Layout, instance: Instance, placement: Placement, depth: int | None) -> Iterator[Violation]:
    if depth is None:
        return
    low, high = layout.walls
    for name in layout.standing_at({value for value in layout.values if (value - low) * 2**depth % (high - low)}):
        if name not in instance.pins:
            where = spell_point(placement.point_of[name])
            yield Violation("off-grid", (name,), f"{name!r} at {where} is not on the grid of depth {depth}")


def _clashes(layout: Layout, instance: Instance, placement: Placement) -> Iterator[Violation]:
    """One violation for each run of jobs that overlap at one position."""
    sharing = defaultdict(list)
    for job, point in enumerate(layout.points):
        if layout.arrivals[job] < layout.departures[job]:
            sharing[point].append(job)
    for jobs in sharing.values():
        for run in _overlapping_runs(layout, jobs) if len(jobs) > 1 else ():
            names = tuple(layout.ids[job] for job in run)
            listed = ", ".join(map(repr, names[: min(NAMES_SHOWN, len(names) - 1)]))
            rest = repr(names[-1]) if len(names) <= NAMES_SHOWN + 1 else f"{len(names) - NAMES_SHOWN} more"
            where, when = spell_point(placement.point_of[names[0]]), instance.spell_time(layout.arrivals[run[1]])
            yield Violation("clash", names, f"{listed} and {rest} share the position {where}, first at time {when}")


def _overlapping_runs(layout: Layout, jobs: list[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    end = -math.inf
    for job in sorted(jobs, key=layout.arrivals.__getitem__):
        if layout.arrivals[job] >= end:
            runs.append([])
        runs[-1].append(job)
        end = max(end, layout.departures[job])
    return [run for run in runs if len(run) > 1]
