"""What a picture is of: a placement, its rules, the verdict on it, and the search that it came from, if any."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from ..formats import Inputs, Options, read_inputs
from ..formats.plans.opening import StoredPlacement
from ..model.data.instance import Instance
from ..model.data.placement import Placement, Point
from ..model.data.result import Result, Verdict
from ..model.data.space import Space
from ..verify.checking import verdict_on

NO_BOUND = Fraction(0)
_RULES = "dimensions", "range", "line", "min_clearance", "step", "edge_step", "preferred_within", "leave_out"
"""The settings that a picture takes from a plan's memory or a settings file, beside those for reading."""


class Subject(NamedTuple):
    instance: Instance
    placement: Placement
    space: Space
    verdict: Verdict
    """Its bound is `NO_BOUND` unless a search or a check gave one."""
    search: Result | None = None
    """The result that is drawn, if what it proved holds for these jobs and these rules."""
    moves: Mapping[str, Point | None] | None = None
    """After `improve`, where each job that moved stood before, as far as the plan says."""
    now: Fraction | None = None
    constraints: str | None = None
    """The name of the user's constraints that the placement was made or checked under."""
    waits: Mapping[str, Fraction | None] = {}
    """As `Result.waits`, if they hold for these jobs and these rules."""
    origins: Placement = Placement((), ())
    """Those of the `moves` for which it is known, with their lines."""
    kept: tuple[str, ...] = ()

    @property
    def left_out(self) -> tuple[str, ...]:
        """The jobs that have no position, where that is no violation."""
        return self.verdict.left_out or ()


def read_subject(jobs: Any, placement: Any, verdict: Verdict | None = None, **keywords: Any) -> Subject:
    """Return the subject that a caller's arguments describe."""
    inputs = read_inputs(jobs, placement, Options.of(dict.fromkeys(_RULES) | keywords), for_picture=True)
    return subject_of(inputs, verdict, placement if isinstance(placement, Result) else None)


def subject_of(inputs: Inputs, verdict: Verdict | None, result: Result | None = None) -> Subject:
    """Return the subject of inputs that have been read, and verify the placement unless that has been done.

    A `Result` brings its moves, and also its proofs if the jobs and the rules are its own. A JSON plan brings its
    moves and its waits.
    """
    instance, given, space = inputs.instance, inputs.placement, inputs.settings.space
    constraints = inputs.settings.constraints_name
    search = result if result and space == result.space and _same_jobs(instance, result.instance) else None
    if constraints:  # they may be others than the result's own, even under the same name
        search = None
    if search:
        constraints = search.constraints
        verdict = replace(verdict, upper_bound=search.upper_bound) if verdict else _verdict_of(search)
    verdict = verdict or verdict_on(instance, given, inputs.settings, with_bound=False)
    moves, lines, waits = None, {}, search.waits if search else {}
    if result and result.moves is not None and given.ids == result.placement.ids:
        moves, lines = result.origins.point_of, result.origins.lines
    elif isinstance(given, StoredPlacement):
        moves = given.history.origins(given.job_of_row, space.dimensions)
        lines = given.history.origin_lines(given.job_of_row)
        waits = waits or given.history.waits(given.job_of_row, instance, space, verdict)
    moves = moves and {job: before for job, before in moves.items() if job in instance.index and job in given.point_of}
    known = {job: at for job, at in (moves or {}).items() if at and lines.get(job) in (space.line_names or [None])}
    origins = Placement(tuple(known), tuple(known.values()), lines=lines)
    return Subject(
        instance, given, space, verdict, search, moves, inputs.now, constraints, waits, origins, inputs.kept.ids
    )


def _same_jobs(one: Instance, other: Instance) -> bool:
    fields = "ids", "arrivals", "departures", "tick", "pins", "widths", "zones", "priorities", "lines", "preferred"
    return one is other or all(getattr(one, field) == getattr(other, field) for field in fields)


def _verdict_of(result: Result) -> Verdict:
    return Verdict(
        violations=(),
        objective=result.objective,
        upper_bound=result.upper_bound,
        mean_clearance=result.mean_clearance,
        tightest=result.tightest,
        left_out=result.left_out,
        cost=result.cost,
    )
