"""What a picture is of: a placement, its rules, the verdict on it, and the search that it came from, if any."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from ..formats import read_jobs, read_placement
from ..model.data.instance import Instance
from ..model.data.numbers import Number
from ..model.data.placement import Placement
from ..model.data.result import Move, Result, Verdict
from ..model.data.space import Space
from ..verify.audit import audit

NO_BOUND = Fraction(0)


class Subject(NamedTuple):
    instance: Instance
    placement: Placement
    space: Space
    verdict: Verdict
    """Its bound is `NO_BOUND` unless a search or a check gave one."""
    left_out: tuple[str, ...] = ()
    """The jobs that have no position, where that is no violation."""
    search: Result | None = None
    """The result that is drawn, if what it proved holds for these jobs and these rules."""
    moves: tuple[Move, ...] | None = None
    now: Fraction | None = None


def read_subject(
    jobs: Any,
    placement: Any,
    dimensions: int = 1,
    walls: Sequence[Number] | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    verdict: Verdict | None = None,
    leave_out: bool = False,
) -> Subject:
    """Read a caller's arguments, and verify the placement unless that has been done.

    A `Result` brings its moves, its own space unless the arguments give another, and its bound if that still applies.
    """
    instance, space = read_jobs(jobs), Space.of(dimensions, walls, min_clearance, step)
    given = read_placement(placement, instance)
    result = placement if isinstance(placement, Result) else None
    if result and min_clearance is None and step is None:
        own = result.space
        space = own if walls is None or (space.low, space.high) == (own.low, own.high) else space
    search = result if result and space == result.space and _same_jobs(instance, result.instance) else None
    unplaced = [] if given.ids == instance.ids else [job for job in instance.ids if job not in given.point_of]
    if search:
        verdict = replace(verdict, upper_bound=search.upper_bound) if verdict else _verdict_of(search)
    elif verdict is None:
        excused = set(unplaced if leave_out else (result and result.left_out) or ()).intersection(unplaced)
        verdict = audit(_without(instance, excused.difference(instance.pins)), given, space, NO_BOUND)
    missing = {job for violation in verdict.violations if violation.kind == "missing" for job in violation.jobs}
    left_out = tuple(job for job in unplaced if job not in missing)
    moves, now = (result.moves, result.now) if result else (None, None)
    return Subject(instance, given, space, verdict, left_out, search, moves, now)


def _same_jobs(one: Instance, other: Instance) -> bool:
    fields = "ids", "arrivals", "departures", "tick", "pins", "widths", "zones", "priorities"
    return one is other or all(getattr(one, field) == getattr(other, field) for field in fields)


def _without(instance: Instance, jobs: set[str]) -> Instance:
    return instance.only([job for job in instance.ids if job not in jobs]) if jobs else instance


def _verdict_of(result: Result) -> Verdict:
    return Verdict(
        violations=(),
        objective=result.objective,
        upper_bound=result.upper_bound,
        mean_clearance=result.mean_clearance,
        tightest=result.tightest,
    )
