"""Who is in the way of a job that moved or was left out, and which rule is if nobody is.

The answers explain and never decide, so they are found in floats, with a tolerance for edges that just touch.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.sections import Floats, Ints
from ..model.data.space import Space
from ..model.data.wording import listed
from ..model.integer.lone_positions import Shape

MOST_JOBS, MOST_NEIGHBOURS = 2000, 1_000_000
"""Reasons are found for so many jobs, or until they have met so many others, which takes a fraction of a second."""
TOLERANCE = 1e-13
NAMES_SHOWN = 3


def find_reasons(
    instance: Instance, placement: Placement, space: Space, origins: Placement, left_out: Iterable[str]
) -> dict[str, tuple[str, ...]]:
    """Return the jobs that hold the least contested place of each that is left out, and each moved job's origin."""
    names, reasons = [*left_out, *origins.ids][:MOST_JOBS], dict[str, tuple[str, ...]]()
    plan = _Plan(instance, placement, space) if names else None
    for name in names:
        assert plan is not None
        if plan.work > MOST_NEIGHBOURS:
            break
        others = plan.at_origin(name, origins) if name in origins.point_of else plan.at_best_place(name)
        reasons[name] = tuple(plan.ids[other] for other in others.tolist())
    return reasons


def spell_reasons(
    instance: Instance, space: Space, origins: Placement, reasons: Mapping[str, tuple[str, ...]], kept: Iterable[str]
) -> dict[str, str]:
    """Return a clause for each job whose reason is known: it names who is in the way, or else the rule that is."""
    clauses, kept = dict.fromkeys(reasons, ""), set(kept)
    for name, others in reasons.items():
        shape, origin, line = _shape(instance, name), origins.point_of.get(name), origins.lines.get(name)
        who = listed(list(map(instance.label, others)), NAMES_SHOWN)
        if name in kept or name in instance.pins:
            clauses[name] = "it is kept there by hand" if name in kept else "it is pinned there"
        elif origin is None and all(shape.position(each) is None for each in _spaces(shape, space).values()):
            clauses[name] = "it has no room even alone"
        elif origin is not None and line and shape.lines and line not in shape.lines:
            clauses[name] = "it may not take its old line"
        elif origin is not None and not all(shape.allows(space.on(line), at) for at in origin):
            is_zone = all(shape._replace(zone=(None, None)).allows(space.on(line), at) for at in origin)
            clauses[name] = f"its old position is {'outside its zone' if is_zone else 'too near a wall, or beyond it'}"
        elif others:
            clauses[name] = f"{who} {'are' if others[1:] else 'is'} in the way"
    return {name: clause for name, clause in clauses.items() if clause}


def _shape(instance: Instance, name: str) -> Shape:
    job, zone = instance.index[name], instance.zones.get(name, (None, None))
    is_present = instance.arrivals[job] < instance.departures[job]
    return Shape(instance.width_of(name), zone, instance.lines.get(name, ()), is_present)


def _spaces(shape: Shape, space: Space) -> dict[str | None, Space]:
    return {line: space.on(line) for line in shape.lines or space.line_names or [None]}


class _Plan:
    """The jobs that are placed and ever present, in order of arrival."""

    def __init__(self, instance: Instance, placement: Placement, space: Space) -> None:
        self.instance, self.space, self.work, sections = instance, space, 0, instance.sections
        jobs = np.array([instance.index[name] for name in placement.point_of if name in instance.index], np.int64)
        jobs = jobs[sections.first[jobs] < sections.last[jobs]]
        self.jobs = jobs[np.argsort(sections.first[jobs], kind="stable")]
        self.ids, self.placement = [instance.ids[job] for job in self.jobs.tolist()], placement
        self.first, self.last = sections.first[self.jobs], sections.last[self.jobs]
        self.frontier = np.maximum.accumulate(self.last)
        self.tolerance = TOLERANCE * float(max(-space.low, space.high))
        self._facts: dict[int, tuple[float, ...]] = {}

    def at_origin(self, name: str, origins: Placement) -> Ints:
        others, centres, reaches = self._neighbours(name, origins.lines.get(name))
        return others[(np.abs(centres - self._floats(origins.point_of[name])) < reaches[:, None]).all(axis=1)]

    def at_best_place(self, name: str) -> Ints:
        """Return the fewest jobs that stand in the way at any one place, and among those the fewest that are pinned."""
        shape, best, least = _shape(self.instance, name), np.zeros(0, np.int64), np.inf
        for line, space in _spaces(shape, self.space).items():
            if shape.position(space) is None:
                continue
            others, centres, reaches = self._neighbours(name, line)
            axes = [_candidates(shape, space, axis + reaches, self.tolerance) for axis in centres.T]
            blocked = [np.abs(at[:, None] - axis) < reaches for at, axis in zip(axes, centres.T, strict=True)]
            weights = np.array([1 + (self.ids[k] in self.instance.pins) / (len(self.ids) + 1) for k in others.tolist()])
            counts = blocked[0] @ weights if len(axes) == 1 else (blocked[0] * weights) @ blocked[1].T
            self.work += counts.size * len(others) // 100
            if counts.min() < least:
                place = np.unravel_index(counts.argmin(), counts.shape)
                in_way = np.all([each[k] for each, k in zip(blocked, place, strict=True)], axis=0)
                best, least = others[in_way], counts.min()
        return best

    def _neighbours(self, name: str, line: str | None) -> tuple[Ints, Floats, Floats]:
        """Return the jobs that it meets on the line, their centres, and how near to each its own may not come."""
        instance, job = self.instance, self.instance.index[name]
        first, last = instance.sections.first[job], instance.sections.last[job]
        begin, end = self.frontier.searchsorted(first, "right"), self.first.searchsorted(last)
        met = begin + np.flatnonzero((self.last[begin:end] > first) & (self.jobs[begin:end] != job) & (first < last))
        others = [k for k in met.tolist() if self.placement.lines.get(self.ids[k]) == line]
        for k in (k for k in others if k not in self._facts):
            self._facts[k] = self._floats([instance.width_of(self.ids[k]), *self.placement.point_of[self.ids[k]]])
        self.work += len(met) + (end - begin) // 100
        facts = np.array([self._facts[k] for k in others]).reshape(-1, 1 + self.space.dimensions)
        reaches = (facts[:, 0] + self._floats([instance.width_of(name)])[0]) / 2 + float(self.space.min_clearance)
        return np.array(others, np.int64), facts[:, 1:], np.maximum(reaches - self.tolerance, self.tolerance)

    def _floats(self, values: Iterable[Fraction]) -> tuple[float, ...]:
        """Return the values as floats. A stored plan may have some that are too large for one."""
        return tuple(float(value) if abs(value.numerator) < value.denominator << 900 else 1e280 for value in values)


def _candidates(shape: Shape, space: Space, ends: Floats, tolerance: float) -> Floats:
    """Return the job's lowest position, and the first from each of these ends on."""
    if step := space.step or space.edge_step:
        origin, steps = float(space.low + shape.width / 2 * bool(space.edge_step)), shape.steps(space)
        counts = np.ceil((ends + tolerance / 2 - origin) / float(step))
        return origin + float(step) * np.clip([steps[0], *counts], steps[0], steps[-1])
    lowest, highest = map(float, shape.limits(space))
    return np.clip([lowest, *(ends + tolerance / 2)], lowest, highest)
