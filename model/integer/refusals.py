"""The refusals that need no search: of jobs that have no position even alone, and of pins that break a rule."""

import itertools
from bisect import bisect_left
from collections.abc import Container, Iterator
from fractions import Fraction
from heapq import heappop, heappush

from ..data.errors import InfeasibleError, InputError
from ..data.instance import Instance
from ..data.messages import Message
from ..data.numbers import spell
from ..data.rule_checks import check_dimensions
from ..data.sections import Ints
from ..data.space import Space, spell_point
from .grid import Grid
from .lengths import Lengths

CLOSING_AN_END = Message(
    "To close an end of the range for a while, give the jobs of that time a zone with {low_column} or "
    "{high_column}, or use {constraints} as in the manual's recipe closed_end.py"
)
LEAVE_OUT = Message("give {leave_out:True} to place as many jobs as fit")
"""The last remedy in every message that says that jobs do not fit, or may not."""


def check_shapes(instance: Instance, space: Space) -> None:
    """Raise `InputError` for a width, a zone or a pin that does not suit the number of dimensions."""
    check_dimensions(instance, space)
    for name, pin in instance.pins.items():
        if len(pin) != space.dimensions:
            raise InputError(
                f"{instance.locate(name)}the pin of {instance.label(name)} has {len(pin)} coordinate(s), but the "
                f"problem has {space.dimensions} dimension(s); "
                + Message("use a pin column on the line, and pin_x and pin_y with {dimensions:2}")
            )


def check_lengths(instance: Instance, space: Space, exact: Lengths, pinned: Ints) -> None:
    """Raise `InputError` for a job that is wider than its zone, or for one of the `pinned` jobs that breaks a rule."""
    # A centre must be strictly between the walls, so a zone that is a single point of a wall is too narrow.
    too_wide = (exact.highs - exact.lows < 2 * exact.halves) | (exact.highs <= 0) | (exact.lows >= exact.size)
    if too_wide.any():
        raise _too_wide(instance, space, instance.ids[too_wide.argmax()])
    if not len(pinned):
        return
    if len(misplaced := pinned[~exact.allows_points(space.min_clearance)[pinned]]):
        raise _misplaced_pin(instance, space, instance.ids[misplaced[0]])
    if instance.has_widths or space.min_clearance:
        jobs = sorted(pinned[exact.is_present[pinned]].tolist(), key=instance.arrivals.__getitem__)
        points, halves, least = exact.points.tolist(), exact.halves.tolist(), exact.least(space.min_clearance)
        pairs = _neighbours(instance, jobs, points) if space.dimensions == 1 else _nearby(instance, jobs, points, least)
        for one, other in pairs:
            distance = max(abs(a - b) for a, b in zip(points[one], points[other], strict=True))
            if (clearance := distance - halves[one] - halves[other]) < least:
                raise _close_pins(instance, instance.ids[one], instance.ids[other], Fraction(clearance, exact.scale))


def closure_notices(instance: Instance, space: Space, start: Container[str] | None) -> Iterator[str]:
    """Yield a notice if a pinned job touches a wall. It is often meant to close an end, but it makes the score 0."""
    for name, (centre, *_) in instance.pins.items() if instance.has_widths else ():
        half = instance.width_of(name) / 2
        is_new = start is None or name not in start
        if is_new and (centre - half == space.low or centre + half == space.high):
            label = instance.label(name)
            yield f"{label} is pinned against a wall, so the clearance is 0 while it stays. " + CLOSING_AN_END
            return


def no_position(instance: Instance, space: Space, grid: Grid, name: str) -> ValueError:
    """Return the error that says why a job has no position on the grid, even alone."""
    (low, high), width, job = instance.zone_of(name, space), instance.width_of(name), instance.index[name]
    clearance = space.min_clearance * (instance.arrivals[job] < instance.departures[job])
    low, high = max(low, space.low + clearance), min(high, space.high - clearance)
    where, time = instance.locate(name), instance.arrivals[job] * instance.tick
    if high - low < width:
        return InfeasibleError(
            f"{where}{instance.label(name)} cannot keep {spell(clearance)} from the walls even alone: it needs "
            f"{spell(width - high + low)} more",
            remedies=[Message("lower {min_clearance}"), LEAVE_OUT],
            jobs=[name],
            time=time,
        )
    fault = (
        f"{where}the centre of {instance.label(name)} must lie from {spell(low + width / 2)} to "
        f"{spell(high - width / 2)}, where the grid of {grid.name} has no position"
    )
    if space.step and not space.is_step_default:
        return InputError(fault, remedies=[Message("use a smaller {step}"), "pin it"])
    return InfeasibleError(
        fault, remedies=[Message("use a larger {depth}"), "pin it", LEAVE_OUT], jobs=[name], time=time
    )


