"""The violations that concern one job at a time: its presence, the walls, its zone, its pin and the grid."""

from collections import Counter
from collections.abc import Iterator
from itertools import repeat

from ..model.data.instance import Instance
from ..model.data.numbers import spell
from ..model.data.placement import Placement
from ..model.data.result import Violation
from ..model.data.space import spell_point
from ..model.data.wording import listed, quoted
from ..model.integer.grid import spell_grid
from .layout import Layout


def roll_call(instance: Instance, placement: Placement) -> Iterator[Violation]:
    """Yield the jobs that are placed never or twice, and the positions that belong to no job."""
    if placement.ids == instance.ids:
        return
    for name in instance.ids:
        if name not in placement.point_of:
            yield Violation("missing", (name,), f"{instance.label(name)} has no position")
    for name, count in Counter(placement.ids).items():
        if name not in instance.index:
            yield Violation("unknown", (name,), f"{name!r} has a position but is not among the jobs")
        elif count > 1:
            yield Violation("duplicate", (name,), f"{instance.label(name)} is placed {count} times")


def against_walls(layout: Layout) -> Iterator[Violation]:
    """Yield the jobs that are `outside` the walls, or `too-close` to one. A job of zero length needs no clearance."""
    space, margin = layout.space, layout.least + max(layout.halves, default=0)
    near = {value for low, high in layout.walls for value in layout.values if not low + margin < value < high - margin}
    spelled = [f"the walls {spell(each.low)} and {spell(each.high)}" for each in layout.spaces]
    for job, point in enumerate(layout.points if near else ()):
        if near.isdisjoint(point):
            continue
        (low, high), walls = layout.walls[layout.line_of[job]], spelled[layout.line_of[job]]
        name, to_centre = layout.ids[job], min(min(point) - low, high - max(point))
        clearance = to_centre - layout.halves[job]
        if to_centre <= 0:
            kind, fault = "outside", f"is not strictly between {walls}"
        elif clearance < 0:
            kind, fault = "outside", f"has an edge {spell(layout.unscaled(-clearance))} outside {walls}"
        elif clearance < layout.least and layout.arrivals[job] < layout.departures[job]:
            size, least = spell(layout.unscaled(clearance)), spell(space.min_clearance)
            kind, fault = "too-close", f"is {size} from a wall, less than the least clearance {least}"
        else:
            continue
        yield Violation(kind, (name,), f"{layout.instance.label(name)} at {layout.spell_place(name)} {fault}")


def out_of_zone(instance: Instance, placement: Placement) -> Iterator[Violation]:
    """Yield the jobs on a line that they may not take, or past an end of their zone. A wall is not judged here."""
    for name, lines in instance.lines.items():
        if lines and name in placement.point_of and (line := placement.lines[name]) not in lines:
            fault = f"is on {quoted(line)}, but may take only {listed(list(map(quoted, lines)))}"
            yield Violation("zone", (name,), f"{instance.label(name)} {fault}")
    for name, (low, high) in instance.zones.items():
        if point := placement.point_of.get(name):
            half = instance.width_of(name) / 2
            if low is not None and point[0] - half < low:
                fault = f"{spell(low - point[0] + half)} below the low end of its zone, {spell(low)}"
            elif high is not None and point[0] + half > high:
                fault = f"{spell(point[0] + half - high)} above the high end of its zone, {spell(high)}"
            else:
                continue
            yield Violation("zone", (name,), f"{instance.label(name)} at {spell_point(point)} reaches {fault}")


def moved_pins(instance: Instance, placement: Placement) -> Iterator[Violation]:
    for name, pin in instance.pins.items():
        if (point := placement.point_of.get(name, pin)) != pin:
            fault = f"is pinned at {spell_point(pin)} but is at {spell_point(point)}"
            yield Violation("pin", (name,), f"{instance.label(name)} {fault}")


def off_grid(layout: Layout, depth: int | None) -> Iterator[Violation]:
    """Yield the jobs, other than pinned ones, that are off the grid of the step or of `depth`, if there is one."""
    space = layout.space
    if (spacing := space.spacing(depth) or space.edge_step) is None:
        return
    top, bottom = (spacing * layout.scale).as_integer_ratio()
    grid, halves = spell_grid(depth, space.step, space.edge_step), layout.halves if space.edge_step else repeat(0)
    for name, point, half, line in zip(layout.ids, layout.points, halves, layout.line_of, strict=False):
        origin = layout.walls[line][0] + half
        is_off = (point[0] - origin) * bottom % top or (point[-1] - origin) * bottom % top
        if is_off and name not in layout.instance.pins:
            who, where = layout.instance.label(name), layout.spell_place(name)
            yield Violation("off-grid", (name,), f"{who} at {where} is not on the grid of {grid}")
