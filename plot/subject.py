"""What a picture is of: a placement, its rules, the verdict on it, and the search that it came from, if any."""

from collections.abc import Sequence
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
    moves: tuple[Move, ...] | None = None


def read_subject(
    jobs: Any,
    placement: Any,
    dimensions: int = 1,
    walls: Sequence[Number] | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    verdict: Verdict | None = None,
) -> Subject:
    """Read a caller's arguments, and verify the placement unless that has been done.

    A `Result` brings its moves, its own space unless the arguments give another, and its bound if that still applies.
    """
    instance, space = read_jobs(jobs), Space.of(dimensions, walls, min_clearance, step)
    given, moves = read_placement(placement, instance), None
    if isinstance(placement, Result):
        own, moves = placement.space, placement.moves
        if min_clearance is None and step is None and (walls is None or (space.low, space.high) == (own.low, own.high)):
            space = own
        if instance is placement.instance and space == own:
            verdict = verdict or _verdict_of(placement)
    return Subject(instance, given, space, verdict or audit(instance, given, space, NO_BOUND), moves)


def _verdict_of(result: Result) -> Verdict:
    return Verdict(
        violations=(),
        objective=result.objective,
        upper_bound=result.upper_bound,
        mean_clearance=result.mean_clearance,
        tightest=result.tightest,
    )