def _neighbours(instance: Instance, jobs: list[int], points: list[list[int]]) -> Iterator[tuple[int, int]]:
    """Yield each job, in order of arrival, after each of the two that stand next to it on the line when it arrives."""
    present: list[tuple[int, int]] = []
    leaving: list[tuple[int, int]] = []
    for job in jobs:
        while leaving and leaving[0][0] <= instance.arrivals[job]:
            gone = heappop(leaving)[1]
            del present[bisect_left(present, (points[gone][0], gone))]
        place = bisect_left(present, entry := (points[job][0], job))
        for _, other in present[max(place - 1, 0) : place + 1]:
            yield other, job
        present.insert(place, entry)
        heappush(leaving, (instance.departures[job], job))


def _nearby(
    instance: Instance, jobs: list[int], points: list[list[int]], least: int | Fraction
) -> Iterator[tuple[int, int]]:
    """Yield each job, in order of arrival, after each that may be too close to it in the square when it arrives.

    Cells as wide as the least clearance hold one job at a time, up to the first pair that is too close.
    """
    latest: dict[tuple[int, ...], int] = {}
    for job in jobs:
        x, y = (coordinate // least for coordinate in points[job])
        for other in map(latest.get, itertools.product((x - 1, x, x + 1), (y - 1, y, y + 1))):
            if other is not None and instance.departures[other] > instance.arrivals[job]:
                yield other, job
        latest[x, y] = job


def _too_wide(instance: Instance, space: Space, name: str) -> InputError:
    (low, high), has_zone = instance.zone_of(name, space), name in instance.zones
    return InputError(
        f"{instance.locate(name)}{instance.label(name)} is {spell(instance.width_of(name))} wide, but "
        f"{'its zone' if has_zone else 'the range'} has room only from {spell(low)} to {spell(high)}",
        remedies=[
            f"correct its width{' or its zone' * has_zone}",
            Message("give the walls with {range:LOW HIGH}"),
            LEAVE_OUT,
        ],
    )


def _misplaced_pin(instance: Instance, space: Space, name: str) -> InputError:
    pin, half = instance.pins[name], instance.width_of(name) / 2
    (low, high), first, last = instance.zone_of(name, space), min(pin) - half, max(pin) + half
    to_wall = min(first - space.low, space.high - last)
    if not space.holds(pin) or to_wall < 0:
        walls, part = spell_point((space.low, space.high)), "with an edge " * space.holds(pin)
        fault = part + Message("outside the walls {}; correct the pin, or give the walls with {range:LOW HIGH}", walls)
    elif first < low or last > high:
        fault = f"which is not wholly within its zone, {spell(low)} to {spell(high)}; correct the pin or the zone"
    else:
        fault = f"only {spell(to_wall, 15)} from a wall; " + Message("move the pin, or lower {min_clearance}")
        fault += (". " + CLOSING_AN_END) * (to_wall == 0)
    return InputError(f"{instance.locate(name)}{instance.label(name)} is pinned at {spell_point(pin)}, " + fault)


def _close_pins(instance: Instance, one: str, other: str, clearance: Fraction) -> InputError:
    fault = f"overlap by {spell(-clearance)}" if clearance < 0 else f"are only {spell(clearance, 15)} apart"
    return InputError(
        f"{instance.locate(one, other)}{instance.label(one)} and {instance.label(other)} meet, but as pinned they "
        f"{fault}",
        remedies=["move or remove one pin", Message("lower {min_clearance}") * (clearance >= 0)],
    )
