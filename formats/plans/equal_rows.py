"""Pairing rows and jobs that are equal in name and times."""

import math
from collections import defaultdict, deque
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sortedcontainers import SortedList

from ...model.data.instance import Instance
from ...model.data.numbers import SHOWN_DIGITS, rounded
from ...model.data.placement import Point
from .matching import Pair

_ANYWHERE = (-math.inf,), (math.inf,)


def pair_equal_rows(
    rows: list[int],
    jobs: list[int],
    instance: Instance,
    points: Sequence[Point | None],
    widths: Sequence[Fraction | None],
) -> list[Pair]:
    """Pair them in order, unless that gives a job a row of another width, or one outside its zone or off its pin.

    In that case each job takes a row that fits it, those whose allowed stretch ends first choosing first.
    """
    has_widths = any(widths[row] is not None for row in rows)
    row_width = {row: _rounded(widths[row]) for row in rows if points[row]}
    job_width = {job: _rounded(instance.width_of(instance.ids[job]) if has_widths else None) for job in jobs}
    allowed = {job: _allowed(instance, instance.ids[job]) for job in jobs}

    def fits(row: int, job: int) -> bool:
        point, (low, high) = points[row], allowed[job]
        return not point or (row_width[row] == job_width[job] and low <= point <= high)

    if all(map(fits, rows, jobs)):
        return list(zip(rows, jobs, strict=False))
    by_point, in_order, pairs = defaultdict(SortedList), defaultdict(deque), {}
    for row, width in row_width.items():
        by_point[width].add((points[row], row))
    for job in sorted((job for job in jobs if allowed[job] != _ANYWHERE), key=lambda job: allowed[job][1]):
        free = by_point[job_width[job]]
        if (place := free.bisect_left((allowed[job][0],))) < len(free) and fits(free[place][1], job):
            pairs[free.pop(place)[1]] = job
    for row in (row for row in row_width if row not in pairs):
        in_order[row_width[row]].append(row)
    for job in _without(jobs, set(pairs.values())):
        if in_order[job_width[job]]:
            pairs[in_order[job_width[job]].popleft()] = job
    return [*pairs.items(), *zip(_without(rows, set(pairs)), _without(jobs, set(pairs.values())), strict=False)]


def _without(items: list[int], paired: set[int]) -> list[int]:
    return [item for item in items if item not in paired]


def _rounded(width: Fraction | None) -> Any:
    """Return the width to so few digits that a spreadsheet's rounding of the edges does not show."""
    return None if width is None else rounded(width, SHOWN_DIGITS)


def _allowed(instance: Instance, name: str) -> tuple[Any, Any]:
    """Return the lowest and the highest point that the job's pin or zone allows."""
    if name in instance.pins:
        return instance.pins[name], instance.pins[name]
    (low, high), half = instance.zones.get(name, (None, None)), instance.width_of(name) / 2
    return _ANYWHERE[0] if low is None else (low + half,), _ANYWHERE[1] if high is None else (high - half,)
