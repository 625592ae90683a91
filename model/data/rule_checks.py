"""Refusals of rules that are unusable by themselves, made exactly and before any search."""

from bisect import bisect_left
from fractions import Fraction
from heapq import heappop, heappush

from .errors import InputError
from .instance import Instance
from .numbers import spell
from .space import Space, spell_point


def check_dimensions(instance: Instance, space: Space) -> None:
    """Widths and zones have a meaning on the line only."""
    given = [("widths", "--width-column")] * instance.has_widths
    given += [("zones", "--low-column and --high-column")] * bool(instance.zones)
    if given and space.dimensions == 2:
        rule, flags = given[0]
        raise InputError(f"{instance.source.locate()}the square takes no {rule}; leave out {flags}, or --dimensions 2")


def check_rules(instance: Instance, space: Space) -> None:
    """Raise `InputError` for a job that is wider than its zone, or a pin that breaks a rule."""
    check_dimensions(instance, space)
    for name in _too_wide(instance, space):
        (low, high), width = instance.zone_of(name, space), instance.width_of(name)
        where = "its zone" if name in instance.zones else "the range"
        remedy = "correct its width or its zone" if name in instance.zones else "correct its width"
        raise InputError(
            f"{instance.locate(name)}{instance.label(name)} is {spell(width)} wide, but {where} has room only from "
            f"{spell(low)} to {spell(high)}; {remedy}, or give the walls with --range LOW HIGH"
        )
    for name in instance.pins:
        _check_pin(instance, space, name)
    if instance.has_widths or space.min_clearance:
        _check_pins_apart(instance, space)


def _too_wide(instance: Instance, space: Space) -> list[str]:
    """A centre must also be strictly between the walls, so a zone that is a single point of a wall is too narrow."""
    names = [name for name, width in instance.widths.items() if width > space.extent]
    for name in instance.zones:
        low, high = instance.zone_of(name, space)
        if high - low < instance.width_of(name) or high <= space.low or low >= space.high:
            names.append(name)
    return names


def _check_pin(instance: Instance, space: Space, name: str) -> None:
    pin, half = instance.pins[name], instance.width_of(name) / 2
    if len(pin) != space.dimensions:
        raise InputError(
            f"{instance.locate(name)}the pin of {instance.label(name)} has {len(pin)} coordinate(s), but the problem "
            f"has {space.dimensions} dimension(s); use a pin column on the line, and pin_x and pin_y with "
            "--dimensions 2"
        )
    (low, high), first, last = instance.zone_of(name, space), min(pin) - half, max(pin) + half
    to_wall, job = min(first - space.low, space.high - last), instance.index[name]
    if not space.holds(pin) or to_wall < 0:
        walls, part = spell_point((space.low, space.high)), "with an edge " * space.holds(pin)
        fault = f"{part}outside the walls {walls}; correct the pin, or give the walls with --range LOW HIGH"
    elif first < low or last > high:
        fault = f"which is not wholly within its zone, {spell(low)} to {spell(high)}; correct the pin or the zone"
    elif to_wall < space.min_clearance and instance.arrivals[job] < instance.departures[job]:
        fault = f"only {spell(to_wall)} from a wall; move the pin, or lower --min-clearance"
    else:
        return
    raise InputError(f"{instance.locate(name)}{instance.label(name)} is pinned at {spell_point(pin)}, {fault}")


def _check_pins_apart(instance: Instance, space: Space) -> None:
    """A sweep over the pinned jobs. On the line, an arrival needs comparing with its two neighbours only."""
    present: list[tuple[tuple[Fraction, ...], int]] = []
    leaving: list[tuple[int, int]] = []
    jobs = sorted(map(instance.index.__getitem__, instance.pins), key=instance.arrivals.__getitem__)
    for job in (job for job in jobs if instance.arrivals[job] < instance.departures[job]):
        while leaving and leaving[0][0] <= instance.arrivals[job]:
            gone = heappop(leaving)[1]
            del present[bisect_left(present, (instance.pins[instance.ids[gone]], gone))]
        entry = instance.pins[instance.ids[job]], job
        place = bisect_left(present, entry)
        for _, other in present[max(place - 1, 0) : place + 1] if space.dimensions == 1 else present:
            _check_pair(instance, space, instance.ids[other], instance.ids[job])
        present.insert(place, entry)
        heappush(leaving, (instance.departures[job], job))


def _check_pair(instance: Instance, space: Space, one: str, other: str) -> None:
    distance = max(abs(a - b) for a, b in zip(instance.pins[one], instance.pins[other], strict=True))
    clearance = distance - (instance.width_of(one) + instance.width_of(other)) / 2
    if clearance < space.min_clearance:
        fault = f"overlap by {spell(-clearance)}" if clearance < 0 else f"are only {spell(clearance)} apart"
        who = f"{instance.label(one)} and {instance.label(other)}"
        raise InputError(
            f"{instance.locate(one, other)}{who} meet, but as pinned they {fault}; move or remove one "
            f"pin{', or lower --min-clearance' * (clearance >= 0)}"
        )
